//! Where the views of a sheet go, and at what scale.

use glam::{IVec2, UVec2, Vec2, Vec3};

use super::camera;
use crate::error::{Error, Result};
use crate::geom::lettering::Label;
use crate::geom::{polygon, raster, stats};
use crate::scene::{Aspect, Camera, DrawnOn, Plot, Print, Projection, Scene, SectionPlane, Sheet, SheetView};
use crate::surface::Surface;

/// As shares of the paper's shorter side: its margin, unless a plot has one already; and the gap between views.
const MARGINS: [f32; 2] = [0.06, 0.005];
const GAP: f32 = 0.045;
/// On the same: the heights of the capitals in the title, and in the other words.
pub const TITLE: f32 = 0.022;
pub const LETTERING: f32 = 0.013;
/// On the same: the room for a caption under its view, for the line of a leader, and for the scale bar.
pub const CAPTION_ROOM: f32 = 0.034;
pub const LEADER_ROOM: f32 = 0.03;
const BAR_ROOM: f32 = 0.04;

/// Lengths are in pixels of the sheet.
pub struct Layout {
    pub views: Vec<PlacedView>,
    /// The side of a pixel, on the model's diagonal of 2.
    pub pixel: f32,
    /// As a share of the paper's shorter side.
    pub margin: f32,
}

pub struct PlacedView {
    /// Of this view alone.
    pub scene: Scene,
    pub corner: IVec2,
    /// The box round the model, and round all the views in its row.
    pub bounds: (Vec2, Vec2),
    pub foot: f32,
    pub caption: String,
}

/// A view that has no place yet.
struct Draft<'a> {
    settings: &'a SheetView,
    scene: Scene,
    /// The middle of what it shows, and the size of that on the model.
    target: Vec3,
    extent: Vec2,
    /// Its column and row, unless it has a place of its own.
    cell: Option<IVec2>,
}

/// The part of the paper that is for views, and what each needs round it.
#[derive(Clone, Copy)]
struct Room {
    low: Vec2,
    high: Vec2,
    gap: f32,
    /// For leaders at each side, and for a caption below.
    beside: f32,
    below: f32,
}

impl Aspect {
    /// Its column and row in third angle, if it has its own.
    fn cell(self) -> Option<IVec2> {
        Some(match self {
            Self::Front => IVec2::ZERO,
            Self::Right => IVec2::X,
            Self::Left => IVec2::NEG_X,
            Self::Back => 2 * IVec2::X,
            Self::Top => IVec2::NEG_Y,
            Self::Bottom => IVec2::Y,
            _ => return None,
        })
    }

    fn caption(self) -> &'static str {
        match self {
            Self::Front => "Front",
            Self::Top => "Top",
            Self::Right => "Right",
            Self::Back => "Back",
            Self::Left => "Left",
            Self::Bottom => "Bottom",
            Self::Section => "Section",
            Self::HalfSection => "Half section",
            Self::Isometric => "Isometric",
            Self::ThreeQuarter | Self::Camera => "",
        }
    }
}

