//! Things that were built: exact patterns on flats and drums, sharp shadows, real sizes, and the two styles for them.

use std::f64::consts::TAU;
use std::fmt::Write;

use glam::Vec2;
use image::RgbaImage;

use crate::desk::{CUBE, Desk, ink, length, mean, tone};
use crate::relief::block;

/// The unit square at z = 1 from the front: it covers pixels 40 to 360 each way.
const FRONT: &str = "--azimuth 0 --elevation 0 --projection orthographic --target 0.5,0.5,1 --span 1.25 --size 400";

/// That square as so many quads each way, whose corners are moved out of its plane by up to `warp`.
fn wall(count: usize, warp: f64) -> String {
    let mut text = String::new();
    for (x, y) in (0..=count).flat_map(|y| (0..=count).map(move |x| (x as f64 / count as f64, y as f64 / count as f64)))
    {
        writeln!(text, "v {x} {y} {}", 1.0 + warp * x * y).unwrap();
    }
    for first in (0..count).flat_map(|y| (0..count).map(move |x| 1 + x + y * (count + 1))) {
        writeln!(text, "f {first} {} {} {}", first + 1, first + count + 2, first + count + 1).unwrap();
    }
    text
}

/// An open, upright form through `rings`, each of which is a height and a closed line of points at it.
fn lofted(rings: &[(f64, Vec<[f64; 2]>)]) -> String {
    let (mut text, count) = (String::new(), rings[0].1.len());
    for (y, ring) in rings {
        ring.iter().for_each(|[x, z]| writeln!(text, "v {x} {y} {z}").unwrap());
    }
    for (ring, k) in (0..rings.len() - 1).flat_map(|ring| (0..count).map(move |k| (ring, k))) {
        let [from, to] = [k, (k + 1) % count].map(|k| 1 + ring * count + k);
        writeln!(text, "f {from} {to} {} {}", to + count, from + count).unwrap();
    }
    text
}

/// The outline of a square of side 1 about (0.5, 0.5), with corners of this `radius`. At 0.5 it is a circle.
fn rounded(radius: f64) -> Vec<[f64; 2]> {
    let steps = if radius < 0.5 { 16 } else { 15 };
    let corner = |(quarter, [x, z]): (usize, [f64; 2])| {
        (0..=steps).map(move |step| {
            let angle = TAU * (quarter as f64 + f64::from(step) / 16.0) / 4.0;
            [0.5 + x * (0.5 - radius) + radius * angle.sin(), 0.5 + z * (0.5 - radius) + radius * angle.cos()]
        })
    };
    [[1.0, 1.0], [1.0, -1.0], [-1.0, -1.0], [-1.0, 1.0]].into_iter().enumerate().flat_map(corner).collect()
}

fn post(radius: f64) -> String {
    lofted(&[(0.0, rounded(radius)), (1.0, rounded(radius))])
}

/// Five turns of a thread, as a circle that is twisted about a point off its middle.
fn screw() -> String {
    let ring = |step: u32| {
        let twist = glam::DVec2::from_angle(TAU * f64::from(step) / 12.0);
        let on_circle = |k: u32| glam::DVec2::from_angle(-TAU * f64::from(k) / 32.0) * 0.5 + glam::DVec2::X * 0.05;
        (f64::from(step) / 60.0, (0..32).map(|k| twist.rotate(on_circle(k)).into()).collect())
    };
    lofted(&Vec::from_iter((0..=60).map(ring)))
}

/// The middle of each run of ink among `values`.
fn lines_among(values: impl Iterator<Item = f64>) -> Vec<f64> {
    let values: Vec<(usize, f64)> = values.enumerate().collect();
    let runs = values.split(|&(_, ink)| ink < 0.15).filter(|run| !run.is_empty());
    runs.map(|run| mean(run.iter().map(|&(at, _)| at as f64))).collect()
}

fn lines_across(picture: &RgbaImage, y: u32) -> Vec<f64> {
    lines_among((0..picture.width()).map(|x| ink(picture, x, y)))
}

fn tone_in(picture: &RgbaImage, [left, right]: [u32; 2], [top, foot]: [u32; 2]) -> f64 {
    mean((top..foot).flat_map(|y| (left..right).map(move |x| ink(picture, x, y))))
}

