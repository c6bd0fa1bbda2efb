//! What a person does in the viewer.
#![cfg(target_os = "linux")]

use engrain::{Brush, Scene};
use image::RgbaImage;

use crate::desk::{CUBE, Desk};
use crate::window::{WINDOW, Window, around, change, darkness, eventually};

const ERROR: [u8; 3] = [190, 30, 30];
const LAMP: [u8; 3] = [255, 214, 90];
const NOTICE: [u8; 3] = [60, 60, 60];

fn scene(window: &Window, name: &str) -> Scene {
    Scene::open(window.desk.path(name)).unwrap()
}

#[test]
fn a_person_draws_a_patch_paints_an_area_bare_saves_reopens_and_exports_a_large_picture() {
    /// On the belly of the vase: the middle of what is painted, and a place that is not.
    const PAINTED: [u32; 2] = [700, 520];
    const UNPAINTED: [u32; 2] = [700, 630];
    let is_painted = |picture: &RgbaImage| {
        darkness(&around(picture, PAINTED, 14)) < 1.0 && darkness(&around(picture, UNPAINTED, 14)) > 15.0
    };
    let desk = Desk::new();
    desk.put("work.toml", "another's");
    let mut window = Window::start(desk, "view vase -s stipple --count 3000");
    let dotted = window.settled("the first drawing", |now| darkness(now) > 1.0);
    assert_eq!(window.title(), "Untitled - engrain");

    for (row, column) in (0..2).flat_map(|row| (0..12).map(move |column| (row, column))) {
        let [x, y] = [50 + 15 * column + 5 * row, 65 + 75 * row + column * 7 % 5];
        window.drag(&[[x, y], [x + 4, y + 30], [x + 11 + column % 3, y + 64]]);
    }
    window.settled("the model in that hand", |now| {
        change(now, &dotted) > 2.0 && darkness(&around(now, PAINTED, 14)) > 15.0
    });
    window.xdotool("key 5");
    window.drag(&[[PAINTED[0] - 30, PAINTED[1]], [PAINTED[0] + 30, PAINTED[1]]]);
    // The brush's ring goes with the pointer.
    window.xdotool(&window.move_to([150, 800]));
    let painted = window.settled("the bare paint", is_painted);
    assert_eq!(window.title(), "Untitled* - engrain");

    window.answer("key ctrl+s");
    window.choose("work.toml");
    assert!(window.is_asking() && window.desk.text("work.toml") == "another's");
    window.answer("key r");
    window.wait_for_title("work.toml - engrain");
    let saved = scene(&window, "work.toml");
    assert_eq!(saved.layers[0].sample, window.desk.path("work-patch.svg"));
    assert_eq!(window.desk.text("work-patch.svg").matches("<polyline").count(), 24);
    assert!(matches!(&saved.paint[..], [paint] if paint.brush == Brush::Bare));

    window.xdotool("key Up");
    window.wait_for_title("work.toml* - engrain");
    window.answer("key ctrl+q");
    assert!(window.is_asking());
    window.answer("key Escape");
    // The window manager's own way to close a window.
    window.answer("key alt+F4");
    assert!(window.is_asking());
    window.end_with("key d");
    assert_eq!(scene(&window, "work.toml"), saved);

    window.open("view work.toml");
    window.settled("the saved drawing", |now| change(now, &painted) < 0.1);
    window.desk.put("large.png", "another's");
    // No key waits for its dialog.
    window.xdotool("key ctrl+e 4 0 0 0 Return l a r g e");
    window.answer("key Return");
    window.settled("the question", |_| window.is_asking());
    assert!(window.is_asking() && window.desk.text("large.png") == "another's");
    window.answer("key r");
    eventually("the export", || window.desk.bytes("large.png").starts_with(b"\x89PNG").then_some(()));
    window.answer("key ctrl+q");
    window.end_with("key Return");

    let large = window.desk.picture("large.png");
    assert_eq!(large.dimensions(), (4000, 4000));
    assert!(is_painted(&large) && change(&large, &painted) < 2.0, "it is the picture that was on screen");
    window.desk.run("run work.toml -o again.png");
    assert!(window.desk.bytes("again.png") == window.desk.bytes("large.png"));
}

