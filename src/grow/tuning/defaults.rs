//! The values of the settings that a user leaves to the sample.

use super::quilts;
use crate::field::Shading;
use crate::geom::mark::Mark;
use crate::geom::maths::Real;
use crate::geom::stats;
use crate::pattern::{Analysis, Cell, Distribution, Family, Fit, Gesture, Hand, Order, Structure};

/// How far a seed sees.
pub fn default_visibility(pattern: &Distribution) -> f32 {
    /// A disc of this many spacings holds about fourteen neighbours.
    const SPACINGS: f32 = 2.1;
    /// The next row is two holes away, and a little more.
    const HOLES: f32 = 2.4;
    (SPACINGS * pattern.spacing()).max(HOLES * pattern.territory.widest_hole)
}

/// How far a patch reaches.
pub fn default_patch(pattern: &Distribution) -> f32 {
    /// In spacings. A lattice looks the same at any size of patch, and small ones bend better.
    const ON_A_LATTICE: f32 = 4.0;
    /// In spacings: less would be all seam, and more would be recognised when it came again.
    const RANGE: [f32; 2] = [2.0, 10.0];
    /// As shares of the sample's side. Under half of it no patch shows the sample whole; large marks need more.
    const SHARES: [f32; 2] = [0.4, 0.62];
    if pattern.order == Order::Periodic {
        return ON_A_LATTICE * pattern.spacing();
    }
    let wanted = SHARES[0] * pattern.side() + 0.5 * pattern.largest();
    wanted.max(RANGE[0] * pattern.spacing()).min(SHARES[1] * pattern.side()).min(RANGE[1] * pattern.spacing())
}

/// The same for a pattern of any kind.
pub fn patch_of(pattern: &Analysis) -> f32 {
    if let Analysis::Quilt(exemplar) = pattern { exemplar.radius } else { default_patch(pattern.distribution()) }
}

/// The factors on weight in the light and in the dark, for a pattern that could be neither spread nor thinned without
/// leaving holes. `None` for any other, and for one whose user has asked for some other way that it can bear.
pub fn closed_weights(pattern: &Analysis, asked: Shading) -> Option<[f32; 2]> {
    const LINES: [f32; 2] = [0.55, 2.4];
    /// In the dark no more than this share is under ink, so that cells stay open; in the light, this share of that.
    const MOST_COVER: f32 = 0.62;
    const RANGE: f32 = 0.23;
    let (fit, coverage) = match pattern {
        Analysis::Overlapping { .. } => return Some(LINES),
        Analysis::Lattice { cell: Some(cell), .. } => (cell.fit, cell.coverage),
        Analysis::Lattice { marks, .. } if marks.line_spacing.is_some() => (Fit::Joined, marks.coverage()),
        Analysis::Net(pieces) | Analysis::Courses { pieces, .. } | Analysis::Cells { pieces, .. } => {
            (Fit::Joined, pieces.coverage())
        }
        _ => return None,
    };
    let is_drawn_in_lines = || pattern.distribution().marks().all(Mark::is_line);
    // A nested fill that grew would run into the next.
    let most = if fit == Fit::Tight && !is_drawn_in_lines() { 1.0 } else { LINES[1] };
    let dark = (MOST_COVER / coverage).clamp(1.0, most);
    match (fit, asked) {
        (Fit::Joined, _) | (Fit::Tight, Shading::Spacing | Shading::Pressure) => Some([RANGE * dark, dark]),
        _ => None,
    }
}

/// The side of a square as large as one cell of a pattern that has those.
pub fn net_cell(pattern: &Analysis) -> f32 {
    match pattern {
        Analysis::Lattice { cell: Some(cell), .. } => cell.area().sqrt(),
        Analysis::Cells { cells, .. } => cells.side,
        // Each cell has about its own perimeter of line, and shares that with its neighbours.
        _ => pattern.distribution().line_spacing.map_or(pattern.spacing(), |spacing| 2.0 * spacing),
    }
}

