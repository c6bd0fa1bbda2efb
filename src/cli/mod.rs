//! The command line: turns arguments into a scene or a call, and errors into exit codes.

mod flags;
mod parse;
mod terminal;

use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Parser, Subcommand};
use engrain::{Edge, Error, Layer, Page, Result, Scene, check_writable};

use self::flags::{JobFlags, ModelFlags, PatternFlags, ReadingFlags};
use self::terminal::Terminal;

/// Grows a small drawing of stipple, hatching or any motif over a 3D model, a page or a path.
#[derive(Parser)]
#[command(version, after_help = built_ins())]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    /// Print nothing but results and errors
    #[arg(short, long, global = true, help_heading = "Job")]
    quiet: bool,
}

#[derive(Subcommand)]
enum Command {
    /// Grow over a model, to .png .svg .pdf .obj .glb .stl .3mf .ply or .json
    #[command(allow_negative_numbers = true, after_help = built_ins())]
    Mesh {
        /// An OBJ, STL, PLY, glTF, GLB, 3MF, FBX or OFF file, or a built-in
        model: PathBuf,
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
        /// The page, in CSS pixels or with a unit: 800x600, 210x297mm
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
    Solid(flags::SolidFlags),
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

fn built_ins() -> String {
    let list = |names: &mut dyn Iterator<Item = &str>| names.collect::<Vec<_>>().join(" ");
    let (models, samples) = (list(&mut engrain::built_in_models()), list(&mut engrain::built_in_samples()));
    let solids = list(&mut engrain::built_in_solids());
    format!(
        "Built-in models:  {models}\nBuilt-in samples: {samples}\nBuilt-in solids:  {solids}\n\nTry: engrain mesh cat --sample stipple -o cat.png"
    )
}

/// In pixels: a new picture in the viewer is about as large as the window shows it, so that its marks are crisp there.
const VIEWER_PICTURE: [u32; 2] = [900, 900];

/// Opens a window on a scene, given the file that it came from and any other that it is to be saved to.
pub type View = fn(Scene, Option<PathBuf>, Option<PathBuf>) -> Result<()>;

pub fn main(view: View) -> ExitCode {
    let arguments = Arguments::parse();
    let terminal = Terminal::new(arguments.quiet);
    let outcome = perform(arguments.command, view, &terminal);
    terminal.finish();
    let Err(error) = outcome else { return ExitCode::SUCCESS };
    writeln!(std::io::stderr(), "engrain: error: {error}").ok();
    ExitCode::from(match error {
        Error::Setting { .. } => 2,
        Error::Cancelled => 130,
        _ => 1,
    })
}

fn perform(command: Command, view: View, terminal: &Terminal) -> Result<()> {
    if !matches!(command, Command::View { .. }) {
        terminal.catch_interrupts();
    }
    match command {
        Command::View { subject, job, pattern, look } => {
            let file = subject
                .clone()
                .filter(|path| path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml")));
            let mut scene = file.as_ref().map_or_else(
                || Ok(Scene::on_model(subject.unwrap_or_else(|| "knot".into()), "stipple")),
                Scene::open,
            )?;
            if file.is_none() && pattern.sample.is_empty() && pattern.style.is_none() {
                if look.solid.is_some() { scene.layers.clear() } else { scene.apply_style("stipple")? }
            }
            pattern.apply(&mut scene)?;
            if file.is_none() {
                shade_by_colour(&mut scene);
                scene.camera.size = VIEWER_PICTURE;
            }
            look.apply(&mut scene)?;
            job.apply(&mut scene);
            look.frame_plot(&job, &mut scene);
            view(scene, file, job.save_scene)
        }
        Command::Solid(flags) => {
            let job = flags.job();
            flags.stats.iter().try_for_each(|path| check_writable(path, &[&job.exemplar]))?;
            let stats = job.run(terminal)?;
            flags.stats.iter().try_for_each(|path| stats.save(path))
        }
        Command::Mesh { model, job, pattern, look } => {
            let mut scene = Scene::on_model(model, "");
            scene.layers.clear();
            pattern.apply(&mut scene)?;
            shade_by_colour(&mut scene);
            look.apply(&mut scene)?;
            if scene.layers.is_empty()
                && look.solid.is_none()
                && !scene.model.as_ref().is_some_and(|model| model.outline)
            {
                return Err(no_sample());
            }
            job.apply(&mut scene);
            look.frame_plot(&job, &mut scene);
            carry_out(scene, &job, None, terminal)
        }
        Command::Fill { size, region, edge, seamless, tone_map, zoom, job, pattern } => {
            let mut page = Page::default();
            (page.size, page.region, page.seamless, page.tone_map) = (size, region, seamless, tone_map);
            (page.edge, page.zoom) = (edge.unwrap_or(page.edge), zoom.unwrap_or(page.zoom));
            run(on_page(page, &pattern)?, &job, terminal)
        }
        Command::Along { paths, zoom, job, pattern } => {
            let mut page = Page::default();
            (page.along, page.zoom) = (Some(paths), zoom.unwrap_or(page.zoom));
            run(on_page(page, &pattern)?, &job, terminal)
        }
        Command::Join { input, output, distance, angle } => {
            let mut joining = engrain::Joining::default();
            (joining.distance, joining.angle) = (distance, angle.unwrap_or(joining.angle));
            print(&format!("joints: {}", engrain::join(input, output, joining, terminal)?), false, terminal)
        }
        Command::Bench { json } => print(&engrain::bench(terminal)?, json, terminal),
        Command::Score { sample, grown, json } => print(&engrain::score(sample, grown, terminal)?, json, terminal),
        Command::Run { scene: path, job, pattern, look } => {
            let mut scene = Scene::open(&path)?;
            pattern.apply(&mut scene)?;
            look.apply(&mut scene)?;
            job.apply(&mut scene);
            look.frame_plot(&job, &mut scene);
            carry_out(scene, &job, Some(path), terminal)
        }
        Command::Inspect { file, json, output, reading } => {
            let mut layer = Layer::of(file);
            reading.apply(&mut layer);
            print(&engrain::inspect(&layer, output.as_deref(), terminal)?, json, terminal)
        }
    }
}

/// Lets the model's colours into the tone of a new scene, unless its maps are there to do that.
fn shade_by_colour(scene: &mut Scene) {
    let is_mapped = scene.layers.iter().any(|layer| !layer.maps.is_empty());
    scene.model.iter_mut().filter(|_| !is_mapped).for_each(|model| model.colour_tone = 1.0);
}

fn no_sample() -> Error {
    Error::setting("sample", "is needed, or a --style; try --sample stipple")
}

fn on_page(page: Page, pattern: &PatternFlags) -> Result<Scene> {
    let mut scene = Scene::default();
    scene.page = Some(page);
    pattern.apply(&mut scene)?;
    if scene.layers.is_empty() { Err(no_sample()) } else { Ok(scene) }
}

fn run(mut scene: Scene, job: &JobFlags, terminal: &Terminal) -> Result<()> {
    job.apply(&mut scene);
    carry_out(scene, job, None, terminal)
}

/// Runs a scene to which every flag has been applied, which came from `file` if there is one, and writes the files that
/// describe the job.
fn carry_out(scene: Scene, job: &JobFlags, file: Option<PathBuf>, terminal: &Terminal) -> Result<()> {
    scene.check()?;
    if scene.outputs.is_empty() && scene.export.bake.is_none() && job.save_scene.is_none() && job.stats.is_none() {
        return Err(Error::setting("output", "is needed: say what to write, such as -o drawing.png"));
    }
    let taken = [scene.inputs(), file.into_iter().collect()].concat();
    for path in job.stats.iter().chain(&job.save_scene) {
        check_writable(path, &taken)?;
        if scene.outputs.contains(path) || job.stats == job.save_scene {
            return Err(Error::file(path, "is named as an output twice"));
        }
    }
    let stats = engrain::run(&scene, terminal)?;
    let saved = job.save_scene.iter().try_for_each(|path| scene.save(path));
    let saved = saved.and_then(|()| job.stats.iter().try_for_each(|path| stats.save(path)));
    saved.map_err(|error| match error {
        Error::File { file, cause, .. } if !scene.outputs.is_empty() => {
            Error::file(file, format!("{cause}; the outputs were written"))
        }
        other => other,
    })
}

/// Prints a result, as text or as JSON.
fn print(result: &(impl std::fmt::Display + serde::Serialize), json: bool, terminal: &Terminal) -> Result<()> {
    terminal.finish();
    let text = if json { serde_json::to_string_pretty(result).unwrap_or_default() } else { result.to_string() };
    match writeln!(std::io::stdout(), "{text}") {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => Err(Error::file("standard output", error)),
        _ => Ok(()),
    }
}
