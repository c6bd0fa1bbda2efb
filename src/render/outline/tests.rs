use std::f64::consts::TAU;

use glam::{DAffine3, DQuat, DVec3, IVec2, Quat, Vec2, Vec3};

use super::*;
use crate::geom::grid::Grid;
use crate::geom::polygon;
use crate::geom::random::Random;
use crate::geom::raster::{self, Raster};
use crate::geom::view::{DISTANCE, View};
use crate::render::occlusion::Seen;
use crate::surface::{Surface, shapes};

const SIDE: f32 = 400.0;

type Triangles = Vec<[DVec3; 3]>;

/// A `profile` of radii and heights, turned about the y axis.
fn turned(profile: &[[f64; 2]], sides: u32) -> Triangles {
    let at = |[radius, height]: [f64; 2], side: u32| {
        let angle = (f64::from(side % sides) + 0.5) / f64::from(sides) * TAU;
        DVec3::new(radius * angle.sin(), height, radius * angle.cos())
    };
    let quad = |pair: &[[f64; 2]], side: u32| {
        let [a, b, c, d] = [at(pair[0], side), at(pair[0], side + 1), at(pair[1], side + 1), at(pair[1], side)];
        [[a, b, c], [a, c, d]]
    };
    profile.windows(2).flat_map(|pair| (0..sides).flat_map(move |side| quad(pair, side))).collect()
}

fn cylinder(sides: u32) -> Triangles {
    turned(&[[0.0, -1.0], [1.0, -1.0], [1.0, 1.0], [0.0, 1.0]], sides)
}

fn ball(sides: u32) -> Triangles {
    let ring = |ring: u32| {
        let angle = f64::from(ring) / f64::from(sides) * TAU;
        [if ring == sides / 2 { 0.0 } else { angle.sin() }, -angle.cos()]
    };
    turned(&(0..=sides / 2).map(ring).collect::<Vec<_>>(), sides)
}

fn block(low: [f64; 3], high: [f64; 3]) -> Triangles {
    let (low, high) = (DVec3::from(low), DVec3::from(high));
    let corner = |corner: DVec3| DVec3::select(corner.cmpgt(DVec3::ZERO), high, low);
    let cube = shapes::cube();
    cube.faces.iter().map(|face| face.corners.map(|point| corner(point.as_dvec3()))).collect()
}

fn surface(parts: impl IntoIterator<Item = Triangles>) -> Surface {
    Surface::from_soup(shapes::soup(parts.into_iter().flatten())).unwrap()
}

fn view(azimuth: f32, elevation: f32, distance: Option<f32>) -> View {
    let [right, up, back] =
        Vec3::AXES.map(|axis| Quat::from_rotation_y(azimuth) * Quat::from_rotation_x(-elevation) * axis);
    View {
        target: Vec3::ZERO,
        right,
        up,
        back,
        pixel: 2.1 / SIDE,
        distance,
        is_inside: false,
        shift: Vec2::ZERO,
        size: Vec2::splat(SIDE),
    }
}

fn lines(surface: &Surface, view: &View, kinds: &[LineKind], hidden: bool) -> Vec<Trace> {
    traces(
        &Seen::new(surface, *view),
        &vec![Selection { kinds: kinds.to_vec(), detail: 1.0, hidden }; surface.objects().count()],
    )
}

fn length(traces: &[Trace], role: Role) -> f32 {
    traces.iter().filter(|trace| trace.role == role).map(Trace::length).sum()
}

/// What a ray finds at each pixel: a point, and the normal of its face.
fn depth_buffer(surface: &Surface, view: &View) -> Raster<Option<(Vec3, Vec3)>> {
    normal_map::parallel(IVec2::splat(SIDE as i32), |cell| {
        let (start, direction) = view.ray(cell.as_vec2() + 0.5);
        surface.cast(start, direction, f32::MAX).map(|site| (site.position, site.normal))
    })
}

