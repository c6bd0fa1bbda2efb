//! One layer with every default decided: its scale, its tone curve and its fields.

use std::sync::Arc;

use glam::{Vec2, Vec3};

use super::domain::Domain;
use super::objects::Member;
use super::sizing::{self, Oversize};
use super::substrate::Substrate;
use super::{camera, idle, parts, toning};
use crate::error::{Error, Result};
use crate::field::{
    Albedo, Anchored, DirectionField, DirectionSettings, Field, Fields, GreyMap, Indication, Paint, Painting, Shade,
    Spread, Tone, ToneCurve, Vignette,
};
use crate::geom::colour::Colour;
use crate::geom::maths;
use crate::geom::site::Site;
use crate::grow::{GrowOptions, tuning};
use crate::limits;
use crate::observer::{Observer, checkpoint};
use crate::pattern::Analysis;
use crate::relief::Bed;
use crate::scene::{Layer, Scene};
use crate::surface::Surface;

#[derive(Clone)]
pub struct Plan {
    pub layer: Layer,
    pub pattern: Arc<Analysis>,
    pub curve: ToneCurve,
    /// Domain units per sample unit.
    pub scale: f32,
    pub options: GrowOptions,
    /// Whether it is cut out of the model's colour, and so is what a pen leaves bare.
    pub is_carved: bool,
    /// The colours that its marks take, if not their own.
    pub tint: Option<Arc<Albedo>>,
    directions: Arc<DirectionField>,
    keys: Vec<Anchored>,
    /// One for each of the layer's maps.
    maps: Vec<GreyMap>,
    allowed: Vec<bool>,
    painting: Option<Arc<Painting>>,
    vignettes: Vec<Vignette>,
    indication: Option<Arc<Indication>>,
    /// As [`Fields::net_cell`].
    pub net_cell: Option<f32>,
    up: Vec3,
    /// If the model is several objects: the layer on each that it is drawn on. The model then has no directions of its own.
    pub objects: Option<Arc<[ObjectPlan]>>,
}

/// A layer on one object, in that object's own frame.
pub struct ObjectPlan {
    /// Among the model's objects.
    pub number: usize,
    pub plan: Plan,
    /// The object, or the part of it that is drawn on.
    pub substrate: Substrate,
    member: Member,
    /// If it is only a part: the face of the object that each of its faces lies in.
    sources: Option<Vec<u32>>,
}

impl ObjectPlan {
    /// One of its sites, on the `whole` model.
    pub fn site_on(&self, whole: &Surface, site: &Site) -> Site {
        let (Some(sources), Some(part)) = (&self.sources, self.substrate.surface()) else {
            return self.member.site_on(whole, site);
        };
        let position = self.member.mesh.surface.to_local(part.to_model(site.position));
        self.member.site_on(whole, &Site { position, face: sources[site.face as usize], ..*site })
    }
}

