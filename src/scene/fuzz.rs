//! One door to every reader, for the fuzzer and for the tests that keep its findings.

use std::path::Path;

use crate::decode;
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
        b't' => super::file::parse(&decode::text(bytes)).is_ok_and(|scene| scene.check().is_ok()),
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_reader_is_behind_the_door() {
        let accepted: [&[u8]; 3] = [
            b"ov 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3",
            b"tversion = 1\n[model]\nsource = 'cat'\n[[layers]]",
            b"x<svg xmlns='http://www.w3.org/2000/svg' width='9' height='9'><circle r='1'/></svg>",
        ];
        assert_eq!(accepted.map(read_any), [true; 3]);
        assert!(b"ospgxvt".iter().all(|&kind| !read_any(&[kind, b'?'])));
    }
}
