//! The description of a job. Flags, scene files and the viewer all fill these types.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::length::{Length, Unit};
use super::materials::MaterialKind;
use super::objects::Object;
use super::paper::sized_or_named;
use super::relief::Relief;
use super::sheet::{Aspect, Section, Sheet, SheetView};
use crate::drape::flat::Edge;
use crate::export::assembly::Strokes;
use crate::field::{Draws, Field, Key, Map, Paint, Shading};
use crate::geom::colour::Colour;
use crate::gpu::Backend;
use crate::grow::Method;
use crate::pattern::Structure;
use crate::relief::Profile;
use crate::render::outline::LineKind;
use crate::texel::Gaps;

/// A whole job: what to draw on, with which layers, and what to write.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
#[non_exhaustive]
pub struct Scene {
    /// Fixes every random choice.
    pub seed: u64,
    /// Where batches are scored. The result is the same on each.
    pub backend: Backend,
    /// Where pictures of a model are drawn.
    pub renderer: Backend,
    /// The colour behind the drawing. By default it is white, or on a page the sample's own.
    pub paper: Option<Colour>,
    /// A saved arrangement to use instead of growing.
    pub arrangement: Option<PathBuf>,
    /// The files to write; the extension picks the format.
    pub outputs: Vec<PathBuf>,
    /// The model to draw on. A scene has either this or a page.
    pub model: Option<Model>,
    /// Further models, and parts of the model that are treated apart. A model that one of these names as its source is drawn
    /// only as they say.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub objects: Vec<Object>,
    /// The page to draw on.
    pub page: Option<Page>,
    /// The lighting of the model.
    pub light: Light,
    /// The view of the model.
    pub camera: Camera,
    /// If set, pictures and drawings show the model cut.
    pub section: Option<Section>,
    /// If set, pictures and drawings are a sheet of views and words.
    pub sheet: Option<Sheet>,
    /// The size on paper of a picture of the model.
    pub print: Print,
    /// How 3D files are written.
    pub export: Export,
    /// If set, 3D files hold the model with its marks raised or carved, and pictures show that.
    pub relief: Option<Relief>,
    /// If set, SVG files are written for a pen plotter, and pictures of a model show what the pen would draw.
    pub plot: Option<Plot>,
    /// If set, pictures are written as a numbered sequence.
    pub frames: Option<Frames>,
    /// The patterns, lowest first.
    pub layers: Vec<Layer>,
    /// If it is one view of a sheet: the pixels that stand for a thousandth of the picture's height.
    #[serde(skip)]
    pub(crate) line_unit: Option<f32>,
    /// What is painted on the model for every layer.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub paint: Vec<Paint>,
}

/// A model, and how it is drawn under its ink.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
#[non_exhaustive]
pub struct Model {
    /// An OBJ, STL, PLY, glTF, GLB, 3MF, FBX or OFF file, or the name of a built-in.
    pub source: PathBuf,
    /// Which way is up.
    pub up: [f64; 3],
    /// Whether up is found from the model: from what its file says, or else from its flat base. By default only a file that
    /// says is followed, and only while `up` is y.
    pub auto_up: Option<bool>,
    /// The groups, objects or materials that are taken out of it.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub without: Vec<String>,
    /// Whether the scene's objects stand side by side. By default they do if none has a place, and they would otherwise pass
    /// through each other.
    pub row: Option<bool>,
    /// Whether the model itself is shaded in pictures, where otherwise it is bare paper.
    pub shaded: bool,
    /// The colour of the model under its ink. By default it is the sample's paper, or else the scene's.
    pub colour: Option<Colour>,
    /// From 0 to 1: how strongly the colours of its materials, textures and vertices darken the tone.
    pub colour_tone: f32,
    /// A picture that colours the model through its texture coordinates, in place of its materials.
    pub texture: Option<PathBuf>,
    /// Faces that meet at more degrees than this form a crease. By default the file's normals and smoothing groups decide, or
    /// where it has none, 42.
    pub crease_angle: Option<f32>,
    /// Whether pictures and drawings show its shadow on the ground.
    pub ground: bool,
    /// Whether its lines are drawn.
    pub outline: bool,
    /// Which those are. By default contours, creases, borders and intersections.
    pub lines: Option<Vec<LineKind>>,
    /// How many suggestive contours, ridges and valleys there are: at 2, those half as marked are drawn too.
    pub detail: f32,
    /// Whether hidden edges are drawn, dashed.
    pub hidden_lines: bool,
    /// The width of a bare strip behind a part that passes in front of another, in thousandths of the picture's height.
    pub halo: f32,
    /// By default black, or white on dark paper.
    pub outline_colour: Option<Colour>,
    /// A sample with whose strokes the lines are drawn.
    pub outline_sample: Option<PathBuf>,
    /// The width of outlines, in thousandths of the picture's height.
    pub outline_width: f32,
    /// How far straight lines run past their corners, in thousandths of the picture's height.
    #[serde(skip_serializing_if = "is_zero")]
    pub overshoot: f32,
    /// How much heavier edges are on the side away from a light at the top left: 1 makes them twice as wide.
    #[serde(skip_serializing_if = "is_zero")]
    pub shadow_weight: f32,
    /// A volume to carve the model from: a file, a folder of slices or the name of a built-in.
    pub solid: Option<PathBuf>,
    /// The length of the volume's longest side, in model units. By default the model just fits in it.
    pub solid_size: Option<f64>,
}

