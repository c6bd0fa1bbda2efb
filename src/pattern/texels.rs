//! A photograph's marks as elements, each with its own piece of the picture, and mirrored and scaled variants.

use glam::{Affine2, IVec2, Vec2, Vec3, Vec4};
use rayon::prelude::*;

use super::atlas::{Atlas, Texel};
use super::distribution::Distribution;
use super::element::Element;
use super::frozen::Layout;
use super::piece::Piece;
use crate::error::{Fault, Parsed};
use crate::geom::maths;
use crate::geom::polygon;
use crate::geom::raster::{self, Raster};
use crate::geom::stats::{self, smoothstep};
use crate::limits;
use crate::sample::Photo;

/// How far into its own background a texel reaches before it has faded out, in pixels.
const HALO: f32 = 3.0;
/// The sizes at which texels are offered for holes that none fits as it is.
const SCALES: [f32; 4] = [1.0, 0.8, 0.62, 0.45];
/// At most this many texels get variants.
const MOST_VARIED: usize = 48;

impl Distribution {
    pub fn from_photo(photo: Photo) -> Parsed<Self> {
        if photo.components.len() > limits::MARKS {
            return Err(Fault::new(format!(
                "splits into {} marks; the limit for a sample is {}",
                photo.components.len(),
                limits::MARKS
            )));
        }
        let traced = |number: usize| {
            Some(photo.outline(number))
                .filter(|mark| !mark.path.elements().is_empty())
                .map(|mark| (number, Piece::new(vec![mark])))
        };
        let (cut, whole): (Vec<_>, Vec<_>) = (0..photo.components.len())
            .into_par_iter()
            .filter_map(traced)
            .partition(|(number, _)| photo.components[*number].cut);
        let (numbers, pieces): (Vec<usize>, Vec<Piece>) = whole.into_iter().unzip();
        if pieces.is_empty() {
            return Err(Fault::new("has no separable marks; give a --mask that is white on the marks"));
        }
        let hemmed_in = cut.len() > pieces.len() && pieces.len() > 3;
        let layout = Layout {
            pieces,
            cut: cut.into_iter().map(|(_, piece)| piece).collect(),
            period: None,
            group_distance: 0.0,
        };
        let mut pattern = Self::from_layout(
            if hemmed_in { layout } else { layout.or_snug_tile() },
            photo.labels.size.as_vec2(),
            Some(photo.background),
        );
        if hemmed_in {
            // A few whole marks say little about density; the share of the picture that marks cover says more.
            let covered = photo.components.iter().map(|component| component.area).sum::<usize>() as f32
                / photo.labels.values.len() as f32;
            let each = covered / pattern.elements.iter().map(|element| element.features.ink).sum::<f32>();
            pattern.territory.frequency.fill(each);
            pattern.territory.spacing = (each * numbers.len() as f32).sqrt().recip();
            pattern.nominal_spacing = pattern.territory.spacing;
        }
        let (texture, shifts) = pack(&photo, &numbers);
        for (element, shift) in pattern.elements.iter_mut().zip(shifts) {
            let corners = polygon::hull(element.body.rim())
                .into_iter()
                .flat_map(|point| (0..8).map(move |k| point + maths::direction(k as f32 * 0.785) * (HALO - 0.3)));
            let outline = polygon::hull(polygon::simplify_ring(&polygon::hull(corners), 0.5));
            element.texel =
                Some(Texel { outline, to_atlas: Affine2::from_translation(element.centre + shift.as_vec2()) });
        }
        let to_photo = pattern.add_variants();
        let clear = |cell: IVec2| {
            (photo.texel_at(cell).1 - 2.0).min(cell.min(photo.labels.size - 1 - cell).min_element() as f32)
        };
        let clearing_radius =
            stats::quantile(raster::cells(photo.labels.size).map(clear).filter(|&clear| clear > 0.0), 0.85)
                .unwrap_or(0.0)
                .min(12.0);
        let clearings =
            raster::cells(photo.labels.size).filter(|&cell| clear(cell) >= clearing_radius.max(0.5)).collect();
        Ok(Self { atlas: Some(Atlas { texture, photo, to_photo, clearings, clearing_radius }), ..pattern })
    }

    /// Appends mirrored and scaled copies. They stand nowhere in the sample, and are used only to fill holes. Returns
    /// [`Atlas::to_photo`].
    fn add_variants(&mut self) -> Vec<Affine2> {
        let mut to_photo: Vec<Affine2> =
            self.elements.iter().map(|element| Affine2::from_translation(element.centre)).collect();
        let mut by_size: Vec<usize> = (0..self.originals).collect();
        by_size.sort_by(|&a, &b| self.elements[b].features.ink.total_cmp(&self.elements[a].features.ink));
        let mirrors = [Vec2::ONE, Vec2::new(-1.0, 1.0), Vec2::new(1.0, -1.0), Vec2::NEG_ONE];
        let factors: Vec<Vec2> =
            SCALES.iter().flat_map(|&scale| mirrors.map(|mirror| mirror * scale)).skip(1).collect();
        // Where marks are all of a size, a small one would look wrong.
        let sizes = [by_size[by_size.len() - 1], by_size[0]].map(|source| self.elements[source].features.ink);
        let factors = &factors[..if sizes[1] < 1.25 * sizes[0] { 3 } else { factors.len() }];
        for (source, &factor) in
            by_size.into_iter().take(MOST_VARIED).flat_map(|source| factors.iter().map(move |factor| (source, factor)))
        {
            let original = &self.elements[source];
            let map = kurbo::Affine::scale_non_uniform(factor.x.into(), factor.y.into());
            let piece = Piece::new(original.marks.iter().map(|mark| mark.mapped(map)).collect());
            let back = Affine2::from_scale(factor.recip()) * Affine2::from_translation(piece.centre);
            let texel = |texel: &Texel| Texel {
                outline: polygon::hull(texel.outline.iter().map(|&point| point * factor - piece.centre)),
                to_atlas: texel.to_atlas * back,
            };
            let texel = original.texel.as_ref().map(texel);
            let variant = Element { centre: original.centre, group: original.group, texel, ..Element::of(piece) };
            self.territory.add_stranger(variant.body.radius);
            self.clearances.add_twin(source);
            self.elements.push(variant);
            to_photo.push(to_photo[source] * back);
        }
        to_photo
    }
}

/// Puts the texels of marks `numbers` on shelves in one picture, and says how far each has moved.
fn pack(photo: &Photo, numbers: &[usize]) -> (Raster<Vec4>, Vec<IVec2>) {
    let margin = HALO as i32 + 3;
    let extent = |k: usize| photo.components[numbers[k]].high - photo.components[numbers[k]].low + 1 + 2 * margin;
    let (corners, size) = raster::shelved(&(0..numbers.len()).map(extent).collect::<Vec<_>>(), IVec2::ZERO);
    let mut atlas = Raster::filled(size, Vec4::ZERO);
    let shifts: Vec<IVec2> =
        numbers.iter().zip(&corners).map(|(&number, corner)| *corner + margin - photo.components[number].low).collect();
    for (k, &number) in numbers.iter().enumerate() {
        for cell in raster::cells(extent(k)).map(|cell| cell + corners[k]) {
            let (owner, outside) = photo.texel_at(cell - shifts[k]);
            let colour: Vec3 = photo.pixels.clamped(cell - shifts[k]);
            atlas.set(
                cell,
                colour.extend(1.0) * if owner as usize == number { 1.0 - smoothstep(0.8, HALO, outside) } else { 0.0 },
            );
        }
    }
    (atlas, shifts)
}
