//! Bends points with a polygon round them, by the mean value coordinates of Hormann and Floater (2006).
//!
//! They are smooth everywhere, inside the polygon and out, linear along its edges, and exact for any affine map.

use glam::Vec2;

/// Some points, each as a weighted sum of a polygon's corners.
#[derive(Clone, Debug)]
pub struct Caged {
    corners: usize,
    weights: Vec<f32>,
}

impl Caged {
    pub fn of(cage: &[Vec2], points: impl IntoIterator<Item = Vec2>) -> Self {
        Self { corners: cage.len(), weights: points.into_iter().flat_map(|point| weights(cage, point)).collect() }
    }

    /// The points, once the corners have moved to `cage`.
    pub fn bent<'a>(&'a self, cage: &'a [Vec2]) -> impl Iterator<Item = Vec2> + 'a {
        self.weights
            .chunks(self.corners)
            .map(|weights| cage.iter().zip(weights).map(|(corner, weight)| corner * weight).sum())
    }
}

fn weights(cage: &[Vec2], point: Vec2) -> Vec<f32> {
    /// A point is on an edge if the cosine of the angle that the edge fills is this near to -1.
    const ON_EDGE: f64 = 1e-9;
    let mut weights = vec![0.0; cage.len()];
    for (k, next) in (0..cage.len()).map(|k| (k, (k + 1) % cage.len())) {
        let [a, b] = [k, next].map(|corner| (cage[corner] - point).as_dvec2());
        let (lengths, opening) = (a.length() * b.length(), a.length() * b.length() + a.dot(b));
        if opening <= ON_EDGE * lengths {
            weights.fill(0.0);
            (weights[k], weights[next]) = (b.length() + f64::MIN_POSITIVE, a.length());
            break;
        }
        let half_angle_tangent = a.perp_dot(b) / opening;
        weights[k] += half_angle_tangent / a.length();
        weights[next] += half_angle_tangent / b.length();
    }
    let total: f64 = weights.iter().sum();
    weights.into_iter().map(|weight| (weight / total) as f32).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_affine_map_is_exact_inside_outside_and_on_a_concave_cage() {
        let cage = [(0.0, 0.0), (4.0, 0.0), (4.0, 4.0), (2.0, 1.0), (0.0, 4.0)].map(Vec2::from);
        let points = [(1.0, 1.0), (2.0, 3.0), (3.0, 0.0), (4.0, 4.0), (-2.0, 5.0)].map(Vec2::from);
        let map = |point: Vec2| Vec2::new(2.0 * point.x + point.y + 7.0, point.y - 0.5 * point.x);
        let (caged, moved) = (Caged::of(&cage, points), cage.map(map));
        assert!(caged.bent(&moved).zip(points).all(|(bent, point)| bent.distance(map(point)) < 1e-4));
    }
}
