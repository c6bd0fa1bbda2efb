//! A drawing as plain marks, and the rectangles in it that are only its paper or its frame.

use std::path::Path;

use glam::Vec2;

use crate::error::{Fault, Parsed};
use crate::geom::boolean::Region;
use crate::geom::colour::Colour;
use crate::geom::mark::Mark;
use crate::geom::polygon;
use crate::observer::Observer;

/// A drawing in CSS pixels, y down, with nothing left of the format it came in.
#[derive(Clone, Debug, Default)]
pub struct Sample {
    pub size: Vec2,
    /// The colour of a rectangle that fills the page.
    pub paper: Option<Colour>,
    /// In painting order. A compound path is split into its separate shapes.
    pub marks: Vec<Mark>,
    /// Whether the file itself says that the page is a tile.
    pub tile: bool,
    /// What could not be kept as it was.
    pub warnings: Vec<String>,
}

impl Sample {
    /// Tells `observer` what could not be kept from the file `path`.
    pub fn report(&self, path: &Path, observer: &dyn Observer) {
        self.warnings.iter().for_each(|warning| observer.notice(&format!("{}: {warning}", path.display())));
    }

    /// Sets aside the shapes that are the paper, and drops a frame round the page.
    pub fn without_paper(mut self) -> Parsed<Self> {
        if let Some(paper) = self.traced_paper() {
            self.marks.retain(|mark| mark.colour != paper);
            self.paper = Some(paper);
        }
        self.without_plain_paper()
    }

    /// The colour of the paper, if a tracer has made that a shape too: a pale one that spans the page, with holes that the
    /// other marks just fill.
    fn traced_paper(&self) -> Option<Colour> {
        const PALE: f32 = 0.8;
        /// The share of the page that all the fills add up to.
        const WHOLE: std::ops::Range<f32> = 0.94..1.06;
        let spans_page = |mark: &&Mark| mark.pen().is_none() && mark.size() > 0.95 * self.size.length();
        let is_pale = |mark: &&Mark| mark.covers() && mark.colour.luma() > PALE;
        let paper = self.marks.iter().filter(spans_page).find(is_pale)?;
        let page = self.size.element_product();
        let has_holes = paper.lines(self.size.length() / 1000.0).len() > 1;
        let filled = || self.marks.iter().filter(|mark| !mark.is_line()).map(Mark::area).sum::<f32>() / page;
        let has_ink = self.marks.iter().any(|mark| mark.colour != paper.colour);
        (has_holes && has_ink && WHOLE.contains(&filled())).then_some(paper.colour)
    }

    /// The same, where only whole rectangles are paper.
    pub(super) fn without_plain_paper(self) -> Parsed<Self> {
        let mut sample = self;
        let papers = sample.marks.iter().take_while(|mark| fills_page(mark, sample.size)).count();
        for paper in sample.marks.drain(..papers) {
            sample.paper = Some(paper.colour.over(sample.paper.unwrap_or(Colour::WHITE)));
        }
        let size = sample.size;
        sample.marks.retain(|mark| !frames_page(mark, size));
        sample.with_marks()
    }

    /// The middle of the drawing as a page of its own, so that lines which end raggedly all run off its edges.
    pub fn cropped_inside_its_rim(&self) -> Self {
        /// The share of the drawn area that is cut from each side.
        const RIM: f32 = 0.08;
        let (low, high) = polygon::bounds(self.marks.iter().flat_map(|mark| <[Vec2; 2]>::from(mark.bounds())));
        self.cropped(low.lerp(high, RIM), high.lerp(low, RIM))
    }

    /// The part between two corners, as a page of its own.
    pub fn cropped(&self, corner: Vec2, far: Vec2) -> Self {
        let size = far - corner;
        let page = Region::rectangle(Vec2::ZERO, size);
        let marks = self.marks.iter().flat_map(|mark| mark.shifted(-corner).clipped(&page, size.length() / 5000.0));
        Self { size, marks: marks.collect(), tile: false, ..self.clone() }
    }

    /// Refuses a drawing with nothing on it.
    pub fn with_marks(self) -> Parsed<Self> {
        if self.marks.is_empty() {
            let reason = self.warnings.first().map(|warning| format!(" ({warning})")).unwrap_or_default();
            return Err(Fault::new(format!("has no visible strokes or fills on its page{reason}")));
        }
        Ok(self)
    }
}

pub(super) fn fills_page(mark: &Mark, size: Vec2) -> bool {
    let page = || Region::rectangle(Vec2::ZERO, size);
    mark.pen().is_none()
        && mark.size() > 0.95 * size.length()
        && mark.region(size.length() / 1000.0).intersection(&page()).area() > 0.97 * size.element_product()
}

/// Whether `mark` is a rectangle drawn round the edge of the page.
fn frames_page(mark: &Mark, size: Vec2) -> bool {
    let near = 0.01 * size.min_element() + mark.girth();
    let at_corner = |point: &Vec2| point.abs().min((size - *point).abs()).max_element() < near;
    mark.pen().is_some()
        && mark.size() > 0.95 * size.length()
        && matches!(&mark.lines(near / 4.0)[..], [line] if line.closed && line.points.len() == 4 && line.points.iter().all(at_corner))
}

/// Whether `mark` can be seen on a page of `size`, or within `margin` of it.
pub fn shows(mark: &Mark, size: Vec2, margin: f32) -> bool {
    let (low, high) = mark.bounds();
    let on_page = high.min_element() > -margin && low.cmplt(size + margin).all();
    on_page && mark.colour.0[3] > 0 && mark.size() > 1e-6 * size.length()
}
