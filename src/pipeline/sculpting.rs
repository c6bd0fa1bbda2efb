//! An artwork in relief: its marks raised or carved, and what the user is told of that.

use std::path::{Path, PathBuf};

use glam::Vec3;

use super::artwork::{Artwork, Grown, Sculpted};
use super::upright::{axis_name, stands_on_z};
use crate::drape::{Chunk, DrapeOptions, Point};
use crate::error::{Error, Result};
use crate::geom::colour::Colour;
use crate::limits;
use crate::observer::Observer;
use crate::relief::{Bed, Body, Options, Part, Piece, Sculpture};
use crate::scene::{Length, Relief, Scene};
use crate::surface::{NONE, Surface};

/// On a diagonal of 2: how far outlines may stray by default, which is 0.02 mm on a model 100 mm across; and at the least.
const TOLERANCE: f32 = 4e-4;
const FINEST_TOLERANCE: f32 = 2e-5;
/// On the same: the least and the greatest height.
const HEIGHTS: [f32; 2] = [2e-5, 1.0];
/// In millimetres: the usual nozzle.
const NOZZLE: f64 = 0.4;

impl Scene {
    /// In the units of `surface`.
    fn on_surface(&self, length: Length, surface: &Surface) -> f32 {
        (length.in_units_of(self.unit(surface).millimetres()) / surface.unit) as f32
    }

    /// The size of the model, and how that was arrived at, for a message.
    fn model_size(&self, surface: &Surface) -> String {
        let longest = super::focus::longest_side(surface);
        let millimetres = f64::from(longest) * surface.unit * self.unit(surface).millimetres();
        format!("the model is {} mm across, unless --units says otherwise", rounded(millimetres))
    }

    /// Fails, before the long work, if its relief cannot be made on `surface`.
    pub(super) fn check_relief_on(&self, surface: &Surface) -> Result<()> {
        let Some(relief) = &self.relief else { return Ok(()) };
        for length in self.layers.iter().map(|layer| layer.relief.unwrap_or(relief.height)) {
            let height = self.on_surface(length, surface).abs();
            if height != 0.0 && !(HEIGHTS[0]..=HEIGHTS[1]).contains(&height) {
                let fault = if height < HEIGHTS[0] { "too little to tell" } else { "too much" };
                return Err(Error::setting("relief", format!("{length} is {fault}: {}", self.model_size(surface))));
            }
        }
        // Maps can be baked from any model.
        if self.export.bake.is_some() { Ok(()) } else { check_is_solid(surface, &self.source()) }
    }

    fn source(&self) -> PathBuf {
        self.model.clone().unwrap_or_default().source
    }

    /// What `surface` stands on. If nobody has said which way is up, that is its flat base.
    fn bed(&self, surface: &Surface, observer: &dyn Observer) -> Bed {
        let bed = Bed::under(surface, self.standing_up(surface));
        if self.is_up_unsaid(surface) && (bed.up != self.up() || stands_on_z(surface)) {
            let up = axis_name(bed.up);
            observer.notice(&format!(
                "the base stays flat, with {up} taken as up; --up gives another, and --textured-base none"
            ));
        }
        bed
    }
}

fn check_is_solid(surface: &Surface, source: &Path) -> Result<()> {
    if surface.closed.contains(&true) { Ok(()) } else { Err(unsound(source, &openings(surface))) }
}

fn unsound(source: &Path, fault: &str) -> Error {
    Error::file(source, format!("{fault}. --relief needs a closed solid; mend it in a slicer or a modeller first"))
}

/// To three figures.
fn rounded(value: f64) -> f64 {
    format!("{value:.2e}").parse().unwrap_or(value)
}

fn place(surface: &Surface, point: Vec3) -> String {
    surface.to_model(point).to_array().map(|along| rounded(along).to_string()).join(",")
}

fn openings(surface: &Surface) -> String {
    let edges = surface.faces.iter().flat_map(|face| face.corners.into_iter().zip(face.across));
    let open: Vec<Vec3> = edges.filter(|edge| edge.1 == NONE).map(|edge| edge.0).collect();
    let first = open.first().map_or(String::new(), |&first| place(surface, first));
    format!("is open or broken: {} edges have no one face beyond them, the first at {first}", open.len())
}

impl Artwork {
    /// Raises and carves the marks, if `scene` asks for that.
    pub(super) fn sculpted(mut self, scene: &Scene, observer: &dyn Observer) -> Result<Self> {
        if let Some((relief, surface)) = scene.relief.as_ref().zip(self.substrate.surface()) {
            let sculpture = self.sculpture(&scene.aimed(Some(surface)), relief, surface, observer)?;
            report(scene, surface, &sculpture, observer);
            self.sculpture = Some(Sculpted { sculpture, source: scene.source() });
        }
        Ok(self)
    }

