//! Cuts faces to the shapes that their masks leave, so that a leaf on a card is a leaf.

use glam::{DVec3, IVec2, Vec2, Vec3};

use super::read::soup::Triangle;
use super::read::{Material, Smoothing, Soup, Swatch};
use crate::error::Parsed;
use crate::geom::boolean::Region;
use crate::geom::colour::Colour;
use crate::geom::contours::contours;
use crate::geom::curve::Polyline;
use crate::geom::mark::Mark;
use crate::geom::polygon;
use crate::geom::raster::Raster;
use crate::geom::region_index::{IndexedRegion, Side};

/// On a diagonal of 2: no finer detail of a mask is cut, which bounds the triangles of a whole tree.
const FINEST: f64 = 1.5e-3;
/// The most cells along a side of the picture that is traced.
const MOST_CELLS: f32 = 2048.0;
/// In those cells: how far the cut may stray.
const TOLERANCE: f32 = 0.3;

impl Soup {
    /// Fails if that makes too many triangles.
    pub fn cut_out(&mut self) -> Parsed<()> {
        let finest = FINEST * self.frame().1;
        for (number, material) in self.materials.clone().iter().enumerate() {
            let Some(stencil) = material.stencil().filter(|_| !material.is_glass()) else { continue };
            let is_own =
                |triangle: &Triangle| self.material(triangle.label) == Some(number) && self.places(triangle).is_some();
            let (own, others): (Vec<Triangle>, _) = self.triangles.iter().copied().partition(is_own);
            let Some(shape) = self.shape(&own, (material, &stencil), finest) else { continue };
            self.triangles = others;
            own.iter().try_for_each(|triangle| self.add_within(triangle, &shape))?;
        }
        Ok(())
    }

    /// The texture coordinates of `triangle`, if they span any of the texture.
    fn places(&self, triangle: &Triangle) -> Option<[Vec2; 3]> {
        let [a, b, c] = triangle.uvs.map(|index| self.uvs.get(index as usize).copied());
        Some([a?, b?, c?]).filter(|places| polygon::area(places).is_normal())
    }

    /// In texture coordinates: where `triangles` have any of their material. No detail is smaller on them than `finest`.
    fn shape(
        &self,
        triangles: &[Triangle],
        (material, stencil): (&Material, &Swatch),
        finest: f64,
    ) -> Option<IndexedRegion> {
        /// In cells: the bare border that closes each outline, and the overlap that keeps it off the triangles' edges.
        const MARGIN: f32 = 3.0;
        let places = || triangles.iter().filter_map(|triangle| self.places(triangle));
        let (low, high) = polygon::bounds(places().flatten());
        let area: f64 = triangles.iter().map(|triangle| self.cross(triangle).length() / 2.0).sum();
        let stretch = (places().map(|own| f64::from(polygon::area(&own).abs())).sum::<f64>() / area).sqrt();
        let texel = (stencil.size().element_product() * material.placing.matrix2.determinant().abs()).sqrt().recip();
        let cell = ((finest * stretch) as f32).max(texel).max((high - low).max_element() / MOST_CELLS);
        if triangles.is_empty() || !cell.is_normal() {
            return None;
        }
        let (size, place) =
            (((high - low) / cell + 2.0 * MARGIN).ceil().as_ivec2(), |at: Vec2| low + (at - MARGIN) * cell);
        let alpha = |at: IVec2| {
            let uv = material.placing.transform_point2(place(at.as_vec2() + 0.5).clamp(low, high));
            if at.min(size - 1 - at).min_element() > 0 { stencil.at(uv, material.wraps).w } else { 0.0 }
        };
        let placed = |ring: Vec<Vec2>| polygon::simplify_ring(&ring, TOLERANCE).into_iter().map(place).collect();
        // Blurring takes the stairs out of a mask that has hard pixels.
        Some(IndexedRegion::new(Region::new(
            contours(&Raster::from_fn(size, alpha).blurred()).into_iter().map(placed),
            true,
        )))
    }

    /// Adds what `shape` leaves of `triangle`.
    fn add_within(&mut self, triangle: &Triangle, shape: &IndexedRegion) -> Parsed<()> {
        let Some(places @ [a, b, c]) = self.places(triangle) else { return Ok(()) };
        let outline = Mark::fill(Polyline::ring(places.to_vec()).path(), Colour::BLACK);
        match shape.side_of(&outline, 1.0) {
            Side::Inside => self.triangles.push(*triangle),
            Side::Outside => {}
            Side::Astride => {
                let weights = |at: Vec2| {
                    Vec3::new((b - at).perp_dot(c - at), (c - at).perp_dot(a - at), (a - at).perp_dot(b - at))
                        / (b - a).perp_dot(c - a)
                };
                for rings in Region::of_triangles([places]).intersection(&shape.near(&outline, 1.0)).into_shapes() {
                    self.add_piece(triangle, &rings, weights)?;
                }
            }
        }
        Ok(())
    }

    /// Adds the part of `whole` within the first of `rings` and outside the rest. `weights` gives its corners' shares in a place.
    fn add_piece(&mut self, whole: &Triangle, rings: &[Vec<Vec2>], weights: impl Fn(Vec2) -> Vec3) -> Parsed<()> {
        let (places, mut ears) = (rings.concat(), Vec::<usize>::new());
        let holes: Vec<usize> = (1..rings.len()).map(|hole| rings[..hole].iter().map(Vec::len).sum()).collect();
        earcut::Earcut::new().earcut(places.iter().map(|place| place.as_dvec2().to_array()), &holes, &mut ears);
        self.check_room(places.len(), ears.len() / 3)?;
        let (corners, first, first_uv) = (self.corners(whole), self.positions.len(), self.uvs.len());
        let mix = |values: [DVec3; 3], at: Vec2| {
            let shares = weights(at).as_dvec3();
            values[0] + (values[1] - values[0]) * shares.y + (values[2] - values[0]) * shares.z
        };
        if !self.colours.is_empty() {
            self.colours.resize(first, Colour::WHITE);
            let colours = whole.vertices.map(|vertex| self.colours[vertex as usize].unit().truncate().as_dvec3());
            self.colours.extend(places.iter().map(|&at| Colour::from_unit(mix(colours, at).as_vec3().extend(1.0))));
        }
        if let Some(&solid) = self.solids.get(whole.vertices[0] as usize) {
            self.solids.resize(first + places.len(), solid);
        }
        self.positions.extend(places.iter().map(|&at| mix(corners, at)));
        self.uvs.extend(&places);
        let smoothing = |k: usize| match whole.smoothing.map(Smoothing::normal) {
            [Some(a), Some(b), Some(c)] => Smoothing::along(mix([a, b, c].map(DVec3::from), places[k])),
            _ => whole.smoothing[0],
        };
        for &[a, b, c] in ears.as_chunks().0 {
            let [at_a, at_b, at_c] = [a, b, c].map(|k| self.positions[first + k]);
            let ear = if (at_b - at_a).cross(at_c - at_a).dot(self.cross(whole)) < 0.0 { [a, c, b] } else { [a, b, c] };
            let [vertices, uvs] = [first, first_uv].map(|first| ear.map(|k| (first + k) as u32));
            self.triangles.push(Triangle { vertices, uvs, label: whole.label, smoothing: ear.map(smoothing) });
        }
        Ok(())
    }
}
