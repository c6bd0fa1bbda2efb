//! A patch that is drawn in the window, and the SVG file that holds it.

use std::fmt::Write;
use std::path::Path;

use glam::{Vec2, Vec3};

/// In CSS pixels.
pub const SIZE: Vec2 = Vec2::new(276.0, 176.0);
const INK: &str = "#1c1a19";
/// The attribute in which each mark keeps its points, so that it can be drawn on again.
const POINTS: &str = "data-pen=\"";

/// Each point is a place, and the width of the pen there.
pub type Stroke = Vec<Vec3>;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Patch {
    pub strokes: Vec<Stroke>,
}

/// `stroke` without the steps of a mouse's pixels. Its ends stay.
pub fn smoothed(stroke: &[Vec3]) -> Stroke {
    const ROUNDS: usize = 2;
    /// In pixels: a point that is farther than this from those beside it is a corner that was meant.
    const JITTER: f32 = 1.0;
    let mut points = stroke.to_vec();
    for _ in 0..ROUNDS {
        let before = points.clone();
        for (point, near) in points.iter_mut().skip(1).zip(before.windows(3)) {
            let even = (near[0] + 2.0 * near[1] + near[2]) / 4.0;
            *point = if even.distance(near[1]) < JITTER { even } else { near[1] };
        }
    }
    // As the file will have them.
    points.into_iter().map(|point| (point * 100.0).round() / 100.0).collect()
}

fn mark(stroke: &[Vec3]) -> String {
    let (first, places) = (stroke[0], || stroke.iter().map(|point| point.truncate()));
    let list = |points: &mut dyn Iterator<Item = Vec2>| {
        points.map(|at| format!("{:.2},{:.2}", at.x, at.y)).collect::<Vec<_>>().join(" ")
    };
    if places().all(|place| place.distance(first.truncate()) < first.z / 2.0) {
        return format!(r#"<circle cx="{:.2}" cy="{:.2}" r="{:.2}" fill="{INK}""#, first.x, first.y, first.z * 0.75);
    }
    if stroke.iter().all(|point| point.z == first.z) {
        let style = format!(
            r#"fill="none" stroke="{INK}" stroke-width="{:.2}" stroke-linecap="round" stroke-linejoin="round""#,
            first.z
        );
        return format!(r#"<polyline points="{}" {style}"#, list(&mut places()));
    }
    // SVG has no stroke that swells, so one drawn with pressure is its outline.
    let side = |k: usize| {
        let along = stroke[(k + 1).min(stroke.len() - 1)] - stroke[k.saturating_sub(1)];
        along.truncate().normalize_or_zero().perp() * stroke[k].z / 2.0
    };
    let left = (0..stroke.len()).map(|k| stroke[k].truncate() + side(k));
    let right = (0..stroke.len()).rev().map(|k| stroke[k].truncate() - side(k));
    format!(r#"<polygon points="{}" fill="{INK}""#, list(&mut left.chain(right)))
}

impl Patch {
    pub fn svg(&self) -> String {
        let mut svg =
            format!("<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{}\" height=\"{}\">\n", SIZE.x, SIZE.y);
        for stroke in &self.strokes {
            let points: Vec<String> =
                stroke.iter().map(|point| format!("{},{},{}", point.x, point.y, point.z)).collect();
            writeln!(svg, "{} {POINTS}{}\"/>", mark(stroke), points.join(" ")).ok();
        }
        svg + "</svg>\n"
    }

    /// `None` unless `svg` is just as [`Patch::svg`] wrote it. One that another program has changed is a sample like any other.
    fn of(svg: &str) -> Option<Self> {
        let point = |text: &str| {
            let numbers: Vec<f32> = text.split(',').map(|number| number.parse().ok()).collect::<Option<_>>()?;
            Some(Vec3::from_array(numbers.try_into().ok()?)).filter(|point| point.is_finite())
        };
        let stroke = |rest: &str| rest.split('"').next()?.split(' ').map(point).collect::<Option<Stroke>>();
        let patch = Self { strokes: svg.split(POINTS).skip(1).map(stroke).collect::<Option<_>>()? };
        (patch.svg() == svg.replace("\r\n", "\n")).then_some(patch)
    }

    pub fn read(path: &Path) -> Option<Self> {
        /// Hours of drawing would not come to this many bytes.
        const LARGEST: u64 = 8 << 20;
        path.metadata().ok().filter(|about| about.is_file() && about.len() < LARGEST)?;
        Self::of(&std::fs::read_to_string(path).ok()?)
    }

    /// Takes out each stroke that comes within `reach` of the way between two places.
    pub fn erase(&mut self, [from, to]: [Vec2; 2], reach: f32) {
        let steps = |a: Vec2, b: Vec2| {
            let count = (a.distance(b) / reach).ceil().max(1.0) as u16;
            (0..=count).map(move |step| a.lerp(b, f32::from(step) / f32::from(count)))
        };
        let is_rubbed = |place: Vec2| steps(from, to).any(|rubber| rubber.distance(place) < reach);
        self.strokes.retain(|stroke| {
            let spans = stroke.iter().zip(stroke.iter().skip(1).chain(stroke.last()));
            !spans.flat_map(|(a, b)| steps(a.truncate(), b.truncate())).any(is_rubbed)
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn patch() -> Patch {
        let line = |x: f32, width: fn(f32) -> f32| {
            (0..9_u8).map(f32::from).map(|k| Vec3::new(x + k / 3.0, 20.0 + 9.0 * k, width(k))).collect::<Stroke>()
        };
        Patch {
            strokes: [line(30.0, |_| 2.0), line(60.0, |k| 1.0 + k / 2.0), vec![Vec3::new(99.0, 50.0, 3.0)]]
                .map(|stroke| smoothed(&stroke))
                .into(),
        }
    }

    #[test]
    fn lines_pressed_strokes_and_dots_come_back_from_their_file_unless_it_was_changed() {
        let svg = patch().svg();
        assert!(["<polyline", "<polygon", "<circle"].iter().all(|mark| svg.matches(mark).count() == 1));
        assert_eq!((Patch::of(&svg), Patch::of(&svg.replace(INK, "red"))), (Some(patch()), None));
    }

    #[test]
    fn a_quick_rub_takes_out_the_strokes_that_it_crosses() {
        let mut rubbed = patch();
        rubbed.erase([Vec2::new(45.0, 51.5), Vec2::new(120.0, 51.5)], 3.0);
        assert_eq!(rubbed.strokes, patch().strokes[..1]);
    }
}
