//! The front door for models: messy files in, a welded and oriented surface out; and walking on it.

pub mod chart;
mod crossings;
mod draft;
mod enclosure;
mod face;
mod links;
mod mesh;
mod rays;
pub mod read;
mod repair;
mod smooth;
mod stance;
mod walk;

pub use self::face::{Face, NONE};
pub use self::mesh::Surface;

pub use self::walk::Walk;

#[cfg(test)]
pub mod shapes;
#[cfg(test)]
mod tests;
