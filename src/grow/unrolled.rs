//! A panel of a model as one layer sees it: turned to its field, and ready to have lines and shapes laid on it.

use glam::{Mat2, Vec2, Vec3};
use smallvec::SmallVec;

use crate::field::{DirectionField, Draws, Field, Fields, Lamps};
use crate::geom::boolean::Region;
use crate::geom::bvh::{Bounds, Bvh};
use crate::geom::maths::{self, Planar};
use crate::geom::site::Site;
use crate::geom::view::positive_span;
use crate::geom::{polygon, random, stats};
use crate::surface::Surface;
use crate::surface::panels::{Facet, Panel, Shape};

/// On a diagonal of 2: a point that is this near to a facet is in it, but for rounding.
const ROUNDING: f32 = 2e-6;
/// In repeats: a pattern is moved by this, so that nothing lies just on a border, where rounding would decide whether it is drawn.
pub const HAIR: f32 = 0.0037;
/// Lines that climb less steeply than this were meant to be level, and on a closed panel are rings.
pub const LEVEL: f32 = 0.04;

/// Lengths are in the surface's units, and places are in the panel's plane.
pub struct Unrolled<'a> {
    surface: &'a Surface,
    pub shape: Shape,
    pub circuit: Option<f32>,
    /// The sample's x axis.
    pub turn: Vec2,
    pub bounds: (Vec2, Vec2),
    facets: Vec<Facet>,
    index: Bvh,
    /// The area of all facets up to and including each.
    running_area: Vec<f32>,
}

/// The part of a segment that is in one facet, as shares of it.
#[derive(Clone, Copy)]
struct Span {
    from: f32,
    to: f32,
    facet: usize,
    /// Whole circuits, by which the segment was moved to meet the facet.
    shift: Vec2,
}

/// An unbroken stretch of a line on the panel. A place on the line is the fractional number of one of its points.
pub struct Run<'a> {
    panel: &'a Unrolled<'a>,
    line: &'a [Vec2],
    spans: Vec<Span>,
}

impl Facet {
    /// From an offset in the panel to one in space.
    fn vector(&self, offset: Vec2) -> Vec3 {
        let ([a, b, c], [from, second, third]) = (self.corners, self.flat);
        let weights = Mat2::from_cols(second - from, third - from).inverse_or_zero() * offset;
        (b - a) * weights.x + (c - a) * weights.y
    }

    /// How far within each edge `point` is.
    fn depths(&self, point: Vec2) -> [f32; 3] {
        [0, 1, 2].map(|k| (point - self.flat[k]).perp_dot((self.flat[(k + 1) % 3] - self.flat[k]).normalize_or_zero()))
    }

    /// Its nearest point to `point`.
    fn nearest(&self, point: Vec2) -> Vec2 {
        if self.depths(point).iter().all(|&depth| depth >= 0.0) {
            return point;
        }
        let on_edges = polygon::edges(&self.flat).map(|(from, to)| polygon::nearest_on(from, to, point));
        stats::least(on_edges, |near| near.distance_squared(point)).unwrap_or(point)
    }

    /// The site at `point`, whose x axis is `turn`.
    fn site(&self, surface: &Surface, point: Vec2, turn: Vec2) -> Site {
        let site = surface.site(self.face as usize, self.corners[0] + self.vector(self.nearest(point) - self.flat[0]));
        let right = self.vector(turn).reject_from_normalized(site.normal).try_normalize();
        Site { up: right.map_or(site.up, |right| site.normal.cross(right)), ..site }
    }
}

