//! Lays courses of stone: streamlines for the beds, and joints from each to the next.
//!
//! Each course takes the height of one of the sample's, and stones from that at random. Where a bed has to stop, it stops
//! at a joint that spans the courses on both sides, as a mason would do.

use glam::Vec2;
use rayon::prelude::*;

use super::evening;
use super::lanes::Lanes;
use super::tracer::{Streamline, Tracer};
use crate::error::Result;
use crate::geom::polygon;
use crate::geom::random::Random;
use crate::grow::arrangement::{SurfacePolyline, Vertex};
use crate::grow::domain::Spot;
use crate::grow::task::Task;
use crate::pattern::Courses;

/// In the widest gaps: how far a joint looks for the next bed.
const REACH: f32 = 2.2;
/// Each stone strays from its length in the sample by this share, so that none is met again.
const STRAY: f32 = 0.1;
/// A wall has no lines to spare, so it is drawn wherever more than this share is kept.
const RANK: f32 = 0.5;

pub fn grow(wall: &Courses, task: Task) -> Result<Vec<SurfacePolyline>> {
    let (seed, count) = (task.options.seed, wall.courses.len());
    // Each run of courses is the sample's, shuffled, which keeps their mean height.
    let course = |ordinal: i64| {
        let order = Random::keyed(seed, ordinal.div_euclid(count as i64) as u64).order(count);
        &wall.courses[order[ordinal.rem_euclid(count as i64) as usize] as usize]
    };

    let lanes = Lanes::of_courses(wall, Box::new(|ordinal| course(ordinal).height));
    let mut tracer = Tracer::new(lanes, task.ground, task.measure, seed);
    let mut beds = tracer.cover(task.observer)?;
    evening::even_out(&tracer, &mut beds);
    tracer.clear();
    beds.iter().for_each(|bed| tracer.record(bed));

    let lay = |(number, bed): (usize, &Streamline)| {
        let (stones, mut random) = (&course(bed.ordinal).stones, Random::keyed(seed ^ 0x570e, number as u64));
        let mut polylines = vec![polyline(&tracer, bed.points.iter().map(|point| point.0), wall.pens[0])];
        polylines[0].vertices.extend_from_within(..usize::from(bed.closed));
        let mut stone =
            || stones[random.below(stones.len())] * random.between(1.0 - STRAY, 1.0 + STRAY) / tracer.lanes.step;
        let (last, mut place) = ((bed.points.len() - 1) as f32, stone());
        // No sliver of a stone is left at the end.
        while place + 1.0 < last {
            let [from, to] = [place as usize, place as usize + 1].map(|k| bed.points[k].0);
            let delta = task.ground.domain.between(from.site.position, to.site.position);
            let span = from.site.sees(&to.site, delta, f32::MAX).map_or(Vec2::ZERO, |pose| pose.offset);
            let site = task.ground.domain.walk(&from.site, span * place.fract()).site;
            polylines.extend(joint(&tracer, wall, &Spot { site, ..from }, 1.0));
            place += stone();
        }
        for (end, side) in [(0, 1.0), (0, -1.0), (last as usize, 1.0), (last as usize, -1.0)] {
            let is_open = !bed.closed || (end == 0 && side > 0.0);
            polylines.extend(is_open.then(|| joint(&tracer, wall, &bed.points[end].0, side)).flatten());
        }
        polylines
    };
    Ok(beds.par_iter().enumerate().flat_map_iter(lay).collect())
}

fn polyline(
    tracer: &Tracer,
    spots: impl Iterator<Item = Spot>,
    (width, colour): (f32, crate::geom::colour::Colour),
) -> SurfacePolyline {
    let vertices = spots.map(|spot| Vertex::new(spot.site, width, tracer.ground.fields.at(&spot.site))).collect();
    SurfacePolyline { vertices, colour, rank: RANK }
}

/// The joint from `foot`, which is on a bed, to the next bed or the border on one `side`.
fn joint(tracer: &Tracer, wall: &Courses, foot: &Spot, side: f32) -> Option<SurfacePolyline> {
    const STEPS: u8 = 3;
    let (reach, step) = (REACH * tracer.lanes.widest_gap * foot.spacing_scale, tracer.lanes.step * foot.spacing_scale);
    let ray = (wall.direction.perp() + wall.direction * wall.lean).normalize() * side * reach;
    let mut near: Vec<(u32, Vec2)> = Vec::new();
    tracer.grid.within(foot.site.position, reach + step, |id, delta| {
        near.extend(foot.site.sees(&tracer.spots[id as usize].site, delta, reach / 4.0).map(|pose| (id, pose.offset)));
    });
    near.sort_by_key(|point| point.0);
    let spans = near.windows(2).filter(|pair| pair[1].0 == pair[0].0 + 1 && pair[0].1.distance(pair[1].1) < 2.0 * step);
    let crossings = spans.filter_map(|pair| polygon::crossing(Vec2::ZERO, ray, pair[0].1, pair[1].1));
    let nearest = crossings.map(|(share, _)| share).filter(|share| share * reach > 0.2 * step).reduce(f32::min);
    let walk = |offset: Vec2| tracer.ground.domain.walk(&foot.site, offset);
    let way = nearest.map(|share| ray * share).or_else(|| walk(ray).blocked.then_some(ray))?;
    let mut spots = vec![*foot];
    for walk in (1..=STEPS).map(|k| walk(way * f32::from(k) / f32::from(STEPS))) {
        spots.push(Spot { site: walk.site, ..*foot });
        if walk.blocked {
            break;
        }
    }
    Some(polyline(tracer, spots.into_iter(), wall.pens[1]))
}
