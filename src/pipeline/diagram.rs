//! Pictures of what the analysis found in a sample.

use glam::Vec2;
use image::imageops;

use super::trial;
use crate::drape::flat::{Drawing, Item, PlacedPixels};
use crate::geom::colour::Colour;
use crate::geom::curve::Polyline;
use crate::geom::mark::Mark;
use crate::geom::polygon;
use crate::geom::raster::Raster;
use crate::pattern::quilt::Exemplar;
use crate::pattern::{Analysis, Distribution, Element};
use crate::render;
use crate::sample::Photo;

const HUES: [[u8; 3]; 10] = [
    [0, 114, 178],
    [213, 94, 0],
    [0, 158, 115],
    [204, 121, 167],
    [230, 159, 0],
    [86, 180, 233],
    [120, 70, 160],
    [140, 90, 40],
    [30, 30, 30],
    [150, 170, 0],
];

const GREY: Colour = Colour([190, 190, 190, 255]);

fn hue(number: usize) -> Colour {
    let [red, green, blue] = HUES[number % HUES.len()];
    Colour([red, green, blue, 255])
}

/// From the first hue at 0 to the second at 1.
fn between_hues(share: f32) -> Colour {
    Colour::from_unit(hue(0).unit().lerp(hue(1).unit(), share.clamp(0.0, 1.0)))
}

/// The sample as it was read.
#[cfg(feature = "gpu")]
pub fn sample(pattern: &Analysis) -> Drawing {
    if let Analysis::Quilt(exemplar) = pattern {
        let (medium, lines) = (&exemplar.medium, exemplar.marks().flatten().collect());
        let Some(pixels) = &medium.pixels else { return Drawing::of(medium.size, exemplar.paper, lines) };
        let placed = PlacedPixels {
            corner: Vec2::ZERO,
            size: medium.size,
            pixels: render::from_bytes(pixels.pixels.clone()),
            lines,
        };
        return Drawing { items: vec![Item::Pixels(placed.into())], ..Drawing::new(medium.size, exemplar.paper) };
    }
    let pattern = pattern.distribution();
    let placed = |element: &Element| element.marks.iter().map(|mark| mark.shifted(element.centre)).collect::<Vec<_>>();
    Drawing::of(pattern.page, pattern.paper, pattern.elements[..pattern.originals].iter().flat_map(placed))
}

/// Over a faint copy of the part that is drawn on, what a plot would have: motifs each in a colour, and lines from those
/// that fade last to those that fade first.
fn quilt(exemplar: &Exemplar) -> Drawing {
    const FAINT: f32 = 0.3;
    let (medium, mut drawing) = (&exemplar.medium, Drawing::new(exemplar.medium.size, Some(Colour::WHITE)));
    if let Some(pixels) = &medium.pixels {
        let pixels =
            render::from_bytes(pixels.pixels.map(|pixel| Colour::BLACK.faded(FAINT * Colour(pixel).alpha()).0));
        drawing.items.push(Item::Pixels(
            PlacedPixels { corner: Vec2::ZERO, size: medium.size, pixels, lines: Vec::new() }.into(),
        ));
    }
    let colours = (0..medium.motifs.len()).map(hue).chain(medium.lines.iter().map(|line| between_hues(line.rank)));
    for (marks, colour) in exemplar.marks().zip(colours) {
        drawing.items.extend(marks.into_iter().map(|mark| Item::Mark(Mark { colour, ..mark }.widened(0.6))));
    }
    drawing
}

/// `found`, which shows the sample, and to the right of it a square of the `pattern` as it grows.
pub fn beside_a_trial(found: render::Pixels, pattern: &Analysis) -> render::Pixels {
    /// In pixels.
    const APART: u32 = 24;
    let side =
        if let Analysis::Quilt(exemplar) = pattern { exemplar.medium.size.y } else { pattern.distribution().page.y };
    let Some(trial) = trial::page(pattern, side) else { return found };
    let trial = render::page::draw(&trial, found.height() as f32 / side);
    let mut both = render::Pixels::from_pixel(found.width() + APART + trial.width(), found.height(), GREY.0.into());
    imageops::replace(&mut both, &found, 0, 0);
    imageops::replace(&mut both, &trial, (found.width() + APART).into(), 0);
    both
}

