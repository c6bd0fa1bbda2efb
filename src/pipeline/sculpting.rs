//! An artwork in relief: its marks raised, carved or cut right through.

use std::path::{Path, PathBuf};

use glam::Vec3;

use super::artwork::{Artwork, Grown, Label, Sculpted, Work};
use super::printing::{Adviser, openings, place};
use super::upright::{axis_name, stands_on_z};
use crate::drape::{Chunk, DrapeOptions, DrapedInk, Point};
use crate::error::{Error, Result};
use crate::geom::colour::Colour;
use crate::grow::quilt::Terrain;
use crate::limits;
use crate::observer::{Observer, Silent};
use crate::pattern::Structure;
use crate::relief::{self, Bed, Body, Grey, Level, Options, Overhang, Part, Piece, Profile, Sculpture};
use crate::scene::{Length, Relief, Scene};
use crate::surface::{Sides, Surface};

/// On a diagonal of 2: how far outlines may stray by default, which is 0.02 mm on a model 100 mm across; and at the least.
const TOLERANCE: f32 = 4e-4;
const FINEST_TOLERANCE: f32 = 2e-5;
/// On the same: the least and the greatest height.
const HEIGHTS: [f32; 2] = [2e-5, 1.0];

impl Scene {
    /// In the units of `surface`.
    pub(super) fn on_surface(&self, length: Length, surface: &Surface) -> f32 {
        (length.in_units_of(self.unit(surface).millimetres()) / surface.unit) as f32
    }

    /// Fails, before the long work, if its relief cannot be made on `surface`.
    pub(super) fn check_relief_on(&self, surface: &Surface) -> Result<()> {
        let Some(relief) = &self.relief else { return Ok(()) };
        let heights = self.layers.iter().map(|layer| ("relief", layer.relief.unwrap_or(relief.height)));
        for (flag, length) in heights.map(|height| if relief.through { ("strut", relief.strut()) } else { height }) {
            let height = self.on_surface(length, surface).abs();
            if height != 0.0 && !(HEIGHTS[0]..=HEIGHTS[1]).contains(&height) {
                let fault = if height < HEIGHTS[0] { "too little to tell" } else { "too much" };
                let size = Adviser { scene: self, surface, observer: &Silent }.model_size();
                return Err(Error::setting(flag, format!("{length} is {fault}: {size}")));
            }
        }
        // Maps can be baked from any model.
        if self.export.bake.is_some() { Ok(()) } else { check_is_solid(surface, &self.source()) }
    }

    fn source(&self) -> PathBuf {
        self.model.clone().unwrap_or_default().source
    }
}

fn check_is_solid(surface: &Surface, source: &Path) -> Result<()> {
    if surface.closed.contains(&true) { Ok(()) } else { Err(unsound(source, &openings(surface))) }
}

fn unsound(source: &Path, fault: &str) -> Error {
    Error::file(source, format!("{fault}. --relief needs a closed solid; mend it in a slicer or a modeller first"))
}

/// A relief while it is being made.
struct Sculptor<'a> {
    artwork: &'a Artwork,
    relief: Relief,
    adviser: Adviser<'a>,
    /// The layers that have any height, each with its number.
    layers: Vec<(usize, &'a Grown)>,
}

impl Artwork {
    /// Raises and carves the marks, if `scene` asks for that.
    pub(super) fn sculpted(mut self, scene: &Scene, observer: &dyn Observer) -> Result<Self> {
        let Some((relief, surface)) = scene.relief.zip(self.substrate.surface()) else { return Ok(self) };
        let has_height =
            |layer: &Grown| relief.through || layer.plan.layer.relief.unwrap_or(relief.height).value != 0.0;
        let layers = self.layers.iter().enumerate().filter(|(_, layer)| layer.is_on_surface() && has_height(layer));
        let adviser = Adviser { scene, surface, observer };
        let sculptor = Sculptor { artwork: &self, relief, adviser, layers: layers.collect() };
        self.sculpture = Some(sculptor.sculpted()?);
        Ok(self)
    }

    /// Each solid of its relief that `scene` writes, with its name; and with its colour, unless it is the model.
    pub(super) fn solids(&self, scene: &Scene) -> Result<Vec<(Option<&Label>, Body)>> {
        let Some((sculpted, surface)) = self.sculpture.as_ref().zip(self.substrate.surface()) else {
            return Err(Error::setting("relief", "must be set in the scene that is grown"));
        };
        check_is_solid(surface, &sculpted.source)?;
        let sculpture = match &sculpted.work {
            Work::Carved(sculpture) => sculpture,
            Work::Pierced(body) => return Ok(vec![(None, body.clone())]),
        };
        let is_parted = scene.export.marks_only || scene.relief.is_some_and(|relief| relief.is_parted());
        let model = (!scene.export.marks_only).then_some((None, if is_parted { Part::Core } else { Part::Whole }));
        let marks =
            sculpted.bodies.iter().enumerate().filter(|_| is_parted).map(|(k, body)| (Some(body), Part::Marks(k)));
        let broken = |point: Vec3| {
            let fault = format!("is broken: more than two faces share an edge at {}", place(surface, point));
            unsound(&sculpted.source, &fault)
        };
        model
            .into_iter()
            .chain(marks)
            .map(|(name, part)| Ok((name, sculpture.body(surface, part).map_err(broken)?)))
            .collect()
    }

