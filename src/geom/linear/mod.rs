//! The three pieces of linear algebra that engrain needs. A general library costs minutes to compile for them.
//!
//! Every sum is taken in a fixed order and with no fused multiply, so results do not depend on the threads or on
//! the vector unit.

mod cholesky;
mod eigen;
mod elimination;
mod front;

pub use self::cholesky::{Cholesky, Hermitian};
pub use self::eigen::principal_axes;
pub use self::elimination::{Equation, solve};
