//! The flags of `solid`.

use std::path::PathBuf;

use clap::Args;
use engrain::{Backend, Key};

use crate::cli::parse;

#[derive(Args)]
pub struct SolidFlags {
    /// An NRRD or .vol file, a folder of PNG slices, or a built-in
    exemplar: PathBuf,
    /// Voxels along each side of the result
    #[arg(long, value_name = "N", default_value_t = 128)]
    size: u32,
    /// A .nrrd or .vol file, a .png that shows the cube, or a folder for slices. Repeat for more
    #[arg(short, long, value_name = "OUT", required = true)]
    output: Vec<PathBuf>,
    /// The way the grain runs [default: none]
    #[arg(long)]
    field: Option<engrain::Flow>,
    /// The slant of a slanted or zigzag field [default: 35]
    #[arg(long, value_name = "DEGREES")]
    angle: Option<f32>,
    /// For --field keys: at=X,Y,Z:direction=X,Y,Z, in a cube from 0 to 1. Repeats
    #[arg(long, value_parser = parse::key)]
    key: Vec<Key>,
    /// Whether the exemplar wraps [default: found from it]
    #[arg(long, value_name = "yes|no", num_args = 0..=1, default_missing_value = "yes", value_parser = clap::builder::BoolishValueParser::new(), hide_possible_values = true)]
    wrap: Option<bool>,
    /// Make a result that wraps
    #[arg(long)]
    seamless: bool,
    /// From 0 to 1: how far the result strays from a tiling [default: 0.5]
    #[arg(long, value_name = "F")]
    jitter: Option<f32>,
    /// Passes of correction at each level [default: 2]
    #[arg(long, value_name = "N")]
    corrections: Option<u32>,
    /// Fixes every random choice [default: 1]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Where correction runs; the result is the same [default: auto]
    #[arg(long)]
    backend: Option<Backend>,
    /// Write counts and timings as JSON
    #[arg(long, value_name = "FILE")]
    pub stats: Option<PathBuf>,
}

impl SolidFlags {
    pub fn job(&self) -> engrain::Solid {
        let mut job = engrain::Solid::of(&self.exemplar, self.size);
        given!(self => job; field, angle, wrap, jitter, corrections, seed, backend);
        (job.keys, job.seamless, job.outputs) = (self.key.clone(), self.seamless, self.output.clone());
        job
    }
}
