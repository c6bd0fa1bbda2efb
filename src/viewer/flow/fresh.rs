//! A new scene in the hand of the last, without what was a place or a name there.

use std::path::Path;

use engrain::{DrawnOn, Field, Layer, Model, Page, Scene};
use image::metadata::Orientation;
use image::{ImageDecoder, ImageReader};

/// In CSS pixels: a new page, which the window shows at about its own size.
pub const PAGE: [f32; 2] = [700.0; 2];

fn look_of(scene: &Scene) -> Scene {
    let mut next = scene.clone();
    (next.camera, next.camera.size) = (Scene::default().camera, scene.camera.size);
    (next.paint, next.outputs, next.arrangement, next.print.scale) = Default::default();
    (next.objects, next.section) = Default::default();
    next.sheet.iter_mut().for_each(|sheet| sheet.leaders.clear());
    next.light.lamps = scene.light.lamps.clone().filter(Vec::is_empty);
    for layer in &mut next.layers {
        layer.except.clear();
        (layer.keys, layer.paint, layer.only, layer.starts, layer.maps, layer.centre, layer.scale) = Default::default();
        layer.field = if layer.field == Field::Keys { Field::Up } else { layer.field };
    }
    next
}

/// Takes off the sizes, which mean one thing on a page and another on a model.
fn unsize(scene: &mut Scene) {
    scene
        .layers
        .iter_mut()
        .for_each(|layer| (layer.count, layer.spacing, layer.pitch, layer.relief) = Default::default());
}

pub fn on_model(scene: &Scene, path: &Path) -> Scene {
    let mut next = look_of(scene);
    if next.page.take().is_some() {
        unsize(&mut next);
        let model = next.model.get_or_insert_default();
        (model.outline, model.colour_tone) = (true, 1.0);
    }
    let model = next.model.get_or_insert_default();
    (model.source, model.up, model.auto_up) = (path.into(), Model::default().up, path.exists().then_some(true));
    (model.texture, model.solid_size, model.crease_angle, model.without) = Default::default();
    next
}

pub fn on_page(scene: &Scene) -> Scene {
    let (look, mut page, mut next) = (look_of(scene), Page::default(), Scene::default());
    page.size = Some(PAGE);
    // Ink that was cut from a dark model still needs something dark behind it.
    next.paper = scene.model.as_ref().and_then(|model| model.colour).or(scene.paper);
    (next.page, next.seed, next.layers, next.camera.size) = (Some(page), look.seed, look.layers, look.camera.size);
    unsize(&mut next);
    next.layers.retain(|layer| layer.on == DrawnOn::Surface);
    next.layers.iter_mut().for_each(|layer| (layer.tinted, layer.pens, layer.field, layer.calm) = Default::default());
    if next.layers.iter().all(|layer| layer.hidden) {
        next.layers.insert(0, Layer::of("stipple"));
    }
    next
}

/// Gives `page` the tone map at `path`. Unless a drawing sets its shape, it takes the picture's.
pub fn map_tone(page: &mut Page, path: &Path) {
    let is_free = page.region.is_none() && page.along.is_none();
    // Growth tells what is wrong with a file that cannot be read.
    let picture = picture_size(path).map(|size| size.map(|side| side as f32));
    if let Some(([width, height], size)) = picture.zip(page.size).filter(|_| is_free) {
        let scale = size[0].max(size[1]) / width.max(height);
        page.size = Some([width, height].map(|side| (side * scale).round().max(1.0)));
    }
    page.tone_map = Some(path.into());
}

/// The upright size of a picture, from its header. The window waits for this, so no pixel is decoded.
fn picture_size(path: &Path) -> Option<[u32; 2]> {
    /// In bytes. A JPEG is read whole, and no larger picture is accepted anyway.
    const LARGEST: u64 = 64 << 20;
    path.metadata().ok().filter(|about| about.is_file() && about.len() <= LARGEST)?;
    let mut decoder = ImageReader::open(path).ok()?.with_guessed_format().ok()?.into_decoder().ok()?;
    let ((width, height), orientation) = (decoder.dimensions(), decoder.orientation().ok()?);
    use Orientation::{Rotate90, Rotate90FlipH, Rotate270, Rotate270FlipH};
    let is_turned = matches!(orientation, Rotate90 | Rotate270 | Rotate90FlipH | Rotate270FlipH);
    Some(if is_turned { [height, width] } else { [width, height] })
}
