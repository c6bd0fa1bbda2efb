//! The job of joining the strokes of a file.

use std::path::Path;

use super::inputs::check_writable;
use super::{files, sources};
use crate::decode;
use crate::error::{Error, Result, check_range};
use crate::export::svg;
use crate::observer::Observer;
use crate::scene::Joining;

/// Writes the drawing `input` to `output` with its near and aligned ends joined, and returns how many joints
/// that made. Only strokes of one colour and width are joined; everything else is written as it was.
pub fn join(
    input: impl AsRef<Path>,
    output: impl AsRef<Path>,
    joining: Joining,
    observer: &dyn Observer,
) -> Result<usize> {
    let (input, output) = (input.as_ref(), output.as_ref());
    check_range("distance", joining.distance.unwrap_or(0.0), 0.0, 1e6)?;
    check_range("angle", joining.angle, 0.0, 180.0)?;
    if decode::extension(output) != "svg" {
        return Err(Error::setting("output", "join writes only .svg"));
    }
    check_writable(output, &[input])?;
    let (joined, joints) = sources::drawing(input, observer)?.joined(joining);
    files::write(output, |out| svg::write_exactly(&joined, out)).map(|()| joints)
}
