//! Scenes of several objects: their places, their looks, their ground, and how they leave each other alone.

use glam::DVec3;
use image::RgbaImage;

use crate::desk::{CUBE, Desk, Element, ink, mean, tone};

/// From the front, with 100 pixels to a unit and the origin in the middle of the picture.
const FRONT: &str = "--azimuth 0 --elevation 0 --projection orthographic --target 0,0,0 --span 4 --size 400";

fn bounds(elements: impl Iterator<Item = Element>) -> [DVec3; 2] {
    elements.fold([DVec3::MAX, DVec3::MIN], |[low, high], own| [low.min(own.position), high.max(own.position)])
}

fn tone_in(picture: &RgbaImage, [left, top, right, bottom]: [u32; 4]) -> f64 {
    mean((top..bottom).flat_map(|y| (left..right).map(move |x| ink(picture, x, y))))
}

/// How many pixels in these `columns` are plainly of the colour `channel`.
fn coloured(picture: &RgbaImage, columns: std::ops::Range<u32>, channel: usize) -> usize {
    let is_of = |pixel: &image::Rgba<u8>| pixel[channel].saturating_sub(pixel[(channel + 1) % 3]) > 80;
    picture.enumerate_pixels().filter(|(x, _, pixel)| columns.contains(x) && is_of(pixel)).count()
}

/// A box between two corners, as lines to add to an OBJ.
fn block(low: [f64; 3], high: [f64; 3]) -> String {
    let corner = |corner: [f32; 3]| [0, 1, 2].map(|axis| if corner[axis] == 0.0 { low[axis] } else { high[axis] });
    let vertices = crate::desk::CORNERS.map(corner).map(|[x, y, z]| format!("v {x} {y} {z}\n"));
    let faces =
        crate::desk::TRIANGLES.map(|face| face.map(|own| own as i32 - 8)).map(|[a, b, c]| format!("f {a} {b} {c}\n"));
    vertices.concat() + &faces.concat()
}

#[test]
fn an_object_has_a_place_a_turn_a_size_an_up_a_unit_and_something_to_stand_on() {
    let desk = Desk::new();
    desk.put("cube.obj", CUBE).put("post.obj", block([0.0; 3], [10.0, 20.0, 100.0]));
    let of_post = |settings: &str| {
        let objects = format!("--object name=table --object sample=stipple:{settings}");
        let job = format!("mesh cube.obj post.obj -s stipple --light none --count 3000 --units cm {objects}");
        bounds(desk.grow(&job).into_iter().filter(|element| element.layer == 1))
    };
    let is = |[low, high]: [DVec3; 2], wanted: [[f64; 3]; 2]| {
        assert!(low.distance(wanted[0].into()) < 0.15 && high.distance(wanted[1].into()) < 0.15, "{low} {high}");
    };
    is(of_post("size=5:place=4,1,0"), [[3.75, 1.0, -2.5], [4.25, 2.0, 2.5]]);
    is(of_post("size=5:place=4,1,0:turn=90:on=ground"), [[1.5, 0.0, -0.25], [6.5, 1.0, 0.25]]);
    is(of_post("unit=mm:up=z:place=4,0,0"), [[3.5, 0.0, -1.0], [4.5, 10.0, 1.0]]);
    is(of_post("size=20mm:place=0.5,7,0.5:on=table"), [[0.4, 1.0, -0.5], [0.6, 1.4, 1.5]]);
}

#[test]
fn models_that_would_pass_through_each_other_stand_in_a_row() {
    let desk = Desk::new();
    desk.put("a.obj", CUBE).put("b.obj", CUBE);
    assert!(desk.notices("mesh a.obj b.obj -s stipple --count 400 --light none -o a.json").contains("--row no"));
    let width = |elements: Vec<Element>| bounds(elements.into_iter()).map(|end| end.x).into_iter().reduce(|a, b| b - a);
    assert!(width(desk.elements("a.json")).unwrap() > 2.0);
    assert!(width(desk.grow("mesh a.obj b.obj -s stipple --count 400 --light none --row no")).unwrap() < 1.01);
}

#[test]
fn each_object_and_each_part_may_have_its_own_ink_and_lines_and_the_ground_has_neither() {
    let desk = Desk::new();
    desk.put("cube.obj", CUBE);
    let looks = "--object place=-1,0,0:colour=red:outline-colour=lime --object place=1,0,0:sample=hatch:colour=blue";
    let job = format!("mesh cube.obj cube.obj -s stipple --outline --light none {looks} {FRONT}");
    desk.run(&format!("{job} -o a.png -o a.svg"));
    for picture in [desk.picture("a.png"), desk.rasterised("a.svg")] {
        let [left, right] =
            [0..200, 200..400].map(|side| [0, 1, 2].map(|own| coloured(&picture, side.clone(), own) > 50));
        assert_eq!((left, right), ([true, true, false], [false, false, true]));
    }
    desk.run(&format!("mesh cube.obj -s stipple --light none --object parts=front:colour=red {FRONT} -o b.png"));
    assert!(coloured(&desk.picture("b.png"), 200..300, 0) > 50);

    let job = "mesh cube.obj cube.obj --object place=-2,0,0:sample=stipple:colour=red --object place=2,0,0:sample=hatch:colour=blue";
    desk.run(&format!("{job} --size 300 -o bare.png"));
    desk.run(&format!("{job} --size 300 --ground -o ground.png"));
    let greys = |name: &str| {
        desk.picture(name)
            .pixels()
            .filter(|pixel| pixel[0] == pixel[1] && pixel[1] == pixel[2] && pixel[0] < 200)
            .count()
    };
    assert!(greys("ground.png") > greys("bare.png") + 100, "{} {}", greys("ground.png"), greys("bare.png"));
}

