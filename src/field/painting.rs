//! All the paint of one layer, ready to be read at any site.

use glam::{DVec3, Vec3};
use smallvec::SmallVec;

use super::paint::{Brush, Paint, Spread};
use crate::geom::bvh::{Bounds, Bvh};
use crate::geom::site::Site;
use crate::geom::stats::smoothstep;
use crate::surface::Surface;

/// In doublings: the most by which paint changes the size of marks.
const MOST_SIZE: f32 = 1.3;

pub struct Painting {
    coats: Vec<Laid>,
    segments: Vec<Segment>,
    index: Option<Bvh>,
    /// The number of each coat that is a fill, and whether it covers each face.
    fills: Vec<(u32, Vec<bool>)>,
}

/// One [`Paint`], in the surface's coordinates.
struct Laid {
    brush: Brush,
    strength: f32,
    radius: f32,
    from: Option<Vec3>,
    /// From its first point to its last, which is the way that a fill is combed.
    way: Vec3,
}

struct Segment {
    coat: u32,
    ends: [Vec3; 2],
}

/// The paint at one site.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Painted {
    /// From -1 for the lightest to 1 for the darkest.
    pub tone: f32,
    /// The share of the marks that is left out.
    pub bare: f32,
    /// In doublings.
    pub size: f32,
    /// The way that it is combed, as long as the say that this has.
    pub comb: Vec3,
}

impl Painted {
    /// What it makes of `darkness`.
    pub fn darkened(&self, darkness: f32) -> f32 {
        darkness + self.tone * if self.tone > 0.0 { 1.0 - darkness } else { darkness }
    }

    /// With `brush` over it, by this `share`. A comb goes this `way`.
    fn under(self, brush: Brush, share: f32, way: Vec3) -> Self {
        let towards = |from: f32, to: f32| from + (to - from) * share;
        let Self { tone, bare, size, comb } = self;
        match brush {
            Brush::Darker => Self { tone: towards(tone, 1.0), bare: towards(bare, 0.0), ..self },
            Brush::Lighter => Self { tone: towards(tone, -1.0), ..self },
            Brush::Bare => Self { bare: towards(bare, 1.0), ..self },
            Brush::Larger => Self { size: towards(size, MOST_SIZE), ..self },
            Brush::Smaller => Self { size: towards(size, -MOST_SIZE), ..self },
            // To comb back along a line is to comb the same line.
            Brush::Comb => Self { comb: comb.lerp(way * way.dot(comb).signum(), share), ..self },
            Brush::Erase => Self {
                tone: towards(tone, 0.0),
                bare: towards(bare, 0.0),
                size: towards(size, 0.0),
                comb: comb * (1.0 - share),
            },
        }
    }
}

impl Painting {
    /// `None` if there is no paint.
    pub fn of<'a>(paints: impl IntoIterator<Item = &'a Paint>, surface: &Surface) -> Option<Self> {
        let (mut coats, mut segments, mut fills) = (Vec::new(), Vec::new(), Vec::new());
        for (coat, paint) in (0..).zip(paints) {
            let local = |&point: &[f64; 3]| surface.to_local(point.into()).clamp_length_max(1e6);
            let points: Vec<Vec3> = paint.points.iter().map(local).collect();
            let (&first, &last) = points.first().zip(points.last())?;
            match paint.spread {
                Spread::Stroke if points.len() == 1 => segments.push(Segment { coat, ends: [first; 2] }),
                Spread::Stroke => {
                    segments.extend(points.windows(2).map(|pair| Segment { coat, ends: [pair[0], pair[1]] }))
                }
                spread => fills.push((coat, flooded(surface, surface.nearest(first).face as usize, spread))),
            }
            coats.push(Laid {
                brush: paint.brush,
                strength: paint.strength,
                radius: (paint.radius / surface.unit).clamp(1e-9, 1e6) as f32,
                from: paint.from.map(|from| DVec3::from(from).normalize_or_zero().as_vec3()),
                way: (last - first).normalize_or_zero(),
            });
        }
        let bounds = |segment: &Segment| {
            let (radius, [a, b]) = (coats[segment.coat as usize].radius, segment.ends);
            Bounds::around([a.min(b) - radius, a.max(b) + radius])
        };
        let index = (!segments.is_empty()).then(|| Bvh::of(segments.iter().map(bounds)));
        (!coats.is_empty()).then_some(Self { coats, segments, index, fills })
    }

    /// Whether any of it is by one of `brushes`.
    pub fn has(&self, brushes: &[Brush]) -> bool {
        self.coats.iter().any(|coat| brushes.contains(&coat.brush))
    }

    pub fn at(&self, site: &Site) -> Painted {
        // For each coat here: its number, its cover, and the way that it goes.
        let mut found = SmallVec::<[(u32, f32, Vec3); 8]>::new();
        let filled = self.fills.iter().filter(|(_, faces)| faces[site.face as usize]);
        found.extend(filled.map(|&(coat, _)| (coat, 1.0, self.coats[coat as usize].way)));
        let visit = |number: usize| {
            let Segment { coat, ends: [a, b] } = self.segments[number];
            let cover = self.coats[coat as usize].cover([a, b], site);
            match found.iter_mut().find(|known| known.0 == coat) {
                // A stroke that goes back over itself adds nothing.
                Some(known) => {
                    (known.1, known.2) = (known.1.max(cover), known.2 + (b - a) * cover * (b - a).dot(known.2).signum())
                }
                None => found.extend((cover > 0.0).then_some((coat, cover, (b - a) * cover))),
            }
        };
        if let Some(index) = &self.index {
            index.meeting(Bounds::around([site.position]), visit);
        }
        found.sort_unstable_by_key(|found| found.0);
        found.into_iter().fold(Painted::default(), |painted, (coat, cover, way)| {
            let coat = &self.coats[coat as usize];
            painted.under(coat.brush, cover * coat.strength, way.normalize_or_zero())
        })
    }
}

impl Laid {
    /// From 0 to 1: how well a segment of its stroke covers `site`.
    fn cover(&self, [a, b]: [Vec3; 2], site: &Site) -> f32 {
        /// The share of the radius that is covered in full: by a brush that draws an edge, and by one that blends.
        const CORES: [f32; 2] = [0.85, 0.25];
        /// Paint reaches a little way round the rim, between these cosines.
        const FACING: [f32; 2] = [-0.45, -0.2];
        let along = ((site.position - a).dot(b - a) / a.distance_squared(b).max(f32::MIN_POSITIVE)).clamp(0.0, 1.0);
        let core = CORES[usize::from(!matches!(self.brush, Brush::Bare | Brush::Erase))];
        let facing = self.from.map_or(1.0, |from| smoothstep(FACING[0], FACING[1], from.dot(site.normal)));
        facing * (1.0 - smoothstep(core * self.radius, self.radius, site.position.distance(a.lerp(b, along))))
    }
}

/// Whether a fill from face `first` reaches each face.
fn flooded(surface: &Surface, first: usize, spread: Spread) -> Vec<bool> {
    let (mut is_reached, mut front) = (vec![false; surface.faces.len()], vec![first]);
    while let Some(face) = front.pop() {
        if !std::mem::replace(&mut is_reached[face], true) {
            let open = (0..3).filter(|&k| spread == Spread::Part || !surface.is_crease(face, k));
            front.extend(open.filter_map(|k| Some(surface.faces[face].neighbour(k)?.0)));
        }
    }
    is_reached
}
