//! A quilt of pixels in an arrangement file: its medium, and its patches with their tones.

use std::io;
use std::sync::Arc;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use glam::{DVec3, IVec2, Vec2, Vec3};
use serde::{Deserialize, Serialize};

use super::places;
use crate::geom::centre_line::CentreLine;
use crate::geom::colour::Colour;
use crate::geom::raster::Raster;
use crate::grow::quilt::{Bend, Pass, Patch, Quilt, Sharing, Tints, Tones};
use crate::grow::{Plane, Support};
use crate::pattern::Element;
use crate::pattern::quilt::{Heights, Medium, Pressures, RankedLine};
use crate::surface::Surface;
use crate::{decode, limits, render};

/// No medium has more pixels than this, and no quilt more passes.
const MOST_PIXELS: usize = 4_000_000;
const MOST_PASSES: usize = 8;
/// No length is greater than this.
const FARTHEST: f32 = 1e9;

/// Lengths are in sample units, as the fields of [`Medium`] and [`Quilt`] explain.
#[derive(Serialize, Deserialize)]
pub struct Stored {
    size: Vec2,
    width: f32,
    /// A premultiplied PNG in base 64.
    pixels: String,
    /// If it was grown for a relief: a grey PNG of 16 bits, in base 64.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    heights: Option<String>,
    pale: bool,
    thinning: f32,
    /// Row by row.
    tones: Vec<Vec<f32>>,
    darkest: f32,
    lines: Vec<Line>,
    /// For each of the layer's shapes: where it is in the sample, and its rank.
    motifs: Vec<(Vec2, f32)>,
    traced_share: f32,
    flat_ink: Option<Colour>,
    radius: f32,
    capacity: f32,
    /// On a page: the corner and the size of what was grown, and whether that wraps.
    page: Option<(Vec2, Vec2, bool)>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    inks: Vec<Colour>,
    passes: Vec<Vec<StoredPatch>>,
}

#[derive(Serialize, Deserialize)]
struct Line {
    colour: Colour,
    rank: f32,
    width: f32,
    points: Vec<Vec2>,
}

/// Its last three are bytes in base 64.
#[derive(Serialize, Deserialize)]
struct StoredPatch {
    position: DVec3,
    up: Vec3,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    face: Option<u32>,
    scale: f64,
    place: Vec2,
    axis: Vec2,
    turning: Vec2,
    outline: String,
    tones: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    tints: Option<String>,
}

impl Stored {
    /// `None` unless `quilt` has pixels.
    pub fn of(quilt: &Quilt, surface: Option<&Surface>) -> io::Result<Option<Self>> {
        let (medium, mut png) = (&quilt.medium, Vec::new());
        let Some(pixels) = &medium.pixels else { return Ok(None) };
        render::write_png(&render::from_bytes(pixels.pixels.clone()), None, &mut png)?;
        let line = |own: &RankedLine| Line {
            colour: own.colour,
            rank: own.rank,
            width: own.line.widths[0],
            points: own.line.points.clone(),
        };
        let patch = |pass: usize, number: usize, patch: &Patch| StoredPatch {
            position: places::position(surface, &patch.site),
            up: patch.site.up,
            face: surface.map(|_| patch.site.face),
            scale: f64::from(patch.scale) * surface.map_or(1.0, |surface| surface.unit),
            place: patch.place,
            axis: patch.bend.axis,
            turning: patch.bend.turning,
            outline: STANDARD.encode(&patch.outline),
            tones: STANDARD.encode(quilt.tones[pass][number].levels()),
            tints: quilt.tints.as_ref().map(|tints| STANDARD.encode(tints.numbers[pass][number].levels())),
        };
        let patches = |(number, pass): (usize, &Pass)| {
            pass.patches.iter().enumerate().map(|(k, own)| patch(number, k, own)).collect()
        };
        Ok(Some(Self {
            size: medium.size,
            width: medium.width,
            pixels: STANDARD.encode(png),
            heights: medium.heights.as_ref().map(encoded).transpose()?,
            pale: pixels.is_pale,
            thinning: pixels.thinning,
            tones: medium.tones.values.chunks(medium.tones.size.x as usize).map(Vec::from).collect(),
            darkest: medium.darkest,
            lines: medium.lines.iter().map(line).collect(),
            motifs: medium.motifs.iter().map(|motif| motif.centre).zip(medium.ranks.iter().copied()).collect(),
            traced_share: medium.traced_share,
            flat_ink: medium.flat_ink,
            radius: quilt.passes[0].radius,
            capacity: quilt.sharing.capacity,
            page: quilt.plane.map(|plane| (plane.low, plane.size, plane.wraps)),
            inks: quilt.tints.as_ref().map_or(Vec::new(), |tints| tints.inks.clone()),
            passes: quilt.passes.iter().enumerate().map(patches).collect(),
        }))
    }

