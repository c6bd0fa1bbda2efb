//! What engrain sees in a model or a sample.

use std::fmt;
use std::path::Path;

use glam::{DVec3, Vec2};
use serde::Serialize;

use super::settings::Layer;
use super::sources;
use super::studio::Studio;
use crate::drape::flat::{Drawing, Item};
use crate::error::{Error, Result};
use crate::export::svg;
use crate::geom::colour::Colour;
use crate::geom::curve::Polyline;
use crate::geom::mark::Mark;
use crate::geom::raster::Raster;
use crate::geom::{polygon, stats};
use crate::observer::Observer;
use crate::pattern::{Likeness, Order, Pattern};
use crate::sample::{Photo, Sample};
use crate::surface::{NONE, Surface};
use crate::{decode, files, grow, render};

const HUES: [[u8; 3]; 10] = [
    [0, 114, 178],
    [213, 94, 0],
    [0, 158, 115],
    [204, 121, 167],
    [230, 159, 0],
    [86, 180, 233],
    [120, 70, 160],
    [140, 90, 40],
    [30, 30, 30],
    [150, 170, 0],
];

/// A description of one file. It displays as text for people, and serialises for programs.
#[derive(Clone, Debug, Serialize)]
#[serde(transparent)]
pub struct Report {
    facts: Facts,
}

#[derive(Clone, Debug, Serialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
enum Facts {
    Model(ModelFacts),
    Sample(SampleFacts),
}

#[derive(Clone, Debug, Serialize)]
struct ModelFacts {
    triangles: usize,
    vertices: usize,
    area: f64,
    bounds: [DVec3; 2],
    parts: usize,
    border_edges: usize,
    uvs: bool,
    vertex_colours: bool,
    names: Vec<String>,
    repairs: String,
}

#[derive(Clone, Debug, Serialize)]
struct SampleFacts {
    size: Vec2,
    paper: Option<Colour>,
    tile: bool,
    /// The corners of the box round the ink, or of the tile.
    drawn_area: [Vec2; 2],
    order: Order,
    lines: Option<&'static str>,
    marks: usize,
    elements: usize,
    /// Mirrored and scaled copies of a photograph's texels.
    variants: usize,
    cut_motifs: usize,
    group_distance: f32,
    spacing: f32,
    coverage: f32,
    visibility: f32,
    patch: f32,
    groups: Vec<GroupFacts>,
}

#[derive(Clone, Debug, Serialize)]
struct GroupFacts {
    elements: usize,
    colour: Colour,
    area: f32,
    elongation: f32,
    /// Degrees anticlockwise from the x axis.
    orientation: f32,
    crossings: f32,
    /// To each group: the least distance between centres, and the gap kept between shapes.
    distances: Vec<f32>,
    clearances: Vec<f32>,
}

/// Describes the model or sample that `layer.sample` names, under the layer's overrides. With a `picture`, also
/// draws a sample's elements there, coloured by group; a PNG of a photograph shows its texels.
pub fn inspect(layer: &Layer, picture: Option<&Path>, observer: &dyn Observer) -> Result<Report> {
    super::Scene { layers: vec![layer.clone()], ..super::Scene::on_page([1.0; 2], "") }.check()?;
    let is_sample = sources::is_sample(&layer.sample);
    if let Some(path) = picture {
        if !is_sample || !["svg", "png"].contains(&decode::extension(path).as_str()) {
            return Err(Error::setting("output", "inspect draws only a sample, and only to .svg or .png"));
        }
        files::check_writable(path, &[&layer.sample])?;
    }
    if !is_sample {
        return Ok(Report { facts: Facts::Model(ModelFacts::of(&sources::model(&layer.sample)?)) });
    }
    let pattern = Studio::new().pattern(layer, observer)?;
    match picture {
        Some(path) if decode::extension(path) == "svg" => {
            files::write(path, |out| svg::write(&diagram(&pattern), out))?
        }
        Some(path) => {
            let pixels = pattern.atlas.as_ref().map_or_else(
                || render::page::draw(&diagram(&pattern), 900.0 / pattern.page.max_element()),
                |atlas| split(&atlas.photo),
            );
            files::write(path, |out| render::write_png(&pixels, out))?;
        }
        None => {}
    }
    Ok(Report { facts: Facts::Sample(SampleFacts::of(&pattern)) })
}

