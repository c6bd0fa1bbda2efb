//! The real window, under Xvfb, driven by real input.
#![cfg(target_os = "linux")]

use std::io::{BufRead, BufReader};
use std::process::{Child, Stdio};
use std::time::{Duration, Instant};

use image::RgbaImage;

use crate::desk::{Desk, mean, succeed};

/// The panel's width, and the window's size.
const PANEL: u32 = 310;
const SIZE: (u32, u32) = (1280, 860);

/// A child that is stopped when the test ends, however it ends.
struct Process(Child);

impl Drop for Process {
    fn drop(&mut self) {
        self.0.kill().ok();
        self.0.wait().ok();
    }
}

struct Session {
    viewer: Process,
    _server: Process,
    display: String,
    window: String,
    desk: Desk,
}

fn eventually<T>(what: &str, mut attempt: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        if let Some(found) = attempt() {
            return found;
        }
        assert!(start.elapsed() < Duration::from_secs(120), "gave up waiting for {what}");
        std::thread::sleep(Duration::from_millis(150));
    }
}

/// The mean change in tone between two pictures, over blocks of about ten pixels.
fn change(a: &RgbaImage, b: &RgbaImage) -> f64 {
    let [a, b] = [a, b].map(|picture| image::imageops::thumbnail(picture, 97, 86));
    mean(a.iter().zip(b.iter()).map(|(a, b)| f64::from(a.abs_diff(*b))))
}

fn darkness(picture: &RgbaImage) -> f64 {
    mean(picture.pixels().map(|pixel| 255.0 - f64::from(pixel[2])))
}

impl Session {
    fn start(desk: Desk, arguments: &str) -> Self {
        let flags = format!("-displayfd 1 -nolisten tcp -noreset -screen 0 {}x{}x24 -fbdir .", SIZE.0, SIZE.1);
        let mut server = Process(
            desk.program("Xvfb", &flags)
                .stdout(Stdio::piped())
                .stderr(Stdio::null())
                .spawn()
                .expect("Xvfb; scripts/test.sh installs it"),
        );
        let display = format!(":{}", BufReader::new(server.0.stdout.take().unwrap()).lines().next().unwrap().unwrap());
        let viewer = Process(
            desk.command(arguments)
                .env("DISPLAY", &display)
                .env_remove("WAYLAND_DISPLAY")
                .env("WINIT_X11_SCALE_FACTOR", "1")
                .spawn()
                .unwrap(),
        );
        let mut session = Self { viewer, _server: server, display, window: String::new(), desk };
        session.window = session.xdotool("search --sync --onlyvisible --name engrain").trim().into();
        session.xdotool(&format!("windowfocus --sync {} mousemove 700 400", session.window));
        session
    }

    fn xdotool(&self, arguments: &str) -> String {
        succeed(self.desk.program("timeout", &format!("100 xdotool {arguments}")).env("DISPLAY", &self.display))
    }

    /// The picture of the model, from the server's frame buffer.
    fn screenshot(&self) -> RgbaImage {
        let dump = self.desk.bytes("Xvfb_screen0");
        let pixels = dump[dump.len() - (4 * SIZE.0 * SIZE.1) as usize..].as_chunks::<4>().0;
        RgbaImage::from_fn(SIZE.0 - PANEL, SIZE.1, |x, y| {
            let [blue, green, red, _] = pixels[(y * SIZE.0 + x + PANEL) as usize];
            image::Rgba([red, green, blue, 255])
        })
    }

    /// Waits until nothing is growing and the picture has stopped changing and satisfies `wanted`.
    fn settled(&self, what: &str, wanted: impl Fn(&RgbaImage) -> bool) -> RgbaImage {
        let (mut last, mut steady) = (self.screenshot(), 0);
        eventually(what, || {
            let (now, idle) =
                (self.screenshot(), self.xdotool(&format!("getwindowname {}", self.window)).trim() == "engrain");
            steady = if idle && now == last { steady + 1 } else { 0 };
            last = now;
            (steady >= 4 && wanted(&last)).then(|| last.clone())
        })
    }

    /// Presses `button` and moves with it down, slowly enough that a software adapter draws frames in between.
    fn hold_and_move(&self, button: u8, [x, y]: [u32; 2], what: &str, before: &RgbaImage) -> RgbaImage {
        self.xdotool(&format!(
            "mousemove 700 400 sleep 0.5 mousedown {button} sleep 1 mousemove 710 405 sleep 0.5 mousemove {x} {y}"
        ));
        self.settled(what, |now| change(now, before) > 2.0)
    }
}