impl Plan {
    /// The plan for layer `number` of `scene`.
    pub fn new(
        scene: &Scene,
        number: usize,
        pattern: Arc<Analysis>,
        domain: &Domain,
        substrate: &Substrate,
        observer: &dyn Observer,
    ) -> Result<Self> {
        let mut layer = scene.layers[number].clone();
        let (is_lowest, rank) =
            (number == 0, scene.layers[..number].iter().filter(|own| own.object == layer.object).count());
        let scene = &Scene { model: scene.model.as_ref().map(|_| scene.model_for(layer.object)), ..scene.clone() };
        let maps = layer.maps.iter().map(|map| substrate.grey_map(&map.source, domain)).collect::<Result<_>>()?;
        if substrate.surface().is_some()
            && !matches!(*pattern, Analysis::Photograph(_))
            && layer.keys.iter().any(|key| !key.operators.is_empty())
        {
            return Err(Error::setting(
                "key",
                "operators work on pixels, so on a model the sample must be a photograph",
            ));
        }
        idle::report(&layer, &pattern, substrate, observer);
        if is_lowest {
            toning::report_invisible(scene, &layer, &pattern, observer);
        }
        let is_carved = layer.on.is_surface()
            && scene.block().is_some()
            && layer.colour == Some(scene.paper.unwrap_or(Colour::WHITE));
        let scale = sizing::scale(scene, &layer, &pattern, substrate, is_carved)?;
        let unshaded = substrate.area() / (f64::from(scale as f32) * f64::from(pattern.spacing())).powi(2);
        let (weights, mut has_gaps) = (tuning::closed_weights(&pattern, layer.shade), layer.fade > 0.0);
        if weights.is_some() && toning::shades_by_gaps(scene, &pattern, substrate) {
            toning::shade_by_gaps(&mut layer);
            has_gaps = true;
        } else if let Some(weights) = weights {
            let weights = substrate
                .surface()
                .map_or(weights, |_| tuning::weights_among(&pattern, weights, unshaded as f32 * layer.density));
            toning::shade_by_weight(scene, &mut layer, substrate, weights, observer);
        } else {
            layer.shade = toning::shading(scene, &layer, &pattern, is_carved, observer);
        }
        layer.weight = layer.weight.max(sizing::weight_for_struts(scene, &pattern, substrate, scale as f32));
        let tint = substrate.albedo().filter(|_| layer.takes_model_colour() && !is_carved).cloned();
        layer.colour.take_if(|_| tint.is_some());

        let options = GrowOptions {
            method: layer.method,
            // Two layers of one sample must not be copies of each other.
            seed: scene.seed ^ (rank as u64) << 48,
            backend: scene.backend,
            visibility: layer.visibility,
            rings: layer.rings,
            patch: layer.patch,
            variation: layer.variation,
            overlap: layer.overlap,
            is_for_pen: scene.has_pen(),
            starts: Vec::new(),
            base: None,
        };
        let mut plan = Self {
            curve: toning::curve(scene, &layer, &pattern),
            allowed: allowed(scene, &layer, substrate)?,
            net_cell: (weights.is_some() && has_gaps).then(|| tuning::net_cell(&pattern) / layer.density.sqrt()),
            indication: None,
            up: scene.up(),
            layer,
            pattern,
            scale: scale as f32,
            options,
            is_carved,
            tint,
            directions: Arc::new(DirectionField::Upright),
            keys: Vec::new(),
            maps,
            painting: None,
            vignettes: Vec::new(),
            objects: None,
        };
        plan.anchor(scene, substrate, |_| true);
        let members = substrate.objects().map_or(&[][..], |objects| &objects.members);
        if !plan.layer.on.is_surface() || plan.is_on_nothing() {
            return Ok(plan);
        }
        if members.len() < 2 {
            return plan.directed(scene, substrate, substrate.centre(), observer);
        }
        let on_member =
            |(number, member)| plan.on_object(scene, (number, member), (substrate, scale), observer).transpose();
        let objects: Vec<ObjectPlan> = members.iter().enumerate().filter_map(on_member).collect::<Result<_>>()?;
        let vignettes =
            objects.iter().flat_map(|own| own.plan.vignettes.iter().map(|it| Vignette { object: own.number, ..*it }));
        Ok(Self { vignettes: vignettes.collect(), objects: Some(objects.into()), ..plan })
    }

    /// Finds its keys, its starts and its paint on `substrate`, but for the fills that are not `is_own`.
    fn anchor(&mut self, scene: &Scene, substrate: &Substrate, is_own: impl Fn(&Paint) -> bool) {
        /// As a share of what the picture is of: how far from an edge a wall has faded.
        const FADING: f64 = 0.055;
        self.keys = self.layer.keys.iter().map(|key| substrate.anchor(key)).collect();
        self.options.starts = self.layer.starts.iter().map(|start| substrate.site(start)).collect();
        let standing = substrate.surface().filter(|_| scene.relief.is_some_and(|relief| relief.flat_base));
        self.options.base = standing.map(|surface| Bed::under(surface, scene.standing_up(surface)).top_of_base());
        let paints =
            scene.paint.iter().chain(&self.layer.paint).filter(|paint| paint.spread == Spread::Stroke || is_own(paint));
        self.painting = substrate.surface().and_then(|surface| Painting::of(paints, surface)).map(Arc::new);
        let reach = (FADING * substrate.focus().size() / substrate.unit()) as f32 / self.scale;
        let faded = substrate.surface().filter(|_| self.layer.fade > 0.0 && !self.is_on_nothing());
        self.indication = faded.and_then(|surface| Indication::of(surface, self.layer.fade, reach)).map(Arc::new);
    }

