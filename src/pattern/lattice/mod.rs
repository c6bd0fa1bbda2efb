//! Strict repeats, each reduced to its smallest cell so that it can be bent over a surface.
//!
//! The cell's outline runs along the lines of a net, down the middle of a filled one, or between separate shapes. So
//! nothing has to match across it, and a cell with a side too many or too few still closes.

mod cell;
mod content;
mod freehand;
mod net;
mod outline;
mod repeat;

use glam::{IVec2, Mat2, Vec2};

use self::content::Content;
use self::net::Net;
use self::outline::Probe;
use self::repeat::{Rendering, reduced, stray};
use super::element::Element;
use crate::geom::boolean::Region;
use crate::geom::curve::{self, Polyline};
use crate::geom::mark::Mark;
use crate::geom::{polygon, raster, stats};
use crate::sample::Sample;

pub use self::cell::{Cell, Fit, Line, Motif};
pub use self::freehand::freehand_cell;

/// In cells: like elements that stray less than this from one place are copies.
const SAME_PLACE: f32 = 0.06;

/// The smallest repeat of a drawing.
pub struct Repeat {
    look: Rendering,
    basis: Mat2,
}

impl Repeat {
    /// That of `marks`, if they have one. A tile, whose size is `period`, always has.
    pub fn find(marks: &[Mark], period: Option<Vec2>) -> Option<Self> {
        let look = Rendering::of(marks, period)?;
        Some(Self { basis: look.basis(marks)?, look })
    }

    /// That of separate `marks` that are `spacing` apart. If they have no exact one, they may stray a little from it.
    pub fn find_loosely(marks: &[Mark], period: Option<Vec2>, spacing: f32) -> Option<Self> {
        let look = Rendering::of(marks, period)?;
        let is_seen = |basis: &Mat2| is_within(*basis, period);
        let is_near =
            |basis: &Mat2| [basis.x_axis, basis.y_axis].into_iter().all(|shift| look.lays_near(marks, shift, spacing));
        let (exact, loose) =
            (look.basis(marks), || Rendering::loosely(marks, period, spacing)?.basis(marks).filter(is_near));
        Some(Self { basis: exact.filter(is_seen).or_else(loose).or(exact)?, look })
    }

    /// Whether the drawing holds it more than once.
    pub fn is_seen(&self) -> bool {
        is_within(self.basis, self.look.period)
    }

    /// Whether a tile is symmetric about its middle or about the largest of its `elements`, as only a designed one is.
    pub fn is_symmetric(&self, elements: &[Element]) -> bool {
        let largest = stats::least(elements, |element| -element.features.ink).map(|element| element.centre);
        [self.look.middle()].into_iter().chain(largest).any(|centre| self.look.is_symmetric(centre))
    }

    /// The same, or if its cell is a sliver, several side by side. A sliver could not follow the surface's bend.
    pub fn stacked(self) -> Self {
        /// A cell that is longer than the first, in breadths, is made about as long as the second.
        const ELONGATION: [f32; 2] = [4.5, 2.5];
        let elongation = self.basis.determinant() / self.basis.x_axis.length_squared();
        let count = if elongation > ELONGATION[0] { (elongation / ELONGATION[1]).round() } else { return self };
        Self { basis: reduced(self.basis.x_axis * count, self.basis.y_axis), ..self }
    }

