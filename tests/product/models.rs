//! Models as other programs write them.

use std::io::Write;

use glam::{DVec3, Vec3};
use serde_json::json;

use crate::desk::{CORNERS, CUBE, Desk, TRIANGLES, succeed};

fn rows<T: std::fmt::Display>(items: &[[T; 3]], row: impl Fn(&T, &T, &T) -> String) -> String {
    items.iter().map(|[a, b, c]| row(a, b, c) + "\n").collect()
}

/// A box as OBJ, with indices from its own end.
fn block(low: f32, high: f32, is_inward: bool) -> String {
    let vertices =
        rows(&CORNERS.map(|corner| corner.map(|side| low + side * (high - low))), |x, y, z| format!("v {x} {y} {z}"));
    let faces = TRIANGLES.map(|[a, b, c]| if is_inward { [a, c, b] } else { [a, b, c] }.map(|index| index as i32 - 8));
    vertices + &rows(&faces, |a, b, c| format!("f {a} {b} {c}"))
}

fn binary_stl(header: &str, count: u32, corners: [[f32; 3]; 8]) -> Vec<u8> {
    let record = |triangle: [u32; 3]| {
        [&[0; 12], bytemuck::cast_slice(&triangle.map(|k| corners[k as usize])), &[0_u8; 2][..]].concat()
    };
    [format!("{header:80}").into_bytes(), count.to_le_bytes().into(), TRIANGLES.map(record).concat()].concat()
}

/// The cube, drawn in towards the top of z.
fn spire() -> [[f32; 3]; 8] {
    CORNERS.map(|[x, y, z]| (Vec3::new(x - 0.5, y - 0.5, 0.0) * (1.0 - 0.8 * z) + Vec3::Z * 3.0 * z).into())
}

