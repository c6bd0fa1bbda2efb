//! Chooses among the ways in which a sample can be read.
//!
//! The structures that fit are taken in turn, the crispest first, and the first whose trial is like the sample wins. If
//! none is, a picture becomes a quilt, and a drawing takes the best of them.

use super::source::{self, Found, Patch, Shot};
use super::trial::Reference;
use crate::error::Parsed;
use crate::geom::mark::Mark;
use crate::geom::stats;
use crate::pattern::quilt::{Exemplar, Pigment, unexplained};
use crate::pattern::{Analysis, Distribution, Measures, Overrides, Structure, of_photograph};
use crate::sample::Sample;
use crate::scene::Layer;

/// A trial that explains this much of its sample is faithful: of a drawing, and of a picture, whose quilt keeps its medium too.
const FAITHFUL: [f32; 2] = [0.9, 0.925];
/// A tracing that is too dark or too light by more than this share of the ink is not worth a trial.
const MOST_MISTRACED: f32 = 0.36;
/// Nor is one of ink that darkens its paper by more than this.
const MOST_CROWDED: f32 = 0.33;
/// The most of the ink that may be in motifs that are scattered, or in none of the things of a photograph.
const MOST_LEFT_OUT: f32 = 0.27;

/// A structure, and from 0 to 1 how well it explains the ink.
pub type Score = (Structure, f32);

impl Patch<'_> {
    /// As the structure that `layer` names, or else as whichever suits it best.
    pub fn analyse(&self, layer: &Layer) -> Parsed<Analysis> {
        let has_mask = matches!(self, Self::Picture(shot) if shot.has_mask());
        let says_how = has_mask || source::is_guided(layer) || layer.trace || layer.group_distance.is_some();
        match (self, layer.structure) {
            (_, Some(Structure::Quilt)) => self.quilt(layer),
            (_, structure) if says_how || structure.is_some() => self.recognise(layer),
            (Self::Drawing(drawing), _) => of_drawing(drawing, layer).map_or_else(|| self.quilt(layer), Ok),
            (Self::Picture(shot), _) => {
                let ink = Pigment::of(&shot.pixels);
                of_picture(shot, &ink, layer).map_or_else(|| quilt_of(shot, &ink, layer), Ok)
            }
        }
    }

    /// As anything but a quilt, however little that explains.
    pub fn recognise(&self, layer: &Layer) -> Parsed<Analysis> {
        let of_marks = |drawing: &Sample| Analysis::recognise(drawing, overrides(layer), layer.structure);
        match self {
            Self::Drawing(drawing) => of_marks(drawing),
            Self::Picture(shot) => match shot.marks(layer)? {
                Found::Tracing(drawing) => of_marks(&drawing),
                Found::Things(photo) => Distribution::from_photo(photo).map(of_photograph),
            },
        }
    }

    fn quilt(&self, layer: &Layer) -> Parsed<Analysis> {
        match self {
            Self::Drawing(drawing) => Exemplar::of_drawing(drawing).map(Analysis::Quilt),
            Self::Picture(shot) => quilt_of(shot, &Pigment::of(&shot.pixels), layer),
        }
    }

    /// How well `chosen` explains the ink, and the runner-up: the next structure that fits, or else a quilt.
    pub fn scores(&self, chosen: &Analysis, layer: &Layer) -> (Option<f32>, Option<Score>) {
        let (found, ink) = match self {
            Self::Drawing(drawing) => (Some(Found::Tracing(Sample::clone(drawing))), None),
            Self::Picture(shot) => {
                let layer =
                    Layer { structure: layer.structure.filter(|&kind| kind != Structure::Quilt), ..layer.clone() };
                (shot.marks(&layer).ok(), Some((Pigment::of(&shot.pixels), shot.unit)))
            }
        };
        let drawing = if let Some(Found::Tracing(drawing)) = &found { Some(drawing) } else { None };
        let drawing = drawing.filter(|drawing| ink.as_ref().is_none_or(|ink| is_faithful(drawing, &ink.0)));
        let reference = match drawing {
            Some(drawing) => Reference::of(drawing, ink.as_ref().map(|ink| &ink.0)),
            None => ink.as_ref().and_then(|(ink, unit)| Reference::of_ink(ink, *unit)),
        };
        let tried = |pattern: &Analysis| Some((pattern.structure(), reference.as_ref()?.explained_by(pattern)));
        let things = match &found {
            Some(Found::Things(photo)) => Some((Structure::Photograph, 1.0 - unexplained::by_splitting(photo))),
            _ => None,
        };
        let own = if chosen.structure() == Structure::Photograph { things } else { tried(chosen) };
        let measures = drawing.map(|drawing| Measures::of(drawing, overrides(layer), None));
        let other = measures.iter().flat_map(Measures::fits).find(|fit| fit.structure() != chosen.structure());
        let quilt = || (chosen.structure() != Structure::Quilt).then(|| self.quilt(layer).ok())?;
        let runner_up = other.or_else(quilt).map_or(things, |other| tried(&other));
        (own.map(|own| own.1), runner_up)
    }
}

