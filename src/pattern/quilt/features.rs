//! The picture by which patches are compared.

use glam::Vec4;

use super::measures::Marks;
use crate::geom::raster::Raster;
use crate::geom::stats;

/// The tone of the ink, the distance to the edge of a mark, and two channels of hue. Each has six bits.
///
/// The distance keeps lines joined (Lefebvre and Hoppe 2006): a near miss costs less than a far one.
pub type Feature = [u8; 4];

const FULLEST: f32 = 63.0;

/// `tones` and `marks` are those of `pixels`.
pub fn features(pixels: &Raster<Vec4>, tones: &Raster<f32>, marks: &Marks) -> Raster<Feature> {
    /// A blur of this many line widths forgives the grain, and an error of a pixel.
    const BLUR: f32 = 0.22;
    /// The levels that one deviation of the tone spans, if its range allows. Faint grain must count as much as black lines.
    const DEVIATION: f32 = 16.0;
    let soft = tones.softened(BLUR * marks.width);
    let in_drawn = || soft.values.iter().zip(&marks.drawn.values).filter(|pair| *pair.1).map(|pair| *pair.0);
    let mean = stats::mean(in_drawn());
    let deviation = stats::mean(in_drawn().map(|tone| (tone - mean).powi(2))).sqrt();
    let gain = (DEVIATION / deviation.max(1e-3)).min(2.0 * FULLEST / marks.firm);
    let least = (mean - FULLEST / 2.0 / gain).max(0.0);

    let (outside, inside) = (marks.inked.distances(), marks.inked.map(|is_inked| !is_inked).distances());
    let nearness = outside.zip(&inside, |outside, inside| 0.75 + ((inside - outside) / marks.gap).clamp(-0.75, 0.25));
    let hues = pixels.blurred().map(|pixel| [pixel.x - pixel.y, (pixel.x + pixel.y) / 2.0 - pixel.z]);
    let level = |value: f32| value.clamp(0.0, FULLEST).round() as u8;
    let feature = |k: usize| {
        let [red, yellow] = hues.values[k].map(|hue| level((0.5 + 0.8 * hue) * FULLEST));
        [level((soft.values[k] - least) * gain), level(0.8 * FULLEST * nearness.values[k]), red, yellow]
    };
    Raster { size: pixels.size, values: (0..pixels.values.len()).map(feature).collect() }
}
