//! Where the picture that will be exported lies in the window, which shows a little more all round.

use egui::emath::GuiRounding;
use egui::{Pos2, Rect, Ui};
use engrain::{Plot, Scene};
use glam::Vec2;

use super::state::State;

/// In points: the least that shows round the picture.
const MARGIN: f32 = 10.0;
/// In pixels, and in degrees.
const LARGEST_SIDE: f32 = 8192.0;
const WIDEST_LENS: f32 = 150.0;
/// CSS has 96 pixels to the inch.
pub const PIXELS_PER_MM: f32 = 96.0 / 25.4;

#[derive(Clone, Copy)]
pub struct Stage {
    pub canvas: Rect,
    pub frame: Rect,
    /// The frame, with the margins of a plot.
    pub sheet: Rect,
    /// Pixels for each of egui's points.
    pub zoom: f32,
    /// Points for each pixel of the picture, or of the page.
    pub scale: f32,
}

/// The sheet of `plot`, in the pixels of the `picture` on it. A model fills its sheet, and a page is never enlarged.
fn sheet_round(picture: egui::Vec2, plot: Plot, is_page: bool) -> egui::Vec2 {
    let margins = egui::Vec2::splat(2.0 * plot.margin);
    let usual = if is_page { picture / PIXELS_PER_MM + margins } else { Plot::A4.into() };
    let sheet = plot.sheet.map_or(usual, egui::Vec2::from);
    let filling = (picture / (sheet - margins).max(egui::Vec2::ONE)).max_elem();
    sheet * if is_page { filling.max(PIXELS_PER_MM) } else { filling }
}

impl Stage {
    /// With the size of the `page`, if that is what is shown.
    pub fn of(ui: &Ui, state: &State, page: Option<[f32; 2]>) -> Self {
        let (canvas, scene) = (ui.max_rect(), &state.scene);
        let picture = egui::Vec2::from(page.unwrap_or(scene.camera.size.map(|side| side as f32)));
        let sheet = scene.plot.map_or(picture, |plot| sheet_round(picture, plot, page.is_some()));
        let fit = ((canvas.size() - egui::Vec2::splat(2.0 * MARGIN)) / sheet).min_elem().max(1e-3);
        let (middle, scale) = (canvas.center() + state.loupe.shift.into(), fit * state.loupe.closeness.exp());
        let zoom = ui.pixels_per_point();
        let [mut frame, sheet] = [picture, sheet].map(|size| Rect::from_center_size(middle, size * scale));
        if page.is_some() {
            // Off the screen's pixels, its picture would be blurred.
            frame = Rect::from_min_size(frame.min.round_to_pixels(zoom), frame.size().round_to_pixels(zoom));
        }
        Self { canvas, frame, sheet, zoom, scale }
    }

    pub fn frame_pixels(self) -> [u32; 2] {
        [self.frame.width(), self.frame.height()].map(|side| (side * self.zoom).round().max(1.0) as u32)
    }

    pub fn pixel(self, at: Pos2) -> Vec2 {
        Vec2::new(at.x - self.canvas.min.x, at.y - self.canvas.min.y) * self.zoom
    }

    pub fn point(self, pixel: impl Into<Vec2>) -> Pos2 {
        let pixel = pixel.into();
        self.canvas.min + egui::vec2(pixel.x, pixel.y) / self.zoom
    }

    fn widening(self) -> f32 {
        self.canvas.height() / self.frame.height()
    }

    /// `scene` with a camera that sees the whole canvas, and in the frame just what its own does.
    pub fn on_screen(self, scene: &Scene) -> Scene {
        let (mut shown, wider) = (scene.clone(), self.widening());
        let camera = &mut shown.camera;
        camera.size = self.pixel(self.canvas.max).round().clamp(Vec2::ONE, Vec2::splat(LARGEST_SIDE)).as_uvec2().into();
        camera.span = camera.span.map(|span| span * f64::from(wider));
        camera.fov =
            camera.fov.map(|fov| (2.0 * ((fov / 2.0).to_radians().tan() * wider).atan().to_degrees()).min(WIDEST_LENS));
        // These are shares of the picture's height.
        shown
            .model
            .iter_mut()
            .for_each(|model| (model.outline_width, model.halo) = (model.outline_width / wider, model.halo / wider));
        (shown.print.scale, shown.sheet) = (None, None);
        shown
    }

    /// Gives `scene` the framing of `shown`, which is [`Stage::on_screen`] of it but has been moved.
    pub fn take_framing(self, shown: &Scene, scene: &mut Scene) {
        (scene.camera.target, scene.camera.span) =
            (shown.camera.target, shown.camera.span.map(|span| span / f64::from(self.widening())));
    }
}
