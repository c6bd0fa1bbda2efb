//! A model, from arrays or from the bytes of a file.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use glam::{DAffine3, DVec3, Vec2, Vec3};

use super::built_in;
use super::cache::Cache;
use super::parts::Trim;
use crate::drape::DepthPyramid;
use crate::error::{Error, Fault, Parsed, Result};
use crate::field::{DirectionField, DirectionSettings, Lamps, Visibility};
use crate::geom::colour::Colour;
use crate::geom::view::View;
use crate::observer::Observer;
use crate::render::occlusion::{Seen, SharedIndex};
use crate::render::outline::{Selection, Trace};
use crate::scene::{Model, Scene};
use crate::surface::read::{Soup, nothing_beside};
use crate::surface::{CuttingPlanes, Surface, Zone};

/// A triangle mesh to draw on, welded, mended and turned outwards.
///
/// Clones share it. It keeps its last few direction fields, shadows and lines, so growing on it again costs less.
#[derive(Clone)]
pub struct Mesh {
    pub(crate) surface: Arc<Surface>,
    pub(crate) direction_fields: Arc<Cache<DirectionSettings, Arc<DirectionField>, 4>>,
    pub(super) visibilities: Arc<Cache<Lamps, Option<Arc<Visibility>>, 1>>,
    /// Its lines and what it hides, from the last view.
    pub(super) traces: Arc<Cache<LinesKey, Arc<Vec<Trace>>, 1>>,
    pub(super) pyramids: Arc<Cache<View, Arc<DepthPyramid>, 1>>,
    indices: Arc<Cache<View, SharedIndex, 1>>,
    derived: Arc<Cache<Derivation, Mesh, 8>>,
    pieces: Arc<Cache<(), Arc<[Piece]>, 1>>,
    sections: Arc<Cache<CuttingPlanes, Option<Mesh>, 1>>,
    /// All that its file had, if some of that was spare.
    whole: Option<Arc<Soup>>,
    /// What the last scene left of it, if that is less. There is none if nothing may be taken out.
    trimmed: Option<Arc<Cache<Trim, Option<Mesh>, 1>>>,
}

/// All that a model's lines depend on: the view, and which are wanted of each object.
type LinesKey = (View, Vec<Selection>);

/// One object of a mesh on a surface of its own, and the number in the mesh of each of its faces.
pub(super) type Piece = (Mesh, Arc<[u32]>);

/// How one mesh is made of another.
#[derive(PartialEq)]
enum Derivation {
    Creased(f32),
    /// For each label, whether it is kept.
    Picked(Vec<bool>),
    /// With the name that it then answers to.
    Placed(DAffine3, String),
    Zoned(Vec<Zone>),
}

impl Mesh {
    /// A mesh of `triangles`, each of which numbers three `positions` from zero.
    pub fn new(positions: &[[f64; 3]], triangles: &[[u32; 3]]) -> Result<Self> {
        Self::with_attributes(positions, triangles, &[], &[])
    }

    /// As [`Mesh::new`], with texture coordinates from the bottom left, and colours. Each is either empty or has one
    /// item for each position.
    pub fn with_attributes(
        positions: &[[f64; 3]],
        triangles: &[[u32; 3]],
        uvs: &[[f32; 2]],
        colours: &[Colour],
    ) -> Result<Self> {
        Self::of(soup(positions, triangles, uvs, colours), Path::new("mesh"))
    }

    /// Reads an OBJ, STL, PLY, glTF, GLB, 3MF, FBX or OFF file. `name` is for messages, and its extension tells the format
    /// where the bytes do not.
    pub fn from_bytes(name: impl AsRef<Path>, bytes: &[u8]) -> Result<Self> {
        Self::from_files(name, bytes, &nothing_beside)
    }

    /// The same for a model that refers to other files, such as materials, textures and buffers. `beside` gives the bytes
    /// of one, by its path from the model's folder.
    pub fn from_files(name: impl AsRef<Path>, bytes: &[u8], beside: &dyn Fn(&Path) -> Result<Vec<u8>>) -> Result<Self> {
        let name = name.as_ref();
        // A built-in is known to stand on y.
        let up = built_in::built_in_models().any(|own| name.as_os_str().eq_ignore_ascii_case(own)).then_some(Vec3::Y);
        Self::of(Soup::parse(bytes, name, beside).map(|soup| Soup { up: soup.up.or(up), ..soup }), name)
    }

    fn of(soup: Parsed<Soup>, name: &Path) -> Result<Self> {
        let mut soup = soup.map_err(|fault| fault.in_file(name))?;
        let spare = soup.spare(|_| false);
        let whole = (!spare.is_empty()).then(|| Arc::new(soup.clone()));
        if whole.is_some() {
            soup.leave_out(&spare);
        }
        let surface = Surface::from_soup(soup).map_err(|fault| fault.in_file(name))?;
        Ok(Self { whole, trimmed: Some(Arc::default()), ..Self::new_on(surface) })
    }

    pub(super) fn new_on(surface: Surface) -> Self {
        Self {
            surface: Arc::new(surface),
            direction_fields: Arc::default(),
            visibilities: Arc::default(),
            derived: Arc::default(),
            pieces: Arc::default(),
            sections: Arc::default(),
            traces: Arc::default(),
            pyramids: Arc::default(),
            indices: Arc::default(),
            whole: None,
            trimmed: None,
        }
    }

