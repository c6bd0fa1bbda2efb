//! Styles, pens, the model's own colour, its ground and its lines, as they come out on paper.

use std::f64::consts::{PI, TAU};

use glam::Vec2;
use image::{Rgba, RgbaImage};

use crate::desk::{CUBE, Desk, ink, length, mean};

/// Square on, with the light from the left.
const FRONT: &str = "--azimuth 0 --elevation 0 --projection orthographic --renderer cpu";

fn ball(rings: u32) -> String {
    let (sides, mut text) = (2 * rings, String::new());
    for (ring, side) in (0..=rings).flat_map(|ring| (0..sides).map(move |side| (ring, side))) {
        let (down, round) = (PI * f64::from(ring) / f64::from(rings), TAU * f64::from(side) / f64::from(sides));
        text += &format!("v {:.6} {:.6} {:.6}\n", down.sin() * round.sin(), down.cos(), down.sin() * round.cos());
        let [here, next] = [side, (side + 1) % sides].map(|side| ring * sides + side + 1);
        if ring > 0 {
            text += &format!("f {here} {next} {} {}\n", next - sides, here - sides);
        }
    }
    text
}

/// The mean ink over a box, whose sides are given as shares of the picture.
fn tone(picture: &RgbaImage, [left, right]: [f64; 2], [top, bottom]: [f64; 2]) -> f64 {
    let span = |from: f64, to: f64, side: u32| (from * f64::from(side)) as u32..(to * f64::from(side)) as u32;
    mean(
        span(top, bottom, picture.height())
            .flat_map(|y| span(left, right, picture.width()).map(move |x| ink(picture, x, y))),
    )
}

/// The tone in five steps across a ball that is lit from the left.
fn ramp(picture: &RgbaImage) -> [f64; 5] {
    [0.12, 0.3, 0.42, 0.54, 0.7].map(|left| tone(picture, [left, left + 0.08], [0.42, 0.58]))
}

#[test]
fn every_style_runs_from_bare_paper_to_a_real_dark_as_a_picture_and_as_a_plot() {
    let desk = Desk::new();
    desk.put("ball.obj", ball(24));
    // Technical drawings leave most of the tone out.
    for style in engrain::built_in_styles().filter(|style| !["line", "patent", "architect"].contains(style)) {
        for form in ["--size 400", "--size 500 --plot 60x60 --margin 0"] {
            desk.run(&format!("mesh ball.obj --style {style} {FRONT} --light -1,0,0.3 {form} -o a.png"));
            let tones = ramp(&desk.picture("a.png"));
            let rises = tones.windows(2).all(|pair| pair[1] > pair[0] - 0.02);
            assert!(rises && tones[0] < 0.22 && tones[4] > 0.5, "{style} {form}: {tones:.2?}");
        }
    }
}

#[test]
fn a_plot_is_as_dark_at_the_rim_as_in_the_middle_has_no_crumbs_and_is_what_its_png_shows() {
    let desk = Desk::new();
    desk.put("ball.obj", ball(24));
    for sample in ["ruled", "etching", "stipple"] {
        let job =
            format!("mesh ball.obj -s {sample} {FRONT} --light 0,0,1:0 --cover 0.3 --size 600 --plot 80x80 --margin 0");
        let said = desk.command(&format!("{job} -o a.svg -o a.png")).output().unwrap().stderr;
        let (said, lines, picture) = (String::from_utf8(said).unwrap(), desk.polylines("a.svg"), desk.picture("a.png"));
        let metres = lines.iter().map(|line| length(line)).sum::<f32>() / 1000.0;
        assert!(said.contains(&format!("{metres:.1} m of line, {} pen lifts, about", lines.len())), "{said}");

        let ring = |inner: f32, outer: f32| {
            let is_in = |x: u32, y: u32| {
                (inner..outer).contains(&(Vec2::new(x as f32, y as f32).distance(Vec2::splat(300.0)) / 297.0))
            };
            mean(picture.enumerate_pixels().filter(|&(x, y, _)| is_in(x, y)).map(|(x, y, _)| ink(&picture, x, y)))
        };
        let (middle, rim) = (ring(0.0, 0.5), ring(0.88, 0.98));
        assert!((0.8..1.25).contains(&(rim / middle)), "{sample}: {middle} in the middle, {rim} at the rim");
        let drawn = tone(&image::imageops::thumbnail(&desk.rasterised("a.svg"), 100, 100), [0.0, 1.0], [0.0, 1.0]);
        assert!((drawn / tone(&picture, [0.0, 1.0], [0.0, 1.0]) - 1.0).abs() < 0.1, "{sample}");
        assert!(sample == "stipple" || lines.iter().all(|line| length(line) > 0.9), "{sample}");
    }
}

