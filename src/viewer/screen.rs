//! One frame of the window: egui's panels and the model's picture, drawn on the device.

use std::sync::Arc;
use std::time::{Duration, Instant};

use engrain::interactive::{Aids, Renderer, Target, Viewport};
use engrain::{Colour, Error, LineKind, Picture, Result, Scene, Shape};
use winit::dpi::LogicalSize;
use winit::event_loop::{ActiveEventLoop, EventLoopProxy};
use winit::window::Window;

use super::blit::Blitter;
use super::dialogs::questions;
use super::flow::Flow;
use super::interface::Interface;
use super::shown::Shown;
use super::stage::Stage;
use super::state::State;
use super::swapchain::{HEADLESS, Next, Swapchain};
use super::tools::Drag;
use super::type_ahead::TypeAhead;
use super::worker::{News, Still, Subject, Worker};
use super::{canvas, menu, panel, shortcuts, tools};

/// In points: the window at first, and at its smallest.
const SIZE: LogicalSize<u32> = LogicalSize::new(1280, 860);
const SMALLEST: LogicalSize<u32> = LogicalSize::new(960, 560);
/// With more triangles than this, outlines wait until a drag has ended.
const QUICK_OUTLINES: usize = 150_000;
/// The lines of the direction field, which must not be taken for ink.
const FIELD_WIDTH: f32 = 1.5;
const FIELD_COLOUR: Colour = Colour([225, 70, 40, 255]);
/// In pixels: a page that is looked at more closely than this is only magnified.
const LARGEST_PAGE: u32 = 4096;
/// How soon a frame is tried again.
const RETRY: Duration = Duration::from_millis(50);

pub struct Screen {
    pub window: Arc<Window>,
    pub swapchain: Swapchain,
    pub renderer: Renderer,
    pub input: egui_winit::State,
    type_ahead: TypeAhead,
    interface: Interface,
    blitter: Blitter,
    pub worker: Worker,
    canvas: Option<Target>,
    /// What the canvas holds, so that a frame which only changes the panel does not draw the model again.
    pub painted: Option<(Scene, Aids, Option<usize>, bool)>,
    /// When the panels are next to be laid out.
    update_at: Option<Instant>,
    /// Whether they or the canvas have changed since the window was drawn.
    pub has_changed: bool,
}

impl Screen {
    pub fn open(events: &ActiveEventLoop, proxy: EventLoopProxy<News>) -> Result<Self> {
        let attributes =
            Window::default_attributes().with_title("engrain").with_inner_size(SIZE).with_min_inner_size(SMALLEST);
        let window = Arc::new(
            events
                .create_window(attributes)
                .map_err(|error| Error::Device(format!("no window could be opened: {error}; {HEADLESS}")))?,
        );
        Self::in_window(events, window, Worker::start(proxy))
    }

    pub fn in_window(events: &ActiveEventLoop, window: Arc<Window>, worker: Worker) -> Result<Self> {
        let ((swapchain, renderer), context) = (Swapchain::open(events, window.clone())?, egui::Context::default());
        worker.wake_for(&context);
        Ok(Self {
            blitter: Blitter::new(&renderer, swapchain.format()),
            interface: Interface::new(&context, &renderer, swapchain.format()),
            input: egui_winit::State::new(
                context,
                egui::ViewportId::ROOT,
                &*window,
                Some(window.scale_factor() as f32),
                None,
                Some(renderer.device().0.limits().max_texture_dimension_2d as usize),
            ),
            type_ahead: TypeAhead::default(),
            worker,
            window,
            swapchain,
            renderer,
            canvas: None,
            painted: None,
            update_at: Some(Instant::now()),
            has_changed: false,
        })
    }

    /// Has the panels laid out again.
    pub fn wake(&mut self) {
        self.update_at = Some(Instant::now());
    }

    /// When [`Screen::update`] is due. It waits for the last one to be drawn, which keeps it to the display's pace.
    pub fn next_update(&self) -> Option<Instant> {
        self.update_at.filter(|_| !self.has_changed)
    }

