//! The flags that read a sample and set a layer's pattern.

use std::path::PathBuf;

use clap::Args;
use engrain::{Colour, Field, Key, Layer, Map, Method, Quantity, Result, Scene, Shading, Structure};

use crate::cli::parse;

#[derive(Args)]
#[command(next_help_heading = "Reading the sample")]
pub struct ReadingFlags {
    /// Use only this part of the sample, in its pixels
    #[arg(long, value_name = "LEFT,TOP,WIDTH,HEIGHT", value_parser = parse::rectangle)]
    crop: Option<[f32; 4]>,
    /// Whether the sample is a tile [default: found from the sample]
    #[arg(long, value_name = "yes|no", num_args = 0..=1, default_missing_value = "yes", value_parser = clap::builder::BoolishValueParser::new(), hide_possible_values = true)]
    wrap: Option<bool>,
    /// What the sample is a drawing of [default: found from the sample]
    #[arg(long, value_name = "KIND")]
    structure: Option<Structure>,
    /// Marks nearer than this are one motif [default: found from the sample]
    #[arg(long, value_name = "PX")]
    group_distance: Option<f32>,
    /// For a photograph: a picture that is white on its marks
    #[arg(long, value_name = "PICTURE")]
    mask: Option<PathBuf>,
    /// For a photograph: the colour between its marks [default: found from the sample]
    #[arg(long, value_name = "COLOUR")]
    background: Option<Colour>,
    /// For a photograph: how far a mark's colour is from the background's, from 0 to 1 [default: found from the sample]
    #[arg(long, value_name = "F")]
    threshold: Option<f32>,
    /// For a photograph: turn its marks into vector fills. With `--structure quilt`: draw the lines that a pen would
    #[arg(long)]
    trace: bool,
}

impl ReadingFlags {
    pub fn apply(&self, layer: &mut Layer) {
        given!(self => layer; crop, structure, wrap, group_distance, mask, background, threshold);
        layer.trace |= self.trace;
    }
}

#[derive(Args)]
#[command(next_help_heading = "Pattern")]
pub struct PatternFlags {
    /// An SVG drawing, a photograph or a built-in. Repeat for more layers
    #[arg(short, long, value_name = "S")]
    pub sample: Vec<PathBuf>,
    /// Ready-made layers: stipple, hatch, cross-hatch, engraving, sketch, woodcut, line, patent or architect. With --sample, in that hand
    #[arg(long)]
    pub style: Option<String>,
    /// Size the pattern so that the unshaded surface would hold about N elements
    #[arg(long, value_name = "N", conflicts_with = "scale")]
    count: Option<u64>,
    /// Model units, or page pixels, for each pixel of the sample
    #[arg(long, value_name = "S")]
    scale: Option<f64>,
    /// The usual distance between elements, in model units or page pixels, or with a unit: 3mm
    #[arg(long, value_name = "LENGTH", conflicts_with_all = ["count", "scale"])]
    spacing: Option<engrain::Length>,
    /// The distance from one line to the next, or the length of one brick: 2mm
    #[arg(long, value_name = "LENGTH", conflicts_with_all = ["count", "scale", "spacing"])]
    pitch: Option<engrain::Length>,
    /// The factor on marks per area; higher is denser [default: 1]
    #[arg(long, value_name = "F")]
    density: Option<f32>,
    /// The factor on each mark's ink [default: 1]
    #[arg(long, value_name = "F")]
    weight: Option<f32>,
    /// Replace the sample's colours
    #[arg(long, alias = "color")]
    colour: Option<Colour>,
    /// How elements are chosen and placed [default: grow]
    #[arg(long)]
    method: Option<Method>,
    /// How far an element sees, in the sample's pixels [default: from the sample]
    #[arg(long, value_name = "PX")]
    visibility: Option<f32>,
    /// Along a path, and for --method lloyd: how many rings of neighbours are compared [default: 5 along a path]
    #[arg(long, value_name = "N")]
    rings: Option<u32>,
    /// How far one copied patch reaches, in the sample's pixels [default: from the sample]
    #[arg(long, value_name = "PX")]
    patch: Option<f32>,
    /// From 0 to 1: how freely similar elements exchange size, angle and colour [default: 0]
    #[arg(long, value_name = "F")]
    variation: Option<f32>,
    /// From 0 to 1: by what share of their breadth marks may overlap [default: 0]
    #[arg(long, value_name = "F")]
    overlap: Option<f32>,
    /// A place from which growth spreads. Repeats
    #[arg(long, value_name = "X,Y[,Z]", value_parser = parse::point, allow_hyphen_values = true)]
    start: Vec<parse::Point>,
    /// What shows between a photograph's marks on a page [default: sample]
    #[arg(long)]
    gaps: Option<engrain::Gaps>,
    #[command(flatten)]
    reading: ReadingFlags,
    #[command(flatten)]
    fields: FieldFlags,
    #[command(flatten)]
    tone: ToneFlags,
}

