//! Draws the sample's cell in each outline.

use std::sync::OnceLock;

use glam::{Mat2, Vec2};
use rayon::prelude::*;

use super::deformation::{Cage, CageDeformation};
use super::lines;
use super::outlines::Outlines;
use super::place::Place;
use super::tucking::{self, Placed};
use crate::geom::cage::Caged;
use crate::geom::maths::{self, Planar, Real};
use crate::geom::polygon;
use crate::geom::random::Random;
use crate::geom::site::Site;
use crate::grow::arrangement::{Arrangement, Bent, Placement, SurfacePolyline};
use crate::grow::domain::Ground;
use crate::grow::joining::joined;
use crate::grow::task::Task;
use crate::pattern::{Cell, Distribution, Fit, Line, Motif};

/// In cells: how far one of several nested shapes may stray from a plain stretch of itself. Bent any further it would fit an
/// odd cell better, but be another shape.
const MOST_BEND: f32 = 0.05;
/// The most of that stretch, as a share of its size; and in radians, how far it may turn from the field.
const MOST_STRETCH: f32 = 0.28;
const MOST_TURN: f32 = 0.4;

/// What every cell draws.
struct Drawing<'a> {
    outlines: &'a Outlines<'a>,
    ground: Ground<'a>,
    pattern: &'a Distribution,
    cell: &'a Cell,
    cage: Cage,
    lines: Vec<Caged>,
    /// For each motif: its centre and four points round that, and its marks.
    motifs: Vec<(Caged, CageDeformation)>,
    endless: Vec<OnceLock<CageDeformation>>,
}

/// One cell on the domain.
struct Bend {
    site: Site,
    /// The cage's points, from the site.
    cage: Vec<Vec2>,
    /// Domain units per sample unit.
    scale: f32,
}

pub fn draw(outlines: &Outlines, task: Task) -> Arrangement {
    let (cell, ground) = (outlines.cell, task.ground);
    let drawing = Drawing::of(outlines, ground, task.pattern);
    let own_sides = (0..outlines.rings.sides.len()).into_par_iter().filter(|&side| outlines.is_own(side));
    let mut polylines: Vec<SurfacePolyline> = own_sides.flat_map_iter(|side| drawing.side(side)).collect();
    let has_inside = !(cell.lines.is_empty() && cell.motifs.is_empty() && cell.endless.is_empty());
    let inside = |number: u32| {
        let bend = drawing.bend(number)?;
        let mut random = Random::keyed(task.options.seed ^ 0xce11, number.into());
        let motifs = cell
            .motifs
            .iter()
            .zip(&drawing.motifs)
            .filter_map(|(motif, ready)| drawing.motif(&bend, motif, ready, &mut random));
        Some((drawing.endless(&bend), motifs.collect::<Vec<Placed>>(), drawing.lines(&bend)))
    };
    let count = if has_inside { outlines.partition.centres.len() as u32 } else { 0 };
    let (mut under, mut over) = (Vec::new(), Vec::new());
    for (endless, motifs, lines) in (0..count).into_par_iter().filter_map(inside).collect::<Vec<_>>() {
        under.extend(endless);
        over.extend(motifs);
        polylines.extend(lines);
    }
    let least_scale = outlines.partition.centres.iter().map(|centre| centre.scale).fold(f32::MAX, f32::min);
    let mut arrangement =
        Arrangement::of(Vec::new(), joined(ground, polylines, 0.01 * cell.area().sqrt() * least_scale));
    for Placed { placement, marks, .. } in under.into_iter().chain(tucking::parted(over, cell, ground.domain)) {
        let bent = marks.is_some().then_some(arrangement.bent.len() as u32);
        arrangement.bent.extend(marks.map(Bent::of));
        arrangement.placements.push(Placement { bent, ..placement });
    }
    arrangement
}

