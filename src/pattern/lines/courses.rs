//! Courses of stone or brick: straight beds right across the sample, with straight joints from each to the next.

use glam::Vec2;

use crate::geom::colour::Colour;
use crate::geom::grid::whole_periods;
use crate::geom::{polygon, stats};
use crate::pattern::frozen::{Graph, Wire};

/// A line is straight if its chord is this share of it.
const STRAIGHT: f32 = 0.985;
/// The cosines within which a line runs along the beds, and within which it does not cross them.
const ALONG: f32 = 0.995;
const ACROSS: f32 = 0.75;
/// The share of all the line that must be beds or joints.
const IN_COURSES: f32 = 0.93;

/// Lengths are in sample units.
#[derive(Clone, Debug)]
pub struct Courses {
    pub direction: Vec2,
    pub courses: Vec<Course>,
    /// The width and colour of the beds, and of the joints.
    pub pens: [(f32, Colour); 2],
    /// How far a joint leans along the beds for each unit across them.
    pub lean: f32,
}

#[derive(Clone, Debug)]
pub struct Course {
    pub height: f32,
    /// The length of each whole stone.
    pub stones: Vec<f32>,
}

impl Courses {
    /// The mean length of a stone.
    pub fn usual_stone(&self) -> f32 {
        stats::mean(self.courses.iter().flat_map(|course| course.stones.iter().copied()))
    }
}

fn chord(wire: &Wire) -> Vec2 {
    wire.points[wire.points.len() - 1] - wire.points[0]
}

/// The courses that `graph` is made of, if it is.
pub fn find(graph: &Graph) -> Option<Courses> {
    let is_straight = |wire: &Wire| chord(wire).length() > STRAIGHT * polygon::length(&wire.points);
    let crosses = |(wire, closed): &(Wire, bool)| {
        is_straight(wire)
            && (*closed || [wire.points[0], wire.points[0] + chord(wire)].iter().all(|&end| graph.leaves_page(end)))
    };
    let mut beds: Vec<Wire> = graph.lines().into_iter().filter(crosses).map(|line| line.0).collect();
    let direction = chord(stats::least(&beds, |bed| -chord(bed).length())?).try_normalize()?;
    beds.retain(|bed| chord(bed).normalize().dot(direction).abs() > ALONG);
    let is_joint = |wire: &Wire| is_straight(wire) && chord(wire).normalize().dot(direction).abs() < ACROSS;
    let joints: Vec<Wire> = graph.edges().into_iter().filter(is_joint).collect();
    let length = |wires: &[Wire]| wires.iter().map(|wire| polygon::length(&wire.points)).sum::<f32>();
    if beds.len() < 3
        || joints.len() < beds.len()
        || length(&beds) + length(&joints) < IN_COURSES * length(&graph.wires)
    {
        return None;
    }

    let middle = |wire: &Wire| {
        let middle = wire.points[0] + chord(wire) / 2.0;
        graph.extent.period().map_or(middle, |period| middle - whole_periods(middle - period / 2.0, period))
    };
    let mut levels: Vec<f32> = beds.iter().map(|bed| direction.perp_dot(middle(bed))).collect();
    levels.sort_by(f32::total_cmp);
    let course = |pair: &[f32]| {
        let within = joints.iter().map(middle).filter(|&at| (pair[0]..pair[1]).contains(&direction.perp_dot(at)));
        let mut places: Vec<f32> = within.map(|at| direction.dot(at)).collect();
        places.sort_by(f32::total_cmp);
        // Round a tile, the stone from the last joint to the first is whole too.
        places.extend(
            graph.extent.period().zip(places.first()).map(|(period, first)| first + direction.abs().dot(period)),
        );
        let height = pair[1] - pair[0];
        let stones: Vec<f32> =
            places.windows(2).map(|pair| pair[1] - pair[0]).filter(|&stone| stone > 0.1 * height).collect();
        (!stones.is_empty() && height > beds[0].width).then_some(Course { height, stones })
    };
    let courses: Vec<Course> = levels.windows(2).filter_map(course).collect();
    let lean = stats::quantile(
        joints.iter().map(|joint| direction.dot(chord(joint)) / direction.perp_dot(chord(joint))),
        0.5,
    )?;
    let pens = [&beds[0], &joints[0]].map(|wire| (wire.width, wire.colour));
    (3 * courses.len() >= 2 * (levels.len() - 1)).then_some(Courses { direction, courses, pens, lean })
}
