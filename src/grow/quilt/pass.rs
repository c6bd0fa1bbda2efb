//! One sheet of patches that covers the domain. The darks have several, as a hand goes over them again.

use glam::{Vec2, Vec3};
use rayon::prelude::*;

use super::cover::Cover;
use super::patch::Patch;
use super::window::Window;
use crate::geom::stats;
use crate::grow::domain::Support;

pub struct Pass {
    /// In the order in which they were laid. Each hides what is within its outline.
    pub patches: Vec<Patch>,
    /// In sample units: no patch reaches farther.
    pub radius: f32,
    pub cover: Cover,
}

impl Pass {
    /// With no patches yet. They will usually be of this `scale`.
    pub fn new(support: Support, radius: f32, scale: f32) -> Self {
        Self { patches: Vec::new(), radius, cover: Cover::new(support, radius * scale) }
    }

    /// Of `patches` that were stored; `None` if they overlap far more than any that were grown.
    pub fn of(support: Support, radius: f32, patches: &[Patch]) -> Option<Self> {
        /// Windows that are held at a time.
        const BATCH: usize = 64;
        /// Some gigabytes of them.
        const MOST_LINKS: usize = 120_000_000;
        let mut pass =
            Self::new(support, radius, stats::quantile(patches.iter().map(|patch| patch.scale), 0.3).unwrap_or(1.0));
        for patches in patches.chunks(BATCH) {
            let windows: Vec<Window> = patches.par_iter().map(|patch| pass.window(support, patch)).collect();
            patches.iter().zip(&windows).for_each(|(patch, window)| pass.lay(patch.clone(), window, support));
            if pass.cover.links() > MOST_LINKS {
                return None;
            }
        }
        Some(pass)
    }

    pub fn window<'a>(&self, support: Support<'a>, patch: &Patch) -> Window<'a> {
        Window::round(support, patch.site, patch.scale, self.radius)
    }

    pub fn lay(&mut self, patch: Patch, window: &Window, support: Support) {
        self.cover.add((self.patches.len() as u32, &patch), window, support);
        self.patches.push(patch);
    }

    /// The patches that reach within `margin` of a point, from the top down, each with that point in its chart and its depth
    /// within the outline.
    #[inline]
    pub fn near(&self, (face, position): (u32, Vec3), margin: f32) -> impl Iterator<Item = (usize, Vec2, f32)> {
        let (mut over, farthest) = (self.cover.over(face, position), (self.radius + margin).powi(2));
        std::iter::from_fn(move || {
            loop {
                let (number, point) = over.next()?;
                if point.length_squared() < farthest {
                    let depth = self.patches[number].depth(point, self.radius);
                    if depth > -margin {
                        return Some((number, point, depth));
                    }
                }
            }
        })
    }

    /// The patch that shows at a point, and that point in its chart.
    #[inline]
    pub fn top(&self, at: (u32, Vec3)) -> Option<(usize, Vec2)> {
        self.near(at, 0.0).next().map(|(number, point, _)| (number, point))
    }
}
