//! The front door for volumes: NRRD and `.vol`.

use glam::IVec3;

use super::levels::Levels;
use crate::error::{Fault, Parsed, quoted};
use crate::geom::stats;
use crate::geom::volume::{Volume, cell_of};
use crate::scalar::{Kind, Scalar};
use crate::{decode, limits};

/// The length of a `.vol` file's header, and where in it the wrap byte and the three counts are.
pub const VOL_HEADER: usize = 4096;
pub const VOL_WRAP: usize = 264;
pub const VOL_COUNTS: usize = 268;

/// How voxels lie in a run of bytes.
struct Layout {
    size: IVec3,
    channels: usize,
    scalar: Scalar,
    /// Whether each channel is a whole volume of its own.
    planar: bool,
}

pub fn parse(bytes: &[u8]) -> Parsed<Volume> {
    match bytes.first_chunk() {
        Some(b"VOLU") => vol(bytes),
        Some(b"NRRD") => nrrd(bytes),
        _ => Err(Fault::new("is not a volume; use NRRD, .vol or a folder of PNG slices")),
    }
}

pub fn checked_size(sides: [i64; 3]) -> Parsed<IVec3> {
    if sides.iter().all(|side| (1..=limits::VOLUME_SIDE.into()).contains(side)) {
        return Ok(IVec3::from_array(sides.map(|side| side as i32)));
    }
    Err(Fault::new(format!(
        "is {} x {} x {} voxels; each side must be from 1 to {}",
        sides[0],
        sides[1],
        sides[2],
        limits::VOLUME_SIDE
    )))
}

impl Layout {
    fn bytes(&self) -> usize {
        self.size.element_product() as usize * self.channels * self.scalar.size
    }

    fn read(&self, data: &[u8], wraps: Option<bool>) -> Parsed<Volume> {
        if data.len() != self.bytes() {
            let fault = if data.len() < self.bytes() { "is cut short" } else { "is inconsistent" };
            return Err(Fault::new(format!(
                "{fault}: its header declares {} bytes of voxels and it holds {}",
                self.bytes(),
                data.len()
            )));
        }
        let count = self.size.element_product() as usize;
        let value = |voxel: usize, k: usize| {
            let k = if self.channels < 3 { 0 } else { k };
            self.scalar.read(
                &data[if self.planar { k * count + voxel } else { voxel * self.channels + k } * self.scalar.size..],
            )
        };
        let values = (0..count).flat_map(|voxel| [0, 1, 2].map(|k| value(voxel, k)));
        let levels = Levels::of(values, self.scalar.kind, self.scalar.size);
        let channel = |voxel: usize, k: usize| levels.byte(value(voxel, k));
        Ok(finished(
            self.size,
            (0..count).map(|voxel| [channel(voxel, 0), channel(voxel, 1), channel(voxel, 2), 255]).collect(),
            wraps,
        ))
    }
}

/// Where the file does not say, a volume wraps if its opposite faces differ no more than neighbouring slices do.
pub fn finished(size: IVec3, voxels: Vec<[u8; 4]>, wraps: Option<bool>) -> Volume {
    let mut volume = Volume { size, voxels, wraps: true };
    let is_smooth = |axis: usize| {
        let face = size + (1 - size[axis]) * IVec3::AXES[axis];
        let cells = (0..face.element_product() as usize).step_by(7).map(|index| cell_of(face, index));
        let change = |slice: i32| {
            let pairs =
                cells.clone().map(|cell| [0, 1].map(|step| volume.at(cell + IVec3::AXES[axis] * (slice + step))));
            stats::mean(pairs.map(|[a, b]| (0..3).map(|k| f32::from(a[k].abs_diff(b[k]))).sum()))
        };
        change(size[axis] - 1) <= 1.2 * (0..size[axis] - 1).map(change).fold(0.0, f32::max)
    };
    volume.wraps = wraps.unwrap_or_else(|| (0..3).all(is_smooth));
    volume
}

fn vol(bytes: &[u8]) -> Parsed<Volume> {
    let (header, data) =
        bytes.split_at_checked(VOL_HEADER).ok_or_else(|| Fault::new("is cut short inside its header"))?;
    let number = |at: usize| i32::from_le_bytes([0, 1, 2, 3].map(|k| header[at + k]));
    let [side, channels, depth] = [0, 4, 8].map(|step| number(VOL_COUNTS + step));
    if number(4) != 4 || !(1..=4).contains(&channels) || ![1, 2, 4].contains(&depth) {
        return Err(Fault::new(format!(
            "is version {} with {channels} channels of {depth} bytes; only version 4 with 1 to 4 channels of 1, 2 or 4 is read",
            number(4)
        )));
    }
    let layout = Layout {
        size: checked_size([side.into(); 3])?,
        channels: channels as usize,
        scalar: Scalar {
            kind: if depth == 4 { Kind::Float } else { Kind::Unsigned },
            size: depth as usize,
            is_big_endian: false,
        },
        planar: false,
    };
    layout.read(data, Some(header[VOL_WRAP] != 0))
}

