//! Bad input gets one clear error and loses nothing; odd input ends with finite output.

use std::cell::{Cell, RefCell};

use engrain::{Field, Scene, Silent, Studio};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};

use crate::desk::{CUBE, Desk, svg};

#[test]
fn unusable_files_and_settings_are_named_and_outputs_are_left_alone() {
    let desk = Desk::new();
    desk.put("keep.png", "old")
        .put("empty.obj", "")
        .put("empty.svg", "")
        .put("cube.obj", CUBE)
        .put("torn.svg", "<svg>\n<g>\n</svg>");
    desk.put("bad.obj", "v 0 0 0\nv 1 zero 0").put("blank.svg", svg(9.0, 9.0, "")).put("noise.png", "not a picture");
    let cases: [(&str, i32, &[&str]); 16] = [
        ("mesh gone.obj -s stipple", 1, &["gone.obj", "no such file"]),
        ("mesh empty.obj -s stipple", 1, &["empty.obj", "is empty"]),
        ("mesh bad.obj -s stipple", 1, &["bad.obj:2", "zero"]),
        ("mesh cube.obj -s empty.svg", 1, &["empty.svg", "is empty"]),
        ("mesh cube.obj -s torn.svg", 1, &["torn.svg:3"]),
        ("mesh cube.obj -s blank.svg", 1, &["blank.svg", "no visible"]),
        ("mesh cube.obj -s noise.png", 1, &["noise.png", "not a readable"]),
        ("mesh cube.obj -s stiple", 1, &["did you mean stipple"]),
        ("mesh blank.svg -s cube.obj", 1, &["is a sample, not a model"]),
        ("mesh cube.obj -s stipple -o cube.obj", 1, &["is an input"]),
        ("mesh cube.obj -s stipple -o gone/a.png", 1, &["gone/a.png", "folder does not exist"]),
        ("mesh cube.obj -s stipple --density -1", 2, &["--density", "-1", "0.01 to 100"]),
        ("mesh cube.obj -s stipple --scale 1e-5", 2, &["--scale", "limit"]),
        ("mesh cube.obj -s stipple --size 99999x9", 2, &["--size", "32768"]),
        ("mesh cube.obj -s stipple --only frnt", 2, &["did you mean \"front\""]),
        ("fill -s stipple --size 99 -o a.obj", 2, &["a.obj", ".png .svg .pdf .json"]),
    ];
    for (job, code, words) in cases {
        desk.refuse(&format!("{job} -o keep.png"), code, words);
    }
    assert_eq!((desk.text("keep.png"), desk.text("cube.obj")), ("old".into(), CUBE.into()));
    assert_eq!(std::fs::read_dir(desk.path("")).unwrap().count(), 8);
}

#[test]
fn a_compressed_drawing_may_not_inflate_without_bound() {
    use std::io::Write;
    let mut packed = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packed.write_all(&vec![b' '; 65 << 20]).unwrap();
    Desk::new().put("bomb.svgz", packed.finish().unwrap()).refuse("inspect bomb.svgz", 1, &["bomb.svgz", "limit"]);
}

#[cfg(unix)]
#[test]
fn an_interrupted_job_leaves_the_old_output_and_no_litter() {
    let desk = Desk::new();
    desk.put("a.obj", "old");
    let mut job = desk.command("mesh cat -s stipple --count 300000 -o a.json -o a.obj").spawn().unwrap();
    let is_writing =
        |entry: std::fs::DirEntry| entry.file_name() != "a.obj" && entry.metadata().is_ok_and(|about| about.len() > 0);
    while !std::fs::read_dir(desk.path("")).unwrap().flatten().any(is_writing) {
        assert!(job.try_wait().unwrap().is_none());
        std::thread::sleep(std::time::Duration::from_millis(2));
    }
    crate::desk::succeed(desk.program("sh", "-c").arg(format!("kill -INT {}", job.id())));
    assert_eq!(job.wait().unwrap().code(), Some(130));
    assert_eq!((desk.text("a.obj"), std::fs::read_dir(desk.path("")).unwrap().count()), ("old".into(), 1));
}

