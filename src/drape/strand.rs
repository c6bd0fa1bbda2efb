//! Drapes long lines. No one chart could hold them, so each span between knots is laid by itself.

use glam::{Mat2, Vec2};
use kurbo::Cap;
use smallvec::SmallVec;

use super::draper::Draper;
use super::ink::{Decal, Form, Line, Point};
use super::roll;
use super::tessellation::Corner;
use crate::geom::site::Site;
use crate::grow::{Knot, Strand};
use crate::surface::chart::Reach;

impl Draper<'_> {
    pub fn strand(&mut self, strand: &Strand) {
        match (self.options.lines, self.exposer) {
            (true, _) => strand.shown().for_each(|knots| self.centre_line(strand, knots)),
            (false, None) => strand.shown().for_each(|knots| self.ribbon(strand, knots)),
            (false, Some(_)) => self.ribbon(strand, &strand.knots),
        }
    }

    fn centre_line(&mut self, strand: &Strand, knots: &[Knot]) {
        let style = Line {
            end: 0,
            width: knots[0].width,
            colour: self.layer.paint(strand.colour, None),
            cap: Cap::Round,
            long: true,
            order: 0,
        };
        let mut at = None;
        for (k, knot) in knots.iter().enumerate() {
            if self.is_hidden(knots, k) {
                at = None;
                continue;
            }
            let points = &mut self.chunk.line_points;
            // Each walk aims afresh from where the last one ended, so errors do not add up.
            at = at
                .and_then(|at| roll::approach(self.surface, &at, &knot.site, points))
                .filter(|walk| !walk.blocked)
                .map(|walk| walk.site);
            if at.is_none() {
                self.chunk.close_line(style);
                self.chunk.line_points.push(roll::point(&knot.site));
                at = Some(knot.site);
            }
            self.chunk.line_weights.resize(self.chunk.line_points.len(), knot.width * knot.weight / style.width);
        }
        self.chunk.close_line(style);
    }

    /// Whether the spans on both sides of knot `k` are out of sight.
    fn is_hidden(&self, knots: &[Knot], k: usize) -> bool {
        let (knot, beside) = (&knots[k], [k.saturating_sub(1), (k + 1).min(knots.len() - 1)]);
        self.options.sight.is_some_and(|sight| {
            let [before, after] = beside.map(|other| knots[other].site.position.distance(knot.site.position));
            sight.hides(knot.site.position, before.max(after) + knot.width * knot.weight)
        })
    }

    /// Whether a span between these `sites` is so small and flat that in a still it need not be cut at the triangles' edges.
    fn looks_flat(&self, sites: [&Site; 2], girth: f32) -> bool {
        /// In pixels: the most length and girth; and the most that it may sink, which is less than ink is drawn in front.
        const LONGEST: f32 = 14.0;
        const WIDEST: f32 = 3.0;
        const DEEPEST: f32 = 0.5;
        let Some(view) = self.options.window.filter(|_| self.options.sight.is_some() && self.options.spreads) else {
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

    fn ribbon(&mut self, strand: &Strand, knots: &[Knot]) {
        let colour = self.layer.paint(strand.colour, None);
        for (k, pair) in knots.windows(2).enumerate() {
            let site = &pair[0].site;
            let length = site.position.distance(pair[1].site.position) + pair[0].width * pair[0].weight;
            if self.options.window.is_some_and(|view| !view.may_show(site.position, 2.0 * length))
                || self.is_hidden(knots, k)
            {
                continue;
            }
            let flat = |knot: &Knot| {
                site.sees(&knot.site, knot.site.position - site.position, f32::MAX).map(|pose| pose.offset)
            };
            let Some((end, along)) = flat(&pair[1]).and_then(|end| Some((end, end.try_normalize()?))) else { continue };
            let before =
                k.checked_sub(1).and_then(|before| flat(&knots[before])).and_then(|point| (-point).try_normalize());
            let after = knots.get(k + 2).and_then(flat).and_then(|point| (point - end).try_normalize());
            // Spans share a mitre, and overlap by a hair so that no crack shows between them.
            let side = |other: Option<Vec2>, knot: &Knot| {
                let mitre = other.map_or(along, |other| (other + along).normalize_or(along));
                mitre.perp() * (knot.width * knot.weight / 2.0 / mitre.dot(along).max(0.5))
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

            let exposure = self.exposure(site, strand.rank, strand.shows(&pair[0]) && strand.shows(&pair[1]));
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
