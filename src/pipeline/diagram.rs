//! Pictures of what the analysis found in a sample.

use glam::Vec2;

use crate::drape::flat::Drawing;
use crate::geom::colour::Colour;
use crate::geom::curve::Polyline;
use crate::geom::mark::Mark;
use crate::geom::polygon;
use crate::geom::raster::Raster;
use crate::pattern::Pattern;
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

/// The elements in their groups' colours, each in its box; cut motifs in grey; the drawn area outlined.
pub fn groups(pattern: &Pattern) -> Drawing {
    let (mut marks, hairline) = (Vec::new(), pattern.page.max_element() / 600.0);
    let outline = |corners: Vec<Vec2>, colour| Mark::stroke(Polyline::ring(corners).path(), hairline, colour);
    for element in &pattern.elements[..pattern.originals] {
        let ([red, green, blue], frame) = (HUES[element.group % HUES.len()], element.features.frame);
        let colour = Colour([red, green, blue, 255]);
        marks.extend(element.marks.iter().map(|mark| Mark { colour, ..mark.shifted(element.centre) }));
        if !element.body.round {
            let corners = [Vec2::NEG_ONE, Vec2::new(1.0, -1.0), Vec2::ONE, Vec2::new(-1.0, 1.0)];
            marks.push(outline(
                corners.map(|corner| element.centre + frame.axis.rotate(corner * frame.half)).to_vec(),
                colour.faded(0.45),
            ));
        }
    }
    let grey = Colour([190, 190, 190, 255]);
    marks.extend(pattern.cut.iter().flat_map(|piece| piece.placed()).map(|mark| Mark { colour: grey, ..mark }));
    let [low, high] = drawn_area(pattern);
    marks.push(outline(
        if pattern.period.is_some() {
            vec![low, Vec2::new(high.x, low.y), high, Vec2::new(low.x, high.y)]
        } else {
            pattern.drawn_area.clone()
        },
        grey,
    ));
    Drawing::of(pattern.page, Some(Colour::WHITE), marks)
}

/// A photograph with each texel's background tinted, and the texels that the border cuts greyed out.
pub fn texels(photo: &Photo) -> render::Pixels {
    render::from_floats(&Raster::from_fn(photo.labels.size, |cell| {
        let ((owner, outside), pixel) = (photo.texel_at(cell), photo.pixels.clamped(cell).extend(1.0));
        let [red, green, blue] = HUES[owner as usize % HUES.len()];
        match photo.blots.get(owner as usize).is_some_and(|blot| !blot.cut) {
            true => pixel.lerp(Colour([red, green, blue, 255]).unit(), if outside > 0.0 { 0.7 } else { 0.0 }),
            false => pixel.lerp(glam::Vec4::new(0.8, 0.8, 0.8, 1.0), 0.75),
        }
    }))
}

pub fn drawn_area(pattern: &Pattern) -> [Vec2; 2] {
    let corners = pattern.elements.iter().flat_map(|element| {
        element.marks.iter().flat_map(|mark| <[Vec2; 2]>::from(mark.bounds()).map(|corner| corner + element.centre))
    });
    pattern
        .period
        .filter(|&period| period == pattern.page)
        .map_or_else(|| polygon::bounds(corners), |period| (Vec2::ZERO, period))
        .into()
}
