//! Opening, saving, exporting and quitting, with the questions that keep work from being lost.

mod fresh;

use std::path::{Path, PathBuf};

use engrain::{Result, Scene};

pub use self::fresh::PAGE;
use super::document::Document;
use super::home::{Home, Orphan};
use super::layers;
use super::patch::Patch;
use super::state::{Message, State};

/// Something that the user has asked for.
#[derive(Clone, Debug, PartialEq)]
pub enum Action {
    Choose(Errand),
    /// A scene, a model or a sample.
    Open(PathBuf),
    NewPage,
    Save,
    Quit,
}

/// What a file is chosen for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Errand {
    Open,
    Save,
    Export,
    Texture,
    Solid,
    OutlineSample,
    Object,
    /// With the number of the object.
    ObjectSample(usize),
    SectionSample,
    Mask,
    Map,
    Arrangement,
    Region,
    Paths,
    ToneMap,
}

#[derive(Debug)]
pub enum Question {
    /// Whether to save before the action that is waiting.
    Unsaved,
    File(Errand),
    /// Whether to write the path, which would replace these files.
    Replace(Errand, PathBuf, Vec<PathBuf>),
    Recover(Orphan),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Answer {
    Yes,
    No,
    Cancel,
    /// With whether the user has already agreed to replace it.
    File(PathBuf, bool),
}

pub struct Flow {
    pub state: State,
    pub document: Document,
    pub home: Home,
    pub question: Option<Question>,
    /// What is to be done once the scene has been saved.
    waiting: Option<Action>,
    /// The scene that the copy for recovery was last made of.
    kept: Option<Scene>,
    /// For the window to run, and to act on.
    pub to_export: Option<Scene>,
    pub is_over: bool,
}

fn is_scene(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml"))
}

/// The files that are there already, of those that `scene` writes.
fn replaced_by(scene: &Scene) -> Vec<PathBuf> {
    let beside = |path: &Path, ending: &str| {
        path.with_file_name(path.file_stem().unwrap_or_default().to_string_lossy().replace([' ', '#'], "_") + ending)
    };
    let written = |path: &PathBuf| {
        let (stem, extension) = (
            path.file_stem().unwrap_or_default().to_string_lossy(),
            path.extension().unwrap_or_default().to_string_lossy(),
        );
        match (&*extension.to_lowercase(), scene.frames) {
            ("png" | "svg" | "pdf", Some(frames)) => (1..=frames.count)
                .map(|number| path.with_file_name(format!("{stem}-{number:04}.{extension}")))
                .collect(),
            ("obj", _) => vec![path.clone(), beside(path, ".mtl")],
            _ => vec![path.clone()],
        }
    };
    let maps = |texture: &PathBuf| ["-height.png", "-normal.png"].map(|ending| beside(texture, ending));
    let maps = scene.export.bake.iter().filter(|_| scene.relief.is_some()).flat_map(maps);
    scene
        .outputs
        .iter()
        .flat_map(written)
        .chain(scene.export.bake.clone())
        .chain(maps)
        .filter(|path| path.exists())
        .collect()
}

impl Flow {
    /// With the file that `scene` came from, and any other that it is to be saved to.
    pub fn start(mut scene: Scene, (file, target): (Option<PathBuf>, Option<PathBuf>), home: Home) -> Self {
        match (&file, &mut scene.model) {
            (Some(file), _) => home.remember(file),
            (None, Some(model)) if model.source.exists() => model.auto_up = model.auto_up.or(Some(true)),
            _ => {}
        }
        let mut document = Document::of(&mut scene, file, &home);
        if target.is_some() && target != document.file {
            document.aim_at(target);
        }
        let (state, question) = (State::new(scene), home.orphan().map(Question::Recover));
        Self { state, document, home, question, waiting: None, kept: None, to_export: None, is_over: false }
    }

    pub fn is_modified(&self) -> bool {
        self.document.is_modified(&self.state.scene)
    }

    pub fn title(&self) -> String {
        format!("{}{} - engrain", self.document.name(), if self.is_modified() { "*" } else { "" })
    }

    /// Makes a change that is not the user's, and so leaves the scene as saved as it was.
    pub fn settle(&mut self, change: impl FnOnce(&mut State)) {
        let was_modified = self.is_modified();
        change(&mut self.state);
        if !was_modified {
            self.document.saved = Some(self.state.scene.clone());
        }
    }

