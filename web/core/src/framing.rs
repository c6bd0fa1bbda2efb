//! How a model stands, and how much room it takes in a picture.

use engrain::interactive::Viewport;
use engrain::{Artwork, Result, Scene, Silent};
use glam::DVec3;
use serde::{Deserialize, Serialize};

use crate::model::Model;

/// The picture is this many times as long as it is broad while one side of the model is measured, so that only that side binds.
const NARROW: u32 = 8;

/// In the model's own coordinates.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Framing {
    pub up: DVec3,
    /// What the camera turns about.
    pub centre: DVec3,
    /// The width and height that a picture must take in.
    pub extent: [f64; 2],
    /// The longest side of the model's box.
    pub length: f64,
}

impl Framing {
    /// It holds the model as it is seen from an azimuth and an elevation. With no `up`, that is found from the model.
    pub fn of(model: &Model, up: Option<DVec3>, angles: [f32; 2]) -> Result<Self> {
        let mut scene = Scene::default();
        let settings = scene.model.insert(Default::default());
        settings.auto_up = Some(up.is_none());
        settings.up = up.map_or(settings.up, Into::into);
        let viewport = Viewport::of(Artwork::grow(&scene, &model.mesh.clone().into(), &[], &Silent)?)?;
        let up = viewport.up(&scene);
        scene.model.iter_mut().for_each(|model| (model.up, model.auto_up) = (up, Some(false)));
        [scene.camera.azimuth, scene.camera.elevation] = angles;
        let pinned = |shape: [u32; 2]| {
            let mut scene = scene.clone();
            scene.camera.size = shape.map(|side| 100 * side);
            viewport.pin(&mut scene);
            scene.camera
        };
        let (tall, wide) = (pinned([1, NARROW]), pinned([NARROW, 1]));
        Ok(Self {
            up: up.into(),
            centre: wide.target.unwrap_or_default().into(),
            extent: [tall.span.unwrap_or_default() / f64::from(NARROW), wide.span.unwrap_or_default()],
            length: model.size.max_element(),
        })
    }

    /// The height that a picture of `size` must take in.
    pub fn span(&self, size: [u32; 2]) -> f64 {
        self.extent[1].max(self.extent[0] * f64::from(size[1]) / f64::from(size[0]))
    }
}
