//! A supersampling triangle rasteriser with a depth buffer. It draws a band of rows at a time, so its memory is small.

use std::ops::Range;

use fearless_simd::{Level, dispatch};
use glam::{UVec2, Vec2, Vec3, Vec4};
use rayon::prelude::*;
use smallvec::{SmallVec, smallvec};

use super::pixels::Pixels;
use crate::geom::polygon;
use crate::geom::scan::{self, RUN, Scan};

/// Samples each way in a pixel.
const SAMPLES: usize = 4;
/// Rows of pixels in a band, whose samples then fit in a processor's cache.
const ROWS: usize = 8;
/// Each run of at least this many bands clears its own samples first.
const BANDS_AT_A_TIME: usize = 8;
/// Every other byte of a colour. Two channels can then be worked on at once.
const ALTERNATE: u32 = 0x00ff_00ff;

/// The premultiplied colour of a triangle.
#[derive(Clone, Copy)]
pub enum Paint<'a> {
    Flat(Vec4),
    /// At the point with these weights.
    Varying(&'a dyn Fn(Vec3) -> Vec4),
}

/// The samples of one band.
pub struct Band {
    pub number: usize,
    size: [usize; 2],
    nearness: Vec<f32>,
    colours: Vec<u32>,
    /// The columns that have been drawn in.
    drawn: Range<usize>,
}

/// Things, listed by the bands that they reach into.
pub struct Bins(Vec<(u32, u32)>);

fn packed(colour: Vec4) -> u32 {
    u32::from_le_bytes((colour * 255.0 + 0.5).to_array().map(|channel| channel as u8))
}

#[inline]
fn over(ink: u32, under: u32) -> u32 {
    let faded = |channels: u32| {
        let product = (channels & ALTERNATE) * (255 - (ink >> 24)) + 0x0080_0080;
        (product + (product >> 8 & ALTERNATE)) >> 8 & ALTERNATE
    };
    ink.wrapping_add(faded(under) | faded(under >> 8) << 8)
}

/// Whether ink shows, given its nearness and that of the solid behind it.
#[inline]
fn shows_ink(overhangs: bool) -> impl Fn(f32, f32) -> bool + Copy {
    move |own, behind| (own >= behind) & (overhangs | (behind > f32::MIN))
}

impl Bins {
    /// Each thing has a number, and corners in a picture of `size`.
    pub fn of<'a>(size: UVec2, things: impl Iterator<Item = (usize, &'a [Vec3])>) -> Self {
        let mut listed = Vec::new();
        for (number, corners) in things {
            let (low, high) = polygon::bounds(corners.iter().map(|corner| corner.truncate()));
            if high.min_element() >= 0.0 && low.cmplt(size.as_vec2()).all() {
                let [first, last] = [low.y as u32, (high.y as u32).min(size.y)].map(|row| row / ROWS as u32);
                listed.extend((first..=last).map(|band| (band, number as u32)));
            }
        }
        // The numbers are in order already.
        listed.sort_by_key(|&(band, _)| band);
        Self(listed)
    }

    /// The numbers of those in `band`, in order.
    pub fn within(&self, band: &Band) -> impl Iterator<Item = usize> + use<'_> {
        let number = band.number as u32;
        let later = &self.0[self.0.partition_point(|entry| entry.0 < number)..];
        later.iter().take_while(move |entry| entry.0 == number).map(|entry| entry.1 as usize)
    }
}

impl Band {
    /// A `corner` in pixels, with nearness as z, in the samples of this band. It is about to be drawn.
    #[inline]
    fn admit(&mut self, corner: Vec3) -> Vec3 {
        let sample = (corner.truncate() - Vec2::Y * (self.number * ROWS) as f32) * SAMPLES as f32 - 0.5;
        let column = (sample.x as i32).clamp(0, self.size[0] as i32 - 1) as usize;
        self.drawn = self.drawn.start.min(column)..self.drawn.end.max(column + 1);
        sample.extend(corner.z)
    }

    #[inline]
    fn scan(&mut self, corners: [Vec3; 3]) -> Scan {
        Scan::of(corners.map(|corner| self.admit(corner)))
    }

    /// Whether a polygon reaches any of its rows. Most of a long stroke's do not.
    #[inline]
    pub fn meets(&self, corners: impl Iterator<Item = Vec3>) -> bool {
        let top = (self.number * ROWS) as f32;
        let sides = |corner: Vec3| u8::from(corner.y >= top) | u8::from(corner.y <= top + ROWS as f32) << 1;
        corners.fold(0, |reached, corner| reached | sides(corner)) == 0b11
    }

