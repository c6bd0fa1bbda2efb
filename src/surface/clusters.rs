//! Which parts of a surface make one object, and how large each object is.
//!
//! A teapot is one object, though its spout and its lid are parts of their own. The floor that it stands on is another, and
//! so is a cup beside it.

use super::mesh::Surface;
use super::object_map::{Extent, ObjectMap};

/// Each object costs a growth of its own, so beyond this many the least of them are taken together.
const MOST_OBJECTS: usize = 12;
/// So are those that have less than this share both of the triangles and of the area.
const LEAST_SHARE: f32 = 0.01;
/// A model with more clusters than this is a cloud of leaves or of shards, and one object.
const MOST_CLUSTERS: usize = 2000;
/// As a share of the smaller one's diagonal: boxes that are nearer than this touch.
const TOUCHING: f32 = 0.05;
/// A figure is at most this share of the size of its ground.
const FIGURE: f32 = 0.5;

/// Parts that touch.
struct Cluster {
    parts: Vec<usize>,
    extent: Extent,
    triangles: usize,
    area: f32,
}

impl Extent {
    fn margin_with(&self, other: &Self) -> f32 {
        TOUCHING * 2.0 * self.radius().min(other.radius())
    }

    fn touches(&self, other: &Self) -> bool {
        (self.low - other.high).max(other.low - self.high).max_element() <= self.margin_with(other)
    }

    fn holds(&self, other: &Self) -> bool {
        (self.low - other.low).max(other.high - self.high).max_element() <= self.margin_with(other)
    }
}

impl Cluster {
    fn take_in(&mut self, other: Self) {
        self.parts.extend(other.parts);
        self.extent = self.extent.with(other.extent);
        self.triangles += other.triangles;
        self.area += other.area;
    }

    /// Whether it is a thing of its own, though it touches the larger `ground`. An eye is no figure on a head, which is
    /// round and has more detail.
    fn is_figure_on(&self, ground: &Self) -> bool {
        let is_small = self.extent.radius() < FIGURE * ground.extent.radius();
        is_small && (ground.extent.is_flat() || self.triangles > ground.triangles)
    }
}

impl ObjectMap {
    fn found_in(surface: &Surface) -> Self {
        let mut objects = Self::single(surface.closed.len());
        let Some(mut clusters) = (surface.closed.len() > 1).then(|| clustered(parts_of(surface))).flatten() else {
            return objects;
        };
        let share = |cluster: &Cluster| {
            (cluster.triangles as f32 / surface.faces.len() as f32).max(cluster.area / surface.area() as f32)
        };
        clusters.sort_by(|a, b| share(b).total_cmp(&share(a)));
        let worthy = clusters.iter().take(MOST_OBJECTS - 1).filter(|cluster| share(cluster) >= LEAST_SHARE).count();
        let mut rest: Option<Cluster> = None;
        for least in clusters.split_off(worthy) {
            // A chimney goes with its house. Only what stands alone is left over.
            let host = clusters.iter_mut().filter(|host| host.extent.touches(&least.extent));
            match host.min_by(|a, b| a.extent.radius().total_cmp(&b.extent.radius())).or(rest.as_mut()) {
                Some(host) => host.take_in(least),
                None => rest = Some(least),
            }
        }
        clusters.extend(rest);
        if clusters.len() > 1 {
            clusters.sort_by_key(|cluster| cluster.parts.iter().copied().min());
            for (number, cluster) in (0..).zip(&clusters) {
                cluster.parts.iter().for_each(|&part| objects.of_part[part] = number);
                objects.extents.push(cluster.extent);
            }
        }
        objects
    }
}

fn parts_of(surface: &Surface) -> Vec<Cluster> {
    let empty = |part: usize| Cluster { parts: vec![part], extent: Extent::EMPTY, triangles: 0, area: 0.0 };
    let mut parts: Vec<Cluster> = (0..surface.closed.len()).map(empty).collect();
    for face in &surface.faces {
        let own = Cluster { parts: Vec::new(), extent: Extent::of(face.corners), triangles: 1, area: face.area() };
        parts[face.part as usize].take_in(own);
    }
    parts
}

