//! Sparse Cholesky factorisation, `A = L Lᴴ`, of a Hermitian positive definite matrix.
//!
//! The multifrontal method of Duff and Reid (1983). An approximate minimum degree order keeps `L` sparse. In the
//! elimination tree, a column's parent is the first row that it reaches below the diagonal. Consecutive columns
//! that reach nearly the same rows form a supernode, which is eliminated in one dense [`Front`] and hands what is
//! left of that front to its parent.

use std::ops::Range;

use num_complex::Complex64;

use super::front::Front;

/// The parent of a root.
const NONE: u32 = u32::MAX;
/// A supernode may store this many zeros, and this share of its entries, to be wider and so quicker.
const SPARE_ZEROS: usize = 8;
const SPARE_SHARE: f64 = 0.08;

/// A sparse Hermitian matrix.
pub struct Hermitian {
    pub diagonal: Vec<f64>,
    /// The row, column and value of each entry on one side of the diagonal. Entries that repeat are added.
    pub entries: Vec<(u32, u32, Complex64)>,
}

/// A factorised matrix.
pub struct Cholesky {
    /// The unknown that is eliminated at each step. Everything below is numbered by step.
    order: Vec<u32>,
    supernodes: Vec<Supernode>,
    /// The rows of each supernode in turn, beginning with its own columns.
    rows: Vec<u32>,
    /// Each column of `L` in turn, from the diagonal down its supernode's rows.
    factor: Vec<Complex64>,
}

struct Supernode {
    columns: Range<usize>,
    /// Its range of [`Cholesky::rows`].
    rows: Range<usize>,
}

/// Lists of items, stored end to end.
struct Lists<T> {
    starts: Vec<usize>,
    items: Vec<T>,
}

impl<T: Copy + Default> Lists<T> {
    /// `count` lists, from pairs of a list's number and an item.
    fn of(count: usize, pairs: impl Iterator<Item = (u32, T)> + Clone) -> Self {
        let mut starts = vec![0; count + 1];
        pairs.clone().for_each(|(list, _)| starts[list as usize + 1] += 1);
        (0..count).for_each(|list| starts[list + 1] += starts[list]);
        let (mut items, mut next) = (vec![T::default(); starts[count]], starts.clone());
        for (list, item) in pairs {
            items[next[list as usize]] = item;
            next[list as usize] += 1;
        }
        Self { starts, items }
    }

    fn get(&self, list: usize) -> &[T] {
        &self.items[self.starts[list]..self.starts[list + 1]]
    }
}

/// The place of each item in `order`.
fn inverse(order: &[u32]) -> Vec<u32> {
    let mut places = vec![0; order.len()];
    (0..).zip(order).for_each(|(place, &item)| places[item as usize] = place);
    places
}

impl Hermitian {
    fn minimum_degree_order(&self) -> Option<Vec<u32>> {
        let size = self.diagonal.len();
        let diagonal = (0..size as u32).map(|k| (k, k));
        let mut places: Vec<(u32, u32)> = diagonal.chain(self.entries.iter().map(|entry| (entry.1, entry.0))).collect();
        // The ordering takes each entry once, with the rows of a column in order.
        places.sort_unstable();
        places.dedup();
        let columns = Lists::of(size, places.iter().copied());
        let starts: Vec<u32> = columns.starts.iter().map(|&start| start as u32).collect();
        Some(amd::order(size as u32, &starts, &columns.items, &Default::default()).ok()?.0)
    }

    /// For each step of `order`, the earlier steps that it shares an entry with.
    fn earlier_neighbours(&self, order: &[u32]) -> Lists<u32> {
        let steps = inverse(order);
        let pairs = self.entries.iter().map(|&(row, column, _)| (steps[row as usize], steps[column as usize]));
        Lists::of(order.len(), pairs.map(|(a, b)| (a.max(b), a.min(b))))
    }

    /// For each step of `order`, its entries below the diagonal.
    fn columns(&self, order: &[u32]) -> Lists<(u32, Complex64)> {
        let steps = inverse(order);
        let below = |&(row, column, value): &(u32, u32, Complex64)| {
            let (row, column) = (steps[row as usize], steps[column as usize]);
            if row > column { (column, (row, value)) } else { (row, (column, value.conj())) }
        };
        Lists::of(order.len(), self.entries.iter().map(below))
    }
}

/// The parent of each column in the elimination tree (Liu 1986).
fn elimination_tree(earlier: &Lists<u32>) -> Vec<u32> {
    let size = earlier.starts.len() - 1;
    let (mut parents, mut ancestors) = (vec![NONE; size], vec![NONE; size]);
    for row in 0..size as u32 {
        for mut column in earlier.get(row as usize).iter().copied() {
            while column != row {
                let above = std::mem::replace(&mut ancestors[column as usize], row);
                if above == NONE {
                    parents[column as usize] = row;
                    break;
                }
                column = above;
            }
        }
    }
    parents
}

