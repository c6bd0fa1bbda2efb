//! The true size of a model's picture, and its scale.

use glam::{UVec2, Vec2};

use crate::drape::flat::Drawing;
use crate::export::scale_bar::ScaleBar;
use crate::scene::{Plot, Scene, Unit};
use crate::surface::Surface;

impl Scene {
    /// In millimetres: the side of a pixel on the paper.
    pub(crate) fn pixel_size(&self) -> f32 {
        let Some(plot) = self.plot else { return 25.4 / self.print.dpi };
        let room = Vec2::from(plot.sheet.unwrap_or(Plot::A4)) - 2.0 * plot.margin;
        (room / UVec2::from(self.camera.size).as_vec2()).min_element()
    }

    /// In pixels of the picture: the width of the pen, if a model is plotted or is printed with one.
    pub(crate) fn pen_width(&self) -> Option<f32> {
        let millimetres = self.plot.map(|plot| plot.pen_width).or(self.print.pen_width);
        Some(millimetres.filter(|_| self.model.is_some())? / self.pixel_size())
    }

    /// Whether every line has one width.
    pub(crate) fn has_pen(&self) -> bool {
        self.plot.is_some() || self.print.pen_width.is_some()
    }

    /// Whether the picture of a model has been given a size on paper.
    pub(crate) fn is_printed(&self) -> bool {
        self.model.is_some() && (self.print.size.is_some() || self.sheet.is_some())
    }

    /// What the lengths of the model `surface` are in.
    pub(crate) fn unit(&self, surface: &Surface) -> Unit {
        let is_in_metres = surface.stated_unit == Some(Unit::M.millimetres());
        self.print.unit.unwrap_or(if is_in_metres { Unit::M } else { Unit::Mm })
    }

    /// The height of the picture in the model's units, if it is drawn to a scale.
    pub(crate) fn span_to_scale(&self, surface: &Surface) -> Option<f64> {
        let height = f64::from(self.pixel_size()) * f64::from(self.camera.size[1]);
        Some(height / self.print.scale? / self.unit(surface).millimetres())
    }

    /// The scale bar, if it has one, for a picture in which a `pixel` has this side on `surface`.
    pub(super) fn scale_bar(&self, surface: &Surface, pixel: f32) -> Option<ScaleBar> {
        self.print.scale_bar.then(|| ScaleBar {
            picture: UVec2::from(self.camera.size).as_vec2(),
            pixel: f64::from(pixel) * surface.unit * self.unit(surface).millimetres(),
            is_imperial: self.unit(surface) == Unit::In,
            scale: self.print.scale,
        })
    }

    /// The paper of its picture, with nothing on it.
    pub(super) fn blank_drawing(&self) -> Drawing {
        let size = UVec2::from(self.camera.size).as_vec2();
        Drawing { pixel_size: Some(self.pixel_size()), paper_size: self.paper_size(), ..Drawing::new(size, self.paper) }
    }

    /// In millimetres: the size on paper that was asked for, if the picture's pixels are still that size, rounded.
    pub(crate) fn paper_size(&self) -> Option<Vec2> {
        let pixels = UVec2::from(self.camera.size).as_vec2();
        self.print.size.map(Vec2::from).filter(|size| (size / self.pixel_size()).abs_diff_eq(pixels, 1.0))
    }
}
