//! One sheet of patches that covers the domain. The darks have several, as a hand goes over them again.

use std::ops::{Add, Div, Mul};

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

    /// The `value` of the patches at a point, given each with that point in its chart; `None` if none is there. Within `feather`
    /// of its outline a patch hides only some `share` of what is under it, which depends on the depth.
    #[inline]
    pub fn blended<T: Default + Add<Output = T> + Mul<f32, Output = T> + Div<f32, Output = T>>(
        &self,
        at: (u32, Vec3),
        (feather, share): (f32, impl Fn(f32) -> f32),
        value: impl Fn(usize, Vec2) -> T,
    ) -> Option<T> {
        let (mut sum, mut left) = (T::default(), 1.0);
        for (patch, point, depth) in self.near(at, feather) {
            let weight = left * share(depth);
            (sum, left) = (sum + value(patch, point) * weight, left - weight);
            if left <= 0.0 {
                break;
            }
        }
        (left < 1.0).then(|| sum / (1.0 - left))
    }

    /// The `value` of the nearest chart, for a speck that no outline holds, as at the tip of a spike.
    pub fn nearest<T>(&self, (face, position): (u32, Vec3), value: impl Fn(usize, Vec2) -> T) -> Option<T> {
        let nearest = stats::least(self.cover.over(face, position), |(_, point)| point.length_squared());
        nearest.map(|(patch, point)| value(patch, point))
    }

    /// The patch that shows at a point, and that point in its chart.
    #[inline]
    pub fn top(&self, at: (u32, Vec3)) -> Option<(usize, Vec2)> {
        self.near(at, 0.0).next().map(|(number, point, _)| (number, point))
    }
}
