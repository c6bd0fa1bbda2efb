//! From a blot of ink to centre lines with widths, finer than a pixel.
//!
//! A cross-section of the coverage gives a stroke's width as its integral, and its middle as its centroid. One that
//! runs into another stroke is passed over.

use glam::Vec2;

use super::{crossings, skeleton};
use crate::geom::centre_line::CentreLine;
use crate::geom::raster::Raster;
use crate::geom::{polygon, stats};

/// In pixels: the step of a cross-section.
const STEP: f32 = 0.5;
/// As shares of the coverage in the middle: a stroke ends under the first, or where it rises again from under the second.
const EDGE: f32 = 0.1;
const VALLEY: f32 = 0.75;
/// In points, which are about a pen width apart: how far the path, and the width, is averaged.
const PATH_SMOOTHING: usize = 2;
const WIDTH_SMOOTHING: usize = 3;

/// The strokes of one blot, in its pixels, and the mean width of its ink.
pub fn centre_lines(inked: &Raster<bool>, coverage: &Raster<f32>) -> (Vec<CentreLine>, f32) {
    let branches = skeleton::branches(inked);
    let length: f32 = branches.iter().map(|branch| polygon::length(&branch.points)).sum();
    let area = inked.values.iter().filter(|&&inked| inked).count() as f32;
    let pen = (area / length.max(area.sqrt())).max(1.0);
    let strokes = crossings::strokes(branches, pen).into_iter().filter(|points| polygon::length(points) > pen);
    (strokes.map(|points| measured(coverage, &points, pen)).collect(), pen)
}

fn measured(coverage: &Raster<f32>, skeleton: &[Vec2], pen: f32) -> CentreLine {
    let pieces = (polygon::length(skeleton) / (0.7 * pen).max(1.5)).ceil() as usize;
    let mut points = smoothed_path(&polygon::resample(skeleton, pieces.max(2)));
    let last = points.len() - 1;
    let across = |k: usize| (points[(k + 1).min(last)] - points[k.saturating_sub(1)]).normalize_or(Vec2::X).perp();
    let sections: Vec<_> = (0..=last).map(|k| cross_section(coverage, points[k], across(k), 2.0 * pen + 2.0)).collect();
    let (mut widths, typical) = (Vec::new(), stats::quantile(sections.iter().flatten().map(|section| section.1), 0.4));
    for (k, point) in points.iter_mut().enumerate() {
        // Beside a crossing a section is too wide, so the lower widths round it are the ones to trust.
        let near = sections[k.saturating_sub(WIDTH_SMOOTHING)..=(k + WIDTH_SMOOTHING).min(last)].iter().flatten();
        let usual = stats::quantile(near.map(|section| section.1), 0.4).or(typical).unwrap_or(pen);
        let section = sections[k].filter(|section| section.1 < 1.2 * usual + STEP);
        *point = section.map_or(*point, |section| section.0);
        widths.push(section.map_or(usual, |section| section.1).max(STEP));
    }
    CentreLine { points: smoothed_path(&points), widths: stats::smoothed(&widths, WIDTH_SMOOTHING) }
}

/// Smooths away the stairs of pixels, and keeps the ends and any sharp turn.
fn smoothed_path(points: &[Vec2]) -> Vec<Vec2> {
    let last = points.len() - 1;
    let smoothed = |k: usize| {
        let reach = PATH_SMOOTHING.min(k).min(last - k);
        let (before, after) = (points[k] - points[k - reach], points[k + reach] - points[k]);
        if before.dot(after) <= 0.0 {
            return points[k];
        }
        let weight = |other: usize| (reach + 1 - other.abs_diff(k)) as f32 / ((reach + 1) * (reach + 1)) as f32;
        (k - reach..=k + reach).map(|other| points[other] * weight(other)).sum()
    };
    (0..=last).map(smoothed).collect()
}

/// The middle and the width of the ink at `point`, if it ends within `reach` on both sides.
fn cross_section(coverage: &Raster<f32>, point: Vec2, across: Vec2, reach: f32) -> Option<(Vec2, f32)> {
    let (mut sum, mut moment, middle) = (0.0, 0.0, coverage.smooth(point));
    for way in [1.0, -1.0] {
        let (mut distance, mut last) = (STEP / 2.0, middle);
        loop {
            let covered = coverage.smooth(point + across * way * distance);
            if covered > last && last < VALLEY * middle {
                break;
            }
            (sum, moment) = (sum + covered, moment + covered * way * distance);
            if covered < EDGE * middle {
                break;
            }
            (distance, last) = (distance + STEP, covered);
            if distance > reach {
                return None;
            }
        }
    }
    (sum > 1.0).then(|| (point + across * moment / sum, sum * STEP))
}
