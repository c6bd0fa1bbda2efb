use glam::{DVec3, Vec2, Vec3};

use super::shapes::{self, soup};
use super::*;
use crate::geom::random::Random;
use crate::geom::site::Site;

fn triangles_of(surface: &Surface) -> Vec<[DVec3; 3]> {
    surface.faces.iter().map(|face| face.corners.map(|corner| surface.to_model(corner))).collect()
}

fn faces_outwards(surface: &Surface) -> bool {
    surface.faces.iter().all(|face| face.normal.dot(face.centre()) > 0.0)
}

#[test]
fn a_soup_of_mixed_winding_with_junk_becomes_one_closed_outward_part() {
    let mut triangles = triangles_of(&shapes::cube());
    triangles.iter_mut().take(9).for_each(|corners| corners.reverse());
    triangles[3][0].x += 1e-6;
    triangles.extend([triangles[0], [DVec3::ZERO, DVec3::X, DVec3::X * 0.5]]);
    let surface = Surface::from_soup(soup(triangles)).unwrap();
    assert_eq!((surface.faces.len(), &surface.closed[..]), (12, &[true][..]));
    assert!(faces_outwards(&surface));
    assert_eq!((surface.repairs.duplicate, surface.repairs.degenerate, surface.repairs.flipped), (1, 1, 9));
}

#[test]
fn a_t_junction_is_closed() {
    let mut triangles = triangles_of(&shapes::cube());
    let [a, b, c] = triangles.swap_remove(0);
    triangles.extend([[a, a.lerp(b, 0.3), c], [a.lerp(b, 0.3), b, c]]);
    let surface = Surface::from_soup(soup(triangles)).unwrap();
    assert_eq!((surface.repairs.t_junctions, &surface.closed[..]), (1, &[true][..]));
}

#[test]
fn size_and_distance_from_the_origin_do_not_matter() {
    let cube = shapes::cube();
    for (scale, shift) in [(1e-6, 0.0), (1e4, 0.0), (1.0, 5e6)] {
        let moved = triangles_of(&cube).into_iter().map(|corners| corners.map(|corner| corner * scale + shift));
        let surface = Surface::from_soup(soup(moved)).unwrap();
        assert!(surface.positions.iter().zip(&cube.positions).all(|(a, b)| a.abs_diff_eq(*b, 1e-6)));
    }
}

#[test]
fn a_fin_and_a_one_sided_strip_are_usable() {
    let sheet =
        [[0.0, 0.0, -1.0], [0.0, 0.0, 1.0], [1.0, 0.0, 0.0]].map(|tip| [DVec3::ZERO, DVec3::Y, DVec3::from_array(tip)]);
    let finned = Surface::from_soup(soup(sheet)).unwrap();
    assert_eq!(finned.faces.iter().map(|face| face.part).collect::<Vec<_>>(), [0, 0, 1]);
    let strip = shapes::swept(24, |u, v| {
        let across = v / 6.0 - std::f64::consts::PI / 6.0;
        DVec3::new(u.sin(), 0.0, u.cos()) * (2.0 + across * (u / 2.0).cos()) + DVec3::Y * across * (u / 2.0).sin()
    });
    let mut links = strip.faces.iter().flat_map(|face| (0..3).filter_map(move |k| Some((face, face.neighbour(k)?.0))));
    assert!(links.all(|(face, other)| face.normal.dot(strip.faces[other].normal) > 0.5));
}

#[test]
fn a_walk_keeps_its_length_stays_on_the_surface_and_can_be_retraced() {
    for surface in [shapes::cube(), shapes::torus(), shapes::ball()] {
        for index in 0..200 {
            let (start, mut random) = (surface.probe(index, 200), Random::keyed(1, index as u64));
            let offset = Vec2::from_angle(random.between(0.0, 6.3)) * random.between(0.0, 1.5);
            let mut points = vec![start.position];
            let walk = surface.walk(&start, offset, |point, _| points.push(point));
            points.push(walk.site.position);
            let length: f32 = points.windows(2).map(|pair| pair[0].distance(pair[1])).sum();
            assert!(!walk.blocked && (length - offset.length()).abs() < 1e-4);
            assert!(surface.nearest(walk.site.position).position.distance(walk.site.position) < 1e-5);
            assert!(surface.walk(&walk.site, -offset, |_, _| {}).site.position.distance(start.position) < 1e-3);
        }
    }
}

#[test]
fn a_border_blocks_a_walk() {
    let tube = shapes::cylinder();
    let walk = tube.walk(&Site { up: Vec3::Y, ..tube.probe(3, 10) }, Vec2::NEG_Y * 5.0, |_, _| {});
    assert!(walk.blocked && (tube.to_model(walk.site.position).y - std::f64::consts::TAU).abs() < 1e-4);
}

#[test]
fn shading_is_smooth_on_a_ball_and_sharp_on_a_cube() {
    let (ball, cube) = (shapes::ball(), shapes::cube());
    for index in 0..100 {
        let (round, flat) = (ball.probe(index, 100), cube.probe(index, 100));
        assert!(ball.smooth_normal(round.face, round.position).angle_between(round.position) < 0.02);
        assert!(cube.smooth_normal(flat.face, flat.position).abs_diff_eq(flat.normal, 1e-5));
    }
}
