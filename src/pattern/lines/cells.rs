//! Nets of convex cells with straight walls, such as foam has.

use glam::Vec2;

use crate::geom::colour::Colour;
use crate::geom::maths::Planar;
use crate::geom::{polygon, stats};
use crate::pattern::frozen::Graph;

/// All that sets one such net apart from another.
#[derive(Clone, Copy)]
pub struct Cells {
    /// The side of a square as large as one.
    pub side: f32,
    /// The width and the colour of their walls.
    pub pen: (f32, Colour),
}

/// `None` unless nearly every wall is straight and every corner convex, in one pen and with no grain.
pub fn find(graph: &Graph) -> Option<Cells> {
    const NEARLY_ALL: f32 = 0.93;
    /// In radians: a wider corner than this is where one crack ends on another.
    const WIDEST: f32 = 2.96;
    /// The length of the mean of the walls' directions, with their angles doubled.
    const GRAIN: f32 = 0.12;
    let (first, mut ways) = (graph.wires.first()?, vec![Vec::new(); graph.degrees.len()]);
    let (mut length, mut plain, mut doubled) = (0.0, 0.0, Vec2::ZERO);
    for wire in &graph.wires {
        let (chord, own) = (wire.points[wire.points.len() - 1] - wire.points[0], polygon::length(&wire.points));
        let is_alike = wire.colour == first.colour && (wire.width / first.width - 1.0).abs() < 0.1;
        (length, doubled) = (length + own, doubled + chord.rotate(chord.normalize_or_zero()));
        plain += own * f32::from(is_alike && chord.length() > 0.995 * own);
        wire.nodes.into_iter().zip([chord, -chord]).for_each(|(node, way)| ways[node].push(way.angle()));
    }
    let is_convex = |mut angles: Vec<f32>| {
        angles.sort_by(f32::total_cmp);
        polygon::edges(&angles).all(|(from, to)| (to - from).rem_euclid(std::f32::consts::TAU) < WIDEST)
    };
    let convex = stats::mean(ways.into_iter().filter(|angles| angles.len() > 1).map(|own| f32::from(is_convex(own))));
    // The walls of random cells are nearly twice as long as the side of their square, for each cell.
    const WALLS: f32 = 1.93;
    let side = WALLS * graph.extent.size.element_product() / length;
    (convex > NEARLY_ALL && plain > NEARLY_ALL * length && doubled.length() < GRAIN * length)
        .then_some(Cells { side, pen: (first.width, first.colour) })
}
