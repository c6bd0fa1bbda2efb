//! An empty folder to work in, and readers for what engrain writes there.

use std::path::PathBuf;
use std::process::{Command, Output};

use glam::{DVec3, Vec2};
use serde::Deserialize;

pub const CUBE: &str = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nv 0 0 1\nv 1 0 1\nv 1 1 1\nv 0 1 1\n\
    g back\nf 1 4 3 2\ng front\nf 5 6 7 8\ng sides\nf 1 2 6 5\nf 2 3 7 6\nf 3 4 8 7\nf 4 1 5 8\n";

/// The same cube as arrays.
pub const CORNERS: [[f32; 3]; 8] =
    [[0., 0., 0.], [1., 0., 0.], [1., 1., 0.], [0., 1., 0.], [0., 0., 1.], [1., 0., 1.], [1., 1., 1.], [0., 1., 1.]];
pub const TRIANGLES: [[u32; 3]; 12] = [
    [0, 3, 2],
    [0, 2, 1],
    [4, 5, 6],
    [4, 6, 7],
    [0, 1, 5],
    [0, 5, 4],
    [1, 2, 6],
    [1, 6, 5],
    [2, 3, 7],
    [2, 7, 6],
    [3, 0, 4],
    [3, 4, 7],
];

pub struct Desk(tempfile::TempDir);

#[derive(Clone, Debug, Deserialize, PartialEq)]
pub struct Element {
    pub position: DVec3,
    pub normal: DVec3,
    pub up: DVec3,
    pub scale: f64,
    pub source: usize,
    pub group: usize,
    #[serde(default)]
    pub layer: usize,
    pub weight: Option<f64>,
    pub stretch: Option<Vec2>,
}

/// A seeded stream of numbers from 0 to 1.
pub fn dice(mut state: u64) -> impl FnMut() -> f64 {
    move || {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state >> 11) as f64 / (1_u64 << 53) as f64
    }
}

pub fn svg(width: f64, height: f64, body: &str) -> String {
    format!(r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}">{body}</svg>"#)
}

pub fn mean(values: impl IntoIterator<Item = f64>) -> f64 {
    let values: Vec<f64> = values.into_iter().collect();
    assert!(!values.is_empty());
    values.iter().sum::<f64>() / values.len() as f64
}

/// The distance from `point` to the nearest element that is not at it.
pub fn nearest(elements: &[Element], point: DVec3) -> f64 {
    elements
        .iter()
        .map(|element| element.position.distance(point))
        .filter(|&distance| distance > 0.0)
        .fold(f64::MAX, f64::min)
}

/// A grey picture as ink, from 0 to 1.
pub fn ink(picture: &image::RgbaImage, x: u32, y: u32) -> f64 {
    1.0 - f64::from(picture.get_pixel(x, y)[1]) / 255.0
}

/// The mean of that over a picture.
pub fn tone(picture: &image::RgbaImage) -> f64 {
    mean(picture.enumerate_pixels().map(|(x, y, _)| ink(picture, x, y)))
}

/// Whether a list of numbers is within `error` of `wanted`.
pub fn is_near(found: &serde_json::Value, wanted: [f64; 3], error: f64) -> bool {
    serde_json::from_value::<DVec3>(found.clone()).unwrap().abs_diff_eq(wanted.into(), error)
}

impl Desk {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn put(&self, name: &str, contents: impl AsRef<[u8]>) -> &Self {
        std::fs::write(self.path(name), contents).unwrap();
        self
    }

