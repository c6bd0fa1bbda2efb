//! Styles, which are ready-made stacks of layers; and the layers and lines of an object that has a look of its own.

use super::materials::MaterialKind;
use super::settings::{DrawnOn, Layer, Model, Scene};
use crate::error::{Error, Result, closest};
use crate::field::{Draws, Field, Shading};
use crate::geom::colour::Colour;
use crate::render::outline::LineKind;

const NAMES: [&str; 9] =
    ["stipple", "hatch", "cross-hatch", "engraving", "sketch", "woodcut", "line", "patent", "architect"];
/// The ink on a woodcut's block.
const BLOCK: Colour = Colour([0x1c, 0x1a, 0x19, 255]);

/// In thousandths of the height: the cut that parts one form of a woodcut from another behind it.
const BLOCK_HALO: f32 = 2.5;

/// Tone shows the gentler features, so beside it fewer are drawn as lines.
const BESIDE_TONE: f32 = 0.7;
/// In thousandths of the height: the lines of a patent and of an architect, and how far the latter run past a corner.
const PATENT_WIDTH: f32 = 1.9;
const ARCHITECT_WIDTH: f32 = 0.95;
const OVERSHOOT: f32 = 9.0;
const SHADOW_WEIGHT: f32 = 0.9;

/// The names that [`Scene::apply_style`] takes.
pub fn built_in_styles() -> impl Iterator<Item = &'static str> {
    NAMES.into_iter()
}

/// Strokes at `angle` to the form, which go from none to `cover` over a `range` of darkness.
fn strokes(sample: &str, angle: f32, range: [f32; 2], cover: f32) -> Layer {
    Layer {
        field: Field::Hatching,
        angle,
        tone_range: Some(range),
        gamma: Some(1.0),
        cover: Some(cover),
        ..Layer::of(sample)
    }
}

/// Materials that are only indicated, under hatched shade and shadows.
fn architect() -> Vec<Layer> {
    let of =
        |material: MaterialKind, sample: &str, fade: f32| Layer { material: Some(material), fade, ..Layer::of(sample) };
    let net =
        |layer: Layer| Layer { lightest: Some(0.6), darkest: Some(0.7), density: 2.0, draws: Draws::Shade, ..layer };
    let even = |cover: f32, layer: Layer| Layer {
        cover: Some(cover),
        tone_range: Some([0.0, 1e-3]),
        draws: Draws::Shade,
        ..layer
    };
    let hatched = |name: &str, draws: Draws, range: [f32; 2], cover: f32| Layer {
        name: Some(name.into()),
        draws,
        field: Field::Up,
        weight: 0.62,
        ..strokes("ruled", -40.0, range, cover)
    };
    vec![
        net(of(MaterialKind::Brick, "brickwork", 0.9)),
        net(of(MaterialKind::Stone, "stonework", 0.8)),
        net(of(MaterialKind::Roof, "roof-tiles", 0.85)),
        net(of(MaterialKind::Wood, "boards", 0.3)),
        even(0.1, Layer { weight: 0.7, ..of(MaterialKind::Glass, "glints", 0.0) }),
        even(0.05, of(MaterialKind::Grass, "grass", 0.8)),
        Layer {
            cover: Some(0.5),
            lightest: Some(0.08),
            weight: 0.8,
            draws: Draws::Shade,
            ..of(MaterialKind::Leaves, "foliage", 0.0)
        },
        hatched("shade", Draws::Shade, [0.62, 0.8], 0.3),
        // Where a shadow falls on shade, lines at one angle would beat against each other.
        Layer { angle: 50.0, ..hatched("shadow", Draws::Shadow, [0.0, 1.0], 0.5) },
        Layer { on: DrawnOn::Ground, angle: 0.0, ..hatched("ground", Draws::Shadow, [0.0, 0.7], 0.5) },
    ]
}

fn layers(name: &str) -> Option<Vec<Layer>> {
    let hatch = |angle: f32, range: [f32; 2], cover: f32| Layer {
        shade: Shading::Pressure,
        ..strokes("etching", angle, range, cover)
    };
    let swelling = |weight: f32, layer: Layer| Layer { shade: Shading::Weight, weight, ..layer };
    let quick = |layer: Layer| Layer { field: Field::View, shade: Shading::Pressure, ..layer };
    Some(match name {
        "stipple" => vec![Layer { shade: Shading::Thin, cover: Some(0.8), gamma: Some(1.35), ..Layer::of("stipple") }],
        "hatch" => vec![hatch(0.0, [0.05, 0.9], 0.7)],
        "cross-hatch" => {
            vec![hatch(0.0, [0.05, 0.6], 0.41), hatch(60.0, [0.35, 0.85], 0.41), hatch(-50.0, [0.68, 0.95], 0.3)]
        }
        "engraving" => vec![
            swelling(2.0, strokes("ruled", 0.0, [0.04, 0.9], 0.35)),
            swelling(1.3, strokes("ruled", 55.0, [0.55, 0.95], 0.3)),
        ],
        "sketch" => vec![
            quick(strokes("pen-hatch", 0.0, [0.06, 0.55], 0.24)),
            quick(strokes("zigzag", -28.0, [0.36, 0.85], 0.4)),
            quick(strokes("scribble", 0.0, [0.66, 1.0], 0.5)),
        ],
        "woodcut" => {
            vec![Layer { colour: Some(Colour::WHITE), ..swelling(3.6, strokes("gouge", 0.0, [0.05, 0.88], 0.31)) }]
        }
        "line" => Vec::new(),
        "patent" => {
            vec![Layer { draws: Draws::Curves, weight: 0.8, ..strokes("ruled", 90.0, [0.0, 1.0], 0.2) }]
        }
        "architect" => architect(),
        _ => return None,
    })
}

