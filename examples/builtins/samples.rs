//! The built-in samples. Each is a tile: a mark that crosses a border is drawn again on the far side.

use std::f32::consts::{PI, TAU};

use glam::{BVec2, Vec2};

pub const INK: &str = "#1c1a19";

/// A linear congruential stream: the samples need nothing better.
pub struct Dice(pub u64);

impl Dice {
    pub fn roll(&mut self, low: f32, high: f32) -> f32 {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        low + (high - low) * (self.0 >> 40) as f32 / (1 << 24) as f32
    }

    fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.roll(0.0, items.len() as f32) as usize % items.len()]
    }
}

struct Tile {
    size: Vec2,
    dice: Dice,
    body: String,
}

pub fn stroke(width: f32, colour: &str, data: &str) -> String {
    format!(
        r#"<path d="{data}" fill="none" stroke="{colour}" stroke-width="{width:.2}" stroke-linecap="round" stroke-linejoin="round"/>"#
    )
}

pub fn polyline(points: impl IntoIterator<Item = Vec2>) -> String {
    format!(
        "M{}",
        points.into_iter().map(|point| format!("{:.2} {:.2}", point.x, point.y)).collect::<Vec<_>>().join(" ")
    )
}

fn disc(radius: f32, colour: &str) -> String {
    format!(r#"<circle r="{radius:.2}" fill="{colour}"/>"#)
}

impl Tile {
    fn new(width: f32, height: f32, seed: u64) -> Self {
        Self { size: Vec2::new(width, height), dice: Dice(seed), body: String::new() }
    }

    /// The shortest way from `a` to `b` on the tile.
    fn between(&self, a: Vec2, b: Vec2) -> Vec2 {
        b - a - ((b - a) / self.size).round() * self.size
    }

    /// One place for each radius, pushed apart until the discs hardly overlap. `stretch` makes the discs tall.
    fn pack(&mut self, radii: &[f32], stretch: f32) -> Vec<Vec2> {
        let mut places: Vec<Vec2> =
            radii.iter().map(|_| Vec2::new(self.dice.roll(0.0, 1.0), self.dice.roll(0.0, 1.0)) * self.size).collect();
        let shape = Vec2::new(1.0, stretch);
        for (a, b) in (0..300).flat_map(|_| (0..radii.len()).flat_map(|a| (0..a).map(move |b| (a, b)))) {
            let apart = self.between(places[a], places[b]) / shape;
            let push = apart.normalize_or(Vec2::X) * (radii[a] + radii[b] - apart.length()).max(0.0) * 0.3 * shape;
            (places[a], places[b]) = (places[a] - push, places[b] + push);
        }
        places.into_iter().map(|place| place.rem_euclid(self.size)).collect()
    }

    /// Draws `mark`, which reaches `radius` from its origin, at `at` and turned by `degrees`.
    fn put(&mut self, at: Vec2, degrees: f32, radius: f32, mark: &str) {
        let turn = if degrees == 0.0 { String::new() } else { format!(" rotate({degrees:.0})") };
        for shift in [-1.0, 0.0, 1.0].into_iter().flat_map(|y| [-1.0, 0.0, 1.0].map(|x| Vec2::new(x, y))) {
            let at = at + shift * self.size;
            if (at.cmpgt(Vec2::splat(-radius)) & at.cmplt(self.size + radius)) == BVec2::TRUE {
                self.body += &format!("<g transform=\"translate({:.2} {:.2}){turn}\">{mark}</g>\n", at.x, at.y);
            }
        }
    }

    /// Packs discs of `radii` and draws what `mark` makes for each: its turn, and its SVG.
    fn scatter(mut self, radii: &[f32], stretch: f32, mark: impl Fn(&mut Dice, f32) -> (f32, String)) -> String {
        for (at, &radius) in self.pack(radii, stretch).into_iter().zip(radii) {
            let (degrees, svg) = mark(&mut self.dice, radius);
            self.put(at, degrees, radius * stretch * 1.2, &svg);
        }
        self.svg()
    }

    fn line(&mut self, width: f32, points: impl IntoIterator<Item = Vec2>) {
        self.body += &(stroke(width, INK, &polyline(points)) + "\n");
    }

    fn svg(self) -> String {
        let (width, height) = (self.size.x, self.size.y);
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\">\n{}</svg>\n",
            self.body
        )
    }
}

