//! What someone who prints a relief should be told of it.

use glam::Vec3;

use super::rules;
use crate::geom::site::Site;
use crate::geom::stats;
use crate::observer::Observer;
use crate::relief::{Body, Options, Overhang, Sculpture};
use crate::scene::Scene;
use crate::surface::{NONE, Surface};

/// In millimetres: the usual nozzle.
const NOZZLE: f64 = 0.4;
/// The places that are looked at, which are enough to find a bore of 3 mm in a part as large as a hand.
const PROBES: usize = 3000;

/// To three figures.
pub fn rounded(value: f64) -> f64 {
    format!("{value:.2e}").parse().unwrap_or(value)
}

pub fn place(surface: &Surface, point: Vec3) -> String {
    rules::place(surface, point).map(|along| along.to_string()).join(",")
}

pub fn openings(surface: &Surface) -> String {
    let edges = surface.faces.iter().flat_map(|face| face.corners.into_iter().zip(face.across));
    let open: Vec<Vec3> = edges.filter(|edge| edge.1 == NONE).map(|edge| edge.0).collect();
    let first = open.first().map_or(String::new(), |&first| place(surface, first));
    format!("is open or broken: {} edges have no one face beyond them, the first at {first}", open.len())
}

/// A model that is about to be printed, with those who are to be told of it.
pub struct Adviser<'a> {
    pub scene: &'a Scene,
    pub surface: &'a Surface,
    pub observer: &'a dyn Observer,
}

