//! engrain for the web page. It uses only the library's public API.
//!
//! One module serves two kinds of worker. A [`Studio`] grows, draws stills and writes files, with any number of helper
//! threads. An [`Easel`] draws on the graphics device while the model turns. Settings and facts cross as JSON, whose
//! types are in `web/src/settings.ts`.

#![cfg(target_family = "wasm")]
#![warn(missing_docs)]

mod archive;
mod easel;
mod framing;
mod model;
mod progress;
mod settings;
mod sizing;
mod stl;
mod studio;
mod threads;

pub use self::easel::Easel;
pub use self::studio::Studio;
