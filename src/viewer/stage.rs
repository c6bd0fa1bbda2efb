//! Where the picture that will be exported lies in the window, which shows a little more all round.

use egui::{Pos2, Rect, Ui};
use engrain::{Plot, Scene};
use glam::Vec2;

/// In points: the least that shows round the picture.
const MARGIN: f32 = 10.0;
/// In pixels, and in degrees.
const LARGEST_SIDE: f32 = 8192.0;
const WIDEST_LENS: f32 = 150.0;

#[derive(Clone, Copy)]
pub struct Stage {
    pub canvas: Rect,
    pub frame: Rect,
    /// The frame, with the margins of a plot.
    pub sheet: Rect,
    /// Pixels for each of egui's points.
    pub zoom: f32,
}

impl Stage {
    pub fn of(ui: &Ui, scene: &Scene) -> Self {
        let (canvas, [width, height]) = (ui.max_rect(), scene.camera.size.map(|side| side as f32));
        let picture = egui::vec2(width, height);
        let sheet = scene.plot.map_or(picture, |plot| {
            let sheet = egui::Vec2::from(plot.sheet.unwrap_or(Plot::A4));
            let room = (sheet - egui::Vec2::splat(2.0 * plot.margin)).max(egui::Vec2::ONE);
            sheet * (picture / room).max_elem()
        });
        let fit = ((canvas.size() - egui::Vec2::splat(2.0 * MARGIN)) / sheet).min_elem().max(1e-3);
        let [frame, sheet] = [picture, sheet].map(|size| Rect::from_center_size(canvas.center(), size * fit));
        Self { canvas, frame, sheet, zoom: ui.pixels_per_point() }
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
        shown.print.scale = None;
        shown
    }

    /// Gives `scene` the framing of `shown`, which is [`Stage::on_screen`] of it but has been moved.
    pub fn take_framing(self, shown: &Scene, scene: &mut Scene) {
        (scene.camera.target, scene.camera.span) =
            (shown.camera.target, shown.camera.span.map(|span| span / f64::from(self.widening())));
    }
}