/// `weights` as they suit `count` elements. A few large shapes cannot show a tone, and made small they are no longer nested.
pub fn weights_among(pattern: &Analysis, [light, dark]: [f32; 2], count: f32) -> [f32; 2] {
    /// Up to the first number, this share of the contrast is left. From the second on, all of it is.
    const COUNTS: [f32; 2] = [150.0, 3000.0];
    const LEFT: f32 = 0.2;
    let is_nested = matches!(pattern, Analysis::Lattice { cell: Some(Cell { fit: Fit::Tight, .. }), .. });
    if !is_nested || pattern.distribution().marks().all(Mark::is_line) {
        return [light, dark];
    }
    let many = stats::smoothstep(COUNTS[0].logarithm(), COUNTS[1].logarithm(), count.logarithm());
    [dark * (light / dark).power(LEFT + (1.0 - LEFT) * many), dark]
}

/// In pixels: the least width at which a line, a short stroke and a dot are black and not grey. Short strokes show the
/// form only if there are many, so they are let be finer.
const CRISP_LINE: f32 = 1.9;
const CRISP_STROKE: f32 = 1.5;
const CRISP_DOT: f32 = 2.4;

/// The scale at which a pattern reads well on a surface with this `longest_side` and this `area`, in a picture whose shorter
/// side has `pixels`. `fullest` is its density in the darks.
pub fn legible_scale(pattern: &Analysis, (longest_side, area): (f32, f64), pixels: u32, fullest: f32) -> f64 {
    /// A larger picture than this shows the same drawing, more sharply.
    const MOST_PIXELS: u32 = 1600;
    /// In a smaller one than this, crisp strokes would be too few to show the form.
    const FEWEST_FOR_STROKES: u32 = 500;
    /// The share of the picture that the model's longest side fills.
    const FILLED: f32 = 0.9;
    let pixel_of = |fewest: u32| longest_side / FILLED / pixels.clamp(fewest, MOST_PIXELS) as f32;
    let pixel = pixel_of(1);
    match pattern {
        Analysis::Quilt(exemplar) => f64::from(quilts::pixels_for(exemplar, CRISP_LINE) * pixel_of(FEWEST_FOR_STROKES)),
        Analysis::Sketch { hand, .. } => f64::from(pixels_for_hand(hand) * pixel_of(FEWEST_FOR_STROKES)),
        Analysis::Overlapping { .. } => scale_for_marks(pattern, area, pixel),
        _ => {
            /// With fewer elements than this in the darkest tone, large motifs are blotches.
            const ENOUGH: f64 = 12_000.0;
            /// To have that many, they may be drawn at this share of a crisp size.
            const FINEST: f32 = 0.7;
            /// More than this show the form no better, and take longer. To have no more, they may be this much larger.
            const AMPLE: f64 = 240_000.0;
            const BOLDEST: f64 = 1.3;
            let scale_of =
                |count: f64, density: f32| (area * f64::from(density) / count).sqrt() / f64::from(pattern.spacing());
            let [crisp, finest] = [1.0, FINEST].map(|share| scale_for_marks(pattern, area, share * pixel));
            let bold = scale_of(AMPLE, fullest).clamp(crisp, BOLDEST * crisp);
            if bold > crisp { bold } else { crisp.min(scale_of(ENOUGH, deepest_density(pattern)).max(finest)) }
        }
    }
}

/// The scale at which a pattern's lines and dots are as wide as a `pen`, whose width is in the surface's units.
pub fn pen_scale(pattern: &Analysis, area: f64, pen: f32) -> f64 {
    /// In a close view or on a very large sheet, marks are made for a pen this share of the surface's breadth.
    const FINEST_PEN: f32 = 1.0 / 1200.0;
    /// In pen widths: the least size of a fill that shows its shape.
    const SHAPE: f32 = 9.0;
    /// Fewer elements than this cannot show the form.
    const FEWEST: f64 = 300.0;
    let pen = pen.max(FINEST_PEN * area.sqrt() as f32);
    if let Some(hand) = pattern.hand() {
        return f64::from(pixels_for_hand(hand) * pen / CRISP_LINE);
    }
    if let Analysis::Quilt(exemplar) = pattern {
        return quilts::pen_scale(exemplar, pen).into();
    }
    let own_scale = |mark: &Mark| {
        let width = mark.pen().map(|pen| pen.width).or(mark.centre_line.as_ref().map(|line| line.mean_width()));
        pen / width.unwrap_or(mark.size() / SHAPE)
    };
    let scales = pattern.distribution().marks().map(own_scale);
    let largest = (area / FEWEST).sqrt() / f64::from(pattern.spacing());
    f64::from(stats::quantile(scales, 0.5).unwrap_or(pen)).min(largest)
}

