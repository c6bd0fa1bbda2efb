//! One layer with every default decided: its scale, its tone curve and its fields.

use std::sync::Arc;

use glam::Vec2;

use super::domain::Domain;
use super::substrate::Substrate;
use super::{camera, idle, parts};
use crate::drape::flat;
use crate::error::{Error, Result};
use crate::field::{
    Albedo, Anchored, DirectionField, DirectionSettings, Field, Fields, GreyMap, Painting, Shade, Shading, Tone,
    ToneCurve,
};
use crate::geom::colour::Colour;
use crate::geom::maths::{self, Planar};
use crate::geom::site::Site;
use crate::grow::{GrowOptions, Method, path, tuning};
use crate::limits;
use crate::observer::{Observer, checkpoint};
use crate::pattern::{Analysis, Structure};
use crate::scene::{Layer, Scene};
use crate::surface::Surface;

#[derive(Clone)]
pub struct Plan {
    pub layer: Layer,
    pub pattern: Arc<Analysis>,
    pub curve: ToneCurve,
    /// Domain units per sample unit.
    pub scale: f32,
    pub options: GrowOptions,
    /// Whether it is cut out of the model's colour, and so is what a pen leaves bare.
    pub is_carved: bool,
    /// The colours that its marks take, if not their own.
    pub tint: Option<Arc<Albedo>>,
    directions: Arc<DirectionField>,
    keys: Vec<Anchored>,
    /// One for each of the layer's maps.
    maps: Vec<GreyMap>,
    allowed: Vec<bool>,
    painting: Option<Arc<Painting>>,
}

impl Plan {
    /// The plan for layer `number` of `scene`.
    pub fn new(
        scene: &Scene,
        number: usize,
        pattern: Arc<Analysis>,
        domain: &Domain,
        substrate: &Substrate,
        observer: &dyn Observer,
    ) -> Result<Self> {
        let mut layer = scene.layers[number].clone();
        let keys: Vec<Anchored> = layer.keys.iter().map(|key| substrate.anchor(key)).collect();
        let directions = directions(scene, &layer, &keys, substrate, observer)?;
        let maps = layer.maps.iter().map(|map| substrate.grey_map(&map.source, domain)).collect::<Result<_>>()?;
        if substrate.surface().is_some()
            && pattern.structure() != Structure::Photograph
            && layer.keys.iter().any(|key| !key.operators.is_empty())
        {
            return Err(Error::setting(
                "key",
                "operators work on pixels, so on a model the sample must be a photograph",
            ));
        }
        idle::report(&layer, &pattern, substrate, observer);
        if number == 0 {
            report_invisible(scene, &layer, &pattern, observer);
        }
        let is_carved = scene.block().is_some() && layer.colour == Some(scene.paper.unwrap_or(Colour::WHITE));
        let scale = f64::from(scale(scene, &layer, &pattern, substrate, is_carved)? as f32);
        let unshaded = substrate.area() / (scale * f64::from(pattern.spacing())).powi(2);
        if let Some(weights) = tuning::closed_weights(&pattern, layer.shade) {
            let weights = substrate
                .surface()
                .map_or(weights, |_| tuning::weights_among(&pattern, weights, unshaded as f32 * layer.density));
            shade_by_weight(scene, &mut layer, substrate, weights, observer);
        } else {
            layer.shade = shading(scene, &layer, &pattern, is_carved, observer);
        }
        let tint = substrate.albedo().filter(|_| layer.takes_model_colour() && !is_carved).cloned();
        layer.colour.take_if(|_| tint.is_some());

        let options = GrowOptions {
            method: layer.method,
            // Two layers of one sample must not be copies of each other.
            seed: scene.seed ^ (number as u64) << 48,
            backend: scene.backend,
            visibility: layer.visibility,
            rings: layer.rings,
            patch: layer.patch,
            variation: layer.variation,
            overlap: layer.overlap,
            is_for_pen: scene.plot.is_some(),
            starts: layer.starts.iter().map(|start| substrate.site(start)).collect(),
        };
        let (curve, allowed) = (curve(scene, &layer, &pattern), parts::allowed(&layer, substrate.surface())?);
        let painting = substrate
            .surface()
            .and_then(|surface| Painting::of(scene.paint.iter().chain(&layer.paint), surface))
            .map(Arc::new);
        let plan = Self {
            painting,
            layer,
            pattern,
            curve,
            scale: scale as f32,
            options,
            is_carved,
            tint,
            directions,
            keys,
            maps,
            allowed,
        };
        if substrate.page().is_none_or(|page| page.paths.is_none()) {
            // A first, generous check, before the fields are probed: tone and keys may leave only a hundredth.

            plan.check_count(unshaded * f64::from(plan.layer.density).min(1.0) / 100.0)?;
        }
        Ok(plan)
    }

