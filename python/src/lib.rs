//! The module `engrain._native`: engrain's values as NumPy arrays. The package round it is what users call.

#![forbid(unsafe_code)]

mod artwork;
mod errors;
mod flags;
mod input;
mod watch;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    use std::collections::HashMap;
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::artwork::{Artwork, Studio};
    #[pymodule_export]
    use crate::flags::{Flag, flags};
    #[pymodule_export]
    use crate::input::Input;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// The names of the built-ins, by their kind.
    #[pyfunction]
    fn built_ins() -> HashMap<&'static str, Vec<&'static str>> {
        HashMap::from([
            ("models", engrain::built_in_models().collect()),
            ("samples", engrain::built_in_samples().collect()),
            ("solids", engrain::built_in_solids().collect()),
            ("styles", engrain::built_in_styles().collect()),
        ])
    }

    /// A variable that the command needs in its environment, and its value.
    #[pyfunction]
    fn wanted_variable() -> Option<(&'static str, &'static str)> {
        engrain::cli::wanted_variable()
    }

    /// Runs the `engrain` command, and gives its exit code.
    #[pyfunction]
    fn main(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
        py.detach(|| engrain::cli::main(arguments))
    }
}
