//! Times the stages of a job. The pipeline reads no clock, but it does say which stage it is in.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use crate::observer::Observer;

/// An observer that passes everything on, and notes when each stage begins.
pub struct Stopwatch<'a> {
    observer: &'a dyn Observer,
    times: Mutex<Times>,
}

struct Times {
    lap: Instant,
    stages: Vec<(String, Instant)>,
}

impl<'a> Stopwatch<'a> {
    pub fn start(observer: &'a dyn Observer) -> Self {
        Self { observer, times: Mutex::new(Times { lap: Instant::now(), stages: Vec::new() }) }
    }

    fn times(&self) -> MutexGuard<'_, Times> {
        self.times.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The seconds since the start or the last lap.
    pub fn lap(&self) -> f64 {
        std::mem::replace(&mut self.times().lap, Instant::now()).elapsed().as_secs_f64()
    }

    /// The seconds spent in `stage` so far, over every time that it was entered.
    pub fn seconds_in(&self, stage: &str) -> f64 {
        let stages = &self.times().stages;
        let ends = stages.iter().skip(1).map(|(_, start)| *start).chain([Instant::now()]);
        let spans = stages.iter().zip(ends).filter(|((name, _), _)| name == stage);
        spans.fold(0.0, |sum, ((_, start), end)| sum + (end - *start).as_secs_f64())
    }
}

impl Observer for Stopwatch<'_> {
    fn progress(&self, stage: &str, fraction: f32) {
        let mut times = self.times();
        if times.stages.last().is_none_or(|(current, _)| current != stage) {
            times.stages.push((stage.to_owned(), Instant::now()));
        }
        drop(times);
        self.observer.progress(stage, fraction);
    }

    fn notice(&self, message: &str) {
        self.observer.notice(message);
    }

    fn cancelled(&self) -> bool {
        self.observer.cancelled()
    }
}
