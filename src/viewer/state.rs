//! What the viewer knows and decides, with no window or device: the scene, its history, and when to regrow.

use std::path::Path;
use std::time::SystemTime;

use engrain::interactive::Aids;
use engrain::{Brush, Error, Layer, Quantity, Scene, Spread};

use super::lamp;

/// What a drag with the first button does.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Tool {
    Orbit,
    Light,
    Paint(Brush),
    Key,
}

/// How the tools are set.
pub struct Kit {
    /// In points on the screen.
    pub radius: f32,
    pub strength: f32,
    pub spread: Spread,
    /// Whether paint and the first controls are for every layer, or the current one.
    pub is_for_all: bool,
    /// What a new key sets; a direction, if `None`.
    pub key: Option<Quantity>,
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
    /// Which of that layer's keys is selected.
    pub key: Option<usize>,
    pub tool: Tool,
    pub kit: Kit,
    pub aids: Aids,
    /// Whether the direction field of the current layer is drawn.
    pub shows_field: bool,
    pub message: Option<Message>,
    /// While the light or a key is being dragged, nothing regrows.
    pub holding: bool,
    /// What was last sent to be grown, and the files that it read as they then were.
    requested: Option<(Scene, Vec<FileVersion>)>,
    /// The last scene that grew.
    good: Option<Scene>,
    /// The scene after each finished edit, and which of those is current.
    history: Vec<Scene>,
    present: usize,
}

/// A picture with more pixels than this along its shorter side has the same marks.
const MOST_PIXELS: u32 = 1600;

/// The scene without the settings that change only how it is shown or written.
fn essence(scene: &Scene) -> Scene {
    let (mut essence, blank) = (scene.clone(), Scene::default());
    (essence.camera, essence.outputs, essence.export, essence.plot, essence.frames, essence.print) =
        (blank.camera, blank.outputs, blank.export, None, None, blank.print);
    // The size of the picture sets the default size of the marks.
    if scene.layers.iter().any(|layer| layer.count.is_none() && layer.scale.is_none() && layer.spacing.is_none()) {
        essence.camera.size = [scene.camera.size[0].min(scene.camera.size[1]).min(MOST_PIXELS); 2];
    }
    essence.layers.iter_mut().for_each(|layer| layer.name = None);
    // Lengths with a unit depend on the model's.
    essence.print.unit =
        scene.print.unit.filter(|_| scene.relief.is_some() || scene.layers.iter().any(|layer| layer.spacing.is_some()));
    essence.relief.iter_mut().for_each(|relief| relief.two_colour = false);
    essence.model.iter_mut().for_each(|model| {
        (model.shaded, model.outline, model.outline_width, model.solid_size) = (false, false, 1.0, None);
        let plain = engrain::Model::default();
        (model.ground, model.lines, model.detail) = (plain.ground, plain.lines, plain.detail);
        (model.hidden_lines, model.halo, model.outline_colour) = (plain.hidden_lines, plain.halo, plain.outline_colour);
    });
    essence
}

/// When a file was last changed, and its length; `None` for a built-in.
pub type FileVersion = Option<(SystemTime, u64)>;

pub fn file_version(path: &Path) -> FileVersion {
    path.metadata().and_then(|about| Ok((about.modified()?, about.len()))).ok()
}

fn file_versions(scene: &Scene) -> Vec<FileVersion> {
    scene.inputs().iter().map(|input| file_version(input)).collect()
}

impl State {
    pub fn new(scene: Scene) -> Self {
        Self {
            history: vec![scene.clone()],
            scene,
            layer: 0,
            key: None,
            tool: Tool::Orbit,
            kit: Kit { radius: 36.0, strength: 0.6, spread: Spread::Stroke, is_for_all: true, key: None },
            aids: Aids::default(),
            shows_field: false,
            message: None,
            holding: false,
            requested: None,
            good: None,
            present: 0,
        }
    }

    /// Starts on another document. The tools stay as they are set.
    pub fn begin(&mut self, scene: Scene) {
        (self.history, self.present, self.scene) = (vec![scene.clone()], 0, scene);
        (self.layer, self.key, self.good, self.message, self.aids) = Default::default();
    }

