//! Ink raised from a surface or carved into it, as closed solids.
//!
//! | File | Step |
//! |---|---|
//! | `outline.rs` | The ink in each face is merged, and its outline found. |
//! | `triangulate.rs` | The faces are divided along those outlines, into a mosaic. |
//! | `shoulders.rs` | The mosaic is divided again where the profile bends, and each corner gets its height. |
//! | `room.rs` | Each point gets the way that it moves, and how far it may. |
//! | `stitch.rs` | Walls join the tiles that end up at different heights. |
//! | `crossings.rs` | Whatever still crosses is found, and lowered. |
//!
//! The mosaic is as closed as the model, and stitching keeps it so whatever the heights are. No step before it can open the solid.

mod bare;
mod crossings;
mod edges;
mod maps;
mod mosaic;
mod outline;
mod room;
mod shoulders;
mod stitch;
mod triangulate;

use glam::Vec3;
use rayon::prelude::*;

use self::bare::Bare;
use self::mosaic::Mosaic;
use self::outline::Inked;
use self::room::Lifts;
use crate::error::Result;
use crate::observer::{Observer, checkpoint};
use crate::surface::Surface;

pub use self::bare::Bed;
pub use self::maps::Maps;
pub use self::outline::Piece;
pub use self::shoulders::Profile;
pub use self::stitch::{Body, COARSEST_RESOLUTION};

/// On a diagonal of 2: an edge in the ink may be this long, however low the relief is.
const LONGEST_EDGE: f32 = 0.05;

/// What is wanted. Lengths are in the surface's units.
#[derive(Clone)]
pub struct Options {
    /// That of each level, which is all the ink of one height. There are at most 32.
    pub heights: Vec<f32>,
    pub profile: Profile,
    pub tolerance: f32,
    /// The bare strip on each side of a crease.
    pub margin: f32,
    pub bed: Option<Bed>,
}

/// Which solid is wanted.
#[derive(Clone, Copy, PartialEq)]
pub enum Part {
    Whole,
    /// The model less what is carved from it.
    Core,
    /// What is raised, and what would fill the carving.
    Marks,
}

/// A surface with its relief.
pub struct Sculpture {
    mosaic: Mosaic,
    /// For each corner of each tile, where there is room for it.
    heights: Vec<[f32; 3]>,
    lifts: Lifts,
    up: Vec3,
    /// Twice the area of the ink over the length of its outline: the width of a stroke, or the radius of a dot.
    pub breadth: Option<f32>,

    /// The greatest height or depth.
    pub tallest: f32,
}

impl Options {
    /// The greatest height or depth.
    fn tallest(&self) -> f32 {
        self.heights.iter().fold(0.0, |most, height| height.abs().max(most))
    }
}

impl Sculpture {
    pub fn of(surface: &Surface, mut pieces: Vec<Piece>, options: &Options, observer: &dyn Observer) -> Result<Self> {
        let step = |done: f32| checkpoint(observer, "carving", done);
        step(0.0)?;
        pieces.par_sort_by_key(|piece| (piece.face, piece.layer, piece.order));
        let bare = Bare::of(surface, options.bed, options.tallest() / 2.0, options.margin);
        let by_face = pieces.par_chunk_by(|a, b| a.face == b.face).filter(|_| !observer.cancelled());
        let inked: Vec<Inked> =
            by_face.filter_map(|pieces| Inked::of(surface, pieces, &bare, options.tolerance)).collect();
        step(0.3)?;
        let mut mosaic = triangulate::mosaic(surface, &inked, options.profile != Profile::Square);
        drop(inked);
        mosaic.absorb_slivers(options.tolerance / 4.0);
        step(0.5)?;
        // Room is sought only at points, so a large mark on a large face needs some within it.
        let longest = LONGEST_EDGE.max(4.0 * options.tallest());
        while !mosaic.split(!0, |mosaic, edge, _| (mosaic.length(edge) > longest).then_some(0.5)).is_empty() {}
        let (heights, breadth) =
            shoulders::shape(surface, &mut mosaic, (&options.heights, options.profile), options.tolerance);
        step(0.7)?;
        let lifts = Lifts::of(surface, &mosaic, &heights, options.bed);
        let up = options.bed.map_or(Vec3::Y, |bed| bed.up);
        let mut sculpture = Self { mosaic, heights, lifts, up, breadth, tallest: options.tallest() };
        step(0.8)?;
        sculpture.uncross(surface);
        step(1.0).map(|()| sculpture)
    }

    fn uncross(&mut self, surface: &Surface) {
        /// A model that passes through itself goes on doing so, however low its marks are.
        const MOST_ROUNDS: usize = 6;
        let mut suspects = Vec::new();
        for _ in 0..MOST_ROUNDS {
            let Ok(body) = self.stitched(surface, Part::Whole) else { return };
            let crossed = crossings::crossed(surface, &body, &suspects, 2.0 * self.tallest);
            if crossed.is_empty() {
                return;
            }
            suspects = crossed.iter().map(|&vertex| body.positions[vertex as usize]).collect();
            self.lifts.lower(crossed.iter().map(|&vertex| body.points[vertex as usize]), &self.mosaic, self.tallest);
        }
    }

    /// The share of the ink that is shallower than was asked.
    pub fn cramped(&self) -> f32 {
        self.lifts.cramped(&self.mosaic, &self.heights)
    }

    /// Of the closed parts of `surface`. Fails with a place at which those are not manifold.
    pub fn body(&self, surface: &Surface, part: Part) -> std::result::Result<Body, Vec3> {
        let mut body = self.stitched(surface, part)?;
        body.part_twins(Body::resolution(surface), self.up);
        Ok(body)
    }

    fn stitched(&self, surface: &Surface, part: Part) -> std::result::Result<Body, Vec3> {
        /// The marks alone are no thinner than this, or their two sides would share edges at the foot of a shoulder.
        const THINNEST: f32 = 1e-4;
        let is_closed = |face: u32| surface.closed[surface.faces[face as usize].part as usize];
        let is_wanted = |tile: &mosaic::Tile| is_closed(tile.face) && (part != Part::Marks || tile.levels != 0);
        let tiles = self.mosaic.tiles.iter().zip(&self.heights).filter(|(tile, _)| is_wanted(tile));
        let (triangles, heights, faces): (Vec<[u32; 3]>, Vec<[f32; 3]>, Vec<u32>) =
            tiles.map(|(tile, heights)| (tile.corners, *heights, tile.face)).collect();
        let mut sheet = stitch::Sheet::of(&self.mosaic.points, triangles, heights);
        match part {
            Part::Whole => {}
            Part::Core => sheet.heights.as_flattened_mut().iter_mut().for_each(|height| *height = height.min(0.0)),
            Part::Marks => sheet.double(|height| [height.max(0.0), height.min(0.0).min(height.max(0.0) - THINNEST)]),
        }
        let mut body = sheet.stitched(|point, height| self.lifts.offset(point, height))?;
        // A sheet that was doubled has each tile twice.
        body.faces.iter_mut().for_each(|face| *face = faces[*face as usize % faces.len()]);
        Ok(body)
    }

    /// Its height and normals, on a surface that has texture coordinates. See [`Maps::of`].
    pub fn maps(&self, surface: &Surface, covered: &[bool], side: u32) -> Maps {
        Maps::of(surface, (&self.mosaic, &self.heights), covered, side)
    }
}
