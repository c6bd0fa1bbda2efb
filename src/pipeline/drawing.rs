//! Flat vector marks, going in as a sample, a region or paths, or coming out as a page or a camera's view.

use std::io::{self, Write};
use std::path::Path;
use std::sync::Arc;

use glam::Vec2;

use super::joining;
use super::shape::Shape;
use crate::drape::flat::{self, Item};
use crate::error::{Error, Result, check_range};
use crate::export::{pdf, plot, svg};
use crate::limits;
use crate::observer::Observer;
use crate::sample::{self, Fonts, Sample};
use crate::scene::{Joining, Plot};

/// A page of strokes, dots and fills, in CSS pixels. Clones share it.
#[derive(Clone, Debug)]
pub struct Drawing {
    pub(crate) flat: Arc<flat::Drawing>,
    pub(crate) origin: Origin,
}

/// Where a drawing came from, as far as that changes what is done with it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Origin {
    /// It has a true size.
    Page,
    /// Its file says that it is a tile.
    Tile,
    /// A plot of it fills the sheet.
    Camera,
}

impl Drawing {
    /// A page of `size` with `shapes` on it, in painting order.
    pub fn new(size: [f32; 2], shapes: &[Shape]) -> Result<Self> {
        /// As in an SVG, a shape may be this many pages large.
        const MOST_PAGES: f32 = 100.0;
        size.iter().try_for_each(|&side| check_range("size", side, 1e-4, 1e8))?;
        if shapes.iter().flat_map(|shape| &shape.lines).map(Vec::len).sum::<usize>() > limits::SEGMENTS {
            return Err(Error::file("drawing", format!("has more than the limit of {} points", limits::SEGMENTS)));
        }
        let mut flat = flat::Drawing::new(size.into(), None);
        for (number, shape) in shapes.iter().enumerate() {
            let marks = shape.marks(MOST_PAGES * flat.size.length());
            let marks = marks.map_err(|cause| Error::file("drawing", format!("shape {number} {cause}")))?;
            flat.items.extend(marks.into_iter().filter(|mark| sample::shows(mark, flat.size, 0.0)).map(Item::Mark));
        }
        Ok(Self::of(flat, Origin::Page))
    }

    /// Reads an SVG or SVGZ file. `name` is for messages. Text is skipped, since fonts are files.
    pub fn from_bytes(name: impl AsRef<Path>, bytes: &[u8], observer: &dyn Observer) -> Result<Self> {
        Self::read(name.as_ref(), bytes, sample::NO_FONTS, observer)
    }

    pub(crate) fn read(name: &Path, bytes: &[u8], fonts: Fonts, observer: &dyn Observer) -> Result<Self> {
        let sample = sample::read(bytes, fonts).and_then(Sample::with_marks).map_err(|fault| fault.in_file(name))?;
        sample.report(name, observer);
        let origin = if sample.tile { Origin::Tile } else { Origin::Page };
        Ok(Self::of(flat::Drawing::of(sample.size, None, sample.marks), origin))
    }

    pub(crate) fn of(flat: flat::Drawing, origin: Origin) -> Self {
        Self { flat: Arc::new(flat), origin }
    }

    pub(crate) fn sample(&self) -> Sample {
        let (size, paper) = (self.flat.size, self.flat.paper);
        Sample {
            size,
            paper,
            marks: self.flat.marks().collect(),
            tile: self.origin == Origin::Tile,
            warnings: Vec::new(),
        }
    }

    /// Its width and height.
    pub fn size(&self) -> [f32; 2] {
        self.flat.size.into()
    }

    /// Everything on it in painting order, with curves flattened far more finely than the eye needs.
    pub fn shapes(&self) -> Vec<Shape> {
        let tolerance = self.flat.size.length() / 100_000.0;
        self.flat.marks().map(|mark| Shape::of(&mark, tolerance)).collect()
    }

    /// The drawing with its near and aligned ends joined, and how many joints that made.
    pub(crate) fn joined(&self, joining: Joining) -> (flat::Drawing, usize) {
        let (size, marks) = (self.flat.size, self.flat.marks().collect::<Vec<_>>());
        let distance = joining.distance.unwrap_or(size.length() / 40.0);
        let (marks, joints) = joining::join_marks(&marks, distance, joining.angle.to_radians());
        (flat::Drawing::of(size, None, marks), joints)
    }

    /// Writes it as SVG, with its curves kept as curves.
    pub fn write_svg(&self, out: &mut dyn Write) -> io::Result<()> {
        svg::write(&self.flat, out)
    }

    /// Writes it as one page of PDF.
    pub fn write_pdf(&self, out: &mut dyn Write) -> io::Result<()> {
        pdf::write(&self.flat, out)
    }

    /// Writes it as SVG for a pen plotter.
    pub fn write_plot(&self, plot: &Plot, out: &mut dyn Write) -> io::Result<()> {
        plot.check(self.origin == Origin::Camera)
            .map_err(|error| io::Error::new(io::ErrorKind::InvalidInput, error))?;
        self.plotted(plot).write(out)
    }

    /// The pen's strokes in that plot, in order. Lengths are millimetres on its sheet.
    pub fn on_sheet(&self, plot: &Plot) -> Result<Self> {
        plot.check(self.origin == Origin::Camera)?;
        Ok(Self::of(self.plotted(plot).sheet(), Origin::Page))
    }

    /// The strokes of a `plot` that has been checked.
    pub(crate) fn plotted(&self, plot: &Plot) -> plot::Plotted {
        plot::Plotted::of(&self.flat, self.sheet(plot))
    }

    /// The share of its true size at which it is plotted, if it has one.
    pub(crate) fn plotted_share(&self, plot: &Plot) -> Option<f32> {
        (self.origin != Origin::Camera).then(|| self.sheet(plot).scale(self.flat.size) / flat::MM_PER_PIXEL)
    }

    fn sheet(&self, plot: &Plot) -> plot::Setup {
        let is_of_model = self.origin == Origin::Camera;
        let natural =
            if is_of_model { Plot::A4.into() } else { self.flat.size * flat::MM_PER_PIXEL + 2.0 * plot.margin };
        plot::Setup {
            size: plot.sheet.map_or(natural, Vec2::from_array),
            margin: plot.margin,
            pen: plot.pen_width,
            is_of_model,
        }
    }
}
