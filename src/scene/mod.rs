//! One description of a job, and running it.

mod artwork;
mod camera;
mod check;
mod compose;
mod defaults;
mod file;
pub mod fuzz;
mod inspect;
mod join;
mod outputs;
mod plan;
mod settings;
mod solid;
mod sources;
mod stage;
mod studio;
mod styles;
pub mod viewport;
mod write;

pub use self::artwork::{Artwork, Seconds, Stats};
pub use self::inspect::{Report, inspect, score};
pub use self::join::{Joining, join};
pub use self::settings::{Camera, Export, Frames, Lamp, Layer, Light, Model, Page, Plot, Projection, Scene, Turn};
pub use self::solid::Solid;
pub use self::sources::{built_in_models, built_in_samples, built_in_solids};
pub use self::studio::Studio;
pub use self::styles::built_in_styles;
pub use self::write::A4;
use crate::error::Result;
use crate::observer::Observer;

/// Grows `scene` and writes its outputs. If anything fails, files that were there before are left as they were.
pub fn run(scene: &Scene, observer: &dyn Observer) -> Result<Stats> {
    scene.check()?;
    scene.check_outputs()?;
    Studio::new().grow(scene, observer)?.write(scene, observer)
}
