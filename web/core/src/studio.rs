//! Grows what the page asks for, and keeps what the next request may share.

use std::path::{Path, PathBuf};

use engrain::interactive::{LayerSummary, Viewport};
use engrain::{Artwork, Drawing, Error, Layer, Observer, Pattern, Picture, Result, Scene, Silent, Structure};
use wasm_bindgen::prelude::*;

use crate::archive::{self, File};
use crate::framing::Framing;
use crate::model::Model;
use crate::progress::Reporter;
use crate::settings::{self, Settings};
use crate::{sizing, stl};

/// A model, a sample, and the last artwork that was grown from them.
#[wasm_bindgen]
#[derive(Default)]
pub struct Studio {
    reporter: Reporter,
    /// The files of the next model.
    given: Vec<File>,
    model: Option<Model>,
    /// The user's own. A layer that names any other has a built-in.
    sample: Option<File>,
    patterns: Vec<(PatternKey, Pattern)>,
    grown: Option<Grown>,
}

/// A sample's name, its crop, and the structure that it is given.
type PatternKey = (PathBuf, Option<[f32; 4]>, Option<Structure>);

struct Grown {
    /// What was asked for: a scene, and the factor on the size of its marks.
    request: (Scene, f64),
    /// With their sizes.
    layers: Vec<Layer>,
    viewport: Viewport,
    notices: Vec<String>,
    is_packed: bool,
}

/// The names of what is built in, as JSON.
#[wasm_bindgen]
pub fn catalogue() -> String {
    let models = Vec::from_iter(engrain::built_in_models());
    let (styles, samples) = (Vec::from_iter(engrain::built_in_styles()), Vec::from_iter(engrain::built_in_samples()));
    serde_json::json!({ "models": models, "styles": styles, "samples": samples }).to_string()
}

/// The width and height of a sample, in the pixels that a crop is given in. Fails if it is no picture or drawing.
#[wasm_bindgen(js_name = measureSample)]
pub fn measure_sample(name: &str, bytes: &[u8]) -> std::result::Result<Vec<f32>, JsError> {
    let is_drawing = [".svg", ".svgz"].iter().any(|extension| name.to_lowercase().ends_with(extension));
    Ok(match is_drawing {
        true => Drawing::from_bytes(name, bytes, &Silent)?.size().into(),
        false => Picture::from_bytes(name, bytes)?.size().map(|side| side as f32).into(),
    })
}

#[wasm_bindgen]
impl Studio {
    /// A studio that holds nothing yet.
    #[wasm_bindgen(constructor)]
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a file to those of the next model.
    #[wasm_bindgen(js_name = addFile)]
    pub fn add_file(&mut self, path: String, bytes: Vec<u8>) {
        self.given.push((path, bytes));
    }

    /// Reads the files that were added, which are called `name` together. If that fails, the last model stays.
    #[wasm_bindgen(js_name = openModel)]
    pub fn open_model(&mut self, name: &str) -> std::result::Result<(), JsError> {
        let (given, reporter) = (std::mem::take(&mut self.given), &self.reporter);
        reporter.progress("loading", 0.0);
        (self.model, self.grown) = (Some(Model::among(name, given, reporter)?), None);
        Ok(())
    }

    /// Reads a built-in model. Its file is beside the page, which keeps the module small.
    #[wasm_bindgen(js_name = openBuiltIn)]
    pub fn open_built_in(&mut self, name: &str, bytes: &[u8]) -> std::result::Result<(), JsError> {
        (self.model, self.grown) = (Some(Model::built_in(name, bytes, &self.reporter)?), None);
        Ok(())
    }

    /// Gives the user's own sample.
    #[wasm_bindgen(js_name = setSample)]
    pub fn set_sample(&mut self, name: String, bytes: Vec<u8>) {
        self.patterns.retain(|((known, ..), _)| known != Path::new(&name));
        (self.sample, self.grown) = (Some((name, bytes)), None);
    }

