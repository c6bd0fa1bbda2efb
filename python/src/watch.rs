//! Does long work on other threads, while the calling one hears its progress and Ctrl-C.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;

use engrain::Observer;
use pyo3::exceptions::PyOSError;
use pyo3::prelude::*;

use crate::errors::exception;

/// How often Python is told of progress: quick enough for a bar and for Ctrl-C, and too seldom to hold up other threads.
const TICK: Duration = Duration::from_millis(50);
/// In bytes: what the command's main thread has.
const STACK: usize = 8 << 20;

/// What the work has said since Python last looked.
#[derive(Default)]
struct News {
    /// Each stage with how far it has come. The last one stays, so that a caller can stop a stage that says little.
    stages: Vec<(String, f32)>,
    notices: Vec<String>,
}

#[derive(Default)]
struct Relay {
    news: Mutex<News>,
    is_cancelled: AtomicBool,
    is_done: AtomicBool,
}

impl Observer for Relay {
    fn progress(&self, stage: &str, fraction: f32) {
        let stages = &mut self.news().stages;
        stages.pop_if(|last| last.0 == stage);
        stages.push((stage.to_owned(), fraction));
    }

    fn notice(&self, message: &str) {
        self.news().notices.push(message.to_owned());
    }

    fn cancelled(&self) -> bool {
        self.is_cancelled.load(Ordering::Relaxed)
    }
}

impl Relay {
    fn news(&self) -> MutexGuard<'_, News> {
        self.news.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn tell(&self, listener: &Bound<'_, PyAny>) -> PyResult<()> {
        let News { stages, notices } = {
            let mut news = self.news();
            let next = News { stages: news.stages.last().cloned().into_iter().collect(), notices: Vec::new() };
            std::mem::replace(&mut *news, next)
        };
        listener.call1((stages, notices)).map(drop)
    }

    /// Tells `listener` the news until `has_ended`, or until it or a signal raises.
    fn follow(&self, listener: &Bound<'_, PyAny>, has_ended: impl Fn() -> bool) -> PyResult<()> {
        loop {
            listener.py().detach(|| thread::park_timeout(TICK));
            let is_last = has_ended();
            listener.py().check_signals()?;
            self.tell(listener)?;
            if is_last {
                return Ok(());
            }
        }
    }
}

/// Does `work` without the interpreter's lock. `listener` is called on this thread with the new stages and notices. If it
/// raises, or Ctrl-C does, the work is cancelled and that exception goes on.
pub fn watched<T: Send>(
    listener: &Bound<'_, PyAny>,
    work: impl FnOnce(&dyn Observer) -> engrain::Result<T> + Send,
) -> PyResult<T> {
    // A pool that outlived the call would have no threads in a forked child, and `multiprocessing` would hang.
    let pool = rayon::ThreadPoolBuilder::new().stack_size(STACK).build();
    let pool = pool.map_err(|error| PyOSError::new_err(error.to_string()))?;
    let (relay, caller) = (Relay::default(), thread::current());
    thread::scope(|threads| {
        let worker = thread::Builder::new().spawn_scoped(threads, || {
            let outcome = pool.install(|| work(&relay));
            relay.is_done.store(true, Ordering::Release);
            caller.unpark();
            outcome
        })?;
        let followed = relay.follow(listener, || relay.is_done.load(Ordering::Acquire) || worker.is_finished());
        relay.is_cancelled.store(true, Ordering::Relaxed);
        let outcome = listener.py().detach(|| worker.join()).unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        followed.and_then(|()| outcome.map_err(exception))
    })
}
