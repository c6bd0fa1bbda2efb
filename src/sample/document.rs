//! From the bytes of a file to a usvg tree, within limits and without touching another file.

use glam::Vec2;
use usvg::roxmltree;

use super::css::{Plain, SVG_NAMESPACE};
use super::fonts::{self, Fonts};
use super::tree::{self, Dialect};
use super::vector::Sample;
use crate::error::{Fault, Parsed, quoted};
use crate::geom::boolean::Region;
use crate::geom::curve;
use crate::geom::mark::Mark;
use crate::{decode, limits};

type Reader = (Fonts, Dialect);

/// Reads an SVG or SVGZ file, with every shape kept, even one that fills the page.
pub fn read(bytes: &[u8], fonts: Fonts) -> Parsed<Sample> {
    if let Some(advice) = decode::advice_on(bytes) {
        return Err(Fault::new(advice));
    }
    read_in(bytes, (fonts, Dialect::Current))
}

/// The marks, without their paper, that an arrangement of version 1 refers to. They must never change.
pub fn read_as_first_released(bytes: &[u8], fonts: Fonts) -> Parsed<Sample> {
    read_in(bytes, (fonts, Dialect::FirstRelease))?.without_plain_paper()
}

/// Whether a file that begins with `bytes` is SVG.
pub fn is_drawing(bytes: &[u8]) -> bool {
    let head = decode::head(bytes);
    head.starts_with('<') && head.contains("svg")
}

fn read_in(bytes: &[u8], reader: Reader) -> Parsed<Sample> {
    let inflated =
        bytes.starts_with(&[0x1f, 0x8b]).then(|| decode::inflate(bytes, limits::DRAWING_BYTES)).transpose()?;
    let decoded = decode::text(inflated.as_deref().unwrap_or(bytes));
    // XML forbids anything before its declaration; blank lines there are common and harmless.
    let text = decoded.trim_start();
    let skipped = decode::line_of(&decoded, decoded.len() - text.len()) - 1;
    if !text.starts_with('<') {
        return Err(Fault::new("is not an SVG drawing"));
    }
    read_text(text, reader).map_err(|fault| Fault { line: fault.line.map(|line| line + skipped), ..fault })
}

fn read_text(text: &str, reader: Reader) -> Parsed<Sample> {
    check_nesting(text)?;
    let xml = parse_xml(text)?;
    let root = xml.root_element();
    if root.tag_name().name() != "svg" {
        return Err(Fault::new(format!(
            "is not an SVG drawing: its root element is {}",
            quoted(root.tag_name().name())
        )));
    }
    let mut sample =
        if reader.1 == Dialect::Current { as_a_browser(&xml, reader)? } else { as_written(text, &xml, reader)? };
    for node in xml.descendants().filter(|node| matches!(node.tag_name().name(), "image" | "foreignObject")).take(8) {
        let line = xml.text_pos_at(node.range().start).row;
        sample.warnings.push(format!("the {} on line {line} is skipped", node.tag_name().name()));
    }
    Ok(sample)
}

fn as_a_browser(xml: &roxmltree::Document, reader: Reader) -> Parsed<Sample> {
    /// More would hide what else the user is told.
    const MOST_WARNINGS: usize = 6;
    let mut plain = Plain::of(xml, None)?;
    if plain.needs_boxes {
        plain = Plain::of(xml, Some(&parse_svg(&parse_xml(&plain.text)?, reader.0)?))?;
    }
    let mut sample = as_written(&plain.text, &parse_xml(&plain.text)?, reader)?;
    if let Some(paper) = plain.paper.filter(|_| !sample.marks.is_empty()) {
        sample
            .marks
            .insert(0, Mark::fill(curve::path_of_rings(Region::rectangle(Vec2::ZERO, sample.size).rings()), paper));
    }
    sample.warnings.extend(plain.warnings.into_iter().take(MOST_WARNINGS));
    Ok(sample)
}

/// What usvg alone makes of `xml`, which is parsed from `text`.
fn as_written(text: &str, xml: &roxmltree::Document, reader: Reader) -> Parsed<Sample> {
    let root = xml.root_element();
    let after_name = root.range().start + "<svg".len();
    let sample = match root.tag_name().namespace() {
        // Markup copied out of a web page has no namespace.
        None if text[root.range()].starts_with("<svg") && root.default_namespace().is_none() => convert(
            &parse_xml(&format!("{} xmlns='{SVG_NAMESPACE}'{}", &text[..after_name], &text[after_name..]))?,
            reader,
        )?,
        _ => convert(xml, reader)?,
    };
    match sample.marks.is_empty().then(|| paint_with_unused_pattern(text, xml)).flatten() {
        Some(painted) => convert(&parse_xml(&painted)?, reader),
        None => Ok(sample),
    }
}

