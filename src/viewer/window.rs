//! The window: winit's events in, egui and the picture out, and only when something has changed.

use std::sync::Arc;
use std::time::{Duration, Instant};

use engrain::interactive::{Aids, Renderer, Target, Viewport};
use engrain::{Colour, Error, LineKind, Picture, Result, Scene, Shape};
use winit::application::ApplicationHandler;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoop, EventLoopProxy};
use winit::window::{Window, WindowId};

use super::shown::Shown;
use super::state::{Message, State};
use super::swapchain::{HEADLESS, Next, Swapchain};
use super::worker::{News, Worker};
use super::{canvas, help, panel};

/// How often the scene's files are looked at.
const WATCH_INTERVAL: Duration = Duration::from_millis(300);
/// With more triangles than this, outlines wait until a drag has ended.
const QUICK_OUTLINES: usize = 150_000;
/// The lines of the direction field, which must not be taken for ink.
const FIELD_WIDTH: f32 = 1.5;
const FIELD_COLOUR: Colour = Colour([225, 70, 40, 255]);
/// How soon a frame is tried again.
const RETRY: Duration = Duration::from_millis(50);
/// The device is opened anew after a failure, but not more often than this within one minute.
const MOST_RESTARTS: usize = 5;

struct Screen {
    window: Arc<Window>,
    swapchain: Swapchain,
    renderer: Renderer,
    input: egui_winit::State,
    interface: egui_wgpu::Renderer,
    worker: Worker,
    canvas: Option<Target>,
    /// What the canvas holds, so that a frame which only changes the panel does not draw the model again.
    painted: Option<(Scene, Aids, Option<usize>, bool)>,
    repaint_at: Option<Instant>,
}

struct App {
    state: State,
    shown: Shown,
    screen: Option<Screen>,
    proxy: EventLoopProxy<News>,
    failure: Option<Error>,
    /// When the device has been opened anew.
    restarts: Vec<Instant>,
}

pub fn run(state: State) -> Result<()> {
    let no_display = |_| {
        Error::Device(format!(
            "no display to open a window on; the viewer needs X11 or Wayland (on Debian or Ubuntu, with libxkbcommon-x11-0, libxcursor1 and libxi6), and {HEADLESS}"
        ))
    };
    // winit panics where a display is there but one of its libraries is not.
    let hook = std::panic::take_hook();
    std::panic::set_hook(Box::new(|_| {}));
    let events = std::panic::catch_unwind(|| EventLoop::with_user_event().build());
    std::panic::set_hook(hook);
    let events = events.map_err(drop).and_then(|events| events.map_err(drop)).map_err(no_display)?;
    let mut app = App {
        state,
        shown: Shown::default(),
        screen: None,
        proxy: events.create_proxy(),
        failure: None,
        restarts: Vec::new(),
    };
    events.run_app(&mut app).map_err(|error| Error::Device(error.to_string()))?;
    app.failure.map_or(Ok(()), Err)
}

impl Screen {
    fn open(events: &ActiveEventLoop, proxy: EventLoopProxy<News>) -> Result<Self> {
        let attributes =
            Window::default_attributes().with_title("engrain").with_inner_size(winit::dpi::LogicalSize::new(1280, 860));
        let window = Arc::new(
            events
                .create_window(attributes)
                .map_err(|error| Error::Device(format!("no window could be opened: {error}; {HEADLESS}")))?,
        );
        Self::in_window(events, window, Worker::start(proxy))
    }

    fn in_window(events: &ActiveEventLoop, window: Arc<Window>, worker: Worker) -> Result<Self> {
        let ((swapchain, renderer), context) = (Swapchain::open(events, window.clone())?, egui::Context::default());
        context.set_theme(egui::Theme::Light);
        context.global_style_mut(|style| style.animation_time = 0.0);
        Ok(Self {
            input: egui_winit::State::new(
                context,
                egui::ViewportId::ROOT,
                &*window,
                Some(window.scale_factor() as f32),
                None,
                Some(renderer.device().0.limits().max_texture_dimension_2d as usize),
            ),
            interface: egui_wgpu::Renderer::new(renderer.device().0, swapchain.format(), Default::default()),
            worker,
            window,
            swapchain,
            renderer,
            canvas: None,
            painted: None,
            repaint_at: None,
        })
    }

    /// Draws the model into the canvas, unless it is there already.
    fn paint(&mut self, state: &State, shown: &mut Shown, dragging: bool) {
        let Some(uploaded) = &shown.uploaded else { return };
        let hurried = dragging && uploaded.viewport().triangles() > QUICK_OUTLINES;
        let wanted = Some((state.scene.clone(), state.aids, state.shows_field.then_some(state.layer), dragging));
        if self.painted == wanted {
            return;
        }
        let (size, device) = (state.scene.camera.size, self.renderer.device().0);
        let canvas = match self.canvas.take().filter(|canvas| canvas.size() == size) {
            Some(canvas) => canvas,
            None => {
                let canvas = self.renderer.target(size);
                match shown.picture {
                    Some(id) => self.interface.update_egui_texture_from_wgpu_texture(
                        device,
                        &canvas.view(),
                        wgpu::FilterMode::Nearest,
                        id,
                    ),
                    None => {
                        shown.picture = Some(self.interface.register_native_texture(
                            device,
                            &canvas.view(),
                            wgpu::FilterMode::Nearest,
                        ))
                    }
                }
                canvas
            }
        };
        self.renderer.draw(uploaded, &state.scene, state.aids, &canvas);
        shown.overlays = if hurried { Vec::new() } else { overlays(uploaded.viewport(), state, dragging) };
        (self.canvas, self.painted) = (Some(canvas), wanted);
    }

