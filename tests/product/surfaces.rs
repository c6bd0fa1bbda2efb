//! Growth on models: even, ordered and shaded, whatever the mesh.

use std::f64::consts::{PI, TAU};

use glam::DVec3;

use crate::desk::{CUBE, Desk, dice, nearest};

/// An OBJ of separate quads, swept by `point` as both its arguments go from 0 to 1.
pub fn swept(steps: u32, point: impl Fn(f64, f64) -> DVec3) -> String {
    let corner = |u: u32, v: u32| point(f64::from(u) / f64::from(steps), f64::from(v) / f64::from(steps));
    let quad = |(u, v): (u32, u32)| {
        [corner(u, v), corner(u + 1, v), corner(u + 1, v + 1), corner(u, v + 1)]
            .map(|at| format!("v {} {} {}\n", at.x, at.y, at.z))
            .concat()
            + "f -4 -3 -2 -1\n"
    };
    (0..steps * steps).map(|k| quad((k % steps, k / steps))).collect()
}

pub fn ball(u: f64, v: f64) -> DVec3 {
    DVec3::new((u * TAU).sin() * (v * PI).sin(), -(v * PI).cos(), (u * TAU).cos() * (v * PI).sin())
}

#[test]
fn a_cube_a_thin_sheet_and_a_heap_of_parts_are_covered_evenly() {
    let (desk, mut roll) = (Desk::new(), dice(1));
    let tile = |k: u32| {
        swept(1, |u, v| {
            DVec3::new(f64::from(k % 15) + u, f64::from(k / 15) + v, f64::from(k % 15 + k / 15) * 0.3) / 15.0
        })
    };
    let stairs = |x: f64, y: f64| DVec3::new(x, y, ((x * 15.0).floor() + (y * 15.0).floor()) * 0.02);
    let sheet = CUBE.replace(" 1\nv", " 0.002\nv").replace("0 1 1\n", "0 1 0.002\n");
    type Chart<'a> = &'a dyn Fn(f64, f64) -> DVec3;
    let cases: [(String, f64, Chart); 3] = [
        (CUBE.into(), 6.0, &|x, y| DVec3::new(x, 1.0, y)),
        (sheet, 2.0, &|x, y| DVec3::new(x, y, 0.0)),
        ((0..225).map(tile).collect(), 1.0, &stairs),
    ];
    for (model, area, probe) in cases {
        let elements = desk.put("m.obj", model).grow("mesh m.obj -s stipple --count 4000 --light none");
        let spacing = (area / 4000.0_f64).sqrt();
        assert!((elements.len() as f64 / 4000.0 - 1.0).abs() < 0.06, "{} on an area of {area}", elements.len());
        let front: Vec<_> = elements.iter().filter(|element| element.normal.z > 0.5).cloned().collect();
        assert!(
            front.iter().filter(|element| nearest(&front, element.position) < 0.5 * spacing).count() * 100
                < front.len()
        );
        assert!(
            (0..1500).all(|_| nearest(&elements, probe(roll(), roll())) < 1.4 * spacing),
            "a bald spot on an area of {area}"
        );
    }
}

#[test]
fn small_rings_get_the_count_that_was_asked_whether_closed_or_cut_open() {
    const EACH: usize = 16;
    let desk = Desk::new();
    for (rings, sweep) in [(30, TAU), (30, 0.95 * TAU), (1, TAU)] {
        let ring = |k: usize| {
            swept(10, move |u, v| {
                let radius = 1.0 + 0.4 * (v * TAU).cos();
                DVec3::new(
                    radius * (u * sweep).cos(),
                    radius * (u * sweep).sin(),
                    0.4 * (v * TAU).sin() + 4.0 * k as f64,
                )
            })
        };
        desk.put("m.obj", (0..rings).map(ring).collect::<String>());
        for sample in ["stipple", "pebbles"] {
            let marks = desk.grow(&format!("mesh m.obj -s {sample} --count {} --light none", EACH * rings));
            let share = marks.len() as f64 / (EACH * rings) as f64;
            assert!((share - 1.0).abs() < 0.15, "{share} of the count of {sample} on {rings} rings of {sweep}");
            let on_ring = |k: usize| marks.iter().filter(|mark| (mark.position.z / 4.0).round() == k as f64).count();
            assert!((0..rings).all(|k| on_ring(k) > EACH / 2), "a ring is half bare of {sample}");
        }
    }
}

#[test]
fn density_follows_the_shade_and_highlights_are_bare_even_inside_out() {
    let desk = Desk::new();
    for model in [swept(32, ball), swept(32, |u, v| ball(v, u) * 1e-6)] {
        let elements = desk.put("m.obj", model).grow("mesh m.obj -s stipple --count 4000 --light 1,0,0");
        let facing = || elements.iter().map(|element| element.position.normalize().x);
        let bands: Vec<usize> =
            (0..6).map(|band| facing().filter(|x| (x * 6.0).floor() == f64::from(band)).count()).collect();
        assert!(
            bands.is_sorted_by(|a, b| a > b) && bands[0] > 5 * bands[5] && facing().all(|x| x < 0.995),
            "{bands:?}"
        );
    }
}

#[test]
fn a_lattice_closes_round_a_tube_with_a_thin_seam() {
    let desk = Desk::new();
    desk.put("m.obj", swept(48, |u, v| DVec3::new((u * TAU).sin(), 3.0 * v, (u * TAU).cos())));
    let elements = desk.grow("mesh m.obj -s lattice --count 2000 --light none");
    let is_regular = |own: &&crate::desk::Element| {
        let beside = elements
            .iter()
            .filter(|other| (other.position.distance(own.position) / (12.0 * own.scale) - 1.0).abs() < 0.1);
        beside.filter(|other| other.group != own.group).count() == 4
    };
    let inner = || elements.iter().filter(|element| (0.2..2.8).contains(&element.position.y));
    assert!(inner().filter(is_regular).count() * 10 > inner().count() * 9);
}

#[test]
fn up_turns_the_pattern_and_scale_is_in_model_units() {
    let desk = Desk::new();
    let elements = desk.put("m.obj", CUBE).grow("mesh m.obj -s tufts --scale 0.004 --light none --up z");
    assert!(
        elements
            .iter()
            .all(|element| (element.scale - 0.004).abs() < 1e-8
                && (element.normal.z.abs() > 0.5 || element.up.z > 0.999))
    );
}

#[test]
fn a_lattice_bends_round_a_ball_without_leaving_holes() {
    let desk = Desk::new();
    let elements = desk.put("m.obj", swept(32, ball)).grow("mesh m.obj -s lattice --count 3000 --light none");
    assert!((elements.len() as f64 / 3000.0 - 1.0).abs() < 0.06, "{}", elements.len());
    // In the flat lattice no place is farther than 0.71 spacings from a mark, and a missing mark leaves a whole one.
    let (spacing, mut roll) = ((4.0 * PI / 3000.0).sqrt(), dice(2));
    let places = (0..4000).map(|_| ball(roll(), (2.0 * roll() - 1.0).acos() / PI));
    let bareness: Vec<f64> = places.map(|place| nearest(&elements, place) / spacing).collect();
    let widest = bareness.iter().copied().fold(0.0, f64::max);
    let in_holes = bareness.iter().filter(|&&bare| bare > 0.85).count();
    assert!(widest < 1.2 && in_holes * 200 < bareness.len(), "{widest}, {in_holes}");
}
