//! The jobs of describing one file, and of scoring a drawing against its sample.

use std::path::Path;

use super::inputs::check_writable;
use super::{files, sources};
use crate::error::{Error, Result};
use crate::export::svg;
use crate::observer::{Observer, checkpoint};
use crate::pattern::{Analysis, Likeness};
use crate::pipeline::{Picture, Report, diagram};
use crate::sample::{self, Sample};
use crate::scene::Layer;
use crate::{decode, render};

/// Pixels along the longer side of a picture of a sample's groups.
const DIAGRAM_SIDE: f32 = 900.0;

/// Describes the model or sample that `layer.sample` names, under the layer's overrides. With a `picture`, also
/// draws a sample's elements there, coloured by group; a PNG has a trial beside them, or a photograph's texels.
pub fn inspect(layer: &Layer, picture: Option<&Path>, observer: &dyn Observer) -> Result<Report> {
    layer.check(false)?;
    let is_sample = sources::is_sample(&layer.sample);
    if let Some(path) = picture {
        if !is_sample || !["svg", "png"].contains(&decode::extension(path).as_str()) {
            return Err(Error::setting("output", "inspect draws only a sample, and only to .svg or .png"));
        }
        check_writable(path, &[&layer.sample])?;
    }
    if !is_sample {
        let mesh = sources::mesh(&layer.sample)?;
        mesh.surface.notes.iter().for_each(|note| observer.notice(&format!("{}: {note}", layer.sample.display())));
        return Ok(mesh.report());
    }
    checkpoint(observer, "analysing", 0.0)?;
    let pattern = sources::pattern(layer, observer)?;
    picture.into_iter().try_for_each(|path| write_diagram(&pattern.analysed, path))?;
    Ok(pattern.report())
}

fn write_diagram(pattern: &Analysis, path: &Path) -> Result<()> {
    let drawing = diagram::structure(pattern);
    if decode::extension(path) == "svg" {
        return files::write(path, |out| svg::write(&drawing, out));
    }
    let pixels = match &pattern.distribution().atlas {
        Some(atlas) => diagram::texels(&atlas.photo),
        None => {
            diagram::beside_a_trial(render::page::draw(&drawing, DIAGRAM_SIDE / drawing.size.max_element()), pattern)
        }
    };
    files::write(path, |out| Picture::drawn(pixels).write_png(out))
}

/// Measures how like `sample` the SVG drawing `grown` is. Both must be at the same scale.
pub fn score(sample: impl AsRef<Path>, grown: impl AsRef<Path>, observer: &dyn Observer) -> Result<Likeness> {
    checkpoint(observer, "analysing", 0.0)?;
    let (pattern, grown) = (sources::pattern(&Layer::of(sample.as_ref()), observer)?.in_elements(), grown.as_ref());
    let drawing = sample::read(&sources::sample_bytes(grown)?, sources::system_fonts).and_then(Sample::without_paper);
    drawing
        .and_then(|drawing| Likeness::measure(pattern.distribution(), &drawing))
        .map_err(|fault| fault.in_file(grown))
}
