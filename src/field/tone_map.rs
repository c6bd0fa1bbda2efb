//! A picture on a page, whose darkness the ink follows.

use std::sync::Arc;

use glam::Vec2;

use crate::geom::raster::Raster;

pub struct ToneMap {
    /// Its brightness as seen on white.
    luma: Arc<Raster<f32>>,
    /// If any of it is transparent.
    opacity: Option<Raster<f32>>,
    /// Where it lies on the page.
    corner: Vec2,
    size: Vec2,
}

impl ToneMap {
    /// An opaque picture over the whole of a `page`.
    pub fn stretched(luma: Arc<Raster<f32>>, page: Vec2) -> Self {
        Self { luma, opacity: None, corner: Vec2::ZERO, size: page }
    }

    /// A picture in the middle of `room`, as large as fits. A plain gradient has no shape to keep, and fills it.
    pub fn fitted(luma: Arc<Raster<f32>>, opacity: Option<Raster<f32>>, room: Vec2) -> Self {
        let own = luma.size.as_vec2();
        let size = own * (room / own).min_element();
        // Within a pixel of either, it was meant to fit.
        let is_near = (room - size).max_element() <= (size.x / own.x).max(1.0);
        let size = if is_near || [Some(&*luma), opacity.as_ref()].into_iter().flatten().all(is_gradient) {
            room
        } else {
            size
        };
        Self { luma, opacity, corner: (room - size) / 2.0, size }
    }

    /// The darkness at `point`, and the opacity. Beside the picture that is nothing.
    pub fn at(&self, point: Vec2) -> (f32, f32) {
        let share = (point - self.corner) / self.size;
        let is_beside = (0..2).any(|axis| self.corner[axis] > 0.0 && !(0.0..=1.0).contains(&share[axis]));
        let pixel = share * self.luma.size.as_vec2();
        let opacity = if is_beside { 0.0 } else { self.opacity.as_ref().map_or(1.0, |opacity| opacity.smooth(pixel)) };
        ((1.0 - self.luma.smooth(pixel)) / opacity.max(1e-6), opacity)
    }
}

/// Whether it changes in one direction only.
fn is_gradient(picture: &Raster<f32>) -> bool {
    /// Dithering changes a pixel by less than this.
    const NOISE: f32 = 0.02;
    let rows = || picture.values.chunks(picture.size.x as usize);
    let is_same = |(a, b): (&f32, &f32)| (a - b).abs() < NOISE;
    rows().all(|row| row.iter().zip(&picture.values).all(is_same))
        || rows().all(|row| row.iter().all(|value| is_same((value, &row[0]))))
}