impl Adviser<'_> {
    fn in_millimetres(&self, length: f32) -> f64 {
        f64::from(length) * self.surface.unit * self.scene.unit(self.surface).millimetres()
    }

    /// The size of the model, and how that was arrived at.
    pub fn model_size(&self) -> String {
        let longest = self.in_millimetres(super::focus::longest_side(self.surface));
        format!("the model is {} mm across, unless --units says otherwise", rounded(longest))
    }

    pub fn of_open_parts(&self) {
        let (parts, open) =
            (self.surface.closed.len(), self.surface.closed.iter().filter(|&&is_closed| !is_closed).count());
        if open > 0 && open < parts {
            let fault = openings(self.surface);
            self.observer.notice(&format!("the relief leaves out {open} of {parts} parts, since the model {fault}"));
        }
    }

    pub fn of_marks(&self, sculpture: &Sculpture) {
        /// Less of the ink than this share is not worth a word.
        const SOME: f32 = 0.002;
        let tell = |message: String| self.observer.notice(&message);
        if let Some(share) = Some(sculpture.cramped()).filter(|&share| share > SOME).map(|share| (100.0 * share).ceil())
        {
            tell(format!("{share}% of the relief is made shallower, for a thin wall, a hollow or the bed"));
        }
        if let Some(width) =
            sculpture.breadth.map(|breadth| self.in_millimetres(breadth)).filter(|&width| width < NOZZLE)
        {
            let (width, size) = (rounded(width), self.model_size());
            tell(format!(
                "marks of about {width} mm are finer than a {NOZZLE} mm nozzle; raise --spacing or --weight ({size})"
            ));
        }
        self.of_crossing(sculpture.crossing);
    }

    pub fn of_crossing(&self, crossing: Option<Vec3>) {
        if let Some(at) = crossing.map(|point| place(self.surface, point)) {
            self.observer.notice(&format!("the relief passes through itself at {at}; a slicer merges such places"));
        }
    }

    /// Of the holes and the threads that other parts may have to fit. `pleat` is a face that was left bare though it was asked for.
    pub fn of_fits(&self, options: &Options, pleat: Option<usize>) {
        let (surface, tell) = (self.surface, |message: String| self.observer.notice(&message));
        let sites =
            || (0..PROBES).map(|index| surface.probe(index, PROBES)).filter(|site| options.chosen[site.face as usize]);
        let raised = options.levels.iter().fold(0.0, |most, level| level.height.max(most));
        let holes = sites()
            .filter(|_| raised > 0.0 && surface.flats().are_many)
            .filter_map(|site| Some((site, self.hole_at(&site)?)));
        if let Some((site, width)) = stats::least(holes, |hole| hole.1) {
            let (at, [width, loss]) =
                (place(surface, site.position), [width, 2.0 * raised].map(|own| rounded(self.in_millimetres(own))));
            tell(format!(
                "the relief narrows a hole of {width} mm at {at} by up to {loss} mm; --except inside keeps every hole as it is"
            ));
        }
        if let Some(at) = sites().find(|site| self.is_on_thread(site)).map(|site| place(surface, site.position)) {
            tell(format!(
                "the relief covers a thread, or fine ribs, at {at}; --only or --except with a range such as z=0..10 keeps it clear"
            ));
        }
        if let Some(at) = pleat.map(|face| place(surface, surface.faces[face].centre())) {
            tell(format!("the thread at {at} is too finely pleated to carry a relief, and stays as it is"));
        }
    }

    /// The width of the hole that `site` is in the wall of, if it is.
    fn hole_at(&self, site: &Site) -> Option<f32> {
        /// The cosine of the angle within which the far wall faces it; and how far out the ray starts, on a diagonal of 2.
        const OPPOSITE: f32 = 0.95;
        const START: f32 = 2e-5;
        let far = self.surface.cast(site.position + site.normal * START, site.normal, f32::MAX)?;
        let is_hole =
            far.normal.dot(site.normal) < -OPPOSITE && self.surface.is_inside(&self.surface.faces[site.face as usize]);
        let is_open = || !self.surface.cavities[site.part as usize] && !self.is_on_thread(site);
        // A slit that is finer than the nozzle is closed in any print.
        Some(far.position.distance(site.position))
            .filter(|&width| self.in_millimetres(width) > NOZZLE && is_hole && is_open())
    }

    /// Whether a line from `site` along some axis goes in and out of the model at an even, short pitch.
    fn is_on_thread(&self, site: &Site) -> bool {
        /// In millimetres: the coarsest pitch.
        const COARSEST: f64 = 8.0;
        /// The turns that are followed, and the share by which their pitches may differ.
        const TURNS: usize = 3;
        const UNEVEN: f32 = 0.05;
        /// The cosine of the most that a flank leans from its axis.
        const FLANK: f32 = 0.3;
        /// On a diagonal of 2: each ray starts this far on.
        const START: f32 = 1e-4;
        let reach = (COARSEST / self.in_millimetres(1.0)) as f32;
        let is_even_along = |way: Vec3| {
            let onward = |from: &Site| self.surface.cast(from.position + way * START, way, reach);
            let flanks = std::iter::successors(Some(*site), onward).step_by(2).take(TURNS + 1);
            let places: Vec<f32> = flanks.map(|flank| flank.position.dot(way)).collect();
            let pitches: Vec<f32> = places.windows(2).map(|pair| pair[1] - pair[0]).collect();
            pitches.len() == TURNS
                && pitches[0] < reach
                && pitches.iter().all(|pitch| (pitch / pitches[0] - 1.0).abs() < UNEVEN)
        };
        let mut axes = Vec3::AXES.into_iter().filter(|axis| axis.dot(site.normal).abs() > FLANK);
        axes.any(|axis| is_even_along(axis) || is_even_along(-axis))
    }

    pub fn of_overhangs(&self, overhang: Overhang, body: &Body) {
        let area = overhang.area_beyond(self.surface, body) * self.in_millimetres(1.0).powi(2);
        let (share, degrees) =
            (overhang.area_beyond(self.surface, body) / self.surface.area(), overhang.limit.to_degrees().round());
        let (area, share) = ((10.0 * area).round() / 10.0, (1e4 * share).round() / 1e2);
        self.observer.notice(&format!(
            "{area} mm² of the relief, or {share}% of the surface, overhangs by more than {degrees} degrees where the model did not"
        ));
    }
}
