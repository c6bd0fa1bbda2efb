//! What a sample's long lines amount to: rulings, courses of stone, or neither.

mod courses;
mod linework;
mod ruling;

pub use self::courses::Courses;
pub use self::linework::Linework;
pub use self::ruling::{RuledLine, Ruling};
