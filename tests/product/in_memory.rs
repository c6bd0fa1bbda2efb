//! The pipeline on values gives what the command gives from files.

use std::io::Write;

use engrain::{
    Artwork, Backend, Colour, Domain, Drawing, Layer, Map, Mesh, Pattern, Picture, Quantity, Scene, Shape, Silent,
    Solid, Strokes, Volume, built_in,
};
use glam::{DVec3, Vec2};

use crate::desk::{CUBE, Desk, svg};

const CORNERS: [[f64; 3]; 4] = [[10.0, 0.0, 5.0], [14.0, 0.0, 5.0], [14.0, 3.0, 5.0], [10.0, 3.0, 5.0]];
const HALVES: [[u32; 3]; 2] = [[0, 1, 2], [0, 2, 3]];

fn bytes(write: impl FnOnce(&mut dyn Write) -> std::io::Result<()>) -> Vec<u8> {
    let mut bytes = Vec::new();
    write(&mut bytes).unwrap();
    bytes
}

fn patterns(scene: &Scene) -> Vec<Pattern> {
    let read =
        |layer: &Layer| Pattern::from_bytes(built_in(layer.sample.to_str().unwrap()).unwrap(), layer, &Silent).unwrap();
    scene.layers.iter().map(read).collect()
}

fn vase() -> Domain {
    Mesh::from_bytes("vase", built_in("vase").unwrap()).unwrap().into()
}

fn message<T>(outcome: engrain::Result<T>) -> String {
    outcome.err().expect("an error").to_string()
}

#[test]
fn every_format_of_a_model_has_the_bytes_of_its_file() {
    let desk = Desk::new();
    let job = "mesh vase -s tufts -s ruled --count 300 --size 200 --outline --renderer cpu --paper transparent";
    desk.run(&format!("{job} -o a.json -o a.obj -o a.glb -o a.stl -o a.svg -o a.png --save-scene a.toml"));
    desk.run(&format!("{job} --plot a5 -o plot.svg --bake baked.png --bake-size 64 -o baked.glb"));
    let mut scene = Scene::from_toml("a.toml", &desk.bytes("a.toml")).unwrap();
    assert_eq!(scene.to_toml().unwrap(), desk.text("a.toml"));
    let artwork = Artwork::grow(&scene, &vase(), &patterns(&scene), &Silent).unwrap();
    let ink = |strokes| artwork.drape(&scene, strokes, &Silent).unwrap();

    assert!(bytes(|out| artwork.write_json(out)) == desk.bytes("a.json"));
    assert!(bytes(|out| ink(Strokes::Lines).write_obj("a.mtl", out)) == desk.bytes("a.obj"));
    assert!(bytes(|out| ink(Strokes::Lines).write_mtl(&[], out)) == desk.bytes("a.mtl"));
    assert!(bytes(|out| ink(Strokes::Ribbons).write_glb(out)) == desk.bytes("a.glb"));
    assert!(bytes(|out| ink(Strokes::Tubes).write_stl(out)) == desk.bytes("a.stl"));
    assert!(bytes(|out| artwork.draw(&scene, &Silent).unwrap().write_svg(out)) == desk.bytes("a.svg"));
    let picture = artwork.render(&scene, &Silent).unwrap();
    assert!(bytes(|out| picture.write_png(out)) == desk.bytes("a.png"));
    assert!(picture.size() == [200, 200] && picture.pixels().as_flattened() == desk.picture("a.png").as_raw());

    let files = artwork.files(&scene, &Silent).unwrap();
    assert_eq!(files.len(), scene.outputs.len() + 1, "an OBJ has an MTL");
    assert!(files.iter().all(|(name, bytes)| *bytes == desk.bytes(name.to_str().unwrap()) && !name.exists()));
    let mut unknown = scene.clone();
    unknown.outputs.push("a.doc".into());
    assert!(message(artwork.files(&unknown, &Silent)).contains("a.doc has no format"));

    // A plot is grown for its pen.
    let mut plot = engrain::Plot::default();
    plot.sheet = Some([148.0, 210.0]);
    (scene.plot, scene.export.bake_size) = (Some(plot), 64);
    let artwork_for_pen = Artwork::grow(&scene, &vase(), &patterns(&scene), &Silent).unwrap();
    let drawing = artwork_for_pen.draw(&scene, &Silent).unwrap();
    assert!(bytes(|out| drawing.write_plot(&plot, out)) == desk.bytes("plot.svg"));
    let baked = artwork_for_pen.bake(&scene, &Silent).unwrap();
    assert!(bytes(|out| baked.textures()[0].write_png(out)) == desk.bytes("baked.png"));
    assert!(bytes(|out| baked.write_glb(out)) == desk.bytes("baked.glb"));

    let read_back = Artwork::from_json(&scene, &vase(), &patterns(&scene), &desk.bytes("a.json"), &Silent).unwrap();
    assert_eq!(read_back.elements().len(), desk.elements("a.json").len());
    assert_eq!(read_back.long_lines().len(), artwork.long_lines().len());
    assert!(!artwork.long_lines().is_empty() && artwork.long_lines().iter().all(|line| line.layer == 1));
    assert_eq!(artwork.stats().seconds.grow, 0.0, "no clock is read");
}

