//! A quilt as lines and motifs. A patch carries the motifs whose middles it shows, and the stretches of line that it shows.
//! Ends that a seam has cut are joined to those across it.

use glam::{Vec2, Vec3};
use rayon::prelude::*;

use super::laid::Quilt;
use super::parting;
use super::window::Window;
use crate::field::Local;
use crate::geom::centre_line::CentreLine;
use crate::geom::colour::Colour;
use crate::geom::grid::Grid;
use crate::geom::site::Site;
use crate::geom::{chain, polygon, stats};
use crate::grow::arrangement::{Arrangement, Placement, SurfacePolyline, Variant, Vertex};
use crate::grow::domain::Support;
use crate::pattern::Element;
use crate::pattern::quilt::Medium;

/// In line widths: the distance between vertices, and the most that is bridged at a seam, along a line and to its side.
const STEP: f32 = 2.0;
const BRIDGE: Vec2 = Vec2::new(4.5, 1.6);
/// A motif of several parts shrinks with the tone down to this share of its area. Lighter than that, some are left out.
const SMALLEST: f32 = 0.12;
/// It grows to no more than this.
const LARGEST: f32 = 1.5;

/// Part of a line that one patch shows.
struct Stretch {
    polyline: SurfacePolyline,
    /// Whether a seam has cut its start, and its end.
    is_cut: [bool; 2],
}

/// A line of the sample with its vertices, and the box round them.
struct Prepared {
    line: CentreLine,
    bounds: (Vec2, Vec2),
}

/// One patch, ready to carry them.
struct Carrier<'a> {
    quilt: &'a Quilt,
    /// Its pass, and its number in that.
    name: (usize, usize),
    window: Window<'a>,
}

impl Carrier<'_> {
    /// Where `place` of the sample is, the share of the ink that is kept there and its tint; `None` if this patch does not show it.
    fn carried(&self, place: Vec2) -> Option<(Site, f32, Option<Colour>)> {
        let pass = &self.quilt.passes[self.name.0];
        let patch = &pass.patches[self.name.1];
        let offset = Some(place - patch.place).filter(|offset| offset.length() < 1.25 * pass.radius)?;
        let point = Some(patch.bend.undo(offset)).filter(|&point| patch.depth(point, pass.radius) > 0.0)?;
        pass.top(self.window.at(point)?).filter(|top| top.0 == self.name.1)?;
        let site = self.window.site_at(point)?;
        Some((
            site,
            self.quilt.share(self.name, point, place) * self.quilt.medium.traced_share,
            self.quilt.tint_at(self.name, point),
        ))
    }

    /// Each motif at its full size, with the share of it that is wanted as its `keep`.
    fn placements(&self, support: Support) -> Vec<Placement> {
        let (medium, patch) = (&self.quilt.medium, &self.quilt.passes[self.name.0].patches[self.name.1]);
        let placement = |(source, (motif, &rank)): (usize, (&Element, &f32))| {
            let (site, keep, colour) = self.carried(motif.centre)?;
            let [point, ahead] =
                [0.0, medium.width].map(|step| patch.bend.undo(motif.centre - patch.place + Vec2::X * step));
            let carried = support.domain().walk(&patch.site, point * patch.scale).site;
            let up = carried.up.reject_from_normalized(site.normal).try_normalize().unwrap_or(site.up);
            let local = Local { scale: patch.scale, spacing_scale: patch.scale, weight: 1.0, keep };
            let placement = Placement::new(Site { up, ..site }.turned(ahead - point), source as u32, local);
            Some(Placement { rank, variant: Variant { colour, ..Variant::SAME }, ..placement })
        };
        medium.motifs.iter().zip(&medium.ranks).enumerate().filter_map(placement).collect()
    }

    fn stretches(&self, lines: &[Prepared]) -> Vec<Stretch> {
        let (pass, medium) = (&self.quilt.passes[self.name.0], &self.quilt.medium);
        let (patch, mut stretches) = (&pass.patches[self.name.1], Vec::new());
        let is_near =
            |own: &Prepared| patch.place.clamp(own.bounds.0, own.bounds.1).distance(patch.place) < 1.25 * pass.radius;
        for (own, ranked) in lines.iter().zip(&medium.lines).filter(|(own, _)| is_near(own)) {
            let vertex = |(&point, &width): (&Vec2, &f32)| {
                let (site, share, tint) = self.carried(point)?;
                Some((
                    Vertex { site, width: width * patch.scale, weight: share.max(1.0), keep: share },
                    tint.unwrap_or(ranked.colour),
                ))
            };
            let vertices: Vec<Option<(Vertex, Colour)>> =
                own.line.points.iter().zip(&own.line.widths).map(vertex).collect();
            let mut start = 0;
            for run in vertices.chunk_by(|a, b| a.map(|a| a.1) == b.map(|b| b.1)) {
                let colour = run[0].map_or(ranked.colour, |vertex| vertex.1);
                let polyline = SurfacePolyline {
                    vertices: run.iter().flatten().map(|vertex| vertex.0).collect(),
                    colour,
                    rank: ranked.rank,
                };
                let is_cut = [start > 0, start + run.len() < vertices.len()];
                stretches.extend((polyline.vertices.len() > 1).then_some(Stretch { polyline, is_cut }));
                start += run.len();
            }
        }
        stretches
    }
}

