//! Decides once what kind of thing a sample is a drawing of, and analyses it as that.

use glam::Vec2;
use kurbo::PathSeg;

use super::analysis::Analysis;
use super::distribution::Distribution;
use super::frozen::{Layout, Overrides, layout};
use super::kinds::Pattern;
use super::order::Order;
use super::piece::Piece;
use super::sketch::{self, Hand, PaintOrder, Ramp, Shapes};
use super::structure::Structure;
use crate::error::{Fault, Parsed};
use crate::geom::colour::Colour;
use crate::geom::mark::Mark;
use crate::geom::polygon;
use crate::limits;
use crate::sample::{self, Sample};

impl Pattern {
    /// Analyses `sample` as whatever it shows, or as `structure` if the user has said.
    pub fn recognise(sample: &Sample, overrides: Overrides, structure: Option<Structure>) -> Parsed<Self> {
        if sample.marks.len() > limits::MARKS {
            return Analysis::of(sample, overrides).map(Analysis::pattern);
        }
        let on_border = |mark: &&Mark| {
            let (low, high) = mark.bounds();
            low.min(sample.size - high).min_element() < 0.02 * sample.size.max_element()
        };
        let rim = Piece::each_of(&sample.marks.iter().filter(on_border).cloned().collect::<Vec<_>>());
        let is_flush = !rim.is_empty() && layout::is_flush(&rim, sample.size);
        let overrides = Overrides { wrap: overrides.wrap.or(is_flush.then_some(true)), ..overrides };
        let wraps = overrides.wrap.unwrap_or_else(|| sample.tile || layout::borders_match(&rim, sample.size));
        let allows = |kind: Structure| structure.is_none_or(|wanted| wanted == kind);
        let insists = structure.is_some();
        // A tile is exact, and repeats as it is drawn. So does a sample whose motifs the user has marked out.
        let may_be_sketch = insists || (!wraps && overrides.group_distance.is_none());

        let pressed = may_be_sketch.then(|| sample::with_centre_lines(sample)).flatten();
        let (as_drawn, sample) = (sample, pressed.as_ref().unwrap_or(sample));
        if may_be_sketch
            && allows(Structure::Strokes)
            && let Some(hand) = sketch::hand(&sample.marks, insists)
        {
            return Ok(Self::of_hand(hand, sample));
        }
        if may_be_sketch && (allows(Structure::Overlapping) || allows(Structure::Ramp)) {
            let (mut shapes, period) = (Shapes::of(&sample.marks), wraps.then_some(sample.size));
            shapes.pieces.retain(|piece| !wraps || piece.centre.rem_euclid(sample.size) == piece.centre);
            if allows(Structure::Overlapping)
                && let Some(order) = shapes.paint_order(period, insists)
            {
                return Ok(Self::of_overlapping(shapes.pieces, period, order, sample));
            }
            if allows(Structure::Ramp)
                && let Some(ramp) = Ramp::of(&shapes.pieces, insists)
            {
                return Ok(Self::of_ramp(shapes.pieces, ramp, sample));
            }
        }
        match structure {
            Some(Structure::Lattice) => Ok(Self::analyse_as(as_drawn, overrides, Structure::Lattice)?
                .with_lattice(as_drawn, wraps, true)
                .pattern()),
            Some(structure) => Self::analyse_as(sample, overrides, structure).map(Analysis::pattern),
            None => {
                let pattern = Analysis::of(sample, overrides)?.with_lattice(as_drawn, wraps, false).pattern();
                if !may_be_sketch || matches!(pattern, Self::Lattice { cell: Some(_), .. } | Self::Courses { .. }) {
                    return Ok(pattern);
                }
                let rough = || sketch::rough_hand(&sample.marks).map(|hand| Self::of_hand(hand, sample));
                Ok(Self::of_wall(sample, overrides).or_else(rough).unwrap_or(pattern))
            }
        }
    }

    /// A patch of wall with a ragged rim.
    fn of_wall(sample: &Sample, overrides: Overrides) -> Option<Self> {
        /// More lines than this are no one's drawing of a wall.
        const MOST_LINES: usize = 1000;
        let is_ruled =
            |mark: &Mark| mark.is_line() && mark.path.segments().all(|segment| matches!(segment, PathSeg::Line(_)));
        let (low, high) = polygon::bounds(sample.marks.iter().flat_map(|mark| <[Vec2; 2]>::from(mark.bounds())));
        let is_long = |mark: &Mark| 2.0 * mark.size() > (high - low).min_element();
        let may_be =
            sample.marks.len() <= MOST_LINES && sample.marks.iter().all(is_ruled) && sample.marks.iter().any(is_long);
        let cropped = may_be.then(|| sample.cropped_inside_its_rim().with_marks().ok())??;
        Analysis::of(&cropped, Overrides { wrap: Some(false), ..overrides })
            .ok()
            .map(Analysis::pattern)
            .filter(|pattern| matches!(pattern, Self::Courses { .. }))
    }

