//! The front door for photographs: a picture split into marks and their background.
//!
//! After Tonietto (2005), section 4.1.

use glam::{DVec3, IVec2, Vec2, Vec3, Vec4};
use image::RgbaImage;

use crate::error::{Fault, Parsed};
use crate::geom::colour::Colour;
use crate::geom::linear::{self, Equation};
use crate::geom::raster::{self, Raster};
use crate::geom::stats;

/// A photograph of more pixels than this has more detail than any pattern needs.
const MOST_PIXELS: usize = 16_000_000;
/// A mark of fewer pixels is grain.
const SPECK: usize = 9;
/// The fit of the lighting is drawn towards an even one by as much as this many pixels would draw it.
const LIGHTING_DAMPING: f64 = 5.0;
const HINT: &str = "give a --mask that is white on the marks, or their --background colour and a --threshold";

/// No mark.
pub const BARE: u32 = u32::MAX;

/// A picture, with every pixel's mark.
#[derive(Clone)]
pub struct Photo {
    /// With uneven lighting of the background taken out.
    pub pixels: Raster<Vec3>,
    pub background: Colour,
    /// For each pixel its mark, or [`BARE`].
    pub labels: Raster<u32>,
    /// For each pixel the step to the nearest that is in a mark, which is how background is shared out.
    pub steps: Raster<IVec2>,
    pub components: Vec<Component>,
}

/// One mark of a photograph.
#[derive(Clone, Copy, Debug)]
pub struct Component {
    pub low: IVec2,
    pub high: IVec2,
    pub area: usize,
    pub colour: Vec3,
    /// Whether the border cuts it.
    pub cut: bool,
}

/// How a photograph is split.
#[derive(Default)]
pub struct Splitting<'a> {
    pub background: Option<Colour>,
    pub mask: Option<&'a RgbaImage>,
    /// As [`Layer::threshold`](crate::Layer::threshold).
    pub threshold: Option<f32>,
    /// Whether marks are ink, which keeps its holes and is not parted where it is thin.
    pub ink: bool,
}

fn size_of(picture: &RgbaImage) -> IVec2 {
    IVec2::new(picture.width() as i32, picture.height() as i32)
}

impl Photo {
    pub fn split(picture: &RgbaImage, splitting: Splitting) -> Parsed<Self> {
        let size = size_of(picture);
        if picture.pixels().len() > MOST_PIXELS {
            return Err(Fault::new(format!(
                "has over {MOST_PIXELS} pixels, the limit for a sample; crop it or scale it down"
            )));
        }
        let paper = splitting.background.unwrap_or(Colour::WHITE);
        let mut pixels = Raster {
            size,
            values: picture.pixels().map(|pixel| Colour(pixel.0).over(paper).unit().truncate()).collect(),
        };
        let clear = picture.pixels().filter(|pixel| pixel[3] < 128).count();
        let mut marked = match splitting.mask {
            Some(mask) if size_of(mask) != size => {
                return Err(Fault::new(format!(
                    "is {} x {} pixels but its --mask is {} x {}",
                    size.x,
                    size.y,
                    mask.width(),
                    mask.height()
                )));
            }
            Some(mask) => Raster {
                size,
                values: mask.pixels().map(|pixel| Colour(pixel.0).over(Colour::BLACK).luma() > 0.5).collect(),
            },
            None if clear * 10 > picture.pixels().len() => {
                Raster { size, values: picture.pixels().map(|pixel| pixel[3] >= 128).collect() }
            }
            None => separate(&mut pixels, splitting.background, splitting.threshold)?,
        };
        if !splitting.ink {
            fill_holes(&mut marked);
        }
        let labels = label(&marked, splitting.mask.is_none() && !splitting.ink);
        let components = measure(&labels, &pixels);
        if components.iter().all(|component| component.cut) {
            return Err(Fault::new(format!("has no separable marks clear of its border; {HINT}")));
        }
        let bare = || pixels.values.iter().zip(&marked.values).filter(|(_, marked)| !**marked).map(|(pixel, _)| *pixel);
        let typical = Vec3::from_array(
            [0, 1, 2].map(|channel| stats::quantile(bare().map(|pixel| pixel[channel]), 0.5).unwrap_or(1.0)),
        );
        let background = splitting.background.unwrap_or(Colour::from_unit(typical.extend(1.0)));
        Ok(Self {
            steps: raster::nearest_seed(&labels.map(|label| label != BARE), false),
            pixels,
            background,
            labels,
            components,
        })
    }

