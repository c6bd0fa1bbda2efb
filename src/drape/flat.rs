//! Ink on a page, with curves kept as curves.

use std::sync::Arc;

use glam::{Mat2, Vec2};
use image::RgbaImage;
use kurbo::Affine;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::layer::GrownLayer;
use crate::geom::centre_line::CentreLine;
use crate::geom::colour::Colour;
use crate::geom::curve::{self, Polyline};
use crate::geom::grid::whole_periods;
use crate::geom::lettering::Label;
use crate::geom::mark::Mark;
use crate::geom::region_index::{IndexedRegion, Side};
use crate::grow::{Placement, Variant};

/// The size of a CSS pixel.
pub const MM_PER_PIXEL: f32 = 25.4 / 96.0;

/// What happens to marks at the outline of a region.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Edge {
    /// Only marks that are wholly inside are kept. Long lines are cut.
    #[default]
    Inside,
    /// Marks are cut at the outline.
    Cut,
}

/// One thing drawn.
#[derive(Clone, Debug)]
pub enum Item {
    Mark(Mark),
    /// One of the drawing's symbols, under a map.
    Copy(usize, Affine),
    Pixels(Arc<PlacedPixels>),
    Text(Arc<Label>),
}

/// Pixels over a rectangle of a drawing.
#[derive(Clone, Debug)]
pub struct PlacedPixels {
    pub corner: Vec2,
    pub size: Vec2,
    /// Premultiplied.
    pub pixels: RgbaImage,
    /// What stands for them where only marks will do.
    pub lines: Vec<Mark>,
}

/// A flat vector drawing, in CSS pixels.
#[derive(Clone, Debug)]
pub struct Drawing {
    pub size: Vec2,
    pub paper: Option<Colour>,
    pub symbols: Vec<Vec<Mark>>,
    /// In painting order.
    pub items: Vec<Item>,
    /// The name of each layer, and the item that it starts at. It runs on to the next.
    pub layers: Vec<(String, usize)>,
    /// Millimetres for each pixel, if that is not as in CSS.
    pub pixel_size: Option<f32>,
    /// In millimetres, if it was asked for and is not a whole number of pixels.
    pub paper_size: Option<Vec2>,
}

impl Item {
    pub fn shifted(&self, by: Vec2) -> Self {
        match self {
            Self::Mark(mark) => Self::Mark(mark.shifted(by)),
            Self::Copy(symbol, map) => Self::Copy(*symbol, curve::translation(by) * *map),
            Self::Pixels(placed) => {
                let lines = placed.lines.iter().map(|line| line.shifted(by)).collect();
                Self::Pixels(Arc::new(PlacedPixels {
                    corner: placed.corner + by,
                    lines,
                    ..PlacedPixels::clone(placed)
                }))
            }
            Self::Text(label) => Self::Text(Arc::new(Label { at: label.at + by, ..Label::clone(label) })),
        }
    }
}

impl From<Label> for Item {
    fn from(label: Label) -> Self {
        Self::Text(Arc::new(label))
    }
}

impl Drawing {
    pub fn new(size: Vec2, paper: Option<Colour>) -> Self {
        Self {
            size,
            paper,
            symbols: Vec::new(),
            items: Vec::new(),
            layers: Vec::new(),
            pixel_size: None,
            paper_size: None,
        }
    }

    /// Puts what is added from now on in a layer of this `name`.
    pub fn begin_layer(&mut self, name: &str) {
        self.layers.push((name.to_owned(), self.items.len()));
    }

    /// The items in turn, in runs that each have the name of their layer if they are in one. Names are numbered, as
    /// plotting programs need.
    pub fn runs(&self) -> Vec<(Option<String>, &[Item])> {
        let layers = self.named_runs().filter(|(_, items)| !items.is_empty());
        let numbered = layers.zip(1..).map(|((name, items), number)| (Some(format!("{number} {name}")), items));
        let loose = &self.items[..self.layers.first().map_or(self.items.len(), |first| first.1)];
        std::iter::once((None, loose)).chain(numbered).collect()
    }

    /// Each layer in turn, with its items, even if it has none.
    pub fn named_runs(&self) -> impl Iterator<Item = (&str, &[Item])> {
        let ends = self.layers.iter().skip(1).map(|layer| layer.1).chain([self.items.len()]);
        self.layers.iter().zip(ends).map(|((name, start), end)| (name.as_str(), &self.items[*start..end]))
    }

    /// On paper, in millimetres.
    pub fn true_size(&self) -> Vec2 {
        self.size * self.pixel_size.unwrap_or(MM_PER_PIXEL)
    }

