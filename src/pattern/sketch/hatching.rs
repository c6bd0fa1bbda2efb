//! Hatching and cross-hatching: families of long strokes that run side by side.
//!
//! Strokes are sorted into families by the directions of their chords, by mean shift on doubled angles. A family is
//! hatching if its strokes are long against the gaps between them, and seldom cross each other.

use glam::Vec2;

use super::hand::{Family, Gesture, Stroke, profile_at};
use super::neighbours::Neighbours;
use super::sway;
use super::tone_scale::{self, ToneScale};
use crate::geom::centre_line::CentreLine;
use crate::geom::colour::Colour;
use crate::geom::maths::{self, Planar};
use crate::geom::{grid, polygon, stats};

const MOST_FAMILIES: usize = 4;
const FEWEST_STROKES: usize = 3;
/// The cosine of twice the angle, 17 degrees, within which a stroke belongs to a family.
pub const SAME_FAMILY: f32 = 0.83;
/// The share of all the line that must be in families. Scraps and false starts are left out.
const IN_FAMILIES: f32 = 0.8;
/// A stroke's chord is at least this share of its length, as that of a half circle is.
const STRAIGHT_ENOUGH: f32 = 0.6;
/// A stroke is at least this many gaps long.
const GAPS_LONG: f32 = 3.5;
/// A family hatches at least this share of the ground that it spreads over. Scattered tufts do not.
const FILLS_ITS_PATCH: f32 = 0.45;
/// A stroke shorter than this share of the usual is a scrap.
const SCRAP: f32 = 0.3;
/// In gaps: how far a stroke may stray from its own line.
const ROOM: f32 = 0.4;
/// Steps at which a stroke is kept, at least; and at most, however many widths long it is.
const STEPS: [usize; 2] = [24, 160];

/// The families of `lines`, if they are hatching; or if the user `insists`, whatever they are.
pub fn families(lines: &[(CentreLine, Colour)], insists: bool) -> Option<Vec<Family>> {
    let total: f32 = lines.iter().map(|(line, _)| line.length()).sum();
    let is_straight =
        |line: &CentreLine| line.chord().length() > if insists { 0.1 } else { STRAIGHT_ENOUGH } * line.length();
    let mut waiting: Vec<&(CentreLine, Colour)> = lines.iter().filter(|(line, _)| is_straight(line)).collect();
    let (mut families, mut in_families) = (Vec::new(), 0.0);
    while families.len() < MOST_FAMILIES && waiting.len() >= if insists { 2 } else { FEWEST_STROKES } {
        let doubled = commonest_direction(&waiting);
        let members: Vec<_> =
            waiting.extract_if(.., |(line, _)| doubled_chord(line).normalize().dot(doubled) > SAME_FAMILY).collect();
        let length: f32 = members.iter().map(|(line, _)| line.length()).sum();
        if members.is_empty() || length < 0.08 * total {
            break;
        }
        if let Some(family) = family(&members, maths::direction(doubled.angle() / 2.0), insists) {
            // The first that was drawn is the first in the tones too.
            families.push((lines.iter().position(|line| std::ptr::eq(line, members[0])), family));
            in_families += length;
        }
    }
    families.sort_by_key(|(first, _)| *first);
    let is_hatching = in_families > IN_FAMILIES * total || (insists && !families.is_empty());
    is_hatching.then(|| families.into_iter().map(|(_, family)| family).collect())
}

/// The chord with its angle doubled, so that which end was drawn first does not count.
pub fn doubled_chord(line: &CentreLine) -> Vec2 {
    line.chord().rotate(line.chord().normalize_or_zero())
}

/// The doubled direction round which most of the line lies.
pub fn commonest_direction(lines: &[&(CentreLine, Colour)]) -> Vec2 {
    let chords: Vec<Vec2> = lines.iter().map(|(line, _)| doubled_chord(line)).collect();
    let near = |doubled: Vec2| chords.iter().filter(|chord| chord.normalize().dot(doubled) > SAME_FAMILY).sum::<Vec2>();
    let starts = (0..36_u8).map(|step| maths::direction(f32::from(step) * 10_f32.to_radians()));
    let start = stats::least(starts, |&doubled| -near(doubled).length()).unwrap_or(Vec2::X);
    (0..4).fold(start, |doubled, _| near(doubled).normalize_or(doubled))
}

