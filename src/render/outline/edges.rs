//! Lines that are segments in space: contours, creases, borders, borders of materials and intersections.
//!
//! A contour is taken where the mesh itself turns away, not where its smooth normals do. That zigzags in space, but
//! hardly in the picture, and it is exactly where the ink ends; so its visibility needs no allowance that a thin wall
//! could hide in.

use glam::Vec3;
use rayon::prelude::*;

use super::probe::{Probe, STEEP, Sides};
use super::trace::{LineKind, Node, Role, Selection, Stringer, Trace};
use crate::geom::chain;
use crate::geom::maths;
use crate::geom::sets::Sets;
use crate::geom::view::View;
use crate::surface::{NONE, Surface};

/// In units of depth: a lesser step than this at a sharp edge, or at a smooth one, is not a step.
const SHARP_STEP: f32 = 1.0;
const SMOOTH_STEP: f32 = 2.0;
/// In degrees: parts that meet more gently than this run into each other with no line.
const GENTLEST_INTERSECTION: f32 = 20.0;

/// A segment of a line.
struct Edge {
    kind: LineKind,
    /// Segments that meet have the same name there.
    names: [[u32; 3]; 2],
    points: [Vec3; 2],
    faces: [u32; 2],
    /// Its role, if it is drawn though its own faces hardly fold.
    gentle: Option<Role>,
}

impl Edge {
    fn of(surface: &Surface, (face, k): (usize, usize), kind: LineKind) -> Self {
        Self {
            kind,
            names: [k, (k + 1) % 3].map(|corner| [surface.triangles[face][corner], NONE, NONE]),
            points: surface.faces[face].edge(k).into(),
            faces: [face as u32, surface.faces[face].neighbour(k).map_or(NONE, |(other, _)| other as u32)],
            gentle: None,
        }
    }

    /// With the object that it draws. Where two objects meet, it is the outline of the smaller.
    fn role(&self, surface: &Surface, view: &View) -> (Role, usize) {
        let [face, other] = self.faces;
        let object = surface.object_of(face);
        if other == NONE && is_cut(surface, view, self.points.into()) {
            (Role::Section, object)
        } else if other != NONE && surface.object_of(other) != object {
            (
                Role::Outer,
                if surface.size_at(other) < surface.size_at(face) { surface.object_of(other) } else { object },
            )
        } else {
            (self.gentle.unwrap_or(Role::Inner(self.kind)), object)
        }
    }
}

/// Whether a border with these `ends` was made by a cutting plane that is not seen edge on.
fn is_cut(surface: &Surface, view: &View, ends: (Vec3, Vec3)) -> bool {
    /// The sine of 3 degrees.
    const EDGE_ON: f32 = 0.05;
    let mut planes = surface.cut.iter().flat_map(|cut| cut.planes_of(ends));
    planes.any(|plane| plane.truncate().dot(view.towards_eye(ends.0)) > EDGE_ON)
}

/// Those along the faces that `is_drawn` picks. There is one of `selections` for each object.
pub fn traces(probe: &Probe, selections: &[Selection], is_drawn: impl Fn(usize) -> bool) -> Vec<Trace> {
    let (surface, view) = (probe.occlusion.surface(), probe.occlusion.view());
    let wants = |kind: LineKind| selections.iter().any(|selection| selection.kinds.contains(&kind));
    let wanted_on =
        |face: usize| move |kind: LineKind| selections[surface.object_of(face as u32)].kinds.contains(&kind);
    let mut edges = of_mesh(surface, |face, k| {
        let wants = wanted_on(face);
        let other = surface.faces[face].neighbour(k).map(|(other, _)| other);
        let Some(other) = other else {
            let kind = [LineKind::Borders, LineKind::Contours].into_iter().find(|&kind| wants(kind));
            return kind.or(is_cut(surface, view, surface.faces[face].edge(k)).then_some(LineKind::Borders));
        };
        let is_crease = surface.is_crease(face, k) && !(surface.is_pleat(face) && surface.is_pleat(other));
        (wants(LineKind::Creases) && is_crease)
            .then_some(LineKind::Creases)
            .or_else(|| soft_kind(surface, view, [face, other], wants))
    });
    // A crease that is only roughness may still be a contour.
    let mut is_rough = vec![false; edges.len()];
    rough_creases(&edges, probe).into_iter().for_each(|number| is_rough[number] = true);
    let softened = |(edge, is_rough): (Edge, bool)| {
        let faces = edge.faces.map(|face| face as usize);
        let kind = if is_rough { soft_kind(surface, view, faces, wanted_on(faces[0]))? } else { edge.kind };
        Some(Edge { kind, ..edge })
    };
    edges = edges.into_iter().zip(is_rough).filter_map(softened).collect();
    if wants(LineKind::Intersections) {
        let is_wanted = |face: &u32| wanted_on(*face as usize)(LineKind::Intersections);
        edges.extend(surface.crossings().iter().filter(|own| own.faces.iter().any(is_wanted)).map(|crossing| Edge {
            kind: LineKind::Intersections,
            names: crossing.ends.map(|end| end.name),
            points: crossing.ends.map(|end| end.point),
            faces: crossing.faces,
            gentle: None,
        }));
    }
    if wants(LineKind::Creases) {
        let stand_ins = gentle_edges(surface, view).chain(threads(surface));
        edges.extend(stand_ins.filter(|edge| wanted_on(edge.faces[0] as usize)(LineKind::Creases)));
    }
    edges.retain(|edge| edge.faces.iter().any(|&face| face != NONE && is_drawn(face as usize)));
    let roles: Vec<(Role, usize)> = edges.iter().map(|edge| edge.role(surface, view)).collect();
    let seen = |entries: Vec<usize>| {
        let (role, object) = roles[entries[0] / 2];
        seen(probe, (&edges, &entries), (role, object), selections[object].hidden)
    };
    chains(&edges, &roles, view).into_par_iter().flat_map_iter(seen).collect()
}

