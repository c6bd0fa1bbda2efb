//! A stroke whose width changes along it, as its centre line.

use glam::Vec2;
use kurbo::{Affine, BezPath};

use super::curve::{self, Polyline};
use super::maths;
use super::polygon;

/// At least two points, and the stroke's width at each.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct CentreLine {
    pub points: Vec<Vec2>,
    pub widths: Vec<f32>,
}

impl CentreLine {
    /// A line of one width.
    pub fn even(points: Vec<Vec2>, width: f32) -> Self {
        Self { widths: vec![width; points.len()], points }
    }

    pub fn length(&self) -> f32 {
        polygon::length(&self.points)
    }

    /// From the first point to the last.
    pub fn chord(&self) -> Vec2 {
        self.points[self.points.len() - 1] - self.points[0]
    }

    pub fn area(&self) -> f32 {
        let spans = self.points.windows(2).zip(self.widths.windows(2));
        spans.map(|(points, widths)| points[0].distance(points[1]) * widths[0].midpoint(widths[1])).sum()
    }

    pub fn mean_width(&self) -> f32 {
        if self.length() > 0.0 { self.area() / self.length() } else { self.widths[0] }
    }

    pub fn reverse(&mut self) {
        self.points.reverse();
        self.widths.reverse();
    }

    /// The same line in `pieces` spans of equal length.
    pub fn resampled(&self, pieces: usize) -> Self {
        let (distances, pieces) = (polygon::distances(&self.points), pieces.max(1));
        let place = |k: usize| polygon::place_in(&distances, distances[distances.len() - 1] * k as f32 / pieces as f32);
        let (points, widths) = (0..=pieces)
            .map(place)
            .map(|at| (polygon::blend(&self.points, at), polygon::blend(&self.widths, at)))
            .unzip();
        Self { points, widths }
    }

    /// The line moved by `map`. Its widths follow the mean scale.
    pub fn mapped(&self, map: Affine) -> Self {
        let factor = map.determinant().abs().sqrt() as f32;
        Self {
            points: self.points.iter().map(|&point| curve::vector(map * curve::point(point))).collect(),
            widths: self.widths.iter().map(|width| width * factor).collect(),
        }
    }

    /// The stretches between the points whose numbers `is_cut` picks.
    pub fn split(&self, is_cut: impl Fn(usize) -> bool) -> Vec<Self> {
        let numbers: Vec<usize> = (0..self.points.len()).collect();
        let stretch = |run: &[usize]| Self {
            points: run.iter().map(|&k| self.points[k]).collect(),
            widths: run.iter().map(|&k| self.widths[k]).collect(),
        };
        numbers.split(|&k| is_cut(k)).filter(|run| run.len() > 1).map(stretch).collect()
    }

    /// The part of this line that runs through `points`.
    pub fn part(&self, points: Vec<Vec2>) -> Self {
        let width_near = |point: &Vec2| {
            let distance = |&k: &usize| self.points[k].distance_squared(*point);
            self.widths[super::stats::least(0..self.points.len(), distance).unwrap_or(0)]
        };
        Self { widths: points.iter().map(width_near).collect(), points }
    }

    /// The rim of the ink, within `tolerance`.
    pub fn outline(&self, tolerance: f32) -> BezPath {
        let (points, last) = (&self.points, self.points.len() - 1);
        let ahead = |k: usize| {
            (points[(k + 1).min(last)] - points[k.saturating_sub(1)]).normalize_or_zero() * self.widths[k] / 2.0
        };
        // Three points round each end make it round enough, at a width that is seldom more than a few pixels.
        let cap = |k: usize, way: f32| {
            [0.8, 0.0, -0.8].map(|angle| points[k] + maths::direction(angle).rotate(ahead(k) * way))
        };
        let mut rim: Vec<Vec2> = (0..=last).map(|k| points[k] + ahead(k).perp()).collect();
        rim.extend(cap(last, 1.0));
        rim.extend((0..=last).rev().map(|k| points[k] - ahead(k).perp()));
        rim.extend(cap(0, -1.0));
        curve::fit(&Polyline::ring(rim), tolerance)
    }
}