    /// Draws the model into the canvas, unless it is there already.
    fn paint(&mut self, scene: Scene, state: &State, shown: &mut Shown, dragging: bool) {
        let Some(Subject::Model(uploaded)) = &shown.subject else { return };
        let hurried = dragging && uploaded.viewport().triangles() > QUICK_OUTLINES;
        // What only growth reads shows once that is done. To draw the old ink again meanwhile would hold it up.
        let mut seen = scene.clone();
        (seen.seed, seen.layers, seen.paint, seen.outputs, seen.export) = Default::default();
        let wanted = Some((seen, state.aids, state.shows_field.then_some(state.layer), dragging));
        if self.painted == wanted {
            return;
        }
        let size = scene.camera.size;
        let canvas = self.canvas.take().filter(|canvas| canvas.size() == size).unwrap_or_else(|| {
            let canvas = self.renderer.target(size);
            shown.picture = Some(self.blitter.shape(&self.renderer, &canvas));
            canvas
        });
        self.renderer.draw(uploaded, &scene, state.aids, &canvas);
        shown.overlays = if hurried { Vec::new() } else { overlays(uploaded.viewport(), scene, state, dragging) };
        (self.canvas, self.painted, self.has_changed) = (Some(canvas), wanted, true);
    }

    pub fn send_growth(&mut self, state: &mut State, shown: &mut Shown) {
        if let Some(scene) = state.next_growth() {
            self.worker.grow(scene, self.renderer.clone());
            shown.progress = Some(("growing".into(), 0.0));
            self.wake();
        }
    }

    /// Drops a finished picture that is out of date, and at rest asks for a new one.
    fn send_still(&self, wanted: Option<Still>, shown: &mut Shown, is_at_rest: bool) {
        if shown.still.as_ref().map(|(still, _)| still) != wanted.as_ref() {
            let wanted = wanted.filter(|_| is_at_rest);
            self.worker.draw_still(wanted.clone());
            shown.still = wanted.map(|still| (still, None));
        }
    }

    fn stage(&mut self, ui: &mut egui::Ui, state: &mut State, shown: &mut Shown) {
        // Until a new model has come, the old one's picture stays as it was, and must not frame the new.
        let is_current = shown.model.as_ref() == state.scene.model.as_ref().map(|model| &model.source);
        let mut stage = Stage::of(ui, state, shown.page_size());
        match shown.subject.as_ref().filter(|_| is_current) {
            Some(Subject::Model(uploaded)) => {
                tools::interact(ui, stage, state, Some(uploaded.viewport()), &mut shown.pointer);
                let is_moving = matches!(shown.pointer.drag, Some(Drag::Orbit | Drag::Pan | Drag::Light));
                self.paint(stage.on_screen(&state.scene), state, shown, is_moving);
                let wanted = state.still().map(|scene| Still::Model(Box::new(scene), stage.frame_pixels()));
                let is_at_rest = shown.progress.is_none() && !ui.input(|input| input.pointer.any_down());
                self.send_still(wanted, shown, is_at_rest);
            }
            Some(Subject::Page(page)) => {
                tools::interact(ui, stage, state, None, &mut shown.pointer);
                stage = Stage::of(ui, state, Some(page.size()));
                let ([width, height], most) = (stage.frame_pixels(), ui.input(|input| input.max_texture_side) as u32);
                let wanted = Still::Page(page.clone(), width.max(height).min(most).min(LARGEST_PAGE));
                self.send_still(Some(wanted), shown, true);
            }
            None => {}
        }
        canvas::show(ui, stage, state, shown);
    }

    /// The window's size in pixels, unless it is put away.
    fn size(&self) -> Option<[u32; 2]> {
        let size = self.window.inner_size();
        (size.width > 0 && size.height > 0 && self.window.is_minimized() != Some(true)).then(|| size.into())
    }

