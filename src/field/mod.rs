//! What varies from place to place: the direction of the pattern, its scale, its density and its ink weight.

mod albedo;
mod bundles;
mod coarse;
mod creases;
mod direction;
mod floor;
mod hatching;
mod indication;
mod keys;
mod lamps;
mod light;
mod paint;
mod painting;
mod pen;
mod rim;
mod solve;
mod tone;
mod tone_map;
mod vignette;
mod visibility;

use std::sync::Arc;

use glam::{Vec2, Vec3, Vec4};

use crate::geom::maths::Real;
use crate::geom::raster::Raster;
use crate::geom::site::Site;
use crate::surface::Surface;

pub use self::albedo::Albedo;
pub use self::bundles::Bundles;
pub use self::direction::{DirectionField, DirectionSettings, Field};
pub use self::floor::Floor;
pub use self::indication::Indication;
pub use self::keys::{Anchored, Key, Map, Operator, Quantity};
pub use self::lamps::{Lamps, WRAP};
pub use self::light::{Draws, LitObject, Shade};
pub use self::paint::{Brush, Paint, Spread};
use self::painting::Painted;
pub use self::painting::Painting;
pub use self::pen::{Lines, PenView};
pub use self::tone::{Shading, ToneCurve};
pub use self::tone_map::ToneMap;
pub use self::vignette::Vignette;
pub use self::visibility::Visibility;

/// Under [`Shading::Spacing`], marks spread out until they are this share of the darkest density; lighter
/// than that they are thinned, since spacing alone could never reach bare paper.
const SPARSEST: f32 = 0.125;
/// The same for lines, which are then four times as far apart.
const SPARSEST_LINES: f32 = 0.25;

/// Under [`Shading::Pressure`], weight and density fall together to this share, and then marks are thinned.
const LIGHTEST_PRESSURE: f32 = 0.38;

/// How a density becomes a spacing.
#[derive(Clone, Copy, PartialEq)]
pub enum Packing {
    /// Marks close up both ways.
    Area,
    /// Lines close up only across themselves.
    Lines,
}

/// From the density that the tone asks for, if there is a tone, to that of one part of a pattern.
pub type OwnDensity<'a> = &'a (dyn Fn(Option<f32>) -> f32 + Sync);

/// Whether all within a radius of a point is out of sight.
pub type Hides<'a> = &'a (dyn Fn(Vec3, f32) -> bool + Sync);

/// A grey picture laid over the page, or over a model through its texture coordinates; or the vertex colours.
#[derive(Clone)]
pub enum GreyMap {
    Picture { luma: Arc<Raster<f32>>, page: Vec2 },
    VertexColours,
}

