//! A sheet put together: its views, with their captions and leaders, its title and its scale bar.

use glam::{DVec3, UVec2, Vec2, Vec3};

use super::frame::Taken;
use super::mesh::Mesh;
use super::sheet::{CAPTION_ROOM, LEADER_ROOM, LETTERING, Layout, PlacedView, TITLE};
use crate::drape::flat::{Drawing, Item};
use crate::error::Result;
use crate::geom::colour::Colour;
use crate::geom::curve::Polyline;
use crate::geom::lettering::{Glyph, Label};
use crate::geom::mark::Mark;
use crate::geom::stats;
use crate::observer::{Observer, Silent};
use crate::render;
use crate::scene::{Scene, Sheet};

/// A leader in one view, in pixels of the sheet.
struct Pointer {
    text: String,
    view: usize,
    tip: Vec2,
}

impl PlacedView {
    /// Where `place` is on the sheet; and from 0 to 1 how squarely it is seen, or less if it is hidden.
    fn sighting(&self, whole: &Mesh, place: [f64; 3]) -> Result<(Vec2, f32)> {
        /// On its object's diagonal of 2: a place is hidden only by what is this far in front of it.
        const CLEAR: f32 = 0.02;
        let (left, view) = (self.scene.left_of(whole, &Silent)?.surface, self.scene.view(&whole.surface, 0.0));
        let point = left.to_local(DVec3::from(place)).clamp(Vec3::splat(-1e3), Vec3::splat(1e3));
        let (site, eye) = (left.nearest(point), view.towards_eye(point));
        let (clear, tip) = (CLEAR * left.size_at(site.face), view.project(point).truncate());
        let is_out = !view.faces(point) || tip.clamp(Vec2::ZERO, view.size) != tip;
        let is_hidden = is_out || left.cast(site.position + eye * clear, eye, f32::MAX).is_some();
        let astray = site.position.distance(point) / clear;
        let sight = site.normal.dot(eye).abs() - f32::from(is_hidden) - (astray - 1.0).clamp(0.0, 0.5);
        Ok((tip.clamp(Vec2::ZERO, view.size) + self.corner.as_vec2(), sight))
    }
}

impl Layout {
    /// The words of `sheet` in this `colour`, with the lines that go with them.
    pub fn words(
        &self,
        (scene, sheet): (&Scene, &Sheet),
        whole: &Mesh,
        colour: Colour,
        observer: &dyn Observer,
    ) -> Result<Vec<Item>> {
        let paper = UVec2::from(scene.camera.size).as_vec2();
        let side = paper.min_element();
        let centred = |text: &String, at: Vec2, height: f32, room: f32| {
            let height = height * (room / Label::width_of(text, height)).min(1.0);
            (!text.is_empty()).then(|| Item::from(Label { text: text.clone(), at, alignment: 0.5, height, colour }))
        };
        let head = Vec2::new(paper.x / 2.0, (self.margin + TITLE) * side);
        let mut items = Vec::from_iter(
            sheet
                .title
                .iter()
                .filter_map(|title| centred(title, head, TITLE * side, paper.x - 2.0 * self.margin * side)),
        );
        for view in &self.views {
            let at = Vec2::new(view.bounds.0.midpoint(view.bounds.1).x, view.foot + 0.9 * CAPTION_ROOM * side);
            let in_row = self.views.iter().filter(|other| other.foot == view.foot && other.corner != view.corner);
            let apart = in_row.map(|other| (other.bounds.0.midpoint(other.bounds.1).x - at.x).abs());
            items.extend(centred(
                &view.caption,
                at,
                LETTERING * side,
                0.95 * apart.fold(2.0 * at.x.min(paper.x - at.x), f32::min),
            ));
        }
        let pointers = self.pointers(sheet, whole, observer)?;
        for (number, view) in self.views.iter().enumerate() {
            for way in [-1.0, 1.0] {
                let is_here = |own: &&Pointer| {
                    own.view == number && (own.tip.x - view.bounds.0.midpoint(view.bounds.1).x).signum() == way
                };
                items.extend(leaders(pointers.iter().filter(is_here).collect(), (view, way), side, colour));
            }
        }
        items.extend(scene.scale_bar(&whole.surface, self.pixel).iter().flat_map(|bar| bar.items(self.margin, colour)));
        let missing: std::collections::BTreeSet<char> =
            sheet.words().flat_map(|words| words.chars()).filter(|&letter| !Glyph::exists(letter)).collect();
        if !missing.is_empty() {
            let letters = String::from_iter(missing);
            observer.notice(&format!(
                "the lettering lacks {letters}, which are drawn as boxes; only an SVG that is no plot shows them"
            ));
        }
        Ok(items)
    }

