//! The geometry of pointing at a model, and the lines that a window draws over it.

use std::sync::Arc;

use glam::{DVec3, Vec2};

use crate::drape::DrapeOptions;
use crate::error::{Error, Result};
use crate::geom::centre_line::CentreLine;
use crate::geom::colour::Colour;
use crate::geom::polygon;
use crate::geom::site::Site;
use crate::geom::view::{self, View};
use crate::observer::Silent;
use crate::pipeline::{Artwork, Mesh, Plan, Shape, Substrate, rules};
use crate::render::Subject;
use crate::render::buffers::{BUFFER_BYTES, Buffers};
use crate::render::occlusion::Seen;
use crate::scene::{Projection, Scene, SectionFill};
use crate::surface::Surface;

/// On a diagonal of 2: the least and the greatest height of the picture that zooming reaches.
const SPANS: [f32; 2] = [2e-3, 40.0];
/// In pixels: how far a line over the picture may stray.
const TOLERANCE: f32 = 0.2;

/// An artwork on a model, as seen by the camera of a scene. Places are in the model's own coordinates.
pub struct Viewport {
    artwork: Artwork,
    surface: Arc<Surface>,
}

/// The camera's right, up and back, as unit vectors.
pub fn camera_axes(scene: &Scene) -> [[f32; 3]; 3] {
    scene.camera_axes(0.0).map(Into::into)
}

/// The unit vector towards the first lamp, or towards the default one.
pub fn first_lamp(scene: &Scene) -> [f32; 3] {
    scene.lamps(0.0).directions[0].truncate().into()
}

impl Viewport {
    /// Fails for a page.
    pub fn of(artwork: Artwork) -> Result<Self> {
        let mesh = artwork.substrate.mesh();
        let mesh = mesh.ok_or_else(|| Error::setting("model", "is needed; this scene is of a page"))?;
        Ok(Self { surface: mesh.surface.clone(), artwork })
    }

    /// What was grown.
    pub fn artwork(&self) -> &Artwork {
        &self.artwork
    }

    pub(super) fn surface(&self) -> &Surface {
        &self.surface
    }

    pub(super) fn view(&self, scene: &Scene) -> View {
        scene.view(&self.surface, 0.0)
    }

    /// What the section of `scene` leaves of the model, if anything.
    pub(super) fn left(&self, scene: &Scene) -> Option<Mesh> {
        scene.left_of(self.artwork.substrate.mesh()?, &Silent).ok()
    }

    /// What a device draws: the `relief` if there is one, or else ink whose curves stray by at most `tolerance`.
    pub(super) fn buffers(&self, relief: Option<&Surface>, tolerance: f32) -> Buffers {
        let ink = match relief {
            Some(_) => Vec::new(),
            None => self.artwork.live_ink(&self.surface, DrapeOptions::for_pixels(tolerance)),
        };
        let (surface, volume) = (relief.unwrap_or(&self.surface), self.artwork.substrate.solid());
        let subject = Subject { surface, ink: &ink, layers: &self.artwork.layer_looks(), volume, pyramid: None };
        Buffers::of(subject, BUFFER_BYTES)
    }

    /// Which way is up in `scene`, which may leave that to the model. A window should then make it the scene's own.
    pub fn up(&self, scene: &Scene) -> [f64; 3] {
        scene.model.clone().unwrap_or_default().up_on(&self.surface)
    }

    /// How many triangles the model has.
    pub fn triangles(&self) -> usize {
        self.surface.faces.len()
    }

    /// The names of its groups, objects and materials, which [`Layer::only`](crate::Layer::only) takes.
    pub fn names(&self) -> Vec<String> {
        let is_rule = |name: &String| name.contains('=') && rules::parse(name).is_some_and(|clauses| clauses.is_ok());
        self.surface.names().into_iter().filter(|name| !is_rule(name)).collect()
    }

    /// The diagonal of the model's box.
    pub fn diagonal(&self) -> f64 {
        2.0 * self.surface.unit
    }

    fn store(&self, view: View, scene: &mut Scene) {
        let target = if scene.camera.projection == Projection::TwoPoint { view.middle() } else { view.target };
        scene.camera.target = Some(self.surface.to_model(target.clamp_length_max(view::ROAM)).into());
        scene.camera.span = Some(f64::from((view.pixel * view.size.y).clamp(SPANS[0], SPANS[1])) * self.surface.unit);
        scene.camera.zoom = 1.0;
    }

    /// Fixes the framing, so that turning the model does not change it.
    pub fn pin(&self, scene: &mut Scene) {
        scene.camera = scene.aimed(Some(&self.surface)).camera;
        if scene.camera.target.is_none() || scene.camera.span.is_none() {
            self.store(self.view(scene), scene);
        }
    }

    /// Zooms by `factor` about `pixel`, then slides the picture by `shift`.
    pub fn zoom_and_pan(&self, scene: &mut Scene, pixel: [f32; 2], factor: f32, shift: [f32; 2]) {
        let (mut view, pixel) = (self.view(scene), Vec2::from(pixel));
        let held = view.unproject(pixel);
        view.pixel = (view.pixel * view.size.y / factor).clamp(SPANS[0], SPANS[1]) / view.size.y;
        view.target += held - view.unproject(pixel + Vec2::from(shift));
        self.store(view, scene);
    }

