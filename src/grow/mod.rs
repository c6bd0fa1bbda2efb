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
mod overlapping;
pub mod path;
mod ramp;
mod ranking;
mod resemblance;
mod strokes;
mod task;
mod tint;
pub mod tuning;
mod variation;

pub use self::arrangement::{Arrangement, Bent, Knot, Placement, Strand, Variant};
pub use self::domain::{Domain, Ground, Plane};
pub use self::measure::Measure;
pub use self::ranking::rank_afresh;
pub use self::task::{Effort, GrowOptions, Method, Task};
pub use self::tint::tint;
use crate::error::Result;
use crate::pattern::{Order, Sketch, Structure};

/// Grows the pattern of `task` over its ground.
pub fn grow(task: Task) -> Result<(Arrangement, Effort)> {
    match &task.pattern.sketch {
        Some(Sketch::Overlapping { centres, order }) => overlapping::grow(task, centres, order, grow_plain),
        Some(Sketch::Ramp { centres, ramp }) => ramp::grow(task, centres, ramp, grow_plain),
        _ => grow_plain(task),
    }
}

/// Grows a pattern that is not placed by another.
fn grow_plain(task: Task) -> Result<(Arrangement, Effort)> {
    match (task.options.method, task.pattern.structure()) {
        (Method::Classic, _) => baselines::classic(task),
        (Method::Lloyd, _) => baselines::lloyd(task),
        (Method::Grow, Structure::Strokes) => strokes::grow(task),
        (Method::Grow, Structure::Net) if task.pattern.courses().is_some() => strokes::grow(task),
        (Method::Grow, Structure::Net) => net::grow(task),
        (Method::Grow, _) if task.pattern.order == Order::Periodic || task.pattern.lattice.is_some() => {
            lattice::grow(task)
        }
        (Method::Grow, _) => marks::grow(task),
    }
}
