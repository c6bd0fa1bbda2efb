//! Finds the shifts and the turns that lay a drawing on itself.
//!
//! They are tested on a blurred picture, since a tile may cut its shapes anywhere. The shifts that are tried are those
//! between the points of its paths, so the ones that are found are exact.

use std::f32::consts::TAU;

use glam::{IVec2, Mat2, Vec2, Vec3};
use kurbo::Affine;

use crate::geom::grid::Grid;
use crate::geom::mark::Mark;
use crate::geom::maths;
use crate::geom::raster::{self, Raster};
use crate::geom::{curve, paint, polygon, random, stats};

/// The least and the most pixels along the picture's longer side. Between them, each mark has a square of the third.
const PIXELS: [f32; 3] = [360.0, 1500.0, 10.0];
/// How often it is blurred, so that it can be read between its pixels.
const BLURS: usize = 3;
/// In pixels: a shorter shift cannot be told from none.
const SHORTEST: f32 = 7.0;
/// As a share of the smaller side of a drawing that is no tile: its rim, which may be ragged.
const RIM: f32 = 0.12;
/// A drawing that is no tile must hold its cell this often each way.
const FEWEST_REPEATS: f32 = 2.7;
/// Two pictures are the same if they differ by this share of their contrast: on the whole, and at the worst place.
const SAME: [f32; 2] = [0.17, 0.5];
/// Shifts are tried from this many points of the drawing to this many of the nearest.
const ORIGINS: usize = 5;
const TRIED: usize = 700;

/// A drawing, as it looks.
pub struct Rendering {
    pixels: Raster<Vec3>,
    origin: Vec2,
    per_unit: Vec2,
    /// The size of the tile; or else the pixels at which the drawing is whole.
    pub period: Option<Vec2>,
    inside: Raster<bool>,
    rim: f32,
    /// The mean and the greatest distance of a pixel from the mean colour.
    contrast: [f32; 2],
}

impl Rendering {
    pub fn of(marks: &[Mark], period: Option<Vec2>) -> Option<Self> {
        Self::at_size(marks, period, |size| {
            let on_tile = |mark: &&Mark| period.is_none_or(|_| mark.bounds().0.rem_euclid(size) == mark.bounds().0);
            (PIXELS[2] * (marks.iter().filter(on_tile).count() as f32).sqrt()).clamp(PIXELS[0], PIXELS[1])
        })
    }

    /// A look in which motifs that are `spacing` apart are mere blots, and may stray a little from their places.
    pub fn loosely(marks: &[Mark], period: Option<Vec2>, spacing: f32) -> Option<Self> {
        /// Snapping to pixels, or a scan, leaves this many times the difference that an exact repeat may have.
        const LOOSE: f32 = 2.2;
        let look = Self::at_size(marks, period, |size| (PIXELS[2] * size.max_element() / spacing).min(PIXELS[1]))?;
        Some(Self { contrast: look.contrast.map(|contrast| LOOSE * contrast), ..look })
    }

    /// `side` gives the pixels along the longer side of a drawing of some size.
    fn at_size(marks: &[Mark], period: Option<Vec2>, side: impl Fn(Vec2) -> f32) -> Option<Self> {
        let inside = polygon::hull(marks.iter().flat_map(|mark| anchors(mark).collect::<Vec<_>>()));
        let (low, high) = period.map_or(polygon::bounds(inside.iter().copied()), |period| (Vec2::ZERO, period));
        let size = ((high - low) / (high - low).max_element() * side(high - low)).round().max(Vec2::splat(SHORTEST));
        let per_unit = Some(size / (high - low)).filter(|per_unit| per_unit.is_finite())?;
        let to_pixels = Affine::scale_non_uniform(per_unit.x.into(), per_unit.y.into()) * curve::translation(-low);
        // On mid grey, white ink and black both show.
        let plain = paint::painted(marks, to_pixels, size.as_ivec2())?.map(|ink| ink.truncate() + 0.5 * (1.0 - ink.w));
        let margin = IVec2::splat(BLURS as i32 + 2);
        let within = |cell: IVec2| if period.is_some() { cell.rem_euclid(plain.size) } else { cell };
        let framed = Raster::from_fn(plain.size + 2 * margin, |cell| plain.clamped(within(cell - margin)));
        let pixels = (0..BLURS).fold(framed, |pixels, _| pixels.blurred());
        let mean = pixels.values.iter().sum::<Vec3>() / pixels.values.len() as f32;
        let distances = pixels.values.iter().map(|pixel| pixel.distance(mean));
        let contrast = [stats::mean(distances.clone()), distances.fold(0.0, f32::max)];
        let (origin, rim) = (low - margin.as_vec2() / per_unit, RIM * (high - low).min_element());
        let outline = polygon::simplify_ring(&inside, per_unit.max_element().recip());
        let is_inside = |cell: IVec2| {
            period.is_some() || polygon::depth_in(&outline, origin + (cell.as_vec2() + 0.5) / per_unit) > rim
        };
        let inside = Raster::from_fn(pixels.size, is_inside);
        Some(Self { pixels, origin, per_unit, period, inside, rim, contrast })
    }

