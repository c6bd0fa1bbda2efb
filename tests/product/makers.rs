//! The jobs of people who print: each solid is closed, does not cross itself, and slices.

use std::f64::consts::TAU;
use std::fmt::Write;

use glam::{DVec2, DVec3};
use image::{ImageBuffer, Luma};

use crate::desk::{Desk, mean, succeed};
use crate::relief::block;
use crate::solids::Solid;

const SIDES: usize = 48;

/// An OBJ of `rings` round the z axis, each of which gives the radius and the height at an angle. They go up the outside. A
/// ring with no radius closes an end, and otherwise the last is joined to the first.
fn turned(rings: &[&dyn Fn(f64) -> [f64; 2]]) -> String {
    let mut text = String::new();
    for (ring, angle) in rings.iter().flat_map(|ring| (0..SIDES).map(move |k| (ring, TAU * k as f64 / SIDES as f64))) {
        let [radius, z] = ring(angle);
        writeln!(text, "v {} {} {z}", radius * angle.cos() + 0.0, radius * angle.sin() + 0.0).unwrap();
    }
    for (ring, k) in
        (0..rings.len() - usize::from(rings[0](0.0)[0] == 0.0)).flat_map(|ring| (0..SIDES).map(move |k| (ring, k)))
    {
        let at = |up: usize, round: usize| 1 + (ring + up) % rings.len() * SIDES + (k + round) % SIDES;
        writeln!(text, "f {} {} {}\nf {0} {2} {}", at(0, 0), at(0, 1), at(1, 1), at(1, 0)).unwrap();
    }
    text
}

fn lathed(profile: &[[f64; 2]]) -> String {
    let rings: Vec<_> = profile.iter().map(|&point| move |_: f64| point).collect();
    turned(&rings.iter().map(|ring| ring as &dyn Fn(f64) -> [f64; 2]).collect::<Vec<_>>())
}

/// A grip 30 across and 14 high, with a bore of 6 from below and a stud with a sharp thread on top.
fn knob() -> String {
    let body = [[0.0, 9.0], [3.0, 9.0], [3.0, 0.0], [14.0, 0.0], [15.0, 1.0], [15.0, 13.0], [14.0, 14.0], [4.0, 14.0]];
    let thread = (1..=12).map(|step| [4.0 + f64::from(step % 2), 14.0 + 0.6 * f64::from(step)]);
    lathed(&Vec::from_iter(body.into_iter().chain(thread).chain([[0.0, 21.2]])))
}

fn workshop() -> Desk {
    let desk = Desk::new();
    desk.put("knob.obj", knob());
    // A lid would go over the last 5 of the cup.
    desk.put("cup.obj", lathed(&[[0.0, 0.0], [20.0, 0.0], [20.0, 30.0], [18.0, 30.0], [18.0, 2.0], [0.0, 2.0]]));
    desk.put("shade.obj", lathed(&[[23.0, 0.0], [25.0, 0.0], [20.0, 36.0], [18.0, 36.0]]));
    let wall = (0..=10).map(|k| [15.0 + 4.0 * (0.28 * f64::from(k)).sin(), 4.0 * f64::from(k)]);
    desk.put("vase.obj", lathed(&Vec::from_iter([[0.0, 0.0]].into_iter().chain(wall).chain([[0.0, 40.0]]))));
    desk.put("plate.obj", block([0.0; 3], [40.0, 40.0, 3.0]));
    desk
}

fn slice(desk: &Desk, arguments: &str) -> String {
    let job = format!("--export-gcode --layer-height 0.3 --fill-density 0 --output out.gcode {arguments}");
    succeed(desk.program("prusa-slicer", &job).env("HOME", desk.path("")));
    desk.text("out.gcode")
}

/// The solid of a job, which must be one sound body that slices; and the notices.
fn printed(desk: &Desk, job: &str) -> (Solid, String) {
    let notices = desk.notices(&format!("mesh {job} --up z -o out.stl"));
    let solid = Solid::from_stl(&desk.bytes("out.stl"));
    assert!(solid.is_manifold() && solid.shells() == 1, "{job}");
    assert!(!solid.crosses_itself() && !notices.contains("passes through"), "{job}");
    assert!(slice(desk, "out.stl").contains(";LAYER_CHANGE"), "{job}");
    (solid, notices)
}

fn plain(desk: &Desk, model: &str) -> Solid {
    desk.run(&format!("mesh {model} --outline -o plain.stl"));
    Solid::from_stl(&desk.bytes("plain.stl"))
}

fn radius(at: &DVec3) -> f64 {
    at.truncate().length()
}

