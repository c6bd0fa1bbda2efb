//! What of a model is drawn: not its spare parts, nor its holes; and its glass and its rounded edges by their lines.

use std::f64::consts::FRAC_PI_2;

use glam::DVec3;

use crate::desk::{CUBE, Desk, ink, is_near, tone};
use crate::relief::block;

const FRONT: &str = "--azimuth 0 --elevation 0 --projection orthographic --size 200 --renderer cpu";

fn inside(part: &str, shell: &str) -> String {
    format!("{part}\n{}{shell}\n{}", block([-1.0; 3], [1.0; 3]), block([-2.0; 3], [2.0; 3]))
}

fn reach(desk: &Desk, job: &str) -> f64 {
    let marks = desk.grow(&format!("mesh {job} -s stipple --count 200 --light none"));
    marks.iter().map(|mark| mark.position.abs().max_element()).fold(0.0, f64::max).round()
}

#[test]
fn coarser_levels_and_collision_hulls_are_left_out_unless_they_are_asked_for() {
    let desk = Desk::new();
    for spare in ["Ring_LOD1", "UCX_Ring_LOD0", "Ring-colonly"] {
        desk.put("a.obj", inside("o Ring_LOD0", &format!("o {spare}")));
        assert!(desk.notices("inspect a.obj").contains(&format!("left out: {spare:?}")));
        assert_eq!([reach(&desk, "a.obj"), reach(&desk, &format!("a.obj --only {spare}"))], [1.0, 2.0], "{spare}");
    }
    desk.put("a.obj", inside("o Melody0", "o Melody1"));
    assert_eq!(desk.measure("a.obj").0, 24);
}

#[test]
fn an_arrangement_with_marks_on_a_spare_part_still_opens() {
    let desk = Desk::new();
    desk.put("a.obj", inside("o a", "o b")).run("mesh a.obj -s stipple --count 200 -o a.json");
    desk.put("a.obj", inside("o a_LOD0", "o a_LOD1"));
    assert_eq!(desk.grow("mesh a.obj -s stipple --arrangement a.json"), desk.elements("a.json"));
}

#[test]
fn without_takes_a_part_out_and_is_saved() {
    let desk = Desk::new();
    desk.put("a.obj", inside("o core", "o case"))
        .run("mesh a.obj --style line --without case --save-scene a.toml -o b.obj");
    assert!(
        is_near(&desk.facts("b.obj")["bounds"][1], [1.0; 3], 1e-5)
            && desk.text("a.toml").contains("without = [\"case\"]")
    );
    desk.refuse("mesh a.obj --style line --without cse -o a.png", 2, &["--without", "did you mean \"case\""]);
    desk.refuse("run a.toml --without core", 2, &["--without", "nothing"]);
}

#[test]
fn a_far_speck_is_left_out_but_a_far_object_is_not() {
    let desk = Desk::new();
    let scan = String::from_utf8_lossy(engrain::built_in("vase").unwrap()).into_owned();
    desk.put("a.obj", scan.clone() + "v 90 0 0\nv 90.01 0 0\nv 90 0.01 0\nf -1 -2 -3\n");
    assert!(
        desk.notices("inspect a.obj").contains("specks")
            && desk.facts("a.obj")["bounds"] == desk.facts("vase")["bounds"]
    );
    desk.put("a.obj", scan + &block([90.0; 3], [90.3; 3]));
    assert!(is_near(&desk.facts("a.obj")["bounds"][1], [90.3; 3], 1e-3));
}

#[test]
fn glass_has_its_outline_and_hides_nothing() {
    let desk = Desk::new();
    desk.put("a.obj", "mtllib a.mtl\n".to_owned() + &inside("usemtl wood", "usemtl glass"));
    for (opacity, lines) in [("0.1", 4), ("0.9", 2)] {
        desk.put("a.mtl", format!("newmtl wood\nnewmtl glass\nd {opacity}\n"));
        desk.run(&format!("mesh a.obj --style line --outline-width 10 {FRONT} -o a.png"));
        let picture = desk.picture("a.png");
        assert_eq!(
            (1..200).filter(|&x| ink(&picture, x, 100) > 0.4 && ink(&picture, x - 1, 100) <= 0.4).count(),
            lines
        );
    }
}

