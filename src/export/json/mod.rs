//! The arrangement file: every drawn element as a reference to a shape, written and read back.
//!
//! Version 2 carries the shapes. Version 1 does not, and refers to the elements of the sample as the first release
//! numbered them. Version 3 adds elements with marks of their own, and version 4 quilts of pixels. A file has the
//! lowest version that can hold it.

mod places;
mod quilt;
mod shapes;

use std::io::{self, Write};

use glam::{DVec3, Vec2, Vec3};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use self::places::site;
use crate::drape::GrownLayer;
use crate::error::{Fault, Parsed};
use crate::geom::colour::Colour;
use crate::geom::site::Site;
use crate::grow::{Arrangement, Bent, Placement, SurfacePolyline, Variant, Vertex};
use crate::pattern::Prototypes;
use crate::surface::Surface;

const VERSION: u32 = 4;

/// What a view may still do to the marks of a file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Drawn {
    /// Only a pen thins them.
    #[default]
    Whole,
    /// They were grown for a view that thins far marks or rounds dots, and any such view does so.
    ByView,
    /// They are those of a plot, and nothing more is done.
    AsPlotted,
}

/// A file that has been parsed, but not yet checked against its domain.
#[derive(Deserialize)]
pub struct File {
    #[serde(default)]
    pub drawn: Drawn,
    #[serde(default)]
    layers: Vec<shapes::Layer>,
    /// For each layer, how many elements its sample has.
    #[serde(default)]
    sources: Vec<usize>,
    elements: Vec<Element>,
    #[serde(default)]
    lines: Vec<Line>,
    /// Each with the number of its layer.
    #[serde(default)]
    quilts: Vec<(usize, quilt::Stored)>,
}

#[derive(Serialize, Deserialize)]
struct Element {
    position: DVec3,
    #[serde(default)]
    normal: Vec3,
    up: Vec3,
    scale: f64,
    source: u32,
    #[serde(default)]
    group: usize,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    layer: Option<usize>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    face: Option<u32>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    weight: Option<f32>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    stretch: Option<Vec2>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    turn: Option<f32>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    colour: Option<Colour>,
    /// If it was bent to fit, these are drawn in place of its source's.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    marks: Vec<shapes::Painted>,
}

#[derive(Serialize, Deserialize)]
struct Line {
    #[serde(default)]
    layer: usize,
    colour: Colour,
    points: Vec<LinePoint>,
}

#[derive(Serialize, Deserialize)]
struct LinePoint {
    position: DVec3,
    up: Vec3,
    width: f64,
    weight: f32,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    face: Option<u32>,
}

fn unless<T: PartialEq>(value: T, usual: T) -> Option<T> {
    (value != usual).then_some(value)
}

/// Writes `items` one a line, as the body of an array.
fn write_items<T: Sync, U: Serialize>(
    out: &mut dyn Write,
    items: &[T],
    convert: impl Fn(&T) -> U + Sync,
) -> io::Result<()> {
    for (number, batch) in items.chunks(1 << 16).enumerate() {
        let texts =
            batch.par_iter().map(|item| serde_json::to_string(&convert(item))).collect::<Result<Vec<_>, _>>()?;
        write!(out, "{}\n{}", if number > 0 { "," } else { "" }, texts.join(",\n"))?;
    }
    Ok(())
}

