//! Morphological operators that fade with distance from their keys (Tonietto 2005, section 4.6).

use glam::{IVec2, Vec2, Vec4};

use crate::field::Operator;
use crate::geom::colour::Colour;
use crate::geom::raster::{self, Raster};
use crate::geom::stats::smoothstep;

/// Colours within this distance of a key colour, on channels of 0 to 1, count as it.
const TOLERANCE: f32 = 0.25;

/// The nine pixels of the structuring element.
fn around(picture: &Raster<Vec4>, cell: IVec2) -> impl Iterator<Item = Vec4> + '_ {
    raster::cells(IVec2::splat(3)).map(move |step| picture.clamped(cell + step - 1))
}

fn apply(operator: Operator, picture: &Raster<Vec4>) -> Raster<Vec4> {
    // Pixels on one side of the key colour take the mean of their neighbours on the other.
    let spread = |key: Colour, keyed: bool| {
        let spreads = |pixel: &Vec4| (pixel.truncate().distance(key.unit().truncate()) < TOLERANCE) == keyed;
        Raster::from_fn(picture.size, |cell| {
            let (sum, count) = around(picture, cell)
                .filter(spreads)
                .fold((Vec4::ZERO, 0.0), |(sum, count), pixel| (sum + pixel, count + 1.0));
            if count == 0.0 || spreads(&picture.clamped(cell)) { picture.clamped(cell) } else { sum / count }
        })
    };
    match operator {
        Operator::Dilate => Raster::from_fn(picture.size, |cell| around(picture, cell).fold(Vec4::MIN, Vec4::max)),
        Operator::Erode => Raster::from_fn(picture.size, |cell| around(picture, cell).fold(Vec4::MAX, Vec4::min)),
        Operator::Open => apply(Operator::Dilate, &apply(Operator::Erode, picture)),
        Operator::Close => apply(Operator::Erode, &apply(Operator::Dilate, picture)),
        Operator::Expand(key) => spread(key, true),
        Operator::Contract(key) => spread(key, false),
    }
}

/// `picture` after the first `count` operators of `chain`. A part of one is a blend.
pub fn apply_some(picture: &Raster<Vec4>, chain: &[Operator], count: f32) -> Raster<Vec4> {
    let mut picture = picture.clone();
    for (done, &operator) in chain.iter().enumerate().take(count.ceil() as usize) {
        let (next, share) = (apply(operator, &picture), (count - done as f32).min(1.0));
        picture.values.iter_mut().zip(next.values).for_each(|(pixel, next)| *pixel = pixel.lerp(next, share));
    }
    picture
}

/// Applies `chain` to a whole page: in full at `centre`, and ever less of it out to `radius`. Fading drops operators from the end
/// of the chain, so marks change shape gradually and no ghost of the old outline shows.
pub fn operate(picture: &mut Raster<Vec4>, chain: &[Operator], centre: Vec2, radius: f32) {
    let reach = radius + 2.0 * chain.len() as f32;
    let [low, high] =
        [centre - reach, centre + reach + 1.0].map(|corner| corner.as_ivec2().clamp(IVec2::ZERO, picture.size));
    let mut stage = Raster::from_fn(high - low, |cell| picture.clamped(cell + low));
    for (done, &operator) in chain.iter().enumerate() {
        stage = apply(operator, &stage);
        for cell in raster::cells(stage.size) {
            let strength = 1.0 - smoothstep(0.0, radius, ((cell + low).as_vec2() + 0.5).distance(centre));
            let share = (strength * chain.len() as f32 - done as f32).clamp(0.0, 1.0);
            picture.set(cell + low, picture.clamped(cell + low).lerp(stage.clamped(cell), share));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const RED: Colour = Colour([255, 0, 0, 255]);

    fn row(pixels: &str) -> Raster<Vec4> {
        let colour = |letter| match letter {
            'r' => RED,
            '#' => Colour::WHITE,
            _ => Colour::BLACK,
        };
        Raster {
            size: IVec2::new(pixels.len() as i32, 1),
            values: pixels.chars().map(|letter| colour(letter).unit()).collect(),
        }
    }

    #[test]
    fn each_operator_gives_known_pixels() {
        for (operator, before, after) in [
            (Operator::Dilate, "...#...", "..###.."),
            (Operator::Erode, ".####..", "..##..."),
            (Operator::Open, ".#..###.", "....###."),
            (Operator::Close, "..##.##..", "..#####.."),
            (Operator::Expand(RED), "#..r###", "#.rrr##"),
            (Operator::Contract(RED), "..rrr##", "...r###"),
        ] {
            assert_eq!(apply(operator, &row(before)).values, row(after).values, "{operator:?}");
        }
    }

    #[test]
    fn a_chain_fades_with_distance() {
        let mut picture = row("...#.........#...");
        operate(&mut picture, &[Operator::Dilate, Operator::Dilate], Vec2::new(3.5, 0.5), 8.0);
        let light: Vec<f32> = picture.values.iter().map(|pixel| pixel.x).collect();
        assert!(
            light[4] == 1.0
                && (0.5..1.0).contains(&light[5])
                && light[6] == 0.0
                && light[12] == 0.0
                && light[13] == 1.0,
            "{light:?}"
        );
    }
}