/// The edges that are no crease but are drawn with those: of fillets and ridges, and between two flats.
fn gentle_edges(surface: &Surface, view: &View) -> impl Iterator<Item = Edge> {
    /// The cosine of 12 degrees: flats that meet more gently are the facets of one form.
    const GENTLEST_RIDGE: f32 = 0.978;
    let (roundings, flats) = (surface.roundings(), surface.flats());
    // Where a flat beside it is turned away, the contour runs along a fillet and draws it.
    let faces_eye =
        |face: usize| surface.faces[face].normal.dot(view.towards_eye(surface.faces[face].corners[0])) > 0.0;
    let fillets =
        roundings.fillets.iter().filter(move |fillet| faces_eye(fillet.flats[0]) == faces_eye(fillet.flats[1]));
    let is_ridge = move |&(face, k): &(usize, usize)| {
        let other = surface.faces[face].neighbour(k).filter(|&(other, _)| other > face && !surface.is_crease(face, k));
        let normals = other.and_then(|(other, _)| flats.normal(face).zip(flats.normal(other)));
        normals.is_some_and(|(own, theirs)| own.dot(theirs) < GENTLEST_RIDGE)
    };
    let of_flats =
        flats.all.iter().flat_map(|flat| &flat.faces).flat_map(|&face| [0, 1, 2].map(|k| (face as usize, k)));
    let creases =
        fillets.map(|fillet| fillet.edge).chain(of_flats.filter(is_ridge)).chain(roundings.ridges.iter().copied());
    let tangents = roundings.tangents.iter().map(|&edge| (edge, Role::Tangent));
    let all = creases.map(|edge| (edge, Role::Inner(LineKind::Creases))).chain(tangents);
    all.map(|(edge, role)| Edge { gentle: Some(role), ..Edge::of(surface, edge, LineKind::Creases) })
}

/// The lines that stand for pleats: a full one along each crest, and a thin one along each root.
fn threads(surface: &Surface) -> impl Iterator<Item = Edge> {
    surface.helices().into_iter().flat_map(move |helix| {
        let (whole, last) = (Edge::of(surface, helix.edge, LineKind::Creases), helix.points.len() - 1);
        let gentle = Some(if helix.is_crest { Role::Inner(LineKind::Creases) } else { Role::Tangent });
        let name = move |k: usize| match k {
            0 => whole.names[0],
            _ if k == last => whole.names[1],
            _ => [whole.names[0][0], whole.names[1][0], k as u32],
        };
        let piece = move |k: usize| Edge {
            names: [name(k), name(k + 1)],
            points: [helix.points[k], helix.points[k + 1]],
            gentle,
            ..whole
        };
        (0..last).map(piece)
    })
}

