//! Grows a net of convex cells as the Voronoi diagram of darts, cut to each face of the domain. It has no seams to join.

use glam::{Vec2, Vec3};
use rayon::prelude::*;

use crate::error::Result;
use crate::geom::bvh::{Bounds, Bvh};
use crate::geom::grid::Grid;
use crate::geom::polygon;
use crate::geom::random::Random;
use crate::grow::arrangement::{Arrangement, SurfacePolyline, Vertex};
use crate::grow::domain::Support;
use crate::grow::joining::joined;
use crate::grow::panelled::NET_RANK;
use crate::grow::task::{Effort, Task};
use crate::observer::checkpoint;
use crate::pattern::Cells;
use crate::surface::NONE;

/// Darts that are thrown for each cell, and in sides of a cell how near two may land. These leave one for each cell.
const THROWS: f64 = 10.0;
const APART: f32 = 0.76;
/// In the same: no point is farther than this from its own.
const REACH: f32 = 1.4;

/// A corner of a cell within one face, and the dart beyond the edge that starts there, if any is.
type Corner = (Vec3, u32);

pub fn grow(cells: Cells, task: Task) -> Result<(Arrangement, Effort)> {
    let (ground, support) = (task.ground, task.ground.domain.support());
    let (darts, grid) = darts(cells, task)?;
    let index = match support {
        Support::Surface(surface) => {
            Some(Bvh::of_many(surface.faces.len(), |face| Bounds::around(surface.faces[face].corners)))
        }
        Support::Plane(_) => None,
    };
    let walls_of = |(own, &(dart, side)): (usize, &(Vec3, f32))| {
        let (mut others, mut faces, reach) = (Vec::new(), Vec::new(), REACH * side);
        grid.within(dart, 2.0 * reach, |other, offset| {
            others.extend((offset != Vec3::ZERO).then_some((other, offset)))
        });
        others.sort_by(|a, b| a.1.length_squared().total_cmp(&b.1.length_squared()));
        match support {
            Support::Surface(surface) => {
                let mut add = |face: usize| faces.push((face as u32, surface.faces[face].corners.to_vec()));
                index.iter().for_each(|index| index.meeting(Bounds::around([dart - reach, dart + reach]), &mut add));
            }
            Support::Plane(plane) => {
                let within = |at: Vec2| if plane.wraps { at } else { at.clamp(plane.low, plane.low + plane.size) };
                let ways = [Vec2::ONE, Vec2::new(-1.0, 1.0), Vec2::NEG_ONE, Vec2::new(1.0, -1.0)];
                faces.push((0, ways.map(|way| within(dart.truncate() + way * reach).extend(0.0)).to_vec()));
            }
        }
        let mut walls = Vec::new();
        for (face, ring) in faces {
            let cell = nearest_part(&ring, dart, &others);
            let is_own = |(from, to): &(Corner, Corner)| from.1 != NONE && from.1 as usize > own && from.0 != to.0;
            let vertex = |corner: Corner| {
                let site = ground.domain.site(face, corner.0);
                Vertex::new(site, cells.pen.0, ground.fields.at(&site))
            };
            let wall = |ends| SurfacePolyline {
                vertices: <[Corner; 2]>::from(ends).map(vertex).into(),
                colour: cells.pen.1,
                rank: NET_RANK,
            };
            walls.extend(polygon::edges(&cell).filter(is_own).map(wall));
        }
        walls
    };
    let walls = darts.par_iter().enumerate().flat_map_iter(walls_of).collect();
    let near = 1e-4 * cells.side * task.measure.least_scale;
    Ok((Arrangement::of(Vec::new(), joined(ground, walls, near)), Effort::default()))
}

/// Each with the side of its cell.
fn darts(cells: Cells, task: Task) -> Result<(Vec<(Vec3, f32)>, Grid)> {
    /// Where cells are this many times as small as most, they get too few throws.
    const FINEST: f32 = 0.4;
    let (ground, measure, mut random) = (task.ground, task.measure, Random::keyed(task.options.seed, 0xce11));
    let least = cells.side * measure.least_scale.max(FINEST * measure.usual_scale);
    let throws = (THROWS * ground.domain.area() / f64::from(least).powi(2)).ceil() as usize;
    let (mut darts, mut grid) = (Vec::new(), Grid::new(2.0 * cells.side * measure.usual_scale, ground.domain.period()));
    for (done, probe) in random.order(throws).into_iter().enumerate() {
        if done % 50_000 == 0 {
            checkpoint(task.observer, "growing", done as f32 / throws as f32)?;
        }
        // The probes lie in rows, which would show in the walls.
        let aside = Vec2::new(random.between(-0.3, 0.3), random.between(-0.3, 0.3)) * least;
        let site = ground.domain.walk(&ground.domain.probe(probe as usize, throws), aside).site;
        let side = cells.side * ground.fields.spacing_scale(&site);
        if !grid.any(site.position, APART * side, |_, _| true) {
            grid.insert(site.position, darts.len() as u32);
            darts.push((site.position, side));
        }
    }
    Ok((darts, grid))
}

/// The part of the convex `ring` that is nearer to `dart` than to any of `others`, which are each at an offset from that.
fn nearest_part(ring: &[Vec3], dart: Vec3, others: &[(u32, Vec3)]) -> Vec<Corner> {
    let mut cell: Vec<Corner> = ring.iter().map(|&corner| (corner, NONE)).collect();
    for &(other, offset) in others {
        let depth = |corner: Corner| offset.length_squared() / 2.0 - (corner.0 - dart).dot(offset);
        if cell.iter().all(|&corner| depth(corner) >= 0.0) {
            continue;
        }
        let kept = |(from, to): (Corner, Corner)| {
            let (start, end) = (depth(from), depth(to));
            let crossing = || (from.0.lerp(to.0, start / (start - end)), if start < 0.0 { from.1 } else { other });
            (start >= 0.0).then_some(from).into_iter().chain(((start < 0.0) != (end < 0.0)).then(crossing))
        };
        cell = polygon::edges(&cell).flat_map(kept).collect();
    }
    cell
}
