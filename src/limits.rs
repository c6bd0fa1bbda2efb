//! The largest inputs and outputs that engrain accepts. `docs/inputs.md` lists them for users.

/// Bytes in a model, volume or arrangement file.
pub const MODEL_BYTES: u64 = 2 << 30;
/// Bytes in a drawing or picture file, before and after inflating.
pub const DRAWING_BYTES: u64 = 64 << 20;
/// Bytes in a scene file.
pub const SCENE_BYTES: u64 = 4 << 20;
/// Depth of nested SVG elements or 3MF components.
pub const NESTING: usize = 256;
/// Ancestors whose names a part of a model answers to.
pub const NAMES: usize = 64;
/// Parts of a model, each copy counted.
pub const PARTS: usize = 1_000_000;
/// Objects that a scene lists.
pub const OBJECTS: usize = 64;
/// Triangles in a model.
pub const TRIANGLES: usize = 20_000_000;
/// Marks in a sample.
pub const MARKS: usize = 50_000;
/// Curve segments in a drawing.
pub const SEGMENTS: usize = 2_000_000;
/// Elements in one grown layer.
pub const ELEMENTS: usize = 10_000_000;
/// Patches in one pass of a quilt.
pub const PATCHES: usize = 200_000;
/// Corners of the pieces of ink in a relief.
pub const RELIEF_CORNERS: usize = 12_000_000;
/// Points at which a height map is looked at, over a whole model. A finer map is smoothed to suit.
pub const RELIEF_SAMPLES: usize = 6_000_000;
/// Pixels along a side of a picture.
pub const IMAGE_SIDE: u32 = 32_768;
/// Pixels in a picture.
pub const IMAGE_PIXELS: u64 = 400_000_000;
/// Voxels along a side of a volume.
pub const VOLUME_SIDE: u32 = 512;
