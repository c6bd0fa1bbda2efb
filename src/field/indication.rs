//! Draws a material near the edges and the openings of a wall, and lets it fade over the middle (Winkenbach and Salesin 1994).

use glam::Vec3;

use crate::geom::bvh::{Bounds, Bvh};
use crate::geom::random::noise;
use crate::geom::site::Site;
use crate::geom::stats;
use crate::surface::{OpenSide, Surface};

/// In reaches: the distance over which the breadth of the drawn band changes, so that it does not look ruled.
const WANDERING: f32 = 2.5;

/// The edges of a surface, and how a layer fades away from them.
pub struct Indication {
    edges: Vec<(Vec3, Vec3)>,
    index: Bvh,
    /// The share that is left out far from any.
    fade: f32,
    /// In sample units: how far from one a wall has faded in full, on average.
    reach: f32,
}

impl Indication {
    /// `None` if `surface` has no edges.
    pub fn of(surface: &Surface, fade: f32, reach: f32) -> Option<Self> {
        let flats = surface.flats();
        let is_edge = |&(face, k): &(usize, usize)| {
            surface.faces[face].neighbour(k).is_none_or(|(other, _)| {
                flats.number(other) != flats.number(face) || surface.material(other) != surface.material(face)
            })
        };
        let of_flats =
            flats.all.iter().flat_map(|flat| &flat.faces).flat_map(|&face| [0, 1, 2].map(|k| (face as usize, k)));
        let edges: Vec<(Vec3, Vec3)> = of_flats.filter(is_edge).map(|(face, k)| surface.faces[face].edge(k)).collect();
        let index = (!edges.is_empty()).then(|| Bvh::of(edges.iter().map(|&(from, to)| Bounds::around([from, to]))))?;
        Some(Self { edges, index, fade, reach })
    }

    /// The share of a layer at this `scale` that is drawn at `site`. Only flats fade.
    pub fn share(&self, surface: &Surface, site: &Site, scale: f32) -> f32 {
        /// In reaches: an edge that is deeper than this behind the wall is of something inside.
        const BEHIND: f32 = 0.05;
        if surface.flats().number(site.face as usize).is_none() {
            return 1.0;
        }
        let usual = self.reach * scale;
        let reach = usual * (1.0 + 1.2 * noise(site.position / (WANDERING * usual), 0)).max(0.15);
        let outwards = if surface.open_side(site.face as usize) == OpenSide::Back { -site.normal } else { site.normal };
        let distance = |edge: usize| {
            let (from, along) = (self.edges[edge].0 - site.position, self.edges[edge].1 - self.edges[edge].0);
            let nearest = from + along * (-from.dot(along) / along.length_squared()).clamp(0.0, 1.0);
            (nearest.dot(outwards) > -BEHIND * usual).then_some(nearest.length())
        };
        let nearest = self.index.least(reach, |bounds| bounds.distance(site.position.into()), distance);
        1.0 - self.fade * stats::smoothstep(0.0, reach, nearest.map_or(reach, |(_, distance)| distance))
    }
}

/// Whether a net is drawn at `position`, if it `keep`s this share. It cannot lose single lines, so it is left out in gaps of
/// a few cells, each of which has this `size`. They are longer than they are high, where this way is `up`.
pub fn is_in_net(position: Vec3, keep: f32, size: f32, up: Vec3) -> bool {
    /// In cells: the length and the height of a gap.
    const GAP: [f32; 2] = [2.6, 1.3];
    /// Noise is seldom near its limits, so it is spread by this much.
    const SPREAD: f32 = 0.8;
    let at = (position.reject_from_normalized(up) / GAP[0] + up * position.dot(up) / GAP[1]) / size;
    keep > (0.5 + SPREAD * noise(at, 1)).clamp(0.01, 0.99)
}