fn nrrd(bytes: &[u8]) -> Parsed<Volume> {
    let blank = |at: usize| {
        [&b"\n\n"[..], b"\n\r\n"].into_iter().find(|blank| bytes[at..].starts_with(blank)).map(|blank| at + blank.len())
    };
    let start = (0..bytes.len().min(1 << 20))
        .find_map(blank)
        .ok_or_else(|| Fault::new("has no data after its header; a detached header is not read"))?;
    let header = decode::text(&bytes[..start]);
    let entry = |name: &str| {
        header.lines().enumerate().find_map(|(k, line)| {
            Some((k + 1, line.strip_prefix(name)?.strip_prefix(':')?.trim_start_matches('=').trim()))
        })
    };
    let field = |name: &str| entry(name).ok_or_else(|| Fault::new(format!("its header has no {name}")));
    let unread = |(line, value): (usize, &str), known: &str| {
        Fault::at(line, format!("{} is not read; use {known}", quoted(value)))
    };
    let named = field("type")?;
    let (kind, size) = nrrd_type(named.1).ok_or_else(|| unread(named, "an integer type, float or double"))?;
    let is_binary = !matches!(field("encoding")?.1, "ascii" | "text" | "txt");
    let scalar = Scalar { kind, size, is_big_endian: size > 1 && is_binary && field("endian")?.1 != "little" };
    let sizes = field("sizes")?;
    let (sides, channels, planar) =
        match sizes.1.split_whitespace().map(str::parse).collect::<std::result::Result<Vec<i64>, _>>().as_deref() {
            Ok(&[x, y, z]) => ([x, y, z], 1, false),
            Ok(&[channels @ 1..=4, x, y, z]) => ([x, y, z], channels, false),
            Ok(&[x, y, z, channels @ 1..=4]) => ([x, y, z], channels, true),
            _ => return Err(unread(sizes, "three sides, with up to four channels before or after them")),
        };
    let size = checked_size(sides).map_err(|fault| Fault::at(sizes.0, fault.cause))?;
    let (layout, wraps) = (
        Layout { size, channels: channels as usize, scalar, planar },
        entry("wraps").map(|(_, value)| value == "true"),
    );
    match field("encoding")? {
        (_, "raw") => layout.read(&bytes[start..], wraps),
        (_, "gzip" | "gz") => layout.read(&decode::inflate(&bytes[start..], layout.bytes() as u64)?, wraps),
        _ if !is_binary => layout.read(&from_text(&decode::text(&bytes[start..]), scalar)?, wraps),
        other => Err(unread(other, "raw, gzip or ascii")),
    }
}

/// NRRD has the names of C for its types, in every spelling.
fn nrrd_type(name: &str) -> Option<(Kind, usize)> {
    let sizes = [("char", 1), ("int8", 1), ("short", 2), ("int16", 2), ("long", 8), ("int64", 8), ("int", 4)];
    match name {
        "float" => Some((Kind::Float, 4)),
        "double" => Some((Kind::Float, 8)),
        _ => {
            let size = sizes.into_iter().find(|(word, _)| name.contains(word))?.1;
            Some((if name.starts_with('u') { Kind::Unsigned } else { Kind::Signed }, size))
        }
    }
}

/// The bytes that numbers in `text` would have, least significant first.
fn from_text(text: &str, scalar: Scalar) -> Parsed<Vec<u8>> {
    let mut bytes = Vec::new();
    for word in text.split(|letter: char| letter.is_whitespace() || letter == ',').filter(|word| !word.is_empty()) {
        let value: f64 = word.parse().map_err(|_| Fault::new(format!("the voxel {} is not a number", quoted(word))))?;
        let bits = match (scalar.kind, scalar.size) {
            (Kind::Float, 4) => (value as f32).to_bits().into(),
            (Kind::Float, _) => value.to_bits(),
            _ => value as i64 as u64,
        };
        bytes.extend(&bits.to_le_bytes()[..scalar.size]);
    }
    Ok(bytes)
}