#[test]
fn a_plotted_turntable_moves_no_mark() {
    let desk = Desk::new();
    desk.put("ball.obj", ball(12));
    desk.run(&format!("mesh ball.obj -s stipple {FRONT} --plot 50x50 --margin 0 --size 400 --frames 24 --frame-range 1-2 --turn light -o a.svg"));
    let [first, second] = ["a-0001.svg", "a-0002.svg"].map(|name| desk.polylines(name));
    let stays = |tap: &&Vec<Vec2>| second.iter().any(|other| other[0].distance(tap[0]) < 0.03);
    assert!(first.len() > 500 && first.iter().filter(stays).count() * 10 > first.len() * 8 && first != second);
}

#[test]
fn view_and_section_strokes_keep_their_direction_in_the_picture() {
    let desk = Desk::new();
    desk.put("ball.obj", ball(16));
    for (field, along) in
        [("view --angle 30", Vec2::new(0.5, 0.866)), ("sections", Vec2::X), ("sections --axis x", Vec2::Y)]
    {
        desk.run(&format!(
            "mesh ball.obj -s ruled {FRONT} --light none --count 600 --size 400 --field {field} -o a.svg"
        ));
        let lines = desk.polylines("a.svg");
        let spans = || lines.iter().flat_map(|line| line.windows(2)).map(|pair| pair[1] - pair[0]);
        let aligned: f32 = spans().map(|span| span.dot(along).abs()).sum();
        assert!(aligned > 0.98 * spans().map(Vec2::length).sum::<f32>(), "{field}");
    }
}

#[test]
fn a_style_keeps_its_layers_in_another_hand() {
    let desk = Desk::new();
    desk.run("mesh knot --style cross-hatch -s pen-hatch --count 100 --save-scene a.toml");
    let scene = engrain::Scene::open(desk.path("a.toml")).unwrap();
    assert!(scene.layers.len() == 3 && scene.layers.iter().all(|layer| layer.sample.as_os_str() == "pen-hatch"));
    assert!(scene.layers[1].angle != scene.layers[0].angle);
}

const PANEL: &str =
    "v -1 -1 0\nv 0 -1 0\nv 1 -1 0\nv 1 1 0\nv 0 1 0\nv -1 1 0\nvt 0 0\nvt .5 0\nvt 1 0\nvt 1 1\nvt .5 1\nvt 0 1\n";

