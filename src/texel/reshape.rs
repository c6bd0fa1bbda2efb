//! Applies the keys' operators to each texel in their reach (Tonietto 2005, section 4.6).
//!
//! A changed texel is one more element, with its own place in the atlas. So it is drawn wherever any other can be.

use std::collections::BTreeMap;

use glam::{Affine2, IVec2, Vec2, Vec4};
use rayon::prelude::*;

use super::operator;
use crate::field::{Anchored, Operator};
use crate::geom::colour::Colour;
use crate::geom::polygon;
use crate::geom::raster::{self, Raster};
use crate::geom::stats::smoothstep;
use crate::grow::Placement;
use crate::pattern::{Element, Prototypes, Texel};

/// The changed texels take no more of the atlas than this, unless each has only one form.
const MOST_PIXELS: f32 = 12e6;

/// A key, and the operators that it applies in full at its middle.
pub type Chain<'a> = (Anchored, &'a [Operator]);

/// A source, and for each key how many halves of an operator it gets.
type Form = (u32, Vec<u8>);

/// The part of the atlas that a form starts from, with room for it to grow.
#[derive(Clone, Copy)]
struct Window {
    low: IVec2,
    size: IVec2,
    growth: i32,
}

pub fn reshape(prototypes: &mut Prototypes, placements: &mut [Placement], chains: &[Chain]) {
    let Some(texture) = prototypes.texture.as_ref().filter(|_| !chains.is_empty()) else { return };
    let window =
        |(source, halves): &Form| Some(Window::of(prototypes.elements[*source as usize].texel.as_ref()?, halves));
    let area = |forms: &BTreeMap<Form, u32>| {
        forms.keys().filter_map(window).map(|window| window.size.as_vec2().element_product()).sum::<f32>()
    };
    let forms_by = |step: u8| {
        placements.iter().filter_map(move |placement| form(placement, chains, step)).map(|form| (form, 0)).collect()
    };
    // With a long chain and many texels, the forms are fewer and farther apart.
    let step = [1, 2, 4, 8, 16, 32, 64].into_iter().find(|&step| area(&forms_by(step)) < MOST_PIXELS).unwrap_or(128);
    let mut forms: BTreeMap<Form, u32> = forms_by(step);

    let (paper, wanted) = (prototypes.paper.unwrap_or(Colour::WHITE).opaque().unit(), forms.keys().collect::<Vec<_>>());
    let change = |form: &Form| {
        let (element, window) = (&prototypes.elements[form.0 as usize], window(form)?);
        Some((element, window, changed(texture, element.texel.as_ref()?, window, paper, chains, &form.1)))
    };
    let changes: Vec<_> = wanted.into_par_iter().map(change).collect();
    let sizes: Vec<IVec2> = changes.iter().flatten().map(|(_, window, _)| window.size).collect();
    let (corners, size) = raster::shelved(&sizes, texture.size);
    let mut atlas = Raster::from_fn(size, |cell| texture.get(cell).unwrap_or_default());
    let (mut added, mut corners) = (Vec::new(), corners.into_iter());
    for (((source, _), number), change) in forms.iter_mut().zip(changes) {
        *number = *source;
        let Some(((element, window, pixels), corner)) = change.and_then(|change| Some((change, corners.next()?)))
        else {
            continue;
        };
        raster::cells(window.size).for_each(|cell| atlas.set(corner + cell, pixels.clamped(cell)));
        *number = (prototypes.elements.len() + added.len()) as u32;
        added.push(moved(element, window, corner));
    }
    prototypes.elements.extend(added);
    prototypes.texture = Some(atlas);
    for placement in placements {
        placement.source = form(placement, chains, step).map_or(placement.source, |form| forms[&form]);
    }
}

/// The form of `placement` to the nearest `step` halves, unless no key reaches it.
fn form(placement: &Placement, chains: &[Chain], step: u8) -> Option<Form> {
    let halves = |(key, chain): &Chain| {
        let all = 2 * chain.len() as u8;
        let step = f32::from(step.min(all));
        (((key.influence(&placement.site) * f32::from(all) / step).round() * step) as u8).min(all)
    };
    let halves: Vec<u8> = chains.iter().map(halves).collect();
    halves.iter().any(|&halves| halves > 0).then_some((placement.source, halves))
}

impl Window {
    fn of(texel: &Texel, halves: &[u8]) -> Self {
        /// Keeps the next texel in the atlas from bleeding in.
        const GUTTER: i32 = 2;
        let growth = halves.iter().map(|halves| i32::from(halves.div_ceil(2))).sum();
        let (low, high) = polygon::bounds(texel.outline.iter().map(|&corner| texel.to_atlas.transform_point2(corner)));
        let low = low.floor().as_ivec2() - growth - GUTTER;
        Self { low, size: high.ceil().as_ivec2() + growth + GUTTER - low, growth }
    }
}

/// The premultiplied pixels of `texel` once it has been operated on, as it lies on `paper`.
fn changed(
    texture: &Raster<Vec4>,
    texel: &Texel,
    window: Window,
    paper: Vec4,
    chains: &[Chain],
    halves: &[u8],
) -> Raster<Vec4> {
    /// A pixel of paper becomes part of the texel as it changes by this much.
    const SHOWS: [f32; 2] = [0.01, 0.08];
    let back = texel.to_atlas.inverse();
    let own = Raster::from_fn(window.size, |cell| {
        let is_inside =
            polygon::winding(&texel.outline, back.transform_point2((window.low + cell).as_vec2() + 0.5)) != 0;
        texture.get(window.low + cell).filter(|_| is_inside).unwrap_or_default()
    });
    let before = own.map(|pixel| pixel + paper * (1.0 - pixel.w));
    let mut after = before.clone();
    for ((_, chain), &halves) in chains.iter().zip(halves) {
        after = operator::apply_some(&after, chain, f32::from(halves) / 2.0);
    }
    Raster::from_fn(window.size, |cell| {
        let change = smoothstep(SHOWS[0], SHOWS[1], after.clamped(cell).distance(before.clamped(cell)));
        let alpha = own.clamped(cell).w.max(change);
        (after.clamped(cell) - paper * (1.0 - alpha)).clamp(Vec4::ZERO, Vec4::splat(alpha))
    })
}

/// `element`, grown to its `window`, which now starts at `corner` of the atlas.
fn moved(element: &Element, window: Window, corner: IVec2) -> Element {
    let mut element = element.clone();
    if let Some(texel) = &mut element.texel {
        let reach = window.growth as f32 * texel.to_atlas.inverse().matrix2.x_axis.length();
        let corners = [Vec2::ONE, Vec2::NEG_ONE, Vec2::ONE.perp(), Vec2::NEG_ONE.perp()];
        texel.outline =
            polygon::hull(texel.outline.iter().flat_map(|&point| corners.map(|corner| point + corner * reach)));
        texel.to_atlas = Affine2::from_translation((corner - window.low).as_vec2()) * texel.to_atlas;
        element.body.radius += reach;
    }
    element
}
