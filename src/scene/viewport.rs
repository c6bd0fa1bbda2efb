//! What a window needs of the library: the renderer on its own device, and the geometry of pointing at a model.

use std::sync::Arc;

use glam::{DVec3, UVec2, Vec2, Vec3};

use super::artwork::Artwork;
use super::settings::{Lamp, Scene};
pub use super::sources::is_sample;
use super::stage::Substrate;
pub use super::studio::Edition;
use crate::drape::DrapeOptions;
use crate::drape::flat::{Drawing, Item};
use crate::error::{Error, Result};
use crate::geom::colour::Colour;
use crate::geom::view::{self, View};
use crate::gpu::Gpu;
pub use crate::gpu::NO_ADAPTER;
use crate::render::occlusion::Occluders;
use crate::render::{self, DeviceRenderer, Loaded, Pixels, Subject, Targets};
use crate::surface::Surface;

/// The renderer, on a device that can show a window.
#[derive(Clone)]
pub struct Painter(Arc<DeviceRenderer>);

/// An artwork in a painter's memory.
pub struct Exhibit {
    /// What was grown.
    pub artwork: Artwork,
    /// One for each layer.
    pub layers: Vec<Swatch>,
    /// Its model.
    pub rig: Rig,
    loaded: Loaded,
}

/// What a panel shows of one layer.
pub struct Swatch {
    /// The sample, and its elements coloured by group; both premultiplied.
    pub pictures: [Pixels; 2],
    /// How many groups the sample has.
    pub groups: usize,
    /// The values in use, whether they were set or decided.
    pub count: u64,
    /// In sample units.
    pub visibility: f32,
    /// In sample units.
    pub patch: f32,
}

/// The textures that a window's picture is drawn into.
pub struct Canvas(Targets);

/// What a window may show that a scene does not record.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Aids {
    /// Draws the model's edges.
    pub wireframe: bool,
    /// Draws the direction field.
    pub field: bool,
    /// A plane across the view, from -1 at the back of the model to 1 at the front, before which it is cut away.
    pub cut: Option<f32>,
}

/// A line to draw over the picture, in its pixels.
pub struct Overlay {
    /// In order.
    pub points: Vec<Vec2>,
    /// In pixels.
    pub width: f32,
    /// With its opacity.
    pub colour: Colour,
}

/// A model to point at. Pixels are those of the scene's camera, and places are in the model's own coordinates.
#[derive(Clone)]
pub struct Rig(Arc<Surface>);

impl Painter {
    /// Opens a device on `adapter`.
    pub fn on(adapter: &wgpu::Adapter) -> Result<Self> {
        Ok(Self(Arc::new(DeviceRenderer::new(Gpu::on(adapter).map_err(Error::Device)?))))
    }

    /// The device and its queue, for drawing the rest of the window.
    pub fn device(&self) -> (&wgpu::Device, &wgpu::Queue) {
        (&self.0.gpu.device, &self.0.gpu.queue)
    }

    /// Fails if the device has been lost or has refused some work.
    pub fn check(&self) -> Result<()> {
        self.0.gpu.check()
    }

    /// Textures of `size` pixels.
    pub fn canvas(&self, size: UVec2) -> Canvas {
        Canvas(self.0.targets(size))
    }

    /// Drapes `artwork` and sends it to the device. Any thread may do this.
    pub fn mount(&self, artwork: Artwork) -> Result<Exhibit> {
        let rig = Rig::of(&artwork)?;
        let ink =
            artwork.ink(&rig.0, DrapeOptions { lines: false, spreads: true, photos: true, tolerance: 5e-5 }, true);
        let volume = if let Substrate::Model { volume, .. } = &artwork.stage { volume.as_deref() } else { None };
        let loaded = self.0.load(Subject { surface: &rig.0, ink: &ink, layers: &artwork.layer_looks(), volume });
        let layers = artwork.layers.iter().map(|layer| Swatch::of(&layer.plan, rig.0.area())).collect();
        self.check().map(|()| Exhibit { artwork, layers, rig, loaded })
    }

