//! The groups of flags that commands share, and how each changes a scene.

/// Copies each flag that was given over the setting of the same name.
macro_rules! given {
    ($flags:expr => $settings:expr; $($name:ident),*) => {
        $(if let Some(value) = $flags.$name.clone() {
            $settings.$name = value.into();
        })*
    };
}

mod job;
mod model;
mod pattern;
mod relief;
mod scene;
mod solid;

pub use self::job::JobFlags;
pub use self::model::ModelFlags;
pub use self::pattern::{PatternFlags, ReadingFlags};
pub use self::solid::SolidFlags;