    fn sculpture(
        &self,
        scene: &Scene,
        relief: &Relief,
        surface: &Surface,
        observer: &dyn Observer,
    ) -> Result<Sculpture> {
        let measured = |length: Length| scene.on_surface(length, surface);
        let mut options = Options {
            heights: Vec::new(),
            profile: relief.profile,
            tolerance: relief.tolerance.map_or(TOLERANCE, measured).clamp(FINEST_TOLERANCE, 1.0),
            margin: relief.margin.map_or(0.0, measured).min(2.0),
            bed: (relief.flat_base && surface.closed.contains(&true)).then(|| scene.bed(surface, observer)),
        };
        let draping = DrapeOptions { lines: false, cuts_hidden: true, ..DrapeOptions::for_vectors(options.tolerance) };
        let (ink, mut pieces) = (self.unsealed_ink(scene, surface, draping, observer), Vec::new());
        if ink.iter().map(|chunk| chunk.corners.len()).sum::<usize>() > limits::RELIEF_CORNERS {
            return Err(Error::setting(
                "relief",
                "would be too intricate to make; lower --count, or raise --tolerance",
            ));
        }
        for (number, layer) in self.layers.iter().enumerate() {
            let height = measured(layer.plan.layer.relief.unwrap_or(relief.height));
            if height != 0.0 && !layer.plan.layer.hidden {
                let known = options.heights.iter().position(|&known| known == height);
                let level = known.unwrap_or(options.heights.len()) as u8;
                options.heights.extend(known.is_none().then_some(height));
                ink.iter()
                    .filter(|chunk| chunk.layer == number)
                    .for_each(|chunk| add_pieces(chunk, (layer, level), surface, &mut pieces));
            }
        }
        if options.heights.len() > u32::BITS as usize {
            return Err(Error::setting("relief", "has at most 32 heights"));
        }
        Sculpture::of(surface, pieces, &options, observer)
    }

    /// One solid of its relief.
    pub(super) fn body(&self, part: Part) -> Result<Body> {
        let Some((Sculpted { sculpture, source }, surface)) = self.sculpture.as_ref().zip(self.substrate.surface())
        else {
            return Err(Error::setting("relief", "must be set in the scene that is grown"));
        };
        check_is_solid(surface, source)?;
        let broken = |point: Vec3| {
            unsound(source, &format!("is broken: more than two faces share an edge at {}", place(surface, point)))
        };
        sculpture.body(surface, part).map_err(broken)
    }

    /// Its relief as a surface to be drawn, if it has one.
    pub(crate) fn relief_surface(&self) -> Result<Option<Surface>> {
        let Some(surface) = self.substrate.surface().filter(|_| self.sculpture.is_some()) else { return Ok(None) };
        let body = self.body(Part::Whole)?;
        Ok(Some(surface.remodelled(&body.across(), body.positions, body.triangles)))
    }
}

fn add_pieces<'a>(chunk: &'a Chunk, (layer, level): (&Grown, u8), surface: &Surface, pieces: &mut Vec<Piece<'a>>) {
    let paper =
        Some(layer.prototypes.paper.unwrap_or(Colour::WHITE)).filter(|&paper| Some(paper) != layer.plan.layer.colour);
    // Ink may stray over the edge of bare paint or of a named area, but relief may not.
    let is_on_paint = |points: &[Point]| {
        points.iter().any(|point| layer.plan.is_painted_bare(|| surface.site(point.face as usize, point.position)))
    };
    for view in chunk.decal_views().filter(|view| !is_on_paint(&chunk.points[view.points.clone()])) {
        let (order, erases) = (view.decal.order, Some(view.decal.colour) == paper);
        let piece = |corners: &'a [u32]| {
            let face = chunk.points[corners[0] as usize].face;
            Piece {
                face,
                layer: chunk.layer as u8,
                order,
                level,
                erases,
                girth: view.decal.size.x,
                points: &chunk.points,
                corners,
            }
        };
        pieces.extend(view.polygons().map(piece).filter(|piece| layer.plan.allows(surface, piece.face)));
    }
}

fn report(scene: &Scene, surface: &Surface, sculpture: &Sculpture, observer: &dyn Observer) {
    /// Less of the ink than this share is not worth a word.
    const SOME: f32 = 0.002;
    let open = surface.closed.iter().filter(|&&is_closed| !is_closed).count();
    if open > 0 && open < surface.closed.len() {
        let parts = surface.closed.len();
        observer
            .notice(&format!("the relief leaves out {open} of {parts} parts, since the model {}", openings(surface)));
    }
    if let Some(share) = Some(sculpture.cramped()).filter(|&share| share > SOME).map(|share| (100.0 * share).ceil()) {
        observer.notice(&format!("{share}% of the relief is made shallower, for a thin wall, a hollow or the bed"));
    }
    let width = sculpture.breadth.map(|breadth| f64::from(breadth) * surface.unit * scene.unit(surface).millimetres());
    if let Some(width) = width.filter(|&width| width < NOZZLE && scene.export.bake.is_none()) {
        observer.notice(&format!(
            "marks of about {} mm are finer than a {NOZZLE} mm nozzle; raise --spacing or --weight ({})",
            rounded(width),
            scene.model_size(surface)
        ));
    }
}
