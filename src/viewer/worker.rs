//! Growth and export, off the window's thread.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::{Sender, channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use engrain::interactive::{LayerSummary, PageView, Renderer, Uploaded};
use engrain::{Artwork, Error, Observer, Picture, Scene, Studio};
use winit::event_loop::EventLoopProxy;

use super::draft::Pace;
use super::state::Message;
use super::{gallery, panics};

/// Progress is shown no more often than this, since each showing redraws the window.
const PROGRESS_INTERVAL: Duration = Duration::from_millis(500);

/// The longest that growth waits for its draft to be shown.
const DRAFT_WAIT: Duration = Duration::from_millis(400);

/// Dropped once a draft is on the screen. Growth waits for that, since a software adapter needs the same cores.
pub type Receipt = Sender<()>;

/// What has been grown, ready to be shown.
pub enum Subject {
    Model(Box<Uploaded>),
    Page(Arc<PageView>),
}

impl Subject {
    fn of(artwork: Artwork, scene: &Scene, renderer: &Renderer) -> engrain::Result<Self> {
        Ok(match scene.page {
            Some(_) => Self::Page(Arc::new(PageView::of(artwork, scene.clone())?)),
            None => Self::Model(Box::new(renderer.upload(artwork, scene)?)),
        })
    }
}

/// A finished picture that is wanted: of what, and how large the window shows it.
#[derive(Clone)]
pub enum Still {
    Model(Box<Scene>, [u32; 2]),
    /// With its longer side.
    Page(Arc<PageView>, u32),
}

impl PartialEq for Still {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Model(a, a_pixels), Self::Model(b, b_pixels)) => a == b && a_pixels == b_pixels,
            (Self::Page(a, a_pixels), Self::Page(b, b_pixels)) => Arc::ptr_eq(a, b) && a_pixels == b_pixels,
            _ => false,
        }
    }
}

/// What other threads tell the window.
pub enum News {
    Progress(u64, String, f32),
    Grown(u64, Box<(Scene, Vec<LayerSummary>, Subject)>),
    /// A coarser drawing, to look at until the job is done.
    Draft(u64, Subject, Receipt),
    Failed(u64, String),
    Still(Box<(Still, Picture)>),
    Message(Message),
    Thumbnail(gallery::Entry, Picture),
    /// Something that egui shows has changed.
    Wake,
}

pub struct Worker {
    jobs: Sender<(u64, Scene, Renderer)>,
    /// The jobs up to this one were for a device that is gone.
    disowned: u64,
    /// The number of the newest job. Any other is cancelled.
    newest: Arc<AtomicU64>,
    /// The same for finished pictures.
    stills: Sender<(u64, Still)>,
    newest_still: Arc<AtomicU64>,
    window: EventLoopProxy<News>,
    exports: Vec<JoinHandle<()>>,
    has_gallery: bool,
}

struct Reporter {
    job: u64,
    newest: Arc<AtomicU64>,
    window: Mutex<(EventLoopProxy<News>, Instant)>,
}

impl Reporter {
    fn new(job: u64, newest: Arc<AtomicU64>, window: &EventLoopProxy<News>) -> Self {
        Self { job, newest, window: Mutex::new((window.clone(), Instant::now())) }
    }

    fn tell(&self, news: News) {
        // The window may have closed, and then there is no one to tell.
        self.window.lock().unwrap_or_else(PoisonError::into_inner).0.send_event(news).ok();
    }
}

impl Observer for Reporter {
    fn progress(&self, stage: &str, fraction: f32) {
        let (window, last) = &mut *self.window.lock().unwrap_or_else(PoisonError::into_inner);
        if last.elapsed() > PROGRESS_INTERVAL {
            *last = Instant::now();
            window.send_event(News::Progress(self.job, stage.into(), fraction)).ok();
        }
    }

    fn notice(&self, message: &str) {
        self.tell(News::Message(Message::Notice(message.into())));
    }

    fn cancelled(&self) -> bool {
        self.newest.load(Ordering::Relaxed) != self.job
    }
}

impl Worker {
    pub fn start(window: EventLoopProxy<News>) -> Self {
        let ((jobs, queue), newest) = (channel::<(u64, Scene, Renderer)>(), Arc::new(AtomicU64::new(0)));
        let (latest, proxy) = (newest.clone(), window.clone());
        // A pool of its own keeps the window's parallel work from queueing behind a growth.
        let pool = rayon::ThreadPoolBuilder::new().build();
        std::thread::spawn(move || {
            let (mut studio, mut pace) = (Studio::new(), Pace::default());
            for (job, scene, renderer) in queue {
                let reporter = Reporter::new(job, latest.clone(), &proxy);
                let mut work = || {
                    let mut grow = |scene: &Scene, observer: &dyn Observer| {
                        let artwork = studio.grow(scene, observer)?;
                        if observer.cancelled() { Err(Error::Cancelled) } else { Ok(artwork) }
                    };
                    if let Some(draft) = pace.draft(&scene)
                        && let Ok(artwork) = grow(&draft, &Quiet(&reporter))
                    {
                        let (receipt, shown) = channel();
                        reporter.tell(News::Draft(job, Subject::of(artwork, &draft, &renderer)?, receipt));
                        shown.recv_timeout(DRAFT_WAIT).ok();
                    }
                    let (artwork, start) = (grow(&scene, &reporter)?, Instant::now());
                    let (layers, growing) = (LayerSummary::all_of(&artwork), artwork.stats().seconds.grow);
                    let subject = Subject::of(artwork, &scene, &renderer)?;
                    pace = Pace::of(&scene, &layers, growing + start.elapsed().as_secs_f64());
                    Ok((layers, subject))
                };
                match panics::caught(|| if let Ok(pool) = &pool { pool.install(work) } else { work() }) {
                    Ok((layers, subject)) => reporter.tell(News::Grown(job, Box::new((scene, layers, subject)))),
                    Err(Error::Cancelled) => {}
                    Err(error) => reporter.tell(News::Failed(job, error.to_string())),
                }
            }
        });
        let newest_still = Arc::new(AtomicU64::new(0));
        let stills = start_stills(newest_still.clone(), window.clone());
        Self { jobs, disowned: 0, newest, stills, newest_still, window, exports: Vec::new(), has_gallery: false }
    }