    /// The photograph with those of its marks that `are_gone` taken for background, unless no whole one would be left.
    pub fn without(mut self, are_gone: &[bool]) -> Self {
        if !are_gone.contains(&true)
            || self.components.iter().zip(are_gone).all(|(component, &is_gone)| is_gone || component.cut)
        {
            return self;
        }
        let mut next = 0..;
        let numbers: Vec<u32> =
            are_gone.iter().map(|&is_gone| if is_gone { BARE } else { next.next().unwrap_or(BARE) }).collect();
        self.labels = self.labels.map(|label| numbers.get(label as usize).copied().unwrap_or(BARE));
        self.components = measure(&self.labels, &self.pixels);
        self.steps = raster::nearest_seed(&self.labels.map(|label| label != BARE), false);
        self
    }

    /// The mark whose texel holds `cell`, and how far outside that mark the cell is.
    pub fn texel_at(&self, cell: IVec2) -> (u32, f32) {
        self.steps
            .get(cell)
            .map_or((BARE, f32::MAX), |step| (self.labels.clamped(cell + step), step.as_vec2().length()))
    }
}

/// The commonest colour, to within a sixteenth of each channel.
fn commonest(pixels: &Raster<Vec3>) -> Vec3 {
    let mut bins = vec![Vec4::ZERO; 4096];
    let index = |cell: glam::IVec3| {
        crate::geom::volume::index_of(glam::IVec3::splat(16), cell.clamp(glam::IVec3::ZERO, glam::IVec3::splat(15)))
    };
    pixels.values.iter().for_each(|pixel| bins[index((*pixel * 16.0).as_ivec3())] += pixel.extend(1.0));
    let around = |&bin: &usize| {
        let cell = crate::geom::volume::cell_of(glam::IVec3::splat(16), bin);
        let near: std::collections::BTreeSet<usize> =
            (0..27).map(|k| index(cell + crate::geom::volume::cell_of(glam::IVec3::splat(3), k) - 1)).collect();
        -near.into_iter().map(|other| bins[other].w).sum::<f32>() - bins[bin].w
    };
    let best = bins[stats::least((0..4096).filter(|&bin| bins[bin].w > 0.0), around).unwrap_or(0)];
    best.truncate() / best.w.max(1.0)
}

/// Which pixels are far from the background. Evens out the background's lighting as it does so.
fn separate(pixels: &mut Raster<Vec3>, given: Option<Colour>, threshold: Option<f32>) -> Parsed<Raster<bool>> {
    let (soft, size) = (pixels.blurred(), pixels.size);
    let base = given.map_or_else(|| commonest(&soft), |colour| colour.unit().truncate());
    let terms = |cell: IVec2| {
        let at = (cell.as_vec2() + 0.5) / size.as_vec2() * 2.0 - Vec2::ONE;
        [1.0, at.x, at.y, at.x * at.x, at.x * at.y, at.y * at.y]
    };
    // The lighting is a quadratic, fitted again and again to whatever is near the last fit.
    let mut lighting = [base, Vec3::ZERO, Vec3::ZERO, Vec3::ZERO, Vec3::ZERO, Vec3::ZERO];
    let lit = |lighting: &[Vec3; 6], cell: IVec2| {
        terms(cell).iter().zip(lighting).map(|(term, weight)| *weight * *term).sum::<Vec3>()
    };
    let probes: Vec<IVec2> = (0..6000).map(|k| (crate::geom::random::evenly(k) * size.as_vec2()).as_ivec2()).collect();
    for _ in 0..12 {
        let near: Vec<IVec2> =
            probes.iter().copied().filter(|&cell| soft.clamped(cell).distance(lit(&lighting, cell)) < 0.11).collect();
        let normal_equation = |i: usize| {
            let product =
                |j: usize| near.iter().map(|&cell| f64::from(terms(cell)[i]) * f64::from(terms(cell)[j])).sum::<f64>();
            let moment = |&cell: &IVec2| (soft.clamped(cell) - base).as_dvec3() * f64::from(terms(cell)[i]);
            Equation {
                terms: (0..6).map(|j| (j, product(j))).chain([(i, LIGHTING_DAMPING)]).collect(),
                value: near.iter().map(moment).sum::<DVec3>(),
            }
        };
        let Some(solved) = linear::solve((0..6).map(normal_equation).collect()) else { break };
        lighting = std::array::from_fn(|k| solved[k].as_vec3());
        lighting[0] += base;
    }
    let level = lighting[0] + (lighting[3] + lighting[5]) / 3.0;
    let grain = stats::quantile(probes.iter().map(|&cell| pixels.clamped(cell).distance(soft.clamped(cell))), 0.5);
    let distance = Raster::from_fn(size, |cell| soft.clamped(cell).distance(lit(&lighting, cell)));
    *pixels = Raster::from_fn(size, |cell| {
        (pixels.clamped(cell) - lit(&lighting, cell) + level).clamp(Vec3::ZERO, Vec3::ONE)
    });

    if let Some(threshold) = threshold {
        return Ok(distance.map(|distance| distance > threshold * Vec3::ONE.length()));
    }
    // Roots keep a few very dark marks from drawing the threshold up past the pale ones.
    let threshold = split_point(probes.iter().map(|&cell| distance.clamped(cell).sqrt()).collect()).powi(2).max(0.06);
    let mean = |marked: bool| {
        stats::mean(distance.values.iter().copied().filter(|&distance| (distance > threshold) == marked))
    };
    if mean(true) < (3.0 * mean(false).max(0.025)).max(2.0 * grain.unwrap_or(0.0)) {
        return Err(Fault::new(format!("has no separable marks: nothing stands out from its background; {HINT}")));
    }
    let threshold = threshold.max(0.35 * mean(true));
    Ok(distance.map(|distance| distance > threshold))
}

