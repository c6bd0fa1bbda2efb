//! Draws an artwork on a window's own device; or, where that is emulated, on the processor and then onto it.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use glam::{Vec2, Vec3};
use rayon::prelude::*;

use super::viewport::Viewport;
use crate::drape::DrapeOptions;
use crate::drape::flat::Drawing;
use crate::error::{Error, Result};
use crate::field::Lamps;
use crate::geom::view::View;
use crate::gpu::Backend;
use crate::gpu::device::Gpu;
use crate::pipeline::Artwork;
use crate::render::{self, DeviceRenderer, Loaded, LoadedInk, Look, Pixels, Subject, Targets, software};
use crate::scene::Scene;
use crate::surface::Surface;

/// On a diagonal of 2: how far a curve of the whole model's ink may stray.
const TOLERANCE: f32 = 5e-5;
/// In pixels: when that would be more than this, what is in view is draped again.
const SMOOTH: f32 = 0.25;
/// It is draped this many times finer and wider than is needed, so that the view can change a while before the next time.
const TO_SPARE: f32 = 2.0;
/// On the same: about as far as a model reaches along one of its axes.
const CUT_RANGE: f32 = 0.7;

/// The renderer, on a device that can show a window. Clones share it.
#[derive(Clone)]
pub struct Renderer(pub(super) Arc<DeviceRenderer>);

/// An artwork that is ready to be drawn.
pub struct Uploaded {
    viewport: Viewport,
    relief: Option<Surface>,
    /// In the device's memory, once that has had to draw it.
    loaded: OnceLock<Loaded>,
    close_up: Mutex<Option<CloseUp>>,
}

/// Finer ink for one part of the model.
struct CloseUp {
    window: View,
    tolerance: f32,
    ink: LoadedInk,
}

impl CloseUp {
    fn serves(&self, view: &View) -> bool {
        /// On a diagonal of 2: all of the model is within this of the target, along the line of sight.
        const DEPTH: f32 = 3.0;
        let corners = [Vec2::ZERO, Vec2::X, Vec2::Y, Vec2::ONE].map(|corner| view.unproject(corner * view.size));
        let nearest = view.distance.map_or(DEPTH, |distance| 0.9 * distance);
        let holds = |point: Vec3| {
            [-DEPTH, DEPTH]
                .iter()
                .all(|&depth| self.window.may_show(point + view.towards_eye(point) * depth.min(nearest), 0.0))
        };
        self.tolerance < SMOOTH * view.pixel && corners.into_iter().all(holds)
    }
}

/// The textures that a picture is drawn into.
pub struct Target(pub(super) Targets);

/// What a window may show that a scene does not record.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Aids {
    /// Draws the model's edges.
    pub wireframe: bool,
    /// A plane across the view, from -1 at the back of the model to 1 at the front, before which it is cut away.
    pub cut: Option<f32>,
}

impl Renderer {
    /// Opens a device on `adapter`.
    #[cfg_attr(target_family = "wasm", expect(clippy::arc_with_non_send_sync, reason = "only a browser's is not Send"))]
    pub fn on(adapter: &wgpu::Adapter) -> Result<Self> {
        let gpu = Gpu::on(adapter).map_err(Error::Device)?;
        gpu.clone().guarded(|| Ok(Self(Arc::new(DeviceRenderer::new(gpu)))))
    }

    /// The device and its queue, for drawing the rest of the window.
    pub fn device(&self) -> (&wgpu::Device, &wgpu::Queue) {
        (&self.0.gpu.device, &self.0.gpu.queue)
    }