/// The density at which `pattern` covers this share of the paper, counting twice where it crosses itself.
pub fn density_for_cover(pattern: &Analysis, cover: f32) -> f32 {
    /// A sample that is nearly all paper is not crowded past this.
    const DENSEST: f32 = 40.0;
    let closer = cover / pattern.coverage();
    // The lines of a tile close up in one direction only, so their ink grows as the root of the density.
    let is_of_lines = pattern.structure() != Structure::Quilt && pattern.distribution().line_spacing.is_some();
    if is_of_lines { closer.powi(2) } else { closer }.clamp(0.01, DENSEST)
}

/// Pixels for each unit of a sketch.
fn pixels_for_hand(hand: &Hand) -> f32 {
    /// In pixels: strokes closer than the first are a tint, and rows of loops wider than the second cannot show the form.
    const GAPS: [f32; 2] = [8.0, 48.0];
    let (crisp, first) = (CRISP_LINE / hand.width(), &hand.families[0]);
    match first.gesture {
        Gesture::Loops(_) => crisp.min(GAPS[1] * (hand.families.len() as f32).sqrt() / first.gap()),
        _ if first.tones.is_some() => crisp,
        _ => crisp.max(GAPS[0] / first.gap()),
    }
}

fn scale_for_marks(pattern: &Analysis, area: f64, pixel: f32) -> f64 {
    // On that diagonal, 0.001 is about a pixel of the default picture.
    const DOT: f32 = 0.0030;
    const STROKE: f32 = 0.0015;
    const LONG_LINE: f32 = 0.002;
    const SHAPE: f32 = 0.014;
    const TEXEL: f32 = 0.04;
    /// Closer than this, marks merge into a tint.
    const LEAST_SPACING: f64 = 0.008;
    /// Fewer elements cannot show the form, and more are slow for no visible gain.
    const COUNTS: [f64; 2] = [1200.0, 150_000.0];

    let least_scale = |mark: &Mark| {
        let width = mark.pen().map(|pen| pen.width).or(mark.centre_line.as_ref().map(|line| line.mean_width()));
        match (mark.as_dot(), width) {
            (Some((_, radius)), _) => DOT.max(CRISP_DOT * pixel) / (2.0 * radius),
            (None, Some(width)) if pattern.distribution().line_spacing.is_some() => {
                LONG_LINE.max(CRISP_LINE * pixel) / width
            }
            (None, Some(width)) => STROKE.max(CRISP_STROKE * pixel) / width,
            (None, None) if pattern.structure() == Structure::Photograph => TEXEL / mark.size(),
            (None, None) => SHAPE / mark.size(),
        }
    };
    let marks = pattern.distribution().marks();
    // Overlapping shapes are known by their outlines, so those must be crisp, though the fills are as many.
    let share = if pattern.structure() == Structure::Overlapping { 0.7 } else { 0.5 };
    let typical = stats::quantile(marks.map(least_scale), share).unwrap_or(0.0);
    let spacing = f64::from(typical * pattern.spacing()).max(LEAST_SPACING);
    let [widest, narrowest] =
        [COUNTS[0] / f64::from(deepest_density(pattern)), COUNTS[1]].map(|count| (area / count).sqrt());
    spacing.min(widest).max(narrowest) / f64::from(pattern.spacing())
}

