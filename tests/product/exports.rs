//! Exports, checked with programs that are not ours wherever there is one.

use std::collections::HashMap;

use glam::DVec3;

use crate::desk::{CUBE, Desk, ink, succeed};

/// The share of the ink of `a` that has ink of `b` within a pixel.
fn overlap(a: &image::RgbaImage, b: &image::RgbaImage) -> f64 {
    let inked: Vec<(u32, u32)> = (1..a.width() - 1)
        .flat_map(|x| (1..a.height() - 1).map(move |y| (x, y)))
        .filter(|&(x, y)| ink(a, x, y) > 0.3)
        .collect();
    assert!(inked.len() > 2000);
    inked.iter().filter(|&&(x, y)| (0..9).any(|k| ink(b, x + k % 3 - 1, y + k / 3 - 1) > 0.3)).count() as f64
        / inked.len() as f64
}

#[test]
fn the_svg_of_a_model_that_hides_itself_matches_the_png() {
    let desk = Desk::new();
    for pattern in [
        "-s hatch --count 3000",
        "-s leaves --count 900 --outline",
        "-s pebbles --count 2500 --projection orthographic",
        "--style engraving --count 1500",
    ] {
        desk.run(&format!("mesh knot {pattern} --size 700 -o a.png -o a.svg"));
        let (ours, theirs) = (desk.picture("a.png"), desk.rasterised("a.svg"));
        assert!(
            overlap(&ours, &theirs).min(overlap(&theirs, &ours)) > 0.95,
            "{pattern}: {} {}",
            overlap(&ours, &theirs),
            overlap(&theirs, &ours)
        );
    }
}

