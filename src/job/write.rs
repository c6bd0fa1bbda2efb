//! Writes a grown scene to its outputs. No file is replaced until all are complete.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::files::{self, Staged};
use super::inputs::check_writable;
use super::outputs::{self, Format};
use super::stopwatch::Stopwatch;
use crate::error::{Error, Result};
use crate::export::assembly::Strokes;
use crate::export::pdf;
use crate::observer::{Observer, checkpoint};
use crate::pipeline::{Artwork, Drawing, Frame, Ink, Stats, Wanted};
use crate::scene::Scene;

/// Where files go.
enum Sink {
    Disk(Staged),
    Memory(Vec<(PathBuf, Vec<u8>)>),
}

impl Sink {
    fn write(&mut self, path: &Path, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        match self {
            Self::Disk(staged) => staged.write(path, fill),
            Self::Memory(files) => {
                let mut bytes = Vec::new();
                fill(&mut bytes).map_err(|error| Error::file(path, format!("cannot be written: {error}")))?;
                files.push((path.to_owned(), bytes));
                Ok(())
            }
        }
    }

    /// Puts the files so far in place.
    fn commit(&mut self) -> Result<()> {
        match self {
            Self::Disk(staged) => std::mem::take(staged).commit(),
            Self::Memory(_) => Ok(()),
        }
    }
}

struct Writer<'a> {
    artwork: &'a Artwork,
    scene: &'a Scene,
    observer: &'a dyn Observer,
    sink: &'a mut Sink,
    /// As [`Frame::grown`].
    grown: usize,
    has_told_of_blank: bool,
}

impl Artwork {
    /// Writes the outputs of `scene`, which may differ from the scene that was grown in its camera, section,
    /// sheet, paper, export settings and outputs.
    pub fn write(&self, scene: &Scene, observer: &dyn Observer) -> Result<Stats> {
        scene.check()?;
        scene.check_outputs()?;
        let stopwatch = Stopwatch::start(observer);
        let mut stats = self.stats.clone();
        stats.elements += self.write_to(&mut Sink::Disk(Staged::default()), scene, &stopwatch)?;
        stats.seconds.drape = stopwatch.seconds_in("draping");
        stats.seconds.write = stopwatch.lap() - stats.seconds.drape;
        Ok(stats)
    }

    /// The name and the bytes of each file that [`Artwork::write`] would write. Nothing is written.
    pub fn files(&self, scene: &Scene, observer: &dyn Observer) -> Result<Vec<(PathBuf, Vec<u8>)>> {
        scene.check()?;
        scene.written()?;
        let mut sink = Sink::Memory(Vec::new());
        self.write_to(&mut sink, scene, observer)?;
        Ok(if let Sink::Memory(files) = sink { files } else { Vec::new() })
    }

    /// Gives [`Frame::grown`].
    fn write_to(&self, sink: &mut Sink, scene: &Scene, observer: &dyn Observer) -> Result<usize> {
        let mut writer = Writer { artwork: self, scene, observer, sink, grown: 0, has_told_of_blank: false };
        writer.arrangements()?;
        writer.geometry()?;
        writer.views()?;
        checkpoint(observer, "writing", 1.0)?;
        writer.sink.commit().map(|()| writer.grown)
    }
}

impl Stats {
    /// Writes them as JSON to the file `path`, which is replaced whole or not at all.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        files::write(path.as_ref(), |out| writeln!(out, "{}", serde_json::to_string_pretty(self)?))
    }
}

