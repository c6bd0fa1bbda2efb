//! Zigzags and looping scribble, drawn with the pen kept down.
//!
//! A zigzag whose legs are long is hatching whose strokes are joined, and is split at its turns. Anything else is a
//! slow axis plus a fast signal: the axis is the pen's path averaged over one loop, and the signal is what is left. The
//! signal can be cut and spliced wherever the pen is moving alike, as in the one-dimensional synthesis of Barla et al.
//! (2006).

use std::f32::consts::TAU;

use glam::Vec2;

use super::hand::{Family, Gesture, Signal, Step, Stroke, profile_at};
use super::hatching;
use super::neighbours::Neighbours;
use crate::geom::centre_line::CentreLine;
use crate::geom::colour::Colour;
use crate::geom::maths::{self, Planar};
use crate::geom::{polygon, stats};

/// A scribble turns at least this many times right round, or there and back, before the pen is lifted.
const FEWEST_CYCLES: f32 = 2.5;
/// The share of all the line that must be scribble. A scan breaks off the rest where loops touch.
const SCRIBBLED: f32 = 0.55;
/// A zigzag's legs are at least this many times as long as they are apart.
const LONG_LEGS: f32 = 3.0;
/// Steps of the signal in one loop.
const STEPS_PER_LOOP: usize = 24;
/// No more of a signal is kept, since each step is compared with every other. It is some hundreds of loops.
const MOST_STEPS: usize = 6000;
/// How many splices are kept for each step.
const SPLICES: usize = 6;

/// The families of `lines`, if they are scribble.
pub fn families(lines: &[(CentreLine, Colour)]) -> Option<Vec<Family>> {
    let length = |lines: &[(CentreLine, Colour)]| lines.iter().map(|(line, _)| line.length()).sum::<f32>();
    let even = |(line, colour): &(CentreLine, Colour)| {
        (
            line.resampled(((line.length() / line.mean_width()) as usize).clamp(8, 20 * line.points.len().max(1000))),
            *colour,
        )
    };
    let scribbles: Vec<(CentreLine, Colour)> =
        lines.iter().map(even).filter(|(line, _)| cycles(line) > FEWEST_CYCLES).collect();
    // Many small squiggles are motifs. A scribble goes a good way across its patch.
    let extent = |lines: &[(CentreLine, Colour)]| {
        let (low, high) = polygon::bounds(lines.iter().flat_map(|(line, _)| line.points.iter().copied()));
        low.distance(high)
    };
    let usual_extent = stats::quantile(scribbles.chunks(1).map(extent), 0.75)?;
    if length(&scribbles) < SCRIBBLED * length(lines) || usual_extent < 0.35 * extent(lines) {
        return None;
    }
    zigzags(&scribbles).or_else(|| loops(&scribbles).map(in_all_directions))
}

fn headings(line: &CentreLine) -> impl Iterator<Item = Vec2> + Clone + '_ {
    line.points.windows(2).filter_map(|pair| (pair[1] - pair[0]).try_normalize())
}

/// How many full turns' worth the pen turns, leaving out its tremor.
fn cycles(line: &CentreLine) -> f32 {
    let corners = CentreLine::even(polygon::simplify(&line.points, 0.6 * line.mean_width()), 0.0);
    let headings = headings(&corners);
    headings.clone().zip(headings.skip(1)).map(|(a, b)| a.angle_up_to(b).abs()).sum::<f32>() / TAU
}

/// One family for each direction in which `lines` zigzag, if they all do.
fn zigzags(lines: &[(CentreLine, Colour)]) -> Option<Vec<Family>> {
    /// The mean of a zigzag's doubled headings is at least this long; that of a circle is zero.
    const ALIGNED: f32 = 0.72;
    let mut families: Vec<(Vec2, Vec<&(CentreLine, Colour)>)> = Vec::new();
    for member in lines {
        let doubled = headings(&member.0).map(|heading| heading.rotate(heading)).sum::<Vec2>()
            / (member.0.points.len() - 1) as f32;
        if doubled.length() < ALIGNED {
            return None;
        }
        match families.iter_mut().find(|family| family.0.angle_up_to(doubled).abs() < 0.7) {
            Some(family) => (family.0 += doubled, family.1.push(member)).1,
            None => families.push((doubled, vec![member])),
        }
    }
    families.iter().map(|(doubled, members)| zigzag(members, maths::direction(doubled.angle() / 2.0))).collect()
}

