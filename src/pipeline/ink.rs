//! An artwork on a model as geometry: polylines and triangles, and the 3D formats.

use std::borrow::Cow;
use std::io::{self, Write};
use std::sync::Arc;

use super::appearance::draping;
use super::artwork::{Artwork, Grown, Work};
use super::elements::Polyline;
use super::mesh::Mesh;
use super::picture::Picture;
use super::placing::Placing;
use crate::drape::{self, DrapeOptions, GrownLayer};
use crate::error::{Error, Result};
use crate::export::assembly::{Assembly, Geometry, MODEL, Strokes};
use crate::export::{glb, obj, ply, stl, three_mf};
use crate::geom::colour::Colour;
use crate::grow::{self, Arrangement};
use crate::observer::Observer;
use crate::relief::Maps;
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
pub struct Ink {
    assembly: Assembly,
    placing: Placing,
    maps: Option<Maps>,
}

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
        self.draped(scene, strokes, strokes != Strokes::Tubes, observer)
    }

    /// The same for a file that can hold `photos`, or cannot.
    pub(crate) fn draped(&self, scene: &Scene, strokes: Strokes, photos: bool, observer: &dyn Observer) -> Result<Ink> {
        let surface = &self.model(scene)?.surface;
        let options = DrapeOptions {
            lines: strokes != Strokes::Ribbons,
            spreads: false,
            photos,
            cuts_hidden: true,
            tolerance: TOLERANCE,
            window: None,
            pyramid: None,
        };
        let (mut ink, mut atlases) =
            (draping(observer, || self.unsealed_ink(scene, surface, (options, &|_| true), observer))?, Vec::new());
        for chunk in &mut ink {
            if let Some((decals, atlas)) =
                chunk.painter.as_ref().map(|painter| drape::unwrapped(surface, painter, chunk.layer))
            {
                atlases.push((chunk.layer, render::from_bytes(atlas)));
                *chunk = decals;
            }
        }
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
        let albedo = self.look(scene, 0.0).albedo.over(Colour::WHITE);
        for (layer, atlas) in atlases {
            assembly.texture_layer(layer, render::quilt::portable(atlas, albedo));
        }
        if !scene.export.marks_only {
            assembly.add_model(albedo, None);
        }
        Ok(Ink { placing: Placing::of(scene, &assembly.surface), assembly, maps: None })
    }

    /// The model alone, with the marks drawn into its one texture. A model that has no texture coordinates is given some.
    pub fn bake(&self, scene: &Scene, observer: &dyn Observer) -> Result<Ink> {
        let (mesh, side) = (self.model(scene)?, scene.export.bake_size);
        let name = scene.model.clone().unwrap_or_default().source;
        let mut surface = mesh.surface.clone();
        if scene.export.unwrap || surface.uvs.as_flattened().iter().all(|&uv| uv == surface.uvs[0][0]) {
            Arc::make_mut(&mut surface).uvs = mesh.surface.unwrapped(side);
            observer.notice(&format!(
                "{}: it is given new texture coordinates, which an OBJ or GLB output has",
                name.display()
            ));
        }
        let (surface, layout) = (&surface, Layout::of(&surface).map_err(|cause| Error::file(&name, cause))?);
        layout.notices.iter().for_each(|notice| observer.notice(&format!("{}: {notice}", name.display())));
        let tolerance = BAKED_TOLERANCE * surface.area().sqrt() as f32 / side as f32;
        let ink = draping(observer, || self.ink(surface, DrapeOptions::for_pixels(tolerance), None))?;
        let subject =
            Subject { surface, ink: &ink, layers: &self.layer_looks(), volume: self.substrate.solid(), pyramid: None };
        let mut assembly = Assembly::new(surface.clone(), Vec::new(), Strokes::Ribbons, 0.0);
        assembly.add_model(Colour::WHITE, Some(render::bake::bake(subject, &layout, &self.look(scene, 0.0), side)));
        let maps = match self.sculpture.as_ref().map(|sculpted| &sculpted.work) {
            Some(Work::Carved(sculpture)) => Some(sculpture.maps(surface, &layout.is_covered, side)),
            _ => None,
        };
        if let Some(maps) = &maps {
            assembly.normal_map = Some(maps.normals.clone());
            // Five figures are all that 16 bits tell apart.
            let rounded = |height: f32| format!("{:.4e}", f64::from(height) * surface.unit).parse().unwrap_or(0.0);
            let [low, high]: [f64; 2] = maps.range.map(rounded);
            observer.notice(&format!("in the height map, black is {low} and white is {high}, in the model's units"));
        }
        Ok(Ink { placing: Placing::of(scene, &assembly.surface), assembly, maps })
    }

    /// The closed solid that [`Scene::relief`] asked for when this was grown. With [`Relief::two_colour`](crate::Relief::two_colour)
    /// it is two, `model` and `marks`; and with [`Export::marks_only`](crate::Export::marks_only), the second alone. With
    /// [`Relief::multi_colour`](crate::Relief::multi_colour) the marks are several.
    pub fn sculpt(&self, scene: &Scene, observer: &dyn Observer) -> Result<Ink> {
        let mut assembly = Assembly::new(self.model(scene)?.surface.clone(), Vec::new(), Strokes::Ribbons, 0.0);
        let model = (MODEL.into(), self.look(scene, 0.0).albedo.over(Colour::WHITE));
        for (marks, body) in draping(observer, || self.solids(scene))?? {
            let (name, colour) = marks.unwrap_or(&model);
            assembly.add_body(name, *colour, body);
        }
        Ok(Ink { placing: Placing::of(scene, &assembly.surface), assembly, maps: None })
    }

    /// The ink of each layer that `is_wanted`, without the marks that are shut in the model, where nobody could see or print them.
    pub(super) fn unsealed_ink(
        &self,
        scene: &Scene,
        surface: &Surface,
        (options, is_wanted): (DrapeOptions, &dyn Fn(&Grown) -> bool),
        observer: &dyn Observer,
    ) -> drape::DrapedInk {
        let layers = self.layers.iter().enumerate().filter(|(_, layer)| is_wanted(layer));
        if surface.closed.len() < 2 || !surface.closed.contains(&true) {
            return layers
                .flat_map(|(number, layer)| drape::drape(surface, (number, layer.draped()), options, None))
                .collect();
        }
        let (rooms, mut ink) = (scene.aimed(Some(surface)).rooms(surface, surface), drape::DrapedInk::new());
        for (number, layer) in layers {
            let whole = if options.paints() {
                Cow::Borrowed(&*layer.arrangement)
            } else {
                grow::as_vectors(&layer.arrangement, Some(surface))
            };
            let mut open = Arrangement::clone(&whole);
            open.hide(|site| surface.is_sealed(site, &rooms));
            // A layer that is only on an inner part was put there on purpose.
            let is_meant = open.count() == 0 && !layer.plan.layer.only.is_empty();
            let arrangement = if is_meant { &*whole } else { &open };
            if arrangement.count() < whole.count() {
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
        let surface = &self.assembly.surface;
        let lines = self.assembly.centre_lines().map(|(layer, line, points)| Polyline {
            layer,
            colour: line.colour,
            points: points.iter().map(|&([position, _], _)| surface.to_model(position).into()).collect(),
            normals: points.iter().map(|&([_, normal], _)| normal.into()).collect(),
            widths: points.iter().map(|&(_, width)| f64::from(width) * surface.unit).collect(),
        });
        lines.collect()
    }

    /// Everything else.
    pub fn triangles(&self) -> Vec<Triangles> {
        let mut all = Vec::new();
        for object in &self.assembly.objects {
            let Geometry { positions, triangles: indices, uvs, .. } = self.assembly.whole(object);
            let positions =
                positions.into_iter().map(|position| self.assembly.surface.to_model(position).into()).collect();
            let uvs = uvs.into_iter().map(|corners| corners.map(Into::into)).collect();
            if !indices.is_empty() {
                let (name, colour, texture) = (object.name.clone(), object.colour, object.texture);
                all.push(Triangles { name, colour, texture, positions, indices, uvs });
            }
        }
        all
    }

    /// The baked texture, or the texels of each layer that is a photograph or a quilt.
    pub fn textures(&self) -> Vec<Picture> {
        self.assembly.textures.iter().cloned().map(Picture::of).collect()
    }

    /// Writes it as binary glTF, textures and all. A model whose own format has an up and a unit is placed upright, in metres.
    pub fn write_glb(&self, out: &mut dyn Write) -> io::Result<()> {
        glb::write(&self.assembly, self.placing.in_gltf(), out)
    }

    /// Writes its triangles as binary STL, which has no lines.
    pub fn write_stl(&self, out: &mut dyn Write) -> io::Result<()> {
        stl::write(self.without_lines("STL")?, out)
    }

    /// Writes its triangles as binary PLY.
    pub fn write_ply(&self, out: &mut dyn Write) -> io::Result<()> {
        ply::write(self.without_lines("PLY")?, out)
    }

    /// Writes its triangles as 3MF, in the scene's [`Print::unit`](crate::Print::unit). A model that came from a 3MF keeps its
    /// objects and parts.
    pub fn write_3mf(&self, out: &mut dyn Write) -> io::Result<()> {
        three_mf::write(self.without_lines("3MF")?, self.placing.in_3mf(), out)
    }

    fn without_lines(&self, format: &str) -> io::Result<&Assembly> {
        if self.assembly.centre_lines().next().is_some() {
            return Err(io::Error::new(
                io::ErrorKind::InvalidInput,
                format!("{format} has no lines; use ribbons or tubes"),
            ));
        }
        Ok(&self.assembly)
    }

    /// Writes the heights of a relief that was baked, as a PNG of 16 bits from black at the lowest to white at the highest.
    pub fn write_height_map(&self, out: &mut dyn Write) -> io::Result<()> {
        self.maps()?.write_heights(out)
    }

    /// Writes its normals as a PNG, in tangent space with green upwards.
    pub fn write_normal_map(&self, out: &mut dyn Write) -> io::Result<()> {
        render::write_png(&self.maps()?.normals, None, out)
    }

    fn maps(&self) -> io::Result<&Maps> {
        self.maps.as_ref().ok_or_else(|| io::Error::new(io::ErrorKind::InvalidInput, "only a baked relief has maps"))
    }

    /// See [`Assembly::counts_above`].
    pub(crate) fn counts_above(&self, few: usize) -> Option<[usize; 2]> {
        self.assembly.counts_above(few)
    }

    /// What an STL of it gets wrong.
    pub(crate) fn lost_in_stl(&self) -> impl Iterator<Item = String> {
        let is_coarse = !self.assembly.fits_single_precision() && self.assembly.check_range("STL").is_ok();
        let coarse = "the model is too far from the origin for the single precision of STL, so its vertices move; \
            write .ply, .obj, .3mf or .glb, or move it nearer";
        is_coarse.then(|| coarse.to_owned()).into_iter().chain(self.placing.lost_in_stl())
    }

    /// What a 3MF of it, or any other file, lacks of the 3MF that the model came from.
    pub(crate) fn lost_of_build(&self, is_3mf: bool) -> Option<&'static str> {
        let build = self.assembly.surface.build.as_ref()?;
        match is_3mf {
            true => {
                build.is_painted.then_some("the colours, seams and supports that were painted in a slicer are not kept")
            }
            false => build
                .has_negative_volume()
                .then_some("negative volumes are not cut out; a .3mf keeps them for the slicer"),
        }
    }

    /// Writes it as OBJ, whose colours are in the file `mtl_name`.
    pub fn write_obj(&self, mtl_name: &str, out: &mut dyn Write) -> io::Result<()> {
        obj::write(&self.assembly, &on_one_line(mtl_name), out)
    }

    /// Writes the MTL file of [`Ink::write_obj`], given a file name for each of [`Ink::textures`]. One more name links the
    /// normal map of a baked relief.
    pub fn write_mtl(&self, texture_names: &[String], out: &mut dyn Write) -> io::Result<()> {
        let (textures, names) = (self.assembly.textures.len(), texture_names.len());
        if names != textures && (names != textures + 1 || self.maps.is_none()) {
            let cause = format!("there are {textures} textures and {names} names");
            return Err(io::Error::new(io::ErrorKind::InvalidInput, cause));
        }
        obj::write_materials(&self.assembly, &Vec::from_iter(texture_names.iter().map(|name| on_one_line(name))), out)
    }
}

/// OBJ has no quoting, so a name must not be able to start a record of its own.
fn on_one_line(name: &str) -> String {
    name.replace(char::is_control, "_")
}
