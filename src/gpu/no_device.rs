//! Stands in for `headless.rs` in a browser, and in a build without the `gpu` feature.

use crate::error::{Error, Result};

/// There is none.
#[derive(Clone)]
pub enum Gpu {}

impl Gpu {
    pub fn shared() -> Result<Self> {
        Err(Error::Device("this engrain was built without its `gpu` feature".into()))
    }

    pub fn hardware() -> Result<Option<Self>> {
        Ok(None)
    }

    pub fn rule_out_hardware() {}

    pub fn name(&self) -> &str {
        match *self {}
    }

    pub fn is_software(&self) -> bool {
        match *self {}
    }
}