    pub fn newest(&self) -> u64 {
        self.newest.load(Ordering::Relaxed)
    }

    /// Grows `scene`, and cancels whatever was growing.
    pub fn grow(&self, scene: Scene, renderer: Renderer) {
        self.jobs.send((self.newest.fetch_add(1, Ordering::Relaxed) + 1, scene, renderer)).ok();
    }

    /// Draws the pictures of the styles and samples, unless it has. They take one thread, and leave the rest to growth.
    pub fn start_gallery(&mut self) {
        let window = self.window.clone();
        let draw = move || {
            let mut studio = Studio::new();
            for entry in gallery::entries() {
                if let Ok(picture) = gallery::picture(&mut studio, entry) {
                    window.send_event(News::Thumbnail(entry, picture)).ok();
                }
            }
        };
        if !std::mem::replace(&mut self.has_gallery, true)
            && let Ok(pool) = rayon::ThreadPoolBuilder::new().num_threads(1).build()
        {
            pool.spawn(draw);
        }
    }

    /// Lets any other thread have the window drawn again, through `context`.
    pub fn wake_for(&self, context: &egui::Context) {
        let (window, own) = (Mutex::new(self.window.clone()), std::thread::current().id());
        context.set_request_repaint_callback(move |_| {
            if std::thread::current().id() != own {
                window.lock().unwrap_or_else(PoisonError::into_inner).send_event(News::Wake).ok();
            }
        });
    }

    /// Gives up on every job so far.
    pub fn disown(&mut self) {
        self.has_gallery = false;
        self.disowned = self.newest.fetch_add(1, Ordering::Relaxed);
    }

    pub fn owns(&self, job: u64) -> bool {
        job > self.disowned
    }

    /// Cancels the finished picture that was being drawn, and draws `still` if there is one.
    pub fn draw_still(&self, still: Option<Still>) {
        let job = self.newest_still.fetch_add(1, Ordering::Relaxed) + 1;
        still.into_iter().for_each(|still| drop(self.stills.send((job, still))));
    }

    /// Runs `scene` just as `engrain run` would.
    pub fn export(&mut self, scene: Scene) {
        let reporter = Reporter::new(0, Arc::default(), &self.window);
        self.exports.push(std::thread::spawn(move || {
            let written = scene
                .outputs
                .iter()
                .chain(&scene.export.bake)
                .map(|path| path.display().to_string())
                .collect::<Vec<_>>()
                .join(" and ");
            reporter.notice(&format!("writing {written}..."));
            let outcome = panics::caught(|| engrain::run(&scene, &reporter));
            reporter.tell(News::Message(outcome.map_or_else(
                |error| Message::Error(error.to_string()),
                |_| Message::Notice(format!("wrote {written}")),
            )));
        }));
    }

    /// Cancels growth, and waits for exports to finish.
    pub fn finish(self) {
        self.draw_still(None);
        self.newest.fetch_add(1, Ordering::Relaxed);
        self.exports.into_iter().for_each(|export| drop(export.join()));
    }
}

/// Starts a thread that draws the finished picture of each scene that it is sent.
fn start_stills(newest: Arc<AtomicU64>, window: EventLoopProxy<News>) -> Sender<(u64, Still)> {
    let (stills, queue) = channel::<(u64, Still)>();
    let pool = rayon::ThreadPoolBuilder::new().build();
    std::thread::spawn(move || {
        let mut studio = Studio::new();
        for (job, still) in queue {
            let reporter = Reporter::new(job, newest.clone(), &window);
            let quiet = Quiet(&reporter);
            let mut work = || match &still {
                _ if quiet.cancelled() => Err(Error::Cancelled),
                Still::Model(scene, pixels) => reduced(studio.grow(scene, &quiet)?.render(scene, &quiet)?, *pixels),
                Still::Page(page, pixels) => page.picture(*pixels),
            };
            match panics::caught(|| if let Ok(pool) = &pool { pool.install(work) } else { work() }) {
                Ok(picture) => reporter.tell(News::Still(Box::new((still, picture)))),
                Err(Error::Cancelled) => {}
                Err(error) => reporter.tell(News::Message(Message::Error(error.to_string()))),
            }
        }
    });
    stills
}

/// `picture` with no more than these pixels. The device would skip some, which turns hatching into moiré.
fn reduced(picture: Picture, [width, height]: [u32; 2]) -> engrain::Result<Picture> {
    let [own_width, own_height] = picture.size();
    let whole =
        image::ImageBuffer::<image::Rgba<u8>, _>::from_raw(own_width, own_height, picture.pixels().as_flattened());
    let Some(whole) = whole.filter(|_| width < own_width) else { return Ok(picture) };
    let small = image::imageops::resize(&whole, width, height, image::imageops::FilterType::Triangle);
    Picture::new([width, height], small.as_chunks().0.to_vec())
}

/// Can be cancelled, and says nothing: growth has said it all already.
struct Quiet<'a>(&'a Reporter);

impl Observer for Quiet<'_> {
    fn cancelled(&self) -> bool {
        self.0.cancelled()
    }
}
