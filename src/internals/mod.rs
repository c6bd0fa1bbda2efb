//! What the benchmarks and the fuzzer need of the library's insides. It is behind the feature `internals`, is no part
//! of the API, and may change in any release.

mod readers;

pub use self::readers::read_any;
#[cfg(feature = "internals")]
pub use crate::matching::{Scorer, dissimilarity::best as scalar_best, simd::Lanes, synthetic::workload};