/// An upright pen stroke of about `length`, a little bowed, with its middle at `x`.
fn dash(dice: &mut Dice, x: f32, length: f32) -> String {
    let (half, lean) = (length * dice.roll(0.42, 0.55), dice.roll(-0.25, 0.25));
    format!("M{:.2} {:.2}Q{:.2} 0 {:.2} {half:.2}", x - lean, -half, x + dice.roll(-0.3, 0.6), x + lean)
}

fn cross_hatch(dice: &mut Dice, _: f32) -> (f32, String) {
    let bundle = |dice: &mut Dice| [-3.0, 0.0, 3.0].map(|x| dash(dice, x, 13.5)).concat();
    let (first, second) = (stroke(0.85, INK, &bundle(dice)), stroke(0.85, INK, &bundle(dice)));
    (dice.roll(20.0, 50.0), format!(r#"{first}<g transform="rotate({:.0})">{second}</g>"#, dice.roll(-85.0, -65.0)))
}

fn leaf(dice: &mut Dice, radius: f32) -> (f32, String) {
    let (tip, belly, bend) = (radius * 1.3, radius * dice.roll(0.85, 1.1), dice.roll(-1.5, 1.5));
    let blade = format!(
        "M0 {0:.1}C{belly:.1} {1:.1} {belly:.1} {2:.1} {bend:.1} {3:.1}C{4:.1} {2:.1} {4:.1} {1:.1} 0 {0:.1}z",
        0.7 * tip,
        0.5 * tip,
        -0.4 * tip,
        -tip,
        -belly
    );
    let green = dice.pick(&["#2f6b3c", "#2f6b3c", "#6f9f3d", "#c9952b"]);
    let rib = stroke(0.8, "#1d3a22", &format!("M{:.1} {tip:.1}Q0 0 {:.1} {:.1}", -bend / 2.0, bend / 2.0, -0.5 * tip));
    (dice.roll(-35.0, 35.0), format!(r#"<path d="{blade}" fill="{green}"/>{rib}"#))
}

fn confetti(dice: &mut Dice, radius: f32) -> (f32, String) {
    let (colour, size) = (dice.pick(&["#d9432f", "#1f5fa8", "#f0ab1e", "#1d8a74"]), 0.68 * radius);
    let polygon =
        |sides: u8| polyline((0..sides).map(|k| Vec2::from_angle(f32::from(k) * TAU / f32::from(sides)) * size * 1.15));
    let svg = match dice.pick(&[0, 3, 4]) {
        0 => disc(size * 0.9, colour),
        sides => format!(r#"<path d="{}z" fill="{colour}"/>"#, polygon(sides)),
    };
    (dice.roll(1.0, 120.0), svg)
}

fn pebble(dice: &mut Dice, radius: f32) -> (f32, String) {
    if radius < 4.0 {
        return (0.0, disc(0.9, INK));
    }
    let (squash, phase) = (dice.roll(0.65, 0.9), dice.roll(0.0, TAU));
    let rim = |angle: f32| {
        Vec2::from_angle(angle) * Vec2::new(1.0, squash) * (radius - 2.2) * (1.0 + 0.07 * (3.0 * angle + phase).sin())
    };
    (dice.roll(1.0, 180.0), stroke(1.0, INK, &(polyline((0..28).map(|k| rim(k as f32 * TAU / 28.0))) + "z")))
}

fn tuft(dice: &mut Dice, _: f32) -> (f32, String) {
    let blade = |k: f32| {
        format!("M{:.1} 3.5q{:.1} -3 {:.1} {:.1}", 2.0 * k, 0.3 * k, 1.3 * k, k.abs() * 1.4 - dice.roll(7.0, 8.5))
    };
    (0.0, stroke(0.9, INK, &[-2.0, -1.0, 0.0, 1.0, 2.0].map(blade).concat()))
}

/// Parallel strokes in loose lanes. Each lane starts at its own height, so that their ends form no bands.
fn hatch() -> String {
    let mut tile = Tile::new(80.0, 240.0, 3);
    for lane in 0..20_u8 {
        let start = 40.0 * (f32::from(lane) * 0.382).fract() + tile.dice.roll(-7.0, 7.0);
        let breaks: Vec<f32> = (0..6_u8).map(|k| start + 40.0 * f32::from(k) + tile.dice.roll(-3.0, 3.0)).collect();
        for (k, &top) in breaks.iter().enumerate() {
            let bottom = breaks.get(k + 1).copied().unwrap_or(breaks[0] + 240.0);
            let (across, down) = (4.0 * f32::from(lane) + 2.0, top.midpoint(bottom));
            let drift = 1.9 * (TAU * (down / 240.0 + across / 80.0)).sin();
            let at = Vec2::new(across + drift + tile.dice.roll(-0.35, 0.35), down);
            let mark = stroke(tile.dice.roll(0.8, 1.05), INK, &dash(&mut tile.dice, 0.0, 0.84 * (bottom - top)));
            tile.put(at.rem_euclid(tile.size), 0.0, 26.0, &mark);
        }
    }
    tile.svg()
}

fn scales() -> String {
    let mut tile = Tile::new(64.0, 56.0, 0);
    let scale = stroke(1.2, INK, "M-6.2 -3C-5.6 5.6 5.6 5.6 6.2 -3");
    for (column, row) in (0..6_u8).flat_map(|row| (0..4_u8).map(move |column| (column, row))) {
        tile.put(
            Vec2::new(16.0 * f32::from(column) + 8.0 * f32::from(row % 2), (f32::from(row) + 0.5) * 56.0 / 6.0),
            0.0,
            8.0,
            &scale,
        );
    }
    tile.svg()
}

fn lattice() -> String {
    let mut tile = Tile::new(72.0, 72.0, 0);
    for (column, row) in (0..6_u8).flat_map(|row| (0..6_u8).map(move |column| (column, row))) {
        let mark = if (column + row) % 2 == 0 {
            r##"<path d="M0 -5L5 0 0 5 -5 0z" fill="#1f4f8f"/>"##.into()
        } else {
            disc(2.2, "#d9432f")
        };
        tile.put(Vec2::new(f32::from(column), f32::from(row)) * 12.0 + 6.0, 0.0, 5.0, &mark);
    }
    tile.svg()
}

/// Upright lines that cross the tile; `shape` gives the width of each, and its x at a share of the way down.
fn lines(size: Vec2, count: u8, steps: u8, shape: impl Fn(f32, f32) -> (f32, f32)) -> String {
    let mut tile = Tile::new(size.x, size.y, 0);
    for line in (0..count).map(|line| (f32::from(line) + 0.5) / f32::from(count)) {
        let points: Vec<Vec2> = (0..=steps)
            .map(|step| f32::from(step) / f32::from(steps))
            .map(|down| Vec2::new(shape(line, down).1, down) * size)
            .collect();
        for shift in [-size.x, 0.0, size.x]
            .into_iter()
            .filter(|shift| points.iter().any(|point| (0.0..size.x).contains(&(point.x + shift))))
        {
            tile.line(shape(line, 0.0).0, points.iter().map(|point| *point + Vec2::X * shift));
        }
    }
    tile.svg()
}

fn grain(line: f32, down: f32) -> (f32, f32) {
    let wave = |across: f32, along: f32, phase: f32| (TAU * (across * line + along * down) + phase).sin();
    let sway = 0.028 * wave(1.0, 1.0, 0.0)
        + 0.012 * wave(2.0, -1.0, 1.0)
        + 0.005 * wave(3.0, 2.0, 2.0)
        + 0.005 * wave(0.0, 3.0, 0.5);
    (0.95 + 0.35 * (line * TAU * 5.0).sin(), line + sway + 0.002 * wave(7.0, 0.0, 0.0))
}

fn bricks() -> String {
    let mut tile = Tile::new(72.0, 48.0, 0);
    for row in 0..4_u8 {
        let y = 12.0 * f32::from(row) + 6.0;
        tile.line(1.0, [Vec2::new(0.0, y), Vec2::new(72.0, y)]);
        for x in (0..3_u8).map(|brick| 24.0 * f32::from(brick) + 12.0 * f32::from(row % 2) + 6.0) {
            tile.put(Vec2::new(x, y + 6.0), 0.0, 5.9, &stroke(1.0, INK, "M0 -6V6"));
        }
    }
    tile.svg()
}

/// The edges of a Voronoi diagram, found from each circle through three places that holds no other.
fn crackle() -> String {
    let mut tile = Tile::new(140.0, 140.0, 9);
    let places = tile.pack(&[6.0; 56], 1.0);
    for (a, b) in (0..places.len()).flat_map(|a| (0..a).map(move |b| (a, b))) {
        let across = tile.between(places[a], places[b]);
        let (middle, along) = (places[a] + across / 2.0, across.perp().normalize());
        let (mut from, mut to) = (-60.0_f32, 60.0_f32);
        for other in
            (0..places.len()).filter(|&other| other != a && other != b).map(|other| tile.between(middle, places[other]))
        {
            let bound = (other.length_squared() - across.length_squared() / 4.0) / (2.0 * other.dot(along));
            (from, to) = if other.dot(along) > 0.0 { (from, to.min(bound)) } else { (from.max(bound), to) };
        }
        if from < to && across.length() < 45.0 {
            let half = along * (to - from) / 2.0;
            tile.put(
                (middle + along * from.midpoint(to)).rem_euclid(tile.size),
                0.0,
                half.length() + 0.5,
                &stroke(1.0, INK, &polyline([-half, half])),
            );
        }
    }
    tile.svg()
}

/// One row for `along`: stitches in two colours that swell and shrink.
fn stitches() -> String {
    let mut tile = Tile::new(128.0, 32.0, 0);
    for k in 0..16_u8 {
        let half = 4.0 + 7.0 * (f32::from(k) / 16.0 * PI).sin();
        tile.put(
            Vec2::new(8.0 * f32::from(k) + 4.0, 16.0),
            0.0,
            0.0,
            &stroke(2.4, ["#1f4f8f", "#d9432f"][usize::from(k % 2)], &format!("M0 {:.1}V{half:.1}", -half)),
        );
    }
    tile.svg()
}

/// Places on a square of `side` for discs of `radii`, which hardly overlap.
pub fn packed(side: f32, radii: &[f32]) -> Vec<Vec2> {
    Tile::new(side, side, 11).pack(radii, 1.0)
}

pub fn all() -> Vec<(&'static str, String)> {
    let sizes = |counts: &[(usize, f32, f32)]| -> Vec<f32> {
        counts
            .iter()
            .flat_map(|&(count, least, most)| (0..count).map(move |k| least + (most - least) * k as f32 / count as f32))
            .collect()
    };
    vec![
        (
            "stipple",
            Tile::new(120.0, 120.0, 1)
                .scatter(&sizes(&[(300, 3.25, 4.0)]), 1.0, |dice, _| (0.0, disc(dice.roll(0.85, 1.08), INK))),
        ),
        ("hatch", hatch()),
        ("cross-hatch", Tile::new(150.0, 150.0, 3).scatter(&[9.2; 68], 1.0, cross_hatch)),
        ("scales", scales()),
        ("leaves", Tile::new(150.0, 150.0, 4).scatter(&sizes(&[(84, 5.8, 7.8)]), 1.45, leaf)),
        ("confetti", Tile::new(140.0, 140.0, 5).scatter(&sizes(&[(150, 4.6, 6.6)]), 1.0, confetti)),
        ("pebbles", Tile::new(150.0, 150.0, 6).scatter(&sizes(&[(38, 7.0, 12.0), (220, 3.0, 3.0)]), 1.0, pebble)),
        ("tufts", Tile::new(180.0, 180.0, 7).scatter(&[11.5; 50], 1.0, tuft)),
        ("lattice", lattice()),
        ("ruled", lines(Vec2::splat(48.0), 10, 1, |line, _| (1.4, line))),
        ("waves", lines(Vec2::splat(48.0), 8, 48, |line, down| (1.2, line + 0.04 * (2.0 * TAU * down).sin()))),
        ("grain", lines(Vec2::new(100.0, 200.0), 20, 60, grain)),
        ("bricks", bricks()),
        ("crackle", crackle()),
        ("stitches", stitches()),
    ]
}
