use std::f32::consts::TAU;

use glam::{DVec3, Vec2, Vec3};

use super::*;
use crate::field::Local;
use crate::geom::colour::Colour;
use crate::geom::curve::{self, Polyline};
use crate::geom::mark::Mark;
use crate::geom::random::Random;
use crate::grow::Placement;
use crate::pattern::{Distribution, Overrides, Prototypes};
use crate::sample::Sample;
use crate::surface::shapes;

/// The ink of one copy of `mark`, which is about 10 units long, at a random place and turn.
fn draped(surface: &Surface, mark: &Mark, scale: f32, lines: bool, seed: u64) -> Chunk {
    let sample = Sample { size: Vec2::splat(40.0), marks: vec![mark.shifted(Vec2::splat(20.0))], ..Default::default() };
    let (pattern, mut random) = (
        Distribution::of(&sample, Overrides { wrap: Some(true), ..Default::default() }).unwrap(),
        Random::keyed(seed, 0),
    );
    let mut site = surface.probe(random.below(997), 997);
    site.up = site.tangent(Vec2::from_angle(random.between(0.0, 6.3)));
    let local = Local { scale, spacing_scale: scale, weight: 1.0, keep: 1.0 };
    let arrangement = Arrangement::of(vec![Placement::new(site, 0, local)], Vec::new());
    let options = DrapeOptions { lines, ..DrapeOptions::for_pixels(1e-5) };
    drape(
        surface,
        (0, GrownLayer { prototypes: &Prototypes::of_marks(&pattern), arrangement: &arrangement, colour: None }),
        options,
        None,
    )
    .remove(0)
}

fn lies_in(surface: &Surface, face: u32, point: Vec3) -> bool {
    let face = &surface.faces[face as usize];
    face.blend(face.corners, point).distance(point) < 2e-5
}

#[test]
fn a_centre_line_stays_in_its_faces_and_loses_no_length_at_creases() {
    let bent = Mark::stroke(
        Polyline::open(vec![Vec2::new(-4.0, 0.0), Vec2::new(0.0, 3.0), Vec2::new(4.0, 0.0)]).path(),
        0.5,
        Colour::BLACK,
    );
    for (surface, seed) in [shapes::cube(), shapes::torus(), shapes::ball()]
        .iter()
        .flat_map(|surface| (0..40).map(move |seed| (surface, seed)))
    {
        let points = draped(surface, &bent, 0.05, true, seed).line_points;
        assert!(
            points.windows(2).all(|pair| lies_in(surface, pair[0].face, pair[0].position)
                && lies_in(surface, pair[0].face, pair[1].position))
        );
        let length: f32 = points.windows(2).map(|pair| pair[0].position.distance(pair[1].position)).sum();
        assert!((length / 0.5 - 1.0).abs() < 1e-3, "seed {seed}: {length}");
    }
}

#[test]
fn a_ring_closes_on_a_curved_surface() {
    let square = Polyline::ring([(-4.0, -4.0), (4.0, -4.0), (4.0, 4.0), (-4.0, 4.0)].map(Vec2::from).to_vec());
    for seed in 0..20 {
        let points =
            draped(&shapes::ball(), &Mark::stroke(square.path(), 0.5, Colour::BLACK), 0.02, true, seed).line_points;
        assert!(points[0].position.distance(points[points.len() - 1].position) < 1e-3);
    }
}