    /// The cell of `elements` that do not touch. `is_tight` if they are nested. It may hold `most` of them.
    pub fn cell_of_motifs(&self, elements: &[Element], is_tight: bool, most: usize) -> Option<Cell> {
        let (basis, middle) = (self.basis, self.look.middle());
        let mut sources: Vec<usize> = (0..elements.len()).collect();
        sources.sort_by(|&a, &b| elements[a].centre.distance(middle).total_cmp(&elements[b].centre.distance(middle)));
        let mut classes: Vec<Vec<(usize, Vec2)>> = Vec::new();
        for source in sources {
            let stray = |class: &Vec<(usize, Vec2)>| {
                let (first, own) = (&elements[class[0].0], &elements[source]);
                let stray = stray(basis, own.centre - first.centre);
                (stray.length() < SAME_PLACE * basis.determinant().sqrt() && first.features.matches(&own.features))
                    .then_some(stray)
            };
            match classes.iter().enumerate().find_map(|(number, class)| Some((number, stray(class)?))) {
                Some((number, stray)) => classes[number].push((source, stray)),
                None if classes.len() == most => return None,
                None => classes.push(vec![(source, Vec2::ZERO)]),
            }
        }
        let own: Vec<usize> = classes.iter().map(|class| class[0].0).collect();
        let largest = *stats::least(&own, |&&source| -elements[source].features.ink)?;
        let probe = |point: Vec2| {
            let gap = |element: &Element| {
                let offset = basis * (basis.inverse() * (point - element.centre)).fract_gl();
                let copies = raster::cells(IVec2::splat(4)).map(|step| offset + basis * (step - 2).as_vec2());
                let near =
                    copies.filter(|offset| offset.length() < element.body.radius + 0.5 * basis.determinant().sqrt());
                near.map(|offset| element.body.gap_to_point(offset).width).fold(f32::MAX, f32::min)
            };
            let gap = own.iter().map(|&source| gap(&elements[source])).fold(f32::MAX, f32::min);
            Probe { area: 0, clearance: gap.max(0.0), is_taken: gap < 0.0 }
        };
        let centre = elements[largest].centre;
        let sides =
            if is_tight { outline::clear_sides(basis, centre, probe)? } else { outline::plain_sides(basis, centre) };
        let (mut cell, centre) = Cell::within(sides.into_iter().map(|points| Line { points, pen: None }).collect());
        for copies in classes {
            let Element { marks, centre: at, features, .. } = &elements[copies[0].0];
            cell.motifs.push(Motif { centre: at - centre + cell.homeward(at - centre), marks: marks.clone(), copies });
            cell.coverage += features.ink / basis.determinant();
        }
        self.finished(Cell { fit: if is_tight { Fit::Tight } else { Fit::Loose }, ..cell }, centre)
    }

    /// The cell of `sample`, whose ink is joined or overlaps.
    pub fn cell_of_ink(&self, sample: &Sample, elements: &[Element]) -> Option<Cell> {
        let content = Content::of(sample, self.look.period, self.basis, self.look.middle())?;
        let mut net = Net::of(&content)?;
        let fence = net.take_sides();
        let sides: Vec<Line> = match &fence {
            Some(sides) => sides
                .iter()
                .map(|side| Line { points: side.points.clone(), pen: Some((side.width, side.colour)) })
                .collect(),
            None => clear_sides(&content)?.into_iter().map(|points| Line { points, pen: None }).collect(),
        };
        let (mut cell, centre) = Cell::within(sides);
        let inside = Region::new([cell.outline()], false);
        for edge in &net.edges {
            let middle = Line { points: edge.points.clone(), pen: None }.at(0.5) - centre;
            let moved = |shift: Vec2| edge.points.iter().map(|point| point - centre + shift).collect::<Vec<Vec2>>();
            let home = cell.homeward(middle);
            // A line that is no part of a net may cross the outline, and each cell then draws its own part.
            let around = raster::cells(IVec2::splat(5)).map(|step| moved(home + self.basis * (step - 2).as_vec2()));
            let pieces = if fence.is_some() { vec![moved(home)] } else { inside.clip_lines(around) };
            cell.lines.extend(pieces.into_iter().map(|points| Line { points, pen: Some((edge.width, edge.colour)) }));
        }
        let tolerance = content::TOLERANCE * content.side();
        let fill = |(colour, region): &(_, Region)| {
            Mark::fill(region.rings().flat_map(|ring| curve::fit(&Polyline::ring(ring), tolerance)).collect(), *colour)
        };
        for mark in content.shapes.iter().map(fill).chain(content.dots.iter().cloned()) {
            let at = mark.bounds().0.midpoint(mark.bounds().1);
            let source =
                stats::least(0..elements.len(), |&source| stray(self.basis, elements[source].centre - at).length())?;
            cell.motifs.push(Motif {
                centre: at - centre + cell.homeward(at - centre),
                marks: vec![mark.shifted(-at)],
                copies: vec![(source, Vec2::ZERO)],
            });
        }
        // The outline may lie a cell or two from where the content was taken.
        let back = self.basis * (self.basis.inverse() * (centre - content.origin)).floor() - centre;
        cell.endless = content.endless.iter().map(|(colour, region)| (*colour, region.shifted(back))).collect();

        let ink = |line: &Line| polygon::length(&line.points) * line.pen.map_or(0.0, |pen| pen.0);
        let in_lines = cell.sides.iter().map(ink).sum::<f32>() / 2.0 + cell.lines.iter().map(ink).sum::<f32>();
        let in_fills = cell.motifs.iter().map(|motif| motif.marks[0].area()).sum::<f32>()
            + cell.endless.iter().map(|(_, region)| region.intersection(&inside).area()).sum::<f32>();
        cell.coverage = if in_lines > 0.0 { in_lines } else { in_fills } / self.basis.determinant();
        self.finished(Cell { fit: Fit::Joined, ..cell }, centre)
    }