fn of_drawing(drawing: &Sample, layer: &Layer) -> Option<Analysis> {
    let measures = Measures::of(drawing, overrides(layer), None);
    let mut fits = measures.fits().filter(|fit| keeps_motifs(fit, drawing)).peekable();
    // Copies of the sample's own marks need no trial, nor does what repeats exactly.
    let is_copied = |fit: &Analysis| {
        measures.wraps || matches!(fit, Analysis::Marks(_) | Analysis::Ramp { .. } | Analysis::Lattice { .. })
    };
    if let Some(first) = fits.next_if(is_copied) {
        return Some(first);
    }
    let Some(reference) = Reference::of(drawing, None) else { return fits.next() };
    let mut unfaithful = Vec::new();
    for fit in fits {
        match reference.explained_by(&fit) {
            explained if explained >= FAITHFUL[0] => return Some(fit),
            explained => unfaithful.push((fit, explained)),
        }
    }
    stats::least(unfaithful, |fit| -fit.1).map(|fit| fit.0)
}

fn of_picture(shot: &Shot, ink: &Pigment, layer: &Layer) -> Option<Analysis> {
    /// Fewer marks than this have no arrangement for a trial to match.
    const FEW: usize = 20;
    let drawing = match shot.marks(layer).ok()? {
        Found::Tracing(drawing) => Some(drawing).filter(|drawing| is_faithful(drawing, ink))?,
        Found::Things(photo) => {
            let photo = Some(photo).filter(|photo| unexplained::by_splitting(photo) < MOST_LEFT_OUT)?;
            return Distribution::from_photo(photo).ok().map(of_photograph);
        }
    };
    let (measures, reference) = (Measures::of(&drawing, overrides(layer), None), Reference::of(&drawing, Some(ink))?);
    let are_apart =
        |marks: &Distribution| unexplained::by_separating(ink).max(unexplained::by_entangling(marks)) < MOST_LEFT_OUT;
    // Dots and blots are whole by themselves, but lines may need their neighbours.
    let signed_area = |mark: &Mark| if mark.is_line() { mark.area() } else { -mark.area() };
    let is_of_lines = drawing.marks.iter().map(signed_area).sum::<f32>() > 0.0;
    let is_like = |fit: &Analysis| reference.explained_by(fit) >= FAITHFUL[1];
    measures.fits().find(|fit| match fit {
        // A trial has one tone, and a ramp has several.
        Analysis::Ramp { marks, .. } => are_apart(marks),
        Analysis::Marks(marks) => are_apart(marks) && (marks.originals < FEW || !is_of_lines || is_like(fit)),
        // A whole picture that is taken for a tile is like itself in any trial, so it must be a few motifs of a few strokes.
        Analysis::Lattice { marks, .. } if marks.period.is_some() && !measures.wraps => {
            drawing.marks.len() < 3 * FEW && are_apart(marks)
        }
        _ => is_like(fit),
    })
}

fn is_faithful(tracing: &Sample, ink: &Pigment) -> bool {
    unexplained::by_crowding(ink) < MOST_CROWDED && unexplained::by_tracing(ink, tracing) < MOST_MISTRACED
}

fn quilt_of(shot: &Shot, ink: &Pigment, layer: &Layer) -> Parsed<Analysis> {
    Exemplar::of_picture(ink, ink.shrunk_by * shot.unit, layer.trace).map(Analysis::Quilt)
}

/// Whether `pattern` keeps the parts of each motif of `sample` together.
fn keeps_motifs(pattern: &Analysis, sample: &Sample) -> bool {
    match pattern {
        Analysis::Marks(marks) | Analysis::Ramp { marks, .. } | Analysis::Overlapping { shapes: marks, .. } => {
            unexplained::by_scattering(sample, marks) < MOST_LEFT_OUT
        }
        _ => true,
    }
}

fn overrides(layer: &Layer) -> Overrides {
    Overrides { wrap: layer.wrap, group_distance: layer.group_distance, clusters_once: false }
}
