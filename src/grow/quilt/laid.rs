//! A finished quilt, and the ink at any point of it.

use std::fmt;
use std::sync::Arc;

use glam::{Vec2, Vec3, Vec4};
use rayon::prelude::*;

use super::pass::Pass;
use super::tones::{Sharing, Tones};
use super::window::REACH;
use crate::field::Fields;
use crate::geom::colour::Colour;
use crate::geom::site::Site;
use crate::grow::domain::{Plane, Support};
use crate::pattern::quilt::Medium;
use crate::surface::Surface;

/// In line widths: half the breadth over which two patches are blended. Any wider would grey the ink.
const FEATHER: f32 = 0.4;
/// In line widths: the distance between the points at which the tone is kept.
const TONE_STEP: f32 = 1.5;

/// Clones share all but their tones.
#[derive(Clone)]
pub struct Quilt {
    pub medium: Arc<Medium>,
    pub passes: Arc<Vec<Pass>>,
    /// For each patch of each pass, the density that is wanted of them all.
    pub tones: Arc<Vec<Vec<Tones>>>,
    pub tints: Option<Arc<Tints>>,
    pub sharing: Sharing,
    /// What it was grown on, if that was a page.
    pub plane: Option<Plane>,
}

/// The colours that take the place of the sample's.
pub struct Tints {
    pub inks: Vec<Colour>,
    /// For each patch of each pass, numbers of those.
    pub numbers: Vec<Vec<Tones>>,
}

impl Quilt {
    /// What it lies on. A quilt that is on no page needs its `surface`.
    pub fn support<'a>(&self, surface: Option<&'a Surface>) -> Option<Support<'a>> {
        self.plane.map(Support::Plane).or(surface.map(Support::Surface))
    }

    /// Takes its tones from `fields`. Nothing moves.
    pub fn retone(&mut self, fields: &Fields) {
        let Some(support) = self.support(fields.surface) else { return };
        let step = TONE_STEP * self.medium.width;
        let of_pass = |pass: &Pass| {
            pass.patches.par_iter().map(|patch| Tones::over(&pass.window(support, patch), fields, step)).collect()
        };
        self.tones = Arc::new(self.passes.iter().map(of_pass).collect());
    }

    /// Colours it with `inks`, of which `number_at` chooses one for each site of `surface`.
    pub fn tint(&mut self, surface: &Surface, inks: Vec<Colour>, number_at: impl Fn(&Site) -> u8 + Sync) {
        let support = Support::Surface(surface);
        let of_pass = |pass: &Pass| {
            pass.patches.par_iter().map(|patch| Tones::of_numbers(&pass.window(support, patch), &number_at)).collect()
        };
        self.tints = Some(Arc::new(Tints { inks, numbers: self.passes.iter().map(of_pass).collect() }));
    }

    /// The colour at `point` in the chart of a patch, if it is tinted.
    #[inline]
    pub fn tint_at(&self, (pass, patch): (usize, usize), point: Vec2) -> Option<Colour> {
        let tints = self.tints.as_ref()?;
        tints
            .inks
            .get(usize::from(tints.numbers[pass][patch].nearest(point / (REACH * self.passes[pass].radius))))
            .copied()
    }

    /// Makes the pixels at the pressures that it is likely to need.
    pub fn prepare(&self) {
        let densest = self.tones.iter().flatten().map(Tones::densest).fold(0.0, f32::max);
        self.medium.pixels.iter().for_each(|pixels| pixels.prepare(self.sharing.of(0, densest)));
    }

    /// The share of the sample's ink that a patch shows at `point` of its chart, which is `place` in the sample.
    #[inline]
    pub fn share(&self, (pass, patch): (usize, usize), point: Vec2, place: Vec2) -> f32 {
        let density = self.tones[pass][patch].at(point / (REACH * self.passes[pass].radius));
        self.medium.share_for(place, self.sharing.of(pass, density))
    }

    /// The premultiplied ink at `position` in `face`. `footprint` is the breadth that it stands for, in the domain's units.
    #[inline]
    pub fn ink(&self, face: u32, position: Vec3, footprint: f32) -> Vec4 {
        let Some(pixels) = &self.medium.pixels else { return Vec4::ZERO };
        if self.plane.is_some_and(|plane| plane.ends_before(position.truncate())) {
            return Vec4::ZERO;
        }
        let (to_pixels, feather) = (pixels.pixels.size.as_vec2() / self.medium.size, FEATHER * self.medium.width);
        let mut ink = Vec4::ZERO;
        for (number, pass) in self.passes.iter().enumerate() {
            let ink_of = |patch: usize, point: Vec2| {
                let (place, scale) = (pass.patches[patch].source(point), pass.patches[patch].scale);
                let share = self.share((number, patch), point, place);
                if share <= 0.0 {
                    return Vec4::ZERO;
                }
                let ink = pixels.at(place * to_pixels, share, footprint / scale * to_pixels.x);
                self.tint_at((number, patch), point).map_or(ink, |tint| tint.opaque().unit() * ink.w)
            };
            let share = |depth: f32| (0.5 + 0.5 * depth / feather).min(1.0);
            let own = match pass.blended((face, position), (feather, share), ink_of) {
                Some(own) => own,
                None if number == 0 => pass.nearest((face, position), ink_of).unwrap_or_default(),
                None => break,
            };
            ink = own + ink * (1.0 - own.w);
        }
        ink
    }

    /// The patches that have any ink.
    pub fn count(&self) -> usize {
        self.tones.iter().flatten().filter(|tones| tones.densest() > 0.0).count()
    }
}

impl fmt::Debug for Quilt {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Quilt").field("patches", &self.count()).finish_non_exhaustive()
    }
}

impl PartialEq for Quilt {
    fn eq(&self, other: &Self) -> bool {
        self.tones == other.tones
            && self.passes.iter().map(|pass| &pass.patches).eq(other.passes.iter().map(|pass| &pass.patches))
    }
}
