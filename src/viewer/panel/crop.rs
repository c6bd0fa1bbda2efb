//! The picture that a layer is grown from, on which a box can be dragged to choose a patch.

use std::path::{Path, PathBuf};
use std::time::SystemTime;

use egui::{Color32, ColorImage, Image, Rect, Sense, Stroke, StrokeKind, TextureHandle, Ui, Vec2};
use engrain::{Layer, Picture};

/// In points: the room for the picture, and for what engrain makes of it.
const ROOM: [Vec2; 2] = [Vec2::new(170.0, 170.0), Vec2::new(100.0, 170.0)];
/// In points: a smaller box is a slip of the hand.
const SMALLEST: f32 = 6.0;
const BOX: Color32 = Color32::from_rgb(213, 94, 0);

#[derive(Default)]
pub struct Cropper {
    /// The file that was last read, as it then was.
    file: Option<(PathBuf, Option<SystemTime>)>,
    /// Its thumbnail and its size in pixels, if it is a picture.
    picture: Option<(TextureHandle, Vec2)>,
    dragged: Option<Rect>,
}

impl Cropper {
    /// Reads `sample` if it is new, and says whether it is a picture.
    pub fn open(&mut self, ui: &Ui, sample: &Path) -> bool {
        let file = Some((sample.to_owned(), sample.metadata().and_then(|about| about.modified()).ok()));
        if self.file != file {
            let picture = sample.is_file().then(|| Picture::from_bytes(sample, &std::fs::read(sample).ok()?).ok());
            self.picture = picture.flatten().map(|picture| {
                let [width, height] = picture.size().map(|side| side as f32);
                (ui.ctx().load_texture("sample", thumbnail(&picture), Default::default()), Vec2::new(width, height))
            });
            self.file = file;
        }
        self.picture.is_some()
    }

    /// `seen` is what engrain makes of the sample of `layer`.
    pub fn show(&mut self, ui: &mut Ui, layer: &mut Layer, seen: Option<&TextureHandle>) {
        let Some((texture, size)) = &self.picture else { return };
        ui.horizontal(|ui| {
            let zoom = (ROOM[0] / *size).min_elem();
            let response = ui.add(Image::new(texture).fit_to_exact_size(*size * zoom).sense(Sense::drag()));
            let frame = response.rect;
            let pointer = ui.input(|input| input.pointer.press_origin().zip(input.pointer.latest_pos()));
            if let Some((from, to)) = pointer.filter(|_| response.dragged()) {
                self.dragged = Some(Rect::from_two_pos(from, to).intersect(frame));
            }
            if let Some(dragged) =
                self.dragged.take_if(|_| !response.dragged()).filter(|own| own.size().min_elem() > SMALLEST)
            {
                let [corner, extent] = [dragged.min - frame.min, dragged.size()].map(|points| (points / zoom).round());
                layer.crop = Some([corner.x, corner.y, extent.x.max(1.0), extent.y.max(1.0)]);
            }
            let chosen = layer.crop.map(|[left, top, width, height]| {
                Rect::from_min_size(frame.min + Vec2::new(left, top) * zoom, Vec2::new(width, height) * zoom)
            });
            if let Some(shown) = self.dragged.or(chosen) {
                ui.painter_at(frame).rect_stroke(shown, 0.0, Stroke::new(1.5, BOX), StrokeKind::Inside);
            }
            if let Some(seen) = seen {
                ui.add(Image::new(seen).fit_to_exact_size(ROOM[1])).on_hover_text("What engrain sees in it");
            }
        });
        if layer.crop.is_none() {
            ui.weak("Drag a box on it to choose one patch.");
        } else if ui.button("Use the Whole Picture").clicked() {
            layer.crop = None;
        }
    }
}

/// `picture` on white, with squares of pixels averaged.
fn thumbnail(picture: &Picture) -> ColorImage {
    /// Pixels along the longer side, at most.
    const SIDE: usize = 400;
    let [width, height] = picture.size().map(|side| side as usize);
    let factor = width.max(height).div_ceil(SIDE);
    let size = [width, height].map(|side| side.div_ceil(factor));
    let mut sums = vec![glam::Vec4::ZERO; size[0] * size[1]];
    for (index, pixel) in picture.pixels().iter().enumerate() {
        let colour = glam::Vec4::from_array(pixel.map(f32::from));
        let on_white = glam::Vec3::splat(255.0).lerp(colour.truncate(), colour.w / 255.0);
        sums[index / width / factor * size[0] + index % width / factor] += on_white.extend(1.0);
    }
    let mean = |sum: glam::Vec4| (sum.truncate() / sum.w).to_array().map(|channel| channel as u8);
    ColorImage::from_rgb(size, sums.into_iter().map(mean).collect::<Vec<_>>().as_flattened())
}