/// The direction for strokes on a flat, in the frame of its `site`. It is the one that is `wanted`, unless foreshortening would
/// run them together into grey.
fn unsqueezed(wanted: Vec2, site: &Site, fields: &Fields) -> Vec2 {
    /// The gap between strokes must keep this share of its width in the dark. On a wall it is worth more that they stay level.
    const OPEN: f32 = 0.97;
    const OPEN_ON_WALL: f32 = 0.6;
    /// However light the face is, a stroke must keep this share of its own width.
    const CRISP: f32 = 0.55;
    /// The sine of the most that a wall leans.
    const UPRIGHT: f32 = 0.05;
    let is_seen = |lamps: &&Lamps| lamps.eye.dot(site.normal) > 0.0 && fields.draws != Draws::Curves;
    let Some(lamps) = fields.lamps().filter(is_seen) else { return wanted };
    let open = if site.normal.dot(fields.up).abs() < UPRIGHT { OPEN_ON_WALL } else { OPEN };
    let (least, eye) = ((open * lamps.darkness(lamps.direct(site.normal), 1.0)).max(CRISP), site.flatten(lamps.eye));
    let is_open = |way: &Vec2| 1.0 - eye.length_squared() > least * least * (1.0 - way.dot(eye).powi(2));
    [wanted, wanted.perp()].into_iter().find(is_open).unwrap_or(eye.normalize_or(wanted))
}

/// The sample's x axis in `panel`; `None` if the field does not keep to one there.
pub fn turn_of(panel: &Panel, surface: &Surface, fields: &Fields) -> Option<Vec2> {
    /// At most so many facets are asked.
    const ASKED: usize = 200;
    /// The mean cosine of twice the angle by which the field may stray.
    const AGREED: f32 = 0.97;
    /// Where the mean of a field is shorter than this, the panel faces along it.
    const VANISHING: f32 = 0.052;
    let (mut sum, mut doubled, mut total) = (Vec2::ZERO, Vec2::ZERO, 0.0);
    for facet in panel.facets.iter().step_by(panel.facets.len().div_ceil(ASKED)) {
        let site = facet.site(surface, facet.flat.iter().sum::<Vec2>() / 3.0, Vec2::X);
        let up = match fields.directions {
            DirectionField::Seen(_) => fields.up(&site),
            field => field.constant().unwrap_or_else(|| field.at(Some(surface), &site)),
        };
        let right = site.flatten(up).perp();
        (sum, total) = (sum + right * facet.area(), total + facet.area());
        doubled += right.rotate(right) * facet.area();
    }
    let (line, is_flat) = (maths::direction(doubled.angle() / 2.0), panel.shape == Shape::Flat);
    // A panel's y runs down, so its angles run the other way; unless it is seen from behind.
    let is_behind = is_flat && panel.facets.first().is_some_and(|facet| fields.is_lit_behind(facet.face));
    let own_turn = if is_behind { fields.turn } else { fields.turn.with_y(-fields.turn.y) };
    let right = match fields.directions.constant() {
        // Uphill is how the panel was laid out, to the last bit.
        Some(up) if up == fields.up && is_flat => return Some(own_turn),
        Some(_) if doubled.length() < VANISHING * VANISHING * total => return Some(own_turn),
        _ if is_flat && fields.field == Field::Hatching => {
            let site = panel.facets[0].site(surface, panel.facets[0].flat[0], Vec2::X);
            unsqueezed(line.perp(), &site, fields).perp()
        }
        _ if is_flat => line,
        _ if fields.field == Field::Hatching => return Some(Vec2::Y.rotate(own_turn)),
        _ => Vec2::AXES[line.abs().max_position()],
    };
    let is_bound = matches!(fields.field, Field::Up | Field::Hatching);
    let agrees = doubled.dot(right.rotate(right)) > AGREED * total || (is_flat && fields.field == Field::Sections);
    let right = if right.dot(sum) < 0.0 && !fields.directions.is_unsigned() { -right } else { right };
    let turn = if matches!(fields.directions, DirectionField::Seen(_)) { Vec2::X } else { own_turn };
    (is_bound || agrees).then_some(right.rotate(turn))
}

