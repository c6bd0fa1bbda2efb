//! The least-error cut round a patch (Efros and Freeman 2001), as a closed path on a polar grid.

use glam::Vec2;

use super::patch;
use crate::geom::stats;
use crate::pattern::quilt::Feature;

/// In radii: no seam comes nearer to the site.
const CORE: f32 = 0.16;
/// The error of a seam where there is none to see. It keeps seams short.
const LEAST_ERROR: f32 = 4.0;

/// The points at which a patch is compared with what is under it: ray by ray, each from the inside out.
pub struct Polar {
    pub points: Vec<Vec2>,
    pub rays: usize,
    pub rings: usize,
    /// In radii: the radius of each ring; and the length of a step round from each point, and of a step outwards.
    radii: Vec<f32>,
    round: Vec<f32>,
    outwards: f32,
}

/// What is at one of those points before the patch is laid.
#[derive(Clone, Copy, PartialEq)]
pub enum Under {
    /// It is past a border.
    Nothing,
    Bare,
    Laid(Feature),
}

/// A closed seam: for each ray, its ring; and its error in all.
pub struct Seam {
    pub rings: Vec<usize>,
    pub error: f32,
}

/// How plainly a seam between these would show.
#[inline]
pub fn error(own: Feature, theirs: Feature) -> f32 {
    let square = |channel: usize| (i32::from(own[channel]) - i32::from(theirs[channel])).pow(2);
    (square(0) + square(1) / 4 + square(2) + square(3)) as f32
}

impl Polar {
    /// For a patch of this `radius`, whose lines are `width` wide. At a `step` of 1, no line slips between two points.
    pub fn new(radius: f32, width: f32, step: f32) -> Self {
        let rays = 4 * ((1.25 * radius / width).min(28.0) / step).max(10.0) as usize;
        let rings = ((0.9 * radius / width).min(18.0) / step).max(8.0) as usize;
        let outwards = (1.0 - CORE) / (rings - 1) as f32;
        let radii: Vec<f32> = (0..rings).map(|ring| CORE + ring as f32 * outwards).collect();
        let along = |ray: usize| radii.iter().map(move |&share| patch::ray(ray % rays, rays) * share);
        let points = (0..rays).flat_map(along).map(|point| point * radius).collect();
        let round = (0..rays).flat_map(|ray| along(ray).zip(along(ray + 1)).map(|(a, b)| a.distance(b))).collect();
        Self { points, rays, rings, radii, round, outwards }
    }

    /// The share of the patch's area that point `number` stands for, but for a constant factor.
    pub fn weight(&self, number: usize) -> f32 {
        self.round[number]
    }

    /// For each ray, the least ring that leaves nothing bare outside it.
    pub fn least_rings(&self, under: &[Under]) -> Vec<usize> {
        let least = |ray: &[Under]| {
            ray.iter().rposition(|&under| under == Under::Bare).map_or(0, |bare| (bare + 1).min(self.rings - 1))
        };
        under.chunks(self.rings).map(least).collect()
    }

    /// The cheapest seam through `errors` that keeps outside the `least` rings.
    pub fn cut(&self, errors: &[f32], least: &[usize]) -> Seam {
        let (rays, rings) = (self.rays, self.rings);
        // It starts where it has least choice, at the best point there.
        let first = (0..rays).max_by_key(|&ray| least[ray]).unwrap_or(0);
        let start = stats::least(least[first]..rings, |&ring| errors[first * rings + ring]).unwrap_or(rings - 1);
        let (mut totals, mut entries) = (vec![f32::INFINITY; rings], vec![0_u8; rays * rings]);
        totals[start] = 0.0;
        for step in 1..=rays {
            let ray = (first + step) % rays;
            let (errors, round) = (&errors[ray * rings..][..rings], &self.round[ray * rings..][..rings]);
            let (entries, least) = (&mut entries[ray * rings..][..rings], least[ray]);
            // It steps round on its ring, or on the least that it may, and then goes along the ray either way.
            let climb = |ring: usize| (errors[ring] + LEAST_ERROR) * self.outwards;
            (0..rings).for_each(|ring| {
                (totals[ring], entries[ring]) = (totals[ring] + (errors[ring] + LEAST_ERROR) * round[ring], ring as u8)
            });
            for ring in 1..rings {
                if totals[ring - 1] + climb(ring) < totals[ring] {
                    (totals[ring], entries[ring]) = (totals[ring - 1] + climb(ring), entries[ring - 1]);
                }
            }
            for ring in (least..rings - 1).rev() {
                if totals[ring + 1] + climb(ring) < totals[ring] {
                    (totals[ring], entries[ring]) = (totals[ring + 1] + climb(ring), entries[ring + 1]);
                }
            }
            totals[..least].fill(f32::INFINITY);
        }
        let (mut seam, mut ring) = (Seam { rings: vec![0; rays], error: totals[start] }, start);
        for ray in (1..=rays).rev().map(|step| (first + step) % rays) {
            (seam.rings[ray], ring) = (ring, entries[ray * rings + ring].into());
        }
        seam
    }

    /// As [`Patch::outline`](super::patch::Patch::outline).
    pub fn outline(&self, seam: &Seam) -> Vec<u8> {
        seam.rings.iter().map(|&ring| (self.radii[ring] * 255.0).round() as u8).collect()
    }

    /// The points of `seam`.
    pub fn points_of<'a>(&self, seam: &'a Seam) -> impl Iterator<Item = usize> + use<'a> {
        let rings = self.rings;
        seam.rings.iter().enumerate().map(move |(ray, ring)| ray * rings + ring)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_seam_follows_a_valley_of_error_but_leaves_nothing_bare() {
        let polar = Polar::new(30.0, 2.0, 1.0);
        let valley = |ray: usize| 3 + (ray.min(polar.rays - ray) / 8);
        let points = || (0..polar.rays).flat_map(|ray| (0..polar.rings).map(move |ring| (ray, ring)));
        let errors: Vec<f32> =
            points().map(|(ray, ring)| if ring.abs_diff(valley(ray)) <= 1 { 0.0 } else { 500.0 }).collect();
        let free = polar.cut(&errors, &vec![0; polar.rays]);
        assert!(free.rings.iter().enumerate().all(|(ray, ring)| ring.abs_diff(valley(ray)) <= 1), "{:?}", free.rings);

        let under: Vec<Under> =
            points().map(|point| if point == (20, 10) { Under::Bare } else { Under::Laid([0; 4]) }).collect();
        let forced = polar.cut(&errors, &polar.least_rings(&under));
        assert!(forced.rings[20] == 11 && forced.error > free.error);
    }
}
