//! Flat growth looks like its sample.

use glam::{DVec2, DVec3};

use crate::desk::{Desk, dice, ink, nearest, svg};

fn dots(side: f64, places: impl IntoIterator<Item = (f64, f64)>) -> String {
    svg(
        side,
        side,
        &places.into_iter().map(|(x, y)| format!(r#"<circle cx="{x}" cy="{y}" r="1.5"/>"#)).collect::<String>(),
    )
}

/// Dart throwing: the process behind a sample, from which true draws can be taken.
fn darts(side: f64, seed: u64) -> Vec<(f64, f64)> {
    let (mut roll, mut places) = (dice(seed), Vec::<(f64, f64)>::new());
    for (x, y) in (0..(side * side / 8.0) as usize).map(|_| (roll() * side, roll() * side)) {
        places
            .extend(places.iter().all(|other| (other.0 - x).powi(2) + (other.1 - y).powi(2) > 64.0).then_some((x, y)));
    }
    places
}

fn score(desk: &Desk, sample: &str, grown: &str) -> engrain::Likeness {
    let sample = if sample.ends_with(".svg") { desk.path(sample) } else { sample.into() };
    engrain::score(sample, desk.path(grown), &engrain::Silent).unwrap()
}

#[test]
fn score_ranks_a_true_draw_and_growth_above_scatter_and_tiling() {
    let (desk, draw, mut roll) = (Desk::new(), darts(400.0, 1), dice(3));
    let window: Vec<(f64, f64)> = darts(140.0, 2)
        .into_iter()
        .map(|(x, y)| (x - 20.0, y - 20.0))
        .filter(|&(x, y)| x.min(y) > 1.5 && x.max(y) < 98.5)
        .collect();
    let tiles = (0..16).flat_map(|tile| {
        window.iter().map(move |(x, y)| (x + f64::from(tile % 4) * 100.0, y + f64::from(tile / 4) * 100.0))
    });
    desk.put("sample.svg", dots(100.0, window.clone())).put("tiling.svg", dots(400.0, tiles));
    desk.put("scatter.svg", dots(400.0, draw.iter().map(|_| (roll() * 400.0, roll() * 400.0))))
        .put("true.svg", dots(400.0, draw));
    desk.run("fill -s sample.svg --size 400 -o grown.svg");
    let [truth, grown, scatter, tiling] =
        ["true.svg", "grown.svg", "scatter.svg", "tiling.svg"].map(|name| score(&desk, "sample.svg", name));
    assert!(
        truth.score.min(grown.score) > 1.5 * scatter.score.max(tiling.score),
        "{truth}\n{grown}\n{scatter}\n{tiling}"
    );
    assert!(tiling.repetition > 0.9 && scatter.collisions > 0.1 && grown.repetition < 0.2);
}

#[test]
fn score_ranks_turned_recoloured_shuffled_and_quilted_drawings_low() {
    let (desk, mut roll) = (Desk::new(), dice(7));
    // Rows of beads, red and blue by turns: a place, and whether it is red.
    let mut rows = |side: f64| {
        let mut beads = Vec::new();
        for y in (0..(side / 20.0) as u32).map(|row| 10.0 + 20.0 * f64::from(row)) {
            let (start, phase) = (4.0 + 6.0 * roll(), usize::from(roll() < 0.5));
            let along =
                std::iter::successors(Some(start), |x| Some(x + 8.0 + 4.0 * roll())).take_while(|&x| x < side - 4.0);
            beads.extend(along.enumerate().map(|(k, x)| (DVec2::new(x, y), k % 2 == phase)));
        }
        beads
    };
    let (sample, truth, wide) = (rows(200.0), rows(400.0), rows(700.0));
    let turned = wide
        .iter()
        .map(|&(at, red)| (DVec2::from_angle(37_f64.to_radians()).rotate(at - 350.0) + 200.0, red))
        .collect();
    let shuffled = truth.iter().map(|&(at, _)| (at, roll() < 0.5)).collect();
    let mut quilted = Vec::new();
    for corner in (0..64).map(|block| DVec2::new(f64::from(block % 8), f64::from(block / 8)) * 50.0) {
        let from = DVec2::new(roll(), roll()) * 150.0;
        let inside = sample.iter().filter(|(at, _)| (*at - from - 25.0).abs().max_element() < 25.0);
        quilted.extend(inside.map(|&(at, red)| (at - from + corner, red)));
    }
    let draw = |side: f64, beads: &[(DVec2, bool)], red: &str| {
        let bead = |(at, is_red): &(DVec2, bool)| {
            format!(r#"<circle cx="{}" cy="{}" r="2.5" fill="{}"/>"#, at.x, at.y, if *is_red { red } else { "blue" })
        };
        let on_page = beads.iter().filter(|(at, _)| (*at - side / 2.0).abs().max_element() < side / 2.0 - 3.0);
        svg(side, side, &on_page.map(bead).collect::<String>())
    };
    desk.put("sample.svg", draw(200.0, &sample, "red"));
    let judged = |beads: Vec<(DVec2, bool)>, red: &str| {
        score(desk.put("a.svg", draw(400.0, &beads, red)), "sample.svg", "a.svg")
    };
    let (recoloured, truth) = (judged(truth.clone(), "black"), judged(truth, "red"));
    let [turned, shuffled, quilted] = [turned, shuffled, quilted].map(|beads| judged(beads, "red"));
    assert!(
        truth.score > 0.75 && turned.direction > 0.8 && recoloured.colour > 0.2 && shuffled.arrangement > 0.3,
        "{truth}\n{turned}\n{recoloured}\n{shuffled}"
    );
    for control in [turned, recoloured, shuffled, quilted] {
        assert!(control.score < 0.65 * truth.score, "{control}");
    }
}

#[test]
fn the_built_in_samples_come_back_as_more_of_the_same() {
    let desk = Desk::new();
    for sample in ["stipple", "hatch", "cross-hatch", "scales", "leaves", "confetti", "pebbles", "tufts", "lattice"] {
        desk.run(&format!("fill -s {sample} --size 450 -o grown.svg"));
        let found = score(&desk, sample, "grown.svg");
        assert!(
            found.score > 0.7 && found.density < 0.1 && found.collisions < 0.01 && found.repetition < 0.35,
            "{sample}\n{found}"
        );
    }
}

#[test]
fn the_published_methods_cover_the_page_and_the_default_beats_them() {
    let desk = Desk::new();
    let spacing = 140.0 / 150_f64.sqrt();
    let [grow, classic, lloyd] = ["grow", "classic", "lloyd"].map(|method| {
        let elements = desk.grow(&format!("fill -s confetti --size 300 --method {method} -o grown.svg"));
        assert!(
            (0..100)
                .all(|k| nearest(&elements, DVec3::new(f64::from(k % 10), f64::from(k / 10), 0.0) * 30.0)
                    < 2.0 * spacing),
            "{method}"
        );
        score(&desk, "confetti", "grown.svg").score
    });
    assert!(grow > classic && grow > lloyd, "{grow} {classic} {lloyd}");
}

#[test]
fn a_lattice_stays_exact_even_from_a_window_that_does_not_wrap_or_from_one_mark() {
    let desk = Desk::new();
    let window = dots(103.0, (0..81).map(|k| (f64::from(k % 9) * 11.0 + 3.0, f64::from(k / 9) * 11.0 + 9.0)));
    for sample in [window, dots(11.0, [(4.0, 4.0)])] {
        let elements = desk.put("s.svg", sample).grow("fill -s s.svg --size 330");
        let cells = elements.iter().map(|element| (element.position - elements[0].position) / 11.0);
        assert!(cells.clone().all(|cell| cell.abs_diff_eq(cell.round(), 2e-3)));
        assert!((900..=961).contains(&cells.count()));
    }
}

#[test]
fn rows_stay_straight_and_their_gaps_stay_open() {
    let (desk, mut roll) = (Desk::new(), dice(5));
    let mut row = |y: f64| {
        std::iter::successors(Some(2.0 + 4.0 * roll()), |x| Some(x + 5.0 + 4.0 * roll()))
            .take_while(|&x| x < 148.0)
            .map(|x| (x, y))
            .collect::<Vec<_>>()
    };
    let elements = desk
        .put("s.svg", dots(150.0, (0..7).flat_map(|k| row(f64::from(k) * 20.0 + 5.0))))
        .grow("fill -s s.svg --size 500");
    let rows = elements.iter().map(|element| (element.position.y - elements[0].position.y) / 20.0);
    assert!(
        rows.clone().all(|row| (row - row.round()).abs() < 0.04)
            && (rows.count() as f64 / (25.0 * 500.0 / 7.0) - 1.0).abs() < 0.1
    );
}

#[test]
fn a_region_is_filled_round_its_hole_with_marks_kept_inside_or_cut() {
    let desk = Desk::new();
    desk.put("r.svg", svg(200.0, 200.0, r#"<path fill-rule="evenodd" d="M20 20h160v160h-160zM70 70h60v60h-60z"/>"#));
    let [inside, cut] = ["inside", "cut"].map(|edge| {
        desk.run(&format!("fill -s confetti --region r.svg --edge {edge} -o a.svg"));
        let (picture, ring) =
            (desk.rasterised("a.svg"), |x: u32, y: u32| (f64::from(x) - 99.5).abs().max((f64::from(y) - 99.5).abs()));
        let ink_in = |rings: std::ops::Range<f64>| {
            (0..40_000)
                .filter(|k| rings.contains(&ring(k % 200, k / 200)))
                .map(|k| ink(&picture, k % 200, k / 200))
                .sum::<f64>()
        };
        assert!(ink_in(0.0..30.0) + ink_in(80.0..100.0) < 1.0 && ink_in(30.0..80.0) > 1500.0);
        ink_in(79.0..80.0)
    });
    assert!(cut > 3.0 * inside);
}

#[test]
fn a_seamless_tile_is_itself_found_to_be_a_tile() {
    let desk = Desk::new();
    for sample in ["pebbles", "lattice", "crackle"] {
        let elements = desk.grow(&format!("fill -s {sample} --size 230x170 --seamless -o tile.svg"));
        let facts: serde_json::Value = serde_json::from_str(&desk.run("inspect tile.svg --json")).unwrap();
        assert!(
            facts["tile"] == true && (sample == "crackle" || facts["elements"] == elements.len()),
            "{sample}: {} {}",
            facts["elements"],
            elements.len()
        );
    }
}

#[test]
fn flat_svg_keeps_its_curves_and_matches_the_png() {
    let desk = Desk::new();
    let elements = desk.grow("fill -s leaves --size 80x60mm -o a.svg -o a.png");
    let text = desk.text("a.svg");
    let paths =
        text.split(" d=\"").skip(1).map(|rest| kurbo::BezPath::from_svg(rest.split('"').next().unwrap()).unwrap());
    let segments: Vec<kurbo::PathSeg> = paths.flat_map(|path| path.segments().collect::<Vec<_>>()).collect();
    let curves = segments.iter().filter(|segment| !matches!(segment, kurbo::PathSeg::Line(_))).count();
    assert!(curves > 100 && 2 * curves > segments.len(), "{curves} of {}", segments.len());
    assert!(desk.bytes("a.svg").len() < 30_000 + 60 * elements.len());
    let (ours, theirs) = (desk.picture("a.png"), desk.rasterised("a.svg"));
    assert_eq!(ours.dimensions(), (302, 227));
    assert!(
        crate::desk::mean(
            (0..100 * 100).map(|k| (ink(&ours, k % 100, k / 100) - ink(&theirs, k % 100, k / 100)).abs())
        ) < 0.025
    );
}

#[test]
fn variation_changes_elements_only_within_the_range_of_the_sample() {
    let desk = Desk::new();
    let strokes = desk.put("s.svg", include_str!("../../samples/hatch.svg")).polylines("s.svg");
    let lengths = || strokes.iter().map(|line| line[0].distance(line[line.len() - 1]));
    let widest = lengths().fold(0.0, f32::max) / lengths().fold(f32::MAX, f32::min);
    for method in ["grow", "classic", "lloyd"] {
        let job = format!("fill -s s.svg --size 150 --method {method}");
        assert!(desk.grow(&job).iter().all(|element| element.stretch.is_none()));
        let stretches: Vec<f32> =
            desk.grow(&format!("{job} --variation 1")).iter().filter_map(|element| Some(element.stretch?.x)).collect();
        assert!(
            stretches.len() > 100 && stretches.iter().all(|stretch| (1.0 / widest..widest).contains(stretch)),
            "{method}"
        );
    }
}