    /// Ends an edit: it can be undone, and would outlast a crash.
    pub fn commit(&mut self) {
        self.state.commit();
        let unsaved = self.is_modified().then_some(&self.state.scene);
        if unsaved != self.kept.as_ref() {
            self.home.keep_unsaved(unsaved, self.document.file.as_deref());
            self.kept = unsaved.cloned();
        }
    }

    pub fn act(&mut self, action: Action) {
        let leaves = match &action {
            Action::Open(path) => is_scene(path) || !engrain::is_sample(path),
            other => matches!(other, Action::NewPage | Action::Quit),
        };
        if self.question.is_some() && action != Action::Quit {
            return;
        }
        if leaves && self.is_modified() {
            (self.waiting, self.question) = (Some(action), Some(Question::Unsaved));
        } else {
            self.perform(action);
        }
    }

    fn perform(&mut self, action: Action) {
        match (action, self.document.file.clone()) {
            (Action::Choose(errand), _) => self.question = Some(Question::File(errand)),
            (Action::Save, None) => self.question = Some(Question::File(Errand::Save)),
            (Action::Save, Some(file)) => self.take(Errand::Save, file, false),
            (Action::NewPage, _) => self.begin(fresh::on_page(&self.state.scene), None),
            (Action::Quit, _) => self.is_over = true,
            (Action::Open(path), _) => drop(self.open(&path).inspect_err(|error| self.state.complain(error))),
        }
    }

    pub fn answer(&mut self, answer: Answer) {
        match (self.question.take(), answer) {
            (Some(Question::Unsaved), Answer::Yes) => self.perform(Action::Save),
            (Some(Question::Unsaved), Answer::No) => self.go_on(),
            (Some(Question::File(errand)), Answer::File(path, may_replace)) => self.take(errand, path, may_replace),
            (Some(Question::Replace(errand, path, _)), Answer::Yes) => self.write(errand, path),
            (Some(Question::Replace(errand, ..)), Answer::No) => self.question = Some(Question::File(errand)),
            (Some(Question::Recover(orphan)), Answer::Yes) => {
                drop(self.recover(orphan).inspect_err(|error| self.state.complain(error)))
            }
            (Some(Question::Recover(orphan)), Answer::No) => orphan.discard(),
            _ => self.waiting = None,
        }
    }

    /// Opens the file that pasted `text` names.
    pub fn paste(&mut self, text: &str) {
        let name = text.lines().next().unwrap_or_default().trim().trim_matches('"');
        let from_address =
            name.strip_prefix("file://").map(|path| percent_encoding::percent_decode_str(path).decode_utf8_lossy());
        match PathBuf::from(from_address.as_deref().unwrap_or(name)) {
            path if path.is_file() => self.act(Action::Open(path)),
            _ => self.state.message = Some(Message::Notice("what was pasted is not the name of a file".into())),
        }
    }

    fn go_on(&mut self) {
        self.waiting.take().into_iter().for_each(|action| self.perform(action));
    }

    /// Where the chooser starts, with the name that it offers.
    pub fn suggestion(&self, errand: Errand) -> PathBuf {
        let model = self.state.scene.model.as_ref().map(|model| model.source.with_extension("toml"));
        let scene = self.document.file.clone().or(model).unwrap_or("page.toml".into());
        match errand {
            Errand::Save => scene,
            Errand::Export => self.state.scene.outputs.first().cloned().unwrap_or(scene.with_extension("png")),
            _ => scene.with_file_name(""),
        }
    }

    fn take(&mut self, errand: Errand, path: PathBuf, may_replace: bool) {
        match errand {
            Errand::Open => self.act(Action::Open(path)),
            Errand::Save | Errand::Export => {
                let needs_ending = if errand == Errand::Save { !is_scene(&path) } else { path.extension().is_none() };
                let mut file = path.clone();
                if needs_ending {
                    file.add_extension(self.suggestion(errand).extension().unwrap_or("toml".as_ref()));
                }
                let mut lost = match errand {
                    Errand::Save => Vec::from_iter(self.document.would_replace(&file).then(|| file.clone())),
                    _ => replaced_by(&self.exported_to(&file)),
                };
                lost.retain(|lost| !(may_replace && *lost == path));
                if lost.is_empty() {
                    self.write(errand, file)
                } else {
                    self.question = Some(Question::Replace(errand, file, lost))
                }
            }
            _ => self.use_file(errand, path),
        }
    }

