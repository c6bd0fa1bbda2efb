//! One door to every reader, for the fuzzer and for the tests that keep its findings.

use std::io::{Cursor, Write};

use crate::decode;
use crate::export::json;
use crate::observer::Silent;
use crate::pipeline::{Drawing, Mesh, Picture, Volume};
use crate::scene::Scene;

/// Reads `bytes` after the first, which picks the format, and says whether they were accepted.
pub fn read_any(bytes: &[u8]) -> bool {
    let Some((kind, bytes)) = bytes.split_first() else { return false };
    let model = |name: &str| Mesh::from_bytes(name, bytes).is_ok();
    match kind {
        b'o' => model("model.obj"),
        b's' => model("model.stl"),
        b'p' => model("model.ply"),
        b'g' => model("model.gltf"),
        b'3' => model("model.3mf"),
        // The fuzzer cannot make a checksum right, so here the archive is made for it.
        b'm' => Mesh::from_bytes("model.3mf", &zipped(&[("3D/3dmodel.model", bytes)])).is_ok(),
        b'f' => model("model.fbx"),
        b'O' => model("model.off"),
        b'i' => Picture::from_bytes("picture", bytes).is_ok(),
        b'x' => Drawing::from_bytes("sample.svg", bytes, &Silent)
            .is_ok_and(|drawing| drawing.sample().without_paper().is_ok()),
        b'v' => Volume::from_bytes("volume", bytes).is_ok(),
        b't' => Scene::from_toml("scene.toml", bytes).is_ok(),
        b'j' => json::parse(&decode::text(bytes))
            .is_ok_and(|(file, prototype_sets)| json::read(file, &prototype_sets.unwrap_or_default(), None).is_ok()),
        _ => false,
    }
}

/// A zip archive of `files`.
pub(crate) fn zipped(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in files {
        archive.start_file(name, zip::write::SimpleFileOptions::default()).expect("the names differ");
        archive.write_all(bytes).expect("memory can be written");
    }
    archive.finish().expect("memory can be written").into_inner()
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
        assert!(b"ospg3mfOixvtj".iter().all(|&kind| !read_any(&[kind, b'?'])));
    }
}
