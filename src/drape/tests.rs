use glam::{Vec2, Vec3};

use super::*;
use crate::field::Local;
use crate::geom::colour::Colour;
use crate::geom::curve::{self, Polyline};
use crate::geom::mark::Mark;
use crate::geom::random::Random;
use crate::grow::Placement;
use crate::pattern::{Overrides, Pattern, Stock};
use crate::sample::Sample;
use crate::surface::shapes;

/// The ink of one copy of `mark`, which is about 10 units long, at a random place and turn.
fn draped(surface: &Surface, mark: &Mark, scale: f32, lines: bool, seed: u64) -> Chunk {
    let sample = Sample { size: Vec2::splat(40.0), marks: vec![mark.shifted(Vec2::splat(20.0))], ..Default::default() };
    let (pattern, mut random) = (
        Pattern::analyse(&sample, Overrides { wrap: Some(true), group_distance: None }).unwrap(),
        Random::keyed(seed, 0),
    );
    let mut site = surface.probe(random.below(997), 997);
    site.up = site.tangent(Vec2::from_angle(random.between(0.0, 6.3)));
    let local = Local { scale, spacing_scale: scale, weight: 1.0, keep: 1.0 };
    let arrangement = Arrangement::of(vec![Placement::new(site, 0, local)], Vec::new());
    let options = DrapeOptions { lines, ..DrapeOptions::for_pixels(1e-5) };
    drape(
        surface,
        (0, GrownLayer { stock: &Stock::of(&pattern), arrangement: &arrangement, colour: None }),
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
