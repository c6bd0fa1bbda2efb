//! Opens and times the graphics device, which the pipeline cannot do for itself since it reads no clock.

use std::ffi::OsStr;
use std::time::Instant;

use super::outputs::{self, Format};
use crate::error::Result;
use crate::gpu::{Backend, Gpu};
use crate::matching::patches::{self, PatchScorer};
use crate::matching::{Kernel, Pace, Scorer, Timing, usual_workload};
use crate::scene::Scene;

/// A layer of fewer elements than this has no batch that is worth a round trip.
const FEWEST_ELEMENTS: u64 = 20_000;

/// The least of a few timings of `work`. A machine that is busy only ever adds to one.
pub fn quickest<T>(mut work: impl FnMut() -> Result<T>) -> Result<f64> {
    const TRIES: usize = 3;
    (0..TRIES).try_fold(f64::MAX, |least, _| {
        let start = Instant::now();
        work().map(|_| least.min(start.elapsed().as_secs_f64()))
    })
}

/// Times a batch of the usual kind, with this many seeds or patches.
pub fn time_scoring(kernel: Kernel, backend: Backend, size: usize) -> Result<Timing> {
    /// About as many as the overlap of a patch has.
    const TAPS: usize = 384;
    if kernel == Kernel::Overlaps {
        let ((planes, batch), start) = (patches::workload(1, size, TAPS), Instant::now());
        let (mut scorer, setting_up) = (PatchScorer::new(planes, backend)?, start.elapsed().as_secs_f64());
        return Ok(Timing {
            setting_up,
            scoring: quickest(|| scorer.score(&batch))?,
            comparisons: batch.comparisons(),
        });
    }
    let ((table, batch), start) = (usual_workload(size), Instant::now());
    let comparisons = batch.comparisons(&table);
    let (mut scorer, setting_up) = (Scorer::new(table, backend)?, start.elapsed().as_secs_f64());
    Ok(Timing { setting_up, scoring: quickest(|| scorer.score(&batch))?, comparisons })
}

/// Whether the system plainly has no graphics hardware, as a container or a node of a farm has none. To learn that from a
/// software driver takes 80 MB.
fn has_no_hardware() -> bool {
    const NODES: [&str; 5] = ["dri", "dxg", "kgsl", "mali", "nvidia"];
    const SETTINGS: [&str; 4] = ["VK_", "WGPU_", "LD_PRELOAD", "__EGL_"];
    let starts_with =
        |name: &OsStr, starts: &[&str]| starts.iter().any(|start| name.to_string_lossy().starts_with(start));
    let has_node =
        |mut nodes: std::fs::ReadDir| nodes.any(|node| node.is_ok_and(|node| starts_with(&node.file_name(), &NODES)));
    let names_a_driver = std::env::vars_os().any(|(name, _)| starts_with(&name, &SETTINGS));
    cfg!(target_os = "linux") && !names_a_driver && std::fs::read_dir("/dev").is_ok_and(|nodes| !has_node(nodes))
}

/// Spares `auto` a look for hardware that is plainly not there.
pub fn rule_out_missing_hardware() {
    if has_no_hardware() {
        Gpu::rule_out_hardware();
    }
}

/// Does `job`, while another thread opens the graphics hardware if `scene` leaves it the choice.
pub fn opening_meanwhile<T>(scene: &Scene, job: impl FnOnce() -> T) -> T {
    rule_out_missing_hardware();
    let is_large = scene.layers.iter().any(|layer| layer.count.is_none_or(|count| count >= FEWEST_ELEMENTS));
    let may_grow = scene.backend == Backend::Auto && scene.arrangement.is_none() && is_large;
    let may_draw = scene.renderer == Backend::Auto && outputs::of_format(scene, &[Format::Png]).next().is_some();
    let open = || {
        // A failure is told by whatever then needs the device.
        let Some(gpu) = Gpu::hardware().ok().flatten().filter(|_| may_grow) else { return };
        for kernel in [Kernel::Neighbourhoods, Kernel::Overlaps] {
            if Pace::offered(kernel).is_none()
                && let Ok(pace) = Pace::measure(kernel, time_scoring)
            {
                pace.offer(kernel, gpu.clone());
            }
        }
    };
    // The thread is waited for, since a process that ends while a driver starts may crash.
    std::thread::scope(|threads| {
        if scene.model.is_some() && (may_grow || may_draw) {
            std::thread::Builder::new().spawn_scoped(threads, open).ok();
        }
        job()
    })
}