    /// Draws `exhibit` with the camera, colours and lamps of `scene`. Thinned layers follow lamps that have moved.
    pub fn paint(&self, exhibit: &Exhibit, scene: &Scene, aids: Aids, canvas: &Canvas) {
        let (view, mut look) = (exhibit.rig.view(scene), exhibit.artwork.look(scene, 0.0));
        look.live = scene.is_lit() && exhibit.artwork.shade.as_ref().is_some_and(|shade| shade.lamps != look.lamps);
        look.wireframe = aids.wireframe;
        // The plane keeps to the model's axis that most nearly faces the camera, so that it can be looked round.
        let axis = Vec3::AXES[view.back.abs().max_position()];
        look.cut = aids.cut.map(|depth| (axis * axis.dot(view.back).signum()).extend(0.7 * depth));
        self.0.draw(&exhibit.loaded, (&view, &look), Vec2::ZERO, &canvas.0);
    }
}

impl Canvas {
    /// In pixels.
    pub fn size(&self) -> UVec2 {
        self.0.size
    }

    /// The finished picture.
    pub fn view(&self) -> wgpu::TextureView {
        self.0.resolved.create_view(&Default::default())
    }
}

impl Swatch {
    fn of(plan: &super::plan::Plan, area: f64) -> Self {
        let pattern = &*plan.pattern;
        let marks = pattern.elements[..pattern.originals]
            .iter()
            .flat_map(|element| element.marks.iter().map(|mark| Item::Mark(mark.shifted(element.centre))));
        let sample = Drawing { items: marks.collect(), ..Drawing::new(pattern.page, pattern.paper) };
        Self {
            pictures: [sample, super::inspect::diagram(pattern)]
                .map(|drawing| render::page::draw(&drawing, 240.0 / pattern.page.max_element())),
            groups: pattern.groups.len(),
            count: (area / f64::from(plan.scale * pattern.spacing()).powi(2)).round() as u64,
            visibility: plan.layer.visibility.unwrap_or_else(|| crate::grow::tuning::default_visibility(pattern)),
            patch: plan.layer.patch.unwrap_or_else(|| crate::grow::tuning::default_patch(pattern)),
        }
    }
}

impl Exhibit {
    /// The outlines, if the scene has them, and the direction field of `layer`, if that aid is on.
    pub fn overlays(&self, scene: &Scene, aids: Aids, layer: usize) -> Vec<Overlay> {
        let outlined = scene.model.as_ref().is_some_and(|model| model.outline) && aids.cut.is_none();
        if !outlined && !aids.field {
            return Vec::new();
        }
        let (surface, view) = (&*self.rig.0, self.rig.view(scene));
        let (occluders, mut overlays) = (Occluders::new(surface, &view), Vec::new());
        for mark in if outlined { self.artwork.outlines(scene, &occluders) } else { Vec::new() } {
            overlays.extend(mark.lines(0.2).iter().map(|line| Overlay {
                points: line.traced(),
                width: 2.0 * mark.girth(),
                colour: mark.colour,
            }));
        }
        const NEEDLES: usize = 2500;
        let Some(fields) = self
            .artwork
            .layers
            .get(layer)
            .filter(|_| aids.field)
            .map(|layer| layer.plan.fields(&self.artwork.stage, None))
        else {
            return overlays;
        };
        for site in (0..NEEDLES).map(|index| surface.probe(index, NEEDLES)) {
            let half = fields.up(&site) * 0.35 * (surface.area() as f32 / NEEDLES as f32).sqrt();
            let seen = occluders
                .visible_lines([site.position - half, site.position + half].map(|end| (end, Some(site.face))), 0.02);
            overlays.extend(seen.into_iter().map(|line| Overlay {
                points: line.into_iter().map(|(point, _)| point).collect(),
                width: 1.5,
                colour: Colour([225, 70, 40, 255]),
            }));
        }
        overlays
    }
}

impl Rig {
    /// The model of `artwork`. Fails for a page.
    pub fn of(artwork: &Artwork) -> Result<Self> {
        match &artwork.stage {
            Substrate::Model { surface, .. } => Ok(Self(surface.clone())),
            Substrate::Page(_) => Err(Error::setting("model", "the viewer shows models; this scene is a page")),
        }
    }

