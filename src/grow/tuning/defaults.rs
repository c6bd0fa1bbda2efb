//! The values of the settings that a user leaves to the sample.

use crate::geom::mark::Mark;
use crate::geom::stats;
use crate::pattern::{Order, Pattern};

/// How far a seed sees.
pub fn default_visibility(pattern: &Pattern) -> f32 {
    /// A disc of this many spacings holds about fourteen neighbours.
    const SPACINGS: f32 = 2.1;
    /// The next row is two holes away, and a little more.
    const HOLES: f32 = 2.4;
    (SPACINGS * pattern.spacing()).max(HOLES * pattern.territory.widest_hole)
}

/// How far a patch reaches.
pub fn default_patch(pattern: &Pattern) -> f32 {
    /// In spacings. A lattice looks the same at any size of patch, and small ones bend better.
    const ON_A_LATTICE: f32 = 4.0;
    /// In spacings: less would be all seam, and more would be recognised when it came again.
    const RANGE: [f32; 2] = [2.0, 10.0];
    /// As shares of the sample's side. Under half of it no patch shows the sample whole; large marks need more.
    const SHARES: [f32; 2] = [0.4, 0.62];
    if pattern.order == Order::Periodic {
        return ON_A_LATTICE * pattern.spacing();
    }
    let wanted = SHARES[0] * pattern.side() + 0.5 * pattern.largest();
    wanted.max(RANGE[0] * pattern.spacing()).min(SHARES[1] * pattern.side()).min(RANGE[1] * pattern.spacing())
}

/// The scale at which a pattern reads well in a picture of a whole model, whose diagonal is 2.
pub fn legible_scale(pattern: &Pattern, area: f64) -> f64 {
    // On that diagonal, 0.001 is about a pixel of the default picture.
    const DOT: f32 = 0.0030;
    const STROKE: f32 = 0.0015;
    const LONG_LINE: f32 = 0.002;
    const SHAPE: f32 = 0.014;
    const TEXEL: f32 = 0.04;
    /// Closer than this, marks merge into a tint.
    const LEAST_SPACING: f64 = 0.008;
    /// Fewer elements cannot show the form, and more are slow for no visible gain.
    const COUNTS: [f64; 2] = [1200.0, 150_000.0];

    let least_scale = |mark: &Mark| match (mark.as_dot(), mark.pen()) {
        (Some((_, radius)), _) => DOT / (2.0 * radius),
        (None, Some(pen)) if pattern.linework.is_some() => LONG_LINE / pen.width,
        (None, Some(pen)) => STROKE / pen.width,
        (None, None) if pattern.atlas.is_some() => TEXEL / mark.size(),
        (None, None) => SHAPE / mark.size(),
    };
    let marks = pattern.elements.iter().flat_map(|element| &element.marks);
    let typical = stats::quantile(marks.map(least_scale), 0.5).unwrap_or(0.0);
    let spacing = f64::from(typical * pattern.spacing()).max(LEAST_SPACING);
    let [widest, narrowest] = COUNTS.map(|count| (area / count).sqrt());
    spacing.min(widest).max(narrowest) / f64::from(pattern.spacing())
}

/// The density in the darks, where 1 is the sample's: as dense as marks can be without touching.
pub fn deepest_density(pattern: &Pattern) -> f32 {
    /// Shares of the paper under ink that read as deep shade.
    const MARKS_COVER: f32 = 0.5;
    const LINES_COVER: f32 = 0.45;
    /// Past this the pattern no longer looks like its sample.
    const DENSEST: f32 = 6.0;
    if pattern.atlas.is_some() {
        // Texels bring their own background, so they cannot close up.
        return 1.0;
    }
    let deepest = match pattern.linework {
        // Lines close up in one direction only, so their ink grows as the root of the density.
        Some(_) => (LINES_COVER / pattern.coverage()).powi(2),
        None => (MARKS_COVER / pattern.coverage()).min(pattern.clearances.tightest),
    };
    deepest.clamp(1.0, DENSEST)
}

/// Whether the margins of an even page may wrap, which leaves the pattern no border to crowd against. Rows and
/// lattices would not close on a size that was not chosen for them.
pub fn may_wrap_margins(pattern: &Pattern) -> bool {
    pattern.order == Order::Irregular
}
