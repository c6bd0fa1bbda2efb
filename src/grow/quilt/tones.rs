//! The tone that is wanted over one patch.

use glam::{IVec2, Vec2};

use super::window::Window;
use crate::field::{Fields, Tone};
use crate::geom::raster::{self, Raster};
use crate::geom::site::Site;

/// No tone is denser than this, where 1 is the sample's middle tone.
const DENSEST: f32 = 25.0;
/// The fields are asked at every so many nodes, and between those only where their answers differ by more levels than this.
const STRIDE: i32 = 4;
const SMOOTH: u8 = 8;

/// A square grid over the patch's window, from edge to edge. Its levels are the square roots of densities, which keeps the
/// lights fine. It has one node if the tone is even.
#[derive(Clone, Debug, PartialEq)]
pub struct Tones(Raster<u8>);

/// The ink that `fields` ask for at `site`, as a share of the sample's. However they would show that, a quilt shows it alike.
pub fn density(fields: &Fields, site: &Site) -> f32 {
    let local = fields.at(site);
    local.weight * local.keep * (local.scale / local.spacing_scale).powi(2)
}

/// The same, but under any light if the light must move no marks.
pub fn density_to_lay(fields: &Fields, site: &Site) -> f32 {
    let local = fields.at(site);
    if fields.shading.moves_marks() {
        density(fields, site)
    } else {
        fields.weight * (local.scale / local.spacing_scale).powi(2)
    }
}

/// The site of a `node` in a grid of this `side`. Past a border, it is the nearest ground on the way in.
fn site_of(window: &Window, node: IVec2, side: i32) -> Site {
    let point = (node.as_vec2() * 2.0 / (side - 1) as f32 - 1.0).clamp_length_max(0.97) * window.reach;
    [1.0, 0.8, 0.6, 0.4, 0.2].into_iter().find_map(|share| window.site_at(point * share)).unwrap_or(*window.site())
}

impl Tones {
    /// `None` unless there is a square number of `levels`.
    pub fn of_levels(levels: Vec<u8>) -> Option<Self> {
        let side = levels.len().isqrt();
        (side > 0 && side * side == levels.len()).then(|| Self::compact(levels, side as i32))
    }

    /// With nodes about `step` apart.
    pub fn over(window: &Window, fields: &Fields, step: f32) -> Self {
        const MOST_BLOCKS: f32 = 10.0;
        let blocks = (2.0 * window.reach / step / STRIDE as f32).ceil().clamp(2.0, MOST_BLOCKS) as i32;
        let side = blocks * STRIDE + 1;
        let level_at =
            |node: IVec2| ((density(fields, &site_of(window, node, side)) / DENSEST).sqrt() * 255.0).round() as u8;
        let coarse = Raster::from_fn(IVec2::splat(blocks + 1), |block| level_at(block * STRIDE));
        // A picture may have detail anywhere.
        let has_detail = !matches!(fields.tone, Tone::Even | Tone::Lit(_));
        let level = |node: IVec2| {
            let block = (node / STRIDE).min(IVec2::splat(blocks - 1));
            let corners = raster::cells(IVec2::splat(2)).map(|step| coarse.clamped(block + step));
            let spread = corners.clone().max().unwrap_or(0) - corners.min().unwrap_or(0);
            if has_detail || spread > SMOOTH {
                level_at(node)
            } else {
                (coarse.across(node.as_vec2() / (side - 1) as f32) + 0.5) as u8
            }
        };
        let levels: Vec<u8> = raster::cells(IVec2::splat(side)).map(level).collect();
        Self::compact(levels, side)
    }

    /// A grid of any other numbers, which are not to be blended.
    pub fn of_numbers(window: &Window, number_at: impl Fn(&Site) -> u8) -> Self {
        const SIDE: i32 = 21;
        Self::compact(
            raster::cells(IVec2::splat(SIDE)).map(|node| number_at(&site_of(window, node, SIDE))).collect(),
            SIDE,
        )
    }

    fn compact(levels: Vec<u8>, side: i32) -> Self {
        let is_even = levels.iter().all(|&level| level == levels[0]);
        Self(if is_even {
            Raster::filled(IVec2::ONE, levels[0])
        } else {
            Raster { size: IVec2::splat(side), values: levels }
        })
    }

    /// The same with `share` of the density.
    pub fn lightened(&self, share: f32) -> Self {
        Self(self.0.map(|level| (f32::from(level) * share.sqrt()).round() as u8))
    }

    /// Row by row.
    pub fn levels(&self) -> &[u8] {
        &self.0.values
    }

    /// The level of the node that is nearest to `point`, which is from -1 to 1 across the window.
    #[inline]
    pub fn nearest(&self, point: Vec2) -> u8 {
        self.0.clamped(((point + 1.0) * (self.0.size - 1).as_vec2() / 2.0 + 0.5).as_ivec2())
    }

    pub fn densest(&self) -> f32 {
        f32::from(self.levels().iter().copied().max().unwrap_or(0)).powi(2) * (DENSEST / (255.0 * 255.0))
    }

    /// The density at `point`, which is from -1 to 1 across the window.
    #[inline]
    pub fn at(&self, point: Vec2) -> f32 {
        self.0.across(0.5 * point + 0.5).powi(2) * (DENSEST / (255.0 * 255.0))
    }
}

/// How a density is shared among the passes of a quilt.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sharing {
    /// What one pass takes before the next begins. Once all are full they share the rest.
    pub capacity: f32,
    pub passes: usize,
}

impl Sharing {
    #[inline]
    pub fn of(self, pass: usize, density: f32) -> f32 {
        (density - pass as f32 * self.capacity).clamp(0.0, self.capacity.max(density / self.passes as f32))
    }
}