    /// Makes `path` the file of the setting that it was chosen for.
    fn use_file(&mut self, errand: Errand, path: PathBuf) {
        let Scene { model, page, layers, arrangement, objects, section, .. } = &mut self.state.scene;
        match (errand, model, page, layers.get_mut(self.state.layer)) {
            (Errand::Arrangement, ..) => *arrangement = Some(path),
            (Errand::Texture, Some(model), ..) => model.texture = Some(path),
            (Errand::Solid, Some(model), ..) => model.solid = Some(path),
            (Errand::OutlineSample, Some(model), ..) => model.outline_sample = Some(path),
            (Errand::Object, Some(_), ..) => objects.push(engrain::Object::of(path)),
            (Errand::ObjectSample(number), ..) if let Some(object) = objects.get_mut(number) => {
                object.sample = Some(path)
            }
            (Errand::SectionSample, ..) if let Some(section) = section => section.sample = Some(path),
            // A drawing brings its own page.
            (Errand::Region, _, Some(page), _) => (page.region, page.size, page.seamless) = (Some(path), None, false),
            (Errand::Paths, _, Some(page), _) => (page.along, page.size, page.seamless) = (Some(path), None, false),
            (Errand::ToneMap, _, Some(page), _) => fresh::map_tone(page, &path),
            (Errand::Mask, .., Some(layer)) => layer.mask = Some(path),
            (Errand::Map, .., Some(layer)) => layers::add_map(layer, path),
            _ => {}
        }
    }

    fn write(&mut self, errand: Errand, path: PathBuf) {
        if errand == Errand::Export {
            let scene = self.exported_to(&path);
            self.settle(|state| {
                (state.scene.outputs, state.scene.export) = (scene.outputs.clone(), scene.export.clone())
            });
            self.to_export = Some(scene);
            return;
        }
        match self.document.save(&self.state.scene, &path, &self.home) {
            Ok(()) => {
                self.state.message = Some(Message::Notice(format!("saved {}", path.display())));
                self.go_on();
            }
            Err(error) => {
                self.state.complain(&error);
                self.waiting = None;
            }
        }
    }

    /// The scene as it is run to write `path`.
    fn exported_to(&self, path: &Path) -> Scene {
        let mut scene = self.state.scene.clone();
        scene.outputs = vec![path.into()];
        scene.export.bake = scene.export.bake.map(|_| path.with_extension("texture.png"));
        let is_flat =
            ["png", "svg", "pdf"].iter().any(|flat| path.extension().is_some_and(|own| own.eq_ignore_ascii_case(flat)));
        (scene.plot, scene.frames) = (scene.plot.filter(|_| is_flat), scene.frames.filter(|_| is_flat));
        scene
    }

    fn begin(&mut self, mut scene: Scene, file: Option<PathBuf>) {
        self.document = Document::of(&mut scene, file, &self.home);
        self.state.begin(scene);
    }

    /// A sample goes into the current layer. A model starts a new scene in the same hand.
    fn open(&mut self, path: &Path) -> Result<()> {
        if is_scene(path) {
            self.begin(Scene::open(path)?, Some(path.into()));
        } else if engrain::is_sample(path) {
            let copy = Patch::read(path).map(|patch| self.home.keep_patch(&patch.svg())).transpose()?;
            layers::use_sample(&mut self.state, copy.as_deref().unwrap_or(path));
        } else {
            // A file that is no model must not take the place of the scene.
            engrain::inspect(&engrain::Layer::of(path), None, &engrain::Silent)?;
            self.begin(fresh::on_model(&self.state.scene, path), None);
        }
        if path.is_file() {
            self.home.remember(path);
        }
        Ok(())
    }

    fn recover(&mut self, orphan: Orphan) -> Result<()> {
        self.begin(Scene::open(orphan.scene_file())?, None);
        self.document.aim_at(orphan.origin.clone());
        self.document.saved = None;
        self.commit();
        orphan.discard();
        Ok(())
    }
}

#[cfg(test)]
mod tests;