#[test]
fn a_page_with_a_region_a_tone_map_and_a_map_has_the_bytes_of_its_file() {
    let desk = Desk::new();
    let ramp = Picture::new([64, 1], (0..64).map(|x| [4 * x, 4 * x, 4 * x, 255]).collect()).unwrap();
    let region = Drawing::new([200.0; 2], &[Shape::fill(vec![[10.0, 10.0], [190.0, 20.0], [100.0, 190.0]])]).unwrap();
    desk.put("ramp.png", bytes(|out| ramp.write_png(out))).put("r.svg", bytes(|out| region.write_svg(out)));
    desk.run("fill -s stipple --size 200 --region r.svg --tone-map ramp.png --weight-map ramp.png -o a.svg -o a.png");

    let (mut scene, mut domain, mut map) = (Scene::on_page([200.0; 2], "stipple"), Domain::default(), Map::default());
    (map.controls, map.source, map.range) = (Quantity::Weight, "ramp".into(), [0.0, 1.0]);
    scene.layers[0].maps.push(map);
    (domain.region, domain.tone_map) = (Some(region), Some(ramp.clone()));
    assert!(message(Artwork::grow(&scene, &domain, &patterns(&scene), &Silent)).starts_with("ramp: "));
    domain.maps.insert("ramp".into(), ramp);
    let artwork = Artwork::grow(&scene, &domain, &patterns(&scene), &Silent).unwrap();
    assert!(artwork.elements().len() > 200);
    assert!(bytes(|out| artwork.draw(&scene, &Silent).unwrap().write_svg(out)) == desk.bytes("a.svg"));
    assert!(bytes(|out| artwork.render(&scene, &Silent).unwrap().write_png(out)) == desk.bytes("a.png"));
}