impl<'a> Drawing<'a> {
    fn of(outlines: &'a Outlines<'a>, ground: Ground<'a>, pattern: &'a Distribution) -> Self {
        let (cell, cage) = (outlines.cell, Cage::of(outlines.cell));
        let lines = cell.lines.iter().map(|line| Caged::of(&cage.points, divided(line, cell))).collect();
        let ready = |motif: &Motif| {
            let round = [Vec2::ZERO, Vec2::X, Vec2::NEG_X, Vec2::Y, Vec2::NEG_Y]
                .map(|way| motif.centre + way * Self::probe(cell));
            (Caged::of(&cage.points, round), CageDeformation::of(&motif.marks, motif.centre, cell, &cage))
        };
        let motifs = cell.motifs.iter().map(ready).collect();
        let endless = (0..CageDeformation::LEVELS).map(|_| OnceLock::new()).collect();
        Self { outlines, ground, pattern, cell, cage, lines, motifs, endless }
    }

    /// The distance over which a motif feels how its cell is turned and stretched.
    fn probe(cell: &Cell) -> f32 {
        0.25 * cell.area().sqrt()
    }

    fn side(&self, number: usize) -> Vec<SurfacePolyline> {
        let side = &self.outlines.rings.sides[number];
        let (line, scale) = (self.cell.side(side.label), self.outlines.partition.centres[side.cell as usize].scale);
        let Some(pen) = line.pen else { return Vec::new() };
        let distances = polygon::distances(&line.points);
        let corners = polygon::essential(&line.points, 0.003 * self.cell.area().sqrt());
        let shares: Vec<f32> = corners.into_iter().map(|k| distances[k] / distances[distances.len() - 1]).collect();
        lines::along(
            self.ground,
            |share| self.outlines.on_side(number, share),
            &shares,
            pen,
            self.cell.area().sqrt() * scale,
        )
    }

    fn bend(&self, number: u32) -> Option<Bend> {
        let (site, middle) = self.outlines.anchor(self.outlines.middle_vertex(number));
        let scale = self.outlines.partition.centres[number as usize].scale;
        let aim = |(&place, &point): (&f32, &Vec2)| {
            Some(self.outlines.on_outline(number, place)?.aim(self.ground.domain, &site, middle + point * scale).0)
        };
        Some(Bend {
            site,
            scale,
            cage: self.cage.places.iter().zip(&self.cage.points).map(aim).collect::<Option<_>>()?,
        })
    }

    fn lines(&self, bend: &Bend) -> Vec<SurfacePolyline> {
        let draw = |(line, caged): (&Line, &Caged)| {
            let points: Vec<Vec2> = caged.bent(&bend.cage).collect();
            let last = (points.len() - 1) as f32;
            let at = |share: f32| Place::at(self.ground.domain, &bend.site, polygon::blend(&points, share * last));
            let shares: Vec<f32> = (0..points.len()).map(|k| k as f32 / last).collect();
            Some(lines::along(self.ground, at, &shares, line.pen?, self.cell.area().sqrt() * bend.scale))
        };
        self.cell.lines.iter().zip(&self.lines).filter_map(draw).flatten().collect()
    }

    fn endless(&self, bend: &Bend) -> Option<Placed> {
        if self.cell.endless.is_empty() {
            return None;
        }
        let local = self.ground.fields.at(&bend.site);
        let (level, weight) = CageDeformation::level_of(self.cell, local);
        let cut = || CageDeformation::of_endless(self.cell, &self.cage, weight);
        let marks = self.endless[level].get_or_init(cut).bent(&bend.cage, |point| point / local.scale);
        (!marks.is_empty())
            .then(|| Placed::bent(Placement { weight: 1.0, ..Placement::new(bend.site, 0, local) }, marks))
    }