/// A flat page. Lengths are in CSS pixels.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
#[non_exhaustive]
pub struct Page {
    /// Width and height. By default, those of the region, the paths or the tone map.
    pub size: Option<[f32; 2]>,
    /// An SVG file whose shapes are filled.
    pub region: Option<PathBuf>,
    /// What happens to marks at the region's outline.
    pub edge: Edge,
    /// An SVG file along whose paths the sample is grown.
    pub along: Option<PathBuf>,
    /// Whether the result is a tile that wraps.
    pub seamless: bool,
    /// A picture whose darkness the ink follows.
    pub tone_map: Option<PathBuf>,
    /// Pixels of a PNG for each CSS pixel.
    pub zoom: f32,
}

/// Distant lamps, and what they cannot reach.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
#[non_exhaustive]
pub struct Light {
    /// The share of the light that comes from everywhere.
    pub ambient: f32,
    /// Whether the model casts shadows on itself.
    pub shadows: bool,
    /// How strongly hollows darken; 0 is not at all.
    pub occlusion: f32,
    /// In degrees: how wide each lamp looks, which softens its shadows. By default they are hard on the model, and soft on the
    /// ground.
    pub lamp_size: Option<f32>,
    /// By default one, above the camera's left. With none, density is even.
    pub lamps: Option<Vec<Lamp>>,
}

/// One distant lamp.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Lamp {
    /// Towards the lamp.
    pub direction: [f64; 3],
    /// 1 takes a surface that faces it to bare paper.
    pub strength: f32,
}

/// How depth is shown.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Projection {
    /// Far things are smaller.
    #[default]
    Perspective,
    /// Parallel lines stay parallel.
    #[cfg_attr(feature = "cli", value(alias = "ortho"))]
    Orthographic,
    /// Perspective in which upright lines stay upright.
    TwoPoint,
    /// Orthographic, from the corner nearest to the azimuth, so that all three axes have one scale.
    #[cfg_attr(feature = "cli", value(alias = "iso"))]
    Isometric,
}

impl Projection {
    pub(crate) fn is_perspective(self) -> bool {
        matches!(self, Self::Perspective | Self::TwoPoint)
    }
}

/// The view of a model.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
#[non_exhaustive]
pub struct Camera {
    /// Degrees round the up axis. With y up, 0 looks from +z and 90 from +x.
    pub azimuth: f32,
    /// Degrees above the horizon.
    pub elevation: f32,
    /// How depth is shown.
    pub projection: Projection,
    /// Magnifies the framed view.
    pub zoom: f32,
    /// The picture's width and height, in pixels.
    pub size: [u32; 2],
    /// The point in the middle of the picture. By default the model is centred.
    pub target: Option<[f64; 3]>,
    /// The height of the picture at the target, in model units. By default the model just fits.
    pub span: Option<f64>,
    /// Where the eye is, in place of the azimuth, the elevation and the span. It may be inside the model.
    pub position: Option<[f64; 3]>,
    /// The angle that the picture's height takes in, in degrees. By default 40 from a position, and otherwise a long lens.
    pub fov: Option<f32>,
    /// Degrees by which it is turned anticlockwise about its line of sight.
    #[serde(skip_serializing_if = "is_zero")]
    pub roll: f32,
    /// How far the picture is moved to the right and up from the line of sight, as shares of its height.
    #[serde(skip_serializing_if = "is_unshifted")]
    pub shift: [f32; 2],
}

