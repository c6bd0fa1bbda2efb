//! Ink raised from a surface or carved into it, as closed solids.
//!
//! | File | Step |
//! |---|---|
//! | `outline.rs` | The ink in each face is merged, and its outline found. |
//! | `triangulate.rs` | The faces are divided along those outlines, into a mosaic. |
//! | `heights.rs` | The mosaic is divided again, by `shoulders.rs` where a profile bends and by `greys.rs` where a height map has detail. Each corner gets its height, within the limit of `overhang.rs`. |
//! | `room.rs` | Each point gets the way that it moves, and how far it may. |
//! | `stitch.rs` | Walls join the tiles that end up at different heights. `broadening.rs` remeshes a height map on slivers. |
//! | `crossings.rs` | Whatever still crosses is found. `mending.rs` takes out slivers, and the rest is lowered. |
//!
//! The mosaic is as closed as the model, and stitching keeps it so whatever the heights are. No step before it can open the solid.
//!
//! A pattern that goes right through a wall starts from the same mosaic, and is cut by `piercing.rs`.

mod bare;
mod broadening;
mod crossings;
mod edges;
mod greys;
mod heights;
mod holes;
mod maps;
mod mending;
mod mosaic;
mod options;
mod outline;
mod overhang;
mod piercing;
mod plan;
mod room;
mod shoulders;
mod stitch;
mod triangulate;

use std::cell::OnceCell;

use glam::Vec3;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use self::bare::Bare;
use self::mosaic::Mosaic;
use self::outline::Inked;
use self::room::Lifts;
use crate::error::Result;
use crate::observer::{Observer, checkpoint};
use crate::surface::Surface;

pub use self::bare::Bed;
pub use self::maps::Maps;
pub use self::options::{Grey, Level, Options};
pub use self::outline::Piece;
pub use self::overhang::Overhang;
pub use self::piercing::{INK, WALL, wall_thickness};
pub use self::shoulders::Profile;
pub use self::stitch::{Body, COARSEST_RESOLUTION};

/// On a diagonal of 2: an edge in the ink may be this long, however low the relief is.
const LONGEST_EDGE: f32 = 0.05;

/// Which solid is wanted.
#[derive(Clone, Copy, PartialEq)]
pub enum Part {
    Whole,
    /// The model less what is carved from it.
    Core,
    /// What is raised, and what would fill the carving: that of one body.
    Marks(usize),
}

/// A surface with its relief.
pub struct Sculpture {
    mosaic: Mosaic,
    /// For each corner of each tile, where there is room for it.
    heights: Vec<[f32; 3]>,
    lifts: Lifts,
    up: Vec3,
    tolerance: f32,
    /// The finest detail of its height maps, if it has any.
    grain: Option<f32>,
    /// All of it, once it is finished.
    whole: Option<Body>,
    /// Twice the area of the ink over the length of its outline: the width of a stroke, or the radius of a dot.
    pub breadth: Option<f32>,
    /// The bits of a tile that come after so many stand for bodies.
    levels: usize,
    /// A place at which it still passes through itself.
    pub crossing: Option<Vec3>,
}

/// `surface`, divided along the outlines of `pieces`.
fn mosaic(
    surface: &Surface,
    mut pieces: Vec<Piece>,
    options: &Options,
    bare: &Bare,
    observer: &dyn Observer,
) -> Result<Mosaic> {
    /// The progress is told after each so many faces.
    const FACES: usize = 256;
    pieces.par_sort_by_key(|piece| (piece.face, piece.layer, piece.order));
    let (by_face, mut inked): (Vec<&[Piece]>, _) = (pieces.chunk_by(|a, b| a.face == b.face).collect(), Vec::new());
    for (number, faces) in by_face.chunks(FACES).enumerate() {
        checkpoint(observer, "carving", 0.3 * (number * FACES) as f32 / by_face.len() as f32)?;
        inked.par_extend(faces.par_iter().filter_map(|pieces| Inked::of(surface, pieces, bare, options.tolerance)));
    }
    drop(pieces);
    let mut mosaic = triangulate::mosaic(surface, &inked, options.bits(|level| level.profile.has_shoulders()));
    drop(inked);
    mosaic.absorb_slivers(options.tolerance / 4.0);
    let levels = options.bits(|_| true);
    mosaic.tiles.iter_mut().filter(|tile| tile.levels & levels == 0).for_each(|tile| tile.levels = 0);
    Ok(mosaic)
}