/// Each column's place in an order that puts every subtree together, just before its root.
fn postorder(parents: &[u32]) -> Vec<u32> {
    let mut sizes = vec![1; parents.len()];
    for (column, &parent) in parents.iter().enumerate().filter(|(_, parent)| **parent != NONE) {
        sizes[parent as usize] += sizes[column];
    }
    // From the roots down, each subtree takes the last free stretch of its parent's.
    let (mut places, mut free_ends, mut end) = (vec![0; parents.len()], vec![0; parents.len()], parents.len() as u32);
    for column in (0..parents.len()).rev() {
        let free_end = free_ends.get_mut(parents[column] as usize).unwrap_or(&mut end);
        places[column] = *free_end - 1;
        *free_end -= sizes[column];
        free_ends[column] = places[column];
    }
    places
}

/// How many entries each column of `L` has. A row reaches every column on the paths from its entries up to itself.
fn column_counts(earlier: &Lists<u32>, parents: &[u32]) -> Vec<u32> {
    let (mut counts, mut visited) = (vec![1; parents.len()], vec![NONE; parents.len()]);
    for row in 0..parents.len() as u32 {
        visited[row as usize] = row;
        for mut column in earlier.get(row as usize).iter().copied() {
            while std::mem::replace(&mut visited[column as usize], row) != row {
                counts[column as usize] += 1;
                column = parents[column as usize];
            }
        }
    }
    counts
}

/// The columns of each supernode, and how many entries they store in all.
fn partition(parents: &[u32], counts: &[u32]) -> (Vec<Range<usize>>, usize) {
    let stored = |columns: &Range<usize>| {
        columns.len() * counts[columns.end - 1] as usize + columns.len() * (columns.len() - 1) / 2
    };
    // Each with the number of its entries that are not zero.
    let mut supernodes: Vec<(Range<usize>, usize)> = Vec::new();
    for (column, &count) in counts.iter().enumerate() {
        let (mut columns, mut filled) = (column..column + 1, count as usize);
        while let Some((child, child_filled)) = supernodes.last() {
            let (merged, merged_filled) = (child.start..columns.end, filled + child_filled);
            let is_child = columns.contains(&(parents[child.end - 1] as usize));
            let spare = SPARE_ZEROS + (SPARE_SHARE * merged_filled as f64) as usize;
            if !is_child || stored(&merged) > merged_filled + spare {
                break;
            }
            (columns, filled) = (merged, merged_filled);
            supernodes.pop();
        }
        supernodes.push((columns, filled));
    }
    let total = supernodes.iter().map(|(columns, _)| stored(columns)).sum();
    (supernodes.into_iter().map(|(columns, _)| columns).collect(), total)
}

/// What a supernode hands to its parent: a lower triangle, column by column, over a range of [`Cholesky::rows`].
struct Update {
    rows: Range<usize>,
    values: Vec<Complex64>,
}

fn append_columns(front: &Front, columns: Range<usize>, size: usize, values: &mut Vec<Complex64>) {
    for column in columns {
        values.extend((column..size).map(|row| front.get(row, column)));
    }
}

impl Cholesky {
    /// `None` if `matrix` is not positive definite.
    pub fn of(matrix: &Hermitian) -> Option<Self> {
        let by_degree = matrix.minimum_degree_order()?;
        let places = postorder(&elimination_tree(&matrix.earlier_neighbours(&by_degree)));
        let order: Vec<u32> = inverse(&places).into_iter().map(|step| by_degree[step as usize]).collect();
        let earlier = matrix.earlier_neighbours(&order);
        let parents = elimination_tree(&earlier);
        let (supernodes, stored) = partition(&parents, &column_counts(&earlier, &parents));
        drop(earlier);

        let mut found = Self { order, supernodes: Vec::new(), rows: Vec::new(), factor: Vec::with_capacity(stored) };
        found.factorise(matrix, supernodes)?;
        Some(found)
    }

