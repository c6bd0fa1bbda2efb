//! A sample with all that quilting needs to know of it.

use std::sync::{Arc, OnceLock};

use glam::{IVec2, Vec2, Vec4};
use kurbo::Affine;

use super::features::{self, Feature};
use super::heights::Heights;
use super::measures::Marks;
use super::medium::{Medium, RankedLine};
use super::paper::Pigment;
use super::pressure::Pressures;
use super::shading::{Oddness, Shading, gradation};
use super::study::{Study, blank};
use super::{motifs, ranks};
use crate::error::Parsed;
use crate::geom::centre_line::CentreLine;
use crate::geom::colour::Colour;
use crate::geom::curve::Polyline;
use crate::geom::mark::Mark;
use crate::geom::raster::Raster;
use crate::geom::{paint, polygon};
use crate::limits;
use crate::pattern::distribution::Distribution;
use crate::pattern::element::Element;
use crate::pattern::frozen::Layout;
use crate::pattern::piece::Piece;
use crate::sample::{self, Sample};

/// A drawing is painted with this many pixels along its longer side.
const PAINTED_SIDE: f32 = 1000.0;

/// Lengths are in sample units, from the corner of the part that is drawn on.
pub struct Exemplar {
    pub medium: Arc<Medium>,
    /// The size of the sample's page, and where on it that corner is.
    pub page: Vec2,
    pub corner: Vec2,
    pub paper: Option<Colour>,
    /// The mean colour of its ink.
    pub ink: Colour,
    /// The distance from one line to the next.
    pub gap: f32,
    /// How far a patch reaches, unless the user says.
    pub radius: f32,
    /// The way that its strokes run, if they agree.
    pub direction: Option<Vec2>,
    /// How far its middle tone darkens the paper; and the lightest and darkest patches, as shares of that.
    pub coverage: f32,
    pub range: [f32; 2],
    /// Whether it is still itself when it is drawn over itself. Nets and motifs of many parts are not.
    pub takes_passes: bool,
    pub is_coloured: bool,
    pub oddness: Oddness,
    /// The side of one pixel of the next two, which are the picture that is matched, and the depth within the drawn part.
    pub pixel: f32,
    pub features: Raster<Feature>,
    pub depths: Raster<f32>,
    distribution: OnceLock<Distribution>,
}

impl Exemplar {
    /// The `ink` of a picture, with `unit` sample units to each of its pixels. If it `is_traced`, it is drawn as vectors.
    pub fn of_picture(ink: &Pigment, unit: f32, is_traced: bool) -> Parsed<Self> {
        let study = Study::of(ink, unit, Marks::of)?;
        let (lines, dots) = study.traced();
        Ok(Self::of(&study, (ink, unit), lines, dots, !is_traced))
    }

    /// A height map, with `unit` sample units to each of its pixels.
    pub fn of_heights(heights: Heights, unit: f32) -> Parsed<Self> {
        let ink = heights.as_ink();
        let study = Study::of(&ink, unit, Marks::all_over)?;
        let (lines, dots) = study.traced();
        let mut own = Self { takes_passes: false, ..Self::of(&study, (&ink, unit), lines, dots, true) };
        // Nothing shares it yet.
        Arc::get_mut(&mut own.medium).into_iter().zip([heights]).for_each(|(medium, own)| medium.heights = Some(own));
        Ok(own)
    }

    /// A drawing stays vectors, unless it is mostly of shapes that are too large for a patch to carry whole.
    pub fn of_drawing(sample: &Sample) -> Parsed<Self> {
        /// The share of the ink that may be left out.
        const NEGLIGIBLE: f32 = 0.1;
        let (pixels, unit) = painted(sample)?;
        let ink = Pigment::on(pixels, sample.paper);
        if sample.marks.len() > limits::MARKS {
            return Self::of_picture(&ink, unit, false);
        }
        let study = Study::of(&ink, unit, Marks::of)?;
        let reach = 2.0 * study.radius() * study.pixel;
        let pressed = sample::with_centre_lines(sample);
        let marks: Vec<Mark> =
            pressed.as_ref().unwrap_or(sample).marks.iter().map(|mark| mark.shifted(-study.corner)).collect();
        let (mut lines, mut whole, mut lost) = (Vec::new(), Vec::new(), 0.0);
        for motif in motifs::motifs(&marks) {
            match &motif[..] {
                [mark] if mark.is_line() && mark.size() > reach / 4.0 => lines.extend(centre_lines(mark)),
                [mark] if mark.size() > 1.5 * reach => lost += mark.area(),
                _ => whole.push(motif),
            }
        }
        if lost > NEGLIGIBLE * marks.iter().map(Mark::area).sum::<f32>() {
            return Self::of_picture(&ink, unit, false);
        }
        Ok(Self::of(&study, (&ink, unit), lines, whole, false))
    }