/// `line` with x along `direction`, and running that way.
pub fn in_frame(line: &CentreLine, direction: Vec2) -> CentreLine {
    let steps = ((line.length() / line.mean_width() / 2.0) as usize).clamp(STEPS[0], STEPS[1]);
    let mut line = line.resampled(steps);
    line.points.iter_mut().for_each(|point| *point = Vec2::new(direction.dot(*point), direction.perp_dot(*point)));
    if line.chord().x < 0.0 {
        line.reverse();
    }
    line
}

pub fn family(members: &[&(CentreLine, Colour)], direction: Vec2, insists: bool) -> Option<Family> {
    let mut lines: Vec<(CentreLine, Colour)> =
        members.iter().map(|(line, colour)| (in_frame(line, direction), *colour)).collect();
    let usual_length = length_by_ink(&lines);
    // A scrap that a crossing has broken off would come back as a speck, and narrows the gap where it lies.
    lines.retain(|(line, _)| line.chord().x >= SCRAP * usual_length);
    let neighbours = Neighbours::of(&lines.iter().map(|(line, _)| &line.points[..]).collect::<Vec<_>>());
    let mean_gap = neighbours.mean_gap()?;
    let is_long = usual_length > GAPS_LONG * mean_gap;
    let hull = polygon::hull(lines.iter().flat_map(|(line, _)| line.points.iter().copied()));
    let hatched: f32 = lines.iter().map(|(line, _)| line.chord().x * mean_gap).sum();
    let is_orderly =
        hatched > FILLS_ITS_PATCH * polygon::area(&hull).abs() && 3 * neighbours.crossings <= 2 * lines.len();
    if !(insists || (lines.len() >= FEWEST_STROKES && is_long && is_orderly)) {
        return None;
    }

    let drawn = members.iter().map(|(line, _)| line.points.clone()).collect();
    let grading = grading(&lines, &neighbours);
    let (tiers_gap, pause) = pause(&lines, &neighbours, mean_gap, usual_length);
    let gaps = match &grading {
        Some(grading) => vec![grading.darkest_gap],
        None => grouped_gaps(&lines, &neighbours, pause).unwrap_or(vec![tiers_gap]),
    };
    let bow = shared_profile(lines.iter().map(|(line, _)| line).filter(|line| line.chord().x > 0.7 * usual_length));
    for (line, _) in &mut lines {
        let (start, length) = (line.points[0].x, line.chord().x);
        line.points.iter_mut().for_each(|point| point.y -= profile_at(&bow, (point.x - start) / length));
    }
    let sway = sway::take_out(&mut lines, mean_gap);
    // Strokes that never cross in the sample must not cross beside other neighbours.
    let room = ROOM * mean_gap * (1.0 + 3.0 * neighbours.crossings as f32 / lines.len() as f32);
    let mut strokes = Vec::new();
    for (number, (line, colour)) in lines.iter_mut().enumerate() {
        let length = line.chord().x;

        // Part of its unevenness in the row goes with it. The gaps between the lines of strokes carry the rest.
        let stray = match neighbours.gaps[number] {
            [Some(before), Some(after)] if gaps.len() == 1 => {
                (0.5 * (before - after) / (before + after)).clamp(-0.25, 0.25) * gaps[0]
            }
            _ => 0.0,
        };
        normalise(line);
        let steadied = (room / line.points.iter().map(|point| point.y.abs()).fold(0.0, f32::max)).min(1.0);
        line.points.iter_mut().for_each(|point| point.y = point.y * steadied + stray);
        let tone = grading.as_ref().map_or(1.0, |grading| grading.tones[number]);
        strokes.push(Stroke { line: line.clone(), length, colour: *colour, tone });
    }
    let tones = grading.map(|grading| grading.scale);
    Some(Family {
        direction,
        gaps,
        unevenness: neighbours.unevenness(),
        sway,
        strokes,
        gesture: Gesture::Hatching { pause, bow },
        tones,
        bundles: Vec::new(),
        drawn,
    })
}

