//! What people sketch: hatching, pressure strokes, scribble, overlapping shapes, ramps and photographs of ink.

use glam::Vec2;
use serde_json::Value;

use crate::desk::{Desk, dice, ink, length, mean, svg};

/// `count` wobbly strokes, 120 long and 10 apart round `centre`, at `degrees` clockwise.
fn hatching(count: u8, degrees: f32, centre: Vec2) -> String {
    let mut roll = dice(u64::from(count));
    let mut stroke = |k: u8| {
        let (across, late, bow) =
            (10.0 * (f64::from(k) - f64::from(count) / 2.0) + roll(), 8.0 * roll() - 64.0, 3.0 * roll());
        format!(r#"<path d="M{late} {across}q60 {bow} 120 0"/>"#)
    };
    let strokes: String = (0..count).map(&mut stroke).collect();
    format!(
        r#"<g fill="none" stroke="black" stroke-width="1.5" transform="translate({} {}) rotate({degrees})">{strokes}</g>"#,
        centre.x, centre.y
    )
}

fn inspected(desk: &Desk, arguments: &str) -> Value {
    serde_json::from_str(&desk.run(&format!("inspect {arguments} --json"))).unwrap()
}

/// The share of `picture` under ink, in the columns `columns`.
fn cover(picture: &image::RgbaImage, columns: std::ops::Range<u32>) -> f64 {
    mean(columns.flat_map(|x| (0..picture.height()).map(move |y| ink(picture, x, y))))
}

/// Each long line of an arrangement, on the page.
fn lines(desk: &Desk, name: &str) -> Vec<Vec<Vec2>> {
    let place = |point: &Value| Vec2::from_array([0, 1].map(|k| point["position"][k].as_f64().unwrap() as f32));
    let points = |line: &Value| line["points"].as_array().unwrap().iter().map(place).collect();
    desk.json(name)["lines"].as_array().unwrap().iter().map(points).collect()
}

/// A tone map that is white at the left and black at the right.
fn put_gradient(desk: &Desk) {
    image::GrayImage::from_fn(256, 128, |x, _| [255 - x as u8].into()).save(desk.path("tone.png")).unwrap();
}

#[test]
fn each_built_in_sketch_is_seen_for_what_it_is_and_no_tile_is_taken_for_one() {
    let desk = Desk::new();
    for (name, structure, words) in [
        ("pen-hatch", "strokes", "13 strokes at 5"),
        ("pen-cross-hatch", "strokes", "cross-hatching"),
        ("brush", "strokes", "swells and tapers"),
        ("zigzag", "strokes", "zigzags"),
        ("scribble", "strokes", "looping scribble"),
        ("feathers", "overlapping", "81 overlapping shapes, each lapping over those below it"),
        ("stipple-ramp", "ramp", "scale of tones"),
        ("hatch", "marks", "separate marks"),
        ("tufts", "marks", "separate marks"),
        ("ruled", "strokes", "ruled lines"),
        ("scales", "lattice", "strict repeat"),
        ("crackle", "net", "net"),
        ("spots", "photograph", "photograph"),
    ] {
        let facts = inspected(&desk, name);
        assert!(
            facts["structure"] == structure && facts["description"].to_string().contains(words),
            "{name}: {}",
            facts["description"]
        );
    }
}

#[test]
fn six_strokes_anywhere_on_any_page_come_back_at_their_angle_length_and_spacing() {
    let desk = Desk::new();
    for (page, centre, degrees) in [(150.0, 75.0, 0.0), (900.0, 200.0, 35.0), (400.0, 300.0, 110.0_f32)] {
        desk.put("s.svg", svg(page, page, &hatching(6, degrees, Vec2::splat(centre))));
        desk.run("fill -s s.svg --size 500 -o a.png -o a.json");
        assert!((cover(&desk.picture("a.png"), 0..500) / 0.15 - 1.0).abs() < 0.12);
        let whole: Vec<_> = lines(&desk, "a.json")
            .into_iter()
            .filter(|line| line.iter().all(|point| point.min_element() > 0.0 && point.max_element() < 500.0))
            .collect();
        let chords = whole.iter().map(|line| line[line.len() - 1] - line[0]);
        assert!((mean(chords.clone().map(|chord| chord.length().into())) / 120.0 - 1.0).abs() < 0.15);
        let leans =
            chords.map(|chord| f64::from(chord.normalize().perp_dot(Vec2::from_angle(degrees.to_radians())).abs()));
        assert!(mean(leans.clone()) < 0.04 && leans.fold(0.0, f64::max) < 0.12);
    }
}

#[test]
fn strokes_are_staggered_so_that_no_gutter_crosses_them() {
    let desk = Desk::new();
    desk.put("s.svg", svg(200.0, 200.0, &hatching(12, 0.0, Vec2::splat(100.0))));
    desk.run("fill -s s.svg --size 600 -o a.png");
    let picture = desk.picture("a.png");
    assert!((0..600).all(|x| cover(&picture, x..x + 1) > 0.75 * cover(&picture, 0..600)));
}

#[test]
fn hatching_too_fine_to_hold_is_refused_before_the_work() {
    Desk::new().refuse("fill -s pen-hatch --size 3000 --scale 0.05 -o a.svg", 2, &["--scale", "points"]);
}

#[test]
fn scattered_tufts_of_strokes_are_motifs_and_not_hatching() {
    let (desk, mut roll) = (Desk::new(), dice(5));
    let tuft = |k: u32| {
        let (x, y, degrees) = (30 + 45 * (k % 5), 30 + 45 * (k / 5), 180.0 * roll());
        format!(
            r#"<path d="M-11 -6h22m-22 4h22m-22 4h22m-22 4h22" stroke="black" transform="translate({x} {y}) rotate({degrees})"/>"#
        )
    };
    desk.put("s.svg", svg(240.0, 240.0, &(0..25).map(tuft).collect::<String>()));
    assert_eq!(inspected(&desk, "s.svg")["structure"], "marks");
}

#[test]
fn ink_follows_the_tone_and_the_second_family_comes_in_with_the_darks() {
    let desk = Desk::new();
    put_gradient(&desk);
    desk.put(
        "s.svg",
        svg(200.0, 200.0, &(hatching(12, 90.0, Vec2::splat(100.0)) + &hatching(12, 20.0, Vec2::splat(100.0)))),
    );
    desk.run("fill -s s.svg --tone-map tone.png --size 800x400 -o a.png -o a.json");
    let covers = [0, 1, 2, 3].map(|band| cover(&desk.picture("a.png"), 200 * band..200 * (band + 1)));
    assert!(covers.windows(2).all(|pair| pair[1] > pair[0] + 0.08) && covers[3] > 0.55, "{covers:?}");
    let lines = lines(&desk, "a.json");
    let second = lines.iter().filter(|line| (line[line.len() - 1] - line[0]).normalize().x.abs() > 0.7);
    let leftmost = second.flatten().map(|point| point.x).fold(f32::MAX, f32::min);
    assert!((280.0..420.0).contains(&leftmost), "{leftmost}");
}

#[test]
fn pressure_strokes_keep_their_swell_and_are_plotted_as_centre_lines() {
    let desk = Desk::new();
    desk.run("fill -s brush --size 300 -o a.json -o a.svg");
    let swell = |line: &Value| {
        let widths = line["points"].as_array().unwrap().iter().map(|point| point["width"].as_f64().unwrap());
        widths.clone().fold(0.0, f64::max) / widths.fold(f64::MAX, f64::min)
    };
    assert!(mean(desk.json("a.json")["lines"].as_array().unwrap().iter().map(swell)) > 2.5);
    desk.run("fill -s brush --size 300 --plot -o plot.svg");
    // Lines 12 pixels apart on 300 pixels, in millimetres. Outlines would be twice as long.
    let (plotted, expected) =
        (desk.polylines("plot.svg").iter().map(|line| length(line)).sum::<f32>(), 300.0 * 300.0 / 12.0 * 25.4 / 96.0);
    assert!((0.9..1.35).contains(&(plotted / expected)), "{plotted} against {expected}");
}

#[test]
fn zigzags_and_loops_go_on_as_long_unbroken_lines() {
    let desk = Desk::new();
    for name in ["zigzag", "scribble"] {
        desk.run(&format!("fill -s {name} --size 500 -o a.json"));
        let lengths: Vec<f32> = lines(&desk, "a.json").iter().map(|line| length(line)).collect();
        let in_long_ones = lengths.iter().filter(|&&length| length > 1000.0).sum::<f32>() / lengths.iter().sum::<f32>();
        assert!(in_long_ones > 0.8, "{name}: {in_long_ones}");
    }
}

#[test]
fn each_feather_laps_over_those_below_it() {
    let desk = Desk::new();
    let feathers = desk.grow("fill -s feathers --size 400");
    let mut is_right = Vec::new();
    for (k, earlier) in feathers.iter().enumerate() {
        let offsets = feathers[k + 1..].iter().map(|later| later.position - earlier.position);
        is_right.extend(
            offsets
                .filter(|offset| offset.x.abs() < 12.0 && (10.0..30.0).contains(&offset.y.abs()))
                .map(|offset| offset.y < 0.0),
        );
    }
    assert!(is_right.len() > 500 && is_right.iter().all(|&is_right| is_right));
}

#[test]
fn what_a_white_fill_hides_is_cut_from_plots_and_3d_files_and_painted_over_in_svg() {
    let desk = Desk::new();
    desk.run("fill -s feathers --size 300 -o page.png -o page.json");
    desk.run("fill -s feathers --size 300 --plot --margin 0 --pen-width 0.32mm -o plot.svg");
    let (painted, plotted) = (desk.picture("page.png"), desk.rasterised("plot.svg"));
    assert!((cover(&plotted, 0..300) / cover(&painted, 0..300) - 1.0).abs() < 0.15);

    desk.put("flat.obj", "v 0 0 0\nv 300 0 0\nv 300 300 0\nv 0 300 0\nf 1 2 3 4\n");
    let job = "mesh flat.obj -s feathers --scale 1 --light none --size 400 --renderer cpu";
    let count = desk.grow(job).len() as f32;
    desk.run(&format!("{job} --marks-only -o a.obj -o a.png -o a.svg"));
    let text = desk.text("a.obj");
    let numbers = |kind: &'static str| {
        text.lines()
            .filter_map(move |line| line.strip_prefix(kind))
            .map(|rest| rest.split(' ').map(|word| word.parse::<f32>().unwrap()).collect::<Vec<_>>())
    };
    let vertices: Vec<Vec2> = numbers("v ").map(|vertex| Vec2::from_slice(&vertex)).collect();
    let drawn: f32 =
        numbers("l ").map(|ends| vertices[ends[0] as usize - 1].distance(vertices[ends[1] as usize - 1])).sum();
    // A whole feather has about 135 pixels of line.
    assert!((0.25..0.6).contains(&(drawn / count / 135.0)), "{}", drawn / count);
    assert!((cover(&desk.rasterised("a.svg"), 0..400) / cover(&desk.picture("a.png"), 0..400) - 1.0).abs() < 0.15);
}