impl ModelFacts {
    fn of(surface: &Surface) -> Self {
        let corners = || surface.faces.iter().flat_map(|face| face.corners).map(|corner| surface.to_model(corner));
        Self {
            triangles: surface.faces.len(),
            vertices: surface.triangles.as_flattened().iter().collect::<rustc_hash::FxHashSet<_>>().len(),
            area: surface.area() * surface.unit.powi(2),
            bounds: [corners().fold(DVec3::MAX, DVec3::min), corners().fold(DVec3::MIN, DVec3::max)],
            parts: surface.closed.len(),
            border_edges: surface.faces.iter().flat_map(|face| face.across).filter(|&across| across == NONE).count(),
            uvs: !surface.uvs.is_empty(),
            vertex_colours: !surface.colours.is_empty(),
            names: surface.names(),
            repairs: surface.repairs.to_string(),
        }
    }
}

impl SampleFacts {
    fn of(pattern: &Pattern) -> Self {
        let group = |(number, members): (usize, &Vec<usize>)| {
            let features = || members.iter().map(|&member| pattern.elements[member].features);
            let others = 0..pattern.groups.len();
            GroupFacts {
                elements: members.len(),
                colour: pattern.elements[members[0]].features.colour,
                area: stats::mean(features().map(|features| features.frame.area())),
                elongation: stats::mean(features().map(|features| features.frame.elongation())),
                orientation: (-features().map(|features| features.heading()).sum::<Vec2>().to_angle() / 2.0)
                    .to_degrees()
                    + 0.0,
                crossings: stats::mean(features().map(|features| features.crossings as f32)),
                distances: others.clone().map(|other| pattern.clearances.group_distance(number, other)).collect(),
                clearances: others.map(|other| pattern.clearances.clearance(number, other)).collect(),
            }
        };
        Self {
            size: pattern.page,
            paper: pattern.paper,
            tile: pattern.period.is_some(),
            drawn_area: drawn_area(pattern),
            order: pattern.order,
            lines: pattern.linework.as_ref().map(|linework| if linework.rulings.is_empty() { "net" } else { "ruled" }),
            marks: pattern.elements[..pattern.originals].iter().map(|element| element.marks.len()).sum(),
            elements: pattern.originals,
            variants: pattern.elements.len() - pattern.originals,
            cut_motifs: pattern.cut.len(),
            group_distance: pattern.group_distance,
            spacing: pattern.spacing(),
            coverage: pattern.coverage(),
            visibility: grow::tuning::default_visibility(pattern),
            patch: grow::tuning::default_patch(pattern),
            groups: pattern.groups.iter().enumerate().map(group).collect(),
        }
    }
}

fn drawn_area(pattern: &Pattern) -> [Vec2; 2] {
    let corners = pattern.elements.iter().flat_map(|element| {
        element.marks.iter().flat_map(|mark| <[Vec2; 2]>::from(mark.bounds()).map(|corner| corner + element.centre))
    });
    pattern
        .period
        .filter(|&period| period == pattern.page)
        .map_or_else(|| polygon::bounds(corners), |period| (Vec2::ZERO, period))
        .into()
}

/// The elements in their groups' colours, each in its box; cut motifs in grey; the drawn area outlined.
pub fn diagram(pattern: &Pattern) -> Drawing {
    let (mut marks, hairline) = (Vec::new(), pattern.page.max_element() / 600.0);
    let outline = |corners: Vec<Vec2>, colour| Mark::stroke(Polyline::ring(corners).path(), hairline, colour);
    for element in &pattern.elements[..pattern.originals] {
        let ([red, green, blue], frame) = (HUES[element.group % HUES.len()], element.features.frame);
        let colour = Colour([red, green, blue, 255]);
        marks.extend(element.marks.iter().map(|mark| Mark { colour, ..mark.shifted(element.centre) }));
        if !element.body.round {
            let corners = [Vec2::NEG_ONE, Vec2::new(1.0, -1.0), Vec2::ONE, Vec2::new(-1.0, 1.0)];
            marks.push(outline(
                corners.map(|corner| element.centre + frame.axis.rotate(corner * frame.half)).to_vec(),
                colour.faded(0.45),
            ));
        }
    }
    let grey = Colour([190, 190, 190, 255]);
    marks.extend(pattern.cut.iter().flat_map(|piece| piece.placed()).map(|mark| Mark { colour: grey, ..mark }));
    let [low, high] = drawn_area(pattern);
    marks.push(outline(
        if pattern.period.is_some() {
            vec![low, Vec2::new(high.x, low.y), high, Vec2::new(low.x, high.y)]
        } else {
            pattern.drawn_area.clone()
        },
        grey,
    ));
    Drawing { items: marks.into_iter().map(Item::Mark).collect(), ..Drawing::new(pattern.page, Some(Colour::WHITE)) }
}

