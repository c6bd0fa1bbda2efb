use glam::Vec2;

use super::frozen::Extent;
use super::piece::Piece;
use super::*;
use crate::geom::colour::Colour;
use crate::geom::curve::Polyline;
use crate::geom::mark::Mark;
use crate::geom::random::Random;
use crate::sample::{self, Sample};

fn built_in(name: &str) -> Analysis {
    let bytes = std::fs::read(format!("{}/samples/{name}.svg", env!("CARGO_MANIFEST_DIR"))).unwrap();
    let sample = sample::read(&bytes, sample::NO_FONTS).and_then(Sample::without_paper).unwrap();
    Analysis::recognise(&sample, Overrides::default(), None).unwrap()
}

fn analyse(side: f32, marks: impl IntoIterator<Item = Mark>) -> Distribution {
    let sample = Sample { size: Vec2::splat(side), marks: marks.into_iter().collect(), ..Default::default() };
    Analysis::recognise(&sample, Overrides::default(), None).unwrap().distribution().clone()
}

fn line(from: Vec2, to: Vec2) -> Mark {
    Mark::stroke(Polyline::open(vec![from, to]).path(), 0.6, Colour::BLACK)
}

/// Places in a square of `side`, no two within `apart`.
fn darts(side: f32, apart: f32) -> Vec<Vec2> {
    let (mut random, mut places) = (Random::keyed(3, 0), Vec::<Vec2>::new());
    for place in (0..4000).map(|_| Vec2::new(random.unit(), random.unit()) * side) {
        places.extend(places.iter().all(|other| other.distance(place) > apart).then_some(place));
    }
    places
}

#[test]
fn red_and_blue_of_equal_lightness_are_different_groups() {
    let inks = [Colour([190, 60, 60, 255]), Colour([70, 105, 205, 255])];
    assert!((inks[0].oklab().x - inks[1].oklab().x).abs() < 0.02);
    let pattern =
        analyse(100.0, darts(100.0, 9.0).into_iter().enumerate().map(|(k, at)| Mark::dot(at, 2.0, inks[k % 2])));
    assert_eq!(pattern.groups.len(), 2);
    assert!(pattern.elements.iter().all(|element| element.features.colour == inks[element.group]));
}

#[test]
fn only_a_scatter_of_dots_with_no_grain_is_isotropic() {
    let dots = |stretch: Vec2| darts(100.0, 6.0).into_iter().map(move |at| Mark::dot(at * stretch, 1.0, Colour::BLACK));
    assert!(analyse(100.0, dots(Vec2::ONE)).is_isotropic() && built_in("stipple").distribution().is_isotropic());
    assert!(!analyse(150.0, dots(Vec2::new(1.5, 1.0))).is_isotropic());
    assert!(!analyse(100.0, darts(100.0, 6.0).into_iter().map(|at| line(at, at + Vec2::X))).is_isotropic());
}

#[test]
fn size_and_then_direction_split_groups() {
    let mark = |(k, at): (usize, Vec2)| match k % 3 {
        0 => Mark::dot(at, 0.5, Colour::BLACK),
        kind => line(at - Vec2::AXES[kind - 1] * 3.0, at + Vec2::AXES[kind - 1] * 3.0),
    };
    let pattern = analyse(120.0, darts(120.0, 12.0).into_iter().enumerate().map(mark));
    assert_eq!(pattern.groups.len(), 3);
    let kind = |member: usize| {
        let frame = pattern.elements[member].features.frame;
        (frame.elongation() > 2.0).then_some(frame.axis.x.abs() > 0.5)
    };
    assert!(pattern.groups.iter().all(|members| members.iter().all(|&member| kind(member) == kind(members[0]))));
}

#[test]
fn features_and_least_distances_are_measured() {
    let cross = |at: Vec2| [line(at - Vec2::X * 4.0, at + Vec2::X * 4.0), line(at - Vec2::Y, at + Vec2::Y)];
    let pattern = analyse(40.0, [Vec2::splat(10.0), Vec2::splat(30.0)].into_iter().flat_map(cross));
    let features = pattern.elements[0].features;
    assert_eq!((pattern.elements.len(), features.crossings, pattern.order), (2, 1, Order::Periodic));
    assert!(features.frame.axis.x > 0.95 && features.frame.elongation() > 3.0);
    assert!((pattern.clearances.group_distance(0, 0) - 800_f32.sqrt()).abs() < 0.5);
}

