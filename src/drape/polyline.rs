//! Drapes long lines. No one chart could hold them, so each span between vertices is laid by itself.

use glam::{Mat2, Vec2};
use kurbo::Cap;
use smallvec::SmallVec;

use super::draper::Draper;
use super::ink::{Decal, Form, Line, Point};
use super::roll;
use super::tessellation::Corner;
use crate::geom::site::Site;
use crate::grow::{SurfacePolyline, Vertex};
use crate::surface::chart::Reach;

impl Draper<'_> {
    pub fn polyline(&mut self, polyline: &SurfacePolyline) {
        match (self.options.lines, self.exposer) {
            (true, _) => polyline.shown().for_each(|vertices| self.centre_line(polyline, vertices)),
            (false, None) => polyline.shown().for_each(|vertices| self.ribbon(polyline, vertices)),
            (false, Some(_)) => self.ribbon(polyline, &polyline.vertices),
        }
    }

    fn centre_line(&mut self, polyline: &SurfacePolyline, vertices: &[Vertex]) {
        let style = Line {
            end: 0,
            width: vertices[0].width,
            colour: self.layer.paint(polyline.colour, None),
            cap: Cap::Round,
            long: true,
            order: 0,
        };
        let mut at = None;
        for (k, vertex) in vertices.iter().enumerate() {
            if self.is_hidden(vertices, k) {
                at = None;
                continue;
            }
            let points = &mut self.chunk.line_points;
            // Each walk aims afresh from where the last one ended, so errors do not add up.
            at = at
                .and_then(|at| roll::approach(self.surface, &at, &vertex.site, points))
                .filter(|walk| !walk.blocked)
                .map(|walk| walk.site);
            if at.is_none() {
                self.chunk.close_line(style);
                self.chunk.line_points.push(roll::point(&vertex.site));
                at = Some(vertex.site);
            }
            self.chunk.line_weights.resize(self.chunk.line_points.len(), vertex.width * vertex.weight / style.width);
        }
        self.chunk.close_line(style);
    }

    /// Whether the spans on both sides of vertex `k` are out of sight.
    fn is_hidden(&self, vertices: &[Vertex], k: usize) -> bool {
        let (vertex, beside) = (&vertices[k], [k.saturating_sub(1), (k + 1).min(vertices.len() - 1)]);
        self.options.pyramid.is_some_and(|pyramid| {
            let [before, after] = beside.map(|other| vertices[other].site.position.distance(vertex.site.position));
            pyramid.hides(vertex.site.position, before.max(after) + vertex.width * vertex.weight)
        })
    }

    /// Whether a span between these `sites` is so small and flat that in a still it need not be cut at the triangles' edges.
    fn looks_flat(&self, sites: [&Site; 2], girth: f32) -> bool {
        /// In pixels: the most length and girth; and the most that it may sink, which is less than ink is drawn in front.
        const LONGEST: f32 = 14.0;
        const WIDEST: f32 = 3.0;
        const DEEPEST: f32 = 0.5;
        let Some(view) = self.options.window.filter(|_| self.options.pyramid.is_some() && self.options.spreads) else {
            return false;
        };
        let (pixel, span) = (view.pixel * view.remoteness(sites[0].position), sites[1].position - sites[0].position);
        let rise = sites[0].normal.dot(span).abs().max(sites[1].normal.dot(span).abs());
        let sag = rise / 2.0 + girth * sites[0].normal.distance(sites[1].normal);
        let eye = view.towards_eye(sites[0].position);
        let facing = sites[0].normal.dot(eye).min(sites[1].normal.dot(eye));
        let is_smooth = sites.iter().all(|site| self.surface.wedges.is_sharp[site.face as usize] == [false; 3]);
        span.length() < LONGEST * pixel
            && girth < WIDEST * pixel
            && sag < DEEPEST * pixel * facing
            && facing > 0.3
            && is_smooth
    }

    /// Adds the four corners as one polygon. The second of `sites` is at `end` from the first.
    fn lay_flat(&mut self, sites: [&Site; 2], end: Vec2, decal: Decal) {
        let first = self.chunk.points.len() as u32;
        for (corner, is_far) in self.corners.iter().zip([false, true, true, false]) {
            let (site, from_site) = if is_far { (sites[1], corner.at - end) } else { (sites[0], corner.at) };
            let raised = |offset: Vec2| sites[0].tangent(offset).reject_from_normalized(site.normal);
            self.chunk.points.push(Point { position: site.position + raised(from_site), face: site.face });
            self.chunk.spreads.push(raised(corner.spread));
        }
        self.chunk.corners.extend((first..first + 4).rev());
        self.chunk.polygons.push(self.chunk.corners.len() as u32);
        self.chunk.close_decal(decal);
    }

    fn ribbon(&mut self, polyline: &SurfacePolyline, vertices: &[Vertex]) {
        let colour = self.layer.paint(polyline.colour, None);
        for (k, pair) in vertices.windows(2).enumerate() {
            let site = &pair[0].site;
            let length = site.position.distance(pair[1].site.position) + pair[0].width * pair[0].weight;
            if self.options.window.is_some_and(|view| !view.may_show(site.position, 2.0 * length))
                || self.is_hidden(vertices, k)
            {
                continue;
            }
            let flat = |vertex: &Vertex| {
                site.sees(&vertex.site, vertex.site.position - site.position, f32::MAX).map(|pose| pose.offset)
            };
            let Some((end, along)) = flat(&pair[1]).and_then(|end| Some((end, end.try_normalize()?))) else { continue };
            let before =
                k.checked_sub(1).and_then(|before| flat(&vertices[before])).and_then(|point| (-point).try_normalize());
            let after = vertices.get(k + 2).and_then(flat).and_then(|point| (point - end).try_normalize());
            // Spans share a mitre, and overlap by a hair so that no crack shows between them.
            let side = |other: Option<Vec2>, vertex: &Vertex| {
                let mitre = other.map_or(along, |other| (other + along).normalize_or(along));
                mitre.perp() * (vertex.width * vertex.weight / 2.0 / mitre.dot(along).max(0.5))
            };
            let (near, far) = (side(before, &pair[0]), side(after, &pair[1]));
            let hair = if colour.0[3] == 255 { along * 0.15 * near.length() } else { Vec2::ZERO };
            let corner = |spine: Vec2, spread: Vec2| Corner { at: spine + spread, spread };
            self.corners.clear();
            self.corners.extend([
                corner(-hair, -near),
                corner(end + hair, -far),
                corner(end + hair, far),
                corner(-hair, near),
            ]);
            let girth = near.length().max(far.length());

            let exposure = self.exposure(site, polyline.rank, polyline.shows(&pair[0]) && polyline.shows(&pair[1]));
            let decal = Decal {
                colour,
                size: Vec2::new(near.length().midpoint(far.length()), 1.0),
                form: Form::Stroke,
                exposure,
                ..Default::default()
            };
            if self.looks_flat([site, &pair[1].site], girth) {
                self.lay_flat([site, &pair[1].site], end, decal);
            } else {
                self.chart.map(self.surface, site, Reach { spine: end, radius: 1.3 * girth });
                self.lay(0..4, &[SmallVec::from_buf([0, 1, 2, 3])], Mat2::IDENTITY, decal);
            }
        }
    }
}