fn zigzag(lines: &[&(CentreLine, Colour)], direction: Vec2) -> Option<Family> {
    let mut legs: Vec<(CentreLine, Colour)> = Vec::new();
    for (line, colour) in lines {
        legs.extend(split_at_turns(line, direction).iter().map(|leg| (leg_in_frame(leg, direction), *colour)));
    }
    let usual_length = stats::quantile(legs.iter().map(|(leg, _)| leg.chord().x), 0.5)?;
    legs.retain(|(leg, _)| leg.chord().x > 0.4 * usual_length);
    let in_place: Vec<CentreLine> = lines
        .iter()
        .flat_map(|(line, _)| split_at_turns(line, direction))
        .map(|leg| hatching::in_frame(&leg, direction))
        .collect();
    let neighbours = Neighbours::of(&in_place.iter().map(|leg| &leg.points[..]).collect::<Vec<_>>());
    let (gap, unevenness) = (neighbours.mean_gap()?, neighbours.unevenness());
    if legs.len() < 4 || usual_length < LONG_LEGS * gap {
        return None;
    }

    // The share of its way across that a leg has made, at each step; the same for all but for their wobble.
    let total: f32 = legs.iter().map(|(leg, _)| leg.chord().y).sum();
    let aside_at = |leg: &CentreLine, share: f32| {
        let place = polygon::place_in(&hatching::progress(leg), leg.points[0].x + share * leg.chord().x);
        polygon::blend(&leg.points, place).y - leg.points[0].y
    };
    let advance: Vec<f32> = (0..=48_u8)
        .map(|step| legs.iter().map(|(leg, _)| aside_at(leg, f32::from(step) / 48.0)).sum::<f32>() / total.max(1e-9))
        .collect();
    let stroke = |(mut line, colour): (CentreLine, Colour)| {
        let (start, chord) = (line.points[0], line.chord());
        for point in &mut line.points {
            let along = (point.x - start.x) / chord.x;
            *point = Vec2::new(along, point.y - start.y - chord.y * profile_at(&advance, along));
        }
        Stroke { line, length: chord.x, colour, tone: 1.0 }
    };
    let (strokes, drawn) =
        (legs.into_iter().map(stroke).collect(), lines.iter().map(|(line, _)| line.points.clone()).collect());
    Some(Family {
        direction,
        gaps: vec![gap],
        unevenness,
        sway: 1.0,
        bundles: Vec::new(),
        strokes,
        gesture: Gesture::Zigzag { advance },
        tones: None,
        drawn,
    })
}

/// `leg` in its own order, mirrored so that it runs towards greater x and greater y.
fn leg_in_frame(leg: &CentreLine, direction: Vec2) -> CentreLine {
    let along = direction * direction.dot(leg.chord()).signum();
    let mut leg = hatching::in_frame(leg, along);
    let side = leg.chord().y.signum();
    leg.points.iter_mut().for_each(|point| point.y *= side);
    leg
}

/// The stretches between the places where the pen turns back along `direction` by more than a few widths.
fn split_at_turns(line: &CentreLine, direction: Vec2) -> Vec<CentreLine> {
    let (along, least) = (|k: usize| direction.dot(line.points[k]), 3.0 * line.mean_width());
    let (mut turns, mut farthest, mut way) = (vec![0], 0, 0.0);
    for k in 0..line.points.len() {
        let moved = along(k) - along(farthest);
        if moved * way > 0.0 {
            farthest = k;
        } else if moved.abs() > least {
            turns.extend((way != 0.0).then_some(farthest));
            (farthest, way) = (k, moved.signum());
        }
    }
    turns.extend((way != 0.0).then_some(farthest));
    let leg = |pair: &[usize]| CentreLine {
        points: line.points[pair[0]..=pair[1]].to_vec(),
        widths: line.widths[pair[0]..=pair[1]].to_vec(),
    };
    turns.windows(2).map(leg).collect()
}

/// A stretch of scribble, with the slow axis beside it.
struct Row {
    line: CentreLine,
    axis: Vec<Vec2>,
    colour: Colour,
}

