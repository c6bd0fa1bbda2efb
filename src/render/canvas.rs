//! A supersampling triangle rasteriser with a depth buffer.

use glam::{UVec2, Vec2, Vec3, Vec4};
use rayon::prelude::*;

use super::pixels::Pixels;

/// Samples each way in a pixel.
const SAMPLES: usize = 4;
/// Rows of pixels that one thread draws at a time.
const BAND: usize = 8;

/// A triangle in pixel coordinates, with nearness as z, and whatever its painter needs to know.
pub struct Triangle<T> {
    pub corners: [Vec3; 3],
    pub tag: T,
}

/// Gives the premultiplied colour of a triangle at the point with these weights.
pub type Painter<'a, T> = &'a (dyn Fn(&T, Vec3) -> Vec4 + Sync);

/// The numbers of the triangles that reach into each band.
fn bands<T>(triangles: &[Triangle<T>], size: UVec2) -> Vec<Vec<u32>> {
    let mut bands = vec![Vec::new(); (size.y as usize).div_ceil(BAND)];
    for (number, triangle) in triangles.iter().enumerate() {
        let (low, high) = crate::geom::polygon::bounds(triangle.corners.map(Vec3::truncate));
        if high.min_element() >= 0.0 && low.cmplt(size.as_vec2()).all() {
            let last = (high.y as usize / BAND).min(bands.len() - 1);
            bands[low.y as usize / BAND..=last].iter_mut().for_each(|band| band.push(number as u32));
        }
    }
    bands
}

/// Calls `visit` with the place, the nearness and the weights of each sample of a band that a triangle covers.
/// Triangles that share an edge cover each sample on it once.
fn scan(corners: [Vec3; 3], top: usize, [width, height]: [usize; 2], mut visit: impl FnMut([usize; 2], f32, Vec3)) {
    let [a, b, c] = corners.map(|corner| (corner.truncate() - Vec2::Y * top as f32) * SAMPLES as f32 - 0.5);
    let to_weights = glam::Mat2::from_cols(b - a, c - a).inverse_or_zero();
    let mut sorted = [a, b, c];
    sorted.sort_by(|p, q| p.y.total_cmp(&q.y));
    let [first, middle, last] = sorted;
    let nearness = Vec3::from_array(corners.map(|corner| corner.z));
    for y in first.y.ceil() as usize..(last.y.ceil() as usize).min(height) {
        let x_on = |from: Vec2, to: Vec2| from.x + (y as f32 - from.y) / (to.y - from.y) * (to.x - from.x);
        let (long, short) =
            (x_on(first, last), if (y as f32) < middle.y { x_on(first, middle) } else { x_on(middle, last) });
        for x in long.min(short).ceil() as usize..(long.max(short).ceil() as usize).min(width) {
            let weights = (to_weights * (Vec2::new(x as f32, y as f32) - a)).clamp(Vec2::ZERO, Vec2::ONE);
            let weights = Vec3::new(1.0 - weights.x - weights.y, weights.x, weights.y);
            visit([x, y], weights.dot(nearness), weights);
        }
    }
}

/// Draws opaque `solids` over `paper`, then blends on the `inks` that are no farther than they are.
/// With `inks_overhang`, ink is drawn on bare paper too.
pub fn paint<S: Sync, I: Sync>(
    size: UVec2,
    paper: Vec4,
    (solids, solid_colour): (&[Triangle<S>], Painter<S>),
    (inks, ink_colour): (&[Triangle<I>], Painter<I>),
    inks_overhang: bool,
) -> Pixels {
    let (solid_bands, ink_bands) = rayon::join(|| bands(solids, size), || bands(inks, size));
    let mut pixels = Pixels::new(size.x, size.y);
    let width = size.x as usize * SAMPLES;
    pixels.par_chunks_mut(size.x as usize * 4 * BAND).enumerate().for_each(|(band, bytes)| {
        let extent = [width, bytes.len() / (size.x as usize * 4) * SAMPLES];
        let mut samples = vec![(f32::MIN, paper); width * extent[1]];
        for triangle in solid_bands[band].iter().map(|&number| &solids[number as usize]) {
            // As with multisampling, a colour serves every sample of a pixel's row.
            let mut shaded = ([usize::MAX; 2], Vec4::ZERO);
            scan(triangle.corners, band * BAND, extent, |[x, y], nearness, weights| {
                if nearness > samples[y * width + x].0 {
                    if shaded.0 != [x / SAMPLES, y] {
                        shaded = ([x / SAMPLES, y], solid_colour(&triangle.tag, weights));
                    }
                    samples[y * width + x] = (nearness, shaded.1);
                }
            });
        }
        for triangle in ink_bands[band].iter().map(|&number| &inks[number as usize]) {
            scan(triangle.corners, band * BAND, extent, |[x, y], nearness, weights| {
                let (behind, colour) = &mut samples[y * width + x];
                if nearness >= *behind && (inks_overhang || *behind > f32::MIN) {
                    let ink = ink_colour(&triangle.tag, weights);
                    *colour = ink + *colour * (1.0 - ink.w);
                }
            });
        }
        for (index, pixel) in bytes.as_chunks_mut::<4>().0.iter_mut().enumerate() {
            let (x, y) = (index % size.x as usize * SAMPLES, index / size.x as usize * SAMPLES);
            let sum: Vec4 =
                (y..y + SAMPLES).flat_map(|row| &samples[row * width + x..][..SAMPLES]).map(|sample| sample.1).sum();
            *pixel = (sum * (255.0 / (SAMPLES * SAMPLES) as f32) + 0.5).to_array().map(|channel| channel as u8);
        }
    });
    pixels
}
