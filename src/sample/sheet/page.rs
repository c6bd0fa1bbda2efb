//! A sheet that has been squared up: its paper, its ink and what is printed on it.

use glam::{IVec2, Vec2, Vec3};
use image::RgbaImage;
use rayon::prelude::*;

use super::perspective::Perspective;
use super::ruling;
use crate::geom::colour::Colour;
use crate::geom::raster::{self, Raster};
use crate::geom::{polygon, stats};

/// Cells along the longer side: of the picture in which the sheet is found, and of the page in which its ink is.
pub const COARSE: f32 = 400.0;
const FINE: f32 = 1200.0;

/// The part of `view` between two corners, in at most `cells` along a side. Each is the mean of the pixels that it covers.
pub fn seen(picture: &RgbaImage, view: &Perspective, (low, high): (Vec2, Vec2), cells: f32) -> Raster<Vec3> {
    let size = ((high - low) * (cells / (high - low).max_element()).min(1.0)).round().max(Vec2::ONE);
    let (step, last) = ((high - low) / size, IVec2::new(picture.width() as i32, picture.height() as i32) - 1);
    let pixel = |at: IVec2| {
        let at = at.clamp(IVec2::ZERO, last).as_uvec2();
        let pixel = Colour(picture.get_pixel(at.x, at.y).0).unit();
        Vec3::ONE.lerp(pixel.truncate(), pixel.w)
    };
    let bilinear = |point: Vec2| {
        let (corner, share) = ((point - 0.5).floor().as_ivec2(), (point - 0.5).fract_gl());
        let row = |y: i32| pixel(corner + IVec2::new(0, y)).lerp(pixel(corner + IVec2::new(1, y)), share.x);
        row(0).lerp(row(1), share.y)
    };
    // Each tap reads two pixels each way.
    let taps = (step.max_element() / 2.0).ceil().min(4.0) as i32;
    let mean = |cell: IVec2| {
        let points = raster::cells(IVec2::splat(taps)).map(|tap| cell.as_vec2() + (tap.as_vec2() + 0.5) / taps as f32);
        points.map(|point| bilinear(view.in_picture(low + point * step))).sum::<Vec3>() / (taps * taps) as f32
    };
    let size = size.as_ivec2();
    let row = |y: i32| (0..size.x).map(move |x| mean(IVec2::new(x, y)));
    Raster { size, values: (0..size.y).into_par_iter().flat_map_iter(row).collect() }
}

/// A sheet that has been squared up. Pale ink on dark paper is held as its negative.
pub struct Page {
    pub view: Perspective,
    pub is_negative: bool,
    /// On the coarse grid: what is paper, its convex outline, and its colour with the lines taken out.
    pub is_paper: Raster<bool>,
    pub outline: Vec<Vec2>,
    pub ground: Raster<Vec3>,
    /// On the fine grid: how dark it is, where 1 is the least that is ink.
    pub ink: Raster<f32>,
    pub is_ruled: bool,
}

impl Page {
    /// `is_paper` takes a point of the picture.
    pub fn of(picture: &RgbaImage, view: Perspective, is_paper: impl Fn(Vec2) -> bool) -> Option<Self> {
        /// In coarse cells: half the widest line, and the strip at the paper's edge that has its shadow.
        const LINE: i32 = 8;
        const EDGE: i32 = 2;
        /// Ink is at least this dark, and this many times as dark as the grain.
        const FAINTEST: f32 = 0.06;
        const ABOVE_GRAIN: f32 = 3.0;
        /// Anything with more grain than this is shading, and no bare paper.
        const ROUGHEST: f32 = 0.027;
        let mut coarse = seen(picture, &view, (Vec2::ZERO, view.size), COARSE);
        let mut fine = seen(picture, &view, (Vec2::ZERO, view.size), FINE).blurred();
        let [to_view, to_coarse] = [view.size / coarse.size.as_vec2(), coarse.size.as_vec2() / fine.size.as_vec2()];
        let is_paper = Raster::from_fn(coarse.size, |cell| is_paper(view.in_picture((cell.as_vec2() + 0.5) * to_view)))
            .extreme_within(EDGE, |a, b| a & b);
        let outline = polygon::hull(
            raster::cells(coarse.size).filter(|&cell| is_paper.clamped(cell)).map(|cell| cell.as_vec2() + 0.5),
        );

        let is_negative = has_pale_ink(&coarse, &is_paper);
        if is_negative {
            [coarse, fine] = [coarse, fine].map(|pixels| pixels.map(|pixel| 1.0 - pixel));
        }
        let brightest = fine.extreme_within(1, Vec3::max);
        let ground = Raster::from_fn(coarse.size, |cell| brightest.smooth((cell.as_vec2() + 0.5) / to_coarse))
            .extreme_within(LINE, Vec3::max)
            .extreme_within(LINE + 1, Vec3::min)
            .map(|colour| colour.max(Vec3::splat(0.02)));
        let on_paper =
            |cell: IVec2| Some((cell.as_vec2() + 0.5) * to_coarse).filter(|at| is_paper.clamped(at.as_ivec2()));
        let missing =
            Raster::from_fn(fine.size, |cell| on_paper(cell).map(|at| 1.0 - fine.clamped(cell) / ground.smooth(at)));

        // The closing is the upper envelope of the grain, so bare paper is a little dark against it.
        let level =
            |share: f32| stats::quantile(missing.probes().flatten().map(|dark| dark.element_sum() / 3.0), share);
        let (bare, grain) = (level(0.35)?, level(0.35)? - level(0.05)?);
        if grain > ROUGHEST {
            return None;
        }
        let darkness = missing.map(|dark| dark.map_or(Vec3::ZERO, |dark| dark - bare));
        let floor = FAINTEST.max(ABOVE_GRAIN * grain);
        let print = ruling::darkness(&darkness, floor);
        let ink = darkness.map(|dark| (dark / print.unwrap_or(Vec3::splat(floor))).max_element());
        let ground = ground.map(|colour| colour * (1.0 - bare - grain));
        Some(Self { view, is_negative, is_paper, outline, ground, ink, is_ruled: print.is_some() })
    }

    /// The coarse cells that have ink in them.
    pub fn inked(&self) -> Raster<bool> {
        let (mut inked, to_coarse) =
            (self.is_paper.map(|_| false), self.is_paper.size.as_vec2() / self.ink.size.as_vec2());
        for cell in raster::cells(self.ink.size).filter(|&cell| self.ink.clamped(cell) > 1.0) {
            inked.set(((cell.as_vec2() + 0.5) * to_coarse).as_ivec2(), true);
        }
        inked
    }
}

/// Whether the paper is dark, and what stands out from it is mostly lighter.
fn has_pale_ink(page: &Raster<Vec3>, is_paper: &Raster<bool>) -> bool {
    const DARK: f32 = 0.45;
    /// In cells.
    const AROUND: f32 = 6.0;
    let (luma, weights) = (page.map(|pixel| pixel.element_sum() / 3.0), is_paper.map(f32::from));
    let skew = luma.zip(&luma.softened_within(&weights, AROUND), |own, around| (own - around).powi(3));
    let on_paper = |values: &Raster<f32>| values.zip(is_paper, |value, is_paper| is_paper.then_some(value)).values;
    stats::quantile(on_paper(&luma).into_iter().flatten(), 0.5) < Some(DARK)
        && stats::mean(on_paper(&skew).into_iter().flatten()) > 0.0
}