/// How far the vertices that are outside a drum of radius 20 and between two heights stand off it, at the most.
fn proudest(solid: &Solid, [low, high]: [f64; 2]) -> f64 {
    solid.vertices.iter().filter(|at| (low..=high).contains(&at.z)).map(|at| radius(at) - 20.0).fold(0.0, f64::max)
}

#[test]
fn a_knob_is_knurled_on_the_face_at_a_point_and_keeps_its_thread_and_its_bore() {
    let desk = workshop();
    let (knurled, notices) =
        printed(&desk, "knob.obj -s knurl --pitch 3mm --relief 0.6mm --profile bevel --only at=16,0,7");
    let within = |solid: &Solid| {
        let mut own: Vec<_> =
            solid.vertices.iter().filter(|at| radius(at) < 14.5).map(|at| at.to_array().map(f64::to_bits)).collect();
        own.sort_unstable();
        own
    };
    assert_eq!(within(&knurled), within(&plain(&desk, "knob.obj")));
    assert!((knurled.vertices.iter().map(radius).fold(0.0, f64::max) - 15.6).abs() < 0.03);
    assert!(!notices.contains("hole") && !notices.contains("thread"), "{notices}");
}

#[test]
fn a_relief_all_over_raises_no_spikes_and_tells_of_the_hole_and_the_thread() {
    let desk = workshop();
    let (solid, notices) = printed(&desk, "knob.obj -s stipple --count 250 --weight 6 --relief 0.6mm");
    let on_thread = solid.vertices.iter().filter(|at| (15.0..20.5).contains(&at.z) && radius(at) < 9.0);
    assert!((5.2..5.65).contains(&on_thread.map(radius).fold(0.0, f64::max)));
    assert!(notices.contains("narrows a hole of 5.9") && notices.contains("covers a thread"), "{notices}");
}

#[test]
fn rules_end_a_pattern_at_a_height_or_fade_it_so_that_a_lid_still_fits() {
    let desk = workshop();
    let job = "cup.obj -s weave --pitch 5mm --relief 0.8mm --only outside:facing=side:z=0..25";
    let (cut, _) = printed(&desk, job);
    assert!(proudest(&cut, [24.99, 25.001]) > 0.75 && proudest(&cut, [25.001, 30.0]) < 1e-4);
    assert!(cut.vertices.iter().all(|at| radius(at) > 17.9 || radius(at) == 0.0));
    let (faded, _) = printed(&desk, &format!("{job} --edge-fade 4mm"));
    assert!(proudest(&faded, [24.0, 30.0]) < 0.21 && proudest(&faded, [10.0, 20.0]) > 0.75);

    let (lined, _) = printed(&desk, "cup.obj -s weave --pitch 5mm --relief -0.5mm --except outside --except facing=up");
    assert!(proudest(&lined, [0.0, 30.0]) < 1e-4 && lined.volume() < plain(&desk, "cup.obj").volume() - 500.0);
}

#[test]
fn inspect_lists_rules_that_work_and_one_that_matches_nothing_says_what_is_there() {
    let desk = workshop();
    let facts = desk.facts("cup.obj");
    let faces = facts["faces"].as_array().unwrap();
    let inside: Vec<_> = faces.iter().map(|face| face["inside"] == true).collect();
    assert_eq!(inside, [false, true, false, true, false]);
    let job = "mesh cup.obj -q --up z -s stipple --count 900 --light none --only";
    let on_floor = desk.grow(&format!("{job} {}", faces[3]["rule"].as_str().unwrap()));
    assert!(on_floor.len() > 50 && on_floor.iter().all(|dot| (dot.position.z - 2.0).abs() < 1e-3));
    desk.refuse(&format!("{job} z=50..60 -o a.png"), 2, &["no face", "z=0..30", "at="]);
    desk.refuse(&format!("{job} facing=left -o a.png"), 2, &["up, down or side"]);

    // A name wins, and each of several objects is asked.
    desk.put("named.obj", format!("g inside\n{}g other\n{}", block([0.0; 3], [1.0; 3]), block([2.0; 3], [3.0; 3])));
    let named = desk.grow("mesh named.obj -s stipple --count 200 --light none --only inside");
    assert!(!named.is_empty() && named.iter().all(|dot| dot.position.x < 1.5));
    desk.put("near.obj", block([0.0; 3], [1.0; 3])).put("far.obj", block([2.0, 0.0, 0.0], [3.0, 1.0, 1.0]));
    let on_one = desk.grow("mesh near.obj far.obj -s stipple --count 400 --light none --only at=2.5,0.5,1");
    assert!(!on_one.is_empty() && on_one.iter().all(|dot| dot.position.x > 1.99 && dot.normal.z > 0.99));
}

