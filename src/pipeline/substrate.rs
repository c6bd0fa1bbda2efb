//! What a scene is drawn on, a model or a page, and the way from the user's coordinates to its own.

use std::path::Path;
use std::sync::Arc;

use glam::{DVec3, Vec2, Vec3};

use super::domain::{Domain, VERTEX_COLOURS};
use super::focus::Focus;
use super::mesh::Mesh;
use super::objects::{Member, Objects};
use super::page::FittedPage;
use super::volume::Volume;
use crate::error::{Error, Result};
use crate::field::{Albedo, Anchored, Draws, GreyMap, Key, Lamps, LitObject, Shade, Visibility};
use crate::geom::site::Site;
use crate::geom::{stats, volume};
use crate::observer::Observer;
use crate::scene::{Layer, Scene};
use crate::surface::Surface;
use crate::surface::read::Swatch;

pub enum Substrate {
    Model { objects: Objects, focus: Focus, solid: Option<Volume>, albedo: Option<Arc<Albedo>> },
    Page(Box<FittedPage>),
}

impl Substrate {
    pub fn new(scene: &Scene, domain: &Domain, observer: &dyn Observer) -> Result<Self> {
        domain.check(scene)?;
        match (&scene.model, &domain.mesh) {
            (Some(model), Some(mesh)) => {
                let objects = Objects::of(scene, (model, mesh), domain, observer)?;
                let mesh = &objects.whole;
                if domain.texture.is_some() {
                    mesh.check_uvs(&model.source, "texture")?;
                }
                let is_wanted =
                    (model.colour_tone > 0.0 && scene.is_lit()) || scene.layers.iter().any(Layer::takes_model_colour);
                let texture = || domain.texture.as_ref().map(|picture| Swatch::of(&picture.image));
                let mut albedo = is_wanted.then(|| Albedo::of(&mesh.surface, texture(), observer)).flatten();
                for (number, group) in objects.groups.iter().enumerate() {
                    let pieces = objects.members.iter().filter(|member| member.group == number);
                    let largest = stats::least(pieces.map(|member| &member.mesh.surface), |own| -own.unit as f32);
                    albedo
                        .iter_mut()
                        .zip(largest)
                        .for_each(|(albedo, own)| albedo.take_white_from(own, group.labels.clone()));
                }
                let focus = Focus::of(&scene.aimed(Some(&mesh.surface)), &objects)?;
                Ok(Self::Model { objects, focus, solid: domain.solid.clone(), albedo: albedo.map(Arc::new) })
            }
            _ => Ok(Self::Page(Box::new(FittedPage::new(&scene.page.clone().unwrap_or_default(), domain)?))),
        }
    }

    /// `mesh` by itself, which is part of this model.
    pub fn of_part(&self, mesh: Mesh) -> Self {
        Self::Model { objects: Objects::alone(mesh), focus: self.focus(), solid: None, albedo: self.albedo().cloned() }
    }

    pub fn objects(&self) -> Option<&Objects> {
        if let Self::Model { objects, .. } = self { Some(objects) } else { None }
    }

    /// That of a model.
    pub fn focus(&self) -> Focus {
        if let Self::Model { focus, .. } = self { *focus } else { Focus::default() }
    }

    pub fn mesh(&self) -> Option<&Mesh> {
        self.objects().map(|objects| &objects.whole)
    }

    pub fn surface(&self) -> Option<&Surface> {
        self.mesh().map(|mesh| &*mesh.surface)
    }

    pub fn solid(&self) -> Option<&volume::Volume> {
        if let Self::Model { solid: Some(solid), .. } = self { Some(&solid.0) } else { None }
    }

    /// The model's own colours, if it has any and the scene uses them.
    pub fn albedo(&self) -> Option<&Arc<Albedo>> {
        if let Self::Model { albedo, .. } = self { albedo.as_ref() } else { None }
    }

