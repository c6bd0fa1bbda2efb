//! Grows a strict repeat.
//!
//! On an even page it is tiled, and `exact.rs` does the same on each panel of a model. Anywhere else its cells bend so that it closes:
//!
//! 1. `fine_mesh.rs` divides the domain, and `frames.rs` finds the direction and the size of the rows on it.
//! 2. `phases.rs` finds periodic coordinates along those, and `centres.rs` the points where they are whole.
//! 3. `partition.rs` gives each centre its ground, and `rings.rs` matches its neighbours to the sides of the sample's cell.
//! 4. `outlines.rs` places those sides, and `drawing.rs` bends the cell's ink to them.
//! 5. `tucking.rs` parts nested shapes that an odd cell has pushed together.

mod centres;
mod deformation;
mod drawing;
mod exact;
mod fine_mesh;
mod frames;
mod grain;
mod lines;
mod outlines;
mod partition;
mod phases;
mod place;
mod rings;
mod tucking;
mod warp;

use glam::Vec2;

use self::fine_mesh::FineMesh;
use self::grain::Grain;
use self::outlines::Outlines;
use super::arrangement::Arrangement;
use super::marks::population::{Instance, Population};
use super::task::{Effort, Task};
use super::{marks, net, panelled};
use crate::error::Result;
use crate::field::DirectionField;
use crate::geom::site::Site;
use crate::geom::{polygon, raster};
use crate::pattern::{Cell, Distribution, Element, Fit, Line, Motif, Order};

/// With more cells than this, of loose marks and of any other, a defect is too small to see, and patches are far quicker.
const MOST_CELLS: [f64; 2] = [50_000.0, 250_000.0];
/// The longest edge of the fine mesh, where neighbours are one apart. With longer ones a side could be missed.
const LONGEST_EDGE: f32 = 0.42;
/// On a model that is on average narrower than this share of a cell, no cell could close.
const NEEDLE: f32 = 0.25;

pub fn grow(cell: Option<&Cell>, task: Task) -> Result<(Arrangement, Effort)> {
    let of_tile = cell.is_none().then(|| cell_of_tile(task.pattern)).flatten();
    match cell.or(of_tile.as_ref()) {
        Some(exact) => panelled::in_rows(task, |panel| exact::lay(panel, exact, task), |task| grow_freely(cell, task)),
        None => grow_freely(cell, task),
    }
}

/// The whole of a tile as one cell, if it is of separate marks.
fn cell_of_tile(pattern: &Distribution) -> Option<Cell> {
    let size = pattern.period.filter(|_| pattern.order == Order::Periodic && pattern.line_spacing.is_none())?;
    let corners = [Vec2::ZERO, Vec2::X, Vec2::ONE, Vec2::Y].map(|corner| corner * size);
    let side = |(from, to): (Vec2, Vec2)| Line { points: vec![from, to], pen: None };
    let (cell, middle) = Cell::within(polygon::edges(&corners).map(side).collect());
    let motif = |(source, element): (usize, &Element)| Motif {
        centre: element.centre.rem_euclid(size) - middle,
        marks: element.marks.clone(),
        copies: vec![(source, Vec2::ZERO)],
    };
    Some(Cell { motifs: pattern.elements[..pattern.originals].iter().enumerate().map(motif).collect(), ..cell })
}

fn grow_freely(cell: Option<&Cell>, task: Task) -> Result<(Arrangement, Effort)> {
    if let Some(tiles) = tiled(cell, task) {
        return Ok((net::arrange(tiles, task.options), Effort::default()));
    }
    if let Some(cell) = cell
        && let grain = Grain::of(task.measure.area as f32 / cell.area())
        && let Some(mesh) = fine_mesh(cell, grain, task)
    {
        let partition = centres::partition(&mesh, cell, grain, task)?;
        let mut arrangement = drawing::draw(&Outlines::of(task.ground.domain, &partition, cell), task);
        arrangement.placements.iter_mut().for_each(|placement| align(&mut placement.site, task));
        if cell.fit != Fit::Joined {
            marks::finish(&mut arrangement.placements, task.pattern, task.ground, task.options);
        }
        return Ok((arrangement, Effort::default()));
    }
    // A large cell of many marks is copied in patches, which the tuning makes elastic.
    let (patches, effort) = marks::populate(task)?;
    Ok((net::arrange(patches, task.options), effort))
}

