//! Parts the ink of a picture from its paper, and from the light that fell on that.

use glam::{IVec2, Vec2, Vec3, Vec4};
use image::RgbaImage;

use crate::geom::colour::Colour;
use crate::geom::raster::{self, Raster};
use crate::geom::stats;

/// A larger picture is averaged down until its longer side is within this. A pen line is still a pixel or two wide.
pub const LONGEST_SIDE: u32 = 1400;
/// The paper's colour is looked for in this many blocks along the longer side.
const BLOCKS: i32 = 24;
/// Bare paper is flat: in a block that has some, this share of the pixels is within this share of the brightest.
const BARE_SHARE: f32 = 0.3;
const FLAT: f32 = 0.045;
/// The lighting is known if this share of the blocks have some.
const FEWEST_BARE: f32 = 0.25;
/// Light changes gently: by no more than this share from one block to the next, and by this much in hue in all.
const GENTLE: f32 = 0.07;
const MOST_HUE_SHIFT: f32 = 0.08;
/// Nor is it so uneven that paper is darker than this share of the brightest.
const DIMMEST: f32 = 0.35;
/// Paper with more colour than this in Oklab, or darker than this, was chosen so. Any other is white in a poor light.
const TINTED: f32 = 0.035;
const TONED: f32 = 0.5;

/// What was put on the paper.
pub struct Pigment {
    /// Premultiplied: laid over the paper, they give the picture again.
    pub pixels: Raster<Vec4>,
    /// Unless it is white.
    pub paper: Option<Colour>,
    /// The picture's own pixels for each of these.
    pub shrunk_by: f32,
}

pub fn luma(colour: Vec3) -> f32 {
    colour.dot(Vec3::new(0.299, 0.587, 0.114))
}

/// How far a premultiplied `pixel` of ink darkens white paper; or if it `is_pale`, lightens black.
pub fn tone(pixel: Vec4, is_pale: bool) -> f32 {
    if is_pale { luma(pixel.truncate()) } else { (pixel.w - luma(pixel.truncate())).max(0.0) }
}

impl Pigment {
    pub fn of(picture: &RgbaImage) -> Self {
        let factor = picture.width().max(picture.height()).div_ceil(LONGEST_SIDE);
        let own = averaged(picture, factor);
        let shrunk_by = factor as f32;
        let on_white = own.map(|pixel| pixel.truncate() + (1.0 - pixel.w));
        if on_white.values.iter().all(|pixel| pixel.min_element() > 1.0 - FLAT) {
            // White ink on nothing, if there is any ink.
            return Self { pixels: own, paper: Some(Colour::BLACK), shrunk_by };
        }
        if let Some(paper) = dark_paper(&on_white) {
            let pixels = on_white.map(|pixel| unmixed((pixel - paper) / (1.0 - paper), true, FLAT));
            return Self { pixels, paper: Some(Colour::from_unit(paper.extend(1.0))), shrunk_by };
        }
        let Some((lighting, grain)) = lit_paper(&on_white) else {
            return Self { pixels: on_white.map(|pixel| unmixed(pixel, false, 0.0)), paper: None, shrunk_by };
        };
        let to_blocks = lighting.size.as_vec2() / on_white.size.as_vec2();
        let under_even_light =
            |cell: IVec2| on_white.clamped(cell) / lighting.smooth((cell.as_vec2() + 0.5) * to_blocks);
        let pixels = Raster::from_fn(on_white.size, |cell| unmixed(under_even_light(cell), false, grain));
        let brightest = stats::least(lighting.values, |&paper| -luma(paper)).unwrap_or(Vec3::ONE);
        let paper = Colour::from_unit(brightest.extend(1.0));
        let is_chosen = paper.oklab().with_x(0.0).length() > TINTED || paper.luma() < TONED;
        Self { pixels, paper: is_chosen.then_some(paper), shrunk_by }
    }