    pub fn complain(&mut self, error: &Error) {
        self.message = Some(Message::Error(error.to_string()));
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
        let differs = differs || self.scene.print.scale_bar || self.scene.relief.is_some();
        (differs && !self.holding && self.aids == Aids::default() && !self.shows_field).then(|| {
            let (mut scene, [width, height]) = (self.scene.clone(), self.scene.camera.size);
            (scene.frames, scene.export, scene.outputs) = Default::default();
            let shrink = (f64::from(MOST_PIXELS) / f64::from(width.min(height))).min(1.0);
            scene.camera.size = [width, height].map(|side| (f64::from(side) * shrink).round() as u32);
            scene.print.dpi *= shrink as f32;
            scene
        })
    }

    pub fn grew(&mut self, scene: Scene) {
        self.good = Some(scene);
    }

    /// Whether `grown` is of the model that is open, and not of the one before.
    pub fn is_on_model_of(&self, grown: &Scene) -> bool {
        self.scene.model.as_ref().map(|model| &model.source) == grown.model.as_ref().map(|model| &model.source)
    }

    /// Stands the model on `up`, and frames it again. A lamp that the user has not moved goes with it.
    pub fn stand(&mut self, up: [f64; 3]) {
        let mut usual = self.scene.clone();
        let Some(model) = self.scene.model.as_mut().filter(|model| model.up != up) else { return };
        (model.up, usual.light.lamps) = (up, None);
        lamp::pin(&mut usual);
        self.scene.light.lamps.take_if(|lamps| Some(&*lamps) == usual.light.lamps.as_ref());
        lamp::pin(&mut self.scene);
        self.frame();
    }

    /// Takes the `up` that the model has been found to have, which is no edit.
    pub fn find_up(&mut self, up: [f64; 3]) {
        let is_unedited = self.history.len() == 1;
        self.stand(up);
        if is_unedited {
            self.history[0] = self.scene.clone();
        }
    }

    /// Shows why growth failed. If a new file was the cause, the edit that brought it is taken back.
    pub fn failed(&mut self, error: String) {
        self.message = Some(Message::Error(error));
        let is_as_it_was = |scene: &Scene| self.good.as_ref().is_some_and(|good| good.inputs() == scene.inputs());
        if !is_as_it_was(&self.scene) && self.present > 0 && is_as_it_was(&self.history[self.present - 1]) {
            self.travel(-1);
            self.history.truncate(self.present + 1);
            self.requested = Some((essence(&self.scene), file_versions(&self.scene)));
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

    /// Gives the entry `place` of the history the present view, since moving the camera is not an edit.
    fn carry_view(&mut self, place: usize) {
        let camera = &mut self.history[place].camera;
        (*camera, camera.size) = (self.scene.camera, camera.size);
    }

    /// Records the scene for undo, if it has changed.
    pub fn commit(&mut self) {
        self.carry_view(self.present);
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
            self.carry_view(self.present);
            self.scene = self.history[self.present].clone();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn started() -> State {
        let mut scene = Scene::on_model("knot", "stipple");
        lamp::pin(&mut scene);
        let mut state = State::new(scene);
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
    fn edits_are_undone_and_redone_without_moving_the_camera() {
        let mut state = started();
        state.scene.seed = 5;
        state.commit();
        state.orbit([10.0, 0.0]);
        state.commit();
        let edited = state.scene.clone();
        state.travel(-1);
        assert!(state.scene.seed == 1 && state.scene.camera == edited.camera && !state.can_travel(-1));
        state.travel(1);
        assert_eq!(state.scene, edited);
    }

    #[test]
    fn a_bad_file_shows_its_error_and_the_good_scene_stays() {
        let mut state = started();
        state.scene.layers[0].sample = "broken.svg".into();
        state.commit();
        assert!(state.next_growth().is_some());
        state.failed("broken.svg: is empty".into());
        assert_eq!((state.scene.inputs(), state.next_growth()), (vec!["knot".into(), "stipple".into()], None));
        assert!(state.message == Some(Message::Error("broken.svg: is empty".into())) && !state.can_travel(-1));
    }

    #[test]
    fn a_sample_that_changes_on_disk_regrows() {
        let (mut state, folder) = (started(), tempfile::tempdir().unwrap());
        let sample = folder.path().join("sample.svg");
        std::fs::write(&sample, "one").unwrap();
        state.scene.layers[0].sample = sample.clone();
        assert!(
            state.next_growth().is_some_and(|scene| scene.layers[0].sample == sample) && state.next_growth().is_none()
        );
        std::fs::write(&sample, "another").unwrap();
        assert!(state.next_growth().is_some());
    }
}