impl Scene {
    /// The scene of one `view` of its `sheet`, but for its framing.
    fn of_view(&self, sheet: &Sheet, view: &SheetView) -> Self {
        let mut scene = Self { sheet: None, ..self.clone() };
        let (camera, mut section) = (self.camera, self.section.clone().unwrap_or_default());
        let facing_camera = |azimuth: f32, elevation: f32| {
            Self {
                camera: Camera { azimuth, elevation, ..Default::default() },
                model: self.model.clone(),
                ..Default::default()
            }
            .camera_axes(0.0)
        };
        if !view.section.is_empty() {
            section.planes = view.section.clone();
        } else if !view.show.is_cut() && sheet.views.iter().any(|other| other.show.is_cut()) {
            section.planes.clear();
        } else if view.show.is_cut() && section.planes.is_empty() {
            let [.., back] = facing_camera(view.azimuth.unwrap_or(0.0), view.elevation.unwrap_or(0.0));
            section.planes.push(SectionPlane::facing(back.as_dvec3().into()));
        }
        let [azimuth, elevation] = match view.show {
            Aspect::Top => [0.0, 90.0],
            Aspect::Bottom => [0.0, -90.0],
            Aspect::Isometric => Camera { projection: Projection::Isometric, ..camera }.angles(),
            Aspect::Section | Aspect::HalfSection => {
                let [azimuth, elevation] = camera::angles_of(camera::unit(section.planes[0].normal), self.up());
                // From straight above any azimuth would do, and rounding must not choose.
                if elevation.abs() > 89.9 { [0.0, 90_f32.copysign(elevation)] } else { [azimuth, elevation] }
            }
            show => show.cell().map_or(camera.angles(), |cell| [90.0 * cell.x as f32, 0.0]),
        };
        let (azimuth, elevation) = (view.azimuth.unwrap_or(azimuth), view.elevation.unwrap_or(elevation));
        if view.show == Aspect::HalfSection && section.planes.len() == 1 {
            section.planes.push(SectionPlane::facing((-facing_camera(azimuth, elevation)[0]).as_dvec3().into()));
        }
        let lens = Camera { projection: Projection::Orthographic, ..Default::default() };
        scene.camera = Camera { azimuth, elevation, ..if view.show == Aspect::Camera { camera } else { lens } };
        scene.section = (!section.planes.is_empty()).then_some(section);
        // A plan has no ground.
        if elevation.abs() == 90.0 {
            scene.model.iter_mut().for_each(|model| model.ground = false);
            scene.layers.retain(|layer| layer.on != DrawnOn::Ground);
        }
        scene
    }
}

impl<'a> Draft<'a> {
    fn of(scene: &Scene, (sheet, settings): (&Sheet, &'a SheetView), surface: &Surface) -> Self {
        let scene = scene.of_view(sheet, settings);
        let [right, up, _] = scene.camera_axes(0.0);
        // A view that alone is cut keeps the place of the whole, so that it lines up with those beside it.
        let is_cut_alone = settings.show.is_cut() || !settings.section.is_empty();
        let whole = Scene { section: scene.section.clone().filter(|_| !is_cut_alone), ..scene.clone() };
        let (low, high) = polygon::bounds(
            whole.framed_points(surface).iter().map(|point| Vec2::new(point.dot(right), point.dot(up))),
        );
        let middle = low.midpoint(high);
        Self { settings, scene, target: right * middle.x + up * middle.y, extent: high - low, cell: None }
    }

    /// Its cell in third angle. A section has that of the view which looks the same way.
    fn own_cell(&self) -> Option<IVec2> {
        if !self.settings.show.is_cut() {
            return self.settings.show.cell();
        }
        let Camera { azimuth, elevation, .. } = self.scene.camera;
        let quarters = |degrees: f32| Some((degrees / 90.0).round()).filter(|own| (own * 90.0 - degrees).abs() < 0.1);
        match (quarters(azimuth)?.rem_euclid(4.0) as usize, quarters(elevation)? as i32) {
            (turns, 0) => [Aspect::Front, Aspect::Right, Aspect::Back, Aspect::Left][turns].cell(),
            (0, rise) => Some(IVec2::new(0, -rise)),
            _ => None,
        }
    }
}

/// For each column or row that is used, in order: its number, and the greatest extent of a view in it.
fn tracks(drafts: &[Draft], axis: usize) -> Vec<(i32, f32)> {
    let mut tracks: Vec<(i32, f32)> =
        drafts.iter().filter_map(|draft| Some((draft.cell?[axis], draft.extent[axis]))).collect();
    tracks.sort_by(|a, b| a.0.cmp(&b.0).then(b.1.total_cmp(&a.1)));
    tracks.dedup_by_key(|track| track.0);
    tracks
}

impl Room {
    /// What a view needs each way beyond its own size.
    fn padding(&self) -> Vec2 {
        Vec2::new(2.0 * self.beside, self.below)
    }

    /// What is left along `axis` for the views themselves, if there are so many `tracks`.
    fn free(&self, axis: usize, tracks: usize) -> f32 {
        (self.high - self.low)[axis] + self.gap - tracks as f32 * (self.gap + self.padding()[axis])
    }

