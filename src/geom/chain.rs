//! Strings things that have two ends into chains. End `2 * k` is the start of thing `k`, and `2 * k + 1` its end.

/// Things in order, each named by the end at which the chain enters it.
#[derive(Clone, Debug, PartialEq)]
pub struct Chain {
    pub entries: Vec<usize>,
    pub closed: bool,
}

/// For each of `ends`, its partner: `offers` of a cost and two ends are taken cheapest first.
pub fn pair_off(ends: usize, mut offers: Vec<(f32, usize, usize)>) -> Vec<Option<usize>> {
    offers.sort_by(|x, y| x.0.total_cmp(&y.0));
    let mut partners = vec![None; ends];
    for (_, a, b) in offers {
        if a != b && partners[a].is_none() && partners[b].is_none() {
            (partners[a], partners[b]) = (Some(b), Some(a));
        }
    }
    partners
}

/// Every thing, in exactly one chain.
pub fn chains(partners: &[Option<usize>]) -> Vec<Chain> {
    let mut used = vec![false; partners.len() / 2];
    let free_ends = (0..partners.len()).filter(|&end| partners[end].is_none());
    let follow = |first: usize| {
        let onward = std::iter::successors(Some(first), |entry| partners[entry ^ 1]);
        let entries: Vec<usize> = onward.take_while(|entry| !std::mem::replace(&mut used[entry / 2], true)).collect();
        (!entries.is_empty()).then(|| Chain { entries, closed: partners[first].is_some() })
    };
    free_ends.chain((0..partners.len()).step_by(2)).filter_map(follow).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn open_chains_and_rings() {
        let partners = pair_off(8, vec![(1.0, 1, 3), (2.0, 1, 2), (0.0, 4, 7), (0.0, 5, 6)]);
        assert_eq!(
            chains(&partners),
            [Chain { entries: vec![0, 3], closed: false }, Chain { entries: vec![4, 6], closed: true }]
        );
    }
}