    fn send_growth(&mut self, state: &mut State, shown: &mut Shown) {
        if let Some(scene) = state.next_growth() {
            self.worker.grow(scene, self.renderer.clone());
            shown.progress = Some(("growing".into(), 0.0));
            self.window.request_redraw();
        }
    }

    /// Drops a finished picture that is out of date, and at rest asks for a new one.
    fn send_still(&self, state: &State, shown: &mut Shown, dragging: bool) {
        let wanted = state.still();
        if shown.still.as_ref().map(|(scene, _)| scene) != wanted.as_ref() {
            let wanted = wanted.filter(|_| !dragging && shown.progress.is_none() && shown.uploaded.is_some());
            self.worker.draw_still(wanted.clone());
            shown.still = wanted.map(|scene| (scene, None));
        }
    }

    fn redraw(&mut self, state: &mut State, shown: &mut Shown) -> Result<()> {
        let size = self.window.inner_size();
        if size.width == 0 || size.height == 0 || self.window.is_minimized() == Some(true) {
            return Ok(());
        }
        let context = self.input.egui_ctx().clone();
        let mut output = context.run_ui(self.input.take_egui_input(&self.window), |ui| {
            help::keys(ui, state, shown);
            panel::show(ui, state, shown);
            egui::CentralPanel::no_frame().show(ui, |ui| {
                canvas::interact(ui, state, shown);
                let dragging = ui.input(|input| input.pointer.any_down());
                self.paint(state, shown, dragging);
                self.send_still(state, shown, dragging);
                canvas::show(ui, state, shown);
            });
            help::overlay(ui, state);
        });
        if !context.input(|input| input.pointer.any_down()) {
            state.commit();
        }
        self.send_growth(state, shown);
        if std::mem::take(&mut shown.wants_export) {
            self.worker.export(state.export());
        }
        let delay = output.viewport_output.get(&egui::ViewportId::ROOT).map(|viewport| viewport.repaint_delay);
        self.repaint_at = delay.and_then(|delay| Instant::now().checked_add(delay));
        self.input.handle_platform_output(&self.window, std::mem::take(&mut output.platform_output));
        self.present(&context, output, [size.width, size.height])
    }

    fn present(&mut self, context: &egui::Context, mut output: egui::FullOutput, size: [u32; 2]) -> Result<()> {
        let (device, queue) = self.renderer.device();
        for (id, deltas) in output.textures_delta.set.drain() {
            deltas.iter().for_each(|delta| self.interface.update_texture(device, queue, id, delta));
        }
        match self.swapchain.next(&self.renderer, size)? {
            Next::Frame(frame) => {
                let shapes = context.tessellate(output.shapes, output.pixels_per_point);
                let screen =
                    egui_wgpu::ScreenDescriptor { size_in_pixels: size, pixels_per_point: output.pixels_per_point };
                let (view, mut encoder) = (
                    frame.texture.create_view(&Default::default()),
                    device.create_command_encoder(&Default::default()),
                );
                let uploads = self.interface.update_buffers(device, queue, &mut encoder, &shapes, &screen);
                let ops =
                    wgpu::Operations { load: wgpu::LoadOp::Clear(wgpu::Color::WHITE), store: wgpu::StoreOp::Store };
                let target =
                    wgpu::RenderPassColorAttachment { view: &view, depth_slice: None, resolve_target: None, ops };
                let pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
                    color_attachments: &[Some(target)],
                    ..Default::default()
                });
                self.interface.render(&mut pass.forget_lifetime(), &shapes, &screen);
                queue.submit(uploads.into_iter().chain([encoder.finish()]));
                queue.present(frame);
            }
            Next::Hidden => {}
            Next::Later => self.repaint_at = Some(Instant::now() + RETRY),
        }
        output.textures_delta.free.drain().for_each(|id| self.interface.free_texture(&id));
        Ok(())
    }
}

fn texture(context: &egui::Context, picture: &Picture) -> egui::TextureHandle {
    let size = picture.size().map(|side| side as usize);
    let image = egui::ColorImage::from_rgba_unmultiplied(size, picture.pixels().as_flattened());
    context.load_texture("picture", image, egui::TextureOptions::LINEAR)
}

