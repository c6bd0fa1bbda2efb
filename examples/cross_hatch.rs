//! Grows two layers on a built-in model once, and draws them from two sides: `cargo run --release --example cross_hatch`.

use engrain::{Field, Layer, Scene, Silent, Studio};

fn main() -> engrain::Result<()> {
    let mut scene = Scene::on_model("knot", "hatch");
    scene.layers[0].field = Field::Curvature;

    let mut darks = Layer::of("hatch");
    (darks.field, darks.angle, darks.tone_range) = (Field::Curvature, 60.0, Some([0.5, 1.0]));
    scene.layers.push(darks);

    let artwork = Studio::new().grow(&scene, &Silent)?;
    for azimuth in [20, 60] {
        scene.camera.azimuth = azimuth as f32;
        scene.outputs = vec![format!("knot-{azimuth}.png").into()];
        let stats = artwork.write(&scene, &Silent)?;
        println!("{}: {} strokes", scene.outputs[0].display(), stats.elements);
    }
    Ok(())
}
