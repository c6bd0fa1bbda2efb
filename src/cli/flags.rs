//! The groups of flags that commands share, and how each changes a scene.

use std::path::PathBuf;

use clap::Args;
use engrain::{
    Backend, Colour, Field, Key, Layer, LineKind, Map, Method, Projection, Quantity, Result, Scene, Shading, Strokes,
    Structure, Turn,
};

use super::parse;

/// Copies each flag that was given over the setting of the same name.
macro_rules! given {
    ($flags:expr => $settings:expr; $($name:ident),*) => {
        $(if let Some(value) = $flags.$name.clone() {
            $settings.$name = value.into();
        })*
    };
}

#[derive(Args)]
#[command(next_help_heading = "Job")]
pub struct JobFlags {
    /// A file to write; the extension picks the format. Repeat for more
    #[arg(short, long, value_name = "OUT")]
    pub output: Vec<PathBuf>,
    /// Fixes every random choice [default: 1]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Where batches are scored; the result is the same [default: auto]
    #[arg(long)]
    backend: Option<Backend>,
    /// The colour behind the drawing, or `transparent`
    #[arg(long, value_name = "COLOUR")]
    paper: Option<Colour>,
    /// Use a saved arrangement of the same model and samples instead of growing
    #[arg(long, value_name = "FILE.json")]
    arrangement: Option<PathBuf>,
    /// Write the job as a scene file, for `engrain run`
    #[arg(long, value_name = "FILE.toml")]
    pub save_scene: Option<PathBuf>,
    /// Write counts and timings as JSON
    #[arg(long, value_name = "FILE")]
    pub stats: Option<PathBuf>,
    /// Write SVG for a pen plotter, on a0 to a6, letter, tabloid (each also -landscape) or WxH in mm
    #[arg(long, value_name = "SHEET", value_parser = parse::sheet, num_args = 0..=1, default_missing_value = "auto", help_heading = "Plotting")]
    plot: Option<parse::MaybeSheet>,
    /// The bare border of a plot [default: 15mm]
    #[arg(long, value_name = "LENGTH", value_parser = parse::millimetres, help_heading = "Plotting", requires = "plot")]
    margin: Option<f32>,
    /// The width of the pen's line [default: 0.3mm]
    #[arg(long, value_name = "LENGTH", value_parser = parse::millimetres, help_heading = "Plotting", requires = "plot")]
    pen_width: Option<f32>,
}

impl JobFlags {
    pub fn apply(&self, scene: &mut Scene) {
        given!(self => scene; seed, backend, paper, arrangement);
        if !self.output.is_empty() {
            scene.outputs = self.output.clone();
        }
        if let Some(sheet) = self.plot {
            let plot = scene.plot.get_or_insert_default();
            plot.sheet = sheet;
            given!(self => plot; margin, pen_width);
        }
    }
}

#[derive(Args)]
#[command(next_help_heading = "Reading the sample")]
pub struct ReadingFlags {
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
    /// For a photograph: turn its marks into vector fills
    #[arg(long)]
    trace: bool,
}

impl ReadingFlags {
    pub fn apply(&self, layer: &mut Layer) {
        given!(self => layer; structure, wrap, group_distance, mask, background);
        layer.trace |= self.trace;
    }
}

