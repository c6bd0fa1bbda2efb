//! A scene's section: its planes, what they leave of the model, and what fills the faces that they open.

use glam::{DVec3, Vec2, Vec3};

use super::artwork::{Artwork, Grown};
use super::camera;
use super::growth;
use super::lines::LineWork;
use super::mesh::Mesh;
use super::page::FittedPage;
use super::quilts;
use super::substrate::Substrate;
use crate::drape::GrownLayer;
use crate::drape::flat::{Drawing, Edge, Item};
use crate::error::{Error, Result};
use crate::export::project;
use crate::geom::boolean::Region;
use crate::geom::colour::Colour;
use crate::geom::curve::Polyline;
use crate::geom::mark::Mark;
use crate::geom::region_index::IndexedRegion;
use crate::geom::{maths, polygon};
use crate::observer::Observer;
use crate::render::occlusion::Occlusion;
use crate::render::outline::{Inking, LIGHT};
use crate::scene::{DrawnOn, Scene, SectionFill};
use crate::surface::{Cap, CuttingPlanes, Surface};

/// In degrees from the level: the lines on each solid in turn.
const ANGLES: [f32; 8] = [45.0, 135.0, 30.0, 120.0, 60.0, 150.0, 15.0, 105.0];
/// In the widths of an outline: how far apart those are on a broad face, and on a thin wall.
const SPACINGS: [f32; 2] = [6.5, 3.5];

impl Scene {
    /// The planes of its section through the `whole` model, in the frame of one `object` of that.
    pub(crate) fn cutting_planes(&self, whole: &Surface, object: &Surface) -> CuttingPlanes {
        /// On a diagonal of 2: a plane that is farther off than this does no more.
        const FARTHEST: f64 = 4.0;
        let planes = self.section.iter().flat_map(|section| &section.planes).map(|plane| {
            let normal = DVec3::from(plane.normal).normalize_or(DVec3::Y);
            let distance = (plane.offset.unwrap_or(normal.dot(whole.origin)) - normal.dot(object.origin)) / object.unit;
            camera::unit(plane.normal).extend(distance.clamp(-FARTHEST, FARTHEST) as f32)
        });
        CuttingPlanes(planes.collect())
    }

    /// What its section leaves of the `whole` model.
    pub(crate) fn left_of(&self, whole: &Mesh, observer: &dyn Observer) -> Result<Mesh> {
        let planes = self.cutting_planes(&whole.surface, &whole.surface);
        let left = whole.sectioned(&planes);
        let left = left
            .ok_or_else(|| Error::setting("section", "leaves nothing of the model; its offset is from the origin"))?;
        if left.surface.cut.as_ref().is_some_and(|cut| cut.caps.is_empty()) {
            observer.notice(match whole.surface.positions.iter().any(|&point| planes.depth(point) > 0.0) {
                true => "the section has no faces to fill, since the model is an open sheet where it is cut",
                false => "the section takes nothing away; its offset is from the origin",
            });
        }
        Ok(left)
    }
}

impl Artwork {
    /// The faces of the cut with this `fill`, in pixels.
    pub(crate) fn section_lines(
        &self,
        scene: &Scene,
        (occlusion, lines): (&Occlusion, &LineWork),
        fill: SectionFill,
    ) -> Vec<Mark> {
        let filled = |(cap, region): (&Cap, Region)| {
            let object = occlusion.surface().object_of(cap.faces.start);
            let (inking, paper) = (lines.inkings[object], scene.paper.unwrap_or(Colour::WHITE).over(Colour::WHITE));
            match fill {
                SectionFill::Solid => vec![project::filled(&region, inking.colour)],
                // The inside of a solid texture is what it was cut to show.
                SectionFill::Lines if self.substrate.solid().is_none() => {
                    let is_on_block = self.body_colour(scene, object) == Some(inking.colour);
                    let inking = Inking { colour: if is_on_block { paper } else { inking.colour }, ..inking };
                    hatching((cap, &region), occlusion, scene.up(), &inking)
                }
                _ => Vec::new(),
            }
        };
        caps_seen(occlusion).flat_map(filled).collect()
    }

