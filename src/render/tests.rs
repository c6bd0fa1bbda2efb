use glam::{Vec2, Vec3};

use super::*;

#[test]
fn a_line_behind_a_cube_is_cut_exactly_at_its_edges() {
    let cube = crate::surface::shapes::cube();
    let view = View {
        target: Vec3::ZERO,
        right: Vec3::X,
        up: Vec3::Y,
        back: Vec3::Z,
        pixel: 0.01,
        distance: None,
        is_inside: false,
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
        distance: None,
        is_inside: false,
        size: Vec2::splat(400.0),
    };
    let lines = outline::outlines(&occlusion::Occluders::new(&ball, &view));
    assert_eq!(lines.len(), 1);
    assert!(lines[0].iter().all(|point| (point.distance(Vec2::splat(200.0)) - 250.0 / 3_f32.sqrt()).abs() < 0.3));
}