fn loops(lines: &[(CentreLine, Colour)]) -> Option<Family> {
    let longest = stats::least(lines, |(line, _)| -line.length())?;
    let (step, reach) = (period(&longest.0) / STEPS_PER_LOOP as f32, STEPS_PER_LOOP);
    let whole: Vec<Row> = lines
        .iter()
        .filter_map(|(line, colour)| Row::of(line.resampled((line.length() / step) as usize), *colour, reach))
        .collect();

    let moves = || whole.iter().flat_map(|row| row.axis.windows(2)).map(|pair| pair[1] - pair[0]);
    let doubled: Vec2 = moves().map(|step| step.rotate(step.normalize_or_zero())).sum();
    let (direction, travel) = (maths::direction(doubled.angle() / 2.0), moves().map(Vec2::length).sum::<f32>());
    let mut rows: Vec<Row> = whole.iter().flat_map(|row| row.runs_along(direction, reach)).collect();
    // By chance half of a tangle may run along some direction, but then the rest runs across it.
    let in_runs: f32 = rows.iter().map(|row| polygon::length(&row.axis)).sum();
    let is_in_rows = in_runs > 0.5 * travel && doubled.length() > 0.5 * travel;
    if !is_in_rows {
        rows = whole;
    }

    let mut signal = Signal { period: reach, wanders: !is_in_rows, ..Default::default() };
    for row in &rows {
        row.add_to(&mut signal, is_in_rows.then_some(direction));
    }
    find_splices(&mut signal)?;
    let across =
        |row: &Row| row.axis.iter().map(|&point| Vec2::new(direction.dot(point), direction.perp_dot(point))).collect();
    let axes: Vec<Vec<Vec2>> = rows.iter().map(across).collect();
    let between_rows =
        Neighbours::of(&axes.iter().map(Vec::as_slice).collect::<Vec<_>>()).mean_gap().filter(|_| is_in_rows);
    // A single row is laid beside its own kind as closely as it is wide, and a tangle as densely as it was drawn.
    let breadth = 2.0 * stats::quantile(signal.steps.iter().map(|step| step.offset.y.abs()), 0.9)?;
    let hull = polygon::hull(lines.iter().flat_map(|(line, _)| line.points.iter().copied()));
    let gap = between_rows.unwrap_or(if is_in_rows { breadth } else { 0.75 * polygon::area(&hull) / travel });

    let drawn = lines.iter().map(|(line, _)| line.points.clone()).collect();
    let family = Family {
        direction,
        gaps: vec![gap],
        unevenness: 0.0,
        sway: 0.0,
        bundles: Vec::new(),
        strokes: Vec::new(),
        gesture: Gesture::Loops(signal),
        tones: None,
        drawn,
    };
    // A pen that goes round on one spot has no axis to follow.
    (gap > 0.5 * family.width() && family.length() > 0.5 * family.width()).then_some(family)
}

/// A tangle has no direction, so its line is shared among families that cross. Rows are left as they are.
fn in_all_directions(family: Family) -> Vec<Family> {
    const DIRECTIONS: u8 = 3;
    if !matches!(&family.gesture, Gesture::Loops(signal) if signal.wanders) {
        return vec![family];
    }
    let turned = |k: u8| Family {
        direction: maths::direction(TAU * f32::from(k) / f32::from(DIRECTIONS)).rotate(family.direction),
        gaps: vec![family.gap() * f32::from(DIRECTIONS)],
        drawn: if k == 0 { family.drawn.clone() } else { Vec::new() },
        ..family.clone()
    };
    (0..DIRECTIONS).map(turned).collect()
}

/// The length of line in one loop: the shift, near to that which its turning suggests, that best lays its headings on
/// themselves.
fn period(line: &CentreLine) -> f32 {
    let (headings, step): (Vec<Vec2>, f32) = (headings(line).collect(), line.length() / (line.points.len() - 1) as f32);
    let guess = headings.len() as f32 / cycles(line);
    let likeness = |shift: usize| {
        stats::mean(
            headings.iter().zip(headings.iter().skip(shift)).step_by(1 + headings.len() / 2000).map(|(a, b)| a.dot(*b)),
        )
    };
    let shifts = (12..=36_u8).map(|twentieths| (guess * f32::from(twentieths) / 20.0).ceil() as usize);
    stats::least(shifts, |&shift| -likeness(shift)).unwrap_or(1) as f32 * step
}

