//! The numbers of a glTF: its buffers, views and accessors. Each is read only when it is needed.

use std::borrow::Cow;
use std::cell::OnceCell;
use std::path::{Component, Path};

use base64::Engine;

use super::document::{Accessor, Document, item};
use super::meshopt;
use crate::error::{Fault, Parsed, quoted};
use crate::scalar::{Kind, Scalar};
use crate::surface::read::beside::{self, Beside};

/// An accessor with no view is all zeros, and so takes no room in its file however many it claims. It may have this many.
const MOST_ZEROS: usize = 4_000_000;

pub struct Data<'a> {
    pub document: &'a Document,
    blob: &'a [u8],
    pub beside: Beside<'a>,
    buffers: Vec<OnceCell<Cow<'a, [u8]>>>,
    decompressed: Vec<OnceCell<Vec<u8>>>,
}

/// The type of an accessor's numbers.
#[derive(Clone, Copy)]
pub struct Numbers {
    scalar: Scalar,
    /// The value that stands for 1, if they are normalised.
    full: Option<f64>,
}

impl Numbers {
    pub fn of(accessor: &Accessor) -> Result<Self, String> {
        let (kind, size, full) = match accessor.component_type {
            5120 => (Kind::Signed, 1, Some(127.0)),
            5121 => (Kind::Unsigned, 1, Some(255.0)),
            5122 => (Kind::Signed, 2, Some(32_767.0)),
            5123 => (Kind::Unsigned, 2, Some(65_535.0)),
            5124 | 5125 => (Kind::Unsigned, 4, None),
            5126 => (Kind::Float, 4, None),
            other => return Err(format!("has the unknown component type {other}")),
        };
        Ok(Self { scalar: Scalar { kind, size, is_big_endian: false }, full: full.filter(|_| accessor.normalized) })
    }

    /// What a stored number stands for.
    pub fn meaning(&self, stored: f64) -> f64 {
        self.full.map_or(stored, |full| (stored / full).max(-1.0))
    }

    /// The first `N` numbers of each of `count` items that are `stride` bytes apart.
    fn items<const N: usize>(&self, bytes: &[u8], count: usize, stride: usize) -> Result<Vec<[f64; N]>, String> {
        if count > 0 && (count - 1).saturating_mul(stride).saturating_add(N * self.scalar.size) > bytes.len() {
            return Err("reaches past the end of its buffer".into());
        }
        let number = |at: usize| self.meaning(self.scalar.read(&bytes[at..]));
        Ok((0..count).map(|item| std::array::from_fn(|k| number(item * stride + k * self.scalar.size))).collect())
    }
}

/// The file that `uri` names, unless it holds the data itself.
pub fn file_name(uri: &str) -> Option<String> {
    (!uri.starts_with("data:"))
        .then(|| percent_encoding::percent_decode_str(uri).decode_utf8_lossy().replace('\\', "/"))
}

fn cached<T>(cell: &OnceCell<T>, make: impl FnOnce() -> Parsed<T>) -> Parsed<&T> {
    cell.get().map_or_else(|| make().map(|made| cell.get_or_init(|| made)), Ok)
}

impl<'a> Data<'a> {
    /// `blob` is the binary chunk of a GLB.
    pub fn new(document: &'a Document, blob: &'a [u8], beside: Beside<'a>) -> Self {
        let (buffers, views) = (document.buffers.len(), document.buffer_views.len());
        Self {
            document,
            blob,
            beside,
            buffers: vec![OnceCell::new(); buffers],
            decompressed: vec![OnceCell::new(); views],
        }
    }

    /// The bytes that `uri` holds or names.
    fn fetch(&self, uri: &str) -> Result<Vec<u8>, String> {
        let Some(name) = file_name(uri) else {
            let digits = uri.split_once(',').unwrap_or_default().1.trim_end_matches('=');
            return base64::prelude::BASE64_STANDARD_NO_PAD
                .decode(digits)
                .map_err(|error| format!("is not base 64: {error}"));
        };
        if !Path::new(&name).components().all(|part| matches!(part, Component::Normal(_) | Component::CurDir)) {
            return Err(format!("{} is outside the model's folder", quoted(uri)));
        }
        (self.beside)(Path::new(&name)).map_err(|error| error.to_string())
    }