/// Where darkness comes from.
#[derive(Clone, Copy)]
pub enum Tone<'a> {
    Even,
    Lit(&'a Shade),
    Mapped(&'a ToneMap),
}

/// All the fields of one layer. Lengths are in the domain's units.
#[derive(Clone)]
pub struct Fields<'a> {
    pub surface: Option<&'a Surface>,
    /// The model's.
    pub up: Vec3,
    /// What the directions were found from.
    pub field: Field,
    pub directions: &'a DirectionField,
    /// The cosine and sine of the angle added to the direction field.
    pub turn: Vec2,
    /// Domain units per sample unit.
    pub scale: f32,
    pub density: f32,
    pub weight: f32,
    pub keys: Vec<Anchored>,
    pub maps: Vec<(Quantity, [f32; 2], &'a GreyMap)>,
    /// With the turn from the way that it is combed to the sample's up.
    pub painting: Option<(&'a Painting, Vec2)>,
    pub vignettes: &'a [Vignette],
    pub tone: Tone<'a>,
    pub draws: Draws,
    pub indication: Option<&'a Indication>,
    /// If it is a net that gets lighter by gaps: the size of a cell, in sample units.
    pub net_cell: Option<f32>,
    pub curve: ToneCurve,
    pub shading: Shading,
    pub packing: Packing,
    pub own_density: Option<OwnDensity<'a>>,
    /// For each of the surface's labels, whether the layer is drawn there. Empty means everywhere.
    pub allowed: Vec<bool>,
    /// The family of lines that is being traced.
    pub lines: Option<Lines>,
    /// If that is drawn in bundles.
    pub bundles: Option<Bundles<'a>>,
    /// If they are for one pen and one view.
    pub pen: Option<PenView<'a>>,
    /// Whether the user chose the scale. A pen finer than the marks then draws no more of them.
    pub has_own_size: bool,
    /// If they are for one still: what it hides need not be drawn in detail.
    pub hides: Option<Hides<'a>>,
    /// The spacing scale, if it is known to be the same everywhere.
    pub known_spacing: Option<f32>,
    /// Whether there is no direction, so that a site keeps the frame that was carried there.
    pub is_free: bool,
}

/// The fields at one site.
#[derive(Clone, Copy, Debug)]
pub struct Local {
    /// Domain units per sample unit, for the marks themselves.
    pub scale: f32,
    /// Domain units per sample unit, for the distances between marks.
    pub spacing_scale: f32,
    /// The factor on each mark's area of ink.
    pub weight: f32,
    /// The share of the elements grown here that is drawn.
    pub keep: f32,
}

impl GreyMap {
    /// Brightness from 0 to 1.
    fn luma(&self, surface: Option<&Surface>, site: &Site) -> f32 {
        match (self, surface) {
            (Self::Picture { luma, page }, None) => luma.smooth(site.position.truncate() / *page * luma.size.as_vec2()),
            (Self::Picture { luma, .. }, Some(surface)) => {
                let uv = surface.uv(site.face, site.position).unwrap_or_default();
                let uv = Vec2::select(uv.cmpeq(Vec2::ONE), uv, uv.rem_euclid(Vec2::ONE));
                luma.smooth(Vec2::new(uv.x, 1.0 - uv.y) * luma.size.as_vec2())
            }
            (Self::VertexColours, _) => surface.map_or(1.0, |surface| surface.vertex_luma(site)),
        }
    }
}

impl<'a> Fields<'a> {
    /// Fields that are the same everywhere but for the direction field.
    pub fn even(surface: Option<&'a Surface>, directions: &'a DirectionField, scale: f32) -> Self {
        Self {
            surface,
            directions,
            scale,
            up: Vec3::Y,
            field: Field::Up,
            draws: Draws::All,
            indication: None,
            net_cell: None,
            turn: Vec2::X,
            density: 1.0,
            weight: 1.0,
            keys: Vec::new(),
            maps: Vec::new(),
            painting: None,
            vignettes: &[],
            tone: Tone::Even,
            curve: ToneCurve::default(),
            shading: Shading::Spacing,
            packing: Packing::Area,
            own_density: None,
            allowed: Vec::new(),
            lines: None,
            bundles: None,
            pen: None,
            has_own_size: false,
            hides: None,
            known_spacing: None,
            is_free: false,
        }
    }

    /// Whether spacing is the same everywhere.
    pub fn is_even(&self) -> bool {
        let is_painted = |brushes: &[Brush]| self.painting.is_some_and(|(painting, _)| painting.has(brushes));
        let has_even_tone = match self.tone {
            Tone::Even => !is_painted(&[Brush::Darker, Brush::Lighter]),
            _ => !self.shading.moves_marks(),
        };
        self.keys.is_empty() && self.maps.is_empty() && has_even_tone && !is_painted(&[Brush::Larger, Brush::Smaller])
    }

    /// Whether nothing but the light sets one place apart from another in its size or its direction.
    pub fn is_plain(&self) -> bool {
        let is_painted = self.painting.is_some_and(|(own, _)| own.has(&[Brush::Comb, Brush::Larger, Brush::Smaller]));
        let is_keyed = self.keys.iter().any(|key| key.direction.is_some() || key.factors[0].is_some());
        !is_painted && !is_keyed && self.maps.iter().all(|map| map.0 != Quantity::Scale)
    }

    /// Whether no key, map or paint takes from it anywhere.
    pub fn is_whole(&self) -> bool {
        self.keys.is_empty() && self.maps.is_empty() && self.painting.is_none()
    }

    /// From 0 to 1: what those leave of it at `site`, for something that can only be more or less there.
    pub fn presence(&self, site: &Site) -> f32 {
        let painted = self.painted(site);
        let factors = self.factors(site, &painted);
        (factors.y * factors.z).clamp(0.0, 1.0) * (1.0 - painted.bare)
    }

    /// Whether the layer is drawn on `face`.
    #[inline]
    pub fn allows(&self, face: u32) -> bool {
        self.allowed.is_empty()
            || self.surface.is_none_or(|surface| self.allowed[surface.face_labels[face as usize] as usize])
    }

    /// Those that it is lit by, if it is.
    pub fn lamps(&self) -> Option<&Lamps> {
        if let Tone::Lit(shade) = self.tone { Some(&shade.lamps) } else { None }
    }

    /// Whether it is the back of `face` that is lit, and so meant to be seen.
    pub fn is_lit_behind(&self, face: u32) -> bool {
        self.lamps().zip(self.surface).is_some_and(|(lamps, surface)| lamps.are_behind(surface, face))
    }

    /// Whether shadows may be cast on the layer.
    pub fn has_shadows(&self) -> bool {
        matches!(self.tone, Tone::Lit(shade) if shade.casts_on(self.draws))
    }

    /// Under its light, from 0 to 1.
    pub fn darkness(&self, site: &Site) -> f32 {
        match (&self.tone, self.surface) {
            (Tone::Lit(shade), Some(surface)) => shade.darkness(surface, site, self.draws),
            _ => 0.0,
        }
    }

    /// As [`Fields::at`], were a shadow cast there.
    pub fn in_shadow(&self, site: &Site) -> Local {
        let (Tone::Lit(shade), Some(surface), true) = (&self.tone, self.surface, self.has_shadows()) else {
            return self.at(site);
        };
        let painted = self.painted(site);
        let density = self.curve.density(painted.darkened(shade.darkness_in_shadow(surface, site, self.draws)));
        self.under(Some((density, self.curve.fullest())), site, &painted)
    }

    /// The unit direction of the sample's up at `site`. A field of lines takes the sign nearer to the site's own.
    #[inline]
    pub fn up(&self, site: &Site) -> Vec3 {
        if self.is_free { site.up } else { self.combed(site) }
    }

    #[inline]
    fn combed(&self, site: &Site) -> Vec3 {
        let up = self.uncombed(site);
        let Some((painting, turn)) = self.painting.filter(|(painting, _)| painting.has(&[Brush::Comb])) else {
            return up;
        };
        let comb = painting.at(site).comb;
        if comb == Vec3::ZERO {
            return up;
        }
        let wanted = site.flatten(comb * turn.x - comb.cross(site.normal) * turn.y).normalize_or_zero();
        keys::turned_towards(site, up, wanted.rotate(wanted), comb.length())
    }

    #[inline]
    fn uncombed(&self, site: &Site) -> Vec3 {
        let turn = self.bundles.map_or(self.turn, |bundles| bundles.turn(site.position).rotate(self.turn));
        if let (DirectionField::Seen(camera), Some(surface)) = (self.directions, self.surface) {
            let direction = self.lines.map_or(Vec2::NEG_Y, |lines| lines.direction);
            let normal = surface.smooth_normal(site.face, site.position);
            let up = direction::seen_up(*camera, normal, site, (direction, turn));
            return if self.keys.is_empty() { up } else { keys::steer(&self.keys, site, up) };
        }
        let mut up = self.directions.at(self.surface, site);
        if !self.keys.is_empty() {
            up = keys::steer(&self.keys, site, up);
        }
        let up = up * turn.x - up.cross(site.normal) * turn.y;
        if self.directions.is_unsigned() && up.dot(site.up) < 0.0 { -up } else { up }
    }

    #[inline]
    fn painted(&self, site: &Site) -> Painted {
        let mut painted = self.painting.map(|(painting, _)| painting.at(site)).unwrap_or_default();
        for (vignette, surface) in self.vignettes.iter().zip(self.surface.iter().cycle()) {
            painted.bare = painted.bare.max(vignette.bareness(surface, site));
        }
        for key in self.keys.iter().filter(|key| key.factors[1] == Some(0.0)) {
            painted.bare = painted.bare.max(key.clearing(site));
        }
        painted
    }

    /// Factors on scale, density and weight from keys, maps and paint.
    #[inline]
    fn factors(&self, site: &Site, painted: &Painted) -> Vec3 {
        /// In doublings: what full paint does to the density where there is no tone for it to change.
        const MOST_DENSITY: f32 = 2.0;
        let mut factors = if self.keys.is_empty() { Vec3::ONE } else { keys::factors(&self.keys, site) };
        for (quantity, [black, white], map) in &self.maps {
            factors[*quantity as usize] *= black + (white - black) * map.luma(self.surface, site);
        }
        if *painted != Painted::default() {
            factors.x *= 2_f32.power(painted.size);
            factors.y *= if matches!(self.tone, Tone::Even) { 2_f32.power(MOST_DENSITY * painted.tone) } else { 1.0 };
        }
        factors
    }

    /// The density that the tone asks for, and the greatest that it could; 1 is the sample's.
    #[inline]
    fn wanted(&self, site: &Site, painted: &Painted) -> Option<(f32, f32)> {
        let darkness = match (&self.tone, self.surface) {
            (Tone::Lit(shade), Some(surface)) => painted.darkened(shade.darkness(surface, site, self.draws)),
            (Tone::Mapped(map), _) => {
                let (darkness, opacity) = map.at(site.position.truncate());
                return Some((self.curve.density(darkness) * opacity, self.curve.fullest()));
            }
            _ => return None,
        };
        Some((self.curve.density(darkness), self.curve.fullest()))
    }

    /// The density to grow at `site` before any is thinned away, if there is a tone.
    pub fn wanted_density(&self, site: &Site) -> Option<f32> {
        self.wanted(site, &self.painted(site))
            .map(|(wanted, fullest)| if self.shading.moves_marks() { wanted } else { fullest })
    }

    /// That of [`Fields::at`], without finding a tone that moves no marks.
    #[inline]
    pub fn spacing_scale(&self, site: &Site) -> f32 {
        if let Some(spacing_scale) = self.known_spacing {
            return spacing_scale;
        }
        let is_lit = matches!(self.tone, Tone::Lit(_)) && self.surface.is_some();
        if is_lit && !self.shading.moves_marks() && self.pen.is_none() {
            return self
                .under(Some((self.curve.fullest(), self.curve.fullest())), site, &self.painted(site))
                .spacing_scale;
        }
        self.at(site).spacing_scale
    }

    #[inline]
    pub fn at(&self, site: &Site) -> Local {
        let painted = self.painted(site);
        self.under(self.wanted(site, &painted), site, &painted)
    }

    /// `tone` is as [`Fields::wanted`] gives it.
    #[inline]
    fn under(&self, tone: Option<(f32, f32)>, site: &Site, painted: &Painted) -> Local {
        let factors = self.factors(site, painted);
        let own = |density: Option<f32>| self.own_density.map_or(density.unwrap_or(1.0), |own| own(density));
        let (fullest, share) = (own(tone.map(|tone| tone.1)), tone.map_or(1.0, |(wanted, fullest)| wanted / fullest));
        let sparsest = if self.packing == Packing::Lines { SPARSEST_LINES } else { SPARSEST };
        let (grown, keep, weight) = match self.shading {
            Shading::Pressure if self.pen.is_none() => {
                let wanted = own(tone.map(|tone| tone.0)) * factors.y;
                let weight = (wanted / fullest).sqrt().clamp(LIGHTEST_PRESSURE, 1.0);
                let grown = (wanted / weight).max(LIGHTEST_PRESSURE * fullest);
                (grown, wanted / weight / grown, weight)
            }
            Shading::Spacing | Shading::Pressure => {
                let wanted = own(tone.map(|tone| tone.0)) * factors.y;
                let grown = wanted.max(sparsest * fullest);
                (grown, wanted / grown, 1.0)
            }
            Shading::Thin => (fullest * factors.y.max(sparsest), share * (factors.y / sparsest).min(1.0), 1.0),
            Shading::Weight => (fullest * factors.y.max(sparsest), (factors.y / sparsest).min(1.0), share),
        };
        let closeness =
            if self.packing == Packing::Lines { grown * self.density } else { (grown * self.density).sqrt() };
        let scale = self.scale * factors.x;
        let keep = if self.allows(site.face) { self.kept(keep * (1.0 - painted.bare), site) } else { 0.0 };
        let local = Local { scale, spacing_scale: scale / closeness, weight: weight * self.weight * factors.z, keep };
        match (&self.pen, self.lines) {
            (Some(pen), Some(lines)) => self.for_pen(local, site, pen, lines),
            _ => local,
        }
    }

    /// What is left of the share `keep` where a material is only indicated, and where a net has gaps.
    #[inline]
    fn kept(&self, keep: f32, site: &Site) -> f32 {
        let faded = self.indication.zip(self.surface).filter(|_| keep > 0.0);
        let keep = keep * faded.map_or(1.0, |(indication, surface)| indication.share(surface, site, self.scale));
        self.net_cell.map_or(keep, |cell| indication::is_in_net(site.position, keep, cell * self.scale, self.up).into())
    }

    /// `local` with all its tone in the spacing, as far as that can go, and with lines as wide as the pen.
    fn for_pen(&self, local: Local, site: &Site, pen: &PenView, lines: Lines) -> Local {
        let heavier = pen.width_at(site) / (lines.width * local.scale);
        let ink = local.weight * local.keep;
        let in_spacing = ink.max(if self.shading.moves_marks() { local.weight } else { 0.0 }).max(SPARSEST_LINES);
        let wider = if self.has_own_size { heavier.max(1.0) } else { heavier } / in_spacing;
        let spacing_scale = if lines.is_straight {
            // Lines that touch are black already.
            (local.spacing_scale * wider).max(pen.width_at(site) / lines.gap)
                / pen.squeeze(site, site.tangent(lines.direction))
        } else {
            local.spacing_scale * (wider * pen.shortening(site) / pen.facing(site).max(0.1)).sqrt()
        };
        Local { spacing_scale, weight: heavier, keep: ink / in_spacing, ..local }
    }

    /// How tone is shown. A pen has only spacing.
    pub fn shown_by(&self) -> Shading {
        if self.pen.is_some() { Shading::Spacing } else { self.shading }
    }

    /// Whether lines are wanted at `site`.
    #[inline]
    pub fn reaches(&self, site: &Site) -> bool {
        /// In pen widths: lines are traced this far out of the picture, so that its edge does not show in them.
        const MARGIN: f32 = 20.0;
        self.pen.as_ref().is_none_or(|pen| pen.may_show(site, MARGIN * pen.width_at(site)))
    }

    /// Whether two sites are in one bundle, as all are if there are no bundles.
    #[inline]
    pub fn share_bundle(&self, a: &Site, b: &Site) -> bool {
        self.bundles.is_none_or(|bundles| bundles.cell(a.position) == bundles.cell(b.position))
    }

    /// What a shader needs to thin by a light of its own: the shading normal, and the share of the light that comes back.
    pub fn exposure(&self, site: &Site) -> Vec4 {
        match (self.surface, &self.tone) {
            (Some(surface), Tone::Lit(shade)) => shade
                .lamps
                .normal(surface, site)
                .extend(shade.reflected(surface, site) * (1.0 - self.painted(site).tone)),
            _ => site.normal.extend(1.0),
        }
    }
}

#[cfg(test)]
mod tests;
