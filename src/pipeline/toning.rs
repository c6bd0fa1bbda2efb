//! How a layer shows tone: its way of shading and its curve, as far as its output allows.

use super::substrate::Substrate;
use crate::field::{Shading, ToneCurve};
use crate::geom::colour::Colour;
use crate::grow::{Method, tuning};
use crate::observer::Observer;
use crate::pattern::{Analysis, Structure};
use crate::scene::{Layer, Scene};

/// The layer's own way of shading, unless the output cannot show that.
pub fn shading(scene: &Scene, layer: &Layer, pattern: &Analysis, is_carved: bool, observer: &dyn Observer) -> Shading {
    let is_penned = scene.has_pen() && !is_carved;
    let is_of_lines =
        scene.model.is_some() && pattern.structure() == Structure::Strokes && layer.method == Method::Grow;
    let reason = match layer.shade {
        Shading::Spacing | Shading::Pressure if scene.light_turns() => "marks must not move while the light turns",
        Shading::Spacing | Shading::Pressure if is_penned && is_of_lines && scene.frames.is_some() => {
            "a pen's lines must not move as the model turns"
        }
        // The lines of a still are traced again for the pen.
        Shading::Weight if is_penned && !(is_of_lines && scene.frames.is_none()) => "a pen has only one width",
        Shading::Pressure if is_penned => return Shading::Spacing,
        own => return own,
    };
    observer.notice(&format!("shading by thinning, since {reason}"));
    Shading::Thin
}

/// Whether a pattern that shades by its weight is to leave lines out in the light instead, since a pen has only one width.
pub fn shades_by_gaps(scene: &Scene, pattern: &Analysis, substrate: &Substrate) -> bool {
    has_tone(scene, substrate) && scene.has_pen() && pattern.structure() != Structure::Overlapping
}

/// Makes a net whole in the shade, and leaves only patches of it in the light.
pub fn shade_by_gaps(layer: &mut Layer) {
    const LIGHTEST: f32 = 0.2;
    const WHOLE_FROM: f32 = 0.55;
    let (lightest, darkest) = (layer.lightest.unwrap_or(LIGHTEST), layer.darkest.unwrap_or(1.0));
    let fullest = lightest.max(darkest);
    (layer.shade, layer.lightest, layer.darkest) = (Shading::Thin, Some(lightest / fullest), Some(darkest / fullest));
    layer.tone_range.get_or_insert([0.0, WHOLE_FROM]);
}

fn has_tone(scene: &Scene, substrate: &Substrate) -> bool {
    substrate.page().map_or(scene.is_lit(), |page| page.tone.is_some())
}

/// Lets weight alone carry the tone, between these factors in the light and in the dark.
pub fn shade_by_weight(
    scene: &Scene,
    layer: &mut Layer,
    substrate: &Substrate,
    weights: [f32; 2],
    observer: &dyn Observer,
) {
    let has_tone = has_tone(scene, substrate);
    if has_tone && scene.has_pen() {
        observer.notice("plotting with no tone, since this pattern shades by its weight and a pen has only one width");
    }
    let [light, dark] = if has_tone && !scene.has_pen() { weights } else { [1.0; 2] };
    let [light, dark] = [layer.lightest.unwrap_or(light), layer.darkest.unwrap_or(dark)];
    let heaviest = light.max(dark);
    (layer.shade, layer.lightest, layer.darkest) = (Shading::Weight, Some(light / heaviest), Some(dark / heaviest));
    layer.weight *= if has_tone { heaviest } else { 1.0 };
}

/// The colour that the marks are seen against.
fn background(scene: &Scene, pattern: &Analysis) -> Colour {
    let albedo = scene.model.as_ref().and_then(|model| model.colour);
    albedo.or(pattern.paper()).or(scene.paper).unwrap_or(Colour::WHITE).over(Colour::WHITE)
}

/// Tells if the lowest layer's ink cannot be told from what it is drawn on.
pub fn report_invisible(scene: &Scene, layer: &Layer, pattern: &Analysis, observer: &dyn Observer) {
    /// In Oklab: about the least difference that shows in a fine mark.
    const ALIKE: f32 = 0.04;
    let ground = scene.paper.filter(|_| scene.model.is_none()).unwrap_or_else(|| background(scene, pattern));
    let is_plain = scene.model.as_ref().is_none_or(|model| !model.shaded && model.solid.is_none())
        && scene.paper.is_none_or(|paper| paper.alpha() > 0.0)
        && !matches!(pattern, Analysis::Photograph(_) | Analysis::Quilt(_))
        && !layer.takes_model_colour();
    if !is_plain {
        return;
    }
    let mut inks = pattern.distribution().marks().map(|mark| layer.colour.unwrap_or(mark.colour));
    let is_alike = |ink: Colour| ink.over(ground).oklab().distance(ground.oklab()) < ALIKE;
    if inks.clone().next().is_some() && inks.all(is_alike) {
        let name = layer.sample.display();
        observer.notice(&format!(
            "{name}: the ink and the paper are alike ({ground}), so nothing will show; set --paper or --colour"
        ));
    }
}

pub fn curve(scene: &Scene, layer: &Layer, pattern: &Analysis) -> ToneCurve {
    let paper = background(scene, pattern);
    let is_pale = layer.colour.map_or_else(|| pattern.ink_luma(), Colour::luma) > paper.luma();
    // Pale ink on dark paper draws the light, unless the user has said which end is which.
    let draws_light = is_pale && layer.lightest.is_none() && layer.darkest.is_none();
    let usual = || match pattern {
        Analysis::Quilt(exemplar) => tuning::quilts::deepest_density(exemplar, scene.has_pen()),
        _ => tuning::deepest_density(pattern),
    };
    // A pitch is that of the darks.
    let covered = || layer.cover.map_or_else(usual, |cover| tuning::density_for_cover(pattern, cover));
    let deepest = if layer.pitch.is_some() { 1.0 } else { covered() };
    let palest = match pattern {
        Analysis::Quilt(exemplar) if scene.model.is_some() && !scene.has_pen() && layer.tone_range.is_none() => {
            tuning::quilts::lightest_density(exemplar)
        }
        _ => 0.0,
    };
    let (lightest, darkest) = if draws_light { (deepest, 0.0) } else { (palest, deepest) };
    // A picture's tones are taken as they are. Under lamps, highlights go to bare paper and middle tones are firmer.
    let (range, gamma) = match (scene.model.is_some(), draws_light) {
        (false, _) => ([0.0, 1.0], 1.0),
        (true, false) => ([0.012, 1.0], 0.9),
        (true, true) => ([0.0, 1.0], 0.7),
    };
    ToneCurve {
        range: layer.tone_range.unwrap_or(range),
        gamma: layer.gamma.unwrap_or(gamma),
        lightest: layer.lightest.unwrap_or(lightest),
        darkest: layer.darkest.unwrap_or(darkest),
    }
}
