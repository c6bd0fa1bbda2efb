//! Areas of the plane, with holes, and the set operations on them.

use std::collections::BTreeMap;

use glam::Vec2;
use i_overlay::core::fill_rule::FillRule;
use i_overlay::core::overlay_rule::OverlayRule;
use i_overlay::float::clip::FloatClip;
use i_overlay::float::simplify::SimplifyShape;
use i_overlay::float::single::SingleFloatOverlay;
use i_overlay::mesh::float::outline::offset::OutlineOffset;
use i_overlay::mesh::float::style::{LineJoin, OutlineStyle};
use i_overlay::string::clip::ClipRule;
use rayon::prelude::*;

use super::polygon;

type Ring = Vec<[f64; 2]>;

fn widen(points: impl IntoIterator<Item = Vec2>) -> Ring {
    points.into_iter().map(|point| point.as_dvec2().to_array()).collect()
}

fn narrow(ring: &Ring) -> Vec<Vec2> {
    ring.iter().map(|&[x, y]| Vec2::new(x as f32, y as f32)).collect()
}

/// Shapes that do not overlap; each is an outer ring, then its holes, which turn the other way.
#[derive(Clone, Debug, Default)]
pub struct Region(Vec<Vec<Ring>>);

impl Region {
    /// What `rings` enclose under the even-odd or the non-zero rule.
    pub fn new(rings: impl IntoIterator<Item = Vec<Vec2>>, even_odd: bool) -> Self {
        let usable = |ring: &Vec<Vec2>| ring.len() > 2 && ring.iter().all(|point| point.is_finite());
        let rings: Vec<Ring> = rings.into_iter().filter(usable).map(widen).collect();
        if rings.is_empty() {
            return Self::default();
        }
        Self(rings.simplify_shape(if even_odd { FillRule::EvenOdd } else { FillRule::NonZero }))
    }

    /// What `triangles` of positive area cover. The edges that they share cancel first, so a mesh costs only its rim.
    pub fn of_triangles(triangles: impl IntoIterator<Item = [Vec2; 3]>) -> Self {
        let bits = |point: Vec2| point.to_array().map(f32::to_bits);
        let directed = |[from, to]: [[u32; 2]; 2]| if from < to { ([from, to], 1) } else { ([to, from], -1) };
        let edges_of = |corners: [Vec2; 3]| [0, 1, 2].map(|k| directed([corners[k], corners[(k + 1) % 3]].map(bits)));
        let mut edges: Vec<([[u32; 2]; 2], i32)> = triangles.into_iter().flat_map(edges_of).collect();
        edges.par_sort_unstable();
        let mut onward: BTreeMap<[u32; 2], Vec<[u32; 2]>> = BTreeMap::new();
        for same in edges.chunk_by(|a, b| a.0 == b.0) {
            let ([low, high], net) = (same[0].0, same.iter().map(|edge| edge.1).sum::<i32>());
            let (from, to) = if net > 0 { (low, high) } else { (high, low) };
            (0..net.abs()).for_each(|_| onward.entry(from).or_default().push(to));
        }
        // As many edges leave each point as reach it, so a walk can only end where it began.
        let mut rings = Vec::new();
        while let Some((&start, _)) = onward.first_key_value() {
            let step = |at: &[u32; 2]| onward.get_mut(at)?.pop();
            rings.push(
                std::iter::successors(Some(start), step).skip(1).map(|at| Vec2::from(at.map(f32::from_bits))).collect(),
            );
            onward.remove(&start);
        }
        Self::new(rings, false)
    }

    pub fn rectangle(low: Vec2, high: Vec2) -> Self {
        Self::new([vec![low, Vec2::new(high.x, low.y), high, Vec2::new(low.x, high.y)]], false)
    }

    pub fn union(regions: impl IntoIterator<Item = Self>) -> Self {
        Self::new(regions.into_iter().flat_map(Self::into_shapes).flatten(), false)
    }

    pub fn shifted(&self, by: Vec2) -> Self {
        let shifted = |ring: &Ring| ring.iter().map(|[x, y]| [x + f64::from(by.x), y + f64::from(by.y)]).collect();
        Self(self.0.iter().map(|shape| shape.iter().map(shifted).collect()).collect())
    }

    /// Only the rings that are `wanted`, each by its shape and its place in that, in order. A hole needs its outer ring too.
    pub fn part(&self, wanted: &[(u32, u32)]) -> Self {
        let ring = |&(shape, ring): &(u32, u32)| self.0[shape as usize][ring as usize].clone();
        Self(wanted.chunk_by(|a, b| a.0 == b.0).map(|shape| shape.iter().map(ring).collect()).collect())
    }

    /// The name of each of [`Region::rings`], for [`Region::part`].
    pub fn ring_names(&self) -> impl Iterator<Item = (u32, u32)> + '_ {
        (0..).zip(&self.0).flat_map(|(number, shape)| (0..shape.len() as u32).map(move |ring| (number, ring)))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn intersection(&self, other: &Self) -> Self {
        if self.is_empty() || other.is_empty() {
            return Self::default();
        }
        Self(self.0.overlay(&other.0, OverlayRule::Intersect, FillRule::NonZero))
    }

    pub fn without(&self, other: &Self) -> Self {
        if self.is_empty() || other.is_empty() {
            return self.clone();
        }
        Self(self.0.overlay(&other.0, OverlayRule::Difference, FillRule::NonZero))
    }

    /// The region with its boundary moved inwards by `distance`.
    pub fn inset(&self, distance: f32) -> Self {
        if self.is_empty() {
            Self::default()
        } else {
            Self(self.0.outline(&OutlineStyle::new(-f64::from(distance)).line_join(LineJoin::Miter(0.6))))
        }
    }

    /// The parts of `lines` inside the region.
    pub fn clip_lines(&self, lines: impl IntoIterator<Item = Vec<Vec2>>) -> Vec<Vec<Vec2>> {
        let lines: Vec<Ring> = lines.into_iter().filter(|line| line.len() > 1).map(widen).collect();
        if lines.is_empty() || self.is_empty() {
            return Vec::new();
        }
        let rule = ClipRule { invert: false, boundary_included: true };
        lines.clip_by(&self.0, FillRule::NonZero, rule).iter().map(narrow).collect()
    }

    pub fn rings(&self) -> impl Iterator<Item = Vec<Vec2>> + '_ {
        self.0.iter().flatten().map(narrow)
    }

    pub fn into_shapes(self) -> Vec<Vec<Vec<Vec2>>> {
        self.0.iter().map(|shape| shape.iter().map(narrow).collect()).collect()
    }

    pub fn area(&self) -> f32 {
        self.rings().map(|ring| polygon::area(&ring)).sum::<f32>().abs()
    }
}
