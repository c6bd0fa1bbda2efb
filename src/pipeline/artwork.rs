//! A grown scene: its domain, and an arrangement for each layer.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rayon::prelude::*;

use super::domain::Domain;
use super::growth::{self, Conditions};
use super::pattern::Pattern;
use super::plan::Plan;
use super::stats::Stats;
use super::substrate::Substrate;
use crate::decode;
use crate::drape::GrownLayer;
use crate::error::{Error, Fault, Result};
use crate::export::json::{self, Drawn};
use crate::field::{Draws, Field, Shade};
use crate::geom::colour::Colour;
use crate::geom::view::View;
use crate::gpu::{Backend, Gpu};
use crate::grow::{Arrangement, Effort, Method};
use crate::observer::{Observer, Silent};
use crate::pattern::{Analysis, Prototypes, Structure};
use crate::relief::{Body, Profile, Sculpture};
use crate::render::outline::OutlineHand;
use crate::scene::Scene;
use crate::surface::Surface;
use crate::texel;

/// A grown scene, ready to be read, draped, drawn from any camera or written in any format.
///
/// The scene given to its methods may differ from the one that was grown in its camera, section, sheet, paper, export
/// settings and outputs. What depends on a view is grown for that view: a pen's lines, the ground, and the views of a sheet.
pub struct Artwork {
    pub(crate) substrate: Substrate,
    pub(crate) shade: Option<Arc<Shade>>,
    pub(crate) layers: Vec<Grown>,
    /// If it was grown for one view of a plot.
    pub(super) plotted: Option<Plotted>,
    /// What a view does to the marks, as the scene that they were grown for has it.
    pub(super) drawn: Drawn,
    /// Each object that has a colour of its own under its ink.
    pub(super) bodies: Vec<(usize, Colour)>,
    pub(crate) outline_hand: Option<OutlineHand>,
    pub(crate) sculpture: Option<Sculpted>,
    pub(crate) stats: Stats,
}

/// A view and the width of a pen, with the marks of each layer that it draws.
pub(crate) type Plotted = ((View, f32), Vec<Arc<Arrangement>>);

/// The name and the colour of a body.
pub(crate) type Label = (String, Colour);

/// A relief, with the name of its model for messages.
pub(crate) struct Sculpted {
    pub work: Work,
    pub source: PathBuf,
    /// For each body that its marks may be written as.
    pub bodies: Vec<Label>,
    /// The greatest height or depth.
    pub tallest: f32,
}

/// What has been done to the model.
pub(crate) enum Work {
    Carved(Sculpture),
    Pierced(Body),
}

/// One layer of an artwork.
pub(crate) struct Grown {
    pub plan: Plan,
    /// The shapes that the arrangement refers to, which are those of its file if it was read from one.
    pub prototypes: Prototypes,
    pub arrangement: Arc<Arrangement>,
    /// Whether it was read from a file, which holds only what is drawn.
    pub is_stored: bool,
    /// Whether its keys' operators are in its texels, where otherwise they work on the finished page.
    pub has_reshaped_texels: bool,
}

/// What an artwork is grown for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Purpose {
    Anything,
    /// Only the pictures and drawings of this very scene, and the arrangement of its plot.
    Views,
}

impl Grown {
    /// Whether it is drawn on the model or the page.
    pub fn is_on_surface(&self) -> bool {
        !self.plan.layer.hidden && self.plan.layer.on.is_surface()
    }

    /// Whether it is a height map.
    pub fn has_heights(&self) -> bool {
        self.arrangement.quilt.as_ref().is_some_and(|quilt| quilt.medium.heights.is_some())
    }

    /// Whether each view of a sheet grows it afresh, since its marks would move in another light or for another camera.
    pub fn is_grown_for_each_view(&self) -> bool {
        let moves = self.plan.layer.shade.moves_marks()
            || self.plan.layer.field == Field::View
            || self.plan.layer.draws == Draws::Curves;
        moves && self.is_on_surface() && !self.is_stored && self.prototypes.texture.is_none()
    }

