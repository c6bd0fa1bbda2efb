//! Any drawing comes back in its own hand, as a quilt.

use glam::{DVec2, Vec2};
use image::{Rgb, RgbImage, RgbaImage};

use crate::desk::{CUBE, Desk, dice, ink, length, mean, succeed, svg};

fn put_picture(desk: &Desk, name: &str, [width, height]: [u32; 2], mut darkness: impl FnMut(f64, f64) -> f64) {
    let pixel = |x: u32, y: u32| Rgb([(255.0 * (1.0 - darkness(x.into(), y.into()))) as u8; 3]);
    RgbImage::from_fn(width, height, pixel).save(desk.path(name)).unwrap();
}

/// Level pen lines, unevenly spaced, in a round patch with a wide margin.
fn desk_with_lines() -> Desk {
    let (desk, mut roll) = (Desk::new(), dice(3));
    let heights: Vec<f64> = (0..24).map(|k| f64::from(k) * 7.0 + 2.0 * roll()).collect();
    put_picture(&desk, "lines.png", [160; 2], |x, y| {
        let nearest = heights.iter().map(|height| (y - height).abs()).fold(f64::MAX, f64::min);
        if (x - 80.0).hypot(y - 80.0) < 55.0 { (1.6 - nearest).clamp(0.0, 1.0) } else { 0.0 }
    });
    desk
}

/// The mean ink of each square of this `side`, row by row.
fn tones(picture: &RgbaImage, side: u32) -> Vec<f64> {
    let square = |left: u32, top: u32| mean((0..side * side).map(|k| ink(picture, left + k % side, top + k / side)));
    let (across, down) = (picture.width() / side, picture.height() / side);
    (0..across * down).map(|k| square(k % across * side, k / across * side)).collect()
}

fn correlation(a: &[f64], b: &[f64]) -> f64 {
    let centred = |values: &[f64]| {
        let middle = mean(values.iter().copied());
        values.iter().map(|value| value - middle).collect::<Vec<_>>()
    };
    let (a, b) = (centred(a), centred(b));
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    dot(&a, &b) / (dot(&a, &a) * dot(&b, &b)).sqrt()
}

/// Asserts that two pictures have the same marks, and as much ink.
fn assert_alike(a: &RgbaImage, b: &RgbaImage, what: &str) {
    assert_eq!(a.dimensions(), b.dimensions(), "{what}");
    let (a, b) = (tones(a, 2), tones(b, 2));
    let (alike, heavier) = (correlation(&a, &b), mean(a) / mean(b));
    assert!(alike > 0.88 && (0.85..1.18).contains(&heavier), "{what}: {alike}, {heavier}");
}

/// The mean difference between each pixel and the one `step` on from it, round the borders.
fn change(picture: &RgbaImage, pixels: impl Iterator<Item = (u32, u32)>, [right, down]: [u32; 2]) -> f64 {
    let next = |x: u32, y: u32| ink(picture, (x + right) % picture.width(), (y + down) % picture.height());
    mean(pixels.map(|(x, y)| (ink(picture, x, y) - next(x, y)).abs()))
}

fn inside(side: u32) -> impl Iterator<Item = (u32, u32)> {
    (0..side - 1).flat_map(move |y| (0..side - 1).map(move |x| (x, y)))
}

#[test]
fn it_is_the_default_only_where_another_reading_leaves_much_unexplained() {
    let (desk, mut roll) = (Desk::new(), dice(1));
    put_picture(&desk, "grain.png", [120; 2], |_, _| 0.3 + 0.4 * roll());
    put_picture(&desk, "dense.png", [120; 2], |x, y| {
        // Ruled exactly it would be a lattice, and much darker it would be pale marks on black.
        let (x, y) = (x + 3.0 + 3.0 * (0.11 * y + 0.07 * x).sin(), y + 2.0 * (0.13 * x).sin());
        f64::from((x + y) % 7.0 < 2.0 || (x + 2.0 * (122.0 - y)) % 11.0 < 2.5)
    });
    for sample in ["pencil", "shaded-ball", "grain.png", "dense.png"] {
        assert_eq!(desk.facts(sample)["structure"], "quilt", "{sample}");
    }
    for (sample, structure) in [("spots", "photograph"), ("pen-hatch", "strokes"), ("feathers", "overlapping")] {
        assert_eq!(desk.facts(sample)["structure"], structure);
        assert_eq!(desk.facts(&format!("{sample} --structure quilt"))["structure"], "quilt");
    }
}