/// What was found, in the way that suits the structure.
pub fn structure(whole: &Analysis) -> Drawing {
    if let Analysis::Quilt(exemplar) = whole {
        return quilt(exemplar);
    }
    let pattern = whole.distribution();
    let placed = |element: &Element, colour: Colour| -> Vec<Mark> {
        element.marks.iter().map(|mark| Mark { colour, ..mark.shifted(element.centre) }).collect()
    };
    let (elements, hairline) = (pattern.elements.iter(), pattern.page.max_element() / 300.0);
    let marks: Vec<Mark> = match whole {
        // Over the ink in grey, the path of each stroke in its family's colour.
        Analysis::Sketch { hand, .. } => {
            let paths = hand.families.iter().enumerate().flat_map(|(number, family)| {
                family
                    .drawn
                    .iter()
                    .map(move |line| Mark::stroke(Polyline::open(line.clone()).path(), hairline, hue(number)))
            });
            elements.flat_map(|element| placed(element, GREY)).chain(paths).collect()
        }
        // From the first painted to the last.
        Analysis::Overlapping { .. } => {
            let tinted = |(number, element): (usize, &Element)| {
                let tint = between_hues(number as f32 / pattern.originals as f32);
                let marks = placed(element, tint).into_iter();
                marks.map(|mark| if mark.is_line() { Mark { colour: Colour::WHITE, ..mark } } else { mark })
            };
            elements.enumerate().flat_map(tinted).collect()
        }
        // From the lightest tone to the darkest.
        Analysis::Ramp { ramp, .. } => {
            elements.zip(&ramp.tones).flat_map(|(element, &tone)| placed(element, between_hues(tone))).collect()
        }
        _ => return groups(pattern),
    };
    Drawing::of(pattern.page, Some(Colour::WHITE), marks)
}

/// The elements in their groups' colours, each in its box; cut motifs in grey; the drawn area outlined.
fn groups(pattern: &Distribution) -> Drawing {
    let (mut marks, hairline) = (Vec::new(), pattern.page.max_element() / 600.0);
    let outline = |corners: Vec<Vec2>, colour| Mark::stroke(Polyline::ring(corners).path(), hairline, colour);
    for element in &pattern.elements[..pattern.originals] {
        let (colour, frame) = (hue(element.group), element.features.frame);
        marks.extend(element.marks.iter().map(|mark| Mark { colour, ..mark.shifted(element.centre) }));
        if !element.body.round {
            let corners = [Vec2::NEG_ONE, Vec2::new(1.0, -1.0), Vec2::ONE, Vec2::new(-1.0, 1.0)];
            marks.push(outline(
                corners.map(|corner| element.centre + frame.axis.rotate(corner * frame.half)).to_vec(),
                colour.faded(0.45),
            ));
        }
    }

    marks.extend(pattern.cut.iter().flat_map(|piece| piece.placed()).map(|mark| Mark { colour: GREY, ..mark }));
    let [low, high] = drawn_area(pattern);
    marks.push(outline(
        if pattern.period.is_some() {
            vec![low, Vec2::new(high.x, low.y), high, Vec2::new(low.x, high.y)]
        } else {
            pattern.drawn_area.clone()
        },
        GREY,
    ));
    Drawing::of(pattern.page, Some(Colour::WHITE), marks)
}

/// A photograph with each texel's background tinted, and the texels that the border cuts greyed out.
pub fn texels(photo: &Photo) -> render::Pixels {
    render::from_floats(&Raster::from_fn(photo.labels.size, |cell| {
        let ((owner, outside), pixel) = (photo.texel_at(cell), photo.pixels.clamped(cell).extend(1.0));

        match photo.components.get(owner as usize).is_some_and(|component| !component.cut) {
            true => pixel.lerp(hue(owner as usize).unit(), if outside > 0.0 { 0.7 } else { 0.0 }),
            false => pixel.lerp(glam::Vec4::new(0.8, 0.8, 0.8, 1.0), 0.75),
        }
    }))
}

pub fn drawn_area(pattern: &Distribution) -> [Vec2; 2] {
    let corners = pattern.elements.iter().flat_map(|element| {
        element.marks.iter().flat_map(|mark| <[Vec2; 2]>::from(mark.bounds()).map(|corner| corner + element.centre))
    });
    pattern
        .period
        .filter(|&period| period == pattern.page)
        .map_or_else(|| polygon::bounds(corners), |period| (Vec2::ZERO, period))
        .into()
}