    /// Whether a drawing of `scene` has lines of its own in place of the arrangement's.
    pub fn is_traced_for_pen(&self, scene: &Scene) -> bool {
        let is_traced = self.plan.pattern.structure() == Structure::Strokes && self.plan.layer.method == Method::Grow;
        is_traced
            && self.is_on_surface()
            && scene.pen_width().is_some()
            && scene.frames.is_none()
            && scene.relief.is_none()
            && !self.is_stored
            && !self.plan.is_carved
    }

    /// If a still of `scene` lays it afresh on `surface`, with fewer courses where they would run together: the width in pixels
    /// of the pen that it is laid for. It may be that the view `has_distance`.
    pub fn coarsening(&self, scene: &Scene, surface: &Surface, has_distance: bool) -> Option<f32> {
        /// In pixels: the finest line that is black.
        const CRISP: f32 = 1.3;
        let has_rows = matches!(*self.plan.pattern, Analysis::Lattice { cell: Some(_), .. } | Analysis::Courses { .. });
        let is_free = self.is_on_surface() && !self.is_stored && scene.frames.is_none() && scene.relief.is_none();
        let width = scene.pen_width().or(has_distance.then_some(CRISP));
        width.filter(|_| has_rows && is_free && self.plan.layer.method == Method::Grow && surface.flats().are_many)
    }

    /// Whether the views of `scene` have no use for its arrangement.
    pub fn is_left_to_views(&self, scene: &Scene) -> bool {
        self.is_traced_for_pen(scene)
            || (scene.sheet.is_some() && scene.relief.is_none() && self.is_grown_for_each_view())
    }

    /// Applies its keys' operators, if it is of a photograph.
    fn reshape_texels(&mut self, substrate: &Substrate) {
        let keys = self.plan.layer.keys.iter().filter(|key| !key.operators.is_empty());
        let chains: Vec<_> = keys.map(|key| (substrate.anchor(key), &key.operators[..])).collect();
        texel::reshape(&mut self.prototypes, &mut Arc::make_mut(&mut self.arrangement).placements, &chains);
        self.has_reshaped_texels = self.prototypes.texture.is_some();
    }

    /// What its layer is called in a file: its own name, or else its sample's.
    pub fn name(&self) -> String {
        let layer = &self.plan.layer;
        let of_sample = || layer.sample.file_stem().map_or("ink".into(), |stem| stem.to_string_lossy().into_owned());
        layer.name.clone().unwrap_or_else(of_sample)
    }

    pub fn draped(&self) -> GrownLayer<'_> {
        GrownLayer { prototypes: &self.prototypes, arrangement: &self.arrangement, colour: self.plan.layer.colour }
    }
}

impl Artwork {
    /// Grows each layer of `scene` over `domain`, from the one of `patterns` that has its place in
    /// [`Scene::all_layers`].
    ///
    /// The files that the scene names are not read: their names are only for messages.
    pub fn grow(scene: &Scene, domain: &Domain, patterns: &[Pattern], observer: &dyn Observer) -> Result<Self> {
        Self::grow_for(Purpose::Anything, scene, domain, patterns, observer)
    }

    pub(crate) fn grow_for(
        purpose: Purpose,
        scene: &Scene,
        domain: &Domain,
        patterns: &[Pattern],
        observer: &dyn Observer,
    ) -> Result<Self> {
        let scene = &scene.with_all_layers()?;
        let bare = Self::bare(scene, domain, patterns, observer)?;
        let still = bare.still(scene).filter(|_| purpose == Purpose::Views);
        let view = still.as_ref().map(|&(_, view, _)| view);
        // A thread that the fields or growth leave idle finds the model's lines.
        let (grown, _) = rayon::join(
            || bare.planned(scene, domain, patterns, observer)?.grown(purpose, scene, view, observer),
            || still.map(|(mesh, view, selections)| mesh.traces(selections, &mesh.seen(view))),
        );
        grown?.finished(scene, observer)
    }

