//! One cell of a strict repeat: its outline, and what is drawn in it.

use std::f32::consts::TAU;

use glam::{IVec2, Mat2, Vec2};

use crate::geom::boolean::Region;
use crate::geom::colour::Colour;
use crate::geom::mark::Mark;
use crate::geom::maths;
use crate::geom::{polygon, raster, stats};

/// The cell of a repeat. Lengths are in sample units, from the mean of its corners.
#[derive(Clone, Debug)]
pub struct Cell {
    /// Four or six, in turn from x towards y. Each is the one opposite it, shifted and reversed.
    pub sides: Vec<Line>,
    /// How many turns lay the pattern on itself: 1, 2, 4 or 6.
    pub symmetry: usize,
    /// Lines other than the sides. They may end on those.
    pub lines: Vec<Line>,
    pub motifs: Vec<Motif>,
    /// For each colour, the fills that run on from cell to cell, over several of those.
    pub endless: Vec<(Colour, Region)>,
    pub fit: Fit,
    /// The share of it that is under ink.
    pub coverage: f32,
}

/// How closely the ink of one cell fits that of the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fit {
    /// There is room between the motifs, so they keep their shape.
    Loose,
    /// They are nested, and must bend with the cell.
    Tight,
    /// The ink is joined.
    Joined,
}

#[derive(Clone, Debug)]
pub struct Line {
    pub points: Vec<Vec2>,
    /// Its width and colour, if it is drawn.
    pub pen: Option<(f32, Colour)>,
}

/// Marks that belong to one cell, though they may reach into the next.
#[derive(Clone, Debug)]
pub struct Motif {
    pub centre: Vec2,
    /// About the centre.
    pub marks: Vec<Mark>,
    /// The elements of the pattern that stand for it, or else the nearest; each with how far it strays from its place.
    pub copies: Vec<(usize, Vec2)>,
}

impl Line {
    /// The point at `share` of its length.
    pub fn at(&self, share: f32) -> Vec2 {
        let distances = polygon::distances(&self.points);
        polygon::blend(&self.points, polygon::place_in(&distances, share * distances[distances.len() - 1]))
    }
}

impl Cell {
    /// A cell with nothing in it, from `sides` in the sample's own coordinates; and where its middle is in those.
    pub fn within(mut sides: Vec<Line>) -> (Self, Vec2) {
        let centre = sides.iter().map(|side| side.points[0]).sum::<Vec2>() / sides.len() as f32;
        sides.iter_mut().flat_map(|side| &mut side.points).for_each(|point| *point -= centre);
        let (lines, motifs, endless) = (Vec::new(), Vec::new(), Vec::new());
        (Self { sides, symmetry: 1, lines, motifs, endless, fit: Fit::Loose, coverage: 0.0 }, centre)
    }

    /// Corner `k`, at which side `k` starts; counted round and round.
    pub fn corner(&self, k: i32) -> Vec2 {
        self.side(k).points[0]
    }

    pub fn side(&self, k: i32) -> &Line {
        &self.sides[k.rem_euclid(self.sides.len() as i32) as usize]
    }

    /// The steps to the neighbours across the first two sides.
    pub fn basis(&self) -> Mat2 {
        let step = |k: i32| self.corner(k) - self.corner(k + self.sides.len() as i32 / 2 + 1);
        Mat2::from_cols(step(0), step(1))
    }

    /// The map under which the neighbours are evenly spread on the unit circle, with the first along x.
    pub fn to_regular(&self) -> Mat2 {
        Mat2::from_cols(Vec2::X, maths::direction(TAU / self.sides.len() as f32)) * self.basis().inverse()
    }

    pub fn has_lines(&self) -> bool {
        !self.lines.is_empty() || self.sides[0].pen.is_some()
    }

    pub fn area(&self) -> f32 {
        self.basis().determinant()
    }

    pub fn outline(&self) -> Vec<Vec2> {
        self.sides.iter().flat_map(|side| &side.points[..side.points.len() - 1]).copied().collect()
    }

    /// The shift of the lattice that brings `point` into the cell, or nearest to its middle.
    pub fn homeward(&self, point: Vec2) -> Vec2 {
        let (basis, outline) = (self.basis(), self.outline());
        let nearest = -(basis.inverse() * point).round();
        let shifts = raster::cells(IVec2::splat(5)).map(|step| basis * (nearest + (step - 2).as_vec2()));
        let is_outside = |shift: Vec2| polygon::winding(&outline, point + shift) == 0;
        let cost = |&shift: &Vec2| (point + shift).length() / self.area().sqrt() + 100.0 * f32::from(is_outside(shift));
        stats::least(shifts, cost).unwrap_or_default()
    }

    /// Whether a turn by one `order`th of a circle lays its outline and its motifs' centres on themselves, within `slack`.
    pub fn turns_on_itself(&self, order: usize, slack: f32) -> bool {
        let (turn, on) = (maths::direction(TAU / order as f32), self.sides.len() / order);
        let lands = |k: usize, share: f32| {
            turn.rotate(self.sides[k].at(share)).distance(self.side((k + on) as i32).at(share)) < slack
        };
        let has_twin =
            |motif: &Motif| self.motifs.iter().any(|other| turn.rotate(motif.centre).distance(other.centre) < slack);
        self.sides.len().is_multiple_of(order)
            && (0..self.sides.len()).all(|k| [0.0, 0.25, 0.5, 0.75].into_iter().all(|share| lands(k, share)))
            && self.motifs.iter().all(has_twin)
    }
}
