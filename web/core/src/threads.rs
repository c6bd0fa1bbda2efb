//! Rayon's threads. WebAssembly cannot start one, so the page starts a worker for each, which then asks for its part.

use std::sync::{Condvar, Mutex, PoisonError};

use rayon::{ThreadBuilder, ThreadPoolBuilder};
use wasm_bindgen::prelude::*;

static UNCLAIMED: Mutex<Vec<ThreadBuilder>> = Mutex::new(Vec::new());
static OFFERED: Condvar = Condvar::new();

/// Makes a pool of `count` threads, of which this is one. It returns once each of the others has called [`help`].
#[wasm_bindgen(js_name = startThreads)]
pub fn start_threads(count: usize) -> Result<(), JsError> {
    let offer = |thread| {
        UNCLAIMED.lock().unwrap_or_else(PoisonError::into_inner).push(thread);
        OFFERED.notify_one();
        Ok(())
    };
    Ok(ThreadPoolBuilder::new().num_threads(count).use_current_thread().spawn_handler(offer).build_global()?)
}

/// Works for the pool, and never returns.
#[wasm_bindgen]
pub fn help() {
    let unclaimed = UNCLAIMED.lock().unwrap_or_else(PoisonError::into_inner);
    let thread = OFFERED.wait_while(unclaimed, |threads| threads.is_empty()).ok().and_then(|mut threads| threads.pop());
    thread.into_iter().for_each(ThreadBuilder::run);
}
