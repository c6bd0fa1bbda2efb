//! The window's life: winit's events in, and a frame out only when something has changed.

use std::time::{Duration, Instant};

use engrain::{Error, Picture, Result};
use winit::application::ApplicationHandler;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoop, EventLoopProxy};
use winit::window::WindowId;

use super::flow::{Action, Flow};
use super::panics;
use super::screen::{Screen, texture};
use super::shown::Shown;
use super::state::Message;
use super::swapchain::HEADLESS;
use super::worker::{News, Still, Subject};

/// How often the scene's files are looked at.
const WATCH_INTERVAL: Duration = Duration::from_millis(300);
/// The device is opened anew after a failure, but not more often than this within one minute.
const MOST_RESTARTS: usize = 5;

struct App {
    flow: Flow,
    shown: Shown,
    screen: Option<Screen>,
    proxy: EventLoopProxy<News>,
    failure: Option<Error>,
    /// When the device has been opened anew.
    restarts: Vec<Instant>,
}

pub fn run(flow: Flow) -> Result<()> {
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
    panics::watch();
    let events = events.map_err(drop).and_then(|events| events.map_err(drop)).map_err(no_display)?;
    let mut app = App {
        flow,
        shown: Shown::default(),
        screen: None,
        proxy: events.create_proxy(),
        failure: None,
        restarts: Vec::new(),
    };
    events.run_app(&mut app).map_err(|error| Error::Device(error.to_string()))?;
    app.failure.map_or(Ok(()), Err)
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
            Ok(screen) => self.screen = Some(screen),
            Err(_) => return self.stop(events, Some(error)),
        }
        self.flow.state.grow_again();
        self.flow.state.message = Some(Message::Notice(format!("started again after a failure of the {error}")));
    }

    /// Brings the screen up to date. The window is drawn if it `is_drawn` anyway, and otherwise soon if it would differ.
    fn advance(&mut self, events: &ActiveEventLoop, is_drawn: bool) {
        let Some(screen) = &mut self.screen else { return };
        let outcome = screen.renderer.clone().guarded(|| {
            screen.update(&mut self.flow, &mut self.shown);
            if is_drawn {
                screen.present(&mut self.shown)?;
            } else if screen.has_changed {
                screen.window.request_redraw();
            }
            Ok(())
        });
        match outcome {
            Err(_) if let Some(fault) = panics::take() => self.stop(events, Some(fault)),
            Err(error) => self.restart(events, error),
            Ok(()) if self.flow.is_over => self.stop(events, None),
            // The title must not say that the picture is finished before that is on the screen.
            Ok(()) if screen.has_changed && !self.shown.is_busy() => {}
            Ok(()) => {
                let busy = if self.shown.is_busy() { " (growing)" } else { "" };
                screen.window.set_title(&(self.flow.title() + busy));
            }
        }
    }

    fn stop(&mut self, events: &ActiveEventLoop, failure: Option<Error>) {
        // Work that the user did not choose to leave is there for the next window.
        if !self.flow.is_over && self.flow.is_modified() {
            self.flow.commit();
            self.flow.home.abandon();
        }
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
            WindowEvent::Destroyed => self.stop(events, None),
            WindowEvent::CloseRequested => {
                self.flow.act(Action::Quit);
                if self.flow.is_over { self.stop(events, None) } else { screen.wake() }
            }
            WindowEvent::RedrawRequested => self.advance(events, true),
            WindowEvent::DroppedFile(path) => {
                self.flow.act(Action::Open(path));
                screen.wake();
            }
            _ if response.repaint => screen.wake(),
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
            News::Grown(job, grown) if screen.worker.owns(job) && self.flow.state.is_on_model_of(&grown.0) => {
                let (scene, layers, subject) = *grown;
                if job == newest {
                    if let Subject::Model(uploaded) = &subject {
                        self.flow.settle(|state| state.find_up(uploaded.viewport().up(&state.scene)));
                    }
                    screen.worker.start_gallery();
                }
                self.shown.still = None;
                self.shown.thumbnails = layers.iter().map(|layer| layer.thumbnails.each_ref().map(texture)).collect();
                self.shown.progress.take_if(|_| job == newest);
                (self.shown.subject, self.shown.layers, screen.painted) = (Some(subject), layers, None);
                self.shown.page_picture.take_if(|_| scene.page.is_none());
                self.shown.model = scene.model.as_ref().map(|model| model.source.clone());
                self.flow.state.grew(scene);
            }
            News::Draft(job, draft, receipt) if job == newest => {
                (self.shown.subject, self.shown.receipt, screen.painted) = (Some(draft), Some(receipt), None)
            }
            News::Failed(job, error) if job == newest => {
                self.shown.progress = None;
                screen.worker.start_gallery();
                // A patch may be too little to grow as yet, and must not lose the stroke for that.
                let is_drawn = self
                    .flow
                    .state
                    .layer_mut()
                    .map(|layer| layer.sample.clone())
                    .is_some_and(|sample| self.flow.home.holds(&sample));
                match error.split_once("patch.svg: ").filter(|_| is_drawn) {
                    Some((_, cause)) => self.flow.state.message = Some(Message::Notice(format!("the patch {cause}"))),
                    None => self.flow.state.failed(error),
                }
            }
            News::Still(still) => {
                if let Some((_, slot)) = self.shown.still.as_mut().filter(|(wanted, _)| *wanted == still.0) {
                    *slot = Some(texture(&still.1));
                    self.shown.page_picture = slot.clone().filter(|_| matches!(still.0, Still::Page(..)));
                }
            }
            News::Thumbnail(entry, picture) => drop(self.shown.gallery.insert(entry, texture(&picture))),
            News::Wake => {}
            News::Message(message) => self.flow.state.message = Some(message),
            News::Progress(..) | News::Draft(..) | News::Grown(..) | News::Failed(..) => return,
        }
        screen.wake();
    }

    fn about_to_wait(&mut self, events: &ActiveEventLoop) {
        let Some(screen) = &mut self.screen else { return };
        screen.send_growth(&mut self.flow.state, &mut self.shown);
        if screen.next_update().is_some_and(|at| at <= Instant::now()) {
            self.advance(events, false);
        }
        let next_look = Instant::now() + WATCH_INTERVAL;
        let next_update = self.screen.as_ref().and_then(Screen::next_update);
        events.set_control_flow(ControlFlow::WaitUntil(next_update.map_or(next_look, |at| at.min(next_look))));
    }
}
