use glam::{Vec2, Vec3};

use super::*;
use crate::drape::DepthPyramid;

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
        shift: Vec2::ZERO,
        size: Vec2::splat(400.0),
    };
    let occlusion = occlusion::Seen::new(&cube, view);
    let (ends, _) = occlusion.in_picture(Vec3::new(-1.0, 0.2, -0.9), Vec3::new(1.0, 0.2, -0.9)).unwrap();
    let spans = occlusion.visible_spans(ends, &[], 0.0);
    let half = 100.0 / 3_f32.sqrt();
    let ends: Vec<f32> = spans.iter().flat_map(|&(from, to)| [from, to]).map(|share| 100.0 + 200.0 * share).collect();
    assert!(
        ends.len() == 4
            && ends.iter().zip([100.0, 200.0 - half, 200.0 + half, 300.0]).all(|(a, b)| (a - b).abs() < 0.01),
        "{ends:?}"
    );
}

#[test]
fn what_is_left_undraped_is_hidden_and_is_much_of_what_is() {
    let surface = crate::surface::shapes::torus();
    let back = Vec3::new(0.3, 0.5, 0.8).normalize();
    let right = Vec3::Y.cross(back).normalize();
    for distance in [None, Some(4.0), Some(1.3)] {
        let size = Vec2::new(700.0, 500.0);
        let view = View {
            target: Vec3::ZERO,
            right,
            up: back.cross(right),
            back,
            pixel: 0.003,
            distance,
            is_inside: false,
            shift: Vec2::ZERO,
            size,
        };
        let (pyramid, occlusion) = (DepthPyramid::of(&surface, &view), occlusion::Seen::new(&surface, view));
        let is_behind = |point: Vec3| {
            let seen = view.project(point);
            occlusion
                .front(seen.truncate())
                .is_some_and(|occluder| occluder.nearness_at(seen.truncate()) > seen.z + 1e-4)
        };
        let points =
            (0..3000).map(|index| surface.probe(index, 3000).position).filter(|&point| view.may_show(point, 0.0));
        let (mut hidden, mut left_out) = (0, 0);
        for point in points {
            hidden += usize::from(is_behind(point));
            if pyramid.hides(point, 0.01) {
                left_out += 1;
                assert!(
                    [right, -right, view.up, -view.up, back].iter().all(|&way| is_behind(point + way * 0.01)),
                    "{point}"
                );
            }
        }
        assert!(10 * left_out > 4 * hidden, "{left_out} of {hidden}");
    }
}
