//! What growth needs of the place where it happens, and the page and the surface as such places.

use glam::{IVec2, Vec2, Vec3};

use crate::field::Fields;
use crate::geom::grid::whole_periods;
use crate::geom::site::{Pose, Site};
use crate::geom::{random, raster};
use crate::surface::{NONE, Surface, Walk};

/// Somewhere to grow.
pub trait GrowthDomain: Sync {
    fn area(&self) -> f64;

    fn support(&self) -> Support<'_>;

    /// Walks straight from `from` by `offset`, which is in its frame.
    fn walk(&self, from: &Site, offset: Vec2) -> Walk;

    /// Site `index` of `count` that each stand for an equal area.
    fn probe(&self, index: usize, count: usize) -> Site;

    /// Its vertices, and its triangles with their faces. They are anticlockwise about the normal, and those round each
    /// vertex are one fan.
    fn triangulation(&self) -> (Vec<Site>, Vec<([u32; 3], u32)>);

    /// The site at `position` in `face`, with any frame.
    fn site(&self, face: u32, position: Vec3) -> Site;

    fn nearest(&self, point: Vec3) -> Site;

    /// The vector between two positions, the short way round if it wraps.
    fn between(&self, from: Vec3, to: Vec3) -> Vec3 {
        self.period().map_or(to - from, |period| to - from - whole_periods((to - from).truncate(), period).extend(0.0))
    }

    /// The size at which x and y wrap, if they do.
    fn period(&self) -> Option<Vec2> {
        None
    }
}

/// A rectangle of the page, which may wrap. Positions on one that wraps are not reduced to it.
#[derive(Clone, Copy, Debug)]
pub struct Plane {
    pub low: Vec2,
    pub size: Vec2,
    pub wraps: bool,
}

/// A domain as what it is, for a method that needs its very faces.
#[derive(Clone, Copy)]
pub enum Support<'a> {
    Plane(Plane),
    Surface(&'a Surface),
}

impl Support<'_> {
    pub fn domain(&self) -> &dyn GrowthDomain {
        match self {
            Self::Plane(plane) => plane,
            Self::Surface(surface) => *surface,
        }
    }
}

impl Plane {
    /// Whether `point` is past a border, and so nowhere on it.
    pub fn ends_before(&self, point: Vec2) -> bool {
        !self.wraps && (point.cmplt(self.low).any() || point.cmpgt(self.low + self.size).any())
    }
}

impl GrowthDomain for Plane {
    fn support(&self) -> Support<'_> {
        Support::Plane(*self)
    }

    fn area(&self) -> f64 {
        self.size.as_dvec2().element_product()
    }

    fn walk(&self, from: &Site, offset: Vec2) -> Walk {
        let to = (from.position + from.tangent(offset)).truncate();
        let outside = to.cmplt(self.low).any() || to.cmpge(self.low + self.size).any();
        let kept = match (outside, self.wraps) {
            (false, _) => to,
            (true, true) => self.low + (to - self.low).rem_euclid(self.size),
            (true, false) => to.clamp(self.low, self.low + self.size),
        };
        Walk { site: Site { position: kept.extend(0.0), ..*from }, blocked: outside && !self.wraps }
    }

    fn probe(&self, index: usize, _count: usize) -> Site {
        Site::on_page(self.low + random::evenly(index) * self.size)
    }

    fn triangulation(&self) -> (Vec<Site>, Vec<([u32; 3], u32)>) {
        /// With fewer squares than this each way, an edge of a page that wraps could be taken the wrong way round.
        const FEWEST: f32 = 4.0;
        let squares = (self.size / self.size.min_element() * FEWEST).round().min(Vec2::splat(4096.0)).as_ivec2();
        let size = if self.wraps { squares } else { squares + 1 };
        let vertex = |cell: IVec2| (cell.y % size.y * size.x + cell.x % size.x) as u32;
        let halves = |cell: IVec2| {
            let [a, b, c, d] = [IVec2::ZERO, IVec2::Y, IVec2::ONE, IVec2::X].map(|step| vertex(cell + step));
            [([a, b, c], 0), ([a, c, d], 0)]
        };
        let sites =
            raster::cells(size).map(|cell| Site::on_page(self.low + self.size * cell.as_vec2() / squares.as_vec2()));
        (sites.collect(), raster::cells(squares).flat_map(halves).collect())
    }

    fn site(&self, _face: u32, position: Vec3) -> Site {
        Site::on_page(position.truncate())
    }

    fn nearest(&self, point: Vec3) -> Site {
        Site::on_page(point.truncate().clamp(self.low, self.low + self.size))
    }

    fn period(&self) -> Option<Vec2> {
        self.wraps.then_some(self.size)
    }
}

