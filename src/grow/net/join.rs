//! Joins grown pieces of line back into long lines.
//!
//! Cut ends are paired greedily, nearest and best aligned first. `joints.rs` then bends each pair to meet.
//! A spoke left without a partner is stretched to the line ahead of it.

use glam::Vec2;
use rayon::prelude::*;

use super::joints::{self, Response};
use super::prune::{self, Hold};
use crate::geom::chain::{self, Chain};
use crate::geom::grid::Grid;
use crate::geom::random::Random;
use crate::geom::site::Pose;
use crate::geom::{polygon, stats};
use crate::grow::arrangement::{SurfacePolyline, Vertex};
use crate::grow::domain::Spot;
use crate::grow::marks::population::Population;
use crate::pattern::Arm;

/// In line spacings: how far apart two ports may be joined, and how far a port left over reaches for any line.
const JOIN: f32 = 2.6;
const REACH: f32 = 2.6;
/// In the same: how far along a line gives way on each side of a joint, and the step between its points.
const SPAN: f32 = 2.0;
const STEP: f32 = 0.25;

/// One arm of one instance. Its ends are numbered as in [`chain`].
struct Segment<'a> {
    owner: usize,
    arm: &'a Arm,
    /// In its owner's frame.
    points: Vec<Vec2>,
}

struct Joiner<'a> {
    population: &'a Population<'a>,
    spacing: f32,
    segments: Vec<Segment<'a>>,
    /// Where each end is on the ground.
    tips: Vec<Spot>,
    grid: Grid,
}

impl Segment<'_> {
    fn tip(&self, end: usize) -> Vec2 {
        self.points[end % 2 * (self.points.len() - 1)]
    }

    fn heading(&self, end: usize) -> Vec2 {
        (self.tip(end) - self.points[if end.is_multiple_of(2) { 1 } else { self.points.len() - 2 }]).normalize_or_zero()
    }

    /// Whether it runs straight from a junction to its port.
    fn is_spoke(&self) -> bool {
        self.arm.branches
            && polygon::length(&self.arm.points)
                < 1.002 * self.arm.points[0].distance(self.arm.points[self.arm.points.len() - 1])
    }
}