    pub fn bytes(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    pub fn text(&self, name: &str) -> String {
        String::from_utf8(self.bytes(name)).unwrap()
    }

    pub fn json(&self, name: &str) -> serde_json::Value {
        serde_json::from_slice(&self.bytes(name)).unwrap()
    }

    pub fn picture(&self, name: &str) -> image::RgbaImage {
        image::open(self.path(name)).unwrap().into_rgba8()
    }

    pub fn elements(&self, name: &str) -> Vec<Element> {
        serde_json::from_value(self.json(name)["elements"].take()).unwrap()
    }

    /// `program` with `arguments`, which are parted at spaces.
    pub fn program(&self, program: &str, arguments: &str) -> Command {
        let mut command = Command::new(program);
        command.args(arguments.split_whitespace()).current_dir(self.0.path()).env("XDG_RUNTIME_DIR", self.0.path());
        command.env("XDG_STATE_HOME", self.path(".state"));
        command
    }

    pub fn command(&self, arguments: &str) -> Command {
        let mut command = self.program(env!("CARGO_BIN_EXE_engrain"), arguments);
        if self.path("driver.json").exists() {
            command
                .env("VK_ICD_FILENAMES", self.path("driver.json"))
                .env("FAULT", self.path("fault"))
                .env("WGPU_BACKEND", "vulkan");
        }
        command
    }

    /// A desk at which engrain uses `faulty_driver.c`, whose faults are set off through the file `fault`.
    pub fn with_faulty_driver() -> Self {
        let desk = Self::new();
        desk.put("driver.c", include_str!("../faulty_driver.c"));
        succeed(&mut desk.program("cc", "-shared -fPIC driver.c -o driver.so -ldl"));
        let icd = serde_json::json!({"library_path": desk.path("driver.so"), "api_version": "1.3.0"});
        desk.put("driver.json", serde_json::json!({"file_format_version": "1.0.0", "ICD": icd}).to_string());
        desk
    }

    /// Runs engrain, which must succeed, and returns what it printed.
    pub fn run(&self, arguments: &str) -> String {
        succeed(&mut self.command(arguments))
    }

    /// Runs engrain, which must succeed, and returns its notices.
    pub fn notices(&self, arguments: &str) -> String {
        let Output { status, stderr, .. } = self.command(arguments).output().unwrap();
        let said = String::from_utf8(stderr).unwrap();
        assert!(status.success(), "engrain {arguments}: {said}");
        said
    }

    /// What `inspect` says of the file `name`.
    pub fn facts(&self, name: &str) -> serde_json::Value {
        serde_json::from_str(&self.run(&format!("inspect {name} --json"))).unwrap()
    }

    /// The number of triangles of the model `name`, and its area to two places.
    pub fn measure(&self, name: &str) -> (u64, f64) {
        let facts = self.facts(name);
        (facts["triangles"].as_u64().unwrap(), (facts["area"].as_f64().unwrap() * 100.0).round() / 100.0)
    }

    /// Runs a job to JSON and returns its elements.
    pub fn grow(&self, arguments: &str) -> Vec<Element> {
        self.run(&format!("{arguments} -o grown.json"));
        self.elements("grown.json")
    }

    /// Runs engrain, which must fail with `code` and one line that holds each of `words`.
    pub fn refuse(&self, arguments: &str, code: i32, words: &[&str]) {
        let Output { status, stderr, .. } = self.command(arguments).output().unwrap();
        let message = String::from_utf8_lossy(&stderr);
        let is_clear = message.lines().count() == 1 && words.iter().all(|word| message.contains(word));
        assert!(status.code() == Some(code) && is_clear, "engrain {arguments}: {status}: {message}");
    }

    /// The SVG `name` as rsvg-convert draws it.
    pub fn rasterised(&self, name: &str) -> image::RgbaImage {
        succeed(&mut self.program("rsvg-convert", &format!("-b white {name} -o rsvg.png")));
        self.picture("rsvg.png")
    }

    /// What readers that are not engrain's find in the files `names`, by name.
    pub fn read_back(&self, names: &str) -> serde_json::Value {
        let mut python = self.program("python3", "");
        python.arg(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/read_back.py")).args(names.split_whitespace());
        serde_json::from_str(&succeed(&mut python)).unwrap()
    }

    /// Every path of the SVG `name`, flattened by a reader that is not engrain's.
    pub fn polylines(&self, name: &str) -> Vec<Vec<Vec2>> {
        let (text, mut lines) = (self.text(name), Vec::<Vec<Vec2>>::new());
        for data in text.split(" d=\"").skip(1).map(|rest| rest.split('"').next().unwrap()) {
            kurbo::flatten(kurbo::BezPath::from_svg(data).unwrap(), 0.02, |element| match element {
                kurbo::PathEl::MoveTo(to) => lines.push(vec![Vec2::new(to.x as f32, to.y as f32)]),
                other => {
                    lines.last_mut().unwrap().extend(other.end_point().map(|to| Vec2::new(to.x as f32, to.y as f32)))
                }
            });
        }
        lines
    }
}

pub fn length(line: &[Vec2]) -> f32 {
    line.windows(2).map(|pair| pair[0].distance(pair[1])).sum()
}

pub fn succeed(command: &mut Command) -> String {
    let output = command
        .output()
        .unwrap_or_else(|error| panic!("{command:?}: {error}; scripts/test.sh installs what the tests need"));
    assert!(
        output.status.success(),
        "{command:?}: {}{}",
        String::from_utf8_lossy(&output.stdout),
        String::from_utf8_lossy(&output.stderr)
    );
    String::from_utf8(output.stdout).unwrap()
}