#[test]
fn only_a_blank_picture_is_refused() {
    let desk = Desk::new();
    for (size, darkness) in [([40, 40], 0.0), ([40, 40], 0.5), ([1, 1], 1.0)] {
        put_picture(&desk, "blank.png", size, |_, _| darkness);
        desk.refuse("fill -s blank.png --size 50 -o a.png", 1, &["blank.png", "is blank"]);
    }
    type Darkness = fn(f64, f64) -> f64;
    let odd: [([u32; 2], Darkness); 7] = [
        ([2, 1], |x, _| x),
        ([1, 90], |_, y| y % 3.0 / 2.0),
        ([300, 3], |x, _| x % 5.0 / 4.0),
        ([60, 60], |x, _| x / 60.0),
        ([60, 60], |x, y| f64::from(x == 30.0 && y == 30.0)),
        ([60, 60], |x, y| f64::from(x == 0.0 && y == 0.0)),
        ([60, 60], |x, y| f64::from(x != 30.0 || y < 9.0)),
    ];
    for (number, (size, darkness)) in odd.into_iter().enumerate() {
        put_picture(&desk, "odd.png", size, darkness);
        desk.run("fill -s odd.png --structure quilt --size 60 -o a.png -o a.svg");
        let picture = desk.picture("a.png");
        assert!(picture.pixels().any(|pixel| pixel[1] < 250), "{number}");
    }
}

#[test]
fn a_page_has_no_bald_patch_and_no_drift_of_tone() {
    let desk = desk_with_lines();
    for sample in ["lines.png --structure quilt", "shaded-ball --structure quilt"] {
        desk.run(&format!("fill -s {sample} --size 300 -o a.png"));
        let tones = tones(&desk.picture("a.png"), 50);
        let usual = mean(tones.iter().copied());
        assert!(
            usual > 0.15 && tones.iter().all(|tone| (0.72..1.35).contains(&(tone / usual))),
            "{sample}: {tones:.2?}"
        );
    }
}

#[test]
fn lines_run_on_across_seams_and_round_a_tile() {
    let desk = desk_with_lines();
    desk.run("fill -s lines.png --structure quilt --size 240 --seamless -o a.png");
    let picture = desk.picture("a.png");
    let [along, across] = [[1, 0], [0, 1]].map(|step| change(&picture, inside(240), step));
    assert!(along < 0.05 * across, "{along} {across}");
    assert!(change(&picture, (0..240).map(|y| (239, y)), [1, 0]) < 0.1 * across);

    desk.run("fill -s lines.png --structure quilt --size 240 --plot a4 -o plot.svg");
    let usual = mean(desk.polylines("plot.svg").iter().map(|line| f64::from(length(line))));
    // A patch is about 13 mm across.
    assert!(usual > 20.0, "{usual}");
}

#[test]
fn a_page_of_pencil_does_not_repeat() {
    const SIDE: usize = 75;
    let desk = Desk::new();
    desk.run("fill -s pencil --structure quilt --scale 0.5 --size 300 -o a.png");
    let tones = tones(&desk.picture("a.png"), 4);
    let window =
        |left: usize, top: usize| Vec::from_iter((0..40 * 40).map(|k| tones[(top + k / 40) * SIDE + left + k % 40]));
    let shifts = (0..35).flat_map(|top| (0..35).map(move |left| (left, top))).filter(|(left, top)| left + top > 10);
    let likest = shifts.map(|(left, top)| correlation(&window(0, 0), &window(left, top))).fold(0.0, f64::max);
    assert!(likest < 0.35, "{likest}");
}

#[test]
fn lines_bend_with_their_field() {
    let desk = desk_with_lines();
    desk.run("fill -s lines.png --structure quilt --trace --field radial --size 300 -o a.svg");
    let askew = |pair: &[Vec2]| {
        let outwards = pair[0].midpoint(pair[1]) - 150.0;
        let is_measured = (60.0..150.0).contains(&outwards.length()) && pair[0].distance(pair[1]) > 1.0;
        is_measured.then(|| f64::from((pair[1] - pair[0]).normalize().dot(outwards.normalize()).abs()))
    };
    let askew = mean(desk.polylines("a.svg").iter().flat_map(|line| line.windows(2)).filter_map(askew));
    assert!(askew < 0.07, "{askew}");
}