/// The outlines, if the scene has them, and the direction field, if that is shown.
fn overlays(viewport: &Viewport, state: &State, dragging: bool) -> Vec<Shape> {
    let mut scene = state.scene.clone();
    // Feature lines take longer than a frame to find, so they wait until a drag has ended.
    if let Some(lines) = scene.model.as_mut().and_then(|model| model.lines.as_mut()).filter(|_| dragging) {
        lines.retain(|kind| !matches!(kind, LineKind::Suggestive | LineKind::Ridges | LineKind::Valleys));
    }
    let outlined = state.scene.model.as_ref().is_some_and(|model| model.outline) && state.aids.cut.is_none();
    let mut overlays = if outlined { viewport.outlines(&scene) } else { Vec::new() };
    if state.shows_field {
        let mut field = Shape::stroke(Vec::new(), FIELD_WIDTH);
        (field.lines, field.colour) = (viewport.field_lines(&state.scene, state.layer), FIELD_COLOUR);
        overlays.push(field);
    }
    overlays
}

impl App {
    /// Starts again on a new device after `error`. The scene and its history stay as they are.
    fn restart(&mut self, events: &ActiveEventLoop, error: Error) {
        self.restarts.retain(|then| then.elapsed() < Duration::from_secs(60));
        self.restarts.push(Instant::now());
        let Some(Screen { window, mut worker, swapchain, .. }) =
            self.screen.take_if(|_| self.restarts.len() <= MOST_RESTARTS)
        else {
            return self.stop(events, Some(error));
        };
        // A window has one surface at a time. What was on a lost device may panic even as it is dropped.
        let old = (swapchain, std::mem::take(&mut self.shown));
        std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| drop(old))).ok();
        worker.disown();
        match Screen::in_window(events, window, worker) {
            Ok(screen) => self.screen.insert(screen).window.request_redraw(),
            Err(_) => return self.stop(events, Some(error)),
        }
        self.state.grow_again();
        self.state.message = Some(Message::Notice(format!("started again after a failure of the {error}")));
    }

    fn stop(&mut self, events: &ActiveEventLoop, failure: Option<Error>) {
        self.failure = failure;
        self.screen.take().into_iter().for_each(|screen| screen.worker.finish());
        events.exit();
    }
}

impl ApplicationHandler<News> for App {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        match self.screen.take().map_or_else(|| Screen::open(events, self.proxy.clone()), Ok) {
            Ok(screen) => self.screen = Some(screen),
            Err(error) => self.stop(events, Some(error)),
        }
    }

    fn window_event(&mut self, events: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let Some(screen) = &mut self.screen else { return };
        let response = screen.input.on_window_event(&screen.window, &event);
        match event {
            WindowEvent::CloseRequested | WindowEvent::Destroyed => self.stop(events, None),
            WindowEvent::RedrawRequested => {
                match screen.renderer.clone().guarded(|| screen.redraw(&mut self.state, &mut self.shown)) {
                    Err(error) => self.restart(events, error),
                    Ok(()) if self.shown.wants_quit => self.stop(events, None),
                    Ok(()) => {
                        let title = if self.shown.is_busy() { "engrain (growing)" } else { "engrain" };
                        screen.window.set_title(title);
                    }
                }
            }
            WindowEvent::DroppedFile(path) => {
                self.state.open(&path);
                screen.window.request_redraw();
            }
            _ if response.repaint => screen.window.request_redraw(),
            _ => {}
        }
    }

    fn user_event(&mut self, _: &ActiveEventLoop, news: News) {
        let Some(screen) = &mut self.screen else { return };
        let newest = screen.worker.newest();
        let texture = |picture: &Picture| texture(screen.input.egui_ctx(), picture);
        match news {
            News::Progress(job, stage, fraction) if job == newest && self.shown.progress.is_some() => {
                self.shown.progress = Some((stage, fraction))
            }
            News::Grown(job, grown) if screen.worker.owns(job) => {
                let (scene, layers, uploaded) = *grown;
                if job == newest {
                    self.state.stand(uploaded.viewport().up(&self.state.scene));
                }
                self.shown.still = None;
                self.shown.thumbnails = layers.iter().map(|layer| layer.thumbnails.each_ref().map(texture)).collect();
                self.shown.progress.take_if(|_| job == newest);
                (self.shown.uploaded, self.shown.layers, screen.painted) = (Some(uploaded), layers, None);
                self.state.grew(scene);
            }
            News::Failed(job, error) if job == newest => {
                self.shown.progress = None;
                self.state.failed(error);
            }
            News::Still(still) => {
                if let Some((_, slot)) = self.shown.still.as_mut().filter(|(scene, _)| *scene == still.0) {
                    *slot = Some(texture(&still.1));
                }
            }
            News::Message(message) => self.state.message = Some(message),
            News::Progress(..) | News::Grown(..) | News::Failed(..) => return,
        }
        screen.window.request_redraw();
    }

    fn about_to_wait(&mut self, events: &ActiveEventLoop) {
        let Some(screen) = &mut self.screen else { return };
        screen.send_growth(&mut self.state, &mut self.shown);
        if screen.repaint_at.take_if(|at| *at <= Instant::now()).is_some() {
            screen.window.request_redraw();
        }
        let next_look = Instant::now() + WATCH_INTERVAL;
        events.set_control_flow(ControlFlow::WaitUntil(screen.repaint_at.map_or(next_look, |at| at.min(next_look))));
    }
}
