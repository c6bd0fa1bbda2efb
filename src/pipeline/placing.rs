//! How a model stands in a 3D file whose format says which way is up, and how large a unit is.

use glam::{DMat3, Vec3};

use super::upright::axis_name;
use crate::export::three_mf;
use crate::geom::maths;
use crate::scene::{Scene, Unit};
use crate::surface::Surface;

/// What is known of a model. Nothing is assumed of one whose own format says nothing, so it is written as it came.
#[derive(Clone, Copy)]
pub struct Placing {
    up: Option<Vec3>,
    unit: Unit,
    is_unit_known: bool,
    keeps_colours: bool,
}

impl Placing {
    pub fn of(scene: &Scene, surface: &Surface) -> Self {
        Self {
            up: surface.stated_up.map(|_| scene.upright(surface).up()),
            unit: scene.unit(surface),
            is_unit_known: surface.stated_unit.is_some() || (surface.stated_up.is_some() && scene.print.unit.is_some()),
            keeps_colours: scene.model.as_ref().is_none_or(|model| model.colour.is_none()),
        }
    }

    /// The turn that takes the model's up to `axis`.
    fn turn_to(self, axis: Vec3) -> DMat3 {
        maths::exact_matrix(maths::rotation_between(self.up.unwrap_or(axis), axis))
    }

    /// To glTF's metres, with y up.
    pub fn in_gltf(self) -> DMat3 {
        self.turn_to(Vec3::Y) * if self.is_unit_known { self.unit.millimetres() / Unit::M.millimetres() } else { 1.0 }
    }

    pub fn in_3mf(self) -> three_mf::Options {
        let unit = match self.unit {
            Unit::Um => "micron",
            Unit::Mm => "millimeter",
            Unit::Cm => "centimeter",
            Unit::M => "meter",
            Unit::In => "inch",
        };
        three_mf::Options { unit, placing: self.turn_to(Vec3::Z), keeps_colours: self.keeps_colours }
    }

    /// How a slicer would mistake an STL of the model, if it would.
    pub fn lost_in_stl(self) -> Option<String> {
        let unit = (self.is_unit_known && self.unit != Unit::Mm)
            .then(|| format!("has a unit of {} mm", self.unit.millimetres()));
        let up = self.up.filter(|&up| up != Vec3::Z).map(|up| format!("has {} up", axis_name(up)));
        let facts = Vec::from_iter(unit.into_iter().chain(up)).join(" and ");
        (!facts.is_empty()).then(|| {
            format!("the model {facts}, but a slicer takes an STL for millimetres with z up; a .3mf says which it is")
        })
    }
}