/// Bumps that use only 200 of the 65,536 levels, and so would be flat at 8 bits.
fn put_faint_map(desk: &Desk) {
    let level = |x: u32, y: u32| {
        let (x, y) = (f64::from(x) / 5.0, f64::from(y) / 5.0);
        Luma([(30_100.0 + 100.0 * (x + (0.4 * y).sin()).sin() * (y + (0.3 * x).cos()).sin()) as u16])
    };
    ImageBuffer::from_fn(200, 200, level).save(desk.path("map.png")).unwrap();
}

/// The mean height of the top of the plate, and how many different heights its vertices have.
fn top_of(solid: &Solid) -> (f64, usize) {
    let heights = solid.vertices.iter().filter(|at| at.z > 1.0).map(|at| (at.z * 1e3).round() as i64);
    (solid.volume() / 1600.0 - 3.0, heights.collect::<std::collections::BTreeSet<_>>().len())
}

#[test]
fn grey_is_height_to_sixteen_bits_within_the_tolerance_and_can_be_inverted() {
    let desk = workshop();
    put_faint_map(&desk);
    let job = "plate.obj -s map.png --profile grey --only facing=up --scale 0.2";
    let (raised, _) = printed(&desk, &format!("{job} --relief 1"));
    let (highest, (mean, levels)) = (raised.vertices.iter().map(|at| at.z).fold(0.0, f64::max), top_of(&raised));
    assert!((mean - 0.5).abs() < 0.05 && levels > 300 && (3.95..4.001).contains(&highest), "{mean} {levels} {highest}");
    let (coarse, _) = printed(&desk, &format!("{job} --relief 1 --tolerance 0.1"));
    assert!(3 * coarse.triangles.len() < raised.triangles.len() && (top_of(&coarse).0 - mean).abs() < 0.03);

    // Leather is mostly high, with low creases.
    let leather = |flags: &str| {
        top_of(&printed(&desk, &format!("plate.obj -s leather --only facing=up --spacing 4 {flags}")).0).0
    };
    let (usual, inverted, carved) = (leather("--relief 1"), leather("--relief 1 --invert"), leather("--relief -1"));
    assert!(
        usual > 0.55 && (usual + inverted - 1.0).abs() < 0.01 && (carved + inverted).abs() < 0.01,
        "{usual} {inverted} {carved}"
    );
}

#[test]
fn a_height_map_on_long_slivers_is_made_of_broad_triangles() {
    let desk = Desk::new();
    // Forty-eight facets round a rod of radius 0.3 are each 0.04 wide and 30 long.
    desk.put("rod.obj", lathed(&[[0.0, 0.0], [0.3, 0.0], [0.3, 30.0], [0.0, 30.0]]));
    desk.run("mesh rod.obj --up z -s stone --spacing 3mm --relief 0.2mm -o rod.stl");
    let solid = Solid::from_stl(&desk.bytes("rod.stl"));
    let is_needle = |corners: &&[usize; 3]| {
        let [a, b, c] = corners.map(|vertex| solid.vertices[vertex]);
        (b - a).cross(c - a).length() < a.distance(b).max(b.distance(c)).max(c.distance(a)).powi(2) / 20.0
    };
    let needles = solid.triangles.iter().filter(is_needle).count();
    assert!(solid.is_manifold() && !solid.crosses_itself());
    assert!(needles < solid.triangles.len() / 4, "{needles} of {}", solid.triangles.len());
}

#[test]
fn a_height_map_covers_a_round_model_and_comes_back_from_its_arrangement() {
    let desk = workshop();
    for sample in ["woodgrain", "stone", "hammered"] {
        let job = format!("cup.obj -s {sample} --spacing 5 --relief 0.6 --only outside:facing=side --tolerance 0.05");
        let (solid, _) = printed(&desk, &format!("{job} -o grown.json"));
        for quarter in [DVec2::X, DVec2::Y, DVec2::NEG_X, DVec2::NEG_Y] {
            let own =
                solid.vertices.iter().filter(|at| at.truncate().dot(quarter) > 18.5 && (5.0..25.0).contains(&at.z));
            let heights: Vec<f64> = own.map(|at| radius(at) - 20.0).filter(|&height| height > -0.1).collect();
            let deviation = mean(heights.iter().map(|own| (own - mean(heights.iter().copied())).abs()));
            assert!(deviation > 0.06, "{sample}: {deviation}");
        }
        desk.run(&format!("mesh {job} --up z --arrangement grown.json -o again.stl"));
        assert!((Solid::from_stl(&desk.bytes("again.stl")).volume() / solid.volume() - 1.0).abs() < 1e-4, "{sample}");
    }
}

