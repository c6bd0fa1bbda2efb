//! One layer with every default decided, and its growth.

use std::sync::Arc;

use glam::Vec2;

use super::artwork::Stats;
use super::settings::{Layer, Scene};
use super::stage::{FittedPage, Substrate};
use crate::drape::{self, flat};
use crate::error::{Error, Result, closest};
use crate::field::{Anchored, Fields, GreyMap, Heading, Quantity, Shade, Tone, ToneCurve};
use crate::geom::colour::Colour;
use crate::geom::{polygon, stats};
use crate::grow::{self, Arrangement, Domain, Ground, GrowOptions, Knot, Measure, Plane, Strand};
use crate::limits;
use crate::observer::Observer;
use crate::pattern::Pattern;

type Maps = Vec<(Quantity, [f32; 2], Arc<GreyMap>)>;

pub struct Plan {
    pub layer: Layer,
    pub pattern: Arc<Pattern>,
    pub curve: ToneCurve,
    /// Domain units per sample unit.
    pub scale: f32,
    heading: Arc<Heading>,
    keys: Vec<Anchored>,
    maps: Maps,
    allowed: Vec<bool>,
    growth: GrowOptions,
}

impl Plan {
    pub fn new(
        scene: &Scene,
        (number, layer): (usize, Layer),
        stage: &Substrate,
        pattern: Arc<Pattern>,
        (heading, keys, maps): (Arc<Heading>, Vec<Anchored>, Maps),
    ) -> Result<Self> {
        let scale = match (layer.scale, layer.count, stage) {
            (Some(scale), ..) => scale / stage.unit(),
            (None, Some(count), Substrate::Page(sheet)) if let Some(paths) = &sheet.paths => {
                f64::from(
                    paths.iter().map(|path| polygon::length(&path.traced())).sum::<f32>() / grow::path::gap(&pattern),
                ) / count as f64
            }
            (None, Some(count), _) => (stage.area() / count as f64).sqrt() / f64::from(pattern.spacing()),
            (None, None, Substrate::Page(_)) => 1.0,
            (None, None, Substrate::Model { .. }) => grow::tuning::legible_scale(&pattern, stage.area()),
        };
        let (largest, room) =
            (f64::from(pattern.largest().max(pattern.spacing())) * scale, f64::from(stage.size().length()).max(2.0));
        if largest > 50.0 * room && layer.scale.is_some() {
            return Err(Error::setting("scale", "makes one mark far larger than the whole drawing; lower it"));
        }
        // Two layers of one sample must not be copies of each other.
        let seed = scene.seed ^ (number as u64) << 48;
        let growth = GrowOptions {
            method: layer.method,
            seed,
            backend: scene.backend,
            visibility: layer.visibility,
            patch: layer.patch,
            variation: layer.variation,
            overlap: layer.overlap,
            starts: layer.starts.iter().map(|start| stage.site(start)).collect(),
        };
        let plan = Self {
            curve: curve(scene, &layer, &pattern),
            allowed: allowed(&layer, stage)?,
            scale: scale as f32,
            layer,
            pattern,
            heading,
            keys,
            maps,
            growth,
        };
        if stage.sheet().is_none_or(|sheet| sheet.paths.is_none()) {
            plan.check_count(
                stage.area() / (scale * f64::from(plan.pattern.spacing())).powi(2)
                    * f64::from(plan.layer.density).min(1.0)
                    / 100.0,
            )?;
        }
        Ok(plan)
    }

    fn check_count(&self, count: f64) -> Result<()> {
        if count <= 1.05 * limits::ELEMENTS as f64 {
            return Ok(());
        }
        let name = match (self.layer.scale, self.layer.count) {
            (Some(_), _) => "scale",
            (_, Some(_)) => "count",
            _ if self.layer.density > 1.0 => "density",
            _ => "size",
        };
        Err(Error::setting(
            name,
            format!(
                "with these settings the layer would hold at least {count:.1e} elements; the limit is {}",
                limits::ELEMENTS
            ),
        ))
    }

