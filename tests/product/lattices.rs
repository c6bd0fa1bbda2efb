//! Nets and close lattices: closed on any surface, under any field, and exact on a page.

use std::f64::consts::{PI, TAU};

use glam::DVec3;
use serde_json::Value;

use crate::desk::{Desk, ink, mean, svg};
use crate::surfaces::{ball, swept};

fn tube(u: f64, v: f64) -> DVec3 {
    DVec3::new((u * TAU).sin(), 2.0 * v, (u * TAU).cos())
}

/// The points of each long line in an arrangement.
fn lines(desk: &Desk, name: &str) -> Vec<Vec<DVec3>> {
    let place = |point: &Value| serde_json::from_value(point["position"].clone()).unwrap();
    let points = |line: &Value| line["points"].as_array().unwrap().iter().map(place).collect();
    desk.json(name)["lines"].as_array().unwrap().iter().map(points).collect()
}

/// The ends of `lines` that are farther than `near` from every other line, and from the rest of their own.
fn loose_ends(lines: &[Vec<DVec3>], near: f64) -> Vec<DVec3> {
    let spans: Vec<&[DVec3]> = lines.iter().flat_map(|line| line.windows(2)).collect();
    let touches = |end: DVec3, span: &[DVec3]| {
        let along = span[1] - span[0];
        end.distance(span[0] + along * ((end - span[0]).dot(along) / along.length_squared()).clamp(0.0, 1.0)) < near
    };
    let ends = lines.iter().flat_map(|line| [line[0], line[line.len() - 1]]);
    ends.filter(|&end| spans.iter().filter(|span| touches(end, span)).count() < 2).collect()
}

/// The areas of the bare patches of `picture` that do not reach its edge, sorted.
fn cell_areas(picture: &image::RgbaImage) -> Vec<usize> {
    let (width, height) = picture.dimensions();
    let mut is_open: Vec<bool> = picture.enumerate_pixels().map(|(x, y, _)| ink(picture, x, y) < 0.3).collect();
    let mut areas = Vec::new();
    for first in 0..is_open.len() as u32 {
        let (mut waiting, mut area, mut is_whole) = (vec![(first % width, first / width)], 0, true);
        while let Some((x, y)) = waiting.pop() {
            is_whole &= x < width && y < height;
            if x < width && y < height && std::mem::take(&mut is_open[(y * width + x) as usize]) {
                area += 1;
                waiting.extend([(x + 1, y), (x, y + 1), (x.wrapping_sub(1), y), (x, y.wrapping_sub(1))]);
            }
        }
        // A pixel or two may be left in the crook of a junction.
        areas.extend((is_whole && area > 8).then_some(area));
    }
    areas.sort_unstable();
    areas
}

fn assert_cells_are_whole(picture: &image::RgbaImage, case: &str) {
    let areas = cell_areas(picture);
    let usual = areas[areas.len() / 2];
    // At a pole there are a few odd cells, but no sliver and no two run into one.
    let odd = areas.iter().filter(|&&area| 2 * area < usual || 10 * area > 17 * usual).count();
    assert!(areas.len() > 100 && 30 * odd < areas.len(), "{case}: {areas:?}");
    assert!(4 * areas[0] > usual && areas[areas.len() - 1] < 2 * usual, "{case}: {areas:?}");
}

