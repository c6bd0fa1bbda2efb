//! What the viewer knows and decides, with no window or device: the scene, its history, and when to regrow.

use std::path::Path;
use std::time::SystemTime;

use engrain::interactive::Aids;
use engrain::{Brush, DrawnOn, Error, Layer, Quantity, Scene, Spread};

use super::lamp;

/// What a drag with the first button does.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Tool {
    Orbit,
    Light,
    Paint(Brush),
    Key,
    /// Chooses the faces that are drawn on.
    Faces,
    /// Points a leader of the sheet at a place, once.
    Leader,
}

/// How the tools are set.
pub struct Kit {
    /// In points on the screen.
    pub radius: f32,
    pub strength: f32,
    pub spread: Spread,
    /// Whether paint and the first controls are for every layer, or the current one.
    pub is_for_all: bool,
    /// Whether a face that is clicked stays bare, where otherwise it is drawn on.
    pub chooses_bare: bool,
    /// What a new key sets; a direction, if `None`.
    pub key: Option<Quantity>,
}

/// How closely a page is looked at. That is no part of its scene.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Loupe {
    /// The logarithm of the factor on the size at which the page just fits.
    pub closeness: f32,
    /// In points, from the middle of the canvas to that of the page.
    pub shift: [f32; 2],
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
    pub loupe: Loupe,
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
    if let Some(page) = &mut essence.page {
        // A page has no camera, and is shown as its pen would draw it.
        (page.zoom, essence.plot) = (1.0, scene.plot);
    }
    // The size of the picture sets the default size of the marks.
    if scene
        .layers
        .iter()
        .any(|layer| layer.count.is_none() && layer.scale.is_none() && layer.spacing.or(layer.pitch).is_none())
    {
        essence.camera.size = [scene.camera.size[0].min(scene.camera.size[1]).min(MOST_PIXELS); 2];
    }
    essence.layers.iter_mut().for_each(|layer| layer.name = None);
    (essence.sheet, essence.section) = (None, None);
    // Lengths with a unit depend on the model's.
    essence.print.unit = scene
        .print
        .unit
        .filter(|_| scene.relief.is_some() || scene.layers.iter().any(|layer| layer.spacing.or(layer.pitch).is_some()));
    essence.export.marks_only = scene.export.marks_only && scene.relief.is_some();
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
            kit: Kit {
                radius: 36.0,
                strength: 0.6,
                spread: Spread::Stroke,
                is_for_all: true,
                chooses_bare: false,
                key: None,
            },
            aids: Aids::default(),
            loupe: Loupe::default(),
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
        (self.layer, self.key, self.good, self.message, self.aids, self.loupe) = Default::default();
        if !self.can_use(self.tool) {
            self.tool = Tool::Orbit;
        }
    }

    pub fn is_page(&self) -> bool {
        self.scene.page.is_some()
    }

    /// A page has no light and takes no paint.
    pub fn can_use(&self, tool: Tool) -> bool {
        !self.is_page() || matches!(tool, Tool::Orbit | Tool::Key)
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
        let differs = differs || self.scene.section.is_some() || self.scene.print.pen_width.is_some();
        let differs = differs || self.scene.layers.iter().any(|layer| layer.on != DrawnOn::Surface);
        let differs = differs || !self.scene.objects.is_empty();
        // The other tools work on the model, which a sheet would hide.
        let differs = if self.scene.sheet.is_some() { self.tool == Tool::Orbit } else { differs };
        let differs = differs && !self.is_page();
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
        (self.scene.camera.position, self.loupe) = Default::default();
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
mod tests;
