//! Lays a lattice on a panel as it would lie on a page, and cuts it at the panel's edges.

use glam::{IVec2, Mat2, Vec2};
use kurbo::Affine;
use rayon::prelude::*;

use super::deformation::{Cage, CageDeformation};
use crate::field::{Fields, Local};
use crate::geom::mark::Mark;
use crate::geom::maths::Real;
use crate::geom::random::{Random, key_of_cell};
use crate::geom::region_index::{IndexedRegion, Side};
use crate::geom::{curve, polygon, raster, stats};
use crate::grow::arrangement::{Arrangement, Bent, Placement};
use crate::grow::joining::joined;
use crate::grow::marks;
use crate::grow::task::Task;
use crate::grow::unrolled::{HAIR, Unrolled};
use crate::pattern::{Cell, Fit, Line, Motif};

/// In cells: how far a line or a cut shape may stray.
const TOLERANCE: f32 = 0.003;

/// A lattice on one panel.
struct Tiling<'a> {
    panel: &'a Unrolled<'a>,
    fields: &'a Fields<'a>,
    cell: &'a Cell,
    /// The spacing scale of the whole panel.
    spacing: f32,
    /// From the sample's coordinates to the panel's.
    map: Mat2,
    /// In the sample's coordinates; there is none if the cell has only lines.
    region: Option<IndexedRegion>,
}

pub fn lay(panel: &Unrolled, cell: &Cell, task: Task) -> Arrangement {
    const PROBES: usize = 32;
    let (low, high) = polygon::bounds(cell.outline());
    let fields = &panel.coarsened(task.ground.fields, high - low);
    let spacing = stats::quantile(panel.probes(PROBES).map(|site| fields.spacing_scale(&site)), 0.5).unwrap_or(1.0);
    let even = Mat2::from_cols(panel.turn, panel.turn.perp()) * spacing;
    let closed = panel.circuit.and_then(|circuit| closed(even, cell.basis(), circuit));
    let map = closed.unwrap_or(even);
    let has_shapes = !(cell.motifs.is_empty() && cell.endless.is_empty());
    let region = has_shapes.then(|| IndexedRegion::new(panel.region(map.inverse())));
    let tiling = Tiling { panel, fields, cell, spacing, map, region };

    let (middles, own_sides) = (tiling.middles(), &cell.sides[..cell.sides.len() / 2]);
    let strokes: Vec<Line> = own_sides.iter().chain(&cell.lines).map(|line| tiling.ready(line)).collect();
    let lines_round = |&(_, middle): &(IVec2, Vec2)| {
        strokes.iter().filter_map(|line| Some((line, line.pen?))).flat_map(move |(line, pen)| {
            panel.polylines(&Vec::from_iter(line.points.iter().map(|point| map * (middle + point))), pen, fields)
        })
    };
    let polylines = middles.par_iter().flat_map_iter(lines_round).collect();
    let near = 0.01 * cell.area().sqrt() * spacing;
    let mut arrangement = Arrangement::of(Vec::new(), joined(task.ground, polylines, near));

    let fills = Fills::of(cell);
    let endless = middles.par_iter().filter_map(|&(_, middle)| tiling.endless(middle, fills.as_ref()?));
    let motifs = middles.par_iter().flat_map_iter(|&(number, middle)| {
        let (mut random, tiling) = (Random::keyed(task.options.seed, key_of_cell(number.extend(0))), &tiling);
        cell.motifs.iter().filter_map(move |motif| tiling.motif(middle, motif, task, &mut random))
    });
    for (placement, marks) in endless.chain(motifs).collect::<Vec<_>>() {
        let bent = marks.is_some().then_some(arrangement.bent.len() as u32);
        arrangement.bent.extend(marks.map(Bent::of));
        arrangement.placements.push(Placement { bent, ..placement });
    }
    if cell.fit != Fit::Joined {
        marks::finish(&mut arrangement.placements, task.pattern, task.ground, task.options);
    }
    arrangement
}

