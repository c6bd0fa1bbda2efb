//! How the tone and the hue of a sample change from place to place, apart from its marks.

use glam::{IVec2, Vec2};

use super::study::Study;
use crate::geom::raster::Raster;
use crate::geom::stats;

/// In radii of a patch, and in gaps: under the wider of these blurs, a tone is no longer its marks.
const BLUR: [f32; 2] = [0.36, 2.2];

/// Its grids are coarse, and run from corner to corner of the study.
pub struct Shading {
    /// How far the middle tone darkens the paper.
    pub coverage: f32,
    /// As shares of that: the tone round each place, and the lightest and darkest that a patch can have.
    pub tones: Raster<f32>,
    pub range: [f32; 2],
    /// The square of how far the hue round each place is from the usual one of its tone.
    pub oddness: Raster<f32>,
}

impl Shading {
    /// For patches of this `radius`.
    pub fn of(study: &Study, radius: f32) -> Self {
        /// Tones are alike if they differ by less than this share of the middle one.
        const ALIKE: f32 = 0.08;
        const MOST_CELLS: f32 = 48.0;
        let (blur, size) = ((BLUR[0] * radius).max(BLUR[1] * study.marks.gap), study.tones.size.as_vec2());
        let cells = (size / (blur / 2.0).max(size.max_element() / MOST_CELLS)).ceil().as_ivec2() + 1;
        let coarse = |fine: &Raster<f32>| {
            Raster::from_fn(cells, |cell: IVec2| fine.smooth(cell.as_vec2() / (cells - 1).as_vec2() * size))
        };
        let drawn = study.marks.drawn.map(f32::from);
        let (tones, depths) = (coarse(&study.tones.softened_within(&drawn, blur)), coarse(&study.depths));

        let inland =
            || tones.values.iter().zip(&depths.values).filter(|pair| *pair.1 > radius / 3.0).map(|pair| *pair.0);
        let tone_at = |share: f32| stats::quantile(inland(), share).unwrap_or(tones.clamped(cells / 2)).max(1e-3);
        let (coverage, range) = (tone_at(0.5), [0.03, 0.97].map(|share| tone_at(share) / tone_at(0.5)));
        let tones = tones.map(|tone| tone / coverage);

        let oddness = if study.is_coloured() {
            let [red, green, blue] = [0, 1, 2]
                .map(|channel| coarse(&study.pixels.map(|pixel| pixel[channel]).softened_within(&drawn, blur)));
            let hues =
                red.zip(&green, |red, green| red - green).zip(&green.zip(&blue, |green, blue| green - blue), Vec2::new);
            let usual = |tone: f32| {
                let alike = (0..hues.values.len()).filter(|&k| (tones.values[k] - tone).abs() < ALIKE);
                let sum: glam::Vec3 = alike.map(|k| hues.values[k].extend(1.0)).sum();
                sum.truncate() / sum.z
            };
            hues.zip(&tones, |hue, tone| hue.distance_squared(usual(tone)))
        } else {
            Raster::filled(IVec2::ONE, 0.0)
        };
        Self { coverage, tones, range, oddness }
    }
}
