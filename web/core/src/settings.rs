//! The page's few settings, and the scene that they stand for.

use engrain::interactive::camera_axes;
use engrain::{
    Backend, Camera, Colour, Error, Field, Lamp, Layer, Length, Plot, Relief, Result, Scene, Structure, Unit,
};
use glam::{DVec2, Vec3};
use serde::Deserialize;

use crate::framing::Framing;

/// In pixels: marks are sized for a picture with this shorter side, at which a screen can still tell them apart. A larger
/// picture then has the same marks.
const USUAL_SIDE: u32 = 1200;
/// That of a layer which has none of its own.
const USUAL_GAMMA: f32 = 0.9;

/// `web/src/settings.ts` describes each.
#[derive(Deserialize)]
pub struct Settings {
    style: Option<String>,
    sample: String,
    crop: Option<[f32; 4]>,
    strokes: Option<usize>,
    size: f64,
    darkness: f32,
    contrast: f32,
    field: Option<Field>,
    angle: f32,
    ink: Option<Colour>,
    paper: Option<Colour>,
    outline: bool,
    shadows: bool,
    light: DVec2,
    pub framing: Framing,
    azimuth: f32,
    elevation: f32,
    zoom: f32,
    pan: DVec2,
    medium: Medium,
    width: u32,
    height: u32,
    sheet: String,
    pen: f32,
    depth: f64,
    carved: bool,
    through: bool,
    pub faces: Vec<String>,
    pub unit: Unit,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Medium {
    Picture,
    Plot,
    Relief,
}

impl Settings {
    /// The factor on the size that the library gives marks.
    pub fn enlargement(&self) -> f64 {
        self.size.exp2()
    }

    /// The scene, but for [`Settings::enlargement`], which only a grown one can tell.
    pub fn scene(&self, model: &str) -> Result<Scene> {
        let mut scene = Scene::on_model(model, &self.sample);
        scene.layers[0].crop = self.crop;
        // The bare part of the pad is no part of the pattern.
        scene.layers[0].wrap = self.strokes.map(|_| false);
        if let Some(style) = &self.style {
            scene.apply_style(style)?;
        }
        self.set_marks(&mut scene);
        self.set_colours(&mut scene);
        self.set_medium(&mut scene)?;
        self.set_view(&mut scene);
        Ok(scene)
    }

    /// Makes the most of a pad with only a few strokes, which are of this `structure`. They would be repeated as they lie,
    /// far apart and too pale to show any form, so they become marks that crowd in the shade.
    pub fn flesh_out(&self, layer: &mut Layer, structure: Structure) {
        /// More strokes than this show how close they are meant to be.
        const FEW: usize = 12;
        /// The share of the paper that they cover in the shade.
        const COVER: f32 = 0.35;
        let is_few = self.strokes.is_some_and(|count| count <= FEW);
        if is_few && matches!(structure, Structure::Lattice | Structure::Marks) {
            (layer.structure, layer.cover) = (Some(Structure::Marks), Some(COVER));
        }
    }

    fn set_marks(&self, scene: &mut Scene) {
        for layer in &mut scene.layers {
            layer.density *= self.darkness.exp2();
            if self.contrast != 0.0 {
                layer.gamma = Some(layer.gamma.unwrap_or(USUAL_GAMMA) * self.contrast.exp2());
            }
            layer.field = self.field.unwrap_or(layer.field);
            layer.angle += self.angle;
        }
        scene.model.get_or_insert_default().outline = self.outline;
        scene.light.shadows = self.shadows;
    }

    fn set_colours(&self, scene: &mut Scene) {
        let model = scene.model.get_or_insert_default();
        scene.paper = self.paper;
        model.outline_colour = self.ink;
        // In a woodcut the ink is on the block, and the marks are where the paper shows.
        let is_block = model.colour.is_some();
        let (under, marks) = if is_block { (self.ink, self.paper) } else { (self.paper, self.ink) };
        model.colour = under.or(model.colour);
        scene.layers.iter_mut().for_each(|layer| layer.colour = marks.or(layer.colour));
    }

    fn set_medium(&self, scene: &mut Scene) -> Result<()> {
        scene.camera.size = [self.width, self.height];
        match self.medium {
            Medium::Picture => {}
            Medium::Plot => {
                let sheet = Plot::sheet_named(&self.sheet).ok_or_else(|| Error::setting("plot", "is no sheet"))?;
                let plot = scene.plot.insert(Plot::default());
                (plot.sheet, plot.pen_width) = (Some(sheet), self.pen);
                scene.fit_to_sheet();
            }
            Medium::Relief => {
                let mut height = Length::from(if self.carved { -self.depth } else { self.depth });
                height.unit = Some(Unit::Mm);
                let relief = scene.relief.insert(Relief::default());
                (relief.height, relief.through) = (height, self.through);
                scene.layers.iter_mut().for_each(|layer| layer.only.extend(self.faces.iter().cloned()));
                scene.print.unit = Some(self.unit);
                // A style's third layer is for its deepest shade, and a relief has none.
                scene.layers.truncate(2);
                // A print has no paper, and is shown in clay.
                scene.model.get_or_insert_default().colour = None;
            }
        }
        Ok(())
    }

    /// The light and the pan keep to the picture as the model turns.
    fn set_view(&self, scene: &mut Scene) {
        let model = scene.model.get_or_insert_default();
        (model.up, model.auto_up) = (self.framing.up.into(), Some(false));
        (scene.camera.azimuth, scene.camera.elevation, scene.camera.zoom) = (self.azimuth, self.elevation, self.zoom);

        let [right, up, back] = camera_axes(scene).map(|axis| Vec3::from(axis).as_dvec3());
        let span = self.framing.span(scene.camera.size);
        scene.camera.span = Some(span);
        scene.camera.target = Some((self.framing.centre - (right * self.pan.x + up * self.pan.y) * span).into());

        let facing = (1.0 - self.light.length_squared()).max(0.0).sqrt();
        let direction = right * self.light.x + up * self.light.y + back * facing;
        scene.light.lamps = Some(vec![Lamp::towards(direction.into())]);
    }
}

/// `scene` without what does not change its marks, so that an equal one need not be grown again.
pub fn for_growth(scene: &Scene) -> Scene {
    let mut grown = scene.clone();
    (grown.backend, grown.outputs) = (Backend::Cpu, Vec::new());
    // A pen's marks are sized and traced for the view.
    if scene.plot.is_none() {
        grown.camera = Camera::default();
        grown.camera.size = [USUAL_SIDE; 2];
    }
    if scene.layers.iter().any(|layer| layer.field == Field::View) {
        (grown.camera.azimuth, grown.camera.elevation) = (scene.camera.azimuth, scene.camera.elevation);
    }
    if scene.relief.is_some() {
        grown.light = Default::default();
    }
    grown
}
