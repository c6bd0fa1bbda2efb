//! What is measured of a drawing. Each thing is measured once, when a fit first asks for it.

use std::cell::OnceCell;

use crate::geom::mark::Mark;
use crate::limits;
use crate::pattern::distribution::Distribution;
use crate::pattern::frozen::{self, Lines, Overrides, layout};
use crate::pattern::lattice::Repeat;
use crate::pattern::lines::{self, Ruling};
use crate::pattern::piece::Piece;
use crate::pattern::sketch::Shapes;
use crate::pattern::structure::Structure;
use crate::sample::{self, Sample};

/// A drawing, and what is known of it so far.
pub struct Measures<'a> {
    pub(super) as_drawn: &'a Sample,
    /// The same with slender fills as the strokes that they are, if it has such.
    pressed: Option<Sample>,
    pub(super) overrides: Overrides,
    /// The structure that the user has named.
    pub(super) asked: Option<Structure>,
    /// Whether it is a tile.
    pub wraps: bool,
    /// A tile is exact, and repeats as it is drawn. So does a sample whose motifs the user has marked out.
    may_be_sketch: bool,
    shapes: OnceCell<Shapes>,
    division: OnceCell<Option<Division>>,
    window_repeat: OnceCell<Option<Repeat>>,
}

/// A page as elements: its motifs, or the pieces of the long lines that run off it.
pub struct Division {
    pub elements: Distribution,
    pub lines: Option<Lines>,
    /// Empty unless the whole page is families of lines that run side by side.
    pub rulings: Vec<Ruling>,
}

impl<'a> Measures<'a> {
    pub fn of(sample: &'a Sample, overrides: Overrides, asked: Option<Structure>) -> Self {
        /// As a share of the page: no mark that is farther in has a say in whether it wraps.
        const BORDER: f32 = 0.02;
        let on_border = |mark: &&Mark| {
            let (low, high) = mark.bounds();
            low.min(sample.size - high).min_element() < BORDER * sample.size.max_element()
        };
        let is_too_large = sample.marks.len() > limits::MARKS;
        let rim: Vec<Mark> = sample.marks.iter().filter(|mark| !is_too_large && on_border(mark)).cloned().collect();
        let rim = Piece::each_of(&rim);
        let is_flush = !rim.is_empty() && layout::is_flush(&rim, sample.size);
        let wrap = overrides.wrap.or(is_flush.then_some(true));
        let wraps = wrap.unwrap_or_else(|| sample.tile || layout::borders_match(&rim, sample.size));
        let may_be_sketch = match asked {
            Some(structure) => structure != Structure::Lattice,
            None => !is_too_large && !wraps && overrides.group_distance.is_none(),
        };
        Self {
            as_drawn: sample,
            pressed: may_be_sketch.then(|| sample::with_centre_lines(sample)).flatten(),
            // If a lattice is asked for and no repeat is found in the page, the page is the repeat.
            overrides: Overrides { wrap: wrap.or((asked == Some(Structure::Lattice)).then_some(true)), ..overrides },
            asked,
            wraps,
            may_be_sketch,
            shapes: OnceCell::new(),
            division: OnceCell::new(),
            window_repeat: OnceCell::new(),
        }
    }

    pub(super) fn sample(&self) -> &Sample {
        self.pressed.as_ref().unwrap_or(self.as_drawn)
    }

    /// The drawing, if it may be a window on a larger pattern.
    pub(super) fn sketch(&self) -> Option<&Sample> {
        self.may_be_sketch.then(|| self.sample())
    }

    /// Whether the user has named a structure, so that slight evidence will do.
    pub(super) fn insists(&self) -> bool {
        self.asked.is_some()
    }

    pub(super) fn shapes(&self) -> &Shapes {
        self.shapes.get_or_init(|| {
            let mut shapes = Shapes::of(&self.sample().marks);
            shapes.pieces.retain(|piece| !self.wraps || piece.centre.rem_euclid(self.as_drawn.size) == piece.centre);
            shapes
        })
    }

    /// `None` if it has too many marks.
    pub(super) fn division(&self) -> Option<&Division> {
        self.division.get_or_init(|| Division::of(self.sample(), self.overrides)).as_ref()
    }

    /// The repeat inside the drawing, taking no account of its page.
    pub(super) fn window_repeat(&self) -> Option<&Repeat> {
        self.window_repeat.get_or_init(|| Repeat::find(&self.as_drawn.marks, None)).as_ref()
    }

    /// Its motifs, with each long line left whole.
    pub(super) fn separate_marks(&self) -> Option<Distribution> {
        let (sample, division) = (self.sample(), self.division()?);
        Some(match division.lines {
            None => division.elements.clone(),
            Some(_) => {
                let layout = layout::decide(&Piece::each_of(&sample.marks), sample.size, self.overrides);
                Distribution::from_layout(layout, sample.size, sample.paper)
            }
        })
    }
}

impl Division {
    pub fn of(sample: &Sample, overrides: Overrides) -> Option<Self> {
        let (layout, lines) = frozen::divide(sample, overrides).ok()?;
        let elements = Distribution::from_division(layout, lines.as_ref(), sample);
        let rulings = lines.as_ref().filter(|lines| lines.are_alone).and_then(|lines| lines::rulings(&lines.graph));
        Some(Self { elements, lines, rulings: rulings.unwrap_or_default() })
    }
}
