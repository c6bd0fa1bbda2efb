//! A scale bar with its label.

use glam::Vec2;

use crate::drape::flat::Item;
use crate::geom::colour::Colour;
use crate::geom::curve::Polyline;
use crate::geom::lettering::Label;
use crate::geom::mark::Mark;
use crate::geom::maths::Real;

/// As a share of the picture's shorter side: the height of a digit.
const LETTERING: f32 = 0.016;
/// The bar is no longer than this share of the picture's width.
const LONGEST: f64 = 0.25;

/// What a scale bar must show.
pub struct ScaleBar {
    /// In pixels.
    pub picture: Vec2,
    /// In millimetres on the model: the side of a pixel.
    pub pixel: f64,
    pub is_imperial: bool,
    /// Paper over model, if that is to be stated.
    pub scale: Option<f64>,
}

impl ScaleBar {
    /// In the bottom left corner, within a `margin` that is a share of the picture's shorter side.
    pub fn items(&self, margin: f32, colour: Colour) -> Vec<Item> {
        let (side, (length, divisions, label)) = (self.picture.min_element(), self.measure());
        let (start, unit) = (Vec2::new(margin * side, self.picture.y - margin * side), LETTERING * side / 8.0);
        let mut lines = vec![vec![start, start + Vec2::X * length]];
        for division in 0..=divisions {
            let foot = start + Vec2::X * length * division as f32 / divisions as f32;
            lines.push(vec![foot, foot - Vec2::Y * unit * if division % divisions == 0 { 6.0 } else { 3.0 }]);
        }
        let label = Label {
            text: label,
            at: start + Vec2::X * (length + 4.0 * unit),
            alignment: 0.0,
            height: 8.0 * unit,
            colour,
        };
        let mark = |line: Vec<Vec2>| Item::Mark(Mark::stroke(Polyline::open(line).path(), 0.7 * unit, colour));
        lines.into_iter().map(mark).chain([label.into()]).collect()
    }

    /// The bar's length in pixels, its divisions and its label. It is 1, 2 or 5 times a power of ten.
    fn measure(&self) -> (f32, u32, String) {
        let most = LONGEST * f64::from(self.picture.x) * self.pixel;
        let units: &[(f64, &str)] =
            if self.is_imperial { &[(25.4, "in")] } else { &[(1e6, "km"), (1e3, "m"), (1.0, "mm")] };
        let (size, name) = *units.iter().find(|unit| unit.0 <= most).unwrap_or(&units[units.len() - 1]);
        let power = (most / size).logarithm_10().floor();
        let step = [5, 2].into_iter().find(|&step| f64::from(step) * 10_f64.power(power) <= most / size).unwrap_or(1);
        let count = f64::from(step) * 10_f64.power(power);
        let ratio = |scale: f64| {
            let rounded = |value: f64| (value * 1000.0).round() / 1000.0;
            if scale < 1.0 { format!("   1:{}", rounded(scale.recip())) } else { format!("   {}:1", rounded(scale)) }
        };
        let label =
            format!("{count:.*} {name}{}", (-power).max(0.0) as usize, self.scale.map(ratio).unwrap_or_default());
        ((count * size / self.pixel) as f32, if step == 2 { 4 } else { 5 }, label)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_bar_is_a_round_length() {
        let bar =
            |pixel, is_imperial, scale| ScaleBar { picture: Vec2::splat(1000.0), pixel, is_imperial, scale }.measure();
        assert_eq!(bar(0.1, false, Some(0.5)), (200.0, 4, "20 mm   1:2".into()));
        assert_eq!(bar(25.0, false, None), (200.0, 5, "5 m".into()));
        assert_eq!(bar(0.0254, true, Some(2.5)), (200.0, 4, "0.2 in   2.5:1".into()));
    }
}