fn drawn(desk: &Desk, job: &str) -> RgbaImage {
    desk.run(&format!("mesh {job} -o a.png"));
    desk.picture("a.png")
}

#[test]
fn a_flat_has_the_same_pattern_however_it_is_divided() {
    let desk = Desk::new();
    let pieces = "v 0 0 1\nv 0.4 0 1\nv 0.4 1 1\nv 0 1 1\nv 0.4 0 1\nv 1 0 1\nv 1 0.5 1\nv 0.4 0.5 1\nv 1 1 1\nv 0.4 1 1\n\
        f 1 2 3 4\nf 5 6 7 8\nf 8 7 9 10\n";
    desk.put("one.obj", wall(1, 0.0)).put("many.obj", wall(9, 0.0)).put("warped.obj", wall(4, 0.02));
    desk.put("pieces.obj", pieces);
    for sample in ["bricks", "honeycomb", "fish-scales"] {
        let on = |model: &str| drawn(&desk, &format!("{model}.obj -s {sample} --pitch 0.17 --light none {FRONT}"));
        let one = on("one");
        for model in ["many", "warped", "pieces"] {
            let other = on(model);
            let change = mean(one.enumerate_pixels().map(|(x, y, _)| (ink(&one, x, y) - ink(&other, x, y)).abs()));
            assert!(change < 0.15 * tone(&one), "{sample} on {model}: {change} of {}", tone(&one));
        }
    }
}

#[test]
fn a_pitch_is_the_real_distance_between_lines_or_along_a_brick() {
    let desk = Desk::new();
    desk.put("wall.obj", wall(1, 0.0));
    for (sample, pitch, pixels) in [("ruled", "50mm", 16.0), ("bricks", "215mm", 68.8)] {
        let picture = drawn(&desk, &format!("wall.obj -s {sample} --units m --pitch {pitch} --light none {FRONT}"));
        let mut found = (180..220).map(|y| lines_across(&picture, y)).max_by_key(Vec::len).unwrap();
        found.retain(|x| (44.0..356.0).contains(x));
        assert!(found.len() as f64 >= (312.0_f64 / pixels).floor(), "{sample}: {found:?}");
        assert!(found.windows(2).all(|pair| (pair[1] - pair[0] - pixels).abs() < 1.1), "{sample}: {found:?}");
    }
    desk.refuse("mesh wall.obj -s bricks --pitch 0 -o a.png", 2, &["pitch"]);
}

#[test]
fn courses_are_level_and_meet_round_a_corner() {
    let desk = Desk::new();
    desk.put("cube.obj", CUBE);
    let view = "--azimuth 45 --elevation 0 --projection orthographic --target 0.5,0.5,0.5 --span 1.6 --size 400";
    for sample in ["bricks", "ashlar"] {
        let picture = drawn(&desk, &format!("cube.obj -s {sample} --pitch 0.25 --light none {view}"));
        let beds = |columns: [u32; 2]| lines_among((80..320).map(|y| tone_in(&picture, columns, [y, y + 1]) - 0.15));
        let (left, right) = (beds([30, 195]), beds([205, 370]));
        assert!(left.len() > 4 && left.len() == right.len(), "{sample}: {left:?} {right:?}");
        assert!(left.iter().zip(&right).all(|(a, b)| (a - b).abs() <= 1.0), "{sample}: {left:?} {right:?}");
    }
}

#[test]
fn rows_are_whole_rings_on_a_drum_a_cone_and_a_turned_form() {
    let desk = Desk::new();
    let widths: [fn(f64) -> f64; 3] = [|_| 1.0, |y| 1.0 - 0.3 * y, |y| 1.0 + 0.6 * y * (1.0 - y)];
    for (number, width) in widths.into_iter().enumerate() {
        let ring = |y: f64| (y, rounded(0.5).into_iter().map(|at| at.map(|own| (own - 0.5) * width(y))).collect());
        desk.put("form.obj", lofted(&Vec::from_iter((0..=12).map(|k| ring(f64::from(k) / 12.0)))));
        let mut dots = desk.grow("mesh form.obj -s lattice --count 300 --light none");
        dots.retain(|dot| (0.1..0.9).contains(&dot.position.y));
        dots.sort_by(|a, b| a.position.y.total_cmp(&b.position.y));
        let rows: Vec<_> = dots.chunk_by(|a, b| b.position.y - a.position.y < 0.005).collect();
        assert!((5..30).contains(&rows.len()), "{number}: {}", rows.len());
        for row in rows {
            let mut angles: Vec<f64> =
                row.iter().map(|dot| glam::DVec2::new(dot.position.x, dot.position.z).to_angle()).collect();
            angles.sort_by(f64::total_cmp);
            let step = TAU / row.len() as f64;
            assert!(
                angles.windows(2).all(|pair| (pair[1] - pair[0] - step).abs() < 0.02 * step),
                "{number}: {angles:?}"
            );
        }
    }
}

