//! An artwork as bytes, for a renderer that shares no memory with whatever grew it, as in a browser.

use glam::{DVec3, Vec2, Vec3};
use serde::{Deserialize, Serialize};

use super::renderer::{Renderer, Target};
use super::viewport::Viewport;
use crate::error::{Error, Result};
use crate::geom::colour::Colour;
use crate::render::buffers::Buffers;
use crate::render::{Loaded, Look};
use crate::scene::Scene;

/// On a diagonal of 2: how far a curve may stray, which is a quarter of a pixel in a picture 1,000 across.
const TOLERANCE: f32 = 5e-4;

/// What the renderer needs to know of a model that it does not have.
#[derive(Serialize, Deserialize)]
struct Header {
    origin: DVec3,
    unit: f64,
    albedo: Colour,
    shading: f32,
    volume_scale: Vec3,
}

/// An artwork on a device, made from the bytes of [`Viewport::pack`].
pub struct Unpacked {
    header: Header,
    loaded: Loaded,
}

fn unusable(cause: postcard::Error) -> Error {
    Error::file("packed artwork", cause)
}

impl Viewport {
    /// The model, its ink and its colour in `scene`, for [`Renderer::unpack`]. These bytes are no format to store: only
    /// the same build reads them.
    pub fn pack(&self, scene: &Scene) -> Result<Vec<u8>> {
        let (surface, relief) = (self.surface(), self.artwork().relief_surface(scene)?);
        let Look { albedo, shading, volume_scale, .. } = self.artwork().look(scene, 0.0);
        let header = Header { origin: surface.origin, unit: surface.unit, albedo, shading, volume_scale };
        postcard::to_allocvec(&(header, self.buffers(relief.as_ref(), TOLERANCE))).map_err(unusable)
    }
}

impl Renderer {
    /// Sends the bytes of [`Viewport::pack`] to the device.
    pub fn unpack(&self, bytes: &[u8]) -> Result<Unpacked> {
        let (header, buffers): (Header, Buffers) = postcard::from_bytes(bytes).map_err(unusable)?;
        self.guarded(|| Ok(Unpacked { header, loaded: self.0.upload(buffers) }))
    }

    /// Draws with the camera, paper and lamps of `scene`. The camera is one that [`Viewport::pin`] has fixed, with no
    /// field of view of its own.
    pub fn draw_unpacked(&self, unpacked: &Unpacked, scene: &Scene, target: &Target) {
        let Header { origin, unit, albedo, shading, volume_scale } = unpacked.header;
        let (paper, lamps) = (scene.paper.unwrap_or(Colour::WHITE), scene.lamps(0.0));
        let look = Look { paper, albedo, lamps, shading, volume_scale, live: scene.is_lit(), ..Look::of_ink_alone() };
        self.0.draw(&unpacked.loaded, (&scene.pinned_view(origin, unit), &look), Vec2::ZERO, &target.0);
    }
}
