//! Progress, notices and Ctrl-C at the terminal.

use std::io::Write;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use engrain::Observer;
use indicatif::{ProgressBar, ProgressStyle};

/// Work that ends sooner than this shows no bar.
const PATIENCE: Duration = Duration::from_millis(400);

static INTERRUPTED: AtomicBool = AtomicBool::new(false);

pub struct Terminal {
    quiet: bool,
    start: Instant,
    bar: ProgressBar,
}

impl Terminal {
    pub fn new(quiet: bool) -> Self {
        let style = ProgressStyle::with_template("{msg:18} {bar:36} {percent:>3}%  {elapsed}")
            .unwrap_or_else(|_| ProgressStyle::default_bar());
        Self { quiet, start: Instant::now(), bar: ProgressBar::new(1000).with_style(style) }
    }

    /// Makes Ctrl-C stop the job at its next step, which removes its temporary files. A second one stops it at once.
    pub fn catch_interrupts(&self) {
        let on_interrupt = || {
            if INTERRUPTED.swap(true, Ordering::Relaxed) {
                std::process::exit(130);
            }
        };
        // Without the handler Ctrl-C still stops the process, and outputs are still whole.
        ctrlc::set_handler(on_interrupt).ok();
    }

    pub fn finish(&self) {
        self.bar.finish_and_clear();
    }
}

impl Observer for Terminal {
    fn progress(&self, stage: &str, fraction: f32) {
        if !self.quiet && self.start.elapsed() > PATIENCE {
            self.bar.set_message(stage.to_owned());
            self.bar.set_position((fraction * 1000.0) as u64);
        }
    }

    fn notice(&self, message: &str) {
        if !self.quiet {
            self.bar.suspend(|| writeln!(std::io::stderr(), "engrain: {message}").ok());
        }
    }

    fn cancelled(&self) -> bool {
        INTERRUPTED.load(Ordering::Relaxed)
    }
}