/// The places between pixels where the model ends, the depth jumps by `step` pixels or the normal by `degrees`.
fn breaks(buffer: &Raster<Option<(Vec3, Vec3)>>, view: &View, step: f32, degrees: f32) -> Vec<Vec2> {
    let is_break = |cell: IVec2, next: IVec2| match (buffer.clamped(cell), buffer.clamped(next)) {
        (Some(ours), Some(theirs)) => {
            // How far each is behind the other's plane. Across a mere fold the two have one sign.
            let behind = |point: Vec3, (on, normal): (Vec3, Vec3)| {
                (on - point).dot(normal) / normal.dot(view.towards_eye(point)) / view.pixel
            };
            let [first, second] = [behind(ours.0, theirs), behind(theirs.0, ours)];
            (first * second < 0.0 && first.abs().min(second.abs()) > step)
                || ours.1.angle_between(theirs.1).to_degrees() > degrees
        }
        (ours, theirs) => ours.is_some() != theirs.is_some(),
    };
    let pairs = raster::cells(buffer.size).flat_map(|cell| IVec2::AXES.map(|axis| (cell, cell + axis)));
    pairs.filter(|&(cell, next)| is_break(cell, next)).map(|(cell, next)| (cell + next).as_vec2() / 2.0 + 0.5).collect()
}

/// The share of `points` that have none of `others` within `reach`.
fn share_alone(points: &[Vec2], others: &[Vec2], reach: f32) -> f32 {
    let grid = Grid::flat(2.0 * reach, None, others.iter().copied());
    points.iter().filter(|point| !grid.any(point.extend(0.0), reach, |_, _| true)).count() as f32 / points.len() as f32
}

fn assert_matches_depth_buffer(name: &str, surface: &Surface, view: &View) {
    let traces = lines(surface, view, &LineKind::OUTLINE, false);
    let drawn: Vec<Vec2> =
        traces.iter().flat_map(|trace| polygon::resample(&trace.points(), trace.length() as usize + 1)).collect();
    let buffer = depth_buffer(surface, view);
    let missed = share_alone(&breaks(&buffer, view, 12.0, 50.0), &drawn, 3.0);
    let stray = share_alone(&drawn, &breaks(&buffer, view, 0.5, 18.0), 3.0);
    assert!(missed < 0.005 && stray < 0.005, "{name}: {missed} left out, {stray} stray");
}

#[test]
fn outlines_are_where_a_depth_buffer_breaks_in_any_arrangement_of_boxes_cylinders_and_balls() {
    for seed in 0..24 {
        let mut random = Random::keyed(seed, 0);
        let parts: Vec<Triangles> = (0..2 + seed % 5)
            .map(|_| {
                let shape = match random.below(3) {
                    0 => block([-1.0; 3], [1.0; 3]),
                    1 => cylinder([6, 12, 32][random.below(3)]),
                    _ => ball([24, 48][random.below(2)]),
                };
                let mut vector =
                    |low: f32, high: f32| DVec3::from([(); 3].map(|()| f64::from(random.between(low, high))));
                let map = DAffine3::from_scale_rotation_translation(
                    vector(0.3, 1.0),
                    DQuat::from_scaled_axis(vector(-2.0, 2.0)),
                    vector(-1.0, 1.0),
                );
                shape.iter().map(|corners| corners.map(|corner| map.transform_point3(corner))).collect()
            })
            .collect();
        let view = view(random.between(0.0, 6.0), random.between(-1.0, 1.0), (seed % 2 == 0).then_some(DISTANCE));
        assert_matches_depth_buffer(&format!("seed {seed}"), &surface(parts), &view);
    }
}

#[test]
fn the_outline_of_a_ball_is_one_round_line() {
    let traces = lines(&shapes::ball(), &view(0.3, 0.4, None), &LineKind::OUTLINE, false);
    assert!(traces.len() == 1 && traces[0].is_ring() && traces[0].role == Role::Outer);
    let radius = SIDE / 2.1 / 3_f32.sqrt();
    assert!(traces[0].nodes.iter().all(|node| (node.at.distance(Vec2::splat(SIDE / 2.0)) - radius).abs() < 0.5));
}

#[test]
fn a_ball_has_no_second_line_where_it_rolls_away_however_it_is_cut_and_enlarged() {
    for (sides, elevation) in [(24, 0.436), (24, 0.2), (200, 0.3)] {
        let traces =
            lines(&surface([ball(sides)]), &view(0.26, elevation, None).magnified(4.0), &LineKind::OUTLINE, false);
        assert_eq!(traces.len(), 1, "{sides} {elevation}");
    }
}