    /// Refuses a layer of `count` elements if that is past the limit, naming the setting that is likeliest at fault.
    pub fn check_count(&self, count: f64) -> Result<()> {
        /// The count is an estimate, which must not refuse `--count` at the limit itself.
        const MARGIN: f64 = 1.05;
        if count <= MARGIN * limits::ELEMENTS as f64 {
            return Ok(());
        }
        let limit = limits::ELEMENTS;
        Err(Error::setting(
            self.size_flag(),
            format!("with these settings the layer would hold at least {count:.1e} elements; the limit is {limit}"),
        ))
    }

    /// The setting that is likeliest at fault if the layer has too many marks.
    pub fn size_flag(&self) -> &'static str {
        match self.layer {
            Layer { scale: Some(_), .. } => "scale",
            Layer { count: Some(_), .. } => "count",
            Layer { spacing: Some(_), .. } => "spacing",
            _ if self.layer.density > 1.0 => "density",
            _ => "size",
        }
    }

    /// Whether the layer may be drawn on `face`.
    pub fn allows(&self, surface: &Surface, face: u32) -> bool {
        self.allowed.get(surface.face_labels[face as usize] as usize).is_none_or(|&is_allowed| is_allowed)
    }

    /// Whether paint keeps a site all but bare.
    pub fn is_painted_bare(&self, site: impl FnOnce() -> Site) -> bool {
        const ALL_BUT: f32 = 0.95;
        self.painting.as_ref().is_some_and(|painting| painting.at(&site()).bare > ALL_BUT)
    }

    /// The same marks on the paper, `scale` pixels to the sample's unit, with their strokes level. It keeps its angle to the
    /// layer that is turned by `base_angle`.
    pub fn on_paper(&self, scale: f32, base_angle: f32) -> Self {
        let mut plan = Self { scale, tint: None, directions: Arc::new(DirectionField::Upright), ..self.clone() };
        (plan.keys, plan.maps, plan.allowed, plan.painting, plan.options.starts) = Default::default();
        let to_level = match self.pattern.structure() {
            Structure::Strokes => self.pattern.stroke_direction().angle().to_degrees(),
            _ => 0.0,
        };
        plan.layer.angle += to_level - base_angle;
        // A quilt may have highlights of its own, but the ground is bare wherever it is lit.
        let draws_shade = self.curve.lightest <= self.curve.darkest;
        if self.pattern.structure() == Structure::Quilt && self.layer.lightest.is_none() && draws_shade {
            plan.curve.lightest = 0.0;
        }
        plan
    }

    /// The layer's fields, under `shade` if there is one.
    pub fn fields<'a>(&'a self, substrate: &'a Substrate, shade: Option<&'a Shade>) -> Fields<'a> {
        let mapped = substrate.page().and_then(|page| page.tone.as_ref()).map(Tone::Mapped);
        let to_strokes =
            substrate.surface().map_or(Vec2::X, |_| self.layer.field.stroke_turn(self.pattern.stroke_direction()));
        let angle = maths::direction(self.layer.angle.to_radians());
        let from_comb = angle.rotate(Field::Hatching.stroke_turn(self.pattern.stroke_direction()));
        Fields {
            turn: angle.rotate(to_strokes),
            painting: self.painting.as_deref().map(|painting| (painting, from_comb)),
            density: self.layer.density,
            weight: self.layer.weight,
            keys: self.keys.clone(),
            maps: self.layer.maps.iter().zip(&self.maps).map(|(map, grey)| (map.controls, map.range, grey)).collect(),
            tone: shade.map(Tone::Lit).or(mapped).unwrap_or(Tone::Even),
            curve: self.curve,
            shading: self.layer.shade,
            allowed: self.allowed.clone(),
            ..Fields::even(substrate.surface(), &self.directions, self.scale)
        }
    }
}

fn directions(
    scene: &Scene,
    layer: &Layer,
    keys: &[Anchored],
    substrate: &Substrate,
    observer: &dyn Observer,
) -> Result<Arc<DirectionField>> {
    let mut key = DirectionSettings {
        field: layer.field,
        up: scene.up(),
        centre: layer.centre.as_deref().map_or(substrate.centre(), |centre| substrate.point(centre)),
        axis: layer.axis.map(camera::unit),
        keys: keys.iter().filter(|key| layer.field == Field::Keys && key.direction.is_some()).copied().collect(),
        calm: layer.calm.unwrap_or(1.0),
        ..DirectionSettings::of(layer.field)
    };
    if layer.field == Field::View {
        key.camera = scene.camera_axes(0.0);
    }
    let find = || {
        checkpoint(observer, "finding directions", 0.0)?;
        Ok(Arc::new(DirectionField::new(substrate.surface(), &key)))
    };
    substrate.mesh().map_or_else(find, |mesh| mesh.direction_fields.get(key.clone(), find))
}