/// The number of holes through a closed solid, by Euler's formula.
fn genus(solid: &Solid) -> usize {
    (solid.triangles.len() / 2 + 2 - solid.vertices.len()) / 2
}

/// The least distance between two holes, or a hole and the rim, half way through a plate.
fn thinnest_strut(solid: &Solid) -> f64 {
    let crossing = |[a, b, c]: [DVec3; 3]| {
        let at_middle = |(from, to): (DVec3, DVec3)| {
            ((from.z < 1.5) != (to.z < 1.5)).then(|| from.lerp(to, (1.5 - from.z) / (to.z - from.z)).truncate())
        };
        let mut ends = [(a, b), (b, c), (c, a)].into_iter().filter_map(at_middle);
        Some([ends.next()?, ends.next()?])
    };
    let (mut walls, mut thinnest): (Vec<[DVec2; 2]>, _) = (solid.faces().filter_map(crossing).collect(), f64::MAX);
    let distance = |point: DVec2, &[a, b]: &[DVec2; 2]| {
        a.lerp(b, ((point - a).dot(b - a) / a.distance_squared(b).max(1e-20)).clamp(0.0, 1.0)).distance(point)
    };
    while let Some(first) = walls.pop() {
        let (mut outline, mut seen) = (vec![first], 0);
        while let Some(&ends) = outline.get(seen) {
            outline.extend(walls.extract_if(.., |wall| ends.iter().any(|&end| distance(end, wall) < 1e-6)));
            seen += 1;
        }
        for (own, other) in outline.iter().flat_map(|own| walls.iter().map(move |other| (own, other))) {
            thinnest = (0..2).flat_map(|k| [distance(own[k], other), distance(other[k], own)]).fold(thinnest, f64::min);
        }
    }
    thinnest
}

#[test]
fn a_net_cut_through_makes_a_lampshade_with_solid_rims() {
    let desk = workshop();
    let whole = plain(&desk, "shade.obj");
    for sample in ["honeycomb", "voronoi", "isogrid"] {
        let (shade, _) = printed(&desk, &format!("shade.obj -s {sample} --relief through --pitch 11mm"));
        let share = shade.volume() / whole.volume();
        assert!(genus(&shade) > 30 && (0.3..0.6).contains(&share), "{sample}: {} {share}", genus(&shade));
        assert!(
            shade.vertices.iter().all(|at| at.z < 1e-4 || at.z > 35.999 || (2.0..34.0).contains(&at.z)),
            "{sample}"
        );
    }
}