/// `map`, stretched and sheared along x so that a whole step of `basis` goes once round a `circuit`. It is `None` if the
/// circuit is less than half of any.
fn closed(map: Mat2, basis: Mat2, circuit: f32) -> Option<Mat2> {
    /// A row that climbs shows this many times more than cells that are stretched by as much.
    const CLIMBING: f32 = 20.0;
    /// Steps are tried this far each way from the nearest.
    const REACH: i32 = 4;
    let (steps, round) = (map * basis, Vec2::X * circuit);
    let nearest = (steps.inverse() * round).round();
    let tried = raster::cells(IVec2::splat(2 * REACH + 1)).map(|step| steps * (nearest + (step - REACH).as_vec2()));
    let cost = |step: &Vec2| (step.x / circuit).logarithm().abs() + CLIMBING * step.y.abs() / step.x;
    let step = stats::least(tried.filter(|step| (0.5..2.0).contains(&(step.x / circuit))), cost)?;
    Some(Mat2::from_cols(round, Vec2::Y) * Mat2::from_cols(step, Vec2::Y).inverse() * map)
}

/// One cell's share of the fills that run on, at each weight that is asked for.
struct Fills<'a> {
    cell: &'a Cell,
    cage: Cage,
    levels: Vec<std::sync::OnceLock<Vec<Mark>>>,
}

impl<'a> Fills<'a> {
    fn of(cell: &'a Cell) -> Option<Self> {
        let levels = (0..CageDeformation::LEVELS).map(|_| Default::default()).collect();
        (!cell.endless.is_empty()).then(|| Self { cell, cage: Cage::of(cell), levels })
    }

    fn at(&self, local: Local) -> &[Mark] {
        let (level, weight) = CageDeformation::level_of(self.cell, local);
        let cut = || CageDeformation::of_endless(self.cell, &self.cage, weight).bent(&self.cage.points, |point| point);
        self.levels[level].get_or_init(cut)
    }
}

