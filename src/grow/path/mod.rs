//! Grows a sample that is one row along paths on a page.

mod row;

use rayon::prelude::*;

use self::row::Row;
use super::arrangement::{Arrangement, Placement};
use super::task::GrowOptions;
use super::variation;
use crate::field::Fields;
use crate::geom::curve::Polyline;
use crate::geom::random::Random;
use crate::pattern::Distribution;

pub fn grow(pattern: &Distribution, paths: &[Polyline], fields: &Fields, options: &GrowOptions) -> Arrangement {
    let row = Row::of(pattern, options.rings);
    let lay = |(number, path): (usize, &Polyline)| row.lay(path, fields, Random::keyed(options.seed, number as u64));
    let mut placements: Vec<Placement> = paths.par_iter().enumerate().flat_map_iter(lay).collect();
    variation::exchange(pattern, &mut placements, options);
    Arrangement::of(placements, Vec::new())
}

/// The mean distance from one element of the row to the next, in sample units.
pub fn gap(pattern: &Distribution) -> f32 {
    Row::of(pattern, Some(1)).gap
}
