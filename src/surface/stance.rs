//! Which way up a model stands, judged by its flat base.

use glam::Vec3;
use rayon::prelude::*;

use super::face::Face;
use super::mesh::Surface;

/// The axes that could be up, likeliest first.
const AXES: [Vec3; 6] = [Vec3::Y, Vec3::Z, Vec3::X, Vec3::NEG_Z, Vec3::NEG_X, Vec3::NEG_Y];
/// As shares of the model's footprint: feet this small show that it stands on y, and on z; but on any other axis, only a
/// base this large does.
const FEET: [f32; 2] = [0.004, 0.02];
const BASE: f32 = 0.15;
/// The cosine of how far a base may lean.
const LEVEL: f32 = 0.9995;

/// How a model stands.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stance {
    pub up: Vec3,
    /// Whether it could hardly be meant any other way.
    pub is_plain: bool,
}

impl Surface {
    /// `None` if it has no base.
    pub fn stance(&self) -> Option<Stance> {
        /// Something less tall than this share of its breadth may be a plaque, or a part with one flat side. Many files have z
        /// up, so for z the second is enough.
        const TALL: [f32; 2] = [0.95, 0.4];
        /// A top with more than this share of the base's area is as good a base, as on a wheel.
        const TOP: f32 = 0.8;
        let extent = |face: &Face| face.corners.into_iter().fold(Vec3::ZERO, |half, corner| half.max(corner.abs()));
        let half = self.faces.par_iter().map(extent).reduce(|| Vec3::ZERO, Vec3::max);
        let square: Vec<&Face> = self.faces.par_iter().filter(|face| face.normal.abs().max_element() > LEVEL).collect();
        let bases = AXES.map(|up| base_share(&square, up, half));
        let largest_other = (2..6).max_by(|&a, &b| bases[a].total_cmp(&bases[b]))?;
        let is_alone = (2..6).all(|k| k == largest_other || bases[k] < bases[largest_other] / 2.0);
        let axis = match bases {
            [y, ..] if y > FEET[0] => 0,
            [_, z, ..] if z > FEET[1] => 1,
            _ if bases[largest_other] > BASE && is_alone => largest_other,
            _ => return None,
        };
        let up = AXES[axis];
        let is_tall = half.dot(up.abs()) > TALL[usize::from(up == Vec3::Z)] * half.max_element();
        Some(Stance { up, is_plain: is_tall && base_share(&square, -up, half) < TOP * bases[axis] })
    }
}

/// The share of the footprint on which `faces` lie flat on the ground if `up` is up. `half` is half the model's box.
fn base_share(faces: &[&Face], up: Vec3, half: Vec3) -> f32 {
    /// On a diagonal of 2: how far off the ground a base may be.
    const GAP: f32 = 3e-3;
    let ground = -half.dot(up.abs());
    let level = faces.iter().filter(|face| face.normal.dot(up) < -LEVEL);
    let base: f32 = level.filter(|face| face.centre().dot(up) < ground + GAP).map(|face| face.area()).sum();
    base / Vec3::select(up.cmpeq(Vec3::ZERO), 2.0 * half, Vec3::ONE).element_product().max(f32::MIN_POSITIVE)
}