impl Tiling<'_> {
    fn size(&self) -> f32 {
        self.cell.area().sqrt()
    }

    /// The number and the middle of each cell that may reach the panel, in the sample's coordinates. The lowest row stands
    /// on the panel's foot, and a closed panel has just one circuit of them.
    fn middles(&self) -> Vec<(IVec2, Vec2)> {
        let (basis, hair) = (self.cell.basis(), HAIR * self.size() * self.spacing);
        let foot = self.cell.outline().into_iter().map(|point| (self.map * point).y).fold(f32::MIN, f32::max);
        let origin = self.map.inverse() * Vec2::new(hair, hair - foot);
        let of_motif = |motif: &Motif| motif.centre.length() + Bent::radius_of(&motif.marks);
        let radii = self.cell.outline().into_iter().map(Vec2::length).chain(self.cell.motifs.iter().map(of_motif));
        let margin = radii.fold(0.0, f32::max) * self.map.x_axis.length().max(self.map.y_axis.length());

        let (mut low, mut high) = (self.panel.bounds.0 - margin, self.panel.bounds.1 + margin);
        if let Some(circuit) = self.panel.circuit {
            (low.x, high.x) = (0.0, circuit);
        }
        let corners = [low, high, low.with_x(high.x), high.with_x(low.x)];
        let (first, last) =
            polygon::bounds(corners.map(|corner| basis.inverse() * (self.map.inverse() * corner - origin)));
        let (first, last) = (first.floor().as_ivec2(), last.ceil().as_ivec2());
        let all = raster::cells(last - first + 1).map(|step| (first + step, origin + basis * (first + step).as_vec2()));
        all.filter(|(_, middle)| (self.map * *middle).cmpge(low).all() && (self.map * *middle).cmplt(high).all())
            .collect()
    }

    /// `line` with no more points than it needs to follow the surface and the tone.
    fn ready(&self, line: &Line) -> Line {
        /// In cells.
        const LONGEST: f32 = 0.8;
        let points = polygon::simplify(&line.points, TOLERANCE * self.size());
        let pieces = |pair: &[Vec2]| (pair[0].distance(pair[1]) / (LONGEST * self.size())).ceil() as usize;
        let rest = points.windows(2).flat_map(|pair| polygon::resample(pair, pieces(pair)).split_off(1));
        Line { points: [points[0]].into_iter().chain(rest).collect(), pen: line.pen }
    }

    fn endless(&self, middle: Vec2, fills: &Fills) -> Option<(Placement, Option<Vec<Mark>>)> {
        let (site, ..) = self.panel.locate(self.map * middle, 2.0 * self.size() * self.spacing)?;
        let local = self.fields.at(&site);
        let (placement, marks) = self.cut(fills.at(local), middle, 0)?;
        Some((Placement { weight: 1.0, ..placement }, Some(marks)))
    }

    fn motif(
        &self,
        middle: Vec2,
        motif: &Motif,
        task: Task,
        random: &mut Random,
    ) -> Option<(Placement, Option<Vec<Mark>>)> {
        /// Less of a stretch than this cannot be seen.
        const UNSEEN: f32 = 0.01;
        /// A loose mark makes up in its weight for a tone that its panel's spacing does not have, by no more than this factor.
        const HEAVIEST: f32 = 2.5;
        let (fit, region) = (self.cell.fit, self.region.as_ref()?);
        let (source, stray) = match fit {
            Fit::Loose => motif.copies[random.below(motif.copies.len())],
            _ => (motif.copies[0].0, Vec2::ZERO),
        };
        let element = &task.pattern.elements[source];
        let (centre, marks) =
            (middle + motif.centre + stray, if fit == Fit::Loose { &element.marks } else { &motif.marks });
        let reach = Bent::radius_of(marks) * self.spacing.max(self.fields.scale) * 2.0;
        let (site, miss, to_site) = self.panel.locate(self.map * centre, reach)?;
        let local = self.fields.at(&site);
        let weight = match fit {
            Fit::Joined if self.cell.has_lines() => 1.0,
            _ => local.weight * (self.spacing / local.spacing_scale).powi(2).min(HEAVIEST),
        };
        // Separate shapes keep their own size when their spacing is changed.
        let size = if fit == Fit::Joined { 1.0 } else { local.scale / self.spacing };
        let is_whole = region.side(centre, Bent::radius_of(marks) * size * weight.sqrt().max(1.0)) == Side::Inside;
        let is_true = (to_site * self.map / self.spacing).abs_diff_eq(Mat2::IDENTITY, UNSEEN);
        if element.texel.is_some() || (is_whole && (fit == Fit::Loose || (fit == Fit::Tight && is_true))) {
            let scale = local.scale * (to_site * self.map).determinant().abs().sqrt() / self.spacing;
            return (miss == Vec2::ZERO)
                .then_some((Placement { scale, weight, ..Placement::new(site, source as u32, local) }, None));
        }
        // A fill takes its weight before it is cut, or it would shrink from the edge.
        let has_fills = !marks.iter().all(Mark::is_line);
        let weighed = |mark: &Mark| match (has_fills, mark.is_line()) {
            (true, true) => mark.clone().widened(weight),
            (true, false) => {
                let (low, high) = mark.bounds();
                mark.mapped(Affine::scale_about(weight.sqrt().into(), curve::point(low.midpoint(high))))
            }
            (false, _) => mark.clone(),
        };
        let sized: Vec<Mark> = marks.iter().map(|mark| weighed(mark).mapped(Affine::scale(size.into()))).collect();
        let (placement, marks) = self.cut(&sized, centre, source)?;
        let marks = marks.into_iter().map(|mark| mark.widened(size.recip())).collect();
        Some((Placement { weight: if has_fills { 1.0 } else { weight }, ..placement }, Some(marks)))
    }

    /// What is on the panel of `marks`, which are about `centre`, as a placement with the marks that it draws.
    fn cut(&self, marks: &[Mark], centre: Vec2, source: usize) -> Option<(Placement, Vec<Mark>)> {
        let (region, tolerance) = (self.region.as_ref()?, TOLERANCE * self.size());
        let within = |mark: Mark| {
            let (low, high) = mark.bounds();
            match region.side(low.midpoint(high), low.distance(high) / 2.0) {
                Side::Inside => vec![mark],
                Side::Outside => Vec::new(),
                Side::Astride => mark.clipped(&region.near(&mark, tolerance), tolerance),
            }
        };
        let kept: Vec<Mark> = marks.iter().map(|mark| mark.shifted(centre)).flat_map(within).collect();
        let on_ink = curve::vector(kept.first()?.path.elements().first()?.end_point()?);
        let anchor = if region.contains(centre) { centre } else { on_ink };
        let (site, miss, to_site) = self.panel.locate(self.map * anchor, self.size() * self.spacing)?;
        let local = self.fields.at(&site);
        let (linear, shift) = (to_site * self.map / local.scale, to_site * miss / local.scale);
        let affine = Affine::new(
            [linear.x_axis.x, linear.x_axis.y, linear.y_axis.x, linear.y_axis.y, shift.x, shift.y].map(f64::from),
        );
        let marks = kept.iter().map(|mark| mark.bent(affine * curve::translation(-anchor))).collect();
        Some((Placement::new(site, source as u32, local), marks))
    }
}
