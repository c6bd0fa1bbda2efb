//! What an artist has painted on a model. It is kept as places in space, so it does not depend on the triangles.

use serde::{Deserialize, Serialize};

/// One stroke of a brush, or one fill. Later ones lie over earlier ones. Lengths are in model units.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Paint {
    /// What it does.
    pub brush: Brush,
    /// How far it goes from its points.
    pub spread: Spread,
    /// From 0 to 1.
    pub strength: f32,
    /// That of a stroke.
    pub radius: f64,
    /// The way to the painter. What faces away from that is left alone, as the back of a thin sheet is.
    pub from: Option<[f64; 3]>,
    /// Places on the model, in order.
    pub points: Vec<[f64; 3]>,
}

/// What paint does to a pattern.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Brush {
    /// The tone moves towards the darkest.
    #[default]
    Darker,
    /// The tone moves towards the lightest.
    Lighter,
    /// Nothing is drawn.
    Bare,
    /// Marks are larger and farther apart.
    Larger,
    /// Marks are smaller and closer.
    Smaller,
    /// Strokes run the way that the brush went, and then turn by their layer's angle.
    Comb,
    /// Earlier paint is taken off.
    Erase,
}

/// How far paint goes from its points.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Spread {
    /// By its radius, from the line through them.
    #[default]
    Stroke,
    /// Over the smooth face at the first, up to its creases.
    Face,
    /// Over the connected part at the first.
    Part,
}

impl Default for Paint {
    fn default() -> Self {
        Self {
            brush: Brush::Darker,
            spread: Spread::Stroke,
            strength: 1.0,
            radius: 1.0,
            from: None,
            points: Vec::new(),
        }
    }
}