    /// How the model stands and is framed from that side, as JSON. `up` is a vector, or empty if that is to be found.
    pub fn frame(&self, up: &[f64], azimuth: f32, elevation: f32) -> std::result::Result<String, JsError> {
        let up = <[f64; 3]>::try_from(up).ok().map(Into::into);
        Ok(serde_json::to_string(&Framing::of(self.model()?, up, [azimuth, elevation])?)?)
    }

    /// A PNG for the screen, of at most `width` by `height` pixels. That of a plot is of its sheet within the margins, and
    /// comes with a notice of how long it takes.
    pub fn still(&mut self, settings: &str, width: u32, height: u32) -> std::result::Result<Vec<u8>, JsError> {
        let (_, mut scene) = self.grow(settings)?;
        scene.outputs.push("still.png".into());
        if scene.plot.is_some() {
            scene.outputs.push("plot.svg".into());
        } else {
            let [across, down] = scene.camera.size.map(f64::from);
            let factor = (f64::from(width) / across).min(f64::from(height) / down);
            scene.camera.size = [across, down].map(|side| (side * factor).round().max(16.0) as u32);
        }
        Ok(self.first_file(&scene)?)
    }

    /// The file called `name`, whose extension picks its format.
    pub fn file(&mut self, settings: &str, name: &str) -> std::result::Result<Vec<u8>, JsError> {
        let (settings, mut scene) = self.grow(settings)?;
        scene.outputs.push(name.into());
        let mut bytes = self.first_file(&scene)?;
        if name.ends_with(".stl") {
            stl::stand_for_slicer(&mut bytes, settings.unit, settings.framing.up);
            // The library's notice that it has not done so.
            let notices = self.reporter.take_notices().into_iter();
            notices.filter(|notice| !notice.starts_with(name)).for_each(|notice| self.reporter.notice(&notice));
        }
        Ok(bytes)
    }

    /// A zip of the scene file and all that it reads. `engrain run` makes the file `output` of it, with the same marks.
    pub fn scene(&mut self, settings: &str, output: &str) -> std::result::Result<Vec<u8>, JsError> {
        let (_, mut scene) = self.grow(settings)?;
        let (model, grown) = (self.model()?, self.grown()?);
        scene.outputs.push(output.into());
        let mut files = Vec::from_iter(model.files.iter().map(|(path, bytes)| (format!("model/{path}"), &bytes[..])));
        if !files.is_empty() {
            scene.model.get_or_insert_default().source = format!("model/{}", model.name).into();
        }
        for (layer, summary) in scene.layers.iter_mut().zip(LayerSummary::all_of(grown.viewport.artwork())) {
            // A picture's marks would otherwise follow its size. A plot's are meant to follow its pen.
            layer.scale = layer.scale.or(scene.plot.is_none().then_some(summary.scale));
            if let Some((name, bytes)) = self.own_sample(layer) {
                layer.sample = format!("sample/{name}").into();
                files.push((format!("sample/{name}"), bytes));
            }
        }
        let text = scene.to_toml()?;
        files.insert(0, ("scene.toml".into(), text.as_bytes()));
        Ok(archive::write(&files)?)
    }

    /// The faces of `settings` once the one at `x` and `y`, which are shares of the picture, has been chosen or given up.
    pub fn choose(&mut self, settings: &str, x: f32, y: f32) -> std::result::Result<Vec<String>, JsError> {
        let mut settings: Settings = serde_json::from_str(settings)?;
        let (model, mut faces) = (self.model()?, std::mem::take(&mut settings.faces));
        // The bare model is enough, and there may be no relief that could be made of the faces so far.
        let mut scene = settings.scene(&model.name)?;
        (scene.layers, scene.relief) = Default::default();
        let viewport = Viewport::of(Artwork::grow(&scene, &model.mesh.clone().into(), &[], &Silent)?)?;
        viewport.toggle_face(&scene, [x * scene.camera.size[0] as f32, y * scene.camera.size[1] as f32], &mut faces);
        Ok(faces)
    }

