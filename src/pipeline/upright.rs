//! Which way is up, where that is left to the model.

use std::borrow::Cow;

use glam::Vec3;

use crate::decode;
use crate::relief::Bed;
use crate::scene::{Model, Scene};
use crate::surface::Surface;

impl Model {
    fn has_usual_up(&self) -> bool {
        self.auto_up.is_none() && self.up == Self::default().up
    }

    /// Which way is up on `surface`.
    pub(crate) fn up_on(&self, surface: &Surface) -> [f64; 3] {
        let found = match self.auto_up {
            Some(true) => surface.stated_up.or_else(|| Some(surface.stance()?.up)),
            _ => surface.stated_up.filter(|_| self.has_usual_up()),
        };
        found.map_or(self.up, |up| up.as_dvec3().into())
    }

    /// A word for the user, if nobody has said which way is up and `surface` plainly does not stand on y.
    pub(crate) fn up_hint(&self, surface: &Surface) -> Option<String> {
        let is_unsaid = self.has_usual_up() && surface.stated_up.is_none();
        let up = is_unsaid.then(|| surface.stance())?.filter(|stance| stance.is_plain && stance.up != Vec3::Y)?.up;
        let axis = axis_name(up);
        Some(format!("its flat base suggests that {axis} is up; if it lies on its side, add --up {axis}"))
    }
}

/// Whether it has a flat base where a slicer would stand it.
pub(super) fn stands_on_z(surface: &Surface) -> bool {
    /// As a share of its area.
    const BASE: f64 = 0.02;
    let bed = Bed::under(surface, Vec3::Z);
    surface.faces.iter().filter(|face| bed.bears(face)).map(|face| f64::from(face.area())).sum::<f64>()
        > BASE * surface.area()
}

/// Such as `-z`.
pub(super) fn axis_name(axis: Vec3) -> String {
    format!("{}{}", if axis.min_element() < 0.0 { "-" } else { "" }, ["x", "y", "z"][axis.abs().max_position()])
}

impl Scene {
    /// Which way is up as `surface` is made. A relief stands on its flat base, if nobody has said.
    pub(super) fn standing_up(&self, surface: &Surface) -> Vec3 {
        let is_stl = self.model.as_ref().is_some_and(|model| decode::extension(&model.source) == "stl");
        let found = match self.relief.is_some() && self.is_up_unsaid(surface) {
            true if is_stl && stands_on_z(surface) => Some(Vec3::Z),
            true => surface.stance().map(|stance| stance.up),
            false => None,
        };
        found.unwrap_or_else(|| self.upright(surface).up())
    }

    pub(super) fn is_up_unsaid(&self, surface: &Surface) -> bool {
        surface.stated_up.is_none() && self.model.as_ref().is_some_and(Model::has_usual_up)
    }

    /// The same scene with its up settled for `surface`.
    pub(crate) fn upright(&self, surface: &Surface) -> Cow<'_, Self> {
        let Some(model) = self.model.as_ref() else { return Cow::Borrowed(self) };
        let up = model.up_on(surface);
        if up == model.up && model.auto_up != Some(true) {
            return Cow::Borrowed(self);
        }
        Cow::Owned(Self { model: Some(Model { up, auto_up: Some(false), ..model.clone() }), ..self.clone() })
    }
}
