//! The tone of a technical drawing, which tells a curve from a flat and says little of the light.

use glam::Vec3;

use crate::geom::site::Site;
use crate::geom::stats;
use crate::surface::Surface;

/// The darkness of a flat in the light and in the shade; and the same at the rim of a curve.
const FLAT: [f32; 2] = [0.45, 0.7];
const RIM: [f32; 2] = [0.55, 1.0];
/// As shares of the way from the middle of a curve to its rim, as it is seen: where its lines begin, and where they are closest.
const ACROSS: [f32; 2] = [0.15, 1.3];
/// On a diagonal of 2: a rounding of a smaller radius is an edge, and has its line.
const TIGHTEST: f32 = 0.035;

/// At `site`, as seen from the direction `eye`. `shade` is the darkness there under the lamps.
pub fn darkness(surface: &Surface, site: &Site, eye: Vec3, shade: f32) -> f32 {
    let between = |[light, dark]: [f32; 2]| light + (dark - light) * shade;
    if surface.is_pleat(site.face as usize) {
        return 0.0;
    }
    if surface.flats().number(site.face as usize).is_some() {
        return between(FLAT);
    }
    let (most, straight) = bending(surface, site.face as usize);
    if surface.flats().are_many && most * TIGHTEST * surface.size_at(site.face) > 1.0 {
        return 0.0;
    }
    // A drum has its bare middle however it leans towards the eye.
    let eye = straight.filter(|_| surface.flats().are_many).map_or(eye, |axis| eye.reject_from_normalized(axis));
    let across = surface.smooth_normal(site.face, site.position).cross(eye.normalize_or(site.normal)).length();
    between(RIM) * stats::smoothstep(ACROSS[0], ACROSS[1], across).powi(2)
        / stats::smoothstep(ACROSS[0], ACROSS[1], 1.0).powi(2)
}

/// The greatest curvature of `face`; and the way in which it is straight, if it is in one.
fn bending(surface: &Surface, face: usize) -> (f32, Option<Vec3>) {
    /// It is straight if it bends that way by less than this share of the most.
    const STRAIGHT: f32 = 0.2;
    let (own, normals) = (&surface.faces[face], surface.smooth_normals(face));
    let gradient = |way: Vec3| {
        let from_corner =
            |k: usize| own.normal.cross(own.edge((k + 1) % 3).1 - own.edge((k + 1) % 3).0) * normals[k].dot(way);
        (0..3).map(from_corner).sum::<Vec3>() / (2.0 * own.area())
    };
    let changes = [0, 1, 2].map(|k| normals[(k + 1) % 3] - normals[k]);
    let most = gradient(stats::least(changes, |change| -change.length()).unwrap_or_default().normalize_or_zero());
    let axis = own.normal.cross(most).try_normalize();
    (most.length(), axis.filter(|&axis| gradient(axis).length() < STRAIGHT * most.length()))
}
