//! The graphics device.
//!
//! Without the `gpu` feature, [`Gpu`] is a type with no values, and each module that uses the device has a stand-in
//! for that part. So no other code asks whether the feature is on.

mod backend;
#[cfg_attr(not(feature = "gpu"), path = "no_device.rs")]
mod device;

pub use self::backend::Backend;
pub use self::device::*;