#[test]
fn a_small_thing_on_a_vast_floor_keeps_its_edges() {
    let surface =
        surface([block([-1.0, 0.0, -1.0], [1.0, 2.0, 1.0]), block([-300.0, -1.0, -300.0], [300.0, 0.0, 300.0])]);
    let close = View { pixel: (5.0 / surface.unit) as f32 / SIDE, ..view(0.6, 0.4, None) };
    assert_matches_depth_buffer("floor", &surface, &close);
}

#[test]
fn nothing_shows_through_a_thin_wall_or_across_a_shared_face() {
    let inner = |parts: Vec<Triangles>, view: View| {
        let traces = lines(&surface(parts), &view, &LineKind::OUTLINE, false);
        traces.iter().filter(|trace| trace.role != Role::Outer).map(Trace::length).sum::<f32>()
    };
    assert_eq!(inner(vec![cylinder(24), block([-3.0, -3.0, 1.0], [3.0, 3.0, 1.001])], view(0.2, 0.1, None)), 0.0);
    let whole = inner(vec![block([0.0; 3], [3.0, 1.0, 1.0])], view(0.6, 0.4, None));
    let halves =
        inner(vec![block([0.0; 3], [2.0, 1.0, 1.0]), block([1.0, 0.0, 0.0], [3.0, 1.0, 1.0])], view(0.6, 0.4, None));
    assert!((halves / whole - 1.0).abs() < 0.02, "{halves} {whole}");
}

#[test]
fn cracks_finer_than_a_pixel_draw_no_lines() {
    let shrunk = |corners: &[DVec3; 3]| corners.map(|corner| corner.lerp(corners.iter().sum::<DVec3>() / 3.0, 5e-4));
    let total = |triangles: Triangles| {
        lines(&surface([triangles]), &view(0.6, 0.4, None), &LineKind::OUTLINE, false)
            .iter()
            .map(Trace::length)
            .sum::<f32>()
    };
    let ratio = total(cylinder(24).iter().map(shrunk).collect()) / total(cylinder(24));
    assert!((ratio - 1.0).abs() < 0.02, "{ratio}");
}

#[test]
fn a_cube_has_three_inner_edges_in_view_and_three_hidden() {
    let traces = lines(&shapes::cube(), &view(std::f32::consts::FRAC_PI_4, 0.5, None), &LineKind::OUTLINE, true);
    let [outer, inner, hidden] =
        [Role::Outer, Role::Inner(LineKind::Creases), Role::Hidden].map(|role| length(&traces, role));
    assert!((inner / outer - 0.5).abs() < 0.02 && (0.4..0.51).contains(&(hidden / outer)), "{outer} {inner} {hidden}");
}

#[test]
fn a_groove_is_a_valley_a_bead_is_a_ridge_and_a_ball_has_neither() {
    let drum = |height: f64| {
        let ring = |step: i32| {
            let y = f64::from(step) / 100.0;
            [1.0 + height * (-(y / 0.05).powi(2)).exp(), y]
        };
        surface([turned(&(-100..=100).map(ring).collect::<Vec<_>>(), 120)])
    };
    let through_middle = |surface: &Surface, kind: LineKind| {
        let traces = lines(surface, &view(0.0, 0.0, None), &[kind], false);
        traces
            .iter()
            .filter(|trace| trace.nodes.iter().all(|node| (node.at.y - SIDE / 2.0).abs() < 1.5))
            .map(Trace::length)
            .sum::<f32>()
    };
    let (groove, bead) = (drum(-0.08), drum(0.08));
    assert!(through_middle(&groove, LineKind::Valleys) > 150.0 && through_middle(&groove, LineKind::Ridges) == 0.0);
    assert!(through_middle(&bead, LineKind::Ridges) > 150.0 && through_middle(&bead, LineKind::Valleys) == 0.0);
    assert!(!lines(&bead, &view(0.0, 0.3, None), &[LineKind::Suggestive], false).is_empty());
    let all = [&[LineKind::Contours][..], &LineKind::FEATURES].concat();
    assert_eq!(lines(&shapes::ball(), &view(0.3, 0.4, None), &all, false).len(), 1);
}
