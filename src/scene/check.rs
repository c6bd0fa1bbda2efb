//! Checks every setting once, before any file is read.

use super::objects::Object;
use super::settings::{Camera, Layer, Page, Plot, Scene};
use super::sheet::{Aspect, SectionPlane, Sheet};
use crate::error::{Error, Result, check_range};
use crate::field::{Field, Paint, Spread};
use crate::limits;

fn require(holds: bool, name: &'static str, cause: &str) -> Result<()> {
    if holds { Ok(()) } else { Err(Error::setting(name, cause)) }
}

fn optional<T: Into<f64> + std::fmt::Display + Copy>(
    name: &'static str,
    value: Option<T>,
    low: f64,
    high: f64,
) -> Result<()> {
    value.map_or(Ok(()), |value| check_range(name, value, low, high))
}

fn point(name: &'static str, coordinates: &[f64]) -> Result<()> {
    require(
        (2..=3).contains(&coordinates.len()) && coordinates.iter().all(|x| x.abs() < 1e100),
        name,
        "needs two or three finite coordinates",
    )
}

fn direction(name: &'static str, vector: &[f64]) -> Result<()> {
    point(name, vector)?;
    require(vector.iter().any(|x| x.abs() > 1e-100), name, "is a direction, so it cannot be zero")
}

fn check_paint(paints: &[Paint], on_model: bool) -> Result<()> {
    /// Each fill keeps a flag for every triangle.
    const MOST_FILLS: usize = 256;
    require(on_model || paints.is_empty(), "paint", "needs a model")?;
    let fills = paints.iter().filter(|paint| paint.spread != Spread::Stroke).count();
    require(fills <= MOST_FILLS, "paint", &format!("has at most {MOST_FILLS} fills"))?;
    paints.iter().try_for_each(|paint| {
        require(!paint.points.is_empty(), "paint", "needs at least one point")?;
        require((1e-100..1e100).contains(&paint.radius), "paint", "needs a radius above zero")?;
        require((0.0..=1.0).contains(&paint.strength), "paint", "needs a strength from 0 to 1")?;
        paint.from.iter().try_for_each(|from| direction("paint", from))?;
        paint.points.iter().try_for_each(|place| point("paint", place))
    })
}

/// Refuses a picture that is too large to hold.
pub fn picture_size(name: &'static str, [width, height]: [f64; 2]) -> Result<()> {
    let within = width.min(height) >= 0.5
        && width.max(height) <= f64::from(limits::IMAGE_SIDE)
        && width * height <= limits::IMAGE_PIXELS as f64;
    require(
        within,
        name,
        &format!(
            "a picture of {width:.0} x {height:.0} pixels is out of range; the limits are 1 to {} a side and {} in all",
            limits::IMAGE_SIDE,
            limits::IMAGE_PIXELS
        ),
    )
}

