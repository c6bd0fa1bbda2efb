//! A pen of one width, on the paper of one view (Winkenbach and Salesin 1996).
//!
//! A mark that lies in the surface is squashed where that turns away, and is smaller far off. A pen's line is neither.
//! So to give the same tone there must be fewer lines, by the ratio of the pen's ink to the mark's own.

use glam::{Vec2, Vec3};

use crate::geom::site::Site;
use crate::geom::view::View;
use crate::surface::Surface;

/// Foreshortening is allowed for down to this. What is past it is the outer hundredth of a round form.
const MOST_SQUEEZED: f32 = 0.14;

/// A view that is drawn with a pen.
#[derive(Clone, Copy)]
pub struct PenView<'a> {
    pub surface: &'a Surface,
    pub view: View,
    /// In pixels.
    pub width: f32,
}

/// One family of lines as the sample has them. Lengths are in sample units.
#[derive(Clone, Copy)]
pub struct Lines {
    pub direction: Vec2,
    pub width: f32,
    pub gap: f32,
    /// Whether they run along their lanes, where otherwise they loop every way.
    pub is_straight: bool,
}

impl PenView<'_> {
    /// The pen's width at `site`, in the surface's units.
    pub fn width_at(&self, site: &Site) -> f32 {
        /// Lines are no finer than they would be at this share of the way to the target, which bounds their number.
        const NEAREST: f32 = 0.03;
        self.width * self.view.pixel * self.view.remoteness(site.position).max(NEAREST)
    }

    fn signed_facing(&self, site: &Site) -> f32 {
        self.surface.smooth_normal(site.face, site.position).dot(self.view.towards_eye(site.position))
    }

    /// The factor by which the view shrinks an area at `site`.
    pub fn facing(&self, site: &Site) -> f32 {
        self.signed_facing(site).abs()
    }

    /// The factor by which it shrinks the gap between lines that run `along`, which is a unit vector.
    pub fn squeeze(&self, site: &Site, along: Vec3) -> f32 {
        let length = along.cross(self.view.towards_eye(site.position)).length();
        (self.facing(site) / length.max(1e-3)).clamp(MOST_SQUEEZED, 1.0)
    }

    /// The factor by which it shrinks the length of lines that run every way.
    pub fn shortening(&self, site: &Site) -> f32 {
        // From a circle to a diameter drawn twice.
        let flattest = std::f32::consts::FRAC_2_PI;
        flattest + (1.0 - flattest) * self.facing(site)
    }

    /// Whether `site` is in the picture and on its side of the model, or within `margin` of that.
    pub fn may_show(&self, site: &Site, margin: f32) -> bool {
        self.may_face(site) && self.view.may_show(site.position, margin)
    }

    /// Whether it is on the side of the model that is seen, or nearly.
    pub fn may_face(&self, site: &Site) -> bool {
        /// Lines are carried this far round the rim, so that they end behind it.
        const ROUND_THE_RIM: f32 = -0.08;
        let is_two_sided = self.surface.shows_back(site.face as usize, &self.view);
        is_two_sided || self.signed_facing(site) > ROUND_THE_RIM
    }
}