    /// The nearness and the colours of some samples of row `y`.
    #[inline]
    fn samples(&mut self, y: usize, columns: &Range<usize>) -> (&mut [f32], &mut [u32]) {
        let samples = y * self.size[0] + columns.start..y * self.size[0] + columns.end;
        (&mut self.nearness[samples.clone()], &mut self.colours[samples])
    }

    /// Puts `blend` of its colour in each sample of a run that `shows`, given its height and what is behind.
    #[inline(always)]
    fn cover(
        &mut self,
        (first, heights): (usize, [f32; RUN]),
        shows: impl Fn(f32, f32) -> bool,
        blend: impl Fn(u32) -> u32,
    ) {
        let (nearness, colours) = (&self.nearness[first..first + RUN], &mut self.colours[first..first + RUN]);
        let covered: [u32; RUN] =
            std::array::from_fn(|k| if shows(heights[k], nearness[k]) { blend(colours[k]) } else { colours[k] });
        colours.copy_from_slice(&covered);
    }

    /// Draws a triangle that hides what is behind it.
    pub fn solid(&mut self, corners: [Vec3; 3], paint: Paint) {
        let scan = self.scan(corners);
        match paint {
            Paint::Flat(colour) => {
                let flat = packed(colour);
                scan.runs(self.size, |first, heights| {
                    self.cover((first, heights), |own, behind| own > behind, |_| flat)
                });
            }
            Paint::Varying(colour_at) => scan.rows(self.size, |y, columns| {
                let (heights, (nearness, colours)) = (scan.heights(columns.start, y), self.samples(y, &columns));
                // As with multisampling, a colour serves every sample of a pixel's row.
                let (samples, mut shaded) = (nearness.iter().zip(colours).enumerate(), (usize::MAX, 0));
                for (steps, (_, colour)) in samples.filter(|(steps, sample)| heights(*steps) > *sample.0) {
                    let x = columns.start + steps;
                    if shaded.0 != x / SAMPLES {
                        shaded = (x / SAMPLES, packed(colour_at(scan.weights(x, y))));
                    }
                    *colour = shaded.1;
                }
            }),
        }
        scan.raise(self.size, &mut self.nearness);
    }

    /// As [`Band::solid`], when all solids are the colour of the paper.
    pub fn blank(&mut self, corners: [Vec3; 3]) {
        self.scan(corners).raise(self.size, &mut self.nearness);
    }

    /// Blends on a convex polygon, where it is no farther than the solids. If it `overhangs`, it is drawn on bare paper too.
    pub fn ink(&mut self, corners: impl Iterator<Item = Vec3>, colour: Vec4, overhangs: bool) {
        let corners: SmallVec<[Vec3; 16]> = corners.map(|corner| self.admit(corner)).collect();
        let flat = packed(colour);
        if flat >> 24 == 255 {
            dispatch!(Level::new(), _ => self.cover_polygon(&corners, overhangs, |_| flat));
        } else {
            dispatch!(Level::new(), _ => self.cover_polygon(&corners, overhangs, |under| over(flat, under)));
        }
    }

    /// `corners` are in samples. It is inlined throughout, so that it is compiled for each width of vector.
    #[inline(always)]
    fn cover_polygon(&mut self, corners: &[Vec3], overhangs: bool, blend: impl Fn(u32) -> u32 + Copy) {
        scan::convex_runs::<{ ROWS * SAMPLES }>(
            corners,
            self.size,
            #[inline(always)]
            |first, heights| self.cover((first, heights), shows_ink(overhangs), blend),
        );
    }

    /// The same for a triangle whose colour varies with the weights of its corners.
    pub fn varying_ink(&mut self, corners: [Vec3; 3], colour_at: impl Fn(Vec3) -> Vec4, overhangs: bool) {
        let (scan, shows) = (self.scan(corners), shows_ink(overhangs));
        scan.rows(self.size, |y, columns| {
            let (heights, (nearness, colours)) = (scan.heights(columns.start, y), self.samples(y, &columns));
            let samples = nearness.iter().zip(colours).enumerate();
            for (steps, (_, colour)) in samples.filter(|(steps, sample)| shows(heights(*steps), *sample.0)) {
                *colour = over(packed(colour_at(scan.weights(columns.start + steps, y))), *colour);
            }
        });
    }

