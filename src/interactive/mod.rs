//! For a program that shows an artwork in a window of its own, as `engrain view` does: pointing at the model, and
//! drawing it on the window's device with no copy through memory.
//!
//! [`Renderer`] and [`Target`] name wgpu's types. Use them through [`wgpu`] here, which is the version they are of.

mod packed;
mod page;
mod renderer;
mod summary;
mod viewport;

pub use wgpu;

pub use self::packed::Unpacked;
pub use self::page::PageView;
pub use self::renderer::{Aids, Renderer, Target, Uploaded};
pub use self::summary::LayerSummary;
pub use self::viewport::{Viewport, camera_axes, first_lamp};
pub use crate::gpu::device::NO_ADAPTER;
