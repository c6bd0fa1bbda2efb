//! Pictures with transparency that is not simply a mask of their marks.

use std::borrow::Cow;

use image::{Rgba, RgbaImage, imageops};

use crate::geom::stats;

const HALF: u8 = 128;

/// `picture` with its firmest ink made opaque, if all of it is faint, as a pencil layer is.
pub fn firmed(picture: &RgbaImage) -> Cow<'_, RgbaImage> {
    /// A few stray pixels may be firmer than the ink, so it is measured at this quantile. Under the second it is faint.
    const FIRM: f32 = 0.98;
    const FAINT: f32 = 200.0;
    let least = picture.pixels().map(|pixel| pixel[3]).min().unwrap_or(u8::MAX);
    let inked = picture.pixels().map(|pixel| pixel[3]).filter(|&alpha| alpha > least).map(f32::from);
    let Some(firm) = stats::quantile(inked, FIRM).filter(|&firm| firm < FAINT) else { return Cow::Borrowed(picture) };
    let (mut firmed, least) = (picture.clone(), f32::from(least));
    firmed.pixels_mut().for_each(|pixel| pixel[3] = ((f32::from(pixel[3]) - least) / (firm - least) * 255.0) as u8);
    Cow::Owned(firmed)
}

/// The opaque page within a `picture` that has transparent margins, if it is such a one.
pub fn without_margins(picture: &RgbaImage) -> Option<RgbaImage> {
    /// A page fills this share of its box, even with round corners or a slight turn. A cut-out thing fills less.
    const FILLED: f64 = 0.85;
    /// No channel of a plain shape strays further than this.
    const PLAIN: u8 = 16;
    let (mut low, mut high, mut count) = ([u32::MAX; 2], [0; 2], 0_usize);
    for (x, y, _) in picture.enumerate_pixels().filter(|(.., pixel)| pixel[3] >= HALF) {
        (low, high, count) = ([low[0].min(x), low[1].min(y)], [high[0].max(x), high[1].max(y)], count + 1);
    }
    if count == 0 || count == picture.pixels().len() {
        return None;
    }
    let [width, height] = [0, 1].map(|axis| high[axis] - low[axis] + 1);
    if (count as f64) < FILLED * f64::from(width) * f64::from(height) {
        return None;
    }
    let mut page = imageops::crop_imm(picture, low[0], low[1], width, height).to_image();
    let median = |channel: usize| {
        let opaque = page.pixels().filter(|pixel| pixel[3] >= HALF);
        stats::quantile(opaque.map(|pixel| pixel[channel].into()), 0.5).unwrap_or(255.0) as u8
    };
    let paper = Rgba([median(0), median(1), median(2), u8::MAX]);
    page.pixels_mut().filter(|pixel| pixel[3] < HALF).for_each(|pixel| *pixel = paper);
    // What looked like a page may be one plain shape, which is then the mark.
    let is_marked = |pixel: &Rgba<u8>| (0..3).any(|channel| pixel[channel].abs_diff(paper[channel]) > PLAIN);
    page.pixels().any(is_marked).then_some(page)
}