    /// The structures that need no sketch, when the user has asked for one.
    fn analyse_as(sample: &Sample, overrides: Overrides, structure: Structure) -> Parsed<Analysis> {
        let lacking =
            |what: &str| Err(Fault::new(format!("has {what}, so --structure {} cannot be used", structure.name())));
        match structure {
            Structure::Marks => {
                let pieces = Piece::each_of(&sample.marks);
                let mut marks = Distribution::from_layout(
                    layout::decide(&pieces, sample.size, overrides),
                    sample.size,
                    sample.paper,
                );
                if marks.order == Order::Periodic {
                    (marks.order, marks.cell) = (Order::Aligned, None);
                }
                Ok(Analysis::of_marks(marks))
            }
            Structure::Lattice => {
                let mut pattern = Analysis::of(sample, Overrides { wrap: overrides.wrap.or(Some(true)), ..overrides })?;
                pattern.linework.iter_mut().for_each(|linework| linework.rulings.clear());
                (pattern.marks.order, pattern.marks.cell) =
                    (Order::Periodic, pattern.marks.cell.or(pattern.marks.period));
                Ok(pattern)
            }
            Structure::Net => {
                let mut pattern = Analysis::of(sample, overrides)?;
                if pattern.linework.is_none() {
                    pattern = Analysis::of(&sample.cropped_inside_its_rim(), overrides)?;
                }
                let Some(linework) = &mut pattern.linework else { return lacking("no lines that run right across it") };
                linework.rulings.clear();
                (pattern.marks.order, pattern.marks.cell) = (Order::Irregular, None);
                Ok(pattern)
            }
            Structure::Strokes => Some(Analysis::of(sample, overrides)?)
                .filter(|analysis| analysis.linework.as_ref().is_some_and(|linework| !linework.rulings.is_empty()))
                .map_or_else(|| lacking("no strokes that lie side by side"), Ok),
            Structure::Overlapping | Structure::Ramp => lacking("too few shapes to learn from"),
            Structure::Photograph => lacking("no pixels"),
            Structure::Quilt => lacking("not been read as a quilt"),
        }
    }

    fn of_pieces(pieces: Vec<Piece>, period: Option<Vec2>, sample: &Sample) -> Distribution {
        let layout = Layout { pieces, cut: Vec::new(), period, group_distance: 0.0 };
        Distribution::from_layout(layout.or_snug_tile(), sample.size, sample.paper)
    }

    fn of_hand(hand: Hand, sample: &Sample) -> Self {
        let mut pattern = Self::of_pieces(Piece::each_of(&sample.marks), None, sample);
        // One element is a stroke's length of one line, or one loop.
        let per_area: f32 = hand.families.iter().map(|family| (family.gap() * family.length()).recip()).sum();
        let rims = pattern.elements.iter().flat_map(|element| element.body.rim().map(|point| point + element.centre));
        pattern.drawn_area = polygon::hull(rims);
        let strokes =
            Distribution { nominal_spacing: per_area.sqrt().recip(), order: Order::Aligned, cell: None, ..pattern };
        Self::Sketch { strokes, hand }
    }

    fn of_overlapping(pieces: Vec<Piece>, period: Option<Vec2>, order: PaintOrder, sample: &Sample) -> Self {
        let centres = Self::of_centres(
            pieces.iter().map(|piece| (piece.centre, piece.marks[0].colour)).collect(),
            period,
            sample,
        );
        let shapes = centres.placing(Self::of_pieces(pieces, period, sample));
        Self::Overlapping { shapes, centres: Box::new(centres), order }
    }

    fn of_ramp(pieces: Vec<Piece>, ramp: Ramp, sample: &Sample) -> Self {
        let centres =
            Self::of_centres(ramp.places.iter().map(|&place| (place, Colour::BLACK)).collect(), ramp.period, sample);
        let marks = centres.placing(Self::of_pieces(pieces, None, sample));
        Self::Ramp { marks, centres: Box::new(centres), ramp }
    }

    /// `elements`, spaced and ordered as these centres are.
    fn placing(&self, elements: Distribution) -> Distribution {
        let centres = self.distribution();
        Distribution { nominal_spacing: centres.spacing(), cell: centres.cell, order: centres.order, ..elements }
    }

    /// A pattern of small dots at `centres`, each in its colour.
    fn of_centres(centres: Vec<(Vec2, Colour)>, period: Option<Vec2>, sample: &Sample) -> Self {
        /// In spacings: small enough that dots touch only where centres all but coincide.
        const RADIUS: f32 = 0.08;
        let (low, high) = polygon::bounds(centres.iter().map(|centre| centre.0));
        let spacing = ((high - low).max(Vec2::splat(1e-3 * sample.size.length())).element_product()
            / centres.len() as f32)
            .sqrt();
        let dot = |(centre, colour): (Vec2, Colour)| Piece::new(vec![Mark::dot(centre, RADIUS * spacing, colour)]);
        let dots: Vec<Piece> = centres.into_iter().map(dot).collect();
        let drawing =
            Sample { size: sample.size, marks: dots.iter().flat_map(Piece::placed).collect(), ..Default::default() };

        let analysis = Analysis::of_marks(Self::of_pieces(dots, period, sample));
        analysis.with_lattice(&drawing, period.is_some(), false).or_freehand_lattice().pattern()
    }
}
