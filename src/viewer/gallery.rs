//! Small pictures of the styles and the samples, drawn by engrain itself.

use engrain::{Backend, Picture, Result, Scene, Silent, Studio};

/// In pixels: the side of each.
pub const SIDE: u32 = 128;

/// Whether it is a style, and its name.
pub type Entry = (bool, &'static str);

pub fn entries() -> impl Iterator<Item = Entry> {
    engrain::built_in_styles().map(|name| (true, name)).chain(engrain::built_in_samples().map(|name| (false, name)))
}

pub fn picture(studio: &mut Studio, (is_style, name): Entry) -> Result<Picture> {
    /// A style's picture is the middle of a drawing this many times as large, whose marks can then be told apart.
    const CLOSER: f32 = 2.2;

    let model = match name {
        "patent" => "bracket",
        "architect" => "house",
        _ => "knot",
    };
    let mut scene = if is_style { Scene::on_model(model, "stipple") } else { Scene::on_page([SIDE as f32; 2], name) };
    if is_style {
        scene.apply_style(name)?;
        (scene.camera.size, scene.camera.zoom) = ([SIDE; 2], CLOSER);
        // A count means something else for each kind of sample.
        let count = match name {
            "stipple" => 1200,
            "engraving" | "woodcut" | "patent" | "architect" => 900,
            _ => 90,
        };
        scene.layers.iter_mut().for_each(|layer| layer.count = Some(count));
        scene.model.iter_mut().for_each(|model| model.outline_width *= 8.0);
    }
    (scene.backend, scene.renderer) = (Backend::Cpu, Backend::Cpu);
    studio.grow(&scene, &Silent)?.render(&scene, &Silent)
}