impl<'a> Unrolled<'a> {
    /// The part of `panel` that the layer is drawn on, if there is any. Its sample's x axis is along `turn`.
    pub fn of(panel: &Panel, turn: Vec2, surface: &'a Surface, fields: &Fields) -> Option<Self> {
        let mut facets: Vec<Facet> = panel.facets.iter().copied().filter(|facet| fields.allows(facet.face)).collect();
        if let Some(pen) = &fields.pen {
            for side in 0..5 {
                let in_view = |facet: &Facet| facet.clipped(|(corner, _)| pen.view.clearances(corner)[side]);
                facets = facets.iter().flat_map(in_view).filter(|facet| facet.area() > 0.0).collect();
            }
            let faces_eye = |facet: &Facet| pen.may_face(&surface.site(facet.face as usize, facet.corners[0]));
            facets.iter().any(faces_eye).then_some(())?;
        }
        let boxes = facets.iter().map(|facet| Bounds::around(facet.flat.map(|corner| corner.extend(0.0))));
        let index = (!facets.is_empty()).then(|| Bvh::of(boxes))?;
        let running_area = facets.iter().scan(0.0, |sum, facet| {
            *sum += f64::from(facet.area());
            Some(*sum as f32)
        });
        let (running_area, bounds) = (running_area.collect(), polygon::bounds(facets.iter().flat_map(|it| it.flat)));
        Some(Self { surface, shape: panel.shape, circuit: panel.circuit, turn, bounds, facets, index, running_area })
    }

    pub fn area(&self) -> f32 {
        self.running_area[self.running_area.len() - 1]
    }

    /// The least and the greatest distance along `way` in the box round it.
    pub fn extent(&self, way: Vec2) -> [f32; 2] {
        let (low, high) = (self.bounds.0 * way, self.bounds.1 * way);
        [low.min(high).element_sum(), low.max(high).element_sum()]
    }

    /// Sites that each stand for an equal area.
    pub fn probes(&self, count: usize) -> impl Iterator<Item = Site> {
        (0..count).map(move |index| {
            let area = (index as f32 + 0.5) / count as f32 * self.area();
            let facet = &self.facets[self.running_area.partition_point(|&sum| sum < area).min(self.facets.len() - 1)];
            let ([a, b, c], square) = (facet.flat, random::evenly(index));
            facet.site(self.surface, a.lerp(b.lerp(c, square.x), square.y.sqrt()), self.turn)
        })
    }

    /// The whole circuits by which something between these values of x may be moved onto it.
    fn shifts(&self, low: f32, high: f32) -> impl Iterator<Item = Vec2> + use<> {
        let circuit = self.circuit.unwrap_or(0.0);
        let turns = self.circuit.map_or(0..=0, |circuit| {
            ((self.bounds.0.x - high) / circuit).floor() as i32..=((self.bounds.1.x - low) / circuit).ceil() as i32
        });
        turns.map(move |turns| Vec2::X * (turns as f32 * circuit))
    }

    /// Visits each facet that may meet the box from `low` to `high`, once that has had a shift.
    fn near(&self, (low, high): (Vec2, Vec2), mut visit: impl FnMut(usize, Vec2)) {
        for shift in self.shifts(low.x, high.x) {
            let corners = [low + shift - ROUNDING, high + shift + ROUNDING].map(|corner| corner.extend(0.0));
            self.index.meeting(Bounds::around(corners), |facet| visit(facet, shift));
        }
    }

    /// The nearest site to `point` within `reach`; the offset from that to the point; and the map from offsets in the panel
    /// to those in the site's frame.
    pub fn locate(&self, point: Vec2, reach: f32) -> Option<(Site, Vec2, Mat2)> {
        let mut offers = SmallVec::<[(usize, Vec2, Vec2); 8]>::new();
        self.near((point - reach, point + reach), |facet, shift| {
            offers.push((facet, point + shift, self.facets[facet].nearest(point + shift)))
        });
        // Of two that are as near, the larger has the surer frame.
        let cost = |&(facet, point, near): &(usize, Vec2, Vec2)| {
            point.distance(near) - ROUNDING * self.facets[facet].area() / self.area()
        };
        let (facet, point, near) =
            stats::least(offers, cost).filter(|own| own.1.distance(own.2) <= reach + ROUNDING)?;
        let (facet, site) = (&self.facets[facet], self.facets[facet].site(self.surface, near, self.turn));
        let [x, y] = Vec2::AXES.map(|axis| site.flatten(facet.vector(axis)));
        Some((site, point - near, Mat2::from_cols(x, y)))
    }