    fn view(&self, scene: &Scene) -> View {
        scene.view(&self.0, 0.0)
    }

    /// How many triangles the model has.
    pub fn triangles(&self) -> usize {
        self.0.faces.len()
    }

    /// The diagonal of the model's box.
    pub fn size(&self) -> f64 {
        2.0 * self.0.unit
    }

    fn keep(&self, scene: &mut Scene, view: View) {
        let target = self.0.to_model(view.target.clamp_length_max(view::ROAM));
        let span = f64::from((view.pixel * view.size.y).clamp(2e-3, 40.0)) * self.0.unit;
        (scene.camera.target, scene.camera.span, scene.camera.zoom) = (Some(target.to_array()), Some(span), 1.0);
    }

    /// Fixes the framing, so that turning the model does not change it.
    pub fn pin(&self, scene: &mut Scene) {
        if scene.camera.target.is_none() || scene.camera.span.is_none() {
            self.keep(scene, self.view(scene));
        }
    }

    /// Zooms by `factor` about `pixel`, then slides the picture by `shift`.
    pub fn nudge(&self, scene: &mut Scene, pixel: Vec2, factor: f32, shift: Vec2) {
        let mut view = self.view(scene);
        let held = view.unproject(pixel);
        view.pixel = (view.pixel * view.size.y / factor).clamp(2e-3, 40.0) / view.size.y;
        view.target += held - view.unproject(pixel + shift);
        self.keep(scene, view);
    }

    /// The place on the model that is seen at `pixel`.
    pub fn pick(&self, scene: &Scene, pixel: Vec2) -> Option<DVec3> {
        let view = self.view(scene);
        let (point, towards_eye) = (view.unproject(pixel), view.towards_eye(view.unproject(pixel)));
        self.0
            .cast(point + towards_eye * (view::ROAM + 1.2), -towards_eye, 20.0)
            .map(|site| self.0.to_model(site.position))
    }

    /// Where `place` is in the picture, and how many pixels one unit of the model is there.
    pub fn project(&self, scene: &Scene, place: DVec3) -> (Vec2, f32) {
        let (view, point) = (self.view(scene), self.0.to_local(place));
        (view.project(point).truncate(), (self.0.unit.recip() / f64::from(view.pixel * view.remoteness(point))) as f32)
    }
}

/// The radius of the ball on which a lamp is dragged.
fn ball(scene: &Scene) -> (Vec2, f32) {
    let size = UVec2::from_array(scene.camera.size).as_vec2();
    (size / 2.0, 0.3 * size.min_element())
}

/// Gives the default lamp a direction of its own, so that it no longer follows the camera.
pub fn pin_lamp(scene: &mut Scene) {
    let direction = scene.lamps(0.0).directions[0].truncate().as_dvec3().to_array();
    scene.light.lamps.get_or_insert_with(|| vec![Lamp::towards(direction)]);
}

/// Points the first lamp at `pixel`: the middle of the picture is the camera, and far out is behind the model.
pub fn aim_lamp(scene: &mut Scene, pixel: Vec2) {
    let ((middle, radius), [right, up, back]) = (ball(scene), scene.camera_axes(0.0));
    let (way, angle) = ((pixel - middle).normalize_or_zero(), (pixel.distance(middle) / radius).min(3.0));
    let direction = (back * angle.cos() + (right * way.x - up * way.y) * angle.sin()).as_dvec3().to_array();
    match scene.light.lamps.as_mut().and_then(|lamps| lamps.first_mut()) {
        Some(lamp) => lamp.direction = direction,
        None => scene.light.lamps = Some(vec![Lamp::towards(direction)]),
    }
}

/// The pixel at which [`aim_lamp`] would give the first lamp its direction.
pub fn lamp_pixel(scene: &Scene) -> Vec2 {
    let ((middle, radius), [right, up, back]) = (ball(scene), scene.camera_axes(0.0));
    let direction = scene.lamps(0.0).directions[0].truncate();
    middle
        + Vec2::new(direction.dot(right), -direction.dot(up)).normalize_or_zero()
            * direction.angle_between(back)
            * radius
}
