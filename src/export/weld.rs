//! Makes one connected patch of a mark that draping has cut into pieces.

use glam::Vec3;

use crate::drape::Point;
use crate::geom::sets::Sets;

/// On a diagonal of 2: points nearer than this are one, but for rounding.
const SAME_POINT: f32 = 3e-6;
/// Points are swept along this, which no model's edges are likely to lie square to.
const SWEEP: Vec3 = Vec3::new(0.553_8, 0.721_3, 0.416_0);

/// For each of `points`, the first that lies on it.
pub fn firsts(points: &[Point]) -> Vec<u32> {
    let mut order: Vec<(f32, u32)> = points.iter().map(|point| point.position.dot(SWEEP)).zip(0..).collect();
    order.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    let mut same = Sets::new(points.len());
    for (place, &(along, point)) in order.iter().enumerate() {
        let mut before = order[..place].iter().rev().take_while(|other| along - other.0 < SAME_POINT);
        let position = points[point as usize].position;
        if let Some(&(_, twin)) = before.find(|other| points[other.1 as usize].position.distance(position) < SAME_POINT)
        {
            same.join(point as usize, twin as usize);
        }
    }
    (0..points.len()).map(|point| same.find(point) as u32).collect()
}
