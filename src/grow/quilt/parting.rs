//! Parts motifs that a seam has left on top of one another. They move into the gaps that other seams have left.

use std::f32::consts::PI;

use glam::Vec2;
use rayon::prelude::*;

use crate::geom::grid::Grid;
use crate::geom::site::Site;
use crate::grow::domain::GrowthDomain;

const ROUNDS: usize = 24;
/// A motif is taken for a disc of this many times its ink, since that is ragged.
const ROOM: f32 = 1.45;

/// Moves `sites`, where there are motifs of these areas of `ink`, until they barely overlap.
pub fn part(sites: &mut Vec<Site>, inks: &[f32], domain: &dyn GrowthDomain) {
    let radii: Vec<f32> = inks.iter().map(|ink| (ROOM * ink / PI).sqrt()).collect();
    let largest = radii.iter().copied().fold(1e-9, f32::max);
    for _ in 0..ROUNDS {
        let grid = Grid::of(4.0 * largest, domain.period(), sites.iter().map(|site| site.position));
        let moved = |(own, site): (usize, &Site)| {
            let mut push = Vec2::ZERO;
            grid.within(site.position, radii[own] + largest, |other, delta| {
                let (other, way) = (other as usize, site.flatten(delta).normalize_or_zero());
                let overlap = radii[own] + radii[other] - delta.length();
                if overlap > 0.0 && sites[other].is_on_side_of(site) {
                    // The lighter of two gives way, and by only half, since it may be pushed from all sides.
                    push -= way * 0.5 * overlap * inks[other] / (inks[own] + inks[other]);
                }
            });
            domain.walk(site, push).site
        };
        *sites = sites.par_iter().enumerate().map(moved).collect();
    }
}