impl Writer<'_> {
    fn arrangements(&mut self) -> Result<()> {
        for path in outputs::of_format(self.scene, &[Format::Json]) {
            let plotted = self.artwork.plot(self.scene, self.observer)?;
            self.sink.write(path, |out| self.artwork.write_arrangement(plotted.as_ref(), out))?;
        }
        Ok(())
    }

    /// The baked texture, and every 3D file.
    fn geometry(&mut self) -> Result<()> {
        let (artwork, scene, observer) = (self.artwork, self.scene, self.observer);
        let mut baked = None;
        if let Some(path) = &scene.export.bake {
            let model = baked.insert(artwork.bake(scene, observer)?);
            model.textures().iter().try_for_each(|texture| self.sink.write(path, |out| texture.write_png(out)))?;
            if let Some([heights, normals]) = scene.relief_maps() {
                self.sink.write(&heights, |out| model.write_height_map(out))?;
                self.sink.write(&normals, |out| model.write_normal_map(out))?;
            }
        }
        for path in &scene.outputs {
            let Some(format) = Format::of(path).filter(|format| format.bytes_each().is_some()) else { continue };
            // Only these can hold a texture, so the rest hold the marks even where those are baked.
            let ink = match baked.as_ref().filter(|_| matches!(format, Format::Obj | Format::Glb)) {
                Some(baked) => baked,
                None => &self.ink(format)?,
            };
            self.report(path, format, ink);
            match format {
                Format::Obj => self.obj(path, ink)?,
                Format::Glb => self.sink.write(path, |out| ink.write_glb(out))?,
                Format::ThreeMf => self.sink.write(path, |out| ink.write_3mf(out))?,
                Format::Ply => self.sink.write(path, |out| ink.write_ply(out))?,
                _ => self.sink.write(path, |out| ink.write_stl(out))?,
            }
        }
        Ok(())
    }

    /// The marks as a file of `format` holds them.
    fn ink(&self, format: Format) -> Result<Ink> {
        let mut scene = self.scene.clone();
        if let Some(relief) = &mut scene.relief {
            if matches!(format, Format::Stl | Format::Ply) {
                (relief.two_colour, relief.multi_colour) = (false, false);
            }
            return self.artwork.sculpt(&scene, self.observer);
        }
        let usual = match format {
            Format::Obj => Strokes::Lines,
            Format::Glb => Strokes::Ribbons,
            _ => Strokes::Tubes,
        };
        let strokes = scene.export.strokes.unwrap_or(usual);
        self.artwork.draped(
            &scene,
            strokes,
            strokes != Strokes::Tubes && matches!(format, Format::Obj | Format::Glb),
            self.observer,
        )
    }

    /// Says what may surprise the user about the 3D file `path`, before it is written.
    fn report(&self, path: &Path, format: Format, ink: &Ink) {
        /// In bytes: a file that other programs are slow to open.
        const LARGE: usize = 200_000_000;
        let [per_vertex, per_face] = format.bytes_each().unwrap_or_default();
        let counts = ink.counts_above(LARGE / (per_vertex + per_face).max(1));
        let bytes = counts.map_or(0, |[vertices, faces]| vertices * per_vertex + faces * per_face);
        if bytes > LARGE {
            let remedy = if self.scene.relief.is_some() { "raise --tolerance" } else { "write .glb, or use --bake" };
            let (name, megabytes) = (path.display(), bytes / 1_000_000);
            self.observer
                .notice(&format!("{name} will be about {megabytes} MB; to make it smaller, lower --count or {remedy}"));
        }
        let of_stl = ink.lost_in_stl().filter(|_| format == Format::Stl);
        for lost in of_stl.chain(ink.lost_of_build(format == Format::ThreeMf).map(String::from)) {
            self.observer.notice(&format!("{}: {lost}", path.display()));
        }
    }

    /// An OBJ file, with its materials and textures beside it.
    fn obj(&mut self, path: &Path, ink: &Ink) -> Result<()> {
        let mut textures = Vec::from_iter(self.scene.export.bake.clone());
        for (number, texture) in ink.textures().iter().enumerate().skip(textures.len()) {
            let file = outputs::companion(path, &format!("-texture{}.png", number + 1));
            if let Sink::Disk(_) = self.sink {
                check_writable(&file, &self.scene.inputs())?;
            }
            self.sink.write(&file, |out| texture.write_png(out))?;
            textures.push(file);
        }
        textures.extend(self.scene.relief_maps().map(|[_, normals]| normals));
        let names: Vec<String> = textures.iter().map(|file| outputs::reference(file, path)).collect();
        let materials = outputs::companion(path, ".mtl");
        self.sink.write(&materials, |out| ink.write_mtl(&names, out))?;
        self.sink.write(path, |out| ink.write_obj(&outputs::reference(&materials, path), out))
    }

    /// Every PNG, SVG and PDF: once, or for each frame of a turntable.
    fn views(&mut self) -> Result<()> {
        let (artwork, scene, observer) = (self.artwork, self.scene, self.observer);
        let [picture, drawing] = [&[Format::Png][..], &[Format::Svg, Format::Pdf]]
            .map(|formats| outputs::of_format(scene, formats).next().is_some());
        if drawing && artwork.layer_looks().iter().any(|layer| layer.photo.is_some()) {
            observer.notice("an SVG holds a photograph's marks as flat fills; a PNG shows them as photographed");
        }
        artwork.each_frame(scene, Wanted { picture, drawing }, observer, &mut |frame| self.frame(frame))
    }

    fn frame(&mut self, frame: Frame) -> Result<()> {
        self.grown = frame.grown;
        if !self.has_told_of_blank
            && let Some(cause) = self.artwork.why_blank(self.scene, &frame)
        {
            self.observer.notice(&format!("the picture is blank: {cause}"));
            self.has_told_of_blank = true;
        }
        for path in &self.scene.outputs {
            let numbered = outputs::numbered(path, frame.number);
            match (Format::of(path), &frame.picture, &frame.drawing) {
                (Some(Format::Png), Some(picture), _) => self.sink.write(&numbered, |out| picture.write_png(out))?,
                (Some(Format::Svg | Format::Pdf), _, Some(drawing)) => self.drawing(&numbered, drawing)?,
                _ => {}
            }
        }
        // A long sequence keeps the frames that it has finished.
        if frame.number.is_some() { self.sink.commit() } else { Ok(()) }
    }

    fn drawing(&mut self, path: &Path, drawing: &Drawing) -> Result<()> {
        let is_pdf = Format::of(path) == Some(Format::Pdf);
        let Some(plot) = &self.scene.plot else {
            return self.sink.write(path, |out| if is_pdf { drawing.write_pdf(out) } else { drawing.write_svg(out) });
        };
        if let Some(share) = drawing.plotted_share(plot).filter(|&share| share < 0.999) {
            self.observer.notice(&format!("the drawing is reduced to {:.0}% to fit the sheet", 100.0 * share));
        }
        let plotted = drawing.plotted(plot);
        self.observer.notice(&format!("{}: {}", path.display(), plotted.effort()));
        self.sink.write(path, |out| if is_pdf { pdf::write(&plotted.sheet(), out) } else { plotted.write(out) })
    }
}