    /// Those as one surface to be drawn, if it has a relief.
    pub(crate) fn relief_surface(&self, scene: &Scene) -> Result<Option<Surface>> {
        let Some(surface) = self.substrate.surface().filter(|_| self.sculpture.is_some()) else { return Ok(None) };
        let (mut all, mut tints) = (Body::default(), Vec::new());
        for (name, body) in self.solids(scene)? {
            let first = all.positions.len() as u32;
            all.triangles.extend(body.triangles.iter().map(|corners| corners.map(|vertex| first + vertex)));
            all.positions.extend(body.positions);
            tints.resize(all.triangles.len(), name.map_or(Colour::TRANSPARENT, |name| name.1.opaque()));
        }
        let shown =
            (!all.triangles.is_empty()).then(|| surface.remodelled(&all.across(), all.positions, all.triangles));
        Ok(shown.map(|shown| shown.with_tints(tints)))
    }
}

impl<'a> Sculptor<'a> {
    fn measured(&self, length: Length) -> f32 {
        self.adviser.scene.on_surface(length, self.adviser.surface)
    }

    fn sculpted(&self) -> Result<Sculpted> {
        let Adviser { scene, surface, observer } = self.adviser;
        let (options, pleat) = self.options();
        let overhang = options.overhang.map(|limit| Overhang { up: options.up, limit });
        let draping = DrapeOptions { lines: false, cuts_hidden: true, ..DrapeOptions::for_vectors(options.tolerance) };
        let is_draped = |layer: &Grown| self.relief.through || !layer.has_heights();
        let ink = self.artwork.unsealed_ink(&scene.aimed(Some(surface)), surface, (draping, &is_draped), observer);
        if ink.iter().map(|chunk| chunk.corners.len()).sum::<usize>() > limits::RELIEF_CORNERS {
            return Err(Error::setting(
                "relief",
                "would be too intricate to make; lower --count, or raise --tolerance",
            ));
        }
        self.adviser.of_open_parts();
        let sculpted = if self.relief.through && !self.layers.is_empty() {
            self.pierced(&ink, options)?
        } else {
            self.carved(&ink, options, pleat)?
        };
        match (overhang, &sculpted.work) {
            (Some(overhang), Work::Pierced(body)) => self.adviser.of_overhangs(overhang, body),
            (Some(overhang), Work::Carved(sculpture)) => {
                sculpture.body(surface, Part::Whole).iter().for_each(|body| self.adviser.of_overhangs(overhang, body))
            }
            (None, _) => {}
        }
        Ok(sculpted)
    }

    /// With no levels yet; and a pleat, if any is left bare.
    fn options(&self) -> (Options<'a>, Option<usize>) {
        let (Adviser { scene, surface, observer }, relief) = (&self.adviser, &self.relief);
        let (up, faces) = (scene.standing_up(surface), 0..surface.faces.len());
        let base = (relief.flat_base && surface.closed.contains(&true)).then(|| Bed::under(surface, up));
        if base.is_some() && scene.is_up_unsaid(surface) && (up != scene.up() || stands_on_z(surface)) {
            let up = axis_name(up);
            observer.notice(&format!(
                "the base stays flat, with {up} taken as up; --up gives another, and --textured-base none"
            ));
        }
        let is_asked = |face: usize| self.layers.iter().any(|(_, layer)| layer.plan.allows(surface, face as u32));
        let pleat = faces.clone().find(|&face| is_asked(face) && surface.is_pleat(face));
        let is_chosen = |face: usize| {
            let is_base = base.is_some_and(|base| base.bears(&surface.faces[face]));
            is_asked(face) && !is_base && !(pleat.is_some() && surface.is_pleat(face))
        };
        let chosen: Vec<bool> = faces.clone().map(is_chosen).collect();
        // A flat top that is left bare stays the top, as the mouth of a vase must.
        let top = Bed::under(surface, -up);
        let on_top: Vec<bool> =
            faces.filter(|&face| top.bears(&surface.faces[face])).map(|face| chosen[face]).collect();
        let options = Options {
            levels: Vec::new(),
            tolerance: relief.tolerance.map_or(TOLERANCE, |own| self.measured(own)).clamp(FINEST_TOLERANCE, 1.0),
            margin: relief.margin.map_or(0.0, |own| self.measured(own)).min(2.0),
            fade: relief.fade.map_or(0.0, |own| self.measured(own)).min(2.0),
            beds: base.into_iter().chain((!on_top.is_empty() && !on_top.contains(&true)).then_some(top)).collect(),
            overhang: relief.overhang.map(f32::to_radians),
            chosen,
            up,
        };
        (options, pleat)
    }

