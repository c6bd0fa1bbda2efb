//! What a scene draws on, loaded: a model or a page.

use std::path::Path;
use std::sync::Arc;

use glam::{DVec3, IVec2, Vec2, Vec3};
use kurbo::Affine;

use super::settings::Page;
use super::sources::VERTEX_COLOURS;
use crate::drape::flat::Edge;
use crate::error::{Error, Result};
use crate::field::{Anchored, GreyMap, Key};
use crate::files;
use crate::geom::boolean::Region;
use crate::geom::colour::Colour;
use crate::geom::curve::Polyline;
use crate::geom::mark::Mark;
use crate::geom::raster::Raster;
use crate::geom::region_index::IndexedRegion;
use crate::geom::site::Site;
use crate::geom::volume::Volume;
use crate::observer::Observer;
use crate::sample::Sample;
use crate::surface::Surface;

pub enum Substrate {
    Model { surface: Arc<Surface>, volume: Option<Arc<Volume>> },
    Page(Box<FittedPage>),
}

/// A page with its files read.
pub struct FittedPage {
    pub size: Vec2,
    pub region: Option<IndexedRegion>,
    pub edge: Edge,
    pub paths: Option<Vec<Polyline>>,
    pub seamless: bool,
    pub tone: Option<GreyMap>,
}

/// A picture's brightness as seen on white.
fn luma(path: &Path) -> Result<Raster<f32>> {
    let picture = files::read_picture(path)?;
    let values = picture.pixels().map(|pixel| Colour(pixel.0).over(Colour::WHITE).luma()).collect();
    Ok(Raster { size: IVec2::new(picture.width() as i32, picture.height() as i32), values })
}

impl FittedPage {
    pub fn open(page: &Page, observer: &dyn Observer) -> Result<Self> {
        let open = |path: &Path| Sample::open_shapes(path, observer);
        let (region, along) =
            (page.region.as_deref().map(open).transpose()?, page.along.as_deref().map(open).transpose()?);
        let luma = page.tone_map.as_deref().map(luma).transpose()?;
        let natural = region
            .as_ref()
            .or(along.as_ref())
            .map(|drawing| drawing.size)
            .or(luma.as_ref().map(|luma| luma.size.as_vec2()));
        let size = page.size.map(Vec2::from_array).or(natural).unwrap_or(Vec2::ONE);
        let tolerance = size.length() / 20_000.0;
        let fitted = |drawing: Sample| -> Vec<Mark> {
            let map = Affine::scale((size / drawing.size).min_element().into());
            drawing.marks.iter().map(|mark| mark.mapped(map)).collect()
        };
        let region = region.map(|drawing| enclosed(fitted(drawing), size, tolerance));
        if let Some((path, _)) = page.region.as_ref().zip(region.as_ref()).filter(|(_, region)| region.is_empty()) {
            return Err(Error::file(path, "encloses no area on its page; a region needs filled or closed shapes"));
        }
        let paths = along.map(|drawing| paths(fitted(drawing), tolerance));
        let tone = luma.map(|luma| GreyMap::Picture { luma, page: size });
        Ok(Self { size, region: region.map(IndexedRegion::new), edge: page.edge, paths, seamless: page.seamless, tone })
    }
}

/// The area that a region file means: what it fills, less what it paints white over; or else what its lines enclose.
fn enclosed(marks: Vec<Mark>, page: Vec2, tolerance: f32) -> Region {
    let fills: Vec<&Mark> = marks.iter().filter(|mark| mark.pen().is_none() || mark.as_dot().is_some()).collect();
    let is_white = |mark: &Mark| mark.colour == Colour::WHITE;
    let region = if fills.iter().all(|mark| is_white(mark)) {
        let rings: Vec<_> = marks
            .iter()
            .filter(|mark| mark.pen().is_some())
            .flat_map(|mark| mark.lines(tolerance))
            .filter(|line| line.closed)
            .map(|line| line.points)
            .collect();
        if rings.is_empty() {
            Region::union(fills.iter().map(|mark| mark.region(tolerance)))
        } else {
            Region::new(rings, true)
        }
    } else {
        fills.chunk_by(|a, b| is_white(a) == is_white(b)).fold(Region::default(), |below, run| {
            let painted = Region::union(run.iter().map(|mark| mark.region(tolerance)));
            if is_white(run[0]) { below.without(&painted) } else { Region::union([below, painted]) }
        })
    };
    region.intersection(&Region::rectangle(Vec2::ZERO, page))
}

