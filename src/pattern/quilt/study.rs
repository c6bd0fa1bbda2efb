//! The part of a sample's picture that is drawn on, at the size at which it is measured.

use glam::{IVec2, Vec2, Vec4};
use kurbo::Affine;

use super::measures::{self, Marks};
use super::paper::{self, Pigment};
use super::tracing;
use crate::error::{Fault, Parsed};
use crate::geom::centre_line::CentreLine;
use crate::geom::colour::Colour;
use crate::geom::mark::Mark;
use crate::geom::raster::{self, Raster};
use crate::geom::{polygon, stats};

/// A sample is measured and matched at a size at which its lines are this many pixels wide.
const LINE_PIXELS: f32 = 3.2;
/// But it then has no fewer and no more pixels than these.
const PIXELS: [f32; 2] = [16_000.0, 700_000.0];

/// Lengths are in its pixels.
pub struct Study {
    pub pixels: Raster<Vec4>,
    pub tones: Raster<f32>,
    pub marks: Marks,
    /// At each pixel, how far it is within the drawn part.
    pub depths: Raster<f32>,
    pub is_pale: bool,
    /// The same at no less than the picture's own size.
    pub finest: Raster<Vec4>,
    /// In sample units.
    pub corner: Vec2,
    pub pixel: f32,
}

pub fn blank() -> Fault {
    Fault::new("is blank: nothing in it differs from its paper")
}

impl Study {
    /// `unit` is the side of a pixel of `ink`, in sample units. `measure` finds its marks.
    pub fn of(ink: &Pigment, unit: f32, measure: fn(&Raster<f32>) -> Option<Marks>) -> Parsed<Self> {
        /// As a share of the deepest: how far within the drawn part its core is.
        const CORE: f32 = 0.4;
        let is_pale = ink.is_pale();
        let tones_of = |pixels: &Raster<Vec4>| pixels.map(|pixel| paper::tone(pixel, is_pale));
        let first = measure(&tones_of(&ink.pixels)).ok_or_else(blank)?;
        // A binding, a frame or a stray mark is far narrower than the drawing.
        let depths = measures::depths(&first.drawn);
        let core = CORE * depths.values.iter().copied().fold(0.0, f32::max);
        let inland = raster::cells(depths.size).filter(|&cell| depths.clamped(cell) >= core);
        let ((low, high), margin) = (polygon::bounds(inland.map(|cell| cell.as_vec2())), 1.5 * core + first.width);
        let corner = (low - margin).max(Vec2::ZERO).as_ivec2();
        let size = ((high + 1.0 + margin).as_ivec2().min(ink.pixels.size) - corner).max(IVec2::ONE);
        let own = ink.pixels.window(corner, size);
        let is_cropped = 2 * size.element_product() < ink.pixels.size.element_product();
        let first = is_cropped.then(|| measure(&tones_of(&own))).flatten().unwrap_or(first);
        let [least, most] = PIXELS.map(|count| (count / size.as_vec2().element_product()).sqrt());
        let zoom = (LINE_PIXELS / first.width).clamp(least, most);
        // The filter rings, which must not make a colour of no ink.
        let mut pixels = own.resized((size.as_vec2() * zoom).round().as_ivec2().max(IVec2::ONE));
        pixels.values.iter_mut().for_each(|pixel| *pixel = pixel.min(Vec4::splat(pixel.w)));
        let tones = tones_of(&pixels);
        let marks = measure(&tones).ok_or_else(blank)?;
        let finest = if zoom < 1.0 { own } else { pixels.clone() };
        Ok(Self {
            pixels,
            tones,
            depths: measures::depths(&marks.drawn),
            marks,
            is_pale,
            finest,
            corner: corner.as_vec2() * unit,
            pixel: unit / zoom,
        })
    }

    /// In pixels: as large as leaves many places to take a patch from, but no larger than the marks need.
    pub fn radius(&self) -> f32 {
        /// The share of the drawn part in which the middle of a patch may lie.
        const PLACES: f32 = 0.3;
        /// A patch should span this many gaps, and so many line widths that it holds whole strokes of a grainy medium.
        const GAPS: f32 = 4.0;
        const WIDTHS: f32 = 20.0;
        /// In a smaller patch there is no room for a seam.
        const FEWEST_PIXELS: f32 = 8.0;
        let fits = stats::quantile(self.depths.values.iter().copied().filter(|&depth| depth > 0.0), 1.0 - PLACES);
        fits.unwrap_or(0.0).min((GAPS * self.marks.gap).max(WIDTHS * self.marks.width)).max(FEWEST_PIXELS)
    }