    /// A drawing of `marks` alone.
    pub fn of(size: Vec2, paper: Option<Colour>, marks: impl IntoIterator<Item = Mark>) -> Self {
        Self { items: marks.into_iter().map(Item::Mark).collect(), ..Self::new(size, paper) }
    }

    /// Every mark, with the symbols written out.
    pub fn marks(&self) -> impl Iterator<Item = Mark> + '_ {
        self.items.iter().flat_map(|item| self.marks_of(item))
    }

    /// Its items, with no symbol among them.
    pub fn written_out(&self) -> Vec<Item> {
        let written_out = |item: &Item| match item {
            Item::Copy(..) => self.marks_of(item).into_iter().map(Item::Mark).collect(),
            _ => vec![item.clone()],
        };
        self.items.iter().flat_map(written_out).collect()
    }

    pub fn marks_of(&self, item: &Item) -> Vec<Mark> {
        match item {
            Item::Mark(mark) => vec![mark.clone()],
            Item::Copy(symbol, map) => self.symbols[*symbol].iter().map(|mark| mark.mapped(*map)).collect(),
            Item::Pixels(placed) => placed.lines.clone(),
            Item::Text(label) => label.marks(),
        }
    }

    /// Adds a layer. With a `region` it is cut there; `seamless` repeats what crosses a border on the far side.
    pub fn add(&mut self, layer: GrownLayer, region: Option<&IndexedRegion>, seamless: bool) {
        let first_symbol = self.symbols.len();
        let painted = |mark: &Mark| Mark { colour: layer.paint(mark.colour, None), ..mark.clone() };
        self.symbols
            .extend(layer.prototypes.elements.iter().map(|element| element.marks.iter().map(painted).collect()));
        let (size, symbols) = (self.size, &self.symbols);
        let tolerance = (size.length() / 20_000.0).min(0.02 * layer.prototypes.spacing);
        let cut = |mark: Mark| match region.map(|region| (region, region.side_of(&mark, tolerance))) {
            Some((_, Side::Outside)) => Vec::new(),
            Some((region, Side::Astride)) => mark.clipped(&region.near(&mark, tolerance), tolerance),
            _ => vec![mark],
        };
        let images = |low: Vec2, high: Vec2| images((low, high), size, seamless);
        let element = |placement: &Placement| {
            let (centre, radius) = (placement.site.position.truncate(), radius(layer, placement));
            let symbol = first_symbol + placement.source as usize;
            let whole = region.is_none_or(|region| region.side(centre, radius) == Side::Inside);
            let plain = placement.weight == 1.0 && placement.variant == Variant::SAME && placement.bent.is_none();
            let intricate = symbols[symbol].iter().map(|mark| mark.path.elements().len()).sum::<usize>() > 3;
            let mut items = Vec::new();
            for shift in images(centre - radius, centre + radius) {
                if whole && plain && intricate {
                    items.push(Item::Copy(symbol, curve::translation(shift) * affine(layer, placement)));
                } else {
                    items.extend(
                        marks(layer, placement)
                            .map(|mark| mark.shifted(shift))
                            .flat_map(|mark| if whole { vec![mark] } else { cut(mark) })
                            .map(Item::Mark),
                    );
                }
            }
            items
        };
        let mut items: Vec<Item> = layer
            .arrangement
            .placements
            .par_iter()
            .filter(|placement| placement.is_shown())
            .flat_map_iter(element)
            .collect();
        let line = |polyline: &crate::grow::SurfacePolyline| {
            let mut items = Vec::new();
            for vertices in polyline.shown() {
                let points =
                    unwrapped(vertices.iter().map(|vertex| vertex.site.position.truncate()), seamless.then_some(size));
                let widths: Vec<f32> = vertices.iter().map(|vertex| vertex.width * vertex.weight).collect();
                let mark = long_line(
                    &points,
                    &widths,
                    varies(&widths),
                    layer.paint(polyline.colour, None),
                    0.03 * vertices[0].width.min(10.0),
                );
                let (low, high) = mark.bounds();
                items.extend(images(low, high).flat_map(|shift| cut(mark.shifted(shift))).map(Item::Mark));
            }
            items
        };
        items.par_extend(layer.arrangement.polylines.par_iter().flat_map_iter(line));
        self.items.extend(items);
    }
}