/// The paths of a file: its strokes, or the outlines of its fills where it has none.
fn paths(marks: Vec<Mark>, tolerance: f32) -> Vec<Polyline> {
    let is_stroke = |mark: &Mark| mark.pen().is_some() && mark.as_dot().is_none();
    let any_stroke = marks.iter().any(is_stroke);
    let lines =
        |mark: &Mark| if any_stroke { mark.lines(tolerance) } else { mark.outlined(tolerance).lines(tolerance) };
    marks
        .iter()
        .filter(|mark| is_stroke(mark) || !any_stroke)
        .flat_map(lines)
        .filter(|line| line.points.len() > 1)
        .collect()
}

impl Substrate {
    pub fn surface(&self) -> Option<&Surface> {
        if let Self::Model { surface, .. } = self { Some(surface) } else { None }
    }

    pub fn sheet(&self) -> Option<&FittedPage> {
        if let Self::Page(sheet) = self { Some(sheet) } else { None }
    }

    /// The size of the page; zero for a model.
    pub fn size(&self) -> Vec2 {
        self.sheet().map_or(Vec2::ZERO, |sheet| sheet.size)
    }

    pub fn centre(&self) -> Vec3 {
        (self.size() / 2.0).extend(0.0)
    }

    /// The user's units for each of the domain's.
    pub fn unit(&self) -> f64 {
        self.surface().map_or(1.0, |surface| surface.unit)
    }

    pub fn area(&self) -> f64 {
        match self {
            Self::Model { surface, .. } => surface.area(),
            Self::Page(sheet) => {
                sheet.region.as_ref().map_or(sheet.size.element_product(), |outline| outline.region.area()).into()
            }
        }
    }

    fn vector(&self, coordinates: &[f64]) -> DVec3 {
        DVec3::new(
            coordinates[0],
            coordinates[1],
            coordinates.get(2).copied().filter(|_| self.surface().is_some()).unwrap_or(0.0),
        )
    }

    /// A point that the user gave, in the domain's coordinates.
    pub fn point(&self, coordinates: &[f64]) -> Vec3 {
        let point = self.vector(coordinates);
        self.surface()
            .map_or(point.as_vec3(), |surface| surface.to_local(point))
            .clamp(Vec3::splat(-1e9), Vec3::splat(1e9))
    }

    /// The site nearest to a point that the user gave.
    pub fn site(&self, coordinates: &[f64]) -> Site {
        let point = self.point(coordinates);
        self.surface()
            .map_or(Site::on_page(point.truncate().clamp(Vec2::ZERO, self.size())), |surface| surface.nearest(point))
    }

    pub fn anchor(&self, key: &Key) -> Anchored {
        Anchored {
            position: self.point(&key.at),
            radius: (key.radius / self.unit()).clamp(1e-9, 1e12) as f32,
            factors: [key.scale, key.density, key.weight],
            direction: key
                .direction
                .as_deref()
                .map(|direction| self.vector(direction).normalize_or(DVec3::X).as_vec3()),
        }
    }

    /// Fails if this stage has nothing to read `source` through.
    pub fn check_chart(&self, source: &Path) -> Result<()> {
        match (source == Path::new(VERTEX_COLOURS), self.surface()) {
            (true, surface) if surface.is_none_or(|surface| surface.colours.is_empty()) => {
                Err(Error::file(source, "needs a model with vertex colours"))
            }
            (false, Some(surface)) if surface.uvs.is_empty() => {
                Err(Error::file(source, "cannot be laid on a model that has no texture coordinates"))
            }
            _ => Ok(()),
        }
    }

    pub fn chart(&self, source: &Path) -> Result<GreyMap> {
        Ok(if source == Path::new(VERTEX_COLOURS) {
            GreyMap::VertexColours
        } else {
            GreyMap::Picture { luma: luma(source)?, page: self.size() }
        })
    }
}
