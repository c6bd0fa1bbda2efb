//! The shapes that an arrangement file carries, so that it draws the same whatever becomes of its sample.

use std::io::{self, Cursor};
use std::sync::Arc;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use glam::{Affine2, IVec2, Vec2, Vec4};
use image::{ImageBuffer, ImageFormat, Rgba};
use kurbo::{BezPath, Cap, Join};
use serde::{Deserialize, Serialize};

use crate::geom::centre_line::CentreLine;
use crate::geom::colour::Colour;
use crate::geom::mark::{Mark, Pen, Style};
use crate::geom::raster::Raster;
use crate::limits;
use crate::pattern::{Element, Prototypes, Texel};

/// No coordinate or width in a shape is larger than this.
const FARTHEST: f32 = 1e9;
const CAPS: [(Cap, &str); 3] = [(Cap::Round, "round"), (Cap::Butt, "butt"), (Cap::Square, "square")];
const JOINS: [(Join, &str); 3] = [(Join::Round, "round"), (Join::Miter, "miter"), (Join::Bevel, "bevel")];

/// One layer's shapes.
#[derive(Serialize, Deserialize)]
pub struct Layer {
    spacing: f32,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    paper: Option<Colour>,
    #[serde(default)]
    overlapping: bool,
    /// A premultiplied 16-bit PNG in base 64.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    texture: Option<String>,
    shapes: Vec<Shape>,
}

#[derive(Serialize, Deserialize)]
struct Shape {
    group: usize,
    /// The direction in which `stretch` acts.
    axis: Vec2,
    marks: Vec<Painted>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    texel: Option<(Vec<Vec2>, [f32; 6])>,
}

#[derive(Serialize, Deserialize)]
pub struct Painted {
    /// As in SVG.
    path: String,
    colour: Colour,
    /// Without one, it is a fill.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pen: Option<StoredPen>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    even_odd: bool,
    /// Each point and the width there.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    centre_line: Vec<[f32; 3]>,
}

#[derive(Serialize, Deserialize)]
struct StoredPen {
    width: f32,
    cap: String,
    join: String,
    miter_limit: f32,
}

impl Layer {
    pub fn of(prototypes: &Prototypes) -> io::Result<Self> {
        let shape = |element: &Element| Shape {
            group: element.group,
            axis: element.features.frame.axis,
            marks: element.marks.iter().map(Painted::of).collect(),
            texel: element.texel.as_ref().map(|texel| (texel.outline.clone(), texel.to_atlas.to_cols_array())),
        };
        Ok(Self {
            spacing: prototypes.spacing,
            paper: prototypes.paper,
            overlapping: prototypes.overlapping,
            texture: prototypes.texture.as_ref().map(encoded).transpose()?,
            shapes: prototypes.elements.iter().map(shape).collect(),
        })
    }

    /// The error says which part is wrong, and how.
    pub fn prototypes(self) -> Result<Prototypes, String> {
        if !(self.spacing > 0.0 && self.spacing < FARTHEST) {
            return Err("has an impossible spacing".into());
        }
        if self.shapes.iter().map(|shape| shape.marks.len()).sum::<usize>() > 2 * limits::MARKS {
            return Err(format!("has more than the limit of {} marks", 2 * limits::MARKS));
        }
        let texture =
            self.texture.map(|text| decoded(&text).ok_or("has a texture that is not a PNG in base 64")).transpose()?;
        let element = |(number, shape): (usize, Shape)| {
            shape.element().map_err(|cause| format!("has a shape, number {number}, that {cause}"))
        };
        let elements = self.shapes.into_iter().enumerate().map(element).collect::<Result<_, _>>()?;
        Ok(Prototypes { elements, texture, paper: self.paper, spacing: self.spacing, overlapping: self.overlapping })
    }
}