    /// Does `work`, which uses the device. Fails if that refuses any of it or is lost, where wgpu would panic.
    pub fn guarded<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        self.0.gpu.guarded(work)
    }

    /// Fails if the device can no longer be used.
    pub fn check(&self) -> Result<()> {
        self.0.gpu.check()
    }

    /// Textures of `size` pixels.
    pub fn target(&self, size: [u32; 2]) -> Target {
        Target(self.0.targets(size.into()))
    }

    /// Whether the device draws the model. A software adapter takes ten times as long as the processor's own renderer.
    fn draws(&self, scene: &Scene) -> bool {
        match scene.renderer {
            Backend::Auto => !self.0.gpu.is_software(),
            chosen => chosen == Backend::Gpu,
        }
    }

    /// Makes `artwork`, which must be of a model, ready for the renderer that `scene` names. Any thread may do this.
    pub fn upload(&self, artwork: Artwork, scene: &Scene) -> Result<Uploaded> {
        let (relief, viewport) = (artwork.relief_surface(scene)?, Viewport::of(artwork)?);
        let uploaded = Uploaded { viewport, relief, loaded: OnceLock::new(), close_up: Mutex::new(None) };
        if self.draws(scene) {
            self.guarded(|| Ok(self.loaded(&uploaded)))?;
        }
        Ok(uploaded)
    }

    fn loaded<'a>(&self, uploaded: &'a Uploaded) -> &'a Loaded {
        let buffers = || uploaded.viewport.buffers(uploaded.relief.as_ref(), TOLERANCE);
        uploaded.loaded.get_or_init(|| self.0.upload(buffers()))
    }

    /// Draws with the camera, colours and lamps of `scene`. Thinned layers follow lamps that have moved.
    pub fn draw(&self, uploaded: &Uploaded, scene: &Scene, aids: Aids, target: &Target) {
        let (view, artwork) = (uploaded.viewport.view(scene), uploaded.viewport.artwork());
        let mut look = artwork.look(scene, 0.0);
        look.live = scene.is_lit()
            && artwork.shade.as_ref().is_some_and(|shade| {
                shade.lamps != Lamps { rooms: shade.lamps.rooms.clone(), eye: shade.lamps.eye, ..look.lamps.clone() }
            });
        let planes = scene.cutting_planes(uploaded.viewport.surface(), uploaded.viewport.surface()).0;
        // Only the device draws the aids, and only the processor a quarter cut.
        if (!self.draws(scene) || planes.len() > 1) && aids == Aids::default() {
            return self.0.show(&uploaded.on_processor(scene, view, look), &target.0);
        }
        let loaded = self.loaded(uploaded);
        look.wireframe = aids.wireframe;
        // The plane keeps to the model's axis that most nearly faces the camera, so that it can be looked round.
        let axis = Vec3::AXES[view.back.abs().max_position()];
        look.cut = aids
            .cut
            .map(|depth| (axis * axis.dot(view.back).signum()).extend(CUT_RANGE * depth))
            .or(planes.first().copied());
        if TOLERANCE < SMOOTH * view.pixel || look.relief.is_some() {
            return self.0.draw(loaded, (&view, &look), Vec2::ZERO, &target.0);
        }
        let mut kept = uploaded.close_up.lock().unwrap_or_else(PoisonError::into_inner);
        kept.take_if(|close_up| !close_up.serves(&view));
        let close_up = kept.get_or_insert_with(|| self.close_up(&uploaded.viewport, view));
        self.0.draw_with((loaded, &close_up.ink), (&view, &look), Vec2::ZERO, &target.0);
    }

    fn close_up(&self, viewport: &Viewport, view: View) -> CloseUp {
        let (window, tolerance) = (View { size: view.size * TO_SPARE, ..view }, SMOOTH * view.pixel / TO_SPARE);
        let options = DrapeOptions { window: Some(window), ..DrapeOptions::for_pixels(tolerance) };
        let ink = viewport.artwork().live_ink(viewport.surface(), options);
        CloseUp { window, tolerance, ink: self.0.load_ink(viewport.surface(), &ink) }
    }
}

impl Uploaded {
    /// The artwork, and the means to point at it.
    pub fn viewport(&self) -> &Viewport {
        &self.viewport
    }

    /// The picture, for which only what `view` shows is draped.
    fn on_processor(&self, scene: &Scene, view: View, look: Look) -> Pixels {
        let (artwork, surface) = (self.viewport.artwork(), self.viewport.surface());
        let volume = artwork.substrate.solid();
        if let Some(surface) = &self.relief {
            // Its shadows take rays, which are too slow for a frame.
            let subject = Subject { surface, ink: &Vec::new(), layers: &[], volume, pyramid: None };
            return software::take(subject, &view, &Look { relief: None, ..look });
        }
        let relit = artwork.shade.as_ref().filter(|_| look.live).map(|shade| shade.relit(look.lamps.clone()));
        let Some(left) = self.viewport.left(scene) else {
            return render::page::draw(&Drawing::new(view.size, Some(look.paper)), 1.0);
        };
        let pyramid = left.pyramid(&view);
        let pyramid = Some(&*pyramid);
        let options =
            DrapeOptions { window: Some(view), pyramid, ..DrapeOptions::for_pixels(SMOOTH * view.pixel / TO_SPARE) };
        let ink =
            artwork.ink(surface, options, relit.as_ref()).into_par_iter().map(|chunk| chunk.sectioned(&left.surface));
        let (ink, layers) = (&ink.collect(), &artwork.layer_looks());
        software::take(Subject { surface: &left.surface, ink, layers, volume, pyramid }, &view, &look)
    }
}

impl Target {
    /// In pixels.
    pub fn size(&self) -> [u32; 2] {
        self.0.size.into()
    }

    /// The finished picture.
    pub fn view(&self) -> wgpu::TextureView {
        self.0.resolved.create_view(&Default::default())
    }
}
