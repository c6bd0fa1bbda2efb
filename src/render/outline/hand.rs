//! Draws a line with the strokes of a sample, laid end to end, or with its dots in a row.

use glam::Vec2;

use crate::geom::centre_line::CentreLine;
use crate::geom::mark::Mark;
use crate::geom::maths::Real;
use crate::geom::random::Random;
use crate::geom::{polygon, stats};
use crate::pattern::Analysis;

/// The share of a stroke by which the next overlaps it.
const OVERLAP: f32 = 0.14;
/// In line widths: no stroke strays further from the line, and none is shorter.
const MOST_STRAY: f32 = 1.6;
const SHORTEST: f32 = 8.0;
/// In degrees: the pen is lifted at a sharper corner.
const CORNER: f32 = 50.0;
/// In line widths: the size of a dot, and the distance from one to the next.
const DOT: f32 = 1.4;
const DOT_SPACING: f32 = 2.0;

/// What a sample offers an outline.
pub struct OutlineHand {
    /// Each runs along x from zero, in units of the sample's mean width. If there are none, it is drawn in dots.
    strokes: Vec<CentreLine>,
}

impl OutlineHand {
    pub fn of(pattern: &Analysis) -> Self {
        let families = || pattern.hand().into_iter().flat_map(|hand| &hand.families);
        let mut lines: Vec<CentreLine> = Vec::new();
        for stroke in families().flat_map(|family| &family.strokes) {
            let points = stroke.line.points.iter().map(|point| *point * Vec2::new(stroke.length, 1.0)).collect();
            lines.push(CentreLine { points, widths: stroke.line.widths.clone() });
        }
        if lines.is_empty() {
            lines.extend(pattern.distribution().marks().filter_map(Mark::as_line));
        }
        lines.retain(|line| line.chord().length() > 0.0);
        let width = stats::mean(lines.iter().map(CentreLine::mean_width));
        let levelled = |line: &CentreLine| {
            let (start, along) = (line.points[0], line.chord().normalize());
            let level = |point: &Vec2| Vec2::new(along.dot(*point - start), along.perp_dot(*point - start)) / width;
            CentreLine {
                points: line.points.iter().map(level).collect(),
                widths: line.widths.iter().map(|own| own / width).collect(),
            }
        };
        Self { strokes: lines.iter().filter(|_| width > 0.0).map(levelled).collect() }
    }

    /// `line` in this hand. A dot is a line of one point twice.
    pub fn draw(&self, line: &CentreLine, mut random: Random) -> Vec<CentreLine> {
        let (distances, width) = (polygon::distances(&line.points), line.mean_width());
        let at = |distance: f32| {
            let place = polygon::place_in(&distances, distance.clamp(0.0, distances[distances.len() - 1]));
            (polygon::blend(&line.points, place), polygon::blend(&line.widths, place))
        };
        if self.strokes.is_empty() {
            let count = (line.length() / (DOT_SPACING * width)).ceil();
            let dot = |number: usize| {
                let (centre, own) = at((number as f32 + random.between(0.35, 0.65)) / count * line.length());
                CentreLine::even(vec![centre; 2], DOT * own * random.between(0.85, 1.15))
            };
            return (0..count as usize).map(dot).collect();
        }
        let mut drawn = Vec::new();
        for [first, last] in sides(&line.points, width).into_iter().map(|side| side.map(|k| distances[k])) {
            let mut start = first;
            while start < last {
                let stroke = &self.strokes[random.below(self.strokes.len())];
                let (own, stray) =
                    (stroke.chord().x, stroke.points.iter().map(|point| point.y.abs()).fold(0.0, f32::max));
                let wanted = own.max(SHORTEST) * width;
                // The last stroke is stretched or shrunk to end with the line.
                let length = if last - start < 1.3 * wanted { last - start } else { wanted };
                let aside = width * (MOST_STRAY / stray).min(1.0) * (length / wanted).min(1.0);
                let even = stroke.resampled((length / width).ceil().max(4.0) as usize);
                let laid = |(point, pressure): (&Vec2, &f32)| {
                    let distance = start + point.x / own * length;
                    let across =
                        (at(distance + 2.0 * width).0 - at(distance - 2.0 * width).0).normalize_or_zero().perp();
                    (at(distance).0 + across * point.y * aside, at(distance).1 * pressure)
                };
                let (points, widths) = even.points.iter().zip(&even.widths).map(laid).unzip();
                drawn.push(CentreLine { points, widths });
                start = if length == wanted { start + (1.0 - OVERLAP) * length } else { last };
            }
        }
        drawn
    }
}

/// The first and the last point of each stretch between the corners of a line that is `width` wide.
pub fn sides(points: &[Vec2], width: f32) -> Vec<[usize; 2]> {
    let vertices = polygon::essential(points, width);
    let is_corner = |three: &&[usize]| {
        let [before, after] = [0, 1].map(|k| points[three[k + 1]] - points[three[k]]);
        before.normalize_or_zero().dot(after.normalize_or_zero()) < CORNER.to_radians().cosine()
    };
    let corners = vertices.windows(3).filter(is_corner).map(|three| three[1]);
    let ends: Vec<usize> = std::iter::once(0).chain(corners).chain([points.len() - 1]).collect();
    ends.windows(2).map(|pair| [pair[0], pair[1]]).collect()
}