    /// Grows each layer. If it is for one `still`, what that hides is not drawn in detail.
    fn grown(mut self, purpose: Purpose, scene: &Scene, still: Option<View>, observer: &dyn Observer) -> Result<Self> {
        let pyramid = still.zip(self.substrate.mesh()).map(|(view, mesh)| mesh.pyramid(&view));
        let conditions =
            Conditions { shade: self.shade.as_deref(), still: still.zip(pyramid.as_deref()), ..Default::default() };
        let grow = |layer: &Grown| {
            if !layer.is_on_surface() || (purpose == Purpose::Views && layer.is_left_to_views(scene)) {
                return Ok(Default::default());
            }
            growth::grow(&layer.plan, &layer.prototypes, &self.substrate, conditions, observer)
        };
        // Tracing is done by one thread, so layers of strokes go side by side.
        let are_traced = self.layers.iter().all(|layer| layer.plan.pattern.structure() == Structure::Strokes);
        let grown: Result<Vec<(Arrangement, Effort)>> = if are_traced {
            self.layers.par_iter().map(grow).collect()
        } else {
            self.layers.iter().map(grow).collect()
        };
        for (layer, (arrangement, effort)) in self.layers.iter_mut().zip(grown?) {
            layer.arrangement = Arc::new(arrangement);
            layer.reshape_texels(&self.substrate);
            self.stats.batches += effort.batches;
            self.stats.round_trips += effort.round_trips;
        }
        Ok(self)
    }

    /// As [`Artwork::grow`], but with the arrangement that [`Artwork::write_json`] wrote in place of growth. It
    /// carries its own shapes, so `patterns` matter only to a file from the first release.
    pub fn from_json(
        scene: &Scene,
        domain: &Domain,
        patterns: &[Pattern],
        bytes: &[u8],
        observer: &dyn Observer,
    ) -> Result<Self> {
        let scene = &scene.with_all_layers()?;
        let in_file = |fault: Fault| fault.in_file(scene.arrangement.as_deref().unwrap_or(Path::new("arrangement")));
        let mut artwork = Self::bare(scene, domain, patterns, observer)?.planned(scene, domain, patterns, observer)?;
        let (file, carried) = json::parse(&decode::text(bytes)).map_err(in_file)?;
        let (is_carried, drawn) = (carried.is_some(), file.drawn);
        let prototype_sets =
            carried.map_or_else(|| patterns.iter().map(Pattern::prototypes_of_version_1).collect(), Ok)?;
        let mut arrangements = json::read(file, &prototype_sets, artwork.substrate.surface());
        // It may have marks on parts that are now left out.
        if let Some(mesh) = domain.mesh.as_ref().filter(|_| arrangements.is_err()) {
            let domain = &Domain { mesh: Some(mesh.untrimmed()), ..domain.clone() };
            artwork = Self::bare(scene, domain, patterns, &Silent)?.planned(scene, domain, patterns, &Silent)?;
            let (file, _) = json::parse(&decode::text(bytes)).map_err(in_file)?;
            arrangements = json::read(file, &prototype_sets, artwork.substrate.surface());
        }
        let arrangements = arrangements.map_err(in_file)?;
        // A layer of the file that the scene lacks takes the settings of the scene's last.
        let plans: Vec<Plan> = artwork.layers.drain(..).map(|layer| layer.plan).collect();
        for (number, (prototypes, arrangement)) in prototype_sets.into_iter().zip(arrangements).enumerate() {
            let plan = plans
                .get(number)
                .or(plans.last())
                .ok_or_else(|| Error::setting("sample", "an arrangement needs a layer"))?;
            let has_reshaped_texels = is_carried && prototypes.texture.is_some();
            let arrangement = Arc::new(arrangement);
            artwork.layers.push(Grown {
                plan: plan.clone(),
                prototypes,
                arrangement,
                is_stored: true,
                has_reshaped_texels,
            });
        }
        Self { drawn, ..artwork }.finished(scene, observer)
    }

    /// The domain under its light, with no layers yet.
    fn bare(scene: &Scene, domain: &Domain, patterns: &[Pattern], observer: &dyn Observer) -> Result<Self> {
        if patterns.len() != scene.layers.len() {
            let (layers, patterns) = (scene.layers.len(), patterns.len());
            return Err(Error::setting(
                "sample",
                format!("each layer needs one pattern; there are {layers} and {patterns}"),
            ));
        }
        if scene.backend == Backend::Gpu {
            Gpu::shared()?;
        }
        let substrate = Substrate::new(scene, domain, observer)?;
        substrate.surface().into_iter().try_for_each(|surface| scene.check_relief_on(surface))?;
        let shade = substrate.shade(&scene.aimed(substrate.surface()), 0.0, observer)?.map(Arc::new);
        let outline_hand = domain.outline_sample.as_ref().map(|pattern| OutlineHand::of(&pattern.in_elements()));
        let drawn = if scene.is_printed() || scene.aimed(substrate.surface()).has_lens() {
            Drawn::ByView
        } else {
            Drawn::Whole
        };
        let (layers, bodies) = (Vec::new(), substrate.objects().map_or(Vec::new(), |objects| scene.bodies(objects)));
        Ok(Self {
            substrate,
            shade,
            layers,
            plotted: None,
            drawn,
            bodies,
            outline_hand,
            sculpture: None,
            stats: Stats::default(),
        })
    }

