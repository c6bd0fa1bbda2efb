//! The ground over which a sample's pieces lie, which sets the scale of decisions about them.

use glam::Vec2;

use crate::pattern::piece::{self, Cluster, Link, Piece};

/// A whole sample of more marks than this is a pattern, never one motif.
pub const LONE_MOTIF: usize = 12;

/// Where the pieces lie.
#[derive(Clone, Copy)]
pub struct Extent {
    /// The size of the tile, or of the box round the ink.
    pub size: Vec2,
    pub wraps: bool,
}

impl Extent {
    pub fn period(self) -> Option<Vec2> {
        self.wraps.then_some(self.size)
    }

    /// The mean spacing of `count` things spread over the extent.
    pub fn spacing(self, count: usize) -> f32 {
        (self.size.element_product() / count.max(1) as f32).sqrt()
    }

    /// Marks nearer than this touch: files round their coordinates.
    pub fn touch(self, count: usize) -> f32 {
        (0.002 * self.size.max_element()).min(0.03 * self.spacing(count))
    }

    /// Whether a cluster runs over the extent, and so is no motif.
    pub fn sprawls(self, cluster: &Cluster, pieces: &[Piece]) -> bool {
        cluster.endless || (cluster.members.len() > LONE_MOTIF && cluster.extent(pieces).cmpgt(0.6 * self.size).any())
    }

    pub fn clusters<'a>(self, pieces: &[Piece], links: impl IntoIterator<Item = &'a Link>) -> Vec<Cluster> {
        piece::clusters(pieces.len(), links, self.size.min_element() / 4.0)
    }
}
