//! Loads what a scene needs and grows it, keeping what the next scene may share.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Instant, SystemTime};

use super::artwork::{Artwork, Grown, Stats};
use super::plan::Plan;
use super::settings::{Layer, Scene, Turn};
use super::sources;
use super::stage::{FittedPage, Substrate};
use crate::error::{Error, Result};
use crate::export::json;
use crate::field::{Anchored, Field, GreyMap, Heading, Lamps, Shade, Shading};
use crate::geom::colour::Colour;
use crate::geom::volume::Volume;
use crate::gpu::{Backend, Gpu};
use crate::observer::{Observer, checkpoint};
use crate::pattern::{Overrides, Pattern};
use crate::sample::{Photo, Sample, Splitting};
use crate::surface::Surface;
use crate::{decode, files, limits};

/// The last few results of a costly function.
struct Memo<K, V>(Vec<(K, Arc<V>)>);

impl<K, V> Default for Memo<K, V> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<K: PartialEq, V> Memo<K, V> {
    fn get(&mut self, key: K, room: usize, make: impl FnOnce() -> Result<V>) -> Result<Arc<V>> {
        let value = match self.0.iter().position(|entry| entry.0 == key) {
            Some(place) => self.0.remove(place).1,
            None => Arc::new(make()?),
        };
        self.0.truncate(room - 1);
        self.0.insert(0, (key, value.clone()));
        Ok(value)
    }
}

/// A file as it is now; a built-in has no date or length.
#[derive(Clone, Debug, PartialEq)]
pub struct Edition(PathBuf, Option<(SystemTime, u64)>);

impl Edition {
    /// Looks at the file `path`.
    pub fn of(path: &Path) -> Self {
        Self(
            path.to_owned(),
            std::fs::metadata(path).ok().and_then(|about| Some((about.modified().ok()?, about.len()))),
        )
    }
}

/// A sample, its mask, its background colour, whether it is traced, and its overrides.
type PatternKey = (Edition, Option<Edition>, Option<Colour>, bool, Overrides);

/// What a direction field depends on, apart from the model.
type HeadingKey = (Field, [glam::Vec3; 2], Option<glam::Vec3>, Vec<Anchored>);

/// Grows scenes. Models, analysed samples, fields and shadows are kept between calls until their files change,
/// so a second scene that differs in a few settings costs only its growth.
#[derive(Default)]
pub struct Studio {
    surfaces: Memo<Edition, Surface>,
    patterns: Memo<PatternKey, Pattern>,
    volumes: Memo<Edition, Volume>,
    headings: Memo<(Option<Edition>, HeadingKey), Heading>,
    shades: Memo<(Edition, Lamps), Shade>,
    charts: Memo<(Edition, glam::Vec2), GreyMap>,
}

impl Studio {
    /// A studio that holds nothing yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Grows every layer of `scene`. Nothing is written.
    pub fn grow(&mut self, scene: &Scene, observer: &dyn Observer) -> Result<Artwork> {
        scene.check()?;
        if scene.backend == Backend::Gpu {
            Gpu::shared()?;
        }
        let (mut stats, mut clock) = (Stats::default(), Instant::now());
        let mut lap = || std::mem::replace(&mut clock, Instant::now()).elapsed().as_secs_f64();

        checkpoint(observer, "loading", 0.0)?;
        let stage = self.stage(scene, observer)?;
        stats.seconds.load = lap();

        let patterns = scene.layers.iter().map(|layer| self.pattern(layer, observer)).collect::<Result<Vec<_>>>()?;
        stats.seconds.analyse = lap();

        let shade = self.shade(scene, &stage, observer)?;
        let plans = patterns
            .into_iter()
            .enumerate()
            .map(|(number, pattern)| self.plan(scene, number, &stage, pattern, observer))
            .collect::<Result<Vec<_>>>()?;
        let arrangements = match &scene.arrangement {
            Some(path) => {
                let patterns: Vec<&Pattern> = plans.iter().map(|plan| &*plan.pattern).collect();
                json::read(&decode::text(&files::read(path, limits::MODEL_BYTES)?), &patterns, stage.surface())
                    .map_err(|fault| fault.in_file(path))?
            }
            None => plans
                .iter()
                .map(|plan| plan.grow(&stage, shade.as_deref(), &mut stats, observer))
                .collect::<Result<_>>()?,
        };
        let layers: Vec<Grown> =
            plans.into_iter().zip(arrangements).map(|(plan, arrangement)| Grown { plan, arrangement }).collect();
        stats.seconds.grow = lap();
        stats.elements = layers.iter().map(|layer| layer.arrangement.count()).sum();
        stats.backend =
            if scene.backend == Backend::Gpu || stats.round_trips > 0 { Backend::Gpu } else { Backend::Cpu };
        if stats.elements == 0 && !layers.is_empty() {
            observer.notice("nothing is drawn: the marks are larger than the space, or the tone leaves it all bare");
        }
        Ok(Artwork { stage, shade, layers, stats })
    }