#[test]
fn large_shapes_round_a_thin_limb_keep_their_size() {
    let desk = Desk::new();
    desk.run("mesh cat -s feathers --count 400 --light none --size 400 --renderer cpu -o a.png");
    // A copy drawn many times too large would blank the body, or black it.
    let picture = desk.picture("a.png");
    for top in [190, 230, 270] {
        let square =
            mean((180..220).flat_map(|x| (top..top + 40).map(move |y| (x, y))).map(|(x, y)| ink(&picture, x, y)));
        assert!((0.08..0.45).contains(&square), "{square} at {top}");
    }
}

#[test]
fn the_tone_picks_the_part_of_a_ramp_to_grow_from() {
    let desk = Desk::new();
    put_gradient(&desk);
    // Only the size of these dots changes, from column to column.
    let dot = |k: u32| {
        format!(
            r#"<circle cx="{}" cy="{}" r="{}"/>"#,
            15 + 10 * (k / 10),
            15 + 10 * (k % 10),
            1.0 + 0.2 * f64::from(k / 10)
        )
    };
    desk.put("s.svg", svg(200.0, 130.0, &(0..160).map(dot).collect::<String>()));
    let dots = desk.grow("fill -s s.svg --tone-map tone.png --darkest 1 --size 800x400");
    let column = |from: f64| {
        mean(
            dots.iter()
                .filter(|dot| (from..from + 100.0).contains(&dot.position.x))
                .map(|dot| (dot.source / 10) as f64),
        )
    };
    let columns = [50.0, 250.0, 450.0, 700.0].map(column);
    assert!(columns[0] < 4.0 && columns[3] > 13.0 && columns.is_sorted(), "{columns:?}");
}