impl Scene {
    /// Checks that every setting is in range and goes with the others.
    pub fn check(&self) -> Result<()> {
        require(self.model.is_some() != self.page.is_some(), "model", "a scene needs either a model or a page")?;
        require(self.seed <= i64::MAX as u64, "seed", "must be below 2^63")?;
        require(self.layers.len() <= 32, "sample", "a scene has at most 32 layers")?;
        check_paint(&self.paint, self.model.is_some())?;
        require(!self.layers.is_empty() || self.model.is_some(), "sample", "a page needs a sample")?;
        if let Some(model) = &self.model {
            direction("up", &model.up)?;
            check_range("outline-width", model.outline_width, 0.01, 100.0)?;
            check_range("colour-tone", model.colour_tone, 0.0, 1.0)?;
            optional("crease-angle", model.crease_angle, 0.0, 180.0)?;
            check_range("detail", model.detail, 0.05, 20.0)?;
            check_range("halo", model.halo, 0.0, 100.0)?;
            check_range("overshoot", model.overshoot, 0.0, 100.0)?;
            check_range("shadow-weight", model.shadow_weight, 0.0, 10.0)?;
            optional("solid-size", model.solid_size, 1e-100, 1e100)?;
        }
        self.page.iter().try_for_each(Page::check)?;
        self.camera.check()?;
        check_range("dpi", self.print.dpi, 1.0, 10_000.0)?;
        self.print.size.iter().flatten().try_for_each(|&side| check_range("size", side, 1e-3, 1e6))?;
        optional("print-scale", self.print.scale, 1e-9, 1e9)?;
        optional("pen-width", self.print.pen_width, 0.01, 20.0)?;
        optional("outline-width", self.print.outline_width, 0.01, 20.0)?;
        require(self.model.is_some() || self.print.pen_width.is_none(), "pen-width", "needs --plot, or a model")?;
        self.check_objects()?;
        self.check_views()?;
        let is_to_scale = |sheet: &Sheet| sheet.views.iter().any(|view| view.show != Aspect::Camera);
        let is_parallel = !self.camera.projection.is_perspective() || self.sheet.iter().any(is_to_scale);
        let is_measurable = self.model.is_some() && is_parallel;
        for (name, is_set) in [("print-scale", self.print.scale.is_some()), ("scale-bar", self.print.scale_bar)] {
            require(
                is_measurable || !is_set,
                name,
                "needs --projection orthographic: in perspective no one scale holds",
            )?;
        }
        require(
            self.print.scale.is_none() || self.camera.zoom == 1.0,
            "zoom",
            "and --print-scale both set the size; give one",
        )?;
        check_range("ambient", self.light.ambient, 0.0, 1.0)?;
        check_range("occlusion", self.light.occlusion, 0.0, 2.0)?;
        optional("lamp-size", self.light.lamp_size, 0.0, 90.0)?;
        let lamps = self.light.lamps.as_deref().unwrap_or_default();
        require(lamps.len() <= 8, "light", "a scene has at most 8 lamps")?;
        lamps.iter().try_for_each(|lamp| {
            direction("light", &lamp.direction).and(check_range("light", lamp.strength, 0.0, 10.0))
        })?;
        optional("lift", self.export.lift, 0.0, 1e100)?;
        check_range("bake-size", self.export.bake_size, 16.0, 16_384.0)?;
        require(self.model.is_some() || self.export.bake.is_none(), "bake", "needs a model")?;
        require(
            !(self.export.marks_only && self.export.bake.is_some()),
            "marks-only",
            "cannot go with --bake, which puts the marks on the model",
        )?;
        if let Some(relief) = &self.relief {
            require(self.model.is_some(), "relief", "needs a model")?;
            check_range("relief", relief.height.value, -1e100, 1e100)?;
            optional("edge-margin", relief.margin.map(|length| length.value), 0.0, 1e100)?;
            optional("tolerance", relief.tolerance.map(|length| length.value), 1e-100, 1e100)?;
            optional("edge-fade", relief.fade.map(|length| length.value), 0.0, 1e100)?;
            optional("strut", relief.strut.map(|length| length.value), 1e-100, 1e100)?;
            optional("overhang", relief.overhang, 10.0, 89.0)?;
            let has_marks = relief.is_parted() || self.export.marks_only || self.export.bake.is_some();
            require(
                !(relief.through && has_marks),
                "relief",
                "through leaves no marks to colour, to write alone or to bake",
            )?;
        }
        self.plot.iter().try_for_each(|plot| plot.check(self.model.is_some()))?;
        if let Some(frames) = self.frames {
            require(self.model.is_some(), "frames", "needs a model")?;
            check_range("frames", frames.count, 1.0, 9999.0)?;
            let [first, last] = frames.range.unwrap_or([1, frames.count]);
            require(
                1 <= first && first <= last && last <= frames.count,
                "frame-range",
                &format!("{first}-{last} must run upwards within 1-{}", frames.count),
            )?;
        }
        self.layers.iter().try_for_each(|layer| layer.check(self.model.is_some()))
    }
}

impl Scene {
    fn check_objects(&self) -> Result<()> {
        require(self.objects.is_empty() || self.model.is_some(), "object", "needs a model")?;
        require(self.objects.len() <= limits::OBJECTS, "object", &format!("a scene has at most {}", limits::OBJECTS))?;
        for (number, object) in (1..).zip(&self.objects) {
            object.check().map_err(|error| {
                Error::setting("object", format!("number {number}: {}", error.to_string().trim_start_matches('-')))
            })?;
        }
        // A relief numbers its layers in one byte.
        require(
            self.objects.is_empty() || self.all_layers().len() < 256,
            "object",
            "their layers come to more than 255",
        )
    }

