//! Between points of the window and places on what it shows.

use egui::Pos2;
use engrain::interactive::{Viewport, camera_axes};
use engrain::{Key, Scene};
use glam::{DVec3, Vec3};

use super::keys;
use super::stage::Stage;

/// The model or the page, as it lies on the stage.
#[derive(Clone, Copy)]
pub struct OnStage<'a> {
    /// A page has none.
    pub viewport: Option<&'a Viewport>,
    pub stage: Stage,
    /// As [`Stage::on_screen`].
    pub scene: &'a Scene,
}

impl OnStage<'_> {
    /// In its own units.
    pub fn diagonal(self) -> f64 {
        self.viewport.map_or((self.stage.frame.size().length() / self.stage.scale).into(), Viewport::diagonal)
    }

    /// The place that is seen `at`, if anything is there.
    pub fn pick(self, at: Pos2) -> Option<DVec3> {
        match self.viewport {
            Some(viewport) => viewport.pick(self.scene, self.stage.pixel(at).into()).map(DVec3::from),
            None => self.stage.frame.contains(at).then(|| self.level_with(DVec3::ZERO, at)),
        }
    }

    /// Where `place` is, and how many points one of its units is there.
    pub fn project(self, place: DVec3) -> (Pos2, f32) {
        let Stage { frame, scale, zoom, .. } = self.stage;
        let Some(viewport) = self.viewport else {
            return (frame.min + egui::vec2(place.x as f32, place.y as f32) * scale, scale);
        };
        let (pixel, per_unit) = viewport.project(self.scene, place.into());
        (self.stage.point(pixel), per_unit / zoom)
    }

    /// Where `key` is, and the handle that sets its reach.
    pub fn grips(self, key: &Key) -> [Pos2; 2] {
        let (at, per_unit) = self.project(keys::place(key));
        let tip = keys::direction(key).map(|direction| self.project(keys::place(key) + direction * key.radius / 2.0).0);
        [at, tip.unwrap_or(at + egui::Vec2::X * key.radius as f32 * per_unit)]
    }

    /// The place that is seen `at`, as far from the eye as `beside`, whether or not the model is there.
    pub fn level_with(self, beside: DVec3, at: Pos2) -> DVec3 {
        let (from, per_unit) = self.project(beside);
        let [right, up, _] = match self.viewport {
            Some(_) => camera_axes(self.scene).map(Vec3::from),
            None => [Vec3::X, Vec3::NEG_Y, Vec3::Z],
        };
        beside + ((right * (at.x - from.x) - up * (at.y - from.y)) / per_unit).as_dvec3()
    }
}
