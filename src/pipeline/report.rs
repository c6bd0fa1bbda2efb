//! A description of one model or sample, for people and for programs.

use std::fmt;

use serde::Serialize;

use super::facts::{Facts, GroupFacts, ModelFacts, SampleFacts};
use super::mesh::Mesh;
use super::pattern::Pattern;
use crate::pattern::Structure;

/// A description of one file. It displays as text for people, and serialises for programs.
#[derive(Clone, Debug, Serialize)]
#[serde(transparent)]
pub struct Report {
    facts: Facts,
}

impl Mesh {
    /// Its size, its parts and names, and what was repaired.
    pub fn report(&self) -> Report {
        Report { facts: Facts::Model(ModelFacts::of(&self.surface)) }
    }
}

impl Pattern {
    /// What the analysis decided.
    pub fn report(&self) -> Report {
        Report { facts: Facts::Sample(SampleFacts::of(&self.analysed, self.scores())) }
    }
}

impl fmt::Display for Report {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.facts {
            Facts::Model(model) => write_model(model, out),
            Facts::Sample(sample) => write_sample(sample, out).and_then(|()| write_scores(sample, out)),
        }
    }
}

fn yes(holds: bool) -> &'static str {
    if holds { "yes" } else { "no" }
}

fn write_model(model: &ModelFacts, out: &mut fmt::Formatter<'_>) -> fmt::Result {
    let [low, high] = model.bounds.map(|corner| corner.as_vec3());
    writeln!(out, "triangles       {}", model.triangles)?;
    writeln!(out, "vertices        {}", model.vertices)?;
    writeln!(out, "area            {}", model.area as f32)?;
    writeln!(out, "bounds          {low} to {high}")?;
    writeln!(out, "parts           {}", model.parts)?;
    writeln!(out, "border edges    {}", model.border_edges)?;
    writeln!(out, "UVs             {}", yes(model.uvs))?;
    writeln!(out, "vertex colours  {}", yes(model.vertex_colours))?;
    writeln!(out, "names           {:?}", model.names)?;
    for (face, title) in model.faces.iter().zip(std::iter::once("largest faces").chain(std::iter::repeat(""))) {
        let shape = face.normal.map_or("curved".into(), |normal| format!("flat, towards {normal}"));
        let side = if face.inside { "inside" } else { "outside" };
        writeln!(out, "{title:15} {:27} area {:<10} {side}, {shape}", face.rule, super::printing::rounded(face.area))?;
    }
    model.notes.iter().try_for_each(|note| writeln!(out, "note            {note}"))?;
    write!(out, "repairs         {}", if model.repairs.is_empty() { "none" } else { &model.repairs })
}

fn write_sample(sample: &SampleFacts, out: &mut fmt::Formatter<'_>) -> fmt::Result {
    let SampleFacts { size, drawn_area: [low, high], elements, marks, cut_motifs, group_distance, spacing, .. } =
        sample;
    writeln!(out, "structure       {} (--structure overrides)", sample.structure.name())?;
    sample.description.iter().try_for_each(|sentence| writeln!(out, "                {sentence}"))?;
    writeln!(out, "page            {} x {} px", size.x, size.y)?;
    writeln!(out, "paper           {}", sample.paper.map_or("none".into(), |paper| paper.to_string()))?;
    writeln!(out, "tile            {} (--wrap overrides)", yes(sample.tile))?;
    write!(out, "drawn area      {low:.1} to {high:.1}")?;
    // Sketched strokes and quilts are not copied as elements, so nothing that follows applies to them.
    if sample.structure == Structure::Quilt || (sample.structure == Structure::Strokes && sample.lines.is_none()) {
        return write!(out, "\ninked           {:.1}% of the page", 100.0 * sample.coverage);
    }
    writeln!(out)?;
    writeln!(out, "order           {}", format!("{:?}", sample.order).to_lowercase())?;
    writeln!(out, "long lines      {}", sample.lines.unwrap_or("no"))?;
    writeln!(out, "elements        {elements} of {marks} marks; {cut_motifs} cut by the rim are set aside")?;
    writeln!(out, "motifs          marks within {group_distance:.2} px of each other (--group-distance overrides)")?;
    writeln!(out, "spacing         {spacing:.2} px, with {:.1}% of the page inked", 100.0 * sample.coverage)?;
    writeln!(out, "defaults        --visibility {:.1} --patch {:.1}", sample.visibility, sample.patch)?;
    write_groups(&sample.groups, out)
}

fn write_scores(sample: &SampleFacts, out: &mut fmt::Formatter<'_>) -> fmt::Result {
    let own = sample.explains.map(|explains| ("\nchosen   ", sample.structure, explains));
    let other = sample.runner_up.as_ref().map(|other| ("runner-up", other.structure, other.explains));
    own.into_iter().chain(other).try_for_each(|(title, structure, explains)| {
        write!(out, "\n{title}       {}, which explains {:.0}% of the ink", structure.name(), 100.0 * explains)
    })
}

fn write_groups(groups: &[GroupFacts], out: &mut fmt::Formatter<'_>) -> fmt::Result {
    write!(out, "\ngroup  elements  colour         area  elongation  angle  crossings  least distance")?;
    for (number, group) in groups.iter().enumerate() {
        let GroupFacts { elements, area, elongation, orientation, crossings, .. } = group;
        let (colour, distance) = (group.colour.to_string(), group.distances[number]);
        write!(out, "\n{number:5}  {elements:8}  {colour:9} {area:9.2}  {elongation:10.1}  ")?;
        write!(out, "{orientation:5.0}  {crossings:9.1}  {distance:14.2}")?;
    }
    Ok(())
}
