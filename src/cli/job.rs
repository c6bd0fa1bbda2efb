//! The scene that a command asks for.

use std::path::PathBuf;

use engrain::{Error, Object, Page, Result, Scene};

use super::commands::Growing;
use super::flags::{JobFlags, ModelFlags, PatternFlags};

/// In pixels: a new picture in the viewer is about as large as the window shows it, so that its marks are crisp there.
const VIEWER_PICTURE: [u32; 2] = [900, 900];

pub struct Job {
    /// With every flag applied.
    pub scene: Scene,
    pub flags: JobFlags,
    /// The file that the scene came from.
    pub file: Option<PathBuf>,
}

impl Job {
    pub fn of(command: Growing) -> Result<Self> {
        match command {
            Growing::Mesh { model, more, job, pattern, look } => {
                let mut scene = Scene::on_model(&model, "");
                if !more.is_empty() {
                    scene.objects = std::iter::once(model).chain(more).map(Object::of).collect();
                }
                scene.layers.clear();
                pattern.apply(&mut scene)?;
                shade_by_colour(&mut scene);
                let job = Self::on_model(scene, job, &look, None)?;
                let is_drawn = job.scene.model.as_ref().is_some_and(|model| model.outline || model.solid.is_some());
                let is_styled = job.scene.objects.iter().any(|object| object.style.is_some());
                if job.scene.all_layers().is_empty() && !is_drawn && !is_styled { Err(no_sample()) } else { Ok(job) }
            }
            Growing::Fill { size, region, edge, seamless, tone_map, zoom, job, pattern } => {
                let mut page = Page::default();
                (page.size, page.region, page.seamless, page.tone_map) = (size, region, seamless, tone_map);
                (page.edge, page.zoom) = (edge.unwrap_or(page.edge), zoom.unwrap_or(page.zoom));
                Self::on_page(page, job, &pattern)
            }
            Growing::Along { paths, zoom, job, pattern } => {
                let mut page = Page::default();
                (page.along, page.zoom) = (Some(paths), zoom.unwrap_or(page.zoom));
                Self::on_page(page, job, &pattern)
            }
            Growing::Run { scene: file, job, pattern, look } => {
                let mut scene = Scene::open(&file)?;
                pattern.apply(&mut scene)?;
                Self::on_model(scene, job, &look, Some(file))
            }
        }
    }

    /// The job of the viewer, whose `subject` is a model or a scene file.
    pub fn to_view(
        subject: Option<PathBuf>,
        flags: JobFlags,
        pattern: &PatternFlags,
        look: &ModelFlags,
    ) -> Result<Self> {
        let subject = subject.unwrap_or_else(|| "knot".into());
        if subject.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml")) {
            let mut scene = Scene::open(&subject)?;
            pattern.apply(&mut scene)?;
            return Self::on_model(scene, flags, look, Some(subject));
        }
        let mut scene = Scene::on_model(subject, "stipple");
        if pattern.sample.is_empty() && pattern.style.is_none() {
            if look.solid.is_some() { scene.layers.clear() } else { scene.apply_style("stipple")? }
        }
        pattern.apply(&mut scene)?;
        shade_by_colour(&mut scene);
        scene.camera.size = VIEWER_PICTURE;
        Self::on_model(scene, flags, look, None)
    }

    fn on_model(mut scene: Scene, flags: JobFlags, look: &ModelFlags, file: Option<PathBuf>) -> Result<Self> {
        look.apply(&mut scene)?;
        flags.apply(&mut scene);
        look.frame_plot(&flags, &mut scene);
        Ok(Self { scene, flags, file })
    }

    fn on_page(page: Page, flags: JobFlags, pattern: &PatternFlags) -> Result<Self> {
        let mut scene = Scene { page: Some(page), ..Scene::default() };
        pattern.apply(&mut scene)?;
        flags.apply(&mut scene);
        if scene.layers.is_empty() { Err(no_sample()) } else { Ok(Self { scene, flags, file: None }) }
    }
}

/// Lets the model's colours into the tone of a new scene, unless its maps are there to do that, or it is a technical drawing.
fn shade_by_colour(scene: &mut Scene) {
    let is_mapped = scene.layers.iter().any(|layer| !layer.maps.is_empty());
    let is_technical = scene.layers.iter().any(|layer| layer.draws != engrain::Draws::All);
    scene.model.iter_mut().filter(|_| !is_mapped && !is_technical).for_each(|model| model.colour_tone = 1.0);
}

fn no_sample() -> Error {
    Error::setting("sample", "is needed, or a --style; try --sample stipple")
}