#[test]
fn a_tone_map_goes_from_bare_paper_to_deep_shade() {
    let desk = desk_with_lines();
    put_picture(&desk, "ramp.png", [400, 80], |x, _| ((x - 60.0) / 280.0).clamp(0.0, 1.0));
    for sample in ["pencil --structure quilt", "lines.png --structure quilt", "shaded-ball --structure quilt"] {
        desk.run(&format!("fill -s {sample} --scale 0.6 --tone-map ramp.png -o a.png -o a.json"));
        let tones = &tones(&desk.picture("a.png"), 50)[..8];
        assert!(tones[0] < 0.005 && tones[7] > 0.45, "{sample}: {tones:.2?}");
        assert!(tones.windows(2).all(|pair| pair[0] < pair[1] + 0.01), "{sample}: {tones:.2?}");
    }
    // The ball is lit from its upper left, and each patch is from the part that has its tone.
    let stored = desk.json("a.json");
    let patches = stored["quilts"][0][1]["passes"][0].as_array().unwrap();
    let number = |value: &serde_json::Value| value.as_f64().unwrap();
    let across: Vec<f64> = patches.iter().map(|patch| number(&patch["position"][0])).collect();
    let down_the_ball: Vec<f64> =
        patches.iter().map(|patch| number(&patch["place"][0]) + number(&patch["place"][1])).collect();
    assert!(correlation(&across, &down_the_ball) > 0.7);
}

#[test]
fn cover_keys_and_colour_change_its_ink() {
    let desk = Desk::new();
    put_picture(&desk, "black.png", [120; 2], |_, _| 1.0);
    let tones_with = |flags: &str| {
        desk.run(&format!("fill -s pencil --structure quilt --size 120 {flags} -o a.png"));
        tones(&desk.picture("a.png"), 40)
    };
    for cover in [0.1, 0.3] {
        let found = mean(tones_with(&format!("--tone-map black.png --cover {cover}")));
        assert!((0.8..1.2).contains(&(found / cover)), "{found} for {cover}");
    }
    let keyed = tones_with("--key at=20,20:radius=60:density=0.1");
    assert!(keyed[0] < 0.5 * keyed[8], "{keyed:.2?}");
    tones_with("--colour red");
    assert!(
        desk.picture("a.png").pixels().all(|pixel| pixel[0] == 255) && mean(tones(&desk.picture("a.png"), 40)) > 0.1
    );
}

#[test]
fn crayon_keeps_its_colours_and_chalk_its_paper() {
    let desk = Desk::new();
    let crayons = [[220, 30, 30], [255, 255, 255], [30, 60, 200], [255, 255, 255]];
    RgbImage::from_fn(120, 120, |x, y| Rgb(crayons[(x + y / 3) as usize / 4 % 4]))
        .save(desk.path("crayon.png"))
        .unwrap();
    desk.run("fill -s crayon.png --structure quilt --size 150 -o a.png");
    for crayon in &crayons[..3] {
        let is_near = |pixel: &&image::Rgba<u8>| (0..3).all(|k| pixel[k].abs_diff(crayon[k]) < 50);
        assert!(desk.picture("a.png").pixels().filter(is_near).count() > 150 * 150 / 10, "{crayon:?}");
    }
    put_picture(&desk, "chalk.png", [120; 2], |x, y| if (x + y) % 12.0 < 2.0 { 0.05 } else { 0.85 });
    desk.run("fill -s chalk.png --structure quilt --size 150 -o a.png");
    let tone = mean(tones(&desk.picture("a.png"), 50));
    assert!((0.68..0.76).contains(&tone), "{tone}");
}

#[test]
fn uneven_light_and_grey_paper_are_taken_out() {
    let desk = Desk::new();
    put_picture(&desk, "photo.png", [240; 2], |x, y| {
        1.0 - (0.85 - x / 800.0) * if (x + y) % 14.0 < 3.0 { 0.1 } else { 1.0 }
    });
    desk.run("fill -s photo.png --structure quilt --size 150 -o a.png");
    let bare = desk.picture("a.png").pixels().filter(|pixel| pixel[1] > 245).count();
    assert!(bare > 150 * 150 * 6 / 10, "{bare}");
}

/// A ball that is lit from the right.
const BALL: &str = "--azimuth 0 --elevation 0 --light 1,0,0.2 --size 240 --count 2500";