#[test]
fn unsaved_work_outlasts_a_crash_and_another_model_does_not_take_the_scene_s_file() {
    let desk = Desk::new();
    desk.put("cube.obj", CUBE).run("mesh knot -s stipple --count 1500 --save-scene knot.toml");
    let mut window = Window::start(desk, "view knot.toml");
    let first = window.settled("the first drawing", |now| darkness(now) > 1.0);
    window.xdotool("key Up key Up");
    let denser = window.settled("denser ink", |now| darkness(now) > 1.2 * darkness(&first));

    window.open("view");
    eventually("the offer to recover", || window.is_asking().then_some(()));
    window.answer("key Return");
    window.settled("the recovered drawing", |now| change(now, &denser) < 0.1);
    assert_eq!(window.title(), "knot.toml* - engrain");
    window.answer("key ctrl+s");
    window.answer("key r");
    window.wait_for_title("knot.toml - engrain");
    let saved = scene(&window, "knot.toml");
    assert!(saved.layers[0].density > 1.5);

    // A name is copied out of the chooser, and pasted on the window.
    window.answer("key ctrl+o");
    window.answer("type cube.obj");
    window.answer("key ctrl+a key ctrl+c");
    window.answer("key Escape");
    window.xdotool("key ctrl+v");
    window.wait_for_title("Untitled - engrain");
    window.answer("key ctrl+s");
    window.answer("key Return");
    window.wait_for_title("cube.toml - engrain");
    assert_eq!(scene(&window, "knot.toml"), saved);

    window.xdotool(&format!("windowsize --sync {} 200 200", window.id));
    assert!(window.xdotool(&format!("getwindowgeometry {}", window.id)).contains("960x560"));
    window.end_with("key ctrl+q");
}

#[test]
fn a_person_can_orbit_relight_undo_and_mend_a_sample_in_another_program() {
    const VIEW: &str = "view knot -s s.svg --shade thin --count 2500 --outline --azimuth 100";
    let turn_and_relight = |window: &Window| {
        let first = window.settled("the first drawing", |now| darkness(now) > 3.0);
        window.drag(&[[560, 400], [600, 400], [760, 400]]);
        let turned = window.settled("the model to turn", |now| change(now, &first) > 2.0);
        window.hold_and_move(3, [960, 700], "the ink to follow the light while it is held", &turned);
        // On a busy machine, the frame of the press alone can stand for a while.
        let has_lamp = |now: &RgbaImage| around(now, [960, 700], 12).pixels().any(|pixel| pixel.0[..3] == LAMP);
        let relit = window.settled("the lamp to reach the pointer", has_lamp);
        window.xdotool("mouseup 3");
        let regrown = window.settled("the light's handle to go", |now| *now != relit);
        assert!(change(&regrown, &relit) < 0.3, "the renderer and the growth agree on the new light");
        regrown
    };
    let desk = Desk::new();
    desk.put("s.svg", include_str!("../../samples/stipple.svg"));
    let mut window = Window::start(desk, &format!("{VIEW} --renderer cpu"));
    let by_processor = turn_and_relight(&window);
    window.answer("key ctrl+q");
    window.end_with("key d");
    window.open(&format!("{VIEW} --renderer gpu"));
    let regrown = turn_and_relight(&window);
    assert!(change(&regrown, &by_processor) < 0.5, "the two renderers show one picture");

    window.xdotool("key Up key Up");
    let denser = window.settled("denser ink", |now| darkness(now) > 1.25 * darkness(&regrown));
    window.xdotool("key ctrl+z");
    let undone = window.settled("undo", |now| darkness(now) < 0.9 * darkness(&denser));

    window.desk.put("s.svg", "<svg");
    let broken = window.settled("the error", |_| window.count(ERROR) > 500);
    assert!(change(&broken, &undone) < 2.5, "the drawing stays");
    window.desk.put("s.svg", include_str!("../../samples/confetti.svg"));
    window.settled("the mended sample", |now| window.count(ERROR) == 0 && change(now, &undone) > 2.0);

    window.answer("key ctrl+q");
    window.answer("key Return");
    window.end_with("key Return");
    let azimuth = scene(&window, "knot.toml").camera.azimuth;
    assert!((azimuth - (100.0 - 200.0 * 0.35)).abs() < 0.01, "a quick drag ends where the pointer did: {azimuth}");
}

#[test]
fn a_person_fills_a_shape_on_a_page_adds_a_key_and_exports_what_the_window_showed() {
    /// In the window: the list of regions, the line in it that asks for a file, and a place within the disc.
    const CLICKS: [[u32; 2]; 3] = [[1160, 267], [1140, 318], [600, 400]];
    let desk = Desk::new();
    desk.put(
        "disc.svg",
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="700" height="700"><circle cx="350" cy="350" r="250"/></svg>"#,
    );
    let mut window = Window::start(desk, "view knot -s stipple --count 1500");
    window.settled("the model", |now| darkness(now) > 1.0);
    let has_corner = |picture: &RgbaImage| darkness(&around(picture, [350, 146], 30)) > 5.0;
    window.xdotool("key ctrl+n");
    window.settled("a full page", has_corner);
    for at in &CLICKS[..2] {
        window.answer(&format!("{} click 1", window.move_to(*at)));
    }
    window.choose("disc.svg");
    let disc = window.settled("the disc alone", |now| darkness(now) > 1.0 && !has_corner(now));
    window.xdotool("key 0");
    window.drag(&[CLICKS[2], [CLICKS[2][0] + 50, CLICKS[2][1] - 50]]);
    let keyed = window.settled("the key", |now| *now != disc);
    window.xdotool("key 1");
    let shown = window.settled("the handle to go", |now| *now != keyed);

    window.xdotool("key ctrl+e 2 1 0 0 Return");
    eventually("the chooser", || window.is_asking().then_some(()));
    window.answer("key Return");
    window.wait_for_file("page.png");
    window.answer("key ctrl+q");
    window.answer("key Return");
    window.end_with("key Return");
    let picture = window.desk.picture("page.png");
    assert!(picture.dimensions() == (2100, 2100) && change(&picture, &shown) < 1.0, "{}", change(&picture, &shown));
    assert_eq!(scene(&window, "page.toml").layers[0].keys[0].at, [290.0, 294.0]);
    window.desk.run("run page.toml -o again.png");
    assert!(window.desk.bytes("again.png") == window.desk.bytes("page.png"));
    window.open("view page.toml");
    window.settled("the saved page", |now| change(now, &shown) < 0.1);
    window.end_with("key ctrl+q");
}