/// The lines and motifs of `quilt`.
pub fn vectors(quilt: &Quilt, support: Support) -> Arrangement {
    let prepared = |line: &CentreLine| {
        let line = line.resampled((line.length() / (STEP * line.mean_width().max(quilt.medium.width))).ceil() as usize);
        Prepared { bounds: polygon::bounds(line.points.iter().copied()), line }
    };
    let lines: Vec<Prepared> = quilt.medium.lines.iter().map(|ranked| prepared(&ranked.line)).collect();
    let mut arrangement = Arrangement::default();
    for (number, pass) in quilt.passes.iter().enumerate() {
        let carry = |patch: usize| {
            let carrier = Carrier { quilt, name: (number, patch), window: pass.window(support, &pass.patches[patch]) };
            (carrier.placements(support), carrier.stretches(&lines))
        };
        let (placements, stretches): (Vec<_>, Vec<_>) = (0..pass.patches.len()).into_par_iter().map(carry).unzip();
        arrangement.placements.extend(toned(placements.concat(), &quilt.medium, support));
        arrangement.polylines.extend(joined(stretches.into_iter().flatten().collect(), support));
    }
    // The sample's own order of painting.
    arrangement.placements.sort_by_key(|placement| placement.source);
    arrangement
}

/// Those of `placements` that are shown, at the size that their tone asks for.
fn toned(mut placements: Vec<Placement>, medium: &Medium, support: Support) -> impl Iterator<Item = Placement> {
    let is_layered = medium.is_layered();
    if is_layered {
        let ink =
            |placement: &Placement| medium.motifs[placement.source as usize].features.ink * placement.scale.powi(2);
        let (mut sites, inks): (Vec<Site>, Vec<f32>) =
            placements.iter().map(|placement| (placement.site, ink(placement))).unzip();
        parting::part(&mut sites, &inks, support.domain());
        placements.iter_mut().zip(sites).for_each(|(placement, site)| placement.site = site);
    }
    let sized = move |placement: Placement| {
        let area = placement.keep.clamp(if is_layered { SMALLEST } else { 1.0 }, LARGEST);
        Placement { scale: placement.scale * area.sqrt(), keep: placement.keep / area, ..placement }
    };
    placements.into_iter().map(sized).filter(Placement::is_shown)
}

