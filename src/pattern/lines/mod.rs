//! What a sample's long lines amount to: rulings, courses of stone, convex cells, or none of those.

mod cells;
mod courses;
mod ruling;

pub use self::cells::{Cells, find as cells};
pub use self::courses::{Course, Courses, find as courses};
pub use self::ruling::{RuledLine, Ruling, find as rulings};