#[test]
fn with_no_display_the_message_points_to_mesh() {
    let output = Desk::new().command("view").env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY").output().unwrap();
    let message = String::from_utf8(output.stderr).unwrap();
    assert!(
        output.status.code() == Some(1) && message.lines().count() == 1 && message.contains("engrain mesh"),
        "{message}"
    );
}

#[test]
fn at_rest_the_window_shows_the_pen_drawing_that_is_exported() {
    let mut window = Window::start(Desk::new(), "view knot -s ruled --outline --plot 105x105 --margin 0 --size 700");
    let shown = window.settled("the drawing", |now| darkness(now) > 3.0);
    window.answer("key ctrl+e");
    window.answer("key Return");
    window.answer("key Return");
    window.wait_for_file("knot.png");
    window.end_with("key ctrl+q");
    let change = change(&window.desk.picture("knot.png"), &shown);
    assert!(change < 0.1, "{change}");
}

#[test]
fn a_key_cuts_the_model_and_the_sheet_in_the_window_is_the_one_that_is_exported() {
    let mut window = Window::start(
        Desk::new(),
        "view pear --style line --views front,right --section z --section-fill solid --size 700",
    );
    let first = window.settled("the sheet", |now| darkness(now) > 2.0);
    window.xdotool("key c");
    let whole = window.settled("the whole pear", |now| (0.3..darkness(&first) / 3.0).contains(&darkness(now)));
    window.xdotool("key c");
    let cut = window.settled("the faces of the cut", |now| darkness(now) > 3.0 * darkness(&whole));
    window.answer("key ctrl+e");
    window.answer("key Return");
    window.answer("key Return");
    window.wait_for_file("pear.png");
    window.answer("key ctrl+q");
    window.end_with("key d");
    let change = change(&window.desk.picture("pear.png"), &cut);
    assert!(change < 0.1, "{change}");
}

#[test]
fn the_window_outlives_a_failed_allocation_and_a_lost_device() {
    let mut window = Window::start(
        Desk::with_faulty_driver(),
        "view knot -s stipple --count 2500 --outline --shaded --renderer gpu",
    );
    let mut last = window.settled("the first drawing", |now| darkness(now) > 1.0);
    for (fault, width) in [("memory", WINDOW[0] - 8), ("loss", WINDOW[0])] {
        let notice = window.count(NOTICE);
        window.desk.put("fault", fault);
        // A new size needs new textures, and waits for the device.
        window.xdotool(&format!("windowsize {} {width} {}", window.id, WINDOW[1]));
        eventually("the fault", || (!window.desk.path("fault").exists()).then_some(()));
        // Each fault has a longer notice than the last, which tells the new picture from the one that was left standing.
        let is_back = |now: &RgbaImage| window.count(NOTICE) > notice + 500 && darkness(now) > darkness(&last) / 2.0;
        let after = window.settled("the drawing to come back", is_back);
        // The window learns where the pointer is only when that moves.
        window.xdotool(&window.move_to([600, 300]));
        last = window.hold_and_move(1, [820, 450], "the model to turn", &after);
        window.xdotool("mouseup 1");
    }
    window.end_with("key ctrl+q");
}

#[test]
fn a_click_chooses_a_face_and_another_gives_it_up() {
    /// On the two sides of the cube that are seen.
    const SIDES: [[u32; 2]; 2] = [[550, 480], [770, 480]];
    let desk = Desk::new();
    desk.put("cube.obj", CUBE);
    let window = Window::start(desk, "view cube.obj -s stipple --count 6000 --light none");
    let are_inked =
        |wanted: [bool; 2]| move |now: &RgbaImage| SIDES.map(|side| darkness(&around(now, side, 30)) > 3.0) == wanted;
    window.settled("ink on both", are_inked([true, true]));
    window.xdotool(&format!("key g {} click 1", window.move_to(SIDES[0])));
    window.settled("ink on the one that was chosen", are_inked([true, false]));
    window.xdotool(&format!("{} click 1", window.move_to(SIDES[1])));
    window.settled("ink on both again", are_inked([true, true]));
    // The pointer is in the picture, and would pass for ink.
    window.xdotool(&format!("{} click 1 {}", window.move_to(SIDES[0]), window.move_to(SIDES[1])));
    window.settled("ink on the other", are_inked([false, true]));
}