/// The shifts at which a box shows on a page of `size`: none or zero, or on a `seamless` one, whole pages.
pub fn images((low, high): (Vec2, Vec2), size: Vec2, seamless: bool) -> impl Iterator<Item = Vec2> {
    let [first, last] = if seamless { [(-high / size).ceil(), ((size - low) / size).floor()] } else { [Vec2::ZERO; 2] }
        .map(|end| end.as_ivec2());
    let shifts = crate::geom::raster::cells(last - first + 1).map(move |cell| (cell + first).as_vec2() * size);
    shifts.filter(move |&shift| (high + shift).min_element() > 0.0 && (low + shift).cmplt(size).all())
}

/// The points of a line on a tile, carried on past its borders.
fn unwrapped(points: impl Iterator<Item = Vec2>, period: Option<Vec2>) -> Vec<Vec2> {
    let mut line: Vec<Vec2> = Vec::new();
    for point in points {
        line.push(
            point + period.zip(line.last()).map_or(Vec2::ZERO, |(period, &last)| whole_periods(last - point, period)),
        );
    }
    line
}

/// A line along `points`: a stroke, or where it `swells` with the tone or the pressure, a fill of its outline.
pub fn long_line(points: &[Vec2], widths: &[f32], swells: bool, colour: Colour, tolerance: f32) -> Mark {
    if !swells {
        let closed = points.len() > 3 && points[0].distance(points[points.len() - 1]) < tolerance;
        let line = Polyline { points: points[..points.len() - usize::from(closed)].to_vec(), closed };
        return Mark::stroke(curve::fit(&line, tolerance), crate::geom::stats::mean(widths.iter().copied()), colour);
    }
    let line = CentreLine { points: points.to_vec(), widths: widths.to_vec() };
    Mark { path: line.outline(tolerance), centre_line: Some(Arc::new(line)), ..Mark::fill(Default::default(), colour) }
}

/// Whether `factors` on a line's width differ by enough to show.
pub fn varies(factors: &[f32]) -> bool {
    factors.iter().any(|factor| !(0.85..1.18).contains(&(factor / factors[0])))
}

/// No ink of `placement` is farther than this from its site.
pub fn radius(layer: GrownLayer, placement: &Placement) -> f32 {
    let stretch = placement.variant.stretch.abs().max_element() * placement.weight.max(1.0);
    let own = layer.prototypes.elements[placement.source as usize].body.radius;
    placement.bent.map_or(own, |bent| layer.arrangement.bent[bent as usize].radius) * placement.scale * stretch * 1.03
}

/// From an element's own coordinates to the page's.
pub fn affine(layer: GrownLayer, placement: &Placement) -> Affine {
    let (site, element) = (&placement.site, &layer.prototypes.elements[placement.source as usize]);
    let map = Mat2::from_cols(site.right().truncate(), -site.up.truncate())
        * placement.variant.warp(element)
        * placement.scale;
    Affine::new(
        [map.x_axis.x, map.x_axis.y, map.y_axis.x, map.y_axis.y, site.position.x, site.position.y].map(f64::from),
    )
}

/// The marks of one placement, on the page.
pub fn marks<'a>(layer: GrownLayer<'a>, placement: &'a Placement) -> impl Iterator<Item = Mark> + 'a {
    let map = affine(layer, placement);
    layer.marks(placement).iter().map(move |mark| {
        let weight = layer.fill_weight(placement);
        let placed = if let Some(line) = mark.centre_line.as_ref().filter(|_| placement.weight != 1.0) {
            let mut line = line.mapped(map);
            line.widths.iter_mut().for_each(|width| *width *= placement.weight);
            let tolerance = 0.03 * line.mean_width();
            Mark::pressed(line, mark.colour, tolerance)
        } else if mark.pen().is_some() && mark.is_line() {
            mark.bent(map).widened(placement.scale * placement.weight)
        } else if weight == 1.0 {
            mark.mapped(map)
        } else {
            let (low, high) = mark.bounds();
            mark.mapped(map * Affine::scale_about(weight.sqrt().into(), curve::point(low.midpoint(high))))
        };
        Mark { colour: layer.paint(mark.colour, Some(placement)), ..placed }
    })
}

/// Whether `placement` is kept in `region`.
pub fn belongs(layer: GrownLayer, placement: &Placement, region: &IndexedRegion, edge: Edge) -> bool {
    let radius = radius(layer, placement);
    match region.side(placement.site.position.truncate(), radius) {
        Side::Astride => {
            let mut sides = marks(layer, placement).map(|mark| region.side_of(&mark, radius / 100.0));
            if edge == Edge::Inside {
                sides.all(|side| side == Side::Inside)
            } else {
                sides.any(|side| side != Side::Outside)
            }
        }
        side => side == Side::Inside,
    }
}
