//! Gives each corner of a mosaic its height, once that has been divided wherever the height bends.

use glam::Vec2;
use rayon::prelude::*;

use super::edges::{Edge, Edges};
use super::greys;
use super::mosaic::Mosaic;
use super::options::{Level, Options};
use super::overhang::Overhang;
use super::shoulders::{self, Shoulder};
use crate::error::Result;
use crate::surface::{NONE, Surface};

/// The height at each corner of each tile; and the breadth of the narrowest level that has marks, which is twice their area over
/// the length of their outline. `progress` is told the share that is done.
pub fn shape(
    surface: &Surface,
    mosaic: &mut Mosaic,
    options: &Options,
    progress: &(dyn Fn(f32) -> Result<()> + Sync),
) -> Result<(Vec<[f32; 3]>, Option<f32>)> {
    let (tolerance, overhang) = (options.tolerance, options.overhang.map(|limit| Overhang { up: options.up, limit }));
    let (joints, mut narrowest, mut slopes) = (mosaic.joints(), None::<f32>, Vec::new());
    for (level, &Level { height, profile, ref grey }) in (0..).map(|number| 1 << number).zip(&options.levels) {
        let has_ink = |tile: usize| mosaic.tiles[tile].levels & level != 0;
        let edge = |(tile, k, _): (usize, usize, usize)| {
            let tile = &mosaic.tiles[tile];
            Edge::new(mosaic.places(tile.edge(k)), surface.faces[tile.face as usize].normal)
        };
        let outline: Vec<Edge> =
            joints.clone().filter(|&(tile, _, other)| has_ink(tile) && !has_ink(other)).map(edge).collect();
        let area: f64 =
            (0..mosaic.tiles.len()).filter(|&tile| has_ink(tile)).map(|tile| mosaic.area(&mosaic.tiles[tile])).sum();
        let breadth = 2.0 * area / outline.iter().map(|edge| f64::from(edge.length())).sum::<f64>();
        narrowest =
            narrowest.into_iter().chain((area > 0.0 && grey.is_none()).then_some(breadth as f32)).reduce(f32::min);

        let undersides = overhang.map(|overhang| overhang.undersides(&outline, height));
        let outline = Edges::new(if profile.has_shoulders() { outline } else { Vec::new() });
        let bends = profile.bends(height.abs(), || shoulders::girth(surface, mosaic, level, &outline), tolerance);
        let both = undersides.into_iter().chain([(outline, bends)]);
        slopes.push(Vec::from_iter(both.filter_map(|slope| Shoulder::of(surface, (level, height), slope, tolerance))));
    }
    drop(joints);
    let mut fade = fade(surface, options);
    let count = slopes.iter().flatten().count() as f32 + 2.0;
    for (done, shoulder) in slopes.iter_mut().flatten().chain(&mut fade).enumerate() {
        shoulder.divide(mosaic);
        progress((done + 1) as f32 / count)?;
    }
    for (number, level) in options.levels.iter().enumerate() {
        if let Some(grey) = &level.grey {
            greys::divide(mosaic, (1 << number, level.height), grey, tolerance, &|| progress(1.0 - count.recip()))?;
        }
    }

    let faded = fade.map(|fade| fade.shares(mosaic));
    let of_level = |(number, (level, slopes)): (usize, (&Level, Vec<Shoulder>))| {
        let mut shares = match &level.grey {
            Some(grey) => {
                let share = |(&point, face)| if face == NONE { 0.0 } else { (grey.share)(face, point) };
                mosaic.points.par_iter().zip(mosaic.faces(1 << number)).map(share).collect()
            }
            None => vec![1.0; mosaic.points.len()],
        };
        for slope in slopes {
            shares.iter_mut().zip(slope.shares(mosaic)).for_each(|(share, most)| *share = most.min(*share));
        }
        shares.iter_mut().zip(faded.iter().flatten()).for_each(|(share, left)| *share *= left);
        let mut heights: Vec<f32> = shares.into_iter().map(|share| share * level.height).collect();
        if let Some(overhang) = overhang.filter(|_| level.grey.is_some()) {
            overhang.flatten(surface, (mosaic, 1 << number), &mut heights);
        }
        heights
    };
    let heights: Vec<Vec<f32>> = options.levels.iter().zip(slopes).enumerate().map(of_level).collect();

    // Of raised levels the highest counts, and of carved ones the deepest. A carving in a raised mark starts from its top.
    let height_at = |point: u32, levels: u32| {
        let own =
            (0..).zip(&heights).filter(|(number, _)| levels >> number & 1 == 1).map(|(_, own)| own[point as usize]);
        own.clone().fold(0.0, f32::max) + own.fold(0.0, f32::min)
    };
    let of_tiles = mosaic.tiles.par_iter().map(|tile| tile.corners.map(|point| height_at(point, tile.levels)));
    Ok((of_tiles.collect(), narrowest))
}

/// The slope that rises from the border of the chosen faces.
fn fade<'a>(surface: &'a Surface, options: &Options) -> Option<Shoulder<'a>> {
    let is_border = |face: usize, k: usize| {
        options.chosen[face] && surface.faces[face].neighbour(k).is_some_and(|(other, _)| !options.chosen[other])
    };
    let border = (options.fade > 0.0).then(|| Edges::new(Edge::all_of(surface, is_border)))?;
    let all = (options.bits(|_| true), options.tallest());
    Shoulder::of(surface, all, (border, vec![Vec2::new(options.fade, 1.0)]), options.tolerance)
}
