use glam::{IVec2, Vec2};
use image::RgbaImage;

use super::{Scan, measure};
use crate::geom::polygon;
use crate::geom::raster::Raster;

const WIDTH: f32 = 5.0;

fn inked(strokes: &[[Vec2; 2]]) -> Raster<f32> {
    let distance = |point: Vec2| {
        strokes.iter().map(|&[a, b]| polygon::nearest_on(a, b, point).distance(point)).fold(f32::MAX, f32::min)
    };
    Raster::from_fn(IVec2::splat(200), |cell| (WIDTH / 2.0 + 0.5 - distance(cell.as_vec2() + 0.5)).clamp(0.0, 1.0))
}

#[test]
fn two_strokes_are_followed_through_their_crossing_at_any_usual_angle() {
    for degrees in [25.0, 40.0, 65.0, 90.0_f32] {
        let halves = [0.2, 0.2 + degrees.to_radians()].map(|angle| 85.0 * Vec2::from_angle(angle));
        let coverage = inked(&halves.map(|half| [100.0 - half, 100.0 + half]));
        let (lines, _) = measure::centre_lines(&coverage.map(|covered| covered > 0.5), &coverage);
        assert_eq!(lines.len(), 2, "at {degrees} degrees");
        for line in lines {
            assert!((line.chord().length() - 170.0).abs() < 2.0 * WIDTH, "at {degrees} degrees");
            assert!((line.mean_width() / WIDTH - 1.0).abs() < 0.12, "{} at {degrees} degrees", line.mean_width());
        }
    }
}

#[test]
fn the_edge_of_a_large_dark_shape_is_no_line_of_ink() {
    let level =
        |x: u32, y: u32| if Vec2::new(x as f32, y as f32).distance(Vec2::splat(150.0)) < 90.0 { 120 } else { 255 };
    let picture = RgbaImage::from_fn(300, 300, |x, y| [level(x, y), level(x, y), level(x, y), 255].into());
    assert!(Scan::of(&picture).is_none_or(|scan| !scan.is_of_a_drawing()));
}
