//! Joins the strokes of a drawing whose ends are near and aligned.

use glam::{DVec2, Vec2};
use kurbo::{BezPath, CubicBez, ParamCurve, PathEl, Point};

use crate::geom::chain;
use crate::geom::grid::Grid;
use crate::geom::join::{self, Cubic, Ends};
use crate::geom::mark::Mark;
use crate::geom::maths::{Planar, Real};

fn controls(cubic: CubicBez) -> Cubic {
    [cubic.p0, cubic.p1, cubic.p2, cubic.p3].map(|point| DVec2::new(point.x, point.y))
}

/// An open stroke as cubics at an even pace; nothing for any other mark.
fn cubics(mark: &Mark) -> Vec<CubicBez> {
    let open = mark.pen().is_some() && !mark.path.elements().contains(&PathEl::ClosePath);
    let raise = |segment| match segment {
        kurbo::PathSeg::Line(line) => CubicBez::new(line.p0, line.eval(1.0 / 3.0), line.eval(2.0 / 3.0), line.p1),
        curve => kurbo::PathSeg::to_cubic(&curve),
    };
    mark.path
        .segments()
        .filter(|_| open)
        .map(raise)
        .filter(|cubic| cubic.p0 != cubic.p3 || cubic.p0 != cubic.p1)
        .collect()
}

/// `marks` with ends within `distance` and `angle` radians joined, and how many joints that made.
pub fn join_marks(marks: &[Mark], distance: f32, angle: f32) -> (Vec<Mark>, usize) {
    let curves: Vec<Vec<CubicBez>> = marks.iter().map(cubics).collect();
    let tip = |end: usize| {
        let (cubic, t, inside) = if end.is_multiple_of(2) {
            (curves[end / 2].first()?, 0.0, 1e-3)
        } else {
            (curves[end / 2].last()?, 1.0, 1.0 - 1e-3)
        };
        let [at, behind] = [t, inside].map(|t| join::bernstein(&controls(*cubic), t));
        Some((at.as_vec2(), (at - behind).try_normalize()?.as_vec2()))
    };
    let tips: Vec<(usize, (Vec2, Vec2))> = (0..2 * marks.len()).filter_map(|end| Some((end, tip(end)?))).collect();
    let (grid, mut offers) = (Grid::flat(distance.max(1e-3), None, tips.iter().map(|(_, tip)| tip.0)), Vec::new());
    for &(a, (at, heading)) in &tips {
        grid.around(at, distance, |other, gap| {
            let (b, (_, facing)) = tips[other];
            let (first, second) = (&marks[a / 2], &marks[b / 2]);
            let turn = heading.angle_up_to(-facing).abs();
            // Ends side by side are parallel, but not in line. Those that overshoot a little still are.
            let aside = (heading - facing).normalize_or(heading).perp_dot(gap).abs();
            let in_line = aside <= (gap.length() * angle.min(1.5).sine()).max(0.25 * distance);
            let alike = first.colour == second.colour && (first.girth() / second.girth() - 1.0).abs() < 0.1;
            if a < b
                && turn <= angle
                && in_line
                && alike
                && (a / 2 != b / 2 || curves[a / 2].len() > 1)
                && gap.dot(heading) > -0.5 * first.size().min(second.size())
            {
                offers.push((gap.length() / distance.max(1e-9) + turn, a, b));
            }
        });
    }
    let (mut joined, mut joints) = (Vec::new(), 0);
    for chain in chain::chains(&chain::pair_off(2 * marks.len(), offers)) {
        let members = chain.entries.iter().map(|entry| entry / 2);
        let made = chain.entries.len() - usize::from(!chain.closed);
        match (made > 0).then(|| solve(&chain, &curves)).flatten() {
            Some(path) => {
                joined.extend(members.min().map(|first| (first, marks[first].with_path(path))));
                joints += made;
            }
            None => joined.extend(members.map(|member| (member, marks[member].clone()))),
        }
    }
    joined.sort_by_key(|&(first, _)| first);
    (joined.into_iter().map(|(_, mark)| mark).collect(), joints)
}

fn solve(chain: &chain::Chain, curves: &[Vec<CubicBez>]) -> Option<BezPath> {
    let pace = |entry: &usize| {
        curves[entry / 2].iter().map(|cubic| cubic.p0.distance(cubic.p3)).sum::<f64>() / curves[entry / 2].len() as f64
    };
    let slowest = chain.entries.iter().map(pace).fold(f64::MAX, f64::min);
    let oriented = |entry: &usize| {
        // Matching a long segment's derivatives to a short one's would bend both. Dividing every segment of a
        // curve alike evens the pace and keeps its continuity.
        let parts = (pace(entry) / slowest / 1.25).round().clamp(1.0, 32.0);
        let divided = |cubic: &CubicBez| {
            (0..parts as u8)
                .map(f64::from)
                .map(|k| controls(cubic.subsegment(k / parts..(k + 1.0) / parts)))
                .collect::<Vec<_>>()
        };
        let mut curve: Vec<Cubic> = curves[entry / 2].iter().flat_map(divided).collect();
        if entry % 2 == 1 {
            curve.as_flattened_mut().reverse();
        }
        curve
    };
    let joined = join::join(
        &chain.entries.iter().map(oriented).collect::<Vec<_>>(),
        if chain.closed { Ends::Closed } else { Ends::Positions },
    )?;
    let point = |control: DVec2| Point::new(control.x, control.y);
    let segments = joined.iter().map(|cubic| PathEl::CurveTo(point(cubic[1]), point(cubic[2]), point(cubic[3])));
    Some(
        [PathEl::MoveTo(point(joined[0][0]))]
            .into_iter()
            .chain(segments)
            .chain(chain.closed.then_some(PathEl::ClosePath))
            .collect(),
    )
}
