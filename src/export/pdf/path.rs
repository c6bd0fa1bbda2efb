//! A path as PDF's operators.

use kurbo::{BezPath, PathEl, Point, QuadBez};
use pdf_writer::Content;

/// Its coordinates are rounded to whole multiples of the inverse of `grain`.
pub fn add_path(content: &mut Content, path: &BezPath, grain: f64) {
    let rounded = |point: Point| [point.x, point.y].map(|value| ((value * grain).round() / grain) as f32);
    let mut at = Point::ZERO;
    for element in path.iter() {
        let mut curve = |points: [Point; 3]| {
            let [[x1, y1], [x2, y2], [x, y]] = points.map(rounded);
            content.cubic_to(x1, y1, x2, y2, x, y);
        };
        match element {
            PathEl::CurveTo(a, b, to) => curve([a, b, to]),
            PathEl::QuadTo(a, to) => {
                let cubic = QuadBez::new(at, a, to).raise();
                curve([cubic.p1, cubic.p2, to]);
            }
            PathEl::MoveTo(to) => _ = content.move_to(rounded(to)[0], rounded(to)[1]),
            PathEl::LineTo(to) => _ = content.line_to(rounded(to)[0], rounded(to)[1]),
            PathEl::ClosePath => _ = content.close_path(),
        }
        at = element.end_point().unwrap_or(at);
    }
}