    /// The last artwork, for an [`Easel`](crate::Easel). It is given only once, unless it is asked for `again`.
    pub fn pack(&mut self, again: bool) -> std::result::Result<Option<Vec<u8>>, JsError> {
        let Some(grown) = self.grown.as_mut().filter(|grown| again || !grown.is_packed) else { return Ok(None) };
        let mut scene = grown.request.0.clone();
        // The easel draws no lines, so it shades a model that has nothing else.
        scene.model.get_or_insert_default().shaded = scene.layers.is_empty();
        let bytes = grown.viewport.pack(&scene)?;
        grown.is_packed = true;
        Ok(Some(bytes))
    }

    /// The notices since the last call.
    #[wasm_bindgen(js_name = takeNotices)]
    pub fn take_notices(&self) -> Vec<String> {
        self.reporter.take_notices()
    }
}

impl Studio {
    fn model(&self) -> Result<&Model> {
        self.model.as_ref().ok_or_else(|| Error::setting("model", "is needed"))
    }

    fn grown(&self) -> Result<&Grown> {
        self.grown.as_ref().ok_or(Error::Cancelled)
    }

    fn own_sample(&self, layer: &Layer) -> Option<&File> {
        self.sample.as_ref().filter(|(name, _)| layer.sample == Path::new(name))
    }

    fn first_file(&self, scene: &Scene) -> Result<Vec<u8>> {
        let files = self.grown()?.viewport.artwork().files(scene, &self.reporter)?;
        Ok(files.into_iter().next().unwrap_or_default().1)
    }

    /// Makes the artwork that of `settings`, which are JSON, and gives them with their scene.
    fn grow(&mut self, settings: &str) -> Result<(Settings, Scene)> {
        let settings: Settings = serde_json::from_str(settings).map_err(|error| Error::file("settings", error))?;
        let mut scene = settings.scene(&self.model()?.name)?;
        for layer in &mut scene.layers {
            let structure = self.pattern(layer)?.structure();
            settings.flesh_out(layer, structure);
        }
        let request = (settings::for_growth(&scene), settings.enlargement());
        if self.grown.as_ref().is_none_or(|grown| grown.request != request) {
            // Its memory may be needed.
            self.grown = None;
            let (mut sized, domain) = (request.0.clone(), self.model()?.mesh.clone().into());
            let patterns = scene.layers.iter().map(|layer| self.pattern(layer)).collect::<Result<Vec<_>>>()?;
            sizing::resize(&mut sized, request.1, &domain, &patterns)?;
            let viewport = Viewport::of(Artwork::grow(&sized, &domain, &patterns, &self.reporter)?)?;
            let notices = self.reporter.take_notices();
            self.grown = Some(Grown { request, layers: sized.layers, viewport, notices, is_packed: false });
        }
        scene.layers = self.grown()?.layers.clone();
        self.grown()?.notices.iter().for_each(|notice| self.reporter.notice(notice));
        Ok((settings, scene))
    }

    fn pattern(&mut self, layer: &Layer) -> Result<Pattern> {
        /// Enough for the layers of a style, and for a sample to go back to.
        const KEPT: usize = 4;
        let key = (layer.sample.clone(), layer.crop, layer.structure);
        if let Some((_, pattern)) = self.patterns.iter().find(|(known, _)| *known == key) {
            return Ok(pattern.clone());
        }
        self.reporter.progress("reading the patch", 0.0);
        let own = self.own_sample(layer).map(|(_, bytes)| &bytes[..]);
        let bytes = own.or_else(|| engrain::built_in_sample(layer.sample.to_str()?));
        let bytes = bytes.ok_or_else(|| Error::file(&layer.sample, "is no built-in"))?;
        let pattern = Pattern::from_bytes(bytes, layer, &self.reporter)?;
        self.patterns.truncate(KEPT - 1);
        self.patterns.insert(0, (key, pattern.clone()));
        Ok(pattern)
    }
}