    fn carved(&self, ink: &DrapedInk, mut options: Options<'a>, pleat: Option<usize>) -> Result<Sculpted> {
        let Adviser { scene, surface, observer } = self.adviser;
        let (mut levels, mut all_over) = (Vec::new(), Vec::new());
        for &(number, layer) in &self.layers {
            let height = self.measured(layer.plan.layer.relief.unwrap_or(self.relief.height));
            let profile = self.relief.profile_of(&layer.plan.layer).unwrap_or_default();
            let grey = self.grey(layer, height, options.tolerance);
            let is_alike =
                |own: &Level| (own.height, own.profile) == (height, profile) && own.grey.is_none() && grey.is_none();
            let known = options.levels.iter().position(is_alike);
            levels.push(known.unwrap_or(options.levels.len()) as u8);
            let is_open = |&face: &u32| !surface.cavities[surface.faces[face as usize].part as usize];
            let faces = (0..surface.faces.len() as u32).filter(is_open);
            all_over.extend(grey.is_some().then(|| Chunk::all_over(surface, faces, (number, Colour::BLACK))));
            let profile = if grey.is_some() { Profile::Grey } else { profile };
            options.levels.extend(known.is_none().then_some(Level { height, profile, grey }));
        }

        // Each is a layer and a colour, if they are told apart.
        let (mut bodies, mut pieces) = (Vec::<(usize, Colour)>::new(), Vec::new());
        for (&(number, layer), level) in self.layers.iter().zip(levels) {
            let mut body_of = |colour: Colour| {
                let own = (number, layer.plan.layer.colour.unwrap_or(colour).opaque());
                let known = bodies.iter().position(|&known| known == own || !self.relief.multi_colour);
                let body = known.unwrap_or(bodies.len());
                bodies.extend(known.is_none().then_some(own));
                (body > 0).then(|| (options.levels.len() + body - 1).min(u8::MAX.into()) as u8)
            };
            for chunk in ink.iter().chain(&all_over).filter(|chunk| chunk.layer == number) {
                self.add_pieces((chunk, layer), (level, &mut body_of), &options.chosen, &mut pieces);
            }
        }
        if options.levels.len() + bodies.len().saturating_sub(1) > u32::BITS as usize {
            return Err(Error::setting("relief", "has at most 32 heights and further colours together"));
        }
        let sculpture = Sculpture::of(surface, pieces, &options, observer)?;
        if scene.export.bake.is_none() {
            self.adviser.of_marks(&sculpture);
            self.adviser.of_fits(&options, pleat);
        }
        let (bodies, tallest) = (self.named(&bodies), options.tallest());
        Ok(Sculpted { work: Work::Carved(sculpture), source: scene.source(), bodies, tallest })
    }

    /// The name and the colour of each of `bodies`.
    fn named(&self, bodies: &[(usize, Colour)]) -> Vec<Label> {
        /// For layers that were drawn in one colour, and would not be told apart in it.
        const SPARES: [Colour; 4] = [
            Colour([200, 60, 50, 255]),
            Colour([50, 110, 190, 255]),
            Colour([230, 180, 50, 255]),
            Colour([70, 150, 90, 255]),
        ];
        if !self.relief.multi_colour {
            let colour = self.artwork.layers.iter().find_map(|layer| layer.plan.layer.colour);
            return vec![("marks".into(), colour.unwrap_or(Colour::BLACK))];
        }
        let mut spares = SPARES.into_iter().cycle();
        let named = |(number, &(layer, colour)): (usize, &(usize, Colour))| {
            let is_taken = self.artwork.layers[layer].plan.layer.colour.is_none()
                && bodies[..number].iter().any(|own| own.0 != layer && own.1.oklab().distance(colour.oklab()) < 0.1);
            let colour = if is_taken { spares.next().unwrap_or(colour) } else { colour };
            (format!("marks_{}_{}", layer + 1, &colour.to_string()[1..]), colour)
        };
        bodies.iter().enumerate().map(named).collect()
    }