/// A photograph with each texel's background tinted, and the texels that the border cuts greyed out.
fn split(photo: &Photo) -> render::Pixels {
    render::from_floats(&Raster::from_fn(photo.labels.size, |cell| {
        let ((owner, outside), pixel) = (photo.texel_at(cell), photo.pixels.clamped(cell).extend(1.0));
        let [red, green, blue] = HUES[owner as usize % HUES.len()];
        match photo.blots.get(owner as usize).is_some_and(|blot| !blot.cut) {
            true => pixel.lerp(Colour([red, green, blue, 255]).unit(), if outside > 0.0 { 0.7 } else { 0.0 }),
            false => pixel.lerp(glam::Vec4::new(0.8, 0.8, 0.8, 1.0), 0.75),
        }
    }))
}

impl fmt::Display for Report {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let yes = |holds: bool| if holds { "yes" } else { "no" };
        match &self.facts {
            Facts::Model(model) => {
                let [low, high] = model.bounds.map(|corner| corner.as_vec3());
                writeln!(
                    out,
                    "triangles       {}\nvertices        {}\narea            {}",
                    model.triangles, model.vertices, model.area as f32
                )?;
                writeln!(
                    out,
                    "bounds          {low} to {high}\nparts           {}\nborder edges    {}",
                    model.parts, model.border_edges
                )?;
                writeln!(
                    out,
                    "UVs             {}\nvertex colours  {}\nnames           {:?}",
                    yes(model.uvs),
                    yes(model.vertex_colours),
                    model.names
                )?;
                write!(out, "repairs         {}", if model.repairs.is_empty() { "none" } else { &model.repairs })
            }
            Facts::Sample(sample) => {
                let paper = sample.paper.map_or("none".into(), |paper| paper.to_string());
                writeln!(out, "page            {} x {} px\npaper           {paper}", sample.size.x, sample.size.y)?;
                writeln!(
                    out,
                    "tile            {} (--wrap overrides)\ndrawn area      {:.1} to {:.1}",
                    yes(sample.tile),
                    sample.drawn_area[0],
                    sample.drawn_area[1]
                )?;
                writeln!(
                    out,
                    "order           {}\nlong lines      {}",
                    format!("{:?}", sample.order).to_lowercase(),
                    sample.lines.unwrap_or("no")
                )?;
                writeln!(
                    out,
                    "elements        {} of {} marks; {} cut by the rim are set aside",
                    sample.elements, sample.marks, sample.cut_motifs
                )?;
                writeln!(
                    out,
                    "motifs          marks within {:.2} px of each other (--group-distance overrides)",
                    sample.group_distance
                )?;
                writeln!(
                    out,
                    "spacing         {:.2} px, with {:.1}% of the page inked",
                    sample.spacing,
                    100.0 * sample.coverage
                )?;
                writeln!(out, "defaults        --visibility {:.1} --patch {:.1}\n", sample.visibility, sample.patch)?;
                write!(out, "group  elements  colour         area  elongation  angle  crossings  least distance")?;
                sample.groups.iter().enumerate().try_for_each(|(number, group)| {
                    let (colour, distance) = (group.colour.to_string(), group.distances[number]);
                    write!(
                        out,
                        "\n{number:5}  {:8}  {colour:9} {:9.2}  {:10.1}  {:5.0}  {:9.1}  {distance:14.2}",
                        group.elements, group.area, group.elongation, group.orientation, group.crossings
                    )
                })
            }
        }
    }
}

/// Measures how like `sample` the SVG drawing `grown` is. Both must be at the same scale.
pub fn score(sample: impl AsRef<Path>, grown: impl AsRef<Path>, observer: &dyn Observer) -> Result<Likeness> {
    let (pattern, grown) = (Studio::new().pattern(&Layer::of(sample.as_ref()), observer)?, grown.as_ref());
    let drawing = Sample::parse(&sources::sample_bytes(grown)?);
    drawing.and_then(|drawing| Likeness::measure(&pattern, &drawing)).map_err(|fault| fault.in_file(grown))
}
