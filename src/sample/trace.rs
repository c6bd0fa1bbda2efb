//! The marks of a photograph as vector fills.

use super::photo::Photo;
use super::vector::Sample;
use crate::geom::colour::Colour;
use crate::geom::contours::contours;
use crate::geom::curve::{self, Polyline};
use crate::geom::mark::{Mark, Style};
use crate::geom::raster::Raster;

impl Photo {
    /// The outline of mark `number`, filled with its mean colour.
    pub fn outline(&self, number: usize) -> Mark {
        let component = self.components[number];
        let origin = component.low - 2;
        let inside = Raster::from_fn(component.high - component.low + 5, |cell| {
            f32::from(u8::from(self.labels.get(cell + origin) == Some(number as u32)))
        });
        // Blurring takes the stairs out; keeping some of the mask keeps lines of one pixel.
        let soft = inside.blurred();
        let field = Raster::from_fn(inside.size, |cell| 0.7 * soft.clamped(cell) + 0.3 * inside.clamped(cell));
        let rings =
            contours(&field).into_iter().map(|ring| ring.into_iter().map(|point| point + origin.as_vec2()).collect());
        let path = rings.flat_map(|ring| curve::fit(&Polyline::ring(ring), 0.2)).collect();
        Mark::painted(path, Style::Fill { even_odd: true }, Colour::from_unit(component.colour.extend(1.0)))
    }

    /// A drawing of the whole marks, with those of nearly one colour given one ink.
    pub fn traced(&self) -> Sample {
        let mut by_size: Vec<usize> =
            (0..self.components.len()).filter(|&number| !self.components[number].cut).collect();
        by_size.sort_by_key(|&number| std::cmp::Reverse(self.components[number].area));
        let (mut inks, mut marks) = (Vec::<Colour>::new(), Vec::new());
        for mark in
            by_size.into_iter().map(|number| self.outline(number)).filter(|mark| !mark.path.elements().is_empty())
        {
            marks.push(Mark { colour: pen_for(mark.colour, &mut inks), ..mark });
        }
        Sample {
            size: self.labels.size.as_vec2(),
            paper: Some(self.background).filter(|paper| paper.luma() < 0.8),
            marks,
            ..Default::default()
        }
    }
}

/// The one of `pens` that `colour` is nearly; if there is none, it becomes one.
pub fn pen_for(colour: Colour, pens: &mut Vec<Colour>) -> Colour {
    // Thin marks are scanned paler than they were drawn, so lightness counts for little.
    let apart = |pen: &Colour| ((pen.oklab() - colour.oklab()) * glam::Vec3::new(0.3, 1.0, 1.0)).length();
    let known = pens.iter().copied().find(|pen| apart(pen) < 0.08);
    pens.extend(known.is_none().then_some(colour));
    known.unwrap_or(colour)
}
