//! An artwork as it is seen: a vector drawing or a picture, once or for each frame of a turntable.

use glam::Vec2;

use super::appearance::draping;
use super::artwork::Artwork;
use super::drawing::{Drawing, Origin};
use super::page::FittedPage;
use super::picture::Picture;
use super::substrate::Substrate;
use crate::drape::{DrapeOptions, Ink, flat};
use crate::error::{Error, Result};
use crate::export::project;
use crate::field::Shade;
use crate::geom::colour::Colour;
use crate::geom::mark::Mark;
use crate::observer::{Observer, checkpoint};
use crate::render::occlusion::Occluders;
use crate::render::{self, Look, Renderer, Subject};
use crate::scene::{self, Scene};
use crate::surface::Surface;

/// In pixels: how far a curve may stray in a picture, and in a drawing, which may be enlarged.
const PICTURE_TOLERANCE: f32 = 0.1;
const DRAWING_TOLERANCE: f32 = 0.02;

/// The forms in which each frame is wanted.
#[derive(Clone, Copy)]
pub struct Wanted {
    pub picture: bool,
    pub drawing: bool,
}

/// One view, in the forms that were wanted.
#[derive(Default)]
pub struct Frame {
    /// Its number in a turntable.
    pub number: Option<u32>,
    pub picture: Option<Picture>,
    pub drawing: Option<Drawing>,
}

type Receiver<'a> = &'a mut dyn FnMut(Frame) -> Result<()>;

impl Artwork {
    /// The page, or what the camera of `scene` sees with everything hidden cut away. Of a turntable it is the first
    /// frame in [`Frames::range`](crate::Frames::range).
    pub fn draw(&self, scene: &Scene, observer: &dyn Observer) -> Result<Drawing> {
        self.first_frame(scene, Wanted { picture: false, drawing: true }, observer)?.drawing.ok_or(Error::Cancelled)
    }

    /// The same as pixels.
    pub fn render(&self, scene: &Scene, observer: &dyn Observer) -> Result<Picture> {
        self.first_frame(scene, Wanted { picture: true, drawing: false }, observer)?.picture.ok_or(Error::Cancelled)
    }

    fn first_frame(&self, scene: &Scene, wanted: Wanted, observer: &dyn Observer) -> Result<Frame> {
        scene.check()?;
        let (mut scene, mut first) = (scene.clone(), Frame::default());
        if let Some(frames) = &mut scene.frames {
            frames.range = Some([frames.range.map_or(1, |[first, _]| first); 2]);
        }
        self.each_frame(&scene, wanted, observer, &mut |frame| {
            first = frame;
            Ok(())
        })?;
        Ok(first)
    }

    /// Gives each frame of `scene`, which has been checked, to `receive` as soon as it is finished.
    pub(crate) fn each_frame(
        &self,
        scene: &Scene,
        wanted: Wanted,
        observer: &dyn Observer,
        receive: Receiver,
    ) -> Result<()> {
        match &self.substrate {
            _ if !wanted.picture && !wanted.drawing => Ok(()),
            Substrate::Page(page) => receive(self.page_frame(scene, page, wanted, observer)?),
            Substrate::Model { mesh, .. } => self.model_frames(scene, &mesh.surface, wanted, observer, receive),
        }
    }

    fn page_frame(&self, scene: &Scene, page: &FittedPage, wanted: Wanted, observer: &dyn Observer) -> Result<Frame> {
        let mut frame = Frame::default();
        if wanted.picture {
            let zoom = scene.page.as_ref().map_or(1.0, |page| page.zoom);
            scene::picture_size("zoom", (page.size * zoom).as_dvec2().to_array())?;
            frame.picture = Some(Picture::drawn(self.page_picture(scene, page, zoom)));
        }
        if wanted.drawing {
            frame.drawing = Some(Drawing::of(draping(observer, || self.page_drawing(scene, page))?, Origin::Page));
        }
        Ok(frame)
    }

    fn model_frames(
        &self,
        scene: &Scene,
        surface: &Surface,
        wanted: Wanted,
        observer: &dyn Observer,
        receive: Receiver,
    ) -> Result<()> {
        let (frames, layers, pixel) = (scene.frame_turns(), self.layer_looks(), scene.view(surface, 0.0).pixel);
        let outlined = scene.model.as_ref().is_some_and(|model| model.outline);
        let view_at = |turns: f32| scene.view(surface, if scene.light_turns() { 0.0 } else { turns });
        // Once the device has failed, every later frame is drawn on the processor.
        let mut backend = scene.renderer;
        // While only the camera turns, all frames share one light and so one ink.
        for under_one_light in frames.chunks(if scene.light_turns() { 1 } else { frames.len() }) {
            let light_turns = if scene.light_turns() { under_one_light[0].1 } else { 0.0 };
            let is_relit = scene.light_turns() && scene.is_lit();
            let shade = is_relit.then(|| Shade::new(surface, scene.lamps(light_turns), observer)).transpose()?;
            let window = (under_one_light.len() == 1).then(|| view_at(under_one_light[0].1));
            let ink = |wanted: bool, options: DrapeOptions| {
                if wanted { self.ink(surface, DrapeOptions { window, ..options }, shade.as_ref()) } else { Ink::new() }
            };
            let (ribbons, lines) = draping(observer, || {
                let ribbons = ink(wanted.picture, DrapeOptions::for_pixels(PICTURE_TOLERANCE * pixel));
                (ribbons, ink(wanted.drawing, DrapeOptions::for_vectors(DRAWING_TOLERANCE * pixel)))
            })?;
            let subject = Subject { surface, ink: &ribbons, layers: &layers, volume: self.substrate.solid() };
            let mut renderer = wanted.picture.then(|| Renderer::new(subject, backend, observer)).transpose()?;
            let look = self.look(scene, light_turns);

            for &(number, turns) in under_one_light {
                checkpoint(observer, "drawing", turns)?;
                let view = view_at(turns);
                let occluders = (outlined || wanted.drawing).then(|| Occluders::new(surface, &view));
                let outlines = occluders.as_ref().filter(|_| outlined).map(|occluders| self.outlines(scene, occluders));
                let mut frame = Frame { number, ..Default::default() };
                if let Some(renderer) = &mut renderer {
                    let mut pixels = renderer.take(&view, &look, observer)?;
                    backend = renderer.backend();
                    if let Some(outlines) = &outlines {
                        render::page::overlay(&mut pixels, outlines, Vec2::ONE);
                    }
                    frame.picture = Some(Picture::drawn(pixels));
                }
                if let Some(occluders) = occluders.filter(|_| wanted.drawing) {
                    frame.drawing = Some(visible(scene, &look, &lines, &occluders, outlines.unwrap_or_default()));
                }
                receive(frame)?;
            }
        }
        Ok(())
    }
}

/// The model's own colour where that shows, then the visible ink, then the outlines.
fn visible(scene: &Scene, look: &Look, ink: &Ink, occluders: &Occluders, outlines: Vec<Mark>) -> Drawing {
    let is_coloured = look.coat != look.paper && look.coat != Colour::WHITE && scene.plot.is_none();
    let ground = is_coloured.then(|| project::silhouette(occluders, look.coat));
    let marks = ground.into_iter().chain(project::visible_marks(ink, occluders)).chain(outlines);
    Drawing::of(flat::Drawing::of(occluders.view().size, scene.paper, marks), Origin::Camera)
}
