//! A short list of numbered points, laid out so that a search tests four at once.

use glam::{Vec3, Vec4};

const LANES: usize = 4;
/// So many quads are tested before any point is visited: one for each bit of a word.
const BATCH: usize = u64::BITS as usize / LANES;

/// Searches visit the points in the order in which they were pushed.
#[derive(Clone, Default)]
pub struct Cloud {
    quads: Vec<Quad>,
    count: usize,
}

/// Four points, in one cache line. Unused lanes are not a number, which is within no radius.
#[derive(Clone, Copy)]
struct Quad {
    axes: [Vec4; 3],
    ids: [u32; LANES],
}

impl Quad {
    const EMPTY: Self = Self { axes: [Vec4::NAN; 3], ids: [0; LANES] };

    #[inline(always)]
    fn point(&self, lane: usize) -> Vec3 {
        Vec3::from_array(std::array::from_fn(|axis| self.axes[axis][lane]))
    }

    #[inline(always)]
    fn set(&mut self, lane: usize, point: Vec3, id: u32) {
        (0..3).for_each(|axis| self.axes[axis][lane] = point[axis]);
        self.ids[lane] = id;
    }

    /// A bit for each point within `radius` of `centre`.
    #[inline(always)]
    fn within(&self, centre: Vec3, radius: f32) -> u32 {
        let (x, y, z) = (self.axes[0] - centre.x, self.axes[1] - centre.y, self.axes[2] - centre.z);
        (x * x + y * y + z * z).cmple(Vec4::splat(radius * radius)).bitmask()
    }
}

impl Cloud {
    pub fn with_capacity(points: usize) -> Self {
        Self { quads: Vec::with_capacity(points.div_ceil(LANES)), count: 0 }
    }

    #[inline]
    pub fn push(&mut self, point: Vec3, id: u32) {
        if self.count.is_multiple_of(LANES) {
            self.quads.push(Quad::EMPTY);
        }
        self.quads[self.count / LANES].set(self.count % LANES, point, id);
        self.count += 1;
    }

    /// Takes back the last point, if there is one.
    pub fn pop(&mut self) {
        let Some(last) = self.count.checked_sub(1) else { return };
        self.quads[last / LANES].set(last % LANES, Vec3::NAN, 0);
        self.quads.truncate(last.div_ceil(LANES));
        self.count = last;
    }

    pub fn clear(&mut self) {
        self.quads.clear();
        self.count = 0;
    }

    /// Each point, with its number.
    pub fn points(&self) -> impl Iterator<Item = (Vec3, u32)> {
        (0..self.count).map(|place| self.get(place))
    }

    #[inline(always)]
    fn get(&self, place: usize) -> (Vec3, u32) {
        let quad = &self.quads[place / LANES];
        (quad.point(place % LANES), quad.ids[place % LANES])
    }

    /// Whether `test` holds for some point within `radius` of `centre`, given its number and the vector to it.
    #[inline(always)]
    pub fn any(&self, centre: Vec3, radius: f32, mut test: impl FnMut(u32, Vec3) -> bool) -> bool {
        for (batch, quads) in self.quads.chunks(BATCH).enumerate() {
            let mut found = 0_u64;
            for quad in quads.iter().rev() {
                found = found << LANES | u64::from(quad.within(centre, radius));
            }
            while found != 0 {
                let (point, id) = self.get(batch * BATCH * LANES + found.trailing_zeros() as usize);
                if test(id, point - centre) {
                    return true;
                }
                found &= found - 1;
            }
        }
        false
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_search_of_any_width_finds_in_order_just_those_that_are_left() {
        let mut cloud = Cloud::default();
        (0..150_u8).for_each(|id| cloud.push(Vec3::X * f32::from(id), id.into()));
        for left in (0..=150).rev() {
            for (radius, first) in [(f32::INFINITY, 0), (90.0, 60)] {
                let mut found = Vec::new();
                cloud.any(Vec3::X * 150.0, radius, |id, delta| {
                    found.push(id);
                    delta != Vec3::X * (id as f32 - 150.0)
                });
                assert_eq!(found, Vec::from_iter(first..left));
            }
            cloud.pop();
        }
        assert_eq!(cloud.points().count(), 0);
    }
}
