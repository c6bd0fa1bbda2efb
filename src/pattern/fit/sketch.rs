//! Fits to what people sketch: strokes in a hand, overlapping shapes and scales of tone.

use glam::Vec2;

use super::lattice;
use super::measures::Measures;
use crate::geom::colour::Colour;
use crate::geom::mark::Mark;
use crate::geom::polygon;
use crate::pattern::distribution::Distribution;
use crate::pattern::frozen::Layout;
use crate::pattern::kinds::Analysis;
use crate::pattern::order::Order;
use crate::pattern::piece::Piece;
use crate::pattern::sketch::{self, Family, Gesture, Hand, Ramp};
use crate::sample::Sample;

/// Hatching or scribble.
pub fn hand(measures: &Measures) -> Option<Analysis> {
    let sample = measures.sketch()?;
    let hand = sketch::hand(&sample.marks, measures.insists())?;
    // Dashes that a program has set out are a lattice.
    let is_of_dashes = matches!(hand.families[..], [Family { gesture: Gesture::Hatching { .. }, .. }]);
    (measures.insists() || !is_of_dashes || measures.window_repeat().is_none()).then(|| of_hand(hand, sample))
}

/// Hatching in bundles. Those that a program has set out, as in a basket weave, are a lattice.
pub fn bundles(measures: &Measures) -> Option<Analysis> {
    let sample = measures.sketch()?;
    let hand = sketch::bundled_hand(&sample.marks)?;
    measures.window_repeat().is_none().then(|| of_hand(hand, sample))
}

/// Shading that is too untidy for hatching.
pub fn rough_hand(measures: &Measures) -> Option<Analysis> {
    let sample = measures.sketch()?;
    Some(of_hand(sketch::rough_hand(&sample.marks)?, sample))
}

pub fn overlapping(measures: &Measures) -> Option<Analysis> {
    let sample = measures.sketch()?;
    let (shapes, period) = (measures.shapes(), measures.wraps.then_some(sample.size));
    let order = shapes.paint_order(period, measures.insists())?;
    let centres = of_centres(shapes.pieces.iter().map(|piece| (piece.centre, piece.marks[0].colour)), period, sample);
    let shapes = placed_as(&centres, of_pieces(shapes.pieces.clone(), period, sample));
    Some(Analysis::Overlapping { shapes, centres: Box::new(centres), order })
}

pub fn ramp(measures: &Measures) -> Option<Analysis> {
    let (sample, pieces) = (measures.sketch()?, &measures.shapes().pieces);
    let ramp = Ramp::of(pieces, measures.insists())?;
    let centres = of_centres(ramp.places.iter().map(|&place| (place, Colour::BLACK)), ramp.period, sample);
    let marks = placed_as(&centres, of_pieces(pieces.clone(), None, sample));
    Some(Analysis::Ramp { marks, centres: Box::new(centres), ramp })
}

fn of_pieces(pieces: Vec<Piece>, period: Option<Vec2>, sample: &Sample) -> Distribution {
    let layout = Layout { pieces, cut: Vec::new(), period, group_distance: 0.0 };
    Distribution::from_layout(layout.or_snug_tile(), sample.size, sample.paper)
}

fn of_hand(hand: Hand, sample: &Sample) -> Analysis {
    let mut strokes = of_pieces(Piece::each_of(&sample.marks), None, sample);
    // One element is a stroke's length of one line, or one loop.
    let per_area: f32 = hand.families.iter().map(|family| (family.gap() * family.length()).recip()).sum();
    let rims = strokes.elements.iter().flat_map(|element| element.body.rim().map(|point| point + element.centre));
    strokes.drawn_area = polygon::hull(rims);
    (strokes.nominal_spacing, strokes.order) = (per_area.sqrt().recip(), Order::Aligned);
    Analysis::Sketch { strokes, hand }
}

/// `elements`, spaced and ordered as the `centres` are.
fn placed_as(centres: &Analysis, elements: Distribution) -> Distribution {
    let centres = centres.distribution();
    Distribution { nominal_spacing: centres.spacing(), cell: centres.cell, order: centres.order, ..elements }
}

/// A pattern of small dots at `centres`, each in its colour.
fn of_centres(
    centres: impl ExactSizeIterator<Item = (Vec2, Colour)> + Clone,
    period: Option<Vec2>,
    sample: &Sample,
) -> Analysis {
    /// In spacings: small enough that dots touch only where centres all but coincide.
    const RADIUS: f32 = 0.08;
    let (low, high) = polygon::bounds(centres.clone().map(|centre| centre.0));
    let area = (high - low).max(Vec2::splat(1e-3 * sample.size.length())).element_product();
    let radius = RADIUS * (area / centres.len() as f32).sqrt();
    let dots = centres.map(|(centre, colour)| Piece::new(vec![Mark::dot(centre, radius, colour)]));
    lattice::of_dots(of_pieces(dots.collect(), period, sample))
}