    fn factorise(&mut self, matrix: &Hermitian, supernodes: Vec<Range<usize>>) -> Option<()> {
        let (entries, level) = (matrix.columns(&self.order), fearless_simd::Level::new());
        // In postorder, the updates of a supernode's children are always the last that were made.
        let mut updates: Vec<Update> = Vec::new();
        let (mut rows, mut places) = (Vec::new(), vec![0; self.order.len()]);
        for columns in supernodes {
            let is_child = |update: &&Update| (self.rows[update.rows.start] as usize) < columns.end;
            let children = updates.len() - updates.iter().rev().take_while(is_child).count();

            rows.clear();
            rows.extend(columns.start as u32..columns.end as u32);
            rows.extend(columns.clone().flat_map(|column| entries.get(column)).map(|entry| entry.0));
            updates[children..].iter().for_each(|update| rows.extend(&self.rows[update.rows.clone()]));
            rows.sort_unstable();
            rows.dedup();
            rows.iter().enumerate().for_each(|(place, &row)| places[row as usize] = place);

            let mut front = Front::zeroed(rows.len());
            for (place, column) in columns.clone().enumerate() {
                front.add(place, place, matrix.diagonal[self.order[column] as usize].into());
                entries.get(column).iter().for_each(|&(row, value)| front.add(places[row as usize], place, value));
            }
            for update in updates.drain(children..) {
                let (rows, mut values) = (&self.rows[update.rows], update.values.into_iter());
                for (k, &column) in rows.iter().enumerate() {
                    for (&row, value) in rows[k..].iter().zip(&mut values) {
                        front.add(places[row as usize], places[column as usize], value);
                    }
                }
            }
            front.eliminate(columns.len(), level)?;

            let stored_rows = self.rows.len()..self.rows.len() + rows.len();
            self.rows.extend(&rows);
            append_columns(&front, 0..columns.len(), rows.len(), &mut self.factor);
            let left = rows.len() - columns.len();
            if left > 0 {
                let mut values = Vec::with_capacity(left * (left + 1) / 2);
                append_columns(&front, columns.len()..rows.len(), rows.len(), &mut values);
                updates.push(Update { rows: stored_rows.end - left..stored_rows.end, values });
            }
            self.supernodes.push(Supernode { columns, rows: stored_rows });
        }
        Some(())
    }

    /// The rows of each column of `L`, from the diagonal down.
    fn column_rows(&self) -> impl DoubleEndedIterator<Item = &[u32]> {
        self.supernodes.iter().flat_map(|supernode| {
            let rows = &self.rows[supernode.rows.clone()];
            (0..supernode.columns.len()).map(move |column| &rows[column..])
        })
    }

    /// Replaces `values` with the `x` for which `A x = values`.
    pub fn solve(&self, values: &mut [Complex64]) {
        let mut x: Vec<Complex64> = self.order.iter().map(|&unknown| values[unknown as usize]).collect();
        let mut start = 0;
        for rows in self.column_rows() {
            let column = &self.factor[start..start + rows.len()];
            let solved = x[rows[0] as usize] / column[0].re;
            x[rows[0] as usize] = solved;
            rows.iter().zip(column).skip(1).for_each(|(&row, entry)| x[row as usize] -= entry * solved);
            start += rows.len();
        }
        for rows in self.column_rows().rev() {
            start -= rows.len();
            let column = &self.factor[start..start + rows.len()];
            let known: Complex64 =
                rows.iter().zip(column).skip(1).map(|(&row, entry)| entry.conj() * x[row as usize]).sum();
            x[rows[0] as usize] = (x[rows[0] as usize] - known) / column[0].re;
        }
        self.order.iter().zip(x).for_each(|(&unknown, value)| values[unknown as usize] = value);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geom::random::Random;

    /// A matrix on `links` in which every entry has a phase of its own.
    fn laplacian(size: usize, links: impl Iterator<Item = (u32, u32)>, random: &mut Random) -> Hermitian {
        let mut matrix = Hermitian { diagonal: vec![0.01; size], entries: Vec::new() };
        for (a, b) in links.filter(|(a, b)| a != b) {
            let (weight, phase) = (f64::from(random.between(0.1, 2.0)), f64::from(random.between(0.0, 6.3)));
            matrix.entries.push((a, b, Complex64::new(phase.cos(), phase.sin()) * weight));
            matrix.diagonal[a as usize] += weight;
            matrix.diagonal[b as usize] += weight;
        }
        matrix
    }

    #[test]
    fn solves_grids_and_tangles_with_repeated_entries_and_lone_unknowns() {
        let mut random = Random::keyed(1, 0);
        let grid = (0..1560).flat_map(|k| [(k, k + 1), (k + 40, k)]);
        let tangle: Vec<(u32, u32)> = (0..2500).map(|_| (random.below(700) as u32, random.below(700) as u32)).collect();
        for matrix in [
            laplacian(1600, grid, &mut random),
            laplacian(710, tangle.into_iter(), &mut random),
            laplacian(2, [(0, 1), (1, 0), (0, 1)].into_iter(), &mut random),
            laplacian(1, [].into_iter(), &mut random),
        ] {
            let truth: Vec<Complex64> =
                matrix.diagonal.iter().map(|_| Complex64::new(random.unit().into(), random.unit().into())).collect();
            let mut values: Vec<Complex64> = truth.iter().zip(&matrix.diagonal).map(|(x, a)| x * a).collect();
            for &(row, column, entry) in &matrix.entries {
                values[row as usize] += entry * truth[column as usize];
                values[column as usize] += entry.conj() * truth[row as usize];
            }
            Cholesky::of(&matrix).unwrap().solve(&mut values);
            assert!(values.iter().zip(&truth).all(|(found, truth)| (found - truth).norm() < 1e-10));
        }
    }

    #[test]
    fn a_matrix_that_is_not_positive_definite_is_refused() {
        assert!(Cholesky::of(&Hermitian { diagonal: vec![1.0; 2], entries: vec![(1, 0, 2.0.into())] }).is_none());
    }
}
