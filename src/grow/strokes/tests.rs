use glam::{Vec2, Vec3};

use super::evening;
use super::lanes::Lanes;
use super::rank::rank;
use super::sequence::Sequence;
use super::tracer::{Streamline, Tracer};
use crate::Silent;
use crate::field::{DirectionField, DirectionSettings, Field, Fields};
use crate::geom::colour::Colour;
use crate::geom::curve::Polyline;
use crate::geom::mark::Mark;
use crate::grow::{Ground, GrowthDomain, Measure, Plane};
use crate::pattern::Analysis;
use crate::sample::Sample;
use crate::surface::shapes;

const GAP: f32 = 5.0;
const PAGE: Plane = Plane { low: Vec2::ZERO, size: Vec2::splat(200.0), wraps: false };

/// The streamlines of an upright ruling under `fields`, once `then` has had them.
fn traced(domain: &dyn GrowthDomain, fields: &Fields, then: fn(&mut Tracer, &mut Vec<Streamline>)) -> Vec<Streamline> {
    let line = |k: u8| {
        let x = (f32::from(k) + 0.5) * GAP;
        Mark::stroke(Polyline::open(vec![Vec2::new(x, 0.0), Vec2::new(x, 40.0)]).path(), 1.0, Colour::BLACK)
    };
    let sample = Sample { size: Vec2::splat(40.0), marks: (0..8).map(line).collect(), ..Default::default() };
    let (pattern, ground) =
        (Analysis::recognise(&sample, Default::default(), None).unwrap(), Ground { domain, fields });
    let Analysis::Ruled { rulings, .. } = pattern else { panic!("the lines are not taken for a ruling") };
    let sequence = Sequence::new(&rulings[0], 1);
    let lanes = Lanes::of_ruling(&sequence);
    let mut tracer = Tracer::new(&lanes, ground, Measure::of(ground), 1);
    let mut streamlines = tracer.cover(&Silent).unwrap();
    then(&mut tracer, &mut streamlines);
    streamlines
}

fn even_out(tracer: &mut Tracer, streamlines: &mut Vec<Streamline>) {
    tracer.clear();
    streamlines.iter().for_each(|streamline| tracer.record(streamline));
    evening::even_out(tracer, streamlines.as_mut_slice());
}

fn positions(streamline: &Streamline) -> impl Iterator<Item = Vec3> + '_ {
    streamline.points.iter().map(|(spot, _)| spot.site.position)
}

/// The distance from `point` to the nearest point of any of `streamlines`.
fn distance<'a>(streamlines: impl IntoIterator<Item = &'a Streamline>, point: Vec3) -> f32 {
    streamlines.into_iter().flat_map(positions).map(|other| other.distance(point)).fold(f32::MAX, f32::min)
}

fn round_the_middle(field: Field) -> DirectionField {
    DirectionField::new(
        None,
        &DirectionSettings { centre: Vec3::new(100.0, 100.0, 0.0), ..DirectionSettings::of(field) },
    )
}

#[test]
fn an_even_field_gives_lines_right_across_at_the_sample_s_gap_and_numbered_in_order() {
    let mut streamlines = traced(&PAGE, &Fields::even(None, &DirectionField::Upright, 2.0), |_, _| {});
    streamlines.sort_by_key(|streamline| streamline.ordinal);
    assert_eq!(streamlines.len(), 20);
    for pair in streamlines.windows(2) {
        let [a, b] = [0, 1].map(|k| pair[k].points[0].0.site.position.x);
        assert!(((a - b).abs() - 2.0 * GAP).abs() < 1e-3 && pair[0].points.len() >= 33);
    }
}

#[test]
fn a_circular_field_gives_closed_circles() {
    let heading = round_the_middle(Field::Around);
    let streamlines = traced(&PAGE, &Fields::even(None, &heading, 1.0), |_, _| {});
    let radii = |streamline: &Streamline| {
        positions(streamline).map(|at| at.truncate().distance(Vec2::splat(100.0))).collect::<Vec<_>>()
    };
    let inner: Vec<&Streamline> = streamlines.iter().filter(|line| (15.0..95.0).contains(&radii(line)[0])).collect();
    assert_eq!(inner.len(), 16);
    for ring in inner {
        assert!(ring.closed && radii(ring).iter().all(|radius| (radius - radii(ring)[0]).abs() < 0.1 * GAP));
    }
}

#[test]
fn where_the_field_spreads_lines_are_added_and_none_comes_near_another() {
    let heading = round_the_middle(Field::Radial);
    let streamlines = traced(&PAGE, &Fields::even(None, &heading, 1.0), |_, _| {});
    for (number, streamline) in streamlines.iter().enumerate() {
        assert!(positions(streamline).all(|point| distance(&streamlines[..number], point) > 0.55 * GAP));
    }
    let inland = (0..400)
        .map(|k| PAGE.probe(k, 400).position)
        .filter(|at| (15.0..80.0).contains(&at.truncate().distance(Vec2::splat(100.0))));
    assert!(inland.map(|point| distance(&streamlines, point)).all(|bare| bare < GAP));
}

#[test]
fn lines_round_a_tube_close_and_lie_on_it() {
    let tube = shapes::cylinder();
    let heading = DirectionField::new(Some(&tube), &DirectionSettings::of(Field::Around));
    let streamlines = traced(&tube, &Fields::even(Some(&tube), &heading, 0.01), even_out);
    let height = std::f32::consts::TAU / tube.unit as f32;
    assert!(
        (streamlines.len() as f32 - height / (0.01 * GAP)).abs() <= 1.0 && streamlines.iter().all(|ring| ring.closed)
    );
    assert!(streamlines.iter().flat_map(positions).all(|point| tube.nearest(point).position.distance(point) < 1e-5));
}

#[test]
fn a_half_and_a_quarter_of_the_ranks_are_every_second_and_every_fourth_line() {
    for (share, every) in [(0.51, 2), (0.265, 4)] {
        assert!((-40..40).all(|ordinal| (rank(ordinal) < share) == (ordinal % every == 0)));
    }
}

#[test]
fn evening_brings_a_stray_line_back_between_its_neighbours() {
    let streamlines = traced(&PAGE, &Fields::even(None, &DirectionField::Upright, 1.0), |tracer, streamlines| {
        streamlines.sort_by(|a, b| a.points[0].0.site.position.x.total_cmp(&b.points[0].0.site.position.x));
        streamlines[20].points.iter_mut().for_each(|(spot, _)| spot.site.position.x += 0.4 * GAP);
        even_out(tracer, streamlines);
    });
    let gaps =
        streamlines.windows(2).map(|pair| pair[1].points[30].0.site.position.x - pair[0].points[30].0.site.position.x);
    assert!(gaps.clone().all(|gap| (gap / GAP - 1.0).abs() < 0.05), "{:?}", gaps.collect::<Vec<_>>());
}
