//! Loads what a scene names and grows it, keeping what the next scene may share.

use std::path::{Path, PathBuf};
use std::time::SystemTime;

use super::stopwatch::Stopwatch;
use super::{files, sources};
use crate::error::Result;
use crate::geom::colour::Colour;
use crate::limits;
use crate::observer::{Observer, checkpoint};
use crate::pattern::Structure;
use crate::pipeline::{Artwork, Cache, Domain, Mesh, Pattern, Picture, Purpose, Seconds, VERTEX_COLOURS, Volume};
use crate::scene::{Layer, Model, Scene};

/// Grows scenes from files. Models, analysed samples, fields and shadows are kept between calls until their files
/// change, so a second scene that differs in a few settings costs only its growth.
#[derive(Default)]
pub struct Studio {
    meshes: Cache<FileVersion, Mesh, 1>,
    volumes: Cache<FileVersion, Volume, 1>,
    pictures: Cache<FileVersion, Picture, 4>,
    patterns: Cache<PatternKey, Pattern, 8>,
}

/// A file as it is now; a built-in has no date or length.
#[derive(PartialEq)]
struct FileVersion(PathBuf, Option<(SystemTime, u64)>);

/// What the analysis of a sample depends on.
#[derive(PartialEq)]
struct PatternKey {
    sample: FileVersion,
    mask: Option<FileVersion>,
    background: Option<Colour>,
    trace: bool,
    structure: Option<Structure>,
    wrap: Option<bool>,
    group_distance: Option<f32>,
}

impl FileVersion {
    fn of(path: &Path) -> Self {
        let about = std::fs::metadata(path).ok();
        Self(path.to_owned(), about.and_then(|about| Some((about.modified().ok()?, about.len()))))
    }
}

impl Studio {
    /// A studio that holds nothing yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Grows every layer of `scene`. Nothing is written.
    pub fn grow(&mut self, scene: &Scene, observer: &dyn Observer) -> Result<Artwork> {
        self.grow_for(Purpose::Anything, scene, observer)
    }

    pub(super) fn grow_for(&mut self, purpose: Purpose, scene: &Scene, observer: &dyn Observer) -> Result<Artwork> {
        scene.check()?;
        let stopwatch = Stopwatch::start(observer);

        let (loaded, patterns) = rayon::join(
            || (self.domain(scene, observer), stopwatch.lap()),
            || scene.layers.iter().map(|layer| self.pattern(layer, observer)).collect::<Result<Vec<_>>>(),
        );
        let (domain, load, patterns, analyse) = (loaded.0?, loaded.1, patterns?, stopwatch.lap());

        let mut artwork = match &scene.arrangement {
            None => Artwork::grow_for(purpose, scene, &domain, &patterns, observer)?,
            Some(path) => {
                Artwork::from_json(scene, &domain, &patterns, &files::read(path, limits::MODEL_BYTES)?, observer)?
            }
        };
        artwork.stats.seconds = Seconds { load, analyse, grow: stopwatch.lap(), ..Default::default() };
        Ok(artwork)
    }

    fn domain(&self, scene: &Scene, observer: &dyn Observer) -> Result<Domain> {
        checkpoint(observer, "loading", 0.0)?;
        let mut domain = Domain::default();
        if let Some(model) = &scene.model {
            domain.mesh = Some(self.mesh(model, observer)?);
            domain.texture = model.texture.as_deref().map(|path| self.picture(path)).transpose()?;
            domain.outline_sample =
                model.outline_sample.as_ref().map(|name| self.pattern(&Layer::of(name), observer)).transpose()?;
            domain.solid = model.solid.as_deref().map(|name| self.volume(name)).transpose()?;
        }
        if let Some(page) = &scene.page {
            domain.region = page.region.as_deref().map(|path| sources::drawing(path, observer)).transpose()?;
            domain.along = page.along.as_deref().map(|path| sources::drawing(path, observer)).transpose()?;
            domain.tone_map = page.tone_map.as_deref().map(|path| self.picture(path)).transpose()?;
        }
        for map in
            scene.layers.iter().flat_map(|layer| &layer.maps).filter(|map| map.source != Path::new(VERTEX_COLOURS))
        {
            domain.maps.insert(map.source.clone(), self.picture(&map.source)?);
        }
        Ok(domain)
    }

    fn mesh(&self, model: &Model, observer: &dyn Observer) -> Result<Mesh> {
        let name = &model.source;
        self.meshes.get(FileVersion::of(name), || {
            let mesh = sources::mesh(name)?;
            // What a built-in needs is no concern of the user's.
            if mesh.surface.repairs != Default::default() && name.exists() {
                observer.notice(&format!("{}: repaired: {}", name.display(), mesh.surface.repairs));
            }
            for note in mesh.surface.notes.iter().chain(&model.up_hint(&mesh.surface)) {
                observer.notice(&format!("{}: {note}", name.display()));
            }
            Ok(mesh)
        })
    }

    fn volume(&self, name: &Path) -> Result<Volume> {
        self.volumes.get(FileVersion::of(name), || sources::volume(name))
    }

    fn picture(&self, path: &Path) -> Result<Picture> {
        self.pictures.get(FileVersion::of(path), || sources::picture(path))
    }

    fn pattern(&self, layer: &Layer, observer: &dyn Observer) -> Result<Pattern> {
        let Layer { background, trace, structure, wrap, group_distance, .. } = *layer;
        let (sample, mask) = (FileVersion::of(&layer.sample), layer.mask.as_deref().map(FileVersion::of));
        self.patterns.get(PatternKey { sample, mask, background, trace, structure, wrap, group_distance }, || {
            checkpoint(observer, "analysing", 0.0)?;
            sources::pattern(layer, observer)
        })
    }
}
