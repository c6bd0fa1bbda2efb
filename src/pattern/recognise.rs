//! Fits each structure to a drawing.

use std::cell::OnceCell;

use glam::Vec2;

use super::analysis::Analysis;
use super::distribution::Distribution;
use super::frozen::{self, Layout, Overrides, layout};
use super::kinds::Pattern;
use super::lattice::Look;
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

/// What is measured of a drawing once, for every structure to fit itself to.
pub struct Measures<'a> {
    as_drawn: &'a Sample,
    /// The same with slender fills as the strokes that they are, if it has such.
    pressed: Option<Sample>,
    overrides: Overrides,
    /// Whether it is a tile.
    pub wraps: bool,
    /// A tile is exact, and repeats as it is drawn. So does a sample whose motifs the user has marked out.
    may_be_sketch: bool,
    shapes: OnceCell<Shapes>,
}

impl<'a> Measures<'a> {
    /// If the user `insists` on a structure, even a tile may be a sketch.
    pub fn of(sample: &'a Sample, overrides: Overrides, insists: bool) -> Self {
        let on_border = |mark: &&Mark| {
            let (low, high) = mark.bounds();
            low.min(sample.size - high).min_element() < 0.02 * sample.size.max_element()
        };
        let is_too_large = sample.marks.len() > limits::MARKS;
        let rim = Piece::each_of(
            &sample.marks.iter().filter(|mark| !is_too_large && on_border(mark)).cloned().collect::<Vec<_>>(),
        );
        let is_flush = !rim.is_empty() && layout::is_flush(&rim, sample.size);
        let overrides = Overrides { wrap: overrides.wrap.or(is_flush.then_some(true)), ..overrides };
        let wraps = overrides.wrap.unwrap_or_else(|| sample.tile || layout::borders_match(&rim, sample.size));
        let may_be_sketch = !is_too_large && (insists || (!wraps && overrides.group_distance.is_none()));
        let pressed = may_be_sketch.then(|| sample::with_centre_lines(sample)).flatten();
        Self { as_drawn: sample, pressed, overrides, wraps, may_be_sketch, shapes: OnceCell::new() }
    }

    /// Each pattern that the drawing could be, from the one that makes most of it to plain marks. None is made until
    /// it is asked for.
    pub fn fits(&self) -> impl Iterator<Item = Pattern> {
        let sketches = [Structure::Strokes, Structure::Overlapping, Structure::Ramp];
        let as_drawn = std::iter::once(()).flat_map(|()| {
            let whole = self.whole().ok();
            let is_exact = matches!(whole, Some(Pattern::Lattice { cell: Some(_), .. } | Pattern::Courses { .. }));
            let marks = whole.as_ref().map(Pattern::distribution);
            let is_of_lines = marks.is_some_and(|marks| marks.line_spacing.is_some());
            // One large piece is taken for a tile only for want of anything better.
            let is_one_piece = marks.is_some_and(|marks| marks.period.is_some()) && !self.wraps;
            let mut whole = [whole, None, None];
            whole.swap(0, if is_exact { usize::from(is_one_piece) } else { 2 });
            let [first, second, third] = whole;
            let sketched = |fit: fn(&Self) -> Option<Pattern>| {
                self.may_be_sketch.then_some(fit).into_iter().filter_map(|fit| fit(self))
            };
            let marks = is_of_lines.then_some(Structure::Marks).into_iter().filter_map(|marks| self.named(marks).ok());
            first
                .into_iter()
                .chain(sketched(Self::net))
                .chain(second)
                .chain(sketched(Self::rough_hand))
                .chain(third)
                .chain(marks)
        });
        sketches.into_iter().filter_map(|structure| self.sketch(structure, false)).chain(as_drawn)
    }

    /// The pattern of the `structure` that the user has named.
    fn named(&self, structure: Structure) -> Parsed<Pattern> {
        let analysis = || match structure {
            Structure::Lattice => Ok(Pattern::analyse_as(self.as_drawn, self.overrides, structure)?.with_lattice(
                self.as_drawn,
                self.wraps,
                true,
            )),
            _ => Pattern::analyse_as(self.sample(), self.overrides, structure),
        };
        self.sketch(structure, true).map_or_else(|| analysis().map(Analysis::pattern), Ok)
    }

