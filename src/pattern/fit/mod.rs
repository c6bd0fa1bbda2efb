//! Fits each structure to what has been measured of a drawing.

mod lattice;
mod lines;
mod measures;
mod sketch;

pub use self::lattice::of_photograph;
pub use self::measures::Measures;
use super::frozen::Overrides;
use super::kinds::Analysis;
use super::structure::Structure;
use crate::error::{Fault, Parsed};
use crate::sample::Sample;

/// The pattern that a drawing is under one structure, or `None` if it shows no sign of that.
type Fit = fn(&Measures) -> Option<Analysis>;

/// From the fit that says most about a drawing to the one that says least.
const FITS: [(Structure, Fit); 12] = [
    (Structure::Strokes, sketch::bundles),
    (Structure::Strokes, sketch::hand),
    (Structure::Overlapping, sketch::overlapping),
    (Structure::Ramp, sketch::ramp),
    (Structure::Lattice, lattice::repeating),
    (Structure::Strokes, lines::ruled),
    (Structure::Net, lines::courses),
    (Structure::Net, lines::closed_net),
    (Structure::Strokes, sketch::rough_hand),
    (Structure::Lattice, lattice::tiled),
    (Structure::Net, lines::loose_net),
    (Structure::Marks, |measures| measures.separate_marks().map(Analysis::Marks)),
];

impl Measures<'_> {
    /// Each pattern that the drawing could be, of the structure that was asked for if one was. None is made until it is
    /// needed.
    pub fn fits(&self) -> impl Iterator<Item = Analysis> {
        let allowed = FITS.into_iter().filter(|(structure, _)| self.asked.is_none_or(|asked| asked == *structure));
        allowed.filter_map(|(_, fit)| fit(self))
    }
}

impl Analysis {
    /// Analyses `sample` as the first thing that it could be, or as `structure` if the user has said.
    pub fn recognise(sample: &Sample, overrides: Overrides, structure: Option<Structure>) -> Parsed<Self> {
        super::frozen::check_count(sample)?;
        let structure_name = structure.map(Structure::name).unwrap_or_default();
        let lack = match structure {
            Some(Structure::Strokes) => "no strokes that lie side by side",
            Some(Structure::Net) => "no lines that run right across it",
            Some(Structure::Photograph) => "no pixels",
            Some(Structure::Quilt) => "not been read as a quilt",
            _ => "too few shapes to learn from",
        };
        let first = Measures::of(sample, overrides, structure).fits().next();
        first.ok_or_else(|| Fault::new(format!("has {lack}, so --structure {structure_name} cannot be used")))
    }
}
