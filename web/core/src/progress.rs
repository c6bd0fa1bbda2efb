//! What passes between a running job and the page: progress, notices, a panic, and the word to stop.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};

use wasm_bindgen::prelude::*;

static IS_CANCELLED: AtomicBool = AtomicBool::new(false);

// Each worker defines these, since any thread may call them.
#[wasm_bindgen(js_namespace = engrainHost)]
extern "C" {
    fn progress(stage: &str, fraction: f32);
    fn panicked(message: &str);
}

#[wasm_bindgen(start)]
fn report_panics() {
    std::panic::set_hook(Box::new(|panic| panicked(&panic.to_string())));
}

/// The address of the byte that stops a job while it is 1. A busy worker hears no message, so the page writes to its memory.
#[wasm_bindgen(js_name = cancelAddress)]
pub fn cancel_address() -> usize {
    IS_CANCELLED.as_ptr().expose_provenance()
}

/// Passes progress on at once, and keeps notices until they are asked for.
#[derive(Default)]
pub struct Reporter(Mutex<Vec<String>>);

impl Reporter {
    pub fn take_notices(&self) -> Vec<String> {
        std::mem::take(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner))
    }
}

impl engrain::Observer for Reporter {
    fn progress(&self, stage: &str, fraction: f32) {
        progress(stage, fraction);
    }

    fn notice(&self, message: &str) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).push(message.to_owned());
    }

    fn cancelled(&self) -> bool {
        IS_CANCELLED.load(Ordering::Relaxed)
    }
}
