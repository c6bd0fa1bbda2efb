//! What is in a model's file but is no part of the thing: coarser copies, collision hulls, a slicer's helpers, far specks.

use std::collections::{BTreeMap, BTreeSet};

use glam::DVec3;

use super::read::Soup;
use super::read::soup::Triangle;
use crate::error::quoted;

/// How Unreal Engine, and then Godot and Unity, name the shapes that are only for collisions.
const HULL_STARTS: [&str; 4] = ["ucx_", "ubx_", "usp_", "ucp_"];
const HULL_ENDS: [&str; 4] = ["-colonly", "-convcolonly", "_collider", "_collision"];

/// The triangles to leave out, and what the user is told of that.
#[derive(Default, PartialEq)]
pub struct Spare {
    labels: BTreeSet<u32>,
    /// The centre and the radius of a ball outside which there are only specks.
    within: Option<(DVec3, f64)>,
    pub notes: Vec<String>,
}

impl Spare {
    pub fn is_empty(&self) -> bool {
        self.labels.is_empty() && self.within.is_none()
    }

    fn holds(&self, soup: &Soup, triangle: &Triangle) -> bool {
        let is_far = |(centre, radius): (DVec3, f64)| soup.corners(triangle)[0].distance(centre) > radius;
        self.labels.contains(&triangle.label) || self.within.is_some_and(is_far)
    }
}

impl Soup {
    /// What it can spare, other than the labels whose names `are_wanted`.
    pub fn spare(&self, are_wanted: impl Fn(&[String]) -> bool) -> Spare {
        let mut is_used = vec![false; self.labels.len()];
        self.triangles.iter().for_each(|triangle| is_used[triangle.label as usize] = true);
        let used = || self.labels.iter().enumerate().filter(|(label, _)| is_used[*label]);
        let level =
            |names: &[String]| names.iter().find_map(|name| level_of_detail(name)).filter(|_| hull(names).is_none());
        let mut best = BTreeMap::new();
        for ((thing, level), names) in used().filter_map(|(_, names)| Some((level(names)?, names))) {
            let rank = (!are_wanted(names), level);
            best.entry(thing).and_modify(|best: &mut (bool, u32)| *best = rank.min(*best)).or_insert(rank);
        }
        let (mut spare, mut named) = (Spare::default(), BTreeSet::new());
        for (label, names) in used().filter(|(_, names)| !are_wanted(names)) {
            let is_coarser = level(names).is_some_and(|(thing, level)| best[&thing].1 != level);
            let name = hull(names).or(names.iter().find(|name| is_coarser && level_of_detail(name).is_some()));
            if name.is_some() || self.build.as_ref().is_some_and(|build| build.is_helper(label)) {
                spare.labels.insert(label as u32);
                named.extend(name);
            }
        }
        if spare.labels.len() == used().count() {
            return Spare::default();
        }
        if !named.is_empty() {
            spare.notes.push(format!("other levels of detail and collision hulls are left out: {}", listed(&named)));
        }
        spare.within = self.bulk(&spare);
        if spare.within.is_some() {
            spare.notes.push("specks that lie far from the rest of it are left out".into());
        }
        spare
    }

    pub fn leave_out(&mut self, spare: &Spare) {
        self.triangles = self.triangles.iter().filter(|triangle| !spare.holds(self, triangle)).copied().collect();
        self.notes.extend(spare.notes.iter().cloned());
    }

    /// A ball that holds all that is not `spare` but for some specks, which lie well clear of it.
    fn bulk(&self, spare: &Spare) -> Option<(DVec3, f64)> {
        /// In standard deviations of the area about its centre: the radius. Specks are over twice as far.
        const RADIUS: f64 = 8.0;
        /// The most that specks have of the area, and of the triangles.
        const SHARES: [f64; 2] = [1e-3, 2e-2];
        let weighed = || {
            let kept = self.triangles.iter().filter(|triangle| !spare.holds(self, triangle));
            kept.map(|triangle| (self.cross(triangle).length(), self.corners(triangle))).filter(|own| own.0.is_finite())
        };
        let add = |(area, sum, count), (own, corners): (f64, [DVec3; 3])| {
            (area + own, sum + corners.iter().sum::<DVec3>() * own / 3.0, count + 1.0)
        };
        let (area, sum, count): (f64, DVec3, f64) = weighed().fold((0.0, DVec3::ZERO, 0.0), add);
        let squares = |corners: [DVec3; 3]| DVec3::from(corners.map(|corner| corner.distance_squared(sum / area)));
        let variance = weighed().map(|(own, corners)| own * squares(corners).element_sum() / 3.0).sum::<f64>() / area;
        let (radius, mut outside) = (RADIUS * variance.sqrt(), [0.0; 2]);
        for (own, corners) in weighed().filter(|&(_, corners)| squares(corners).max_element() > radius * radius) {
            if squares(corners).min_element() < (2.0 * radius).powi(2) {
                return None;
            }
            outside = [outside[0] + own / area, outside[1] + 1.0 / count];
        }
        (outside[1] > 0.0 && outside[0] < SHARES[0] && outside[1] < SHARES[1]).then_some((sum / area, radius))
    }
}

/// The one of `names` that is a collision hull's.
fn hull(names: &[String]) -> Option<&String> {
    names.iter().find(|name| {
        let name = name.to_lowercase();
        HULL_STARTS.iter().any(|start| name.starts_with(start)) || HULL_ENDS.iter().any(|end| name.ends_with(end))
    })
}

/// Of a name such as `Ring_LOD1`: what it is a level of, and which.
fn level_of_detail(name: &str) -> Option<(String, u32)> {
    let name = name.to_lowercase();
    let (thing, rest) = name.rsplit_once("lod").filter(|(thing, _)| !thing.ends_with(char::is_alphabetic))?;
    let digits = rest.trim_start_matches('_').split(|letter: char| !letter.is_ascii_digit()).next()?;
    Some((thing.into(), digits.parse().ok()?))
}

fn listed(names: &BTreeSet<&String>) -> String {
    const MOST: usize = 4;
    let first: Vec<String> = names.iter().take(MOST).map(|name| quoted(name)).collect();
    first.join(", ") + &if names.len() > MOST { format!(" and {} more", names.len() - MOST) } else { String::new() }
}