/// Gives `site` the field's own direction if it differs from that only by the rounding of the solver.
fn align(site: &mut Site, task: Task) {
    const ROUNDING: f32 = 1e-5;
    let up = task.ground.fields.up(site);
    if site.up.abs_diff_eq(up, ROUNDING) {
        site.up = up;
    }
}

/// The size nearest to `size` on which `pattern` closes at `spacing_scale`. A lattice needs whole cells.
pub fn closing_size(pattern: &Distribution, size: Vec2, spacing_scale: f32) -> Vec2 {
    pattern.cell.map_or(size, |cell| (size / (cell * spacing_scale)).round().max(Vec2::ONE) * cell * spacing_scale)
}

fn fine_mesh(cell: &Cell, grain: Grain, task: Task) -> Option<FineMesh> {
    let most = MOST_CELLS[usize::from(cell.fit != Fit::Loose)];
    let narrowest = cell.area() / cell.basis().x_axis.length().max(cell.basis().y_axis.length());
    let is_few =
        task.measure.area / f64::from(cell.area()) <= most || task.pattern.period.is_none() && cell.fit == Fit::Joined;
    // A model's diagonal is 2.
    let breadth = task.measure.area as f32 * task.measure.usual_scale / 2.0;
    let is_needle = task.ground.fields.surface.is_some() && breadth < NEEDLE * narrowest;
    (is_few && !is_needle).then(|| {
        FineMesh::of(task.ground, grain.step() * LONGEST_EDGE * narrowest / 0.87, task.measure.least_scale / 2.0)
    })?
}

/// Copies of a tile side by side, if the ground is an even page that they fit.
fn tiled<'a>(cell: Option<&Cell>, task: Task<'a>) -> Option<Population<'a>> {
    let (domain, fields, period) = (
        task.ground.domain,
        task.ground.fields,
        task.pattern.period.filter(|_| task.pattern.order == Order::Periodic)?,
    );
    let is_even = fields.surface.is_none() && fields.is_even() && matches!(fields.directions, DirectionField::Upright);
    // The weight of a filled net is in the shape of its holes.
    let is_filled = cell.is_some_and(|cell| cell.fit == Fit::Joined) && task.pattern.line_spacing.is_none();
    let local = fields.at(&domain.probe(0, 1));
    let is_as_drawn =
        matches!(fields.tone, crate::field::Tone::Even) && local.weight == 1.0 && local.scale == local.spacing_scale;
    if !is_even || (is_filled && !is_as_drawn) || (domain.period().is_some() && fields.turn != Vec2::X) {
        return None;
    }
    let origin = task.ground.spot(task.options.starts.first().copied().unwrap_or(Site::on_page(Vec2::ZERO)));
    let corners: Vec<Site> = domain.triangulation().0;
    let in_sample = |site: &Site| origin.site.flatten(site.position - origin.site.position) / origin.spacing_scale;
    let (low, high) = match domain.period() {
        Some(size) => (Vec2::ZERO, size / origin.spacing_scale),
        None => polygon::bounds(corners.iter().map(in_sample)),
    };
    // Where the page wraps, an element on its very border must be counted on one side only.
    let hair = Vec2::splat(0.0137 * task.pattern.spacing());
    let [first, last] = [low, high + hair].map(|corner| (corner / period).floor().as_ivec2());
    let mut population = Population::new(task);
    for tile in raster::cells(last - first + 1).map(|tile| (tile + first).as_vec2() * period) {
        for (source, element) in (0..).zip(&task.pattern.elements) {
            let at = tile + element.centre.rem_euclid(period);
            let walk = domain.walk(&origin.site, at * origin.spacing_scale);
            if !walk.blocked && at.cmpge(low + hair).all() && at.cmplt(high + hair).all() {
                population.add(Instance::new(task.ground.spot(walk.site), source, 0));
            }
        }
    }
    Some(population)
}