#[test]
fn objects_hide_and_shade_each_other() {
    let desk = Desk::new();
    desk.put("wall.obj", block([-2.0, -2.0, -0.2], [2.0, 2.0, 0.0]))
        .put("lid.obj", block([-0.5, -0.5, 1.0], [0.5, 0.5, 1.1]));
    let objects = "--row no --object colour=red --object colour=blue";
    desk.run(&format!("mesh wall.obj lid.obj -s stipple {objects} --light 1,0,1 --shadows {FRONT} -o a.png"));
    let picture = desk.picture("a.png");
    let middle = image::imageops::crop_imm(&picture, 155, 155, 90, 90).to_image();
    assert_eq!(coloured(&middle, 0..90, 0), 0);
    let [shaded, lit] = [[60, 165, 130, 235], [270, 165, 340, 235]].map(|area| tone_in(&picture, area));
    assert!(shaded > 1.5 * lit, "{shaded} {lit}");
}

#[test]
fn a_piece_of_a_file_is_drawn_the_same_on_a_floor_and_with_a_box_far_away() {
    let (desk, pear) = (Desk::new(), std::str::from_utf8(engrain::built_in("pear").unwrap()).unwrap());
    let company = [String::new(), block([-900.0, -9.0, -900.0], [900.0, -1.0, 900.0]), block([4000.0; 3], [4300.0; 3])];
    for look in ["--style line", "--style hatch"] {
        let tones = company.each_ref().map(|other| {
            desk.put("a.obj", format!("{pear}{other}"));
            let camera = "--azimuth 0 --elevation 0 --projection orthographic --target 0,60,0 --span 130 --size 300";
            desk.run(&format!("mesh a.obj {look} {camera} -o a.png"));
            tone_in(&desk.picture("a.png"), [50, 0, 250, 270])
        });
        assert!(tones[0] > 0.005 && tones.iter().all(|own| (own / tones[0] - 1.0).abs() < 0.12), "{look}: {tones:?}");
    }
}

#[test]
fn what_is_far_has_fewer_marks_and_none_that_are_finer() {
    let desk = Desk::new();
    desk.put("cube.obj", CUBE);
    let objects = "--object place=-0.7,-0.5,0 --object size=5:place=3.5,-2.5,-22";
    let camera = "--position 0,0,5 --target 0,0,0 --fov 35 --size 600";
    desk.run(&format!("mesh cube.obj cube.obj -s stipple --light none {objects} {camera} -o a.png -o a.svg"));
    let picture = desk.picture("a.png");
    let [near, far] = [[80, 230, 230, 370], [360, 230, 490, 370]].map(|area| tone_in(&picture, area));
    assert!(far < 0.9 * near && far > 0.1 * near, "{near} {far}");
    // The width of each dot, by the side of the picture that it is on.
    let dots = desk.polylines("a.svg").into_iter();
    let (left, right): (Vec<_>, Vec<_>) = dots.partition(|dot| dot[0].x < 300.0);
    let width = |dot: &Vec<glam::Vec2>| f64::from(dot.iter().map(|point| point.distance(dot[0])).fold(0.0, f32::max));
    let [near, far] = [left, right].map(|dots| mean(dots.iter().map(width)));
    assert!(far > 0.6 * near, "{near} {far}");
}

#[test]
fn an_extension_changes_nothing_and_the_arrangement_of_a_plot_is_that_plot() {
    let desk = Desk::new();
    let job = "mesh pear -s stipple --outline --size 300";
    desk.run(&format!("{job} -o alone.png"));
    desk.run(&format!("{job} -o with.png -o with.json -o with.svg"));
    assert!(desk.picture("alone.png") == desk.picture("with.png") && tone(&desk.picture("with.png")) > 0.01);
    assert!(desk.elements("with.json").iter().any(|element| element.normal.z < -0.9));

    let job = "mesh pear -s hatch --outline --plot 80x80mm";
    desk.run(&format!("{job} -o plot.svg"));
    desk.run(&format!("{job} -o plot.json"));
    desk.run(&format!("{job} --arrangement plot.json -o again.svg"));
    let length = |name: &str| desk.polylines(name).iter().map(|line| crate::desk::length(line)).sum::<f32>();
    assert!((length("again.svg") / length("plot.svg") - 1.0).abs() < 0.005);
}

#[test]
fn objects_that_cannot_be_are_refused_by_name() {
    let desk = Desk::new();
    desk.put("cube.obj", CUBE);
    let job = "mesh cube.obj pear -s stipple -o a.png --object name=box --object";
    desk.refuse(&format!("{job} on=shelf"), 2, &["shelf"]);
    desk.refuse(&format!("{job} style=gothic"), 2, &["gothic"]);
    desk.refuse(&format!("{job} turn=1 --object turn=2"), 2, &["object", "3 times"]);
    desk.refuse("mesh cube.obj missing.obj -s stipple -o a.png", 1, &["missing.obj"]);
}