/// The layer's own way of shading, unless the output cannot show that.
fn shading(scene: &Scene, layer: &Layer, pattern: &Analysis, is_carved: bool, observer: &dyn Observer) -> Shading {
    let is_penned = scene.plot.is_some() && !is_carved;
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

/// Lets weight alone carry the tone, between these factors in the light and in the dark.
fn shade_by_weight(
    scene: &Scene,
    layer: &mut Layer,
    substrate: &Substrate,
    weights: [f32; 2],
    observer: &dyn Observer,
) {
    let has_tone = substrate.page().map_or(scene.is_lit(), |page| page.tone.is_some());
    if has_tone && scene.plot.is_some() {
        observer.notice("plotting with no tone, since this pattern shades by its weight and a pen has only one width");
    }
    let [light, dark] = if has_tone && scene.plot.is_none() { weights } else { [1.0; 2] };
    let [light, dark] = [layer.lightest.unwrap_or(light), layer.darkest.unwrap_or(dark)];
    let heaviest = light.max(dark);
    (layer.shade, layer.lightest, layer.darkest) = (Shading::Weight, Some(light / heaviest), Some(dark / heaviest));
    layer.weight *= if has_tone { heaviest } else { 1.0 };
}

/// Domain units per sample unit.
fn scale(scene: &Scene, layer: &Layer, pattern: &Analysis, substrate: &Substrate, is_carved: bool) -> Result<f64> {
    /// A mark may be this many times as large as what it is drawn on.
    const LARGEST_MARK: f64 = 50.0;
    /// A relief has this many marks unless it is told: enough for a texture, and few enough to print.
    const IN_RELIEF: u64 = 1500;
    let millimetres =
        substrate.surface().map_or(flat::MM_PER_PIXEL.into(), |surface| scene.unit(surface).millimetres());
    let of_spacing = layer.spacing.map(|length| length.in_units_of(millimetres) / f64::from(pattern.spacing()));
    if let Some(scale) = layer.scale.or(of_spacing).map(|scale| scale / substrate.unit()) {
        // A model's diagonal is 2.
        let room = f64::from(substrate.size().length()).max(2.0);
        if f64::from(pattern.largest().max(pattern.spacing())) * scale > LARGEST_MARK * room {
            let name = if of_spacing.is_some() { "spacing" } else { "scale" };
            return Err(Error::setting(name, "makes one mark far larger than the whole drawing; lower it"));
        }
        return Ok(scale);
    }
    Ok(match (layer.count.or(scene.relief.map(|_| IN_RELIEF)), substrate.page()) {
        (Some(count), Some(page)) if let Some(length) = page.path_length() => {
            f64::from(length / path::gap(pattern.distribution())) / count as f64
        }
        (Some(count), _) => (substrate.area() / count as f64).sqrt() / f64::from(pattern.spacing()),
        (None, _) => substrate.surface().map_or(1.0, |surface| match scene.pen_width().filter(|_| !is_carved) {
            Some(pen) => tuning::pen_scale(pattern, surface, pen * scene.view(surface, 0.0).pixel),
            None => {
                let [width, height] = scene.camera.size;
                tuning::legible_scale(pattern, surface, width.min(height), curve(scene, layer, pattern).fullest())
            }
        }),
    })
}

/// The colour that the marks are seen against.
fn ground_colour(scene: &Scene, pattern: &Analysis) -> Colour {
    let albedo = scene.model.as_ref().and_then(|model| model.colour);
    albedo.or(pattern.paper()).or(scene.paper).unwrap_or(Colour::WHITE).over(Colour::WHITE)
}

/// Tells if the lowest layer's ink cannot be told from what it is drawn on.
fn report_invisible(scene: &Scene, layer: &Layer, pattern: &Analysis, observer: &dyn Observer) {
    /// In Oklab: about the least difference that shows in a fine mark.
    const ALIKE: f32 = 0.04;
    let ground = scene.paper.filter(|_| scene.model.is_none()).unwrap_or_else(|| ground_colour(scene, pattern));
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

fn curve(scene: &Scene, layer: &Layer, pattern: &Analysis) -> ToneCurve {
    let paper = ground_colour(scene, pattern);
    let is_pale = layer.colour.map_or_else(|| pattern.ink_luma(), Colour::luma) > paper.luma();
    // Pale ink on dark paper draws the light, unless the user has said which end is which.
    let draws_light = is_pale && layer.lightest.is_none() && layer.darkest.is_none();
    let usual = || match pattern {
        Analysis::Quilt(exemplar) => tuning::quilts::deepest_density(exemplar, scene.plot.is_some()),
        _ => tuning::deepest_density(pattern),
    };
    let deepest = layer.cover.map_or_else(usual, |cover| tuning::density_for_cover(pattern, cover));
    let palest = match pattern {
        Analysis::Quilt(exemplar) if scene.model.is_some() && scene.plot.is_none() && layer.tone_range.is_none() => {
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
