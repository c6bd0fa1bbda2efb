//! Chooses a file: in the system's own dialog, or in one within the window where the system has none.

use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, TryRecvError, channel};
use std::time::{Duration, Instant};

use egui::{Key, Modifiers, Ui};

use crate::viewer::document::file_name;
use crate::viewer::flow::{Answer, Errand};

/// A system's dialog that gives up sooner than this was never shown.
const TOO_SOON: Duration = Duration::from_millis(400);
/// No more of a folder than this is listed.
const MOST_LISTED: usize = 5000;

const MODELS: [&str; 8] = ["obj", "stl", "ply", "gltf", "glb", "3mf", "fbx", "off"];
const PICTURES: [&str; 8] = ["png", "jpg", "jpeg", "gif", "webp", "tif", "tiff", "bmp"];

pub struct Chooser {
    errand: Errand,
    /// While the system's dialog is up: what it chooses, and whether it was shown at all.
    native: Option<Receiver<(Option<PathBuf>, bool)>>,
    folder: PathBuf,
    /// Each with whether it is a folder. Those come first.
    entries: Vec<(bool, String)>,
    name: String,
    is_new: bool,
}

fn title(errand: Errand) -> &'static str {
    match errand {
        Errand::Open => "Open a scene, a model or a sample",
        Errand::Save => "Save the scene",
        Errand::Export => "Export",
        Errand::Texture => "Choose a texture",
        Errand::Solid => "Choose a volume",
        Errand::OutlineSample => "Choose a sample for the lines",
        Errand::Object => "Choose a model to add",
        Errand::ObjectSample(_) => "Choose a sample for the object",
        Errand::SectionSample => "Choose a sample for the faces of the cut",
        Errand::Mask => "Choose a mask",
        Errand::Map => "Choose a map",
        Errand::Arrangement => "Choose marks that were exported as JSON",
        Errand::Region => "Choose the shapes to fill",
        Errand::Paths => "Choose the paths to follow",
        Errand::ToneMap => "Choose the picture to follow",
    }
}

fn extensions(errand: Errand) -> Vec<&'static str> {
    match errand {
        Errand::Open => [&["toml", "svg", "svgz"][..], &MODELS, &PICTURES].concat(),
        Errand::Save => vec!["toml"],
        Errand::Export => super::export::FORMATS.map(|format| format.0).to_vec(),
        Errand::Solid => vec!["nrrd", "vol"],
        Errand::Object => MODELS.to_vec(),
        Errand::OutlineSample | Errand::ObjectSample(_) | Errand::SectionSample => [&["svg"][..], &PICTURES].concat(),
        Errand::Texture | Errand::Mask | Errand::Map | Errand::ToneMap => PICTURES.to_vec(),
        Errand::Arrangement => vec!["json"],
        Errand::Region | Errand::Paths => vec!["svg", "svgz"],
    }
}

fn writes(errand: Errand) -> bool {
    matches!(errand, Errand::Save | Errand::Export)
}

/// Whether the system may have a dialog. On Linux that is a portal on the session's bus, or else zenity.
fn may_have_dialog() -> bool {
    let has_zenity = || {
        std::env::split_paths(&std::env::var_os("PATH").unwrap_or_default())
            .any(|folder| folder.join("zenity").is_file())
    };
    cfg!(any(windows, target_os = "macos")) || std::env::var_os("DBUS_SESSION_BUS_ADDRESS").is_some() || has_zenity()
}

impl Chooser {
    /// It starts at `suggestion`, which is a folder or a file to be written.
    pub fn open(context: &egui::Context, errand: Errand, suggestion: &Path) -> Self {
        let (folder, name) = match writes(errand) {
            true => (suggestion.parent().unwrap_or(Path::new("")), file_name(suggestion)),
            false => (suggestion, String::new()),
        };
        let mut chooser =
            Self { errand, native: None, folder: PathBuf::new(), entries: Vec::new(), name, is_new: true };
        chooser.enter(if folder.is_dir() { folder } else { Path::new(".") });
        chooser.native = may_have_dialog().then(|| chooser.ask_the_system(context.clone()));
        chooser
    }

    fn ask_the_system(&self, context: egui::Context) -> Receiver<(Option<PathBuf>, bool)> {
        let dialog = rfd::AsyncFileDialog::new().set_title(title(self.errand)).set_directory(&self.folder);
        let dialog = dialog.add_filter("engrain", &extensions(self.errand));
        // macOS needs it to be made on this thread. It is waited for on another, so that the window goes on drawing.
        let chosen: std::pin::Pin<Box<dyn Future<Output = Option<rfd::FileHandle>> + Send>> = match writes(self.errand)
        {
            true => Box::pin(dialog.set_file_name(&self.name).save_file()),
            false => Box::pin(dialog.pick_file()),
        };
        let ((sender, receiver), start) = (channel(), Instant::now());
        std::thread::spawn(move || {
            let path = pollster::block_on(chosen).map(|file| file.path().to_owned());
            sender.send((path, start.elapsed() > TOO_SOON)).ok();
            context.request_repaint();
        });
        receiver
    }

