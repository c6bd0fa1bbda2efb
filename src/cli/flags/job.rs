//! The flags of every job: its outputs, its seed and its devices.

use std::path::PathBuf;

use clap::Args;
use engrain::{Backend, Colour, Scene};

use crate::cli::parse;

#[derive(Args)]
#[command(next_help_heading = "Job")]
pub struct JobFlags {
    /// A file to write; the extension picks the format. Repeat for more
    #[arg(short, long, value_name = "OUT")]
    pub output: Vec<PathBuf>,
    /// Fixes every random choice [default: 1]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Where batches are scored; the result is the same [default: auto]
    #[arg(long)]
    backend: Option<Backend>,
    /// The colour behind the drawing, or `transparent`
    #[arg(long, value_name = "COLOUR")]
    paper: Option<Colour>,
    /// Use a saved arrangement of the same model and samples instead of growing
    #[arg(long, value_name = "FILE.json")]
    arrangement: Option<PathBuf>,
    /// Write the job as a scene file, for `engrain run`
    #[arg(long, value_name = "FILE.toml")]
    pub save_scene: Option<PathBuf>,
    /// Write counts and timings as JSON
    #[arg(long, value_name = "FILE")]
    pub stats: Option<PathBuf>,
    /// Write SVG for a pen plotter, on a0 to a6, letter, tabloid (each also -landscape) or WxH in mm
    #[arg(long, value_name = "SHEET", value_parser = parse::sheet, num_args = 0..=1, default_missing_value = "auto", help_heading = "Plotting")]
    pub(super) plot: Option<parse::MaybeSheet>,
    /// The bare border of a plot [default: 15mm]
    #[arg(long, value_name = "LENGTH", value_parser = parse::millimetres, help_heading = "Plotting", requires = "plot")]
    margin: Option<f32>,
    /// The width of the pen's line. Without --plot, a model's lines and dots are printed at it [default: 0.3mm in a plot]
    #[arg(long, value_name = "LENGTH", value_parser = parse::millimetres, help_heading = "Plotting")]
    pen_width: Option<f32>,
}

impl JobFlags {
    pub fn apply(&self, scene: &mut Scene) {
        given!(self => scene; seed, backend, paper, arrangement);
        if !self.output.is_empty() {
            scene.outputs = self.output.clone();
        }
        if let Some(sheet) = self.plot {
            let plot = scene.plot.get_or_insert_default();
            plot.sheet = sheet;
            given!(self => plot; margin);
        }
        match &mut scene.plot {
            Some(plot) => plot.pen_width = self.pen_width.unwrap_or(plot.pen_width),
            None => scene.print.pen_width = self.pen_width.or(scene.print.pen_width),
        }
    }
}