impl Row {
    /// All of `line` but the half loop at each end, which has no axis.
    fn of(line: CentreLine, colour: Colour, reach: usize) -> Option<Self> {
        let mean = |points: &[Vec2]| points.iter().sum::<Vec2>() / points.len() as f32;
        let once: Vec<Vec2> = line.points.windows(reach.max(1)).map(mean).collect();
        if once.len() < 3 * reach / 2 || reach < 4 {
            return None;
        }
        // A second pass removes what loops of other sizes leave. It narrows towards the ends, so as to keep them.
        let twice = |k: usize| {
            let half = (reach / 2).min(k).min(once.len() - 1 - k);
            mean(&once[k - half..=k + half])
        };
        let kept = reach / 2..reach / 2 + once.len();
        let line = CentreLine { points: line.points[kept.clone()].to_vec(), widths: line.widths[kept].to_vec() };
        Some(Self { line, axis: (0..once.len()).map(twice).collect(), colour })
    }

    /// The stretches that travel along `direction` or against it, without the turns between them; each running with it.
    fn runs_along(&self, direction: Vec2, reach: usize) -> Vec<Self> {
        /// The cosine within which the axis runs along a row.
        const ALONG: f32 = 0.8;
        let way =
            |&k: &usize| (direction.dot((self.axis[k + 1] - self.axis[k]).normalize_or_zero()) / ALONG).trunc() as i32;
        let steps: Vec<usize> = (0..self.axis.len() - 1).collect();
        let runs = steps.chunk_by(|a, b| way(a) == way(b)).filter(|run| way(&run[0]) != 0 && run.len() > 3 * reach / 2);
        let row = |run: &[usize]| {
            let kept = run[0]..=run[run.len() - 1];
            let line = CentreLine {
                points: self.line.points[kept.clone()].to_vec(),
                widths: self.line.widths[kept.clone()].to_vec(),
            };
            let mut row = Self { line, axis: self.axis[kept].to_vec(), colour: self.colour };
            if way(&run[0]) < 0 {
                row.line.reverse();
                row.axis.reverse();
            }
            row
        };
        runs.map(row).collect()
    }

    /// Adds its steps, against a straight axis in `direction` if there is one, and otherwise against its own.
    fn add_to(&self, signal: &mut Signal, direction: Option<Vec2>) {
        let (first, middle) = (signal.steps.len(), self.axis.iter().sum::<Vec2>() / self.axis.len() as f32);
        for (k, pair) in self.axis.windows(2).enumerate().take(MOST_STEPS.saturating_sub(first)) {
            let along = direction.unwrap_or((pair[1] - pair[0]).normalize_or(Vec2::X));
            let (pen, level) = (self.line.points[k], if direction.is_some() { middle } else { pair[0] });
            let offset = Vec2::new(along.dot(pen - pair[0]), along.perp_dot(pen - level));
            let (advance, width) = (along.dot(pair[1] - pair[0]), self.line.widths[k]);
            signal.steps.push(Step { advance, offset, width, colour: self.colour, splices: Vec::new() });
        }
        signal.rows.extend(Some(first..signal.steps.len()).filter(|row| !row.is_empty()));
    }
}

/// Gives each step its splices; `None` if the signal is too short to have any.
fn find_splices(signal: &mut Signal) -> Option<()> {
    let (steps, period) = (&signal.steps, signal.period);
    let margin = (period / 6).max(1);
    let targets: Vec<usize> =
        signal.rows.iter().flat_map(|row| row.start + margin..row.end.saturating_sub(period / 2 + margin)).collect();
    let unlike = |a: usize, b: usize| {
        (0..=margin)
            .map(|back| steps[a.saturating_sub(back)].offset.distance_squared(steps[b - back].offset))
            .sum::<f32>()
    };
    let splices_from = |from: usize| {
        // The best in each loop, so that there is a choice of loops.
        let best_in =
            |targets: &[usize]| stats::least(targets.iter().map(|&to| (unlike(from, to), to)), |found| found.0);
        let mut found: Vec<(f32, usize)> = targets.chunks(period).filter_map(best_in).collect();
        found.sort_by(|a, b| a.0.total_cmp(&b.0));
        let elsewhere =
            found.iter().map(|found| found.1).filter(|to| to.abs_diff(from) > period / 2 || found.len() == 1);
        elsewhere.take(SPLICES.min(1 + found.len() / 3)).collect::<Vec<usize>>()
    };
    let splices: Vec<Vec<usize>> = (0..steps.len()).map(splices_from).collect();
    signal.steps.iter_mut().zip(splices).for_each(|(step, splices)| step.splices = splices);
    (!signal.steps.is_empty() && signal.steps.iter().all(|step| !step.splices.is_empty())).then_some(())
}
