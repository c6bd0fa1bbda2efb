//! Whether a model's texture coordinates give every part of it a place of its own to be baked in.

use std::collections::BTreeSet;

use glam::{IVec2, Vec2};

use crate::geom::{polygon, raster};
use crate::surface::Surface;

/// A fault on less than this share of the surface is not worth a word.
const SLIGHT: f32 = 0.005;

/// How the faces lie in the texture.
pub struct Layout {
    /// For each face, whether its place is another's, whose ink it will show.
    pub is_covered: Vec<bool>,
    /// What the user should know.
    pub notices: Vec<String>,
}

/// The tile of the texture's plane that a triangle's middle is in.
pub fn tile_of(uvs: [Vec2; 3]) -> Vec2 {
    (uvs.iter().sum::<Vec2>() / 3.0).floor()
}

/// Twice the area, which is negative if it is mirrored.
fn area([a, b, c]: [Vec2; 3]) -> f32 {
    (b - a).perp_dot(c - a)
}

/// Whether the texture repeats within one triangle.
fn repeats(uvs: [Vec2; 3]) -> bool {
    /// Coordinates often run a little past the border.
    const WIDEST: f32 = 1.1;
    let (low, high) = polygon::bounds(uvs);
    (high - low).max_element() > WIDEST
}

impl Layout {
    /// Fails, with the cause, if a bake would be ruined.
    pub fn of(surface: &Surface) -> Result<Self, String> {
        let share = |has: &dyn Fn(usize) -> bool| {
            let faces = surface.faces.iter().enumerate().filter(|&(face, _)| has(face));
            (faces.map(|(_, face)| f64::from(face.area())).sum::<f64>() / surface.area()) as f32
        };
        let placeless = share(&|face| area(surface.uvs[face]) == 0.0);
        if placeless > 1.0 - SLIGHT {
            return Err(
                "has no usable texture coordinates, which --bake needs: they cover no area; add --unwrap".into()
            );
        }
        if share(&|face| repeats(surface.uvs[face])) > SLIGHT {
            return Err("has texture coordinates that repeat their texture, so --bake has no room for a pattern that does not; add --unwrap".into());
        }
        let (owners, tile) = (owners(&surface.uvs), |face: usize| tile_of(surface.uvs[face]));
        if share(&|face| tile(face) != tile(owners[face])) > SLIGHT {
            let names = tile_names((0..owners.len()).map(tile));
            return Err(format!(
                "has texture coordinates in several tiles ({names}), and --bake writes one texture; pack them into one tile, or add --unwrap"
            ));
        }
        let faults = [
            (share(&|face| owners[face] != face), "has texture coordinates that overlap others, and shows their marks"),
            (placeless, "has no texture coordinates, and is left out of the bake"),
        ];
        let notice =
            |(share, fault): (f32, &str)| format!("{:.0}% of the surface {fault}; --unwrap mends that", 100.0 * share);
        Ok(Self {
            is_covered: owners
                .iter()
                .enumerate()
                .map(|(face, &owner)| owner != face || repeats(surface.uvs[face]))
                .collect(),
            notices: faults.into_iter().filter(|fault| fault.0 > SLIGHT).map(notice).collect(),
        })
    }
}

/// Their UDIM numbers, where they have such.
fn tile_names(tiles: impl Iterator<Item = Vec2>) -> String {
    const MOST: usize = 12;
    let tiles: BTreeSet<[i64; 2]> = tiles.map(|tile| [tile.y as i64, tile.x as i64]).collect();
    let name = |&[v, u]: &[i64; 2]| match (0..10).contains(&u) && v >= 0 {
        true => format!("UDIM {}", 1001 + u + 10 * v),
        false => format!("u {u} v {v}"),
    };
    let more = (tiles.len() > MOST).then(|| "and more".to_owned());
    tiles.iter().take(MOST).map(name).chain(more).collect::<Vec<_>>().join(", ")
}

/// For each face, the one that has the place of its middle once all tiles are laid on the first. Of a mirrored pair, the
/// half that is the right way round has it.
fn owners(uvs: &[[Vec2; 3]]) -> Vec<usize> {
    let side = (uvs.len() as f32 / 4.0).sqrt().clamp(1.0, 512.0) as i32;
    let cell_of = |uv: Vec2| (uv * side as f32).as_ivec2().clamp(IVec2::ZERO, IVec2::splat(side - 1));
    let folded = |face: usize| uvs[face].map(|uv| uv - tile_of(uvs[face]));
    let mut order: Vec<usize> = (0..uvs.len()).filter(|&face| area(uvs[face]) != 0.0).collect();
    order.sort_by_key(|&face| area(uvs[face]) < 0.0);
    let (mut owners, mut cells) = ((0..uvs.len()).collect::<Vec<_>>(), vec![Vec::<u32>::new(); (side * side) as usize]);
    let index = |cell: IVec2| (cell.y * side + cell.x) as usize;
    for face in order {
        let middle = folded(face).iter().sum::<Vec2>() / 3.0;
        let holds = |&&other: &&u32| {
            let [a, b, c] = folded(other as usize);
            [[a, b, middle], [b, c, middle], [c, a, middle]].iter().all(|&part| area(part) / area([a, b, c]) >= 0.0)
        };
        if let Some(&owner) = cells[index(cell_of(middle))].iter().find(holds) {
            owners[face] = owner as usize;
            continue;
        }
        let [low, high] = <[Vec2; 2]>::from(polygon::bounds(folded(face))).map(cell_of);
        raster::cells(high - low + 1).for_each(|step| cells[index(low + step)].push(face as u32));
    }
    owners
}
