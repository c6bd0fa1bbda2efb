//! Fields, keys, tone, layers and scene files.

use glam::DVec3;

use crate::desk::{CUBE, Desk, ink, mean};
use crate::surfaces::{ball, swept};

fn ramp(desk: &Desk) {
    image::GrayImage::from_fn(600, 300, |x, _| image::Luma([(255 - x * 255 / 599) as u8]))
        .save(desk.path("ramp.png"))
        .unwrap();
}

#[test]
fn ink_follows_a_grey_ramp_under_every_way_of_shading() {
    let desk = Desk::new();
    ramp(&desk);
    for shade in ["spacing", "weight", "thin"] {
        desk.run(&format!("fill -s stipple --tone-map ramp.png --shade {shade} --darkest 4 --colour black -o a.png"));
        let (picture, facts) = (
            desk.picture("a.png"),
            serde_json::from_str::<serde_json::Value>(&desk.run("inspect stipple --json")).unwrap(),
        );
        let full = 4.0 * facts["coverage"].as_f64().unwrap();
        for band in 0..12 {
            let coverage = mean((0..50 * 300).map(|k| ink(&picture, 50 * band + k % 50, k / 50)));
            assert!(
                (coverage / full - (f64::from(band) + 0.5) / 12.0).abs() < 0.05,
                "{shade}, band {band}: {}",
                coverage / full
            );
        }
    }
}

#[test]
fn under_thin_a_lighter_tone_only_removes_marks_and_leaves_them_even() {
    let desk = Desk::new();
    desk.put("m.obj", swept(24, ball));
    let [dark, light, moved] = ["--light 1,0,0", "--light 1,0,0 --ambient 0.6", "--light 1,0,0 --light 0,1,0"]
        .map(|light| desk.grow(&format!("mesh m.obj -s stipple --count 1000 --shade thin {light}")));
    for lighter in [&light, &moved] {
        assert!(lighter.len() * 5 < dark.len() * 4 && lighter.iter().all(|element| dark.contains(element)));
    }
    let far_side: Vec<_> = light.iter().filter(|element| element.position.x < -0.4).cloned().collect();
    let spacing = (std::f64::consts::TAU * 0.6 / far_side.len() as f64).sqrt();
    assert!(far_side.iter().all(|element| crate::desk::nearest(&far_side, element.position) > 0.5 * spacing));
}

#[test]
fn flat_fields_turn_the_marks() {
    let desk = Desk::new();
    for (flags, along_radius) in
        [("--field radial", 1.0), ("--field around", 0.0), ("--field around --angle 60", 0.866)]
    {
        let elements = desk.grow(&format!("fill -s hatch --size 280 --centre 50,50 {flags}"));
        let error = |element: &crate::desk::Element| {
            (element.up.dot((element.position - DVec3::new(50.0, 50.0, 0.0)).normalize()).abs() - along_radius).abs()
        };
        assert!(elements.len() > 300 && elements.iter().all(|element| error(element) < 0.01), "{flags}");
    }
}

#[test]
fn keys_pictures_and_vertex_colours_set_the_scale_and_spacing_follows() {
    let desk = Desk::new();
    ramp(&desk);
    let plate = "v 0 0 0 1 1 1\nv 600 0 0 0 0 0\nv 600 300 0 0 0 0\nv 0 300 0 1 1 1\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nf 1/1 2/2 3/3 4/4";
    desk.put("plate.obj", plate);
    for job in [
        "fill --size 600x300 --key at=600,150:radius=500:scale=0.4",
        "fill --size 600x300 --scale-map ramp.png",
        "mesh plate.obj --scale 1 --light none --scale-map ramp.png",
        "mesh plate.obj --scale 1 --light none --scale-map vertex-colours",
    ] {
        let elements = desk.grow(&format!("{job} -s stipple"));
        for (strip, scales) in [(0.0..100.0, 0.9..1.01), (500.0..600.0, 0.4..0.52)] {
            let inside: Vec<_> = elements.iter().filter(|element| strip.contains(&element.position.x)).collect();
            let area: f64 = inside.iter().map(|element| 48.0 * element.scale.powi(2)).sum();
            assert!(
                scales.contains(&mean(inside.iter().map(|element| element.scale)))
                    && (area / 30_000.0 - 1.0).abs() < 0.06,
                "{job}: {area}"
            );
        }
    }
}

#[test]
fn layers_keep_to_their_groups_and_their_tones() {
    let desk = Desk::new();
    let scene = r##"version = 1
        model.source = "m.obj"
        light.lamps = [{ direction = [1, 0, 0] }]
        layers = [{ sample = "stipple", count = 900, only = ["front"], colour = "#00f" }, { sample = "hatch", count = 900, tone-range = [0.85, 1] }]"##;
    let elements = desk.put("m.obj", CUBE).put("s.toml", scene).grow("run s.toml -o a.obj");
    let normals =
        |layer: usize| elements.iter().filter(move |element| element.layer == layer).map(|element| element.normal);
    assert!(normals(0).count() > 100 && normals(0).all(|normal| normal == DVec3::Z));
    assert!(normals(1).count() > 100 && normals(1).all(|normal| normal == DVec3::NEG_X));
    assert!(desk.text("a.mtl").contains("Kd 0.0000 0.0000 1.0000"));
}

#[test]
fn a_saved_scene_and_a_saved_arrangement_reproduce_the_bytes() {
    let desk = Desk::new();
    std::fs::create_dir(desk.path("scenes")).unwrap();
    desk.put("m.obj", swept(20, ball));
    let styles = engrain::built_in_styles().map(|style| format!("--style {style}"));
    for pattern in styles.chain(["-s leaves --variation 0.5 --shadows --key at=0,0,1:radius=0.7:weight=0.4".into()]) {
        let job = format!("mesh m.obj {pattern} --count 500 --size 120 --seed 7 --azimuth 12.3 --renderer cpu");
        desk.run(&format!("{job} -o a.png -o a.json -o a.obj --save-scene scenes/s.toml"));
        assert!(desk.text("scenes/s.toml").contains(r#"source = "../m.obj""#));
        let first = ["a.png", "a.json", "a.obj"].map(|name| desk.bytes(name));
        desk.put("a.png", "").put("a.obj", "").run("run scenes/s.toml");
        assert!(first == ["a.png", "a.json", "a.obj"].map(|name| desk.bytes(name)), "{pattern}");
        desk.run(&format!("{job} --arrangement a.json -o b.png --stats s.json"));
        assert!(desk.bytes("b.png") == first[0] && desk.json("s.json")["batches"] == 0, "{pattern}");
    }
    desk.refuse("mesh knot -s leaves --arrangement a.json -o b.png", 1, &["a.json", "not on this model"]);
}

#[test]
fn scene_errors_name_the_line_and_suggest_the_key() {
    let desk = Desk::new();
    desk.put("s.toml", "version = 1\n[model]\n[[layers]]\ndensty = 2").refuse(
        "run s.toml",
        1,
        &["s.toml:4", "did you mean `density`"],
    );
    desk.put("s.toml", "version = 1\n[model]\n[[layers]]\ndensity = 0").refuse(
        "run s.toml",
        1,
        &["s.toml", "density", "out of range"],
    );
    desk.put("s.toml", "version = 5").refuse("run s.toml", 1, &["s.toml:1", "version 5"]);
    desk.put("s.toml", "[model]").refuse("run s.toml", 1, &["version = 1"]);
}
