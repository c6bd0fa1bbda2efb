//! The colour that bare paper would have at each point of a drawing.

use glam::{IVec2, Vec3, Vec4};

use super::page::Page;
use crate::geom::raster::{self, Raster};
use crate::geom::{polygon, stats};

/// In cells: the lightest touches of a drawing lie within this of its ink.
const FRINGE: f32 = 6.0;
/// Paper that is lit this much less in one place than in another has a shadow on it.
const SHADOW: f32 = 0.8;
/// Line work leaves this share of the paper under it bare. Shading leaves next to none.
const BARE: f32 = 0.3;

/// On the coarse grid of a page.
pub struct Lighting {
    pub colours: Raster<Vec3>,
    pub usual: Vec3,
    /// The drawing, its fringe and the paper among its marks.
    pub drawn: Raster<bool>,
    pub has_shadow: bool,
}

impl Lighting {
    /// `None` unless there is bare paper round the `drawing`, which is part of what is `inked`.
    pub fn round(drawing: &Raster<bool>, inked: &Raster<bool>, page: &Page) -> Option<Self> {
        /// The share of the drawing's rim that must have bare paper beside it.
        const SURROUNDED: f32 = 0.5;
        let size = drawing.size;
        let hull = polygon::hull(raster::cells(size).filter(|&cell| drawing.clamped(cell)).map(|cell| cell.as_vec2()));
        let hull = Some(hull).filter(|hull| hull.len() > 2)?;
        let within = Raster::from_fn(size, |cell| polygon::depth_in(&hull, cell.as_vec2()) >= 0.0);
        let (outside, near_clutter) =
            (within.distances(), inked.zip(drawing, |is_ink, is_own| is_ink && !is_own).distances());
        let is_bare = |cell: IVec2| page.is_paper.clamped(cell) && (1.0..FRINGE).contains(&outside.clamped(cell));
        let ring: Vec<Vec3> =
            raster::cells(size).filter(|&cell| is_bare(cell)).map(|cell| page.ground.clamped(cell)).collect();
        let rim = polygon::length(&[&hull[..], &hull[..1]].concat());
        if (ring.len() as f32) < SURROUNDED * rim {
            return None;
        }
        let [dim, usual, bright] = [0.03, 0.5, 0.97].map(|share| {
            Vec3::from_array(
                [0, 1, 2].map(|channel| stats::quantile(ring.iter().map(|paper| paper[channel]), share).unwrap_or(1.0)),
            )
        });

        // Between lines the light can be seen, to the very edge of a shadow. Under shading it must be guessed.
        let to_fine = page.ink.size.as_vec2() / size.as_vec2();
        let under = raster::cells(size).filter(|&cell| within.clamped(cell));
        let bare = stats::mean(under.map(|cell| f32::from(page.ink.smooth((cell.as_vec2() + 0.5) * to_fine) < 0.5)));
        let colours = if bare > BARE {
            page.ground.zip(&within, |ground, is_within| if is_within { ground.max(dim) } else { ground })
        } else {
            spread(Raster::from_fn(size, |cell| page.ground.clamped(cell).extend(1.0) * f32::from(is_bare(cell))))
        };
        let drawn = outside.zip(&near_clutter, |outside, to_clutter| outside < FRINGE && to_clutter > 1.5);
        Some(Self {
            colours: colours.blurred(),
            usual,
            drawn,
            has_shadow: dim.element_sum() < SHADOW * bright.element_sum(),
        })
    }
}

/// Colours everywhere, from premultiplied `known` ones. The nearest count most.
fn spread(known: Raster<Vec4>) -> Raster<Vec3> {
    /// In cells. Each blur counts for this share of the one before.
    const BLURS: [f32; 4] = [3.0, 10.0, 33.0, 110.0];
    const FALLING: f32 = 0.1;
    let [red, green, blue, weight] = [0, 1, 2, 3].map(|channel| {
        let own = known.map(|colour| colour[channel]);
        BLURS.iter().rev().fold(own.map(|_| 0.0), |wider, &blur| {
            own.softened(blur).zip(&wider, |own, wider| own.max(0.0) + FALLING * wider)
        })
    });
    Raster::from_fn(known.size, |cell| {
        (Vec3::new(red.clamped(cell), green.clamped(cell), blue.clamped(cell)) + 1e-9) / (weight.clamped(cell) + 1e-9)
    })
}
