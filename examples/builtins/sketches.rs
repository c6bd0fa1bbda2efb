//! The built-in sketches: patches with a ragged rim and a margin, generated to wobble as a pen in a hand does.

use std::f32::consts::{FRAC_PI_2, PI, TAU};

use glam::Vec2;

use crate::samples::{Dice, INK, polyline, stroke};

const SIDE: f32 = 200.0;
/// Points along one stroke, or one loop.
const STEPS: u16 = 24;

/// A smooth stray from 0 to 1, of a few sines that get weaker as they get quicker.
fn wobble(dice: &mut Dice, size: f32, waves: u8) -> impl Fn(f32) -> f32 + use<> {
    let sines: Vec<[f32; 3]> =
        (1..=waves).map(f32::from).map(|k| [size / k, k * dice.roll(0.5, 1.0), dice.roll(0.0, 1.0)]).collect();
    move |share| sines.iter().map(|[height, cycles, phase]| height * (TAU * (share * cycles + phase)).sin()).sum()
}

fn shares(steps: u16) -> impl DoubleEndedIterator<Item = f32> + Clone {
    (0..=steps).map(move |step| f32::from(step) / f32::from(steps))
}

/// `point`, which is measured from the middle of the page, turned anticlockwise.
fn placed(point: Vec2, degrees: f32) -> Vec2 {
    Vec2::from_angle(-degrees.to_radians()).rotate(point) + SIDE / 2.0
}

fn page(body: String) -> String {
    format!("<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{SIDE}\" height=\"{SIDE}\">\n{body}</svg>\n")
}

fn pen(points: impl IntoIterator<Item = Vec2>) -> String {
    stroke(1.5, INK, &polyline(points)) + "\n"
}

/// Stroke `number` of `count` that run along x, as a function of the share of its length.
fn hatch(dice: &mut Dice, number: u8, count: u8, gap: f32) -> impl Fn(f32) -> Vec2 + use<> {
    let across = (f32::from(number) - f32::from(count - 1) / 2.0 + dice.roll(-0.15, 0.15)) * gap;
    let (length, late, lean) = (dice.roll(108.0, 132.0), dice.roll(-6.0, 6.0), dice.roll(-2.5, 2.5));
    let stray = wobble(dice, 0.5, 3);
    move |share| {
        Vec2::new(
            (share - 0.5) * length + late,
            across + stray(share) + 10.0 * share * (1.0 - share) + (share - 0.5) * lean,
        )
    }
}

fn hatching(dice: &mut Dice, degrees: f32) -> String {
    let stroke = |number: u8| pen(shares(STEPS).map(hatch(dice, number, 13, 9.5)).map(|point| placed(point, degrees)));
    (0..13).map(stroke).collect()
}

/// Filled outlines that swell early and taper late, as a tablet writes them.
fn brush(dice: &mut Dice) -> String {
    let stroke = |number: u8| {
        let (path, width) = (hatch(dice, number, 11, 11.5), dice.roll(3.4, 5.4));
        let half_width = |share: f32| Vec2::Y * width / 2.0 * ((PI * share.powf(0.75)).sin().max(0.0).powf(0.8) + 0.06);
        let (one, other) = (
            shares(STEPS).map(|share| path(share) + half_width(share)),
            shares(STEPS).rev().map(|share| path(share) - half_width(share)),
        );
        format!("<path d=\"{}Z\" fill=\"{INK}\"/>\n", polyline(one.chain(other).map(|point| placed(point, 70.0))))
    };
    (0..11).map(stroke).collect()
}

/// Steady strokes as filled outlines. `swell` is the power of a sine that gives their taper: 1 makes a lens.
fn steady(dice: &mut Dice, length: f32, width: f32, gap: f32, swell: f32) -> String {
    const COUNT: u8 = 14;
    let stroke = |number: u8| {
        let across = (f32::from(number) - f32::from(COUNT - 1) / 2.0 + dice.roll(-0.02, 0.02)) * gap;
        let (length, late, stray) = (length * dice.roll(0.85, 1.1), dice.roll(-6.0, 6.0), wobble(dice, 0.14, 3));
        let side = |share: f32, side: f32| {
            let half_width = width / 2.0 * ((PI * share.powf(0.85)).sin().max(0.0).powf(swell) + 0.08);
            placed(Vec2::new((share - 0.5) * length + late, across + stray(share) + side * half_width), 60.0)
        };
        let rim = shares(STEPS).map(|share| side(share, 1.0)).chain(shares(STEPS).rev().map(|share| side(share, -1.0)));
        format!("<path d=\"{}Z\" fill=\"{INK}\"/>\n", polyline(rim))
    };
    (0..COUNT).map(stroke).collect()
}

