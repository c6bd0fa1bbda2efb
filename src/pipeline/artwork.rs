//! A grown scene: its domain, and an arrangement for each layer.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rayon::prelude::*;

use super::domain::Domain;
use super::growth;
use super::pattern::Pattern;
use super::plan::Plan;
use super::stats::Stats;
use super::substrate::Substrate;
use crate::decode;
use crate::drape::GrownLayer;
use crate::error::{Error, Fault, Result};
use crate::export::json;
use crate::field::{Hides, Shade};
use crate::geom::view::View;
use crate::gpu::{Backend, Gpu};
use crate::grow::{Arrangement, Effort, Method};
use crate::observer::{Observer, Silent};
use crate::pattern::{Prototypes, Structure};
use crate::relief::Sculpture;
use crate::render::outline::OutlineHand;
use crate::scene::Scene;
use crate::texel;

/// A grown scene, ready to be read, draped, drawn from any camera or written in any format.
///
/// The scene given to its methods may differ from the one that was grown in its camera, paper, export settings and
/// outputs.
pub struct Artwork {
    pub(crate) substrate: Substrate,
    pub(crate) shade: Option<Arc<Shade>>,
    pub(crate) layers: Vec<Grown>,
    pub(crate) outline_hand: Option<OutlineHand>,
    pub(crate) sculpture: Option<Sculpted>,
    pub(crate) stats: Stats,
}

/// A relief, with the name of its model for messages.
pub(crate) struct Sculpted {
    pub sculpture: Sculpture,
    pub source: PathBuf,
}

/// One layer of an artwork.
pub(crate) struct Grown {
    pub plan: Plan,
    /// The shapes that the arrangement refers to, which are those of its file if it was read from one.
    pub prototypes: Prototypes,
    pub arrangement: Arrangement,
    /// Whether it was read from a file, which holds only what is drawn.
    pub is_stored: bool,
    /// Whether its keys' operators are in its texels, where otherwise they work on the finished page.
    pub has_reshaped_texels: bool,
}

/// What an artwork is grown for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Purpose {
    Anything,
    /// Only the pictures and drawings of this very scene.
    Views,
}

impl Grown {
    /// Whether a drawing of `scene` has lines of its own in place of the arrangement's.
    pub fn is_traced_for_pen(&self, scene: &Scene) -> bool {
        let is_traced = self.plan.pattern.structure() == Structure::Strokes && self.plan.layer.method == Method::Grow;
        is_traced
            && !self.plan.layer.hidden
            && scene.pen_width().is_some()
            && scene.frames.is_none()
            && scene.relief.is_none()
            && !self.is_stored
            && !self.plan.is_carved
    }

    /// Applies its keys' operators, if it is of a photograph.
    fn reshape_texels(&mut self, substrate: &Substrate) {
        let keys = self.plan.layer.keys.iter().filter(|key| !key.operators.is_empty());
        let chains: Vec<_> = keys.map(|key| (substrate.anchor(key), &key.operators[..])).collect();
        texel::reshape(&mut self.prototypes, &mut self.arrangement.placements, &chains);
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
    /// Grows each layer of `scene` over `domain`, from the one of `patterns` that has its place.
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
        let bare = Self::bare(scene, domain, patterns, observer)?;
        let still = bare.still(scene).filter(|_| purpose == Purpose::Views);
        let view = still.as_ref().map(|&(_, view)| view);
        // A thread that the fields or growth leave idle finds the model's lines.
        let (grown, _) = rayon::join(
            || bare.planned(scene, domain, patterns, observer)?.grown(purpose, scene, view, observer),
            || still.map(|(mesh, view)| mesh.traces(scene, &mesh.seen(view))),
        );
        grown?.counted(scene, observer).sculpted(scene, observer)
    }

    /// Grows each layer. If it is for one `still`, what that hides is not drawn in detail.
    fn grown(mut self, purpose: Purpose, scene: &Scene, still: Option<View>, observer: &dyn Observer) -> Result<Self> {
        let pyramid = still.and_then(|view| self.pyramid(&view));
        let hides = pyramid.map(|pyramid| move |point, radius| pyramid.hides(point, radius));
        let hides = hides.as_ref().map(|hides| hides as Hides);
        let grow = |layer: &Grown| {
            if layer.plan.layer.hidden || (purpose == Purpose::Views && layer.is_traced_for_pen(scene)) {
                return Ok(Default::default());
            }
            growth::grow(&layer.plan, &layer.prototypes, &self.substrate, (self.shade.as_deref(), hides), observer)
        };
        // Tracing is done by one thread, so layers of strokes go side by side.
        let are_traced = self.layers.iter().all(|layer| layer.plan.pattern.structure() == Structure::Strokes);
        let grown: Result<Vec<(Arrangement, Effort)>> = if are_traced {
            self.layers.par_iter().map(grow).collect()
        } else {
            self.layers.iter().map(grow).collect()
        };
        for (layer, (arrangement, effort)) in self.layers.iter_mut().zip(grown?) {
            layer.arrangement = arrangement;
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
        let in_file = |fault: Fault| fault.in_file(scene.arrangement.as_deref().unwrap_or(Path::new("arrangement")));
        let mut artwork = Self::bare(scene, domain, patterns, observer)?.planned(scene, domain, patterns, observer)?;
        let (file, carried) = json::parse(&decode::text(bytes)).map_err(in_file)?;
        let is_carried = carried.is_some();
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
            artwork.layers.push(Grown {
                plan: plan.clone(),
                prototypes,
                arrangement,
                is_stored: true,
                has_reshaped_texels,
            });
        }
        artwork.counted(scene, observer).sculpted(scene, observer)
    }

    /// The domain under its light, with no layers yet.
    fn bare(scene: &Scene, domain: &Domain, patterns: &[Pattern], observer: &dyn Observer) -> Result<Self> {
        scene.check()?;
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
        Ok(Self { substrate, shade, layers: Vec::new(), outline_hand, sculpture: None, stats: Stats::default() })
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
            let pattern = if needs_elements { pattern.in_elements() } else { pattern.analysed.clone() };
            let plan = Plan::new(scene, number, pattern, domain, &self.substrate, observer)?;
            self.layers.push(Grown {
                prototypes: Prototypes::of(&plan.pattern),
                plan,
                arrangement: Arrangement::default(),
                is_stored: false,
                has_reshaped_texels: false,
            });
        }
        Ok(self)
    }

    fn counted(mut self, scene: &Scene, observer: &dyn Observer) -> Self {
        self.stats.elements = self.layers.iter().map(|layer| layer.arrangement.count()).sum();
        let used_device = scene.backend == Backend::Gpu || self.stats.round_trips > 0;
        self.stats.backend = if used_device { Backend::Gpu } else { Backend::Cpu };
        if self.stats.elements == 0
            && self.layers.iter().any(|layer| !layer.plan.layer.hidden)
            && !self.layers.iter().any(|layer| layer.is_traced_for_pen(scene))
        {
            observer.notice("nothing is drawn: the marks are larger than the space, or the tone leaves it all bare");
        }
        self
    }

    /// What growing it took.
    pub fn stats(&self) -> &Stats {
        &self.stats
    }

    /// Writes the arrangement, which [`Artwork::from_json`] reads.
    pub fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        let layers: Vec<GrownLayer> = self.layers.iter().map(Grown::draped).collect();
        json::write(&layers, self.substrate.surface(), out)
    }
}
