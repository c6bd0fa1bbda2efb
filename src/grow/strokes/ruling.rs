//! Rules a panel with straight lines, from edge to edge.
//!
//! Lines never move for the tone. They are ruled for the darkest part, and each is drawn only where its rank is wanted. On a
//! flat they are ruled so that the light and the shadow both keep an even pitch. Along a drum the tone changes only from
//! one line to the next, so there they close up smoothly.

use glam::Vec2;

use super::lanes::Lanes;
use super::rank::{rank, share_needed};
use super::tracer::Streamline;
use crate::field::{Draws, Fields, Local};
use crate::geom::maths::Real;
use crate::geom::site::Site;
use crate::geom::{polygon, stats};
use crate::grow::domain::Spot;
use crate::grow::unrolled::{LEVEL, Run, Unrolled};
use crate::surface::panels::Shape;

/// Tones that differ by less than this factor have one pitch.
const ALIKE: f32 = 1.12;
/// The sine of the angle within which lines run along the axis of a drum.
const ALONG_AXIS: f32 = 1e-3;
/// Halvings in the search for the place where a line ends.
const HALVINGS: usize = 10;

/// One family of lines on one panel. A density is the inverse of a spacing scale.
struct Ruler<'a> {
    panel: &'a Unrolled<'a>,
    lanes: &'a Lanes<'a>,
    fields: &'a Fields<'a>,
    /// The unit vector along the lines, in the panel.
    along: Vec2,
    /// The distances across them that the panel covers.
    across: [f32; 2],
}

/// How densely lines are ruled, and which of them are drawn.
struct Pitch {
    /// Distances across the lines, and at each the integral of the density.
    places: Vec<f32>,
    integrals: Vec<f32>,
    /// On a flat: the density in the light, the density in the dark, and how often the lines double between those.
    plateaus: Option<(f32, f32, f32)>,
}

pub fn streamlines(panel: &Unrolled, lanes: &Lanes, fields: &Fields) -> Vec<Streamline> {
    let Some((ruler, pitch)) = Ruler::of(panel, lanes, fields).and_then(Ruler::pitched) else { return Vec::new() };
    let (first, last) = (pitch.integrals[0], pitch.integrals[pitch.integrals.len() - 1]);
    let offsets = match ruler.is_closed_across() {
        true => lanes.round(last - first, pitch.plateaus.map_or(1.0, |(.., doublings)| 2_f32.power(doublings))),
        false => lanes.between(first, last),
    };
    let lines = offsets.into_iter().flat_map(|(ordinal, offset)| {
        let offset = offset + if ruler.is_closed_across() { first } else { 0.0 };
        let place = polygon::place_in(&pitch.integrals, offset);
        let before = (place as usize).min(pitch.places.len() - 2);
        let rise = |values: &[f32]| values[before + 1] - values[before];
        ruler.line(ordinal, polygon::blend(&pitch.places, place), rise(&pitch.integrals) / rise(&pitch.places), &pitch)
    });
    lines.collect()
}

impl<'a> Ruler<'a> {
    fn of(panel: &'a Unrolled, lanes: &'a Lanes, fields: &'a Fields) -> Option<Self> {
        let along = panel.turn.rotate(lanes.direction);
        let is_ring = panel.circuit.is_some() && along.y.abs() < LEVEL;
        let along = if is_ring { Vec2::X * along.x.signum() } else { along };
        let across = match panel.circuit {
            Some(circuit) if !is_ring => [0.0, circuit * along.y.abs()],
            _ => panel.extent(along.perp()),
        };
        (across[1] > across[0]).then_some(Self { panel, lanes, fields, along, across })
    }

    fn is_closed_across(&self) -> bool {
        self.panel.circuit.is_some() && self.along.y != 0.0
    }

    /// Whether they are the shade lines of a technical drawing, which a flat has only in groups.
    fn is_technical(&self) -> bool {
        self.fields.draws == Draws::Curves && self.moves_lines()
    }

    /// The share of the tone that is drawn at a distance `across` the lines. Each group begins closely and opens out.
    fn in_group(&self, across: f32) -> f32 {
        /// In the gaps of the sample: the breadth of a group, and the distance from one to the next.
        const GROUP: f32 = 15.0;
        const APART: f32 = 62.0;
        if self.panel.shape != Shape::Flat || !self.is_technical() {
            return 1.0;
        }
        (1.0 - (across - self.across[0]) / (self.lanes.mean_gap * self.fields.scale) % APART / GROUP).max(0.0)
    }

    fn moves_lines(&self) -> bool {
        self.fields.shown_by().moves_marks()
    }

