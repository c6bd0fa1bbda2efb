//! The front door for models: messy files in, a welded and oriented surface out; and walking on it.

mod anchor;
mod caps;
pub mod chart;
mod clusters;
mod contacts;
mod crossings;
mod cut;
mod cutout;
mod derived;
mod draft;
mod enclosure;
mod face;
mod fillets;
mod flats;
mod links;
mod mesh;
mod object_map;
pub mod panels;
mod pleats;
mod rays;
pub mod read;
mod repair;
mod section;
mod sides;
mod smooth;
mod spare;
mod stance;
mod unwrap;
mod walk;
mod zones;

pub use self::anchor::Anchor;
pub use self::cut::{Cap, Cut, CuttingPlanes};
pub use self::face::{Face, NONE};
pub use self::flats::{Flat, OpenSide};
pub use self::mesh::Surface;
pub use self::object_map::Extent;
pub use self::rays::nearest_in;
pub use self::sides::Sides;
pub use self::walk::Walk;
pub use self::zones::{Test, Zone};

#[cfg(test)]
pub mod shapes;
#[cfg(test)]
mod tests;