    /// The same with its direction field, ready to grow. That is about `centre`, unless the layer has its own.
    fn directed(self, scene: &Scene, substrate: &Substrate, centre: Vec3, observer: &dyn Observer) -> Result<Self> {
        if substrate.page().is_none_or(|page| page.paths.is_none()) {
            // A first, generous check, before the fields are probed: tone and keys may leave only a hundredth.
            let unshaded = substrate.area() / (f64::from(self.scale) * f64::from(self.pattern.spacing())).powi(2);
            self.check_count(unshaded * f64::from(self.layer.density).min(1.0) / 100.0)?;
        }
        Ok(Self { directions: directions(scene, &self.layer, (&self.keys, centre), substrate, observer)?, ..self })
    }

    /// The layer on one `member` of the `whole` model, on which it has this `scale`; `None` if it is not drawn there.
    fn on_object(
        &self,
        scene: &Scene,
        (number, member): (usize, &Member),
        (whole, mut scale): (&Substrate, f64),
        observer: &dyn Observer,
    ) -> Result<Option<ObjectPlan>> {
        let (surface, focus) = (&*member.mesh.surface, whole.focus());
        if !(0..surface.faces.len() as u32).any(|face| self.allows(surface, face)) {
            return Ok(None);
        }
        let (mut plan, mut mesh, mut sources) = (self.clone(), member.mesh.clone(), None);
        match self.layer.is_sized_by_picture(scene).then(|| Oversize::of(surface, 0, &focus)).flatten() {
            Some(Oversize::Coarser(factor)) => scale *= factor,
            Some(Oversize::Faded(near, faces, vignette)) => {
                (mesh, sources, plan.vignettes) = (near, Some(faces), vec![vignette])
            }
            None => {}
        }
        let substrate = whole.of_part(mesh);
        plan.scale = (scale * whole.unit() / substrate.unit()) as f32;
        let is_own = |paint: &Paint| {
            whole.surface().is_some_and(|all| all.object_of(whole.site(&paint.points[0]).face) == number)
        };
        plan.anchor(scene, &substrate, is_own);
        // The pieces of one model share its centre.
        let centre = if scene.objects.is_empty() { substrate.point(&focus.centre.to_array()) } else { Vec3::ZERO };
        let plan = plan.directed(scene, &substrate, centre, observer)?;
        Ok(Some(ObjectPlan { number, plan, substrate, member: member.clone(), sources }))
    }

    /// Refuses a layer of `count` elements if that is past the limit, naming the setting that is likeliest at fault.
    pub fn check_count(&self, count: f64) -> Result<()> {
        /// The count is an estimate, which must not refuse `--count` at the limit itself.
        const MARGIN: f64 = 1.05;
        if count <= MARGIN * limits::ELEMENTS as f64 {
            return Ok(());
        }
        let limit = limits::ELEMENTS;
        Err(Error::setting(
            self.size_flag(),
            format!("with these settings the layer would hold at least {count:.1e} elements; the limit is {limit}"),
        ))
    }