impl Camera {
    /// Its azimuth and its elevation, as its projection has them.
    pub(crate) fn angles(&self) -> [f32; 2] {
        /// In degrees: the elevation of a cube's diagonal.
        const ISOMETRIC: f32 = 35.264_39;
        match self.projection {
            Projection::Isometric => [(self.azimuth / 90.0).floor() * 90.0 + 45.0, ISOMETRIC.copysign(self.elevation)],
            _ => [self.azimuth, self.elevation],
        }
    }
}

/// A setting that is zero is not written, so that its scene may be of an earlier version.
fn is_zero(value: &f32) -> bool {
    *value == 0.0
}

fn is_unshifted(shift: &[f32; 2]) -> bool {
    shift.iter().all(is_zero)
}

/// The size on paper of a picture of a model.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
#[non_exhaustive]
pub struct Print {
    /// Pixels to the inch. A plot takes its size from its sheet instead.
    pub dpi: f32,
    /// In millimetres: the exact size of a PDF's page, while [`Camera::size`] is that size in pixels, rounded.
    pub size: Option<[f32; 2]>,
    /// A length on the paper over the same length on the model, in an orthographic view: 0.5 is 1:2.
    pub scale: Option<f64>,
    /// What the model's lengths are in. By default metres for glTF and FBX, and otherwise millimetres.
    pub unit: Option<Unit>,
    /// Whether an orthographic view has a scale bar.
    pub scale_bar: bool,
    /// In millimetres: the one width of every line and dot of the layers, wherever they are on the model.
    pub pen_width: Option<f32>,
    /// In millimetres, in place of [`Model::outline_width`]. By default, the pen's width if that is given.
    pub outline_width: Option<f32>,
}

/// How 3D files are written.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
#[non_exhaustive]
pub struct Export {
    /// By default lines in OBJ, ribbons in GLB and tubes in STL.
    pub strokes: Option<Strokes>,
    /// How far marks are raised, in model units. By default, just enough to avoid z-fighting.
    pub lift: Option<f64>,
    /// Whether the model is left out.
    pub marks_only: bool,
    /// A PNG file for the ink in the model's texture space. OBJ and GLB files then use it in place of marks.
    pub bake: Option<PathBuf>,
    /// The side of the baked texture, in pixels.
    pub bake_size: u32,
    /// Whether a bake lays out new texture coordinates though the model has some.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub unwrap: bool,
}

/// A sheet of paper and a pen. Lengths are in millimetres.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
#[non_exhaustive]
pub struct Plot {
    /// Width and height. By default A4, or for a page its own size plus the margins. A scene file may give its name.
    #[serde(deserialize_with = "sized_or_named")]
    pub sheet: Option<[f32; 2]>,
    /// The bare border on each side.
    pub margin: f32,
    /// The width of the line that the pen draws.
    pub pen_width: f32,
}

/// What turns in a turntable.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Turn {
    /// The camera goes round the model.
    #[default]
    Camera,
    /// The lamps go round the model.
    Light,
}

/// One full turn, as numbered pictures of one arrangement.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
#[non_exhaustive]
pub struct Frames {
    /// Frames in the turn.
    pub count: u32,
    /// What turns.
    pub turn: Turn,
    /// The first and last frame to write, counted from 1. By default all.
    pub range: Option<[u32; 2]>,
}

/// What a layer is drawn on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum DrawnOn {
    /// The model, or the page.
    #[default]
    Surface,
    /// The model's shadow on the ground.
    Ground,
    /// The faces that a section opens.
    Section,
}

impl DrawnOn {
    pub(crate) fn is_surface(&self) -> bool {
        *self == Self::Surface
    }
}

