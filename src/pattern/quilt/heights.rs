//! A picture whose brightness is height.

use glam::{IVec2, Vec2, Vec4};

use super::paper::{LONGEST_SIDE, Pigment};
use crate::error::{Fault, Parsed};
use crate::geom::raster::{self, Raster};
use crate::geom::stats;

/// From 0 at its darkest to 1 at its brightest.
pub struct Heights(pub Raster<f32>);

impl Heights {
    /// With the number of pixels of `luma` along each of its own.
    pub fn of(luma: &Raster<f32>) -> Parsed<(Self, f32)> {
        let factor = (luma.size.max_element() as u32).div_ceil(LONGEST_SIDE) as i32;
        let square =
            |cell: IVec2| raster::cells(IVec2::splat(factor)).map(move |step| luma.clamped(cell * factor + step));
        let own = Raster::from_fn((luma.size / factor).max(IVec2::ONE), |cell| stats::mean(square(cell)));
        let (low, high) = own.values.iter().fold((f32::MAX, f32::MIN), |(low, high), &at| (low.min(at), high.max(at)));
        if high <= low {
            return Err(Fault::new("is one grey throughout, so it has no heights"));
        }
        // A stored arrangement holds them to 16 bits, and must give the same relief.
        Ok((Self(own.map(|luma| ((luma - low) / (high - low) * 65_535.0).round() / 65_535.0)), factor as f32))
    }

    /// Whether much of it is neither high nor low. Marks on paper are one or the other.
    pub fn is_continuous(&self) -> bool {
        const MIDDLE: std::ops::Range<f32> = 0.2..0.8;
        const MUCH: f32 = 0.4;
        stats::mean(self.0.probes().map(|height| f32::from(MIDDLE.contains(&height)))) > MUCH
    }

    /// As black ink that is deepest where it is lowest.
    pub fn as_ink(&self) -> Pigment {
        Pigment { pixels: self.0.map(|height| Vec4::W * (1.0 - height)), paper: None, shrunk_by: 1.0 }
    }

    /// At `point`, in pixels. Past its borders it is mirrored.
    #[inline]
    pub fn at(&self, point: Vec2) -> f32 {
        let size = self.0.size.as_vec2();
        self.0.smooth(size - (size - point.abs()).abs())
    }

    /// The same with no detail that points this many pixels apart would miss.
    pub fn for_step(&self, step: f32) -> Self {
        // The least blur, which this gives up to a step of two or so, also takes out the stairs of the pixels.
        Self(self.0.softened(0.4 * step))
    }
}
