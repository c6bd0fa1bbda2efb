//! Tells the shadows in a photograph from its marks.

use glam::{Vec3, Vec4};

use super::photo::Photo;
use crate::geom::raster;
use crate::geom::stats;

/// In pixels: the band outside a mark whose colour is compared with its own.
const BAND: std::ops::Range<f32> = 1.5..4.5;
/// A shadow's edge is fainter than this share of the marks' usual one.
const FAINT: f32 = 0.4;
/// It fades out: its edge has less than this share of its whole difference from the background.
const SOFT: f32 = 0.7;
/// Its colour is within this of the background's in less light.
const SAME_HUE: f32 = 0.06;

/// For each mark of `photo`, whether it is only a darker stretch of the background.
pub fn find(photo: &Photo) -> Vec<bool> {
    let mut bands = vec![Vec4::ZERO; photo.components.len()];
    for cell in raster::cells(photo.labels.size) {
        let (owner, outside) = photo.texel_at(cell);
        if let Some(band) = bands.get_mut(owner as usize).filter(|_| BAND.contains(&outside)) {
            *band += photo.pixels.clamped(cell).extend(1.0);
        }
    }
    let edge =
        |(colour, band): (Vec3, &Vec4)| if band.w > 0.0 { colour.distance(band.truncate() / band.w) } else { 1.0 };
    let edges: Vec<f32> = photo.components.iter().map(|component| component.colour).zip(&bands).map(edge).collect();
    let (usual, ground) =
        (stats::quantile(edges.iter().copied(), 0.5).unwrap_or(0.0), photo.background.unit().truncate());
    let is_shadow = |(colour, edge): (Vec3, f32)| {
        let light = colour.dot(ground) / ground.length_squared().max(f32::MIN_POSITIVE);
        let is_ground = light < 1.0 && colour.distance(ground * light) < SAME_HUE;
        is_ground && edge < FAINT * usual && edge < SOFT * colour.distance(ground)
    };
    photo.components.iter().map(|component| component.colour).zip(edges).map(is_shadow).collect()
}