    fn density(&self, local: Local) -> f32 {
        local.spacing_scale.recip() * if self.moves_lines() { local.keep.min(1.0) } else { 1.0 }
    }

    fn may_draw(&self, site: &Site) -> bool {
        let is_flat =
            || self.fields.surface.is_some_and(|surface| surface.flats().number(site.face as usize).is_some());
        let is_bare = self.panel.shape != Shape::Flat && self.is_technical() && is_flat();
        self.fields.reaches(site) && !is_bare
    }

    fn density_at(&self, site: &Site) -> f32 {
        if self.may_draw(site) { self.density(self.fields.at(site)) } else { 0.0 }
    }

    /// The ends of the line that is `across` from the origin.
    fn ends(&self, across: f32) -> [Vec2; 2] {
        let (through, (low, high)) = (self.along.perp() * across, self.panel.bounds);
        let mut distances = match self.panel.circuit {
            Some(_) if self.is_closed_across() => [low.y, high.y].map(|y| (y - through.y) / self.along.y),
            Some(circuit) => [0.0, circuit],
            None => self.panel.extent(self.along),
        };
        distances.sort_by(f32::total_cmp);
        distances.map(|distance| through + self.along * distance)
    }

    /// `None` if the panel is bare.
    fn pitched(self) -> Option<(Self, Pitch)> {
        /// In gaps: the distance between probes. There are no fewer and no more than these.
        const APART: f32 = 6.0;
        const PROBES: [f32; 2] = [24.0, 2000.0];
        let count = self.panel.area() / (APART * self.lanes.mean_gap * self.fields.scale).powi(2);
        let sites: Vec<Site> = self.panel.probes(count.clamp(PROBES[0], PROBES[1]) as usize).collect();
        let densities: Vec<f32> = sites.iter().map(|site| self.density_at(site)).filter(|&own| own > 0.0).collect();
        // A small shadow may fall between the probes.
        let in_shadow = sites.iter().take(PROBES[0] as usize).map(|site| self.density(self.fields.in_shadow(site)));
        let is_flat = self.panel.shape == Shape::Flat;
        let dark = stats::quantile(densities.iter().copied(), 0.995)
            .into_iter()
            .chain(in_shadow.filter(|_| is_flat || densities.is_empty()));
        let dark = dark.reduce(f32::max).filter(|&dark| dark > 0.0)?;
        let even = |density: f32, plateaus| Pitch {
            places: self.across.to_vec(),
            integrals: self.across.map(|place| place * density).to_vec(),
            plateaus,
        };
        let light = stats::quantile(densities, 0.1).unwrap_or(dark).min(dark);
        let pitch = if is_flat && self.is_technical() {
            self.graded(dark)
        } else if dark < ALIKE * light {
            even(light, Some((light, dark, 0.0)))
        } else if is_flat {
            let doublings = (dark / light).logarithm_2().round().max(1.0);
            even(light * 2_f32.power(doublings), Some((light, dark, doublings)))
        } else if self.along.x.abs() < ALONG_AXIS {
            self.graded(dark)
        } else {
            even(dark, None)
        };
        Some((self, pitch))
    }

    /// The pitch of lines that each have one tone, whose density is nowhere above `dark`.
    fn graded(&self, dark: f32) -> Pitch {
        const TRIALS: u8 = 7;
        const MOST_STEPS: f32 = 4096.0;
        let [from, to] = self.across;
        let steps = ((to - from) * dark / self.lanes.mean_gap).ceil().clamp(16.0, MOST_STEPS);
        let places: Vec<f32> = (0..=steps as usize).map(|step| from + (to - from) * step as f32 / steps).collect();
        // No line is to lie on the edge itself.
        let mut integrals = vec![0.1 * self.lanes.mean_gap];
        for pair in places.windows(2) {
            let ends = self.ends(pair[0].midpoint(pair[1]));
            let on_run = |run: &Run| {
                let place =
                    |trial: u8| run.start() + (run.end() - run.start()) * (f32::from(trial) + 0.5) / f32::from(TRIALS);
                (0..TRIALS).map(|trial| self.density_at(&run.site(place(trial)))).fold(0.0, f32::max)
            };
            let densest = self.panel.runs(&ends).iter().map(on_run).fold(0.0, f32::max);
            let densest = densest * self.in_group(pair[0]);
            integrals.push(integrals[integrals.len() - 1] + densest * (pair[1] - pair[0]));
        }
        Pitch { places, integrals, plateaus: None }
    }

