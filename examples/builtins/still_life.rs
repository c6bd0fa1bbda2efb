//! Things for a still life and for a plate, in millimetres. The vessels have a true wall, so that they can be cut.

use std::f32::consts::{PI, TAU};

use glam::{Quat, Vec2, Vec3};

use crate::meshes::{Mesh, spline};

/// A bump of height 1 at `middle`, which has died away `width` from there.
fn bump(at: f32, middle: f32, width: f32) -> f32 {
    let off = ((at - middle) / width).clamp(-1.0, 1.0);
    0.5 + 0.5 * (off * PI).cos()
}

/// A closed solid turned from a `profile` of radii and heights, which starts and ends on the axis. `shape` moves each of its
/// points, given the angle round the axis and the share of the way along the profile.
fn turned(profile: &[(f32, f32)], [spokes, rings]: [usize; 2], shape: impl Fn(Vec2, f32, f32) -> Vec2) -> Mesh {
    let profile = Vec::from_iter(profile.iter().copied().map(Vec2::from));
    let mut mesh = Mesh::swept(spokes, rings, false, |round, along| {
        let point = shape(spline(&profile, along), round * TAU, along);
        Quat::from_rotation_y(round * TAU) * Vec3::new(0.0, point.y, point.x)
    });
    mesh.close_poles(spokes);
    mesh.uvs.clear();
    mesh
}

/// A tube round a `spine` in the plane z = 0, closed at both ends. `radii` gives its half widths in and across that plane.
fn tube(spine: &[(f32, f32)], [spokes, rings]: [usize; 2], radii: impl Fn(f32) -> Vec2) -> Mesh {
    let spine = Vec::from_iter(spine.iter().copied().map(Vec2::from));
    let mut mesh = Mesh::swept(spokes, rings + 2, false, |round, along| {
        let inner = (along * (rings + 2) as f32 - 1.0) / rings as f32;
        let (share, is_pole) = (inner.clamp(0.0, 1.0), along == 0.0 || along == 1.0);
        let ahead = spline(&spine, (share + 0.01).min(1.0)) - spline(&spine, (share - 0.01).max(0.0));
        let spoke = if is_pole { Vec2::ZERO } else { Vec2::from_angle(round * TAU) * radii(share) };
        (spline(&spine, share) + ahead.normalize().perp() * spoke.x).extend(spoke.y)
    });
    mesh.close_poles(spokes);
    mesh.uvs.clear();
    mesh
}

/// An urn on a ring foot, with a flared rim, two cordons, and a zigzag cut between them.
pub fn pot() -> Mesh {
    let outside = [(0.0, 6.0), (26.0, 6.0), (32.0, 0.0), (42.0, 1.0), (44.0, 10.0), (62.0, 30.0), (80.0, 58.0)];
    let shoulder = [(88.0, 76.0), (91.0, 88.0), (92.0, 98.0), (91.0, 108.0), (88.0, 118.0), (83.0, 128.0)];
    let neck =
        [(76.0, 138.0), (66.0, 150.0), (63.0, 163.0), (70.0, 176.0), (77.0, 182.0), (74.0, 188.0), (65.0, 184.0)];
    let inside = [(55.0, 165.0), (59.0, 146.0), (77.0, 122.0), (83.0, 94.0), (69.0, 56.0), (38.0, 21.0), (0.0, 16.0)];
    turned(&[&outside[..], &shoulder, &neck, &inside].concat(), [96, 130], |point, angle, along| {
        if along > 0.62 {
            return point;
        }
        // The rings themselves follow the zigzag, so that its groove is crisp.
        let zigzag = (0.96 * (8.0 * angle).sin()).asin() / 1.3;
        let cordons = bump(point.y, 81.0, 5.0) + bump(point.y, 131.0, 5.0);
        let band = ((22.0 - (point.y - 106.0).abs()) / 18.0).clamp(0.0, 1.0);
        point + Vec2::new(3.4 * cordons - 2.2 * bump(point.y, 106.0, 4.0), 9.0 * zigzag * band)
    })
}

/// A jug with a pinched spout and a strap handle.
pub fn jug() -> Mesh {
    let foot = [(0.0, 2.0), (34.0, 2.0), (44.0, 0.0), (47.0, 7.0), (48.0, 15.0), (63.0, 42.0), (73.0, 78.0)];
    let neck = [(68.0, 114.0), (49.0, 148.0), (37.0, 176.0), (37.0, 202.0), (44.0, 224.0), (45.0, 231.0)];
    let inside = [(39.0, 228.0), (31.5, 202.0), (31.5, 175.0), (61.0, 114.0), (66.0, 78.0), (42.0, 17.0), (0.0, 10.0)];
    let body = turned(&[&foot[..], &neck, &inside].concat(), [64, 76], |point, angle, _| {
        let lip = bump(point.y, 235.0, 55.0);
        let (spout, pinch) = (bump(angle, 1.5 * PI, 0.62), bump(angle, 1.5 * PI, 1.35));
        point + Vec2::new(31.0 * spout - 11.0 * pinch, 7.0 * spout) * lip
    });
    let spine = [(34.5, 203.0), (58.0, 214.0), (88.0, 204.0), (102.0, 170.0), (92.0, 128.0), (67.5, 101.0)];
    let handle = tube(&spine, [16, 40], |share| Vec2::new(5.5, 11.0) * (1.0 + 1.2 * (share - 0.5).powi(2)));
    Mesh::of_groups([("body", body), ("handle", handle)])
}

/// A footed bowl with lobes that grow towards its rim.
pub fn bowl() -> Mesh {
    let outside = [(0.0, 6.0), (30.0, 6.0), (36.0, 0.0), (44.0, 0.5), (44.0, 10.0), (66.0, 22.0), (90.0, 44.0)];
    let inside = [(103.0, 66.0), (105.0, 73.0), (99.0, 71.0), (84.0, 46.0), (58.0, 25.0), (30.0, 15.5), (0.0, 13.0)];
    turned(&[outside, inside].concat(), [96, 44], |point, angle, _| {
        let lobe = ((point.x - 48.0) / 57.0).max(0.0) * (12.0 * angle).cos();
        point + Vec2::new(2.4, 1.0) * lobe
    })
}

/// A pear that leans a little, with its stalk.
pub fn pear() -> Mesh {
    let lower = [(0.0, 5.0), (7.0, 2.5), (17.0, 0.0), (30.0, 9.0), (36.0, 27.0), (32.0, 46.0), (22.5, 62.0)];
    let upper = [(17.0, 78.0), (12.0, 91.0), (5.0, 95.0), (0.0, 93.0)];
    let mut fruit = turned(&[&lower[..], &upper].concat(), [40, 44], |point, angle, _| {
        let lumps = 0.035 * (3.0 * angle + point.y / 30.0).sin() + 0.02 * (5.0 * angle - point.y / 17.0).sin();
        point * Vec2::new(1.0 + lumps, 1.0)
    });
    fruit.positions.iter_mut().for_each(|point| point.x += 8.0 * (point.y / 95.0).powi(3));
    let spine = [(7.0, 90.0), (8.5, 101.0), (12.5, 111.0), (19.0, 118.0)];
    let stalk = tube(&spine, [10, 12], |share| Vec2::splat(1.7 + share * share));
    Mesh::of_groups([("fruit", fruit), ("stalk", stalk)])
}
