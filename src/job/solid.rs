//! The job of growing a volume from a file to files.

use std::path::{Path, PathBuf};

use super::files::Staged;
use super::inputs::check_writable;
use super::sources;
use super::stopwatch::Stopwatch;
use crate::decode;
use crate::error::{Error, Result};
use crate::observer::Observer;
use crate::pipeline::{Seconds, Stats, Volume};
use crate::scene::Solid;

impl Solid {
    fn slice_path(folder: &Path, z: u32) -> PathBuf {
        folder.join(format!("slice-{z:03}.png"))
    }

    fn check_output(&self, path: &Path) -> Result<()> {
        let inputs = [vec![self.exemplar.clone()], sources::slice_files(&self.exemplar)].concat();
        match decode::extension(path).as_str() {
            "" if path.is_dir() => {
                // Slices left from a larger volume would be read back as part of this one.
                let is_ours = |file: &PathBuf| (0..self.size).any(|z| *file == Self::slice_path(path, z));
                if let Some(stray) = sources::slice_files(path).iter().find(|file| !is_ours(file)) {
                    return Err(Error::file(stray, "would be taken for a slice; choose an empty folder"));
                }
                check_writable(&Self::slice_path(path, 0), &inputs)
            }
            "" if path.exists() => Err(Error::file(path, "is a file, so it cannot be a folder of slices")),
            "" | "nrrd" | "vol" | "png" => check_writable(path, &inputs),
            _ => Err(Error::setting(
                "output",
                format!("{} has no format that solid writes; use .nrrd .vol .png or a folder", path.display()),
            )),
        }
    }

    /// Grows the volume and writes the outputs. [`Stats::elements`] counts voxels.
    pub fn run(&self, observer: &dyn Observer) -> Result<Stats> {
        self.synthesis()?;
        self.outputs.iter().try_for_each(|path| self.check_output(path))?;
        let stopwatch = Stopwatch::start(observer);
        let exemplar = sources::volume(&self.exemplar)?;
        let load = stopwatch.lap();
        let (grown, backend) = self.grow_where(&exemplar, &stopwatch)?;
        let analyse = stopwatch.seconds_in("analysing");
        let grow = stopwatch.lap() - analyse;
        let mut staged = Staged::default();
        self.outputs.iter().try_for_each(|path| self.stage(&grown, path, &mut staged))?;
        staged.commit()?;
        let seconds = Seconds { load, analyse, grow, drape: 0.0, write: stopwatch.lap() };
        Ok(Stats { elements: grown.voxels().len(), backend, seconds, ..Default::default() })
    }

    fn stage(&self, grown: &Volume, path: &Path, staged: &mut Staged) -> Result<()> {
        match decode::extension(path).as_str() {
            "nrrd" => staged.write(path, |out| grown.write_nrrd(out)),
            "vol" => staged.write(path, |out| grown.write_vol(out)),
            "png" => staged.write(path, |out| grown.preview().write_png(out)),
            _ => {
                std::fs::create_dir_all(path)
                    .map_err(|error| Error::file(path, format!("cannot be made: {}", decode::describe(&error))))?;
                (0..self.size)
                    .try_for_each(|z| staged.write(&Self::slice_path(path, z), |out| grown.slice(z).write_png(out)))
            }
        }
    }
}