#[test]
fn separate_marks_become_holes_and_no_strut_is_thinner_than_was_asked() {
    let desk = workshop();
    for job in ["stipple --weight 10 --count 70", "knurl --pitch 7", "voronoi --pitch 9"] {
        let (plate, _) = printed(&desk, &format!("plate.obj -s {job} --relief through --strut 2mm"));
        let thinnest = thinnest_strut(&plate);
        assert!(genus(&plate) > 7 && (1.99..3.0).contains(&thinnest), "{job}: {} {thinnest}", genus(&plate));
    }
    // The middle of a ring would fall out, so it is not left behind.
    desk.put(
        "ring.svg",
        crate::desk::svg(10.0, 10.0, r#"<circle cx="5" cy="5" r="3" fill="none" stroke="black" stroke-width="2"/>"#),
    );
    assert!(genus(&printed(&desk, "plate.obj -s ring.svg --spacing 11 --relief through").0) > 3);
}

#[test]
fn what_cannot_be_cut_through_is_refused_with_its_cause() {
    let desk = workshop();
    desk.refuse("mesh vase.obj -q --up z -s honeycomb --relief through -o a.stl", 1, &["vase.obj", "solid"]);
    desk.refuse("mesh shade.obj --up z -s ruled --angle 90 --relief through -o a.stl", 2, &["pieces", "--angle"]);
    desk.refuse("mesh shade.obj --up z -s honeycomb --pitch 1.6 --relief through -o a.stl", 2, &["--strut"]);
    desk.refuse("mesh shade.obj -s honeycomb --relief through --two-colour -o a.3mf", 2, &["through"]);
}

#[test]
fn an_overhang_limit_slopes_undersides_and_a_vase_slices_as_one_spiral() {
    let desk = workshop();
    let overhanging = |solid: &Solid| {
        let beyond =
            |&[a, b, c]: &[DVec3; 3]| a.z > 0.01 && (b - a).cross(c - a).normalize().z < -50_f64.to_radians().sin();
        solid.faces().filter(beyond).map(|[a, b, c]| (b - a).cross(c - a).length() / 2.0).sum::<f64>()
    };
    for job in [
        "honeycomb --pitch 8 --weight 4 --relief 1",
        "weave --pitch 8 --relief -1",
        "stone --spacing 5 --relief 2 --tolerance 0.05",
    ] {
        let job = format!("vase.obj -s {job} --except facing=up");
        desk.run(&format!("mesh {job} --up z -o free.stl"));
        let (free, (held, notices)) =
            (overhanging(&Solid::from_stl(&desk.bytes("free.stl"))), printed(&desk, &format!("{job} --overhang 45")));
        assert!(free > 100.0 && overhanging(&held) < 0.03 * free, "{job}: {free} {}", overhanging(&held));
        assert!(notices.contains("overhangs by more than 45 degrees"), "{notices}");
        assert!(held.vertices.iter().all(|at| at.z <= 40.0001), "{job}");

        let spiral = slice(&desk, "--spiral-vase --perimeters 1 --top-solid-layers 0 --skirts 0 out.stl");
        let above_floor: Vec<&str> = spiral.split(";LAYER_CHANGE").skip(6).collect();
        assert!(
            above_floor.iter().all(|layer| !layer.contains(" infill\n")) && (126..=130).contains(&above_floor.len()),
            "{job}"
        );
    }
}

#[test]
fn a_carving_in_a_thick_wall_has_its_full_depth() {
    let desk = workshop();
    desk.put("roller.obj", lathed(&[[4.0, 0.0], [12.5, 0.0], [12.5, 30.0], [4.0, 30.0]]));
    let (_, notices) = printed(&desk, "roller.obj -s leaves --count 60 --relief -1.5mm --only outside:facing=side");
    assert!(!notices.contains("shallower"), "{notices}");
}

#[test]
fn a_key_of_no_density_clears_a_lattice_and_a_height_map() {
    let desk = workshop();
    for sample in ["honeycomb --weight 3", "knurl", "leather"] {
        let key = "--key at=20,20,3:radius=12:density=0 --only facing=up --spacing 4 --relief 0.5";
        let (solid, _) = printed(&desk, &format!("plate.obj -s {sample} {key}"));
        let raised =
            || solid.vertices.iter().filter(|at| at.z > 3.01).map(|at| at.truncate().distance(DVec2::splat(20.0)));
        assert!(
            (6.5..13.0).contains(&raised().fold(f64::MAX, f64::min)),
            "{sample}: {}",
            raised().fold(f64::MAX, f64::min)
        );
    }
}

#[test]
fn each_colour_of_each_layer_is_a_body_with_its_own_extruder_and_the_picture_shows_them() {
    let desk = workshop();
    let dot = |x: u32, colour: &str| format!(r#"<circle cx="{x}" cy="5" r="3" fill="{colour}"/>"#);
    desk.put("dots.svg", crate::desk::svg(20.0, 10.0, &(dot(5, "red") + &dot(15, "blue"))));
    let job = "mesh plate.obj --up z -s dots.svg -s honeycomb --spacing 8 --relief 1,0.4 --only facing=up --elevation 80 --size 200";
    desk.run(&format!("{job} --multi-colour -o a.3mf -o a.obj -o a.png -o a.stl"));
    assert_eq!(desk.text("a.obj").lines().filter(|line| line.starts_with("o marks_")).count(), 3);
    let gcode = slice(&desk, "--nozzle-diameter 0.4,0.4,0.4,0.4 a.3mf");
    assert!(["T0", "T1", "T2", "T3"].iter().all(|tool| gcode.lines().any(|line| line == *tool)));

    let count = |is_it: fn([u8; 4]) -> bool| desk.picture("a.png").pixels().filter(|pixel| is_it(pixel.0)).count();
    let is_clay = |[red, _, blue, _]: [u8; 4]| blue > 120 && (12..40).contains(&red.saturating_sub(blue));
    assert!(
        count(|[red, green, ..]| red > 150 && green < 70) > 500
            && count(|[red, _, blue, _]| blue > 150 && red < 70) > 500
    );
    assert!(count(is_clay) > 3000);
    desk.run(&format!("{job} --marks-only -o a.png"));
    assert!(count(is_clay) < 30 && count(|[red, ..]| red < 80) > 2000);
}