#[test]
fn ruling_on_a_flat_is_straight_from_edge_to_edge() {
    let desk = Desk::new();
    desk.put("cube.obj", CUBE);
    desk.run(&format!("mesh cube.obj -s ruled --field hatching --pitch 0.06 --light none {FRONT} -o a.svg"));
    let lines = desk.polylines("a.svg");
    let chord = |line: &[Vec2]| (line[line.len() - 1] - line[0]).abs();
    assert!((16..=17).contains(&lines.len()), "{}", lines.len());
    for line in &lines {
        assert!(chord(line).distance(chord(&lines[0])) < 0.5 && length(line) < chord(line).length() + 0.01);
        assert!(chord(line).min_element() < 0.1 && length(line) > 315.0, "{line:?}");
    }
}

#[test]
fn a_shadow_has_the_corners_of_what_casts_it_until_the_lamp_has_a_size() {
    let desk = Desk::new();
    // The plate is out of view, and its shadow covers pixels 120 to 280 of a wall that is far larger than the picture.
    let wall = "v -5 -5 1\nv 6 -5 1\nv 6 6 1\nv -5 6 1\nf 1 2 3 4\n";
    desk.put("a.obj", format!("{wall}v -0.75 0.25 2\nv -0.25 0.25 2\nv -0.25 0.75 2\nv -0.75 0.75 2\nf 5 6 7 8\n"));
    let job = format!("a.obj -s ruled --pitch 0.02 --light -1,0,1 {FRONT}");
    let hard = drawn(&desk, &format!("{job} --draws shadow"));
    let inked = hard.enumerate_pixels().filter(|&(x, y, _)| ink(&hard, x, y) > 0.1);
    assert!(inked.flat_map(|(x, y, _)| [x, y]).all(|at| (118..282).contains(&at)));
    let middle = tone_in(&hard, [150, 250], [150, 250]);
    for rows in [[121, 125], [275, 279]] {
        assert!(middle > 0.02 && tone_in(&hard, [120, 146], rows) > 0.7 * middle);
    }
    let soft = drawn(&desk, &format!("{job} --draws shadow --lamp-size 12"));
    assert!(tone_in(&soft, [150, 250], [105, 117]) > 0.0);
    assert!(tone_in(&soft, [150, 250], [122, 130]) < 0.8 * middle);
    let shade = drawn(&desk, &format!("{job} --shadows --draws shade --lightest 0.5"));
    assert!((tone_in(&shade, [130, 270], [130, 270]) / tone_in(&shade, [130, 270], [10, 100]) - 1.0).abs() < 0.05);
}

#[test]
fn a_small_fillet_has_one_line_a_large_one_two_and_a_drum_none() {
    let desk = Desk::new();
    let view = "--azimuth 40 --elevation 0 --projection orthographic --target 0.5,0.5,0.5 --span 1.6 --size 500";
    let inner = |radius: f64| {
        let picture = drawn(desk.put("post.obj", post(radius)), &format!("post.obj --outline {view}"));
        lines_across(&picture, 250).into_iter().filter(|x| (150.0..350.0).contains(x)).count()
    };
    assert_eq!([0.03, 0.25, 0.5].map(inner), [1, 2, 0]);
}

