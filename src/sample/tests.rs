use std::io::Write;

use glam::Vec2;

use super::*;
use crate::error::Parsed;
use crate::geom::colour::Colour;
use crate::geom::mark::Mark;

fn page(body: &str) -> String {
    format!(r#"<svg xmlns="http://www.w3.org/2000/svg" width="100" height="100">{body}</svg>"#)
}

fn parse(bytes: &[u8]) -> Parsed<Sample> {
    super::read(bytes, NO_FONTS)?.without_paper()
}

fn read(body: &str) -> Sample {
    parse(page(body).as_bytes()).unwrap()
}

fn dots(sample: &Sample) -> Vec<(f32, f32, f32)> {
    let round = |x: f32| (x * 100.0).round() / 100.0;
    sample.marks.iter().filter_map(Mark::as_dot).map(|(at, radius)| (round(at.x), round(at.y), round(radius))).collect()
}

#[test]
fn dots_are_dots_however_they_are_drawn() {
    let sample = read(
        r#"<circle cx="10" cy="10" r="2"/><path d="M20 10h0M30 10zM40 10" stroke="red" stroke-width="4" stroke-linecap="round"/>
        <path d="M50 10h0" stroke="red"/>"#,
    );
    assert_eq!(dots(&sample), [(10.0, 10.0, 2.0), (20.0, 10.0, 2.0), (30.0, 10.0, 2.0)]);
    assert_eq!(sample.marks.len(), 3);
}

#[test]
fn a_full_page_rectangle_is_the_paper_and_a_frame_is_nothing() {
    let sample = read(
        r#"<rect width="100" height="100" fill="navy"/><rect width="100" height="100" fill="none" stroke="red"/><circle cx="9" cy="9" r="2"/>"#,
    );
    assert_eq!((sample.paper, sample.marks.len()), (Some(Colour([0, 0, 128, 255])), 1));
}

#[test]
fn a_compound_path_splits_into_shapes_that_keep_their_holes() {
    let sample = read(r#"<path fill-rule="evenodd" d="M0 0h10v10h-10zM30 0h4v4h-4zM2 2h6v6h-6z"/>"#);
    assert_eq!(sample.marks.iter().map(|mark| mark.area().round()).collect::<Vec<_>>(), [64.0, 16.0]);
}

#[test]
fn classes_symbols_units_and_opacity_are_resolved() {
    let text = r##"<svg xmlns="http://www.w3.org/2000/svg" width="1in" height="1in" viewBox="-5 -5 48 48"><style>.a{fill:#f00}</style>
        <symbol id="s" overflow="visible"><circle class="a" r="1"/></symbol><g opacity=".5"><use href="#s" x="5" y="10"/></g></svg>"##;
    let sample = parse(text.as_bytes()).unwrap();
    assert_eq!((dots(&sample), sample.marks[0].colour), (vec![(20.0, 30.0, 2.0)], Colour([255, 0, 0, 128])));
}

#[test]
fn dashes_become_marks_and_clips_cut() {
    assert_eq!(read(r#"<path d="M0 9h50" stroke="red" stroke-dasharray="6 4"/>"#).marks.len(), 5);
    let dotted =
        read(r#"<path d="M5 9h25" stroke="red" stroke-width="2" stroke-linecap="round" stroke-dasharray="0 10"/>"#);
    assert_eq!(dots(&dotted).len(), 3);
    let cut = read(
        r#"<clipPath id="c"><rect width="15" height="99"/></clipPath><rect clip-path="url(#c)" x="10" width="20" height="4"/>"#,
    );
    assert!((cut.marks[0].area() - 20.0).abs() < 0.01);
}

#[test]
fn art_inside_a_pattern_is_the_sample() {
    let pattern = r#"<pattern id="p" width="10" height="20" patternUnits="userSpaceOnUse"><circle cx="5" cy="5" r="1"/></pattern>"#;
    for body in [pattern.to_owned(), format!(r#"{pattern}<rect width="100" height="100" fill="url(#p)"/>"#)] {
        let sample = read(&body);
        assert_eq!((sample.size, sample.tile, dots(&sample)), (Vec2::new(10.0, 20.0), true, vec![(5.0, 5.0, 1.0)]));
    }
    let beside =
        read(&format!(r#"{pattern}<rect width="40" height="40" fill="url(#p)"/><circle cx="90" cy="90" r="1"/>"#));
    assert_eq!(dots(&beside).len(), 9);
}

#[test]
fn text_is_skipped_with_a_warning_where_there_are_no_fonts() {
    let sample = read(r#"<text x="10" y="50">xo</text><circle r="9"/>"#);
    assert!(sample.marks.len() == 1 && sample.warnings[0].contains("text is skipped"));
}

#[test]
fn what_cannot_be_kept_is_named_and_no_other_file_is_read() {
    let folder = tempfile::tempdir().unwrap();
    let other = folder.path().join("other.svg");
    std::fs::write(&other, page(r#"<circle cx="50" cy="50" r="9"/>"#)).unwrap();
    let sample = read(&format!(
        r#"<linearGradient id="dawn"><stop stop-color="black"/><stop offset="1" stop-color="white"/></linearGradient>
        <filter id="haze"><feGaussianBlur stdDeviation="1"/></filter><rect width="9" height="9" fill="url(#dawn)" filter="url(#haze)"/>
        <image href="{}" width="99" height="99"/>"#,
        other.display()
    ));
    assert_eq!((sample.marks.len(), sample.marks[0].colour), (1, Colour([128, 128, 128, 255])));
    for name in ["dawn", "haze", "image on line 3"] {
        assert!(sample.warnings.iter().any(|warning| warning.contains(name)), "{name} in {:?}", sample.warnings);
    }
}

#[test]
fn gzip_entities_and_a_missing_namespace_are_read() {
    let text = "\n<?xml version='1.0'?><!DOCTYPE svg [<!ENTITY r '3'>]><svg viewBox='0 0 20 20'><circle cx='9' cy='9' r='&r;'/></svg>";
    let mut packed = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packed.write_all(text.as_bytes()).unwrap();
    assert_eq!(dots(&parse(&packed.finish().unwrap()).unwrap()), [(9.0, 9.0, 3.0)]);
}

#[test]
fn faults_say_where_and_why() {
    let fault = |text: &str| parse(text.as_bytes()).unwrap_err();
    assert_eq!(fault(&page("\n\n<g></h>")).line, Some(3));
    assert!(fault(&page(&"<g a='/>'>".repeat(100_000))).cause.contains("nest deeper"));
    assert!(fault(&page(r#"<path d="M0 0h99" stroke="red" stroke-dasharray="1e-6"/>"#)).cause.contains("limit"));
    assert!(fault(&page("")).cause.contains("no visible"));
}
