//! Stands in for `fbx.rs` in a build without the `native-readers` feature.

use super::beside::Beside;
use super::soup::Soup;
use crate::error::{Fault, Parsed};

pub fn read(_: &[u8], _: Beside) -> Parsed<Soup> {
    Err(Fault::new("is an FBX file, and this engrain was built without its `native-readers` feature"))
}

pub fn references(_: &[u8]) -> Vec<String> {
    Vec::new()
}
