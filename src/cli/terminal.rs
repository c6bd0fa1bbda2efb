//! Progress, notices and Ctrl-C at the terminal.

use std::io::Write;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use engrain::Observer;
use indicatif::{ProgressBar, ProgressStyle};
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

/// Work that ends sooner than this shows no bar.
const PATIENCE: Duration = Duration::from_millis(400);

pub struct Terminal {
    quiet: bool,
    start: Instant,
    bar: ProgressBar,
    is_interrupted: Arc<AtomicBool>,
}

/// The signal that the terminal has closed, unless the job was started so as to outlive that, as by `nohup`.
#[cfg(unix)]
fn hang_up() -> Option<i32> {
    use std::io::IsTerminal;

    use signal_hook::consts::SIGHUP;
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let ignored = status.lines().find_map(|line| u64::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    // Where the system does not list them, go by whether the output has been taken off the terminal, as `nohup` does.
    let is_ignored = ignored.map_or(!std::io::stderr().is_terminal(), |signals| signals >> (SIGHUP - 1) & 1 == 1);
    (!is_ignored).then_some(SIGHUP)
}

#[cfg(not(unix))]
fn hang_up() -> Option<i32> {
    None
}

impl Terminal {
    pub fn new(quiet: bool) -> Self {
        let style = ProgressStyle::with_template("{msg:18} {bar:36} {percent:>3}%  {elapsed}")
            .unwrap_or_else(|_| ProgressStyle::default_bar());
        Self {
            quiet,
            start: Instant::now(),
            bar: ProgressBar::new(1000).with_style(style),
            is_interrupted: Arc::default(),
        }
    }

    /// Makes Ctrl-C, or a request to end, stop the job at its next step, which removes its temporary files. A second Ctrl-C
    /// stops it at once. A second request does not, since `timeout` and a closing terminal each send two.
    pub fn catch_interrupts(&self) {
        // Without a handler a signal still stops the process, and outputs are still whole.
        flag::register_conditional_shutdown(SIGINT, 130, self.is_interrupted.clone()).ok();
        for signal in [SIGINT, SIGTERM].into_iter().chain(hang_up()) {
            flag::register(signal, self.is_interrupted.clone()).ok();
        }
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
        self.is_interrupted.load(Ordering::Relaxed)
    }
}