    fn motif(
        &self,
        bend: &Bend,
        motif: &Motif,
        (round, deformation): &(Caged, CageDeformation),
        random: &mut Random,
    ) -> Option<Placed> {
        let at: Vec<Vec2> = round.bent(&bend.cage).collect();
        let (source, stray) = match self.cell.fit {
            Fit::Loose => motif.copies[random.below(motif.copies.len())],
            _ => (motif.copies[0].0, Vec2::ZERO),
        };
        let place = Place::at(self.ground.domain, &bend.site, at[0] + stray * bend.scale);
        let local = self.ground.fields.at(&place.site);
        let placement = Placement::new(place.site, source as u32, local);
        let map = Mat2::from_cols(at[1] - at[2], at[3] - at[4]) / (2.0 * Self::probe(self.cell));
        let from_site = |point: Vec2| point - at[0] + place.beyond;
        let marks = match self.cell.fit {
            Fit::Loose => {
                let placement = self.unbent(placement, map / local.spacing_scale);
                return place.is_on_domain().then_some(Placed { placement, marks: None, strain: 0.0 });
            }
            // Separate shapes keep their own size when their spacing is changed.
            Fit::Tight if self.cell.motifs.len() == 1 => {
                deformation.bent(&bend.cage, |point| from_site(point) / local.spacing_scale)
            }
            Fit::Tight => {
                let size = self.cell.area().sqrt() * bend.scale;
                let (marks, stray) = deformation
                    .eased(&bend.cage, MOST_BEND * size, tamed, |point| from_site(point) / local.spacing_scale);
                return Some(Placed { strain: stray / size, ..Placed::bent(placement, marks) });
            }
            Fit::Joined => deformation.bent(&bend.cage, |point| from_site(point) / local.scale),
        };
        Some(Placed::bent(
            Placement { weight: if self.cell.has_lines() { 1.0 } else { local.weight }, ..placement },
            marks,
        ))
    }

    /// `placement` turned as `map` turns. One that fills its cell follows the cell's size too.
    fn unbent(&self, placement: Placement, map: Mat2) -> Placement {
        /// In spacings: a mark of this radius follows its cell's size fully, and a point not at all.
        const FILLS: f32 = 0.4;
        /// Less of a turn or a change of size than this cannot be seen, so the mark stays exactly as it was asked for.
        const UNSEEN: f32 = 0.02;
        let turn = Some(similarity(map)).filter(|turn| turn.distance(Vec2::X) > UNSEEN).unwrap_or(Vec2::X);
        let fullness =
            (self.pattern.elements[placement.source as usize].body.radius / self.pattern.spacing() / FILLS).min(1.0);
        let scale = placement.scale * turn.length().clamp(0.7, 1.3).power(fullness);
        Placement { site: placement.site.turned(turn.normalize_or(Vec2::X)), scale, ..placement }
    }
}

/// The points of `line`, with enough between them to bend it.
fn divided(line: &Line, cell: &Cell) -> Vec<Vec2> {
    /// In cells.
    const LONGEST: f32 = 0.2;
    let pieces = |pair: &[Vec2]| (pair[0].distance(pair[1]) / (LONGEST * cell.area().sqrt())).ceil() as usize;
    let points = polygon::simplify(&line.points, 0.002 * cell.area().sqrt());
    let rest = points.windows(2).flat_map(|pair| polygon::resample(pair, pieces(pair)).split_off(1));
    [points[0]].into_iter().chain(rest).collect()
}

/// The turn and scale that are nearest to `map`, as one complex number.
fn similarity(map: Mat2) -> Vec2 {
    Vec2::new(map.x_axis.x + map.y_axis.y, map.x_axis.y - map.y_axis.x) / 2.0
}

/// `map` with no more than [`MOST_STRETCH`] and [`MOST_TURN`]. What it loses of its stretch, it loses of its size, so as still to fit.
fn tamed(map: Mat2) -> Mat2 {
    let turn = similarity(map);
    let stretch = map.x_axis - turn;
    let kept = stretch.clamp_length_max(MOST_STRETCH * turn.length());
    let turn = turn * (1.0 - 0.5 * stretch.distance(kept) / turn.length().max(f32::MIN_POSITIVE)).max(0.5);
    let back = maths::rotation(turn.angle().clamp(-MOST_TURN, MOST_TURN) - turn.angle());
    back * Mat2::from_cols(turn + kept, (turn - kept).perp())
}