/// A panel that is pale on the left and dark red on the right, in each way that files say so.
fn two_coloured_panels(desk: &Desk) -> [&'static str; 5] {
    let [left, right] = ["f 1/1 2/2 5/5 6/6\n", "f 2/2 3/3 4/4 5/5\n"];
    RgbaImage::from_fn(64, 8, |x, _| Rgba(if x < 32 { [230, 230, 230, 255] } else { [150, 0, 0, 255] }))
        .save(desk.path("my skin.png"))
        .unwrap();
    desk.put("my colours.mtl", "newmtl pale\nKd 0.9\nNs x\nnewmtl red\nKd .6 0 0\nnewmtl skin\nKd 0 0 0\nmap_Kd -bm 1 -clamp on C:\\art\\my skin.png\n");
    desk.put("kd.obj", format!("mtllib my colours.mtl\n{PANEL}usemtl pale\n{left}usemtl red\n{right}"));
    desk.put("map.obj", format!("mtllib my colours.mtl\n{PANEL}usemtl skin\n{left}{right}"));
    desk.put("bare.obj", format!("{PANEL}{left}{right}"));
    std::fs::copy(desk.path("my skin.png"), desk.path("skin.png")).unwrap();
    let strip = |x: f64, colour: &str| format!("v {x} -1 0 {colour}\nv {x} 1 0 {colour}\n");
    let strips = [strip(-1.0, ".9 .9 .9"), strip(-0.01, ".9 .9 .9"), strip(0.01, ".6 0 0"), strip(1.0, ".6 0 0")];
    desk.put("vertices.obj", strips.concat() + "f 1 3 4 2\nf 3 5 6 4\nf 5 7 8 6\n");

    let floats: [f32; 30] = [
        -1., -1., 0., 0., 1., 1., -1., 0., 1., 1., 1., 1., 0., 1., 0., -1., -1., 0., 0., 1., 1., 1., 0., 1., 0., -1.,
        1., 0., 0., 0.,
    ];
    desk.put("panel.bin", floats.map(f32::to_le_bytes).concat());
    let gltf = serde_json::json!({
        "asset": {"version": "2.0"}, "scenes": [{"nodes": [0]}], "nodes": [{"mesh": 0}],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0, "TEXCOORD_0": 1}, "material": 0}]}],
        "materials": [{"pbrMetallicRoughness": {"baseColorTexture": {"index": 0}}}],
        "textures": [{"source": 0}], "images": [{"uri": "my%20skin.png"}],
        "buffers": [{"uri": "panel.bin", "byteLength": 120}], "bufferViews": [{"buffer": 0, "byteLength": 120, "byteStride": 20}],
        "accessors": [
            {"bufferView": 0, "componentType": 5126, "count": 6, "type": "VEC3", "min": [-1, -1, 0], "max": [1, 1, 0]},
            {"bufferView": 0, "byteOffset": 12, "componentType": 5126, "count": 6, "type": "VEC2"}]});
    desk.put("panel.gltf", gltf.to_string());
    ["kd.obj", "map.obj", "bare.obj --texture skin.png", "vertices.obj", "panel.gltf"]
}

#[test]
fn the_model_s_own_colour_darkens_the_tone_and_may_colour_the_marks() {
    let desk = Desk::new();
    let job = "-s stipple --light 0,0,1:0.8 --count 800";
    for model in two_coloured_panels(&desk) {
        let sides = |flags: &str| {
            let elements = desk.grow(&format!("mesh {model} {job} {flags}"));
            let right = elements.iter().filter(|element| element.position.x > 0.0).count();
            right as f64 / (elements.len() - right) as f64
        };
        assert!(sides("--pens black,red,blue") > 2.5, "{model}");
        for element in desk.json("grown.json")["elements"].as_array().unwrap() {
            let x = element["position"][0].as_f64().unwrap();
            assert!(
                !(0.1..0.9).contains(&x.abs()) || element["colour"] == if x > 0.0 { "#ff0000" } else { "#000000" },
                "{model}: {element}"
            );
        }
        assert!((0.85..1.18).contains(&sides("--colour-tone 0")), "{model}");
    }
    desk.run(&format!("mesh kd.obj -s ruled --angle 90 {FRONT} --light none --tinted --size 300 -o a.svg"));
    assert!(desk.text("a.svg").contains("#990000") && desk.text("a.svg").contains("#616161"));

    // A scene from before there was such a setting does not have it.
    desk.put("old.toml", "version = 1\n[model]\nsource = 'kd.obj'\n[[layers]]\ncount = 800\n");
    assert_eq!(desk.grow("run old.toml"), desk.grow("mesh kd.obj -s stipple --count 800 --colour-tone 0"));

    std::fs::remove_file(desk.path("my skin.png")).unwrap();
    let output = desk.command(&format!("mesh map.obj {job} -o a.json")).output().unwrap();
    assert!(output.status.success() && String::from_utf8_lossy(&output.stderr).contains("my skin.png"));
}

#[test]
fn a_ground_shadow_falls_away_from_the_lamp_and_fades_out() {
    let desk = Desk::new();
    desk.put("ball.obj", ball(12));
    for style in ["stipple", "hatch --plot 80x80 --margin 0"] {
        let job = format!(
            "mesh ball.obj --style {style} --ground --azimuth 0 --elevation 25 --light -1,1,0 --renderer cpu --size 500"
        );
        desk.run(&format!("{job} --target 0,0,0 --zoom 0.7 -o a.png"));
        let picture = desk.picture("a.png");
        let at = |left: f64| tone(&picture, [left, left + 0.05], [0.69, 0.75]);
        assert!(
            at(0.1) == 0.0 && at(0.64) > 0.15 && at(0.64) > 1.5 * at(0.84) && at(0.95) < 0.02,
            "{style}: {:?}",
            [0.1, 0.64, 0.84, 0.95].map(at)
        );
    }
}

