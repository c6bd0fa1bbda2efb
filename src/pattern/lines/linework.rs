//! What is known of a sample's long lines beyond their pieces.

use glam::Vec2;

use super::courses::{self, Courses};
use super::ruling::{self, Ruling};
use crate::pattern::frozen::Lines;
use crate::pattern::order::Order;

/// What is known of a sample's lines beyond their pieces.
#[derive(Clone, Debug)]
pub struct Linework {
    /// Empty unless the whole sample is families of lines that run side by side.
    pub rulings: Vec<Ruling>,
    /// The order that the lines impose, whatever their pieces' centres suggest.
    pub order: Option<Order>,
    pub courses: Option<Courses>,
}

impl Linework {
    pub fn of(Lines { graph, are_alone, .. }: &Lines) -> Self {
        let rulings = are_alone.then(|| ruling::find(graph)).flatten().unwrap_or_default();
        // Lines drawn with a ruler would wobble if patches from different places were joined.
        let order = if rulings.is_empty() {
            (graph.extent.wraps && graph.is_rectilinear()).then_some(Order::Periodic)
        } else {
            Some(Order::Aligned)
        };
        Self { rulings, order, courses: are_alone.then(|| courses::find(graph)).flatten() }
    }

    /// The cell of a ruling of like, straight, upright or level lines, which is much smaller than its tile.
    pub fn cell(&self) -> Option<Vec2> {
        let [ruling] = &self.rulings[..] else { return None };
        let first = &ruling.lines[0];
        let alike = ruling
            .lines
            .iter()
            .all(|line| line.is_straight() && line.colour == first.colour && (line.gap / first.gap - 1.0).abs() < 0.02);
        (alike && ruling.direction.abs().min_element() < 1e-3).then_some(Vec2::splat(first.gap))
    }
}