    /// The mesh without what `scene` takes out of its `model`.
    pub(super) fn trimmed(&self, scene: &Scene, model: &Model, observer: &dyn Observer) -> Result<Self> {
        let (Some(cache), trim) = (&self.trimmed, Trim::of(scene, model)) else { return Ok(self.clone()) };
        let left = || Ok(trim.apply(&self.surface, self.whole.as_deref(), model, observer)?.map(Self::new_on));
        Ok(cache.get(trim.clone(), left)?.unwrap_or_else(|| self.clone()))
    }

    /// The mesh with every face that its file had, as earlier releases drew it.
    pub(super) fn untrimmed(&self) -> Self {
        let whole = self.whole.as_deref().and_then(|whole| Surface::from_soup(whole.clone()).ok());
        whole.map_or_else(|| Self { trimmed: None, ..self.clone() }, Self::new_on)
    }

    /// The mesh with creases wherever its faces meet at more than `degrees`, if those are given.
    pub(crate) fn creased_at(&self, degrees: Option<f32>) -> Result<Self> {
        let Some(degrees) = degrees else { return Ok(self.clone()) };
        self.derived.get(Derivation::Creased(degrees), || Ok(Self::new_on(self.surface.creased_at(degrees))))
    }

    /// The mesh with `zones` among the names of its parts.
    pub(super) fn zoned(&self, zones: Vec<Zone>) -> Result<Self> {
        if zones.is_empty() {
            return Ok(self.clone());
        }
        self.derived.get(Derivation::Zoned(zones.clone()), || Ok(Self::new_on(self.surface.zoned(&zones))))
    }

    /// The faces whose labels `are_kept`; `None` if there are none.
    pub(super) fn picked(&self, are_kept: Vec<bool>) -> Option<Self> {
        let is_kept = |face: &u32| are_kept[self.surface.face_labels[*face as usize] as usize];
        let faces: Vec<u32> = (0..self.surface.faces.len() as u32).filter(is_kept).collect();
        let picked = || Ok(Self::new_on(self.surface.subset(&faces).with_objects_afresh()));
        (!faces.is_empty()).then(|| self.derived.get(Derivation::Picked(are_kept.clone()), picked).ok())?
    }

    /// The mesh once `placing` has moved it, as an object of this `name`.
    pub(super) fn placed(&self, placing: DAffine3, name: &str) -> Result<Self> {
        self.derived.get(Derivation::Placed(placing, name.to_owned()), || {
            let mut surface = self.surface.placed(placing);
            surface.labels.iter_mut().for_each(|names| names.push(name.to_owned()));
            Ok(Self::new_on(surface))
        })
    }

    /// Each of its objects, in order.
    pub(super) fn pieces(&self) -> Result<Arc<[Piece]>> {
        let (surface, all) = (&self.surface, 0..self.surface.faces.len() as u32);
        if surface.objects().count() == 1 {
            return Ok([(self.clone(), all.collect())].into());
        }
        let piece = |object: usize| {
            let faces: Vec<u32> = all.clone().filter(|&face| surface.object_of(face) == object).collect();
            (Self::new_on(surface.subset(&faces)), faces.into())
        };
        self.pieces.get((), || Ok((0..surface.objects().count()).map(piece).collect()))
    }

    /// What `planes` leave of it, if anything.
    pub(super) fn sectioned(&self, planes: &CuttingPlanes) -> Option<Self> {
        if planes.0.is_empty() {
            return Some(self.clone());
        }
        self.sections.get(planes.clone(), || Ok(self.surface.sectioned(planes).map(Self::new_on))).ok()?
    }

    /// The same with another `surface` of the same shape, for which its fields and its shadows still hold.
    pub(super) fn with_surface(&self, surface: Surface) -> Self {
        let (direction_fields, visibilities) = (self.direction_fields.clone(), self.visibilities.clone());
        Self { direction_fields, visibilities, ..Self::new_on(surface) }
    }

    /// The mesh in `view`. The index of the last view is kept.
    pub(super) fn seen(&self, view: View) -> Seen<'_> {
        Seen::sharing(&self.surface, view, self.indices.get(view, || Ok(SharedIndex::default())).unwrap_or_default())
    }

    /// What it hides from `view`.
    pub(crate) fn pyramid(&self, view: &View) -> Arc<DepthPyramid> {
        let make = || Arc::new(DepthPyramid::of(&self.surface, view));
        self.pyramids.get(*view, || Ok(make())).unwrap_or_else(|_| make())
    }

    /// Fails if the mesh has no texture coordinates for `flag` to use.
    pub(crate) fn check_uvs(&self, name: &Path, flag: &str) -> Result<()> {
        if self.surface.uvs.is_empty() {
            return Err(Error::file(name, format!("has no texture coordinates, which --{flag} needs")));
        }
        Ok(())
    }
}

fn soup(positions: &[[f64; 3]], triangles: &[[u32; 3]], uvs: &[[f32; 2]], colours: &[Colour]) -> Parsed<Soup> {
    for (kind, count) in [("texture coordinates", uvs.len()), ("colours", colours.len())] {
        if count != 0 && count != positions.len() {
            return Err(Fault::new(format!("has {count} {kind} for {} positions", positions.len())));
        }
    }
    let mut soup = Soup {
        positions: positions.iter().copied().map(DVec3::from_array).collect(),
        uvs: uvs.iter().copied().map(Vec2::from_array).collect(),
        colours: colours.to_vec(),
        ..Soup::unnamed()
    };
    for (number, corners) in triangles.iter().enumerate() {
        soup.polygon(corners, 0).map_err(|fault| Fault::new(format!("triangle {number}: {}", fault.cause)))?;
    }
    Ok(soup)
}

impl fmt::Debug for Mesh {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Mesh").field("triangles", &self.surface.faces.len()).finish_non_exhaustive()
    }
}