impl Joiner<'_> {
    fn is_port(&self, end: usize) -> bool {
        self.segments[end / 2].arm.ports[end % 2]
    }

    /// The ends of other elements within `range` spacings of `end`, each as seen from the owner of `end`.
    fn near(&self, end: usize, range: f32) -> Vec<(usize, Pose)> {
        let (tip, segment, mut found) = (&self.tips[end], &self.segments[end / 2], Vec::new());
        self.grid.within(tip.site.position, range * self.spacing * tip.spacing_scale, |other, delta| {
            if self.segments[other as usize / 2].owner != segment.owner {
                found.extend(
                    self.population.pose(tip, &self.tips[other as usize], delta).map(|pose| (other as usize, pose)),
                );
            }
        });
        found
    }

    fn offers(&self, end: usize) -> Vec<(f32, usize, usize)> {
        let (own, heading) = (&self.segments[end / 2], self.segments[end / 2].heading(end));
        let offer = |(other, pose): (usize, Pose)| {
            let theirs = &self.segments[other / 2];
            let facing = -pose.turn.rotate(theirs.heading(other));
            let along = (heading + facing).normalize_or_zero();
            let (ahead, aside) =
                (pose.offset.dot(along) / self.spacing, along.perp_dot(pose.offset).abs() / self.spacing);
            let overlap = 0.5 * (polygon::length(&own.points) + polygon::length(&theirs.points)) / self.spacing;
            // An edge of a net that is stretched to reach adds ink; a long line that is left short shows an end.
            let (least_facing, farthest) = if own.arm.branches { (0.3, 1.2) } else { (-0.1, JOIN) };
            let fits = heading.dot(facing) > least_facing
                && aside < 1.25
                && (-overlap..farthest).contains(&ahead)
                && own.arm.colour == theirs.arm.colour;
            (end < other && self.is_port(other) && fits)
                .then(|| (ahead.abs() + 2.5 * aside + 2.0 * (1.0 - heading.dot(facing)), end, other))
        };
        if self.is_port(end) { self.near(end, JOIN).into_iter().filter_map(offer).collect() } else { Vec::new() }
    }

    /// Each segment of `chain`, and its points once it has given way at every joint.
    fn bent(&self, chain: &Chain, response: &Response) -> Vec<(usize, Vec<Vec2>)> {
        let turned = |entry: usize, mut points: Vec<Vec2>| {
            if entry % 2 == 1 {
                points.reverse();
            }
            points
        };
        let entries = &chain.entries;
        let lines: Vec<Vec<Vec2>> =
            entries.iter().map(|&entry| turned(entry, self.segments[entry / 2].points.clone())).collect();
        let joint = |k: usize| {
            let next = entries[(k + 1) % entries.len()];
            let seen = self.near(entries[k] ^ 1, 1.5 * JOIN).into_iter().find(|near| near.0 == next);
            seen.map_or(Pose::shifted(Vec2::ZERO), |near| near.1)
        };
        let joints: Vec<Pose> = (0..entries.len() - usize::from(!chain.closed)).map(joint).collect();
        let bent = match (&lines[..], &joints[..]) {
            // Two straight spokes become one straight edge between their junctions.
            ([first, second], &[joint]) if entries.iter().all(|entry| self.segments[entry / 2].is_spoke()) => {
                let (tip, junction) = (first[first.len() - 1], second[second.len() - 1]);
                let middle = first[0].midpoint(tip + joint.apply(junction - second[0]));
                let halves = [([first[0], middle], first), ([second[0] + joint.undo(middle - tip), junction], second)];
                halves.map(|(ends, line)| polygon::resample(&ends, line.len() - 1)).into()
            }
            _ => response.close(&lines, &joints, SPAN * self.spacing),
        };
        entries.iter().zip(bent).map(|(&entry, points)| (entry / 2, turned(entry, points))).collect()
    }

    /// For a spoke with no partner, the end ahead that it can reach without crossing a line, and where that is.
    fn landing(&self, end: usize, bent: &[Vec<Vec2>], is_firm: impl Fn(usize) -> bool) -> Option<(usize, Vec2)> {
        let segment = &self.segments[end / 2];
        let near = self.near(end, REACH + 1.0);
        let seen = |&(other, pose): &(usize, Pose), point: Vec2| {
            pose.apply(point - self.segments[other / 2].tip(other)) + segment.tip(end)
        };
        let (root, heading) = (segment.points[0], segment.heading(end));
        let crosses = |target: Vec2| {
            let inner = |(s, t): (f32, f32)| s > 0.02 && s < 0.95 && t > 0.02;
            near.iter().any(|other| {
                bent[other.0 / 2].windows(2).any(|pair| {
                    polygon::crossing(root, target, seen(other, pair[0]), seen(other, pair[1])).is_some_and(inner)
                })
            })
        };
        // An end that is joined lies in the middle of an edge, where a new junction may be made.
        let targets = near
            .iter()
            .filter(|other| is_firm(other.0))
            .map(|other| (other.0, seen(other, bent[other.0 / 2][other.0 % 2 * (bent[other.0 / 2].len() - 1)])));
        let ahead = |target: &Vec2| (*target - root).normalize_or_zero().dot(heading);
        let usable = targets.filter(|(_, target)| {
            ahead(target) > 0.4 && (0.5..REACH).contains(&(target.distance(root) / self.spacing)) && !crosses(*target)
        });
        stats::least(usable, |(_, target)| target.distance(root) / self.spacing + 4.0 * (1.0 - ahead(target)))
    }

    fn polyline(&self, chain: &Chain, bent: &[Vec<Vec2>]) -> SurfacePolyline {
        let (ground, mut vertices) = (self.population.ground, Vec::new());
        for &entry in &chain.entries {
            let (segment, points) = (&self.segments[entry / 2], &bent[entry / 2]);
            let spot = &self.population.instances[segment.owner].spot;
            let ordered = (usize::from(!vertices.is_empty())..points.len())
                .map(|k| points[if entry % 2 == 0 { k } else { points.len() - 1 - k }]);
            let sites = ordered.map(|point| ground.domain.walk(&spot.site, point * spot.spacing_scale).site);
            vertices.extend(
                sites.map(|site| Vertex::new(site, segment.arm.width, ground.fields.at(&site))).collect::<Vec<_>>(),
            );
        }
        if chain.closed {
            vertices.pop();
            vertices.push(vertices[0]);
        }
        let first = chain.entries[0];
        SurfacePolyline {
            vertices,
            colour: self.segments[first / 2].arm.colour,
            rank: Random::keyed(self.population.seed, first as u64).unit(),
        }
    }
}