    /// The ink of `pixels` that were painted on nothing, and belong on `paper`. Paint of the paper's colour is no ink.
    pub fn on(pixels: Raster<Vec4>, paper: Option<Colour>) -> Self {
        let is_white = |pixel: &Vec4| tone(*pixel, false) < FLAT;
        let paper = paper.or(pixels.values.iter().all(is_white).then_some(Colour::BLACK));
        let under = paper.unwrap_or(Colour::WHITE).over(Colour::WHITE).unit().truncate();
        let ink = |pixel: Vec4| {
            let change = pixel.truncate() - under * pixel.w;
            let room = Vec3::select(change.cmplt(Vec3::ZERO), under, 1.0 - under).max(Vec3::splat(1e-3));
            let opacity = (change.abs() / room).max_element().min(1.0);
            (change + under * opacity).max(Vec3::ZERO).extend(opacity)
        };
        Self { pixels: pixels.map(ink), paper, shrunk_by: 1.0 }
    }

    /// How far each pixel changes the paper.
    pub fn tones(&self) -> Raster<f32> {
        let is_pale = self.is_pale();
        self.pixels.map(|pixel| tone(pixel, is_pale))
    }

    /// Whether it is lighter than its paper.
    pub fn is_pale(&self) -> bool {
        let [darkening, lightening] =
            [false, true].map(|is_pale| stats::mean(self.pixels.values.iter().map(|&pixel| tone(pixel, is_pale))));
        self.paper.is_some_and(|paper| paper.luma() < TONED) && lightening > darkening
    }
}

/// The faintest ink that gives `colour` on white paper, or if it `is_pale` on black. Up to `grain` of it is the paper's own.
fn unmixed(colour: Vec3, is_pale: bool, grain: f32) -> Vec4 {
    let colour = colour.clamp(Vec3::ZERO, Vec3::ONE);
    let ink = if is_pale {
        colour.extend(colour.max_element())
    } else {
        (colour - colour.min_element()).extend(1.0 - colour.min_element())
    };
    ink * stats::smoothstep(grain, 2.0 * grain + 1e-6, ink.w)
}

/// `picture` premultiplied, with squares of `factor` pixels averaged.
fn averaged(picture: &RgbaImage, factor: u32) -> Raster<Vec4> {
    let size = IVec2::new(picture.width().div_ceil(factor) as i32, picture.height().div_ceil(factor) as i32);
    let premultiplied = |x: u32, y: u32| {
        let pixel = Colour(picture.get_pixel(x.min(picture.width() - 1), y.min(picture.height() - 1)).0).unit();
        pixel.with_w(1.0) * pixel.w
    };
    Raster::from_fn(size, |cell| {
        let square = raster::cells(IVec2::splat(factor as i32)).map(|step| (cell * factor as i32 + step).as_uvec2());
        square.map(|at| premultiplied(at.x, at.y)).sum::<Vec4>() / (factor * factor) as f32
    })
}

/// The colour of the paper, if most of the picture is one flat, dark colour and the rest is lighter.
fn dark_paper(picture: &Raster<Vec3>) -> Option<Vec3> {
    /// The densest black cross-hatching leaves more than this of white paper.
    const MOST_INKED: f32 = 0.3;
    const DARK: f32 = 0.4;
    let quantile = |share: f32| stats::quantile(picture.values.iter().map(|&pixel| luma(pixel)), share).unwrap_or(1.0);
    let (low, high) = (quantile(0.1), quantile(1.0 - MOST_INKED));
    let median = |channel: usize| stats::quantile(picture.values.iter().map(|pixel| pixel[channel]), 0.4);
    let is_dark = high < DARK && high - low < 2.0 * FLAT;
    is_dark.then(|| Vec3::from_array([0, 1, 2].map(|channel| median(channel).unwrap_or(0.0).min(0.9))))
}