/// A plate with round holes in staggered rows: one fill, cut by its tile.
fn plate() -> String {
    let hole = |(x, y): (f64, f64)| format!("M{} {y}a8 8 0 1 0 16 0a8 8 0 1 0 -16 0Z", x - 8.0);
    let holes: String = [(10.0, 9.0), (30.0, 9.0), (20.0, 27.0)].map(hole).concat();
    svg(
        40.0,
        36.0,
        &format!(r#"<path fill-rule="evenodd" d="M0 0H40V36H0Z{holes}M0 19a8 8 0 0 1 0 16ZM40 19a8 8 0 0 0 0 16Z"/>"#),
    )
}

#[test]
fn a_net_on_a_ball_has_no_loose_end_under_any_field_at_any_size() {
    let desk = Desk::new();
    desk.put("m.obj", swept(32, ball));
    for (sample, count, field) in [
        ("honeycomb", 60, "up"),
        ("honeycomb", 1500, "curvature"),
        ("bricks", 800, "around"),
        ("bricks", 200, "smooth"),
        ("fish-scales", 500, "up"),
        ("fish-scales", 500, "smooth"),
    ] {
        desk.run(&format!("mesh m.obj -s {sample} --count {count} --field {field} -o a.json"));
        let (lines, spacing) = (lines(&desk, "a.json"), (4.0 * PI / f64::from(count)).sqrt());
        let length: f64 = lines.iter().flat_map(|line| line.windows(2)).map(|span| span[0].distance(span[1])).sum();
        assert!((1.1..2.6).contains(&(length * spacing / (4.0 * PI))), "{sample} {field}: {length}");
        assert_eq!(loose_ends(&lines, 0.02 * spacing), [], "{sample} {field}");
    }
}

#[test]
fn on_a_tube_courses_go_right_round_and_end_only_at_its_rims() {
    let desk = Desk::new();
    desk.put("m.obj", swept(48, tube)).run("mesh m.obj -s bricks --count 900 --light none -o a.json");
    let lines = lines(&desk, "a.json");
    let (level, upright): (Vec<_>, Vec<_>) = lines.iter().partition(|line| line.len() > 20);
    let spread = |line: &[DVec3]| line.iter().map(|point| (point.y - line[0].y).abs()).fold(0.0, f64::max);
    assert!(
        level.len() > 10 && level.iter().all(|bed| spread(bed) < 0.02 && bed[0].distance(bed[bed.len() - 1]) < 1e-3)
    );
    assert!(upright.iter().all(|joint| (joint[0] - joint[joint.len() - 1]).with_y(0.0).length() < 0.02));
    let loose = loose_ends(&lines, 0.003);
    assert!(loose.len() > 40 && loose.iter().all(|end| end.y.min(2.0 - end.y) < 0.003), "{loose:?}");
}

#[test]
fn a_hundred_bricks_keep_their_courses_on_a_jar() {
    let jar = |u: f64, v: f64| {
        let radius = 0.7 - 0.25 * (v * TAU).cos();
        DVec3::new(radius * (u * TAU).sin(), 2.4 * v, radius * (u * TAU).cos())
    };
    let desk = Desk::new();
    desk.put("m.obj", swept(48, jar));
    for seed in 1..4 {
        desk.run(&format!("mesh m.obj -s bricks --count 200 --seed {seed} -o a.json"));
        let lines = lines(&desk, "a.json");
        let spans = || lines.iter().flat_map(|line| line.windows(2)).map(|span| span[1] - span[0]);
        let level: f64 = spans().filter(|span| span.normalize().y.abs() < 0.15).map(DVec3::length).sum();
        // In the sample, the beds are two thirds of the ink.
        assert!(level > 0.6 * spans().map(DVec3::length).sum::<f64>(), "{seed}");
    }
}

#[test]
fn nested_shapes_stay_apart_round_the_pole_of_a_field() {
    let desk = Desk::new();
    let stitches = desk.grow("fill -s knit --field radial --scale 3 --size 600 -o a.png");
    let mut negative = desk.picture("a.png");
    image::imageops::invert(&mut negative);
    let is_inside = |at: DVec3| at.truncate().min_element() > 40.0 && at.max_element() < 560.0;
    let (inside, whole) = (stitches.iter().filter(|stitch| is_inside(stitch.position)).count(), cell_areas(&negative));
    assert!(inside > 120 && whole.len() >= inside, "{inside} {whole:?}");
    assert!(whole[whole.len() - 1] < 2 * whole[whole.len() / 2], "{whole:?}");
}

#[test]
fn stroked_and_filled_nets_close_round_the_pole_of_a_field_with_cells_of_one_size() {
    let desk = Desk::new();
    desk.put("plate.svg", plate());
    desk.put(
        "grid.svg",
        svg(40.0, 40.0, r#"<path d="M0 10H40M0 30H40M10 0V40M30 0V40" stroke="black" stroke-width="2"/>"#),
    );
    for sample in ["honeycomb", "plate.svg", "grid.svg"] {
        desk.run(&format!("fill -s {sample} --field around --size 400 -o a.png"));
        assert_cells_are_whole(&desk.picture("a.png"), sample);
    }
}

#[test]
fn shade_changes_the_weight_of_a_net_and_leaves_its_cells() {
    let desk = Desk::new();
    image::GrayImage::from_fn(256, 128, |x, _| [255 - x as u8].into()).save(desk.path("tone.png")).unwrap();
    desk.put("plate.svg", plate());
    for sample in ["honeycomb", "plate.svg"] {
        desk.run(&format!("fill -s {sample} --size 600x300 --zoom 2 --tone-map tone.png -o a.png"));
        desk.run(&format!("fill -s {sample} --size 600x300 --zoom 2 -o even.png"));
        let (picture, even) = (desk.picture("a.png"), cell_areas(&desk.picture("even.png")).len());
        let cover = |left: u32| {
            mean((left..left + 300).flat_map(|x| (0..600).map(move |y| (x, y))).map(|(x, y)| ink(&picture, x, y)))
        };
        assert!(cover(900) > 1.8 * cover(0), "{sample}: {} {}", cover(0), cover(900));
        assert!(cell_areas(&picture).len().abs_diff(even) * 8 < even, "{sample}");
    }
}

#[test]
fn a_scale_key_makes_cells_larger_and_they_still_close() {
    let desk = Desk::new();
    let layer = "[[layers]]\nsample = 'honeycomb'\n[[layers.keys]]\nat = [250, 250]\nradius = 220\nscale = 2.0\n";
    desk.put("s.toml", format!("version = 1\n[page]\nsize = [500, 500]\n{layer}")).run("run s.toml -o a.json -o a.png");
    let on_page = |end: &&DVec3| end.truncate().min_element() > 0.0 && end.max_element() < 500.0;
    assert_eq!(loose_ends(&lines(&desk, "a.json"), 0.3).iter().filter(on_page).count(), 0);
    let areas = cell_areas(&desk.picture("a.png"));
    assert!((2.8..5.5).contains(&(areas[areas.len() - 1] as f64 / areas[areas.len() / 4] as f64)), "{areas:?}");
}

#[test]
fn a_ragged_patch_of_honeycomb_and_a_chessboard_of_two_squares_are_strict_repeats() {
    let desk = Desk::new();
    let hexagon = |k: u32| {
        let (x, y) = (30.0 + 26.0 * f64::from(k % 8) + 13.0 * f64::from(k / 8 % 2), 30.0 + 22.5 * f64::from(k / 8));
        format!(
            r#"<path d="M{x} {y}m0 -15l13 7.5v15l-13 7.5l-13 -7.5v-15z" fill="none" stroke="black" stroke-width="2"/>"#
        )
    };
    desk.put("patch.svg", svg(270.0, 250.0, &(1..71).map(hexagon).collect::<String>()));
    desk.put("chess.svg", svg(40.0, 40.0, r#"<path d="M0 0h20v20h-20zM20 20h20v20h-20z"/>"#));
    for (sample, area) in [("patch.svg", 480), ("chess.svg", 400)] {
        desk.run(&format!("fill -s {sample} --size 400 -o a.png"));
        let areas = cell_areas(&desk.picture("a.png"));
        assert!(areas.len() > 150 && areas.iter().all(|own| own.abs_diff(area) * 10 < area), "{sample}: {areas:?}");
    }
}

#[test]
fn irregular_courses_come_back_straight_closed_and_with_no_repeat() {
    let desk = Desk::new();
    desk.run("fill -s ashlar --size 600 -o a.json");
    let lines = lines(&desk, "a.json");
    assert!(lines.iter().all(|line| (line[0] - line[line.len() - 1]).truncate().abs().min_element() < 0.1));
    assert!(loose_ends(&lines, 0.2).iter().all(|end| end.truncate().min_element() < 0.0 || end.max_element() > 600.0));
    let joints: Vec<DVec3> = lines.iter().filter(|line| line.len() < 6).map(|line| line[0]).collect();
    let has_twin = |joint: &&DVec3| joints.iter().any(|other| other.distance(**joint + DVec3::X * 150.0) < 0.5);
    assert!(joints.len() > 400 && joints.iter().filter(has_twin).count() * 10 < joints.len());
}

#[test]
fn a_dense_lattice_on_a_page_has_every_mark() {
    let desk = Desk::new();
    let marks = desk.grow("fill -s lattice --size 240 --density 4 --seamless");
    assert_eq!(marks.len(), 40 * 40);
}

#[test]
fn bent_shapes_are_stored_with_the_arrangement_and_draw_the_same_again() {
    let desk = Desk::new();
    let job = "mesh vase -s knit --count 400 --size 300 --renderer cpu";
    desk.run(&format!("{job} -o a.json -o a.png"));
    desk.run(&format!("{job} --arrangement a.json -o b.png"));
    assert_eq!(desk.json("a.json")["version"], 3);
    let (grown, read) = (desk.picture("a.png"), desk.picture("b.png"));
    assert!(mean(grown.iter().zip(read.iter()).map(|(a, b)| f64::from(a.abs_diff(*b)))) < 0.1);
    assert!(mean(grown.enumerate_pixels().map(|(x, y, _)| ink(&grown, x, y))) > 0.08);
}

#[test]
fn a_few_large_rings_among_dots_keep_their_share_wherever_they_lie() {
    let (desk, mut roll) = (Desk::new(), crate::desk::dice(4));
    let rings = [(12.0, 12.0), (88.0, 14.0), (13.0, 87.0), (55.0, 50.0)];
    let ring = |(x, y): (f64, f64)| format!(r#"<circle cx="{x}" cy="{y}" r="8" fill="none" stroke="black"/>"#);
    let places =
        (0..49).map(|k| (8.0 + 13.0 * f64::from(k % 7) + 7.0 * roll(), 8.0 + 13.0 * f64::from(k / 7) + 7.0 * roll()));
    let dots: Vec<(f64, f64)> =
        places.filter(|dot| rings.iter().all(|at| (dot.0 - at.0).hypot(dot.1 - at.1) > 12.0)).collect();
    let body: String = dots.iter().map(|(x, y)| format!(r#"<circle cx="{x}" cy="{y}" r="1"/>"#)).collect();
    let marks = desk
        .put("s.svg", svg(130.0, 130.0, &(rings.map(ring).concat() + &body)))
        .grow("fill -s s.svg --size 700 -o a.png");
    let in_rings = marks.iter().filter(|mark| mark.source < 4).count() as f64 / marks.len() as f64;
    assert!((in_rings * (dots.len() + 4) as f64 / 4.0 - 1.0).abs() < 0.15, "{in_rings}");
}

#[test]
fn a_large_fill_exports_as_one_connected_patch() {
    let desk = Desk::new();
    desk.put("s.svg", svg(40.0, 40.0, r#"<path d="M8 8h24v10h-12v14h-12z"/>"#)).put("m.obj", swept(40, ball));
    let count = desk.grow("mesh m.obj -s s.svg --count 30 --light none --marks-only -o a.obj").len();
    let text = desk.text("a.obj");
    let corners = |line: &str| line.split(' ').skip(1).map(|word| word.parse().unwrap()).collect::<Vec<usize>>();
    let faces: Vec<Vec<usize>> = text.lines().filter(|line| line.starts_with("f ")).map(corners).collect();
    let mut edges: Vec<[usize; 2]> =
        faces.iter().flat_map(|face| [0, 1, 2].map(|k| [face[k], face[(k + 1) % 3]])).collect();
    edges.iter_mut().for_each(|edge| edge.sort_unstable());
    edges.sort_unstable();
    edges.dedup();
    // Each disc adds one to the Euler characteristic, and a loose piece or a crack would change it.
    let vertices = text.lines().filter(|line| line.starts_with("v ")).count();
    assert!(
        faces.len() > 20 * count && (vertices + faces.len()).abs_diff(edges.len() + count) <= 1,
        "{vertices} {} {}",
        faces.len(),
        edges.len()
    );
}