/// The long lines of a population whose elements are pieces of them.
pub fn polylines(population: &Population, spacing: f32) -> Vec<SurfacePolyline> {
    let mut segments = Vec::new();
    for (owner, instance) in population.instances.iter().enumerate() {
        // Points are added, so that even a straight arm has something to bend.
        let arms = population.element(instance.source).arms.iter();
        segments.extend(arms.map(|arm| Segment { owner, arm, points: joints::divided(&arm.points, STEP * spacing) }));
    }
    let tip = |end: usize| {
        let spot = population.instances[segments[end / 2].owner].spot;
        Spot {
            site: population.ground.domain.walk(&spot.site, segments[end / 2].tip(end) * spot.spacing_scale).site,
            ..spot
        }
    };
    let tips: Vec<Spot> = (0..2 * segments.len()).into_par_iter().map(tip).collect();
    let grid = Grid::of(
        2.0 * JOIN * spacing * population.measure.usual_scale,
        population.period,
        tips.iter().map(|tip| tip.site.position),
    );
    let joiner = Joiner { population, spacing, segments, tips, grid };

    let ends = 0..joiner.tips.len();
    let partners = chain::pair_off(ends.len(), ends.into_par_iter().flat_map_iter(|end| joiner.offers(end)).collect());
    let chains = chain::chains(&partners);
    let mut bent: Vec<Vec<Vec2>> = joiner.segments.iter().map(|segment| segment.points.clone()).collect();
    if let Some(response) = Response::solve() {
        let all: Vec<_> = chains.par_iter().flat_map_iter(|chain| joiner.bent(chain, &response)).collect();
        all.into_iter().for_each(|(segment, points)| bent[segment] = points);
    }
    let stranded = |index: usize| {
        joiner.segments[index].arm.branches && joiner.is_port(2 * index + 1) && partners[2 * index + 1].is_none()
    };
    let landing =
        |index: usize| stranded(index).then(|| joiner.landing(2 * index + 1, &bent, |end| !stranded(end / 2)))?;
    let landings: Vec<Option<(usize, Vec2)>> = (0..bent.len()).into_par_iter().map(landing).collect();
    for (points, landing) in bent.iter_mut().zip(&landings).filter_map(|(points, landing)| Some((points, (*landing)?)))
    {
        *points = polygon::resample(&[points[0], landing.1], 6);
    }
    let is_net = 2 * joiner.segments.iter().filter(|segment| segment.arm.branches).count() > joiner.segments.len();
    let kept: Vec<bool> = if is_net {
        let hold = |end: usize| {
            let (segment, landing) = (&joiner.segments[end / 2], landings[end / 2].map(|landing| landing.0));
            match (joiner.is_port(end), partners[end], landing) {
                (false, ..) => Hold::Junction(segment.owner, segment.arm.nodes[end % 2]),
                (true, Some(other), _) => Hold::Joined(other / 2),
                (true, None, Some(other)) => Hold::Leaning(other / 2),
                (true, None, None) => Hold::Loose,
            }
        };
        let lengths: Vec<f32> = bent.iter().map(|points| polygon::length(points)).collect();
        prune::prune(
            &(0..partners.len()).map(hold).collect::<Vec<_>>(),
            &lengths,
            population.measure.area / f64::from(spacing),
        )
    } else {
        (0..bent.len()).map(|index| !stranded(index) || landings[index].is_some()).collect()
    };
    // A lone piece of what should be a long line is better left out.
    let is_scrap = |chain: &Chain| match chain.entries[..] {
        [only] if !stranded(only / 2) && !chain.closed && (joiner.is_port(only) || joiner.is_port(only ^ 1)) => true,
        _ => !kept[chain.entries[0] / 2],
    };
    chains.par_iter().filter(|chain| !is_scrap(chain)).map(|chain| joiner.polyline(chain, &bent)).collect()
}
