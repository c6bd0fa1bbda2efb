//! The result of growth: references to the sample's elements, with no geometry.

use glam::{Mat2, Vec2};
use rayon::prelude::*;

use super::quilt::laid::Quilt;
use crate::field::Local;
use crate::geom::colour::Colour;
use crate::geom::mark::Mark;
use crate::geom::maths;
use crate::geom::site::Site;
use crate::pattern::Element;

/// How a copy differs from its source.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Variant {
    /// The factors along and across the source's long axis. A negative one mirrors it.
    pub stretch: Vec2,
    /// In radians, clockwise.
    pub turn: f32,
    pub colour: Option<Colour>,
}

/// One element on the domain.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Placement {
    pub site: Site,
    pub source: u32,
    /// Domain units per sample unit.
    pub scale: f32,
    /// The factor on its area of ink.
    pub weight: f32,
    /// It is drawn if its rank is below `keep`.
    pub rank: f32,
    pub keep: f32,
    pub variant: Variant,
    /// Which of the arrangement's bent shapes is drawn in place of the source's marks.
    pub bent: Option<u32>,
}

/// An element's marks, bent to fit one cell of a lattice. Lengths are in sample units, from its site.
#[derive(Clone, Debug, PartialEq)]
pub struct Bent {
    pub marks: Vec<Mark>,
    /// No ink is farther than this.
    pub radius: f32,
}

/// A point of a long line.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Vertex {
    pub site: Site,
    /// In domain units, before the weight.
    pub width: f32,
    pub weight: f32,
    pub keep: f32,
}

/// A long line, joined from pieces. It is drawn where its rank is below the vertices' `keep`.
#[derive(Clone, Debug, PartialEq)]
pub struct SurfacePolyline {
    pub vertices: Vec<Vertex>,
    pub colour: Colour,
    pub rank: f32,
}

/// Everything that one layer has grown.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Arrangement {
    pub placements: Vec<Placement>,
    pub polylines: Vec<SurfacePolyline>,
    pub bent: Vec<Bent>,
    /// If it was grown as one. A quilt of pixels has nothing else; any other has laid the placements and polylines.
    pub quilt: Option<Quilt>,
}

/// Ink lighter than this share of its own weight is not drawn.
const FAINTEST: f32 = 0.02;

impl Variant {
    pub const SAME: Self = Self { stretch: Vec2::ONE, turn: 0.0, colour: None };

    /// The linear map that it applies to `element`.
    pub fn warp(&self, element: &Element) -> Mat2 {
        if self.stretch == Vec2::ONE && self.turn == 0.0 {
            return Mat2::IDENTITY;
        }
        let axes = Mat2::from_cols(element.features.frame.axis, element.features.frame.axis.perp());
        maths::rotation(self.turn) * axes * Mat2::from_diagonal(self.stretch) * axes.transpose()
    }
}

impl Placement {
    pub fn new(site: Site, source: u32, local: Local) -> Self {
        Self {
            site,
            source,
            scale: local.scale,
            weight: local.weight,
            rank: 0.0,
            keep: local.keep,
            variant: Variant::SAME,
            bent: None,
        }
    }

    pub fn is_shown(&self) -> bool {
        self.rank < self.keep && self.weight > FAINTEST
    }
}

impl Bent {
    pub fn of(marks: Vec<Mark>) -> Self {
        Self { radius: Self::radius_of(&marks), marks }
    }

    pub fn radius_of(marks: &[Mark]) -> f32 {
        let farthest = |(low, high): (Vec2, Vec2)| low.abs().max(high.abs()).length();
        marks.iter().map(Mark::bounds).map(farthest).fold(0.0, f32::max)
    }
}

impl Vertex {
    /// The vertex at `site` of a line that is `width` wide in the sample.
    pub fn new(site: Site, width: f32, local: Local) -> Self {
        Self { site, width: width * local.scale, weight: local.weight, keep: local.keep }
    }
}

impl SurfacePolyline {
    pub fn shows(&self, vertex: &Vertex) -> bool {
        self.rank < vertex.keep && vertex.weight > FAINTEST
    }

    /// The stretches that are drawn.
    pub fn shown(&self) -> impl Iterator<Item = &[Vertex]> {
        self.vertices.split(|vertex| !self.shows(vertex)).filter(|stretch| stretch.len() > 1)
    }
}

impl Arrangement {
    pub fn of(placements: Vec<Placement>, polylines: Vec<SurfacePolyline>) -> Self {
        Self { placements, polylines, ..Default::default() }
    }

    /// Adds the marks and the lines of `other`, which is on the same domain.
    pub fn append(&mut self, other: Self) {
        let first_bent = self.bent.len() as u32;
        let renumbered = |own: Placement| Placement { bent: own.bent.map(|bent| bent + first_bent), ..own };
        self.placements.extend(other.placements.into_iter().map(renumbered));
        self.polylines.extend(other.polylines);
        self.bent.extend(other.bent);
    }

    pub fn shown(&self) -> impl Iterator<Item = &Placement> {
        self.placements.iter().filter(|placement| placement.is_shown())
    }

    /// Leaves out whatever is at a site that `is_hidden`.
    pub fn hide(&mut self, is_hidden: impl Fn(&Site) -> bool + Sync) {
        let placements = self.placements.par_iter_mut().filter(|placement| placement.is_shown());
        placements.filter(|placement| is_hidden(&placement.site)).for_each(|placement| placement.keep = 0.0);
        let vertices = self.polylines.par_iter_mut().flat_map_iter(|polyline| &mut polyline.vertices);
        vertices.filter(|vertex| is_hidden(&vertex.site)).for_each(|vertex| vertex.keep = 0.0);
    }

    /// Its quilt, if that is drawn as pixels.
    pub fn pixels(&self) -> Option<&Quilt> {
        self.quilt.as_ref().filter(|quilt| quilt.medium.pixels.is_some())
    }

    /// The number of elements, lines and patches of pixels that are drawn.
    pub fn count(&self) -> usize {
        self.pixels().map_or(0, Quilt::count)
            + self.shown().count()
            + self.polylines.iter().flat_map(SurfacePolyline::shown).count()
    }

    /// Every site, to be moved.
    pub fn sites_mut(&mut self) -> impl Iterator<Item = &mut Site> {
        let vertices =
            self.polylines.iter_mut().flat_map(|polyline| &mut polyline.vertices).map(|vertex| &mut vertex.site);
        self.placements.iter_mut().map(|placement| &mut placement.site).chain(vertices)
    }
}
