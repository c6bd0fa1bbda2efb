//! Texture coordinates that are not one clean layout.

use glam::{DMat3, DVec2, DVec3};

use crate::desk::{Desk, ink, mean};
use crate::relief::block;
use crate::surfaces::{ball, swept};

const BAKE: &str = "mesh a.obj -s stipple --count 400 --light none --bake b.png --bake-size 128";

/// Squares side by side, each with its texture coordinates across from one value to another.
fn panels(spans: &[[f64; 2]]) -> Desk {
    let panel = |(k, [from, to]): (usize, &[f64; 2])| {
        let [left, right] = [2 * k, 2 * k + 1];
        format!(
            "v {left} 0 0\nv {right} 0 0\nv {right} 1 0\nv {left} 1 0\nvt {from} 0\nvt {to} 0\nvt {to} 1\nvt {from} 1\nf -4/-4 -3/-3 -2/-2 -1/-1\n"
        )
    };
    let desk = Desk::new();
    desk.put("a.obj", spans.iter().enumerate().map(panel).collect::<String>());
    desk
}

/// The ink in the left and the right half of the bake.
fn halves(desk: &Desk) -> [f64; 2] {
    let baked = desk.picture("b.png");
    [0, 64].map(|left| mean((0..64 * 128).map(|k| ink(&baked, left + k % 64, k / 64))))
}

#[test]
fn overlapping_islands_share_one_set_of_marks_and_are_named() {
    let (apart, mirrored) = (panels(&[[0.0, 0.5], [2.5, 3.0]]), panels(&[[0.0, 1.0], [1.0, 0.0]]));
    assert_eq!(apart.notices(BAKE), "");
    assert!(mirrored.notices(BAKE).contains("50% of the surface has texture coordinates that overlap"));
    let astride = panels(&[[0.5, 1.5]]);
    astride.run(BAKE);
    let usual = halves(&apart)[0];
    for half in [apart, mirrored, astride].iter().flat_map(halves) {
        assert!((half / usual - 1.0).abs() < 0.2, "{half} {usual}");
    }
}

#[test]
fn layouts_that_would_be_ruined_are_refused_with_the_reason() {
    panels(&[[0.0, 1.0], [1.0, 2.0]]).refuse(BAKE, 1, &["a.obj", "UDIM 1001, UDIM 1002"]);
    panels(&[[0.0, 8.0]]).refuse(BAKE, 1, &["a.obj", "repeat", "--unwrap"]);
    panels(&[[0.3, 0.3]]).refuse(BAKE, 1, &["a.obj", "no usable texture coordinates"]);
}

#[test]
fn a_model_is_unwrapped_if_it_has_no_layout_or_if_that_is_asked() {
    let desk = panels(&[[0.0, 8.0], [1.0, 0.0]]);
    let winding = |u: f64, v: f64| (DVec2::from_angle(15.0 * u) * (1.0 + v)).extend(0.5 * u);
    desk.put("ball.obj", swept(16, ball))
        .put("ramp.obj", swept(40, winding))
        .put("block.obj", block([0.0; 3], [1.0, 2.0, 3.0]));
    for model in ["a.obj --unwrap", "ball.obj", "ramp.obj", "block.obj"] {
        let said = desk.notices(&format!("{} -o out.obj", BAKE.replace("a.obj", model).replace("128", "512")));
        assert!(said.contains("new texture coordinates") && !said.contains("overlap"), "{model}: {said}");
        let (text, mut used) = (desk.text("out.obj"), 0.0);
        let numbers = |line: &str| line.split(' ').map(|word| word.parse().unwrap()).collect::<Vec<f64>>();
        let uvs: Vec<DVec2> =
            text.lines().filter_map(|line| Some(DVec2::from_slice(&numbers(line.strip_prefix("vt ")?)))).collect();
        for [a, b, c] in uvs.as_chunks().0 {
            assert!((b - a).perp_dot(c - a) > 0.0 && a.min_element() > 0.0 && a.max_element() < 1.0, "{model}");
            used += (b - a).perp_dot(c - a) / 2.0;
        }
        assert!(used > if model == "ramp.obj" { 0.1 } else { 0.2 }, "{model}: {used}");
    }
}

