//! A line in the picture, before it is given a width.

use glam::Vec2;
use serde::{Deserialize, Serialize};

/// A kind of line that draws a model.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum LineKind {
    /// Sharp edges.
    Creases,
    /// Where parts pass through each other.
    Intersections,
    /// Where the surface ends.
    Borders,
    /// Where the surface turns out of sight.
    Contours,
    /// Where one material meets another.
    Materials,
    /// Where a hollow bends most sharply, as seen.
    Valleys,

    /// Where a swelling bends most sharply, as seen.
    Ridges,
    /// Where a contour would appear if the view moved a little.
    Suggestive,
}

impl LineKind {
    /// What an outline is made of, unless others are chosen.
    pub(crate) const OUTLINE: [Self; 4] = [Self::Contours, Self::Creases, Self::Borders, Self::Intersections];
    pub(crate) const FEATURES: [Self; 3] = [Self::Suggestive, Self::Ridges, Self::Valleys];
}

/// Which lines of one object are wanted.
#[derive(Clone, PartialEq)]
pub struct Selection {
    pub kinds: Vec<LineKind>,
    /// The factor on how faint a feature may be.
    pub detail: f32,
    pub hidden: bool,
}

/// What a line does in the drawing. Where two would run together, the earlier is drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    /// Where a section has cut the model.
    Section,
    /// Between an object and the paper, or another object.
    Outer,
    Inner(LineKind),
    /// Where a wide rounding begins.
    Tangent,
    Hidden,
}

impl Role {
    pub fn is_feature(self) -> bool {
        matches!(self, Self::Inner(kind) if LineKind::FEATURES.contains(&kind))
    }

    /// The name of its layer in a file.
    pub fn name(self) -> &'static str {
        match self {
            Self::Section => "section outline",
            Self::Outer => "outer contour",
            Self::Inner(LineKind::Creases) => "creases",
            Self::Inner(LineKind::Intersections) => "intersections",
            Self::Inner(LineKind::Borders) => "borders",
            Self::Inner(LineKind::Contours) => "contours",
            Self::Inner(LineKind::Materials) => "materials",
            Self::Inner(LineKind::Valleys) => "valleys",
            Self::Inner(LineKind::Suggestive) => "suggestive contours",
            Self::Inner(LineKind::Ridges) => "ridges",
            Self::Tangent => "tangent edges",
            Self::Hidden => "hidden edges",
        }
    }
}

/// A point of a line, in pixels.
#[derive(Clone, Copy, Debug, Default)]
pub struct Node {
    pub at: Vec2,
    /// From 0 to 1: how marked the line is here.
    pub strength: f32,
    /// Across the line, towards what it passes in front of. Its length, up to 1, is how clear of that it is.
    pub behind: Vec2,
    /// The unit vector across the line and away from the thing that it draws, if that stands clear.
    pub away: Vec2,
}

/// At least two nodes. A ring ends where it began.
#[derive(Clone, Debug)]
pub struct Trace {
    pub role: Role,
    pub object: usize,
    pub nodes: Vec<Node>,
}

impl Trace {
    pub fn points(&self) -> Vec<Vec2> {
        self.nodes.iter().map(|node| node.at).collect()
    }

    pub fn length(&self) -> f32 {
        self.nodes.windows(2).map(|pair| pair[0].at.distance(pair[1].at)).sum()
    }

    pub fn is_ring(&self) -> bool {
        self.nodes.len() > 3 && self.nodes[0].at == self.nodes[self.nodes.len() - 1].at
    }
}

/// Strings the pieces of one line into traces, as they come in order.
pub struct Stringer {
    role: Role,
    object: usize,
    pub traces: Vec<Trace>,
}

impl Stringer {
    pub fn new(role: Role, object: usize) -> Self {
        Self { role, object, traces: Vec::new() }
    }

    /// Adds the piece `from` a point to a node.
    pub fn add(&mut self, from: Vec2, to: Node) {
        /// In pixels: a wider gap than this is not rounding.
        const TOUCHING: f32 = 0.2;
        match self.traces.last_mut().filter(|trace| trace.nodes[trace.nodes.len() - 1].at.distance(from) < TOUCHING) {
            Some(trace) => trace.nodes.push(to),
            None => self.traces.push(Trace {
                role: self.role,
                object: self.object,
                nodes: vec![Node { at: from, ..to }, to],
            }),
        }
    }
}