    fn check_views(&self) -> Result<()> {
        /// Each view may be a growth of its own.
        const MOST_VIEWS: usize = 24;
        const MOST_LEADERS: usize = 200;
        const MOST_LETTERS: usize = 200;
        let views = self.sheet.iter().flat_map(|sheet| &sheet.views);
        let planes = self.section.iter().map(|section| &section.planes).chain(views.clone().map(|view| &view.section));
        let is_cut = self.section.is_some() || views.clone().any(|view| view.show.is_cut() || !view.section.is_empty());
        require(!is_cut || self.model.is_some(), "section", "needs a model")?;
        require(
            !is_cut || self.relief.is_none(),
            "section",
            "cannot go with --relief; write the relief, and cut that",
        )?;
        planes.into_iter().try_for_each(|planes| check_planes(planes))?;
        let Some(sheet) = &self.sheet else { return Ok(()) };
        require(self.model.is_some(), "views", "needs a model")?;
        require(self.frames.is_none(), "views", "cannot go with --frames")?;
        require(sheet.views.len() <= MOST_VIEWS, "views", &format!("a sheet has at most {MOST_VIEWS}"))?;
        for view in views {
            optional("azimuth", view.azimuth, -3600.0, 3600.0).and(optional(
                "elevation",
                view.elevation,
                -90.0,
                90.0,
            ))?;
            view.at.iter().flatten().try_for_each(|&length| check_range("views", length, 0.0, 1e6))?;
        }
        require(sheet.leaders.len() <= MOST_LEADERS, "leader", &format!("a sheet has at most {MOST_LEADERS}"))?;
        for leader in &sheet.leaders {
            point("leader", &leader.at)?;
            let (count, view) = (sheet.views.len().max(1), leader.view.unwrap_or(1));
            require(
                (1..=count).contains(&view),
                "leader",
                &format!("is in view {view}, but they run from 1 to {count}"),
            )?;
        }
        let is_line = |words: &String| words.chars().count() <= MOST_LETTERS && !words.contains(char::is_control);
        let cause = format!("a title, a caption or a leader is one line of at most {MOST_LETTERS} letters");
        require(sheet.words().all(is_line), "title", &cause)
    }
}

fn check_planes(planes: &[SectionPlane]) -> Result<()> {
    require(planes.len() <= 3, "section", "has at most 3 planes")?;
    let check = |plane: &SectionPlane| {
        direction("section", &plane.normal).and(optional("section", plane.offset, -1e100, 1e100))
    };
    planes.iter().try_for_each(check)
}

impl Object {
    fn check(&self) -> Result<()> {
        self.up.iter().try_for_each(|up| direction("up", up))?;
        self.place.iter().try_for_each(|place| point("place", place))?;
        optional("size", self.size.map(|length| length.value), 1e-30, 1e30)?;
        check_range("turn", self.turn, -3600.0, 3600.0)?;
        self.style.iter().try_for_each(|style| Scene::default().apply_style(style))
    }
}

impl Plot {
    pub(crate) fn check(&self, of_model: bool) -> Result<()> {
        check_range("pen-width", self.pen_width, 0.01, 20.0)?;
        check_range("margin", self.margin, 0.0, 1000.0)?;
        let sheet = self.sheet.or(of_model.then_some(Self::A4));
        sheet.iter().flatten().try_for_each(|&side| check_range("plot", side, 1.0, 20_000.0))?;
        require(sheet.iter().flatten().all(|&side| side > 2.0 * self.margin), "margin", "leaves no room on the sheet")
    }
}

impl Page {
    fn check(&self) -> Result<()> {
        let sized = self.size.is_some() || self.region.is_some() || self.along.is_some() || self.tone_map.is_some();
        require(sized, "size", "is needed, unless there is a --region or a --tone-map to take it from")?;
        self.size.iter().flatten().try_for_each(|&side| check_range("size", side, 1.0, 1e6))?;
        require(
            !(self.seamless && (self.region.is_some() || self.along.is_some())),
            "seamless",
            "cannot go with a region or paths",
        )?;
        check_range("zoom", self.zoom, 0.01, 1000.0)
    }
}

impl Camera {
    fn check(&self) -> Result<()> {
        check_range("azimuth", self.azimuth, -3600.0, 3600.0)?;
        check_range("elevation", self.elevation, -90.0, 90.0)?;
        check_range("zoom", self.zoom, 0.01, 1000.0)?;
        self.target.iter().try_for_each(|target| point("target", target))?;
        optional("span", self.span, 1e-100, 1e100)?;
        self.position.iter().try_for_each(|position| point("position", position))?;
        check_range("roll", self.roll, -3600.0, 3600.0)?;
        self.shift.iter().try_for_each(|&share| check_range("shift", share, -20.0, 20.0))?;
        optional("fov", self.fov, 1.0, 150.0)?;
        picture_size("size", self.size.map(f64::from))
    }
}

impl Layer {
    /// Checks the settings that say how the sample is read.
    pub(crate) fn check_reading(&self) -> Result<()> {
        for (number, value) in self.crop.into_iter().flatten().enumerate() {
            check_range("crop", value, if number < 2 { 0.0 } else { 0.001 }, 1e9)?;
        }
        optional("threshold", self.threshold, 0.001, 1.0)?;
        optional("group-distance", self.group_distance, 0.0, 1e6)
    }

