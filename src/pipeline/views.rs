//! An artwork as it is seen: a vector drawing or a picture, once or for each frame of a turntable.

use std::sync::Arc;

use rayon::prelude::*;

use super::appearance::draping;
use super::artwork::{Artwork, Grown};
use super::drawing::{Drawing, Origin};
use super::mesh::Mesh;
use super::overlay::Overlay;
use super::page::FittedPage;
use super::picture::Picture;
use super::quilts;
use super::substrate::Substrate;
use crate::drape::flat::Item;
use crate::drape::{self, Chunk, DepthPyramid, DrapeOptions, DrapedInk, GrownLayer, Painter, flat};
use crate::error::{Error, Result};
use crate::export::project;
use crate::field::{PenView, Shade};
use crate::geom::colour::Colour;
use crate::geom::mark::Mark;
use crate::geom::view::View;

use crate::gpu::Backend;
use crate::grow::Arrangement;
use crate::observer::{Observer, checkpoint};
use crate::render::occlusion::Occlusion;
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
        let scene = &*scene.aimed(self.substrate.surface());
        self.substrate.surface().into_iter().for_each(|surface| scene.report_overflow(surface, observer));
        match &self.substrate {
            _ if !wanted.picture && !wanted.drawing => Ok(()),
            Substrate::Page(page) => receive(self.page_frame(scene, page, wanted, observer)?),
            Substrate::Model { mesh, .. } if scene.plot.is_some() => {
                self.pen_frames(scene, mesh, wanted, observer, receive)
            }
            Substrate::Model { mesh, .. }
                if wanted.picture
                    && let Some(relief) = self.relief_surface()? =>
            {
                self.relief_pictures(scene, (&mesh.surface, &relief), observer, receive)?;
                self.each_frame(scene, Wanted { picture: false, ..wanted }, observer, receive)
            }
            Substrate::Model { mesh, .. } => self.model_frames(scene, mesh, wanted, observer, receive),
        }
    }

    /// The model and the view, if `scene` is one picture of a model that is not made for a pen.
    pub(super) fn still(&self, scene: &Scene) -> Option<(Mesh, View)> {
        let is_still = scene.frames.is_none() && scene.plot.is_none() && scene.relief.is_none();
        let mesh = self.substrate.mesh().filter(|_| is_still)?;
        Some((mesh.clone(), scene.aimed(Some(&mesh.surface)).frame_view(&mesh.surface, 0.0)))
    }

    /// What the model hides from `view`.
    pub(crate) fn pyramid(&self, view: &View) -> Option<Arc<DepthPyramid>> {
        let mesh = self.substrate.mesh()?;
        mesh.pyramids.get(*view, || Ok(Arc::new(DepthPyramid::of(&mesh.surface, view)))).ok()
    }

    /// The shade once the lamps have turned `turns` times round, if it is they that turn.
    fn relit(&self, scene: &Scene, turns: f32, observer: &dyn Observer) -> Result<Option<Shade>> {
        if scene.light_turns() { self.substrate.shade(scene, turns, observer) } else { Ok(None) }
    }

    /// The marks of each layer that are not hidden, with its name. See [`project::visible_marks`].
    fn visible_ink(&self, ink: &DrapedInk, occlusion: &Occlusion, shortest: f32) -> Vec<(String, Vec<Mark>)> {
        let of_layer = |chunks: &[Chunk]| {
            (self.layers[chunks[0].layer].name(), project::visible_marks(chunks, occlusion, shortest))
        };
        ink.chunk_by(|a, b| a.layer == b.layer).map(of_layer).collect()
    }

    /// The same for a drawing that is made for no pen, in which a quilt of pixels keeps its look, under `shade` if there is one.
    fn layers_seen(
        &self,
        ink: &DrapedInk,
        occlusion: &Occlusion,
        overlay: &Overlay,
        shade: Option<&Shade>,
    ) -> Vec<(String, Vec<Item>)> {
        let of_layer = |(number, layer): (usize, &Grown)| {
            let own = &ink
                [ink.partition_point(|chunk| chunk.layer < number)..ink.partition_point(|chunk| chunk.layer <= number)];
            let marks = || project::visible_marks(own, occlusion, 0.0);
            let painter = layer.arrangement.pixels().and_then(|_| {
                Painter::of(GrownLayer { arrangement: &self.toned(layer, shade), ..layer.draped() }, None)
            });
            let Some(painter) = painter else { return (layer.name(), overlay.beside(marks())) };
            let (seen, halo) = ((occlusion.surface(), occlusion.view()), overlay.lines.halo_marks());
            (layer.name(), quilts::seen(&painter, seen, &halo, || overlay.lines.clear_of_halo(marks())))
        };
        self.layers.iter().enumerate().map(of_layer).collect()
    }

    fn page_frame(&self, scene: &Scene, page: &FittedPage, wanted: Wanted, observer: &dyn Observer) -> Result<Frame> {
        let mut frame = Frame::default();
        if wanted.picture {
            let zoom = scene.page.as_ref().map_or(1.0, |page| page.zoom);
            scene::picture_size("zoom", (page.size * zoom).as_dvec2().to_array())?;
            frame.picture =
                Some(Picture::drawn(self.page_picture(scene, page, zoom)).printed_at(flat::MM_PER_PIXEL / zoom));
        }
        if wanted.drawing {
            frame.drawing = Some(Drawing::of(draping(observer, || self.page_drawing(scene, page))?, Origin::Page));
        }
        Ok(frame)
    }

    fn model_frames(
        &self,
        scene: &Scene,
        mesh: &Mesh,
        wanted: Wanted,
        observer: &dyn Observer,
        receive: Receiver,
    ) -> Result<()> {
        let surface = &*mesh.surface;
        let (frames, layers, pixel) = (scene.frame_turns(), self.layer_looks(), scene.view(surface, 0.0).pixel);
        let has_lines = scene.model.as_ref().is_some_and(|model| model.outline) || scene.print.scale_bar;
        let view_at = |turns: f32| scene.frame_view(surface, turns);
        // Once the device has failed, every later frame is drawn on the processor.
        let mut backend = scene.renderer;
        let mut ground = self.ground_ink(scene, &view_at(0.0), observer);
        // While only the camera turns, all frames share one light and so one ink.
        for under_one_light in frames.chunks(if scene.light_turns() { 1 } else { frames.len() }) {
            let light_turns = if scene.light_turns() { under_one_light[0].1 } else { 0.0 };
            let shade = self.relit(scene, light_turns, observer)?;
            let window = (under_one_light.len() == 1).then(|| view_at(under_one_light[0].1));
            let pyramid = window.and_then(|view| self.pyramid(&view));
            let pyramid = pyramid.as_deref();
            let ink = |wanted: bool, options: DrapeOptions| {
                if wanted {
                    self.ink(surface, DrapeOptions { window, pyramid, ..options }, shade.as_ref())
                } else {
                    DrapedInk::new()
                }
            };
            let (ribbons, lines) = draping(observer, || {
                let ribbons = ink(wanted.picture, DrapeOptions::for_pixels(PICTURE_TOLERANCE * pixel));
                (ribbons, ink(wanted.drawing, DrapeOptions::for_vectors(DRAWING_TOLERANCE * pixel)))
            })?;
            let subject = Subject { surface, ink: &ribbons, layers: &layers, volume: self.substrate.solid(), pyramid };
            let mut renderer = wanted.picture.then(|| Renderer::new(subject, backend, observer)).transpose()?;
            let look = self.look(scene, light_turns);

            for &(number, turns) in under_one_light {
                checkpoint(observer, "drawing", turns)?;
                let view = view_at(turns);
                let mut frame = Frame { number, ..Default::default() };
                let mut pixels = renderer.as_mut().map(|renderer| renderer.take(&view, &look, observer)).transpose()?;
                backend = renderer.as_ref().map_or(backend, Renderer::backend);
                if has_lines || wanted.drawing || ground.is_some() {
                    let occlusion = mesh.seen(view);
                    let overlay = self.overlay(scene, &occlusion, (ground.as_mut(), turns), observer)?;
                    pixels.iter_mut().for_each(|pixels| overlay.paint(pixels, look.paper));
                    if wanted.drawing {
                        let is_coloured = look.albedo != look.paper && look.albedo != Colour::WHITE;
                        let albedo = || overlay.beside(vec![project::filled(&occlusion.silhouette(), look.albedo)]);
                        let mut ink = Vec::from_iter(is_coloured.then(|| ("model".to_owned(), albedo())));
                        ink.extend(self.layers_seen(&lines, &occlusion, &overlay, shade.as_ref()));
                        frame.drawing = Some(overlay.drawing(scene, &view, ink));
                    }
                }
                frame.picture = pixels.map(|pixels| Picture::drawn(pixels).printed_at(scene.pixel_size()));
                receive(frame)?;
            }
        }
        Ok(())
    }

    /// Pictures of `relief`, framed as its model `surface` is.
    fn relief_pictures(
        &self,
        scene: &Scene,
        (surface, relief): (&Surface, &Surface),
        observer: &dyn Observer,
        receive: Receiver,
    ) -> Result<()> {
        let subject = Subject {
            surface: relief,
            ink: &DrapedInk::new(),
            layers: &[],
            volume: self.substrate.solid(),
            pyramid: None,
        };
        // Its shadows are found by rays.
        let mut renderer = Renderer::new(subject, Backend::Cpu, observer)?;
        for (number, turns) in scene.frame_turns() {
            checkpoint(observer, "drawing", turns)?;
            let look = self.look(scene, if scene.light_turns() { turns } else { 0.0 });
            let pixels = renderer.take(&scene.frame_view(surface, turns), &look, observer)?;
            let picture = Some(Picture::drawn(pixels).printed_at(scene.pixel_size()));
            receive(Frame { number, picture, ..Default::default() })?;
        }
        Ok(())
    }

    /// As [`Artwork::model_frames`], but made for the pen of the scene's plot, which a picture then shows too.
    fn pen_frames(
        &self,
        scene: &Scene,
        mesh: &Mesh,
        wanted: Wanted,
        observer: &dyn Observer,
        receive: Receiver,
    ) -> Result<()> {
        let surface = &*mesh.surface;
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
            let ink: DrapedInk =
                draping(observer, || self.layers.iter().zip(&arrangements).enumerate().flat_map(draped).collect())?;

            checkpoint(observer, "drawing", turns)?;
            let occlusion = mesh.seen(pen.view);
            let mut layers = self.visible_ink(&ink, &occlusion, CRUMB * width);
            if let Some(block) = scene.block() {
                let marks = layers.into_iter().flat_map(|(_, marks)| marks).collect();
                layers = vec![(
                    "model".into(),
                    project::carved(&occlusion, block, marks, scene.paper.unwrap_or(Colour::WHITE)),
                )];
            }
            let overlay = self.overlay(scene, &occlusion, (ground.as_mut(), turns), observer)?;
            let layers = layers.into_iter().map(|(name, marks)| (name, overlay.beside(marks))).collect();
            let drawing = overlay.drawing(scene, &pen.view, layers);
            let pixels = wanted.picture.then(|| render::page::draw(&drawing.plotted(&plot).drawing(), 1.0));
            let picture = pixels.map(|pixels| Picture::drawn(pixels).printed_at(scene.pixel_size()));
            let ungrown = self
                .layers
                .iter()
                .zip(&arrangements)
                .filter(|(layer, _)| layer.arrangement.polylines.is_empty() && layer.is_traced_for_pen(scene));
            let traced = ungrown.map(|(_, arrangement)| arrangement.count()).sum();
            receive(Frame { number, picture, drawing: wanted.drawing.then_some(drawing), traced })?;
        }
        Ok(())
    }
}