    pub fn middle(&self) -> Vec2 {
        self.origin + self.pixels.size.as_vec2() / self.per_unit / 2.0
    }

    fn at(&self, point: Vec2) -> Option<Vec3> {
        let pixel = (self.period.map_or(point, |period| point.rem_euclid(period)) - self.origin) * self.per_unit;
        self.inside.get(pixel.floor().as_ivec2())?.then(|| self.pixels.smooth(pixel))
    }

    /// How unlike itself the drawing is under `map`, at `count` places; 1 is the most that is still the same.
    fn unlikeness(&self, map: impl Fn(Vec2) -> Vec2, count: usize) -> f32 {
        let place = |k: usize| self.origin + random::evenly(k) * self.pixels.size.as_vec2() / self.per_unit;
        let differences: Vec<f32> =
            (0..count).map(place).filter_map(|point| Some(self.at(point)?.distance(self.at(map(point))?))).collect();
        if 8 * differences.len() < count {
            return f32::MAX;
        }
        let worst = differences.iter().copied().fold(0.0, f32::max);
        (stats::mean(differences) / SAME[0] / self.contrast[0]).max(worst / SAME[1] / self.contrast[1])
    }

    fn is_same_under(&self, map: impl Fn(Vec2) -> Vec2) -> bool {
        // Nearly every map fails at a few places, which are tried first with some allowance for chance.
        [(100, 1.6), (1000, 1.15), (20_000, 1.0)].into_iter().all(|(places, most)| self.unlikeness(&map, places) < most)
    }

    /// Whether `shift` lays nearly all of `marks`, which are `spacing` apart, close to others.
    pub fn lays_near(&self, marks: &[Mark], shift: Vec2, spacing: f32) -> bool {
        /// In spacings: a mark that strays farther was not placed by a program.
        const SLACK: f32 = 0.13;
        const MOST_MISSED: f32 = 0.07;
        let centres: Vec<Vec2> = marks.iter().map(Mark::bounds).map(|(low, high)| low.midpoint(high)).collect();
        let grid = Grid::flat(spacing, None, centres.iter().copied());
        let is_seen = |at: &Vec2| self.period.map_or(self.at(*at).is_some(), |period| at.rem_euclid(period) == *at);
        let targets = centres.iter().map(|centre| centre + shift).filter(is_seen);
        stats::mean(targets.map(|at| f32::from(!grid.any(at.extend(0.0), SLACK * spacing, |_, _| true)))) < MOST_MISSED
    }

    /// Whether a turn by one `order`th of a circle lays the drawing on itself, about `centre` or a point within `slack`.
    pub fn turns_on_itself(&self, order: usize, centre: Vec2, slack: f32) -> bool {
        let turned =
            |centre: Vec2| move |point: Vec2| centre + maths::direction(TAU / order as f32).rotate(point - centre);
        let closer = |centre: Vec2, step: f32| {
            let near = raster::cells(IVec2::splat(5)).map(|cell| centre + (cell - 2).as_vec2() * step);
            stats::least(near, |&centre| self.unlikeness(turned(centre), 300)).unwrap_or(centre)
        };
        self.is_same_under(turned([2.0, 8.0].map(|parts| slack / parts).into_iter().fold(centre, closer)))
    }

