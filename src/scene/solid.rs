//! The job of growing a volume from a volume.

use std::path::{Path, PathBuf};
use std::time::Instant;

use glam::DVec3;

use super::artwork::Stats;
use super::sources;
use crate::error::{Error, Result, check_range};
use crate::export::volume;
use crate::field::Key;
use crate::files::{self, Staged};
use crate::gpu::Backend;
use crate::observer::Observer;
use crate::solid::{self, Exemplar, Flow, Steering, Synthesis};
use crate::{decode, limits, render, sample};

/// A job that grows a volume from a volume.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Solid {
    /// An NRRD or `.vol` file, a folder of PNG slices, or the name of a built-in.
    pub exemplar: PathBuf,
    /// Whether the exemplar wraps. By default its file says, or its faces do.
    pub wrap: Option<bool>,
    /// Voxels along each side of the result.
    pub size: u32,
    /// The way the grain runs.
    pub field: Flow,
    /// The slant of a slanted or zigzag field, in degrees.
    pub angle: f32,
    /// For [`Flow::Keys`]: directions at places in the unit cube.
    pub keys: Vec<Key>,
    /// Whether the result must wrap.
    pub seamless: bool,
    /// From 0 to 1: how far the result strays from a tiling.
    pub jitter: f32,
    /// Passes of correction at each level.
    pub corrections: u32,
    /// Fixes every random choice.
    pub seed: u64,
    /// Where correction runs. The result is the same on each.
    pub backend: Backend,
    /// `.nrrd` or `.vol` files, a `.png` that shows the cube, or with no extension a folder of slices.
    pub outputs: Vec<PathBuf>,
}

impl Solid {
    /// A job that grows `exemplar` to a cube of `size`, with every default.
    pub fn of(exemplar: impl Into<PathBuf>, size: u32) -> Self {
        let (field, backend) = (Flow::None, Backend::Auto);
        Self {
            exemplar: exemplar.into(),
            wrap: None,
            size,
            field,
            angle: 35.0,
            keys: Vec::new(),
            seamless: false,
            jitter: 0.5,
            corrections: 2,
            seed: 1,
            backend,
            outputs: Vec::new(),
        }
    }

    fn synthesis(&self) -> Result<Synthesis> {
        check_range("size", self.size, 8.0, limits::VOLUME_SIDE.into())?;
        check_range("angle", self.angle, -360.0, 360.0)?;
        check_range("jitter", self.jitter, 0.0, 1.0)?;
        check_range("corrections", self.corrections, 0.0, 16.0)?;
        if self.seamless && !self.size.is_multiple_of(8) {
            return Err(Error::setting("size", "must be a multiple of 8 for --seamless"));
        }
        let vector = |coordinates: &[f64]| {
            Some(DVec3::from_array(coordinates.try_into().ok()?).as_vec3()).filter(|vector| vector.is_finite())
        };
        let key = |key: &Key| Some((vector(&key.at)?, vector(key.direction.as_ref()?)?.try_normalize()?));
        let keys: Vec<_> = self
            .keys
            .iter()
            .map(key)
            .collect::<Option<_>>()
            .ok_or_else(|| Error::setting("key", "needs at=X,Y,Z and direction=X,Y,Z"))?;
        if keys.is_empty() == (self.field == Flow::Keys) {
            return Err(Error::setting("field", "keys and --key go together"));
        }
        let steering = Steering { flow: self.field, angle: self.angle.to_radians(), keys };
        Ok(Synthesis {
            side: self.size as i32,
            steering,
            seamless: self.seamless,
            jitter: self.jitter,
            corrections: self.corrections,
            seed: self.seed,
            backend: self.backend,
        })
    }

    fn slice_path(folder: &Path, z: u32) -> PathBuf {
        folder.join(format!("slice-{z:03}.png"))
    }

    fn check_output(&self, path: &Path) -> Result<()> {
        let inputs = [vec![self.exemplar.clone()], sample::volume::slice_files(&self.exemplar)].concat();
        match decode::extension(path).as_str() {
            "" if path.is_dir() => {
                // Slices left from a larger volume would be read back as part of this one.
                let is_ours = |file: &PathBuf| (0..self.size).any(|z| *file == Self::slice_path(path, z));
                if let Some(stray) = sample::volume::slice_files(path).iter().find(|file| !is_ours(file)) {
                    return Err(Error::file(stray, "would be taken for a slice; choose an empty folder"));
                }
                files::check_writable(&Self::slice_path(path, 0), &inputs)
            }
            "" if path.exists() => Err(Error::file(path, "is a file, so it cannot be a folder of slices")),
            "" | "nrrd" | "vol" | "png" => files::check_writable(path, &inputs),
            _ => Err(Error::setting(
                "output",
                format!("{} has no format that solid writes; use .nrrd .vol .png or a folder", path.display()),
            )),
        }
    }

    /// Grows the volume and writes the outputs. [`Stats::elements`] counts voxels.
    pub fn run(&self, observer: &dyn Observer) -> Result<Stats> {
        let synthesis = self.synthesis()?;
        self.outputs.iter().try_for_each(|path| self.check_output(path))?;
        let (mut stats, mut clock) = (Stats::default(), Instant::now());
        let mut lap = || std::mem::replace(&mut clock, Instant::now()).elapsed().as_secs_f64();
        let mut source = sources::volume(&self.exemplar)?;
        source.wraps = self.wrap.unwrap_or(source.wraps);
        if source.size.min_element() < solid::SMALLEST_EXEMPLAR || source.size.max_element() > solid::LARGEST_EXEMPLAR {
            let (least, most) = (solid::SMALLEST_EXEMPLAR, solid::LARGEST_EXEMPLAR);
            return Err(Error::file(
                &self.exemplar,
                format!("is {} voxels; each side of an exemplar must be from {least} to {most}", source.size),
            ));
        }
        stats.seconds.load = lap();
        let exemplar = Exemplar::analyse(&source, observer)?;
        stats.seconds.analyse = lap();
        let (grown, backend) = exemplar.grow(&synthesis, observer)?;
        (stats.seconds.grow, stats.elements, stats.backend) = (lap(), grown.voxels.len(), backend);

        let mut staged = Staged::default();
        for path in &self.outputs {
            match decode::extension(path).as_str() {
                "nrrd" => staged.write(path, |out| volume::write_nrrd(&grown, out))?,
                "vol" => staged.write(path, |out| volume::write_vol(&grown, out))?,
                "png" => staged.write(path, |out| render::write_png(&volume::preview(&grown), out))?,
                _ => {
                    std::fs::create_dir_all(path)
                        .map_err(|error| Error::file(path, format!("cannot be made: {}", decode::describe(&error))))?;
                    (0..self.size).try_for_each(|z| {
                        staged.write(&Self::slice_path(path, z), |out| {
                            render::write_png(&volume::slice(&grown, z as i32), out)
                        })
                    })?;
                }
            }
        }
        staged.commit()?;
        stats.seconds.write = lap();
        Ok(stats)
    }
}