    /// `shapes` are its layer's. The error says what is wrong with it.
    pub fn quilt(self, shapes: &[Element], surface: Option<&Surface>) -> Result<Quilt, String> {
        let medium = self.medium(shapes)?;
        let plane = self.page.map(|(low, size, wraps)| Plane { low, size, wraps });
        let support = match (plane, surface) {
            (Some(plane), None)
                if is_length(plane.size.x) && is_length(plane.size.y) && plane.low.length() < FARTHEST =>
            {
                Support::Plane(plane)
            }
            (Some(_), None) => return Err("has an impossible page".into()),
            (None, Some(surface)) => Support::Surface(surface),
            (None, None) => return Err("is not on a page; it was grown on a model".into()),
            (Some(_), Some(_)) => return Err("is not on this model; it was grown on a page".into()),
        };
        if !(1..=MOST_PASSES).contains(&self.passes.len()) || !is_length(self.radius) || !is_length(self.capacity) {
            return Err("has impossible passes".into());
        }
        let (mut passes, mut tones, mut tints) = (Vec::new(), Vec::new(), Vec::new());
        for (pass, stored) in self.passes.iter().enumerate() {
            let read = |(number, patch): (usize, &StoredPatch)| {
                patch
                    .read(surface, self.radius)
                    .map_err(|cause| format!("has a patch, number {number} of pass {pass}, that {cause}"))
            };
            let (patches, (own_tones, own_tints)): (Vec<_>, (Vec<_>, Vec<_>)) =
                stored.iter().enumerate().map(read).collect::<Result<_, _>>()?;
            passes.push(Pass::of(support, self.radius, &patches).ok_or("has patches that are too many and too large")?);
            tones.push(own_tones);
            tints.push(own_tints);
        }
        Ok(Quilt {
            medium: Arc::new(medium),
            sharing: Sharing { capacity: self.capacity, passes: passes.len() },
            passes: Arc::new(passes),
            tones: Arc::new(tones),
            tints: (!self.inks.is_empty()).then(|| Arc::new(Tints { inks: self.inks, numbers: tints })),
            plane,
        })
    }

