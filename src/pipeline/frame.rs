//! What is wanted of a view, and what comes of it.

use super::drawing::Drawing;
use super::picture::Picture;
use crate::drape::flat;
use crate::render::Pixels;

/// The forms in which each frame is wanted.
#[derive(Clone, Copy)]
pub struct Wanted {
    pub picture: bool,
    pub drawing: bool,
}

/// One view, in the forms that were wanted.
#[derive(Default)]
pub struct Frame {
    /// Its number in a turntable.
    pub number: Option<u32>,
    pub picture: Option<Picture>,
    pub drawing: Option<Drawing>,
    /// How many marks were grown for it alone.
    pub grown: usize,
}

/// One view of a model, before it is a frame or a part of a sheet.
pub(super) struct Taken {
    pub number: Option<u32>,
    pub pixels: Option<Pixels>,
    pub drawing: Option<flat::Drawing>,
    pub grown: usize,
}