#[test]
fn a_fill_with_a_hole_keeps_its_area_lies_in_its_faces_and_faces_outwards() {
    let square = |half: f32| [(-half, -half), (half, -half), (half, half), (-half, half)].map(Vec2::from).to_vec();
    let frame = Mark::fill(curve::path_of_rings([square(5.0), square(2.0).into_iter().rev().collect()]), Colour::BLACK);
    for (surface, slack) in [(shapes::cube(), 0.3), (shapes::torus(), 0.03), (shapes::ball(), 0.03)] {
        let area = |seed: u64| {
            let chunk = draped(&surface, &frame, 0.015, false, seed);
            assert!(chunk.points.iter().all(|point| lies_in(&surface, point.face, point.position)));
            let signed = |corners: [u32; 3]| {
                let [a, b, c] = corners.map(|corner| chunk.points[corner as usize]);
                (b.position - a.position).cross(c.position - a.position).dot(surface.faces[a.face as usize].normal)
                    / 2.0
            };
            chunk.decal_views().flat_map(|view| view.triangles()).map(signed).sum::<f32>() / (84.0 * 0.015 * 0.015)
        };
        // Only at a cube's corners is there less surface than page.
        let areas: Vec<f32> = (0..40).map(area).collect();
        assert!(
            areas.iter().all(|area| (area - 1.0).abs() < slack)
                && (crate::geom::stats::mean(areas.iter().copied()) - 1.0).abs() < 0.01,
            "{areas:?}"
        );
    }
}

/// A needle, a cone, a crumpled ball, and shapes with corners, saddles and borders.
fn awkward_surfaces() -> Vec<Surface> {
    let round = |u: f64, radius: f64, height: f64| DVec3::new(u.sin() * radius, height, u.cos() * radius);
    let crumpled = |u: f64, v: f64| {
        let point = round(u, (v / 2.0).sin(), -(v / 2.0).cos());
        point * (1.0 + 0.06 * f64::from(crate::geom::random::noise(point.as_vec3() * 20.0, 1)))
    };
    let needle = shapes::swept(24, |u, v| round(u, 0.05 * (v / 2.0).sin(), -(v / 2.0).cos()));
    let cone = shapes::swept(12, |u, v| round(u, 0.2 * v, -v));
    vec![needle, cone, shapes::swept(48, crumpled), shapes::cube(), shapes::torus(), shapes::cylinder()]
}

#[test]
fn ink_of_any_size_lies_on_the_surface_within_reach_with_no_more_than_its_area() {
    let star = (0..10_u8).map(|k| Vec2::from_angle(f32::from(k) * TAU / 10.0) * if k % 2 == 0 { 5.0 } else { 2.5 });
    let bar = Polyline::open(vec![Vec2::new(-4.5, 0.0), Vec2::new(4.5, 0.0)]).path();
    let marks = [
        Mark::dot(Vec2::ZERO, 5.0, Colour::BLACK),
        Mark::fill(curve::path_of_rings([star.collect()]), Colour::BLACK),
        Mark::stroke(bar, 1.0, Colour::BLACK),
    ];
    for (number, surface) in awkward_surfaces().iter().enumerate() {
        let mut kept = Vec::new();
        for seed in 0..90 {
            // From a thousandth of the model's diagonal to five times that.
            let (mark, scale) = (&marks[seed as usize % 3], 10_f32.powf(Random::keyed(seed, 1).between(-3.7, 0.0)));
            let (chunk, case) = (draped(surface, mark, scale, false, seed), format!("surface {number}, seed {seed}"));
            let site = surface.probe(Random::keyed(seed, 0).below(997), 997);
            for point in &chunk.points {
                assert!(lies_in(surface, point.face, point.position), "{case}");
                assert!(point.position.distance(site.position) < 1.2 * 5.6 * scale, "{case}");
            }
            let area = chunk.area_since(Chunk::default().end());
            assert!(area < 1.05 * (mark.area() * scale * scale).min(surface.area() as f32), "{case}");
            assert!(area > 0.0, "{case}");
            kept.extend((scale < 0.004).then_some(area / (mark.area() * scale * scale)));
        }
        assert!(crate::geom::stats::mean(kept) > 0.9, "surface {number}");
    }
}

