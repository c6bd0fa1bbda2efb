//! Pictures for print: true sizes, scales, layers and PDF; and cameras that are placed.

use image::RgbaImage;

use crate::desk::{CUBE, Desk, ink, mean, succeed};

/// The first and the last column that has ink in row `y`.
fn inked_span(picture: &RgbaImage, y: u32) -> [u32; 2] {
    let mut inked = (0..picture.width()).filter(|&x| ink(picture, x, y) > 0.3);
    [inked.next().unwrap(), inked.next_back().unwrap()]
}

fn difference(a: &RgbaImage, b: &RgbaImage) -> f64 {
    let [a, b] = [a, b].map(|picture| image::imageops::thumbnail(picture, 40, 40));
    mean(a.iter().zip(b.iter()).map(|(a, b)| f64::from(a.abs_diff(*b))))
}

#[test]
fn a_drawing_to_scale_measures_true_in_svg_png_and_pdf() {
    let desk = Desk::new();
    desk.put("cube.obj", CUBE);
    let job = "mesh cube.obj --outline --azimuth 0 --elevation 0 --renderer cpu --size 100x80mm --dpi 254";
    desk.run(&format!("{job} --units m --print-scale 1:20 --scale-bar -o a.svg -o a.png -o a.pdf"));
    assert!(desk.text("a.svg").contains(r#"width="100mm" height="80mm""#));
    let reader = png::Decoder::new(std::io::Cursor::new(desk.bytes("a.png"))).read_info().unwrap();
    assert_eq!(reader.info().pixel_dims.unwrap().xppu, 10_000);
    succeed(&mut desk.program("pdftoppm", "-r 254 -png -singlefile a.pdf pdf"));
    succeed(&mut desk.program("rsvg-convert", "-b white -d 254 -p 254 a.svg -o svg.png"));
    for name in ["a.png", "pdf.png", "svg.png"] {
        // A metre is 50 mm, and the bar of half a metre is 25.
        let picture = desk.picture(name);
        let [left, right] = inked_span(&picture, 400);
        assert!(picture.width().abs_diff(1000) <= 1 && (right - left).abs_diff(500) <= 3, "{name}: {left} {right}");
        let bar = (20..1000).take_while(|&x| ink(&picture, x, 779).max(ink(&picture, x, 780)) > 0.3).count();
        assert!(bar.abs_diff(250) <= 2, "{name}: {bar}");
    }
    let said = desk.command(&format!("{job} --print-scale 1:20 -o a.png")).output().unwrap().stderr;
    assert!(String::from_utf8_lossy(&said).contains("--units"));
    desk.refuse(
        &format!("{job} --print-scale 1:2 --projection perspective -o a.png"),
        2,
        &["print-scale", "orthographic"],
    );
}

#[test]
fn each_kind_of_line_and_each_ink_has_a_layer_whose_name_stays_text() {
    let desk = Desk::new();
    desk.put("cube.obj", CUBE).put("a<b>&\"c\").svg", include_str!("../../samples/stipple.svg"));
    desk.run("mesh cube.obj -s a<b>&\"c\").svg -s leaves --count 200 --hidden-lines --size 300 -o a.svg -o a.pdf");
    let text = desk.text("a.svg");
    let labels: Vec<&str> =
        text.split("inkscape:label=\"").skip(1).map(|rest| rest.split('"').next().unwrap()).collect();
    assert_eq!(
        labels,
        ["1 a&lt;b&gt;&amp;&quot;c&quot;)", "2 leaves", "3 hidden edges", "4 creases", "5 outer contour"]
    );
    assert!(succeed(&mut desk.program("vpype", "read a.svg stat")).contains("Layer 5"));
    assert!(String::from_utf8_lossy(&desk.bytes("a.pdf")).contains("(4 creases)"));
    succeed(&mut desk.program("pdftoppm", "-r 384 -png -singlefile a.pdf pdf"));
    assert!(difference(&desk.picture("pdf.png"), &desk.rasterised("a.svg")) < 2.5);
}

#[test]
fn a_page_and_a_plot_are_pdfs_of_their_own_size() {
    let desk = Desk::new();
    for (job, size) in
        [("fill -s confetti --size 2x1in", "144 x 72"), ("mesh knot --outline --plot letter", "612 x 792")]
    {
        desk.run(&format!("{job} -o a.pdf"));
        assert!(succeed(&mut desk.program("pdfinfo", "a.pdf")).contains(size), "{job}");
    }
}

#[test]
fn a_placed_camera_sees_what_its_angle_takes_in() {
    let desk = Desk::new();
    desk.put("cube.obj", CUBE);
    // The near face is a unit wide and a unit away, so it spans half of a right angle's picture.
    desk.run("mesh cube.obj --outline --position 0.5,0.5,2 --fov 90 --size 400 -o a.png");
    let [left, right] = inked_span(&desk.picture("a.png"), 200);
    assert!(left.abs_diff(100) <= 1 && right.abs_diff(300) <= 1, "{left} {right}");
}

#[test]
fn a_span_frames_the_view_and_a_roll_turns_it() {
    let desk = Desk::new();
    desk.put("cube.obj", CUBE);
    // The target is a corner of the near face, which is up and to the right of it until the camera leans.
    let job = "mesh cube.obj --outline --projection orthographic --azimuth 0 --elevation 0 --target 0,0,1 --span 4 --size 400";
    for (roll, row, wanted) in [(0, 150, [200, 300]), (90, 250, [200, 300]), (-90, 150, [100, 200])] {
        desk.run(&format!("{job} --roll {roll} -o a.png"));
        let [left, right] = inked_span(&desk.picture("a.png"), row);
        assert!(left.abs_diff(wanted[0]) <= 1 && right.abs_diff(wanted[1]) <= 1, "{roll}: {left} {right}");
    }
}

#[test]
fn inside_a_room_the_walls_are_lit_from_within_and_every_output_agrees() {
    let desk = Desk::new();
    desk.put("room.obj", CUBE);
    let job = "mesh room.obj -s stipple --count 6000 --outline --position 0.5,0.5,0.7 --target 0.5,0.5,0 --fov 110 --light 0,1,0.2 --size 300";
    desk.run(&format!("{job} --renderer cpu -o a.png -o a.svg"));
    desk.run(&format!("{job} --renderer gpu -o b.png"));
    let picture = desk.picture("a.png");
    let band = |top: u32| {
        mean((100..200).flat_map(|x| (top..top + 50).map(move |y| (x, y))).map(|(x, y)| ink(&picture, x, y)))
    };
    assert!(band(5) > 0.2 && band(245) < 0.05, "the ceiling {} is dark, and the floor {} lit", band(5), band(245));
    assert!(
        difference(&picture, &desk.picture("b.png")) < 2.0 && difference(&picture, &desk.rasterised("a.svg")) < 4.0
    );
}

#[test]
fn a_sheet_may_be_named_and_a_pdf_is_exactly_its_size() {
    let desk = Desk::new();
    for (job, wanted) in [
        ("mesh vase --style line --size a4", [210.0, 297.0]),
        ("fill -s leaves --size A6-landscape", [148.0, 105.0]),
        ("mesh vase --style line --size 100x70mm --dpi 50", [100.0, 70.0]),
    ] {
        desk.run(&format!("{job} --save-scene a.toml"));
        desk.run("run a.toml -o a.pdf");
        let facts = crate::desk::succeed(&mut desk.program("pdfinfo", "a.pdf"));
        let size = facts
            .split("Page size:")
            .nth(1)
            .unwrap()
            .split_whitespace()
            .step_by(2)
            .map(|side| side.parse::<f64>().unwrap());
        assert!(
            wanted.into_iter().zip(size).all(|(wanted, points)| (points * 25.4 / 72.0 - wanted).abs() < 0.002),
            "{job}: {facts}"
        );
    }
    let scene = "version = 1\n[model]\nsource = 'vase'\noutline = true\n[plot]\nsheet = 'a3-landscape'\n";
    desk.put("a.toml", scene).run("run a.toml -o a.svg");
    desk.run("mesh vase --outline --plot a3-landscape -o b.svg");
    assert!(desk.text("a.svg") == desk.text("b.svg"));
    desk.put("a.toml", scene.replace("a3", "a33")).refuse("run a.toml -o a.svg", 1, &["a.toml:6", "no sheet"]);
}
