//! What a picture is of. Marks that have been given no size are sized for that, and all objects are drawn with that one pen.

use glam::{DVec3, IVec2, Vec2};

use super::objects::Objects;
use super::sheet::Layout;
use crate::error::Result;
use crate::geom::view::View;
use crate::geom::{polygon, raster, stats};
use crate::scene::Scene;
use crate::surface::Surface;

/// The share of the picture that a model takes up when it is framed, and the shares between which it looks so.
const FILLED: f32 = 0.9;
const FRAMED: [f32; 2] = [0.7, 1.3];
/// The area of a usual model, as a multiple of its longest side squared.
const USUAL_AREA: f64 = 2.5;
/// On a diagonal of 2: its longest side.
const USUAL_SIDE: f32 = 1.4;
/// As a multiple of the square of the focus's size: the most area that one object has marks of the usual size on.
pub const MOST_AREA: f64 = 12.0;

/// A model, or something of its size.
#[derive(Clone, Copy, Debug, Default)]
pub struct Focus {
    /// In the model's coordinates: its middle, and the unit of the lengths here.
    pub centre: DVec3,
    pub unit: f64,
    pub longest_side: f32,
    pub area: f64,
    /// The shorter side of a picture that it fills.
    pub pixels: u32,
    /// The side of a pixel, if the picture is made for a pen.
    pub pixel: f32,
}

pub fn longest_side(surface: &Surface) -> f32 {
    2.0 * surface.positions.iter().map(|point| point.abs().max_element()).fold(0.0, f32::max)
}

impl Focus {
    /// For a `scene` that has been aimed.
    pub fn of(scene: &Scene, objects: &Objects) -> Result<Self> {
        let (whole, [width, height]) = (&*objects.whole.surface, scene.camera.size);
        let on = |surface: &Surface, pixel: f32| Self {
            centre: surface.origin,
            unit: surface.unit,
            longest_side: longest_side(surface),
            area: surface.area(),
            pixels: width.min(height),
            pixel: pixel * (whole.unit / surface.unit) as f32,
        };
        if let Some(sheet) = &scene.sheet {
            let focus = on(whole, Layout::of(scene, sheet, whole)?.pixel);
            return Ok(Self { pixels: ((focus.longest_side / focus.pixel / FILLED) as u32).max(1), ..focus });
        }
        // A camera that stands in a street sees only part of it, even if it is all one object.
        let is_in_street = scene.has_lens() && whole.flats().are_many;
        if objects.members.len() < 2 && !is_in_street {
            return Ok(on(whole, if scene.pen_width().is_some() { scene.view(whole, 0.0).pixel } else { 0.0 }));
        }
        let view = scene.view(whole, 0.0);
        let pixel = view.pixel * scene.focal_remoteness(whole, &view);
        let surfaces = objects.members.iter().map(|member| &*member.mesh.surface);
        let seen: Vec<(&Surface, f32)> = surfaces.filter_map(|own| Some((own, fill(own, whole, &view)?))).collect();
        let is_framed = |fill: f32| (FRAMED[0]..=FRAMED[1]).contains(&fill);
        let framed = stats::least(seen.iter().filter(|own| is_framed(own.1)), |own| (own.1 - FILLED).abs());
        let smallest = stats::least(&seen, |own| own.1);
        let side = FILLED * pixel * view.size.min_element();
        Ok(match (framed, smallest) {
            (Some(own), _) if !is_in_street => on(own.0, pixel),
            // A row that fills the longer side of the picture is drawn with no coarser a pen for that.
            _ if fill(whole, whole, &view).is_none_or(is_framed) => {
                Self { longest_side: longest_side(whole).min(side), ..on(whole, pixel) }
            }
            (_, Some(own)) if own.1 > FRAMED[1] && !is_in_street => on(own.0, pixel),
            _ => {
                let ahead = view.distance.map_or(0.0, |distance| distance * (pixel / view.pixel - 1.0));
                let centre = whole.to_model(view.target - view.back * ahead);
                // One object has marks of one size all over, so their number must be bounded here.
                let side =
                    if objects.members.len() < 2 { side.max((whole.area() / MOST_AREA).sqrt() as f32) } else { side };
                let unit = if is_in_street { side / USUAL_SIDE } else { 1.0 };
                Self {
                    centre,
                    unit: whole.unit * f64::from(unit),
                    longest_side: side / unit,
                    area: USUAL_AREA * f64::from(side / unit).powi(2),
                    ..on(whole, pixel / unit)
                }
            }
        })
    }

    /// Its longest side, in the model's units.
    pub fn size(&self) -> f64 {
        f64::from(self.longest_side) * self.unit
    }
}

/// The share of the picture that `object` spans, in a `view` of the `whole`; `None` if it is out of the picture.
fn fill(object: &Surface, whole: &Surface, view: &View) -> Option<f32> {
    /// Only about so many of its vertices are looked at.
    const TRIALS: usize = 4000;
    let tried = object.positions.iter().step_by(object.positions.len().div_ceil(TRIALS));
    let points: Vec<_> = tried.map(|&position| whole.to_local(object.to_model(position))).collect();
    let (low, high) = match points.iter().filter(|&&point| view.faces(point)).count() {
        0 => return None,
        ahead if ahead < points.len() => return Some(f32::MAX),
        _ => polygon::bounds(points.iter().map(|&point| view.project(point).truncate())),
    };
    (high.cmpgt(Vec2::ZERO).all() && low.cmplt(view.size).all()).then(|| ((high - low) / view.size).max_element())
}

impl Scene {
    /// The [`View::remoteness`] of what the camera looks at: of its target, or of the nearest thing if all are beyond that.
    pub(super) fn focal_remoteness(&self, surface: &Surface, view: &View) -> f32 {
        /// Rays each way across the picture.
        const RAYS: i32 = 12;
        let Some(span) = self.camera.span.filter(|_| self.has_lens()) else { return 1.0 };
        let of_target = (span / surface.unit) as f32 / view.size.y / self.camera.zoom / view.pixel;
        let seen = raster::cells(IVec2::splat(RAYS)).filter_map(|cell| {
            let (start, direction) = view.ray((cell.as_vec2() + 0.5) / RAYS as f32 * view.size);
            Some(view.remoteness(surface.cast(start, direction, f32::MAX)?.position))
        });
        of_target.max(seen.reduce(f32::min).unwrap_or(0.0))
    }
}
