//! An artwork on a model as geometry: polylines and triangles, and the 3D formats.

use std::io::{self, Write};

use super::appearance::draping;
use super::artwork::Artwork;
use super::elements::Polyline;
use super::mesh::Mesh;
use super::picture::Picture;
use crate::drape::{self, DrapeOptions, GrownLayer};
use crate::error::{Error, Result};
use crate::export::assembly::{Assembly, Strokes};
use crate::export::{glb, obj, stl};
use crate::geom::colour::Colour;
use crate::observer::Observer;
use crate::render::layout::Layout;
use crate::render::{self, Subject};
use crate::scene::Scene;
use crate::surface::Surface;

/// On a diagonal of 2: how far exported curves may stray, and how far marks are raised by default.
const TOLERANCE: f32 = 1.5e-4;
const LIFT: f32 = 4e-4;
/// In texels: how far a baked curve may stray.
const BAKED_TOLERANCE: f32 = 0.1;

/// Marks fitted to the triangles of a model, with the model itself unless the scene leaves it out. Coordinates are the
/// model's own.
pub struct Ink(Assembly);

/// The triangles of one kind of mark in one colour, or of the model.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Triangles {
    /// As in a 3D file: `model`, or such as `fills_1_000000` for the black fills and dots of the first layer.
    pub name: String,
    /// White where there is a texture.
    pub colour: Colour,
    /// Which of [`Ink::textures`] it shows.
    pub texture: Option<usize>,
    /// The vertices.
    pub positions: Vec<[f64; 3]>,
    /// Each triangle's vertices, anticlockwise from outside.
    pub indices: Vec<[u32; 3]>,
    /// If there is a texture: each triangle's places in it, from the bottom left.
    pub uvs: Vec<[[f32; 2]; 3]>,
}

impl Artwork {
    /// Fits the marks to the model, with `strokes` in the given form and the rest of [`Scene::export`] as it is set.
    pub fn drape(&self, scene: &Scene, strokes: Strokes, observer: &dyn Observer) -> Result<Ink> {
        let surface = &self.model(scene)?.surface;
        let photos = strokes != Strokes::Tubes;
        let options = DrapeOptions {
            lines: strokes != Strokes::Ribbons,
            spreads: false,
            photos,
            cuts_hidden: true,
            tolerance: TOLERANCE,
            window: None,
            sight: None,
        };
        let ink = draping(observer, || self.unsealed_ink(scene, surface, options, observer))?;
        let lift = match (scene.export.lift, strokes) {
            (Some(lift), _) => (lift / surface.unit).min(1e6) as f32,
            (None, Strokes::Tubes) => 0.0,
            (None, _) => LIFT,
        };
        let mut assembly = Assembly::new(surface.clone(), ink, strokes, lift);
        for (number, layer) in self.layer_looks().iter().enumerate() {
            if let Some(photo) = layer.photo.filter(|_| photos) {
                assembly.texture_layer(number, render::unmultiplied(render::from_floats(photo)));
            }
        }
        if !scene.export.marks_only {
            assembly.add_model(self.look(scene, 0.0).coat.over(Colour::WHITE), None);
        }
        Ok(Ink(assembly))
    }

    /// The model alone, with the marks drawn into its one texture. It needs texture coordinates.
    pub fn bake(&self, scene: &Scene, observer: &dyn Observer) -> Result<Ink> {
        let (mesh, side) = (self.model(scene)?, scene.export.bake_size);
        let name = scene.model.clone().unwrap_or_default().source;
        mesh.check_uvs(&name, "bake")?;
        let layout = Layout::of(&mesh.surface).map_err(|cause| Error::file(&name, cause))?;
        layout.notices.iter().for_each(|notice| observer.notice(&format!("{}: {notice}", name.display())));
        let surface = &mesh.surface;
        let tolerance = BAKED_TOLERANCE * surface.area().sqrt() as f32 / side as f32;
        let ink = draping(observer, || self.ink(surface, DrapeOptions::for_pixels(tolerance), None))?;
        let subject =
            Subject { surface, ink: &ink, layers: &self.layer_looks(), volume: self.substrate.solid(), sight: None };
        let mut assembly = Assembly::new(surface.clone(), Vec::new(), Strokes::Ribbons, 0.0);
        assembly.add_model(Colour::WHITE, Some(render::bake::bake(subject, &layout, &self.look(scene, 0.0), side)));
        Ok(Ink(assembly))
    }

