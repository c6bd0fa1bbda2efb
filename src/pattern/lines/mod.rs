//! What a sample's long lines amount to: rulings, courses of stone, or neither.

mod courses;
mod ruling;

pub use self::courses::{Course, Courses, find as courses};
pub use self::ruling::{RuledLine, Ruling, find as rulings};
