//! An artwork as it is seen: a vector drawing or a picture, once, for each frame of a turntable, or as a sheet.

use super::appearance::draping;
use super::artwork::{Artwork, Grown};
use super::drawing::{Drawing, Origin};
use super::frame::{Frame, Taken, Wanted};
use super::mesh::Mesh;
use super::page::FittedPage;
use super::picture::Picture;
use super::sheet::Layout;
use super::substrate::Substrate;
use super::view_growth::Viewpoint;
use super::view_ink::ViewInk;
use crate::drape::flat;
use crate::error::{Error, Result};
use crate::geom::colour::Colour;
use crate::geom::view::View;
use crate::gpu::Backend;
use crate::observer::{Observer, checkpoint};
use crate::render::outline::Selection;
use crate::render::{self, Look, Renderer, Subject};
use crate::scene::{self, Scene};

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
        let mesh = match &self.substrate {
            _ if !wanted.picture && !wanted.drawing => return Ok(()),
            Substrate::Page(page) => return receive(self.page_frame(scene, page, wanted, observer)?),
            Substrate::Model { objects, .. } => &objects.whole,
        };
        // The picture of a plot is one of its drawing.
        let taken = if scene.plot.is_some() { Wanted { picture: false, drawing: true } } else { wanted };
        let mut finish = |Taken { number, pixels, drawing, grown }: Taken| {
            let drawing = drawing.map(|drawing| Drawing::of(drawing, Origin::Camera));
            let plotted = scene.plot.zip(drawing.as_ref()).filter(|_| wanted.picture);
            let pixels =
                pixels.or_else(|| plotted.map(|(plot, own)| render::page::draw(&own.plotted(&plot).drawing(), 1.0)));
            let picture = pixels.map(|pixels| Picture::drawn(pixels).printed_at(scene.pixel_size()));
            receive(Frame { number, picture, drawing: drawing.filter(|_| wanted.drawing), grown })
        };
        let Some(sheet) = &scene.sheet else {
            scene.report_overflow(&mesh.surface, observer);
            return self.take((scene, false), mesh, taken, observer, &mut finish);
        };
        let (layout, mut views) = (Layout::of(scene, sheet, &mesh.surface)?, Vec::new());
        for view in &layout.views {
            self.take((&view.scene, true), mesh, taken, observer, &mut |taken| {
                views.push(taken);
                Ok(())
            })?;
        }
        let words = layout.words((scene, sheet), mesh, self.line_colour(scene, &scene.model_for(None)), observer)?;
        finish(layout.composed(scene, views, words))
    }

    /// The model, its view and its lines, if `scene` is one picture of it whole that is not made for a pen.
    pub(super) fn still(&self, scene: &Scene) -> Option<(Mesh, View, Vec<Selection>)> {
        let is_plain = scene.section.is_none() && scene.sheet.is_none() && scene.relief.is_none();
        let mesh = self.substrate.mesh().filter(|_| is_plain && scene.frames.is_none() && !scene.has_pen())?;
        Some((mesh.clone(), scene.aimed(Some(&mesh.surface)).frame_view(&mesh.surface, 0.0), self.selections(scene)))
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

    /// Takes each frame of `scene`, which is of one view of the `whole` model, and may be part of a sheet.
    fn take(
        &self,
        (scene, is_on_sheet): (&Scene, bool),
        whole: &Mesh,
        wanted: Wanted,
        observer: &dyn Observer,
        receive: &mut dyn FnMut(Taken) -> Result<()>,
    ) -> Result<()> {
        let (left, frames) = (scene.left_of(whole, observer)?, scene.frame_turns());
        let viewpoint =
            |turns: f32| Viewpoint { scene, turns, view: scene.frame_view(&whole.surface, turns), is_on_sheet };
        let (relief, layers) = (if wanted.picture { self.relief_surface(scene)? } else { None }, self.layer_looks());
        let has_ink = Wanted { picture: wanted.picture && relief.is_none(), ..wanted };
        // A relief's shadows are found by rays. Once the device has failed, every later frame is drawn on the processor too.
        let mut backend = if relief.is_some() { Backend::Cpu } else { scene.renderer };
        let (mut ground, mut ranked) = (self.ground_ink(scene, &viewpoint(0.0).view, observer), Vec::new());
        for with_one_ink in frames.chunks(if self.varies_by_frame(scene) { 1 } else { frames.len() }) {
            let first = viewpoint(with_one_ink[0].1);
            let marks = self.grow_for_view(&whole.surface, first, &mut ranked, observer)?;
            let is_new = |(layer, _): &(&Grown, _)| layer.arrangement.count() == 0 && self.plotted.is_none();
            let grown = self.layers.iter().zip(&marks).filter(is_new).map(|(_, own)| own.count()).sum();
            let meshes = (&*whole.surface, &left);
            let ink =
                draping(observer, || ViewInk::of(self, marks, (first, with_one_ink.len() == 1), meshes, has_ink))?;
            let subject = Subject {
                surface: relief.as_ref().unwrap_or(&left.surface),
                ink: &ink.ribbons,
                layers: &layers,
                volume: self.substrate.solid(),
                pyramid: ink.pyramid.as_deref().filter(|_| relief.is_none()),
            };
            let mut renderer = wanted.picture.then(|| Renderer::new(subject, backend, observer)).transpose()?;
            let own_look = self.look(scene, first.light_turns());
            // The sheet shows between its views.
            let look =
                Look { paper: if is_on_sheet { Colour::TRANSPARENT } else { own_look.paper }, ..own_look.clone() };

            for &(number, turns) in with_one_ink {
                checkpoint(observer, "drawing", turns)?;
                let viewpoint = viewpoint(turns);
                let mut pixels = renderer.as_mut().map(|own| own.take(&viewpoint.view, &look, observer)).transpose()?;
                backend = renderer.as_ref().map_or(backend, Renderer::backend);
                let mut drawing = None;
                if has_ink.picture || has_ink.drawing {
                    let seen = left.seen(viewpoint.view);
                    let overlay = self.overlay(viewpoint, (&left, &seen), ground.as_mut(), observer)?;
                    let flat = ink.flat_marks(&seen);
                    if let Some(pixels) = pixels.as_mut().filter(|_| has_ink.picture) {
                        overlay.paint(pixels, flat.concat(), look.paper);
                    }
                    let inked = wanted.drawing.then(|| ink.layers_seen(flat, (&seen, &overlay), &own_look));
                    drawing = inked.map(|layers| overlay.drawing(scene, layers));
                }
                receive(Taken { number, pixels, drawing, grown })?;
            }
        }
        Ok(())
    }
}