#[test]
fn a_baked_relief_has_a_lit_material_whose_normal_map_leans_the_right_way() {
    let desk = Desk::new();
    desk.put("ball.obj", swept(24, ball));
    desk.run("mesh ball.obj -s stone --count 60 --relief 0.08 --bake b.png --bake-size 512 -o a.glb -o a.obj");
    let mtl = desk.text("a.mtl");
    assert!(
        mtl.contains("map_Bump b-normal.png")
            && mtl.contains("norm b-normal.png")
            && desk.text("a.obj").contains("\nvn ")
    );

    let bytes = desk.bytes("a.glb");
    let length = u32::from_le_bytes(bytes[12..16].try_into().unwrap()) as usize;
    let (root, data): (serde_json::Value, _) =
        (serde_json::from_slice(&bytes[20..20 + length]).unwrap(), &bytes[28 + length..]);
    assert!(root["materials"][0]["normalTexture"]["index"] == 1 && root["materials"][0]["extensions"].is_null());
    let values = |name: &str| {
        let accessor =
            &root["accessors"][root["meshes"][0]["primitives"][0]["attributes"][name].as_u64().unwrap() as usize];
        let view = &root["bufferViews"][accessor["bufferView"].as_u64().unwrap() as usize];
        let own =
            &data[view["byteOffset"].as_u64().unwrap() as usize..][..view["byteLength"].as_u64().unwrap() as usize];
        own.as_chunks().0.iter().map(|&bytes| f64::from(f32::from_le_bytes(bytes))).collect::<Vec<f64>>()
    };
    let [places, normals, tangents, uvs] = ["POSITION", "NORMAL", "TANGENT", "TEXCOORD_0"].map(values);
    let (heights, leans) =
        (image::open(desk.path("b-height.png")).unwrap().into_luma16(), desk.picture("b-normal.png"));
    // A step towards where the normal leans must go downhill.
    let (mut downhill, mut all) = (0, 0);
    for first in (0..places.len() / 3).step_by(3) {
        let place = |k: usize| DVec3::from_slice(&places[3 * (first + k)..]);
        let uv = |k: usize| DVec2::from_slice(&uvs[2 * (first + k)..]) * 512.0;
        let (middle, normal) = ((uv(0) + uv(1) + uv(2)) / 3.0, DVec3::from_slice(&normals[3 * first..]));
        let (tangent, hand) = (DVec3::from_slice(&tangents[4 * first..]), tangents[4 * first + 3]);
        let [x, y, ..] = leans[(middle.x as u32, middle.y as u32)].0.map(|channel| f64::from(channel) / 127.5 - 1.0);
        let lean = tangent * x + normal.cross(tangent) * hand * y;
        let shares = DMat3::from_cols(place(1) - place(0), place(2) - place(0), normal).inverse() * lean;
        let step = 1.5 * ((uv(1) - uv(0)) * shares.x + (uv(2) - uv(0)) * shares.y).normalize_or_zero();
        let height = |at: DVec2| heights[(at.x as u32, at.y as u32)][0];
        let is_steep = lean.length() > 0.2;
        (downhill, all) = (
            downhill + u32::from(is_steep && height(middle + step) < height(middle - step)),
            all + u32::from(is_steep),
        );
    }
    assert!(all > 200 && 20 * downhill > 19 * all, "{downhill} of {all}");
}

#[test]
fn a_ply_may_have_its_texture_coordinates_on_its_faces() {
    let desk = Desk::new();
    let header = "ply\nformat ascii 1.0\nelement vertex 4\nproperty float x\nproperty float y\nproperty float z\nelement face 1\n\
        property list uchar int vertex_indices\nproperty list uchar float texcoord\nend_header\n";
    desk.put("a.ply", format!("{header}0 0 0\n1 0 0\n1 1 0\n0 1 0\n4 0 1 2 3 8 0 0 1 0 1 1 0 1\n"));
    desk.run(&BAKE.replace("a.obj", "a.ply"));
    assert!(halves(&desk).iter().all(|&half| half > 0.03));
}