/// The density in the darks, where 1 is the sample's. Dots and motifs close up until they nearly touch; strokes may cross.
pub fn deepest_density(pattern: &Analysis) -> f32 {
    /// Shares of the paper under ink that read as deep shade. Where strokes cross, their ink is counted twice.
    const MARKS_COVER: f32 = 0.5;
    const LINES_COVER: f32 = 0.45;
    const HATCHING_COVERS: f32 = 0.62;
    const SHORT_STROKES_COVER: f32 = 0.7;
    const CROSSING_STROKES_COVER: f32 = 0.9;
    const SPATTER_COVER: f32 = 0.7;
    /// Past this the pattern no longer looks like its sample. Hatching still does, and a ramp has its own darks.
    const DENSEST: f32 = 6.0;
    const DENSEST_HATCHING: f32 = 30.0;
    const DENSEST_RAMP: f32 = 1.6;
    // Lines close up in one direction only, so their ink grows as the root of the density.
    let deepest_of_lines = || (LINES_COVER / pattern.coverage()).powi(2).clamp(1.0, DENSEST);
    let (cover, densest) = match pattern {
        Analysis::Quilt(exemplar) => return quilts::deepest_density(exemplar, false),
        // Texels bring their own background, and overlapping shapes have no gaps to close.
        Analysis::Photograph(_) | Analysis::Overlapping { .. } => return 1.0,
        Analysis::Ramp { marks, ramp, .. } => {
            let darkest = marks.elements.iter().zip(&ramp.tones).filter(|(_, tone)| **tone > 0.8);
            let coverage = stats::mean(darkest.map(|(element, _)| element.features.ink)) / pattern.spacing().powi(2);
            return (MARKS_COVER / coverage).clamp(1.0, DENSEST_RAMP);
        }
        Analysis::Sketch { hand, .. } => match &hand.families[..] {
            [Family { tones: Some(_), .. }, ..] => (HATCHING_COVERS, DENSEST_RAMP),
            [Family { gesture: Gesture::Hatching { .. } | Gesture::Zigzag { .. }, .. }] => {
                (HATCHING_COVERS, DENSEST_HATCHING)
            }
            _ => (CROSSING_STROKES_COVER, DENSEST_HATCHING),
        },
        Analysis::Ruled { .. } | Analysis::Courses { .. } | Analysis::Cells { .. } | Analysis::Net(_) => {
            return deepest_of_lines();
        }
        Analysis::Lattice { marks, .. } if marks.line_spacing.is_some() => return deepest_of_lines(),
        Analysis::Marks(marks) if is_of_strokes(marks) => (SHORT_STROKES_COVER, DENSEST),
        Analysis::Marks(marks) if is_spatter(marks) => (SPATTER_COVER, DENSEST_HATCHING),
        Analysis::Marks(marks) | Analysis::Lattice { marks, .. } => {
            (MARKS_COVER, marks.clearances.tightest.clamp(1.0, DENSEST))
        }
    };
    (cover / pattern.coverage()).clamp(1.0, densest)
}

/// Whether it is specks that are too few to show shade unless they run together, as spattered ink does.
fn is_spatter(pattern: &Distribution) -> bool {
    /// The share of the paper that they cover when they all but touch.
    const PALE: f32 = 0.15;
    let specks = pattern.elements.iter().filter(|element| element.marks.len() == 1 && element.body.round).count();
    2 * specks > pattern.elements.len() && pattern.coverage() * pattern.clearances.tightest < PALE
}

/// Whether its ink is open lines, which still read when others cross them. A scan may add a speck or two.
fn is_of_strokes(pattern: &Distribution) -> bool {
    const SPECKS: f32 = 0.03;
    let others = pattern.marks().filter(|mark| mark.as_line().is_none());
    others.map(Mark::area).sum::<f32>() < SPECKS * pattern.marks().map(Mark::area).sum::<f32>()
}

/// Whether the margins of an even page may wrap, which leaves the pattern no border to crowd against. Rows and
/// lattices would not close on a size that was not chosen for them.
pub fn may_wrap_margins(pattern: &Analysis) -> bool {
    !matches!(pattern, Analysis::Quilt(_) | Analysis::Cells { .. }) && pattern.distribution().order == Order::Irregular
}
