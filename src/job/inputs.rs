//! The files that a job reads, which no output may replace.

use std::cell::OnceCell;
use std::path::{Path, PathBuf};

use super::{files, sources};
use crate::decode;
use crate::error::{Error, Result};

/// No model refers to a file of these kinds, so replacing one needs no look at the model.
const NEVER_REFERRED: [&str; 6] = ["glb", "json", "obj", "pdf", "stl", "toml"];

/// Those that it names, and those that they refer to in turn.
pub struct Inputs {
    named: Vec<PathBuf>,
    /// Finding them means reading a model, so it waits until an output would replace something.
    referred: OnceCell<Vec<PathBuf>>,
}

impl Inputs {
    pub fn of(named: &[impl AsRef<Path>]) -> Self {
        Self { named: named.iter().map(|path| path.as_ref().to_owned()).collect(), referred: OnceCell::new() }
    }

    /// Fails now if `output` could not be written later, or if writing it would destroy an input.
    pub fn check_writable(&self, output: &Path) -> Result<()> {
        let is_output = |input: &PathBuf| input.exists() && files::identity(input) == files::identity(output);
        if self.named.iter().any(is_output) {
            return Err(Error::file(output, "is an input of this job; give the output another name"));
        }
        let referred =
            || self.referred.get_or_init(|| self.named.iter().flat_map(|name| sources::references(name)).collect());
        let may_be_referred = output.is_file() && !NEVER_REFERRED.contains(&decode::extension(output).as_str());
        if may_be_referred && referred().iter().any(is_output) {
            let cause = "is an input of this job: it is a texture, a material file or a buffer of the model";
            return Err(Error::file(output, format!("{cause}; give the output another name")));
        }
        files::check_place(output)
    }
}

/// Fails now if `output` could not be written later, or if writing it would destroy one of `inputs`, or a file that a model
/// among them refers to.
pub fn check_writable(output: &Path, inputs: &[impl AsRef<Path>]) -> Result<()> {
    Inputs::of(inputs).check_writable(output)
}
