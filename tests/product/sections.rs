//! Sections: what is taken away, and how the faces of the cut are drawn.

use glam::Vec2;
use image::RgbaImage;

use crate::desk::{CUBE, Desk, ink, length, mean, succeed, tone};

/// The cube from the front: it covers pixels 100 to 300 each way.
const FRONT: &str = "--azimuth 0 --elevation 0 --projection orthographic --target 0.5,0.5,0.5 --span 2 --size 400";

fn tone_round(picture: &RgbaImage, [x, y]: [u32; 2], reach: u32) -> f64 {
    mean((y - reach..y + reach).flat_map(|y| (x - reach..x + reach).map(move |x| ink(picture, x, y))))
}

#[test]
fn a_cut_is_hatched_evenly_up_to_its_heavy_edge_in_every_flat_output() {
    let desk = Desk::new();
    desk.put("cube.obj", CUBE);
    let job = format!("mesh cube.obj --style line {FRONT}");
    desk.run(&format!("{job} --section 0,0,1 -o a.png -o a.svg -o a.pdf"));
    desk.run(&format!("{job} -o whole.png"));
    succeed(&mut desk.program("pdftoppm", "-r 384 -png -singlefile a.pdf pdf"));
    let pdf = image::imageops::thumbnail(&desk.picture("pdf.png"), 400, 400);
    let edge = |picture: &RgbaImage| mean((150..250).map(|y| (94..104).map(|x| ink(picture, x, y)).sum::<f64>()));
    for picture in [desk.picture("a.png"), desk.rasterised("a.svg"), pdf] {
        let tones = [[200, 200], [122, 122], [278, 122], [122, 278]].map(|at| tone_round(&picture, at, 18));
        assert!(tones[0] > 0.03 && tones.iter().all(|own| (own / tones[0] - 1.0).abs() < 0.15), "{tones:?}");
        assert_eq!(tone_round(&picture, [80, 200], 14), 0.0);
        assert!(edge(&picture) > 1.3 * edge(&desk.picture("whole.png")));
    }
    desk.run("mesh cube.obj --style line --azimuth 0 --elevation 0 --section z --plot 60x60mm -o plot.svg");
    assert!(desk.polylines("plot.svg").iter().map(|line| length(line)).sum::<f32>() > 500.0);
}

#[test]
fn the_side_that_the_normal_points_to_goes_and_two_planes_take_a_quarter() {
    let desk = Desk::new();
    desk.put("cube.obj", CUBE);
    let left = |planes: &str| {
        desk.run(&format!("mesh cube.obj -s stipple --light none --count 9000 {FRONT} {planes} -o a.png"));
        let picture = desk.picture("a.png");
        [[125, 150], [175, 150], [250, 150], [250, 250]].map(|at| tone_round(&picture, at, 18) > 0.0)
    };
    assert_eq!(left("--section 1,0,0"), [true, true, false, false]);
    assert_eq!(left("--section 2,0,0:0.25"), [true, false, false, false]);
    assert_eq!(left("--section -1,0,0:-0.25"), [false, true, true, true]);
    assert_eq!(left("--section x --section y"), [true, true, false, true]);
}

#[test]
fn a_cut_may_be_solid_or_bare_or_in_a_sample_and_a_hole_does_not_spoil_it() {
    let desk = Desk::new();
    // Every face of the pear that the plane crosses near one place is gone.
    let pear = std::str::from_utf8(engrain::built_in("pear").unwrap()).unwrap();
    let is_kept = |(number, _): &(usize, &str)| !(number / 40 == 20 && (8..12).contains(&(number % 40)));
    let faces = pear.lines().filter(|line| line.starts_with('f')).enumerate().filter(is_kept).map(|(_, line)| line);
    let holed = Vec::from_iter(pear.lines().filter(|line| line.starts_with('v')).chain(faces)).join("\n");
    desk.put("holed.obj", holed);
    assert!(desk.facts("holed.obj")["border_edges"].as_u64().unwrap() > 0);
    let filled = |model: &str, fill: &str| {
        let job = format!("mesh {model} --style line --azimuth 0 --elevation 0 --size 300 --section z:0.5");
        desk.run(&format!("{job} --section-fill {fill} -o a.png"));
        desk.picture("a.png")
    };
    let middle = |fill: &str| tone_round(&filled("pear", fill), [150, 210], 30);
    assert_eq!((middle("solid").round(), middle("none")), (1.0, 0.0));
    assert!((0.01..0.5).contains(&middle("stipple")));
    assert!((tone(&filled("holed.obj", "solid")) / tone(&filled("pear", "solid")) - 1.0).abs() < 0.01);
}

#[test]
fn neighbouring_parts_are_hatched_at_different_angles() {
    let desk = Desk::new();
    desk.put("cube.obj", CUBE);
    let objects = "--object place=-0.5,0,0 --object place=0.5,0,0 --azimuth 0 --elevation 0 --projection orthographic";
    desk.run(&format!("mesh cube.obj cube.obj --style line {objects} --section z --plot 100x60mm -o a.svg"));
    let lines: Vec<Vec<Vec2>> = desk.polylines("a.svg");
    let middle = mean(lines.iter().flatten().map(|point| f64::from(point.x))) as f32;
    // The slope of the steps on one side, weighted by length. Level and upright steps count for nothing.
    let slant = |side: f32| {
        let steps = lines
            .iter()
            .flat_map(|line| line.windows(2))
            .filter(|step| (step[0].x + step[1].x - 2.0 * middle) * side > 0.0);
        steps.map(|step| step[1] - step[0]).map(|way| way.x * way.y / way.length().max(1e-6)).sum::<f32>()
    };
    assert!(slant(-1.0) * slant(1.0) < 0.0 && slant(1.0).abs() > 100.0, "{} {}", slant(-1.0), slant(1.0));
}

#[test]
fn a_section_leaves_3d_files_whole_and_a_plane_needs_a_direction() {
    let desk = Desk::new();
    assert_eq!(
        desk.grow("mesh pear -s stipple --count 300 --section x"),
        desk.grow("mesh pear -s stipple --count 300")
    );
    desk.refuse("mesh pear -s stipple --section 0,0,0 -o a.png", 2, &["section"]);
}