/// The value that best parts `values` in two (Otsu).
fn split_point(mut values: Vec<f32>) -> f32 {
    values.sort_by(f32::total_cmp);
    let (total, count, mut below) = (values.iter().sum::<f32>(), values.len() as f32, 0.0);
    let separation = |&k: &usize| {
        below += values[k - 1];
        let low = k as f32;
        -low * (count - low) * (below / low - (total - below) / (count - low)).powi(2)
    };
    stats::least(1..values.len(), separation).map_or(0.0, |k| values[k].midpoint(values[k - 1]))
}

fn fill_holes(marked: &mut Raster<bool>) {
    let (holes, size) = (raster::components(&marked.map(|marked| !marked)), marked.size);
    let on_border = |cell: &IVec2| cell.min_element() == 0 || (size - 1 - *cell).min_element() == 0;
    let mut open: rustc_hash::FxHashSet<u32> =
        raster::cells(size).filter(on_border).map(|cell| holes.clamped(cell)).collect();
    // Ground that touching marks happen to enclose is far larger than a flaw inside one.
    let mut areas: rustc_hash::FxHashMap<u32, usize> = Default::default();
    holes.values.iter().for_each(|&hole| *areas.entry(hole).or_default() += 1);
    open.extend(areas.into_iter().filter(|&(_, area)| area * 400 > holes.values.len()).map(|(hole, _)| hole));
    marked.values.iter_mut().zip(&holes.values).for_each(|(marked, hole)| *marked |= !open.contains(hole));
}

/// Numbers the marks, leaving out specks. With `part`, marks that only just touch are told apart.
fn label(marked: &Raster<bool>, part: bool) -> Raster<u32> {
    let mut labels = raster::components(marked);
    if part {
        let depths = raster::nearest_seed(&marked.map(|marked| !marked), false);
        let cores = raster::components(&depths.map(|step| step.length_squared() > 5));
        let (steps, wholes, count) =
            (raster::nearest_seed(&cores.map(|core| core != BARE), false), labels.clone(), labels.values.len() as u32);
        let by_core = |cell: IVec2| {
            let (core, whole) = (cell + steps.clamped(cell), wholes.clamped(cell));
            if whole != BARE && wholes.get(core) == Some(whole) && core.distance_squared(cell) < 40 {
                count + cores.clamped(core)
            } else {
                whole
            }
        };
        labels = raster::components_of(&Raster::from_fn(marked.size, by_core), BARE);
    }
    let mut areas = vec![0; labels.values.len()];
    labels.values.iter().filter(|&&label| label != BARE).for_each(|&label| areas[label as usize] += 1);
    let mut next = 0..;
    let numbers: Vec<u32> =
        areas.into_iter().map(|area: usize| if area >= SPECK { next.next().unwrap_or(BARE) } else { BARE }).collect();
    labels.map(|label| numbers.get(label as usize).copied().unwrap_or(BARE))
}

fn measure(labels: &Raster<u32>, pixels: &Raster<Vec3>) -> Vec<Component> {
    let mut components: Vec<Component> = Vec::new();
    for (cell, label) in raster::cells(labels.size).zip(&labels.values).filter(|(_, label)| **label != BARE) {
        components.resize(
            components.len().max(*label as usize + 1),
            Component { low: IVec2::MAX, high: IVec2::MIN, area: 0, colour: Vec3::ZERO, cut: false },
        );
        let component = &mut components[*label as usize];
        (component.low, component.high, component.area) =
            (component.low.min(cell), component.high.max(cell), component.area + 1);
        component.colour += (pixels.clamped(cell) - component.colour) / component.area as f32;
        component.cut |= cell.min_element() == 0 || (labels.size - 1 - cell).min_element() == 0;
    }
    components
}