#[derive(Args)]
#[command(next_help_heading = "Pattern")]
pub struct PatternFlags {
    /// An SVG drawing, a photograph or a built-in. Repeat for more layers
    #[arg(short, long, value_name = "S")]
    pub sample: Vec<PathBuf>,
    /// Ready-made layers: stipple, hatch, cross-hatch, engraving, sketch, woodcut or line. With --sample, in that hand
    #[arg(long)]
    pub style: Option<String>,
    /// Size the pattern so that the unshaded surface would hold about N elements
    #[arg(long, value_name = "N", conflicts_with = "scale")]
    count: Option<u64>,
    /// Model units, or page pixels, for each pixel of the sample
    #[arg(long, value_name = "S")]
    scale: Option<f64>,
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
            if self.count.is_some() || self.scale.is_some() {
                (layer.count, layer.scale) = (self.count, self.scale);
            }
            given!(self => layer; density, colour, method, visibility, patch, variation, overlap, gaps);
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

#[derive(Args)]
#[command(next_help_heading = "Model and light")]
pub struct ModelFlags {
    /// Which way is up: an axis such as z or -y, X,Y,Z, or auto [default: what a 3MF or FBX file says, or else y]
    #[arg(long, value_parser = parse::up, allow_hyphen_values = true)]
    up: Option<parse::MaybeAxis>,
    /// Draw only on this group, object or material. Repeats
    #[arg(long, value_name = "NAME")]
    only: Vec<String>,
    /// Towards a lamp, with an optional :STRENGTH; or `none` for even density. Repeats [default: above the camera's left]
    #[arg(long, value_name = "X,Y,Z", value_parser = parse::lamp, allow_hyphen_values = true)]
    light: Vec<parse::MaybeLamp>,
    /// The share of the light that comes from everywhere [default: 0]
    #[arg(long, value_name = "F")]
    ambient: Option<f32>,
    /// Let the model cast shadows on itself
    #[arg(long)]
    shadows: bool,
    /// Darken hollows, with a strength from 0 to 2
    #[arg(long, value_name = "F", num_args = 0..=1, default_missing_value = "1")]
    occlusion: Option<f32>,
    /// From 0 to 1: how strongly the model's own colours darken the tone [default: 1; in a scene file, 0]
    #[arg(long, alias = "color-tone", value_name = "F", num_args = 0..=1, default_missing_value = "1")]
    colour_tone: Option<f32>,
    /// Colour the model with this picture, in place of its materials
    #[arg(long, value_name = "PICTURE")]
    texture: Option<PathBuf>,
    /// Give marks the colour of the model under them
    #[arg(long, conflicts_with = "colour")]
    tinted: bool,
    /// Give marks the nearest of these colours to the model's
    #[arg(long, value_name = "COLOUR,...", value_parser = parse::colours, conflicts_with = "colour")]
    pens: Option<parse::Colours>,
    /// Faces that meet more sharply form a crease: 0 is faceted, 180 smooth [default: as the file says, or 42]
    #[arg(long, value_name = "DEGREES")]
    crease_angle: Option<f32>,
    /// Draw the model's shadow on the ground
    #[arg(long)]
    ground: bool,
    /// Carve the model from a volume: a file, a folder of slices or a built-in
    #[arg(long, value_name = "VOLUME")]
    pub solid: Option<PathBuf>,
    /// The volume's longest side, in model units [default: the model just fits]
    #[arg(long, value_name = "LENGTH")]
    solid_size: Option<f64>,
    #[command(flatten)]
    picture: PictureFlags,
    #[command(flatten)]
    lines: LineFlags,
    #[command(flatten)]
    export: ExportFlags,
}

#[derive(Args)]
#[command(next_help_heading = "Picture")]
struct PictureFlags {
    /// The picture's size in pixels, or with a unit at --dpi: 120x80mm [default: 1600x1600]
    #[arg(long, alias = "image-size", value_name = "WxH", value_parser = parse::picture_size)]
    size: Option<parse::PictureSize>,
    /// Pixels to the inch on paper [default: 96]
    #[arg(long, value_name = "N", help_heading = "Print")]
    dpi: Option<f32>,
    /// Draw to this scale, such as 1:2. The view is then orthographic
    #[arg(long, value_name = "PAPER:MODEL", value_parser = parse::ratio, help_heading = "Print")]
    print_scale: Option<f64>,
    /// What the model's lengths are in [default: m for glTF, otherwise mm]
    #[arg(long, help_heading = "Print")]
    units: Option<engrain::Unit>,
    /// Draw a scale bar. The view is then orthographic
    #[arg(long, help_heading = "Print")]
    scale_bar: bool,
    /// Degrees round the up axis; 0 looks from +z [default: 45]
    #[arg(long, value_name = "DEGREES")]
    azimuth: Option<f32>,
    /// Degrees above the horizon [default: 15]
    #[arg(long, value_name = "DEGREES")]
    elevation: Option<f32>,
    /// How depth is shown [default: perspective]
    #[arg(long)]
    projection: Option<Projection>,
    /// Magnify the framed view [default: 1]
    #[arg(long, value_name = "F")]
    zoom: Option<f32>,
    /// The point in the middle of the picture [default: the model is centred]
    #[arg(long, value_name = "X,Y,Z", value_parser = parse::vector, allow_hyphen_values = true)]
    target: Option<[f64; 3]>,
    /// Put the camera here, in place of --azimuth and --elevation. It may be inside a room
    #[arg(long, value_name = "X,Y,Z", value_parser = parse::vector, allow_hyphen_values = true, conflicts_with_all = ["azimuth", "elevation"])]
    position: Option<[f64; 3]>,
    /// The angle that the picture's height takes in [default: 40 with --position]
    #[arg(long, value_name = "DEGREES")]
    fov: Option<f32>,
    /// Shade the model itself, where otherwise it is bare paper
    #[arg(long)]
    shaded: bool,
    /// The colour of the model under its ink [default: the paper]
    #[arg(long, alias = "model-color", value_name = "COLOUR")]
    model_colour: Option<Colour>,

