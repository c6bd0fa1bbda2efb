//! Sets the objects of a scene in their places.

use std::path::Path;

use glam::{DAffine3, DMat3, DVec3, Vec3};

use super::camera;
use super::domain::Domain;
use super::mesh::Mesh;
use super::parts;
use crate::error::{Error, Result, quoted};
use crate::geom::maths;
use crate::observer::Observer;
use crate::scene::{Model, Object, Scene};
use crate::surface::Surface;

/// An object in its place.
pub struct Staged {
    pub mesh: Mesh,
    /// Which of the scene's objects it is; `None` for what is left of its model.
    pub listed: Option<usize>,
}

/// An object on its way there.
struct Entry {
    mesh: Mesh,
    listed: Option<usize>,
    settings: Object,
    name: String,
    /// To the scene's coordinates, once those are turned so that y is up.
    placing: DAffine3,
}

/// The objects of `scene`, with which way is up among them and their unit in millimetres, if any says.
pub struct Staging {
    pub objects: Vec<Staged>,
    pub up: Vec3,
    pub stated_unit: Option<f64>,
    /// The unit that they are taken to be in.
    pub millimetres: f64,
}

fn fault(name: &str, cause: impl std::fmt::Display) -> Error {
    Error::setting("object", format!("{} {cause}", quoted(name)))
}

fn points(surface: &Surface) -> impl Iterator<Item = DVec3> + Clone {
    surface.positions.iter().map(|&position| surface.to_model(position))
}

impl Entry {
    fn bounds(&self) -> (DVec3, DVec3) {
        let placed = points(&self.mesh.surface).map(|point| self.placing.transform_point3(point));
        placed.fold((DVec3::MAX, DVec3::MIN), |(low, high), point| (low.min(point), high.max(point)))
    }

    fn longest_side(&self) -> f64 {
        let (low, high) = self.bounds();
        (high - low).max_element()
    }

    /// The middle of the bottom of its box.
    fn base(&self) -> DVec3 {
        let (low, high) = self.bounds();
        low.midpoint(high).with_y(low.y)
    }

    fn shift(&mut self, by: DVec3) {
        self.placing.translation += by;
    }

    /// Applies `linear` about its base.
    fn change(&mut self, linear: DMat3) {
        let base = self.base();
        self.placing = DAffine3::from_mat3_translation(linear, base - linear * base) * self.placing;
    }

    fn resize(&mut self, longest_side: f64) {
        self.change(DMat3::IDENTITY * (longest_side / self.longest_side()));
    }

    /// A `point` of the scene, on its surface's own scale.
    fn local(&self, point: DVec3) -> Vec3 {
        self.mesh.surface.to_local(self.placing.inverse().transform_point3(point))
    }

    /// How far it must rise to rest on `support`; `None` if it is not over that.
    fn lift_onto(&self, support: &Self) -> Option<f64> {
        let (from_above, from_below) = (self.overlap(support, DVec3::NEG_Y), support.overlap(self, DVec3::Y));
        from_above.into_iter().chain(from_below).reduce(f64::max)
    }

    /// How far its points have gone past `other`, at the most, had it come from afar along `way`.
    fn overlap(&self, other: &Self, way: DVec3) -> Option<f64> {
        /// About so many of its vertices are tried, and so many points between them, for a plank across a box.
        const TRIALS: usize = 10_000;
        let (own, theirs, (low, high)) = (&self.mesh.surface, &other.mesh.surface, other.bounds());
        let (afar, local_way) =
            (low.midpoint(high) - way * (high - low).length(), other.placing.matrix3.inverse() * way);
        let past = |point: DVec3| {
            let hit = theirs.cast(other.local(point.with_y(afar.y)), local_way.normalize().as_vec3(), f32::MAX)?;
            Some((point - other.placing.transform_point3(theirs.to_model(hit.position))).dot(way))
        };
        let vertices = points(own).step_by(own.positions.len().div_ceil(TRIALS));
        let between = (0..TRIALS).map(|index| own.to_model(own.probe(index, TRIALS).position));
        vertices.chain(between).map(|point| self.placing.transform_point3(point)).filter_map(past).reduce(f64::max)
    }