/// `surface` with holes right through a wall of about this `thickness`, and struts of this width between them. `pieces` are of
/// the levels [`INK`] and [`WALL`]. Also gives a place at which it passes through itself, if it does.
pub fn pierced(
    surface: &Surface,
    pieces: Vec<Piece>,
    options: &Options,
    [thickness, strut]: [f32; 2],
    observer: &dyn Observer,
) -> Result<(Body, Option<Vec3>)> {
    // The ink runs on into the rims. Two outlines in one place would leave hairlines between them.
    let bare = Bare::of(surface, &options.beds, [options.margin; 2], 1 << WALL);
    let mosaic = mosaic(surface, pieces, options, &bare, observer)?;
    checkpoint(observer, "carving", 0.4)?;
    let mut cutter = holes::cutter(surface, &mosaic, &options.chosen, [thickness, strut])?;
    // Its ends must stay clear of the wall, and its struts as wide as they are.
    let leeway = options.tolerance.min(0.03 * thickness.min(strut));
    mending::simplify(&mut cutter, leeway);
    mending::uncross(&mut cutter, leeway / 2.0, |_, _| false, |_, _, _| {});
    checkpoint(observer, "carving", 0.7)?;
    let mut body = piercing::without(surface, &cutter)?;
    tidy(&mut body, surface, options.up);
    let crossing = mending::uncross(&mut body, options.tolerance, is_own_fault(surface), |_, _, _| {});
    Ok((body, crossing))
}

/// Leaves nothing in `body` that is too fine for a file of `surface` to hold.
fn tidy(body: &mut Body, surface: &Surface, up: Vec3) {
    mending::drop_slivers(body, Body::resolution(surface) / 2.0);
    body.part_twins(Body::resolution(surface), up);
}

/// Tells whether two triangles of a body cross because the model does. It goes on doing so, however low its marks are.
fn is_own_fault(surface: &Surface) -> impl Fn(&Body, [u32; 2]) -> bool {
    let known = OnceCell::<FxHashSet<_>>::new();
    move |body, pair| {
        // Parts that overlap are let be altogether, and within one part the faces that cross.
        let names = |faces: [u32; 2]| match faces.map(|face| surface.faces[face as usize].part) {
            [a, b] if a != b => [Err([a.min(b), a.max(b)]); 2],
            _ => faces.map(Ok),
        };
        let known = known.get_or_init(|| surface.crossings().iter().flat_map(|own| names(own.faces)).collect());
        names(pair.map(|triangle| body.faces[triangle as usize])).iter().all(|name| known.contains(name))
    }
}

impl Sculpture {
    pub fn of(surface: &Surface, pieces: Vec<Piece>, options: &Options, observer: &dyn Observer) -> Result<Self> {
        let (step, tallest) = (|done: f32| checkpoint(observer, "carving", done), options.tallest());
        let bare = Bare::of(surface, &options.beds, [tallest / 2.0, options.margin], options.bits(|_| true));
        let mut mosaic = mosaic(surface, pieces, options, &bare, observer)?;
        step(0.4)?;
        // Room is sought only at points, so a large mark on a large face needs some within it.
        mosaic.shorten(!0, LONGEST_EDGE.max(4.0 * tallest));
        let (heights, breadth) = heights::shape(surface, &mut mosaic, options, &|done| step(0.4 + 0.3 * done))?;
        step(0.7)?;
        let (lifts, levels) = (Lifts::of(surface, &mosaic, &heights, &options.beds), options.levels.len());
        let (up, tolerance) = (options.up, options.tolerance);
        let grain = options.levels.iter().filter_map(|level| Some(level.grey.as_ref()?.step)).reduce(f32::min);
        let mut sculpture =
            Self { mosaic, heights, lifts, up, tolerance, grain, whole: None, breadth, levels, crossing: None };
        step(0.8)?;
        if let Ok(mut body) = sculpture.stitched(surface, Part::Whole) {
            step(0.9)?;
            let lower = |body: &mut Body, pairs: &[[u32; 2]], is_moved: &mut [bool]| {
                sculpture.lower(body, pairs, tallest, is_moved)
            };
            let crossing = mending::uncross(&mut body, tolerance, is_own_fault(surface), lower);
            (sculpture.crossing, sculpture.whole) = (crossing, Some(body));
        }
        step(1.0).map(|()| sculpture)
    }

