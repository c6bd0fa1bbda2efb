//! Ends growth on a small, curled part once it is full.
//!
//! The marks on such a part cannot all see each other, so it goes on looking bare. Seeds would cram in up to twice as
//! many as it holds, and take several times as long.

use glam::Vec3;

use super::population::{Instance, Population};
use crate::surface::Surface;

/// A part that holds more elements than this is flat enough between neighbours.
const MOST_ELEMENTS: f32 = 100.0;
/// A part is curled if the mean of its normals is shorter than this, which is a hemisphere's.
const CURLED: f32 = 0.5;

/// The room that is left on each part of a model.
pub struct SmallParts {
    /// In the domain's units of area; infinite unless the part is small and curled. It is empty if none can be.
    rooms: Vec<f32>,
    /// In sample units.
    spacing: f32,
    /// How many instances have taken their room.
    counted: usize,
}

impl SmallParts {
    pub fn of(population: &Population) -> Self {
        let spacing = population.pattern.spacing();
        let largest_area = MOST_ELEMENTS * (spacing * population.measure.least_scale).powi(2);
        let may_have_one = |surface: &&Surface| surface.closed.len() > 1 || surface.area() < f64::from(largest_area);
        let surface = population.ground.fields.surface.filter(may_have_one);
        let rooms = surface.zip(population.tuning.seeding.fullest_small_part).map(|(surface, fullest)| {
            let room = |(area, normal_sum): (f32, Vec3)| {
                if area < largest_area && normal_sum.length() < CURLED * area { fullest * area } else { f32::INFINITY }
            };
            areas(surface).into_iter().map(room).collect()
        });
        Self { rooms: rooms.unwrap_or_default(), spacing, counted: 0 }
    }

    /// Takes the room of those that have been added to `instances` since the last time.
    pub fn count(&mut self, instances: &[Instance]) {
        for Instance { spot, .. } in &instances[self.counted..] {
            if let Some(room) = self.rooms.get_mut(spot.site.part as usize) {
                *room -= (self.spacing * spot.spacing_scale).powi(2);
            }
        }
        self.counted = instances.len();
    }

    /// Whether more may be grown on the part that `instance` is on.
    pub fn has_room_beside(&self, instance: &Instance) -> bool {
        self.rooms.get(instance.spot.site.part as usize).is_none_or(|&room| room > 0.0)
    }
}

/// The area of each part, and the sum of its normals over that.
fn areas(surface: &Surface) -> Vec<(f32, Vec3)> {
    let mut parts = vec![(0.0, Vec3::ZERO); surface.closed.len()];
    for face in &surface.faces {
        let ((area, normal_sum), own) = (&mut parts[face.part as usize], face.area());
        (*area, *normal_sum) = (*area + own, *normal_sum + face.normal * own);
    }
    parts
}