fn zigzag(dice: &mut Dice) -> String {
    let (reach, drift) = (wobble(dice, 0.09, 5), wobble(dice, 1.2, 8));
    let point = |share: f32| {
        // Between a sine and a triangle wave: the pen slows at each turn, but does not stop.
        let sine = (TAU * 9.0 * share).sin();
        let swing = 0.35 * sine + 0.65 * sine.asin() / FRAC_PI_2;
        placed(Vec2::new(48.0 * swing * (1.0 + reach(share)), 135.0 * (share - 0.5) + drift(share)), 55.0)
    };
    pen(shares(9 * STEPS).map(point))
}

fn scribble(dice: &mut Dice) -> String {
    let row = |row: u8| {
        let ([wide, tall], [ahead, aside]) =
            ([0; 2].map(|_| wobble(dice, 0.17, 9)), [0; 2].map(|_| wobble(dice, 1.3, 6)));
        let start = dice.roll(0.0, TAU);
        pen(shares(11 * STEPS).map(|share| {
            let angle = start + TAU * 11.0 * share;
            let round =
                Vec2::new(9.0 * angle.cos() * (1.0 + wide(share)), 10.0 * (angle + 0.35).sin() * (1.0 + tall(share)));
            Vec2::new(24.0 + 154.0 * share + ahead(share), 32.0 + 19.5 * f32::from(row) + aside(share)) + round
        }))
    };
    (0..8).map(row).collect()
}

/// Painted from the bottom row up, so that each laps over those below it.
fn feathers(dice: &mut Dice) -> String {
    let feather = |number: u8| {
        let (column, row) = (f32::from(number % 9), f32::from(number / 9));
        let (x, y) = (
            24.0 + 18.0 * column + 9.0 * (row % 2.0) + dice.roll(-2.2, 2.2),
            168.0 - 17.0 * row + dice.roll(-2.2, 2.2),
        );
        let vane = format!(
            r##"<path d="M0 -22C13 -16 14 12 0 24C-14 12 -13 -16 0 -22Z" fill="#fff" stroke="{INK}" stroke-width="1.3" stroke-linejoin="round"/>"##
        );
        let shaft = stroke(0.9, INK, "M0 -12Q1 4 0 17");
        format!("<g transform=\"translate({x:.1} {y:.1}) rotate({:.0})\">{vane}{shaft}</g>\n", dice.roll(-9.0, 9.0))
    };
    (0..81).map(feather).collect()
}

/// Dots that get closer and larger towards the right.
fn stipple_ramp(dice: &mut Dice) -> String {
    let (mut places, mut body) = (Vec::<Vec2>::new(), String::new());
    for _ in 0..60_000 {
        let darkness = dice.roll(0.0, 1.0);
        let place = Vec2::new(10.0 + 180.0 * darkness, dice.roll(40.0, 160.0));
        if places.iter().all(|other| other.distance(place) > 3.3 + 8.0 * (1.0 - darkness).powf(1.8)) {
            places.push(place);
            let radius = (0.85 + 0.65 * darkness) * dice.roll(0.9, 1.1);
            body +=
                &format!("<circle cx=\"{:.1}\" cy=\"{:.1}\" r=\"{radius:.2}\" fill=\"{INK}\"/>\n", place.x, place.y);
        }
    }
    body
}

pub fn all() -> Vec<(&'static str, String)> {
    vec![
        ("pen-hatch", page(hatching(&mut Dice(31), 58.0))),
        ("pen-cross-hatch", page(hatching(&mut Dice(32), 62.0) + &hatching(&mut Dice(33), 12.0))),
        ("brush", page(brush(&mut Dice(34)))),
        ("etching", page(steady(&mut Dice(39), 150.0, 1.3, 7.0, 0.25))),
        ("gouge", page(steady(&mut Dice(40), 120.0, 2.2, 8.0, 0.55))),
        ("zigzag", page(zigzag(&mut Dice(35)))),
        ("scribble", page(scribble(&mut Dice(36)))),
        ("feathers", page(feathers(&mut Dice(37)))),
        ("stipple-ramp", page(stipple_ramp(&mut Dice(38)))),
    ]
}