impl Scene {
    /// Replaces the layers with those of a style, and turns on outlines, feature lines and the model's colour as tone.
    /// To have the style in another hand, change the
    /// [`Layer::sample`] of each layer afterwards.
    pub fn apply_style(&mut self, name: &str) -> Result<()> {
        let name = &*name.to_ascii_lowercase();
        let hint = || {
            closest(name, NAMES).map_or_else(
                || format!("the styles are {}", NAMES.join(", ")),
                |likely| format!("did you mean {likely}?"),
            )
        };
        let mut layers =
            layers(name).ok_or_else(|| Error::setting("style", format!("there is no style {name:?}; {}", hint())))?;
        if let Some(model) = &mut self.model {
            // A technical drawing has only the lines that the object has, and says nothing of its colour.
            let (is_patent, is_architect) = (name == "patent", name == "architect");
            let features = if is_patent || is_architect { &[][..] } else { &LineKind::FEATURES };
            (model.outline, model.colour_tone) = (true, f32::from(!features.is_empty()));
            model.detail = if layers.is_empty() { 1.0 } else { BESIDE_TONE };
            model.lines = Some([&LineKind::OUTLINE[..], features].concat());
            model.lines.iter_mut().filter(|_| is_architect).for_each(|lines| lines.push(LineKind::Materials));
            (model.overshoot, model.shadow_weight) =
                (f32::from(is_architect) * OVERSHOOT, f32::from(is_patent) * SHADOW_WEIGHT);
            let usual = Model::default().outline_width;
            let is_own = ![usual, PATENT_WIDTH, ARCHITECT_WIDTH].contains(&model.outline_width);
            let width = if is_patent {
                PATENT_WIDTH
            } else if is_architect {
                ARCHITECT_WIDTH
            } else {
                usual
            };
            model.outline_width = if is_own { model.outline_width } else { width };
            // On a block a black line would not show.
            model.halo = if name == "woodcut" {
                BLOCK_HALO
            } else if model.colour == Some(BLOCK) {
                0.0
            } else {
                model.halo
            };
        }
        // A page has no materials and no light of its own, so it gets just the first of the hatching.
        if self.page.is_some() && layers.iter().any(|layer| !layer.draws.is_all()) {
            let first = layers.into_iter().find(|layer| layer.material.is_none());
            layers = Vec::from_iter(first.map(|layer| Layer { draws: Draws::All, tone_range: None, ..layer }));
        }
        self.layers = layers;
        let under = self.model.as_mut().map_or(&mut self.paper, |model| &mut model.colour);
        *under = if name == "woodcut" { Some(BLOCK) } else { under.filter(|&colour| colour != BLOCK) };
        Ok(())
    }
}

impl Scene {
    /// Its layers, and then those that the settings of its objects and its section come to. A program that grows it from
    /// values gives a pattern for each.
    pub fn all_layers(&self) -> Vec<Layer> {
        let of_object = |number: usize| self.with_look_of(number).layers;
        let owners = (0..self.objects.len()).filter(|&number| self.objects[number].has_own_layers());
        let sample = self.section.as_ref().and_then(|section| section.sample.as_ref());
        let of_section = sample.map(|sample| Layer { on: DrawnOn::Section, ..Layer::of(sample) });
        let all = self.layers.iter().cloned().chain(owners.flat_map(of_object)).chain(of_section);
        // A layer says how its sample is read, and that depends on its profile.
        all.map(|layer| Layer { profile: self.relief.and_then(|relief| relief.profile_of(&layer)), ..layer }).collect()
    }

    /// The model's settings as they apply to an `object`, or with none to all that is not listed.
    pub(crate) fn model_for(&self, object: Option<usize>) -> Model {
        let own = object.filter(|&number| number < self.objects.len()).map(|number| self.with_look_of(number).model);
        own.unwrap_or_else(|| self.model.clone()).unwrap_or_default()
    }

    /// A scene with nothing but the model's settings and the layers, as object `number` has them.
    fn with_look_of(&self, number: usize) -> Self {
        let object = &self.objects[number];
        let shared = self.layers.iter().filter(|layer| layer.is_for_all()).cloned().collect();
        let mut own = Self { model: self.model.clone(), layers: shared, ..Default::default() };
        // Its name has been checked with the scene.
        let is_styled = object.style.as_ref().is_some_and(|style| own.apply_style(style).is_ok());
        match (&object.sample, is_styled) {
            (Some(sample), true) => own.layers.iter_mut().for_each(|layer| layer.sample = sample.clone()),
            (Some(sample), false) => {
                own.layers = vec![Layer::of(sample)];
                own.model.iter_mut().for_each(|model| model.colour = model.colour.filter(|&colour| colour != BLOCK));
            }
            (None, _) => {}
        }
        let model = own.model.get_or_insert_default();
        // A woodcut's ink is on its block, and its marks are what is cut away.
        let is_block = model.colour == Some(BLOCK);
        model.colour = object.colour.filter(|_| is_block).or(model.colour);
        model.outline_colour = object.outline_colour.or(model.outline_colour);
        model.outline |= object.outline_colour.is_some();
        for layer in &mut own.layers {
            layer.object = Some(number);
            layer.colour = object.colour.filter(|_| !is_block).or(layer.colour);
        }
        own
    }
}
