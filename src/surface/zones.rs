//! Gives names to the faces that pass some tests, so that a rule can stand wherever the name of a part can.

use std::cell::LazyCell;
use std::sync::Arc;

use glam::Vec3;
use rustc_hash::FxHashMap;

use super::derived::Fragment;
use super::mesh::Surface;
use super::sides::Sides;

/// On a diagonal of 2: a point this near to a plane is in it.
const IN_PLANE: f32 = 2e-5;
/// The same for a normal. A border that passes nearer than this to a vertex goes through it.
const IN_CONE: f32 = 4e-3;

/// What may be asked of a place on a surface.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Test {
    /// Whether it is on the same side as this triangle. With none, no place is.
    SideOf(Option<u32>),
    Inside(bool),
    /// Whether its position along a direction is at least so much.
    Beyond(Vec3, f32),
    /// The same for its normal.
    Leans(Vec3, f32),
}

/// A name, and the tests that its faces all pass.
pub type Zone = (String, Vec<Test>);

impl Test {
    /// If its border may cross a face: by how much `point` in `face` passes it, in units of what rounding could do.
    fn margin(self, surface: &Surface, face: u32, point: Vec3) -> Option<f32> {
        match self {
            Self::Beyond(way, least) => Some((point.dot(way) - least) / IN_PLANE),
            Self::Leans(way, least) => Some((surface.smooth_normal(face, point).dot(way) - least) / IN_CONE),
            _ => None,
        }
    }
}

impl Surface {
    /// The same with its faces divided at the borders of `zones`, and labelled with the name of each that they are in.
    pub fn zoned(&self, zones: &[Zone]) -> Self {
        let sides = LazyCell::new(|| Sides::of(self));
        let insides = LazyCell::new(|| sides.insides(self));
        let passes = |test: &Test, face: u32, point: Vec3| match *test {
            Test::SideOf(other) => other.is_some_and(|it| sides.numbers[it as usize] == sides.numbers[face as usize]),
            Test::Inside(wanted) => insides[face as usize] == wanted,
            _ => test.margin(self, face, point).is_some_and(|margin| margin >= -1.0),
        };
        let (mut positions, mut fragments) = (self.positions.clone(), self.fragments(0..self.faces.len() as u32));
        for (tests, test) in zones.iter().flat_map(|(_, tests)| tests.iter().map(move |test| (tests, test))) {
            let margin = |face: u32, point: Vec3| {
                let may_pass = |test: &Test| self.faces[face as usize].corners.iter().any(|&at| passes(test, face, at));
                test.margin(self, face, point).filter(|_| tests.iter().all(may_pass))
            };
            // The two sides of a crease may need its edge divided in different places.
            (0..2).for_each(|_| divide(&mut positions, &mut fragments, margin));
        }

        let mut zoned = self.clone();
        if fragments.len() > self.faces.len() {
            let Self { build, glazed, notes, repairs, .. } = zoned;
            zoned = Self { build, glazed, notes, repairs, ..self.of_fragments(&positions, &fragments) };
        }
        let mut known = FxHashMap::default();
        for (face, fragment) in fragments.iter().enumerate() {
            let (label, middle) = (zoned.face_labels[face], zoned.faces[face].centre());
            let holds = |&zone: &usize| zones[zone].1.iter().all(|test| passes(test, fragment.source, middle));
            let own: Vec<usize> = (0..zones.len()).filter(holds).collect();
            if !own.is_empty() {
                let add =
                    |(_, own): &(u32, Vec<usize>)| zoned.add_label(label as usize, own.iter().map(|&k| &zones[k].0));
                zoned.face_labels[face] = *known.entry((label, own)).or_insert_with_key(add);
            }
        }
        zoned
    }

    /// Adds a label that is as number `like`, with more `names`, and returns its number.
    fn add_label<'a>(&mut self, like: usize, names: impl Iterator<Item = &'a String>) -> u32 {
        if let Some(&material) = self.label_materials.get(like) {
            self.label_materials.resize(self.labels.len(), None);
            self.label_materials.push(material);
        }
        if let Some(build) = self.build.as_mut().map(Arc::make_mut) {
            build.label_volumes.resize(self.labels.len(), 0);
            build.label_volumes.push(build.label_volumes[like]);
        }
        self.labels.push(self.labels[like].iter().cloned().chain(names.cloned()).collect());
        self.labels.len() as u32 - 1
    }
}

/// Splits each edge along which `margin` passes zero, and with it the fragments on both sides.
fn divide(positions: &mut Vec<Vec3>, fragments: &mut Vec<Fragment>, margin: impl Fn(u32, Vec3) -> Option<f32>) {
    let edge = |own: &Fragment, k: usize| [own.vertices[k], own.vertices[(k + 1) % 3]];
    let unordered = |[a, b]: [u32; 2]| [a.min(b), a.max(b)];
    let mut middles = FxHashMap::default();
    for (source, ends) in fragments.iter().flat_map(|own| [0, 1, 2].map(|k| (own.source, edge(own, k)))) {
        let [from, to] = ends.map(|end| positions[end as usize]);
        let margins = margin(source, from).zip(margin(source, to));
        if let Some((start, end)) = margins.filter(|(start, end)| start.min(*end) < -1.0 && start.max(*end) > 1.0) {
            middles.entry(unordered(ends)).or_insert_with(|| {
                positions.push(from + (to - from) * (start / (start - end)));
                positions.len() as u32 - 1
            });
        }
    }
    let mut pending = std::mem::take(fragments);
    pending.reverse();
    while let Some(own) = pending.pop() {
        match (0..3).find_map(|k| Some((k, *middles.get(&unordered(edge(&own, k)))?))) {
            Some((k, middle)) => {
                let ([from, to], apex) = (edge(&own, k), own.vertices[(k + 2) % 3]);
                pending.extend([[from, middle, apex], [middle, to, apex]].map(|vertices| Fragment { vertices, ..own }));
            }
            None => fragments.push(own),
        }
    }
}