/// The edges of the mesh, each once, to which `kind_of` a face and its number for the edge gives a kind.
fn of_mesh(surface: &Surface, kind_of: impl Fn(usize, usize) -> Option<LineKind> + Sync) -> Vec<Edge> {
    let edge = |corner: usize| {
        let (face, k) = (corner / 3, corner % 3);
        let is_first = surface.faces[face].neighbour(k).is_none_or(|(other, _)| other > face);
        Some(Edge::of(surface, (face, k), is_first.then(|| kind_of(face, k))??))
    };
    (0..3 * surface.faces.len()).into_par_iter().filter_map(edge).collect()
}

/// What the edge between two `faces` is, if it is not drawn as a crease.
fn soft_kind(surface: &Surface, view: &View, faces: [usize; 2], wants: impl Fn(LineKind) -> bool) -> Option<LineKind> {
    if wants(LineKind::Contours) && is_contour(surface, view, faces) {
        return Some(LineKind::Contours);
    }
    (wants(LineKind::Materials) && surface.material(faces[0]) != surface.material(faces[1]))
        .then_some(LineKind::Materials)
}

/// Whether the surface turns away between two `faces`; or turns abruptly to be seen edge on, which makes a step in the
/// picture though it hides nothing.
fn is_contour(surface: &Surface, view: &View, faces: [usize; 2]) -> bool {
    /// In pixels: a wider face than this shows as a face.
    const NARROW: f32 = 2.5;
    /// By how much more its neighbour must face the eye. With less, it is only the surface rolling away to a contour.
    const ABRUPT: f32 = 0.1;
    let faces = faces.map(|face| &surface.faces[face]);
    let facings = faces.map(|face| face.normal.dot(view.towards_eye(face.corners[0])));
    let is_step = |own: usize| {
        let face = faces[own];
        let width = || {
            let depths = Vec3::from(face.corners.map(|corner| corner.dot(view.towards_eye(face.corners[0]))));
            let depth = depths.max_element() - depths.min_element();
            facings[own].abs() * depth / (view.pixel * view.remoteness(face.corners[0]))
        };
        facings[own].abs() < STEEP.recip() && facings[1 - own].abs() > facings[own].abs() + ABRUPT && width() < NARROW
    };
    (facings[0] >= 0.0) != (facings[1] >= 0.0) || is_step(0) || is_step(1)
}

/// The creases that are a scan's roughness: their edges are short in the picture, and fold little more than those beside
/// them; or they are a short scratch, which leads to no other.
fn rough_creases(edges: &[Edge], probe: &Probe) -> Vec<usize> {
    /// As shares of the extent: an edge this long was modelled, and so was a lone crease.
    const LONG_EDGE: f32 = 0.02;
    const LONG_CREASE: f32 = 0.06;
    /// A modelled crease folds this many times more than the smooth edges of its faces, for this share of its length.
    const CONTRAST: f32 = 1.8;
    const CLEAN: f32 = 0.85;
    let surface = probe.occlusion.surface();
    let fold =
        |face: usize, other: usize| maths::angle_between(surface.faces[face].normal, surface.faces[other].normal);
    let is_clean = |edge: &Edge| {
        let [face, other] = edge.faces.map(|face| face as usize);
        let beside = [face, other].into_iter().flat_map(|face| (0..3).map(move |k| (face, k)));
        let mut smooth = beside.filter(|&(face, k)| !surface.is_crease(face, k));
        smooth.all(|(near, k)| {
            surface.faces[near].neighbour(k).is_none_or(|(far, _)| CONTRAST * fold(near, far) < fold(face, other))
        })
    };
    let length = |edge: &Edge| {
        let object = surface.object_of(edge.faces[0]);
        edge.points[0].distance(edge.points[1]) / probe.pixel_at(object) / probe.extent(object)
    };

    let creases = || edges.iter().enumerate().filter(|(_, edge)| edge.kind == LineKind::Creases);
    let mut networks = Sets::new(surface.positions.len());
    for (_, edge) in creases() {
        networks.join(edge.names[0][0] as usize, edge.names[1][0] as usize);
    }
    let mut listed: Vec<(usize, usize)> =
        creases().map(|(number, edge)| (networks.find(edge.names[0][0] as usize), number)).collect();
    listed.sort_unstable();
    let is_rough = |network: &&[(usize, usize)]| {
        let members = || network.iter().map(|&(_, number)| &edges[number]);
        let (total, clean) =
            (members().map(length).sum::<f32>(), members().filter(|edge| is_clean(edge)).map(length).sum::<f32>());
        let mut vertices: Vec<u32> = members().flat_map(|edge| edge.names.map(|name| name[0])).collect();
        vertices.sort_unstable();
        vertices.dedup();
        let is_scratch = vertices.len() > network.len() && total < LONG_CREASE;
        total / (network.len() as f32) < LONG_EDGE && (clean < CLEAN * total || is_scratch)
    };
    listed.chunk_by(|a, b| a.0 == b.0).filter(is_rough).flatten().map(|&(_, number)| number).collect()
}

