//! An even scatter of places on a torus, as orderly as a sample's, by the best-candidate method of Mitchell (1991).

use glam::Vec2;

use crate::geom::grid::whole_periods;
use crate::geom::random::Random;
use crate::geom::stats;

/// A place's spacing is its mean distance from this many of its nearest.
pub const NEAREST: usize = 3;
/// Enough that patches copied from them are not recognised.
const PLACES: usize = 400;
/// The more candidates are tried for each place, the more even the scatter.
const CANDIDATES: [usize; 6] = [1, 2, 4, 8, 16, 40];

/// Places whose mean spacing is `spacing`, and whose nearest neighbours are about `evenness` of that away; and the side
/// of their torus.
pub fn like(evenness: f32, spacing: f32) -> (Vec<Vec2>, f32) {
    let measured = |candidates: usize| {
        let places = scatter(candidates);
        let nearest: Vec<[f32; 2]> = places.iter().map(|&place| nearest_and_spacing(&places, place)).collect();
        let own_evenness = stats::mean(nearest.iter().map(|[nearest, spacing]| nearest / spacing));
        (own_evenness, stats::mean(nearest.iter().map(|found| found[1])), places)
    };
    let (_, own_spacing, places) =
        stats::least(CANDIDATES.map(measured), |found| (found.0 - evenness).abs()).unwrap_or_default();
    let side = spacing / own_spacing;
    (places.into_iter().map(|place| place * side).collect(), side)
}

fn apart(a: Vec2, b: Vec2) -> f32 {
    (b - a + whole_periods(a - b, Vec2::ONE)).length()
}

fn scatter(candidates: usize) -> Vec<Vec2> {
    let (mut places, mut random) = (Vec::new(), Random::keyed(0, candidates as u64));
    while places.len() < PLACES {
        let offered = (0..candidates).map(|_| Vec2::new(random.unit(), random.unit()));
        let room = |place: Vec2| places.iter().map(|&other| apart(place, other)).fold(1.0, f32::min);
        let best = stats::least(offered, |&place| -room(place));
        places.extend(best);
    }
    places
}

fn nearest_and_spacing(places: &[Vec2], place: Vec2) -> [f32; 2] {
    let mut distances: Vec<f32> = places.iter().map(|&other| apart(place, other)).collect();
    distances.sort_by(f32::total_cmp);
    [distances[1], stats::mean(distances[1..=NEAREST].iter().copied())]
}
