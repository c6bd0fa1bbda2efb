//! Things that were built: a house in metres, and a machine part in millimetres.

use std::f32::consts::{FRAC_PI_2, PI, TAU};

use glam::{Affine3A, Quat, Vec2, Vec3};

use crate::meshes::Mesh;

impl Mesh {
    fn add_face(&mut self, corners: [Vec3; 4]) {
        let first = self.positions.len();
        self.positions.extend(corners);
        self.quads.push([0, 1, 2, 3].map(|k| (first + k, 0)));
    }

    fn moved(mut self, placing: Affine3A) -> Self {
        self.positions.iter_mut().for_each(|point| *point = placing.transform_point3(*point));
        self
    }
}

/// A solid along z through `levels`. Each has its height, and its rings there: the outline anticlockwise, then any holes
/// clockwise.
fn lofted(levels: &[(f32, Vec<Vec<Vec2>>)]) -> Mesh {
    let (mut mesh, rings) = (Mesh::default(), &levels[0].1);
    let count: usize = rings.iter().map(Vec::len).sum();
    levels
        .iter()
        .for_each(|(z, rings)| mesh.positions.extend(rings.concat().into_iter().map(|point| point.extend(*z))));
    let starts: Vec<usize> = (0..rings.len()).map(|ring| rings[..ring].iter().map(Vec::len).sum()).collect();
    for (ring, start) in rings.iter().zip(&starts) {
        for (level, k) in (0..levels.len() - 1).flat_map(|level| (0..ring.len()).map(move |k| (level, k))) {
            let [from, to] = [k, (k + 1) % ring.len()].map(|k| level * count + start + k);
            mesh.quads.push([from, to, to + count, from + count].map(|position| (position, 0)));
        }
    }
    for (level, is_top) in [(0, false), (levels.len() - 1, true)] {
        let (mut ears, points) = (Vec::<usize>::new(), levels[level].1.concat());
        earcut::Earcut::new().earcut(points.iter().map(|point| point.as_dvec2().to_array()), &starts[1..], &mut ears);
        for &[a, b, c] in ears.as_chunks().0 {
            let is_up = (points[b] - points[a]).perp_dot(points[c] - points[a]) > 0.0;
            let ear = if is_up == is_top { [a, b, c, c] } else { [a, c, b, b] };
            mesh.quads.push(ear.map(|k| (level * count + k, 0)));
        }
    }
    mesh
}

fn prism(outline: &[(f32, f32)], [near, far]: [f32; 2]) -> Mesh {
    lofted(&[near, far].map(|z| (z, vec![outline.iter().copied().map(Vec2::from).collect()])))
}

fn block([left, right]: [f32; 2], [foot, top]: [f32; 2], depths: [f32; 2]) -> Mesh {
    prism(&[(left, foot), (right, foot), (right, top), (left, top)], depths)
}

fn arc(centre: Vec2, radius: f32, [from, to]: [f32; 2], steps: u8) -> impl Iterator<Item = Vec2> {
    (0..=steps).map(move |k| centre + radius * Vec2::from_angle(from + (to - from) * f32::from(k) / f32::from(steps)))
}

/// A hole, if `radius` is negative.
fn circle(centre: Vec2, radius: f32, steps: u8) -> Vec<Vec2> {
    arc(centre, radius.abs(), [0.0, TAU * radius.signum()], steps).take(steps.into()).collect()
}

/// A bracket for a shaft: a rounded base with two bolt holes, a web that carries a bored boss, and a curved rib.
pub fn bracket() -> Mesh {
    let bolts = [Vec2::new(-44.0, -12.0), Vec2::new(44.0, -12.0)];
    let plan = |inset: f32| {
        let corner = |(k, (x, y)): (u8, (f32, f32))| {
            arc(Vec2::new(x, y), 16.0 - inset, [k, k + 1].map(|k| f32::from(k) * FRAC_PI_2), 12)
        };
        let outline = (0..).zip([(48.0, 18.0), (-48.0, 18.0), (-48.0, -18.0), (48.0, -18.0)]).flat_map(corner);
        [outline.collect()].into_iter().chain(bolts.map(|bolt| circle(bolt, -8.0, 32))).collect()
    };
    let rounding = arc(Vec2::new(2.0, 10.0), 2.0, [PI, FRAC_PI_2], 6).map(|point| (point.y, plan(point.x)));
    let lying = Affine3A::from_rotation_x(-FRAC_PI_2);
    let base = lofted(&Vec::from_iter([(0.0, plan(0.0))].into_iter().chain(rounding))).moved(lying);
    let seat = |bolt: Vec2| lofted(&[0.5, 16.0].map(|z| (z, vec![circle(bolt, 12.0, 48), circle(bolt, -6.5, 48)])));

    let shaft = Vec2::new(0.0, 66.0);
    let rings = |outer: f32, inner: f32| vec![circle(shaft, outer, 72), circle(shaft, -inner, 72)];
    let chamfered = [(-32.0, 24.0, 15.5), (-30.0, 26.0, 14.0), (14.0, 26.0, 14.0), (16.0, 24.0, 15.5)];
    let boss = lofted(&chamfered.map(|(z, outer, inner)| (z, rings(outer, inner))));
    let web = prism(
        &[(-44.0, 6.0), (44.0, 6.0), (23.0, 74.0), (19.0, 56.0), (0.0, 45.0), (-19.0, 56.0), (-23.0, 74.0)],
        [-28.0, -16.0],
    );
    let sweep = arc(Vec2::new(30.0, 36.0), 20.0, [1.5 * PI, PI], 16).map(<(f32, f32)>::from);
    let side =
        Vec::from_iter([(-20.0, 6.0), (30.0, 6.0)].into_iter().chain(sweep).chain([(10.0, 44.0), (-20.0, 44.0)]));
    let rib = prism(&side, [-5.0, 5.0]).moved(Affine3A::from_rotation_y(-FRAC_PI_2));
    let seats = bolts.map(|bolt| ("seats", seat(bolt).moved(lying)));
    Mesh::of_groups([("base", base), ("web", web), ("boss", boss), ("rib", rib)].into_iter().chain(seats))
}