    fn stage(&mut self, scene: &Scene, observer: &dyn Observer) -> Result<Substrate> {
        let Some(model) = &scene.model else {
            return Ok(Substrate::Page(Box::new(FittedPage::open(&scene.page.clone().unwrap_or_default(), observer)?)));
        };
        let surface = self.surfaces.get(Edition::of(&model.source), 1, || {
            let surface = sources::model(&model.source)?;
            if surface.repairs != Default::default() {
                observer.notice(&format!("{}: repaired: {}", model.source.display(), surface.repairs));
            }
            Ok(surface)
        })?;
        if scene.export.bake.is_some() && surface.uvs.is_empty() {
            return Err(Error::file(&model.source, "has no texture coordinates, which --bake needs"));
        }
        let volume = model
            .solid
            .as_deref()
            .map(|solid| self.volumes.get(Edition::of(solid), 1, || sources::volume(solid)))
            .transpose()?;
        Ok(Substrate::Model { surface, volume })
    }

    pub(crate) fn pattern(&mut self, layer: &Layer, observer: &dyn Observer) -> Result<Arc<Pattern>> {
        let overrides = Overrides { wrap: layer.wrap, group_distance: layer.group_distance };
        let key = (
            Edition::of(&layer.sample),
            layer.mask.as_deref().map(Edition::of),
            layer.background,
            layer.trace,
            overrides,
        );
        self.patterns.get(key, 8, || {
            checkpoint(observer, "analysing", 0.0)?;
            let (bytes, mask) =
                (sources::sample_bytes(&layer.sample)?, layer.mask.as_deref().map(files::read_picture).transpose()?);
            let analysed = if image::guess_format(&bytes).is_ok() || sources::is_picture(&layer.sample) {
                let splitting = Splitting { background: layer.background, mask: mask.as_ref(), ink: layer.trace };
                let photo = decode::picture(&bytes).and_then(|picture| Photo::split(&picture, splitting));
                photo.and_then(|photo| {
                    if layer.trace {
                        Pattern::analyse(&photo.traced().with_marks()?, overrides)
                    } else {
                        Pattern::from_photo(photo)
                    }
                })
            } else {
                Sample::parse(&bytes)
                    .inspect(|sample| sample.report(&layer.sample, observer))
                    .and_then(|sample| Pattern::analyse(&sample, overrides))
            };
            analysed.map_err(|fault| fault.in_file(&layer.sample))
        })
    }

    fn shade(&mut self, scene: &Scene, stage: &Substrate, observer: &dyn Observer) -> Result<Option<Arc<Shade>>> {
        let lit = scene.model.as_ref().zip(stage.surface()).filter(|_| scene.is_lit());
        lit.map(|(model, surface)| {
            self.shades.get((Edition::of(&model.source), scene.lamps(0.0)), 1, || {
                Shade::new(surface, scene.lamps(0.0), observer)
            })
        })
        .transpose()
    }

    fn plan(
        &mut self,
        scene: &Scene,
        number: usize,
        stage: &Substrate,
        pattern: Arc<Pattern>,
        observer: &dyn Observer,
    ) -> Result<Plan> {
        let layer = &scene.layers[number];
        let keys: Vec<Anchored> = layer.keys.iter().map(|key| stage.anchor(key)).collect();
        let (centre, axis) = (
            layer.centre.as_deref().map_or(stage.centre(), |centre| stage.point(centre)),
            layer.axis.map(super::camera::unit),
        );
        let steering: Vec<Anchored> =
            keys.iter().filter(|key| layer.field == Field::Keys && key.direction.is_some()).copied().collect();
        let model = scene.model.as_ref().map(|model| Edition::of(&model.source));
        let heading =
            self.headings.get((model, (layer.field, [scene.up(), centre], axis, steering.clone())), 4, || {
                checkpoint(observer, "finding directions", 0.0)?;
                Ok(Heading::new(layer.field, stage.surface(), scene.up(), (centre, axis), &steering))
            })?;
        let mut maps = Vec::new();
        for map in &layer.maps {
            stage.check_chart(&map.source)?;
            maps.push((
                map.controls,
                map.range,
                self.charts.get((Edition::of(&map.source), stage.size()), 4, || stage.chart(&map.source))?,
            ));
        }
        let mut layer = layer.clone();
        if layer.shade == Shading::Spacing && scene.frames.is_some_and(|frames| frames.turn == Turn::Light) {
            observer.notice("shading by thinning, since marks must not move while the light turns");
            layer.shade = Shading::Thin;
        }
        if layer.shade == Shading::Weight && scene.plot.is_some() {
            observer.notice("shading by thinning, since a pen has only one width");
            layer.shade = Shading::Thin;
        }
        Plan::new(scene, (number, layer), stage, pattern, (heading, keys, maps))
    }
}