#[test]
fn a_person_can_orbit_relight_change_a_setting_export_and_quit() {
    let desk = Desk::new();
    desk.put("s.svg", include_str!("../../samples/stipple.svg"));
    let mut session = Session::start(desk, "view knot -s s.svg --shade thin --count 2500 --outline");
    let first = session.settled("the first drawing", |now| darkness(now) > 3.0);

    let turned = session.hold_and_move(1, [860, 450], "the model to turn", &first);
    session.xdotool("mouseup 1");
    let relit = session.hold_and_move(3, [1100, 700], "the ink to follow the light while it is held", &turned);
    session.xdotool("mouseup 3");
    let regrown = session.settled("the light's handle to go", |now| *now != relit);
    assert!(change(&regrown, &relit) < 0.3, "the shader and the growth agree on the new light");

    session.xdotool("key Up key Up");
    let denser = session.settled("denser ink", |now| darkness(now) > 1.25 * darkness(&regrown));
    session.xdotool("key ctrl+z");
    let undone = session.settled("undo", |now| darkness(now) < 0.9 * darkness(&denser));

    let is_red = |picture: &RgbaImage| picture.pixels().filter(|pixel| pixel.0 == [190, 30, 30, 255]).count() > 500;
    session.desk.put("s.svg", "<svg");
    let broken = session.settled("the error", is_red);
    assert!(change(&broken, &undone) < 2.5, "the drawing stays");
    session.desk.put("s.svg", include_str!("../../samples/confetti.svg"));
    let shown = session.settled("the mended sample", |now| !is_red(now) && change(now, &undone) > 2.0);

    session.xdotool("key ctrl+s key ctrl+e");
    eventually("the export", || session.desk.path("drawing.png").exists().then_some(()));
    session.xdotool("key ctrl+q");
    assert!(eventually("the viewer to quit", || session.viewer.0.try_wait().unwrap()).success());
    assert!(change(&session.desk.picture("drawing.png"), &shown) < 0.8, "the export is the picture on screen");
    session.desk.run("run scene.toml -o again.png");
    assert!(session.desk.bytes("again.png") == session.desk.bytes("drawing.png"));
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
    let mut session = Session::start(Desk::new(), "view knot -s ruled --outline --plot a6");
    let shown = session.settled("the drawing", |now| darkness(now) > 3.0);
    session.xdotool("key ctrl+e");
    eventually("the export", || session.desk.path("drawing.png").exists().then_some(()));
    session.xdotool("key ctrl+q");
    assert!(eventually("the viewer to quit", || session.viewer.0.try_wait().unwrap()).success());
    assert!(change(&session.desk.picture("drawing.png"), &shown) < 0.1);
}

#[test]
fn the_window_outlives_a_failed_allocation_and_a_lost_device() {
    let mut session =
        Session::start(Desk::with_faulty_driver(), "view knot -s stipple --count 2500 --outline --shaded");
    let mut last = session.settled("the first drawing", |now| darkness(now) > 1.0);
    let notice = |picture: &RgbaImage| picture.pixels().filter(|pixel| pixel.0 == [60, 60, 60, 255]).count();
    for (fault, width) in [("memory", SIZE.0 - 8), ("loss", SIZE.0)] {
        session.desk.put("fault", fault);
        // A new size needs new textures, and waits for the device.
        session.xdotool(&format!("windowsize {} {width} {}", session.window, SIZE.1));
        eventually("the fault", || (!session.desk.path("fault").exists()).then_some(()));
        // Each fault has a longer notice than the last, which tells the new picture from the one that was left standing.
        let is_back = |now: &RgbaImage| notice(now) > notice(&last) + 500 && darkness(now) > darkness(&last) / 2.0;
        let after = session.settled("the drawing to come back", is_back);
        // The window learns where the pointer is only when that moves.
        session.xdotool("mousemove 600 300");
        last = session.hold_and_move(1, [860, 450], "the model to turn", &after);
        session.xdotool("mouseup 1");
    }
    session.xdotool("key ctrl+q");
    assert!(eventually("the viewer to quit", || session.viewer.0.try_wait().unwrap()).success());
}