    /// Whether it is so much within `other` that the two cannot have been made to go together.
    fn passes_through(&self, other: &Self) -> bool {
        const PROBES: usize = 400;
        /// The share of its surface that is within, and how deep, as a share of its size. A tight fit is less.
        const SHARE: f64 = 0.04;
        const DEPTH: f64 = 0.02;
        let (own, theirs) = (&self.mesh.surface, &other.mesh.surface);
        let depth = DEPTH * self.longest_side().min(other.longest_side()) / other.placing.matrix3.x_axis.length();
        let is_within = |&index: &usize| {
            let point = other.local(self.placing.transform_point3(own.to_model(own.probe(index, PROBES).position)));
            let nearest = (point.length() < 1.0).then(|| theirs.nearest(point));
            nearest.is_some_and(|site| f64::from((site.position - point).dot(site.normal)) * theirs.unit > depth)
        };
        self.bounds() == other.bounds() || (0..PROBES).filter(is_within).count() as f64 > SHARE * PROBES as f64
    }
}

impl Staging {
    pub fn of(scene: &Scene, (model, own): (&Model, &Mesh), domain: &Domain, observer: &dyn Observer) -> Result<Self> {
        let mut entries = entries(scene, (model, own), domain, observer)?;
        let stated = entries.iter().map(|entry| &*entry.mesh.surface).find(|surface| surface.stated_unit.is_some());
        let (up, stated_unit) = (camera::unit(model.up_on(&own.surface)), stated.and_then(|own| own.stated_unit));
        let millimetres = scene.unit(stated.unwrap_or(&own.surface)).millimetres();
        let upright = |up: Vec3| maths::exact_matrix(maths::rotation_between(Vec3::Y, up)).transpose();
        for entry in &mut entries {
            let (surface, settings) = (entry.mesh.surface.clone(), entry.settings.clone());
            let says = |_: &_| settings.source.is_some();
            let found =
                || surface.stated_up.or_else(|| Some(surface.stance().filter(|_| model.auto_up == Some(true))?.up));
            let own_up = settings.up.map(camera::unit).or_else(|| found().filter(says)).unwrap_or(up);
            let stated =
                (surface.stated_unit.is_some() && settings.source.is_some()).then(|| Scene::default().unit(&surface));
            let factor = settings.unit.or(stated).map_or(1.0, |unit| unit.millimetres() / millimetres);
            entry.placing = DAffine3::from_mat3(upright(own_up) * factor);
            if let Some(size) = settings.size {
                entry.resize(size.in_units_of(millimetres));
            }
            if let Some(place) = settings.place {
                entry.shift(upright(up) * DVec3::from(place) - entry.base());
            }
            if settings.turn != 0.0 {
                entry.change(maths::exact_matrix(maths::rotation_about(Vec3::Y, settings.turn.to_radians())));
            }
        }
        if model.row.unwrap_or_else(|| are_in_the_way(&entries, observer)) {
            stand_in_a_row(&mut entries, observer);
        }
        stand(&mut entries)?;
        let staged = |entry: Entry| {
            let mesh = entry.mesh.placed(DAffine3::from_mat3(upright(up).transpose()) * entry.placing, &entry.name)?;
            Ok(Staged { mesh, listed: entry.listed })
        };
        Ok(Self { objects: entries.into_iter().map(staged).collect::<Result<_>>()?, up, stated_unit, millimetres })
    }
}