    /// Where a PNG is drawn [default: auto]
    #[arg(long)]
    renderer: Option<Backend>,
    /// Write pictures as a turntable of N numbered frames
    #[arg(long, value_name = "N")]
    frames: Option<u32>,
    /// What turns [default: camera]
    #[arg(long)]
    turn: Option<Turn>,
    /// Write only these frames, counted from 1
    #[arg(long, value_name = "FIRST-LAST", value_parser = parse::frame_range)]
    frame_range: Option<[u32; 2]>,
}

#[derive(Args)]
#[command(next_help_heading = "Lines")]
struct LineFlags {
    /// Draw contours, creases, borders and intersections
    #[arg(long)]
    outline: bool,
    /// Leave out the outlines that a style turns on
    #[arg(long, conflicts_with_all = ["outline", "lines", "hidden_lines", "outline_sample"])]
    no_outline: bool,
    /// In thousandths of the picture's height [default: 1.3]
    #[arg(long, value_name = "F")]
    outline_width: Option<f32>,
    /// Draw just these kinds of line
    #[arg(long, value_name = "KIND,...", value_delimiter = ',')]
    lines: Vec<LineKind>,
    /// How many suggestive contours, ridges and valleys: 0.5 for few, 2 for many [default: 1]
    #[arg(long, value_name = "F")]
    detail: Option<f32>,
    /// Draw hidden edges, dashed
    #[arg(long)]
    hidden_lines: bool,
    /// Leave a bare strip behind a part that passes in front of another, in thousandths of the picture's height
    #[arg(long, value_name = "F", num_args = 0..=1, default_missing_value = "4")]
    halo: Option<f32>,
    /// The colour of the lines [default: black, or white on dark paper]
    #[arg(long, alias = "outline-color", value_name = "COLOUR")]
    outline_colour: Option<Colour>,
    /// Draw the lines with the strokes of this sample
    #[arg(long, value_name = "S")]
    outline_sample: Option<PathBuf>,
}

impl LineFlags {
    fn apply(&self, model: &mut engrain::Model) {
        given!(self => model; outline_width, detail, halo, outline_colour, outline_sample);
        if !self.lines.is_empty() {
            model.lines = Some(self.lines.clone());
        }
        model.hidden_lines |= self.hidden_lines;
        let is_asked = self.outline || self.hidden_lines || !self.lines.is_empty();
        let is_styled = self.halo.is_some() || self.outline_colour.is_some() || self.outline_sample.is_some();
        model.outline = (model.outline || is_asked || is_styled) && !self.no_outline;
    }
}

#[derive(Args)]
#[command(next_help_heading = "3D files")]
struct ExportFlags {
    /// What strokes become [default: lines in OBJ, ribbons in GLB, tubes in STL]
    #[arg(long)]
    strokes: Option<Strokes>,
    /// Raise marks off the surface, in model units [default: just enough to avoid z-fighting]
    #[arg(long, value_name = "D")]
    lift: Option<f64>,
    /// Leave the model out
    #[arg(long)]
    marks_only: bool,
    /// Write the ink as a texture in the model's UV space; OBJ and GLB outputs then use it
    #[arg(long, value_name = "FILE.png")]
    bake: Option<PathBuf>,
    /// The texture's side in pixels [default: 2048]
    #[arg(long, value_name = "N")]
    bake_size: Option<u32>,
}

impl ModelFlags {
    /// Gives the picture the shape of the sheet that `job` plots on, so that the model fills that; unless its size or
    /// its framing was given.
    pub fn frame_plot(&self, job: &JobFlags, scene: &mut Scene) {
        let is_free = job.plot.is_some() && self.picture.size.is_none() && scene.camera.span.is_none();
        if let Some(plot) = scene.plot.filter(|_| is_free && scene.model.is_some()) {
            let room = plot.sheet.unwrap_or(engrain::Plot::A4).map(|side| side - 2.0 * plot.margin);
            scene.camera.size = room.map(|side| ((1600.0 * side / room[0].min(room[1])) as u32).clamp(1600, 16_000));
        }
    }