    /// The same, but one colour serves each half of a pixel. The halves look at opposite corners, so that a fine texture
    /// does not alias.
    pub fn textured_ink(&mut self, corners: [Vec3; 3], colour_at: impl Fn(Vec3) -> Vec4, overhangs: bool) {
        /// For each row of samples in a pixel, the column that is looked at.
        const COLUMNS: [usize; SAMPLES] = [1, 1, 3, 3];
        let (scan, shows) = (self.scan(corners), shows_ink(overhangs));
        // For each pixel from the leftmost: the half that was last coloured, and its colour.
        let (low, high) = polygon::bounds(corners.map(Vec3::truncate));
        let [first, last] = [low.x - 1.0, high.x + 1.0].map(|x| (x as usize).min(self.size[0] / SAMPLES));
        let mut coloured: SmallVec<[(usize, u32); 64]> = smallvec![(usize::MAX, 0); last + 1 - first];
        scan.rows(self.size, |y, columns| {
            let (heights, (nearness, colours)) = (scan.heights(columns.start, y), self.samples(y, &columns));
            let (samples, half) = (nearness.iter().zip(colours).enumerate(), y / (SAMPLES / 2));
            for (steps, (_, colour)) in samples.filter(|(steps, sample)| shows(heights(*steps), *sample.0)) {
                let pixel = (columns.start + steps) / SAMPLES;
                let known = &mut coloured[pixel.clamp(first, last) - first];
                if known.0 != half {
                    let x = (pixel * SAMPLES + COLUMNS[y % SAMPLES]).clamp(columns.start, columns.end - 1);
                    *known = (half, packed(colour_at(scan.weights(x, y))));
                }
                *colour = over(known.1, *colour);
            }
        });
    }

    /// Averages the samples into `pixels`, and leaves the band bare again.
    #[inline(always)]
    fn resolve(&mut self, pixels: &mut [[u8; 4]], paper: u32) {
        const COUNT: u32 = (SAMPLES * SAMPLES) as u32;
        let (width, drawn) = (self.size[0], self.drawn.start / SAMPLES..self.drawn.end.div_ceil(SAMPLES));
        pixels.fill(paper.to_le_bytes());
        if drawn.is_empty() {
            return;
        }
        let columns = drawn.start * SAMPLES..drawn.end * SAMPLES;
        for (row, samples) in pixels.chunks_mut(width / SAMPLES).zip(self.colours.chunks(width * SAMPLES)) {
            let rows: [&[[u32; SAMPLES]]; SAMPLES] =
                std::array::from_fn(|y| samples[y * width..][columns.clone()].as_chunks().0);
            for (x, pixel) in row[drawn.clone()].iter_mut().enumerate() {
                let mean = |shift: u32| {
                    let sum: u32 = rows.iter().flat_map(|row| row[x]).map(|sample| sample >> shift & ALTERNATE).sum();
                    (((sum + COUNT / 2 * 0x0001_0001) / COUNT) & ALTERNATE) << shift
                };
                *pixel = (mean(0) | mean(8)).to_le_bytes();
            }
        }
        for y in 0..self.size[1] {
            let (nearness, colours) = self.samples(y, &columns);
            nearness.fill(f32::MIN);
            colours.fill(paper);
        }
        self.drawn = width..0;
    }
}

/// A picture on `paper`, of which `draw` draws each band.
pub fn paint(size: UVec2, paper: Vec4, draw: impl Fn(&mut Band) + Sync) -> Pixels {
    let (mut pixels, paper, width) = (Pixels::new(size.x, size.y), packed(paper), size.x as usize * SAMPLES);
    let samples = width * ROWS * SAMPLES + RUN;
    let bare = || Band {
        number: 0,
        size: [width, 0],
        nearness: vec![f32::MIN; samples],
        colours: vec![paper; samples],
        drawn: width..0,
    };
    pixels.par_chunks_mut(size.x as usize * 4 * ROWS).enumerate().with_min_len(BANDS_AT_A_TIME).for_each_init(
        bare,
        |band, (number, bytes)| {
            (band.number, band.size[1]) = (number, bytes.len() / (size.x as usize * 4) * SAMPLES);
            draw(band);
            dispatch!(Level::new(), _ => band.resolve(bytes.as_chunks_mut().0, paper));
        },
    );
    pixels
}
