//! What is measured of a model or a sample. The names of the fields are the keys of `inspect --json`.

use glam::{DVec3, Vec2};
use serde::Serialize;

use super::diagram::drawn_area;
use super::reading::Score;
use super::rules::{self, FaceFacts};
use super::words;
use crate::geom::colour::Colour;
use crate::geom::maths::Planar;
use crate::geom::stats;
use crate::grow;
use crate::pattern::{Analysis, Order, Structure};
use crate::surface::{NONE, Surface};

/// Enough for the faces of a box with a lid, and few enough to read.
const LISTED_FACES: usize = 12;

#[derive(Clone, Debug, Serialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum Facts {
    Model(ModelFacts),
    Sample(SampleFacts),
}

#[derive(Clone, Debug, Serialize)]
pub struct ModelFacts {
    pub triangles: usize,
    pub vertices: usize,
    pub area: f64,
    pub bounds: [DVec3; 2],
    pub parts: usize,
    pub border_edges: usize,
    pub uvs: bool,
    pub vertex_colours: bool,
    pub names: Vec<String>,
    /// The largest, each with the rule that chooses it.
    pub faces: Vec<FaceFacts>,
    pub repairs: String,
    /// What of the file could not be kept.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub notes: Vec<String>,
}

impl ModelFacts {
    pub fn of(surface: &Surface) -> Self {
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
            faces: rules::largest_faces(surface, LISTED_FACES),
            repairs: surface.repairs.to_string(),
            notes: surface.notes.clone(),
        }
    }
}

#[derive(Clone, Debug, Serialize)]
pub struct SampleFacts {
    pub structure: Structure,
    /// The same in sentences, whose wording may change.
    pub description: Vec<String>,
    pub size: Vec2,
    pub paper: Option<Colour>,
    pub tile: bool,
    /// The corners of the box round the ink, or of the tile.
    pub drawn_area: [Vec2; 2],
    pub order: Order,
    pub lines: Option<&'static str>,
    pub marks: usize,
    pub elements: usize,
    /// Mirrored and scaled copies of a photograph's texels.
    pub variants: usize,
    pub cut_motifs: usize,
    pub group_distance: f32,
    pub spacing: f32,
    pub coverage: f32,
    /// Whether it matters what stands beside what, so that seams are matched again.
    pub arranged: bool,
    pub visibility: f32,
    pub patch: f32,
    pub groups: Vec<GroupFacts>,
    /// From 0 to 1: how like the sample a trial of this structure is, and one of the runner-up.
    pub explains: Option<f32>,
    pub runner_up: Option<RunnerUp>,
}

#[derive(Clone, Debug, Serialize)]
pub struct RunnerUp {
    pub structure: Structure,
    pub explains: f32,
}

impl SampleFacts {
    pub fn of(whole: &Analysis, (explains, runner_up): (Option<f32>, Option<Score>)) -> Self {
        let pattern = whole.distribution();
        let group = |(number, members): (usize, &Vec<usize>)| {
            let features = || members.iter().map(|&member| pattern.elements[member].features);
            let others = 0..pattern.groups.len();
            GroupFacts {
                elements: members.len(),
                colour: pattern.elements[members[0]].features.colour,
                area: stats::mean(features().map(|features| features.frame.area())),
                elongation: stats::mean(features().map(|features| features.frame.elongation())),
                orientation: (-features().map(|features| features.heading()).sum::<Vec2>().angle() / 2.0).to_degrees()
                    + 0.0,
                crossings: stats::mean(features().map(|features| features.crossings as f32)),
                distances: others.clone().map(|other| pattern.clearances.group_distance(number, other)).collect(),
                clearances: others.map(|other| pattern.clearances.clearance(number, other)).collect(),
            }
        };
        Self {
            structure: whole.structure(),
            description: words::describe(whole),
            size: pattern.page,
            paper: pattern.paper,
            tile: pattern.period.is_some(),
            drawn_area: drawn_area(pattern),
            order: pattern.order,
            arranged: pattern.is_arranged(),
            lines: pattern.line_spacing.map(|_| if matches!(whole, Analysis::Ruled { .. }) { "ruled" } else { "net" }),
            marks: pattern.elements[..pattern.originals].iter().map(|element| element.marks.len()).sum(),
            elements: pattern.originals,
            variants: pattern.elements.len() - pattern.originals,
            cut_motifs: pattern.cut.len(),
            group_distance: pattern.group_distance,
            spacing: whole.spacing(),
            coverage: whole.coverage(),
            visibility: grow::tuning::default_visibility(pattern),
            patch: grow::tuning::patch_of(whole),
            groups: pattern.groups.iter().enumerate().map(group).collect(),
            explains,
            runner_up: runner_up.map(|(structure, explains)| RunnerUp { structure, explains }),
        }
    }
}

#[derive(Clone, Debug, Serialize)]
pub struct GroupFacts {
    pub elements: usize,
    pub colour: Colour,
    pub area: f32,
    pub elongation: f32,
    /// Degrees anticlockwise from the x axis.
    pub orientation: f32,
    pub crossings: f32,
    /// To each group: the least distance between centres, and the gap kept between shapes.
    pub distances: Vec<f32>,
    pub clearances: Vec<f32>,
}
