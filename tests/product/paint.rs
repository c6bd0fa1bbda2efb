//! Paint on a model, and layers that are named or hidden.

use glam::DVec3;

use crate::desk::{CUBE, Desk, Element, mean};
use crate::surfaces::{ball, swept};

/// A scene of one even `layer` on `m.obj`, with `paint` for it.
fn painted(desk: &Desk, layer: &str, paint: &str) -> Vec<Element> {
    let scene =
        format!("version = 2\npaint = [{paint}]\nmodel.source = 'm.obj'\nlight.lamps = []\n[[layers]]\n{layer}");
    desk.put("s.toml", scene).grow("run s.toml")
}

fn within(elements: &[Element], middle: DVec3, radius: f64) -> Vec<&Element> {
    elements.iter().filter(|element| element.position.distance(middle) < radius).collect()
}

/// Each segment of the strokes of the scene that was last [`painted`].
fn steps(desk: &Desk) -> Vec<[DVec3; 2]> {
    desk.run("run s.toml --marks-only --strokes lines -o lines.obj");
    let text = desk.text("lines.obj");
    let records = |kind: &'static str| {
        let numbers = |record: &str| record.split(' ').map(|word| word.parse().unwrap()).collect::<Vec<f64>>();
        text.lines().filter_map(move |line| line.strip_prefix(kind)).map(numbers)
    };
    let points: Vec<DVec3> = records("v ").map(|numbers| DVec3::from_slice(&numbers)).collect();
    records("l ").map(|ends| [0, 1].map(|k| points[ends[k] as usize - 1])).collect()
}

const DOTS: &str = "sample = 'stipple'\ncount = 4000";

#[test]
fn bare_paint_stays_in_its_place_on_a_model_with_other_triangles() {
    let (desk, bare) = (Desk::new(), "{ brush = 'bare', radius = 0.5, points = [[0, 0, 1]] }");
    let turned = |u: f64, v: f64| DVec3::new(ball(u, v).z, ball(u, v).x, ball(u, v).y);
    for model in [swept(10, ball), swept(47, turned)] {
        desk.put("m.obj", model);
        for layer in [
            "sample = 'hatch'\ncount = 4000",
            "sample = 'honeycomb'\ncount = 2000",
            "sample = 'pen-hatch'\ncount = 3000",
        ] {
            painted(&desk, layer, bare);
            let points: Vec<DVec3> = steps(&desk).into_iter().flatten().collect();
            let near =
                |middle: DVec3, radius: f64| points.iter().filter(|point| point.distance(middle) < radius).count();
            let (inside, round, behind) = (near(DVec3::Z, 0.35), near(DVec3::Z, 0.75), near(DVec3::NEG_Z, 0.75));
            assert!(inside == 0 && 3 * round > behind && behind > 50, "{layer}: {inside}, {round}, {behind}");
        }
    }
}

#[test]
fn each_brush_does_what_it_says_where_it_was_put_and_unpaint_takes_it_off() {
    let desk = Desk::new();
    desk.put("m.obj", swept(24, ball));
    let coat = |brush: &str, radius: f64| format!("{{ brush = '{brush}', radius = {radius}, points = [[0, 0, 1]] }}");
    let ratios = |paint: &str| {
        let all = painted(&desk, DOTS, paint);
        let [here, behind] = [DVec3::Z, DVec3::NEG_Z].map(|middle| within(&all, middle, 0.4));
        let size = |some: &[&Element]| mean(some.iter().map(|element| element.scale));
        (here.len() as f64 / behind.len() as f64, size(&here) / size(&behind))
    };
    let erased = format!("{}, {}", coat("larger", 0.8), coat("erase", 1.2));
    let cases = [
        (coat("darker", 1.2), 2.0..5.0, 0.95..1.05),
        (coat("lighter", 1.2), 0.1..0.5, 0.95..1.05),
        (coat("larger", 1.2), 0.1..0.3, 2.0..2.6),
        (coat("smaller", 1.2), 4.0..7.0, 0.38..0.5),
        (erased, 0.85..1.15, 0.95..1.05),
    ];
    for (paint, counts, sizes) in cases {
        let (count, size) = ratios(&paint);
        assert!(counts.contains(&count) && sizes.contains(&size), "{paint}: {count}, {size}");
    }
}

#[test]
fn strokes_run_the_way_that_they_are_combed() {
    let desk = Desk::new();
    desk.put("m.obj", swept(24, ball));
    let comb = "{ brush = 'comb', radius = 0.8, points = [[-0.3, -0.3, 0.9], [0, 0, 1], [0.3, 0.3, 0.9]] }";
    painted(&desk, "sample = 'ruled'\ncount = 2000", comb);
    let along = steps(&desk)
        .into_iter()
        .filter(|[from, _]| from.distance(DVec3::Z) < 0.2)
        .map(|[from, to]| (to - from).normalize().dot(DVec3::new(1.0, 1.0, 0.0).normalize()).abs());
    assert!(mean(along) > 0.97);
}

#[test]
fn a_fill_takes_one_face_or_one_part_and_a_layer_s_own_paint_leaves_the_others() {
    let desk = Desk::new();
    desk.put("m.obj", format!("{CUBE}{}", swept(16, |u, v| ball(u, v) * 0.6 + DVec3::X * 3.0)));
    let fill = |spread: &str| format!("{{ brush = 'bare', spread = '{spread}', points = [[0.5, 0.5, 1]] }}");
    let census = |all: &[Element], layer: usize| {
        let on = |is_there: fn(&Element) -> bool| all.iter().any(|element| element.layer == layer && is_there(element));
        [on(|it| it.position.x < 2.0 && it.normal.z > 0.9), on(|it| it.position.x < 2.0), on(|it| it.position.x > 2.0)]
    };
    assert_eq!(census(&painted(&desk, DOTS, &fill("face")), 0), [false, true, true]);
    assert_eq!(census(&painted(&desk, DOTS, &fill("part")), 0), [false, false, true]);
    let both = painted(&desk, &format!("{DOTS}\npaint = [{}]\n[[layers]]\n{DOTS}", fill("part")), "");
    assert_eq!([census(&both, 0), census(&both, 1)], [[false, false, true], [true; 3]]);
}

#[test]
fn a_hidden_layer_draws_nothing_and_a_name_stays_text() {
    let desk = Desk::new();
    desk.put("m.obj", CUBE);
    let all = painted(&desk, &format!("{DOTS}\nhidden = true\n[[layers]]\n{DOTS}\nname = '<fur> & \"paws\"'"), "");
    assert!(all.len() > 3000 && all.iter().all(|element| element.layer == 1));
    desk.run("run s.toml -o a.svg");
    desk.rasterised("a.svg");
    assert!(desk.text("a.svg").contains("&lt;fur&gt; &amp; &quot;paws&quot;"));
}

#[test]
fn bad_paint_is_refused_by_name() {
    let desk = Desk::new();
    for (paint, words) in [
        ("{ points = [] }", "at least one point"),
        ("{ radius = 0, points = [[0, 0, 0]] }", "radius"),
        ("{ strength = 2, points = [[0, 0, 0]] }", "strength"),
        ("{ points = [[0, nan, 0]] }", "paint"),
        ("{ brush = 'darken', points = [[0, 0, 0]] }", "darker"),
    ] {
        desk.put("s.toml", format!("version = 2\npaint = [{paint}]\nmodel.source = 'knot'"));
        desk.refuse("run s.toml -o a.png", 1, &["s.toml", words]);
    }
}
