//! Synthesis: from a pattern and a domain to an arrangement.
//!
//! Each kind of [`Analysis`] has a folder, and serves the page and the surface alike. `path/` grows one row along a line,
//! and `baselines/` holds the published methods that the default is compared with. What varies from one pattern to
//! another within a structure is chosen in `tuning/`, and nowhere else. Where a model has flats, drums or turned forms,
//! `panelled.rs` has lattices, courses and lines laid exactly on those.

mod arrangement;
mod baselines;
mod domain;
mod joining;
pub mod lattice;
mod marks;
mod measure;
mod merger;
mod net;
mod overlapping;
mod panelled;
pub mod path;
pub mod quilt;
mod ramp;
mod ranking;
mod resemblance;
mod retone;
mod shadow_edges;
mod strokes;
mod task;
mod tint;
pub mod tuning;
mod unrolled;
mod variation;

pub use self::arrangement::{Arrangement, Bent, Placement, SurfacePolyline, Variant, Vertex};
pub use self::domain::{Ground, GrowthDomain, Plane, Support};
pub use self::measure::Measure;
pub use self::merger::Merger;
pub use self::quilt::as_vectors;
pub use self::ranking::rank_afresh;
pub use self::task::{Effort, GrowOptions, Method, Task};
pub use self::tint::tint;
use crate::error::Result;
use crate::pattern::{Analysis, Order};

/// Grows the pattern of `task` over its ground.
pub fn grow(task: Task<&Analysis>) -> Result<(Arrangement, Effort)> {
    let (mut arrangement, effort) = by_structure(task)?;
    if task.ground.fields.has_shadows() {
        shadow_edges::sharpen(&mut arrangement.polylines, task.ground);
    }
    Ok((arrangement, effort))
}

fn by_structure(task: Task<&Analysis>) -> Result<(Arrangement, Effort)> {
    match (task.pattern, task.options.method) {
        (Analysis::Overlapping { shapes, centres, order }, _) => {
            overlapping::grow(task.of(shapes), centres, order, grow)
        }
        (Analysis::Ramp { marks, centres, ramp }, _) => ramp::grow(task.of(marks), centres, ramp, grow),
        (pattern, Method::Classic) => baselines::classic(task.of(pattern.distribution())),
        (pattern, Method::Lloyd) => baselines::lloyd(task.of(pattern.distribution())),
        (Analysis::Quilt(exemplar), _) => quilt::grow(task.of(exemplar)),
        (Analysis::Sketch { strokes, hand }, _) => strokes::of_hand(hand, task.of(strokes)),
        (Analysis::Ruled { pieces, rulings }, _) => strokes::of_rulings(rulings, task.of(pieces)),
        (Analysis::Courses { pieces, courses }, _) => strokes::of_courses(courses, task.of(pieces)),
        (Analysis::Cells { pieces, cells }, _) => net::cells::grow(*cells, task.of(pieces)),
        (Analysis::Net(pieces), _) => net::grow(task.of(pieces)),
        (Analysis::Lattice { marks, cell }, _) => lattice::grow(cell.as_ref(), task.of(marks)),
        (Analysis::Photograph(texels), _) if texels.order == Order::Periodic => lattice::grow(None, task.of(texels)),
        (Analysis::Marks(marks) | Analysis::Photograph(marks), _) => marks::grow(task.of(marks)),
    }
}
