//! Dragging the lamp: the picture is a ball, whose middle is towards the camera and whose far rim is behind the model.

use engrain::interactive::{camera_axes, first_lamp};
use engrain::{Lamp, Scene};
use glam::{UVec2, Vec2, Vec3};

/// A drag of this share of the picture's shorter side turns the lamp by a radian.
const RADIUS: f32 = 0.3;
/// In radians: just short of straight behind, where the lamp would have no side.
const FARTHEST: f32 = 3.0;

/// The middle of the ball, and its radius.
fn ball(scene: &Scene) -> (Vec2, f32) {
    let size = UVec2::from_array(scene.camera.size).as_vec2();
    (size / 2.0, RADIUS * size.min_element())
}

/// Gives the default lamp a direction of its own, so that it no longer follows the camera. On a sheet it follows each view.
pub fn pin(scene: &mut Scene) {
    if scene.model.is_some() && scene.sheet.is_none() && scene.light.lamps.is_none() {
        scene.light.lamps = Some(vec![Lamp::towards(first_lamp(scene).map(f64::from))]);
    }
}

/// Points the first lamp at `pixel`.
pub fn aim(scene: &mut Scene, pixel: Vec2) {
    let ((middle, radius), [right, up, back]) = (ball(scene), camera_axes(scene).map(Vec3::from));
    let (way, angle) = ((pixel - middle).normalize_or_zero(), (pixel.distance(middle) / radius).min(FARTHEST));
    let direction = (back * angle.cos() + (right * way.x - up * way.y) * angle.sin()).as_dvec3().to_array();
    match scene.light.lamps.as_mut().and_then(|lamps| lamps.first_mut()) {
        Some(lamp) => lamp.direction = direction,
        None => scene.light.lamps = Some(vec![Lamp::towards(direction)]),
    }
}

/// The pixel at which [`aim`] would give the first lamp its direction.
pub fn pixel(scene: &Scene) -> Vec2 {
    let ((middle, radius), [right, up, back]) = (ball(scene), camera_axes(scene).map(Vec3::from));
    let direction = Vec3::from(first_lamp(scene));
    let way = Vec2::new(direction.dot(right), -direction.dot(up)).normalize_or_zero();
    middle + way * direction.angle_between(back) * radius
}