    /// The most pixels to a unit of the model at which `drafts` fit. Those with places of their own have them in `pixel`s.
    fn scale_for(&self, drafts: &[Draft], pixel: f32) -> f32 {
        let of_grid = [0, 1].map(|axis| {
            let tracks = tracks(drafts, axis);
            self.free(axis, tracks.len()) / tracks.iter().map(|track| track.1).sum::<f32>().max(f32::MIN_POSITIVE)
        });
        let placed: Vec<(Vec2, Vec2)> =
            drafts.iter().filter_map(|own| Some((Vec2::from(own.settings.at?) / pixel, own.extent))).collect();
        let mut scale = of_grid[0].min(of_grid[1]);
        for (number, &(at, extent)) in placed.iter().enumerate() {
            let clear = (at - self.low).min(self.high - at - Vec2::Y * self.below) - Vec2::X * self.beside;
            let apart = |&(other, theirs): &(Vec2, Vec2)| {
                (((at - other).abs() - self.gap / 2.0 - self.padding()) / extent.midpoint(theirs)).max_element()
            };
            scale = placed[..number].iter().map(apart).fold(scale.min((2.0 * clear / extent).min_element()), f32::min);
        }
        scale
    }

    /// Gives each of `drafts` that has no place a cell: its own if that is free, or else the one that leaves the views largest.
    fn assign(&self, drafts: &mut [Draft], is_first_angle: bool, pixel: f32) {
        /// It is worth this much of the scale to have a level view in line with the front.
        const IN_LINE: f32 = 1.25;
        let is_taken = |drafts: &[Draft], cell: IVec2| drafts.iter().any(|draft| draft.cell == Some(cell));
        let loose: Vec<usize> = (0..drafts.len()).filter(|&number| drafts[number].settings.at.is_none()).collect();
        let (cut, whole): (Vec<usize>, Vec<usize>) = loose.iter().partition(|&&own| drafts[own].settings.show.is_cut());
        for number in whole.into_iter().chain(cut) {
            let own = drafts[number].own_cell();
            let cell = own.map(|cell| if is_first_angle && cell.x < 2 { -cell } else { cell });
            drafts[number].cell = cell.filter(|&cell| !is_taken(drafts, cell));
        }
        for number in loose {
            if drafts[number].cell.is_some() {
                continue;
            }
            let cells = || drafts.iter().filter_map(|draft| draft.cell);
            let (low, high) = (cells().fold(IVec2::ZERO, IVec2::min), cells().fold(IVec2::ZERO, IVec2::max));
            let free: Vec<IVec2> =
                raster::cells(high - low + 2).map(|cell| cell + low).filter(|&cell| !is_taken(drafts, cell)).collect();
            let is_level = drafts[number].scene.camera.elevation.abs() < 0.1;
            let cost = |cell: &IVec2| {
                drafts[number].cell = Some(*cell);
                -self.scale_for(drafts, pixel) * if is_level && cell.y == 0 { IN_LINE } else { 1.0 }
            };
            drafts[number].cell = stats::least(free, cost);
        }
    }