#[test]
fn vpype_sees_the_page_and_the_pens_and_finds_little_to_sort() {
    let desk = Desk::new();
    for (job, pens) in [
        ("mesh knot -s hatch --count 3000 --outline", 1),
        ("fill -s confetti --size 100x80mm", 4),
        ("mesh vase -s stipple --count 1500", 1),
    ] {
        desk.run(&format!("{job} --plot a5-landscape --margin 1cm -o a.svg"));
        let [before, after] =
            ["", "linesort"].map(|step| succeed(&mut desk.program("vpype", &format!("read a.svg {step} stat"))));
        let totals = |report: &str, name: &str| {
            report.rsplit(name).next().unwrap().lines().next().unwrap().trim().parse::<f64>().unwrap()
        };
        assert!(
            before.contains("page size: (793.7")
                && before.contains("559.3")
                && totals(&before, "Layer count:") == f64::from(pens),
            "{before}"
        );
        assert!(totals(&after, "Pen-up length:") > 0.9 * totals(&before, "Pen-up length:"), "{job}");
        assert!(
            desk.polylines("a.svg")
                .iter()
                .flatten()
                .all(|point| point.min_element() >= 9.99 && point.x <= 200.01 && point.y <= 138.01)
        );
        assert!(desk.text("a.svg").contains(r#"inkscape:label="1 "#) && !desk.text("a.svg").contains("circle"));
    }
}

#[test]
fn the_khronos_validator_has_nothing_to_say() {
    let desk = Desk::new();
    desk.put("far.obj", CUBE.replace("v 0", "v 5000000").replace("v 1", "v 5000001"));
    let check = "require('gltf-validator').validateBytes(new Uint8Array(require('fs').readFileSync('a.glb'))).then(r => console.log(JSON.stringify(r.issues)))";
    for job in [
        "vase -s leaves",
        "knot -s hatch --strokes lines",
        "far.obj -s pebbles --strokes tubes",
        "vase -s spots",
        "vase -s scales --bake t.png --bake-size 64",
    ] {
        desk.run(&format!("mesh {job} --count 300 -o a.glb"));
        let issues: serde_json::Value = serde_json::from_str(&succeed(desk.program("node", "-e").arg(check))).unwrap();
        assert!(issues["numErrors"] == 0 && issues["numWarnings"] == 0, "{job}: {issues}");
    }
}

#[test]
fn obj_keeps_lines_and_triangles_apart_in_the_model_s_coordinates_and_assimp_opens_it() {
    let desk = Desk::new();
    desk.put("m.obj", CUBE.replace("v 0", "v 100").replace("v 1 ", "v 101 "));
    for lift in [0.0, 0.05] {
        desk.run(&format!("mesh m.obj -s leaves --count 200 --marks-only --lift {lift} -o a.obj"));
        let text = desk.text("a.obj");
        assert!(
            text.ends_with('\n')
                && text.split("\no ").skip(1).all(|object| object.contains("\nl ") != object.contains("\nf "))
        );
        let numbers = |line: &str| line.split(' ').skip(1).map(|word| word.parse().unwrap()).collect::<Vec<f64>>();
        assert!(text.lines().filter(|line| line.starts_with("l ")).all(|line| numbers(line).len() == 2));
        let height =
            |line: &str| (DVec3::from_slice(&numbers(line)) - DVec3::new(100.5, 0.5, 0.5)).abs().max_element() - 0.5;
        assert!(
            text.lines()
                .filter(|line| line.starts_with("v "))
                .map(height)
                .all(|height| height > lift - 1e-5 && height < 1.25 * lift + 1e-5)
        );
    }
    assert!(succeed(&mut desk.program("assimp", "info a.obj")).contains("fills_1_2f6b3c"));
}

#[test]
fn tubes_are_closed_face_outwards_and_sit_partly_in_the_surface() {
    let desk = Desk::new();
    desk.put("m.obj", CUBE).run("mesh m.obj -s hatch --count 200 --marks-only -o a.stl");
    let corner = |bytes: &[u8]| {
        DVec3::from_array([0, 4, 8].map(|at| f32::from_le_bytes(bytes[at..at + 4].try_into().unwrap()).into()))
    };
    let triangles: Vec<[DVec3; 3]> =
        desk.bytes("a.stl")[84..].chunks(50).map(|record| [12, 24, 36].map(|at| corner(&record[at..]))).collect();
    let mut edges = HashMap::new();
    for (a, b) in
        triangles.iter().flat_map(|corners| (0..3).map(|k| (corners[k].to_string(), corners[(k + 1) % 3].to_string())))
    {
        *edges.entry((a.clone().min(b.clone()), a.clone().max(b.clone()))).or_insert(0) += if a < b { 1 } else { -1 };
    }
    assert!(edges.len() > 1000 && edges.values().all(|&balance| balance == 0));
    assert!(triangles.iter().map(|[a, b, c]| a.dot(b.cross(*c))).sum::<f64>() > 0.0);
    let sunk = triangles.as_flattened().iter().filter(|corner| (**corner - 0.5).abs().max_element() < 0.4999).count()
        as f64
        / (3 * triangles.len()) as f64;
    assert!((0.25..0.55).contains(&sunk), "{sunk}");
}

#[test]
fn a_baked_texture_has_ink_where_the_elements_are_and_is_padded() {
    let desk = Desk::new();
    desk.put(
        "m.obj",
        "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nvt 0.25 0\nvt 0.75 0\nvt 0.75 1\nvt 0.25 1\nf 1/1 2/2 3/3 4/4",
    );
    let elements = desk.grow("mesh m.obj -s stipple --count 60 --light none --bake t.png --bake-size 512 -o a.obj");
    let texture = desk.picture("t.png");
    assert!(elements.iter().all(|element| ink(
        &texture,
        (128.0 + element.position.x * 256.0) as u32,
        (511.9 - element.position.y * 511.9) as u32
    ) > 0.6));
    assert!(
        (0..512).all(|y| texture.get_pixel(100, y) == texture.get_pixel(128, y) && texture.get_pixel(0, y)[3] == 255)
    );
    assert!(
        desk.text("a.mtl").contains("map_Kd t.png")
            && desk.text("a.obj").matches("\no ").count() == 1
            && desk.text("a.obj").contains("\nvt ")
    );
}

#[test]
fn a_range_of_frames_has_the_bytes_of_the_whole_sequence() {
    let desk = Desk::new();
    for turn in ["camera", "light"] {
        let job = format!("mesh knot -s hatch --count 600 --size 100 --outline --frames 4 --turn {turn}");
        desk.run(&format!("{job} -o all.png -o all.svg"));
        desk.run(&format!("{job} --frame-range 3-3 -o one.png -o one.svg"));
        assert!(
            desk.bytes("all-0003.png") == desk.bytes("one-0003.png")
                && desk.bytes("all-0003.svg") == desk.bytes("one-0003.svg")
        );
        assert!(desk.bytes("all-0003.png") != desk.bytes("all-0004.png") && !desk.path("one-0002.png").exists());
    }
}

#[test]
fn a_plotted_model_takes_the_shape_of_its_sheet_unless_a_size_is_given() {
    let desk = Desk::new();
    for (flags, size) in [("", (3200, 1600)), ("--size 300", (300, 300))] {
        desk.run(&format!(
            "mesh vase -s stipple --count 200 --plot 220x120 --margin 10mm {flags} -o a.svg --save-scene s.toml"
        ));
        let scene = engrain::Scene::open(desk.path("s.toml")).unwrap();
        assert_eq!(<(u32, u32)>::from(scene.camera.size), size);
    }
}