    pub fn fields<'a>(&'a self, stage: &'a Substrate, shade: Option<&'a Shade>) -> Fields<'a> {
        let mapped = stage.sheet().and_then(|sheet| sheet.tone.as_ref()).map(Tone::Mapped);
        Fields {
            turn: Vec2::from_angle(self.layer.angle.to_radians()),
            density: self.layer.density,
            weight: self.layer.weight,
            keys: self.keys.clone(),
            maps: self.maps.iter().map(|(quantity, range, chart)| (*quantity, *range, &**chart)).collect(),
            tone: shade.map(Tone::Lit).or(mapped).unwrap_or(Tone::Even),
            curve: self.curve,
            shading: self.layer.shade,
            allowed: self.allowed.clone(),
            ..Fields::even(stage.surface(), &self.heading, self.scale)
        }
    }

    pub fn draped<'a>(&'a self, arrangement: &'a Arrangement) -> drape::GrownLayer<'a> {
        drape::GrownLayer { pattern: &self.pattern, arrangement, colour: self.layer.colour }
    }

    pub fn grow(
        &self,
        stage: &Substrate,
        shade: Option<&Shade>,
        stats: &mut Stats,
        observer: &dyn Observer,
    ) -> Result<Arrangement> {
        let fields = self.fields(stage, shade);
        let mut grow_on = |domain: &dyn Domain| {
            let ground = Ground { domain, fields: &fields };
            let measure = Measure::of(ground);
            self.check_count(measure.holds(&self.pattern))?;
            // GrowOptions is hundreds of short parallel steps. From outside the pool, each would wait for a thread to wake.
            let (arrangement, effort) = rayon::scope(|_| {
                grow::grow(grow::Task { pattern: &self.pattern, ground, measure, options: &self.growth, observer })
            })?;
            (stats.batches, stats.round_trips) =
                (stats.batches + effort.batches, stats.round_trips + effort.round_trips);
            Ok(arrangement)
        };
        let sheet = match stage {
            Substrate::Model { surface, .. } => return grow_on(&**surface),
            Substrate::Page(sheet) => sheet,
        };
        if let Some(paths) = &sheet.paths {
            let length: f32 = paths.iter().map(|path| polygon::length(&path.traced())).sum();
            self.check_count(f64::from(
                length * self.layer.density.sqrt() / self.scale / grow::path::gap(&self.pattern),
            ))?;
            return Ok(grow::path::grow(&self.pattern, paths, &fields, &self.growth));
        }
        let plane = self.plane(sheet, &fields);
        let mut arrangement = grow_on(&plane)?;
        if sheet.seamless {
            arrangement.sites_mut().for_each(|site| site.position *= (sheet.size / plane.size).extend(1.0));
            return Ok(arrangement);
        }
        if plane.wraps {
            // Lines that went round the margins are parted there, out of sight.
            let joined =
                |a: &Knot, b: &Knot| a.site.position.distance(b.site.position) < plane.size.min_element() / 2.0;
            let parts = |strand: &Strand| {
                strand
                    .knots
                    .chunk_by(joined)
                    .map(|knots| Strand { knots: knots.to_vec(), ..*strand })
                    .collect::<Vec<_>>()
            };
            arrangement.strands = arrangement.strands.iter().flat_map(parts).collect();
        }
        let nothing = Arrangement::default();
        let layer = self.draped(&nothing);
        arrangement.placements.retain(|placement| {
            let (centre, radius) = (placement.site.position.truncate(), flat::radius(layer, placement));
            let on_page = centre.min_element() > -radius && (centre - sheet.size).max_element() < radius;
            on_page && sheet.region.as_ref().is_none_or(|region| flat::belongs(layer, placement, region, sheet.edge))
        });
        Ok(arrangement)
    }

    /// Where to grow so that the page shows no border.
    fn plane(&self, sheet: &FittedPage, fields: &Fields) -> Plane {
        let pitch = self.scale / self.layer.density.sqrt();
        if sheet.seamless {
            // A lattice closes only on a whole number of its cells, so it is grown so and stretched to the page.

            return Plane {
                low: Vec2::ZERO,
                size: grow::lattice::closing_size(&self.pattern, sheet.size, pitch),
                wraps: true,
            };
        }
        let (low, high) = sheet
            .region
            .as_ref()
            .map_or((Vec2::ZERO, sheet.size), |outline| polygon::bounds(outline.region.rings().flatten()));
        let widest =
            Measure::of(Ground { domain: &Plane { low, size: high - low, wraps: false }, fields }).greatest_scale;
        let margin = (self.pattern.largest() + 2.0 * self.pattern.spacing()) * widest.max(self.scale);
        // Wrapping the margins leaves an irregular pattern no border at all to crowd against.
        let uniform = matches!(fields.tone, Tone::Even)
            && fields.keys.is_empty()
            && fields.maps.is_empty()
            && matches!(fields.heading, Heading::Upright);
        Plane {
            low: low - margin,
            size: high - low + 2.0 * margin,
            wraps: uniform && grow::tuning::may_wrap_margins(&self.pattern),
        }
    }
}

fn curve(scene: &Scene, layer: &Layer, pattern: &Pattern) -> ToneCurve {
    let deepest = grow::tuning::deepest_density(pattern);
    let ground = pattern.paper.or(scene.paper).unwrap_or(Colour::WHITE).over(Colour::WHITE);
    let ink = layer.colour.map_or_else(
        || stats::mean(pattern.elements.iter().map(|element| element.features.colour.luma())),
        Colour::luma,
    );
    let pale_ink = ink > ground.luma() && layer.lightest.is_none() && layer.darkest.is_none();
    let (lightest, darkest) =
        if pale_ink { (deepest, 0.0) } else { (layer.lightest.unwrap_or(0.0), layer.darkest.unwrap_or(deepest)) };
    // A picture's tones are taken as they are. Under lamps, highlights go to bare paper.
    let (range, gamma) = match (scene.model.is_some(), pale_ink) {
        (false, _) => ([0.0, 1.0], 1.0),
        (true, false) => ([0.012, 1.0], 0.9),
        (true, true) => ([0.0, 1.0], 0.7),
    };
    ToneCurve { range: layer.tone_range.unwrap_or(range), gamma: layer.gamma.unwrap_or(gamma), lightest, darkest }
}

/// For each of the model's labels, whether the layer is drawn there.
fn allowed(layer: &Layer, stage: &Substrate) -> Result<Vec<bool>> {
    let Some(surface) = stage.surface().filter(|_| !layer.only.is_empty()) else { return Ok(Vec::new()) };
    let names = surface.names();
    if let Some(stray) = layer.only.iter().find(|name| !names.contains(name)) {
        let hint = closest(stray, names.iter().map(String::as_str)).map_or_else(
            || format!("it has {:?}", &names[..names.len().min(20)]),
            |likely| format!("did you mean {likely:?}?"),
        );
        return Err(Error::setting("only", format!("the model has no group, object or material {stray:?}; {hint}")));
    }
    Ok(surface.labels.iter().map(|label| label.iter().any(|name| layer.only.contains(name))).collect())
}
