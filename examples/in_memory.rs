//! Every step on values, with no file read or written: `cargo run --release --example in_memory > ring.svg`.

use std::f64::consts::TAU;

use engrain::{Artwork, Drawing, Field, Mesh, Pattern, Scene, Shape, Silent, Strokes};

/// A torus of `STEPS` by `STEPS` quads.
fn ring() -> engrain::Result<Mesh> {
    const STEPS: u32 = 48;
    let (mut positions, mut triangles) = (Vec::new(), Vec::new());
    let vertex = |u: u32, v: u32| u % STEPS * STEPS + v % STEPS;
    for (u, v) in (0..STEPS).flat_map(|u| (0..STEPS).map(move |v| (u, v))) {
        let [round, across] = [u, v].map(|step| f64::from(step) / f64::from(STEPS) * TAU);
        let radius = 2.5 + across.cos();
        positions.push([radius * round.sin(), across.sin(), radius * round.cos()]);
        triangles.push([vertex(u, v), vertex(u + 1, v), vertex(u + 1, v + 1)]);
        triangles.push([vertex(u, v), vertex(u + 1, v + 1), vertex(u, v + 1)]);
    }
    Mesh::new(&positions, &triangles)
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    // The names are only for messages.
    let mut scene = Scene::on_model("ring", "ticks");
    scene.layers[0].field = Field::Curvature;
    scene.camera.elevation = 35.0;

    let tick = Shape::stroke(vec![[2.0, 2.0], [4.0, 7.0], [2.0, 12.0]], 1.0);
    let sample = Drawing::new([12.0, 16.0], &[tick, Shape::dot([9.0, 7.0], 1.0)])?;
    let pattern = Pattern::from_drawing(&sample, &scene.layers[0])?;

    let artwork = Artwork::grow(&scene, &ring()?.into(), &[pattern], &Silent)?;
    eprintln!("{} elements, the first at {:?}", artwork.elements().len(), artwork.elements()[0].position);

    let ink = artwork.drape(&scene, Strokes::Lines, &Silent)?;
    eprintln!("{} polylines, and {} sets of triangles", ink.polylines().len(), ink.triangles().len());

    let picture = artwork.render(&scene, &Silent)?;
    eprintln!("{} dark pixels", picture.pixels().iter().filter(|pixel| pixel[1] < 128).count());

    artwork.draw(&scene, &Silent)?.write_svg(&mut std::io::stdout().lock())?;
    Ok(())
}