    fn enter(&mut self, folder: &Path) {
        self.folder = folder.canonicalize().unwrap_or(folder.into());
        let extensions = extensions(self.errand);
        let is_wanted = |path: &Path| {
            extensions.iter().any(|wanted| path.extension().is_some_and(|own| own.eq_ignore_ascii_case(wanted)))
        };
        let paths = std::fs::read_dir(&self.folder).into_iter().flatten().flatten().map(|entry| entry.path());
        let entries =
            paths.filter(|path| path.is_dir() || is_wanted(path)).map(|path| (path.is_dir(), file_name(&path)));
        self.entries = entries.filter(|entry| !entry.1.starts_with('.')).take(MOST_LISTED).collect();
        self.entries.sort_by_key(|(is_folder, name)| (!is_folder, name.to_lowercase()));
        self.entries.splice(..0, self.folder.parent().map(|_| (true, "..".to_owned())));
    }

    pub fn show(&mut self, ui: &Ui) -> Option<Answer> {
        match self.native.as_ref().map(Receiver::try_recv) {
            Some(Ok((Some(path), _))) => return Some(Answer::File(path, true)),
            Some(Ok((None, true))) => return Some(Answer::Cancel),
            Some(Err(TryRecvError::Empty)) => {}
            _ => self.native = None,
        }
        let modal = egui::Modal::new(egui::Id::unique("chooser")).show(ui.ctx(), |ui| {
            ui.set_width(460.0);
            ui.heading(title(self.errand));
            if self.native.is_none() {
                return self.browse(ui);
            }
            // The system's dialog may have opened behind the window, or not at all.
            self.native.take_if(|_| ui.button("Choose Here Instead").clicked());
            None
        });
        modal.inner
    }

    fn browse(&mut self, ui: &mut Ui) -> Option<Answer> {
        ui.weak(self.folder.display().to_string());
        let (mut picked, mut is_sure) = (None, false);
        egui::ScrollArea::vertical().max_height(260.0).auto_shrink(false).show_rows(
            ui,
            18.0,
            self.entries.len(),
            |ui, rows| {
                for (is_folder, name) in &self.entries[rows] {
                    let row = ui.selectable_label(
                        *name == self.name,
                        if *is_folder { format!("{name}/") } else { name.clone() },
                    );
                    picked = row.clicked().then(|| (*is_folder, name.clone())).or(picked.take());
                    is_sure |= row.double_clicked() && !is_folder;
                }
            },
        );
        match picked {
            Some((true, name)) => self.enter(&self.folder.join(name)),
            Some((false, name)) => self.name = name,
            None => {}
        }
        is_sure |= self.name_field(ui);
        let buttons = ui
            .horizontal(|ui| [ui.button(if writes(self.errand) { "Save" } else { "Open" }), ui.button("Cancel")])
            .inner;
        if buttons[1].clicked() || ui.input_mut(|input| input.consume_key(Modifiers::NONE, Key::Escape)) {
            return Some(Answer::Cancel);
        }
        let name = self.name.trim().trim_matches('"');
        let path = name
            .strip_prefix("~/")
            .zip(dirs::home_dir())
            .map_or(self.folder.join(name), |(rest, home)| home.join(rest));
        if !(is_sure || buttons[0].clicked()) || name.is_empty() {
            return None;
        }
        if path.is_dir() && self.errand != Errand::Solid {
            self.enter(&path);
            self.name.clear();
            return None;
        }
        Some(Answer::File(path, false))
    }

    /// Says whether Enter was pressed. At first its text is selected, so that typing replaces it.
    fn name_field(&mut self, ui: &mut Ui) -> bool {
        let id = egui::Id::unique("file name");
        if std::mem::take(&mut self.is_new) {
            let mut field = egui::text_edit::TextEditState::default();
            let ends = [0, self.name.chars().count()].map(egui::text::CCursor::new);
            field.cursor.set_char_range(Some(egui::text::CCursorRange::two(ends[0], ends[1])));
            field.store(ui.ctx(), id);
        }
        ui.memory_mut(|memory| memory.focused().is_none().then(|| memory.request_focus(id)));
        let is_entered = ui.input_mut(|input| input.consume_key(Modifiers::NONE, Key::Enter));
        ui.add(
            egui::TextEdit::singleline(&mut self.name)
                .id(id)
                .hint_text("a name, or a whole path")
                .desired_width(f32::INFINITY),
        );
        is_entered
    }
}
