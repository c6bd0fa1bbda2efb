//! Files as slicers, game engines and surveys mean them.

use std::io::Read;

use glam::DVec3;
use serde_json::json;

use crate::desk::{CORNERS, CUBE, Desk, TRIANGLES, is_near, succeed};
use crate::models::zipped;
use crate::relief::block;
use crate::solids::Solid;

const RELIEF: &str = "-s stipple --spacing 4mm --weight 2 --relief 0.6mm";

/// One mesh of boxes, each 20 wide and 10 deep and high, at these places.
fn boxes(places: &[[f32; 3]]) -> String {
    let vertex = |[x, y, z]: [f32; 3], at: &[f32; 3]| {
        format!("<vertex x='{}' y='{}' z='{}'/>", at[0] + 20.0 * x, at[1] + 10.0 * y, at[2] + 10.0 * z)
    };
    let vertices: String = places.iter().flat_map(|at| CORNERS.map(|corner| vertex(corner, at))).collect();
    let triangle = |[a, b, c]: [u32; 3]| format!("<triangle v1='{a}' v2='{b}' v3='{c}'/>");
    let triangles: String =
        (0..places.len() as u32).flat_map(|k| TRIANGLES.map(|own| triangle(own.map(|n| n + 8 * k)))).collect();
    format!("<mesh><vertices>{vertices}</vertices><triangles>{triangles}</triangles></mesh>")
}

fn package(resources: &str, items: &[u32], others: &[(&str, String)]) -> Vec<u8> {
    let items: String = items.iter().map(|id| format!("<item objectid='{id}'/>")).collect();
    let model = format!(
        "<model><metadata name='Designer'>A &amp; B</metadata><resources>{resources}</resources><build>{items}</build></model>"
    );
    zipped(&[&[("3D/3dmodel.model", model)], others].concat())
}

fn unpacked(desk: &Desk, archive: &str, name: &str) -> String {
    let (mut archive, mut text) =
        (zip::ZipArchive::new(std::io::Cursor::new(desk.bytes(archive))).unwrap(), String::new());
    archive.by_name(name).unwrap().read_to_string(&mut text).unwrap();
    text
}

fn slicer(desk: &Desk, arguments: &str) -> String {
    succeed(desk.program("prusa-slicer", arguments).env("HOME", desk.path("")))
}

