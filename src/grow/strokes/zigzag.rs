//! Joins the strokes of neighbouring tracks into zigzags: the pen goes out along one and back along the next.

use glam::Vec2;
use rayon::prelude::*;

use super::breaks::Laid;
use super::hatching;
use super::rank::Turn;
use super::track::Track;
use crate::field::Shading;
use crate::geom::grid::Grid;
use crate::geom::maths::Real;
use crate::geom::random::Random;
use crate::geom::site::Site;
use crate::geom::stats;
use crate::grow::arrangement::{SurfacePolyline, Vertex};
use crate::grow::domain::Ground;
use crate::pattern::{Family, profile_at};

/// In gaps: how far aside the next leg may be.
const HOP: [f32; 2] = [0.25, 2.1];
/// As a share of a leg: how far short of this one, or past it, the next may end.
const UNEVEN: f32 = 0.3;
/// A zigzag stops where the tone keeps less than some share in this range. Leaving out single legs would break it up.
const UNBROKEN_RANKS: [f32; 2] = [0.12, 0.85];

struct Leg<'a> {
    track: &'a Track<'a>,
    laid: &'a Laid<'a>,
    span: [f32; 2],
    ends: [Site; 2],
}

/// A leg in its zigzag, which crosses the tracks towards their greater side.
struct Pass {
    leg: usize,
    /// The end at which the pen starts.
    first: usize,
    /// From each end to the place where the pen turns, with x along the track.
    turns: [Option<Vec2>; 2],
}

struct Legs<'a> {
    legs: Vec<Leg<'a>>,
    /// Leg `k` has the ends `2 * k` and `2 * k + 1`.
    ends: Grid,
    family: &'a Family,
}

pub fn polylines(
    family: &Family,
    advance: &[f32],
    laid: &[(&Track, Laid)],
    ground: Ground,
    turn: Turn,
) -> Vec<SurfacePolyline> {
    let legs = Legs::of(family, laid, ground);
    let mut is_used = vec![false; legs.legs.len()];
    let zigzags: Vec<Vec<Pass>> =
        (0..legs.legs.len()).filter_map(|first| legs.zigzag_through(first, &mut is_used)).collect();
    let draw = |passes: &Vec<Pass>| {
        let mut polylines = passes.iter().map(|pass| legs.polyline(pass, advance, ground));
        if ground.fields.shown_by() == Shading::Thin {
            return polylines
                .map(|polyline| SurfacePolyline { rank: turn.overall_rank(polyline.rank), ..polyline })
                .collect();
        }
        let Some(mut whole) = polylines.next() else { return Vec::new() };
        polylines.for_each(|polyline| whole.vertices.extend(&polyline.vertices[1..]));
        vec![SurfacePolyline {
            rank: Random::keyed(0, passes[0].leg as u64).between(UNBROKEN_RANKS[0], UNBROKEN_RANKS[1]),
            ..whole
        }]
    };
    zigzags.par_iter().flat_map_iter(draw).collect()
}

impl<'a> Legs<'a> {
    fn of(family: &'a Family, laid: &'a [(&'a Track<'a>, Laid<'a>)], ground: Ground) -> Self {
        let leg = |(track, laid): &'a (&'a Track<'a>, Laid<'a>)| {
            let span = [laid.span[0].max(0.0), laid.span[1].min(track.length())];
            Leg { track, laid, span, ends: span.map(|distance| track.site(distance, Vec2::ZERO)) }
        };
        let mut legs: Vec<Leg> = laid.iter().map(leg).collect();
        legs.retain(|leg| leg.span[1] - leg.span[0] > family.gap() * leg.track.openness(leg.span[0]).min(1.0));
        let cell = 2.0 * UNEVEN * family.length() * ground.fields.scale;
        let ends = Grid::of(cell, ground.domain.period(), legs.iter().flat_map(|leg| leg.ends.map(|end| end.position)));
        Self { legs, ends, family }
    }

    /// The zigzag that `leg` is in, carried on as far as it will go both ways; `None` if that is already drawn.
    fn zigzag_through(&self, leg: usize, is_used: &mut [bool]) -> Option<Vec<Pass>> {
        if std::mem::replace(&mut is_used[leg], true) {
            return None;
        }
        let mut passes = vec![Pass { leg, first: 0, turns: [None; 2] }];
        for side in [-1.0, 1.0] {
            passes.reverse();
            while let Some(last) = passes.last_mut() {
                let end = if side > 0.0 { 1 - last.first } else { last.first };
                let Some((next, offset)) = self.next_leg(last.leg, end, side, is_used) else { break };
                is_used[next] = true;
                last.turns[end] = Some(offset / 2.0);
                let mut pass = Pass { leg: next, first: 1 - last.first, turns: [None; 2] };
                pass.turns[end] = Some(-offset / 2.0);
                passes.push(pass);
            }
        }
        Some(passes)
    }

    /// The free leg on `side` whose `end` is nearest to that of `leg`, and the offset to it.
    fn next_leg(&self, leg: usize, end: usize, side: f32, is_used: &[bool]) -> Option<(usize, Vec2)> {
        let Leg { track, laid, span, ends } = &self.legs[leg];
        let (station, site) = (track.station(span[end]), ends[end]);
        let (gap, uneven) = (self.family.gap() * station.openness(), UNEVEN * (laid.span[1] - laid.span[0]));
        let mut found = Vec::new();
        self.ends.within(site.position, uneven.hypotenuse(HOP[1] * gap) * station.local.scale, |id, delta| {
            let other = id as usize / 2;
            if id as usize % 2 == end
                && !is_used[other]
                && let Some(pose) = site.sees(&self.legs[other].ends[end], delta, gap * station.local.scale)
            {
                let offset = Vec2::new(station.heading.dot(pose.offset), station.heading.perp_dot(pose.offset))
                    / station.local.scale;
                if pose.turn.x > 0.7 && offset.x.abs() < uneven && (HOP[0]..HOP[1]).contains(&(side * offset.y / gap)) {
                    found.push((other, offset));
                }
            }
        });
        stats::least(found, |(_, offset)| offset.y.abs() / gap + 0.5 * offset.x.abs() / uneven)
    }

    fn polyline(&self, pass: &Pass, advance: &[f32], ground: Ground) -> SurfacePolyline {
        let Leg { track, laid, span, .. } = &self.legs[pass.leg];
        let [(from, start), (to, finish)] = [(pass.first, -0.5), (1 - pass.first, 0.5)].map(|(end, side)| {
            let turn = pass.turns[end].unwrap_or(Vec2::Y * side * self.family.gap() * track.openness(span[end]));
            (span[end] + turn.x, turn.y)
        });
        let vertex = |distance: f32| {
            let share = (distance - from) / if to == from { 1.0 } else { to - from };
            let (point, shortening) =
                (hatching::point_at(laid.stroke, share), ((to - from).abs() / laid.stroke.length).min(1.0));
            let wobble = point.y * hatching::steadiness(track, distance) * shortening;
            let aside = start + (finish - start) * profile_at(advance, point.x) + wobble;
            let site = track.site(from + (to - from) * point.x, Vec2::Y * aside);
            Vertex::new(site, profile_at(&laid.stroke.line.widths, share), ground.fields.at(&site))
        };
        let vertices = hatching::distances(track, laid, [from, to]).into_iter().map(vertex).collect();
        SurfacePolyline { vertices, colour: laid.stroke.colour, rank: track.rank }
    }
}