    fn of(
        study: &Study,
        (ink, unit): (&Pigment, f32),
        lines: Vec<(CentreLine, Colour)>,
        motifs: Vec<Vec<Mark>>,
        has_pixels: bool,
    ) -> Self {
        /// As [`Pressures::thinning`]. Paint that lost its faintest parts first would be left as flakes.
        const THINNING: [f32; 2] = [0.62, 0.3];
        let (marks, pixel) = (&study.marks, study.pixel);
        let Shading { radius, coverage, tones, range, oddness } = Shading::of(study);
        let (size, gap) = (study.pixels.size.as_vec2() * pixel, marks.gap * pixel);
        let (is_line_work, is_coloured) = (study.is_line_work(), study.is_coloured());

        let motifs: Vec<Element> = motifs.into_iter().map(|marks| Element::of(Piece::new(marks))).collect();
        let along = |line: &CentreLine| polygon::resample(&line.points, 1 + (line.length() / gap) as usize);
        let of_motifs = motifs.iter().map(|motif| (motif.features.ink, vec![motif.centre]));
        let strokes: Vec<(f32, Vec<Vec2>)> =
            of_motifs.chain(lines.iter().map(|(line, _)| (line.area(), along(line)))).collect();
        let mut ranks = ranks::ranks(&strokes, size, gap);
        let ranked = |((line, colour), rank)| RankedLine { line, colour, rank };
        let traced_ink = strokes.iter().map(|stroke| stroke.0).sum::<f32>() / (pixel * pixel);
        let own_ink = if is_line_work || !has_pixels { traced_ink } else { study.tones.values.iter().sum() };

        let pixels = || {
            let line_width = marks.width * study.finest.size.x as f32 / study.pixels.size.x as f32;
            let thinning = THINNING[usize::from(is_coloured && !is_line_work)];
            Pressures::new(study.finest.map(|pixel| Colour::from_unit(pixel).0), line_width, study.is_pale, thinning)
        };
        let medium = Medium {
            size,
            width: marks.width * pixel,
            pixels: has_pixels.then(pixels),
            heights: None,
            tones,
            darkest: 1.0 + gradation(range) * (range[1] - 1.0),
            lines: lines.into_iter().zip(ranks.split_off(motifs.len())).map(ranked).collect(),
            motifs,
            ranks,
            traced_share: (own_ink / traced_ink).min(1.0),
            // A scan blurs a line, and so pales it. Its outline is made finer and firmer.
            flat_ink: (is_line_work && !is_coloured).then(|| study.ink().faded(marks.firm.sqrt())),
        };
        Self {
            takes_passes: !(medium.is_layered() || (is_line_work && marks.is_net())),
            medium: Arc::new(medium),
            page: ink.pixels.size.as_vec2() * unit,
            corner: study.corner,
            paper: ink.paper,
            ink: study.ink(),
            gap,
            radius: radius * pixel,
            direction: study.direction(),
            coverage,
            range,
            is_coloured,
            oddness,
            pixel,
            features: features::features(&study.pixels, &study.tones, marks),
            depths: study.depths.map(|depth| depth * pixel),
            distribution: OnceLock::new(),
        }
    }

    /// From 0 for an even sample to 1 for one that runs from light to dark.
    pub fn gradation(&self) -> f32 {
        gradation(self.range)
    }

    /// Its lines and motifs, each as its marks.
    pub fn marks(&self) -> impl Iterator<Item = Vec<Mark>> {
        let placed = |motif: &Element| motif.marks.iter().map(|mark| mark.shifted(motif.centre)).collect();
        let line = |own: &RankedLine| {
            vec![Mark::stroke(Polyline::open(own.line.points.clone()).path(), own.line.mean_width(), own.colour)]
        };
        self.medium.motifs.iter().map(placed).chain(self.medium.lines.iter().map(line))
    }

    /// The same as separate elements on its page, for what cannot use patches.
    pub fn in_elements(&self) -> Distribution {
        let on_page = |marks: Vec<Mark>| Piece::new(marks.iter().map(|mark| mark.shifted(self.corner)).collect());
        let mut pieces: Vec<Piece> = self.marks().take(limits::MARKS).map(on_page).collect();
        if pieces.is_empty() {
            pieces.push(on_page(vec![Mark::dot(self.medium.size / 2.0, self.medium.width, self.ink)]));
        }
        let layout = Layout { pieces, cut: Vec::new(), period: None, group_distance: 0.0 };
        Distribution::from_layout(layout.or_snug_tile(), self.page, self.paper)
    }

    /// Those, made once.
    pub fn distribution(&self) -> &Distribution {
        self.distribution.get_or_init(|| self.in_elements())
    }
}

/// The premultiplied pixels of a drawing, and the side of one in its units.
pub fn painted(sample: &Sample) -> Parsed<(Raster<Vec4>, f32)> {
    let unit = sample.size.max_element() / PAINTED_SIDE;
    let size = (sample.size / unit).ceil().as_ivec2().max(IVec2::ONE);
    Ok((paint::painted(&sample.marks, Affine::scale(unit.recip().into()), size).ok_or_else(blank)?, unit))
}

/// The paths of a mark that a pen drew.
fn centre_lines(mark: &Mark) -> Vec<(CentreLine, Colour)> {
    let rings = || {
        let lines = mark.lines(0.1 * mark.girth()).into_iter();
        lines
            .map(|line| CentreLine::even(line.traced(), 2.0 * mark.girth()))
            .filter(|line| line.points.len() > 1)
            .collect()
    };
    mark.as_line().map_or_else(rings, |line| vec![line]).into_iter().map(|line| (line, mark.colour)).collect()
}
