//! The description of a job: its settings, their defaults, their checks and their text. It does no work.

mod check;
mod defaults;
mod length;
mod materials;
mod objects;
mod paper;
mod relief;
mod settings;
mod sheet;
mod solid;
mod styles;
mod text;

pub use self::check::picture_size;
pub use self::length::{Length, Unit};
pub use self::materials::MaterialKind;
pub use self::objects::Object;
pub use self::relief::Relief;
pub use self::settings::{
    Camera, DrawnOn, Export, Frames, Joining, Lamp, Layer, Light, Model, Page, Plot, Print, Projection, Scene, Turn,
};
pub use self::sheet::{Aspect, Leader, Section, SectionFill, SectionPlane, Sheet, SheetView};
pub use self::solid::Solid;
pub use self::styles::built_in_styles;