    fn sample(&self) -> &Sample {
        self.pressed.as_ref().unwrap_or(self.as_drawn)
    }

    fn sketch(&self, structure: Structure, insists: bool) -> Option<Pattern> {
        let (sample, period) =
            (Some(self.sample()).filter(|_| self.may_be_sketch)?, self.wraps.then_some(self.as_drawn.size));
        let shapes = || {
            self.shapes.get_or_init(|| {
                let mut shapes = Shapes::of(&sample.marks);
                shapes.pieces.retain(|piece| !self.wraps || piece.centre.rem_euclid(sample.size) == piece.centre);
                shapes
            })
        };
        match structure {
            Structure::Strokes => {
                let hand = sketch::hand(&sample.marks, insists)?;
                let repeats = || Look::of(&sample.marks, None).and_then(|look| look.basis(&sample.marks)).is_some();
                (insists || !(hand.is_of_equal_dashes() && repeats())).then(|| Pattern::of_hand(hand, sample))
            }
            Structure::Overlapping => {
                let order = shapes().paint_order(period, insists)?;
                Some(Pattern::of_overlapping(shapes().pieces.clone(), period, order, sample))
            }
            Structure::Ramp => {
                let ramp = Ramp::of(&shapes().pieces, insists)?;
                Some(Pattern::of_ramp(shapes().pieces.clone(), ramp, sample))
            }
            _ => None,
        }
    }

    /// The page as it stands: marks, a lattice, or lines that run off it.
    fn whole(&self) -> Parsed<Pattern> {
        Ok(Analysis::of(self.sample(), self.overrides)?.with_lattice(self.as_drawn, self.wraps, false).pattern())
    }

    fn rough_hand(&self) -> Option<Pattern> {
        Some(Pattern::of_hand(sketch::rough_hand(&self.sample().marks)?, self.sample()))
    }

    /// A patch of net or of wall, wherever it is on its page: within its ragged rim, few lines end without meeting another.
    fn net(&self) -> Option<Pattern> {
        /// For each junction.
        const LOOSE_ENDS: f32 = 0.3;
        /// A figure with fewer is a motif.
        const JUNCTIONS: usize = 20;
        let (sample, overrides) = (self.sample(), Overrides { wrap: Some(false), ..self.overrides });
        let inside = (2 * sample.marks.iter().filter(|mark| mark.pen().is_some()).count() > sample.marks.len())
            .then(|| sample.cropped_inside_its_rim())?;
        let (layout, lines) = frozen::lines::find(&Piece::each_of(&inside.marks), inside.size, false, overrides)?;
        let graph = &lines.graph;
        let ends = || {
            graph
                .wires
                .iter()
                .flat_map(|wire| [(wire.nodes[0], wire.points[0]), (wire.nodes[1], wire.points[wire.points.len() - 1])])
        };
        let loose = ends().filter(|&(node, point)| graph.degrees[node] == 1 && !graph.leaves_page(point)).count();
        let junctions = graph.degrees.iter().filter(|&&degree| degree > 2).count();
        let mut analysis = (junctions >= JUNCTIONS && (loose as f32) < LOOSE_ENDS * junctions as f32)
            .then(|| Analysis::of_layout(layout, Some(lines), &inside))?;
        // Were it a strict repeat, its cell would have been found.
        if analysis.marks.order == Order::Periodic {
            (analysis.marks.order, analysis.marks.cell) = (Order::Aligned, None);
        }
        Some(analysis.pattern())
    }
}

impl Pattern {
    /// Analyses `sample` as the first thing that it could be, or as `structure` if the user has said.
    pub fn recognise(sample: &Sample, overrides: Overrides, structure: Option<Structure>) -> Parsed<Self> {
        let measures = Measures::of(sample, overrides, structure.is_some());
        match structure.filter(|_| sample.marks.len() <= limits::MARKS) {
            Some(structure) => measures.named(structure),
            None => measures.fits().next().map_or_else(|| measures.whole(), Ok),
        }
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