    /// The same for a picture, which projects often keep in a folder beside the model's.
    pub fn picture(&self, uri: &str) -> Result<Vec<u8>, String> {
        let Some(name) = file_name(uri) else { return self.fetch(uri) };
        beside::open(Path::new(""), &name, self.beside).map(|(_, bytes)| bytes).map_err(|error| error.to_string())
    }

    /// Up to `length` bytes of a buffer, from `offset`.
    fn stretch(&self, buffer: usize, offset: usize, length: usize) -> Parsed<&[u8]> {
        let uri = &item(&self.document.buffers, buffer, "buffer")?.uri;
        let load = || match uri {
            Some(uri) => self.fetch(uri).map(Cow::Owned).map_err(|cause| Fault::new(format!("its buffer {cause}"))),
            None => Ok(self.blob.into()),
        };
        let rest = cached(&self.buffers[buffer], load)?.get(offset..).unwrap_or_default();
        Ok(&rest[..length.min(rest.len())])
    }

    /// Fails if any buffer cannot be read, needed or not.
    pub fn check_buffers(&self) -> Parsed<()> {
        (0..self.buffers.len()).try_for_each(|buffer| self.stretch(buffer, 0, 0).map(drop))
    }

    /// The bytes of a view, decompressed.
    pub fn view(&self, index: usize) -> Parsed<&[u8]> {
        self.view_of_length(index, item(&self.document.buffer_views, index, "buffer view")?.byte_length)
    }

    fn view_of_length(&self, index: usize, length: usize) -> Parsed<&[u8]> {
        let view = item(&self.document.buffer_views, index, "buffer view")?;
        let Some(packed) = &view.extensions.meshopt else { return self.stretch(view.buffer, view.byte_offset, length) };
        let decompress = || {
            meshopt::decode(packed, self.stretch(packed.buffer, packed.byte_offset, packed.byte_length)?)
                .map_err(|cause| Fault::new(format!("buffer view {index} is compressed with meshopt, and {cause}")))
        };
        Ok(cached(&self.decompressed[index], decompress)?)
    }

    /// The first `N` numbers of each item of an accessor.
    pub fn values<const N: usize>(&self, index: usize) -> Parsed<Vec<[f64; N]>> {
        let accessor = item(&self.document.accessors, index, "accessor")?;
        let wrong = |cause: String| Fault::new(format!("accessor {index} {cause}"));
        let shapes = [("SCALAR", 1), ("VEC2", 2), ("VEC3", 3), ("VEC4", 4), ("MAT4", 16)];
        let shape = shapes.iter().find(|shape| shape.0 == accessor.shape && shape.1 >= N);
        let (width, numbers) =
            (shape.ok_or_else(|| wrong("has the wrong type".into()))?.1, Numbers::of(accessor).map_err(wrong)?);
        // Some exporters understate the length of a view, so only the end of the buffer counts.
        let bytes = |of: &Accessor| match of.buffer_view {
            Some(view) => {
                self.view_of_length(view, usize::MAX).map(|bytes| bytes.get(of.byte_offset..).unwrap_or_default())
            }
            None => Ok(&[][..]),
        };
        let mut values = match accessor.buffer_view {
            Some(view) => {
                let stride = item(&self.document.buffer_views, view, "buffer view")?.byte_stride;
                numbers
                    .items(bytes(accessor)?, accessor.count, stride.max(width * numbers.scalar.size))
                    .map_err(wrong)?
            }
            None if accessor.count.saturating_mul(N) <= 3 * MOST_ZEROS => vec![[0.0; N]; accessor.count],
            None => return Err(wrong("has no data".into())),
        };
        if let Some(sparse) = &accessor.sparse {
            let counter = Numbers::of(&sparse.indices).map_err(wrong)?;
            let places = counter.items(bytes(&sparse.indices)?, sparse.count, counter.scalar.size).map_err(wrong)?;
            let changes =
                numbers.items(bytes(&sparse.values)?, sparse.count, width * numbers.scalar.size).map_err(wrong)?;
            for ([place], value) in places.into_iter().zip(changes) {
                *values.get_mut(place as usize).ok_or_else(|| wrong("has a sparse index past its end".into()))? = value;
            }
        }
        Ok(values)
    }
}