/// An opening in a wall: its sides, and its foot and top.
type Opening = ([f32; 2], [f32; 2]);

/// In metres: how deep windows and doors are set.
const REVEAL: f32 = 0.16;

/// A wall in the plane z = 0 between two `sides`, up to its `eaves`, with all that is in its `openings`.
fn wall(sides: [f32; 2], eaves: f32, openings: &[Opening]) -> Vec<(&'static str, Mesh)> {
    const DOOR_FOOT: f32 = 0.6;
    let cuts = |ends: [f32; 2], of: fn(&Opening) -> [f32; 2]| {
        let mut cuts = Vec::from_iter(ends.into_iter().chain(openings.iter().flat_map(of)));
        cuts.sort_by(f32::total_cmp);
        cuts.dedup();
        cuts
    };
    let pane = |([left, right], [foot, top]): Opening, z: f32| {
        [(left, foot), (right, foot), (right, top), (left, top)].map(|(x, y)| Vec3::new(x, y, z))
    };
    let (mut bricks, mut parts) = (Mesh::default(), Vec::new());
    for x in cuts(sides, |own| own.0).windows(2) {
        for y in cuts([0.0, eaves], |own| own.1).windows(2) {
            let holds = |(sides, heights): &Opening| {
                sides[0] <= x[0] && x[1] <= sides[1] && heights[0] <= y[0] && y[1] <= heights[1]
            };
            if !openings.iter().any(holds) {
                bricks.add_face(pane(([x[0], x[1]], [y[0], y[1]]), 0.0));
            }
        }
    }
    for &opening @ ([left, right], [foot, top]) in openings {
        let ([front, back], mut filling) = ([0.0, -REVEAL].map(|z| pane(opening, z)), Mesh::default());
        (0..4).for_each(|k| bricks.add_face([front[k], front[(k + 1) % 4], back[(k + 1) % 4], back[k]]));
        filling.add_face(back);
        parts.push(("trim", block([left - 0.15, right + 0.15], [top + 0.002, top + 0.24], [-0.1, 0.02])));
        if foot < DOOR_FOOT {
            parts.push(("door", filling));
            continue;
        }
        let (middle, bar) = (left.midpoint(right), foot + 0.66 * (top - foot));
        let light = |opening: Opening| Vec::from_iter(pane(opening, 0.0).into_iter().rev().map(Vec3::truncate));
        let lights = [[left + 0.07, middle - 0.03], [middle + 0.03, right - 0.07]].into_iter().flat_map(|sides| {
            [[foot + 0.07, bar - 0.03], [bar + 0.03, top - 0.07]].map(|heights| light((sides, heights)))
        });
        let rings = Vec::from_iter([front.map(Vec3::truncate).to_vec()].into_iter().chain(lights));
        parts.push(("frame", lofted(&[-REVEAL - 0.01, -REVEAL + 0.04].map(|z| (z, rings.clone())))));
        parts.push(("sill", block([left - 0.08, right + 0.08], [foot - 0.09, foot + 0.01], [-REVEAL, 0.08])));
        parts.push(("glass", filling));
    }
    parts.push(("brick", bricks));
    parts
}

