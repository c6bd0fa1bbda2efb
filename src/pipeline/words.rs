//! What the analysis decided, as an artist would say it.

use glam::Vec2;

use crate::drape::flat;
use crate::geom::maths::Planar;
use crate::grow::tuning;
use crate::pattern::quilt::Exemplar;
use crate::pattern::{Analysis, Family, Fit, Gesture};

/// One sentence for the whole sample, then one for each family of strokes.
pub fn describe(pattern: &Analysis) -> Vec<String> {
    let count = || pattern.distribution().originals;
    let sentence = match pattern {
        Analysis::Sketch { hand, .. } => {
            let whole = match (&hand.families[0].gesture, hand.families.len()) {
                (Gesture::Loops(_), _) => "looping scribble, drawn on without lifting the pen",
                (Gesture::Zigzag { .. }, _) => "zigzags, drawn on without lifting the pen",
                _ if !hand.families[0].bundles.is_empty() => "hatching in bundles, each with a direction of its own",
                (Gesture::Hatching { .. }, 1) => "hatching",
                (Gesture::Hatching { .. }, _) => "cross-hatching; each set of strokes comes in darker than the last",
            };
            if matches!(&hand.families[0].gesture, Gesture::Loops(signal) if signal.wanders) {
                return vec!["a tangle of looping scribble, drawn on without lifting the pen".into()];
            }
            return std::iter::once(whole.to_owned()).chain(hand.families.iter().map(family)).collect();
        }
        Analysis::Overlapping { order, .. } => match order.lapping() {
            Some(way) => format!("{} overlapping shapes, each lapping over those {} it", count(), side(way)),
            None => format!("{} overlapping shapes, heaped in no order", count()),
        },
        Analysis::Ramp { ramp, .. } => {
            format!(
                "a scale of tones in {} marks; the darks are {:.1} times as dark as the lights",
                count(),
                ramp.scale.lightest().recip()
            )
        }
        Analysis::Ruled { .. } => "ruled lines that run right across the page".into(),
        Analysis::Lattice { cell: Some(cell), .. } => {
            let what = match cell.fit {
                Fit::Loose => "separate marks",
                Fit::Tight => "nested shapes",
                Fit::Joined if cell.sides[0].pen.is_some() || !cell.lines.is_empty() => "joined lines",
                Fit::Joined => "joined shapes",
            };
            format!(
                "{what} in a strict repeat, whose cells have {} sides and bend to close on a model",
                cell.sides.len()
            )
        }
        Analysis::Lattice { marks, .. } if marks.line_spacing.is_some() => "joined lines in a strict repeat".into(),
        Analysis::Lattice { .. } => "separate marks in a strict repeat".into(),
        Analysis::Courses { .. } => "courses of stones, laid at random".into(),
        Analysis::Cells { cells, .. } => format!("a net of convex cells, about {:.1} px across", cells.side),
        Analysis::Net(_) => "a net of joined lines".into(),
        Analysis::Photograph(_) => format!("a photograph of {} separate things", count()),
        Analysis::Marks(_) => format!("{} separate marks or motifs", count()),
        Analysis::Quilt(exemplar) => return quilt(exemplar),
    };
    vec![sentence]
}

fn quilt(exemplar: &Exemplar) -> Vec<String> {
    let medium = &exemplar.medium;
    let what = match (&medium.pixels, medium.flat_ink) {
        (None, _) => format!("its {} lines and {} motifs", medium.lines.len(), medium.motifs.len()),
        (Some(_), Some(_)) => "its line work".into(),
        (Some(_), None) => "its pixels".into(),
    };
    let tones = if exemplar.gradation() > 0.5 {
        format!(
            "it runs from light to dark; the darks are {:.1} times as dark as the lights",
            exemplar.range[1] / exemplar.range[0]
        )
    } else {
        "it is even, and shades by pressure".into()
    };
    let passes = tuning::quilts::most_passes(exemplar, false);
    let again = if passes > 1 { "; in the shade it is drawn over itself" } else { "" };
    vec![
        format!(
            "patches of {what}, {:.0} px across; marks are {:.1} px wide and {:.1} px apart",
            2.0 * exemplar.radius,
            medium.width,
            exemplar.gap
        ),
        tones + again,
    ]
}

fn family(family: &Family) -> String {
    let degrees = (-family.direction.angle().to_degrees()).round().rem_euclid(180.0) + 0.0;
    let (gap, length, width) = (family.gap(), family.length(), family.width());
    let mut words = match family.gesture {
        Gesture::Loops(_) => format!("rows at {degrees} degrees, {gap:.1} px apart, with a loop every {length:.1} px"),
        _ => {
            format!("{} strokes at {degrees} degrees, {length:.0} px long and {gap:.1} px apart", family.strokes.len())
        }
    };
    words += &format!(", in a pen {width:.1} px wide");
    if 2 * family.strokes.iter().filter(|stroke| flat::varies(&stroke.line.widths)).count() > family.strokes.len() {
        words += " that swells and tapers";
    }
    if family.gaps.len() > 1 {
        words += ", in groups";
    }
    if family.tones.is_some() {
        words += ", from light to dark";
    }
    words
}

fn side(way: Vec2) -> &'static str {
    match (way.x.abs() > way.y.abs(), way.x > 0.0, way.y > 0.0) {
        (true, true, _) => "to the right of",
        (true, false, _) => "to the left of",
        (false, _, true) => "below",
        (false, _, false) => "above",
    }
}