    /// The setting that is likeliest at fault if the layer has too many marks.
    pub fn size_flag(&self) -> &'static str {
        match self.layer {
            Layer { scale: Some(_), .. } => "scale",
            Layer { count: Some(_), .. } => "count",
            Layer { spacing: Some(_), .. } => "spacing",
            Layer { pitch: Some(_), .. } => "pitch",
            _ if self.layer.density > 1.0 => "density",
            _ => "size",
        }
    }

    /// Whether the layer may be drawn on `face`.
    pub fn allows(&self, surface: &Surface, face: u32) -> bool {
        self.allowed.get(surface.face_labels[face as usize] as usize).is_none_or(|&is_allowed| is_allowed)
    }

    /// Whether the model has no part that it is drawn on.
    pub fn is_on_nothing(&self) -> bool {
        !self.allowed.is_empty() && !self.allowed.contains(&true)
    }

    /// Whether paint keeps a site all but bare.
    pub fn is_painted_bare(&self, site: impl FnOnce() -> Site) -> bool {
        const ALL_BUT: f32 = 0.95;
        self.painting.as_ref().is_some_and(|painting| painting.at(&site()).bare > ALL_BUT)
    }

    /// The same marks on the paper, `scale` pixels to the sample's unit.
    pub fn on_paper(&self, scale: f32) -> Self {
        let mut plan = Self { scale, tint: None, directions: Arc::new(DirectionField::Upright), ..self.clone() };
        (plan.keys, plan.maps, plan.allowed, plan.painting, plan.options.starts) = Default::default();
        (plan.vignettes, plan.objects, plan.indication) = Default::default();
        plan
    }

    /// The layer's fields, under `shade` if there is one.
    pub fn fields<'a>(&'a self, substrate: &'a Substrate, shade: Option<&'a Shade>) -> Fields<'a> {
        let mapped = substrate.page().and_then(|page| page.tone.as_ref()).map(Tone::Mapped);
        let to_strokes =
            substrate.surface().map_or(Vec2::X, |_| self.layer.field.stroke_turn(self.pattern.stroke_direction()));
        let angle = maths::direction(self.layer.angle.to_radians());
        let from_comb = angle.rotate(Field::Hatching.stroke_turn(self.pattern.stroke_direction()));
        Fields {
            turn: angle.rotate(to_strokes),
            painting: self.painting.as_deref().map(|painting| (painting, from_comb)),
            vignettes: &self.vignettes,
            up: self.up,
            field: self.layer.field,
            draws: self.layer.draws,
            indication: self.indication.as_deref(),
            net_cell: self.net_cell,
            density: self.layer.density,
            weight: self.layer.weight,
            keys: self.keys.clone(),
            maps: self.layer.maps.iter().zip(&self.maps).map(|(map, grey)| (map.controls, map.range, grey)).collect(),
            tone: shade.map(Tone::Lit).or(mapped).unwrap_or(Tone::Even),
            curve: self.curve,
            shading: self.layer.shade,
            allowed: self.allowed.clone(),
            ..Fields::even(substrate.surface(), &self.directions, self.scale)
        }
    }
}

fn directions(
    scene: &Scene,
    layer: &Layer,
    (keys, centre): (&[Anchored], Vec3),
    substrate: &Substrate,
    observer: &dyn Observer,
) -> Result<Arc<DirectionField>> {
    let mut key = DirectionSettings {
        field: layer.field,
        up: scene.up(),
        centre: layer.centre.as_deref().map_or(centre, |centre| substrate.point(centre)),
        axis: layer.axis.map(camera::unit),
        keys: keys.iter().filter(|key| layer.field == Field::Keys && key.direction.is_some()).copied().collect(),
        calm: layer.calm.unwrap_or(1.0),
        ..DirectionSettings::of(layer.field)
    };
    if layer.field == Field::View {
        key.camera = scene.camera_axes(0.0);
    }
    let find = || {
        checkpoint(observer, "finding directions", 0.0)?;
        Ok(Arc::new(DirectionField::new(substrate.surface(), &key)))
    };
    substrate.mesh().map_or_else(find, |mesh| mesh.direction_fields.get(key.clone(), find))
}

/// For each label of the model, whether `layer` is drawn there; or nothing if it is drawn everywhere.
fn allowed(scene: &Scene, layer: &Layer, substrate: &Substrate) -> Result<Vec<bool>> {
    let mut allowed = parts::allowed(layer, substrate.surface())?;
    for group in substrate.objects().iter().flat_map(|objects| &objects.groups) {
        let has_own = group.listed.is_some_and(|number| scene.objects[number].has_own_layers());
        let is_drawn =
            if layer.is_for_all() { !has_own } else { layer.object.is_none() || layer.object == group.listed };
        allowed.resize(allowed.len().max(group.labels.end), true);
        allowed[group.labels.clone()].iter_mut().for_each(|is_allowed| *is_allowed &= is_drawn);
    }
    Ok(allowed)
}
