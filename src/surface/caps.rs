//! The faces that a plane opens in the solids that it cuts.

use glam::{Vec2, Vec3, Vec4};

use super::cut::{Cap, CuttingPlanes};
use super::mesh::Surface;
use crate::geom::boolean::Region;
use crate::geom::grid::Grid;
use crate::geom::sets::Sets;
use crate::geom::{chain, polygon};

/// As a share of its object's diagonal: a wider gap is an opening, and not a hole in a scan.
const WIDEST_HOLE: f32 = 0.2;
/// A ring with more than this share of its length in gaps is the edge of a sheet, and encloses no solid.
const MOST_GAPS: f32 = 0.33;

/// Where a plane goes through one face.
pub struct Segment {
    pub face: u32,
    pub vertices: [u32; 2],
}

/// Segments end to end, in the coordinates of their plane.
struct Run {
    points: Vec<Vec2>,
    /// One of the faces that it goes through.
    face: u32,
}

/// The caps in each of `planes`, which meet `surface` in these `segments`. Each has a face of its solid.
pub fn of(surface: &Surface, planes: &CuttingPlanes, positions: &[Vec3], segments: &[Vec<Segment>]) -> Vec<(Cap, u32)> {
    // Patches that were never welded are one solid, if a ring runs through them.
    let mut solids = Sets::new(surface.closed.len());
    let frames: Vec<[Vec3; 3]> = planes.0.iter().copied().map(frame_of).collect();
    let rings: Vec<Vec<Run>> = (frames.iter().zip(segments))
        .map(|(frame, segments)| bridged(surface, runs(segments, positions, frame), &mut solids))
        .collect();
    let mut caps = Vec::new();
    for (number, (rings, &frame)) in rings.iter().zip(&frames).enumerate() {
        let others = planes.0.iter().enumerate().filter(|(other, _)| *other != number);
        let opened = beyond(others.map(|(_, &plane)| plane), frame);
        for (region, face) in regions(surface, rings, &mut solids) {
            let solid = solids.find(surface.faces[face as usize].part as usize);
            caps.push((Cap { region: region.intersection(&opened), frame, solid, faces: 0..0 }, face));
        }
    }
    caps.retain(|(cap, _)| !cap.region.is_empty());
    caps.sort_by_cached_key(|(cap, _)| std::cmp::Reverse(cap.region.area().to_bits()));
    let mut numbered = Vec::new();
    for (cap, _) in &mut caps {
        let known = numbered.iter().position(|&solid| solid == cap.solid);
        numbered.extend(known.is_none().then_some(cap.solid));
        cap.solid = known.unwrap_or(numbered.len() - 1);
    }
    caps
}

/// As [`Cap::frame`].
fn frame_of(plane: Vec4) -> [Vec3; 3] {
    let across = plane.truncate().any_orthonormal_vector();
    [plane.truncate() * plane.w, across, plane.truncate().cross(across)]
}

/// The part of the plane with this frame that is beyond all of `planes`.
fn beyond(planes: impl Iterator<Item = Vec4>, [origin, x, y]: [Vec3; 3]) -> Region {
    let mut ring = [Vec2::X, Vec2::Y, Vec2::NEG_X, Vec2::NEG_Y].map(|corner| 2.0 * corner).to_vec();
    for plane in planes {
        let height = |point: Vec2| CuttingPlanes::height(plane, origin + x * point.x + y * point.y);
        polygon::clip_convex(&ring.clone(), &mut ring, height, Vec2::lerp);
    }
    Region::new([ring], false)
}

/// One that is closed ends where it began.
fn runs(segments: &[Segment], positions: &[Vec3], [_, x, y]: &[Vec3; 3]) -> Vec<Run> {
    let vertex = |end: usize| segments[end / 2].vertices[end % 2];
    let mut ends: Vec<usize> = (0..2 * segments.len()).collect();
    ends.sort_by_key(|&end| vertex(end));
    let meetings = ends.windows(2).filter(|pair| vertex(pair[0]) == vertex(pair[1]));
    let partners = chain::pair_off(ends.len(), meetings.map(|pair| (0.0, pair[0], pair[1])).collect());
    let run = |chain: chain::Chain| {
        let ends = chain.entries[..1].iter().copied().chain(chain.entries.iter().map(|entry| entry ^ 1));
        let points = ends.map(|end| positions[vertex(end) as usize]).map(|at| Vec2::new(at.dot(*x), at.dot(*y)));
        Run { points: points.collect(), face: segments[chain.entries[0] / 2].face }
    };
    chain::chains(&partners).into_iter().map(run).collect()
}