/// One sample and how it is grown. Whatever is `None` is decided from the sample.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
#[non_exhaustive]
pub struct Layer {
    /// An SVG drawing, a photograph, or the name of a built-in.
    pub sample: PathBuf,
    /// What it is called in the viewer and in files. By default, as its sample is.
    pub name: Option<String>,
    /// Whether it is left out, and only kept.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub hidden: bool,
    /// What it is drawn on.
    #[serde(skip_serializing_if = "DrawnOn::is_surface")]
    pub on: DrawnOn,
    /// Which of the scene's objects it was made for, if it is none of the scene's own layers.
    #[serde(skip)]
    pub(crate) object: Option<usize>,
    /// What the sample is a drawing of. By default, that is found from it.
    pub structure: Option<Structure>,
    /// Whether the sample is a tile.
    pub wrap: Option<bool>,
    /// Marks nearer than this, in the sample's pixels, are one motif.
    pub group_distance: Option<f32>,
    /// For a photograph: a picture that is white on its marks.
    pub mask: Option<PathBuf>,
    /// For a photograph: the colour between its marks.
    pub background: Option<Colour>,
    /// The part of the sample to use: its left, top, width and height, in the sample's pixels.
    pub crop: Option<[f32; 4]>,
    /// For a photograph: how far a mark's colour is from the background's at least, where 1 is from black to white.
    pub threshold: Option<f32>,
    /// For a photograph: whether its marks become vector fills.
    pub trace: bool,
    /// For a photograph on a page: what shows between its marks.
    pub gaps: Gaps,
    /// By what share of their breadth marks may overlap.
    pub overlap: f32,
    /// The places from which growth spreads.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub starts: Vec<Vec<f64>>,
    /// How elements are chosen and placed.
    pub method: Method,
    /// How far an element sees its neighbours, in the sample's pixels.
    pub visibility: Option<f32>,
    /// Along a path, and for [`Method::Lloyd`]: how many rings of neighbours are compared.
    pub rings: Option<u32>,
    /// How far one copied patch reaches, in the sample's pixels.
    pub patch: Option<f32>,
    /// From 0 to 1: how freely similar elements exchange their size, angle and colour.
    pub variation: f32,
    /// Sizes the pattern so that the unshaded surface would hold about this many elements.
    pub count: Option<u64>,
    /// Model units, or page pixels, for each pixel of the sample.
    pub scale: Option<f64>,
    /// Sizes the pattern so that each element has a square of this side to itself, in place of `count` and `scale`.
    pub spacing: Option<Length>,
    /// Sizes it by the distance from one line to the next where it is darkest, or from one brick or cell to the next along
    /// its row.
    pub pitch: Option<Length>,
    /// Its own height, in place of [`Relief::height`].
    pub relief: Option<Length>,
    /// Its own profile, in place of [`Relief::profile`].
    pub profile: Option<Profile>,
    /// Whether dark is high, where its brightness is its height.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub invert: bool,
    /// The factor on marks per area; their size stays.
    pub density: f32,
    /// The factor on each mark's ink.
    pub weight: f32,
    /// Replaces the sample's colours.
    pub colour: Option<Colour>,
    /// Whether marks take the colour of the model under them.
    pub tinted: bool,
    /// Marks take whichever of these is nearest to the colour of the model under them.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub pens: Vec<Colour>,
    /// Where the sample's up points.
    pub field: Field,
    /// Degrees by which the field is turned, anticlockwise.
    pub angle: f32,
    /// The factor on the distance over which a `hatching` field is smoothed. By default 1.
    pub calm: Option<f32>,
    /// The centre of an `around` or `radial` field. By default, that of the model or page.
    pub centre: Option<Vec<f64>>,
    /// The axis of an `around`, `radial` or `sections` field.
    pub axis: Option<[f64; 3]>,
    /// How the layer gets lighter.
    pub shade: Shading,
    /// Which part of a model's tone it draws.
    #[serde(skip_serializing_if = "Draws::is_all")]
    pub draws: Draws,
    /// From 0 to 1: the share that is left out over the middle of a flat face, so that its material is only indicated.
    #[serde(skip_serializing_if = "is_zero")]
    pub fade: f32,
    /// The darknesses, from 0 to 1, between which density goes from `lightest` to `darkest`.
    pub tone_range: Option<[f32; 2]>,
    /// Above 1, middle tones are lighter.
    pub gamma: Option<f32>,
    /// The density in the light, where 1 is the sample's.
    pub lightest: Option<f32>,
    /// The density in the dark.
    pub darkest: Option<f32>,
    /// The share of the paper under ink where the layer is fullest, before its weight and density. It suits any sample,
    /// where `darkest`, which overrides it, depends on how closely that was drawn.
    pub cover: Option<f32>,
    /// The names of the groups, objects or materials to draw on. By default, all.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub only: Vec<String>,
    /// If set, it is drawn only on the parts whose names say that they are of this, of which there may be none.
    pub material: Option<MaterialKind>,
    /// The groups, objects or materials that stay bare.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub except: Vec<String>,
    /// Values set at places.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub keys: Vec<Key>,
    /// Values read from pictures or vertex colours.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub maps: Vec<Map>,
    /// What is painted on the model for this layer alone, over [`Scene::paint`].
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub paint: Vec<Paint>,
}

impl Scene {
    /// A scene that grows `sample` over `model`.
    pub fn on_model(model: impl Into<PathBuf>, sample: impl Into<PathBuf>) -> Self {
        Self {
            model: Some(Model { source: model.into(), ..Default::default() }),
            layers: vec![Layer::of(sample)],
            ..Default::default()
        }
    }

