//! Patterns along paths, joined curves and long lines.

use glam::{DVec3, Vec2};

use crate::desk::{Desk, length, svg};

fn bars(bar: impl Fn(u32) -> (f64, &'static str)) -> String {
    let stroke =
        |k: u32| format!(r#"<path d="M{} {}v{}" stroke="{}"/>"#, 5 + 8 * k, 20.0 - bar(k).0 / 2.0, bar(k).0, bar(k).1);
    svg(110.0, 40.0, &(0..12).map(stroke).collect::<String>())
}

#[test]
fn colours_alternate_all_the_way_round_a_closed_path_with_no_gap_or_pile_up() {
    let desk = Desk::new();
    desk.put("s.svg", bars(|k| (10.0, ["red", "blue"][k as usize % 2])));
    for radius in [60.0, 61.3, 97.0] {
        desk.put(
            "p.svg",
            svg(200.0, 200.0, &format!(r#"<circle cx="100" cy="100" r="{radius}" fill="none" stroke="black"/>"#)),
        );
        let elements = desk.grow("along p.svg -s s.svg");
        for (own, next) in elements.iter().zip(elements.iter().cycle().skip(1)) {
            assert!(own.group != next.group && (own.position.distance(next.position) / 8.0 - 1.0).abs() < 0.05);
            assert!(own.up.dot((own.position - DVec3::new(100.0, 100.0, 0.0)).normalize()).abs() > 0.999);
        }
    }
}

#[test]
fn a_ramp_of_lengths_stays_a_slow_change_over_its_whole_range() {
    let desk = Desk::new();
    desk.put("s.svg", bars(|k| (4.0 + 2.0 * f64::from(k), "black")))
        .put("p.svg", svg(900.0, 99.0, r#"<path d="M9 50q400 -80 880 0" fill="none" stroke="black"/>"#));
    let sources: Vec<usize> = desk.grow("along p.svg -s s.svg").iter().map(|element| element.source).collect();
    assert!(sources.windows(2).all(|pair| pair[0].abs_diff(pair[1]) <= 2), "{sources:?}");
    assert!(
        [0..2, 10..12].iter().all(|end| sources.iter().filter(|source| end.contains(*source)).count() >= 6),
        "{sources:?}"
    );
}

#[test]
fn join_joins_what_is_near_and_aligned_and_leaves_the_rest() {
    let desk = Desk::new();
    let strokes =
        ["M10 20c10 -9 20 9 30 0", "M90 10c-9 0 -30 0 -47 9", "M10 60h30", "M42 60v30", "M60 60h10", "M85 60h10"];
    desk.put(
        "in.svg",
        svg(100.0, 100.0, &strokes.map(|data| format!(r#"<path d="{data}" fill="none" stroke="black"/>"#)).concat()),
    );
    assert_eq!(desk.run("join in.svg --distance 5 --angle 30 -o out.svg").trim(), "joints: 1");
    let (before, after) = (desk.polylines("in.svg"), desk.polylines("out.svg"));
    assert_eq!(after[1..], before[2..]);
    assert!(after[0][0].distance(before[0][0]) < 1e-3 && after[0][after[0].len() - 1].distance(before[1][0]) < 1e-3);
}

#[test]
fn ruled_lines_cross_the_whole_page_at_the_sample_s_spacing() {
    let desk = Desk::new();
    desk.run("fill -s ruled --size 240x300 -o a.svg");
    let mut lines = desk.polylines("a.svg");
    lines.sort_by(|a, b| a[0].x.total_cmp(&b[0].x));
    assert!(lines.len() >= 50 && lines.iter().all(|line| line.len() == 2 && length(line) > 300.0));
    assert!(lines.windows(2).all(|pair| (pair[1][0].x - pair[0][0].x - 4.8).abs() < 0.02));
}

#[test]
fn lines_on_a_model_are_long_and_follow_the_field() {
    let desk = Desk::new();
    desk.put("m.obj", crate::surfaces::swept(32, |u, v| crate::surfaces::ball(u, 0.2 + 0.6 * v)));
    desk.run("mesh m.obj -s ruled --scale 0.008 --field around --light none -o a.json");
    let lines = desk.json("a.json")["lines"].take();
    let heights = |line: &serde_json::Value| {
        line["points"]
            .as_array()
            .unwrap()
            .iter()
            .map(|point| point["position"][1].as_f64().unwrap())
            .collect::<Vec<_>>()
    };
    let is_parallel = |line: &&serde_json::Value| {
        heights(line).len() > 150 && heights(line).iter().all(|y| (y - heights(line)[0]).abs() < 0.02)
    };
    assert!((46..=51).contains(&lines.as_array().unwrap().iter().filter(is_parallel).count()));
}

#[test]
fn a_net_stays_joined_and_keeps_its_amount_of_line() {
    let desk = Desk::new();
    for sample in ["crackle", "bricks"] {
        desk.run(&format!("fill -s {sample} --size 400 -o a.svg"));
        let (lines, on_page) =
            (desk.polylines("a.svg"), |point: &Vec2| point.min_element() > 0.0 && point.max_element() < 400.0);
        let touches = |end: Vec2, line: &[Vec2]| {
            line.windows(2).any(|pair| end.distance(pair[0]) + end.distance(pair[1]) - pair[0].distance(pair[1]) < 0.3)
        };
        let ends: Vec<(usize, Vec2)> = lines
            .iter()
            .enumerate()
            .flat_map(|(k, line)| [(k, line[0]), (k, line[line.len() - 1])])
            .filter(|(_, end)| on_page(end))
            .collect();
        let loose = ends
            .iter()
            .filter(|&&(own, end)| !lines.iter().enumerate().any(|(k, line)| k != own && touches(end, line)))
            .count();
        assert!(ends.len() > 500 && loose * 50 < ends.len(), "{sample}: {loose} of {}", ends.len());
        desk.put("s.svg", std::fs::read(format!("{}/samples/{sample}.svg", env!("CARGO_MANIFEST_DIR"))).unwrap());
        let [own, grown] = ["s.svg", "a.svg"]
            .map(|name| crate::desk::mean(desk.rasterised(name).pixels().map(|pixel| 255.0 - f64::from(pixel[0]))));
        assert!((grown / own - 1.0).abs() < 0.12, "{sample}: {own} {grown}");
    }
}

#[test]
fn convex_cells_are_grown_with_no_loose_end_and_as_much_line_as_their_sample() {
    let desk = Desk::new();
    desk.run("fill -s voronoi --size 600 -o a.svg");
    let lines = desk.polylines("a.svg");
    let mut ends: Vec<_> = lines.iter().flat_map(|line| [line[0], line[line.len() - 1]]).collect();
    ends.retain(|end| end.min_element() > 3.0 && end.max_element() < 597.0);
    let meeting = |end: &glam::Vec2| {
        let passes = |pair: &&[glam::Vec2]| {
            let share = (*end - pair[0]).dot(pair[1] - pair[0]) / pair[0].distance_squared(pair[1]);
            pair[0].lerp(pair[1], share.clamp(0.0, 1.0)).distance(*end) < 0.5
        };
        lines.iter().flat_map(|line| line.windows(2)).filter(passes).count()
    };
    assert!(ends.len() > 300 && ends.iter().all(|end| meeting(end) > 1));
    let drawn: f32 = lines.iter().map(|line| crate::desk::length(line)).sum();
    desk.put("sample.svg", engrain::built_in("voronoi").unwrap());
    let inked = crate::desk::tone(&desk.rasterised("a.svg")) / crate::desk::tone(&desk.rasterised("sample.svg"));
    assert!((inked - 1.0).abs() < 0.08, "{inked}, in a length of {drawn}");
}