/// `stretches`, with each cut end carried on to the one that it meets.
fn joined(mut stretches: Vec<Stretch>, support: Support) -> Vec<SurfacePolyline> {
    let domain = support.domain();
    // End `2 * k` is the start of stretch `k`.
    let end = |number: usize| {
        let vertices = &stretches[number / 2].polyline.vertices;
        let [tip, before] = if number.is_multiple_of(2) { [0, 1] } else { [vertices.len() - 1, vertices.len() - 2] };
        (vertices[tip], domain.between(vertices[before].site.position, vertices[tip].site.position))
    };
    let cut: Vec<usize> = (0..2 * stretches.len()).filter(|&number| stretches[number / 2].is_cut[number % 2]).collect();
    let usual = stats::quantile(cut.iter().map(|&number| end(number).1.length() / STEP), 0.5).unwrap_or(1.0).max(1e-9);
    let grid = Grid::of(2.0 * BRIDGE.x * usual, domain.period(), cut.iter().map(|&number| end(number).0.site.position));
    let offers = |&own: &usize| {
        let ((tip, heading), mut offers) = (end(own), Vec::new());
        let (width, heading) = (heading.length() / STEP, heading.normalize_or_zero());
        grid.within(tip.site.position, BRIDGE.x * width, |other, gap: Vec3| {
            let other = cut[other as usize];
            let facing = -heading.dot(end(other).1.normalize_or_zero());
            let aside = gap.cross(heading).length() / width;
            let is_alike = stretches[own / 2].polyline.colour == stretches[other / 2].polyline.colour;
            if own / 2 < other / 2 && is_alike && facing > 0.7 && aside < BRIDGE.y && gap.dot(heading) > 0.0 {
                offers.push((aside + 4.0 * (1.0 - facing), own, other));
            }
        });
        offers
    };
    let partners = chain::pair_off(2 * stretches.len(), cut.par_iter().flat_map_iter(offers).collect());
    let bridges: Vec<(usize, Vertex)> =
        cut.iter().filter_map(|&own| Some((own, end(partners[own].filter(|&other| other > own)?).0))).collect();
    for (own, vertex) in bridges {
        let vertices = &mut stretches[own / 2].polyline.vertices;
        vertices.insert(if own.is_multiple_of(2) { 0 } else { vertices.len() }, vertex);
    }
    // A stub that leads nowhere is only the corner of some line.
    for (number, stretch) in stretches.iter_mut().enumerate() {
        let is_loose = stretch.is_cut.contains(&true) && (0..2).all(|end| partners[2 * number + end].is_none());
        if is_loose && stretch.polyline.vertices.len() == 2 {
            stretch.polyline.vertices.clear();
        }
    }
    let polylines = stretches.into_iter().map(|stretch| stretch.polyline).collect();
    // On a model they stay apart, since a pen leaves out each in its own turn where the surface is foreshortened.
    let mut polylines = if let Support::Plane(_) = support { merged(polylines, &partners) } else { polylines };
    polylines.retain(|polyline| polyline.shown().next().is_some());
    polylines
}

/// `polylines`, with those that are shown from end to end made one with their `partners`.
fn merged(polylines: Vec<SurfacePolyline>, partners: &[Option<usize>]) -> Vec<SurfacePolyline> {
    let is_whole = |end: usize| polylines[end / 2].vertices.iter().all(|vertex| polylines[end / 2].shows(vertex));
    let partners: Vec<Option<usize>> =
        (0..partners.len()).map(|end| partners[end].filter(|&other| is_whole(end) && is_whole(other))).collect();
    let merged = |chain: chain::Chain| {
        let mut whole = SurfacePolyline { vertices: Vec::new(), ..polylines[chain.entries[0] / 2] };
        for entry in chain.entries {
            let (vertices, rank) = (polylines[entry / 2].vertices.iter(), polylines[entry / 2].rank);
            if entry.is_multiple_of(2) {
                whole.vertices.extend(vertices)
            } else {
                whole.vertices.extend(vertices.rev())
            }
            whole.rank = whole.rank.min(rank);
        }
        whole.vertices.dedup_by_key(|vertex| vertex.site.position);
        whole
    };
    chain::chains(&partners).into_iter().map(merged).collect()
}
