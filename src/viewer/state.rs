//! What the viewer knows and decides, with no window or device: the scene, its history, and when to regrow.

use std::path::{Path, PathBuf};
use std::time::SystemTime;

use engrain::interactive::Aids;
use engrain::{Key, Layer, Scene};
use glam::DVec3;

use super::lamp;

/// What a drag with the first button does.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Tool {
    Orbit,
    Light,
    Direction,
    Scale,
    Density,
}

/// A line for the user.
#[derive(Clone, Debug, PartialEq)]
pub enum Message {
    Notice(String),
    Error(String),
}

pub struct State {
    pub scene: Scene,
    pub layer: usize,
    pub tool: Tool,
    /// The factor that new scale and density keys get.
    pub strength: f32,
    pub aids: Aids,
    /// Whether the direction field of the current layer is drawn.
    pub shows_field: bool,
    pub help: bool,
    /// Where the scene is saved, and what is exported.
    pub scene_file: String,
    pub export_file: String,
    pub message: Option<Message>,
    /// While the light or a key is being dragged, nothing regrows.
    pub holding: bool,
    /// What was last sent to be grown, and the files that it read as they then were.
    requested: Option<(Scene, Vec<FileVersion>)>,
    /// Whether the next model to arrive comes with a camera of its own.
    framed: bool,
    /// The last scene that grew.
    good: Option<Scene>,
    /// The scene after each finished edit, and which of those is current.
    history: Vec<Scene>,
    present: usize,
}

/// The scene without the settings that change only how it is shown or written.
fn essence(scene: &Scene) -> Scene {
    let (mut essence, blank) = (scene.clone(), Scene::default());
    (essence.camera, essence.outputs, essence.export, essence.plot, essence.frames) =
        (blank.camera, blank.outputs, blank.export, None, None);
    // The size of the picture sets the default size of the marks.
    essence.camera.size = scene.camera.size;

    essence.model.iter_mut().for_each(|model| {
        (model.shaded, model.outline, model.outline_width, model.solid_size) = (false, false, 1.0, None);
        let plain = engrain::Model::default();
        (model.ground, model.lines, model.detail) = (plain.ground, plain.lines, plain.detail);
        (model.hidden_lines, model.halo, model.outline_colour) = (plain.hidden_lines, plain.halo, plain.outline_colour);
    });
    essence
}

/// When a file was last changed, and its length; `None` for a built-in.
type FileVersion = Option<(SystemTime, u64)>;

fn file_versions(scene: &Scene) -> Vec<FileVersion> {
    let version = |input: &PathBuf| input.metadata().and_then(|about| Ok((about.modified()?, about.len()))).ok();
    scene.inputs().iter().map(version).collect()
}

impl State {
    pub fn new(mut scene: Scene, file: Option<PathBuf>) -> Self {
        lamp::pin(&mut scene);
        let name = |path: Option<&PathBuf>, usual: &str| path.map_or(usual.into(), |path| path.display().to_string());
        Self {
            scene_file: name(file.as_ref(), "scene.toml"),
            export_file: name(scene.outputs.first(), "drawing.png"),
            history: vec![scene.clone()],
            scene,
            layer: 0,
            tool: Tool::Orbit,
            strength: 0.5,
            aids: Aids::default(),
            shows_field: false,
            help: false,
            message: None,
            holding: false,
            requested: None,
            good: None,
            framed: false,
            present: 0,
        }
    }

    pub fn layer_mut(&mut self) -> Option<&mut Layer> {
        self.layer = self.layer.min(self.scene.layers.len().saturating_sub(1));
        self.scene.layers.get_mut(self.layer)
    }

    /// The scene to grow, if a setting or a file has changed since the last call.
    pub fn next_growth(&mut self) -> Option<Scene> {
        let wanted = Some((essence(&self.scene), file_versions(&self.scene)));
        (!self.holding && self.requested != wanted).then(|| {
            self.requested = wanted;
            self.message.take_if(|message| matches!(message, Message::Error(_)));
            essence(&self.scene)
        })
    }

    /// Makes the scene grow again though nothing has changed.
    pub fn grow_again(&mut self) {
        self.requested = None;
    }

    /// The scene whose finished picture stands in for the live one at rest, if that would differ: it is made for the camera.
    pub fn still(&self) -> Option<Scene> {
        let has_ground = self.scene.model.as_ref().is_some_and(|model| model.ground);
        let follows_camera = self.scene.layers.iter().any(|layer| layer.field == engrain::Field::View);
        // Through a lens the camera may be in a room, which is then lit from within.
        let differs = self.scene.plot.is_some() || self.scene.camera.fov.is_some() || has_ground || follows_camera;
        (differs && !self.holding && self.aids == Aids::default() && !self.shows_field).then(|| {
            let mut scene = self.scene.clone();
            (scene.frames, scene.export, scene.outputs) = Default::default();
            scene
        })
    }