    /// Acts on the input and lays the panels out, if that is due.
    pub fn update(&mut self, flow: &mut Flow, shown: &mut Shown) {
        if self.update_at.take_if(|at| *at <= Instant::now()).is_none() || self.size().is_none() {
            return;
        }
        let context = self.input.egui_ctx().clone();
        let mut input = self.input.take_egui_input(&self.window);
        input.events = self.type_ahead.admit(input.events);
        let mut output = context.run_ui(input, |ui| {
            questions::show(ui, flow, &mut shown.chooser);
            shortcuts::obey(ui, flow, shown);
            egui::Panel::top("menus").show(ui, |ui| menu::bar(ui, flow, shown));
            panel::left(ui, flow, shown);
            panel::right(ui, flow, shown);
            let size = shown.diagonal();
            egui::Panel::top("tool").show(ui, |ui| menu::tool_settings(ui, &mut flow.state, size));
            egui::CentralPanel::no_frame().show(ui, |ui| self.stage(ui, &mut flow.state, shown));
            shortcuts::list(ui, &mut shown.lists_shortcuts);
        });
        // A drag is one edit, and so is a word that is typed.
        if !context.input(|input| input.pointer.any_down()) && !context.text_edit_focused() {
            flow.commit();
        }
        if let Some(scene) = flow.to_export.take() {
            shown.exporter = None;
            self.worker.export(scene);
            self.wake();
        }
        let delay = output.viewport_output.get(&egui::ViewportId::ROOT).map(|viewport| viewport.repaint_delay);
        let delay = if self.type_ahead.is_waiting() { Some(Duration::ZERO) } else { delay };
        self.update_at = self.update_at.or(delay.and_then(|delay| Instant::now().checked_add(delay)));
        self.send_growth(&mut flow.state, shown);
        self.input.handle_platform_output(&self.window, std::mem::take(&mut output.platform_output));
        self.has_changed |= self.interface.take(&self.renderer, output);
    }

    /// Draws the window as it was last laid out.
    pub fn present(&mut self, shown: &mut Shown) -> Result<()> {
        self.has_changed = false;
        match self.size().map_or(Ok(Next::Hidden), |size| self.swapchain.next(&self.renderer, size))? {
            Next::Frame(frame) => {
                self.interface.draw(self.input.egui_ctx(), &self.renderer, &frame.texture);
                self.renderer.device().1.present(frame);
            }
            Next::Hidden => {}
            Next::Later => {
                self.interface.forget();
                self.update_at = Some(Instant::now() + RETRY);
            }
        }
        shown.receipt.take_if(|_| self.painted.is_some());
        Ok(())
    }
}

pub fn texture(context: &egui::Context, picture: &Picture) -> egui::TextureHandle {
    let size = picture.size().map(|side| side as usize);
    let image = egui::ColorImage::from_rgba_unmultiplied(size, picture.pixels().as_flattened());
    context.load_texture("picture", image, egui::TextureOptions::LINEAR)
}

/// The outlines, if the scene has them, and the direction field, if that is shown.
fn overlays(viewport: &Viewport, mut scene: Scene, state: &State, dragging: bool) -> Vec<Shape> {
    // Feature lines take longer than a frame to find, so they wait until a drag has ended.
    if let Some(lines) = scene.model.as_mut().and_then(|model| model.lines.as_mut()).filter(|_| dragging) {
        lines.retain(|kind| !matches!(kind, LineKind::Suggestive | LineKind::Ridges | LineKind::Valleys));
    }
    let outlined = state.scene.model.as_ref().is_some_and(|model| model.outline) && scene.relief.is_none();
    let mut overlays = if outlined { viewport.outlines(&scene) } else { Vec::new() };
    if state.shows_field {
        let mut field = Shape::stroke(Vec::new(), FIELD_WIDTH);
        (field.lines, field.colour) = (viewport.field_lines(&scene, state.layer), FIELD_COLOUR);
        overlays.push(field);
    }
    overlays
}
