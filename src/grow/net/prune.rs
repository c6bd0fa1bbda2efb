//! Prunes a grown net, so that no line ends in the open and it holds no more ink than its sample.

use rustc_hash::FxHashMap;

/// What holds one end of a segment. Segment `k` has ends `2 * k` and `2 * k + 1`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Hold {
    /// An element and a node of it, which other ends may share. One that none shares is an end in the sample too.
    Junction(usize, usize),
    /// It carries on as this segment.
    Joined(usize),
    /// It was stretched to meet this segment, and can be spared.
    Leaning(usize),
    Loose,
}

/// Which segments to keep, so that their `lengths` add up to no more than `budget` if that can be.
pub fn prune(holds: &[Hold], lengths: &[f32], budget: f64) -> Vec<bool> {
    let mut meeting: FxHashMap<Hold, Vec<usize>> = FxHashMap::default();
    holds.iter().enumerate().for_each(|(end, hold)| meeting.entry(*hold).or_default().push(end / 2));
    let degree = |hold: &Hold, kept: &[bool]| meeting[hold].iter().filter(|&&segment| kept[segment]).count();
    let mut kept = vec![true; lengths.len()];
    let drop_dangling = |kept: &mut [bool]| {
        let dangles = |hold: &Hold, kept: &[bool]| match *hold {
            Hold::Junction(..) => meeting[hold].len() > 1 && degree(hold, kept) == 1,
            Hold::Joined(other) | Hold::Leaning(other) => !kept[other],
            Hold::Loose => true,
        };
        let mut doubtful: Vec<usize> = (0..kept.len()).collect();
        while let Some(segment) = doubtful.pop() {
            let own = &holds[2 * segment..2 * segment + 2];
            if kept[segment] && own.iter().any(|hold| dangles(hold, kept)) {
                kept[segment] = false;
                let junctions = own.iter().copied().filter(|hold| matches!(hold, Hold::Junction(..)));
                let leaned_on = junctions.chain([Hold::Joined(segment), Hold::Leaning(segment)]);
                doubtful.extend(leaned_on.filter_map(|hold| meeting.get(&hold)).flatten());
            }
        }
    };
    drop_dangling(&mut kept);

    let mut excess =
        lengths.iter().zip(&kept).map(|(&length, &kept)| f64::from(length) * f64::from(kept)).sum::<f64>() - budget;
    let mut spare: Vec<usize> = (0..kept.len())
        .filter(|&segment| kept[segment] && matches!(holds[2 * segment + 1], Hold::Leaning(_)))
        .collect();
    spare.sort_by(|&a, &b| lengths[b].total_cmp(&lengths[a]));
    for segment in spare {
        // A junction that keeps two arms is just a corner.
        if excess > 0.0 && degree(&holds[2 * segment], &kept) > 2 {
            kept[segment] = false;
            excess -= f64::from(lengths[segment]);
        }
    }
    drop_dangling(&mut kept);
    kept
}