#[test]
fn two_point_perspective_keeps_uprights_upright_and_an_isometric_view_has_one_scale() {
    let desk = Desk::new();
    desk.put("cube.obj", CUBE);
    let lean = |projection: &str| {
        let view = "--position 2.2,0.1,3 --target 0.5,0.6,0.5 --fov 35 --size 400";
        let picture = drawn(&desk, &format!("cube.obj --outline --outline-width 4 {view} --projection {projection}"));
        (lines_across(&picture, 170)[0] - lines_across(&picture, 270)[0]).abs()
    };
    assert!(lean("two-point") < 0.6 && lean("perspective") > 2.0);

    desk.run("mesh cube.obj --outline --projection isometric --size 400 -o a.png");
    let picture = desk.picture("a.png");
    let [left, right] = [0, 2].map(|line| lines_across(&picture, 230)[line]);
    let down: Vec<u32> = (0..400).filter(|&y| ink(&picture, 200, y) > 0.15).collect();
    let height = f64::from(down[down.len() - 1] - down[0]);
    assert!(((right - left) / height - 0.75_f64.sqrt()).abs() < 0.015, "{left} {right} {height}");

    let shifted = drawn(&desk, &format!("cube.obj --outline --outline-width 4 {FRONT} --shift 0.05,0"));
    assert!((lines_across(&shifted, 200)[0] - 19.5).abs() < 1.1);
}

#[test]
fn a_patent_is_heavier_away_from_the_light_and_its_lines_close_up_towards_a_rim() {
    let desk = Desk::new();
    let view = FRONT.replace("400", "1200");
    let cube = drawn(desk.put("cube.obj", CUBE), &format!("cube.obj --style patent {view}"));
    assert!(tone_in(&cube, [1074, 1090], [500, 700]) > 1.3 * tone_in(&cube, [110, 126], [500, 700]));
    let drum = drawn(desk.put("drum.obj", post(0.5)), &format!("drum.obj --style patent {view}"));
    let right: Vec<f64> = lines_across(&drum, 600).into_iter().filter(|x| (600.0..1070.0).contains(x)).collect();
    let gaps: Vec<f64> = right.windows(2).map(|pair| pair[1] - pair[0]).collect();
    assert!(right[0] > 700.0 && gaps.len() > 4 && gaps[0] > 2.0 * gaps[gaps.len() - 1], "{right:?}");
    assert_eq!(lines_across(&drum, 300), lines_across(&drum, 900));
}

#[test]
fn an_architect_indicates_a_named_material_and_overshoots_corners() {
    let desk = Desk::new();
    desk.run("mesh bracket --style architect --size 100 -o a.png --save-scene a.toml");
    assert!(!desk.text("a.toml").contains("colour-tone = 1"));
    let named = |name: &str| {
        desk.put("wall.obj", format!("g {name}\n{}", wall(1, 0.0)));
        drawn(&desk, &format!("wall.obj --style architect --light 0,0,1 {}", FRONT.replace("400", "1200")))
    };
    let (brick, plaster) = (named("RedBrick.001"), named("plaster"));
    let (edge, middle) = (tone_in(&brick, [128, 160], [200, 1000]), tone_in(&brick, [400, 800], [400, 800]));
    assert!(edge > 0.02 && edge > 2.0 * middle, "{edge} {middle}");
    assert_eq!(tone_in(&plaster, [128, 1072], [128, 1072]), 0.0);
    assert!(tone_in(&plaster, [113, 117], [118, 122]) > 0.0);
}

#[test]
fn a_plotted_net_leaves_lines_out_in_the_light() {
    let desk = Desk::new();
    desk.put("wall.obj", wall(1, 0.0));
    let travel = |light: &str| {
        desk.run(&format!("mesh wall.obj -s bricks --pitch 0.05 --azimuth 0 --light {light} --plot a5 -o a.svg"));
        desk.polylines("a.svg").iter().map(|line| length(line)).sum::<f32>()
    };
    let (lit, dark, even) = (travel("0,0,1"), travel("0,0,-1"), travel("none"));
    assert!(lit > 0.02 * dark && lit < 0.5 * dark && (dark / even - 1.0).abs() < 0.05, "{lit} {dark} {even}");
}