    fn pointers(&self, sheet: &Sheet, whole: &Mesh, observer: &dyn Observer) -> Result<Vec<Pointer>> {
        /// A view that sees a place as squarely as this is good enough, so that leaders keep to the first views.
        const SQUARE: f32 = 0.5;
        // View by view, since each may cut the model afresh.
        let of_view = |view: &PlacedView| sheet.leaders.iter().map(|leader| view.sighting(whole, leader.at)).collect();
        let sightings: Vec<Vec<(Vec2, f32)>> = self.views.iter().map(of_view).collect::<Result<_>>()?;
        let pointer = |(number, text): (usize, String)| {
            let best = || stats::least(0..self.views.len(), |&view| -sightings[view][number].1.min(SQUARE));
            let view = sheet.leaders[number].view.map(|view| view - 1).or_else(best).unwrap_or(0);
            let (tip, sight) = sightings[view][number];
            if sight < 0.0 {
                observer.notice(&format!(
                    "leader {} points at a place that view {} does not show",
                    number + 1,
                    view + 1
                ));
            }
            Pointer { text, view, tip }
        };
        Ok(sheet.leader_texts().enumerate().map(pointer).collect())
    }

    /// The whole sheet, from what has been `taken` of each view.
    pub fn composed(&self, scene: &Scene, taken: Vec<Taken>, words: Vec<Item>) -> Taken {
        let (mut drawing, grown) = (scene.blank_drawing(), taken.iter().map(|view| view.grown).sum());
        let mut pixels = taken[0].pixels.is_some().then(|| render::page::draw(&drawing, 1.0));
        let mut layers: Vec<(String, Vec<Item>)> = Vec::new();
        for (view, taken) in self.views.iter().zip(&taken) {
            if let Some((sheet, own)) = pixels.as_mut().zip(taken.pixels.as_ref()) {
                render::page::lay_at(sheet, own, view.corner);
            }
            let mut next = 0;
            for (name, items) in taken.drawing.iter().flat_map(Drawing::named_runs) {
                // Each layer runs through all the views, and keeps its place in the order of each.
                let known = layers[next..].iter().position(|layer| layer.0 == name).map(|place| next + place);
                if known.is_none() {
                    layers.insert(next, (name.to_owned(), Vec::new()));
                }
                next = known.unwrap_or(next) + 1;
                layers[next - 1].1.extend(items.iter().map(|item| item.shifted(view.corner.as_vec2())));
            }
        }
        pixels
            .iter_mut()
            .for_each(|pixels| render::page::add(pixels, &Drawing { items: words.clone(), ..drawing.clone() }));
        for (name, items) in layers.into_iter().chain([("words".into(), words)]) {
            drawing.begin_layer(&name);
            drawing.items.extend(items);
        }
        Taken { number: None, pixels, drawing: taken[0].drawing.is_some().then_some(drawing), grown }
    }
}

/// The `pointers` that lead out of `view` this `way`, with their words spread so that none touch.
fn leaders(mut pointers: Vec<&Pointer>, (view, way): (&PlacedView, f32), side: f32, colour: Colour) -> Vec<Item> {
    /// In the heights of a capital: the least distance between two, the width of their lines, and the dot at a tip.
    const APART: f32 = 1.8;
    const WIDTH: f32 = 0.08;
    const DOT: f32 = 0.17;
    /// Each rises by this share of its length, so that it is not taken for a line of the drawing.
    const RISE: f32 = 0.25;
    let height = LETTERING * side;
    let x = if way < 0.0 { view.bounds.0.x } else { view.bounds.1.x } + way * 0.7 * LEADER_ROOM * side;
    let wanted = |pointer: &Pointer| (pointer.tip.y - RISE * (pointer.tip.x - x).abs()).max(view.bounds.0.y);
    pointers.sort_by(|a, b| wanted(a).total_cmp(&wanted(b)));
    let mut rows: Vec<f32> = Vec::new();
    for pointer in &pointers {
        rows.push(rows.last().map_or(wanted(pointer), |last| wanted(pointer).max(last + APART * height)));
    }
    let overrun = rows.last().map_or(0.0, |last| (last - view.bounds.1.y).clamp(0.0, rows[0] - view.bounds.0.y));
    let leader = |(pointer, y): (&&Pointer, f32)| {
        let end = Vec2::new(x, y - overrun);
        let at = end + Vec2::new(0.3 * way, 0.5) * height;
        [
            Item::Mark(Mark::stroke(Polyline::open(vec![pointer.tip, end]).path(), WIDTH * height, colour)),
            Item::Mark(Mark::dot(pointer.tip, DOT * height, colour)),
            Label { text: pointer.text.clone(), at, alignment: f32::from(way < 0.0), height, colour }.into(),
        ]
    };
    pointers.iter().zip(rows).flat_map(leader).collect()
}