    /// The values of `grid` in the drawn part.
    pub fn in_drawn<'a, T: Copy>(&'a self, grid: &'a Raster<T>) -> impl Iterator<Item = T> + 'a {
        grid.values.iter().zip(&self.marks.drawn.values).filter(|pair| *pair.1).map(|pair| *pair.0)
    }

    /// The mean colour of `pixels` of ink, as it is where that is solid.
    fn colour(pixels: impl Iterator<Item = Vec4>) -> Colour {
        let sum: Vec4 = pixels.sum();
        Colour::from_unit(sum / sum.w.max(1e-6)).opaque()
    }

    pub fn ink(&self) -> Colour {
        Self::colour(self.in_drawn(&self.pixels))
    }

    /// Whether it has more than one colour of ink.
    pub fn is_coloured(&self) -> bool {
        /// The share of the ink by which its colours may differ from their mean.
        const ONE_INK: f32 = 0.08;
        let ink = self.ink().unit().truncate();
        let difference = stats::mean(self.in_drawn(&self.pixels).map(|pixel| pixel.truncate().distance(ink * pixel.w)));
        difference > ONE_INK * stats::mean(self.in_drawn(&self.pixels).map(|pixel| pixel.w))
    }

    /// The way that its strokes run, if they agree.
    pub fn direction(&self) -> Option<Vec2> {
        const AGREED: f32 = 0.25;
        let soft = self.tones.softened(0.4 * self.marks.width);
        let (direction, agreement) = measures::grain(raster::cells(soft.size).step_by(3).map(|cell| soft.slope(cell)));
        (agreement > AGREED).then_some(direction)
    }

    /// Whether it is marks on bare paper, which one level of grey can stand for.
    pub fn is_line_work(&self) -> bool {
        /// Under this share of firm ink a pixel is bare, and over the second it is solid.
        const LEVELS: [f32; 2] = [0.15, 0.55];
        /// The share of the drawn part that is either.
        const CLEAR: f32 = 0.5;
        let share = |is_in: &dyn Fn(f32) -> bool| {
            stats::mean(self.in_drawn(&self.tones).map(|tone| f32::from(is_in(tone / self.marks.firm))))
        };
        let (bare, solid) = (share(&|tone| tone < LEVELS[0]), share(&|tone| tone > LEVELS[1]));
        bare + solid > CLEAR && bare > 0.5 * (1.0 - solid)
    }

    /// The lines and the dots that a pen would draw for it, in sample units.
    pub fn traced(&self) -> (Vec<(CentreLine, Colour)>, Vec<Vec<Mark>>) {
        let (mut lines, mut dots, mut pens) = (Vec::new(), Vec::new(), Vec::new());
        for line in tracing::strokes(&self.tones, &self.marks, self.is_line_work()) {
            let colour = pen_for(Self::colour(line.points.iter().map(|&point| self.pixels.smooth(point))), &mut pens);
            let line = line.mapped(Affine::scale(self.pixel.into()));
            if line.length() > 0.0 {
                lines.push((line, colour));
            } else {
                dots.push(vec![Mark::dot(line.points[0], line.widths[0] / 2.0, colour)]);
            }
        }
        (lines, dots)
    }
}

/// The one of a few `pens` that is nearest to `colour`. While there is room, one that is far from all is added.
fn pen_for(colour: Colour, pens: &mut Vec<Colour>) -> Colour {
    const MOST_PENS: usize = 5;
    /// In Oklab: the least chroma of a coloured ink, and the least distance between two pens.
    const NEUTRAL: f32 = 0.05;
    const DISTINCT: f32 = 0.14;
    let is_neutral = colour.oklab().with_x(0.0).length() < NEUTRAL;
    let colour = if !is_neutral {
        colour
    } else if colour.luma() < 0.5 {
        Colour::BLACK
    } else {
        Colour::WHITE
    };
    let distance = |pen: &Colour| pen.oklab().distance(colour.oklab());
    let known =
        stats::least(pens.iter().copied(), distance).filter(|pen| distance(pen) < DISTINCT || pens.len() == MOST_PENS);
    pens.extend(known.is_none().then_some(colour));
    known.unwrap_or(colour)
}