/// Joins `parts` from the smallest up, so that a figure is whole by the time that it meets its ground. `None` if they stay
/// too many.
fn clustered(mut parts: Vec<Cluster>) -> Option<Vec<Cluster>> {
    parts.sort_by(|a, b| a.extent.radius().total_cmp(&b.extent.radius()));
    let mut clusters: Vec<Cluster> = Vec::new();
    for mut part in parts {
        let joins = |other: &mut Cluster| other.extent.touches(&part.extent) && !other.is_figure_on(&part);
        let joined: Vec<Cluster> = clusters.extract_if(.., joins).collect();
        joined.into_iter().for_each(|other| part.take_in(other));
        clusters.push(part);
        if clusters.len() > MOST_CLUSTERS {
            return None;
        }
    }
    // A window is a figure on its wall, but it is within the box of its house.
    clusters.sort_by(|a, b| b.extent.radius().total_cmp(&a.extent.radius()));
    let mut outermost: Vec<Cluster> = Vec::new();
    for cluster in clusters {
        let is_host = |host: &&mut Cluster| {
            host.extent.holds(&cluster.extent) && (host.parts.len() > 1 || host.triangles >= cluster.triangles)
        };
        match outermost.iter_mut().rfind(is_host) {
            Some(host) => host.take_in(cluster),
            None => outermost.push(cluster),
        }
    }
    Some(outermost)
}

impl Surface {
    /// Its objects. Unless it was put together from several, they are found on first use.
    pub fn objects(&self) -> &ObjectMap {
        self.objects.get_or_init(|| ObjectMap::found_in(self))
    }

    /// The number of the object that `face` is in.
    #[inline]
    pub fn object_of(&self, face: u32) -> usize {
        self.objects().of_part[self.faces[face as usize].part as usize] as usize
    }

    /// [`ObjectMap::size`] of the object that `face` is in.
    #[inline]
    pub fn size_at(&self, face: u32) -> f32 {
        self.objects().size(self.object_of(face))
    }

    /// The box round all of it.
    pub fn extent(&self) -> Extent {
        Extent::of(self.positions.iter().copied())
    }
}

#[cfg(test)]
mod tests {
    use glam::{DVec3, Vec3};

    use super::*;
    use crate::surface::shapes::{self, soup};

    /// The object of each of some copies of a cube or a torus, which are stretched to these boxes.
    fn objects(boxes: &[(&Surface, [f64; 3], [f64; 3])]) -> Vec<u32> {
        let triangles = |&(shape, low, high): &(&Surface, [f64; 3], [f64; 3])| {
            let (own, low, high) = (shape.extent(), DVec3::from(low), DVec3::from(high));
            let placed = |corner: Vec3| low + ((corner - own.low) / own.size()).as_dvec3() * (high - low);
            shape.faces.iter().map(|face| face.corners.map(placed)).collect::<Vec<_>>()
        };
        let surface = Surface::from_soup(soup(boxes.iter().flat_map(triangles).collect::<Vec<_>>())).unwrap();
        surface.objects().of_part.clone()
    }

    #[test]
    fn a_figure_is_parted_from_its_floor_and_its_neighbours_but_not_from_its_own_parts() {
        let (cube, torus) = (&shapes::cube(), &shapes::torus());
        let (body, knob) = ((torus, [0.0; 3], [1.0; 3]), (cube, [0.4, 0.9, 0.4], [0.6, 1.2, 0.6]));
        let (floor, far) = ((cube, [-9.0, -0.1, -9.0], [9.0, 0.0, 9.0]), (cube, [50.0; 3], [52.0; 3]));
        assert_eq!(objects(&[body, knob]), [0, 0]);
        assert_eq!(objects(&[body, floor, knob, far]), [0, 1, 0, 2]);
        assert_eq!(objects(&[body, (torus, [1.3, 0.0, 0.0], [2.3, 1.0, 1.0])]), [0, 1]);
    }

    #[test]
    fn a_house_of_slabs_is_one_object_with_its_window() {
        let cube = &shapes::cube();
        let walls = [(cube, [0.0, 0.0, 0.0], [9.0, 6.0, 0.2]), (cube, [0.1, 0.1, 0.1], [0.3, 6.1, 8.0])];
        assert_eq!(objects(&[walls[0], walls[1], (cube, [3.0, 2.0, -0.05], [5.0, 4.0, 0.1])]), [0, 0, 0]);
    }
}
