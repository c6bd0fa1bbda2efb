//! Loads what a scene names and grows it, keeping what the next scene may share.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use super::stopwatch::Stopwatch;
use super::{device, files, sources};
use crate::error::{Error, Result};
use crate::geom::colour::Colour;
use crate::limits;
use crate::observer::{Observer, checkpoint};
use crate::pattern::Structure;
use crate::pipeline::{
    Artwork, Cache, Domain, Drawing, Mesh, Pattern, Picture, Purpose, Seconds, VERTEX_COLOURS, Volume,
};
use crate::relief::Profile;
use crate::scene::{Layer, Model, Scene};

/// Grows scenes from files. Models, analysed samples, fields and shadows are kept between calls until their files
/// change, so a second scene that differs in a few settings costs only its growth.
#[derive(Default)]
pub struct Studio {
    meshes: Cache<FileVersion, Mesh, 1>,
    objects: Cache<FileVersion, Mesh, { limits::OBJECTS }>,
    volumes: Cache<FileVersion, Volume, 1>,
    pictures: Cache<FileVersion, Picture, 4>,
    patterns: Cache<PatternKey, Pattern, 8>,
    supplied: HashMap<PathBuf, Input>,
}

/// A value in place of a file, for [`Studio::supply`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Input {
    /// A model.
    Mesh(Mesh),
    /// A sample, a region or paths.
    Drawing(Drawing),
    /// A sample, a mask, a texture or a map.
    Picture(Picture),
}

fn is_no(kind: &str, name: &Path) -> Error {
    Error::file(name, format!("was supplied, but not as a {kind}"))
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
    crop: Option<[f32; 4]>,
    threshold: Option<f32>,
    trace: bool,
    structure: Option<Structure>,
    wrap: Option<bool>,
    group_distance: Option<f32>,
    is_grey: bool,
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

    /// Uses `input` from now on wherever a scene has `name`, in place of any file or built-in.
    pub fn supply(&mut self, name: impl Into<PathBuf>, input: Input) {
        self.supplied.insert(name.into(), input);
    }

    /// Grows every layer of `scene`. Nothing is written.
    pub fn grow(&mut self, scene: &Scene, observer: &dyn Observer) -> Result<Artwork> {
        device::rule_out_missing_hardware();
        self.grow_for(Purpose::Anything, scene, observer)
    }

    pub(super) fn grow_for(&mut self, purpose: Purpose, scene: &Scene, observer: &dyn Observer) -> Result<Artwork> {
        scene.check()?;
        let stopwatch = Stopwatch::start(observer);

        let (loaded, patterns) = rayon::join(
            || (self.domain(scene, observer), stopwatch.lap()),
            || scene.all_layers().iter().map(|layer| self.pattern(layer, observer)).collect::<Result<Vec<_>>>(),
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
            let is_placed = scene.objects.iter().any(|object| object.up.is_some());
            domain.mesh = Some(self.mesh(&self.meshes, &model.source, (!is_placed).then_some(model), observer)?);
            for name in
                scene.objects.iter().filter_map(|object| object.source.as_ref()).filter(|&name| *name != model.source)
            {
                domain.objects.insert(name.clone(), self.mesh(&self.objects, name, None, observer)?);
            }
            domain.texture = model.texture.as_deref().map(|path| self.picture(path)).transpose()?;
            domain.outline_sample =
                model.outline_sample.as_ref().map(|name| self.pattern(&Layer::of(name), observer)).transpose()?;
            domain.solid = model.solid.as_deref().map(|name| self.volume(name)).transpose()?;
        }
        if let Some(page) = &scene.page {
            domain.region = page.region.as_deref().map(|path| self.drawing(path, observer)).transpose()?;
            domain.along = page.along.as_deref().map(|path| self.drawing(path, observer)).transpose()?;
            domain.tone_map = page.tone_map.as_deref().map(|path| self.picture(path)).transpose()?;
        }
        for map in
            scene.layers.iter().flat_map(|layer| &layer.maps).filter(|map| map.source != Path::new(VERTEX_COLOURS))
        {
            domain.maps.insert(map.source.clone(), self.picture(&map.source)?);
        }
        Ok(domain)
    }

    /// If it is drawn as this `model`, the user is told when that seems to lie on its side.
    fn mesh<const ROOM: usize>(
        &self,
        cache: &Cache<FileVersion, Mesh, ROOM>,
        name: &Path,
        model: Option<&Model>,
        observer: &dyn Observer,
    ) -> Result<Mesh> {
        if let Some(input) = self.supplied.get(name) {
            return if let Input::Mesh(mesh) = input { Ok(mesh.clone()) } else { Err(is_no("mesh", name)) };
        }
        cache.get(FileVersion::of(name), || {
            let mesh = sources::mesh(name)?;
            // What a built-in needs is no concern of the user's.
            if mesh.surface.repairs != Default::default() && name.exists() {
                observer.notice(&format!("{}: repaired: {}", name.display(), mesh.surface.repairs));
            }
            for note in mesh.surface.notes.iter().chain(&model.and_then(|model| model.up_hint(&mesh.surface))) {
                observer.notice(&format!("{}: {note}", name.display()));
            }
            Ok(mesh)
        })
    }

    fn volume(&self, name: &Path) -> Result<Volume> {
        self.volumes.get(FileVersion::of(name), || sources::volume(name))
    }

    fn picture(&self, path: &Path) -> Result<Picture> {
        match self.supplied.get(path) {
            Some(Input::Picture(picture)) => Ok(picture.clone()),
            Some(_) => Err(is_no("picture", path)),
            None => self.pictures.get(FileVersion::of(path), || sources::picture(path)),
        }
    }

    fn drawing(&self, path: &Path, observer: &dyn Observer) -> Result<Drawing> {
        match self.supplied.get(path) {
            Some(Input::Drawing(drawing)) => Ok(drawing.clone()),
            Some(_) => Err(is_no("drawing", path)),
            None => sources::drawing(path, observer),
        }
    }

    fn pattern(&self, layer: &Layer, observer: &dyn Observer) -> Result<Pattern> {
        let analyse = || {
            checkpoint(observer, "analysing", 0.0)?;
            let mask = layer.mask.as_deref().map(|path| self.picture(path)).transpose()?;
            match self.supplied.get(&layer.sample) {
                Some(Input::Drawing(drawing)) => Pattern::from_drawing(drawing, layer),
                Some(Input::Picture(picture)) => Pattern::from_picture(picture, mask.as_ref(), layer),
                Some(Input::Mesh(_)) => Err(is_no("drawing or a picture", &layer.sample)),
                None => sources::masked_pattern(layer, mask.as_ref(), observer),
            }
        };
        // A supplied value has no date by which to know it again.
        if layer.mask.iter().chain([&layer.sample]).any(|name| self.supplied.contains_key(name)) {
            return analyse();
        }
        let Layer { background, crop, threshold, trace, structure, wrap, group_distance, .. } = *layer;
        let (sample, mask) = (FileVersion::of(&layer.sample), layer.mask.as_deref().map(FileVersion::of));
        let is_grey = layer.profile == Some(Profile::Grey);
        self.patterns.get(
            PatternKey { sample, mask, background, crop, threshold, trace, structure, wrap, group_distance, is_grey },
            analyse,
        )
    }
}