/// The length of the stroke that a point of ink is usually on.
fn length_by_ink(lines: &[(CentreLine, Colour)]) -> f32 {
    let lengths = lines.iter().map(|(line, _)| line.chord().x);
    lengths.clone().map(|length| length * length).sum::<f32>() / lengths.sum::<f32>()
}

/// Puts a line's ends at x of 0 and 1, and its mean at y of 0.
pub fn normalise(line: &mut CentreLine) {
    let (start, length) = (line.points[0].x, line.chord().x);
    let middle = stats::mean(line.points.iter().map(|point| point.y));
    line.points.iter_mut().for_each(|point| *point = Vec2::new((point.x - start) / length, point.y - middle));
}

/// How far along its axis a line has come by each point, which a hook does not take back.
pub fn progress(line: &CentreLine) -> Vec<f32> {
    let mut farthest = f32::MIN;
    let advance = |point: &Vec2| {
        farthest = farthest.max(point.x);
        farthest
    };
    line.points.iter().map(advance).collect()
}

/// The mean offset of `lines` at even steps along them.
fn shared_profile<'a>(lines: impl Iterator<Item = &'a CentreLine>) -> Vec<f32> {
    let mut offsets = vec![Vec::new(); STEPS[0] + 1];
    for mut line in lines.cloned() {
        normalise(&mut line);
        let asides: Vec<f32> = line.points.iter().map(|point| point.y).collect();
        let alongs = progress(&line);
        for (step, offsets) in offsets.iter_mut().enumerate() {
            offsets.push(polygon::blend(&asides, polygon::place_in(&alongs, step as f32 / STEPS[0] as f32)));
        }
    }
    offsets.into_iter().map(stats::mean).collect()
}

/// The gap between lines of strokes, and the pause along one.
///
/// In several tiers, a cut misses a line where that pauses, so the mean gap is too wide by the pauses' share. Strokes
/// that taper overlap instead, until the ink is as even as at their middles.
fn pause(lines: &[(CentreLine, Colour)], neighbours: &Neighbours, mean_gap: f32, usual_length: f32) -> (f32, f32) {
    let (low, high) = polygon::bounds(lines.iter().flat_map(|(line, _)| line.points.iter().copied()));
    let usual_gap = stats::quantile(neighbours.gaps.iter().flatten().flatten().copied(), 0.5).unwrap_or(mean_gap);
    if let Some(pause) = pause_in_rows(lines, mean_gap, usual_length) {
        // A wider gap spans a row that pauses there.
        let gaps = || neighbours.all_gaps.iter().copied();
        let widest = 1.5 * stats::quantile(gaps(), 0.25).unwrap_or(mean_gap);
        return (stats::mean(gaps().filter(|&gap| gap <= widest)).max(mean_gap / (1.0 + pause)), pause);
    }
    if high.x - low.x > 1.6 * usual_length && usual_gap < 0.95 * mean_gap {
        let pause = (mean_gap / usual_gap - 1.0).min(0.6);
        return (mean_gap / (1.0 + pause), pause);
    }
    let fullness = |(line, _): &(CentreLine, Colour)| {
        let eighth = line.widths.len() / 8;
        stats::mean(line.widths.iter().copied())
            / stats::mean(line.widths[eighth..line.widths.len() - eighth].iter().copied())
    };
    (mean_gap, (stats::mean(lines.iter().map(fullness)) - 1.0).clamp(-0.3, 0.0))
}