#[derive(Args)]
#[command(next_help_heading = "Direction, keys and maps")]
struct FieldFlags {
    /// Where the sample's up points [default: up]
    #[arg(long)]
    field: Option<Field>,
    /// Turn the field anticlockwise by this many degrees
    #[arg(long, value_name = "DEGREES")]
    angle: Option<f32>,
    /// How calm a hatching field is: 0.3 follows small features, 3 only the large form [default: 1]
    #[arg(long, value_name = "F")]
    calm: Option<f32>,
    /// The centre of an around or radial field
    #[arg(long, alias = "center", value_name = "X,Y[,Z]", value_parser = parse::point, allow_hyphen_values = true)]
    centre: Option<parse::Point>,
    /// The axis of an around, radial or sections field
    #[arg(long, value_name = "X,Y,Z", value_parser = parse::vector, allow_hyphen_values = true)]
    axis: Option<[f64; 3]>,
    /// Values at a place: at=X,Y,Z:radius=R, then any of :scale=F :density=F :weight=F :direction=X,Y,Z :operators=dilate,erode,open,close,expand=COLOUR,contract=COLOUR. Repeats
    #[arg(long, value_parser = parse::key)]
    key: Vec<Key>,
    /// A picture, or `vertex-colours`, whose brightness sets the scale
    #[arg(long, value_name = "FILE")]
    scale_map: Option<PathBuf>,
    /// The same for density
    #[arg(long, value_name = "FILE")]
    density_map: Option<PathBuf>,
    /// The same for ink weight
    #[arg(long, value_name = "FILE")]
    weight_map: Option<PathBuf>,
    /// A map's factors at black and at white [default: 0.4,1 for scale, otherwise 0,1]
    #[arg(long, value_name = "BLACK,WHITE", value_parser = parse::pair)]
    map_range: Option<[f32; 2]>,
}

#[derive(Args)]
#[command(next_help_heading = "Tone")]
struct ToneFlags {
    /// How the pattern gets lighter [default: spacing]
    #[arg(long)]
    shade: Option<Shading>,
    /// The density in the light, where 1 is the sample's [default: 0]
    #[arg(long, value_name = "F")]
    lightest: Option<f32>,
    /// The density in the dark [default: as dense as marks can be without touching]
    #[arg(long, value_name = "F")]
    darkest: Option<f32>,
    /// The share of the paper under ink in the dark, whatever the sample
    #[arg(long, value_name = "F", conflicts_with = "darkest")]
    cover: Option<f32>,
    /// Above 1, middle tones are lighter
    #[arg(long, value_name = "F")]
    gamma: Option<f32>,
    /// The darknesses, from 0 to 1, over which density goes from lightest to darkest
    #[arg(long, value_name = "FROM,TO", value_parser = parse::pair)]
    tone_range: Option<[f32; 2]>,
}

impl PatternFlags {
    /// Replaces the layers if a sample or a style was given, then changes every layer.
    pub fn apply(&self, scene: &mut Scene) -> Result<()> {
        if let Some(style) = &self.style {
            scene.apply_style(style)?;
            // A style with no layers has only its lines to draw in that hand.
            if let (Some(model), [], [sample]) = (&mut scene.model, &scene.layers[..], &self.sample[..]) {
                model.outline_sample = Some(sample.clone());
            } else if self.sample.len() > scene.layers.len() {
                let cause = format!(
                    "is given {} times, but {style} has only {} to draw",
                    self.sample.len(),
                    scene.layers.len()
                );
                return Err(engrain::Error::setting("sample", cause));
            }
            let samples = self.sample.iter().chain(self.sample.last().into_iter().cycle());
            scene.layers.iter_mut().zip(samples).for_each(|(layer, sample)| layer.sample = sample.clone());
        } else if !self.sample.is_empty() {
            scene.layers = self.sample.iter().map(Layer::of).collect();
        }
        let fields = &self.fields;
        for layer in &mut scene.layers {
            if self.count.is_some() || self.scale.is_some() || self.spacing.or(self.pitch).is_some() {
                (layer.count, layer.scale, layer.spacing, layer.pitch) =
                    (self.count, self.scale, self.spacing, self.pitch);
            }
            given!(self => layer; density, colour, method, visibility, rings, patch, variation, overlap, gaps);
            layer.starts.extend(self.start.iter().cloned());
            given!(fields => layer; field, calm, centre, axis);
            layer.darkest.take_if(|_| self.tone.cover.is_some());
            given!(self.tone => layer; shade, lightest, darkest, cover, gamma, tone_range);
            self.reading.apply(layer);
            // A style's layers keep their angles and weights relative to each other.
            layer.angle += fields.angle.unwrap_or(0.0);
            layer.weight *= self.weight.unwrap_or(1.0);
            layer.keys.extend(fields.key.iter().cloned());
            for (controls, source, black) in [
                (Quantity::Scale, &fields.scale_map, 0.4),
                (Quantity::Density, &fields.density_map, 0.0),
                (Quantity::Weight, &fields.weight_map, 0.0),
            ] {
                let Some(source) = source else { continue };
                let mut map = Map::default();
                (map.controls, map.source, map.range) =
                    (controls, source.clone(), fields.map_range.unwrap_or([black, 1.0]));
                layer.maps.push(map);
            }
        }
        Ok(())
    }
}
