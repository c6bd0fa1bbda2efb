//! Changes how dark an arrangement is, and nothing else.

use rayon::prelude::*;

use super::arrangement::{Arrangement, Placement};
use super::quilt;
use crate::field::{Fields, Local};

impl Arrangement {
    /// Takes what is drawn, and how heavily, from new `fields`. Nothing moves.
    pub fn retone(&mut self, fields: &Fields) {
        if let Some(mut quilt) = self.quilt.take() {
            quilt.retone(fields);
            *self = quilt::arranged(quilt, fields.surface);
            return;
        }
        // A piece of a filled net has its weight in its outline, and none of its own.
        let has_weight = |placement: &&mut Placement| placement.bent.is_none() || placement.weight != 1.0;
        self.placements.par_iter_mut().filter(has_weight).for_each(|placement| {
            Local { weight: placement.weight, keep: placement.keep, .. } = fields.at(&placement.site)
        });
        let vertices = self.polylines.par_iter_mut().flat_map_iter(|polyline| &mut polyline.vertices);
        vertices.for_each(|vertex| Local { weight: vertex.weight, keep: vertex.keep, .. } = fields.at(&vertex.site));
    }
}
