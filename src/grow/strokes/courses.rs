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
use crate::grow::panelled::NET_RANK;
use crate::grow::task::Task;
use crate::grow::unrolled::{LEVEL, Unrolled};
use crate::pattern::{Course, Courses};

/// In the widest gaps: how far a joint looks for the next bed.
const REACH: f32 = 2.2;
/// Each stone strays from its length in the sample by this share, so that none is met again.
const STRAY: f32 = 0.1;

/// Each run of courses is the sample's, shuffled, which keeps their mean height.
fn course(wall: &Courses, ordinal: i64, seed: u64) -> &Course {
    let count = wall.courses.len();
    let order = Random::keyed(seed, ordinal.div_euclid(count as i64) as u64).order(count);
    &wall.courses[order[ordinal.rem_euclid(count as i64) as usize] as usize]
}

/// The lengths of stones for `course`, without end.
fn stones(course: &Course, mut random: Random) -> impl Iterator<Item = f32> {
    let stones = &course.stones;
    std::iter::repeat_with(move || stones[random.below(stones.len())] * random.between(1.0 - STRAY, 1.0 + STRAY))
}

/// The wall on one `panel`. A course has the same height and the same stones on each, so courses meet round a corner.
pub fn lay(wall: &Courses, panel: &Unrolled, task: Task) -> Vec<SurfacePolyline> {
    let seed = task.options.seed;
    let lanes = Lanes::of_courses(wall, Box::new(|ordinal| course(wall, ordinal, seed).height));
    let fields = &panel.coarsened(task.ground.fields, Vec2::new(wall.usual_stone(), lanes.mean_gap));
    let scale = panel.probes(1).map(|site| fields.spacing_scale(&site)).sum::<f32>();
    let along = panel.turn.rotate(wall.direction);
    // Beds that are nearly level go round a closed panel as rings.
    let circuit = panel.circuit.filter(|_| along.y.abs() < LEVEL).map(|circuit| circuit / scale);
    let along = if along.y.abs() < LEVEL { Vec2::X } else { along };
    let at = |distance: f32, level: f32| along.rotate(Vec2::new(distance, level)) * scale;
    let [from, to] = circuit.map_or(panel.extent(along).map(|end| end / scale), |circuit| [0.0, circuit]);
    let [top, foot] = panel.extent(along.perp()).map(|end| end / scale);

    let mut polylines = Vec::new();
    for (ordinal, level) in lanes.between(top - lanes.widest_gap, foot) {
        let (own, height) = (course(wall, ordinal, seed), lanes.gap(ordinal));
        let joints = joints(own, [from, to], circuit.is_some(), Random::keyed(seed ^ 0x570e, ordinal as u64));
        let bed = polygon::resample(&[at(from, level), at(to, level)], ((to - from) / lanes.mean_gap).ceil() as usize);
        polylines.extend(panel.polylines(&bed, wall.pens[0], fields));
        let joint = |place: f32| [at(place, level), at(place + wall.lean * height, level + height)];
        polylines.extend(joints.into_iter().flat_map(|place| panel.polylines(&joint(place), wall.pens[1], fields)));
    }
    polylines
}

/// The places of the joints of `course` between two others. If it `is_closed`, its stones are stretched to go just round.
fn joints(course: &Course, [from, to]: [f32; 2], is_closed: bool, mut random: Random) -> Vec<f32> {
    let first = random.unit() * course.stones[0];
    let outwards = |way: f32, random: Random| {
        stones(course, random).scan(first, move |at, stone| Some(std::mem::replace(at, *at + way * stone)))
    };
    let (onward, back) = (outwards(1.0, Random::keyed(random.bits(), 0)), outwards(-1.0, random));
    if !is_closed {
        let all = onward.take_while(|&at| at < to).chain(back.skip(1).take_while(|&at| at > from));
        return all.filter(|at| (from..to).contains(at)).collect();
    }
    let mut joints: Vec<f32> = onward.take_while(|&at| at < first + to + course.stones[0] / 2.0).collect();
    let stretch = joints.pop().map_or(1.0, |last| to / (last - first));
    joints.into_iter().map(|at| first + (at - first) * stretch).collect()
}

/// The wall on a free form.
pub fn grow(wall: &Courses, task: Task) -> Result<Vec<SurfacePolyline>> {
    let seed = task.options.seed;
    let lanes = Lanes::of_courses(wall, Box::new(|ordinal| course(wall, ordinal, seed).height));
    let mut tracer = Tracer::new(&lanes, task.ground, task.measure, seed);
    let mut beds = tracer.cover(task.observer)?;
    evening::even_out(&tracer, &mut beds);
    tracer.clear();
    beds.iter().for_each(|bed| tracer.record(bed));

    let lay = |(number, bed): (usize, &Streamline)| {
        let mut stones = stones(course(wall, bed.ordinal, seed), Random::keyed(seed ^ 0x570e, number as u64));
        let mut polylines = vec![polyline(&tracer, bed.points.iter().map(|point| point.0), wall.pens[0])];
        polylines[0].vertices.extend_from_within(..usize::from(bed.closed));
        let mut stone = || stones.next().map_or(f32::MAX, |stone| stone / lanes.step);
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
    SurfacePolyline { vertices, colour, rank: NET_RANK }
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
