use glam::{Vec2, Vec3};

use super::headless::Headless;
use super::*;
use crate::drape::{DrapeOptions, Ink};
use crate::{Artwork, Scene, Silent, Studio};

fn grown(sample: &str) -> (Scene, Artwork, Ink) {
    let mut scene = Scene::on_model("knot", sample);
    (scene.layers[0].count, scene.camera.size) = (Some(1500), [200, 160]);
    let artwork = Studio::new().grow(&scene, &Silent).unwrap();
    let ink = artwork.ink(
        artwork.stage.surface().unwrap(),
        DrapeOptions { lines: false, spreads: true, photos: true, tolerance: 3e-4 },
        true,
    );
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
        let (surface, layers) = (artwork.stage.surface().unwrap(), artwork.layer_looks());
        let (subject, view, look) = (
            Subject { surface, ink: &ink, layers: &layers, volume: None },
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
    let (surface, layers) = (artwork.stage.surface().unwrap(), artwork.layer_looks());
    let (subject, view, look) = (
        Subject { surface, ink: &ink, layers: &layers, volume: None },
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
    let (surface, layers) = (artwork.stage.surface().unwrap(), artwork.layer_looks());
    let device =
        Headless::new(Gpu::shared().unwrap(), Subject { surface, ink: &ink, layers: &layers, volume: None }).unwrap();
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
    let mut studio = Studio::new();
    let before = studio.grow(&scene, &Silent).unwrap();
    scene.light.lamps = Some(vec![crate::Lamp::towards([1.0, -1.0, 0.0])]);
    let after = studio.grow(&scene, &Silent).unwrap();
    let picture = |artwork: &Artwork, live: bool| {
        let (surface, layers) = (artwork.stage.surface().unwrap(), artwork.layer_looks());
        let ink =
            artwork.ink(surface, DrapeOptions { lines: false, spreads: true, photos: true, tolerance: 3e-4 }, true);
        let device =
            Headless::new(Gpu::shared().unwrap(), Subject { surface, ink: &ink, layers: &layers, volume: None })
                .unwrap();
        device.take(&scene.view(surface, 0.0), &Look { live, ..artwork.look(&scene, 0.0) }, &Silent).unwrap()
    };
    let regrown = picture(&after, false);
    assert!(difference(&picture(&before, true), &regrown) < 0.05 * difference(&picture(&before, false), &regrown));
}

#[test]
fn a_line_behind_a_cube_is_cut_exactly_at_its_edges() {
    let cube = crate::surface::shapes::cube();
    let view = View {
        target: Vec3::ZERO,
        right: Vec3::X,
        up: Vec3::Y,
        back: Vec3::Z,
        pixel: 0.01,
        perspective: false,
        size: Vec2::splat(400.0),
    };
    let occluders = occlusion::Occluders::new(&cube, &view);
    let stretches = occluders.visible_lines([-1.0, 0.1, 1.0].map(|x| (Vec3::new(x, 0.2, -0.9), None)), 0.0);
    let half = 100.0 / 3_f32.sqrt();
    let ends: Vec<f32> = stretches.iter().flatten().map(|(point, _)| point.x).collect();
    assert!(
        ends.len() == 4
            && ends.iter().zip([100.0, 200.0 - half, 200.0 + half, 300.0]).all(|(a, b)| (a - b).abs() < 0.01),
        "{ends:?}"
    );
}

#[test]
fn the_outline_of_a_ball_is_one_round_line() {
    let ball = crate::surface::shapes::ball();
    let turn = glam::Quat::from_rotation_x(0.4) * glam::Quat::from_rotation_y(0.3);
    let view = View {
        target: Vec3::ZERO,
        right: turn * Vec3::X,
        up: turn * Vec3::Y,
        back: turn * Vec3::Z,
        pixel: 0.004,
        perspective: false,
        size: Vec2::splat(400.0),
    };
    let lines = outline::outlines(&occlusion::Occluders::new(&ball, &view));
    assert_eq!(lines.len(), 1);
    assert!(lines[0].iter().all(|point| (point.distance(Vec2::splat(200.0)) - 250.0 / 3_f32.sqrt()).abs() < 0.3));
}