    /// The smallest upright rectangle that repeats, if there is one of a few cells; or else the tile.
    pub fn upright_cell(&self) -> Option<Vec2> {
        const MOST_CELLS: i32 = 4;
        let steps =
            raster::cells(IVec2::splat(2 * MOST_CELLS + 1)).map(|step| self.basis * (step - MOST_CELLS).as_vec2());
        let side = |axis: usize| {
            let upright = steps.clone().filter(|step| step[1 - axis].abs() < 0.01 * step[axis]);
            upright.map(|step| step[axis]).reduce(f32::min).or(self.look.period.map(|tile| tile[axis]))
        };
        side(0).zip(side(1)).map(Vec2::from)
    }

    /// `cell`, whose middle is at `centre`, with its symmetry; `None` if it does not tile as it should.
    fn finished(&self, cell: Cell, centre: Vec2) -> Option<Cell> {
        /// In cells: an outline that was found on a grid is true to this.
        const SLACK: f32 = 0.07;
        let (area, slack) = (self.basis.determinant(), SLACK * self.basis.determinant().sqrt());
        let is_symmetry =
            |&order: &usize| cell.turns_on_itself(order, slack) && self.look.turns_on_itself(order, centre, slack);
        let tiles = cell.sides.len() >= 4 && (cell.area() / area - 1.0).abs() < 0.05 && cell.coverage > 0.0;
        tiles.then(|| [6, 4, 2].into_iter().find(is_symmetry).unwrap_or(1)).map(|symmetry| Cell { symmetry, ..cell })
    }
}

/// Whether a drawing holds more than one cell of `basis`, as any must that is no `tile`.
fn is_within(basis: Mat2, tile: Option<Vec2>) -> bool {
    tile.is_none_or(|tile| (tile.element_product() / basis.determinant()).round() > 1.0)
}

/// The sides of a cell for ink that has no net of lines.
fn clear_sides(content: &Content) -> Option<Vec<Vec<Vec2>>> {
    /// In cells: shapes are shrunk by this, which opens a way between those that touch. Lines are as wide.
    const CHANNEL: f32 = 0.02;
    let channel = CHANNEL * content.side();
    let shifts: Vec<Vec2> = raster::cells(IVec2::splat(3)).map(|step| content.basis * (step - 1).as_vec2()).collect();
    let copies =
        |region: Region| shifts.iter().flat_map(move |&shift| region.shifted(shift).rings().collect::<Vec<_>>());
    let whole = content
        .shapes
        .iter()
        .map(|shape| shape.1.clone())
        .chain(content.dots.iter().map(|dot| dot.region(channel / 4.0)));
    let taken: Vec<Vec<Vec2>> = whole.flat_map(|region| copies(region.inset(channel))).collect();
    let (low, high) = polygon::bounds(
        [-0.3, 1.3].into_iter().flat_map(|x| [-0.3, 1.3].map(|y| content.origin + content.basis * Vec2::new(x, y))),
    );
    let near = |(_, region): &(_, Region)| region.intersection(&Region::rectangle(low, high)).rings().collect();
    let endless: Vec<Vec<Vec<Vec2>>> = content.endless.iter().map(near).collect();
    let simple = |ring: &Vec<Vec2>| polygon::edges(&polygon::simplify_ring(ring, channel / 4.0)).collect::<Vec<_>>();
    let edges: Vec<(Vec2, Vec2)> = taken.iter().chain(endless.iter().flatten()).flat_map(simple).collect();
    let spans = content.wires.iter().flat_map(|wire| wire.points.windows(2));
    let lines: Vec<(Vec2, Vec2)> =
        spans.flat_map(|pair| shifts.iter().map(|shift| (pair[0] + shift, pair[1] + shift))).collect();

    let probe = |point: Vec2| {
        let holds = |rings: &[Vec<Vec2>]| rings.iter().map(|ring| polygon::winding(ring, point)).sum::<i32>() != 0;
        let [to_edge, to_line] = [&edges, &lines].map(|spans| {
            spans.iter().map(|&(a, b)| polygon::nearest_on(a, b, point).distance(point)).fold(f32::MAX, f32::min)
        });
        let area = endless.iter().position(|rings| holds(rings)).map_or(0, |number| number + 1);
        Probe { area, clearance: to_edge.min(to_line), is_taken: to_line < channel || holds(&taken) }
    };
    outline::clear_sides(content.basis, content.origin, probe)
}
