//! Stands in for `device.rs` in a build without the `gpu` feature.

use crate::error::{Error, Result};

/// Whether this build can use a graphics device at all.
pub const BUILT_IN: bool = false;

/// There is none.
#[derive(Clone)]
pub enum Gpu {}

impl Gpu {
    pub fn shared() -> Result<Self> {
        Err(Error::Device("this engrain was built without its `gpu` feature".into()))
    }

    pub fn if_open() -> Option<Self> {
        None
    }

    pub fn is_software(&self) -> bool {
        match *self {}
    }
}