/// Positions are the model's own, or pixels on a page.
pub fn write(
    layers: &[GrownLayer],
    (surface, drawn): (Option<&Surface>, Drawn),
    out: &mut dyn Write,
) -> io::Result<()> {
    let place = |site: &Site| places::position(surface, site);
    let unit = surface.map_or(1.0, |surface| surface.unit);
    let sources: Vec<usize> = layers.iter().map(|layer| layer.prototypes.elements.len()).collect();
    let is_bent = layers.iter().any(|layer| layer.arrangement.shown().any(|placement| placement.bent.is_some()));
    let mut quilts = Vec::new();
    for (number, quilt) in
        layers.iter().enumerate().filter_map(|(number, layer)| Some((number, layer.arrangement.pixels()?)))
    {
        quilts.extend(quilt::Stored::of(quilt, surface)?.map(|stored| (number, stored)));
    }
    let version = if !quilts.is_empty() {
        4
    } else if is_bent {
        3
    } else {
        2
    };
    let drawn = match drawn {
        Drawn::Whole => "",
        Drawn::ByView => r#""drawn": "by-view", "#,
        Drawn::AsPlotted => r#""drawn": "as-plotted", "#,
    };
    write!(out, r#"{{"version": {version}, {drawn}"sources": {sources:?}, "layers": ["#)?;
    let prototype_sets =
        layers.iter().map(|layer| shapes::Layer::of(layer.prototypes)).collect::<io::Result<Vec<_>>>()?;
    write_items(out, &prototype_sets.iter().collect::<Vec<_>>(), |&prototypes| prototypes)?;
    write!(out, "\n], \"elements\": [")?;
    let shown: Vec<(usize, &Placement)> = layers
        .iter()
        .enumerate()
        .flat_map(|(k, layer)| layer.arrangement.shown().map(move |placement| (k, placement)))
        .collect();
    write_items(out, &shown, |&(layer, placement)| Element {
        position: place(&placement.site),
        normal: placement.site.normal,
        up: placement.site.up,
        scale: f64::from(placement.scale) * unit,
        source: placement.source,
        group: layers[layer].prototypes.elements[placement.source as usize].group,
        layer: unless(layer, 0),
        face: surface.map(|_| placement.site.face),
        weight: unless(placement.weight, 1.0),
        stretch: unless(placement.variant.stretch, Vec2::ONE),
        turn: unless(placement.variant.turn, 0.0),
        colour: placement.variant.colour,
        marks: placement.bent.iter().flat_map(|_| layers[layer].marks(placement)).map(shapes::Painted::of).collect(),
    })?;
    write!(out, "\n], \"lines\": [")?;
    let polylines = layers
        .iter()
        .enumerate()
        .flat_map(|(k, layer)| layer.arrangement.polylines.iter().map(move |polyline| (k, polyline)));
    let lines: Vec<_> = polylines
        .flat_map(|(layer, polyline)| polyline.shown().map(move |vertices| (layer, polyline.colour, vertices)))
        .collect();
    let point = |vertex: &Vertex| LinePoint {
        position: place(&vertex.site),
        up: vertex.site.up,
        width: f64::from(vertex.width) * unit,
        weight: vertex.weight,
        face: surface.map(|_| vertex.site.face),
    };
    write_items(out, &lines, |&(layer, colour, vertices)| Line {
        layer,
        colour,
        points: vertices.iter().map(point).collect(),
    })?;
    if !quilts.is_empty() {
        write!(out, "\n], \"quilts\": [")?;
        write_items(out, &quilts.iter().collect::<Vec<_>>(), |&quilt| quilt)?;
    }
    writeln!(out, "\n]}}")
}

/// Parses a file, and gives the shapes of its layers if it carries them.
pub fn parse(text: &str) -> Parsed<(File, Option<Vec<Prototypes>>)> {
    #[derive(Deserialize)]
    struct Header {
        version: u32,
    }
    let invalid = |error: serde_json::Error| Fault::at(error.line(), format!("is not an arrangement: {error}"));
    let version = serde_json::from_str::<Header>(text).map_err(invalid)?.version;
    if !(1..=VERSION).contains(&version) {
        return Err(Fault::new(format!("is of version {version}; this engrain reads versions 1 to {VERSION}")));
    }
    let mut file: File = serde_json::from_str(text).map_err(invalid)?;
    let prototypes = |(number, layer): (usize, shapes::Layer)| {
        layer.prototypes().map_err(|cause| Fault::new(format!("layer {number} {cause}")))
    };
    let prototype_sets =
        (version > 1).then(|| file.layers.drain(..).enumerate().map(prototypes).collect()).transpose()?;
    Ok((file, prototype_sets))
}

/// The arrangement of each of `prototype_sets`, checking that it belongs to them and to `surface`.
pub fn read(file: File, prototype_sets: &[Prototypes], surface: Option<&Surface>) -> Parsed<Vec<Arrangement>> {
    let counts: Vec<usize> = prototype_sets.iter().map(|prototypes| prototypes.elements.len()).collect();
    if !file.sources.is_empty() && file.sources != counts {
        return Err(Fault::new(format!(
            "was grown from samples of {:?} elements, but these have {counts:?}; give the same samples",
            file.sources
        )));
    }
    let unit = surface.map_or(1.0, |surface| surface.unit);
    let mut arrangements = vec![Arrangement::default(); prototype_sets.len()];
    for (number, element) in file.elements.into_iter().enumerate() {
        let wrong = |cause: &str| Fault::new(format!("element {number} {cause}"));
        let layer = element.layer.unwrap_or(0);
        let prototypes = prototype_sets.get(layer).ok_or_else(|| wrong("is of a layer that this job does not have"))?;
        let source = prototypes
            .elements
            .get(element.source as usize)
            .ok_or_else(|| wrong("refers to an element that the sample does not have"))?;
        let variant = Variant {
            stretch: element.stretch.unwrap_or(Vec2::ONE),
            turn: element.turn.unwrap_or(0.0),
            colour: element.colour,
        };
        let (scale, weight) = ((element.scale / unit) as f32, element.weight.unwrap_or(1.0));
        let marks =
            element.marks.into_iter().map(shapes::Painted::mark).collect::<Result<Vec<_>, _>>().map_err(wrong)?;
        let bent = (!marks.is_empty()).then(|| Bent::of(marks));
        let size =
            scale * bent.as_ref().map_or(source.body.radius, |bent| bent.radius) * variant.stretch.abs().max_element();
        if !(size > 0.0
            && size < if surface.is_some() { 20.0 } else { 1e9 }
            && (0.0..=1000.0).contains(&weight)
            && variant.turn.is_finite())
        {
            return Err(wrong("has an impossible scale or weight"));
        }
        let site = site(surface, element.position, element.up, element.face).map_err(wrong)?;
        let Arrangement { placements, bent: all_bent, .. } = &mut arrangements[layer];
        let number = bent.is_some().then_some(all_bent.len() as u32);
        all_bent.extend(bent);
        placements.push(Placement {
            site,
            source: element.source,
            scale,
            weight,
            rank: 0.0,
            keep: 1.0,
            variant,
            bent: number,
        });
    }
    for (number, line) in file.lines.into_iter().enumerate() {
        let wrong = |cause: &str| Fault::new(format!("line {number} {cause}"));
        let vertex = |point: &LinePoint| {
            let width = Some((point.width / unit) as f32)
                .filter(|&width| width > 0.0 && (0.0..1e9).contains(&(width * point.weight)))
                .ok_or("has an impossible width")?;
            Ok(Vertex {
                site: site(surface, point.position, point.up, point.face)?,
                width,
                weight: point.weight,
                keep: 1.0,
            })
        };
        let vertices = line.points.iter().map(vertex).collect::<Result<_, &str>>().map_err(wrong)?;
        arrangements
            .get_mut(line.layer)
            .ok_or_else(|| wrong("is of a layer that this job does not have"))?
            .polylines
            .push(SurfacePolyline { vertices, colour: line.colour, rank: 0.0 });
    }
    for (layer, stored) in file.quilts {
        let wrong = |cause: &str| Fault::new(format!("the quilt of layer {layer} {cause}"));
        let prototypes = prototype_sets.get(layer).ok_or_else(|| wrong("is of a layer that this job does not have"))?;
        arrangements[layer].quilt = Some(stored.quilt(&prototypes.elements, surface).map_err(|cause| wrong(&cause))?);
    }
    Ok(arrangements)
}
