//! Fits to long lines: rulings, courses of stone and nets.

use super::measures::{Division, Measures};
use crate::geom::mark::Mark;
use crate::pattern::distribution::Distribution;
use crate::pattern::frozen::{self, Graph, Lines, Overrides};
use crate::pattern::kinds::Analysis;
use crate::pattern::lines;
use crate::pattern::order::Order;
use crate::pattern::piece::Piece;

/// Families of lines that run right across the page.
pub fn ruled(measures: &Measures) -> Option<Analysis> {
    let Division { elements, rulings, .. } = measures.division().filter(|division| !division.rulings.is_empty())?;
    let cell = if let [only] = &rulings[..] { only.cell() } else { None };
    let pieces = Distribution { order: Order::Aligned, cell: cell.or(elements.period), ..elements.clone() };
    Some(Analysis::Ruled { pieces, rulings: rulings.clone() })
}

/// A wall, or a net of cells, that fills its page.
pub fn courses(measures: &Measures) -> Option<Analysis> {
    let Division { elements, lines, .. } = measures.division()?;
    wall(lines.as_ref()?, elements)
}

/// A patch of net or of wall, wherever it is on its page: within its ragged rim, few lines end without meeting another.
pub fn closed_net(measures: &Measures) -> Option<Analysis> {
    let sample = measures.sketch().filter(|_| !measures.wraps)?;
    let is_stroke = |mark: &&Mark| mark.pen().is_some();
    if 2 * sample.marks.iter().filter(is_stroke).count() <= sample.marks.len() && !measures.insists() {
        return None;
    }
    let (inside, overrides) = (sample.cropped_inside_its_rim(), Overrides { wrap: Some(false), ..measures.overrides });
    let (layout, lines) = frozen::lines::find(&Piece::each_of(&inside.marks), inside.size, false, overrides)?;
    if !(measures.insists() || is_closed(&lines.graph)) {
        return None;
    }
    let pieces = Distribution::from_division(layout, Some(&lines), &inside);
    Some(wall(&lines, &pieces).unwrap_or(Analysis::Net(pieces)))
}

/// Any lines that run off the page.
pub fn loose_net(measures: &Measures) -> Option<Analysis> {
    let division = measures.division().filter(|division| division.lines.is_some())?;
    Some(Analysis::Net(division.elements.clone()))
}

/// Courses or cells, which are laid by a rule and not copied.
fn wall(lines: &Lines, pieces: &Distribution) -> Option<Analysis> {
    lines.are_alone.then_some(())?;
    let of_courses =
        |courses| Analysis::Courses { pieces: Distribution { order: Order::Aligned, ..pieces.clone() }, courses };
    let of_cells = |cells| Analysis::Cells { pieces: pieces.clone(), cells };
    // Cells that repeat within their tile are a lattice, and have been taken as one by now.
    lines::courses(&lines.graph).map(of_courses).or_else(|| lines::cells(&lines.graph).map(of_cells))
}

fn is_closed(graph: &Graph) -> bool {
    /// For each junction.
    const LOOSE_ENDS: f32 = 0.3;
    /// A figure with fewer is a motif.
    const JUNCTIONS: usize = 20;
    let ends = graph
        .wires
        .iter()
        .flat_map(|wire| wire.nodes.into_iter().zip([wire.points[0], wire.points[wire.points.len() - 1]]));
    let loose = ends.filter(|&(node, point)| graph.degrees[node] == 1 && !graph.leaves_page(point)).count();
    let junctions = graph.degrees.iter().filter(|&&degree| degree > 2).count();
    junctions >= JUNCTIONS && (loose as f32) < LOOSE_ENDS * junctions as f32
}
