//! Gives each small rounding to the panels on either side of it, so that a pattern runs on to its middle.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use glam::{Vec2, Vec3};
use rustc_hash::FxHashMap;

use super::panel::{Facet, Panel};
use crate::surface::face::NONE;
use crate::surface::mesh::Surface;

/// On a diagonal of 2: no corner of a small rounding is farther than this from the panels beside it.
pub const REACH: f32 = 0.06;

/// A face that a panel could take, with the places there of the ends of its `edge`.
#[derive(Clone, Copy)]
struct Offer {
    panel: usize,
    face: usize,
    edge: usize,
    ends: [Vec2; 2],
    /// The edge of the panel from which it was reached.
    rim: (Vec3, Vec3),
}

/// Adds to `panels` those of `loose`, which are the regions that none has, that are narrow.
pub fn share_out(surface: &Surface, panels: &mut [Panel], loose: &[Vec<u32>]) {
    let mut region_of = vec![NONE; surface.faces.len()];
    (0..).zip(loose).for_each(|(number, faces)| faces.iter().for_each(|&face| region_of[face as usize] = number));
    let mut offers = Vec::new();
    for (number, panel) in panels.iter().enumerate() {
        let beyond = panel.facets.iter().flat_map(|facet| Offer::beyond(surface, number, *facet));
        offers.extend(beyond.filter(|offer| region_of[offer.face] != NONE));
    }
    let queued = |(number, offer): (usize, &Offer)| Reverse((offer.depth(surface).to_bits(), number));
    let mut queue: BinaryHeap<_> = offers.iter().enumerate().map(queued).collect();

    let (mut taken, mut places) = (vec![Vec::new(); loose.len()], FxHashMap::default());
    while let Some(Reverse((depth, number))) = queue.pop() {
        let offer = offers[number];
        if f32::from_bits(depth) > REACH || region_of[offer.face] == NONE {
            continue;
        }
        let facet = offer.laid(surface, panels[offer.panel].circuit, &mut places);
        taken[std::mem::replace(&mut region_of[offer.face], NONE) as usize].push((offer.panel, facet));
        for next in Offer::beyond(surface, offer.panel, facet).filter(|next| region_of[next.face] != NONE) {
            offers.push(Offer { rim: offer.rim, ..next });
            queue.push(queued((offers.len() - 1, &offers[offers.len() - 1])));
        }
    }
    let whole = taken.into_iter().zip(loose).filter(|(taken, faces)| taken.len() == faces.len());
    whole.flat_map(|(taken, _)| taken).for_each(|(panel, facet)| panels[panel].facets.push(facet));
}

impl Offer {
    /// Of the faces that run smoothly on from a `facet` of this `panel`.
    fn beyond(surface: &Surface, panel: usize, facet: Facet) -> impl Iterator<Item = Self> {
        let own = &surface.faces[facet.face as usize];
        (0..3).filter_map(move |k| {
            let (face, edge) = own.neighbour(k).filter(|_| !surface.is_crease(facet.face as usize, k))?;
            // A facet may be only part of its face.
            let place = |corner: Vec3| Some(facet.flat[facet.corners.iter().position(|&at| at == corner)?]);
            let rim = own.edge(k);
            Some(Self { panel, face, edge, ends: [place(rim.1)?, place(rim.0)?], rim })
        })
    }

    /// How far its face reaches from the panel.
    fn depth(&self, surface: &Surface) -> f32 {
        let (start, along) = (self.rim.0, self.rim.1 - self.rim.0);
        let distance =
            |at: Vec3| at.distance(start + along * ((at - start).dot(along) / along.length_squared()).clamp(0.0, 1.0));
        surface.faces[self.face].corners.map(distance).into_iter().fold(0.0, f32::max)
    }

    /// Its face, unfolded about its edge. A vertex keeps the first of the `places` that a panel gives it, so nothing tears.
    fn laid(&self, surface: &Surface, circuit: Option<f32>, places: &mut FxHashMap<(usize, u32), Vec2>) -> Facet {
        let (own, [start, end], third) = (&surface.faces[self.face], self.ends, (self.edge + 2) % 3);
        let ((a, b), c) = (own.edge(self.edge), own.corners[third]);
        let local = Vec2::new((c - a).dot(b - a), -(c - a).cross(b - a).length()) / a.distance_squared(b);
        let unfolded = start + (end - start).rotate(local);
        let mut apex = *places.entry((self.panel, surface.triangles[self.face][third])).or_insert(unfolded);
        apex.x += circuit.map_or(0.0, |circuit| ((unfolded.x - apex.x) / circuit).round() * circuit);
        let mut flat = [start, end, apex];
        flat.rotate_right(self.edge);
        Facet { face: self.face as u32, corners: own.corners, flat }
    }
}
