//! Arrangements that were grown on separate objects, as one on the surface that holds them all.

use std::sync::Arc;

use rayon::prelude::*;

use super::arrangement::Arrangement;
use super::domain::Support;
use super::quilt::{Pass, Patch, Quilt, Tones};
use crate::geom::site::Site;
use crate::surface::Surface;

/// Merges arrangements, one object at a time.
#[derive(Default)]
pub struct Merger {
    all: Arrangement,
    /// For each pass of a quilt, its patches and their tones.
    passes: Vec<(Vec<Patch>, Vec<Tones>)>,
}

impl Merger {
    /// Adds `own`, whose sites are `moved` to the whole surface, where its lengths are `factor` times what they were.
    pub fn add(&mut self, mut own: Arrangement, moved: impl Fn(&Site) -> Site + Sync, factor: f32) {
        own.placements.par_iter_mut().for_each(|placement| {
            (placement.site, placement.scale) = (moved(&placement.site), placement.scale * factor);
        });
        let vertices = own.polylines.par_iter_mut().flat_map_iter(|polyline| &mut polyline.vertices);
        vertices.for_each(|vertex| (vertex.site, vertex.width) = (moved(&vertex.site), vertex.width * factor));
        let quilt = own.quilt.take();
        self.all.append(own);
        let Some(quilt) = quilt else { return };
        self.passes.resize_with(self.passes.len().max(quilt.passes.len()), Default::default);
        for ((patches, tones), (pass, own_tones)) in self.passes.iter_mut().zip(quilt.passes.iter().zip(&*quilt.tones))
        {
            let patch = |own: &Patch| Patch { site: moved(&own.site), scale: own.scale * factor, ..own.clone() };
            patches.extend(pass.patches.iter().map(patch));
            tones.extend(own_tones.iter().cloned());
        }
        self.all.quilt = Some(quilt);
    }

    /// `None` if it is a quilt that is too large to hold.
    pub fn on(self, surface: &Surface) -> Option<Arrangement> {
        let Self { mut all, passes } = self;
        let Some(last) = all.quilt.take() else { return Some(all) };
        let (patches, tones): (Vec<_>, Vec<_>) = passes.into_iter().unzip();
        let laid = |patches: &Vec<Patch>| Pass::of(Support::Surface(surface), last.passes[0].radius, patches);
        let passes: Vec<Pass> = patches.iter().map(laid).collect::<Option<_>>()?;
        let mut quilt = Quilt { passes: Arc::new(passes), tones: Arc::new(tones), ..last };
        quilt.sharing.passes = patches.len();
        Some(Arrangement { quilt: Some(quilt), ..all })
    }
}