    /// Whether a tile is its own mirror image or its own half turn about `centre`, as only a designed one is.
    pub fn is_symmetric(&self, centre: Vec2) -> bool {
        let flips = [Vec2::new(-1.0, 1.0), Vec2::new(1.0, -1.0), Vec2::NEG_ONE];
        flips.into_iter().any(|flip| self.is_same_under(|point| centre + (point - centre) * flip))
    }

    /// The two shortest shifts that lay `marks`, of which this is the look, on themselves. A tile always has them.
    pub fn basis(&self, marks: &[Mark]) -> Option<Mat2> {
        let pixel = self.per_unit.min_element().recip();
        let mut points: Vec<Vec2> = marks.iter().flat_map(anchors).collect();
        points.sort_by(|a, b| a.distance_squared(self.middle()).total_cmp(&b.distance_squared(self.middle())));
        points.dedup();
        let mut shifts: Vec<Vec2> =
            self.period.iter().flat_map(|period| [period * Vec2::X, period * Vec2::Y]).collect();
        for &origin in points.iter().step_by(2).take(ORIGINS) {
            let tried = points.iter().map(|point| point - origin).filter(|shift| shift.length() > SHORTEST * pixel);
            shifts.extend(tried.take(TRIED));
        }
        shifts.sort_by(|a, b| a.length_squared().total_cmp(&b.length_squared()));
        let mut seen = rustc_hash::FxHashSet::default();
        shifts.retain(|shift| seen.insert((shift * 4.0 / pixel).round().as_ivec2()));
        let best_from = |shifts: &[Vec2], is_new: &dyn Fn(Vec2) -> bool| {
            let found = *shifts.iter().find(|&&shift| is_new(shift) && self.is_same_under(|point| point + shift))?;
            // A shift that is off by a fraction of a pixel passes too.
            let twins = shifts.iter().filter(|shift| shift.distance(found) < 2.0 * pixel).take(40);
            stats::least(twins, |&&shift| self.unlikeness(|point| point + shift, 3000)).copied()
        };
        let first = best_from(&shifts, &|_| true)?;
        // Straight stripes lie on themselves under any shift along them, and have no cell but their tile.
        if self.is_same_under(|point| point + first * 0.382) {
            return self.period.map(Mat2::from_diagonal);
        }
        let second = best_from(&shifts, &|shift| first.normalize().perp_dot(shift).abs() > SHORTEST * pixel)?;
        let basis = reduced(first, second);
        match self.period {
            Some(period) => Some(fitted(basis, period).unwrap_or(reduced(period * Vec2::X, period * Vec2::Y))),
            None => {
                let room = (self.rim / RIM).powi(2) / FEWEST_REPEATS.powi(2);
                let is_whole = |x: f32, y: f32| self.at(self.middle() + basis * Vec2::new(x, y) * 0.75).is_some();
                (basis.determinant() < room && is_whole(1.0, 1.0) && is_whole(1.0, -1.0)).then_some(basis)
            }
        }
    }
}

/// The points that a mark's path goes through.
fn anchors(mark: &Mark) -> impl Iterator<Item = Vec2> + '_ {
    mark.path.iter().filter_map(|element| element.end_point()).map(curve::vector)
}

/// The shortest basis of the lattice that `a` and `b` span, by Lagrange's reduction. It turns from x towards y.
pub fn reduced(mut a: Vec2, mut b: Vec2) -> Mat2 {
    loop {
        b -= a * (a.dot(b) / a.length_squared()).round();
        if b.length_squared() >= 0.999 * a.length_squared() {
            return Mat2::from_cols(a, b * a.perp_dot(b).signum());
        }
        (a, b) = (b, a);
    }
}

/// The basis near `basis` of which the sides of the tile are whole multiples, if there is one.
fn fitted(basis: Mat2, period: Vec2) -> Option<Mat2> {
    let counts = basis.inverse() * Mat2::from_diagonal(period);
    let whole = Mat2::from_cols(counts.x_axis.round(), counts.y_axis.round());
    (whole.abs_diff_eq(counts, 0.2) && whole.determinant() > 0.5).then(|| Mat2::from_diagonal(period) * whole.inverse())
}

/// What is left of `offset` once whole steps of `basis` are taken from it.
pub fn stray(basis: Mat2, offset: Vec2) -> Vec2 {
    offset - basis * (basis.inverse() * offset).round()
}
