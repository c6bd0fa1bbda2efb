//! The same choices for a quilt, which knows only the size of its sample's marks and their tones.

use crate::geom::stats;
use crate::pattern::quilt::Exemplar;

/// The share of the paper that ink darkens in deep shade.
const DEEP_SHADE: f32 = 0.62;

/// How far a patch reaches, if the user has `asked` or not. It must hold a seam, and fit the sample.
pub fn radius(exemplar: &Exemplar, asked: Option<f32>) -> f32 {
    let fits = exemplar.depths.values.iter().copied().fold(exemplar.radius, f32::max);
    asked.map_or(exemplar.radius, |asked| asked.clamp(exemplar.radius / 3.0, fits))
}

/// The density that one pass gives before a second begins: the sample's darkest, pressed a little harder; or all its lines.
pub fn pass_capacity(exemplar: &Exemplar, is_for_pen: bool) -> f32 {
    const PRESSED: f32 = 1.4;
    exemplar.medium.darkest * if is_for_pen { exemplar.medium.traced_share.recip().max(PRESSED) } else { PRESSED }
}

pub fn most_passes(exemplar: &Exemplar, is_for_pen: bool) -> usize {
    /// Marks that darken the paper less than this are far apart, and take one pass more without a muddle.
    const SPARSE: f32 = 0.07;
    /// A drawing that darkens the paper more than this gets darker by pressure alone. A pen crosses its lines once.
    const DENSE: f32 = 0.28;
    match exemplar.coverage {
        _ if !exemplar.takes_passes => 1,
        DENSE.. => 1 + usize::from(is_for_pen),
        SPARSE.. => 3,
        _ => 4,
    }
}

/// The density in the darks. A pen cannot press harder, so it has only the passes.
pub fn deepest_density(exemplar: &Exemplar, is_for_pen: bool) -> f32 {
    /// What pressure can add to lines, and to motifs that only grow.
    const PRESSURE: [f32; 2] = [4.0, 1.5];
    /// Where passes cross, their ink is counted twice.
    const CROSSED: f32 = 1.25;
    /// The darks ask for this much more than the sample's darkest, or than all that a pen has, so that it comes sooner.
    const BEYOND: [f32; 2] = [1.15, 1.3];
    let (passes, own) = (most_passes(exemplar, is_for_pen) as f32, exemplar.medium.darkest);
    let deep_shade = if passes > 1.0 { CROSSED * DEEP_SHADE } else { DEEP_SHADE };
    let wanted = (deep_shade / exemplar.coverage).max(BEYOND[0] * own);
    if !is_for_pen {
        return wanted.min(passes * own * PRESSURE[usize::from(exemplar.medium.is_layered())]);
    }
    let all_lines = passes * own / exemplar.medium.traced_share;
    // A pen draws the lines of a dense drawing farther apart than they were.
    if passes == 2.0 { all_lines } else { wanted.min(BEYOND[1] * all_lines) }
}

/// Pixels for each sample unit, where a line of `crisp` pixels is black and not grey.
pub fn pixels_for(exemplar: &Exemplar, crisp: f32) -> f32 {
    /// In pixels: marks that are farther apart than this cannot show the form.
    const WIDEST_GAP: f32 = 16.0;
    /// In pixels: grain that is closer than the first is a flat tint, and so are lines that are closer than the second.
    const NARROWEST_GAP: [f32; 2] = [4.5, 6.5];
    /// In pixels: the least radius of a patch. Smaller ones would be all seam to the eye.
    const SMALLEST_PATCH: f32 = 22.0;
    /// To be no farther, they may be drawn at this share of a crisp size.
    const FINEST: f32 = 0.75;
    /// In pixels: a motif of several parts shows what it is at this size.
    const MOTIF: f32 = 30.0;
    let medium = &exemplar.medium;
    if medium.is_layered() {
        let sizes = medium.motifs.iter().map(|motif| 2.0 * motif.body.radius);
        return MOTIF / stats::quantile(sizes, 0.7).unwrap_or(exemplar.gap);
    }
    let scale = (crisp / medium.width).min((WIDEST_GAP / exemplar.gap).max(FINEST * crisp / medium.width));
    // A picture is made no smaller than it must be for that.
    let own_size = medium.pixels.as_ref().map_or(0.0, |_| (0.6 * WIDEST_GAP / exemplar.gap).min(1.0));
    scale
        .max(NARROWEST_GAP[usize::from(medium.flat_ink.is_some())] / exemplar.gap)
        .max(own_size)
        .max(SMALLEST_PATCH / exemplar.radius)
}

/// The scale at which a `pen` can draw its lines apart, in the units of the pen's width.
pub fn pen_scale(exemplar: &Exemplar, pen: f32) -> f32 {
    /// In pen widths: the least gap between lines.
    const GAP: f32 = 3.2;
    /// A motif is as large as in a picture whose lines are as wide as the pen.
    const PIXELS_IN_A_PEN: f32 = 1.9;
    match (exemplar.medium.is_layered(), exemplar.medium.traced_share < 1.0) {
        (true, _) => pixels_for(exemplar, PIXELS_IN_A_PEN) * pen / PIXELS_IN_A_PEN,
        (false, true) => pen / exemplar.medium.width,
        (false, false) => (pen / exemplar.medium.width).max(GAP * pen / exemplar.gap),
    }
}

/// The density in the light. A drawing in colour has highlights of its own; any other has bare paper.
pub fn lightest_density(exemplar: &Exemplar) -> f32 {
    const OF_THE_LIGHTEST: f32 = 0.55;
    let has_own = exemplar.is_coloured && exemplar.medium.pixels.is_some();
    if has_own { OF_THE_LIGHTEST * exemplar.gradation() * exemplar.range[0] } else { 0.0 }
}
