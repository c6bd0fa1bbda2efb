//! The graphics device.
//!
//! Headless work waits for the device, which a browser does not allow. There, and without the `gpu` feature, [`Gpu`] is a
//! type with no values, and each module that uses it has a stand-in for that part. So no other code asks whether it exists.

mod backend;
#[cfg(feature = "gpu")]
pub mod device;
#[cfg_attr(any(not(feature = "gpu"), target_family = "wasm"), path = "no_device.rs")]
mod headless;

pub use self::backend::Backend;
pub use self::headless::Gpu;