/// The pause as it can be seen, if most strokes have another straight ahead of them, as ruled dashes do.
fn pause_in_rows(lines: &[(CentreLine, Colour)], gap: f32, usual_length: f32) -> Option<f32> {
    const PROBES: usize = 200;
    /// In gaps: how far aside the next stroke of a row may start, if it is drawn freely and if it is ruled.
    const ASIDE: [f32; 2] = [0.3, 0.005];
    let pause_after = |(own, _): &(CentreLine, Colour)| {
        let steps = lines.iter().map(|(other, _)| other.points[0] - own.points[0] - own.chord());
        let ahead = steps.filter(|step| step.y.abs() < ASIDE[0] * gap && (0.0..2.0 * usual_length).contains(&step.x));
        stats::least(ahead, |step| step.x).filter(|step| step.y.abs() < ASIDE[1] * gap).map(|step| step.x)
    };
    let probes = lines.iter().step_by(lines.len().div_ceil(PROBES));
    let pauses: Vec<f32> = probes.clone().filter_map(pause_after).collect();
    (3 * pauses.len() > probes.count())
        .then(|| stats::mean(pauses) / stats::mean(lines.iter().map(|(line, _)| line.chord().x)))
}

/// The gaps in their order, if the strokes are drawn in pairs or groups.
fn grouped_gaps(lines: &[(CentreLine, Colour)], neighbours: &Neighbours, pause: f32) -> Option<Vec<f32>> {
    /// Times the narrow gaps: wider ones are meant.
    const GROUPED: f32 = 2.0;
    let mut across: Vec<usize> = (0..lines.len()).collect();
    across.sort_by(|&a, &b| lines[a].0.points[0].y.total_cmp(&lines[b].0.points[0].y));
    let gaps: Vec<f32> = across.into_iter().filter_map(|number| neighbours.gaps[number][1]).collect();
    let narrow = stats::quantile(gaps.iter().copied(), 0.35)?;
    let wide: Vec<usize> = (0..gaps.len()).filter(|&k| gaps[k] > GROUPED * narrow).collect();
    let is_clear = gaps.iter().all(|&gap| gap > 0.5 * narrow && !(1.5 * narrow..GROUPED * narrow).contains(&gap));
    // A stroke that is missing here and there makes no groups.
    let is_regular = wide.windows(3).all(|three| (three[2] - three[1]).abs_diff(three[1] - three[0]) <= 1);
    let is_often = wide.len() >= 2 && (wide[1] - wide[0]) * 3 <= lines.len() + 1;
    // From one wide gap to the last is a whole number of groups.
    (is_often && is_regular && is_clear && pause <= 0.0).then(|| gaps[wide[0]..wide[wide.len() - 1]].to_vec())
}

/// Hatching that was drawn from light to dark.
struct Grading {
    scale: ToneScale,
    /// Of each stroke.
    tones: Vec<f32>,
    darkest_gap: f32,
}

fn grading(lines: &[(CentreLine, Colour)], neighbours: &Neighbours) -> Option<Grading> {
    /// The darkest part is at least this many times as dark as the lightest, and there are this many strokes.
    const RANGE: f32 = 2.3;
    const FEWEST: usize = 10;
    let middles: Vec<Vec2> = lines.iter().map(|(line, _)| line.points[line.points.len() / 2]).collect();
    let own_gap =
        |number: usize| neighbours.gaps[number].into_iter().flatten().reduce(|a, b| a.midpoint(b).min(1.6 * a.min(b)));
    let local = |near: &Vec<usize>| {
        let gap = stats::quantile(near.iter().filter_map(|&other| own_gap(other)), 0.5)?;
        let width = stats::quantile(near.iter().map(|&other| lines[other].0.mean_width()), 0.5)?;
        (gap > 0.0).then_some([width / gap, gap.recip()])
    };
    let near = grid::neighbourhoods(&middles, 4).filter(|_| lines.len() >= FEWEST)?;
    let marks: Vec<[f32; 2]> = near.iter().map(local).collect::<Option<_>>()?;
    let (scale, darkest) = ToneScale::of(marks.iter().copied());
    let tones: Vec<f32> = marks.iter().map(|mark| mark[0] / darkest[0]).collect();
    let is_graded = scale.lightest() * RANGE < 1.0 && tone_scale::changes_across(&middles, &tones);
    is_graded.then_some(Grading { scale, tones, darkest_gap: darkest[1].recip() })
}