#[test]
fn a_crease_angle_makes_facets_smooth_or_sharp() {
    let desk = Desk::new();
    desk.put("ball.obj", format!("s off\n{}", ball(6)));
    let job = |flags: &str| {
        desk.run(&format!("mesh ball.obj --outline --outline-width 10 --shaded {FRONT} --size 200 {flags} -o a.png"));
        let picture = desk.picture("a.png");
        let row: Vec<u8> = (40..160).map(|x| picture.get_pixel(x, 80)[0]).collect();
        (row.windows(2).filter(|pair| pair[0] != pair[1]).count(), row.iter().any(|&value| value < 60))
    };
    let [own, smooth, sharp] = ["", "--crease-angle 60", "--crease-angle 10"].map(job);
    assert!(own.0 < 12 && smooth.0 > 30 && !own.1 && !smooth.1 && sharp.1, "{own:?} {smooth:?} {sharp:?}");
}

#[test]
fn lines_are_black_beside_coloured_ink_and_a_halo_is_bare_in_every_format() {
    let desk = Desk::new();
    let near = CUBE.replace("v 0", "v 0.3").replace("v 1", "v 0.7").replace(" 1\nv", " 3\nv").replace(" 1\ng", " 3\ng");
    let wall = "v -1 -1 -1\nv 2 -1 -1\nv 2 2 -1\nv -1 2 -1\nf 9 10 11 12\n";
    desk.put("m.obj", near + wall);
    desk.run(&format!("mesh m.obj -s ruled --angle 90 --colour blue --light none --count 3000 {FRONT} --size 400 --outline-width 5 --halo 30 -o a.png -o a.svg"));
    for picture in [desk.picture("a.png"), desk.rasterised("a.svg")] {
        // The post runs from 176 to 224 pixels across.
        let blue = |from: u32, to: u32| {
            mean((from..to).flat_map(|x| (180..220).map(move |y| (x, y))).map(|(x, y)| ink(&picture, x, y)))
        };
        assert!(blue(166, 174) < 0.01 && blue(226, 234) < 0.01 && blue(140, 160) > 0.05 && blue(180, 220) > 0.05);
        assert!(picture.get_pixel(20, 200).0[..3].iter().all(|&channel| channel < 120));
    }
}

#[test]
fn an_outline_in_a_sample_s_hand_is_many_strokes_along_the_same_line() {
    let desk = Desk::new();
    desk.put("ball.obj", ball(24));
    for (sample, fewest) in [("pen-hatch", 3), ("brush", 3), ("stipple", 100)] {
        desk.run(&format!("mesh ball.obj --style line -s {sample} {FRONT} --size 600 -o a.svg"));
        let (text, picture) = (desk.text("a.svg"), desk.rasterised("a.svg"));
        assert!(text.matches("<path").count() + text.matches("<circle").count() >= fewest, "{sample}");
        let inked = picture.enumerate_pixels().filter(|&(x, y, _)| ink(&picture, x, y) > 0.3);
        let radii: Vec<f32> =
            inked.map(|(x, y, _)| Vec2::new(x as f32, y as f32).distance(Vec2::splat(300.0))).collect();
        assert!(radii.len() > 600 && radii.iter().all(|radius| (radius - 270.0).abs() < 6.0), "{sample}");
    }
}

#[test]
fn materials_are_bordered_only_on_request() {
    let desk = Desk::new();
    two_coloured_panels(&desk);
    for (lines, is_bordered) in [("--outline", false), ("--lines materials", true)] {
        desk.run(&format!("mesh kd.obj {lines} {FRONT} --outline-width 10 --size 200 -o a.png"));
        assert_eq!(tone(&desk.picture("a.png"), [0.45, 0.55], [0.2, 0.8]) > 0.02, is_bordered);
    }
}