#[test]
fn a_file_saved_in_another_encoding_grows_the_same() {
    let desk = Desk::new();
    let (model, sample) =
        (format!("# café\n{CUBE}"), format!("<!-- café -->\n{}", include_str!("../../samples/pebbles.svg")));
    let forms: [fn(&str) -> Vec<u8>; 6] = [
        |text| text.into(),
        |text| format!("\u{feff}{text}").into(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| text.chars().map(|letter| letter as u8).collect(),
        |text| text.replace('\n', "\r\n").into(),
        |text| text.replace('\n', "\r").into(),
    ];
    let grown = forms.map(|form| {
        desk.put("m.obj", form(&model)).put("s.svg", form(&sample)).grow("mesh m.obj -s s.svg --count 300")
    });
    assert!(grown[0].len() > 50 && grown.iter().all(|elements| *elements == grown[0]));
}

/// Runs `scene` to every text format. It either draws with finite numbers alone, or is refused for `excuse`.
fn ends_finite(desk: &Desk, mut scene: Scene, formats: &[&str], excuse: &str) -> Result<(), TestCaseError> {
    scene.outputs = formats.iter().map(|name| desk.path(name)).collect();
    match STUDIO.with_borrow_mut(|studio| studio.grow(&scene, &Silent)?.write(&scene, &Silent)) {
        Ok(stats) => DRAWN.set(DRAWN.get() + usize::from(stats.elements > 0)),
        Err(error) => {
            prop_assert!(error.to_string().contains(excuse), "{error}");
            return Ok(());
        }
    }
    for text in formats.iter().map(|name| desk.text(name)) {
        prop_assert!(!["NaN", "inf", "null", "9223372036854775"].iter().any(|word| text.contains(word)));
    }
    Ok(())
}

thread_local! {
    /// How many of this thread's cases have drawn something.
    static DRAWN: Cell<usize> = const { Cell::new(0) };
 /// Analysing a sample takes longer than a case does, so cases share that.
 static STUDIO: RefCell<Studio> = RefCell::default();
}

/// Checks `property` on seeded cases, three in four of which must draw something.
fn holds_for<S: Strategy>(count: u32, cases: S, property: impl Fn(S::Value) -> Result<(), TestCaseError>) {
    let config = Config {
        cases: count,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 60,
        ..Config::default()
    };

    DRAWN.set(0);
    TestRunner::new(config).run(&cases, property).unwrap();
    assert!(4 * DRAWN.get() >= 3 * count as usize, "only {} of {count} cases drew anything", DRAWN.get());
}

fn coordinate() -> impl Strategy<Value = f64> {
    prop_oneof![6 => (0..4).prop_map(f64::from), 4 => 0.0..3.0, 1 => (-9..9).prop_map(|power| 10_f64.powi(power))]
}

fn path_data() -> impl Strategy<Value = String> {
    let command = (0..7_usize, prop::collection::vec(coordinate(), 6)).prop_map(|(kind, numbers)| {
        let (letter, count) = [("M", 2), ("L", 2), ("l", 2), ("Q", 4), ("C", 6), ("z", 0), ("A9 4 30 1 0", 2)][kind];
        format!(
            "{letter} {}",
            numbers[..count].iter().map(|number| (number * 13.0).to_string()).collect::<Vec<_>>().join(" ")
        )
    });
    prop::collection::vec(command, 1..9).prop_map(|commands| format!("M5 5{}", commands.concat()))
}

#[test]
fn any_triangle_soup_ends_with_finite_output() {
    // One far vertex often leaves a model no area, so half the soups have none, and are sure to reach growth.
    let near = || prop_oneof![6 => (0..4).prop_map(f64::from), 4 => 0.0..3.0];
    let vertices = prop_oneof![
        prop::collection::vec([coordinate(), coordinate(), coordinate()], 12),
        prop::collection::vec([near(), near(), near()], 12)
    ];
    let faces = prop::collection::vec([1..=12, 1..=12, 1..=12], 1..25);
    holds_for(512, (vertices, faces, 0..4_usize), |(vertices, faces, sample)| {
        let vertices = vertices.iter().map(|[x, y, z]| format!("v {x} {y} {z}\n"));
        let desk = Desk::new();
        desk.put(
            "soup.obj",
            vertices.chain(faces.iter().map(|[a, b, c]| format!("f {a} {b} {c}\n"))).collect::<String>(),
        );
        let mut scene = Scene::on_model(desk.path("soup.obj"), ["lattice", "scales", "ruled", "bricks"][sample]);
        scene.light.lamps = Some(Vec::new());
        (scene.layers[0].count, scene.layers[0].field) = (Some(60), [Field::Up, Field::Curvature][faces.len() % 2]);
        ends_finite(&desk, scene, &["a.obj", "a.json", "a.svg"], "none of its faces has any area")
    });
}

#[test]
fn any_path_data_ends_with_finite_output() {
    let path = |(data, width): &(String, u8)| match 0.1 * f64::from(width.pow(3)) {
        0.0 => format!(r#"<path d="{data}"/>"#),
        width => {
            format!(r#"<path d="{data}" fill="none" stroke="red" stroke-width="{width}" stroke-linecap="round"/>"#)
        }
    };
    holds_for(256, (prop::collection::vec((path_data(), 0..4_u8), 1..5), any::<bool>()), |(paths, flat)| {
        let desk = Desk::new();
        desk.put("cube.obj", CUBE).put("s.svg", svg(39.0, 39.0, &paths.iter().map(path).collect::<String>()));
        let (mut scene, formats) = match flat {
            true => (Scene::on_page([60.0; 2], desk.path("s.svg")), ["a.svg", "a.json"]),
            false => (Scene::on_model(desk.path("cube.obj"), desk.path("s.svg")), ["a.obj", "a.json"]),
        };
        scene.layers[0].count = Some(25);
        ends_finite(&desk, scene, &formats, "has no visible strokes or fills")
    });
}

#[test]
fn a_binary_stl_past_the_limit_is_refused_by_its_header() {
    let (desk, count) = (Desk::new(), 50_000_000_u32);
    desk.put("vast.stl", [&[0; 80][..], &count.to_le_bytes()].concat());
    let file = std::fs::File::options().write(true).open(desk.path("vast.stl")).unwrap();
    file.set_len(84 + 50 * u64::from(count)).unwrap();
    desk.refuse("inspect vast.stl", 1, &["vast.stl", "20000000 triangles"]);
}

#[test]
fn a_seed_sees_no_farther_than_is_of_use() {
    let grown = |visibility: &str| Desk::new().grow(&format!("fill -s hatch --size 150 --visibility {visibility}"));
    assert!(grown("1e6") == grown("1e4") && grown("1e6") != grown("30"));
}
