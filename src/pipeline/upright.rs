//! Which way is up, where that is left to the model.

use std::borrow::Cow;

use glam::Vec3;

use crate::scene::{Model, Scene};
use crate::surface::Surface;

impl Model {
    pub(super) fn has_usual_up(&self) -> bool {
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

/// Such as `-z`.
pub(super) fn axis_name(axis: Vec3) -> String {
    format!("{}{}", if axis.min_element() < 0.0 { "-" } else { "" }, ["x", "y", "z"][axis.abs().max_position()])
}

impl Scene {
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
