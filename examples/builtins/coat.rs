//! A picture of a spotted coat, to stand in for a photograph.

use glam::{Vec2, Vec3};

use crate::samples::{Dice, packed};

const SIDE: u32 = 320;

/// Streaks that are long in y and fine in x, from -1 to 1.
fn fur(at: Vec2) -> f32 {
    let hair = |column: f32| {
        let row = at.y / 7.0 + Dice(column as u64 * 7919 + 1).roll(0.0, 99.0) * 13.7;
        let value =
            |row: f32| Dice((column as u64 * 104_729 + row as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15)).roll(-1.0, 1.0);
        value(row.floor()) + (value(row.floor() + 1.0) - value(row.floor())) * row.fract()
    };
    let x = at.x + 0.25 * at.y;
    hair(x.floor()) + (hair(x.floor() + 1.0) - hair(x.floor())) * x.fract()
}

pub fn spots() -> image::RgbImage {
    let radii: Vec<f32> = (0..78_u8).map(|k| 13.0 + 12.0 * (f32::from(k) / 78.0).powf(1.3)).collect();
    let mut dice = Dice(12);
    let spots: Vec<(Vec2, f32, [f32; 3])> = packed(SIDE as f32, &radii)
        .into_iter()
        .zip(radii)
        .map(|(at, radius)| (at, radius, [(); 3].map(|()| dice.roll(0.0, 7.0))))
        .collect();
    image::RgbImage::from_fn(SIDE, SIDE, |x, y| {
        let at = Vec2::new(x as f32, y as f32);
        let (hair, mut colour) = (fur(at), Vec3::new(0.89, 0.72, 0.45));
        for (centre, radius, phases) in &spots {
            let offset = at - *centre - ((at - *centre) / SIDE as f32).round() * SIDE as f32;
            let wave = |lobes: f32, k: usize| (lobes * offset.to_angle() + phases[k]).sin();
            let outer = (radius - 5.5) * (0.92 + 0.11 * wave(2.0, 0) + 0.07 * wave(3.0, 1) + 0.05 * wave(5.0, 2));
            let inside = |edge: f32, softness: f32| ((edge - offset.length() + hair) / softness + 0.5).clamp(0.0, 1.0);
            // The larger spots are rosettes, with a tawny heart.
            let heart = if *radius > 17.0 { inside(outer - 5.0 - 1.6 * wave(4.0, 1), 2.5) } else { 0.0 };
            colour =
                colour.lerp(Vec3::new(0.12, 0.08, 0.06).lerp(Vec3::new(0.66, 0.4, 0.17), heart), inside(outer, 1.8));
        }
        image::Rgb((colour * (1.0 + 0.05 * hair) * 255.0).to_array().map(|channel| channel as u8))
    })
}