#[test]
fn a_mark_wider_than_a_tube_wraps_right_round_it_once() {
    let (tube, band) = (shapes::cylinder(), Mark::dot(Vec2::ZERO, 5.0, Colour::BLACK));
    for seed in 0..10 {
        let area = draped(&tube, &band, 0.6, false, seed).area_since(Chunk::default().end());
        assert!((area / tube.area() as f32 - 1.0).abs() < 1e-3, "seed {seed}: {area}");
    }
}

#[test]
fn a_dot_in_a_close_view_is_round_to_the_pixel_and_what_is_out_of_view_is_left_out() {
    let (surface, dot) = (shapes::cube(), Mark::dot(Vec2::splat(20.0), 5.0, Colour::BLACK));
    let sample = Sample { size: Vec2::splat(40.0), marks: vec![dot], ..Default::default() };
    let prototypes =
        Prototypes::of_marks(&Distribution::of(&sample, Overrides { wrap: Some(true), ..Default::default() }).unwrap());
    let site = surface.site(0, surface.faces[0].centre());
    let local = Local { scale: 0.01, spacing_scale: 0.01, weight: 1.0, keep: 1.0 };
    let arrangement = Arrangement::of(vec![Placement::new(site, 0, local)], Vec::new());
    let rim = |target: Vec3| {
        let (pixel, size) = (2e-6, Vec2::splat(1000.0));
        let view = View {
            target,
            right: site.right(),
            up: site.up,
            back: site.normal,
            pixel,
            distance: None,
            is_inside: false,
            shift: Vec2::ZERO,
            size,
        };
        let options = DrapeOptions { window: Some(view), ..DrapeOptions::for_pixels(0.1 * pixel) };
        drape(
            &surface,
            (0, GrownLayer { prototypes: &prototypes, arrangement: &arrangement, colour: None }),
            options,
            None,
        )
        .remove(0)
        .points
    };
    let points = rim(site.position + site.up * 0.05);
    let middles = points.windows(2).map(|pair| pair[0].position.midpoint(pair[1].position).distance(site.position));
    assert!(points.len() > 500 && middles.into_iter().all(|radius| (radius - 0.05).abs() < 1e-6));
    assert!(rim(site.position + site.up * 0.3).is_empty());
}

#[test]
fn a_speck_in_a_still_is_laid_whole_unless_that_could_be_seen() {
    const COUNT: usize = 3000;
    let sample = Sample {
        size: Vec2::splat(40.0),
        marks: vec![Mark::dot(Vec2::splat(20.0), 2.0, Colour::BLACK)],
        ..Default::default()
    };
    let prototypes =
        Prototypes::of_marks(&Distribution::of(&sample, Overrides { wrap: Some(true), ..Default::default() }).unwrap());
    let (pixel, back) = (0.004, Vec3::ONE.normalize());
    let (right, up) = back.any_orthonormal_pair();
    let view = View {
        target: Vec3::ZERO,
        right,
        up,
        back,
        pixel,
        distance: None,
        is_inside: false,
        shift: Vec2::ZERO,
        size: Vec2::splat(600.0),
    };
    let local = Local { scale: pixel, spacing_scale: pixel, weight: 1.0, keep: 1.0 };
    for surface in [shapes::cube(), shapes::torus()] {
        let placements = (0..COUNT).map(|index| Placement::new(surface.probe(index, COUNT), 0, local)).collect();
        let (arrangement, pyramid) = (Arrangement::of(placements, Vec::new()), DepthPyramid::of(&surface, &view));
        let options =
            DrapeOptions { window: Some(view), pyramid: Some(&pyramid), ..DrapeOptions::for_pixels(0.1 * pixel) };
        let ink = drape(
            &surface,
            (0, GrownLayer { prototypes: &prototypes, arrangement: &arrangement, colour: None }),
            options,
            None,
        );
        let points = || ink.iter().flat_map(|chunk| &chunk.points);
        assert!(points().any(|point| !lies_in(&surface, point.face, point.position)));
        assert!(points().all(|point| surface.clearance(point.position, 1.0) < pixel));
    }
}
