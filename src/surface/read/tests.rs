use base64::Engine;

use crate::surface::Surface;
use crate::surface::shapes::{CUBE, cube, parse};

fn area(surface: &Surface) -> f64 {
    (surface.area() * surface.unit.powi(2) * 1e4).round() / 1e4
}

fn fault(bytes: impl AsRef<[u8]>, name: &str) -> (Option<usize>, String) {
    parse(bytes, name).err().map(|fault| (fault.line, fault.cause)).unwrap()
}

#[test]
fn every_dialect_of_obj_gives_the_same_surface() {
    let faces = |corner: &dyn Fn(i32) -> String| {
        let line = |line: &str| {
            line.strip_prefix("f ").map_or(line.to_owned(), |rest| {
                format!(
                    "f {}",
                    rest.split(' ').map(|index| corner(index.parse().unwrap())).collect::<Vec<_>>().join(" ")
                )
            })
        };
        CUBE.lines().map(line).collect::<Vec<_>>().join("\n")
    };
    for text in [
        format!("\u{feff}{CUBE}"),
        CUBE.replace('\n', " # note\r\n"),
        CUBE.replace("f 1 4", "f 1 \\\n4").replace(' ', " \t"),
        CUBE.replace("v 1 ", "v 1,0 "),
        CUBE.replace("v 0 0 1", "v 0 0 1 0.2 0.4 0.6 1"),
        CUBE.replace("v 1 1 1", "v 1 1 1 1.0"),
        format!("mtllib gone.mtl\nvt 0.5\nusemtl a b\n{CUBE}l 1 2 3\np 4\nv 9 9 9"),
        faces(&|index| (index - 9).to_string()),
        faces(&|index| format!("{index}//")),
        faces(&|index| format!("{index}/{index}/7")),
    ] {
        assert_eq!(
            parse(&text, "CUBE.OBJ").unwrap().faces.iter().map(|face| face.corners).collect::<Vec<_>>(),
            cube().faces.iter().map(|face| face.corners).collect::<Vec<_>>(),
            "{text}"
        );
    }
}

#[test]
fn concave_and_keyhole_polygons_keep_their_area() {
    assert_eq!(
        area(&parse("v 2 1 0\nv 1 1 0\nv 1 2 0\nv 0 2 0\nv 0 0 0\nv 2 0 0\nf 1 2 3 4 5 6", "l.obj").unwrap()),
        3.0
    );
    let keyhole = "v 0 0 0\nv 3 0 0\nv 3 3 0\nv 0 3 0\nv 1 1 0\nv 1 2 0\nv 2 2 0\nv 2 1 0\nf 1 2 3 4 1 5 6 7 8 5";
    assert_eq!(area(&parse(keyhole, "o.obj").unwrap()), 8.0);
}

#[test]
fn names_uvs_and_colours_survive() {
    let surface = parse(
        "v 0 0 0 1 1 1\nv 1 0 0 0 0 0\nv 0 1 0 0 0 0\nvt 0 0\nvt 1 0.5\no body\ng a b\nusemtl red clay\nf 1/1 2/2 3",
        "t.obj",
    )
    .unwrap();
    assert_eq!(surface.names(), ["a", "a b", "b", "body", "red clay"]);
    assert_eq!((surface.uvs[0][1], surface.colours[0]), (glam::Vec2::new(1.0, 0.5), crate::Colour::WHITE));
}

#[test]
fn obj_faults_name_their_line() {
    assert_eq!(fault("v 0 0 0\n\nv 1 nan 0", "a.obj"), (Some(3), "\"nan\" is not a finite number".into()));
    assert_eq!(
        fault(format!("{CUBE}f 1 2 99"), "a.obj"),
        (Some(15), "a face uses vertex 99, but there are only 8".into())
    );
    assert_eq!(fault(format!("{CUBE}f 1 2 -9"), "a.obj").0, Some(15));
    assert!(fault("v 0 0 0\nv 1 0 0\nl 1 2", "a.obj").1.contains("no faces"));
}

const TRIANGLE: [f32; 9] = [0.0, 0.0, 0.0, 2.0, 0.0, 0.0, 0.0, 3.0, 0.0];

#[test]
fn stl_in_both_forms() {
    let binary = [
        format!("{:80}", "solid but binary").as_bytes(),
        &[1, 0, 0, 0],
        &[0; 12],
        TRIANGLE.map(f32::to_le_bytes).as_flattened(),
        &[0; 2],
    ]
    .concat();
    assert_eq!(area(&parse(&binary, "a.stl").unwrap()), 3.0);
    assert!(fault(&binary[..100], "a.stl").1.contains("cut short"));
    let text = "SOLID lid\nfacet normal 0 0 1\nouter loop\nVertex 0 0 0\nvertex 2 0 0\nvertex 0 3e0 0\nendloop\nendfacet\nendsolid";
    assert_eq!(area(&parse(text, "a.stl").unwrap()), 3.0);
    assert_eq!(fault(text.replace("3e0", "x"), "a.stl").0, Some(6));
}

