//! Drapes long lines. No one chart could hold them, so each span between knots is laid by itself.

use glam::{Mat2, Vec2};
use kurbo::Cap;
use smallvec::SmallVec;

use super::chart::Reach;
use super::draper::Draper;
use super::ink::{Decal, Form, Line};
use super::roll;
use super::tessellation::Corner;
use crate::grow::{Knot, Strand};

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
        for knot in knots {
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

    fn ribbon(&mut self, strand: &Strand, knots: &[Knot]) {
        let colour = self.layer.paint(strand.colour, None);
        for (k, pair) in knots.windows(2).enumerate() {
            let site = &pair[0].site;
            let length = site.position.distance(pair[1].site.position) + pair[0].width * pair[0].weight;
            if self.options.window.is_some_and(|view| !view.may_show(site.position, 2.0 * length)) {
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
            self.chart.map(self.surface, site, Reach { spine: end, radius: 1.3 * girth });
            let exposure = self.exposure(site, strand.rank, strand.shows(&pair[0]) && strand.shows(&pair[1]));
            let decal = Decal {
                colour,
                size: Vec2::new(near.length().midpoint(far.length()), 1.0),
                form: Form::Stroke,
                exposure,
                ..Default::default()
            };
            self.lay(0..4, &[SmallVec::from_buf([0, 1, 2, 3])], Mat2::IDENTITY, decal);
        }
    }
}
