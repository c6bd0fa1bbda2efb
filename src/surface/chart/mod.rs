//! A flat map of the surface round a site, in which a mark is laid.
//!
//! Every point of the surface has at most one place in the chart, and its distance from the origin is that over the
//! surface. So a mark is never drawn twice over one spot, and cannot reach farther than its own size.
//!
//! Where the surface unfolds without tearing, `unfolding.rs` does that exactly. Otherwise `polar.rs` finds geodesic
//! polar coordinates, which are a discrete exponential map.

mod patch;
mod polar;
mod unfolding;

use self::unfolding::Unfolding;
use crate::geom::site::Site;
use crate::surface::mesh::Surface;

pub use self::patch::{Patch, Reach};

/// The triangles round one site. Its buffers are kept from one site to the next.
#[derive(Default)]
pub struct Chart {
    pub patches: Vec<Patch>,
    /// Whether it had to stretch the surface.
    pub is_stretched: bool,
    /// If this is set there are no patches, and what is laid lies whole in its plane.
    pub plane: Option<Site>,
    unfolding: Unfolding,
}

impl Chart {
    /// Maps every triangle within `reach` of `site`.
    pub fn map(&mut self, surface: &Surface, site: &Site, reach: Reach) {
        self.plane = None;
        self.is_stretched = !self.unfolding.unfold(surface, site, reach, &mut self.patches);
        if self.is_stretched {
            self.patches = polar::patches(surface, site, reach);
        }
    }

    /// Takes the plane of `site` for the surface.
    pub fn map_on_plane(&mut self, site: Site) {
        self.patches.clear();
        (self.plane, self.is_stretched) = (Some(site), false);
    }

    /// Multiplies every place, so that what is laid in the chart comes out smaller.
    pub fn enlarge(&mut self, factor: f32) {
        self.patches.iter_mut().flat_map(|patch| &mut patch.flat).for_each(|corner| *corner *= factor);
    }
}