#[test]
fn a_cropped_and_unevenly_lit_photograph_of_cross_hatching_is_followed_as_strokes() {
    let (desk, mut roll) = (Desk::new(), dice(9));
    let strokes = hatching(16, 30.0, Vec2::splat(45.0)) + &hatching(16, 125.0, Vec2::splat(45.0));
    desk.put("s.svg", svg(360.0, 360.0, &format!(r#"<g transform="scale(4.5)">{strokes}</g>"#)));
    let clean = desk.rasterised("s.svg");
    let lit = |x: u32, y: u32| {
        let level =
            (1.0 - 0.8 * ink(&clean, x, y)) * (1.0 - 0.45 * f64::from(x * y) / 360.0 / 360.0) + 0.04 * (roll() - 0.5);
        image::Rgb([235.0, 225.0, 205.0].map(|paper| (paper * level) as u8))
    };
    image::RgbImage::from_fn(360, 360, lit).save(desk.path("photo.png")).unwrap();
    let facts = inspected(&desk, "photo.png");
    assert!(
        facts["description"][0].to_string().contains("cross-hatching") && facts["paper"].is_null(),
        "{}",
        facts["description"]
    );
    assert!((facts["coverage"].as_f64().unwrap() / 0.3 - 1.0).abs() < 0.15, "{}", facts["coverage"]);
}

/// Eight strokes of a pen 4.5 pixels wide, 30 apart, photographed; `darkness` has the place and the ink there.
fn photographed_hatching(mut darkness: impl FnMut(u32, u32, f64) -> f64) -> Value {
    let desk = Desk::new();
    let strokes = hatching(8, 60.0, Vec2::splat(110.0));
    desk.put("s.svg", svg(660.0, 660.0, &format!(r#"<g transform="scale(3)">{strokes}</g>"#)));
    let clean = desk.rasterised("s.svg");
    let level = |x: u32, y: u32| image::Luma([(235.0 * (1.0 - darkness(x, y, ink(&clean, x, y)))) as u8]);
    image::GrayImage::from_fn(660, 660, level).save(desk.path("photo.png")).unwrap();
    inspected(&desk, "photo.png")["description"].clone()
}

#[test]
fn squared_paper_the_grain_of_a_pencil_and_a_skipping_pen_leave_the_same_strokes() {
    let mut roll = dice(3);
    let on_squares = |x: u32, y: u32, ink: f64| (0.85 * ink).max(if x % 30 < 2 || y % 30 < 2 { 0.25 } else { 0.0 });
    for found in [
        photographed_hatching(on_squares),
        photographed_hatching(|_, _, ink| if roll() < 0.5 { 0.7 * ink } else { 0.1 * ink }),
        photographed_hatching(|_, y, ink| if y % 110 < 6 { 0.0 } else { 0.85 * ink }),
    ] {
        assert!(found[0] == "hatching" && found[1].to_string().contains("8 strokes at 1"), "{found}");
    }
}

#[test]
fn a_rough_patch_is_shading_and_a_star_is_not() {
    let desk = Desk::new();
    for (spread, structure) in [(70.0, "strokes"), (180.0, "marks")] {
        let mut roll = dice(4);
        let stroke = |k: u8| {
            let (x, degrees) = (90.0 + 20.0 * roll(), spread * f64::from(k) / 14.0);
            format!(r#"<path d="M0 -70V70" stroke="black" transform="translate({x} 100) rotate({degrees})"/>"#)
        };
        desk.put("s.svg", svg(200.0, 200.0, &(0..14).map(stroke).collect::<String>()));
        assert_eq!(inspected(&desk, "s.svg")["structure"], structure);
    }
}

#[test]
fn a_tangle_comes_back_with_no_rows() {
    let desk = Desk::new();
    let point = |k: u16| {
        let t = f32::from(k) / 3000.0;
        let at =
            130.0 + 75.0 * Vec2::new((17.0 * t + 1.0).sin(), (23.0 * t).sin()) + 13.0 * Vec2::from_angle(440.0 * t);
        format!("{} {} ", at.x, at.y)
    };
    let points: String = (0..3000).map(point).collect();
    desk.put("s.svg", svg(260.0, 260.0, &format!(r#"<path d="M{points}" fill="none" stroke="black"/>"#)));
    desk.run("fill -s s.svg --size 500 -o a.json");
    let chords: Vec<Vec2> = lines(&desk, "a.json").iter().map(|line| line[line.len() - 1] - line[0]).collect();
    let doubled: Vec2 = chords.iter().map(|chord| chord.rotate(chord.normalize())).sum();
    assert!(doubled.length() < 0.2 * chords.iter().map(|chord| chord.length()).sum::<f32>());
}

#[test]
fn structure_overrides_what_was_found_and_is_kept_in_a_scene() {
    let desk = Desk::new();
    assert_eq!(inspected(&desk, "pen-hatch --structure marks")["structure"], "marks");
    desk.refuse("inspect stipple --structure strokes", 1, &["stipple", "no strokes"]);
    desk.put(
        "s.toml",
        "version = 1\n[page]\nsize = [200, 200]\n[[layers]]\nsample = 'stipple-ramp'\nstructure = 'marks'\n",
    );
    assert_eq!(desk.grow("run s.toml"), desk.grow("fill -s stipple-ramp --size 200 --structure marks"));
    assert_ne!(desk.grow("run s.toml"), desk.grow("fill -s stipple-ramp --size 200"));
}

#[test]
fn a_flag_that_does_nothing_to_this_structure_gets_a_notice() {
    let desk = Desk::new();
    desk.put("p.svg", svg(200.0, 50.0, r#"<path d="M0 25h200" stroke="black"/>"#));
    let said =
        |job: &str| String::from_utf8(desk.command(&format!("{job} -o a.svg")).output().unwrap().stderr).unwrap();
    for job in ["fill -s ruled --size 99", "fill -s pen-hatch --size 99", "along p.svg -s stitches"] {
        assert!(said(&format!("{job} --patch 30")).contains("--patch has no effect"), "{job}");
        assert!(!said(job).contains("no effect"), "{job}");
    }
    assert!(!said("fill -s stipple --size 99 --patch 30").contains("no effect"));
}

#[test]
fn an_arrangement_draws_its_own_shapes_whatever_sample_is_given() {
    let desk = Desk::new();
    for samples in ["-s feathers", "-s leaves --variation 1 -s brush", "-s spots --gaps colour"] {
        desk.run(&format!("fill {samples} --size 200 -o a.json -o a.png"));
        desk.run("fill -s stipple --size 200 --arrangement a.json -o b.png");
        let (grown, read) = (desk.picture("a.png"), desk.picture("b.png"));
        assert!(grown.iter().zip(read.iter()).all(|(a, b)| a.abs_diff(*b) <= 1), "{samples}");
    }
}

#[test]
fn a_damaged_shape_in_an_arrangement_is_refused_by_its_place() {
    let desk = Desk::new();
    desk.run("fill -s feathers --size 99 -o a.json");
    for path in ["", "L1 1", "M0 0L1e99 0", "M0 0A1e9 1e9 0 1 1 1 1"] {
        let mut file = desk.json("a.json");
        file["layers"][0]["shapes"][3]["marks"][0]["path"] = path.into();
        desk.put("b.json", file.to_string()).refuse(
            "fill --size 99 -s feathers --arrangement b.json -o a.png",
            1,
            &["b.json", "layer 0", "number 3"],
        );
    }
}
