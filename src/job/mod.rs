//! Running a scene: the pipeline, with files at both ends and a clock beside it.

#![expect(clippy::disallowed_methods, clippy::disallowed_types, reason = "this is where files and the clock are read")]

mod bench;
mod device;
mod files;
mod inputs;
mod inspect;
mod join;
mod outputs;
mod scene_file;
mod solid;
mod sources;
mod stopwatch;
mod studio;
mod write;

pub use self::bench::{Timings, bench};
pub use self::inputs::check_writable;
pub use self::inspect::{inspect, score};
pub use self::join::join;
use self::outputs::Format;
pub use self::sources::is_sample;
pub use self::studio::{Input, Studio};
use crate::error::Result;
use crate::observer::Observer;
use crate::pipeline::{Purpose, Stats};
use crate::scene::Scene;

/// Grows `scene` and writes its outputs. If anything fails, files that were there before are left as they were.
pub fn run(scene: &Scene, observer: &dyn Observer) -> Result<Stats> {
    scene.check()?;
    scene.check_outputs()?;
    let is_one_plot = scene.plot.is_some() && scene.frames.is_none() && scene.sheet.is_none();
    let of_views = [Format::Png, Format::Svg, Format::Pdf, Format::Json];
    let views = outputs::of_format(scene, &of_views[..if is_one_plot { 4 } else { 3 }]).count();
    let is_only_viewed = views == scene.outputs.len() && scene.export.bake.is_none();
    let purpose = if is_only_viewed { Purpose::Views } else { Purpose::Anything };
    device::opening_meanwhile(scene, || Studio::new().grow_for(purpose, scene, observer)?.write(scene, observer))
}
