//! Writes a grown scene to its outputs. No file is replaced until all are complete.

use std::path::{Path, PathBuf};
use std::time::Instant;

use glam::Vec2;

use super::artwork::{Artwork, Stats};
use super::outputs::{self, Format};
use super::settings::{Scene, Turn};
use super::stage::{FittedPage, Substrate};
use crate::drape::flat::{Drawing, Item};
use crate::drape::{DrapeOptions, Ink};
use crate::error::Result;
use crate::export::assembly::{Assembly, Strokes};
use crate::export::{glb, json, obj, plot, project, stl, svg};
use crate::field::Shade;
use crate::files::Staged;
use crate::geom::colour::Colour;
use crate::geom::mark::Mark;
use crate::geom::volume::Volume;
use crate::observer::{Observer, checkpoint};
use crate::render::occlusion::Occluders;
use crate::render::{self, Pixels, Renderer, Subject};
use crate::surface::Surface;

/// The sheet on which a model is plotted if none is named, in millimetres.
pub const A4: [f32; 2] = [210.0, 297.0];
/// How far exported curves may stray, and how far marks are raised by default, on a diagonal of 2.
const TOLERANCE: f32 = 1.5e-4;
const LIFT: f32 = 4e-4;

struct Writer<'a> {
    artwork: &'a Artwork,
    scene: &'a Scene,
    observer: &'a dyn Observer,
    staged: Staged,
    draping: f64,
    /// The processor, once the device has failed.
    renderer: crate::gpu::Backend,
}

impl Artwork {
    /// Writes the outputs of `scene`, which may differ from the scene that was grown in its camera, paper,
    /// export settings and outputs.
    pub fn write(&self, scene: &Scene, observer: &dyn Observer) -> Result<Stats> {
        scene.check()?;
        scene.check_outputs()?;
        if outputs::of_format(scene, &[Format::Svg]).next().is_some()
            && self.layer_looks().iter().any(|layer| layer.photo.is_some())
        {
            observer.notice("an SVG holds a photograph's marks as flat fills; a PNG shows them as photographed");
        }
        let start = Instant::now();
        let mut writer = Writer {
            artwork: self,
            scene,
            observer,
            staged: Staged::default(),
            draping: 0.0,
            renderer: scene.renderer,
        };
        for path in outputs::of_format(scene, &[Format::Json]) {
            writer.staged.write(path, |out| json::write(&self.layers(), self.stage.surface(), out))?;
        }
        match &self.stage {
            Substrate::Page(sheet) => writer.page(sheet)?,
            Substrate::Model { surface, volume } => {
                writer.geometry(surface, volume.as_deref())?;
                writer.pictures(surface, volume.as_deref())?;
            }
        }
        checkpoint(observer, "writing", 1.0)?;
        writer.staged.commit()?;
        let mut stats = self.stats.clone();
        (stats.seconds.drape, stats.seconds.write) = (writer.draping, start.elapsed().as_secs_f64() - writer.draping);
        Ok(stats)
    }
}

