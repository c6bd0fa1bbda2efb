//! Where the next patches go: at the edge of what is laid, so that each can carry on from its neighbours.

use glam::{IVec2, IVec3, Vec2};
use rustc_hash::FxHashSet;

use super::pass::Pass;
use crate::field::Fields;
use crate::geom::grid::Grid;
use crate::geom::random::Random;
use crate::geom::site::Site;
use crate::geom::{raster, stats};
use crate::grow::domain::Support;

/// In radii: the distance between probes; and how near to a site a probe is covered.
const PROBE_STEP: f32 = 0.33;
const COVERED: f32 = 0.86;
/// In radii: probes this near to a site are on the front.
const FRONT: f32 = 1.25;
/// Growth starts at one place for each so many probes. More starts make larger batches, and more seams where fronts meet.
const PROBES_FOR_A_START: usize = 40_000;

/// Points all over a domain, so close that patches which cover them cover it all. No part is too small or thin to have some.
pub fn probes(support: Support, radius: f32, seed: u64) -> Vec<Site> {
    let (step, mut random) = (PROBE_STEP * radius, Random::keyed(seed, 0x9017));
    let (mut probes, mut taken) = (Vec::new(), FxHashSet::default());
    match support {
        Support::Plane(plane) => {
            let counts = (plane.size / step).ceil();
            let mut shaken =
                |cell: IVec2| cell.as_vec2() + Vec2::new(random.between(0.2, 0.8), random.between(0.2, 0.8));
            probes.extend(
                raster::cells(counts.as_ivec2())
                    .map(|cell| Site::on_page(plane.low + shaken(cell) / counts * plane.size)),
            );
        }
        Support::Surface(surface) => {
            for (number, face) in surface.faces.iter().enumerate() {
                // Rows run from the shortest edge to the far corner, so that a sliver has few.
                let first = stats::least(0..3, |&k| face.edge(k).0.distance_squared(face.edge(k).1)).unwrap_or(0);
                let [a, b, c] = [0, 1, 2].map(|turn| face.corners[(first + turn) % 3]);
                let rows = (a.distance(c).max(b.distance(c)) / step).ceil().max(1.0) as usize;
                for height in (0..rows).map(|row| (row as f32 + 0.4) / rows as f32) {
                    let (from, to) = (a.lerp(c, height), b.lerp(c, height));
                    let count = (from.distance(to) / step).ceil().max(1.0) as usize;
                    for point in (0..count).map(|k| from.lerp(to, (k as f32 + 0.5) / count as f32)) {
                        // One in each cube, for each side of each part.
                        let side: IVec3 = (face.normal * 1.6).as_ivec3();
                        if taken.insert(((point / (0.8 * step)).floor().as_ivec3(), side, face.part)) {
                            probes.push(surface.site(number, point));
                        }
                    }
                }
            }
        }
    }
    random.shuffle(&mut probes);
    probes
}

/// A probe, and the radius of a patch there in the domain's units.
pub type Probe = (Site, f32);

pub struct Front {
    probes: Vec<Probe>,
    grid: Grid,
    period: Option<Vec2>,
    cell: f32,
    is_reached: Vec<bool>,
    /// The probes that have been reached and are not yet covered, in the order in which they were reached.
    waiting: Vec<usize>,
}

impl Front {
    /// `radius` is the usual one. Growth begins near each of `starts`.
    pub fn new(probes: Vec<Probe>, period: Option<Vec2>, radius: f32, starts: &[Site]) -> Self {
        let cell = 2.0 * FRONT * radius;
        let grid = Grid::of(cell, period, probes.iter().map(|probe| probe.0.position));
        let nearest =
            |start: &Site| stats::least(0..probes.len(), |&k| probes[k].0.position.distance_squared(start.position));
        let waiting = if starts.is_empty() {
            (0..probes.len() / PROBES_FOR_A_START).collect()
        } else {
            starts.iter().filter_map(nearest).collect()
        };
        Self { is_reached: vec![false; probes.len()], probes, grid, period, cell, waiting }
    }

    pub fn progress(&self) -> f32 {
        self.is_reached.iter().step_by(64).filter(|&&is_reached| is_reached).count() as f32 * 64.0
            / self.probes.len().max(64) as f32
    }

    /// Sites, turned to their field, for patches that do not overlap one another. There are none once all is covered.
    pub fn wave(&mut self, pass: &Pass, fields: &Fields) -> Vec<Site> {
        let is_bare = |probe: &Probe| {
            let mut over = pass.cover.over(probe.0.face, probe.0.position);
            !over.any(|(_, point)| point.length() < COVERED * pass.radius)
        };
        self.waiting.retain(|&number| is_bare(&self.probes[number]));
        if self.waiting.is_empty() {
            // One new start on each part that is not finished.
            let mut parts = FxHashSet::default();
            let probes = self.is_reached.iter_mut().zip(&self.probes);
            probes
                .filter(|(is_reached, _)| !**is_reached)
                .for_each(|(is_reached, probe)| *is_reached = !is_bare(probe));
            let bare = (0..self.probes.len()).filter(|&number| !self.is_reached[number]);
            self.waiting = bare.filter(|&number| parts.insert(self.probes[number].0.part)).collect();
        }
        let mut apart = Apart::new(self.cell, self.period);
        let chosen: Vec<usize> = self.waiting.extract_if(.., |&mut number| apart.admits(self.probes[number])).collect();
        for &number in &chosen {
            self.is_reached[number] = true;
            self.probes[number].0.up = fields.up(&self.probes[number].0);
            let ((site, radius), mut reached) = (self.probes[number], Vec::new());
            self.grid.within(site.position, FRONT * radius, |other, _| reached.push(other as usize));
            reached.retain(|&other| {
                !self.is_reached[other]
                    && self.probes[other].0.part == site.part
                    && self.probes[other].0.is_on_side_of(&site)
            });
            reached.sort_unstable();
            for other in reached {
                // A field of lines takes the sign of the frame that was carried there.
                let probe = &mut self.probes[other].0;
                probe.up = site.up.reject_from_normalized(probe.normal).try_normalize().unwrap_or(probe.up);
                self.is_reached[other] = true;
                self.waiting.push(other);
            }
        }
        chosen.into_iter().map(|number| self.probes[number].0).collect()
    }
}

/// Admits patches to a wave, if they overlap none that is in it.
pub struct Apart {
    grid: Grid,
    parts: Vec<u32>,
}

impl Apart {
    pub fn new(cell: f32, period: Option<Vec2>) -> Self {
        Self { grid: Grid::new(cell, period), parts: Vec::new() }
    }

    pub fn admits(&mut self, (site, radius): Probe) -> bool {
        let is_free = !self.grid.any(site.position, 2.0 * radius, |other, _| self.parts[other as usize] == site.part);
        if is_free {
            self.grid.insert(site.position, self.parts.len() as u32);
            self.parts.push(site.part);
        }
        is_free
    }
}