    /// The place on the model that is seen at `pixel`.
    pub fn pick(&self, scene: &Scene, pixel: [f32; 2]) -> Option<[f64; 3]> {
        let view = self.view(scene);
        let (start, direction) = view.ray(pixel.into());
        Some(self.surface.to_model(self.left(scene)?.surface.cast(start, direction, f32::MAX)?.position).into())
    }

    /// Adds the rule for the smooth face at `pixel` to `rules`, as [`Layer::only`](crate::Layer::only) takes them; or takes it
    /// out, if it is there. Says whether there is a face at that pixel.
    pub fn toggle_face(&self, scene: &Scene, pixel: [f32; 2], rules: &mut Vec<String>) -> bool {
        let face = self.pick(scene, pixel).map(|place| self.surface.nearest(self.surface.to_local(place.into())).face);
        face.map(|face| rules::toggle(&self.surface, face, rules)).is_some()
    }

    /// Where `place` is in the picture, and how many pixels one unit of the model is there.
    pub fn project(&self, scene: &Scene, place: [f64; 3]) -> ([f32; 2], f32) {
        let (view, point) = (self.view(scene), self.surface.to_local(DVec3::from(place)));
        let per_unit = self.surface.unit.recip() / f64::from(view.pixel * view.remoteness(point));
        (view.project(point).truncate().into(), per_unit as f32)
    }

    /// The model's lines, in pixels and in painting order. All are strokes: one that tapers comes in pieces, and a halo is
    /// in the colour of the paper. The faces of a section are hatched, whatever their fill.
    pub fn outlines(&self, scene: &Scene) -> Vec<Shape> {
        let mut scene = scene.clone();
        (scene.plot, scene.model.get_or_insert_default().outline) = (None, true);
        let Some(left) = self.left(&scene) else { return Vec::new() };
        let seen = Seen::new(&left.surface, self.view(&scene));
        let lines = self.artwork.line_work(&scene, &left, &seen);
        let paper = scene.paper.unwrap_or(Colour::WHITE).over(Colour::WHITE);
        let coloured = |(_, object, strokes): &(_, usize, Vec<CentreLine>)| {
            strokes.iter().flat_map(|stroke| even_pieces(stroke, lines.inkings[*object].colour)).collect::<Vec<_>>()
        };
        let hatching = left
            .surface
            .cut
            .iter()
            .flat_map(|_| self.artwork.section_lines(&scene, (&seen, &lines), SectionFill::Lines));
        let hatching = hatching.map(|mark| Shape::of(&mark, TOLERANCE));
        let halo = lines.halo.iter().flat_map(|strip| even_pieces(strip, paper));
        halo.chain(hatching).chain(lines.strokes.iter().flat_map(coloured)).collect()
    }

    /// Short lines along the direction field of `layer`, where they are visible, in pixels.
    pub fn field_lines(&self, scene: &Scene, layer: usize) -> Vec<Vec<[f32; 2]>> {
        const COUNT: usize = 2500;
        /// They are straight, so on a diagonal of 2 they may dip this far under the surface and still be seen.
        const BIAS: f32 = 0.02;
        let Some(layer) = self.artwork.layers.get(layer).filter(|layer| layer.plan.layer.on.is_surface()) else {
            return Vec::new();
        };
        let (whole, seen) = (&*self.surface, Seen::new(&self.surface, self.view(scene)));
        let mut lines = Vec::new();
        let mut add = |plan: &Plan, substrate: &Substrate, moved: &dyn Fn(&Site) -> Site| {
            let (fields, Some(own)) = (plan.fields(substrate, None), substrate.surface()) else { return };
            let factor = (own.unit / whole.unit) as f32;
            let half_length = 0.35 * (own.area() as f32 / COUNT as f32).sqrt() * factor;
            for site in (0..COUNT).map(|index| own.probe(index, COUNT)) {
                let site = moved(&Site { up: fields.up(&site), ..site });
                let ends = [-half_length, half_length].map(|along| (site.position + site.up * along, site.face));
                let stretches = seen.visible_lines(ends, BIAS * factor).into_iter();
                lines.extend(stretches.map(|stretch| stretch.into_iter().map(|(point, _)| point.into()).collect()));
            }
        };
        match &layer.plan.objects {
            Some(objects) => {
                objects.iter().for_each(|own| add(&own.plan, &own.substrate, &|site| own.site_on(whole, site)))
            }
            None => add(&layer.plan, &self.artwork.substrate, &|site| *site),
        }
        lines
    }
}

/// `line` as strokes that each have one width.
fn even_pieces(line: &CentreLine, colour: Colour) -> Vec<Shape> {
    let (mut pieces, mut first) = (Vec::new(), 0);
    for last in 1..line.points.len() {
        if last + 1 == line.points.len() || (line.widths[last] - line.widths[first]).abs() > TOLERANCE {
            let points = polygon::simplify(&line.points[first..=last], TOLERANCE).into_iter().map(Into::into).collect();
            pieces.push(Shape { colour, ..Shape::stroke(points, line.widths[first].midpoint(line.widths[last])) });
            first = last;
        }
    }
    pieces
}
