//! The built-in nets and close lattices. `knit` is not among them: its file is its source.

use glam::Vec2;

use crate::samples::{Dice, INK, polyline, stroke};

pub fn tile(width: f32, height: f32, body: impl IntoIterator<Item = String>) -> String {
    let body: String = body.into_iter().map(|line| line + "\n").collect();
    format!("<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\">\n{body}</svg>\n")
}

/// The columns and rows of a tile of `size` cells, and one more all round.
pub fn cells(size: [i8; 2]) -> impl Iterator<Item = (f32, f32)> {
    (-1..=size[1]).flat_map(move |row| (-1..=size[0]).map(move |column| (f32::from(column), f32::from(row))))
}

fn honeycomb() -> String {
    // 26 by 45 is within a thousandth of two regular hexagons.
    let cell = |(column, row): (f32, f32)| {
        let corner = Vec2::new(26.0 * column + 13.0 * row.rem_euclid(2.0) + 4.0, 22.5 * row + 4.0);
        let rim = [(-13.0, 7.5), (0.0, 0.0), (13.0, 7.5), (13.0, 22.5)];
        stroke(1.6, INK, &polyline(rim.map(|point| corner + Vec2::from(point))))
    };
    tile(52.0, 45.0, cells([2, 2]).map(cell))
}

fn fish_scales() -> String {
    let scale = |(column, row): (f32, f32)| {
        stroke(
            1.3,
            INK,
            &format!("M{} {}a12 12 0 0 0 24 0", 24.0 * column + 12.0 * row.rem_euclid(2.0) + 3.0, 12.0 * row + 3.0),
        )
    };
    tile(48.0, 48.0, cells([2, 4]).map(scale))
}

fn ashlar() -> String {
    const SIDE: f32 = 150.0;
    let (mut dice, mut lines, mut top) = (Dice(31), Vec::new(), 4.0);
    for height in [14.0, 22.0, 11.0, 18.0, 25.0, 13.0, 20.0, 16.0] {
        lines.push([Vec2::new(0.0, top), Vec2::new(SIDE, top)]);
        let mut x = dice.roll(6.0, 20.0);
        while x < SIDE - 6.0 {
            lines.push([Vec2::new(x, top), Vec2::new(x, top + height)]);
            x += dice.roll(1.1, 2.6) * height;
        }
        top += height;
    }
    lines.push([Vec2::new(0.0, top), Vec2::new(SIDE, top)]);
    tile(SIDE, top + 4.0, lines.into_iter().map(|line| stroke(1.2, INK, &polyline(line))))
}

pub fn all() -> [(&'static str, String); 3] {
    [("honeycomb", honeycomb()), ("fish-scales", fish_scales()), ("ashlar", ashlar())]
}