/// The shape of each object, and of what they leave of the model.
fn entries(
    scene: &Scene,
    (model, own): (&Model, &Mesh),
    domain: &Domain,
    observer: &dyn Observer,
) -> Result<Vec<Entry>> {
    let stem = |source: &Path| source.file_stem().unwrap_or_default().to_string_lossy().into_owned();
    let mut unknown = model.without.clone();
    let mut mesh_of = |source: &Path| {
        let mesh = if source == model.source { Some(own) } else { domain.objects.get(source) };
        let mesh = mesh.ok_or_else(|| Error::file(source, "is not among the domain's objects"))?;
        let without = parts::known(&model.without, &mesh.surface);
        unknown.retain(|name| !without.contains(name));
        if mesh.surface.build.as_ref().is_some_and(|build| build.has_negative_volume()) {
            observer.notice(&format!("{}: among several objects, negative volumes are not kept", source.display()));
        }
        mesh.trimmed(scene, &Model { source: source.into(), without, ..model.clone() }, observer)?
            .creased_at(model.crease_angle)
    };
    let (mut entries, whole) = (Vec::new(), mesh_of(&model.source)?);
    let mut is_left = vec![true; whole.surface.labels.len()];
    for (number, object) in scene.objects.iter().enumerate() {
        let source = object.source.as_deref().unwrap_or(&model.source);
        let name = object.name.clone().or(object.parts.first().cloned()).unwrap_or_else(|| stem(source));
        let mut mesh = mesh_of(source)?;
        let mut is_own = vec![true; mesh.surface.labels.len()];
        if !object.parts.is_empty() {
            is_own = parts::picked("object", &object.parts, &mesh.surface)?;
            mesh = mesh.picked(is_own.clone()).ok_or_else(|| fault(&name, "has no faces that are drawn"))?;
        }
        if source == model.source {
            is_left.iter_mut().zip(is_own).for_each(|(is_left, is_own)| *is_left &= object.source.is_none() && !is_own);
        }
        entries.push(Entry { mesh, listed: Some(number), settings: object.clone(), name, placing: DAffine3::IDENTITY });
    }
    parts::picked("without", &unknown, &own.surface)?;
    let left = if is_left.contains(&false) { whole.picked(is_left) } else { Some(whole) };
    let (settings, name) = (Object::default(), stem(&model.source));
    entries.splice(..0, left.map(|mesh| Entry { mesh, listed: None, settings, name, placing: DAffine3::IDENTITY }));
    Ok(entries)
}

/// Whether these are unrelated models, each at its own origin, which nobody has placed.
fn are_in_the_way(entries: &[Entry], observer: &dyn Observer) -> bool {
    /// No part is so much smaller than what it goes with. It is in another unit.
    const OTHER_UNIT: f64 = 200.0;
    let is_loose = |entry: &Entry| {
        entry.settings.place.is_none() && entry.settings.on.is_none() && entry.settings.parts.is_empty()
    };
    let clash = |(number, own): (usize, &Entry)| {
        let others = entries.iter().enumerate().filter(|(other, _)| *other != number).map(|(_, other)| other);
        others
            .into_iter()
            .any(|other| own.passes_through(other) || other.longest_side() > OTHER_UNIT * own.longest_side())
    };
    let are_in_the_way = entries.iter().all(is_loose) && entries.iter().enumerate().any(clash);
    if are_in_the_way {
        observer.notice("the models would be in each other's way, so they stand in a row; --row no keeps their places");
    }
    are_in_the_way
}

fn stand_in_a_row(entries: &mut [Entry], observer: &dyn Observer) {
    /// As a share of the smaller one's longest side: the gap between two.
    const GAP: f64 = 0.12;
    /// Models whose sizes differ by more than this were not made to one scale.
    const UNLIKE: f64 = 6.0;
    let first = entries[0].longest_side();
    for entry in entries.iter_mut().filter(|entry| entry.settings.size.is_none() && entry.settings.unit.is_none()) {
        if !(UNLIKE.recip()..=UNLIKE).contains(&(entry.longest_side() / first)) {
            entry.resize(first);
            observer.notice(&format!("{} is made as large as the first model; --object size=... sets it", entry.name));
        }
    }
    let (mut edge, mut last_side) = (0.0, 0.0_f64);
    for entry in entries {
        let ((low, high), side) = (entry.bounds(), entry.longest_side());
        edge += GAP * last_side.min(side);
        entry.shift(DVec3::X * (edge + (high.x - low.x) / 2.0) - entry.base());
        (edge, last_side) = (edge + high.x - low.x, side);
    }
}

/// Lowers or raises each that stands on something.
fn stand(entries: &mut [Entry]) -> Result<()> {
    let fixed = entries.iter().filter(|entry| entry.settings.on.is_none());
    let ground = fixed.map(|entry| entry.base().y).reduce(f64::min).unwrap_or(0.0);
    for number in 0..entries.len() {
        let (earlier, own) = (&entries[..number], &entries[number]);
        let Some(on) = &own.settings.on else { continue };
        let lift = match earlier.iter().rfind(|support| support.name == *on) {
            Some(support) => {
                own.lift_onto(support).ok_or_else(|| fault(&own.name, format!("is not over {}", quoted(on))))?
            }
            None if on == Object::GROUND => ground - own.base().y,
            None => {
                return Err(fault(
                    &own.name,
                    format!("is on {}, which is neither `ground` nor an earlier object", quoted(on)),
                ));
            }
        };
        entries[number].shift(DVec3::Y * lift);
    }
    Ok(())
}