pub fn zipped(files: &[(&str, String)]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, text) in files {
        archive.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(text.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn mesh_xml(corners: [[f32; 3]; 8]) -> String {
    let vertices = rows(&corners, |x, y, z| format!("<vertex x='{x}' y='{y}' z='{z}'/>"));
    let triangles = rows(&TRIANGLES, |a, b, c| format!("<triangle v1='{a}' v2='{b}' v3='{c}'/>"));
    format!("<mesh><vertices>{vertices}</vertices><triangles>{triangles}</triangles></mesh>")
}

#[test]
fn a_binary_stl_is_known_by_its_length_and_names_stay_whole() {
    let desk = Desk::new();
    for (header, count) in
        [("solid facet vertex", 12), ("solid", 0), ("ply", 12), ("glTF", 12), ("a", 5), ("a", u32::MAX)]
    {
        assert_eq!(
            desk.put("a.stl", binary_stl(header, count, CORNERS)).measure("a.stl"),
            (12, 6.0),
            "{header} {count}"
        );
    }
    let facet = "facet normal 0 0 1 outer loop vertex 0 0 0 vertex 2 0 0 vertex 0 3 0 endloop endfacet";
    for gap in [" ", "\n"] {
        desk.put("a", format!("solid left door{gap}{facet}{gap}endsolid left door\n\0\0"));
        assert_eq!((desk.measure("a"), desk.facts("a")["names"].take()), ((1, 3.0), json!(["left door"])));
    }
    desk.put("a.obj", CUBE.replace("g front", "usemtl Paint #1").replace("g sides", "usemtl Paint #2 # a note"));
    assert_eq!(desk.facts("a.obj")["names"], json!(["Paint #1", "Paint #2", "back"]));
    // The first release called both by this name.
    assert!(desk.grow("mesh a.obj -s stipple --count 300 --light none --only Paint").len() > 150);
}

#[test]
fn a_text_ply_is_read_row_by_row_and_off_in_its_variants() {
    let desk = Desk::new();
    let header = "ply\nformat ascii 1.0\nelement vertex 8\nproperty float x\nproperty float y\nproperty float z\nelement face 12\nproperty list uchar int vertex_indices\nend_header\n";
    let [vertices, faces] =
        [rows(&CORNERS, |x, y, z| format!("{x} {y} {z}")), rows(&TRIANGLES, |a, b, c| format!("3 {a} {b} {c}"))];
    let more = |rows: &str| rows.replace('\n', " 1 0 1\n");
    for (name, text) in [
        ("extra.ply", format!("{header}{}\n{}", more(&vertices), more(&faces))),
        ("one-line.ply", format!("{header}{}", (vertices.clone() + &faces).replace('\n', " "))),
        ("plain.off", format!("# a note\nOFF\n8 12 0\n{vertices}{}", more(&faces))),
        ("run-on", format!("OFF8 12 0\n{vertices}{faces}")),
        ("coloured.off", format!("CNOFF\n\n8 12\n{}{faces}", more(&more(&vertices)))),
    ] {
        assert_eq!(desk.put(name, text).measure(name), (12, 6.0), "{name}");
    }
    assert_eq!(desk.facts("coloured.off")["vertex_colours"], true);
    desk.put("a.ply", format!("{header}{}{faces}", vertices.replacen("1 0 0", "1 0", 1))).refuse(
        "inspect a.ply",
        1,
        &["a.ply:11", "fewer values"],
    );
    desk.put("a.off", format!("OFF\n8 13 0\n{vertices}{faces}3 0 1 8")).refuse(
        "inspect a.off",
        1,
        &["a.off:23", "vertex 8"],
    );
}

#[test]
fn zbrush_s_polypaint_is_vertex_colour() {
    let desk = Desk::new();
    desk.put("a.obj", format!("{CUBE}#MRGB {}\n#MRGB {}\n", "ffff0000".repeat(4), "ff0000ff".repeat(4)));
    desk.run("mesh a.obj -s stipple --count 200 --light none --pens red,blue -o a.json");
    for mark in desk.json("a.json")["elements"].as_array().unwrap() {
        let z = mark["position"][2].as_f64().unwrap();
        assert!((0.1..0.9).contains(&z) || mark["colour"] == if z < 0.5 { "#ff0000" } else { "#0000ff" }, "{mark}");
    }
}

#[test]
fn a_3mf_has_its_components_names_units_and_up() {
    let desk = Desk::new();
    let root = "<model unit='centimeter' xmlns:p='a/production/b' requiredextensions='p'><resources><object id='1' name='Pair &amp; more'><components>
        <component objectid='7' p:path='/3D/Objects/my%20part.model'/><component objectid='7' p:path='/3D/Objects/my%20part.model' transform='-2 0 0 0 2 0 0 0 2 9 0 0'/>
        </components></object></resources><build><item objectid='1' transform='1 0 0 0 1 0 0 0 1 0 0 5'/></build></model>";
    let part = format!(
        "<model><resources><basematerials id='2'><base name='Red PLA' displaycolor='#FF0000'/></basematerials>
        <object id='7' name='cube' pid='2' pindex='0'>{}</object></resources></model>",
        mesh_xml(CORNERS)
    );
    let rels = "<Relationships><Relationship Target='/3D/main.model' Type='http://a/3dmodel'/></Relationships>";
    let package = |root: &str| {
        zipped(&[
            ("_rels/.rels", rels.into()),
            ("3D/main.model", root.into()),
            ("3D/Objects/My Part.model", part.clone()),
        ])
    };
    let facts = desk.put("a.3MF", package(root)).facts("a.3MF");
    assert_eq!(desk.measure("a.3MF"), (24, 3000.0));
    assert_eq!((&facts["names"], &facts["repairs"]), (&json!(["Pair & more", "Red PLA", "cube"]), &json!("")));
    assert_eq!(facts["bounds"][1][2].as_f64().unwrap().round(), 70.0);
    let marks = |flags: &str| desk.grow(&format!("mesh a.3MF -s hatch --count 200 {flags}"));
    assert!(marks("") == marks("--up z") && marks("") != marks("--up y"));

    desk.put("a.3mf", package(&root.replacen("objectid='7' p:path='/3D/Objects/my%20part.model'", "objectid='1'", 1)));
    desk.refuse("inspect a.3mf", 1, &["a.3mf", "component of itself"]);
    assert!(
        desk.put("a.3mf", package(&root.replace("production", "beamlattice")))
            .notices("inspect a.3mf")
            .contains("beamlattice")
    );
}

#[test]
fn an_fbx_is_read_in_metres_and_with_its_up() {
    let desk = Desk::new();
    desk.put("a.obj", CUBE.replace("v 1", "v 200").replace(" 1\nv", " 100\nv").replace(" 1\ng", " 100\ng"));
    succeed(&mut desk.program("assimp", "export a.obj a.fbx -ffbxa"));
    assert_eq!(desk.measure("a.fbx"), (12, 4.06));
    assert!(desk.facts("a.fbx")["names"].as_array().unwrap().contains(&json!("front")));
    let on_z =
        desk.text("a.fbx").replace(r#""UpAxis", "int", "Integer", "", 1"#, r#""UpAxis", "int", "Integer", "", 2"#);
    let marks = |flags: &str| desk.put("z.fbx", &on_z).grow(&format!("mesh z.fbx -s hatch --count 200 {flags}"));
    assert!(marks("") == marks("--up z") && marks("") != marks("--up y"));
    desk.put("a.fbx", "Kaydara FBX Binary  \0\x1a\0 and no more").refuse("inspect a.fbx", 1, &["a.fbx", "FBX"]);
}

#[test]
fn formats_that_are_not_read_say_how_to_convert() {
    let desk = Desk::new();
    desk.put("a.stp", "ISO-10303-21;").refuse("mesh a.stp -s stipple -o a.png", 1, &["a.stp", "STEP", "FreeCAD"]);
    desk.put("a.usdz", zipped(&[("a.usda", "#usda 1.0".into())])).refuse("inspect a.usdz", 1, &["USD", "Blender"]);
    for job in ["mesh cat -s a.pdf -o a.png", "inspect a.pdf", "fill -s stipple --region a.pdf -o a.png"] {
        desk.put("a.pdf", "%PDF-1.4").refuse(job, 1, &["a.pdf", "pdftocairo"]);
    }
}

#[test]
fn a_cavity_faces_inwards_but_a_room_does_not_make_its_furniture_one() {
    let desk = Desk::new();
    let inner_faces_out = |outer_is_inward: bool, inner_is_inward: bool| {
        desk.put("a.obj", block(-2.0, 2.0, outer_is_inward) + &block(-1.0, 1.0, inner_is_inward));
        let marks = desk.grow("mesh a.obj -s stipple --count 300 --light none");
        let (inner, outer): (Vec<_>, Vec<_>) = marks.iter().partition(|mark| mark.position.abs().max_element() < 1.5);
        assert!(inner.len() > 20 && outer.iter().all(|mark| mark.normal.dot(mark.position) > 0.0));
        inner.iter().all(|mark| mark.normal.dot(mark.position) > 0.0)
    };
    assert!(!inner_faces_out(false, true));
    assert_eq!(desk.facts("a.obj")["repairs"], "");
    assert!(inner_faces_out(true, false) && inner_faces_out(false, false) && inner_faces_out(true, true));
}

#[test]
fn marks_that_would_be_sealed_in_are_left_out_of_3d_files() {
    let desk = Desk::new();
    desk.put(
        "a.obj",
        block(-2.0, 2.0, false) + "o core\n" + &block(-1.0, 1.0, false) + "o peg\n" + &block(1.5, 3.0, false),
    );
    let points = |flags: &str| {
        desk.run(&format!("mesh a.obj {flags} --count 3000 --light none --marks-only -o b.obj"));
        let point = |line: &str| {
            Some(DVec3::from_slice(
                &line.strip_prefix("v ")?.split(' ').map(|word| word.parse().unwrap()).collect::<Vec<f64>>(),
            ))
        };
        desk.text("b.obj").lines().filter_map(point).collect::<Vec<_>>()
    };
    for sample in ["stipple", "ruled"] {
        let points = points(&format!("-s {sample}"));
        assert!(points.iter().all(|point| point.abs().max_element() > 1.8) && points.iter().any(|point| point.x > 2.9));
    }
    assert!(points("-s stipple --only core").len() > 100);
}

#[test]
fn a_model_that_plainly_stands_on_another_axis_gets_a_hint_and_auto_follows_it() {
    let desk = Desk::new();
    let job = "mesh a.stl -s hatch --count 100";
    for (axis, corners) in [("z", spire()), ("-x", spire().map(|[x, y, z]| [-z, y, x]))] {
        let said = desk.put("a.stl", binary_stl("", 12, corners)).notices(&format!("{job} -o a.json"));
        assert_eq!(said.lines().filter(|line| line.contains(&format!("--up {axis}"))).count(), 1, "{said}");
        assert_eq!(desk.elements("a.json"), desk.grow(&format!("{job} --up y")));
        assert_eq!(desk.grow(&format!("{job} --up auto")), desk.grow(&format!("{job} --up {axis}")));
        assert!(!desk.notices(&format!("{job} --up y -o a.json")).contains("--up"));
    }
    for corners in [CORNERS, spire().map(|[x, y, z]| [x, z, -y])] {
        assert!(!desk.put("a.stl", binary_stl("", 12, corners)).notices(&format!("{job} -o a.json")).contains("--up"));
    }
    for model in engrain::built_in_models() {
        assert_eq!(desk.notices(&format!("mesh {model} -s stipple --count 50 -o a.json")), "");
    }
}