/// The values of `key` in a slicer's description of its objects, in order.
fn values(config: &str, key: &str) -> Vec<String> {
    config
        .split(&format!(r#"key="{key}" value=""#))
        .skip(1)
        .map(|rest| rest.split('"').next().unwrap().into())
        .collect()
}

#[test]
fn objects_keep_their_names_and_colours_though_they_touch() {
    let desk = Desk::new();
    let resources = format!(
        "<basematerials id='9'><base name='red' displaycolor='#D02020'/><base name='blue' displaycolor='#2040D0'/></basematerials>
        <slicestack id='8'><slice><vertices><vertex x='0' y='0'/></vertices></slice></slicestack>
        <object id='1' name='tub &lt;1&gt;' pid='9' pindex='0'>{}</object><object id='2' name='lid' pid='9' pindex='1'>{}</object>",
        boxes(&[[0.0; 3]]),
        boxes(&[[0.0, 0.0, 10.0]])
    );
    desk.put("a.3mf", package(&resources, &[1, 2], &[]));
    assert!(!desk.notices(&format!("mesh a.3mf {RELIEF} -o b.3mf -o b.glb -o b.stl")).contains("b.stl"));
    let found = desk.read_back("b.3mf b.glb");
    assert_eq!(found["b.3mf"]["names"], json!(["tub <1>", "lid"]));
    assert!(is_near(&found["b.glb"]["size"], [0.0212, 0.0206, 0.0112], 1e-4), "in metres, with y up: {found}");
    let model = unpacked(&desk, "b.3mf", "3D/3dmodel.model");
    assert!(
        [r##""red" displaycolor="#d02020"##, r##""blue" displaycolor="#2040d0"##, ">A &amp; B<"]
            .iter()
            .all(|text| model.contains(text))
    );
    let solid = Solid::from_stl(&desk.bytes("b.stl"));
    assert!(solid.is_manifold() && (4000.0..4400.0).contains(&solid.volume()), "{}", solid.volume());
}

#[test]
fn the_parts_of_a_prusa_project_go_round_whole() {
    let desk = Desk::new();
    let volume = |k: usize, name: &str, kind: &str, extruder: u32| {
        let entries = [
            ("name", name),
            ("volume_type", kind),
            ("extruder", &extruder.to_string()),
            ("matrix", "1 0 0 9 0 1 0 0 0 0 1 0 0 0 0 1"),
        ];
        let entries =
            entries.map(|(key, value)| format!("<metadata type='volume' key='{key}' value='{value}'/>")).concat();
        format!("<volume firstid='{}' lastid='{}'>{entries}</volume>", 12 * k, 12 * k + 11)
    };
    let volumes =
        [volume(0, "body", "ModelPart", 1), volume(1, "cap", "ModelPart", 3), volume(2, "drill", "NegativeVolume", 0)]
            .concat();
    let config =
        format!("<config><object id='1'><metadata type='object' key='name' value='grip'/>{volumes}</object></config>");
    let mesh = boxes(&[[0.0; 3], [0.0, 0.0, 10.0], [15.0, 5.0, -5.0]]);
    desk.put(
        "a.3mf",
        package(&format!("<object id='1'>{mesh}</object>"), &[1], &[("Metadata/Slic3r_PE_model.config", config)]),
    );
    assert!(is_near(&desk.facts("a.3mf")["bounds"][1], [20.0, 10.0, 20.0], 1e-4));
    assert!(desk.grow("mesh a.3mf -s stipple --count 200 --only cap").iter().all(|mark| mark.position.z > 9.99));
    let said = desk.notices(&format!("mesh a.3mf {RELIEF} --two-colour -o b.3mf -o b.stl"));
    assert!(!said.contains("b.3mf") && said.contains("b.stl: negative volumes are not cut out"), "{said}");
    slicer(&desk, "--export-3mf --output c.3mf b.3mf");
    let config = unpacked(&desk, "c.3mf", "Metadata/Slic3r_PE_model.config");
    assert_eq!(values(&config, "name"), ["grip", "body", "cap", "marks", "drill"]);
    assert_eq!(values(&config, "volume_type"), ["ModelPart", "ModelPart", "ModelPart", "NegativeVolume"]);
    assert!(values(&config, "extruder").ends_with(&["1", "3", "2", "0"].map(String::from)), "{config}");
    desk.read_back("b.3mf");
}

#[test]
fn the_parts_of_a_bambu_project_go_round_whole() {
    let desk = Desk::new();
    let resources = format!(
        "<object id='1'>{}</object><object id='2' type='other'>{}</object>
        <object id='3'><components><component objectid='1'/><component objectid='2'/></components></object>",
        boxes(&[[0.0; 3]]),
        boxes(&[[15.0, 5.0, 5.0]])
    );
    let config = "<config><object id='3'><metadata key='name' value='grip'/><metadata key='extruder' value='2'/>
        <part id='1' subtype='normal_part'><metadata key='name' value='body'/></part>
        <part id='2' subtype='modifier_part'><metadata key='name' value='dense'/><metadata key='wall_loops' value='5'/></part>
        </object><plate><metadata key='plater_id' value='1'/></plate></config>";
    let filaments = r##"{"filament_colour": ["#FF0000", "#00FF00"]}"##;
    let others =
        [("Metadata/model_settings.config", config.into()), ("Metadata/project_settings.config", filaments.into())];
    desk.put("a.3mf", package(&resources, &[3], &others)).run(&format!("mesh a.3mf {RELIEF} --only body -o b.3mf"));
    let config = unpacked(&desk, "b.3mf", "Metadata/model_settings.config");
    assert_eq!(
        [values(&config, "name"), values(&config, "extruder"), values(&config, "wall_loops")].concat(),
        ["grip", "body", "dense", "2", "5"]
    );
    assert!(
        config.contains("modifier_part") && unpacked(&desk, "b.3mf", "Metadata/project_settings.config") == filaments
    );
    assert!(is_near(&desk.facts("b.3mf")["bounds"][1], [20.6, 10.6, 10.6], 0.01));
    assert!(unpacked(&desk, "b.3mf", "3D/3dmodel.model").contains(r#"name="dense" type="other""#));
}

#[test]
fn two_colours_are_one_object_that_is_sliced_with_tool_changes() {
    let desk = Desk::new();
    desk.put("a.obj", block([0.0; 3], [15.0; 3]))
        .run("mesh a.obj --up z -s stipple --spacing 5mm --weight 5 --relief -1mm --two-colour -o a.3mf");
    assert_eq!(slicer(&desk, "--info a.3mf").matches("size_x").count(), 1);
    slicer(&desk, "--export-gcode --nozzle-diameter 0.4,0.4 --layer-height 0.3 --output a.gcode a.3mf");
    assert!(desk.text("a.gcode").lines().filter(|line| line.starts_with("T1")).count() > 5);
}

#[test]
fn a_model_whose_format_has_an_up_is_stood_upright_and_others_are_left_alone() {
    let desk = Desk::new();
    desk.put("a.obj", block([0.0; 3], [0.02, 0.05, 0.03])).run("mesh a.obj --style line -o tall.glb -o same.3mf");
    desk.put("tall.bin", desk.bytes("tall.glb")).put("open.obj", CUBE.replace("f 5 6 7 8\n", ""));
    let said = desk.notices(&format!("mesh tall.bin {RELIEF} -o tall.3mf -o tall.stl"));
    assert!(said.contains("tall.stl: the model has a unit of 1000 mm and has y up"), "{said}");
    desk.run("mesh vase --style line -o vase.3mf -o vase.ply");
    desk.run("mesh open.obj -s stipple --count 30 -o open.3mf");
    let found = desk.read_back("same.3mf tall.3mf vase.3mf vase.ply open.3mf");
    assert!(is_near(&found["same.3mf"]["size"], [0.02, 0.05, 0.03], 1e-6), "{found}");
    assert!(is_near(&found["tall.3mf"]["size"], [0.0212, 0.0312, 0.0506], 1e-4), "{found}");
    let [x, y, z] = serde_json::from_value(found["vase.ply"]["size"].clone()).unwrap();
    assert!(is_near(&found["vase.3mf"]["size"], [x, z, y], 1e-4), "{found}");
}

#[test]
fn a_survey_keeps_its_millimetres_or_the_user_is_told() {
    let desk = Desk::new();
    let moved = |place: fn(DVec3) -> DVec3| {
        let vertices = CORNERS
            .map(|corner| place(glam::Vec3::from(corner).as_dvec3()))
            .map(|at| format!("v {} {} {}\n", at.x, at.y, at.z));
        vertices.concat() + &CUBE[CUBE.find("g ").unwrap()..]
    };
    desk.put("far.obj", moved(|at| 9.0 * at + DVec3::new(512_340.123, 5_403_210.321, 310.0)))
        .put("vast.obj", moved(|at| at * 1e50));
    let said = desk.notices("mesh far.obj --style line -o a.ply -o a.stl");
    assert!(said.lines().count() == 1 && said.contains("a.stl") && said.contains("write .ply"), "{said}");
    assert!(is_near(&desk.read_back("a.ply")["a.ply"]["low"], [512_340.123, 5_403_210.321, 310.0], 1e-4));
    for output in ["b.stl", "b.glb"] {
        desk.refuse(&format!("mesh vast.obj --style line -o {output}"), 1, &[output, "too large"]);
    }
}

#[test]
fn solids_that_touch_along_an_edge_or_a_face_stay_solid() {
    let desk = Desk::new();
    for (corner, shells) in [([20.0, 20.0, 0.0], 2), ([20.0, 0.0, 0.0], 1), ([0.0, 20.0, 0.0], 1)] {
        desk.put("a.obj", block([0.0; 3], [20.0; 3]) + &block(corner, corner.map(|low| low + 20.0)));
        desk.run(&format!("mesh a.obj --up z {RELIEF} -o a.stl"));
        let solid = Solid::from_stl(&desk.bytes("a.stl"));
        assert!(solid.is_manifold() && (shells..=2).contains(&solid.shells()), "{corner:?}");
        assert!((16_000.0..17_000.0).contains(&solid.volume()), "{corner:?}: {}", solid.volume());
    }
}

#[test]
fn components_that_nest_too_deep_are_not_called_a_cycle() {
    let link =
        |id: u32| format!("<object id='{}'><components><component objectid='{id}'/></components></object>", id + 1);
    let chain = format!("<object id='0'>{}</object>{}", boxes(&[[0.0; 3]]), (0..257).map(link).collect::<String>());
    let desk = Desk::new();
    assert_eq!(desk.put("a.3mf", package(&chain, &[256], &[])).measure("a.3mf").0, 12);
    desk.put("a.3mf", package(&chain, &[257], &[])).refuse(
        "inspect a.3mf",
        1,
        &["a.3mf", "deeper than the limit of 256"],
    );
}
