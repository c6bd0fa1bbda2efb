//! How much of a sample another reading of it leaves unexplained. Where that is much, a quilt keeps the hand better.

use glam::{IVec2, Vec2, Vec3};
use kurbo::Affine;

use super::measures::Marks;
use super::motifs;
use super::paper::{self, Pigment};
use crate::geom::mark::Mark;
use crate::geom::raster::{self, Raster};
use crate::geom::{paint, polygon, stats};
use crate::pattern::distribution::Distribution;
use crate::sample::{Component, Photo, Sample};

/// The share of `ink` by which a `tracing` of it is too dark or too light, stroke by stroke.
pub fn by_tracing(ink: &Pigment, tracing: &Sample) -> f32 {
    /// In line widths: a blur that forgives a tracing for being crisper than its scan.
    const BLUR: f32 = 0.7;
    /// The least darkness of each, as a share of the tracing's.
    const DARK_INK: f32 = 0.6;
    const PENCIL: f32 = 0.25;
    let (size, own) = (ink.pixels.size, ink.tones());
    let is_pale = ink.is_pale();
    let traced = paint::painted(&tracing.marks, Affine::scale((size.x as f32 / tracing.size.x).into()), size);
    let Some((traced, marks)) = traced.zip(Marks::of(&own)) else { return 1.0 };
    // What is left of the lighting, far from any mark, is not ink.
    let own = own.zip(&marks.drawn.distances(), |tone, distance| if distance < marks.width { tone } else { 0.0 });
    // A tracing may make dark ink black, and a pencil's specks one line if that is broad.
    let (width, least_gain) = broad_width(ink, tracing).map_or((marks.width, DARK_INK), |width| (width, PENCIL));
    let [own, traced] =
        [own, traced.map(|pixel| paper::tone(pixel, is_pale))].map(|tones| tones.softened(BLUR * width));
    let gain = (own.values.iter().sum::<f32>() / traced.values.iter().sum::<f32>()).clamp(least_gain, 1.0);
    own.zip(&traced, |own, traced| (own - gain * traced).abs()).values.iter().sum::<f32>()
        / own.values.iter().sum::<f32>()
}

/// The usual width of the lines of a `tracing` in pixels of `ink`, if that is enough for them to be followed surely.
fn broad_width(ink: &Pigment, tracing: &Sample) -> Option<f32> {
    const BROAD: f32 = 2.5;
    Some(usual_width(tracing) * ink.pixels.size.x as f32 / tracing.size.x).filter(|&width| width >= BROAD)
}

/// The median width of the lines of a `tracing`, each counted by its length.
fn usual_width(tracing: &Sample) -> f32 {
    let widths = tracing.marks.iter().filter_map(Mark::as_line).flat_map(|line| line.widths);
    stats::quantile(widths, 0.5).unwrap_or(0.0)
}

/// The share of the ink of separate `marks` that is in those which reach past their neighbours, and so have no one place.
pub fn by_entangling(marks: &Distribution) -> f32 {
    /// In spacings.
    const REACH: f32 = 2.0;
    let ink = |least: f32| {
        marks
            .elements
            .iter()
            .filter(|element| element.body.radius >= least)
            .map(|element| element.features.ink)
            .sum::<f32>()
    };
    ink(REACH * marks.spacing()) / ink(0.0)
}

/// The mean tone of the drawn part. Where that is dark, lines run together and cannot be told apart.
pub fn by_crowding(ink: &Pigment) -> f32 {
    let tones = ink.tones();
    let Some(Marks { drawn, .. }) = Marks::of(&tones) else { return 1.0 };
    stats::mean(tones.values.iter().zip(&drawn.values).filter(|pair| *pair.1).map(|pair| *pair.0))
}

