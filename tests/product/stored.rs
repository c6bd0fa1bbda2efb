//! Files that users have stored go on opening. A fixture is never edited: a new format version adds its own.

use std::path::Path;

use image::RgbaImage;
use serde_json::json;

use crate::desk::{CUBE, Desk};

/// The jobs in `fixtures/v1`.
const JOBS: [&str; 9] =
    ["dots", "motifs", "tile", "net", "long-lines", "photograph", "traced", "long-strokes", "overlapping"];
/// The share of the ink that may differ in pictures of the same marks. It allows for anti-aliasing alone.
const SAME_MARKS: f64 = 0.05;

fn in_project(name: &str) -> std::path::PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(name)
}

fn desk_with_fixtures() -> Desk {
    let desk = Desk::new();
    for entry in std::fs::read_dir(in_project("tests/fixtures/v1")).unwrap().flatten() {
        if entry.path().is_file() {
            std::fs::copy(entry.path(), desk.path("").join(entry.file_name())).unwrap();
        }
    }
    desk
}

/// How far the channels of `picture` are from its commonest colour, in all.
fn ink(picture: &RgbaImage) -> f64 {
    let mut pixels: Vec<[u8; 4]> = picture.pixels().map(|pixel| pixel.0).collect();
    pixels.sort_unstable();
    let paper = pixels.chunk_by(|a, b| a == b).max_by_key(|run| run.len()).unwrap()[0];
    picture.iter().zip(paper.iter().cycle()).map(|(a, b)| f64::from(a.abs_diff(*b))).sum()
}

/// The share of the ink of `then` that differs in `now`.
fn change(then: &RgbaImage, now: &RgbaImage) -> f64 {
    assert_eq!(then.dimensions(), now.dimensions());
    then.iter().zip(now.iter()).map(|(a, b)| f64::from(a.abs_diff(*b))).sum::<f64>() / ink(then)
}

fn holds(new: &toml::Value, old: &toml::Value) -> bool {
    match old {
        toml::Value::Table(table) => table.iter().all(|(key, old)| new.get(key).is_some_and(|new| holds(new, old))),
        toml::Value::Array(items) => {
            items.iter().enumerate().all(|(k, old)| new.get(k).is_some_and(|new| holds(new, old)))
        }
        _ => new == old,
    }
}

fn assert_keeps_every_setting(desk: &Desk, name: &str) {
    engrain::Scene::open(desk.path(name)).unwrap().save(desk.path("new.toml")).unwrap();
    let [new, old] = ["new.toml", name].map(|name| toml::from_str(&desk.text(name)).unwrap());
    assert!(holds(&new, &old), "{name}: {new}");
}

#[test]
fn a_version_1_scene_opens_whole() {
    assert_keeps_every_setting(Desk::new().put("old.toml", include_str!("../fixtures/scene-v1.toml")), "old.toml");
}

#[test]
fn a_version_2_scene_opens_whole() {
    assert_keeps_every_setting(Desk::new().put("old.toml", include_str!("../fixtures/scene-v2.toml")), "old.toml");
}

#[test]
fn a_version_4_scene_opens_whole() {
    assert_keeps_every_setting(Desk::new().put("old.toml", include_str!("../fixtures/scene-v4.toml")), "old.toml");
}

#[test]
fn version_1_scenes_keep_their_settings_and_grow_about_as_much_ink() {
    let desk = desk_with_fixtures();
    for job in JOBS {
        assert_keeps_every_setting(&desk, &format!("{job}.toml"));
        desk.run(&format!("run {job}.toml -o now.png"));
        let (then, now) = (desk.picture(&format!("{job}.png")), desk.picture("now.png"));
        // A seed may come to give a better drawing. The first release left gutters between copies of long strokes.
        let allowed = if job == "long-strokes" { 0.9..4.0 } else { 0.75..1.33 };
        assert!(then.dimensions() == now.dimensions() && allowed.contains(&(ink(&now) / ink(&then))), "{job}");
    }
}

#[test]
fn version_1_arrangements_draw_the_same_marks_also_once_saved_again() {
    let desk = desk_with_fixtures();
    for job in JOBS {
        desk.run(&format!("run {job}.toml --arrangement {job}.json -o now.png -o again.json"));
        desk.run(&format!("run {job}.toml --arrangement again.json -o again.png"));
        for now in ["now.png", "again.png"] {
            let changed = change(&desk.picture(&format!("{job}.png")), &desk.picture(now));
            assert!(changed < SAME_MARKS, "{job}, {now}: {changed}");
        }
    }
}

#[test]
fn a_version_1_arrangement_is_refused_with_another_sample() {
    desk_with_fixtures().refuse(
        "run dots.toml -q -s tufts --arrangement dots.json -o now.png",
        1,
        &["dots.json", "same samples"],
    );
}

#[test]
fn later_arrangements_draw_the_same_marks_without_their_samples() {
    for (version, name, size) in [(2, "sketches", 70), (3, "scales", 60), (4, "pencil", 60)] {
        let (desk, fixture) = (Desk::new(), format!("tests/fixtures/v{version}/{name}"));
        desk.put("a.json", std::fs::read(in_project(&format!("{fixture}.json"))).unwrap());
        assert_eq!(desk.json("a.json")["version"], version);
        desk.run(&format!("fill -s stipple --size {size} --arrangement a.json -o now.png"));
        let then = image::open(in_project(&format!("{fixture}.png"))).unwrap().into_rgba8();
        assert!(change(&then, &desk.picture("now.png")) < SAME_MARKS, "{name}");
    }
}