/// A ball with lumps, as the crown of a tree.
fn crown(centre: Vec3, radii: Vec3) -> Mesh {
    const SPOKES: usize = 56;
    let mut mesh = Mesh::swept(SPOKES, 30, false, |round, along| {
        let way = Quat::from_rotation_y(round * TAU) * Vec3::new(0.0, -(along * PI).cos(), (along * PI).sin());
        let at = 3.7 * way + centre;
        let boughs = 0.1 * at.x.sin() * (1.3 * at.y).sin() + 0.06 * (1.7 * at.z + at.y).sin();
        let sprays = (3.1 * at.x + at.z).sin() * (3.3 * at.y).sin() + (3.2 * at.z - at.y).sin();
        centre + radii * way * (1.0 + boughs + 0.025 * sprays)
    });
    mesh.close_poles(SPOKES);
    mesh
}

/// A brick house on a stone plinth, with a tiled roof, a porch, a boarded shed and a tree.
pub fn house() -> Mesh {
    let (half, eaves, ridge) = (Vec2::new(4.5, 3.0), 5.6, 8.0);
    let window = |x: f32, storey: f32| ([x - 0.6, x + 0.6], [1.3 + 2.5 * storey, 2.7 + 2.4 * storey]);
    let door = ([-0.55, 0.55], [0.5, 2.7]);
    let front = [window(-2.8, 0.0), door, window(2.8, 0.0), window(-2.8, 1.0), window(0.0, 1.0), window(2.8, 1.0)];
    let (back, end) = (
        [window(-2.0, 0.0), window(2.0, 0.0), window(-2.0, 1.0), window(2.0, 1.0)],
        [window(0.0, 0.0), window(0.0, 1.0)],
    );
    let mut parts = Vec::new();
    for (quarter, openings) in (0_u8..).zip([&front[..], &end, &back, &end[1..]]) {
        let (width, depth) = if quarter % 2 == 0 { (half.x, half.y) } else { (half.y, half.x) };
        let mut own = wall([-width, width], eaves, openings);
        if quarter % 2 == 1 {
            let mut gable = Mesh::default();
            gable.add_face(
                [(-width, eaves), (width, eaves), (0.0, ridge), (0.0, ridge)].map(|(x, y)| Vec3::new(x, y, 0.0)),
            );
            gable.quads[0][3] = gable.quads[0][2];
            own.push(("brick", gable));
        }
        let placing =
            Affine3A::from_rotation_y(f32::from(quarter) * FRAC_PI_2) * Affine3A::from_translation(Vec3::Z * depth);
        parts.extend(own.into_iter().map(|(name, part)| (name, part.moved(placing))));
    }
    // A slab of roof from one height down to another, with its ridge along z.
    let slope = |[(x0, y0), (x1, y1)]: [(f32, f32); 2], depths: [f32; 2]| {
        let mut outline = [(x0, y0), (x1, y1), (x1, y1 + 0.14), (x0, y0 + 0.14)];
        if x1 < x0 {
            outline.reverse();
        }
        prism(&outline, depths)
    };
    let across = Affine3A::from_rotation_y(FRAC_PI_2);
    let tiles = [(-3.45, 5.22), (0.0, 7.98), (3.45, 5.22), (3.45, 5.4), (0.0, 8.16), (-3.45, 5.4)];
    parts.extend([
        ("roof", prism(&tiles, [-4.85, 4.85]).moved(across)),
        ("stone", block([-4.56, 4.56], [0.0, 0.5], [-3.06, 3.06])),
        ("brick", block([2.2, 3.3], [7.0, 9.1], [-0.4, 0.4])),
        ("trim", block([2.1, 3.4], [9.1, 9.25], [-0.5, 0.5])),
        ("trim", block([-1.2, 1.2], [0.0, 0.46], [3.0, 4.1])),
        ("trim", block([-0.9, 0.9], [0.0, 0.23], [4.1, 4.45])),
        ("roof", slope([(-2.9, 3.55), (-4.3, 2.95)], [-1.35, 1.35]).moved(across)),
        ("trim", block([-1.12, -0.98], [0.46, 3.1], [3.88, 4.02])),
        ("trim", block([0.98, 1.12], [0.46, 3.1], [3.88, 4.02])),
        ("boards", prism(&[(-7.0, 0.0), (-4.4, 0.0), (-4.4, 3.3), (-7.0, 2.3)], [-2.2, 2.2])),
        ("roof", slope([(-4.4, 3.28), (-7.3, 2.16)], [-2.45, 2.45])),
        (
            "trunk",
            lofted(&[(0.0, 0.26), (3.4, 0.16)].map(|(z, radius)| (z, vec![circle(Vec2::new(7.4, 2.6), radius, 16)])))
                .moved(Affine3A::from_rotation_x(-FRAC_PI_2)),
        ),
        ("leaves", crown(Vec3::new(7.4, 4.7, -2.6), Vec3::new(2.1, 2.3, 2.1))),
        ("leaves", crown(Vec3::new(3.3, 0.52, 3.9), Vec3::new(1.0, 0.5, 0.65))),
    ]);
    Mesh::of_groups(parts)
}