impl Writer<'_> {
    fn drape<T>(&mut self, work: impl FnOnce() -> T) -> Result<T> {
        checkpoint(self.observer, "draping", 0.0)?;
        let (start, ink) = (Instant::now(), work());
        self.draping += start.elapsed().as_secs_f64();
        checkpoint(self.observer, "writing", 0.0).map(|()| ink)
    }

    fn png(&mut self, path: &Path, pixels: &Pixels) -> Result<()> {
        self.staged.write(path, |out| render::write_png(pixels, out))
    }

    fn svg(&mut self, path: &Path, drawing: &Drawing) -> Result<()> {
        let Some(settings) = self.scene.plot else { return self.staged.write(path, |out| svg::write(drawing, out)) };
        let enlarge = self.scene.model.is_some();
        let natural =
            if enlarge { Vec2::from_array(A4) } else { drawing.size * plot::MM_PER_PIXEL + 2.0 * settings.margin };
        let sheet = plot::Sheet {
            size: settings.sheet.map_or(natural, Vec2::from_array),
            margin: settings.margin,
            pen: settings.pen_width,
            enlarge,
        };
        let share = sheet.scale(drawing.size) / plot::MM_PER_PIXEL;
        if !enlarge && share < 0.999 {
            self.observer.notice(&format!("the drawing is reduced to {:.0}% to fit the sheet", 100.0 * share));
        }
        self.staged.write(path, |out| plot::write(drawing, sheet, out))
    }

    fn page(&mut self, sheet: &FittedPage) -> Result<()> {
        let (artwork, scene) = (self.artwork, self.scene);
        let zoom = scene.page.as_ref().map_or(1.0, |page| page.zoom);
        for path in outputs::of_format(scene, &[Format::Png]) {
            super::check::picture_size("zoom", (sheet.size * zoom).as_dvec2().to_array())?;
            self.png(path, &artwork.page_picture(scene, sheet, zoom))?;
        }
        for path in outputs::of_format(scene, &[Format::Svg]) {
            let drawing = self.drape(|| artwork.drawing(scene, sheet))?;
            self.svg(path, &drawing)?;
        }
        Ok(())
    }

    fn geometry(&mut self, surface: &Surface, volume: Option<&Volume>) -> Result<()> {
        let (artwork, scene, export) = (self.artwork, self.scene, &self.scene.export);
        let (look, layers) = (artwork.look(scene, 0.0), artwork.layer_looks());
        let mut baked = None;
        if let Some(path) = &export.bake {
            let tolerance = 0.1 * surface.area().sqrt() as f32 / export.bake_size as f32;
            let ink = self.drape(|| {
                artwork.ink(surface, DrapeOptions { lines: false, spreads: true, photos: true, tolerance }, false)
            })?;
            let texture =
                render::bake::bake(Subject { surface, ink: &ink, layers: &layers, volume }, &look, export.bake_size);
            self.png(path, baked.insert(texture))?;
        }
        for path in outputs::of_format(scene, &[Format::Obj, Format::Glb, Format::Stl]) {
            let format = Format::of(path);
            let strokes = export.strokes.unwrap_or(match format {
                Some(Format::Obj) => Strokes::Lines,
                Some(Format::Stl) => Strokes::Tubes,
                _ => Strokes::Ribbons,
            });
            let texture = baked.clone().filter(|_| format != Some(Format::Stl));
            let options = DrapeOptions {
                lines: strokes != Strokes::Ribbons,
                spreads: false,
                photos: strokes != Strokes::Tubes,
                tolerance: TOLERANCE,
            };
            let ink = if texture.is_some() { Ink::new() } else { self.drape(|| artwork.ink(surface, options, false))? };
            let lift = export.lift.map_or(if strokes == Strokes::Tubes { 0.0 } else { LIFT }, |lift| {
                (lift / surface.unit).min(1e6) as f32
            });
            let mut assembly = Assembly::new(surface, &ink, strokes, lift);
            for (number, atlas) in layers.iter().enumerate().filter_map(|(number, layer)| {
                Some((number, layer.photo.filter(|_| options.photos && texture.is_none())?))
            }) {
                assembly.texture_layer(number, render::from_floats(atlas));
            }
            if !export.marks_only {
                assembly.add_model(look.coat.over(Colour::WHITE), texture);
            }
            match format {
                Some(Format::Obj) => self.obj(path, &assembly)?,
                Some(Format::Stl) => self.staged.write(path, |out| stl::write(&assembly, out))?,
                _ => self.staged.write(path, |out| glb::write(&assembly, out))?,
            }
        }
        Ok(())
    }

    fn obj(&mut self, path: &Path, assembly: &Assembly) -> Result<()> {
        let materials = outputs::companion(path, ".mtl");
        let mut textures = Vec::new();
        for (number, pixels) in assembly.textures.iter().enumerate() {
            let file = self
                .scene
                .export
                .bake
                .clone()
                .unwrap_or_else(|| outputs::companion(path, &format!("-texture{}.png", number + 1)));
            if self.scene.export.bake.is_none() {
                crate::files::check_writable(&file, &self.scene.inputs())?;
                self.png(&file, pixels)?;
            }
            textures.push(outputs::reference(&file, path));
        }
        self.staged.write(&materials, |out| obj::write_materials(assembly, &textures, out))?;
        self.staged.write(path, |out| obj::write(assembly, &outputs::reference(&materials, path), out))
    }

    /// Writes every PNG and SVG: once, or for each frame of a turntable.
    fn pictures(&mut self, surface: &Surface, volume: Option<&Volume>) -> Result<()> {
        let (artwork, scene) = (self.artwork, self.scene);
        let frames = outputs::frames(scene);
        let turning_light = scene.frames.is_some_and(|frames| frames.turn == Turn::Light);
        let [pngs, svgs] = [Format::Png, Format::Svg]
            .map(|format| outputs::of_format(scene, &[format]).cloned().collect::<Vec<PathBuf>>());
        let (layers, outlined) = (artwork.layer_looks(), scene.model.as_ref().is_some_and(|model| model.outline));
        let pixel = scene.view(surface, 0.0).pixel;
        // While only the camera turns, all frames share one ink.
        for run in frames.chunks(if turning_light { 1 } else { frames.len() }).filter(|_| pngs.len() + svgs.len() > 0) {
            let light_turns = if turning_light { run[0].1 } else { 0.0 };
            let shade = (turning_light && scene.is_lit())
                .then(|| Shade::new(surface, scene.lamps(light_turns), self.observer))
                .transpose()?;
            let ink = |wanted: &[PathBuf], options: DrapeOptions| match &shade {
                _ if wanted.is_empty() => Ink::new(),
                Some(shade) => artwork.ink_under(surface, shade, options),
                None => artwork.ink(surface, options, false),
            };
            let ribbons = self.drape(|| {
                ink(&pngs, DrapeOptions { lines: false, spreads: true, photos: true, tolerance: 0.1 * pixel })
            })?;
            let lines = self.drape(|| {
                ink(&svgs, DrapeOptions { lines: true, spreads: false, photos: false, tolerance: 0.02 * pixel })
            })?;
            let subject = Subject { surface, ink: &ribbons, layers: &layers, volume };
            let mut renderer =
                (!pngs.is_empty()).then(|| Renderer::new(subject, self.renderer, self.observer)).transpose()?;
            let look = artwork.look(scene, light_turns);
            for &(number, turns) in run {
                checkpoint(self.observer, "drawing", turns)?;
                let view = scene.view(surface, if turning_light { 0.0 } else { turns });
                let occluders = (outlined || !svgs.is_empty()).then(|| Occluders::new(surface, &view));
                let outlines = occluders
                    .as_ref()
                    .filter(|_| outlined)
                    .map(|occluders| artwork.outlines(scene, occluders))
                    .unwrap_or_default();
                if let Some(renderer) = &mut renderer {
                    let mut pixels = renderer.take(&view, &look, self.observer)?;
                    self.renderer = renderer.backend();
                    if outlined {
                        render::page::overlay(&mut pixels, &outlines, Vec2::ONE);
                    }
                    pngs.iter().try_for_each(|path| self.png(&outputs::numbered(path, number), &pixels))?;
                }
                if let Some(occluders) = occluders.filter(|_| !svgs.is_empty()) {
                    let ground = (look.coat != look.paper && !look.coat.eq(&Colour::WHITE) && scene.plot.is_none())
                        .then(|| project::silhouette(&occluders, look.coat));
                    let marks = ground.into_iter().chain(project::visible_marks(&lines, &occluders)).chain(outlines);
                    let drawing = Drawing {
                        items: marks.map(|mark: Mark| Item::Mark(mark)).collect(),
                        ..Drawing::new(view.size, scene.paper)
                    };
                    svgs.iter().try_for_each(|path| self.svg(&outputs::numbered(path, number), &drawing))?;
                }
                // A long sequence keeps the frames that it has finished.
                if number.is_some() {
                    std::mem::take(&mut self.staged).commit()?;
                }
            }
        }
        Ok(())
    }
}