impl GrowthDomain for Surface {
    fn support(&self) -> Support<'_> {
        Support::Surface(self)
    }

    fn area(&self) -> f64 {
        Surface::area(self)
    }

    fn walk(&self, from: &Site, offset: Vec2) -> Walk {
        Surface::walk(self, from, offset, |_, _| {})
    }

    fn probe(&self, index: usize, count: usize) -> Site {
        Surface::probe(self, index, count)
    }

    fn triangulation(&self) -> (Vec<Site>, Vec<([u32; 3], u32)>) {
        let (mut sites, mut triangles) =
            (Vec::new(), Vec::from_iter((0..self.faces.len() as u32).map(|face| ([NONE; 3], face))));
        for (face, corner) in (0..3 * self.faces.len()).map(|corner| (corner / 3, corner % 3)) {
            if triangles[face].0[corner] == NONE {
                self.fan(face, corner).for_each(|(face, corner)| triangles[face].0[corner] = sites.len() as u32);
                sites.push(Surface::site(self, face, self.faces[face].corners[corner]));
            }
        }
        (sites, triangles)
    }

    fn site(&self, face: u32, position: Vec3) -> Site {
        Surface::site(self, face as usize, position)
    }

    fn nearest(&self, point: Vec3) -> Site {
        Surface::nearest(self, point)
    }
}

/// A site turned to the direction field, with the local length of one sample unit of spacing.
#[derive(Clone, Copy, Debug, Default)]
pub struct Spot {
    pub site: Site,
    pub spacing_scale: f32,
}

/// A domain under its fields. Offsets given to it are in sample units.
#[derive(Clone, Copy)]
pub struct Ground<'a> {
    pub domain: &'a dyn GrowthDomain,
    pub fields: &'a Fields<'a>,
}

impl Ground<'_> {
    #[inline]
    pub fn spot(&self, site: Site) -> Spot {
        let site = Site { up: self.fields.up(&site), ..site };
        Spot { site, spacing_scale: self.fields.spacing_scale(&site) }
    }

    /// The spot at `offset` from `from`, and how far the field turned on the way; `None` past a border.
    #[inline]
    pub fn step(&self, from: &Spot, offset: Vec2) -> Option<(Spot, Vec2)> {
        let walk = self.domain.walk(&from.site, offset * from.spacing_scale);
        let spot = (!walk.blocked).then(|| self.spot(walk.site))?;
        Some((spot, walk.site.flatten(spot.site.up).perp()))
    }

    /// As [`Ground::slide`], but it stays put rather than go round the edge of a thin sheet, among neighbours
    /// that could not be seen from `from`.
    pub fn ease(&self, from: &Spot, offset: Vec2) -> Spot {
        Some(self.slide(from, offset)).filter(|spot| spot.site.is_on_side_of(&from.site)).unwrap_or(*from)
    }

    /// As [`Ground::ease`], but in domain units, and by so little that the fields need not be asked again.
    #[inline]
    pub fn nudge(&self, spot: &mut Spot, offset: Vec2) {
        let moved = self.domain.walk(&spot.site, offset).site;
        spot.site = if moved.is_on_side_of(&spot.site) { moved } else { spot.site };
    }

    /// As [`Ground::step`], but a border only stops it short.
    pub fn slide(&self, from: &Spot, offset: Vec2) -> Spot {
        self.spot(self.domain.walk(&from.site, offset * from.spacing_scale).site)
    }
}

impl Spot {
    /// The pose, in sample units, of `other`, which is `delta` away in space. `step` is as in [`Site::sees`].
    #[inline(always)]
    pub fn sees(&self, other: &Spot, delta: Vec3, step: f32) -> Option<Pose> {
        let pose = self.site.sees(&other.site, delta, step * self.spacing_scale)?;
        Some(Pose { offset: pose.offset * (2.0 / (self.spacing_scale + other.spacing_scale)), ..pose })
    }
}
