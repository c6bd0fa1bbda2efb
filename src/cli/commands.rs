//! The subcommands and their arguments.

use std::path::PathBuf;

use clap::{Parser, Subcommand};
use engrain::Edge;

use super::flags::{JobFlags, ModelFlags, PatternFlags, ReadingFlags, SolidFlags};
use super::parse;

/// Grows a small drawing of stipple, hatching or any motif over a 3D model, a page or a path.
#[derive(Parser)]
#[command(name = "engrain", version, after_help = built_ins())]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    /// Print nothing but results and errors
    #[arg(short, long, global = true, help_heading = "Job")]
    pub quiet: bool,
}

#[derive(Subcommand)]
pub enum Command {
    #[command(flatten)]
    Growing(Growing),
    /// Open a window to turn the model, move the light and change the pattern
    #[command(allow_negative_numbers = true, after_help = built_ins())]
    View {
        /// A model, a built-in or a scene file
        #[arg(value_name = "MODEL|SCENE.toml")]
        subject: Option<PathBuf>,
        #[command(flatten)]
        job: JobFlags,
        #[command(flatten)]
        pattern: PatternFlags,
        #[command(flatten)]
        look: ModelFlags,
    },
    /// Grow a volume from a volume, to .nrrd .vol .png or a folder of slices
    #[command(allow_negative_numbers = true, after_help = built_ins())]
    Solid(SolidFlags),
    /// Join the strokes of a drawing whose ends are near and aligned
    #[command(allow_negative_numbers = true)]
    Join {
        /// The drawing
        #[arg(value_name = "IN.svg")]
        input: PathBuf,
        /// The file to write
        #[arg(short, long, value_name = "OUT.svg")]
        output: PathBuf,
        /// The widest gap, in CSS pixels [default: a fortieth of the page's diagonal]
        #[arg(long, value_name = "PX")]
        distance: Option<f32>,
        /// The sharpest turn [default: 30]
        #[arg(long, value_name = "DEGREES")]
        angle: Option<f32>,
    },
    /// Measure how like its sample a grown drawing is
    Score {
        /// The sample, or a built-in
        sample: PathBuf,
        /// A drawing at the same scale
        #[arg(value_name = "GROWN.svg")]
        grown: PathBuf,
        /// Print JSON
        #[arg(long)]
        json: bool,
    },
    /// Say what engrain sees in a sample or a model
    #[command(allow_negative_numbers = true)]
    Inspect {
        /// A sample, a model or a built-in
        file: PathBuf,
        /// Print JSON
        #[arg(long)]
        json: bool,
        /// Draw the sample's elements, coloured by group, as .svg or .png
        #[arg(short, long, value_name = "OUT.svg")]
        output: Option<PathBuf>,
        #[command(flatten)]
        reading: ReadingFlags,
    },
    /// Time the processor against the graphics device
    Bench {
        /// Print JSON
        #[arg(long)]
        json: bool,
    },
}

/// The commands that grow a scene.
#[derive(Subcommand)]
pub enum Growing {
    /// Grow over a model, to .png .svg .pdf .obj .glb .stl .3mf .ply or .json
    #[command(allow_negative_numbers = true, after_help = built_ins())]
    Mesh {
        /// An OBJ, STL, PLY, glTF, GLB, 3MF, FBX or OFF file, or a built-in
        model: PathBuf,
        /// Further models, which share the picture with it
        more: Vec<PathBuf>,
        #[command(flatten)]
        job: JobFlags,
        #[command(flatten)]
        pattern: PatternFlags,
        #[command(flatten)]
        look: ModelFlags,
    },
    /// Grow over a page or inside shapes, to .svg .pdf .png or .json
    #[command(allow_negative_numbers = true, after_help = built_ins())]
    Fill {
        /// The page, in CSS pixels or on paper: 800x600, 210x297mm, a4
        #[arg(long, value_name = "WxH", value_parser = parse::page_size)]
        size: Option<[f32; 2]>,
        /// Fill the shapes of this drawing
        #[arg(long, value_name = "R.svg")]
        region: Option<PathBuf>,
        /// What happens to marks at the region's outline [default: inside]
        #[arg(long, requires = "region")]
        edge: Option<Edge>,
        /// Make a tile that wraps
        #[arg(long)]
        seamless: bool,
        /// Follow the darkness of this picture
        #[arg(long, value_name = "PICTURE")]
        tone_map: Option<PathBuf>,
        /// Pixels of a PNG for each CSS pixel [default: 1]
        #[arg(long, value_name = "F")]
        zoom: Option<f32>,
        #[command(flatten)]
        job: JobFlags,
        #[command(flatten)]
        pattern: PatternFlags,
    },
    /// Grow a one-row sample along paths, to .svg .pdf .png or .json
    #[command(allow_negative_numbers = true, after_help = built_ins())]
    Along {
        /// A drawing of open or closed paths
        #[arg(value_name = "PATH.svg")]
        paths: PathBuf,
        /// Pixels of a PNG for each CSS pixel [default: 1]
        #[arg(long, value_name = "F")]
        zoom: Option<f32>,
        #[command(flatten)]
        job: JobFlags,
        #[command(flatten)]
        pattern: PatternFlags,
    },
    /// Run a scene file; flags change what it says
    #[command(allow_negative_numbers = true)]
    Run {
        /// A file written by --save-scene, by the viewer or by hand
        #[arg(value_name = "SCENE.toml")]
        scene: PathBuf,
        #[command(flatten)]
        job: JobFlags,
        #[command(flatten)]
        pattern: PatternFlags,
        #[command(flatten)]
        look: ModelFlags,
    },
}

fn built_ins() -> String {
    let list = |names: &mut dyn Iterator<Item = &str>| names.collect::<Vec<_>>().join(" ");
    let (models, samples) = (list(&mut engrain::built_in_models()), list(&mut engrain::built_in_samples()));
    let solids = list(&mut engrain::built_in_solids());
    format!(
        "Built-in models:  {models}\nBuilt-in samples: {samples}\nBuilt-in solids:  {solids}\n\nTry: engrain mesh cat --sample stipple -o cat.png"
    )
}
