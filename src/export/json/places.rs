//! Sites as an arrangement file has them: in the model's own coordinates, or in pixels on a page.

use glam::{DVec3, Vec3};

use crate::geom::site::Site;
use crate::surface::Surface;

pub fn position(surface: Option<&Surface>, site: &Site) -> DVec3 {
    surface.map_or(site.position.as_dvec3(), |surface| surface.to_model(site.position))
}

/// The stored face is only a hint: the position decides.
pub fn site(surface: Option<&Surface>, position: DVec3, up: Vec3, face: Option<u32>) -> Result<Site, &'static str> {
    let site = match surface {
        None if position.abs().max_element() < 1e9 && position.z == 0.0 => Site::on_page(position.truncate().as_vec2()),
        None => return Err("is not on a page; it was grown on a model"),
        Some(surface) => {
            let point = surface.to_local(position);
            let holds = |&face: &usize| {
                surface.faces.get(face).is_some_and(|face| face.blend(face.corners, point).distance(point) < 1e-4)
            };
            let site = face.map(|face| face as usize).filter(holds).map(|face| surface.site(face, point));
            let nearest = || Some(point).filter(|point| point.length() < 2.0).map(|point| surface.nearest(point));
            site.or_else(nearest)
                .filter(|site| site.position.distance(point) < 2e-3)
                .ok_or("is not on this model; give the model that it was grown on")?
        }
    };
    let exact = up.is_normalized() && up.dot(site.normal).abs() < 1e-4;
    Ok(Site {
        up: if exact {
            up
        } else {
            up.reject_from_normalized(site.normal).try_normalize().ok_or("has no up direction")?
        },
        ..site
    })
}
