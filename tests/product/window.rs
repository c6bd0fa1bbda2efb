//! The viewer in a real window: Xvfb, a window manager, and input from xdotool.
#![cfg(target_os = "linux")]

use std::io::{BufRead, BufReader};
use std::process::{Child, Stdio};
use std::time::{Duration, Instant};

use image::RgbaImage;

use crate::desk::{Desk, mean, succeed};

const SCREEN: [u32; 2] = [1320, 920];
pub const WINDOW: [u32; 2] = [1280, 860];
/// In the window: the corner and the size of the canvas, and of the square picture in its middle.
const CANVAS: [u32; 4] = [300, 52, 720, 808];
const FRAME: [u32; 4] = [310, 106, 700, 700];

/// Alt+F4 closes, and no button is bound. A bound one freezes the pointer until the manager lets it go, and on a busy machine
/// xdotool has moved on by then.
const MANAGER: &str = r#"<openbox_config xmlns="http://openbox.org/3.4/rc">
<keyboard><keybind key="A-F4"><action name="Close"/></keybind></keyboard><mouse/></openbox_config>"#;

/// A child that is stopped when the test ends, however it ends.
struct Process(Child);

impl Drop for Process {
    fn drop(&mut self) {
        self.0.kill().ok();
        self.0.wait().ok();
    }
}

pub struct Window {
    viewer: Option<Process>,
    _manager: Process,
    _server: Process,
    display: String,
    pub id: String,
    /// Where it is on the screen.
    corner: [u32; 2],
    pub desk: Desk,
}

pub fn eventually<T>(what: &str, mut attempt: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        if let Some(found) = attempt() {
            return found;
        }
        assert!(start.elapsed() < Duration::from_secs(120), "gave up waiting for {what}");
        std::thread::sleep(Duration::from_millis(150));
    }
}

/// The mean change in tone between two pictures of one view, over blocks of about ten pixels of the window.
pub fn change(a: &RgbaImage, b: &RgbaImage) -> f64 {
    let [a, b] = [a, b].map(|picture| image::imageops::thumbnail(picture, 70, 70));
    mean(a.iter().zip(b.iter()).map(|(a, b)| f64::from(a.abs_diff(*b))))
}

pub fn darkness(picture: &RgbaImage) -> f64 {
    mean(picture.pixels().map(|pixel| 255.0 - f64::from(pixel[2])))
}

/// The square of the window that reaches so far from `middle`, in a `picture` of the frame at any size.
pub fn around(picture: &RgbaImage, middle: [u32; 2], reach: u32) -> RgbaImage {
    let scaled = |length: u32| length * picture.width() / FRAME[2];
    let [x, y] = [0, 1].map(|axis| scaled(middle[axis] - reach - FRAME[axis]));
    image::imageops::crop_imm(picture, x, y, scaled(2 * reach), scaled(2 * reach)).to_image()
}

impl Window {
    pub fn start(desk: Desk, arguments: &str) -> Self {
        let quietly = |command: &mut std::process::Command| {
            Process(command.stderr(Stdio::null()).spawn().expect("Xvfb and openbox; scripts/test.sh installs them"))
        };
        let flags = format!("-displayfd 1 -nolisten tcp -noreset -screen 0 {}x{}x24 -fbdir .", SCREEN[0], SCREEN[1]);
        let mut server = quietly(desk.program("Xvfb", &flags).stdout(Stdio::piped()));
        let display = format!(":{}", BufReader::new(server.0.stdout.take().unwrap()).lines().next().unwrap().unwrap());
        desk.put("openbox.xml", MANAGER);
        let mut manager = desk.program("openbox", "--sm-disable --config-file openbox.xml --startup");
        let manager = quietly(
            manager.arg("touch managed").stdout(Stdio::null()).env("DISPLAY", &display).env("HOME", desk.path("")),
        );
        eventually("the window manager", || desk.path("managed").exists().then_some(()));
        let mut window =
            Self { viewer: None, _manager: manager, _server: server, display, id: String::new(), corner: [0; 2], desk };
        window.open(arguments);
        window
    }

    /// Starts the viewer. One that is still running is killed, as in a crash.
    pub fn open(&mut self, arguments: &str) {
        self.viewer = None;
        let mut command = self.desk.command(arguments);
        command.env("DISPLAY", &self.display).env("WINIT_X11_SCALE_FACTOR", "1");
        // With no bus and no programs the system has no file dialog, and the window uses its own.
        command.env_remove("WAYLAND_DISPLAY").env_remove("DBUS_SESSION_BUS_ADDRESS").env("PATH", "");
        let viewer = Process(command.spawn().unwrap());
        let search = format!("search --sync --all --onlyvisible --pid {} --name engrain", viewer.0.id());
        (self.id, self.viewer) = (self.xdotool(&search).trim().into(), Some(viewer));
        let place =
            self.xdotool(&format!("windowactivate --sync {0} mousemove --window {0} 0 0 getmouselocation", self.id));
        let mut numbers = place.split([':', ' ']).filter_map(|word| word.parse().ok());
        self.corner = [numbers.next().unwrap(), numbers.next().unwrap()];
        self.xdotool(&self.move_to([660, 70]));
    }

