//! Points that may lie beyond a border, as if the surface went on, and the ways between them.

use glam::Vec2;

use crate::geom::site::{Pose, Site};
use crate::grow::domain::GrowthDomain;

/// A site, or a point off the domain that is `beyond` one on its border.
#[derive(Clone, Copy)]
pub struct Place {
    pub site: Site,
    pub beyond: Vec2,
}

/// `to` as seen from `from`, if it is not on the far side of a sheet.
pub fn pose(domain: &dyn GrowthDomain, from: &Site, to: &Site) -> Option<Pose> {
    from.sees(to, domain.between(from.position, to.position), f32::MAX)
}

impl Place {
    /// The place at `offset` from `from`. A hole on the way is stepped over.
    pub fn at(domain: &dyn GrowthDomain, from: &Site, offset: Vec2) -> Self {
        /// As shares of the step: the surface beyond a hole lies within this of where it should, along it and above.
        const LANDS: [f32; 2] = [0.02, 0.4];
        let walk = domain.walk(from, offset);
        if !walk.blocked {
            return Self { site: walk.site, beyond: Vec2::ZERO };
        }
        let gone = pose(domain, from, &walk.site).map_or(offset, |pose| pose.offset);
        let beyond = offset * (1.0 - gone.length() / offset.length()).max(1e-6);
        let far = walk.site.position + walk.site.tangent(beyond);
        let (near, step) = (domain.nearest(far), beyond.length());
        let miss = near.position - far;
        let lands = near.flatten(miss).length() < LANDS[0] * step && miss.length() < LANDS[1] * step;
        if lands && near.part == from.part && near.normal.dot(walk.site.normal) > 0.5 {
            return Self {
                site: near.turned(near.flatten(walk.site.right()).normalize_or(Vec2::X)),
                beyond: Vec2::ZERO,
            };
        }
        Self { site: walk.site, beyond }
    }

    pub fn is_on_domain(&self) -> bool {
        self.beyond == Vec2::ZERO
    }

    /// The offset from `from` that leads here, found by correcting `guess`; and how far off that still is.
    pub fn aim(&self, domain: &dyn GrowthDomain, from: &Site, guess: Vec2) -> (Vec2, f32) {
        const TRIES: usize = 5;
        /// As a share of the way: a miss of less than this is corrected with no further trial.
        const NEAR: f32 = 0.02;
        let (mut aim, mut best) = (guess, (guess, f32::MAX));
        for _ in 0..TRIES {
            let end = Self::at(domain, from, aim);
            let Some(pose) = pose(domain, &end.site, &self.site) else { break };
            let miss = pose.apply(self.beyond) - end.beyond;
            if miss.length() < NEAR * aim.length() {
                return (aim + miss, 0.0);
            }
            best = if miss.length() < best.1 { (aim, miss.length()) } else { best };
            aim += miss;
        }
        best
    }
}
