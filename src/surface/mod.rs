//! The front door for models: messy files in, a welded and oriented surface out; and walking on it.

pub mod chart;
mod contacts;
mod crossings;
mod cutout;
mod draft;
mod enclosure;
mod face;
mod fillets;
mod links;
mod mesh;
mod rays;
pub mod read;
mod repair;
mod smooth;
mod spare;
mod stance;
mod walk;

pub use self::face::{Face, NONE};
pub use self::mesh::Surface;

pub use self::walk::Walk;

#[cfg(test)]
pub mod shapes;
#[cfg(test)]
mod tests;