    pub(crate) fn check(&self, on_model: bool) -> Result<()> {
        require(self.count.is_none() || self.scale.is_none(), "count", "and --scale both set the size; give one")?;
        optional("count", self.count.map(|count| count as f64), 1.0, limits::ELEMENTS as f64)?;
        optional("scale", self.scale, 1e-100, 1e100)?;
        optional("spacing", self.spacing.map(|length| length.value), 1e-100, 1e100)?;
        let is_sized_once = self.spacing.is_none() || (self.count.is_none() && self.scale.is_none());
        require(is_sized_once, "spacing", "sets the size, as --count and --scale do; give one")?;
        optional("pitch", self.pitch.map(|length| length.value), 1e-100, 1e100)?;
        let has_other_size = self.count.is_some() || self.scale.is_some() || self.spacing.is_some();
        require(
            self.pitch.is_none() || !has_other_size,
            "pitch",
            "sets the size, as --count, --scale and --spacing do; give one",
        )?;
        check_range("fade", self.fade, 0.0, 1.0)?;
        require(on_model || self.draws.is_all(), "draws", "needs a model")?;
        require(on_model || self.material.is_none(), "material", "needs a model")?;
        optional("relief", self.relief.map(|length| length.value), -1e100, 1e100)?;
        require(on_model || self.except.is_empty(), "except", "needs a model")?;
        self.check_reading()?;
        optional("visibility", self.visibility, 0.001, 1e6)?;
        optional("rings", self.rings, 1.0, 12.0)?;
        optional("patch", self.patch, 0.0, 1e6)?;
        check_range("variation", self.variation, 0.0, 1.0)?;
        check_range("overlap", self.overlap, 0.0, 1.0)?;
        self.starts.iter().try_for_each(|start| point("start", start))?;
        check_range("density", self.density, 0.01, 100.0)?;
        check_range("weight", self.weight, 0.05, 10.0)?;
        check_range("angle", self.angle, -3600.0, 3600.0)?;
        optional("calm", self.calm, 0.1, 10.0)?;
        optional("cover", self.cover, 0.01, 1.5)?;
        optional("gamma", self.gamma, 0.1, 10.0)?;
        optional("lightest", self.lightest, 0.0, 100.0)?;
        optional("darkest", self.darkest, 0.0, 100.0)?;
        require(
            self.darkest.is_none_or(|darkest| darkest.max(self.lightest.unwrap_or(0.0)) >= 0.01),
            "darkest",
            "or --lightest must be at least 0.01, or nothing is drawn",
        )?;
        let range_is_valid = self.tone_range.is_none_or(|[low, high]| 0.0 <= low && low < high && high <= 1.0);
        require(range_is_valid, "tone-range", "must run upwards within 0,1")?;
        self.centre.iter().try_for_each(|centre| point("centre", centre))?;
        self.axis.iter().try_for_each(|axis| direction("axis", axis))?;
        require(on_model || self.on.is_surface(), "on", "needs a model")?;
        require(on_model || self.only.is_empty(), "only", "needs a model")?;
        require(on_model || !self.tinted, "tinted", "needs a model")?;
        require(on_model || self.pens.is_empty(), "pens", "needs a model")?;
        require(self.pens.len() <= 64, "pens", "takes at most 64 colours")?;
        require(
            self.field != Field::Keys || self.keys.iter().any(|key| key.direction.is_some()),
            "field",
            "keys needs at least one --key with a direction",
        )?;
        for key in &self.keys {
            point("key", &key.at)?;
            require(key.operators.len() <= 64, "key", "has at most 64 operators")?;
            require(!on_model || key.at.len() == 3, "key", "needs three coordinates on a model")?;
            require((1e-100..1e100).contains(&key.radius), "key", "needs a radius above zero")?;
            key.direction.iter().try_for_each(|vector| direction("key", vector))?;
            optional("key", key.scale, 0.05, 20.0)
                .and(optional("key", key.density, 0.0, 20.0))
                .and(optional("key", key.weight, 0.0, 10.0))?;
        }
        check_paint(&self.paint, on_model)?;
        for map in &self.maps {
            let least = if map.controls == crate::field::Quantity::Scale { 0.05 } else { 0.0 };
            map.range.iter().try_for_each(|&factor| check_range("map-range", factor, least, 10.0))?;
        }
        Ok(())
    }
}