#[test]
fn arrays_and_shapes_go_in_and_geometry_comes_out_in_the_model_s_own_units() {
    let mut dot = Shape::dot([15.0, 15.0], 2.0);
    dot.colour = Colour([200, 0, 0, 255]);
    let sample = Drawing::new([20.0; 2], &[Shape::stroke(vec![[5.0, 2.0], [5.0, 8.0]], 1.0), dot]).unwrap();
    let mut scene = Scene::on_model("sheet", "marks");
    (scene.layers[0].scale, scene.layers[0].group_distance) = (Some(0.01), Some(0.0));
    (scene.light.lamps, scene.export.lift) = (Some(Vec::new()), Some(0.0));
    let pattern = Pattern::from_drawing(&sample, &scene.layers[0]).unwrap();
    let artwork = Artwork::grow(&scene, &Mesh::new(&CORNERS, &HALVES).unwrap().into(), &[pattern], &Silent).unwrap();

    let on_sheet =
        |[x, y, z]: [f64; 3]| (9.999..14.001).contains(&x) && (-0.001..3.001).contains(&y) && (z - 5.0).abs() < 1e-5;
    let elements = artwork.elements();
    // The sheet is 20 by 15 tiles, and a border may cut a row of them.
    assert!((2 * 20 * 15..=2 * 21 * 16).contains(&elements.len()), "{}", elements.len());
    for element in &elements {
        assert!(on_sheet(element.position) && (element.scale - 0.01).abs() < 1e-8 && element.source < 2);
        assert_eq!((element.normal, element.up, element.weight), ([0.0, 0.0, 1.0], [0.0, 1.0, 0.0], 1.0));
    }

    let ink = artwork.drape(&scene, Strokes::Lines, &Silent).unwrap();
    let (lines, sets) = (ink.polylines(), ink.triangles());
    assert_eq!(lines.len(), elements.iter().filter(|element| element.source == 0).count());
    let length =
        |line: &engrain::Polyline| DVec3::from(line.points[0]).distance(line.points[line.points.len() - 1].into());
    let is_cut = |line: &&engrain::Polyline| line.points.iter().any(|point| !(0.001..2.999).contains(&point[1]));
    let uncut: Vec<f64> = lines.iter().filter(|line| !is_cut(line)).map(length).collect();
    assert!(uncut.len() >= 20 * 14 && uncut.iter().all(|length| (length - 0.06).abs() < 1e-5), "{uncut:?}");
    assert!(lines.iter().all(|line| line.points.iter().copied().all(on_sheet) && (line.widths[0] - 0.01).abs() < 1e-8));

    assert_eq!(sets.iter().map(|set| &set.name[..]).collect::<Vec<_>>(), ["model", "fills_1_c80000"]);
    let area = |set: &engrain::Triangles| {
        let corners =
            set.indices.iter().map(|corners| corners.map(|corner| DVec3::from(set.positions[corner as usize])));
        corners.map(|[a, b, c]| (b - a).cross(c - a).z / 2.0).sum::<f64>()
    };
    // The sheet's border cuts some dots.
    let in_dots = area(&sets[1]) / (std::f64::consts::PI * 0.02 * 0.02);
    let is_whole = |[x, y, _]: [f64; 3]| (10.02..13.98).contains(&x) && (0.02..2.98).contains(&y);
    let whole = elements.iter().filter(|element| element.source == 1 && is_whole(element.position)).count();
    assert!(
        (0.99 * whole as f64..1.01 * (elements.len() - lines.len()) as f64).contains(&in_dots),
        "{in_dots} of {whole}"
    );
    assert!((area(&sets[0]) - 12.0).abs() < 1e-4);
    assert!(ink.write_stl(&mut Vec::new()).is_err(), "lines would be lost");

    let shapes = artwork.draw(&scene, &Silent).unwrap().shapes();
    let seen_inside = |point: &[f32; 2]| point.iter().all(|coordinate| (0.0..1600.0).contains(coordinate));
    assert!(
        shapes.len().abs_diff(elements.len()) < 5
            && shapes.iter().flat_map(|shape| &shape.lines).flatten().all(seen_inside)
    );
}

#[test]
fn shapes_come_back_as_they_went_in() {
    let square = |half: f32| {
        [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]].map(|[x, y]| [20.0 + x * half, 20.0 + y * half]).to_vec()
    };
    let mut frame = Shape::fill(square(10.0));
    frame.lines.push(square(5.0));
    let strokes =
        [Shape::dot([3.0, 4.0], 1.5), Shape::stroke(vec![[1.0, 1.0], [9.0, 1.0], [9.0, 9.0], [1.0, 1.0]], 0.5)];
    let shapes = Drawing::new([40.0; 2], &[&strokes[..], &[frame]].concat()).unwrap().shapes();
    assert_eq!(shapes[..2], strokes);
    let area = |ring: &Vec<[f32; 2]>| {
        ring.windows(2).map(|pair| Vec2::from(pair[0]).perp_dot(pair[1].into()) / 2.0).sum::<f32>()
    };
    assert_eq!((shapes[2].width, shapes[2].lines.iter().map(area).sum::<f32>().abs()), (None, 300.0));
}

#[test]
fn a_mesh_from_arrays_keeps_its_texture_coordinates_and_colours() {
    let (uvs, greys) = (
        [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]],
        [Colour::BLACK, Colour::WHITE, Colour::WHITE, Colour::BLACK],
    );
    let mesh = Mesh::with_attributes(&CORNERS, &HALVES, &uvs, &greys).unwrap();
    let (mut scene, mut map) = (Scene::on_model("sheet", "stipple"), Map::default());
    (map.controls, map.source, map.range) = (Quantity::Density, "vertex-colours".into(), [0.0, 1.0]);
    (scene.layers[0].maps, scene.layers[0].count) = (vec![map], Some(1000));
    (scene.light.lamps, scene.export.bake_size) = (Some(Vec::new()), 128);
    let artwork = Artwork::grow(&scene, &mesh.into(), &patterns(&scene), &Silent).unwrap();
    let texture = artwork.bake(&scene, &Silent).unwrap().textures().remove(0);
    let ink = |half: usize| {
        texture.pixels().chunks(64).skip(half).step_by(2).flatten().map(|pixel| 255 - u32::from(pixel[0])).sum::<u32>()
    };
    assert!(ink(0) > 0 && ink(1) > 2 * ink(0), "{} {}", ink(0), ink(1));
}

