//! Styles: ready-made stacks of layers.

use super::settings::{Layer, Scene};
use crate::error::{Error, Result, closest};
use crate::field::{Field, Shading};

const NAMES: [&str; 4] = ["stipple", "hatch", "cross-hatch", "engraving"];

/// The names that [`Scene::apply_style`] takes.
pub fn built_in_styles() -> impl Iterator<Item = &'static str> {
    NAMES.into_iter()
}

fn layers(name: &str) -> Option<Vec<Layer>> {
    let thinned = |sample: &str| Layer { shade: Shading::Thin, ..Layer::of(sample) };
    let hatch = |angle: f32, range: [f32; 2]| Layer {
        field: Field::Curvature,
        angle,
        tone_range: Some(range),
        gamma: Some(1.0),
        darkest: Some(1.0),
        ..thinned("hatch")
    };
    let ruled = |angle: f32, range: [f32; 2], weight: f32| Layer {
        shade: Shading::Weight,
        sample: "ruled".into(),
        weight,
        ..hatch(angle, range)
    };
    Some(match name {
        "stipple" => vec![Layer { darkest: Some(7.0), weight: 1.25, gamma: Some(1.35), ..thinned("stipple") }],
        "hatch" => vec![Layer { darkest: Some(1.5), gamma: Some(1.0), ..hatch(0.0, [0.04, 0.9]) }],
        "cross-hatch" => vec![hatch(0.0, [0.04, 0.45]), hatch(55.0, [0.38, 0.75]), hatch(-50.0, [0.72, 1.0])],
        "engraving" => vec![ruled(0.0, [0.06, 0.9], 1.6), ruled(60.0, [0.6, 1.0], 0.9)],
        _ => return None,
    })
}

impl Scene {
    /// Replaces the layers with those of a style, and turns outlines on.
    pub fn apply_style(&mut self, name: &str) -> Result<()> {
        let hint = || {
            closest(name, NAMES).map_or_else(
                || format!("the styles are {}", NAMES.join(", ")),
                |likely| format!("did you mean {likely}?"),
            )
        };
        self.layers =
            layers(name).ok_or_else(|| Error::setting("style", format!("there is no style {name:?}; {}", hint())))?;
        self.model.iter_mut().for_each(|model| model.outline = true);
        Ok(())
    }
}
