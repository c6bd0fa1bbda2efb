//! Takes the light and the paper out of a photograph of a drawing.
//!
//! The paper's brightness at each pixel is a morphological closing: the greatest in a window, then the least of those.
//! That removes whatever is dark and narrower than the window, and keeps the edge of a shadow where it is. Ink is
//! then the share of that brightness which is missing.

use glam::{IVec2, Vec3};
use image::RgbaImage;

use crate::geom::colour::Colour;
use crate::geom::raster::{self, Raster};
use crate::geom::stats;

/// A larger picture is averaged down until its longer side is within this. A pen line is still a few pixels wide.
const LONGEST_SIDE: u32 = 2000;
/// The noise is smoothed, unless it is under this on the barest paper, or the picture is smaller than a camera's.
const CLEAN: f32 = 0.001;
pub const SMALL: i32 = 300;
/// Dark paper is darker than this, and nothing on it is darker again by the second. Dense black hatching is not so flat.
const DARK: f32 = 0.45;
const FLAT: f32 = 0.15;
/// Half the window, as a share of the longer side. No stroke is as wide as the window.
const WINDOW: f32 = 0.025;
/// In pixels: dark areas are widened by this, or the blur at their edges would pass for a line of ink.
const EDGE: i32 = 2;
/// Anything darker than this share of the brightest paper is not paper, but the table under it.
const TABLE: f32 = 0.3;
/// Even under close cross-hatching, these quantiles of the darkness are bare paper. They are one deviation apart.
const BARE: [f32; 2] = [0.03, 0.2];

/// A picture with its lighting taken out.
pub struct Flattened {
    /// The picture's own pixels for each of these.
    pub shrunk_by: f32,
    /// The share of the paper's brightness that is missing: 0 on bare paper.
    pub darkness: Raster<f32>,
    /// The standard deviation of that on bare paper.
    pub grain: f32,
    /// Whether the ink is paler than the paper. All else here is then of the picture's negative.
    pub is_negative: bool,
    pub pixels: Raster<Vec3>,
    pub brightness: Raster<f32>,
}

impl Flattened {
    pub fn of(picture: &RgbaImage) -> Self {
        let factor = picture.width().max(picture.height()).div_ceil(LONGEST_SIDE);
        let mut pixels = averaged(picture, factor);
        let [dark, usual, light] = [0.005, 0.5, 0.995]
            .map(|share| stats::quantile(pixels.probes().map(|pixel| pixel.element_sum() / 3.0), share).unwrap_or(1.0));
        let is_negative = usual < DARK && light - usual > 2.0 * (usual - dark) && usual - dark < FLAT;
        if is_negative {
            pixels = pixels.map(|pixel| 1.0 - pixel);
        }
        let luma = pixels.map(|pixel| pixel.element_sum() / 3.0);
        let soft = luma.blurred();
        let reach = (WINDOW * luma.size.max_element() as f32).max(4.0) as i32;
        // A blur would run fine lines together, and hide the paper between them.
        let noise = stats::quantile(luma.probes().zip(soft.probes()).map(|(a, b)| (a - b).abs()), 0.15);
        let luma = if noise < Some(CLEAN) || luma.size.max_element() < SMALL { luma } else { soft };
        let brightness = luma.extreme_within(reach, f32::max).extreme_within(reach + EDGE, f32::min);

        let table = TABLE * stats::quantile(brightness.probes(), 0.9).unwrap_or(1.0);
        let darkness = luma.zip(&brightness, |own, paper| if paper > table { 1.0 - own / paper } else { 0.0 });
        let on_paper =
            || darkness.probes().zip(brightness.probes()).filter(|probe| probe.1 > table).map(|probe| probe.0);
        let [low, high] = BARE.map(|share| stats::quantile(on_paper(), share).unwrap_or(0.0));
        // The closing is the upper envelope of the grain, so bare paper is a little dark against it.
        let bare = high + 0.6 * (high - low);
        Self {
            shrunk_by: factor as f32,
            darkness: darkness.map(|dark| dark - bare),
            grain: high - low,
            is_negative,
            pixels,
            brightness,
        }
    }

    /// The colour of the paper.
    pub fn paper(&self) -> Vec3 {
        let bare = || self.pixels.probes().zip(self.darkness.probes()).filter(|(_, dark)| *dark <= 0.0);
        Vec3::from_array(
            [0, 1, 2].map(|channel| stats::quantile(bare().map(|(pixel, _)| pixel[channel]), 0.6).unwrap_or(1.0)),
        )
    }
}

/// `picture` on white, with squares of `factor` pixels averaged.
fn averaged(picture: &RgbaImage, factor: u32) -> Raster<Vec3> {
    let size = IVec2::new(picture.width().div_ceil(factor) as i32, picture.height().div_ceil(factor) as i32);
    let on_white = |x: u32, y: u32| {
        let pixel = Colour(picture.get_pixel(x.min(picture.width() - 1), y.min(picture.height() - 1)).0).unit();
        Vec3::ONE.lerp(pixel.truncate(), pixel.w)
    };
    Raster::from_fn(size, |cell| {
        let square = raster::cells(IVec2::splat(factor as i32)).map(|step| (cell * factor as i32 + step).as_uvec2());
        square.map(|at| on_white(at.x, at.y)).sum::<Vec3>() / (factor * factor) as f32
    })
}