    /// That of `layer`, if it is a height map.
    fn grey(&self, layer: &'a Grown, height: f32, tolerance: f32) -> Option<Grey<'a>> {
        /// In tolerances: points that are nearer together than this tell little more.
        const LEAST_STEP: f32 = 1.5;
        let surface = self.adviser.surface;
        let least_step = (LEAST_STEP * tolerance).max((surface.area() / limits::RELIEF_SAMPLES as f64).sqrt() as f32);
        let terrain = Terrain::of(layer.arrangement.quilt.as_ref()?, least_step)?;
        // What is carved keeps its brightest at the surface.
        let is_inverted = layer.plan.layer.invert != (height < 0.0);
        let fields = Some(layer.plan.fields(&self.artwork.substrate, None)).filter(|fields| !fields.is_whole());
        let step = terrain.step;
        let share = move |face: u32, point: Vec3| {
            let left = fields.as_ref().map_or(1.0, |fields| fields.presence(&surface.site(face as usize, point)));
            left * if is_inverted { 1.0 - terrain.at(face, point) } else { terrain.at(face, point) }
        };
        Some(Grey { share: Box::new(share), step })
    }

    fn pierced(&self, ink: &DrapedInk, mut options: Options<'a>) -> Result<Sculpted> {
        let Adviser { scene, surface, observer } = self.adviser;
        // Left to itself it is cut from outside, so that a cup keeps its floor.
        if self.layers.iter().all(|(_, layer)| layer.plan.layer.only.is_empty()) {
            let insides = Sides::of(surface).insides(surface);
            options.chosen.iter_mut().zip(insides).for_each(|(is_chosen, is_inside)| *is_chosen &= !is_inside);
        }
        let thickness = relief::wall_thickness(surface, &options.chosen).ok_or_else(|| {
            Error::file(
                scene.source(),
                "has no wall for --relief through to cut: it is solid. Hollow it first, or choose a wall with --only",
            )
        })?;
        let strut = self.measured(self.relief.strut());
        // A rim must clear the wall that meets it there.
        options.margin = options.margin.max(strut + thickness.max(strut));
        options.levels.extend([0; 2].map(|_| Level { height: -thickness, profile: Profile::Square, grey: None }));

        let faces = (0..surface.faces.len() as u32).filter(|&face| options.chosen[face as usize]);
        let (wall, mut pieces) = (Chunk::all_over(surface, faces, (u8::MAX.into(), Colour::BLACK)), Vec::new());
        for &(number, layer) in &self.layers {
            for chunk in ink.iter().filter(|chunk| chunk.layer == number) {
                self.add_pieces((chunk, layer), (relief::INK, &mut |_| None), &options.chosen, &mut pieces);
            }
        }
        pieces.extend(
            wall.decal_views().flat_map(|view| view.polygons()).map(|corners| Piece::of(&wall, corners, relief::WALL)),
        );
        let (body, crossing) = relief::pierced(surface, pieces, &options, [thickness, strut], observer)?;
        self.adviser.of_crossing(crossing);
        Ok(Sculpted { work: Work::Pierced(body), source: scene.source(), bodies: Vec::new(), tallest: thickness })
    }

    /// Adds the ink of `chunk` that is on `chosen` faces, at a `level`. `body_of` a colour is as [`Piece::body`].
    fn add_pieces<'c>(
        &self,
        (chunk, layer): (&'c Chunk, &Grown),
        (level, body_of): (u8, &mut dyn FnMut(Colour) -> Option<u8>),
        chosen: &[bool],
        pieces: &mut Vec<Piece<'c>>,
    ) {
        let (surface, plan) = (self.adviser.surface, &layer.plan);
        let is_ink = self.relief.through || !layer.has_heights();
        let paper = Some(layer.prototypes.paper.unwrap_or(Colour::WHITE))
            .filter(|&paper| is_ink && Some(paper) != plan.layer.colour);
        // Ink may stray over the edge of bare paint or of a named area, but relief may not.
        let is_on_paint = |points: &[Point]| {
            is_ink
                && points.iter().any(|point| plan.is_painted_bare(|| surface.site(point.face as usize, point.position)))
        };
        let do_marks_meet =
            is_ink && !matches!(plan.pattern.structure(), Structure::Marks | Structure::Ramp | Structure::Photograph);
        for view in chunk.decal_views().filter(|view| !is_on_paint(&chunk.points[view.points.clone()])) {
            let (order, erases) = (view.decal.order, Some(view.decal.colour) == paper);
            let body = if erases { None } else { body_of(view.decal.colour) };
            let girth = if do_marks_meet { view.decal.size.x } else { 0.0 };
            let piece = |corners: &'c [u32]| Piece { order, body, erases, girth, ..Piece::of(chunk, corners, level) };
            let is_wanted = |piece: &Piece| chosen[piece.face as usize] && plan.allows(surface, piece.face);
            pieces.extend(view.polygons().map(piece).filter(is_wanted));
        }
    }
}
