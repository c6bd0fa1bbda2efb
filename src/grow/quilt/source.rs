//! The places in a sample that a patch may be taken from, as the kernel searches them.

use glam::{IVec2, Vec2};

use crate::geom::raster::{self, Raster};
use crate::geom::stats;
use crate::matching::patches::{BLOCK, Planes, Tap};
use crate::pattern::quilt::{Exemplar, Feature};

/// The planes have a value for each so many line widths, and at least this many in a patch's radius.
const STEP: f32 = 0.62;
const FEWEST_STEPS: f32 = 12.0;
/// In radii: how far inside the drawn part a place must be. The rim of a patch is seldom kept whole.
const DEPTH: f32 = 0.95;
/// In radii: a bent patch reaches no farther into the sample.
const MARGIN: f32 = 1.5;

/// Places are pixels of `features`, which is the exemplar's with a margin.
pub struct Source {
    features: Raster<Feature>,
    is_open: Raster<bool>,
    margin: i32,
    /// In sample units.
    pub pixel: f32,
    /// Pixels for each value of the planes, and their size.
    stride: i32,
    size: IVec2,
    pub channels: usize,
    pub blocks: Vec<Block>,
    /// The mean square difference between two features that are taken at random, in each channel.
    pub spreads: [f32; 4],
}

/// Places that are searched together.
pub struct Block {
    /// In the planes.
    pub corner: IVec2,
    /// The mean of those of its places that may be taken, in sample units.
    pub middle: Vec2,
}

impl Source {
    pub fn of(exemplar: &Exemplar, radius: f32) -> Self {
        let pixel = exemplar.pixel;
        let stride = ((STEP * exemplar.medium.width).min(radius / FEWEST_STEPS) / pixel).round().max(1.0) as i32;
        let margin = (MARGIN * radius / pixel) as i32 + 2 * stride;
        let size = (exemplar.features.size + 2 * margin) / stride + BLOCK;
        let features = exemplar.features.window(IVec2::splat(-margin), size * stride);
        let deepest = exemplar.depths.values.iter().copied().fold(0.0, f32::max);
        let depth = (DEPTH * radius).min(deepest - 2.0 * stride as f32 * pixel).max(0.0);
        let is_open =
            Raster::from_fn(features.size, |cell| exemplar.depths.get(cell - margin).is_some_and(|own| own >= depth));
        let channels = if exemplar.is_coloured { 4 } else { 2 };
        let drawn = || {
            exemplar
                .features
                .values
                .iter()
                .zip(&exemplar.depths.values)
                .filter(|pair| *pair.1 > 0.0)
                .map(|pair| *pair.0)
        };
        let spread = |channel: usize| {
            let mean = stats::mean(drawn().map(|feature| feature[channel].into()));
            2.0 * stats::mean(drawn().map(|feature| (f32::from(feature[channel]) - mean).powi(2)))
        };
        let spreads = [0, 1, 2, 3].map(|channel| spread(channel).max(1.0));
        let mut source = Self { features, is_open, margin, pixel, stride, size, channels, blocks: Vec::new(), spreads };
        source.blocks = source.blocks();
        source
    }

    fn blocks(&self) -> Vec<Block> {
        let open = || raster::cells(self.size).filter(|&cell| self.is_open(cell * self.stride));
        let (low, high) = open().fold((self.size, IVec2::ZERO), |(low, high), cell| (low.min(cell), high.max(cell)));
        let block = |corner: IVec2| {
            let places =
                raster::cells(BLOCK).map(|cell| (corner + cell) * self.stride).filter(|&place| self.is_open(place));
            let sum: glam::Vec3 = places.map(|place| self.in_sample(place).extend(1.0)).sum();
            (sum.z > 0.0).then(|| Block { corner, middle: sum.truncate() / sum.z })
        };
        raster::cells((high - low) / BLOCK + 1).filter_map(|cell| block(low + cell * BLOCK)).collect()
    }

    pub fn planes(&self) -> Planes {
        let pixels = || raster::cells(self.size).map(|cell| cell * self.stride);
        let barred = pixels().map(|pixel| u16::from(!self.is_open(pixel)));
        let channel = |channel: usize| pixels().map(move |pixel| self.features.clamped(pixel)[channel].into());
        Planes { width: self.size.x as u32, values: barred.chain((0..self.channels).flat_map(channel)).collect() }
    }

    /// The number of a value in the first plane.
    pub fn in_planes(&self, cell: IVec2) -> i32 {
        cell.y * self.size.x + cell.x
    }

    /// The place that is `found` from the corner of a `block`.
    pub fn place(&self, block: &Block, found: IVec2) -> IVec2 {
        (block.corner + found) * self.stride
    }

    /// Taps that ask for `feature` at `offset`, which is in sample units.
    pub fn taps(&self, offset: Vec2, feature: Feature) -> impl Iterator<Item = Tap> {
        let within = self.in_planes((offset / (self.pixel * self.stride as f32)).round().as_ivec2());
        let plane = self.size.element_product();
        (0..self.channels).map(move |channel| Tap {
            offset: ((channel as i32 + 1) * plane + within) as u32,
            value: feature[channel].into(),
        })
    }

    pub fn is_open(&self, place: IVec2) -> bool {
        self.is_open.get(place) == Some(true)
    }

    pub fn in_sample(&self, place: IVec2) -> Vec2 {
        ((place - self.margin).as_vec2() + 0.5) * self.pixel
    }

    /// The feature at `point` of the sample.
    #[inline]
    pub fn feature_at(&self, point: Vec2) -> Feature {
        self.features.clamped((point / self.pixel + self.margin as f32).as_ivec2())
    }

    /// What takes a place's number to that of the pixel at `offset` from it, which is in sample units.
    pub fn step(&self, offset: Vec2) -> i32 {
        let steps = (offset / self.pixel + (self.margin as f32 + 0.5)).as_ivec2() - self.margin;
        steps.y * self.features.size.x + steps.x
    }

    /// The feature one such `step` from `place`.
    #[inline]
    pub fn feature(&self, place: IVec2, step: i32) -> Feature {
        self.features.values[(place.y * self.features.size.x + place.x + step) as usize]
    }
}