impl Shape {
    fn element(self) -> Result<Element, &'static str> {
        let marks = self.marks.into_iter().map(Painted::mark).collect::<Result<Vec<_>, _>>()?;
        if marks.is_empty() || !self.axis.is_normalized() {
            return Err("has no marks, or no unit axis");
        }
        let mut element = Element::as_stored(marks, self.axis);
        let is_near = |point: &Vec2| point.length() < 100.0 * (element.body.radius + 1.0);
        if self.texel.as_ref().is_some_and(|(outline, map)| {
            outline.len() < 3
                || !outline.iter().all(is_near)
                || Affine2::from_cols_array(map).matrix2.determinant() == 0.0
        }) {
            return Err("has an impossible texel");
        }
        element.texel = self.texel.map(|(outline, map)| Texel { outline, to_atlas: Affine2::from_cols_array(&map) });
        Ok(Element { group: self.group, ..element })
    }
}

fn name_of<T: PartialEq>(names: [(T, &str); 3], value: T) -> String {
    names.iter().filter(|known| known.0 == value).map(|known| known.1).collect()
}

fn named<T: Copy>(names: [(T, &str); 3], name: &str) -> Result<T, &'static str> {
    names.iter().find(|known| known.1 == name).map(|known| known.0).ok_or("has an unknown cap or join")
}

impl Painted {
    pub fn of(mark: &Mark) -> Self {
        let pen = |pen: Pen| StoredPen {
            width: pen.width,
            cap: name_of(CAPS, pen.cap),
            join: name_of(JOINS, pen.join),
            miter_limit: pen.miter_limit,
        };
        let centre_line = mark.centre_line.iter().flat_map(|line| line.points.iter().zip(&line.widths));
        Self {
            path: mark.path.to_svg(),
            colour: mark.colour,
            pen: mark.pen().map(pen),
            even_odd: mark.style == Style::Fill { even_odd: true },
            centre_line: centre_line.map(|(point, &width)| [point.x, point.y, width]).collect(),
        }
    }

    pub fn mark(self) -> Result<Mark, &'static str> {
        let style = match self.pen {
            Some(StoredPen { width, cap, join, miter_limit }) if width > 0.0 && (0.0..1e3).contains(&miter_limit) => {
                Style::Stroke(Pen { width, cap: named(CAPS, &cap)?, join: named(JOINS, &join)?, miter_limit })
            }
            Some(_) => return Err("has an impossible pen"),
            None => Style::Fill { even_odd: self.even_odd },
        };
        // Arcs are never written, and the number of curves that one becomes has no bound.
        let is_plain = self.path.starts_with('M') && !self.path.contains(['a', 'A']);
        let path = is_plain
            .then(|| BezPath::from_svg(&self.path).ok())
            .flatten()
            .filter(|path| path.is_finite() && path.segments().next().is_some());
        let mut mark =
            Mark::painted(path.ok_or("has a path that is not lines and curves from an M")?, style, self.colour);
        let (low, high) = mark.bounds();
        let is_within =
            |&[x, y, width]: &[f32; 3]| width >= 0.0 && width.max(Vec2::new(x, y).distance(low)) < 2.0 * mark.size();
        if !(low.abs().max(high.abs()).max_element() < FARTHEST
            && mark.size() > 0.0
            && self.centre_line.iter().all(is_within))
        {
            return Err("has an impossible size");
        }
        let (points, widths) = self.centre_line.iter().map(|&[x, y, width]| (Vec2::new(x, y), width)).unzip();
        mark.centre_line = (self.centre_line.len() > 1).then(|| Arc::new(CentreLine { points, widths }));
        Ok(mark)
    }
}

fn encoded(texture: &Raster<Vec4>) -> io::Result<String> {
    let level = |x: u32, y: u32| {
        Rgba(texture.clamped(IVec2::new(x as i32, y as i32)).to_array().map(|level| (level * 65_535.0).round() as u16))
    };
    let mut png = Cursor::new(Vec::new());
    ImageBuffer::from_fn(texture.size.x as u32, texture.size.y as u32, level)
        .write_to(&mut png, ImageFormat::Png)
        .map_err(io::Error::other)?;
    Ok(STANDARD.encode(png.into_inner()))
}

fn decoded(text: &str) -> Option<Raster<Vec4>> {
    let picture =
        image::load_from_memory_with_format(&STANDARD.decode(text).ok()?, ImageFormat::Png).ok()?.into_rgba16();
    let values = picture.pixels().map(|pixel| Vec4::from_array(pixel.0.map(f32::from)) / 65_535.0).collect();
    Some(Raster { size: IVec2::new(picture.width() as i32, picture.height() as i32), values })
}