#[test]
fn motifs_are_found_and_those_cut_by_the_rim_are_set_aside() {
    let petals = |centre: Vec2| (0..5_u8).map(move |k| centre - 10.0 + Vec2::from_angle(f32::from(k) * 1.257) * 4.0);
    let on_page = |at: &Vec2| at.min_element() > 1.0 && at.max_element() < 149.0;
    let pattern = analyse(
        150.0,
        darts(170.0, 24.0).into_iter().flat_map(petals).filter(on_page).map(|at| Mark::dot(at, 1.0, Colour::BLACK)),
    );
    assert!(pattern.elements.iter().all(|element| element.marks.len() == 5));
    assert!(pattern.period.is_none() && !pattern.cut.is_empty());
}

#[test]
fn a_patch_inside_empty_margins_has_its_own_density() {
    let places = darts(100.0, 7.0);
    let pattern = analyse(400.0, places.iter().map(|&at| Mark::dot(at + 120.0, 1.0, Colour::BLACK)));
    assert!(pattern.period.is_none());
    assert!((pattern.spacing() / (100.0 / (places.len() as f32).sqrt()) - 1.0).abs() < 0.08);
}

#[test]
fn a_mark_repeated_or_cut_at_the_border_of_a_tile_is_one() {
    let stipple = built_in("stipple").distribution().clone();
    assert_eq!(
        (stipple.elements.len(), stipple.period, stipple.order),
        (300, Some(Vec2::splat(120.0)), Order::Irregular)
    );
    let halves = [line(Vec2::new(0.0, 5.0), Vec2::new(3.0, 5.0)), line(Vec2::new(18.0, 5.0), Vec2::new(20.0, 5.0))];
    let tile = analyse(20.0, halves);
    assert_eq!((tile.elements.len(), tile.elements[0].marks.len()), (1, 1));
    assert!((tile.elements[0].features.frame.half.x - 2.8).abs() < 0.05);
}

#[test]
fn strokes_drawn_over_one_another_are_one_element() {
    let sketch = |at: Vec2| {
        [
            line(at, at + Vec2::X * 8.0),
            line(at + Vec2::new(0.3, 0.75), at + Vec2::new(7.8, 0.8)),
            line(at + Vec2::X * 8.9, at + Vec2::X * 12.0),
        ]
    };
    let pieces: Vec<Piece> =
        darts(100.0, 16.0).into_iter().flat_map(sketch).map(|mark| Piece::new(vec![mark])).collect();
    let merged = frozen::overdrawn::merge_overdrawn(
        &pieces,
        Extent { size: Vec2::splat(100.0), wraps: false },
        Overrides { group_distance: None, ..Default::default() },
    );
    assert!(merged.len() * 3 == pieces.len() && merged.iter().all(|piece| piece.marks.len() == 3));
}

#[test]
fn order_and_long_lines_are_recognised() {
    assert_eq!(built_in("lattice").distribution().cell, Some(Vec2::splat(24.0)));
    let mut random = Random::keyed(1, 1);
    let rows = (0..160_u8).map(|k| {
        Vec2::new(
            f32::from(k % 20) * 5.0 + random.between(1.5, 3.5) + f32::from(k / 20 * 7 % 5),
            f32::from(k / 20) * 13.0 + 6.0,
        )
    });
    assert_eq!(analyse(106.0, rows.map(|at| Mark::dot(at, 0.7, Colour::BLACK))).order, Order::Aligned);
    let rulings = |name: &str| match built_in(name) {
        Analysis::Ruled { rulings, .. } => Some(rulings.iter().map(|ruling| ruling.lines.len()).collect()),
        other => other.distribution().line_spacing.map(|_| Vec::new()),
    };
    let found = ["hatch", "ruled", "waves", "grain", "bricks", "crackle"].map(rulings);
    assert_eq!(found, [None, Some(vec![10]), Some(vec![8]), Some(vec![20]), Some(vec![]), Some(vec![])]);
}

#[test]
fn a_mark_drawn_on_both_sides_of_a_tile_is_kept_once() {
    assert!(built_in("stipple").distribution().elements.iter().all(|element| element.marks.len() == 1));
    let net = built_in("crackle").distribution().clone();
    assert!(net.elements.iter().all(|element| !element.arms.is_empty()));
}

#[test]
fn a_lone_mark_owns_its_ground_wherever_it_is_on_its_page() {
    let [near, far] = [33.0, 243.0].map(|at| analyse(320.0, [line(Vec2::splat(at), Vec2::new(at + 2.0, at + 1.0))]));
    for marks in [&near, &far] {
        assert!(marks.territory.owns(0, marks.elements[0].centre, Vec2::new(0.1, -0.2)));
    }
    let holes = [near, far].map(|marks| marks.territory.widest_hole);
    assert!((holes[1] / holes[0] - 1.0).abs() < 0.05, "{holes:?}");
}