#[test]
fn elements_that_are_numbered_otherwise_do_not_pass_for_the_same_marks() {
    let desk = desk_with_fixtures();
    for job in ["dots", "motifs", "tile", "photograph", "traced", "overlapping"] {
        let mut stored = desk.json(&format!("{job}.json"));
        let count = stored["sources"][0].as_u64().unwrap();
        for element in stored["elements"].as_array_mut().unwrap() {
            element["source"] = ((element["source"].as_u64().unwrap() + 1) % count).into();
        }
        desk.put("shifted.json", stored.to_string());
        desk.run(&format!("run {job}.toml --arrangement shifted.json -o now.png"));
        assert!(change(&desk.picture(&format!("{job}.png")), &desk.picture("now.png")) > 4.0 * SAME_MARKS, "{job}");
    }
}

#[test]
fn every_element_of_a_released_built_in_keeps_its_number() {
    const CELL: usize = 20;
    let desk = Desk::new();
    let samples = [
        ("stipple", 300, 1.73),
        ("hatch", 120, 0.95),
        ("cross-hatch", 68, 0.66),
        ("scales", 24, 0.98),
        ("leaves", 84, 0.73),
        ("confetti", 150, 1.05),
        ("pebbles", 258, 1.28),
        ("tufts", 50, 0.47),
        ("lattice", 36, 1.0),
        ("ruled", 30, 1.37),
        ("waves", 24, 1.22),
        ("grain", 260, 1.37),
        ("bricks", 24, 1.0),
        ("crackle", 97, 0.84),
        ("stitches", 16, 0.77),
        ("spots", 789_usize, 0.34),
    ];
    for (sample, count, scale) in samples {
        let columns = (count - 1).isqrt() + 1;
        let element = |source: usize| {
            let [x, y] = [source % columns, source / columns].map(|cell| cell * CELL + CELL / 2);
            json!({"position": [x, y, 0], "up": [0, -1, 0], "scale": scale, "source": source})
        };
        let elements: Vec<_> = (0..count).map(element).collect();
        desk.put("all.json", json!({"version": 1, "sources": [count], "elements": elements}).to_string());
        desk.run(&format!(
            "fill -s {sample} --size {} --gaps colour --arrangement all.json -o now.png",
            columns * CELL
        ));
        let then = image::open(in_project(&format!("tests/fixtures/v1/built-in/{sample}.png"))).unwrap().into_rgba8();
        assert!(change(&then, &desk.picture("now.png")) < SAME_MARKS, "{sample}");
    }
}

#[test]
fn released_built_ins_are_never_redrawn() {
    for (name, checksum) in [
        ("meshes/cat.obj", 0x09cf2550),
        ("meshes/knot.obj", 0xbbb3ea36),
        ("meshes/shell.obj", 0x221de603),
        ("meshes/vase.obj", 0xb2288cad),
        ("samples/bricks.svg", 0xd475d9cb),
        ("samples/confetti.svg", 0x2b476435),
        ("samples/crackle.svg", 0xab04c19f),
        ("samples/cross-hatch.svg", 0xbd9608b9),
        ("samples/grain.svg", 0x2a8de988),
        ("samples/hatch.svg", 0xd79bc4bb),
        ("samples/lattice.svg", 0x5577f660),
        ("samples/leaves.svg", 0xfb966ee7),
        ("samples/pebbles.svg", 0x2ddb2092),
        ("samples/ruled.svg", 0xfaa1eceb),
        ("samples/scales.svg", 0x605134d2),
        ("samples/spots.png", 0x25a793a2),
        ("samples/stipple.svg", 0x60f3f723),
        ("samples/stitches.svg", 0xad5e29fb),
        ("samples/tufts.svg", 0xfbf722ee),
        ("samples/waves.svg", 0xa04ec810),
    ] {
        let mut sum = flate2::Crc::new();
        sum.update(&std::fs::read(in_project(name)).unwrap());
        assert_eq!(sum.sum(), checksum, "stored arrangements refer to {name}; add a new built-in instead");
    }
}

#[test]
fn a_version_1_arrangement_opens_whole_and_its_sources_mean_the_same_marks() {
    let desk = Desk::new();
    desk.put("m.obj", CUBE).put("old.json", include_str!("../fixtures/arrangement-v1.json"));
    desk.put("s.svg", include_str!("../fixtures/three-dots.svg"));
    let elements = desk.grow("mesh m.obj -s s.svg --arrangement old.json --marks-only -o a.obj");
    let old = desk.elements("old.json");
    assert!(
        elements.len() == 2
            && elements.iter().zip(&old).all(|(new, old)| new.position.abs_diff_eq(old.position, 1e-6)
                && (new.weight, new.stretch) == (old.weight, old.stretch))
    );
    let objects: Vec<String> =
        desk.text("a.obj").lines().filter_map(|line| line.strip_prefix("o ")).map(str::to_owned).collect();
    assert_eq!(objects, ["fills_1_0000ff", "fills_1_123456", "strokes_1_00ff00"]);
}
