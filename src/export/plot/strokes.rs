//! What a pen does for one mark: a tap, a spiral, a line, or an outline with hatching in it.

use glam::Vec2;

use crate::geom::boolean::Region;
use crate::geom::curve::Polyline;
use crate::geom::mark::Mark;
use crate::geom::maths;
use crate::geom::polygon;
use crate::geom::region_index::IndexedRegion;

/// Finer than any plotter steps, in millimetres.
pub const TOLERANCE: f32 = 0.02;

/// In pen widths: the rows of a fill overlap a little, or paper would show between them.
const ROWS: f32 = 0.9;

/// What a pen of `width` draws to stand for `mark`.
pub fn of_mark(mark: &Mark, width: f32) -> Vec<Vec<Vec2>> {
    // Some software drops a line of no length, so a tap is a hundredth of a millimetre long.
    let tap = |at: Vec2| vec![at, at + Vec2::X * 0.01];
    if let Some((centre, radius)) = mark.as_dot() {
        return vec![if radius < 0.8 * width { tap(centre) } else { spiral(centre, radius - width / 2.0, width) }];
    }
    if let Some(line) = &mark.centre_line {
        return vec![line.points.clone()];
    }
    if mark.pen().is_some_and(|pen| pen.width < 2.5 * width) {
        return mark
            .lines(TOLERANCE)
            .iter()
            .map(|line| if line.points.len() == 1 { tap(line.points[0]) } else { line.traced() })
            .collect();
    }
    let region = mark.region(TOLERANCE);
    let hull = polygon::hull(region.rings().flatten());
    if hull.is_empty() {
        return Vec::new();
    }
    let frame = polygon::OrientedBox::around(&hull);
    let inner = region.inset(width / 2.0);
    if inner.is_empty() {
        let spine = frame.axis * (frame.half.x - width / 2.0);
        return match (frame.half.x < 0.8 * width, frame.half.y < width) {
            (true, _) => vec![tap(frame.centre)],
            (false, true) => vec![vec![frame.centre - spine, frame.centre + spine]],
            (false, false) => region.rings().map(|ring| Polyline::ring(ring).traced()).collect(),
        };
    }
    let mut strokes: Vec<Vec<Vec2>> = inner.rings().map(|ring| Polyline::ring(ring).traced()).collect();
    let rows = (frame.half.y / (ROWS * width)) as i32;
    let row = |row: i32| {
        [-1.0, 1.0]
            .map(|end| {
                frame.centre + frame.axis.rotate(Vec2::new(end * (frame.half.x + width), row as f32 * ROWS * width))
            })
            .to_vec()
    };
    let core = inner.inset(0.35 * width);
    strokes.extend(zigzag(core.clip_lines((-rows..=rows).map(row)), frame.axis, &inner, width));
    strokes
}

/// A spiral from the centre out to a last full circle of `radius`.
fn spiral(centre: Vec2, radius: f32, spacing: f32) -> Vec<Vec2> {
    let (turns, sides) = (
        (radius / spacing).ceil() * f32::from(u8::from(radius > spacing / 2.0)),
        crate::drape::sides(radius, TOLERANCE / 2.0),
    );
    let point = |step: usize| {
        let turn = step as f32 / sides as f32;
        centre + maths::direction(turn * std::f32::consts::TAU) * radius * if turn < turns { turn / turns } else { 1.0 }
    };
    (0..=(turns as usize + 1) * sides).map(point).collect()
}

/// Joins hatch lines end to end wherever the pen can stay down inside `within`.
fn zigzag(mut rows: Vec<Vec<Vec2>>, axis: Vec2, within: &Region, spacing: f32) -> Vec<Vec<Vec2>> {
    /// A rim of more edges than this is worth an index.
    const FEW_EDGES: usize = 300;
    rows.sort_by(|a, b| axis.perp_dot(a[0]).total_cmp(&axis.perp_dot(b[0])));
    let rings: Vec<Vec<Vec2>> = within.rings().collect();
    let index = (rings.iter().map(Vec::len).sum::<usize>() > FEW_EDGES).then(|| IndexedRegion::new(within.clone()));
    let crosses_rim = |a: Vec2, b: Vec2| match &index {
        Some(index) => index.is_crossed_by(a, b),
        None => {
            rings.iter().flat_map(|ring| polygon::edges(ring)).any(|(c, d)| polygon::crossing(a, b, c, d).is_some())
        }
    };
    let (mut open, mut finished) = (Vec::<Vec<Vec2>>::new(), Vec::new());
    for row in rows {
        let ends = [row[0], row[row.len() - 1]];
        finished.extend(open.extract_if(.., |chain| axis.perp_dot(ends[0] - chain[chain.len() - 1]) > 1.5 * spacing));
        let nearer = |tip: Vec2| usize::from(tip.distance(ends[1]) < tip.distance(ends[0]));
        let leads_here =
            |tip: Vec2| tip.distance(ends[nearer(tip)]) < 4.0 * spacing && !crosses_rim(tip, ends[nearer(tip)]);
        match open.iter_mut().find(|chain| leads_here(chain[chain.len() - 1])) {
            Some(chain) => {
                let first = nearer(chain[chain.len() - 1]);
                chain.extend([ends[first], ends[1 - first]]);
            }
            None => open.push(ends.to_vec()),
        }
    }
    finished.into_iter().chain(open).collect()
}
