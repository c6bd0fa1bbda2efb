//! The two renderers against each other, on grown artworks.

use super::{Artwork, Mesh, Pattern, built_in};
use crate::drape::{DrapeOptions, DrapedInk};
use crate::gpu::{Backend, Gpu};
use crate::observer::Silent;
use crate::render::{DeviceRenderer, Headless, Look, Pixels, Renderer, Subject};
use crate::scene::Scene;

fn artwork_of(scene: &Scene) -> Artwork {
    let (mesh, layer) = (Mesh::from_bytes("knot", built_in("knot").unwrap()).unwrap(), &scene.layers[0]);
    let pattern = Pattern::from_bytes(built_in(layer.sample.to_str().unwrap()).unwrap(), layer, &Silent).unwrap();
    Artwork::grow(scene, &mesh.into(), &[pattern], &Silent).unwrap()
}

fn grown(sample: &str) -> (Scene, Artwork, DrapedInk) {
    let mut scene = Scene::on_model("knot", sample);
    (scene.layers[0].count, scene.camera.size) = (Some(1500), [200, 160]);
    // The renderers differ along edges, so the amount of edge must not follow the default for the darks.
    scene.layers[0].darkest = Some(1.0);
    let artwork = artwork_of(&scene);
    let ink = artwork.live_ink(artwork.substrate.surface().unwrap(), DrapeOptions::for_pixels(3e-4));
    (scene, artwork, ink)
}

fn difference(a: &Pixels, b: &Pixels) -> f32 {
    crate::geom::stats::mean(a.iter().zip(b.iter()).map(|(a, b)| f32::from(a.abs_diff(*b))))
}

fn darkness(pixels: &Pixels) -> f32 {
    crate::geom::stats::mean(pixels.pixels().map(|pixel| 255.0 - f32::from(pixel[1])))
}

#[test]
fn the_device_and_the_processor_draw_the_same_picture() {
    for (sample, shaded) in [("leaves", false), ("hatch", true), ("spots", false)] {
        let (mut scene, artwork, ink) = grown(sample);
        scene.model.as_mut().unwrap().shaded = shaded;
        let (surface, layers) = (artwork.substrate.surface().unwrap(), artwork.layer_looks());
        let (subject, view, look) = (
            Subject { surface, ink: &ink, layers: &layers, volume: None, pyramid: None },
            scene.view(surface, 0.0),
            artwork.look(&scene, 0.0),
        );
        let [gpu, cpu] = [Backend::Gpu, Backend::Cpu]
            .map(|backend| Renderer::new(subject, backend, &Silent).unwrap().take(&view, &look, &Silent).unwrap());
        assert!(
            darkness(&gpu) > 5.0 && difference(&gpu, &cpu) < 1.2,
            "{sample}: {} {}",
            darkness(&gpu),
            difference(&gpu, &cpu)
        );
    }
}

#[test]
fn chunks_and_tiles_change_nothing_and_a_lost_device_falls_back() {
    let (scene, artwork, ink) = grown("confetti");
    let (surface, layers) = (artwork.substrate.surface().unwrap(), artwork.layer_looks());
    let (subject, view, look) = (
        Subject { surface, ink: &ink, layers: &layers, volume: None, pyramid: None },
        scene.view(surface, 0.0),
        artwork.look(&scene, 0.0),
    );
    let gpu = Gpu::open().unwrap();
    let whole = Headless::new(gpu.clone(), subject).unwrap().take(&view, &look, &Silent).unwrap();
    let mut renderer = DeviceRenderer::new(gpu.clone());
    renderer.buffer_bytes = 50_000;
    let mut small = Headless::with(renderer, subject).unwrap();
    small.tile = 71;
    assert!(difference(&whole, &small.take(&view, &look, &Silent).unwrap()) < 0.05);

    gpu.device.destroy();
    let mut renderer = Renderer { subject, device: Some(small), backend: Backend::Auto };
    assert!(difference(&whole, &renderer.take(&view, &look, &Silent).unwrap()) < 1.2);
    assert_eq!(renderer.backend(), Backend::Cpu);
}

#[test]
fn marks_finer_than_a_pixel_keep_their_tone() {
    let (scene, artwork, ink) = grown("stipple");
    let (surface, layers) = (artwork.substrate.surface().unwrap(), artwork.layer_looks());
    let device = Headless::new(
        Gpu::shared().unwrap(),
        Subject { surface, ink: &ink, layers: &layers, volume: None, pyramid: None },
    )
    .unwrap();
    let tone = |factor: f32| {
        darkness(
            &device.take(&scene.view(surface, 0.0).magnified(factor), &artwork.look(&scene, 0.0), &Silent).unwrap(),
        )
    };
    assert!((tone(0.2) / tone(3.0) - 1.0).abs() < 0.15, "{} {}", tone(0.2), tone(3.0));
}

#[test]
fn the_shader_thins_as_a_new_growth_would() {
    let mut scene = Scene::on_model("knot", "stipple");
    (scene.layers[0].count, scene.layers[0].shade, scene.camera.size) = (Some(800), crate::Shading::Thin, [200, 160]);

    let before = artwork_of(&scene);
    scene.light.lamps = Some(vec![crate::Lamp::towards([1.0, -1.0, 0.0])]);
    let after = artwork_of(&scene);
    let picture = |artwork: &Artwork, live: bool| {
        let (surface, layers) = (artwork.substrate.surface().unwrap(), artwork.layer_looks());
        let ink = artwork.live_ink(surface, DrapeOptions::for_pixels(3e-4));
        let device = Headless::new(
            Gpu::shared().unwrap(),
            Subject { surface, ink: &ink, layers: &layers, volume: None, pyramid: None },
        )
        .unwrap();
        device.take(&scene.view(surface, 0.0), &Look { live, ..artwork.look(&scene, 0.0) }, &Silent).unwrap()
    };
    let regrown = picture(&after, false);
    assert!(difference(&picture(&before, true), &regrown) < 0.05 * difference(&picture(&before, false), &regrown));
}
