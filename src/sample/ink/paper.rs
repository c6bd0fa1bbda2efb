//! Takes the light and the paper out of a photograph of a drawing.
//!
//! The paper's brightness at each pixel is a morphological closing: the greatest in a window, then the least of those.
//! That removes whatever is dark and narrower than the window, and keeps the edge of a shadow where it is. Ink is
//! then the share of that brightness which is missing.

use glam::{IVec2, Vec3};
use image::RgbaImage;
use image::imageops::{self, FilterType};

use crate::geom::colour::Colour;
use crate::geom::raster::{self, Raster};
use crate::geom::stats;

/// A larger picture is averaged down until its longer side is within this. A pen line is still a few pixels wide.
const LONGEST_SIDE: u32 = 2000;
/// A picture no larger than this is doubled, since its lines may be a single pixel wide.
const SMALL: u32 = 600;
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
    pub pixels: Raster<Vec3>,
    pub brightness: Raster<f32>,
}

impl Flattened {
    pub fn of(picture: &RgbaImage) -> Self {
        let factor = picture.width().max(picture.height()).div_ceil(LONGEST_SIDE);
        let is_small = picture.width().max(picture.height()) <= SMALL;
        let pixels = if is_small { doubled(picture) } else { averaged(picture, factor) };
        let luma = pixels.map(|pixel| pixel.element_sum() / 3.0);
        let soft = luma.blurred();
        let reach = (WINDOW * luma.size.max_element() as f32).max(4.0) as i32;
        let brightness = soft.extreme_within(reach, f32::max).extreme_within(reach + EDGE, f32::min);

        let table = TABLE * stats::quantile(probes(&brightness), 0.9).unwrap_or(1.0);
        let missing = |luma: &Raster<f32>| {
            let missing = |cell| {
                if brightness.clamped(cell) > table { 1.0 - luma.clamped(cell) / brightness.clamped(cell) } else { 0.0 }
            };
            Raster::from_fn(luma.size, missing)
        };
        // A clean scan is left sharp, since its lines may be one pixel wide.
        let is_clean = stats::quantile(probes(&luma).zip(probes(&soft)).map(|(a, b)| (a - b).abs()), 0.3) < Some(0.002);
        let darkness = missing(if is_clean { &luma } else { &soft });
        let on_paper =
            || probes(&darkness).zip(probes(&brightness)).filter(|probe| probe.1 > table).map(|probe| probe.0);
        let [low, high] = BARE.map(|share| stats::quantile(on_paper(), share).unwrap_or(0.0));
        // The closing is the upper envelope of the grain, so bare paper is a little dark against it.
        let bare = high + 0.6 * (high - low);
        Self {
            shrunk_by: if is_small { 0.5 } else { factor as f32 },
            darkness: darkness.map(|dark| dark - bare),
            grain: high - low,
            pixels,
            brightness,
        }
    }

    /// The colour of the paper.
    pub fn paper(&self) -> Vec3 {
        let bare = || probes(&self.pixels).zip(probes(&self.darkness)).filter(|(_, dark)| *dark <= 0.0);
        Vec3::from_array(
            [0, 1, 2].map(|channel| stats::quantile(bare().map(|(pixel, _)| pixel[channel]), 0.6).unwrap_or(1.0)),
        )
    }
}

/// A few thousand of the values, spread evenly.
pub fn probes<T: Copy>(grid: &Raster<T>) -> impl Iterator<Item = T> + '_ {
    (0..20_000).map(|k| grid.clamped((crate::geom::random::evenly(k) * grid.size.as_vec2()).as_ivec2()))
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

/// `picture` on white, twice as large. The filter rings at an edge, which would pass for a line, so that is clipped.
fn doubled(picture: &RgbaImage) -> Raster<Vec3> {
    let own = averaged(picture, 1);
    let large =
        averaged(&imageops::resize(picture, 2 * picture.width(), 2 * picture.height(), FilterType::CatmullRom), 1);
    Raster::from_fn(large.size, |cell| {
        let around =
            raster::cells(IVec2::splat(2)).map(|step| own.clamped((cell - 1).div_euclid(IVec2::splat(2)) + step));
        large.clamped(cell).max(around.fold(Vec3::ONE, Vec3::min))
    })
}