#[test]
fn a_volume_grows_in_memory_as_it_does_to_a_file() {
    let desk = Desk::new();
    let stripes =
        Volume::new([8; 3], (0..512).map(|k| if k / 8 % 4 < 2 { [200, 0, 0, 0] } else { [0, 0, 200, 0] }).collect())
            .unwrap();
    desk.put("in.vol", bytes(|out| stripes.write_vol(out))).run("solid in.vol --size 16 --backend cpu -o out.nrrd");
    let mut solid = Solid::of("stripes", 16);
    solid.backend = Backend::Cpu;
    let grown = solid.grow(&stripes, &Silent).unwrap();
    assert!(grown.size() == [16; 3] && bytes(|out| grown.write_nrrd(out)) == desk.bytes("out.nrrd"));
    assert_eq!(Volume::from_bytes("out.nrrd", &desk.bytes("out.nrrd")).unwrap().voxels(), grown.voxels());
}

#[test]
fn bad_values_get_errors_that_say_which_and_why() {
    let gltf = br#"{"asset": {"version": "2.0"}, "buffers": [{"uri": "Cargo.toml", "byteLength": 4}]}"#;
    let (on_model, on_page) = (Scene::on_model("cube", "stipple"), Scene::on_page([50.0; 2], "stipple"));
    let cube = Domain::from(Mesh::from_bytes("cube.obj", CUBE.as_bytes()).unwrap());
    let page = Artwork::grow(&on_page, &Domain::default(), &patterns(&on_page), &Silent).unwrap();
    let blank = Drawing::new([9.0; 2], &[]).unwrap();
    for (message, words) in [
        (message(Mesh::new(&CORNERS, &[[0, 1, 2], [0, 2, 4]])), "triangle 1: a face uses vertex 4"),
        (message(Mesh::new(&CORNERS, &[])), "none of its faces has any area"),
        (message(Mesh::new(&[[f64::NAN; 3]; 4], &HALVES)), "none of its faces has any area"),
        (message(Mesh::with_attributes(&CORNERS, &HALVES, &[[0.0; 2]], &[])), "1 texture coordinates for 4 positions"),
        (message(Mesh::from_bytes("a.gltf", gltf)), "Cargo.toml: is in a file of its own"),
        (message(Drawing::new([9.0, f32::NAN], &[])), "--size"),
        (
            message(Drawing::new([9.0; 2], &[Shape::dot([1.0, f32::NAN], 1.0)])),
            "shape 0 has a point that is not a number",
        ),
        (message(Drawing::new([9.0; 2], &[Shape::dot([1.0; 2], -1.0)])), "shape 0 needs a width"),
        (message(Drawing::from_bytes("a.svg", svg(9.0, 9.0, "\n<g>").as_bytes(), &Silent)), "a.svg:2"),
        (message(Pattern::from_drawing(&blank, &Layer::of("mine"))), "mine: has no visible"),
        (message(Picture::new([2, 2], vec![[0; 4]; 5])), "5 pixels, not 2 x 2"),
        (message(Volume::new([2; 3], Vec::new())), "0 voxels, not 2 x 2 x 2"),
        (
            message(Artwork::grow(&on_model, &Domain::default(), &patterns(&on_model), &Silent)),
            "--model: is in the scene",
        ),
        (message(Artwork::grow(&on_page, &cube, &patterns(&on_page), &Silent)), "--model: is in the domain"),
        (message(Artwork::grow(&on_model, &cube, &[], &Silent)), "each layer needs one pattern"),
        (message(page.drape(&on_page, Strokes::Lines, &Silent)), "a page is drawn instead"),
    ] {
        assert!(message.contains(words), "{message}");
    }
}
