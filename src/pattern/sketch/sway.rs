//! A hand turns slowly, so that strokes sway together and stay parallel.
//!
//! Were strokes from all over a patch to keep that sway, they would cross when they are drawn side by side. So it is taken
//! out of them, and growth puts a like one back into the whole page.

use glam::Vec2;

use crate::geom::centre_line::CentreLine;
use crate::geom::colour::Colour;
use crate::geom::grid::Grid;
use crate::geom::stats;

/// In gaps: strokes sway with those within this.
const NEAR: f32 = 2.5;

/// Takes from `lines`, which run along x and are `gap` apart, what their neighbours predict of their slopes. Returns the
/// root mean square of the slope that they had.
pub fn take_out(lines: &mut [(CentreLine, Colour)], gap: f32) -> f32 {
    let mut steps: Vec<(usize, Vec2, f32)> = Vec::new();
    for (number, (line, _)) in lines.iter().enumerate() {
        let slope = |pair: &[Vec2]| (pair[1] - pair[0]).normalize_or_zero().y;
        steps.extend(line.points.windows(2).map(|pair| (number, pair[0].midpoint(pair[1]), slope(pair))));
    }
    let grid = Grid::flat(2.0 * NEAR * gap, None, steps.iter().map(|step| step.1));
    let beside = |&(number, middle, _): &(usize, Vec2, f32)| {
        let mut sum = Vec2::ZERO;
        grid.around(middle, NEAR * gap, |other, offset| {
            let (owner, _, slope) = steps[other];
            sum += Vec2::new(slope, 1.0) * f32::from(owner != number) * (1.0 - offset.length() / (NEAR * gap));
        });
        sum.x / sum.y.max(1.0)
    };
    let around: Vec<f32> = steps.iter().map(beside).collect();
    // The least-squares factor, which is none where each stroke goes its own way.
    let agreement = stats::mean(steps.iter().zip(&around).map(|(step, around)| step.2 * around));
    let shared =
        (agreement / stats::mean(around.iter().map(|slope| slope * slope)).max(f32::MIN_POSITIVE)).clamp(0.0, 1.0);

    let lean = |(line, _): &(CentreLine, Colour)| line.chord().normalize_or_zero().y.powi(2);
    let sway = stats::mean(lines.iter().map(lean)).max(agreement).sqrt();
    let mut slopes = around.into_iter();
    for (line, _) in lines {
        let mut aside = 0.0;
        for (k, slope) in (1..line.points.len()).zip(&mut slopes) {
            aside += shared * slope * (line.points[k].x - line.points[k - 1].x);
            line.points[k].y -= aside;
        }
    }
    sway
}