    /// All of it under `map`, with a circuit more on each side.
    pub fn region(&self, map: Mat2) -> Region {
        let (low, high) = (self.bounds.0.x, self.bounds.1.x);
        let copy = |shift: Vec2| {
            let mapped = |facet: &Facet| [0, 2, 1].map(|k| map * (facet.flat[k] + shift));
            Region::of_triangles(self.facets.iter().map(mapped))
        };
        // Closing it mends the cracks that rounding leaves between facets.
        let crack = 4.0 * ROUNDING * map.determinant().abs().sqrt();
        Region::union(self.shifts(low.min(0.0), high.max(self.circuit.unwrap_or(0.0))).map(copy))
            .inset(-crack)
            .inset(crack)
    }

    /// The stretches of `line` that are on it.
    pub fn runs<'b>(&'b self, line: &'b [Vec2]) -> Vec<Run<'b>> {
        let mut runs: Vec<Run> = Vec::new();
        for (number, pair) in line.windows(2).enumerate() {
            let mut spans = SmallVec::<[Span; 8]>::new();
            self.near((pair[0].min(pair[1]), pair[0].max(pair[1])), |facet, shift| {
                let depths = |end: Vec2| self.facets[facet].depths(end + shift).map(|depth| depth + ROUNDING);
                let shares = positive_span(depths(pair[0]), depths(pair[1]));
                spans.extend(shares.map(|(from, to)| Span {
                    from: number as f32 + from,
                    to: number as f32 + to,
                    facet,
                    shift,
                }));
            });
            spans.sort_by(|a, b| a.from.total_cmp(&b.from));
            let crack = 10.0 * ROUNDING / pair[0].distance(pair[1]);
            for span in spans {
                match runs.last_mut().filter(|run| span.from <= run.end() + crack) {
                    Some(run) if span.to > run.end() => run.spans.push(span),
                    Some(_) => {}
                    None => runs.push(Run { panel: self, line, spans: vec![span] }),
                }
            }
        }
        runs
    }
}

impl Run<'_> {
    pub fn start(&self) -> f32 {
        self.spans[0].from
    }

    pub fn end(&self) -> f32 {
        self.spans[self.spans.len() - 1].to
    }

    pub fn site(&self, place: f32) -> Site {
        let span = self.spans[self.spans.partition_point(|span| span.to < place).min(self.spans.len() - 1)];
        let point = polygon::blend(self.line, place) + span.shift;
        self.panel.facets[span.facet].site(self.panel.surface, point, self.panel.turn)
    }

    /// The places at which it has turned so far with the surface that it needs a vertex.
    pub fn bends(&self) -> Vec<f32> {
        /// The cosine of 14 degrees.
        const FLAT: f32 = 0.97;
        let normal = |span: &Span| self.panel.surface.faces[self.panel.facets[span.facet].face as usize].normal;
        let mut last = normal(&self.spans[0]);
        let is_bend = |span: &&Span| {
            let is_bend = normal(span).dot(last) < FLAT;
            last = if is_bend { normal(span) } else { last };
            is_bend
        };
        self.spans.iter().filter(is_bend).map(|span| span.from).collect()
    }

    /// Its sites at its ends, at the points of its line and at its bends. It has none if it is shorter than `least`.
    pub fn sites(&self, least: f32) -> Vec<Site> {
        let points = (self.start().ceil() as usize..=self.end() as usize).map(|point| point as f32);
        let mut places: Vec<f32> = [self.start(), self.end()].into_iter().chain(points).chain(self.bends()).collect();
        places.sort_by(f32::total_cmp);
        let mut sites: Vec<Site> = places.into_iter().map(|place| self.site(place)).collect();
        let last = sites[sites.len() - 1];
        sites.dedup_by(|later, earlier| later.position.distance(earlier.position) < least);
        match &mut sites[..] {
            [_, .., end] => *end = last,
            _ => sites.clear(),
        }
        sites
    }
}
