//! A model as the panels on which a pattern is laid exactly, and the free form that is left, on which it is grown.

use glam::{Vec2, Vec3};
use rayon::prelude::*;

use super::arrangement::{Arrangement, SurfacePolyline, Vertex};
use super::domain::{Ground, GrowthDomain, Support};
use super::measure::Measure;
use super::task::{Effort, Task};
use super::unrolled::{self, Unrolled};
use crate::error::Result;
use crate::field::{Field, Fields};
use crate::geom::colour::Colour;
use crate::geom::site::Site;
use crate::geom::stats;
use crate::surface::panels::{self, Needs, Panel};
use crate::surface::{NONE, Surface, Walk};

/// A net has no lines to spare, so it is drawn wherever more than this share is kept.
pub const NET_RANK: f32 = 0.5;

/// The panels and the rest.
pub struct Panelled<'a> {
    pub panels: Vec<Unrolled<'a>>,
    rest: Option<Part<'a>>,
}

impl<'a> Panelled<'a> {
    /// `None` if no part of the `ground` is a panel under its fields. `has_rows` is as in [`Needs`].
    pub fn of(ground: Ground<'a>, has_rows: bool) -> Option<Self> {
        let (fields, surface) = (ground.fields, ground.fields.surface?);
        fields.is_plain().then_some(())?;
        let needs = Needs { up: fields.up, has_rows, has_top: fields.field == Field::Up };
        let turned = |panel: Panel| Some((unrolled::turn_of(&panel, surface, fields)?, panel));
        let panels: Vec<(Vec2, Panel)> = panels::of(surface, needs).into_par_iter().filter_map(turned).collect();
        (!panels.is_empty()).then_some(())?;
        let mut is_free: Vec<bool> = (0..surface.faces.len() as u32).map(|face| fields.allows(face)).collect();
        panels.iter().flat_map(|(_, panel)| &panel.facets).for_each(|facet| is_free[facet.face as usize] = false);
        Some(Self {
            panels: panels.par_iter().filter_map(|(turn, panel)| Unrolled::of(panel, *turn, surface, fields)).collect(),
            rest: Part::of(surface, &is_free),
        })
    }

    /// What `grow` makes of `task` on the rest.
    pub fn on_rest<P: Copy, T: Default>(&self, task: Task<P>, grow: impl FnOnce(Task<P>) -> Result<T>) -> Result<T> {
        let Some(rest) = &self.rest else { return Ok(T::default()) };
        let ground = Ground { domain: rest, ..task.ground };
        grow(Task { ground, measure: Measure::of(ground), ..task })
    }
}

/// Grows a pattern that has rows: by `lay` on each panel, and by `grow` on the rest.
pub fn in_rows<P: Copy + Sync>(
    task: Task<P>,
    lay: impl Fn(&Unrolled) -> Arrangement + Sync,
    grow: impl Fn(Task<P>) -> Result<(Arrangement, Effort)>,
) -> Result<(Arrangement, Effort)> {
    let Some(panelled) = Panelled::of(task.ground, true) else { return grow(task) };
    let (mut arrangement, effort) = panelled.on_rest(task, grow)?;
    panelled.panels.par_iter().map(&lay).collect::<Vec<_>>().into_iter().for_each(|own| arrangement.append(own));
    Ok((arrangement, effort))
}

impl Unrolled<'_> {
    /// `fields` with a scale that is doubled until a pen can draw a repeat of this `size` open, in the view that they are
    /// for. So a far wall has fewer courses, and is not grey.
    pub fn coarsened<'a>(&self, fields: &Fields<'a>, size: Vec2) -> Fields<'a> {
        /// In pen widths: the least gap between two lines.
        const OPEN: f32 = 3.5;
        const PROBES: usize = 64;
        let Some(pen) = &fields.pen else { return fields.clone() };
        let crowding = |site: Site| {
            let squeeze = Vec2::new(pen.squeeze(&site, site.up), pen.squeeze(&site, site.right()));
            OPEN * pen.width_at(&site) / (size * squeeze * fields.spacing_scale(&site)).min_element()
        };
        let crowding = stats::quantile(self.probes(PROBES).filter(|site| fields.reaches(site)).map(crowding), 0.5);
        let factor = (crowding.unwrap_or(1.0).ceil() as u16).min(1024).next_power_of_two();
        Fields { scale: fields.scale * f32::from(factor), ..fields.clone() }
    }

    /// The parts of a net's `line` that are on it, in this width and colour.
    pub fn polylines(&self, line: &[Vec2], (width, colour): (f32, Colour), fields: &Fields) -> Vec<SurfacePolyline> {
        let polyline = |sites: Vec<Site>| SurfacePolyline {
            vertices: sites.into_iter().map(|site| Vertex::new(site, width, fields.at(&site))).collect(),
            colour,
            rank: NET_RANK,
        };
        let speck = width * fields.scale / 8.0;
        self.runs(line).iter().map(|run| run.sites(speck)).filter(|sites| !sites.is_empty()).map(polyline).collect()
    }
}

/// Some faces of a surface, as a domain whose sites are those of the whole.
struct Part<'a> {
    whole: &'a Surface,
    own: Surface,
    /// For each of its faces, that of the whole; and the other way.
    sources: Vec<u32>,
    numbers: Vec<u32>,
}

impl<'a> Part<'a> {
    /// `None` if the faces that `are_own` are no more than slivers.
    fn of(whole: &'a Surface, are_own: &[bool]) -> Option<Self> {
        const SLIVERS: f64 = 1e-4;
        let sources: Vec<u32> = (0..whole.faces.len() as u32).filter(|&face| are_own[face as usize]).collect();
        let area: f64 = sources.iter().map(|&face| f64::from(whole.faces[face as usize].area())).sum();
        let own = (area > SLIVERS * whole.area()).then(|| whole.part(&sources))?;
        let mut numbers = vec![NONE; whole.faces.len()];
        (0..).zip(&sources).for_each(|(number, &face)| numbers[face as usize] = number);
        Some(Self { whole, own, sources, numbers })
    }

    fn on_whole(&self, site: Site) -> Site {
        let face = self.sources[site.face as usize];
        Site { face, part: self.whole.faces[face as usize].part, ..site }
    }
}

impl GrowthDomain for Part<'_> {
    fn area(&self) -> f64 {
        self.own.area()
    }

    fn support(&self) -> Support<'_> {
        Support::Surface(self.whole)
    }

    fn walk(&self, from: &Site, offset: Vec2) -> Walk {
        let walk = self.own.walk(&Site { face: self.numbers[from.face as usize], ..*from }, offset, |_, _| {});
        Walk { site: self.on_whole(walk.site), ..walk }
    }

    fn probe(&self, index: usize, count: usize) -> Site {
        self.on_whole(self.own.probe(index, count))
    }

    fn triangulation(&self) -> (Vec<Site>, Vec<([u32; 3], u32)>) {
        let (sites, triangles) = self.own.triangulation();
        let triangles = triangles.into_iter().map(|(corners, face)| (corners, self.sources[face as usize]));
        (sites.into_iter().map(|site| self.on_whole(site)).collect(), triangles.collect())
    }

    fn site(&self, face: u32, position: Vec3) -> Site {
        self.whole.site(face as usize, position)
    }

    fn nearest(&self, point: Vec3) -> Site {
        self.on_whole(self.own.nearest(point))
    }
}