fn put_ball(desk: &Desk) {
    let mut text = String::new();
    for (row, column) in (0..=16).flat_map(|row| (0..=32).map(move |column| (f64::from(row), f64::from(column)))) {
        let [down, round] = [row, column].map(|step| DVec2::from_angle(step * std::f64::consts::PI / 16.0));
        text += &format!(
            "v {:.6} {:.6} {:.6}\nvt {} {}\n",
            down.y * round.x,
            down.x,
            down.y * round.y,
            column / 32.0,
            row / 16.0
        );
    }
    for first in (0..16).flat_map(|row| (0..32).map(move |column| row * 33 + column + 1)) {
        text += &format!("f{}\n", [0, 1, 34, 33].map(|step| format!(" {0}/{0}", first + step)).concat());
    }
    desk.put("ball.obj", text);
}

#[test]
fn a_model_shows_its_form_on_both_renderers_and_so_does_a_photograph() {
    let desk = Desk::new();
    put_ball(&desk);
    for sample in ["pencil --structure quilt", "shaded-ball --structure quilt", "spots --count 300"] {
        let flags = if sample.contains("count") { BALL.replace(" --count 2500", "") } else { BALL.into() };
        desk.run(&format!("mesh ball.obj -s {sample} {flags} --renderer cpu -o a.png"));
        let middle = &tones(&desk.picture("a.png"), 48)[11..14];
        assert!(middle[0] > middle[2] + 0.15, "{sample}: {middle:.2?}");
        desk.run(&format!("mesh ball.obj -s {sample} {flags} --renderer gpu -o b.png"));
        assert_alike(&desk.picture("a.png"), &desk.picture("b.png"), sample);
    }
}

#[test]
fn every_back_end_and_any_number_of_threads_lay_the_same_patches() {
    let desk = Desk::new();
    let grown = |flags: &str, threads: &str| {
        let job = format!("mesh knot -s pencil --structure quilt --count 3000 {flags} -o a.json --stats stats.json");
        succeed(desk.command(&job).env("RAYON_NUM_THREADS", threads));
        (desk.bytes("a.json"), desk.json("stats.json")["round_trips"].as_u64().unwrap())
    };
    let [alone, together, device] = [("--backend cpu", "1"), ("--backend cpu", "3"), ("--backend gpu", "2")]
        .map(|(flags, threads)| grown(flags, threads));
    assert!(alone == together && alone.0 == device.0 && device.1 > 0);
}

#[test]
fn svg_and_pdf_keep_the_look_and_line_work_is_vectors() {
    let desk = desk_with_lines();
    put_ball(&desk);
    for (sample, is_picture) in [("pencil --structure quilt", true), ("lines.png --structure quilt", false)] {
        for (job, side) in [("fill --size 150".to_owned(), 150), (format!("mesh ball.obj --ground {BALL}"), 240)] {
            desk.run(&format!("{job} -s {sample} -o a.png -o a.svg -o a.pdf"));
            assert_eq!(desk.text("a.svg").contains("<image"), is_picture, "{sample}");
            assert_alike(&desk.picture("a.png"), &desk.rasterised(&format!("-w {side} -h {side} a.svg")), sample);
            succeed(&mut desk.program("pdftocairo", &format!("-png -singlefile -scale-to {side} a.pdf pdf")));
            assert_alike(&desk.picture("a.png"), &desk.picture("pdf.png"), sample);
        }
    }
}

#[test]
fn the_ground_has_no_ink_beyond_its_shadow() {
    let desk = Desk::new();
    desk.run("mesh cat -s shaded-ball --structure quilt --shadows --ground --size 300 -o a.png");
    // The cat is at the left, and its shadow falls to the right.
    let rows: Vec<f64> = tones(&desk.picture("a.png"), 100).into_iter().skip(2).step_by(3).collect();
    assert!(rows[0] == 0.0 && rows[1] < 0.001 && rows[2] > 0.03, "{rows:?}");
}

