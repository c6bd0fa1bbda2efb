//! Wide blurs, distances and resampling, on grids of values.

use glam::{IVec2, Vec2, Vec4};
use image::Rgba32FImage;
use image::imageops::{self, FilterType};

use super::raster::{self, Raster};

impl Raster<f32> {
    /// The grid under a filter that is nearly a Gaussian of this `deviation`. Its cost does not depend on that.
    pub fn softened(&self, deviation: f32) -> Self {
        // Two boxes of width w have a variance of (w * w - 1) / 6.
        let reach = ((6.0 * deviation * deviation + 1.0).sqrt() / 2.0) as i32;
        if reach == 0 {
            return self.blurred();
        }
        let down = |grid: &Self| grid.column_means(reach).column_means(reach).transposed();
        down(&down(self))
    }

    /// As [`Raster::softened`], but of the values where `weights` has any.
    pub fn softened_within(&self, weights: &Self, deviation: f32) -> Self {
        let sums = self.zip(weights, |value, weight| value * weight).softened(deviation);
        sums.zip(&weights.softened(deviation), |sum, weight| sum.max(0.0) / weight.max(1e-4))
    }

    fn column_means(&self, reach: i32) -> Self {
        let width = self.size.x as usize;
        let row = |y: i32| &self.values[y.clamp(0, self.size.y - 1) as usize * width..][..width];
        let (mut sums, mut values) = (vec![0.0; width], Vec::with_capacity(self.values.len()));
        for y in -reach - 1..reach {
            sums.iter_mut().zip(row(y)).for_each(|(sum, value)| *sum += value);
        }
        for y in 0..self.size.y {
            let changes = row(y + reach).iter().zip(row(y - reach - 1));
            sums.iter_mut().zip(changes).for_each(|(sum, (gained, lost))| *sum += gained - lost);
            values.extend(sums.iter().map(|sum| sum / (2 * reach + 1) as f32));
        }
        Self { size: self.size, values }
    }

    fn transposed(&self) -> Self {
        let width = self.size.x as usize;
        let values = (0..width).flat_map(|x| self.values[x..].iter().step_by(width).copied()).collect();
        Self { size: IVec2::new(self.size.y, self.size.x), values }
    }

    /// The grid with `factor` cells along each of its own, by Catmull and Rom's cubic.
    pub fn enlarged(&self, factor: i32) -> Self {
        let down = |grid: &Self| {
            let value = |cell: IVec2| {
                let place = (cell.y as f32 + 0.5) / factor as f32 - 0.5;
                let (row, t) = (place.floor() as i32, place - place.floor());
                let [a, b, c, d] = [-1, 0, 1, 2].map(|step| grid.clamped(cell.with_y(row + step)));
                b + 0.5 * t * (c - a + t * (2.0 * a - 5.0 * b + 4.0 * c - d + t * (3.0 * (b - c) + d - a)))
            };
            Self::from_fn(grid.size * IVec2::new(1, factor), value).transposed()
        };
        down(&down(self))
    }

    /// The gradient at `cell`.
    pub fn slope(&self, cell: IVec2) -> Vec2 {
        Vec2::from_array(IVec2::AXES.map(|axis| self.clamped(cell + axis) - self.clamped(cell - axis))) / 2.0
    }
}

impl Raster<bool> {
    /// At each cell, the distance to the nearest true one.
    pub fn distances(&self) -> Raster<f32> {
        raster::nearest_seed(self, false).map(|step| step.as_vec2().length())
    }
}

impl Raster<Vec4> {
    /// The same picture, whose channels are from 0 to 1, with another number of pixels.
    pub fn resized(&self, size: IVec2) -> Self {
        let channels = bytemuck::cast_slice(&self.values).to_vec();
        let picture = Rgba32FImage::from_raw(self.size.x as u32, self.size.y as u32, channels);
        let Some(picture) = picture.filter(|_| size != self.size) else { return self.clone() };
        let resized = imageops::resize(&picture, size.x as u32, size.y as u32, FilterType::CatmullRom);
        Self { size, values: resized.pixels().map(|pixel| Vec4::from_array(pixel.0)).collect() }
    }
}

impl<T: Copy> Raster<T> {
    /// As [`Raster::smooth`] but quicker, where the nodes are the corners of the whole and `share` is from 0 to 1 across it.
    #[inline(always)]
    pub fn across(&self, share: Vec2) -> f32
    where
        T: Into<f32>,
    {
        let last = self.size - 1;
        let node = share.max(Vec2::ZERO).min(Vec2::ONE) * last.as_vec2();
        let cell = node.as_ivec2();
        let (blend, next) = (node - cell.as_vec2(), (cell + 1).min(last));
        let at = |x: i32, y: i32| -> f32 { self.values[(y * self.size.x + x) as usize].into() };
        let (upper, lower) = (at(cell.x, cell.y), at(cell.x, next.y));
        let [upper, lower] =
            [upper + (at(next.x, cell.y) - upper) * blend.x, lower + (at(next.x, next.y) - lower) * blend.x];
        upper + (lower - upper) * blend.y
    }

    /// The values of two grids of one size, combined.
    pub fn zip<U: Copy, V>(&self, other: &Raster<U>, combine: impl Fn(T, U) -> V) -> Raster<V> {
        let values = self.values.iter().zip(&other.values).map(|(&own, &theirs)| combine(own, theirs)).collect();
        Raster { size: self.size, values }
    }

    /// The part of this `size` from `corner`. Past its borders the grid is mirrored.
    pub fn window(&self, corner: IVec2, size: IVec2) -> Self {
        let mirrored = |cell: IVec2| cell.max(-1 - cell).min(2 * self.size - 1 - cell);
        Self::from_fn(size, |cell| self.clamped(mirrored(corner + cell)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_softened_point_keeps_its_sum_and_has_about_the_deviation_asked_for() {
        let middle = IVec2::new(40, 30);
        let soft = Raster::from_fn(2 * middle + 1, |cell| f32::from(cell == middle)).softened(5.0);
        let variance: f32 =
            raster::cells(soft.size).map(|cell| soft.clamped(cell) * (cell.x as f32 - 40.0).powi(2)).sum();
        assert!((soft.values.iter().sum::<f32>() - 1.0).abs() < 1e-4 && (variance.sqrt() - 5.0).abs() < 0.5);
    }
}
