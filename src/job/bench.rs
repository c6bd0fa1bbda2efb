//! Times the processor against the graphics device, on whatever machine it is run.

use std::fmt;

use serde::Serialize;

use super::device::{quickest, time_scoring};

use super::studio::Studio;
use crate::error::{Error, Result};
use crate::gpu::{Backend, Gpu};
use crate::matching::{Kernel, Pace};
use crate::observer::{Observer, Silent, checkpoint};
use crate::pipeline::Volume;
use crate::scene::{Scene, Solid};

/// What [`bench()`] measured. It displays as text for people, and serialises for programs.
#[derive(Clone, Debug, Serialize)]
pub struct Timings {
    threads: usize,
    adapter: Option<String>,
    is_software: bool,
    /// Why there is no device, or why it failed.
    fault: Option<String>,
    /// The fewest seeds for which `auto` uses the device.
    least_batch: Option<usize>,
    jobs: Vec<Job>,
}

/// Gives the seconds that one job takes on a back end.
type Timer = fn(Backend) -> Result<f64>;

/// In seconds.
#[derive(Clone, Debug, Serialize)]
struct Job {
    name: &'static str,
    processor: f64,
    device: Option<f64>,
}

/// Times a few jobs on the processor and on the graphics device, if there is one. Each figure is the least of three.
pub fn bench(observer: &dyn Observer) -> Result<Timings> {
    let gpu = Gpu::shared();
    let mut timings = Timings {
        threads: rayon::current_num_threads(),
        adapter: gpu.as_ref().ok().map(|gpu| gpu.name().to_owned()),
        is_software: gpu.as_ref().is_ok_and(Gpu::is_software),
        fault: gpu.as_ref().err().map(Error::to_string),
        least_batch: None,
        jobs: Vec::new(),
    };
    let jobs: [(&str, Timer); 7] = [
        ("match 100 seeds", |backend| Ok(time_scoring(Kernel::Neighbourhoods, backend, 100)?.scoring)),
        ("match 2,000 seeds", |backend| Ok(time_scoring(Kernel::Neighbourhoods, backend, 2000)?.scoring)),
        ("grow 5,000 pebbles", growing),
        ("draw them at 1,000 pixels", drawing),
        ("grow a solid of 32 voxels a side", solid),
        ("match 50 patches of a quilt", |backend| Ok(time_scoring(Kernel::Overlaps, backend, 50)?.scoring)),
        ("quilt a page of 800 pixels", quilting),
    ];
    for (number, (name, time)) in jobs.into_iter().enumerate() {
        checkpoint(observer, "timing", number as f32 / jobs.len() as f32)?;
        let device = timings.fault.is_none().then(|| time(Backend::Gpu));
        let device =
            device.and_then(|seconds| seconds.inspect_err(|error| timings.fault = Some(error.to_string())).ok());
        timings.jobs.push(Job { name, processor: time(Backend::Cpu)?, device });
    }
    if timings.fault.is_none() && !timings.is_software {
        timings.least_batch =
            Pace::measure(Kernel::Neighbourhoods, time_scoring).ok().and_then(|pace| pace.least_batch());
    }
    Ok(timings)
}

fn quilting(backend: Backend) -> Result<f64> {
    let (scene, mut studio) = (Scene { backend, ..Scene::on_page([800.0; 2], "pencil") }, Studio::new());
    quickest(|| studio.grow(&scene, &Silent))
}

fn pebbles() -> Scene {
    let mut scene = Scene::on_model("knot", "pebbles");
    (scene.layers[0].count, scene.light.lamps, scene.camera.size) = (Some(5000), Some(Vec::new()), [1000; 2]);
    scene
}

fn growing(backend: Backend) -> Result<f64> {
    let (scene, mut studio) = (Scene { backend, ..pebbles() }, Studio::new());
    quickest(|| studio.grow(&scene, &Silent))
}

fn drawing(renderer: Backend) -> Result<f64> {
    let scene = Scene { renderer, backend: Backend::Cpu, ..pebbles() };
    let artwork = Studio::new().grow(&scene, &Silent)?;
    quickest(|| artwork.render(&scene, &Silent))
}

fn solid(backend: Backend) -> Result<f64> {
    // A small one, whose analysis on the processor takes little of the time.
    const SIDE: u32 = 8;
    let voxel = |index: u32| [(index * 37 % 251) as u8, (index / SIDE % 4 * 60) as u8, 128, 255];
    let exemplar = Volume::new([SIDE; 3], (0..SIDE.pow(3)).map(voxel).collect())?;
    let job = Solid { backend, ..Solid::of("", 32) };
    quickest(|| job.grow(&exemplar, &Silent))
}

impl fmt::Display for Timings {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let emulated = if self.is_software { ", which is emulated on the processor" } else { "" };
        writeln!(out, "processor  {} threads", self.threads)?;
        writeln!(out, "device     {}{emulated}", self.adapter.as_deref().unwrap_or("none"))?;
        self.fault.iter().try_for_each(|fault| writeln!(out, "           {fault}"))?;
        writeln!(out, "\n{:34}{:>13}{:>13}", "", "processor, ms", "device, ms")?;
        for Job { name, processor, device } in &self.jobs {
            let device = device.map_or("-".to_owned(), |seconds| format!("{:.1}", 1000.0 * seconds));
            writeln!(out, "{name:34}{:13.1}{device:>13}", 1000.0 * processor)?;
        }
        match self.least_batch {
            Some(seeds) => {
                write!(out, "\n--backend auto matches on the device when a batch has {seeds} seeds or more.")
            }
            None => write!(out, "\n--backend auto matches on the processor."),
        }
    }
}
