//! Grows a volume from a volume, steered by a field of frames.
//!
//! After Su (2008), chapters 3 and 4: a pyramid of coordinates into the exemplar is upsampled, jittered and
//! corrected, level by level, by matching neighbourhoods of appearance vectors.

mod appearance;
mod coordinate;
mod correct;
#[cfg_attr(any(not(feature = "gpu"), target_family = "wasm"), path = "no_device.rs")]
mod device;
pub mod exemplars;
mod frames;
mod level;
mod shares;
mod similar;

use glam::{IVec3, Vec3};
use rayon::prelude::*;

use self::coordinate::FRACTION;
use self::correct::Pass;
use self::level::Level;
use crate::error::{Error, Result};
use crate::geom::random::Random;
use crate::geom::volume::{Volume, cell_of, index_of};
use crate::gpu::{Backend, Gpu};
use crate::observer::{Observer, checkpoint};

pub use self::frames::{Flow, Steering};

/// Coordinates are packed ten bits each, three of them fractional.
pub const LARGEST_EXEMPLAR: i32 = 128;
pub const SMALLEST_EXEMPLAR: i32 = 8;

/// An exemplar with every level analysed.
pub struct Exemplar<'a> {
    volume: &'a Volume,
    /// Finest first.
    levels: Vec<Level>,
}

/// The settings of one synthesis.
#[derive(Clone, Debug)]
pub struct Synthesis {
    pub side: i32,
    pub steering: Steering,
    pub seamless: bool,
    pub jitter: f32,
    /// Passes of correction at each level.
    pub corrections: u32,
    pub seed: u64,
    pub backend: Backend,
}

impl<'a> Exemplar<'a> {
    pub fn analyse(volume: &'a Volume, observer: &dyn Observer) -> Result<Self> {
        // A neighbourhood is five steps wide, and must fit in the exemplar.
        let count = (volume.size.min_element() / 8).ilog2() as usize + 1;
        let (mut colours, mut levels) = (appearance::colours(volume), Vec::new());
        for level in 0..count {
            checkpoint(observer, "analysing", level as f32 / count as f32)?;
            if level > 0 {
                colours = appearance::blurred(volume, &colours, 1 << (level - 1));
            }
            levels.push(Level::of(volume, &colours, 1 << level));
        }
        Ok(Self { volume, levels })
    }

    /// The result, and where it was corrected.
    pub fn grow(&self, synthesis: &Synthesis, observer: &dyn Observer) -> Result<(Volume, Backend)> {
        let Synthesis { side, seamless, .. } = *synthesis;
        // The pyramid always wraps. A field need not, so its seam is grown in a margin that is then cut off.
        let margin = if seamless || synthesis.steering.flow == Flow::None { 0 } else { 4 };
        let top = if seamless { self.levels.len().min(side.trailing_zeros() as usize) } else { self.levels.len() };
        let grown = ((side + 2 * margin) as u32).next_multiple_of(1 << top) as i32;
        let mut gpu = match synthesis.backend {
            Backend::Gpu => Some(Gpu::shared()?),
            Backend::Auto => Gpu::hardware().ok().flatten(),
            Backend::Cpu => None,
        };
        // The processor gives the same result, so it can take over in the middle of a level.

        let fall_back = |error: Error, gpu: &mut Option<_>| {
            if synthesis.backend == Backend::Gpu {
                return Err(error);
            }
            observer.notice(&format!("growing on the processor instead of the {error}"));
            *gpu = None;
            Ok(())
        };
        let (mut coordinates, mut shares) = (Vec::<u32>::new(), shares::Shares::of(self.volume));
        for level in (0..=top).rev() {
            let (step, size) = (1 << level, IVec3::splat(grown >> level));
            let place = |cell: IVec3| ((cell.as_vec3() + 0.5) * step as f32 - margin as f32) / side as f32;
            let frames = synthesis.steering.frames(size, place);
            // Jitter makes the variety, at coarse levels where correction can mend it.
            let jitter =
                synthesis.jitter * step as f32 * if level == top { 2.0 } else { 0.25 * (level as f32 - 1.0).max(0.0) };
            let upsample = |index: usize| {
                let (cell, frame) = (cell_of(size, index), frames[index % frames.len()]);
                let inherited = match level == top {
                    true => frames::matrix(frame) * (place(cell) - 0.5) * side as f32 * FRACTION as f32,
                    false => {
                        coordinate::unpack(coordinates[index_of(size / 2, cell / 2)]).as_vec3()
                            + frames::matrix(frame) * ((cell % 2).as_vec3() - 0.5) * (step * FRACTION) as f32
                    }
                };
                let mut random = Random::keyed(synthesis.seed ^ (level as u64) << 56, index as u64);
                let shake = (Vec3::new(random.unit(), random.unit(), random.unit()) * 2.0 - 1.0) * jitter;
                coordinate::pack(self.volume, inherited.round().as_ivec3() + shake.round().as_ivec3() * FRACTION)
            };
            coordinates = (0..size.element_product() as usize).into_par_iter().map(upsample).collect();
            let Some(analysed) = self.levels.get(level).filter(|_| level < top) else { continue };
            let pass = Pass { volume: self.volume, level: analysed, frames: &frames, size };
            let device = gpu.clone();
            let resident = device.as_ref().map(|gpu| device::Resident::new(gpu, &pass, &shares));
            let resident = resident.transpose().or_else(|error| fall_back(error, &mut gpu).map(|()| None))?;
            for round in 0..8 * synthesis.corrections {
                checkpoint(
                    observer,
                    "growing",
                    (round + 1) as f32 / (8 * synthesis.corrections) as f32 / 8_f32.powi(level as i32),
                )?;
                let parity = correct::SUBPASSES[round as usize % 8];
                let on_device = resident
                    .as_ref()
                    .filter(|_| gpu.is_some())
                    .map(|resident| resident.correct(&pass, &coordinates, parity, &shares));
                let on_device = on_device.transpose().or_else(|error| fall_back(error, &mut gpu).map(|()| None))?;
                let corrected = on_device.unwrap_or_else(|| pass.correct(&coordinates, parity, &shares));
                pass.commit(&mut coordinates, parity, &corrected);
                shares.observe(corrected.par_iter().map(|&packed| pass.voxel(coordinate::unpack(packed))));
            }
        }
        let size = IVec3::splat(side);
        let voxel = |index: usize| {
            self.volume
                .at(coordinate::unpack(coordinates[index_of(IVec3::splat(grown), cell_of(size, index) + margin)])
                    / FRACTION)
        };
        let volume = Volume {
            size,
            voxels: (0..size.element_product() as usize).into_par_iter().map(voxel).collect(),
            wraps: grown == side,
        };
        Ok((volume, if gpu.is_some() { Backend::Gpu } else { Backend::Cpu }))
    }
}

#[cfg(test)]
mod tests;
