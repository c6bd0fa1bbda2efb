//! The built-in materials of buildings.

use std::f32::consts::TAU;

use glam::Vec2;

use crate::nets::{cells, tile};
use crate::samples::{Dice, INK, polyline, stroke};

fn lines(width: f32, lines: impl IntoIterator<Item = [Vec2; 2]>) -> impl Iterator<Item = String> {
    lines.into_iter().map(move |line| stroke(width, INK, &polyline(line)))
}

/// Stretcher bond. With its joint, a brick is three times as long as it is high.
fn brickwork() -> String {
    let beds = (0..4_u8).map(|row| [0.0, 54.0].map(|x| Vec2::new(x, 3.0 + 6.0 * f32::from(row))));
    let joint = |(column, row): (f32, f32)| {
        [3.0, 9.0].map(|y| Vec2::new(4.0 + 18.0 * column + 9.0 * row.rem_euclid(2.0), y + 6.0 * row))
    };
    tile(54.0, 24.0, lines(1.1, beds.chain(cells([3, 4]).map(joint))))
}

/// Courses of these `heights`, whose stones are between two `lengths`.
fn courses(side: f32, heights: &[f32], lengths: [f32; 2], seed: u64) -> String {
    let (mut dice, mut all, mut top) = (Dice(seed), Vec::new(), 4.0);
    for height in heights {
        all.push([Vec2::new(0.0, top), Vec2::new(side, top)]);
        let mut x = dice.roll(6.0, 0.6 * lengths[0]);
        while x < side - 6.0 {
            all.push([Vec2::new(x, top), Vec2::new(x, top + height)]);
            x += dice.roll(lengths[0], lengths[1]);
        }
        top += height;
    }
    all.push([Vec2::new(0.0, top), Vec2::new(side, top)]);
    tile(side, top + 4.0, lines(1.1, all))
}

/// Plain tiles with a shallow round tail.
fn roof_tiles() -> String {
    let one = |(column, row): (f32, f32)| {
        let (x, y) = (12.0 * column + 6.0 * row.rem_euclid(2.0) + 2.0, 9.0 * row + 1.0);
        stroke(1.1, INK, &format!("M{x} {y}v6q0 3 6 3t6 -3"))
    };
    tile(36.0, 36.0, cells([3, 4]).map(one))
}

/// Slanting lines in groups, as on a pane.
fn glints() -> String {
    let line = |x: f32| [Vec2::new(x, 60.0), Vec2::new(x + 60.0, 0.0)];
    let starts = [4.0, 9.0, 14.0, 36.0, 41.0].into_iter().flat_map(|x| [x - 60.0, x]);
    tile(60.0, 60.0, lines(1.1, starts.map(line)))
}

/// A mark at each of `count` places that are well apart, on a page of this `side`.
fn scattered(side: f32, count: usize, apart: f32, mark: impl Fn(Vec2, &mut Dice) -> String) -> String {
    let (mut dice, mut places) = (Dice(17), Vec::<Vec2>::new());
    for _ in 0..200 * count {
        let place = Vec2::new(dice.roll(12.0, side - 12.0), dice.roll(12.0, side - 12.0));
        if places.len() < count && places.iter().all(|other| other.distance(place) > apart) {
            places.push(place);
        }
    }
    tile(side, side, places.into_iter().map(|place| mark(place, &mut dice)))
}

/// A few short blades.
fn blades(root: Vec2, dice: &mut Dice) -> String {
    let blade = |k: f32| {
        format!(
            "M{:.1} {:.1}l{:.1} {:.1}",
            root.x + 1.9 * k,
            root.y,
            1.3 * k + dice.roll(-0.4, 0.6),
            -dice.roll(3.0, 6.0)
        )
    };
    stroke(1.0, INK, &[-1.0, 0.0, 1.0].map(blade).concat())
}

/// The scalloped rim of a spray of leaves.
fn spray(middle: Vec2, dice: &mut Dice) -> String {
    let (turn, radius) = (dice.roll(-0.6, 0.6), dice.roll(4.0, 5.2));
    let on_rim = |share: f32, out: f32| middle + radius * out * Vec2::from_angle(turn + TAU * (0.02 + 0.46 * share));
    let lobe = |k: f32| {
        let [bulge, end] = [on_rim((k + 0.5) / 3.0, dice.roll(1.5, 1.9)), on_rim((k + 1.0) / 3.0, 0.9)];
        format!("Q{:.1} {:.1} {:.1} {:.1}", bulge.x, bulge.y, end.x, end.y)
    };
    stroke(1.0, INK, &(polyline([on_rim(0.0, 0.9)]) + &[0.0, 1.0, 2.0].map(lobe).concat()))
}

pub fn all() -> [(&'static str, String); 7] {
    [
        ("brickwork", brickwork()),
        ("stonework", courses(130.0, &[9.0, 13.0, 8.0, 11.0, 14.0, 8.5, 12.0, 10.0], [14.0, 30.0], 5)),
        ("roof-tiles", roof_tiles()),
        ("boards", courses(400.0, &[7.5, 8.0, 7.0, 8.0, 7.5, 8.5, 7.0, 7.5], [70.0, 170.0], 9)),
        ("glints", glints()),
        ("grass", scattered(150.0, 60, 13.0, blades)),
        ("foliage", scattered(150.0, 60, 13.5, spray)),
    ]
}
