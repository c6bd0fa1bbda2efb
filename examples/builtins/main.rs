//! Writes the built-in models and samples: `cargo run --release --example builtins`.

mod built;
mod coat;
mod figure;
mod graphite;
mod makers;
mod materials;
mod meshes;
mod nets;
mod samples;
mod sketches;
mod still_life;

use std::path::Path;

use image::codecs::png::{CompressionType, FilterType, PngEncoder};

fn main() -> std::io::Result<()> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    for (name, mesh) in [
        ("cat", figure::cat()),
        ("knot", meshes::knot()),
        ("shell", meshes::shell()),
        ("vase", meshes::vase()),
        ("pot", still_life::pot()),
        ("jug", still_life::jug()),
        ("bowl", still_life::bowl()),
        ("pear", still_life::pear()),
        ("house", built::house()),
        ("bracket", built::bracket()),
    ] {
        std::fs::write(root.join(format!("meshes/{name}.obj")), mesh.obj())?;
    }
    coat::spots().save(root.join("samples/spots.png")).map_err(std::io::Error::other)?;
    for (name, picture) in [("pencil", graphite::pencil()), ("shaded-ball", graphite::shaded_ball())] {
        picture.save(root.join(format!("samples/{name}.png"))).map_err(std::io::Error::other)?;
    }
    for (name, picture) in makers::height_maps() {
        // The web page carries these, so they are made as small as they can be.
        let file = std::fs::File::create(root.join(format!("samples/{name}.png")))?;
        let encoder = PngEncoder::new_with_quality(file, CompressionType::Best, FilterType::Adaptive);
        picture.write_with_encoder(encoder).map_err(std::io::Error::other)?;
    }
    samples::all()
        .into_iter()
        .chain(sketches::all())
        .chain(nets::all())
        .chain(materials::all())
        .chain(makers::drawings())
        .try_for_each(|(name, svg)| std::fs::write(root.join(format!("samples/{name}.svg")), svg))
}
