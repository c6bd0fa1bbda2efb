//! Gives marks the colour of the model under them, from a small set of inks.

use glam::Vec3;
use rayon::prelude::*;

use super::arrangement::{Arrangement, SurfacePolyline};
use super::quilt;
use crate::field::Albedo;
use crate::geom::colour::Colour;
use crate::geom::site::Site;
use crate::geom::stats;
use crate::surface::Surface;

/// Each ink is a material in 3D files and a pen in a plot, so there are no more than this.
const MOST_INKS: usize = 12;
/// In Oklab: a colour this near to an ink needs none of its own.
const NEAR_ENOUGH: f32 = 0.07;
/// A lighter ink than this would not show on white paper.
const PALEST: f32 = 0.38;

/// Lightness is in the tone already, so in choosing an ink it counts for this share of what hue does. Among a few pens it
/// counts for less still, so that cream is drawn in black and not in orange.
const LIGHTNESS: [f32; 2] = [0.4, 0.1];

fn place(colour: Colour, lightness: f32) -> Vec3 {
    colour.oklab() * Vec3::new(lightness, 1.0, 1.0)
}

/// `colour` dark enough to show. It is raised to a power, which keeps a pale tint from going grey.
fn as_ink(colour: Colour) -> Colour {
    let deeper =
        Colour::from_unit(colour.unit() * if colour.luma() > PALEST { colour.unit() } else { glam::Vec4::ONE });
    Colour::from_unit(deeper.unit() * (PALEST / deeper.luma()).min(1.0)).opaque()
}

/// The commonest colours of `albedo` that differ enough to tell apart.
fn inks(albedo: &Albedo, surface: &Surface) -> Vec<Colour> {
    /// Colours are counted in bins of this many levels a channel.
    const BIN: u8 = 16;
    let bin = |colour: &Colour| colour.0.map(|channel| channel / BIN);
    let mut seen: Vec<Colour> = albedo.survey(surface).map(as_ink).collect();
    seen.sort_by_key(|colour| (bin(colour), *colour));
    let mut bins: Vec<&[Colour]> = seen.chunk_by(|a, b| bin(a) == bin(b)).collect();
    bins.sort_by_key(|members| std::cmp::Reverse(members.len()));
    let mut inks: Vec<Colour> = Vec::new();
    for colour in bins.iter().map(|members| members[members.len() / 2]) {
        if inks.len() < MOST_INKS
            && inks.iter().all(|&ink| place(ink, LIGHTNESS[0]).distance(place(colour, LIGHTNESS[0])) > NEAR_ENOUGH)
        {
            inks.push(colour);
        }
    }
    inks
}

/// Colours every mark with the nearest of `pens` to the model under it; with no pens, of the model's own colours.
pub fn tint(arrangement: &mut Arrangement, surface: &Surface, albedo: &Albedo, pens: &[Colour]) {
    let inks = if pens.is_empty() { inks(albedo, surface) } else { pens.to_vec() };
    let place = |colour: Colour| place(colour, LIGHTNESS[usize::from(!pens.is_empty())]);
    let places: Vec<Vec3> = inks.iter().map(|&ink| place(ink)).collect();
    let number_at = |site: &Site| {
        let own = albedo.colour(surface, site);
        let wanted = place(if pens.is_empty() { as_ink(own) } else { own });
        stats::least(0..inks.len(), |&k| places[k].distance_squared(wanted)).unwrap_or(0)
    };
    if let Some(mut quilt) = arrangement.quilt.take() {
        quilt.tint(surface, inks.clone(), |site| number_at(site) as u8);
        *arrangement = quilt::arranged(quilt, Some(surface));
        return;
    }
    let ink_at = |site: &Site| inks[number_at(site)];
    arrangement
        .placements
        .par_iter_mut()
        .for_each(|placement| placement.variant.colour = Some(ink_at(&placement.site)));
    arrangement.polylines =
        arrangement.polylines.par_iter().flat_map_iter(|polyline| parted(polyline, ink_at)).collect();
}

/// A line for each run of one ink. Each goes on to where the next begins.
fn parted(polyline: &SurfacePolyline, ink_at: impl Fn(&Site) -> Colour) -> Vec<SurfacePolyline> {
    let inks: Vec<Colour> = polyline.vertices.iter().map(|vertex| ink_at(&vertex.site)).collect();
    let (mut parts, mut start) = (Vec::new(), 0);
    for run in inks.chunk_by(|a, b| a == b) {
        let vertices = polyline.vertices[start..(start + run.len() + 1).min(inks.len())].to_vec();
        parts.extend((vertices.len() > 1).then_some(SurfacePolyline { vertices, colour: run[0], rank: polyline.rank }));
        start += run.len();
    }
    parts
}