#[test]
fn ply_in_all_three_forms() {
    let header = |format: &str| {
        format!("ply\nformat {format} 1.0\nelement vertex 3\nproperty float x\nproperty float y\nproperty float z\nelement face 1\nproperty list uchar short vertex_index\nend_header\n").into_bytes()
    };
    let text = [&header("ascii")[..], b"0 0 0\n2 0 0\n0 3 0\n3 0 1 2\n"].concat();
    let little =
        [&header("binary_little_endian")[..], TRIANGLE.map(f32::to_le_bytes).as_flattened(), &[3, 0, 0, 1, 0, 2, 0]]
            .concat();
    let big = [&header("binary_big_endian")[..], TRIANGLE.map(f32::to_be_bytes).as_flattened(), &[3, 0, 0, 0, 1, 0, 2]]
        .concat();
    for bytes in [&text, &little, &big] {
        assert_eq!(area(&parse(bytes, "a.ply").unwrap()), 3.0);
        assert!(fault(&bytes[..bytes.len() - 3], "a.ply").1.contains("cut short"));
    }
    let boastful = String::from_utf8(text).unwrap().replace("vertex 3", "vertex 999999999999");
    assert!(fault(boastful, "a.ply").1.contains("cut short"));
}

#[test]
fn gltf_applies_transforms_and_strides_and_checks_its_references() {
    let padded: Vec<u8> =
        TRIANGLE.chunks(3).flat_map(|xyz| [xyz[0], xyz[1], xyz[2], 9.0]).flat_map(f32::to_le_bytes).collect();
    let text = format!(
        r#"{{"asset":{{"version":"2.0"}},"scenes":[{{"nodes":[0]}}],"nodes":[{{"scale":[2,2,2],"children":[1]}},{{"mesh":0,"scale":[1,5,1]}}],
        "meshes":[{{"primitives":[{{"attributes":{{"POSITION":0}}}}]}}],"bufferViews":[{{"buffer":0,"byteLength":48,"byteStride":16}}],
        "accessors":[{{"bufferView":0,"componentType":5126,"count":3,"type":"VEC3","min":[0,0,0],"max":[2,3,0]}}],
        "buffers":[{{"byteLength":48,"uri":"data:application/octet-stream;base64,{}"}}]}}"#,
        base64::prelude::BASE64_STANDARD.encode(padded)
    );
    assert_eq!(area(&parse(&text, "a.gltf").unwrap()), 60.0);
    assert!(fault(text.replace(r#""count":3"#, r#""count":3000000000"#), "a.gltf").1.contains("past the end"));
    assert!(fault(text.replace(r#""mesh":0"#, r#""children":[0],"mesh":0"#), "a.gltf").1.contains("ancestor"));
    assert!(fault(text.replace(r#""POSITION":0"#, r#""POSITION":4"#), "a.gltf").1.contains("does not exist"));
    assert!(fault(text.replace("data:application", "../application"), "a.gltf").1.contains("outside"));
}

#[test]
fn normals_and_smoothing_groups_say_where_the_creases_are() {
    let creases = |surface: &Surface| (0..36).filter(|corner| surface.is_crease(corner / 3, corner % 3)).count() / 2;
    let read = |text: String| parse(text, "a.obj").unwrap();
    assert_eq!(creases(&read(format!("s off\n{CUBE}"))), 12);
    assert_eq!(creases(&read(format!("s 1\n{CUBE}"))), 0);
    assert_eq!(
        creases(&read(format!("s 1\n{}", CUBE.replace("f 5 6", "s 2\nf 5 6").replace("f 1 2", "s 1\nf 1 2")))),
        4
    );

    // Every corner has the one normal, which leans to one side.
    let leaning = read("v 0 0 0\nv 1 0 0\nv 0 1 0\nvn 3 0 4\nf 1//1 2//1 3//-1\n".into());
    assert!(leaning.shading_normals(0).iter().all(|normal| normal.distance(glam::Vec3::new(0.6, 0.0, 0.8)) < 1e-3));
    let overridden = leaning.creased_at(30.0);
    assert_eq!((overridden.shading_normals(0)[0], creases(&cube().creased_at(90.0))), (glam::Vec3::Z, 0));
}

#[test]
fn the_back_of_a_polygon_is_a_duplicate_however_it_would_be_cut() {
    let surface = parse(format!("{CUBE}f 2 3 4 1\nf 8 7 6 5\n"), "a.obj").unwrap();
    assert_eq!((surface.faces.len(), surface.repairs.duplicate, &surface.closed[..]), (12, 4, &[true][..]));
}
