//! What the user may decide in place of the analysis.

/// Decisions that the user takes away from the analysis.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Overrides {
    pub wrap: Option<bool>,
    pub group_distance: Option<f32>,
    /// Whether only long strokes are clustered, in one pass, as in the first release.
    pub clusters_once: bool,
}