/// The rings that `runs` make once small gaps are bridged. The parts that one goes through are joined in `solids`.
fn bridged(surface: &Surface, runs: Vec<Run>, solids: &mut Sets) -> Vec<Run> {
    /// Only so many of the nearest ends are offered to each.
    const MOST_OFFERS: usize = 8;
    let (mut rings, open): (Vec<Run>, Vec<Run>) =
        runs.into_iter().partition(|run| run.points.first() == run.points.last());
    let tip = |end: usize| open[end / 2].points[end % 2 * (open[end / 2].points.len() - 1)];
    let (grid, mut offers) = (Grid::flat(WIDEST_HOLE, None, (0..2 * open.len()).map(tip)), Vec::new());
    for end in 0..2 * open.len() {
        let (face, mut near) = (open[end / 2].face, Vec::new());
        grid.around(tip(end), WIDEST_HOLE * 2.0 * surface.size_at(face), |other, gap| {
            let is_own = other != end && surface.object_of(open[other / 2].face) == surface.object_of(face);
            near.extend(is_own.then_some((gap.length(), end, other)));
        });
        near.sort_by(|a, b| a.0.total_cmp(&b.0));
        offers.extend(near.into_iter().take(MOST_OFFERS));
    }
    for chain in chain::chains(&chain::pair_off(2 * open.len(), offers)).into_iter().filter(|chain| chain.closed) {
        let (mut points, mut length, face) = (Vec::new(), 0.0, open[chain.entries[0] / 2].face);
        for &entry in &chain.entries {
            let own = &open[entry / 2].points;
            if entry % 2 == 0 {
                points.extend(own)
            } else {
                points.extend(own.iter().rev())
            }
            length += polygon::length(own);
        }
        points.push(points[0]);
        if length > (1.0 - MOST_GAPS) * polygon::length(&points) {
            let part = |face: u32| surface.faces[face as usize].part as usize;
            chain.entries.iter().for_each(|entry| _ = solids.join(part(face), part(open[entry / 2].face)));
            rings.push(Run { points, face });
        }
    }
    rings
}

/// What `rings` enclose of each solid, with one of its faces. Where two overlap, the smaller is taken to be sunk in the other.
fn regions(surface: &Surface, rings: &[Run], solids: &mut Sets) -> Vec<(Region, u32)> {
    let part = |ring: &Run| surface.faces[ring.face as usize].part as usize;
    let mut listed: Vec<(usize, &Run)> = rings.iter().map(|ring| (solids.find(part(ring)), ring)).collect();
    listed.sort_by_key(|&(solid, _)| solid);
    let enclosed = |own: &[(usize, &Run)]| {
        let bounds = polygon::bounds(own.iter().flat_map(|(_, ring)| ring.points.iter().copied()));
        let region = Region::new(own.iter().map(|(_, ring)| ring.points.clone()), true);
        (region, bounds, own[0].1.face, surface.cavities[part(own[0].1)])
    };
    let mut shells: Vec<_> = listed.chunk_by(|a, b| a.0 == b.0).map(enclosed).collect();
    // By their boxes, since a thin tube has less area than the rod in it.
    shells.sort_by(|a, b| (a.1.1 - a.1.0).length().total_cmp(&(b.1.1 - b.1.0).length()));
    let left = |number: usize| {
        let (region, (low, high), face, is_cavity) = &shells[number];
        let smaller =
            shells[..number].iter().filter(|other| other.1.0.cmplt(*high).all() && low.cmplt(other.1.1).all());
        (!is_cavity).then(|| (region.without(&Region::union(smaller.map(|other| other.0.clone()))), *face))
    };
    (0..shells.len()).filter_map(left).collect()
}

/// The points of `region`, and anticlockwise triangles of them that fill it.
pub fn triangulated(region: &Region) -> (Vec<Vec2>, Vec<[u32; 3]>) {
    let (mut points, mut triangles, mut ears) = (Vec::<Vec2>::new(), Vec::new(), Vec::<usize>::new());
    for rings in region.clone().into_shapes() {
        let (first, mut holes) = (points.len(), Vec::new());
        for ring in rings {
            holes.push(points.len() - first);
            points.extend(ring);
        }
        earcut::Earcut::new().earcut(points[first..].iter().map(|at| at.as_dvec2().to_array()), &holes[1..], &mut ears);
        for &ear in ears.as_chunks::<3>().0 {
            let [a, b, c] = ear.map(|corner| (first + corner) as u32);
            let [from, to, apex] = [a, b, c].map(|corner| points[corner as usize].as_dvec2());
            triangles.push(if (to - from).perp_dot(apex - from) < 0.0 { [a, c, b] } else { [a, b, c] });
        }
    }
    (points, triangles)
}
