//! The windows within the window.

pub mod chooser;
pub mod export;
pub mod questions;
