//! Marks that are raised or carved, as one solid for a 3D printer.

use engrain::{Relief, Scene, Silent, Strokes, Studio};
use glam::DVec3;

use crate::desk::{CORNERS, CUBE, Desk, TRIANGLES, mean, succeed, svg};
use crate::solids::Solid;
use crate::surfaces::{ball, swept};

/// An OBJ of a box between two corners. It faces inwards if they are mirrored.
pub fn block(low: [f32; 3], high: [f32; 3]) -> String {
    let corner = |at: &[f32; 3]| [0, 1, 2].map(|k| (low[k] + at[k] * (high[k] - low[k])).to_string()).join(" ");
    let face = |corners: &[u32; 3]| corners.map(|corner| (i64::from(corner) - 8).to_string()).join(" ");
    let vertices = CORNERS.iter().map(|at| format!("v {}\n", corner(at)));
    vertices.chain(TRIANGLES.iter().map(|corners| format!("f {}\n", face(corners)))).collect()
}

/// With a cube of 40 mm, and one that is hollow with walls of 2.
fn workshop() -> Desk {
    let (desk, cube) = (Desk::new(), block([0.0; 3], [40.0; 3]));
    desk.put("cube.obj", &cube).put("hollow.obj", cube + &block([38.0, 2.0, 2.0], [2.0, 38.0, 38.0]));
    let cross = |k: u32| {
        let (x, y) = (4 + k % 5 * 20 + k * 7 % 4, 8 + k / 5 * 20 + k * 5 % 3);
        format!(r#"<path d="M{x} {y}h4v-4h4v4h4v4h-4v4h-4v-4h-4z" transform="rotate({} {} {y})"/>"#, k * 37, x + 6)
    };
    desk.put("crosses.svg", svg(100.0, 100.0, &(0..25).map(cross).collect::<String>()));
    desk
}

fn solid(desk: &Desk, arguments: &str) -> (Solid, String) {
    let notices = desk.notices(&format!("mesh {arguments} -o out.stl"));
    let solid = Solid::from_stl(&desk.bytes("out.stl"));
    assert!(solid.is_manifold(), "{arguments}");
    (solid, notices)
}

/// Each kind of mark, raised and carved by `height` on a model of so many `shells`.
fn assert_every_kind_is_sound(model: &str, height: f64, shells: usize) {
    let (desk, mut studio) = (workshop(), Studio::new());
    let source = if model.contains('.') { desk.path(model) } else { model.into() };
    for sample in ["stipple".into(), "hatch".into(), desk.path("crosses.svg"), "honeycomb".into()] {
        for height in [height, -height] {
            let mut scene = Scene::on_model(&source, &sample);
            let mut relief = Relief::default();
            (relief.height, scene.export.lift, scene.layers[0].count) = (height.into(), Some(0.0), Some(250));
            scene.relief = Some(relief);
            let (artwork, mut bytes) = (studio.grow(&scene, &Silent).unwrap(), Vec::new());
            artwork.sculpt(&scene, &Silent).unwrap().write_stl(&mut bytes).unwrap();
            let (solid, case) = (Solid::from_stl(&bytes), format!("{model}, {}, {height}", sample.display()));
            assert!(solid.is_manifold() && solid.shells() == shells, "{case}");

            let flat = artwork.drape(&scene, Strokes::Ribbons, &Silent).unwrap().triangles();
            let [plain, ink @ ..] = &flat.iter().map(Solid::from_triangles).collect::<Vec<_>>()[..] else { panic!() };
            let is_on_bed = |at: DVec3| at.y < plain.lowest() + 1e-3 * height.abs();
            let area: f64 = ink.iter().map(|ink| ink.area(|_| true) - ink.area(is_on_bed)).sum();
            let share = (solid.volume() - plain.volume()) / (area * height);
            assert!((share - 1.0).abs() < 0.15, "{case}: {share}");
            let is_as_flat = (solid.area(is_on_bed) - plain.area(is_on_bed)).abs() <= 1e-4 * plain.area(is_on_bed);
            assert!(solid.lowest() == plain.lowest() && is_as_flat, "{case}");
        }
    }
}

#[test]
fn every_kind_of_mark_is_sound_on_a_cube() {
    assert_every_kind_is_sound("cube.obj", 0.5, 1);
}

#[test]
fn every_kind_of_mark_is_sound_on_a_hollow_box() {
    assert_every_kind_is_sound("hollow.obj", 0.5, 2);
}

#[test]
fn every_kind_of_mark_is_sound_on_the_vase() {
    assert_every_kind_is_sound("vase", 0.008, 1);
}

#[test]
fn every_kind_of_mark_is_sound_on_the_cat() {
    assert_every_kind_is_sound("cat", 0.008, 1);
}

#[test]
fn a_slicer_finds_nothing_to_repair_in_any_format_and_slices_the_part() {
    let desk = workshop();
    desk.run("mesh cube.obj -s honeycomb --spacing 6mm --relief 0.8mm --profile round --up z -o a.stl -o a.3mf -o a.obj -o a.ply -o a.glb");
    desk.run(
        "mesh cat -s stipple --count 500 --weight 3 --units in --relief -0.4mm --profile bevel -o cat.3mf -o cat.stl",
    );
    desk.run("mesh hollow.obj -s crosses.svg --count 200 --relief -1 --two-colour -o inlay.3mf");
    let slicer = |arguments: &str| succeed(desk.program("prusa-slicer", arguments).env("HOME", desk.path("")));
    let volume = Solid::from_stl(&desk.bytes("a.stl")).volume();
    let cat = Solid::from_stl(&desk.bytes("cat.stl")).volume();
    let inlaid = 40_f64.powi(3) - 36_f64.powi(3);
    for (file, volume) in [
        ("a.stl", volume),
        ("a.3mf", volume),
        ("a.obj", volume),
        ("cat.stl", cat),
        ("cat.3mf", cat * 25.4_f64.powi(3)),
        ("inlay.3mf", inlaid),
    ] {
        let facts = slicer(&format!("--info {file}"));
        let is_repaired = ["_fixed", "_removed", "_reversed", "_added", "degenerate", "open_edges", "backwards"]
            .iter()
            .any(|word| facts.contains(word));
        let volumes = facts.lines().filter_map(|line| line.strip_prefix("volume = ")?.parse::<f64>().ok());
        let is_whole = (volumes.sum::<f64>() / volume - 1.0).abs() < 0.002;
        assert!(
            facts.contains("manifold = yes") && !facts.contains("manifold = no") && !is_repaired && is_whole,
            "{file}: {facts}"
        );
    }
    slicer("--export-gcode --layer-height 0.3 --fill-density 0 --output a.gcode a.3mf");
    let layers = desk.text("a.gcode").matches(";LAYER_CHANGE").count();
    assert!((135..=137).contains(&layers), "40.8 mm in layers of 0.3: {layers}");
    for file in ["a.3mf", "a.ply", "a.glb", "a.obj"] {
        let (read, stl) = (desk.measure(file), desk.measure("a.stl"));
        assert!(read.0 == stl.0 && (read.1 / stl.1 - 1.0).abs() < 1e-5, "{file}: {read:?}, {stl:?}");
    }
}

#[test]
fn edges_follow_the_outlines_and_each_profile_has_its_volume() {
    let desk = workshop();
    let dots = "cube.obj -s dot.svg --spacing 13 --relief 1 --edge-margin 0.1 --tolerance 0.004";
    desk.put("dot.svg", svg(10.0, 10.0, r#"<circle cx="5" cy="5" r="2"/>"#));
    let (square, _) = solid(&desk, &format!("{dots} -o grown.json"));
    let elements = desk.elements("grown.json");
    let inner =
        elements.iter().filter(|dot| dot.normal.z > 0.9 && (dot.position - 20.0).truncate().abs().max_element() < 16.0);
    let dot = inner.min_by(|a, b| a.position.x.total_cmp(&b.position.x)).unwrap();
    let radius = 2.0 * dot.scale;
    let spread = |at: DVec3| at.truncate().distance(dot.position.truncate());
    let feet = square.vertices.iter().filter(|&&at| at.z == 40.0 && spread(at) < 1.2 * radius);
    assert!(feet.clone().count() > 30 && feet.into_iter().all(|&at| (spread(at) - radius).abs() < 0.012));

    // As solids of revolution, by Pappus: a ring is taken off the cylinder.
    let (cylinder, ring) = (std::f64::consts::PI * radius * radius, |area: f64, inset: f64| {
        std::f64::consts::TAU * (radius - inset) * area
    });
    let rounding = 2.0;
    for (profile, wanted) in [
        ("square", cylinder),
        ("bevel", cylinder - ring(0.5, 1.0 / 3.0)),
        ("round", cylinder - ring(0.2146 * rounding, 0.2234 * rounding)),
    ] {
        let (solid, _) = solid(&desk, &format!("{dots} --profile {profile}"));
        let over = solid.faces().filter(|corners| corners.iter().all(|&at| at.z >= 40.0 && spread(at) < 1.1 * radius));
        let volume: f64 = over.map(|[a, b, c]| (b - a).cross(c - a).z / 2.0 * ((a.z + b.z + c.z) / 3.0 - 40.0)).sum();
        assert!((volume / wanted - 1.0).abs() < 0.025, "{profile}: {volume} for {wanted}");
    }
}

#[test]
fn layers_merge_at_their_own_heights() {
    let (solid, _) = solid(
        &workshop(),
        "cube.obj -s honeycomb -s crosses.svg -s stipple --count 150 --weight 1.5 --relief 1,2,-0.5",
    );
    let in_front =
        solid.vertices.iter().filter(|at| at.z > 30.0 && (**at - 20.0).truncate().abs().max_element() < 15.0);
    let heights: std::collections::BTreeSet<i64> = in_front.map(|at| ((at.z - 40.0) * 100.0).round() as i64).collect();
    assert!(solid.shells() == 1 && heights.into_iter().eq([-50, 0, 50, 100, 150, 200]));
}

#[test]
fn margins_names_and_paint_stay_bare_with_the_model_s_own_triangles() {
    let desk = workshop();
    let (framed, _) = solid(&desk, "cube.obj -s honeycomb --count 300 --relief -1 --edge-margin 3mm");
    let carved = framed.vertices.iter().filter(|at| at.min_element() > 0.5 && at.max_element() < 39.5);
    let nearest = carved.map(|at| {
        at.to_array().map(|along| along.min(40.0 - along)).into_iter().filter(|&gap| gap > 1.01).fold(20.0, f64::min)
    });
    assert!((nearest.fold(20.0, f64::min) - 3.0).abs() < 0.1);

    desk.put("named.obj", CUBE);
    let (named, _) = solid(&desk, "named.obj -s honeycomb --count 300 --relief 0.02 --except front --textured-base");
    assert!(named.vertices.iter().all(|at| at.z <= 1.0) && named.lowest() < -0.019);

    desk.put("ball.obj", swept(24, ball));
    let paint = "paint = [{ brush = 'bare', radius = 0.8, points = [[0, 0, 1]] }]";
    desk.put("s.toml", format!("version = 2\n{paint}\nmodel.source = 'ball.obj'\nrelief.height = 0.05\n[[layers]]\nsample = 'crosses.svg'\ncount = 80"));
    desk.run("run s.toml -o out.stl");
    let near =
        |solid: &Solid| solid.faces().filter(|corners| corners.iter().all(|at| at.distance(DVec3::Z) < 0.4)).count();
    let painted = Solid::from_stl(&desk.bytes("out.stl"));
    desk.run("mesh ball.obj --outline -o out.stl");
    assert!(painted.is_manifold() && near(&painted) == near(&Solid::from_stl(&desk.bytes("out.stl"))));
}

#[test]
fn carving_spares_a_thin_wall_and_raised_marks_do_not_meet_across_a_gap() {
    let desk = workshop();
    let (carved, notices) = solid(&desk, "hollow.obj -s crosses.svg --count 100 --relief -5");
    let depth = |at: &DVec3| at.min(40.0 - at).min_element();
    let deepest = carved.vertices.iter().map(depth).filter(|&depth| depth < 1.999).fold(0.0, f64::max);
    assert!(
        (0.7..0.9).contains(&deepest) && carved.vertices.iter().filter(|at| depth(at) >= 1.999).count() == 8,
        "{deepest}"
    );
    assert!(notices.contains("shallower"), "{notices}");

    desk.put("pair.obj", block([0.0; 3], [20.0; 3]) + &block([21.0, 0.0, 0.0], [41.0, 20.0, 20.0]));
    let (raised, notices) = solid(&desk, "pair.obj -s crosses.svg --count 200 --relief 2 --edge-margin 1");
    let in_gap: Vec<f64> = raised.vertices.iter().map(|at| (at.x - 20.5).abs()).filter(|&off| off < 0.499).collect();
    assert!(
        in_gap.len() > 100
            && in_gap.iter().all(|&off| off > 0.09)
            && raised.shells() == 2
            && notices.contains("shallower")
    );
}

#[test]
fn tall_marks_in_the_hollows_of_the_cat_do_not_pass_through_each_other() {
    let desk = Desk::new();
    let (_, notices) = solid(&desk, "cat -s stipple --count 600 --weight 5 --relief 0.04");
    desk.run("mesh out.stl --lines intersections --hidden-lines -o lines.svg");
    assert!(desk.polylines("lines.svg").is_empty() && notices.contains("shallower"));
}

#[test]
fn two_colours_are_two_closed_bodies_that_fit_together() {
    let desk = workshop();
    for (height, profile) in [(0.8, "square"), (-0.8, "square"), (0.8, "round"), (-0.8, "bevel")] {
        let (whole, _) = solid(
            &desk,
            &format!(
                "cube.obj -s crosses.svg --count 60 --relief {height} --profile {profile} --two-colour --save-scene s.toml"
            ),
        );
        let scene = Scene::open(desk.path("s.toml")).unwrap();
        let bodies = Studio::new().grow(&scene, &Silent).unwrap().sculpt(&scene, &Silent).unwrap().triangles();
        let [model, marks] = [0, 1].map(|k| Solid::from_triangles(&bodies[k]));
        let together = if height > 0.0 { whole.volume() } else { 64_000.0 };
        assert!(model.is_manifold() && marks.is_manifold() && marks.volume() > 300.0, "{height}, {profile}");
        assert!((model.volume() + marks.volume() - together).abs() < 0.01 * marks.volume(), "{height}, {profile}");
    }
}

#[test]
fn a_thousand_marks_are_under_a_million_triangles_and_a_tolerance_makes_them_fewer() {
    let desk = Desk::new();
    let [usual, coarse] = ["", "--tolerance 0.003"].map(|flag| {
        solid(&desk, &format!("vase -s pen-hatch --count 1000 --relief 0.01 --profile round {flag}")).0.triangles.len()
    });
    assert!(usual < 1_000_000 && 10 * coarse < 9 * usual, "{usual}, {coarse}");
}

#[test]
fn sizes_are_real_and_the_light_counts_only_if_it_is_asked_for() {
    let desk = workshop();
    let job = "mesh cube.obj -s stipple --relief 0.5mm";
    let even = desk.grow(&format!("{job} --spacing 4mm"));
    assert!((even.len() as f64 / (9600.0 / 16.0) - 1.0).abs() < 0.1);
    assert_eq!(even, desk.grow(&format!("{job} --spacing 0.4cm --light none")));
    assert_eq!(even, desk.grow(&format!("{job} --spacing 40mm --units cm")));
    let lit = desk.grow(&format!("{job} --spacing 4mm --light 0,1,0"));
    assert!(!lit.iter().any(|dot| dot.normal.y > 0.9));
    let warns = |flags: &str| desk.notices(&format!("{job} {flags} -o a.json")).contains("nozzle");
    assert!(warns("--spacing 1.5mm") && !warns("--spacing 5mm --weight 3"));
}

#[test]
fn a_picture_shows_the_relief_and_a_bake_writes_its_maps() {
    let desk = workshop();
    let roughness = |height: f64| {
        desk.run(&format!(
            "mesh cube.obj -s crosses.svg --count 60 --relief {height} --size 200 --azimuth 0 --elevation 0 -o a.png"
        ));
        let picture = desk.picture("a.png");
        mean(
            (60..140)
                .flat_map(|y| (60..140).map(move |x| (x, y)))
                .map(|(x, y)| f64::from(picture[(x, y)][1].abs_diff(picture[(x + 2, y)][1]))),
        )
    };
    assert!(roughness(0.0) < 0.5 && roughness(1.0) > 4.0 && roughness(-1.0) > 4.0);

    desk.put(
        "sheet.obj",
        "v 0 0 0\nv 40 0 0\nv 40 40 0\nv 0 40 0\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nf 1/1 2/2 3/3 4/4\n",
    );
    let said = desk
        .notices("mesh sheet.obj -s crosses.svg --count 9 --relief 0.5 --profile bevel --bake t.png --bake-size 400");
    let heights = image::open(desk.path("t-height.png")).unwrap().into_luma16();
    let (colours, normals) = (desk.picture("t.png"), desk.picture("t-normal.png"));
    let (mut slopes, height) =
        ([Vec::new(), Vec::new()], |x: u32, y: u32| 0.5 * f64::from(heights[(x, y)][0]) / 65_535.0);
    for (x, y) in (1..399).flat_map(|y| (1..399).map(move |x| (x, y))) {
        assert!(height(x, y) < 0.2 || colours[(x, y)][1] < 60, "what is raised is inked");
        // A texel is a tenth of a unit, so this is a slope of 45 degrees.
        let rises = [height(x + 1, y) - height(x - 1, y), height(x, y - 1) - height(x, y + 1)];
        (0..2).filter(|&axis| rises[axis] > 0.18).for_each(|axis| slopes[axis].push(f64::from(normals[(x, y)][axis])));
    }
    assert!(
        slopes.map(mean).iter().all(|channel| (channel - 41.0).abs() < 6.0) && said.contains("white is 0.5"),
        "{said}"
    );
}

#[test]
fn what_cannot_be_a_solid_is_refused_with_its_cause() {
    let desk = workshop();
    let lidless = CUBE.replace("f 5 6 7 8\n", "");
    desk.put("open.obj", &lidless).put("both.obj", lidless + &block([2.0; 3], [3.0; 3]));
    desk.refuse("mesh open.obj -s stipple --relief 0.01 -o a.stl", 1, &["open.obj", "4 edges", "closed"]);
    let (closed_part, notices) = solid(&desk, "both.obj -s stipple --count 200 --relief 0.01");
    assert!(closed_part.shells() == 1 && notices.contains("1 of 2 parts"), "{notices}");
    desk.refuse("mesh cat -s stipple --relief 3mm -o a.stl", 2, &["--relief", "too much", "--units"]);
    desk.refuse("mesh cat -s stipple --relief 0.1,0.2 -o a.stl", 2, &["--relief", "2 heights"]);
    desk.refuse("mesh cat -s stipple --profile round -o a.stl", 2, &["--relief"]);
    desk.put("s.toml", "version = 2\nmodel.source = 'cat'\nrelief.height = '2 feet'");
    desk.refuse("run s.toml -o a.stl", 1, &["s.toml:3", "not a length"]);
}

#[test]
fn as_tubes_each_fill_is_one_closed_plate() {
    let desk = workshop();
    for sample in ["stipple", "crosses.svg"] {
        let (plates, _) = solid(&desk, &format!("cat -s {sample} --count 500 --light none --marks-only -o a.json"));
        // Past a saddle, a sliver of a mark may meet the rest only at a point, and is then a plate of its own.
        let for_each_mark = plates.shells() as f64 / desk.elements("a.json").len() as f64;
        assert!((1.0..1.05).contains(&for_each_mark) && plates.volume() > 0.0, "{for_each_mark}");
    }
}

#[test]
fn a_very_large_file_is_announced_before_it_is_written() {
    struct Announcement(std::sync::Mutex<String>);
    impl engrain::Observer for Announcement {
        fn notice(&self, message: &str) {
            self.0.lock().unwrap().push_str(message);
        }
    }
    let desk = Desk::new();
    let mut scene = Scene::on_model("knot", "ruled");
    (scene.layers[0].count, scene.light.lamps) = (Some(60_000), Some(Vec::new()));
    scene.outputs = vec![desk.path("large.stl")];
    let heard = Announcement(Default::default());
    engrain::run(&scene, &heard).unwrap();
    let (said, megabytes) =
        (heard.0.into_inner().unwrap(), desk.path("large.stl").metadata().unwrap().len() / 1_000_000);
    assert!(
        megabytes > 200 && said.contains(&format!("about {megabytes} MB")) && said.contains("--count"),
        "{megabytes}: {said}"
    );
}