    /// The shade on a model once the lamps have turned `turns` times round; `None` where density is even.
    pub fn shade(&self, scene: &Scene, turns: f32, observer: &dyn Observer) -> Result<Option<Shade>> {
        let Some((objects, model)) = self.objects().zip(scene.model.as_ref()).filter(|_| scene.is_lit()) else {
            return Ok(None);
        };
        let (whole, lamps) = (&*objects.whole.surface, scene.lamps(turns));
        // What a section takes away casts no shadow.
        let needs_rays = lamps.shadows
            || lamps.occlusion > 0.0
            || objects.groups.len() > 1
            || scene.layers.iter().any(|layer| layer.draws == Draws::Shadow);
        let lit = |member: &Member| {
            let planes =
                if needs_rays { scene.cutting_planes(whole, &member.mesh.surface) } else { Default::default() };
            let (left, rooms) = (member.mesh.sectioned(&planes), scene.rooms(whole, &member.mesh.surface));
            let cast = |left: &Mesh| {
                let lamps = Lamps { rooms: scene.rooms(whole, &left.surface), ..lamps.clone() };
                left.visibilities
                    .get(lamps.clone(), || Ok(Visibility::of(&left.surface, &lamps, observer)?.map(Arc::new)))
            };
            let visibility = left.as_ref().map(cast).transpose()?.flatten();
            Ok(LitObject { surface: left.map(|left| left.surface), visibility, rooms, group: member.group })
        };
        let lit = objects.members.iter().map(lit).collect::<Result<_>>()?;
        let shade = Shade::new(Lamps { rooms: scene.rooms(whole, whole), ..lamps }, lit);
        Ok(Some(shade.with_albedo(self.albedo(), model.colour_tone)))
    }

    pub fn page(&self) -> Option<&FittedPage> {
        if let Self::Page(page) = self { Some(page) } else { None }
    }

    /// The size of the page; zero for a model.
    pub fn size(&self) -> Vec2 {
        self.page().map_or(Vec2::ZERO, |page| page.size)
    }

    pub fn centre(&self) -> Vec3 {
        (self.size() / 2.0).extend(0.0)
    }

    /// The user's units for each of the domain's.
    pub fn unit(&self) -> f64 {
        self.surface().map_or(1.0, |surface| surface.unit)
    }

    pub fn area(&self) -> f64 {
        match self {
            Self::Model { objects, .. } => objects.whole.surface.area(),
            Self::Page(page) => {
                page.region.as_ref().map_or(page.size.element_product(), |outline| outline.region.area()).into()
            }
        }
    }

    fn vector(&self, coordinates: &[f64]) -> DVec3 {
        DVec3::new(
            coordinates[0],
            coordinates[1],
            coordinates.get(2).copied().filter(|_| self.surface().is_some()).unwrap_or(0.0),
        )
    }

    /// A point that the user gave, in the domain's coordinates.
    pub fn point(&self, coordinates: &[f64]) -> Vec3 {
        let point = self.vector(coordinates);
        self.surface()
            .map_or(point.as_vec3(), |surface| surface.to_local(point))
            .clamp(Vec3::splat(-1e9), Vec3::splat(1e9))
    }

    /// The site nearest to a point that the user gave.
    pub fn site(&self, coordinates: &[f64]) -> Site {
        let point = self.point(coordinates);
        self.surface()
            .map_or(Site::on_page(point.truncate().clamp(Vec2::ZERO, self.size())), |surface| surface.nearest(point))
    }

    pub fn anchor(&self, key: &Key) -> Anchored {
        Anchored {
            position: self.point(&key.at),
            radius: (key.radius / self.unit()).clamp(1e-9, 1e12) as f32,
            factors: [key.scale, key.density, key.weight],
            direction: key
                .direction
                .as_deref()
                .map(|direction| self.vector(direction).normalize_or(DVec3::X).as_vec3()),
        }
    }

    /// The map that `source` names, if there is anything here to read it through.
    pub fn grey_map(&self, source: &Path, domain: &Domain) -> Result<GreyMap> {
        if source == Path::new(VERTEX_COLOURS) {
            return match self.surface().is_some_and(|surface| !surface.colours.is_empty()) {
                true => Ok(GreyMap::VertexColours),
                false => Err(Error::file(source, "needs a model with vertex colours")),
            };
        }
        if self.surface().is_some_and(|surface| surface.uvs.is_empty()) {
            return Err(Error::file(source, "cannot be laid on a model that has no texture coordinates"));
        }
        let picture = domain.maps.get(source).ok_or_else(|| Error::file(source, "is not among the domain's maps"))?;
        Ok(GreyMap::Picture { luma: picture.luma(), page: self.size() })
    }
}