    /// Where the track with this number along `axis` has its middle, and how large it is, at `scale`.
    fn track(&self, drafts: &[Draft], (axis, number): (usize, i32), scale: f32) -> (f32, f32) {
        let tracks = tracks(drafts, axis);
        let spare = self.free(axis, tracks.len()) - scale * tracks.iter().map(|track| track.1).sum::<f32>();
        // Spare room widens the gaps, but no further than keeps the views together.
        let gap = self.gap + (spare / (tracks.len() + 1) as f32).min(self.gap);
        let start = self.low[axis] + (spare - (gap - self.gap) * (tracks.len() - 1) as f32) / 2.0;
        let (before, own) = tracks.split_at(tracks.partition_point(|track| track.0 < number));
        let passed: f32 = before.iter().map(|track| scale * track.1 + self.padding()[axis] + gap).sum();
        (start + passed + [self.beside, 0.0][axis] + scale * own[0].1 / 2.0, scale * own[0].1)
    }
}

impl Layout {
    /// For a `scene` that has been aimed.
    pub fn of(scene: &Scene, sheet: &Sheet, surface: &Surface) -> Result<Self> {
        let own = [SheetView::from(Aspect::Camera)];
        let views = if sheet.views.is_empty() { &own[..] } else { &sheet.views };
        let caption = |view: &SheetView| {
            view.caption.clone().unwrap_or(if views.len() > 1 { view.show.caption() } else { "" }.into())
        };
        let (paper, margin) = (UVec2::from(scene.camera.size).as_vec2(), MARGINS[usize::from(scene.plot.is_some())]);
        let (side, millimetre) = (paper.min_element(), scene.pixel_size().recip());
        let widths = sheet.leader_texts().map(|text| Label::width_of(&text, LETTERING * side));
        let room = Room {
            low: Vec2::new(margin, margin + if sheet.title.is_some() { TITLE + GAP } else { 0.0 }) * side,
            high: paper - Vec2::new(margin, margin + if scene.print.scale_bar { BAR_ROOM } else { 0.0 }) * side,
            gap: GAP * side,
            beside: widths.reduce(f32::max).map_or(0.0, |widest| widest + LEADER_ROOM * side),
            below: if views.iter().any(|view| !caption(view).is_empty()) { CAPTION_ROOM * side } else { 0.0 },
        };
        let mut drafts: Vec<Draft> = views.iter().map(|view| Draft::of(scene, (sheet, view), surface)).collect();
        if let [only] = &mut drafts[..]
            && only.settings.show == Aspect::Camera
        {
            // It frames the model for itself, in all the room that there is.
            let shape = (room.high - room.low - room.padding()).max(Vec2::ONE);
            only.scene.camera.size = shape.as_uvec2().into();
            only.extent = shape * only.scene.view(surface, 0.0).pixel;
        }
        room.assign(&mut drafts, sheet.first_angle, scene.pixel_size());
        let largest = room.scale_for(&drafts, scene.pixel_size());
        let full_size = (surface.unit * scene.unit(surface).millimetres()) as f32 * millimetre;
        let scale = scene.print.scale.map_or(largest, |scale| scale as f32 * full_size);
        if !(largest > 1.0 && largest.is_finite()) {
            return Err(Error::setting(
                "views",
                "there is no room for them on the paper; see --size, and their places and words",
            ));
        }
        if scale > 1.001 * largest {
            let cause = format!(
                "is too large for the views to fit on the paper, where the most is 1:{:.3}",
                full_size / largest
            );
            return Err(Error::setting("print-scale", cause));
        }
        let placed = |draft: &Draft| {
            let tracks = draft.cell.map(|cell| [0, 1].map(|axis| room.track(&drafts, (axis, cell[axis]), scale)));
            let at = tracks
                .map_or(Vec2::from(draft.settings.at.unwrap_or_default()) * millimetre, |[x, y]| Vec2::new(x.0, y.0));
            let (middle, half) = (at.round(), draft.extent * scale / 2.0);
            // Lines reach a little past the model, but the camera has framed its own view with that in mind.
            let reach =
                (half + if draft.settings.show == Aspect::Camera { 0.0 } else { room.gap / 4.0 }).ceil().max(Vec2::ONE);
            PlacedView {
                scene: framed(draft, scene, (2.0 * reach, scale), surface),
                corner: (middle - reach).as_ivec2(),
                bounds: (middle - half, middle + half),
                foot: middle.y + tracks.map_or(half.y, |[_, y]| y.1 / 2.0),
                caption: caption(draft.settings),
            }
        };
        Ok(Self { views: drafts.iter().map(placed).collect(), pixel: scale.recip(), margin })
    }
}

/// The scene of `draft` in a picture of this `size` and `scale`, with the pen and the lines of the `whole` sheet.
fn framed(draft: &Draft, whole: &Scene, (size, scale): (Vec2, f32), surface: &Surface) -> Scene {
    let (mut scene, millimetres) = (draft.scene.clone(), size * whole.pixel_size());
    scene.camera.size = size.as_uvec2().into();
    if draft.settings.show != Aspect::Camera {
        scene.camera.target = Some(surface.to_model(draft.target).into());
        scene.camera.span = Some(f64::from(size.y / scale) * surface.unit);
    }
    scene.plot = whole.plot.map(|plot| Plot { sheet: Some(millimetres.into()), margin: 0.0, ..plot });
    scene.print = Print { size: Some(millimetres.into()), scale: None, scale_bar: false, ..whole.print };
    scene.line_unit = Some(UVec2::from(whole.camera.size).min_element() as f32 / 1000.0);
    scene
}
