//! Synthesis: from a pattern and a domain to an arrangement.
//!
//! Each [`Structure`] has a folder, and serves the page and the surface alike. `path/` grows one row along a line,
//! and `baselines/` holds the published methods that the default is compared with. What varies from one pattern to
//! another within a structure is chosen in `tuning/`, and nowhere else.

mod arrangement;
mod baselines;
mod domain;
pub mod lattice;
mod marks;
mod measure;
mod net;
pub mod path;
mod resemblance;
mod strokes;
mod task;
pub mod tuning;
mod variation;

pub use self::arrangement::{Arrangement, Knot, Placement, Strand, Variant};
pub use self::domain::{Domain, Ground, Plane};
pub use self::measure::Measure;
pub use self::task::{Effort, GrowOptions, Method, Task};
use crate::error::Result;
use crate::pattern::Structure;

/// Grows the pattern of `task` over its ground.
pub fn grow(task: Task) -> Result<(Arrangement, Effort)> {
    match (task.options.method, task.pattern.structure()) {
        (Method::Grow, Structure::Marks) => marks::grow(task),
        (Method::Grow, Structure::Strokes) => strokes::grow(task),
        (Method::Grow, Structure::Lattice) => lattice::grow(task),
        (Method::Grow, Structure::Net) => net::grow(task),
        (Method::Classic, _) => baselines::classic(task),
        (Method::Lloyd, _) => baselines::lloyd(task),
    }
}