    /// What fills the faces of the cut, in pixels: its own layers, or else the fill that `scene` names.
    pub(super) fn section_items(
        &self,
        scene: &Scene,
        (occlusion, lines): (&Occlusion, &LineWork),
        observer: &dyn Observer,
    ) -> Result<Vec<Item>> {
        let is_own = |layer: &&Grown| layer.plan.layer.on == DrawnOn::Section && !layer.plan.layer.hidden;
        let (layers, view): (Vec<&Grown>, _) = (self.layers.iter().filter(is_own).collect(), occlusion.view());
        if layers.is_empty() {
            let fill = scene.section.as_ref().map(|section| section.fill).unwrap_or_default();
            return Ok(self.section_lines(scene, (occlusion, lines), fill).into_iter().map(Item::Mark).collect());
        }
        let region = Region::union(caps_seen(occlusion).map(|(_, region)| region))
            .intersection(&Region::rectangle(Vec2::ZERO, view.size));
        if region.is_empty() {
            return Ok(Vec::new());
        }
        let (size, region) = (view.size, Some(IndexedRegion::new(region)));
        let paper = Substrate::Page(Box::new(FittedPage {
            size,
            region,
            edge: Edge::Cut,
            paths: None,
            seamless: false,
            tone: None,
        }));
        let mut drawing = Drawing::new(size, None);
        for layer in layers {
            let plan = layer.plan.on_paper(layer.plan.scale / view.pixel);
            let (arrangement, _) = growth::grow(&plan, &layer.prototypes, &paper, Default::default(), observer)?;
            let region = paper.page().and_then(|page| page.region.as_ref());
            quilts::add(
                &mut drawing,
                GrownLayer { arrangement: &arrangement, ..layer.draped() },
                (region, false),
                scene.has_pen(),
            );
        }
        Ok(drawing.written_out())
    }
}

/// Each face of the cut that is seen, and where.
fn caps_seen<'a>(occlusion: &'a Occlusion) -> impl Iterator<Item = (&'a Cap, Region)> {
    let caps = occlusion.surface().cut.iter().flat_map(|cut| &cut.caps).filter(|cap| !cap.faces.is_empty());
    caps.map(|cap| (cap, occlusion.visible_region(|face| cap.faces.contains(&face)))).filter(|own| !own.1.is_empty())
}

/// Even lines in the plane of `cap`, over the `region` of the picture in which that is seen.
fn hatching((cap, region): (&Cap, &Region), occlusion: &Occlusion, up: Vec3, inking: &Inking) -> Vec<Mark> {
    /// More than this are a grey, on a face that runs to the horizon.
    const MOST_LINES: f32 = 4000.0;
    /// In a pen's widths: any nearer, its lines would run together.
    const PEN_SPACING: f32 = 3.5;
    let (view, normal) = (occlusion.view(), cap.frame[1].cross(cap.frame[2]));
    let level = up.cross(normal).try_normalize().unwrap_or_else(|| maths::rotation_between(Vec3::Y, up) * Vec3::X);
    let turn = maths::direction(ANGLES[cap.solid % ANGLES.len()].to_radians());
    let along = level * turn.x + normal.cross(level) * turn.y;
    let across = normal.cross(along);
    let in_view = cap.faces.clone().flat_map(|face| view.clipped(&occlusion.surface().faces[face as usize].corners));
    let (low, high) = polygon::bounds(in_view.map(|point| Vec2::new(point.dot(along), point.dot(across))));

    let pixel =
        view.pixel * view.remoteness(cap.frame[0] + along * low.midpoint(high).x + across * low.midpoint(high).y);
    let rim: f32 =
        cap.region.rings().flat_map(|ring| polygon::edges(&ring).map(|(a, b)| a.distance(b)).collect::<Vec<_>>()).sum();
    let breadth = 2.0 * cap.region.area() / rim / pixel;
    let pixels = (breadth / 2.0).clamp(SPACINGS[1] * inking.width, SPACINGS[0] * inking.width);
    let spacing = (pixels.max(PEN_SPACING * inking.pen.unwrap_or(0.0)) * pixel).max((high.y - low.y) / MOST_LINES);
    let line = |number: i32| {
        let [from, to] = [low.x - spacing, high.x + spacing]
            .map(|at| cap.frame[0] + along * at + across * (number as f32 * spacing));
        Some(occlusion.in_picture(from, to)?.0.map(Vec3::truncate).to_vec())
    };
    let lines = ((low.y / spacing).floor() as i32..=(high.y / spacing).ceil() as i32).filter_map(line);
    let width = inking.pen.unwrap_or(LIGHT * inking.width);
    region
        .clip_lines(lines)
        .into_iter()
        .map(|line| Mark::stroke(Polyline::open(line).path(), width, inking.colour))
        .collect()
}