    /// What is drawn of line `ordinal`, which is `across` from the origin, where lines are ruled at this `density`.
    fn line(&self, ordinal: i64, across: f32, density: f32, pitch: &Pitch) -> Vec<Streamline> {
        let ends = self.ends(across);
        let (length, start) = (ends[0].distance(ends[1]), ends[0].dot(self.along));
        // A shade line is ruled whole, and does not flicker with the facets that it crosses.
        let is_whole = self.is_technical() && self.panel.shape != Shape::Flat && self.along.x.abs() < ALONG_AXIS;
        let is_drawn = |site: &Site| match self.moves_lines() {
            true if is_whole => self.may_draw(site),
            true => pitch.share(self.density_at(site), density) > share_needed(ordinal),
            false => self.fields.reaches(site),
        };
        let mut stretches: Vec<Vec<(Spot, f32)>> = Vec::new();
        for run in self.panel.runs(&ends) {
            let stop = |place: f32| {
                let site = run.site(place);
                (Spot { site, spacing_scale: self.fields.spacing_scale(&site) }, (start + place * length) * density)
            };
            let drawn = self.drawn(&run, (length, density), is_drawn);
            stretches.extend(drawn.into_iter().map(|places| places.into_iter().map(stop).collect()));
        }
        let position = |points: &[(Spot, f32)], k: usize| points[k].0.site.position;
        let speck = 0.25 * self.lanes.mean_gap / density;
        let meets = |last: &[(Spot, f32)], first: &[(Spot, f32)]| {
            self.panel.circuit.is_some() && position(last, last.len() - 1).distance(position(first, 0)) < speck / 10.0
        };
        let mut closed = false;
        match &mut stretches[..] {
            [only] if only.len() > 3 && meets(only, only) => closed = only.pop().is_some(),
            [first, .., last] if meets(last, first) => last.extend(
                std::mem::take(first).into_iter().skip(1).map(|(spot, along)| (spot, along + length * density)),
            ),
            _ => {}
        }
        stretches.retain(|points| {
            points.len() > 2 || (points.len() == 2 && position(points, 0).distance(position(points, 1)) > speck)
        });
        let rank = if self.moves_lines() { 0.0 } else { rank(ordinal) };
        stretches.into_iter().map(|points| Streamline { points, ordinal, rank, closed }).collect()
    }

    /// The places of the points of each stretch of `run` that `is_drawn`. Its whole line has this `length`.
    fn drawn(&self, run: &Run, (length, density): (f32, f32), is_drawn: impl Fn(&Site) -> bool) -> Vec<Vec<f32>> {
        /// No step is longer than so many of those where the lines are closest.
        const LONGEST: f32 = 3.0;
        let mut bends = run.bends().into_iter().chain([run.end()]).peekable();
        let (mut stretches, mut place) = (Vec::<Vec<f32>>::new(), run.start());
        let mut was_drawn = is_drawn(&run.site(place));
        stretches.extend(was_drawn.then(|| vec![place]));
        while let Some(&bend) = bends.peek() {
            let site = run.site(place);
            // Far off in a view, the steps grow with the pen.
            let longest =
                LONGEST / density * self.fields.pen.map_or(1.0, |pen| pen.view.remoteness(site.position).max(1.0));
            let step = (self.lanes.step * self.fields.spacing_scale(&site).min(longest) / length).max(1e-5);
            let next = if place + 1.3 * step < bend { place + step } else { bend };
            bends.next_if(|&bend| bend <= next);
            if next - place < 1e-3 * step {
                continue;
            }
            let is_now = is_drawn(&run.site(next));
            if is_now != was_drawn {
                let (mut before, mut after) = (place, next);
                for _ in 0..HALVINGS {
                    let middle = before.midpoint(after);
                    *(if is_drawn(&run.site(middle)) == was_drawn { &mut before } else { &mut after }) = middle;
                }
                match stretches.last_mut().filter(|_| was_drawn) {
                    Some(stretch) => stretch.extend((before > place).then_some(before)),
                    None => stretches.push(Vec::from_iter((after < next).then_some(after))),
                }
            }
            stretches.last_mut().filter(|_| is_now).into_iter().for_each(|stretch| stretch.push(next));
            (place, was_drawn) = (next, is_now);
        }
        stretches
    }
}

impl Pitch {
    /// The share of the lines that is drawn where the tone wants this `density`, if they are `ruled` at another.
    fn share(&self, density: f32, ruled: f32) -> f32 {
        let share = match self.plateaus {
            Some((light, dark, doublings)) if density > light && doublings > 0.0 => {
                2_f32.power(-doublings * (dark / density).logarithm() / (dark / light).logarithm())
            }
            _ => density / ruled,
        };
        // Only every line, every other and so on are evenly spaced.
        let even = 2_f32.power(share.logarithm_2().round());
        if (ALIKE.recip()..ALIKE).contains(&(share / even)) { even } else { share }
    }
}
