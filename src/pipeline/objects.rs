//! A model as one surface, which is what is drawn, and as its objects, each of which is grown on by itself.

use std::ops::Range;
use std::sync::Arc;

use super::domain::Domain;
use super::mesh::Mesh;
use super::staging::Staging;
use crate::error::{Error, Result};
use crate::geom::site::Site;
use crate::observer::Observer;
use crate::scene::{Model, Scene};
use crate::surface::{Anchor, Surface};

/// All the objects of a scene.
pub struct Objects {
    pub whole: Mesh,
    /// In the order of the whole's partition.
    pub members: Vec<Member>,
    /// The models that were put together, if several were.
    pub groups: Vec<Group>,
}

/// One object.
#[derive(Clone)]
pub struct Member {
    /// In a frame of its own, but with the labels of the whole.
    pub mesh: Mesh,
    /// Which of the groups it is a piece of.
    pub group: usize,
    /// For each of its faces, the number that the whole has for that.
    faces: Arc<[u32]>,
}

/// One of the scene's objects, or what they leave of its model.
pub struct Group {
    /// As [`Staged::listed`](super::staging::Staged::listed).
    pub listed: Option<usize>,
    /// Its labels among those of the whole.
    pub labels: Range<usize>,
}

impl Objects {
    pub fn of(scene: &Scene, (model, mesh): (&Model, &Mesh), domain: &Domain, observer: &dyn Observer) -> Result<Self> {
        /// Single precision could not hold the shape of an object that is less than this share of the scene.
        const SMALLEST: f32 = 1e-5;
        if scene.objects.is_empty() {
            let whole = mesh.trimmed(scene, model, observer)?.creased_at(model.crease_angle)?;
            let (surface, unit) = (&*whole.surface, scene.unit(&whole.surface).millimetres());
            let whole = whole.zoned(scene.zones(&[surface], || scene.standing_up(surface), unit).concat())?;
            let member =
                |(mesh, faces): &(Mesh, Arc<[u32]>)| Member { mesh: mesh.clone(), group: 0, faces: faces.clone() };
            return Ok(Self { members: whole.pieces()?.iter().map(member).collect(), whole, groups: Vec::new() });
        }
        let mut staging = Staging::of(scene, (model, mesh), domain, observer)?;
        let surfaces: Vec<&Surface> = staging.objects.iter().map(|object| &*object.mesh.surface).collect();
        let zones = scene.zones(&surfaces, || staging.up, staging.millimetres);
        for (object, zones) in staging.objects.iter_mut().zip(zones) {
            object.mesh = object.mesh.zoned(zones)?;
        }
        let surfaces: Vec<&Surface> = staging.objects.iter().map(|object| &*object.mesh.surface).collect();
        let mut whole = Surface::joined(&surfaces);
        (whole.stated_up, whole.stated_unit) = (Some(staging.up), staging.stated_unit);
        let (mut members, mut groups, mut first_face) = (Vec::new(), Vec::<Group>::new(), 0);
        for (group, object) in staging.objects.iter().enumerate() {
            if !(f64::from(SMALLEST)..=2.0).contains(&(object.mesh.surface.unit / whole.unit)) {
                let cause = format!(
                    "number {} is lost in a scene over 100,000 times its size",
                    object.listed.map_or(0, |k| k + 1)
                );
                return Err(Error::setting("object", cause));
            }
            let first_label = groups.last().map_or(0, |last| last.labels.end);
            members.extend(object.mesh.pieces()?.iter().map(|(mesh, faces)| Member {
                mesh: mesh.with_surface(mesh.surface.labelled_as(&whole, first_label)),
                group,
                faces: faces.iter().map(|face| face + first_face).collect(),
            }));
            groups.push(Group {
                listed: object.listed,
                labels: first_label..first_label + object.mesh.surface.labels.len(),
            });
            first_face += object.mesh.surface.faces.len() as u32;
        }
        Ok(Self { whole: Mesh::new_on(whole), members, groups })
    }

    /// One `mesh`, whatever is in it.
    pub fn alone(mesh: Mesh) -> Self {
        Self { whole: mesh, members: Vec::new(), groups: Vec::new() }
    }

    /// Which of the scene's objects member `number` belongs to.
    pub fn listed(&self, number: usize) -> Option<usize> {
        self.groups.get(self.members.get(number)?.group)?.listed
    }
}

impl Member {
    /// One of its sites, on the `whole` surface.
    pub fn site_on(&self, whole: &Surface, site: &Site) -> Site {
        let face = self.faces[site.face as usize];
        Anchor::of(&self.mesh.surface.faces[site.face as usize], site).site(face, &whole.faces[face as usize])
    }
}
