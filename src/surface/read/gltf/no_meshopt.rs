//! Stands in for `meshopt.rs` in a build without the `meshopt` feature.

use super::document::Meshopt;

pub fn decode(_: &Meshopt, _: &[u8]) -> Result<Vec<u8>, String> {
    Err("this engrain was built without its `meshopt` feature".into())
}