#[test]
fn a_wall_is_lit_from_outside_whichever_way_its_part_is_wound() {
    let desk = Desk::new();
    // The front is joined to nothing, and faces the inside of the box.
    let back = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nv 0 0 0.99\nv 1 0 0.99\nv 1 1 0.99\nv 0 1 0.99\n\
        f 1 4 3 2\nf 1 2 6 5\nf 2 3 7 6\nf 3 4 8 7\nf 4 1 5 8\nv 0 0 1\nv 1 0 1\nv 1 1 1\nv 0 1 1\n";
    let [right, reversed] = ["f 9 10 11 12", "f 12 11 10 9"].map(|front| {
        desk.put("box.obj", format!("{back}{front}\n"));
        tone(&drawn(&desk, &format!("box.obj -s ruled --pitch 0.02 --lightest 0.2 --light 0,0,1 {FRONT}")))
    });
    assert!((reversed / right - 1.0).abs() < 0.15, "{right} {reversed}");
}

#[test]
fn an_angle_turns_lines_on_a_flat_as_it_does_on_a_page() {
    let desk = Desk::new();
    desk.put("wall.obj", wall(1, 0.0));
    let slant = |job: &str| {
        desk.run(&format!("{job} -s ruled --angle 30 -o a.svg"));
        let lines = desk.polylines("a.svg");
        let longest = lines.iter().max_by(|a, b| length(a).total_cmp(&length(b))).unwrap();
        let way = (longest[longest.len() - 1] - longest[0]).normalize();
        way.x * way.y
    };
    let (page, flat) = (slant("fill --size 200"), slant(&format!("mesh wall.obj --pitch 0.05 --light none {FRONT}")));
    assert!((page - flat).abs() < 0.01 && page.abs() > 0.4, "{page} {flat}");
}

#[test]
fn a_far_wall_has_fewer_courses_than_a_near_one() {
    let desk = Desk::new();
    desk.put("a.obj", block([-1.2, 0.0, -1.0], [-0.2, 1.0, 0.0]) + &block([0.2, 0.0, -13.0], [1.2, 1.0, -12.0]));
    let view = "--position 0,0.5,2 --target 0,0.5,0 --fov 70 --size 800 --light none";
    let picture = drawn(&desk, &format!("a.obj -s bricks --pitch 0.1 {view}"));
    // A bed is darker than half the darkest row, and a row of joints is not.
    let beds = |columns: [u32; 2]| {
        let rows = || (0..800).map(|y| tone_in(&picture, columns, [y, y + 1]));
        let darkest = rows().fold(0.0, f64::max);
        lines_among(rows().map(|row| row / darkest - 0.35)).len()
    };
    let (near, far) = (beds([100, 300]), beds([415, 445]));
    assert!(near > 16 && (3..=near / 2).contains(&far), "{near} {far}");
}

#[test]
fn tiles_lap_downhill_on_both_slopes_of_a_roof() {
    let desk = Desk::new();
    desk.put("roof.obj", "v 0 0 1\nv 1 0 1\nv 1 1 0.5\nv 0 1 0.5\nv 0 0 0\nv 1 0 0\nf 1 2 3 4\nf 4 3 6 5\n");
    for azimuth in [0, 180] {
        let view = format!("--azimuth {azimuth} --elevation 0 --projection orthographic --size 400");
        let picture = drawn(&desk, &format!("roof.obj -s roof-tiles --pitch 0.25 --light none {view}"));
        // The tail of a tile is the row with most ink. It curves up to its sides, and under it is the bare face of the next.
        let row = |y: u32| tone_in(&picture, [80, 320], [y, y + 1]);
        let tail = (150..250).max_by(|&a, &b| row(a).total_cmp(&row(b))).unwrap();
        assert!(row(tail - 9) > 1.3 * row(tail + 9), "{azimuth}: {} {}", row(tail - 9), row(tail + 9));
    }
}

#[test]
fn a_pleated_thread_is_drawn_by_its_crest_and_its_root() {
    let desk = Desk::new();
    desk.put("screw.obj", screw());
    let view = "--azimuth 0 --elevation 10 --projection orthographic --target 0,0.5,0 --span 1.4 --size 600";
    let picture = drawn(&desk, &format!("screw.obj --style patent {view}"));
    for x in [240, 300, 360] {
        // Between its two rims, each turn has two.
        let lines = lines_among((131..539).map(|y| ink(&picture, x, y)));
        assert_eq!(lines.len(), 10, "{x}: {lines:?}");
    }
}