    fn medium(&self, shapes: &[Element]) -> Result<Medium, &'static str> {
        let picture = STANDARD.decode(&self.pixels).ok().and_then(|bytes| decode::picture(&bytes).ok());
        let picture = picture
            .filter(|picture| picture.pixels().len() <= MOST_PIXELS)
            .ok_or("has pixels that are not a small PNG in base 64")?;
        let pixels = Raster {
            size: IVec2::new(picture.width() as i32, picture.height() as i32),
            values: picture.as_chunks().0.to_vec(),
        };
        let line_width = self.width * pixels.size.x as f32 / self.size.x;
        let is_sized = is_length(self.size.x) && is_length(self.size.y) && (0.1..1000.0).contains(&line_width);
        if !is_sized
            || ![self.thinning, self.traced_share].iter().all(|share| (0.0..=1.0).contains(share))
            || !is_length(self.darkest)
        {
            return Err("has an impossible size or share");
        }
        let tones = Raster {
            size: IVec2::new(self.tones.first().map_or(0, Vec::len) as i32, self.tones.len() as i32),
            values: self.tones.concat(),
        };
        if tones.size.x == 0
            || self.tones.iter().any(|row| row.len() != tones.size.x as usize)
            || !tones.values.iter().all(|tone| tone.is_finite())
        {
            return Err("has tones that are not a grid of numbers");
        }
        let is_near = |point: &Vec2| point.length() < 2.0 * self.size.length();
        let line = |own: &Line| {
            let line = CentreLine::even(own.points.clone(), own.width);
            let is_sound = own.points.len() > 1
                && own.points.iter().all(is_near)
                && own.width < self.size.length()
                && is_length(own.width);
            is_sound.then_some(RankedLine { line, colour: own.colour, rank: own.rank })
        };
        let lines: Vec<RankedLine> =
            self.lines.iter().map(line).collect::<Option<_>>().ok_or("has an impossible line")?;
        let length: f32 = lines.iter().map(|own| own.line.length()).sum();
        if length / self.width > limits::SEGMENTS as f32
            || self.motifs.len() != shapes.len()
            || !self.motifs.iter().all(|motif| is_near(&motif.0))
        {
            return Err("has impossible lines or motifs");
        }
        Ok(Medium {
            size: self.size,
            width: self.width,
            pixels: Some(Pressures::new(pixels, line_width, self.pale, self.thinning)),
            heights: self.heights.as_deref().map(decoded).transpose()?,
            tones,
            darkest: self.darkest,
            lines,
            motifs: shapes
                .iter()
                .zip(&self.motifs)
                .map(|(shape, motif)| Element { centre: motif.0, ..shape.clone() })
                .collect(),
            ranks: self.motifs.iter().map(|motif| motif.1).collect(),
            traced_share: self.traced_share,
            flat_ink: self.flat_ink,
        })
    }
}

fn encoded(heights: &Heights) -> io::Result<String> {
    let mut png = Vec::new();
    render::write_deep_png(&heights.0, &mut png).map(|()| STANDARD.encode(png))
}

fn decoded(text: &str) -> Result<Heights, &'static str> {
    let picture = STANDARD.decode(text).ok().and_then(|bytes| decode::picture_as_stored(&bytes).ok());
    let picture = picture.filter(|picture| picture.width() as usize * picture.height() as usize <= MOST_PIXELS);
    picture.map(|own| Heights(decode::deep_luma(&own))).ok_or("has heights that are not a small PNG in base 64")
}

fn is_length(value: f32) -> bool {
    value > FARTHEST.recip() && value < FARTHEST
}

impl StoredPatch {
    /// With its tones and its tints.
    fn read(&self, surface: Option<&Surface>, radius: f32) -> Result<(Patch, (Tones, Tones)), &'static str> {
        let site = places::site(surface, self.position, self.up, self.face)?;
        let scale = (self.scale / surface.map_or(1.0, |surface| surface.unit)) as f32;
        let is_bent_little = self.axis.is_normalized() && self.turning.length() * radius <= 1.0;
        if !is_length(scale)
            || !is_length(scale * radius)
            || !is_bent_little
            || !self.place.abs().cmplt(Vec2::splat(FARTHEST)).all()
        {
            return Err("has an impossible scale, place or bend");
        }
        let outline = STANDARD
            .decode(&self.outline)
            .ok()
            .filter(|outline| !outline.is_empty())
            .ok_or("has no outline in base 64")?;
        let grid = |text: &str| {
            STANDARD
                .decode(text)
                .ok()
                .and_then(Tones::of_levels)
                .ok_or("has tones or tints that are not a square in base 64")
        };
        let patch =
            Patch { site, scale, place: self.place, bend: Bend { axis: self.axis, turning: self.turning }, outline };
        Ok((patch, (grid(&self.tones)?, grid(self.tints.as_deref().unwrap_or("AA=="))?)))
    }
}