    /// Lowers the `pairs` of triangles of `body`, and notes each vertex that `is_moved` by that.
    fn lower(&mut self, body: &mut Body, pairs: &[[u32; 2]], tallest: f32, is_moved: &mut [bool]) {
        let (before, vertices) =
            (self.lifts.clone(), pairs.iter().flatten().flat_map(|&own| body.triangles[own as usize]));
        self.lifts.lower(vertices.map(|vertex| body.feet[vertex as usize].0), &self.mosaic, tallest);
        for ((position, &(point, height)), is_moved) in body.positions.iter_mut().zip(&body.feet).zip(is_moved) {
            let change = self.lifts.offset(point, height) - before.offset(point, height);
            (*position, *is_moved) = (*position + change, *is_moved || change != Vec3::ZERO);
        }
    }

    /// The share of the ink that is shallower than was asked.
    pub fn cramped(&self) -> f32 {
        self.lifts.cramped(&self.mosaic, &self.heights)
    }

    /// Of the closed parts of `surface`. Fails with a place at which those are not manifold.
    pub fn body(&self, surface: &Surface, part: Part) -> std::result::Result<Body, Vec3> {
        if let Some(whole) = self.whole.as_ref().filter(|_| part == Part::Whole) {
            return Ok(whole.clone());
        }
        let mut body = self.stitched(surface, part)?;
        mending::uncross(&mut body, self.tolerance, is_own_fault(surface), |_, _, _| {});
        Ok(body)
    }

    fn stitched(&self, surface: &Surface, part: Part) -> std::result::Result<Body, Vec3> {
        /// The marks alone are no thinner than this, or their two sides would share edges at the foot of a shoulder.
        const THINNEST: f32 = 1e-4;
        let is_closed = |face: u32| surface.closed[surface.faces[face as usize].part as usize];
        let is_wanted = |tile: &mosaic::Tile| {
            let body = (u64::from(tile.levels) >> self.levels).checked_ilog2().map_or(0, |bit| bit as usize + 1);
            is_closed(tile.face) && (!matches!(part, Part::Marks(_)) || (tile.levels != 0 && part == Part::Marks(body)))
        };
        let tiles = self.mosaic.tiles.iter().zip(&self.heights).filter(|(tile, _)| is_wanted(tile));
        let (triangles, heights, faces): (Vec<[u32; 3]>, Vec<[f32; 3]>, Vec<u32>) =
            tiles.map(|(tile, heights)| (tile.corners, *heights, tile.face)).collect();
        let mut sheet = stitch::Sheet::of(&self.mosaic.points, triangles, heights);
        match part {
            Part::Whole => {}
            Part::Core => sheet.heights.as_flattened_mut().iter_mut().for_each(|height| *height = height.min(0.0)),
            Part::Marks(_) => sheet.double(|height| [height.max(0.0), height.min(0.0).min(height.max(0.0) - THINNEST)]),
        }
        let mut body = sheet.stitched(|point, height| self.lifts.offset(point, height))?;
        // A sheet that was doubled has each tile twice.
        body.faces.iter_mut().for_each(|face| *face = faces[*face as usize % faces.len()]);
        if let Some(grain) = self.grain {
            broadening::broaden(&mut body, &self.mosaic.points, grain, self.tolerance);
        }
        tidy(&mut body, surface, self.up);
        Ok(body)
    }

    /// Its height and normals, on a surface that has texture coordinates. See [`Maps::of`].
    pub fn maps(&self, surface: &Surface, covered: &[bool], side: u32) -> Maps {
        Maps::of(surface, (&self.mosaic, &self.heights), covered, side)
    }
}
