//! What a scene is drawn on, a model or a page, and the way from the user's coordinates to its own.

use std::path::Path;
use std::sync::Arc;

use glam::{DVec3, Vec2, Vec3};

use super::domain::{Domain, VERTEX_COLOURS};
use super::mesh::Mesh;
use super::page::FittedPage;
use super::volume::Volume;
use crate::error::{Error, Result};
use crate::field::{Albedo, Anchored, GreyMap, Key, Lamps, Shade};
use crate::geom::site::Site;
use crate::geom::volume;
use crate::observer::Observer;
use crate::scene::{Layer, Scene};
use crate::surface::Surface;
use crate::surface::read::Swatch;

pub enum Substrate {
    Model { mesh: Mesh, solid: Option<Volume>, albedo: Option<Arc<Albedo>> },
    Page(Box<FittedPage>),
}

impl Substrate {
    pub fn new(scene: &Scene, domain: &Domain, observer: &dyn Observer) -> Result<Self> {
        domain.check(scene)?;
        match (&scene.model, &domain.mesh) {
            (Some(model), Some(mesh)) => {
                let mesh = mesh.trimmed(scene, model, observer)?;
                if scene.export.bake.is_some() {
                    mesh.check_uvs(&model.source, "bake")?;
                }
                if domain.texture.is_some() {
                    mesh.check_uvs(&model.source, "texture")?;
                }
                let is_wanted =
                    (model.colour_tone > 0.0 && scene.is_lit()) || scene.layers.iter().any(Layer::takes_model_colour);
                let texture = || domain.texture.as_ref().map(|picture| Swatch::of(&picture.image));
                let albedo = is_wanted.then(|| Albedo::of(&mesh.surface, texture(), observer)).flatten().map(Arc::new);
                Ok(Self::Model { mesh: mesh.creased_at(model.crease_angle)?, solid: domain.solid.clone(), albedo })
            }
            _ => Ok(Self::Page(Box::new(FittedPage::new(&scene.page.clone().unwrap_or_default(), domain)?))),
        }
    }

    pub fn mesh(&self) -> Option<&Mesh> {
        if let Self::Model { mesh, .. } = self { Some(mesh) } else { None }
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
        let Some((mesh, model)) = self.mesh().zip(scene.model.as_ref()).filter(|_| scene.is_lit()) else {
            return Ok(None);
        };
        let lamps = Lamps { rooms: scene.rooms(&mesh.surface), ..scene.lamps(turns) };
        let cast = || Shade::new(&mesh.surface, lamps.clone(), observer).map(Arc::new);
        Ok(Some(mesh.shades.get(lamps.clone(), cast)?.with_albedo(self.albedo(), model.colour_tone)))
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
            Self::Model { mesh, .. } => mesh.surface.area(),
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
