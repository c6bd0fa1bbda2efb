//! One door to every reader, for the fuzzer and for the tests that keep its findings.

use std::path::Path;

use crate::files;
use crate::sample::{self, Sample};
use crate::surface::Surface;
use crate::surface::read::Soup;

/// Reads `bytes` after the first, which picks the format, and says whether they were accepted.
pub fn read_any(bytes: &[u8]) -> bool {
    let Some((kind, bytes)) = bytes.split_first() else { return false };
    let model =
        |name: &str| Soup::parse(bytes, &Path::new("no such folder").join(name)).and_then(Surface::from_soup).is_ok();
    match kind {
        b'o' => model("model.obj"),
        b's' => model("model.stl"),
        b'p' => model("model.ply"),
        b'g' => model("model.gltf"),
        b'x' => Sample::parse(bytes).is_ok(),
        b'v' => sample::volume::parse(bytes).is_ok(),
        b't' => super::file::parse(&files::decode(bytes)).is_ok_and(|scene| scene.check().is_ok()),
        _ => false,
    }
}