    /// A scene that grows `sample` over a page of `size` CSS pixels.
    pub fn on_page(size: [f32; 2], sample: impl Into<PathBuf>) -> Self {
        Self {
            page: Some(Page { size: Some(size), ..Default::default() }),
            layers: vec![Layer::of(sample)],
            ..Default::default()
        }
    }
}

impl Scene {
    /// Gives the picture of a plotted model the shape of its sheet within the margins, so that the model fills that.
    /// If it is a [`Sheet`] of views and is not plotted, the picture gets [`Print::size`], which is then A4 by default.
    pub fn fit_to_sheet(&mut self) {
        /// In pixels: the shorter side, and the most that the longer may be.
        const SIDES: [f32; 2] = [1600.0, 16_000.0];
        if let Some(plot) = self.plot.filter(|_| self.model.is_some()) {
            let room = plot.sheet.unwrap_or(Plot::A4).map(|side| (side - 2.0 * plot.margin).max(f32::EPSILON));
            self.camera.size =
                room.map(|side| (SIDES[0] * side / room[0].min(room[1])).clamp(SIDES[0], SIDES[1]) as u32);
        } else if let Some(sheet) = &self.sheet {
            let is_plan = |view: &&SheetView| matches!(view.show, Aspect::Top | Aspect::Bottom);
            let plans = sheet.views.iter().filter(is_plan).count();
            let is_wide = sheet.views.len() > 2 * plans + 1 || sheet.views.len() > 2;
            let size = *self.print.size.get_or_insert(if is_wide { [Plot::A4[1], Plot::A4[0]] } else { Plot::A4 });
            self.camera.size = size.map(|side| (side / 25.4 * self.print.dpi).round() as u32);
        }
    }
}

impl Layer {
    /// A layer of `sample` with every default.
    pub fn of(sample: impl Into<PathBuf>) -> Self {
        Self { sample: sample.into(), ..Default::default() }
    }

    /// Whether it is one of the scene's own, which an object's own layers take the place of.
    pub(crate) fn is_for_all(&self) -> bool {
        self.object.is_none() && self.only.is_empty() && self.on.is_surface()
    }

    pub(crate) fn takes_model_colour(&self) -> bool {
        self.tinted || !self.pens.is_empty()
    }
}

impl Relief {
    /// That of `layer`, unless it is left to its sample.
    pub(crate) fn profile_of(&self, layer: &Layer) -> Option<Profile> {
        layer.profile.or(Some(self.profile).filter(|&profile| profile != Profile::Square)).filter(|_| !self.through)
    }
}

impl Lamp {
    /// A lamp of full strength.
    pub fn towards(direction: [f64; 3]) -> Self {
        Self { direction, strength: 1.0 }
    }
}

impl Scene {
    /// The files that the scene reads, and the names of the built-ins.
    pub fn inputs(&self) -> Vec<PathBuf> {
        self.clone().inputs_mut().map(|input| input.clone()).collect()
    }

    pub(crate) fn inputs_mut(&mut self) -> impl Iterator<Item = &mut PathBuf> {
        let model = self.model.iter_mut().flat_map(|model| {
            [Some(&mut model.source), model.solid.as_mut(), model.texture.as_mut(), model.outline_sample.as_mut()]
        });
        let page =
            self.page.iter_mut().flat_map(|page| [page.region.as_mut(), page.along.as_mut(), page.tone_map.as_mut()]);
        let layers = self.layers.iter_mut().flat_map(|layer| {
            layer.maps.iter_mut().map(|map| &mut map.source).chain([&mut layer.sample]).chain(&mut layer.mask)
        });
        let objects = self.objects.iter_mut().flat_map(|object| [object.source.as_mut(), object.sample.as_mut()]);
        let section = self.section.iter_mut().map(|section| section.sample.as_mut());
        model.chain(objects).chain(section).chain(page).flatten().chain(layers).chain(&mut self.arrangement)
    }
}

/// Which ends [`join`](crate::join) joins.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Joining {
    /// The widest gap, in CSS pixels. By default a fortieth of the page's diagonal.
    pub distance: Option<f32>,
    /// The sharpest turn, in degrees.
    pub angle: f32,
}

impl Plot {
    /// The sheet on which a model is plotted if none is named.
    pub const A4: [f32; 2] = [210.0, 297.0];

    /// The size of `a0` to `a6`, `letter` or `tabloid`, in any letter case. Each may end in `-landscape`.
    pub fn sheet_named(name: &str) -> Option<[f32; 2]> {
        super::paper::named(name)
    }
}