#[test]
fn a_region_cuts_it() {
    let desk = Desk::new();
    desk.put("disc.svg", svg(160.0, 160.0, r#"<circle cx="80" cy="80" r="60"/>"#));
    desk.run("fill -s pencil --structure quilt --region disc.svg -o a.png");
    let picture = desk.picture("a.png");
    let ring = |radii: std::ops::Range<f64>| {
        let pixels = inside(160).filter(|&(x, y)| radii.contains(&(f64::from(x) - 79.5).hypot(f64::from(y) - 79.5)));
        mean(pixels.map(|(x, y)| ink(&picture, x, y)))
    };
    assert!(ring(61.0..200.0) == 0.0 && ring(55.0..59.0) > 0.7 * ring(0.0..55.0));
}

#[test]
fn pencil_plots_as_strokes_along_its_grain() {
    let desk = Desk::new();
    desk.run("fill -s pencil --structure quilt --size 250 --plot a4 -o a.svg");
    let (grain, lines) = (Vec2::from_angle(-1.0), desk.polylines("a.svg"));
    let all: f32 = lines.iter().map(|line| length(line)).sum();
    let along: f32 =
        lines.iter().flat_map(|line| line.windows(2)).map(|pair| (pair[1] - pair[0]).dot(grain).abs()).sum();
    assert!(along > 0.95 * all && all / lines.len() as f32 > 4.0 && all > 500.0, "{along} of {all} in {}", lines.len());
}

#[test]
fn a_glb_and_a_bake_carry_its_pixels_and_a_relief_has_its_lines() {
    let desk = Desk::new();
    put_ball(&desk);
    desk.run(&format!("mesh ball.obj -s pencil --structure quilt {BALL} --strokes ribbons -o a.glb -o a.obj"));
    assert!(desk.bytes("a.glb").windows(4).any(|bytes| bytes == b"\x89PNG"));
    // It is as dark on white in a program that blends light as in one that blends encoded colours.
    let texture = desk.picture("a-texture1.png");
    let [encoded, light] = [1.0, 2.2].map(|gamma: f64| {
        let texels =
            texture.pixels().filter(|pixel| pixel[3] > 0).map(|pixel| pixel.0.map(|code| f64::from(code) / 255.0));
        mean(texels.map(|[_, green, _, alpha]| 1.0 - (green.powf(gamma) * alpha + 1.0 - alpha).powf(gamma.recip())))
    });
    assert!(light > 0.25 && encoded < 1.2 * light, "{encoded}, {light}");

    desk.run(&format!("mesh ball.obj -s pencil --structure quilt {BALL} --bake baked.png --bake-size 256"));
    // The lit side is at both ends of the texture.
    let equator = &tones(&desk.picture("baked.png"), 32)[32..40];
    assert!(equator[0] < 0.1 && equator[4] > 0.4, "{equator:.2?}");

    desk.run(&format!("mesh ball.obj -s pencil --structure quilt {BALL} -o lines.obj"));
    assert!(desk.text("lines.obj").lines().filter(|line| line.starts_with("l ")).count() > 100);
    desk.put("cube.obj", CUBE)
        .run("mesh cube.obj -s pencil --structure quilt --count 300 --relief 0.02 --profile square -o relief.stl");
    let facts = desk.facts("relief.stl");
    assert!(facts["border_edges"] == 0 && facts["area"].as_f64().unwrap() > 6.5, "{facts}");
}

#[test]
fn no_part_is_too_small_or_too_thin_to_be_covered() {
    let (desk, mut text) = (Desk::new(), String::new());
    // A sheet, a speck and a needle, each of one triangle.
    for corners in ["0 0 0,10 0 0,0 10 0", "9 9 0,9.3 9 0,9 9.3 0", "11 0 0,11.3 0 0,11 10 0"] {
        text += &corners.split(',').map(|corner| format!("v {corner}\n")).collect::<String>();
        text += "f -3 -2 -1\n";
    }
    let job = "mesh parts.obj --azimuth 0 --elevation 0 --light none --size 300 --no-outline --renderer cpu";
    let mut roll = dice(2);
    put_picture(desk.put("parts.obj", text), "grain.png", [90; 2], |_, _| 0.4 + 0.5 * roll());
    desk.run(&format!("{job} -s grain.png -o a.png"));
    desk.run(&format!("{job} -s stipple --colour black --model-colour black -o parts.png"));
    let (picture, parts) = (desk.picture("a.png"), desk.picture("parts.png"));
    let on_parts: Vec<(u32, u32)> = inside(300).filter(|&(x, y)| ink(&parts, x, y) == 1.0).collect();
    assert!(on_parts.len() > 10_000 && on_parts.iter().all(|&(x, y)| ink(&picture, x, y) > 0.1));
}

#[test]
fn the_parts_of_a_motif_stay_together_as_vectors() {
    let (desk, mut roll, mut body) = (Desk::new(), dice(5), String::new());
    for cell in 0..36 {
        let [x, y] = [cell % 6, cell / 6].map(|step| 20.0 + f64::from(step) * 27.0 + 6.0 * roll());
        body += &format!(
            r#"<circle cx="{x}" cy="{y}" r="14" fill="red"/><circle cx="{x}" cy="{}" r="5" fill="green"/>"#,
            y - 14.0
        );
        body += &[-7.0, 0.0, 7.0]
            .map(|aside| format!(r#"<circle cx="{}" cy="{y}" r="1.5" fill="blue"/>"#, x + aside))
            .concat();
    }
    desk.put("fruit.svg", svg(180.0, 180.0, &body));
    assert_eq!(desk.facts("fruit.svg")["structure"], "quilt");
    let elements = desk.grow("fill -s fruit.svg --size 300 -o a.svg");
    assert!(elements.len() > 80 && !desk.text("a.svg").contains("<image"));
    for shape in desk.json("grown.json")["layers"][0]["shapes"].as_array().unwrap() {
        let count =
            |colour: &str| shape["marks"].as_array().unwrap().iter().filter(|mark| mark["colour"] == colour).count();
        assert!(
            count("#ff0000") > 0 && count("#008000") == count("#ff0000") && count("#0000ff") == 3 * count("#ff0000")
        );
    }
}

#[test]
fn its_arrangement_draws_and_plots_the_same_again_without_its_sample_or_its_light() {
    let desk = Desk::new();
    put_ball(&desk);
    let view = "mesh ball.obj --size 200 --renderer cpu";
    desk.run(&format!(
        "{view} -s shaded-ball --structure quilt --count 2000 --light 1,0,0 -o a.json -o a.png -o a.obj"
    ));
    desk.run(&format!("{view} -s stipple --arrangement a.json -o b.json -o b.png -o b.obj"));
    assert_eq!(desk.json("a.json")["version"], 4);
    assert!(desk.bytes("a.png") == desk.bytes("b.png") && desk.json("a.json") == desk.json("b.json"));
    assert!(desk.text("a.obj").replace("a.mtl", "b.mtl") == desk.text("b.obj"));
    desk.refuse("fill -s stipple --size 50 --arrangement a.json -o c.png", 1, &["a.json", "quilt", "not on a page"]);
}

#[test]
fn a_damaged_quilt_is_refused_with_its_place() {
    let desk = desk_with_lines();
    desk.run("fill -s lines.png --structure quilt --size 40 -o a.json");
    let damages: [(&str, serde_json::Value, &str); 8] = [
        ("/pixels", "AAAA".into(), "pixels"),
        ("/width", 0.into(), "size"),
        ("/radius", (-1).into(), "passes"),
        ("/tones/1", serde_json::json!([]), "tones"),
        ("/lines/0/points", serde_json::json!([[0, 0], [1e30, 0]]), "line"),
        ("/passes/0/1/scale", 0.into(), "number 1 of pass 0"),
        ("/passes/0/1/outline", "".into(), "outline"),
        ("/passes/0/1/tones", "AAA=".into(), "square"),
    ];
    for (place, value, cause) in damages {
        let mut stored = desk.json("a.json");
        *stored.pointer_mut(&format!("/quilts/0/1{place}")).unwrap() = value;
        desk.put("bad.json", stored.to_string());
        desk.refuse("fill -s stipple --size 40 --arrangement bad.json -o b.png", 1, &["bad.json", "layer 0", cause]);
    }
}

#[test]
fn what_needs_separate_elements_still_takes_a_picture_of_pencil() {
    let desk = Desk::new();
    desk.put("path.svg", svg(300.0, 100.0, r#"<path d="M10 50H290" stroke="black"/>"#));
    assert!(!desk.grow("along path.svg -s pencil").is_empty());
    assert!(!desk.grow("fill -s pencil --structure quilt --method lloyd --size 100").is_empty());
}

#[test]
fn too_many_patches_are_refused_before_the_work() {
    Desk::new().refuse(
        "fill -s pencil --structure quilt --size 9000 --scale 0.5 --patch 10 --zoom 0.01 -o a.png",
        2,
        &["scale", "patches"],
    );
}