/// The share of `ink` that is connected over so much of the picture that it is no separate mark.
pub fn by_separating(ink: &Pigment) -> f32 {
    /// As a share of the longer side.
    const LARGEST_MARK: f32 = 0.55;
    let Some(Marks { inked, .. }) = Marks::of(&ink.tones()) else { return 1.0 };
    let (pieces, mut boxes) = (raster::components_by_corners(&inked), rustc_hash::FxHashMap::default());
    for (cell, &piece) in raster::cells(pieces.size).zip(&pieces.values).filter(|(_, piece)| **piece != u32::MAX) {
        let (low, high, count) = boxes.entry(piece).or_insert((cell, cell, 0_usize));
        (*low, *high, *count) = (cell.min(*low), cell.max(*high), *count + 1);
    }
    let is_large = |size: Vec2| size.max_element() > LARGEST_MARK * inked.size.max_element() as f32;
    let large: usize =
        boxes.values().filter(|(low, high, _)| is_large((high - low).as_vec2())).map(|piece| piece.2).sum();
    large as f32 / boxes.values().map(|piece| piece.2).sum::<usize>() as f32
}

/// The share of all that differs from the background of `photo` which is in none of the things that it was split into.
pub fn by_splitting(photo: &Photo) -> f32 {
    /// As a share of the picture's side: anything longer is several things that were not told apart.
    const LARGEST_THING: f32 = 0.5;
    let background: Vec3 = photo.background.unit().truncate();
    /// A thing fills this share of its convex hull, and has this many pixels. Anything else is a clump of grain.
    const SOLID: f32 = 0.72;
    const FEWEST_PIXELS: usize = 30;
    let mut rims = vec![Vec::new(); photo.components.len()];
    for (cell, &label) in raster::cells(photo.labels.size).zip(&photo.labels.values) {
        if let Some(rim) = rims
            .get_mut(label as usize)
            .filter(|_| [IVec2::X, IVec2::NEG_X].iter().any(|&step| photo.labels.get(cell + step) != Some(label)))
        {
            rim.extend([Vec2::ZERO, Vec2::ONE].map(|corner| cell.as_vec2() + corner));
        }
    }
    let is_sound = |(component, rim): (&Component, Vec<Vec2>)| {
        let is_small =
            (component.high - component.low).as_vec2().cmplt(LARGEST_THING * photo.pixels.size.as_vec2()).all();
        is_small
            && component.area >= FEWEST_PIXELS
            && component.area as f32 > SOLID * polygon::area(&polygon::hull(rim))
    };
    let are_things: Vec<bool> = photo.components.iter().zip(rims).map(is_sound).collect();
    let is_thing = |owner: u32| are_things.get(owner as usize) == Some(&true);
    let energies: Raster<Vec2> = Raster::from_fn(photo.pixels.size, |cell| {
        let ((owner, outside), energy) =
            (photo.texel_at(cell), photo.pixels.clamped(cell).distance_squared(background));
        Vec2::new(if outside < 1.5 && is_thing(owner) { 0.0 } else { energy }, energy)
    });
    // Things that only their opacity tells from the background leave nothing out.
    stats::mean(energies.values.iter().map(|energy| energy.x))
        / stats::mean(energies.values.iter().map(|energy| energy.y)).max(1e-6)
}

/// The share of the ink of `sample` that is in motifs of several colours, if the `elements` that were made of it are
/// mostly loose parts of those.
pub fn by_scattering(sample: &Sample, elements: &Distribution) -> f32 {
    let first = sample.marks.first().map(|mark| mark.colour);
    if sample.marks.iter().all(|mark| Some(mark.colour) == first) {
        return 0.0;
    }
    let motifs = motifs::motifs(&sample.marks);
    let is_layered = |motif: &&Vec<Mark>| motif.iter().any(|mark| mark.covers() && mark.colour != motif[0].colour);
    let layered: f32 = motifs.iter().filter(is_layered).flatten().map(Mark::area).sum();
    if elements.originals > 2 * motifs.len() { layered / sample.marks.iter().map(Mark::area).sum::<f32>() } else { 0.0 }
}