    pub fn apply(&self, scene: &mut Scene) -> Result<()> {
        let (picture, export) = (&self.picture, &self.export);
        if let Some(model) = &mut scene.model {
            if let Some(up) = self.up {
                (model.up, model.auto_up) = (up.unwrap_or(model.up), Some(up.is_none()));
            }
            given!(self => model; solid, solid_size, texture, crease_angle);
            model.colour_tone = self.colour_tone.or(self.texture.as_ref().map(|_| 1.0)).unwrap_or(model.colour_tone);
            model.ground |= self.ground;
            self.lines.apply(model);
            model.colour = picture.model_colour.or(model.colour);
            model.shaded |= picture.shaded;
        }
        for layer in &mut scene.layers {
            layer.only.extend(self.only.iter().cloned());
            layer.tinted |= self.tinted;
            given!(self => layer; pens);
        }
        if !self.light.is_empty() {
            scene.light.lamps = Some(self.light.iter().flatten().copied().collect());
        }
        given!(self => scene.light; ambient, occlusion);
        scene.camera.position.take_if(|_| picture.azimuth.is_some() || picture.elevation.is_some());
        given!(picture => scene.print; dpi);
        scene.print.scale = picture.print_scale.or(scene.print.scale);
        scene.print.unit = picture.units.or(scene.print.unit);
        scene.print.scale_bar |= picture.scale_bar;
        if picture.print_scale.is_some() || picture.scale_bar {
            scene.camera.projection = Projection::Orthographic;
        }
        scene.camera.size = picture.size.map_or(scene.camera.size, |size| size.pixels(scene.print.dpi));
        given!(picture => scene.camera; azimuth, elevation, projection, zoom, target, position, fov);
        given!(picture => scene; renderer);
        given!(export => scene.export; strokes, lift, bake, bake_size);
        scene.light.shadows |= self.shadows;
        scene.export.marks_only |= export.marks_only;
        picture.frames.into_iter().for_each(|count| scene.frames.get_or_insert_default().count = count);
        match &mut scene.frames {
            Some(frames) => {
                (frames.turn, frames.range) =
                    (picture.turn.unwrap_or(frames.turn), picture.frame_range.or(frames.range))
            }
            None if picture.turn.is_some() || picture.frame_range.is_some() => {
                return Err(engrain::Error::setting("frames", "is needed for --turn and --frame-range"));
            }
            None => {}
        }
        Ok(())
    }
}

#[derive(Args)]
pub struct SolidFlags {
    /// An NRRD or .vol file, a folder of PNG slices, or a built-in
    exemplar: PathBuf,
    /// Voxels along each side of the result
    #[arg(long, value_name = "N", default_value_t = 128)]
    size: u32,
    /// A .nrrd or .vol file, a .png that shows the cube, or a folder for slices. Repeat for more
    #[arg(short, long, value_name = "OUT", required = true)]
    output: Vec<PathBuf>,
    /// The way the grain runs [default: none]
    #[arg(long)]
    field: Option<engrain::Flow>,
    /// The slant of a slanted or zigzag field [default: 35]
    #[arg(long, value_name = "DEGREES")]
    angle: Option<f32>,
    /// For --field keys: at=X,Y,Z:direction=X,Y,Z, in a cube from 0 to 1. Repeats
    #[arg(long, value_parser = parse::key)]
    key: Vec<Key>,
    /// Whether the exemplar wraps [default: found from it]
    #[arg(long, value_name = "yes|no", num_args = 0..=1, default_missing_value = "yes", value_parser = clap::builder::BoolishValueParser::new(), hide_possible_values = true)]
    wrap: Option<bool>,
    /// Make a result that wraps
    #[arg(long)]
    seamless: bool,
    /// From 0 to 1: how far the result strays from a tiling [default: 0.5]
    #[arg(long, value_name = "F")]
    jitter: Option<f32>,
    /// Passes of correction at each level [default: 2]
    #[arg(long, value_name = "N")]
    corrections: Option<u32>,
    /// Fixes every random choice [default: 1]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Where correction runs; the result is the same [default: auto]
    #[arg(long)]
    backend: Option<Backend>,
    /// Write counts and timings as JSON
    #[arg(long, value_name = "FILE")]
    pub stats: Option<PathBuf>,
}

impl SolidFlags {
    pub fn job(&self) -> engrain::Solid {
        let mut job = engrain::Solid::of(&self.exemplar, self.size);
        given!(self => job; field, angle, wrap, jitter, corrections, seed, backend);
        (job.keys, job.seamless, job.outputs) = (self.key.clone(), self.seamless, self.output.clone());
        job
    }
}
