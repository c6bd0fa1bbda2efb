//! The size of marks, where the page asks for another than the library would choose.

use engrain::interactive::LayerSummary;
use engrain::{Artwork, Domain, Pattern, Plot, Result, Scene, Silent, Structure, Unit};

/// In millimetres: the least width of a mark in relief, a little over that of the usual nozzle.
const PRINTABLE: f32 = 0.5;
/// The lines of a net are made up to this many times as wide, before its cells are made larger.
const BOLDEST: f64 = 3.0;

pub fn millimetres(unit: Unit) -> f64 {
    match unit {
        Unit::Um => 0.001,
        Unit::Cm => 10.0,
        Unit::In => 25.4,
        Unit::M => 1000.0,
        _ => 1.0,
    }
}

/// Makes the marks of `scene` large enough to print if it is a relief, and then larger by `enlargement`.
pub fn resize(scene: &mut Scene, enlargement: f64, domain: &Domain, patterns: &[Pattern]) -> Result<()> {
    // Holes are sized by their struts already.
    let has_marks = scene.relief.is_some_and(|relief| !relief.through);
    if enlargement == 1.0 && !has_marks {
        return Ok(());
    }
    let usual = scales(scene.clone(), domain, patterns)?;
    let least = if has_marks { scales(plotted_by_nozzle(scene), domain, patterns)? } else { usual.clone() };
    for (number, layer) in scene.layers.iter_mut().enumerate() {
        let is_of_pixels = matches!(patterns[number].structure(), Structure::Quilt | Structure::Photograph);
        let too_fine = if is_of_pixels { 1.0 } else { (least[number] / usual[number]).max(1.0) };
        let is_net = matches!(patterns[number].structure(), Structure::Lattice | Structure::Net);
        let bolder = if is_net { too_fine.sqrt().min(BOLDEST) } else { 1.0 };
        layer.weight *= bolder as f32;
        layer.scale = Some(usual[number] * too_fine / bolder * enlargement);
    }
    Ok(())
}

/// The scale that the library gives each layer. A hidden one is planned but not grown.
fn scales(mut scene: Scene, domain: &Domain, patterns: &[Pattern]) -> Result<Vec<f64>> {
    scene.layers.iter_mut().for_each(|layer| layer.hidden = true);
    let summaries = LayerSummary::all_of(&Artwork::grow(&scene, domain, patterns, &Silent)?);
    Ok(summaries.iter().map(|summary| summary.scale).collect())
}

/// `scene` as a plot at its true size, whose marks the library makes as wide as the pen.
fn plotted_by_nozzle(scene: &Scene) -> Scene {
    /// In millimetres. Any side would do.
    const SHEET: f32 = 100.0;
    let mut plotted = scene.clone();
    let plot = plotted.plot.insert(Plot::default());
    (plot.sheet, plot.margin, plot.pen_width) = (Some([SHEET; 2]), 0.0, PRINTABLE);
    plotted.camera.span = Some(f64::from(SHEET) / scene.print.unit.map_or(1.0, millimetres));
    plotted.relief = None;
    plotted
}