    /// Adds the layers, without their arrangements.
    fn planned(
        mut self,
        scene: &Scene,
        domain: &Domain,
        patterns: &[Pattern],
        observer: &dyn Observer,
    ) -> Result<Self> {
        let scene = &*scene.aimed(self.substrate.surface());
        for (number, pattern) in patterns.iter().enumerate() {
            let layer = &scene.layers[number];
            let needs_elements = layer.method != Method::Grow
                || self
                    .substrate
                    .page()
                    .map_or(layer.keys.iter().any(|key| !key.operators.is_empty()), |page| page.paths.is_some());
            let is_grey = scene.relief.is_some_and(|relief| match relief.profile_of(layer) {
                Some(profile) => profile == Profile::Grey,
                None => !relief.through && pattern.suits_heights(),
            });
            let pattern = match (needs_elements, is_grey) {
                (true, _) => pattern.in_elements(),
                (false, true) => pattern.as_heights()?,
                (false, false) => pattern.analysed.clone(),
            };
            let plan = Plan::new(scene, number, pattern, domain, &self.substrate, observer)?;
            self.layers.push(Grown {
                prototypes: Prototypes::of(&plan.pattern),
                plan,
                arrangement: Arc::default(),
                is_stored: false,
                has_reshaped_texels: false,
            });
        }
        Ok(self)
    }

    /// Grows it for its plot and raises its relief, if it has those, and counts its marks.
    fn finished(mut self, scene: &Scene, observer: &dyn Observer) -> Result<Self> {
        self.plotted = self.plot(scene, observer)?;
        self.stats.elements = self.as_saved(self.plotted.as_ref()).iter().map(|layer| layer.arrangement.count()).sum();
        let used_device = scene.backend == Backend::Gpu || self.stats.round_trips > 0;
        self.stats.backend = if used_device { Backend::Gpu } else { Backend::Cpu };
        if self.stats.elements == 0
            && self.layers.iter().any(|layer| {
                layer.is_on_surface() && layer.plan.layer.draws.is_all() && layer.plan.layer.material.is_none()
            })
            && !self.layers.iter().any(|layer| layer.is_left_to_views(scene))
        {
            observer.notice("nothing is drawn: the marks are larger than the space, or the tone leaves it all bare");
        }
        self.sculpted(scene, observer)
    }

    /// What growing it took.
    pub fn stats(&self) -> &Stats {
        &self.stats
    }

    /// Writes the arrangement, which [`Artwork::from_json`] reads. That of a plot is what its pen draws.
    pub fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        self.write_arrangement(self.plotted.as_ref(), out)
    }

    /// The same, for a view that was `plotted`.
    pub(crate) fn write_arrangement(&self, plotted: Option<&Plotted>, out: &mut dyn Write) -> io::Result<()> {
        let drawn = if plotted.is_some() { Drawn::AsPlotted } else { self.drawn };
        json::write(&self.as_saved(plotted), (self.substrate.surface(), drawn), out)
    }

    fn as_saved<'a>(&'a self, plotted: Option<&'a Plotted>) -> Vec<GrownLayer<'a>> {
        let saved = |(number, layer): (usize, &'a Grown)| match plotted {
            Some((_, arrangements)) => GrownLayer { arrangement: &arrangements[number], ..layer.draped() },
            None => layer.draped(),
        };
        self.layers.iter().enumerate().map(saved).collect()
    }
}

impl Scene {
    /// Checks it, and gives it [`Scene::all_layers`].
    fn with_all_layers(&self) -> Result<Self> {
        self.check()?;
        Ok(Self { layers: self.all_layers(), ..self.clone() })
    }
}