fn parse_xml(text: &str) -> Parsed<roxmltree::Document<'_>> {
    let options = roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() };
    roxmltree::Document::parse_with_options(text, options).map_err(|error| {
        use roxmltree::Error::{UnclosedRootNode, UnexpectedEndOfStream};
        let cut_short = matches!(error, UnclosedRootNode | UnexpectedEndOfStream);
        let line = if cut_short { text.lines().count() } else { error.pos().row as usize };
        Fault::at(line, format!("is not well-formed XML: {error}"))
    })
}

/// The XML parser recurses, so depth is bounded before it runs.
fn check_nesting(text: &str) -> Parsed<()> {
    let (mut depth, mut rest) = (0_usize, text);
    while let Some(start) = rest.find('<') {
        rest = &rest[start + 1..];
        let skipped = [("!--", "-->"), ("![CDATA[", "]]>")].into_iter().find(|(opening, _)| rest.starts_with(opening));
        if let Some((_, closing)) = skipped {
            rest = rest.split_once(closing).map_or("", |(_, after)| after);
        } else if rest.starts_with('/') {
            depth = depth.saturating_sub(1);
        } else if !rest.starts_with(['!', '?']) && !closes_itself(rest) {
            depth += 1;
            if depth > limits::NESTING {
                let line = decode::line_of(text, text.len() - rest.len());
                return Err(Fault::at(line, format!("elements nest deeper than the limit of {}", limits::NESTING)));
            }
        }
    }
    Ok(())
}

/// Whether the tag that begins `text` ends in `/>`.
fn closes_itself(text: &str) -> bool {
    let (mut quote, mut previous) = (None, 0);
    for byte in text.bytes().take_while(|&byte| byte != b'<') {
        match (byte, quote) {
            (b'>', None) => return previous == b'/',
            (b'"' | b'\'', None) => quote = Some(byte),
            _ if quote == Some(byte) => quote = None,
            _ => {}
        }
        previous = byte;
    }
    false
}

/// A swatch file defines a pattern and paints nothing: this paints its page with that pattern.
fn paint_with_unused_pattern(text: &str, xml: &roxmltree::Document) -> Option<String> {
    let drawn = |node: &roxmltree::Node| node.tag_name().name() == "pattern" && node.first_element_child().is_some();
    let id = xml.descendants().find(drawn)?.attribute("id").filter(|id| !id.contains(['"', '<', '&']))?;
    let end = text[..xml.root_element().range().end].rfind("</")?;
    let rect = format!(r#"<rect xmlns="{SVG_NAMESPACE}" width="100%" height="100%" fill="url(#{id})"/>"#);
    Some(format!("{}{rect}{}", &text[..end], &text[end..]))
}

fn parse_svg(xml: &roxmltree::Document, fonts: Fonts) -> Parsed<usvg::Tree> {
    let image_href =
        usvg::ImageHrefResolver { resolve_data: Box::new(|_, _, _, _| None), resolve_string: Box::new(|_, _, _| None) };
    let options = usvg::Options { max_depth: 2 * limits::NESTING as u32, ..Default::default() };
    let parsed = fonts::resolving(fonts, image_href, |resolvers| usvg::Tree::from_xmltree(xml, &options, resolvers));
    parsed.map_err(|error| match error {
        usvg::Error::ElementsLimitReached | usvg::Error::ParsingFailed(roxmltree::Error::NodesLimitReached) => Fault::new(format!(
            "with each `use` drawn out, its elements nest deeper than the limit of {}, or number more than a million",
            limits::NESTING
        )),
        usvg::Error::InvalidSize => Fault::new("its page has no area; give it a width and a height, or a viewBox"),
        other => Fault::new(format!("cannot be drawn: {other}")),
    })
}

fn convert(xml: &roxmltree::Document, (fonts, dialect): Reader) -> Parsed<Sample> {
    let parsed = parse_svg(xml, fonts)?;
    let mut sample = tree::collect(&parsed, dialect)?;
    let has_words = |node: roxmltree::Node| node.tag_name().name() == "text" && node.has_children();
    if !parsed.has_text_nodes() && xml.descendants().any(has_words) {
        sample.warnings.push("its text is skipped: it is hidden, or no font is installed for it".into());
    }
    Ok(sample)
}
