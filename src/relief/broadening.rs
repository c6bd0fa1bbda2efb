//! Remeshes a height map where it lies on long slivers, as the fillets of a CAD export are. It would otherwise crumple there.

use glam::Vec3;

use super::mending::{Change, Mender, is_gone, shape};
use super::stitch::Body;

/// Makes the triangles of `body` at least about half a `step` broad, as they lie on the model's `points`, wherever that
/// keeps the model within `tolerance`.
pub fn broaden(body: &mut Body, points: &[Vec3], step: f32, tolerance: f32) {
    const MOST_ROUNDS: u8 = 24;
    let feet = body.feet.iter().map(|&(point, _)| points[point as usize]).collect();
    let lifted = std::mem::replace(&mut body.positions, feet);
    // What is not moved stays, and so do walls.
    let mut is_held: Vec<bool> = body.feet.iter().map(|&(_, height)| height == 0.0).collect();
    for corners in &body.triangles {
        let [a, b, c] = corners.map(|vertex| body.feet[vertex as usize].0);
        corners.iter().for_each(|&vertex| is_held[vertex as usize] |= a == b || b == c || c == a);
    }
    let mut suspects: Vec<u32> = (0..body.triangles.len() as u32).collect();
    let mut mender = Mender::of(body, tolerance / 2.0);
    for _ in 0..MOST_ROUNDS {
        for triangle in std::mem::take(&mut suspects) {
            if let Some(change) = mender.broadening(triangle, step / 2.0, &is_held) {
                suspects.extend(change.iter().map(|own| own.0));
                mender.apply(change);
            }
        }
        suspects.sort_unstable();
        suspects.dedup();
    }
    body.positions = lifted;
    body.retain(|body, triangle| !is_gone(body.triangles[triangle]));
}

impl Mender<'_> {
    /// A collapse of a short edge or a flip of a long one, for a `triangle` that is narrower than `least`.
    fn broadening(&self, triangle: u32, least: f32, is_held: &[bool]) -> Option<Change> {
        let corners = Some(self.corners(triangle)).filter(|&corners| !is_gone(corners))?;
        let (lengths, _) = Some(shape(self.body, corners)).filter(|&(_, breadth)| breadth < least)?;
        let allowed = |(change, moved): (Change, f32)| (moved <= self.leeway && !self.folds(&change)).then_some(change);
        let [a, b] = [0, 1].map(|step| corners[(lengths.min_position() + step) % 3]);
        let collapse = |(from, to): (u32, u32)| {
            (lengths.min_element() < least && !is_held[from as usize])
                .then(|| self.collapse(from, to))?
                .and_then(allowed)
        };
        let flip = || {
            let change = self.flip(triangle, lengths.max_position()).and_then(allowed)?;
            let plumpness = |corners: [u32; 3]| {
                let (lengths, breadth) = shape(self.body, corners);
                breadth / lengths.max_element()
            };
            let old = change.iter().map(|own| plumpness(self.corners(own.0))).fold(1.0, f32::min);
            let new = change.iter().map(|own| plumpness(own.1)).fold(1.0, f32::min);
            let is_free = change.iter().flat_map(|own| own.1).all(|vertex| !is_held[vertex as usize]);
            (is_free && new > old).then_some(change)
        };
        [(a, b), (b, a)].into_iter().find_map(collapse).or_else(flip)
    }
}
