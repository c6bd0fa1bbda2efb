//! The pixels of a quilt as ink, which is not draped but found at each point that is drawn.

use std::sync::Arc;

use glam::{Vec3, Vec4};

use super::layer::GrownLayer;
use crate::geom::colour::Colour;
use crate::geom::stats;
use crate::geom::view::View;
use crate::grow::quilt::Quilt;
use crate::surface::{Cut, Face};

#[derive(Clone, Debug)]
pub struct Painter {
    quilt: Quilt,
    /// Replaces the sample's colours.
    colour: Option<Colour>,
    /// If it is for one view alone.
    window: Option<View>,
    /// If it is asked about the faces that a section has left.
    cut: Option<Arc<Cut>>,
}

impl Painter {
    /// `None` unless `layer` is a quilt of pixels.
    pub fn of(layer: GrownLayer, window: Option<View>) -> Option<Self> {
        let quilt = layer.arrangement.pixels()?;
        quilt.prepare();
        Some(Self { quilt: quilt.clone(), colour: layer.colour, window, cut: None })
    }

    /// The same on the faces that `cut` has left.
    pub fn through(self, cut: Arc<Cut>) -> Self {
        Self { cut: Some(cut), ..self }
    }

    /// As [`Quilt::ink`].
    #[inline]
    pub fn ink(&self, face: u32, position: Vec3, footprint: f32) -> Vec4 {
        let source = self.cut.as_ref().map_or(Some(&face), |cut| cut.sources.get(face as usize));
        let Some(&face) = source else { return Vec4::ZERO };
        let ink = self.quilt.ink(face, position, footprint);
        self.colour.map_or(ink, |colour| colour.opaque().unit() * (colour.alpha() * ink.w))
    }

    /// The one ink in which outlines can stand for it, if it is line work.
    pub fn flat_ink(&self) -> Option<Colour> {
        let own = self.quilt.medium.flat_ink.filter(|_| self.quilt.tints.is_none())?;
        Some(self.colour.map_or(own, |colour| colour.faded(own.alpha())))
    }

    /// The usual width of its lines, in the domain's units.
    pub fn line_width(&self) -> f32 {
        let scales = self.quilt.passes[0].patches.iter().map(|patch| patch.scale);
        self.quilt.medium.width * stats::quantile(scales, 0.3).unwrap_or(1.0)
    }

    /// The side of a texel that loses nothing of it, or nothing that its view could show.
    pub fn finest_detail(&self) -> f32 {
        /// Texels across a line.
        const ACROSS: f32 = 3.0;
        let own = self.quilt.medium.pixels.as_ref().map_or(ACROSS, |pixels| pixels.line_width.max(ACROSS));
        (self.line_width() / own).max(self.window.map_or(0.0, |view| view.pixel / 2.0))
    }

    pub fn may_show(&self, face: &Face) -> bool {
        let radius = || face.corners.map(|corner| corner.distance(face.centre())).into_iter().fold(0.0, f32::max);
        self.window.is_none_or(|view| view.may_show(face.centre(), radius()))
    }
}