    /// The ink of every layer, without the marks that are shut in the model, where nobody could see or print them.
    fn unsealed_ink(
        &self,
        scene: &Scene,
        surface: &Surface,
        options: DrapeOptions,
        observer: &dyn Observer,
    ) -> drape::Ink {
        if surface.closed.len() < 2 || !surface.closed.contains(&true) {
            return self.ink(surface, options, None);
        }
        let (rooms, mut ink) = (scene.aimed(Some(surface)).rooms(surface), drape::Ink::new());
        for (number, layer) in self.layers.iter().enumerate() {
            let mut open = layer.arrangement.clone();
            open.hide(|site| surface.is_sealed(site, &rooms));
            // A layer that is only on an inner part was put there on purpose.
            let is_meant = open.count() == 0 && !layer.plan.layer.only.is_empty();
            let arrangement = if is_meant { &layer.arrangement } else { &open };
            if arrangement.count() < layer.arrangement.count() {
                observer.notice("marks that would be sealed inside the model are left out");
            }
            ink.extend(drape::drape(surface, (number, GrownLayer { arrangement, ..layer.draped() }), options, None));
        }
        ink
    }

    /// Checks `scene`, and that this is of a model.
    fn model(&self, scene: &Scene) -> Result<&Mesh> {
        scene.check()?;
        self.substrate.mesh().ok_or_else(|| Error::setting("model", "is needed for geometry; a page is drawn instead"))
    }
}

impl Ink {
    /// The strokes, if they were draped as [`Strokes::Lines`]. Each segment lies along one triangle of the model.
    pub fn polylines(&self) -> Vec<Polyline> {
        let surface = &self.0.surface;
        let lines = self.0.centre_lines().map(|(layer, line, points)| Polyline {
            layer,
            colour: line.colour,
            points: points.iter().map(|&(position, _)| surface.to_model(position).into()).collect(),
            widths: points.iter().map(|&(_, width)| f64::from(width) * surface.unit).collect(),
        });
        lines.collect()
    }

    /// Everything else.
    pub fn triangles(&self) -> Vec<Triangles> {
        let mut all = Vec::new();
        for object in &self.0.objects {
            let (mut positions, mut indices, mut uvs) = (Vec::new(), Vec::new(), Vec::new());
            for part in self.0.batches(object).flatten() {
                let first = positions.len() as u32;
                indices.extend(part.triangles.iter().map(|corners| corners.map(|corner| first + corner)));
                positions.extend(part.positions.iter().map(|&position| self.0.surface.to_model(position).to_array()));
                uvs.extend(part.uvs.iter().map(|corners| corners.map(|uv| uv.to_array())));
            }
            if !indices.is_empty() {
                let (name, colour, texture) = (object.name.clone(), object.colour, object.texture);
                all.push(Triangles { name, colour, texture, positions, indices, uvs });
            }
        }
        all
    }

    /// The baked texture, or the texels of each layer that is a photograph.
    pub fn textures(&self) -> Vec<Picture> {
        self.0.textures.iter().cloned().map(Picture::of).collect()
    }

    /// Writes it as binary glTF, textures and all.
    pub fn write_glb(&self, out: &mut dyn Write) -> io::Result<()> {
        glb::write(&self.0, out)
    }

    /// Writes its triangles as binary STL, which has no lines.
    pub fn write_stl(&self, out: &mut dyn Write) -> io::Result<()> {
        if self.0.centre_lines().next().is_some() {
            return Err(io::Error::new(io::ErrorKind::InvalidInput, "STL has no lines; use ribbons or tubes"));
        }
        stl::write(&self.0, out)
    }

    /// Writes it as OBJ, whose colours are in the file `mtl_name`.
    pub fn write_obj(&self, mtl_name: &str, out: &mut dyn Write) -> io::Result<()> {
        obj::write(&self.0, &on_one_line(mtl_name), out)
    }

    /// Writes the MTL file of [`Ink::write_obj`], given a file name for each of [`Ink::textures`].
    pub fn write_mtl(&self, texture_names: &[String], out: &mut dyn Write) -> io::Result<()> {
        if texture_names.len() != self.0.textures.len() {
            let cause = format!("there are {} textures and {} names", self.0.textures.len(), texture_names.len());
            return Err(io::Error::new(io::ErrorKind::InvalidInput, cause));
        }
        obj::write_materials(&self.0, &texture_names.iter().map(|name| on_one_line(name)).collect::<Vec<_>>(), out)
    }
}

/// OBJ has no quoting, so a name must not be able to start a record of its own.
fn on_one_line(name: &str) -> String {
    name.replace(char::is_control, "_")
}
