//! The front door for volumes: NRRD and `.vol`.

use glam::IVec3;

use crate::error::{Fault, Parsed, quoted};
use crate::geom::stats;
use crate::geom::volume::{Volume, cell_of};
use crate::{decode, limits};

/// The length of a `.vol` file's header, and where in it the wrap byte and the three counts are.
pub const VOL_HEADER: usize = 4096;
pub const VOL_WRAP: usize = 264;
pub const VOL_COUNTS: usize = 268;

/// How voxels lie in a run of bytes.
struct Layout {
    size: IVec3,
    channels: usize,
    /// Bytes in a channel, and which of them is the most significant.
    depth: (usize, usize),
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
        self.size.element_product() as usize * self.channels * self.depth.0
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
        let channel = |voxel: usize, k: usize| {
            let k = if self.channels < 3 { 0 } else { k };
            data[if self.planar { k * count + voxel } else { voxel * self.channels + k } * self.depth.0 + self.depth.1]
        };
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
    if number(4) != 4 || !(1..=4).contains(&channels) || !(1..=2).contains(&depth) {
        return Err(Fault::new(format!(
            "is version {} with {channels} channels of {depth} bytes; only version 4 with 1 to 4 channels of 1 or 2 is read",
            number(4)
        )));
    }
    let layout = Layout {
        size: checked_size([side.into(); 3])?,
        channels: channels as usize,
        depth: (depth as usize, depth as usize - 1),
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
    let depth = match field("type")? {
        (_, "uint8" | "uchar" | "unsigned char" | "uint8_t") => (1, 0),
        (_, "uint16" | "ushort" | "unsigned short" | "unsigned short int" | "uint16_t") => {
            (2, usize::from(field("endian")?.1 == "little"))
        }
        other => return Err(unread(other, "uint8 or uint16")),
    };
    let sizes = field("sizes")?;
    let (sides, channels, planar) =
        match sizes.1.split_whitespace().map(str::parse).collect::<std::result::Result<Vec<i64>, _>>().as_deref() {
            Ok(&[x, y, z]) => ([x, y, z], 1, false),
            Ok(&[channels @ 1..=4, x, y, z]) => ([x, y, z], channels, false),
            Ok(&[x, y, z, channels @ 1..=4]) => ([x, y, z], channels, true),
            _ => return Err(unread(sizes, "three sides, with up to four channels before or after them")),
        };
    let size = checked_size(sides).map_err(|fault| Fault::at(sizes.0, fault.cause))?;
    let (layout, wraps) =
        (Layout { size, channels: channels as usize, depth, planar }, entry("wraps").map(|(_, value)| value == "true"));
    match field("encoding")? {
        (_, "raw") => layout.read(&bytes[start..], wraps),
        (_, "gzip" | "gz") => layout.read(&decode::inflate(&bytes[start..], layout.bytes() as u64)?, wraps),
        other => Err(unread(other, "raw or gzip")),
    }
}
