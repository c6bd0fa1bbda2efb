//! Areas of the plane, with holes, and the set operations on them.

use glam::Vec2;
use i_overlay::core::fill_rule::FillRule;
use i_overlay::core::overlay_rule::OverlayRule;
use i_overlay::float::clip::FloatClip;
use i_overlay::float::simplify::SimplifyShape;
use i_overlay::float::single::SingleFloatOverlay;
use i_overlay::mesh::float::outline::offset::OutlineOffset;
use i_overlay::mesh::float::style::{LineJoin, OutlineStyle};
use i_overlay::string::clip::ClipRule;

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