/// Where a block with flat colour is, that colour, and its mean grain.
type BareBlock = (Vec2, Vec3, f32);

/// Those of `blocks` that the light could have made of the brightest. The rest are a flat wash.
fn joined_to_brightest(mut blocks: Vec<BareBlock>) -> Vec<BareBlock> {
    /// In blocks: light is not followed across more drawing than this.
    const FARTHEST: f32 = 3.0;
    blocks.sort_by(|a, b| luma(a.1).total_cmp(&luma(b.1)));
    let (mut joined, mut done) = (Vec::from_iter(blocks.pop()), 0);
    while let Some(&(at, colour, _)) = joined.get(done) {
        let is_lit_alike = |other: &mut BareBlock| {
            let (distance, change) = (other.0.distance(at), (luma(other.1) / luma(colour) - 1.0).abs());
            change < GENTLE * if distance <= FARTHEST { distance } else { 0.5 }
        };
        joined.extend(blocks.extract_if(.., is_lit_alike));
        done += 1;
    }
    joined
}

/// The colour of bare paper in each block, and the darkness of its grain; `None` if no paper is bare.
fn lit_paper(picture: &Raster<Vec3>) -> Option<(Raster<Vec3>, f32)> {
    let side = (picture.size.max_element() / BLOCKS).max(12);
    let blocks = (picture.size / side).max(IVec2::ONE);
    let bare_in = |block: IVec2| {
        let [low, high] = [block, block + 1].map(|corner| corner * picture.size / blocks);
        let pixels: Vec<Vec3> = raster::cells(high - low).map(|cell| picture.clamped(low + cell)).collect();
        let brightest = stats::quantile(pixels.iter().map(|&pixel| luma(pixel)), 0.95)?;
        let is_bare = |pixel: &Vec3| (luma(*pixel) - brightest).abs() <= FLAT * brightest;
        let bare: Vec<Vec3> = pixels.iter().copied().filter(is_bare).collect();
        let colour = bare.iter().sum::<Vec3>() / bare.len() as f32;
        let grain = stats::mean(bare.iter().map(|pixel| (*pixel - colour).abs().max_element()));
        (bare.len() as f32 > BARE_SHARE * pixels.len() as f32).then_some((block.as_vec2(), colour, grain))
    };
    let mut found: Vec<BareBlock> = raster::cells(blocks).filter_map(bare_in).collect();
    let brightest = stats::least(&found, |block| -luma(block.1))?.1;
    let lightest = stats::quantile(picture.values.iter().map(|&pixel| luma(pixel)), 0.98)?;
    // A flat colour that is darker than some of the picture is paint.
    if luma(brightest) < (1.0 - 3.0 * FLAT) * lightest || luma(brightest) < FLAT {
        return None;
    }
    let hue = |colour: Vec3| colour / luma(colour);
    found.retain(|&(_, colour, _)| {
        luma(colour) > DIMMEST * luma(brightest) && hue(colour).distance(hue(brightest)) < MOST_HUE_SHIFT
    });
    let found = joined_to_brightest(found);
    if (found.len() as f32) < FEWEST_BARE * blocks.element_product() as f32 {
        // So little is as likely to be a smooth spot in the shading, unless it is all but white.
        let is_white = brightest.min_element() > 1.0 - 4.0 * FLAT;
        return is_white.then(|| (Raster::filled(IVec2::ONE, brightest), 0.0));
    }
    let blended = |block: IVec2| {
        let weighted = found
            .iter()
            .map(|&(at, colour, _)| colour.extend(1.0) / (0.1 + at.distance_squared(block.as_vec2())).powi(2));
        let sum: Vec4 = weighted.sum();
        (sum.truncate() / sum.w).max(Vec3::splat(0.01))
    };
    // Nearly all of the grain is within three times its mean, and so within twice this.
    Some((Raster::from_fn(blocks, blended), 1.5 * stats::mean(found.iter().map(|block| block.2))))
}