#[test]
fn a_card_is_cut_to_its_mask() {
    let desk = Desk::new();
    let is_leaf = |x: u32, y: u32| (8.0..24.0).contains(&(f64::from(x) - 31.5).hypot(f64::from(y) - 31.5));
    image::RgbaImage::from_fn(64, 64, |x, y| [0, 99, 0, 255 * u8::from(is_leaf(x, y))].into())
        .save(desk.path("a.png"))
        .unwrap();
    let card = "mtllib a.mtl\nusemtl a\nv -32 -32 0\nv 32 -32 0\nv 32 32 0\nv -32 32 0\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nf 1/1 2/2 3/3 4/4\n";
    desk.put("a.obj", card).put("a.mtl", "newmtl a\nmap_Kd a.png\nmap_d a.png\n");
    let marks = desk.grow("mesh a.obj -s stipple --count 300 --light none");
    assert!(marks.len() > 200 && marks.iter().all(|mark| (7.0..25.0).contains(&mark.position.length())));
    desk.run("mesh a.obj --style line -o b.obj");
    let facts = desk.facts("b.obj");
    assert!(
        facts["parts"] == 1 && (facts["area"].as_f64().unwrap() / (512.0 * std::f64::consts::PI) - 1.0).abs() < 0.03,
        "{facts}"
    );
}

/// A bar along y, 40 wide and high, whose four long edges are rounded in so many `facets`.
fn bar(radius: f64, facets: u32) -> String {
    let point = |corner: u32, step: u32| {
        let towards = |quarters: f64| DVec3::new((quarters * FRAC_PI_2).cos(), 0.0, (quarters * FRAC_PI_2).sin());
        towards(f64::from(corner) + 0.5).signum().with_y(0.0) * (20.0 - radius)
            + radius * towards(f64::from(corner) + f64::from(step) / f64::from(facets))
    };
    let ring: Vec<DVec3> = (0..4).flat_map(|corner| (0..=facets).map(move |step| point(corner, step))).collect();
    let vertices: String = ring.iter().map(|at| format!("v {0} -20 {1}\nv {0} 20 {1}\n", at.x, at.z)).collect();
    let side = |k: usize| {
        format!(
            "f {} {} {} {}\n",
            2 * k + 1,
            2 * k + 2,
            (2 * k + 3) % (2 * ring.len()) + 1,
            (2 * k + 2) % (2 * ring.len()) + 1
        )
    };
    vertices + &(0..ring.len()).map(side).collect::<String>()
}

#[test]
fn a_small_fillet_gets_one_line_and_a_large_one_its_tangent_lines() {
    let desk = Desk::new();
    for (radius, facets, lines) in [(1.0, 3, 3), (1.0, 4, 3), (1.0, 16, 3), (12.0, 16, 6)] {
        desk.put("a.obj", bar(radius, facets));
        desk.run(
            "mesh a.obj --outline --outline-width 5 --azimuth 30 --elevation 0 --size 400 --renderer cpu -o a.png",
        );
        let picture = desk.picture("a.png");
        let found = (1..400).filter(|&x| ink(&picture, x, 200) > 0.4 && ink(&picture, x - 1, 200) <= 0.4).count();
        assert_eq!(found, lines, "{radius} in {facets}");
    }
}

#[test]
fn a_blank_picture_is_explained() {
    let desk = Desk::new();
    let said = desk.put("a.obj", CUBE).notices(&format!("mesh a.obj -s stipple --target 9,0,0 {FRONT} -o a.png"));
    assert!(tone(&desk.picture("a.png")) == 0.0 && said.contains("blank: the model is out of view"), "{said}");
    let said = desk.notices(&format!("mesh a.obj -s stipple --only back {FRONT} -o a.svg"));
    assert!(said.contains("blank: what is in view is bare"), "{said}");
    assert_eq!(desk.notices(&format!("mesh a.obj -s stipple {FRONT} -o a.png")), "");
}
