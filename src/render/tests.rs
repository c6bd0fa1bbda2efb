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
    let (ends, _) = occluders.in_picture(Vec3::new(-1.0, 0.2, -0.9), Vec3::new(1.0, 0.2, -0.9)).unwrap();
    let spans = occluders.visible_spans(ends, [crate::surface::NONE; 2], 0.0);
    let half = 100.0 / 3_f32.sqrt();
    let ends: Vec<f32> = spans.iter().flat_map(|&(from, to)| [from, to]).map(|share| 100.0 + 200.0 * share).collect();
    assert!(
        ends.len() == 4
            && ends.iter().zip([100.0, 200.0 - half, 200.0 + half, 300.0]).all(|(a, b)| (a - b).abs() < 0.01),
        "{ends:?}"
    );
}