    pub fn grew(&mut self, scene: Scene) {
        let source = |scene: &Scene| scene.model.as_ref().map(|model| model.source.clone());
        if self.good.as_ref().is_some_and(|good| source(good) != source(&scene)) && !std::mem::take(&mut self.framed) {
            self.frame();
        }
        self.good = Some(scene);
    }

    /// Takes the `up` that the model has been found to have. A lamp that the user has not moved goes with it.
    pub fn stand(&mut self, up: [f64; 3]) {
        let mut usual = self.scene.clone();
        let Some(model) = self.scene.model.as_mut().filter(|model| model.up != up) else { return };
        (model.up, usual.light.lamps) = (up, None);
        lamp::pin(&mut usual);
        self.scene.light.lamps.take_if(|lamps| Some(&*lamps) == usual.light.lamps.as_ref());
        lamp::pin(&mut self.scene);
        self.frame();
    }

    /// Shows why growth failed. If a new file was the cause, the scene goes back to the files that worked.
    pub fn failed(&mut self, error: String) {
        self.message = Some(Message::Error(error));
        if let Some(good) = self.good.clone().filter(|good| good.inputs() != self.scene.inputs()) {
            (self.scene.model, self.scene.layers) = (
                self.scene.model.take().zip(good.model).map(|(mut now, then)| {
                    (now.source, now.solid) = (then.source, then.solid);
                    now
                }),
                good.layers,
            );
            self.requested = Some((essence(&self.scene), file_versions(&self.scene)));
            self.history.truncate(self.present.max(1));
            self.present = self.history.len() - 1;
        }
    }

    pub fn frame(&mut self) {
        (self.scene.camera.target, self.scene.camera.span, self.scene.camera.zoom) = (None, None, 1.0);
        self.scene.camera.position = None;
    }

    pub fn orbit(&mut self, by: [f32; 2]) {
        let camera = &mut self.scene.camera;
        (camera.azimuth, camera.elevation) =
            ((camera.azimuth - by[0]).rem_euclid(360.0), (camera.elevation + by[1]).clamp(-90.0, 90.0));
    }

