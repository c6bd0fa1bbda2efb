//! What a sample is taken for does not hang on its page, its size or its scan.

use engrain::{Layer, Pattern, Silent, Structure};
use glam::DVec2;

use crate::desk::{Desk, dice, ink, mean, svg};

/// Draws a square patch of about this side, from the origin.
type Artist = fn(f64, &mut dyn FnMut() -> f64) -> String;

fn line(from: DVec2, to: DVec2) -> String {
    format!(r#"<path d="M{:.2} {:.2}L{:.2} {:.2}"/>"#, from.x, from.y, to.x, to.y)
}

fn dashes(side: f64, roll: &mut dyn FnMut() -> f64) -> String {
    let mut text = String::new();
    for column in 0..(side / 6.0) as u32 {
        let (x, mut y) = (6.0 * f64::from(column), 20.0 * roll());
        while y < side - 20.0 {
            let length = 27.0 + 6.0 * roll();
            text += &line(DVec2::new(x + roll(), y), DVec2::new(x + roll(), y + length));
            y += length + 4.0;
        }
    }
    text
}

/// Hexagons whose corners stray by up to `stray`.
fn cells(side: f64, stray: f64, roll: &mut dyn FnMut() -> f64) -> String {
    let (columns, rows) = ((side / 8.66) as usize, (side / 15.0) as usize);
    let corner = |k: usize| {
        let (column, row) = (k % columns, k / columns);
        let place = DVec2::new(8.66 * column as f64, 15.0 * row as f64 + 5.0 * ((column + row) % 2) as f64);
        place + stray * DVec2::new(roll(), roll())
    };
    let corners: Vec<DVec2> = (0..columns * rows).map(corner).collect();
    let sides = |k: usize| {
        let across = (k % columns + 1 < columns).then_some(k + 1);
        let down = ((k % columns + k / columns) % 2 == 1 && k + columns < corners.len()).then_some(k + columns);
        across.into_iter().chain(down).map(|other| line(corners[k], corners[other])).collect::<String>()
    };
    (0..corners.len()).map(sides).collect()
}

fn stipple(side: f64, roll: &mut dyn FnMut() -> f64) -> String {
    let mut dots: Vec<DVec2> = Vec::new();
    for _ in 0..2000 {
        let dot = side * DVec2::new(roll(), roll());
        dots.extend(dots.iter().all(|other| other.distance(dot) > 8.0).then_some(dot));
    }
    dots.iter().map(|dot| format!(r#"<circle cx="{:.2}" cy="{:.2}" r="1" fill="black"/>"#, dot.x, dot.y)).collect()
}

/// Patches of parallel strokes, each in a direction of its own.
fn bundles(side: f64, roll: &mut dyn FnMut() -> f64) -> String {
    let (count, mut text) = ((side / 36.0) as u32, String::new());
    for k in 0..count * count {
        let middle = 36.0 * DVec2::new(f64::from(k % count), f64::from(k / count)) + 18.0;
        let along = DVec2::from_angle(f64::from((k % count + k / count) % 2) * 0.9 + 0.5 * roll());
        for lane in -5..=5 {
            let through = along.perp() * (f64::from(lane) * 4.5 + 0.4 * roll());
            let points = (-60..=60).map(|step| through + along * f64::from(step) / 2.0);
            let within: Vec<DVec2> = points.filter(|point| point.abs().max_element() < 17.0).collect();
            text.extend((within.len() > 8).then(|| line(middle + within[0], middle + within[within.len() - 1])));
        }
    }
    text
}

/// Discs that each hide part of those before them.
fn heap(side: f64, roll: &mut dyn FnMut() -> f64) -> String {
    let count = (side / 14.0) as u32;
    let disc = |k: u32| {
        let at = 14.0 * DVec2::new(f64::from(k % count), f64::from(k / count)) + 6.0 * DVec2::new(roll(), roll());
        format!(r#"<circle cx="{:.2}" cy="{:.2}" r="{:.2}" fill="white"/>"#, at.x, at.y, 11.0 + 2.0 * roll())
    };
    (0..count * count).map(disc).collect()
}

/// Dots that close up from left to right.
fn ramp(side: f64, roll: &mut dyn FnMut() -> f64) -> String {
    let mut dots: Vec<DVec2> = Vec::new();
    for _ in 0..6000 {
        let dot = side * DVec2::new(roll(), roll());
        dots.extend(dots.iter().all(|other| other.distance(dot) > 11.0 - 7.5 * dot.x / side).then_some(dot));
    }
    dots.iter()
        .map(|dot| format!(r#"<circle cx="{:.2}" cy="{:.2}" r="1.4" fill="black" stroke="none"/>"#, dot.x, dot.y))
        .collect()
}

fn drawing(side: f64, margin: f64, placing: &str, marks: &str) -> String {
    let (page, style) =
        (side + 2.0 * margin, r#"fill="none" stroke="black" stroke-width="1.2" stroke-linecap="round""#);
    svg(page, page, &format!(r#"<g {style} transform="translate({margin} {margin}) {placing}">{marks}</g>"#))
}

fn structure(text: &str) -> Structure {
    Pattern::from_bytes(text.as_bytes(), &Layer::of("s.svg"), &Silent).unwrap().structure()
}

const ARTISTS: [(Artist, Structure); 7] = [
    (dashes, Structure::Strokes),
    (|side, roll| cells(side, 6.0, roll), Structure::Net),
    (|side, roll| cells(side, 0.0, roll), Structure::Lattice),
    (stipple, Structure::Marks),
    (bundles, Structure::Strokes),
    (heap, Structure::Overlapping),
    (ramp, Structure::Ramp),
];

/// More or less of what `artist` draws, tilted, in a margin, and enlarged by `scale`.
fn varied(artist: Artist, scale: f64, roll: &mut dyn FnMut() -> f64) -> String {
    let (side, tilt, margin) = (110.0 + 120.0 * roll(), 20.0 * roll() - 10.0, scale * (25.0 + 150.0 * roll()));
    let placing = format!("scale({scale}) rotate({tilt} {0} {0})", side / 2.0);
    drawing(side * scale, margin, &placing, &artist(side, roll))
}

#[test]
fn a_margin_a_tilt_a_scale_and_more_of_the_same_change_no_structure() {
    let mut roll = dice(7);
    for (artist, wanted) in ARTISTS.into_iter().flat_map(|case| [case; 4]) {
        let text = varied(artist, 0.5 + 3.0 * roll(), &mut roll);
        assert_eq!(structure(&text), wanted, "{}", &text[..300]);
    }
}

#[test]
fn a_blurred_and_noisy_scan_keeps_its_structure_or_gets_one_that_looks_the_same() {
    let (desk, mut roll) = (Desk::new(), dice(9));
    for (artist, wanted) in ARTISTS {
        desk.put("s.svg", varied(artist, 1.8 + roll(), &mut roll));
        let mut scan = image::imageops::blur(&desk.rasterised("s.svg"), 0.5 + 0.5 * roll() as f32);
        for pixel in scan.pixels_mut() {
            let grey = (0.92 * f64::from(pixel[1]) + 14.0 * roll()) as u8;
            pixel.0 = [grey, grey, grey, 255];
        }
        scan.save(desk.path("s.png")).unwrap();
        let facts = desk.facts("s.png");
        let is_kept = facts["structure"] == serde_json::json!(wanted);
        assert!(
            is_kept || facts["explains"].as_f64() > Some(0.9),
            "{wanted:?}: {}, {}",
            facts["description"],
            facts["explains"]
        );
    }
}

#[test]
fn bundles_keep_their_directions() {
    let desk = Desk::new();
    desk.put("s.svg", drawing(150.0, 20.0, "", &bundles(150.0, &mut dice(3))))
        .run("fill -s s.svg --size 400 -o a.json");
    let grown = desk.json("a.json");
    let angle = |line: &serde_json::Value| {
        let points = line["points"].as_array().unwrap();
        let [from, to] = [0, points.len() - 1]
            .map(|k| serde_json::from_value::<glam::DVec3>(points[k]["position"].clone()).unwrap());
        (from.distance(to) > 15.0).then(|| (to - from).truncate().to_angle().rem_euclid(std::f64::consts::PI))
    };
    let angles: Vec<f64> = grown["lines"].as_array().unwrap().iter().filter_map(angle).collect();
    for (range, least) in [(0.0..0.55, 0.25), (0.85..1.45, 0.25), (0.0..1.45, 0.9)] {
        assert!(mean(angles.iter().map(|angle| f64::from(range.contains(angle)))) > least, "{range:?}");
    }
}

#[test]
fn a_sparse_spatter_still_shows_shade() {
    let (desk, mut roll) = (Desk::new(), dice(4));
    let dot = |_| {
        format!(r#"<circle cx="{:.1}" cy="{:.1}" r="{:.2}"/>"#, 200.0 * roll(), 200.0 * roll(), 0.5 + roll().powi(4))
    };
    desk.put("s.svg", svg(200.0, 200.0, &(0..500).map(dot).collect::<String>()));
    image::GrayImage::new(8, 8).save(desk.path("black.png")).unwrap();
    desk.run("fill -s s.svg --tone-map black.png --size 120 --zoom 3 -o a.png");
    assert!(crate::desk::tone(&desk.picture("a.png")) > 0.3);
}

#[test]
fn a_thousand_strokes_at_random_in_two_directions_are_cross_hatching() {
    let mut roll = dice(5);
    let stroke = |k: u32| {
        let (from, angle) = (700.0 * DVec2::new(roll(), roll()), f64::from(1 + k % 2) * 1.05 + 0.2 * roll());
        line(from, from + DVec2::from_angle(angle) * (50.0 + 40.0 * roll()))
    };
    assert_eq!(structure(&drawing(720.0, 0.0, "", &(0..1000).map(stroke).collect::<String>())), Structure::Strokes);
}

#[test]
fn three_thousand_loops_in_one_line_are_scribble() {
    let (desk, mut roll) = (Desk::new(), dice(6));
    let point = |k: u32| {
        let (row, along) = (k / 1200, f64::from(k % 1200) * 0.55);
        let axis = DVec2::new(if row % 2 == 0 { along } else { 660.0 - along }, 20.0 * f64::from(row));
        let at = axis + (8.0 + roll()) * DVec2::from_angle(f64::from(k) * std::f64::consts::TAU / 12.0);
        format!("{:.1},{:.1} ", at.x, at.y)
    };
    let points: String = (0..36_000).map(point).collect();
    desk.put("s.svg", drawing(660.0, 30.0, "", &format!(r#"<polyline points="{points}"/>"#)));
    assert!(desk.facts("s.svg")["description"].to_string().contains("looping scribble"));
}

#[test]
fn ruled_dashes_stay_straight_and_keep_their_gaps() {
    let (desk, mut roll) = (Desk::new(), dice(2));
    let row = |row: u32| {
        let start = DVec2::new(50.0 * roll(), 6.0 * f64::from(row));
        (0..4)
            .map(|k| start + DVec2::X * 60.0 * f64::from(k))
            .map(|from| line(from, from + DVec2::X * 40.0))
            .collect::<String>()
    };
    desk.put("s.svg", drawing(270.0, 20.0, "", &(0..20).map(row).collect::<String>()));
    desk.run("fill -s s.svg --size 300 -o a.svg");
    assert!((crate::desk::tone(&desk.rasterised("a.svg")) / (1.2 / 6.0 * 41.0 / 60.0) - 1.0).abs() < 0.1);
    let coverage = desk.facts("s.svg --structure strokes")["coverage"].as_f64().unwrap();
    assert!((coverage / (1.2 / 6.0 * 40.0 / 60.0) - 1.0).abs() < 0.05, "{coverage}");
    desk.run("fill -s s.svg --structure strokes --size 300 -o a.json");
    for line in desk.json("a.json")["lines"].as_array().unwrap() {
        let heights = line["points"].as_array().unwrap().iter().map(|point| point["position"][1].as_f64().unwrap());
        assert!(heights.clone().fold(f64::MIN, f64::max) - heights.fold(f64::MAX, f64::min) < 0.3);
    }
}

#[test]
fn inspect_names_the_runner_up_and_draws_a_trial() {
    let desk = Desk::new();
    let said = desk.run("inspect pen-cross-hatch -o a.png");
    assert!(
        said.contains("chosen          strokes, which explains 9") && said.contains("runner-up       marks"),
        "{said}"
    );
    let facts = desk.facts("pen-cross-hatch");
    assert!(facts["explains"].as_f64().unwrap() > facts["runner_up"]["explains"].as_f64().unwrap() + 0.1, "{facts}");
    let picture = desk.picture("a.png");
    let trial = mean((0..picture.height()).map(|y| ink(&picture, picture.width() - 1 - y, y)));
    assert!(picture.width() > 3 * picture.height() / 2 && trial > 0.1, "{trial}");
}

#[test]
fn a_grid_of_lines_one_pixel_wide_is_traced_whole_and_black() {
    let (desk, mut roll) = (Desk::new(), dice(8));
    let mut lines = String::new();
    for k in 0..12 {
        let [a, b, c, d] = [0; 4].map(|_| 5.0 + 7.0 * f64::from(k) + 1.5 * roll());
        lines += &(line(DVec2::new(a, 0.0), DVec2::new(b, 88.0)) + &line(DVec2::new(0.0, c), DVec2::new(88.0, d)));
    }
    desk.put("s.svg", drawing(88.0, 10.0, "", &lines));
    desk.rasterised("s.svg").save(desk.path("s.png")).unwrap();
    let facts = desk.facts("s.png");
    assert_eq!(facts["description"].to_string().matches("12 strokes at").count(), 2, "{}", facts["description"]);
    assert!((facts["coverage"].as_f64().unwrap() / (2.0 * 1.2 / 7.0) - 1.0).abs() < 0.15, "{}", facts["coverage"]);
    assert_eq!(facts["groups"][0]["colour"], "#000000");
}