    pub fn xdotool(&self, arguments: &str) -> String {
        succeed(self.desk.program("timeout", &format!("100 xdotool {arguments}")).env("DISPLAY", &self.display))
    }

    pub fn move_to(&self, [x, y]: [u32; 2]) -> String {
        format!("mousemove {} {}", x + self.corner[0], y + self.corner[1])
    }

    /// Drags through `points` at once, with no time for a frame between them.
    pub fn drag(&self, points: &[[u32; 2]]) {
        let moves: Vec<String> = points.iter().map(|&point| self.move_to(point)).collect();
        self.xdotool(&format!("{} mousedown 1 {} mouseup 1", moves[0], moves[1..].join(" ")));
    }

    /// Presses `button` and moves with it down, and waits for the picture to differ from `before`.
    pub fn hold_and_move(&self, button: u8, to: [u32; 2], what: &str, before: &RgbaImage) -> RgbaImage {
        self.xdotool(&format!("{} mousedown {button} {}", self.move_to([660, 400]), self.move_to(to)));
        self.settled(what, |now| change(now, before) > 2.0)
    }

    pub fn title(&self) -> String {
        self.xdotool(&format!("getwindowname {}", self.id)).trim().into()
    }

    pub fn wait_for_title(&self, title: &str) {
        eventually(title, || (self.title() == title).then_some(()));
    }

    fn screenshot(&self, [left, top, width, height]: [u32; 4]) -> RgbaImage {
        let dump = self.desk.bytes("Xvfb_screen0");
        let pixels = dump[dump.len() - (4 * SCREEN[0] * SCREEN[1]) as usize..].as_chunks::<4>().0;
        RgbaImage::from_fn(width, height, |x, y| {
            let (x, y) = (x + left + self.corner[0], y + top + self.corner[1]);
            let [blue, green, red, _] = pixels[(y * SCREEN[0] + x) as usize];
            image::Rgba([red, green, blue, 255])
        })
    }

    /// How many pixels of the canvas have `colour`, as the ground of a message has.
    pub fn count(&self, [red, green, blue]: [u8; 3]) -> usize {
        self.screenshot(CANVAS).pixels().filter(|pixel| pixel.0 == [red, green, blue, 255]).count()
    }

    /// Waits until nothing is growing, and the picture has stopped changing and satisfies `wanted`.
    pub fn settled(&self, what: &str, wanted: impl Fn(&RgbaImage) -> bool) -> RgbaImage {
        let (mut last, mut steady) = (self.screenshot(FRAME), 0);
        eventually(what, || {
            let (now, is_idle) = (self.screenshot(FRAME), self.title().ends_with("- engrain"));
            steady = if is_idle && now == last { steady + 1 } else { 0 };
            last = now;
            (steady >= 4 && wanted(&last)).then(|| last.clone())
        })
    }

    /// Sends `input`, and waits for the part of the window in which dialogs open to change and come to rest.
    pub fn answer(&self, input: &str) {
        const DIALOGS: [u32; 4] = [400, 60, 870, 580];
        let before = self.screenshot(DIALOGS);
        self.xdotool(input);
        let (mut last, mut steady) = (before.clone(), 0);
        eventually(input, || {
            let now = self.screenshot(DIALOGS);
            steady = if now == last { steady + 1 } else { 0 };
            last = now;
            // A cursor that blinks is no answer.
            let changed = last.pixels().zip(before.pixels()).filter(|(now, then)| now != then).count();
            (steady >= 2 && changed > 80).then_some(())
        });
    }

    /// Gives the file chooser a name.
    pub fn choose(&self, name: &str) {
        self.answer(&format!("type {name}"));
        self.answer("key Return");
    }

    /// Whether a question or the chooser is up, and has dimmed the rest of the window.
    pub fn is_asking(&self) -> bool {
        darkness(&self.screenshot([FRAME[0] + 4, FRAME[1] + 4, 8, 8])) > 50.0
    }

    pub fn wait_for_file(&self, name: &str) {
        eventually(name, || self.desk.path(name).exists().then_some(()));
    }

    /// Sends `input`, after which the viewer must end well.
    pub fn end_with(&mut self, input: &str) {
        self.xdotool(input);
        let viewer = &mut self.viewer.as_mut().unwrap().0;
        assert!(eventually("the viewer to quit", || viewer.try_wait().unwrap()).success());
    }
}