    /// Opens a scene, a sample or a model, whichever `path` is.
    pub fn open(&mut self, path: &Path) {
        if path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml")) {
            match Scene::open(path).and_then(|scene| {
                if scene.model.is_some() {
                    Ok(scene)
                } else {
                    Err(engrain::Error::file(path, "describes a page, and the viewer shows models"))
                }
            }) {
                Ok(scene) => (self.scene, self.scene_file, self.framed) = (scene, path.display().to_string(), true),
                Err(error) => self.message = Some(Message::Error(error.to_string())),
            }
            lamp::pin(&mut self.scene);
        } else if engrain::is_sample(path) {
            match self.layer_mut() {
                Some(layer) => {
                    (layer.sample, layer.mask, layer.visibility, layer.patch) = (path.into(), None, None, None)
                }
                None => self.scene.layers.push(Layer::of(path)),
            }
        } else {
            let model = self.scene.model.get_or_insert_default();
            model.source = path.into();
            if model.auto_up != Some(false) {
                model.up = engrain::Model::default().up;
            }
            // These are places and names on the old model.
            for layer in &mut self.scene.layers {
                (layer.keys, layer.only, layer.starts, layer.centre, layer.scale) =
                    (Vec::new(), Vec::new(), Vec::new(), None, None);
                if layer.field == engrain::Field::Keys {
                    layer.field = engrain::Field::Up;
                }
            }
        }
        self.scene.arrangement = None;
    }

    /// Starts a key of the current tool at `place`, on a model of `size`.
    pub fn place_key(&mut self, place: DVec3, sideways: DVec3, size: f64) {
        let mut key = Key::default();
        (key.at, key.radius) = (place.to_array().to_vec(), 0.2 * size);
        match self.tool {
            Tool::Direction => key.direction = Some(sideways.to_array().to_vec()),
            Tool::Scale => key.scale = Some(self.strength),
            _ => key.density = Some(self.strength),
        }
        self.layer_mut().into_iter().for_each(|layer| layer.keys.push(key.clone()));
    }

    /// Drags the newest key out to `place`, which sets its reach and any direction.
    pub fn stretch_key(&mut self, place: DVec3, size: f64) {
        let Some(key) = self.layer_mut().and_then(|layer| layer.keys.last_mut()) else { return };
        let reach = place - DVec3::from_slice(&key.at);
        if reach.length() > 0.02 * size {
            key.radius = reach.length() * if key.direction.is_some() { 2.0 } else { 1.0 };
            key.direction.iter_mut().for_each(|direction| *direction = reach.normalize().to_array().to_vec());
        }
    }

    /// Records the scene for undo, if it has changed. Moving the camera is not an edit.
    pub fn commit(&mut self) {
        self.history[self.present].camera = self.scene.camera;
        if self.history[self.present] != self.scene {
            self.history.truncate(self.present + 1);
            self.history.push(self.scene.clone());
            self.present += 1;
        }
    }

    pub fn can_travel(&self, steps: isize) -> bool {
        self.present.checked_add_signed(steps).is_some_and(|place| place < self.history.len())
    }

    /// Undoes for -1, and redoes for 1.
    pub fn travel(&mut self, steps: isize) {
        if self.can_travel(steps) {
            self.present = self.present.saturating_add_signed(steps);
            self.history[self.present].camera = self.scene.camera;
            self.scene = self.history[self.present].clone();
        }
    }

    /// The scene as it would be run to write the export file.
    pub fn export(&self) -> Scene {
        let mut scene = self.scene.clone();
        scene.outputs = vec![self.export_file.trim().into()];
        let name = self.export_file.trim().to_lowercase();
        scene.plot = scene.plot.filter(|_| [".svg", ".pdf", ".png"].iter().any(|ending| name.ends_with(ending)));
        scene
    }

    pub fn save(&mut self) {
        self.message = Some(match self.export().save(self.scene_file.trim()) {
            Ok(()) => Message::Notice(format!("saved {}", self.scene_file.trim())),
            Err(error) => Message::Error(error.to_string()),
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn started() -> State {
        let mut state = State::new(Scene::on_model("knot", "stipple"), None);
        let first = state.next_growth().unwrap();
        state.grew(first);
        state
    }

    #[test]
    fn only_what_changes_the_pattern_regrows_it() {
        let mut state = started();
        state.orbit([30.0, 200.0]);
        state.scene.model.as_mut().unwrap().shaded = true;
        assert_eq!((state.next_growth(), state.scene.camera.elevation), (None, 90.0));
        state.scene.layers[0].density = 2.0;
        assert!(state.next_growth().is_some() && state.next_growth().is_none());
    }

    #[test]
    fn a_drawing_made_for_the_camera_is_asked_for_only_at_rest() {
        let mut state = started();
        assert_eq!(state.still(), None);
        state.scene.plot = Some(Default::default());
        state.orbit([30.0, 0.0]);
        assert_eq!((state.next_growth(), state.still()), (None, Some(state.scene.clone())));
        state.holding = true;
        assert_eq!(state.still(), None);
    }

    #[test]
    fn a_dragged_light_regrows_when_it_is_let_go() {
        let mut state = started();
        state.holding = true;
        let pixel = glam::Vec2::new(1100.0, 500.0);
        lamp::aim(&mut state.scene, pixel);
        assert!(state.next_growth().is_none() && lamp::pixel(&state.scene).distance(pixel) < 0.1);
        state.holding = false;
        assert!(state.next_growth().is_some());
    }

    #[test]
    fn keys_are_placed_stretched_undone_and_redone_without_moving_the_camera() {
        let mut state = started();
        state.tool = Tool::Direction;
        state.place_key(DVec3::ZERO, DVec3::X, 1.0);
        state.stretch_key(DVec3::Y * 0.25, 1.0);
        state.commit();
        state.orbit([10.0, 0.0]);
        state.commit();
        let edited = state.scene.clone();
        assert_eq!(
            (edited.layers[0].keys[0].radius, edited.layers[0].keys[0].direction.clone()),
            (0.5, Some(vec![0.0, 1.0, 0.0]))
        );
        state.travel(-1);
        assert!(state.scene.layers[0].keys.is_empty() && state.scene.camera == edited.camera && !state.can_travel(-1));
        state.travel(1);
        assert_eq!(state.scene, edited);
    }

    #[test]
    fn a_bad_file_shows_its_error_and_the_good_scene_stays() {
        let mut state = started();
        state.open(Path::new("broken.obj"));
        state.commit();
        assert!(state.next_growth().is_some());
        state.failed("broken.obj: is empty".into());
        assert_eq!((state.scene.inputs(), state.next_growth()), (vec!["knot".into(), "stipple".into()], None));
        assert!(state.message == Some(Message::Error("broken.obj: is empty".into())) && !state.can_travel(-1));
    }

    #[test]
    fn a_sample_that_changes_on_disk_regrows() {
        let (mut state, folder) = (started(), tempfile::tempdir().unwrap());
        let sample = folder.path().join("sample.svg");
        std::fs::write(&sample, "one").unwrap();
        state.open(&sample);
        assert!(
            state.next_growth().is_some_and(|scene| scene.layers[0].sample == sample) && state.next_growth().is_none()
        );
        std::fs::write(&sample, "another").unwrap();
        assert!(state.next_growth().is_some());
    }
}
