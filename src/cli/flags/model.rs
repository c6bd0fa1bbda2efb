//! The flags for the model, its light, the camera and the outlines.

use std::path::PathBuf;

use clap::Args;
use engrain::{Backend, Colour, LineKind, Projection, Result, Scene, Strokes, Turn};

use super::JobFlags;
use super::relief::ReliefFlags;
use super::scene::SceneFlags;
use crate::cli::parse;

#[derive(Args)]
#[command(next_help_heading = "Model and light")]
pub struct ModelFlags {
    /// Which way is up: an axis such as z or -y, X,Y,Z, or auto [default: what a 3MF or FBX file says, or else y]
    #[arg(long, value_parser = parse::up, allow_hyphen_values = true)]
    up: Option<parse::MaybeAxis>,
    /// Draw only on this group, object or material; or on the faces that pass some rules, joined by colons: at=X,Y,Z,
    /// facing=up|down|side, z=FROM..TO (or x, y), outside, inside. Repeats
    #[arg(long, value_name = "NAME|RULE")]
    only: Vec<String>,
    /// Keep this group, object or material bare, or these faces. Repeats
    #[arg(long, value_name = "NAME|RULE")]
    except: Vec<String>,
    /// Take this group, object or material out of the model. Repeats
    #[arg(long, value_name = "NAME")]
    without: Vec<String>,
    /// Towards a lamp, with an optional :STRENGTH; or `none` for even density. Repeats [default: above the camera's left]
    #[arg(long, value_name = "X,Y,Z", value_parser = parse::lamp, allow_hyphen_values = true)]
    light: Vec<parse::MaybeLamp>,
    /// The share of the light that comes from everywhere [default: 0]
    #[arg(long, value_name = "F")]
    ambient: Option<f32>,
    /// Let the model cast shadows on itself
    #[arg(long)]
    shadows: bool,
    /// How wide each lamp looks, which softens its shadows [default: hard on the model, soft on the ground]
    #[arg(long, value_name = "DEGREES")]
    lamp_size: Option<f32>,
    /// Draw only this part of the tone [default: all]
    #[arg(long)]
    draws: Option<engrain::Draws>,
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
    scene: SceneFlags,
    #[command(flatten)]
    picture: PictureFlags,
    #[command(flatten)]
    lines: LineFlags,
    #[command(flatten)]
    export: ExportFlags,
    #[command(flatten)]
    relief: ReliefFlags,
}

#[derive(Args)]
#[command(next_help_heading = "Picture")]
struct PictureFlags {
    /// The picture's size in pixels, or on paper at --dpi: 120x80mm, a4 [default: 1600x1600]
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
    /// Turn the camera anticlockwise about its line of sight [default: 0]
    #[arg(long, value_name = "DEGREES")]
    roll: Option<f32>,
    /// How depth is shown [default: perspective]
    #[arg(long)]
    projection: Option<Projection>,
    /// Shift the lens to the right and up, by shares of the picture's height
    #[arg(long, value_name = "X,Y", value_parser = parse::pair, allow_hyphen_values = true)]
    shift: Option<[f32; 2]>,
    /// Magnify the framed view [default: 1]
    #[arg(long, value_name = "F")]
    zoom: Option<f32>,
    /// The height of the picture at the target, in model units [default: the model just fits]
    #[arg(long, value_name = "D", conflicts_with = "position")]
    span: Option<f64>,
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
    /// In thousandths of the picture's height, or on paper: 0.35mm [default: 1.3]
    #[arg(long, value_name = "F", value_parser = parse::line_width)]
    outline_width: Option<parse::LineWidth>,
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
    fn apply(&self, model: &mut engrain::Model, print: &mut engrain::Print) {
        match self.outline_width {
            Some(parse::LineWidth::Thousandths(width)) => (model.outline_width, print.outline_width) = (width, None),
            Some(parse::LineWidth::Millimetres(width)) => print.outline_width = Some(width),
            None => {}
        }
        given!(self => model; detail, halo, outline_colour, outline_sample);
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
    /// What strokes become [default: lines in OBJ, ribbons in GLB, tubes in the rest]
    #[arg(long)]
    strokes: Option<Strokes>,
    /// Raise marks off the surface, in model units [default: just enough to avoid z-fighting]
    #[arg(long, value_name = "D")]
    lift: Option<f64>,
    /// Leave the model out
    #[arg(long)]
    marks_only: bool,
    /// For --bake, lay out new texture coordinates though the model has some
    #[arg(long)]
    unwrap: bool,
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
        let is_free =
            job.plot.is_some() && self.picture.size.is_none() && (scene.camera.span.is_none() || scene.sheet.is_some());
        if is_free {
            scene.fit_to_sheet();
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
            model.without.extend(self.without.iter().cloned());
            model.ground |= self.ground;
            self.lines.apply(model, &mut scene.print);
            model.colour = picture.model_colour.or(model.colour);
            model.shaded |= picture.shaded;
        }
        for layer in &mut scene.layers {
            layer.only.extend(self.only.iter().cloned());
            layer.except.extend(self.except.iter().cloned());
            layer.tinted |= self.tinted;
            given!(self => layer; pens, draws);
        }
        if !self.light.is_empty() {
            scene.light.lamps = Some(self.light.iter().flatten().copied().collect());
        }
        given!(self => scene.light; ambient, occlusion, lamp_size);
        scene.camera.position.take_if(|_| picture.azimuth.is_some() || picture.elevation.is_some());
        let is_new_sheet = self.scene.apply(scene)?;
        if is_new_sheet && scene.print.dpi == engrain::Print::default().dpi {
            scene.print.dpi = engrain::Sheet::DPI;
        }
        given!(picture => scene.print; dpi);
        scene.print.scale = picture.print_scale.or(scene.print.scale);
        scene.print.unit = picture.units.or(scene.print.unit);
        scene.print.scale_bar |= picture.scale_bar;
        if (picture.print_scale.is_some() || picture.scale_bar) && scene.camera.projection != Projection::Isometric {
            scene.camera.projection = Projection::Orthographic;
        }
        scene.camera.size = picture.size.map_or(scene.camera.size, |size| size.pixels(scene.print.dpi));
        scene.print.size = picture.size.map_or(scene.print.size, parse::PictureSize::millimetres);
        if picture.size.is_none() && (is_new_sheet || (scene.sheet.is_some() && picture.dpi.is_some())) {
            scene.fit_to_sheet();
        }
        given!(picture => scene.camera; azimuth, elevation, roll, projection, shift, zoom, span, target, position, fov);
        given!(picture => scene; renderer);
        given!(export => scene.export; strokes, lift, bake, bake_size);
        scene.light.shadows |= self.shadows;
        let is_lit = self.light.iter().any(Option::is_some) || self.shadows || self.occlusion.is_some();
        self.relief.apply(scene, is_lit)?;
        scene.export.marks_only |= export.marks_only;
        scene.export.unwrap |= export.unwrap;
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
