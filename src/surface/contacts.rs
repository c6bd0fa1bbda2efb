//! Solids that touch: on whole faces, where they become one, or along an edge, where they stay two.

use rustc_hash::{FxHashMap, FxHashSet};

use super::draft::Draft;
use super::face::NONE;
use super::links::{self, Corner};
use crate::geom::sets::Sets;

/// Keeps one of each set of copies of a face; or none, where they are the two sides of a wall between solids.
pub fn drop_copies(drafts: &mut Vec<Draft>) {
    let mut seen = FxHashMap::with_capacity_and_hasher(drafts.len(), Default::default());
    let (mut kept, mut is_backed) = (Vec::<Draft>::new(), Vec::new());
    for draft in drafts.drain(..) {
        let mut key = draft.vertices;
        key.sort_unstable();
        let first = *seen.entry(key).or_insert(kept.len());
        if first == kept.len() {
            kept.push(draft);
            is_backed.push(false);
        } else {
            is_backed[first] |= (0..3).all(|k| kept[first].edge(k) != draft.edge(0));
        }
    }
    let is_wall = if is_backed.contains(&true) { walls(&kept, &is_backed) } else { is_backed };
    drafts.extend(kept.into_iter().zip(is_wall).filter(|(_, is_wall)| !is_wall).map(|(draft, _)| draft));
}

/// Which faces are in a patch that has two sides, and that meets two other faces all round its rim. A sheet has a free edge.
fn walls(drafts: &[Draft], is_backed: &[bool]) -> Vec<bool> {
    let (mut patches, mut held, mut free) = (Sets::new(drafts.len()), Vec::new(), Vec::new());
    for fins in links::sorted_edges(drafts).chunk_by(|a, b| a.0 == b.0) {
        let backed: Vec<usize> = fins.iter().map(|fin| fin.1 as usize / 3).filter(|&face| is_backed[face]).collect();
        let Some(&first) = backed.first() else { continue };
        backed.iter().for_each(|&face| _ = patches.join(first, face));
        match (backed.len(), fins.len() - backed.len()) {
            (_, 2..) => held.push(first),
            (1, _) => free.push(first),
            _ => {}
        }
    }
    let [held, free] =
        [held, free].map(|faces| faces.into_iter().map(|face| patches.find(face)).collect::<FxHashSet<_>>());
    (0..drafts.len())
        .map(|face| patches.find(face))
        .map(|patch| held.contains(&patch) && !free.contains(&patch))
        .collect()
}

/// Gives each solid that shares an edge with another its own vertices there. There were `count` vertices; this returns
/// the one that each new one is a copy of.
pub fn unpinch(drafts: &mut [Draft], count: usize, edges: &[Corner], across: &[[u32; 3]]) -> Vec<usize> {
    let crowded = edges.chunk_by(|a, b| a.0 == b.0).filter(|fins| fins.len() > 2);
    let mut pinched: FxHashSet<u32> = crowded.flat_map(|fins| [(fins[0].0 >> 32) as u32, fins[0].0 as u32]).collect();
    if pinched.is_empty() {
        return Vec::new();
    }
    let (across, mut fans) = (across.as_flattened(), Sets::new(3 * drafts.len()));
    for (corner, &other) in across.iter().enumerate() {
        let (from, to) = drafts[corner / 3].edge(corner % 3);
        match other {
            // A sheet that stands on a solid stays fixed to it.
            NONE => [from, to].iter().for_each(|vertex| _ = pinched.remove(vertex)),
            _ => _ = fans.join(corner, (other / 3 * 3 + (other + 1) % 3) as usize),
        }
    }
    let (mut copies, mut numbers, mut taken) = (Vec::new(), FxHashMap::default(), FxHashSet::default());
    for corner in 0..across.len() {
        let vertex = &mut drafts[corner / 3].vertices[corner % 3];
        if pinched.contains(vertex) {
            let own = || {
                if taken.insert(*vertex) {
                    return *vertex;
                }
                copies.push(*vertex as usize);
                (count + copies.len() - 1) as u32
            };
            *vertex = *numbers.entry(fans.find(corner)).or_insert_with(own);
        }
    }
    copies
}