/// Strings segments of one role end to end, going straightest on in the picture where several meet.
fn chains(edges: &[Edge], roles: &[(Role, usize)], view: &View) -> Vec<Vec<usize>> {
    /// At a hub, only this many neighbours in the list are offered to each end.
    const MOST_OFFERS: usize = 8;
    let name = |end: usize| (roles[end / 2], edges[end / 2].names[end % 2]);
    let inwards = |end: usize| {
        let [from, to] = [end, end ^ 1].map(|end| edges[end / 2].points[end % 2]);
        (to - from).reject_from_normalized(view.towards_eye(from)).normalize_or_zero()
    };
    let mut ends: Vec<usize> = (0..2 * edges.len()).collect();
    ends.par_sort_by_key(|&end| name(end));
    let mut offers = Vec::new();
    for meeting in ends.chunk_by(|&a, &b| name(a) == name(b)) {
        for (place, &end) in meeting.iter().enumerate() {
            let earlier = meeting[..place].iter().rev().take(MOST_OFFERS);
            offers.extend(earlier.map(|&other| (inwards(end).dot(inwards(other)), other, end)));
        }
    }
    chain::chains(&chain::pair_off(2 * edges.len(), offers)).into_iter().map(|chain| chain.entries).collect()
}

/// What shows of one chain; and if `with_hidden`, what does not.
fn seen(
    probe: &Probe,
    (edges, entries): (&[Edge], &[usize]),
    (role, object): (Role, usize),
    with_hidden: bool,
) -> Vec<Trace> {
    /// In pixels: a cap's triangles are slivers, whose planes are less sure than those of a model.
    const CAP_BIAS: f32 = 0.5;
    let (occlusion, Edge { kind, faces, .. }) = (probe.occlusion, &edges[entries[0] / 2]);
    let (kind, is_section) = (*kind, role == Role::Section);
    let bias = if is_section { CAP_BIAS * probe.pixel_at(object) } else { occlusion.bias(faces[0]) };
    let (mut visible, mut hidden) = (Stringer::new(role, object), Stringer::new(Role::Hidden, object));
    for &entry in entries {
        let edge = &edges[entry / 2];
        let Some(([a, b], _)) = occlusion.in_picture(edge.points[entry % 2], edge.points[1 - entry % 2]) else {
            continue;
        };
        let may_show = edge.faces.iter().any(|&face| face != NONE && occlusion.shows(face));
        let spans = if may_show { occlusion.visible_spans([a, b], &edge.faces, bias) } else { Default::default() };
        let mut reached = 0.0;
        for (start, end) in spans.into_iter().chain([(1.0, 1.0)]) {
            if with_hidden && kind != LineKind::Materials && role != Role::Tangent {
                probe.along([a.lerp(b, reached), a.lerp(b, start)], |[from, at], sides| {
                    if -sides.gap() > SHARP_STEP {
                        hidden.add(from, Node { at, strength: 1.0, ..Default::default() });
                    }
                });
            }
            probe.along([a.lerp(b, start), a.lerp(b, end)], |[from, to], sides| {
                if edge.gentle.is_some() || is_section || parts_things(occlusion.surface(), kind, &sides) {
                    visible.add(from, sides.node(to));
                }
            });
            reached = end;
        }
    }
    visible.traces.into_iter().chain(hidden.traces).collect()
}

/// Whether a line of `kind` has different things on its `sides`.
fn parts_things(surface: &Surface, kind: LineKind, sides: &Sides) -> bool {
    /// Facets beside a crease may lean towards each other, and leave only this share of its angle.
    const LEANING: f32 = 0.8;
    let is_folded = |gentlest: f32| sides.gap() > -SHARP_STEP && sides.fold > gentlest;
    match kind {
        LineKind::Contours => sides.gap() > SMOOTH_STEP && sides.pleats < 2,
        LineKind::Intersections => sides.gap() > -SHARP_STEP && sides.fold > GENTLEST_INTERSECTION,
        LineKind::Materials => {
            let [first, second] = sides.faces.map(|face| face.map(|face| surface.material(face as usize)));
            first != second
        }
        _ => sides.gap() > SHARP_STEP || is_folded((LEANING * surface.wedges.gentlest_crease).max(1.0)),
    }
}
