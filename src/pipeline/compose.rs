//! A page as a drawing, and as a picture: vector layers and photographic layers in order, then the operator keys.

use glam::{Affine2, IVec2, Vec2, Vec4};

use super::artwork::Artwork;
use super::page::FittedPage;
use super::quilts;
use crate::drape::Painter;
use crate::drape::flat::{self, Drawing, Item};
use crate::geom::colour::Colour;
use crate::geom::curve;
use crate::geom::mark::Mark;
use crate::geom::raster::{self, Raster};
use crate::pattern::Analysis;
use crate::render::{self, Pixels};
use crate::scene::Scene;
use crate::texel::{self, Gaps};

fn to_floats(pixels: &Pixels) -> Raster<Vec4> {
    Raster {
        size: IVec2::new(pixels.width() as i32, pixels.height() as i32),
        values: pixels.pixels().map(|pixel| Colour(pixel.0).unit()).collect(),
    }
}

impl Artwork {
    /// The page before any layer is drawn on it.
    fn blank(&self, scene: &Scene, page: &FittedPage) -> Drawing {
        let ground = self.sample_paper().filter(|_| scene.paper.is_none() || page.region.is_some());
        let mut drawing = Drawing::new(page.size, scene.paper.or(ground.filter(|_| page.region.is_none())));
        if let Some((region, ground)) = page.region.as_ref().zip(ground) {
            drawing.items.push(Item::Mark(Mark::fill(curve::path_of_rings(region.region.rings()), ground)));
        }
        drawing
    }

    pub(crate) fn page_drawing(&self, scene: &Scene, page: &FittedPage) -> Drawing {
        let mut drawing = self.blank(scene, page);
        for layer in &self.layers {
            drawing.begin_layer(&layer.name());
            quilts::add(&mut drawing, layer.draped(), (page.region.as_ref(), page.seamless), scene.plot.is_some());
        }
        drawing
    }

    pub(crate) fn page_picture(&self, scene: &Scene, page: &FittedPage, zoom: f32) -> Pixels {
        let keys: Vec<_> = self
            .layers
            .iter()
            .filter(|layer| !layer.has_reshaped_texels)
            .flat_map(|layer| &layer.plan.layer.keys)
            .filter(|key| !key.operators.is_empty())
            .collect();
        if keys.is_empty()
            && self
                .layers
                .iter()
                .all(|layer| layer.prototypes.texture.is_none() && layer.arrangement.pixels().is_none())
        {
            return render::page::draw(&self.page_drawing(scene, page), zoom);
        }
        let mut pixels = render::page::draw(&self.blank(scene, page), zoom);
        for (number, grown) in self.layers.iter().enumerate() {
            let layer = grown.draped();
            if let Some(painter) = Painter::of(layer, None) {
                let ink = render::quilt::on_page(&painter, page.size, pixels.dimensions().into(), page.region.as_ref());
                render::quilt::lay_over(&mut pixels, &ink);
                continue;
            }
            let Some(texture) = &layer.prototypes.texture else {
                let mut drawing = Drawing::new(page.size, None);
                drawing.add(layer, page.region.as_ref(), page.seamless);
                render::page::overlay(&mut pixels, &drawing.marks().collect::<Vec<_>>(), Vec2::splat(zoom));
                continue;
            };
            let below = to_floats(&pixels);
            let mut texels = Vec::new();
            for placement in grown.arrangement.shown() {
                let map =
                    Affine2::from_cols_array(&flat::affine(layer, placement).as_coeffs().map(|value| value as f32))
                        * Affine2::from_scale(Vec2::splat(placement.weight.sqrt()));
                let reach = flat::radius(layer, placement) + 4.0 * placement.scale;
                let to_canvas = |shift: Vec2| {
                    Affine2::from_scale(below.size.as_vec2() / page.size) * Affine2::from_translation(shift) * map
                };
                let shifts = flat::images((map.translation - reach, map.translation + reach), page.size, page.seamless);
                texels.extend(shifts.filter_map(|shift| {
                    Some((layer.prototypes.elements[placement.source as usize].texel.as_ref()?, to_canvas(shift)))
                }));
            }
            let is_ground = number == 0 && page.paths.is_none() && (scene.paper.is_none() || page.region.is_some());
            let atlas =
                if let Analysis::Photograph(texels) = &*grown.plan.pattern { texels.atlas.as_ref() } else { None };
            let magnified = zoom * grown.plan.scale;
            let mut canvas = match (atlas.filter(|_| is_ground), grown.plan.layer.gaps) {
                (Some(atlas), Gaps::Sample) => texel::background(atlas, below.size, magnified, scene.seed),
                (Some(atlas), Gaps::Pixels) => {
                    texel::between(atlas, texture, &texels, below.size, magnified, scene.seed)
                }
                _ => below.clone(),
            };
            texel::paint(&mut canvas, texture, &texels);
            for (cell, region) in raster::cells(canvas.size).filter_map(|cell| Some((cell, page.region.as_ref()?))) {
                let inside = raster::cells(IVec2::splat(2))
                    .filter(|tap| region.contains((cell.as_vec2() + 0.25 + tap.as_vec2() / 2.0) / zoom))
                    .count();
                canvas.set(cell, below.clamped(cell).lerp(canvas.clamped(cell), inside as f32 / 4.0));
            }
            pixels = render::from_floats(&canvas);
        }
        if keys.is_empty() {
            return pixels;
        }
        let mut canvas = to_floats(&pixels);
        for key in keys {
            let anchored = self.substrate.anchor(key);
            texel::operate(&mut canvas, &key.operators, anchored.position.truncate() * zoom, anchored.radius * zoom);
        }
        render::from_floats(&canvas)
    }
}
