//! An artwork as it is seen: a vector drawing or a picture, once or for each frame of a turntable.

use glam::Vec2;
use rayon::prelude::*;

use super::appearance::draping;
use super::artwork::{Artwork, Grown};
use super::drawing::{Drawing, Origin};
use super::page::FittedPage;
use super::picture::Picture;
use super::substrate::Substrate;
use crate::drape::{self, DrapeOptions, GrownLayer, Ink, flat};
use crate::error::{Error, Result};
use crate::export::project;
use crate::field::{PenView, Shade};
use crate::geom::colour::Colour;
use crate::geom::mark::Mark;
use crate::geom::view::View;
use crate::grow::Arrangement;
use crate::observer::{Observer, checkpoint};
use crate::render::occlusion::Occluders;
use crate::render::{self, Renderer, Subject};
use crate::scene::{self, Scene};
use crate::surface::Surface;

/// In pixels: how far a curve may stray in a picture, and in a drawing, which may be enlarged.
const PICTURE_TOLERANCE: f32 = 0.1;
const DRAWING_TOLERANCE: f32 = 0.02;

/// In pen widths: a shorter piece of a line is not worth lifting the pen for.
const CRUMB: f32 = 4.0;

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
    /// How many lines were traced for it, in layers whose arrangement is empty.
    pub traced: usize,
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
            Substrate::Model { mesh, .. } if scene.plot.is_some() => {
                self.pen_frames(scene, &mesh.surface, wanted, observer, receive)
            }
            Substrate::Model { mesh, .. } => self.model_frames(scene, &mesh.surface, wanted, observer, receive),
        }
    }

    /// The shade once the lamps have turned `turns` times round, if it is they that turn.
    fn relit(&self, scene: &Scene, turns: f32, observer: &dyn Observer) -> Result<Option<Shade>> {
        if scene.light_turns() { self.substrate.shade(scene, turns, observer) } else { Ok(None) }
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
        let view_at = |turns: f32| scene.frame_view(surface, turns);
        // Once the device has failed, every later frame is drawn on the processor.
        let mut backend = scene.renderer;
        let mut ground = self.ground_ink(scene, &view_at(0.0), observer);
        // While only the camera turns, all frames share one light and so one ink.
        for under_one_light in frames.chunks(if scene.light_turns() { 1 } else { frames.len() }) {
            let light_turns = if scene.light_turns() { under_one_light[0].1 } else { 0.0 };
            let shade = self.relit(scene, light_turns, observer)?;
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
                let occluders =
                    (outlined || wanted.drawing || ground.is_some()).then(|| Occluders::new(surface, &view));
                let shadow = ground
                    .as_mut()
                    .zip(occluders.as_ref())
                    .map(|(ground, occluders)| ground.marks(scene, occluders, turns, observer))
                    .transpose()?;
                let outlines = occluders.as_ref().filter(|_| outlined).map(|occluders| self.outlines(scene, occluders));
                let mut frame = Frame { number, ..Default::default() };
                if let Some(renderer) = &mut renderer {
                    let mut pixels = renderer.take(&view, &look, observer)?;
                    backend = renderer.backend();
                    for marks in shadow.iter().chain(&outlines) {
                        render::page::overlay(&mut pixels, marks, Vec2::ONE);
                    }
                    frame.picture = Some(Picture::drawn(pixels));
                }
                if let Some(occluders) = occluders.filter(|_| wanted.drawing) {
                    let is_coloured = look.coat != look.paper && look.coat != Colour::WHITE;
                    let coat = is_coloured.then(|| project::filled(&project::silhouette(&occluders), look.coat));
                    let marks =
                        shadow.into_iter().flatten().chain(coat).chain(project::visible_marks(&lines, &occluders, 0.0));
                    frame.drawing = Some(on_paper(scene, &view, marks.chain(outlines.unwrap_or_default())));
                }
                receive(frame)?;
            }
        }
        Ok(())
    }

    /// As [`Artwork::model_frames`], but made for the pen of the scene's plot, which a picture then shows too.
    fn pen_frames(
        &self,
        scene: &Scene,
        surface: &Surface,
        wanted: Wanted,
        observer: &dyn Observer,
        receive: Receiver,
    ) -> Result<()> {
        let (Some(plot), Some(width)) = (scene.plot, scene.pen_width()) else { return Ok(()) };
        let mut to_thin: Vec<Option<Arrangement>> = Vec::new();
        let mut ground = self.ground_ink(scene, &scene.view(surface, 0.0), observer);
        for (number, turns) in scene.frame_turns() {
            if to_thin.is_empty() || scene.light_turns() {
                let shade = self.relit(scene, turns, observer)?;
                let shade = shade.as_ref().or(self.shade.as_deref());
                to_thin = self.layers.iter().map(|layer| self.for_thinning(scene, layer, shade)).collect();
            }
            let pen = PenView { surface, view: scene.frame_view(surface, turns), width };
            let penned =
                |(layer, to_thin): (&Grown, &Option<Arrangement>)| self.penned(layer, to_thin.as_ref(), pen, observer);
            let arrangements: Vec<Arrangement> =
                self.layers.par_iter().zip(&to_thin).map(penned).collect::<Result<_>>()?;
            let options = DrapeOptions {
                window: Some(pen.view),
                ..DrapeOptions::for_vectors(DRAWING_TOLERANCE * pen.view.pixel)
            };
            let draped = |(number, (layer, arrangement)): (usize, (&Grown, _))| {
                drape::drape(surface, (number, GrownLayer { arrangement, ..layer.draped() }), options, None)
            };
            let ink: Ink =
                draping(observer, || self.layers.iter().zip(&arrangements).enumerate().flat_map(draped).collect())?;

            checkpoint(observer, "drawing", turns)?;
            let occluders = Occluders::new(surface, &pen.view);
            let mut marks = project::visible_marks(&ink, &occluders, CRUMB * width);
            if let Some(block) = scene.block() {
                marks = project::carved(&occluders, block, marks, scene.paper.unwrap_or(Colour::WHITE));
            }
            if let Some(ground) = &mut ground {
                marks.extend(ground.marks(scene, &occluders, turns, observer)?);
            }
            if scene.model.as_ref().is_some_and(|model| model.outline) {
                marks.extend(
                    self.outlines(scene, &occluders).into_iter().filter(|mark| mark.size() > CRUMB * width / 2.0),
                );
            }
            let drawing = on_paper(scene, &pen.view, marks);
            let picture =
                wanted.picture.then(|| Picture::drawn(render::page::draw(&drawing.plotted(&plot).drawing(), 1.0)));
            let ungrown = self
                .layers
                .iter()
                .zip(&arrangements)
                .filter(|(layer, _)| layer.arrangement.strands.is_empty() && layer.is_traced_for_pen(scene));
            let traced = ungrown.map(|(_, arrangement)| arrangement.count()).sum();
            receive(Frame { number, picture, drawing: wanted.drawing.then_some(drawing), traced })?;
        }
        Ok(())
    }
}

fn on_paper(scene: &Scene, view: &View, marks: impl IntoIterator<Item = Mark>) -> Drawing {
    Drawing::of(flat::Drawing::of(view.size, scene.paper, marks), Origin::Camera)
}
