//! Rewrites a drawing with the style of each element worked out as a browser would, since usvg knows only older CSS.

mod cascade;
mod style;
mod syntax;
mod values;

use std::collections::BTreeSet;
use std::rc::Rc;

use kurbo::Rect;
use quick_xml::escape::escape;
use rustc_hash::FxHashMap;
use usvg::roxmltree::{Attribute, Document, NS_XML_URI, Node, NodeId};

use self::cascade::Cascade;
use self::style::{PAINTS, Style};
use self::syntax::Declaration;
use self::values::Variables;
use crate::error::{Fault, Parsed, quoted};
use crate::geom::colour::Colour;
use crate::limits;

pub const SVG_NAMESPACE: &str = "http://www.w3.org/2000/svg";
const XLINK_NAMESPACE: &str = "http://www.w3.org/1999/xlink";
/// usvg drops `vector-effect` but keeps `shape-rendering`, which means nothing here. So that marks a stroke which is not scaled.
pub const UNSCALED: usvg::ShapeRendering = usvg::ShapeRendering::CrispEdges;
const SHAPES: [&str; 7] = ["rect", "circle", "ellipse", "line", "polyline", "polygon", "path"];
/// The attributes of shapes that CSS may set.
const GEOMETRY: [&str; 10] = ["x", "y", "cx", "cy", "r", "rx", "ry", "width", "height", "d"];

/// A drawing with no style sheets, variables or modern values.
#[derive(Default)]
pub struct Plain {
    pub text: String,
    /// The background of the whole page.
    pub paper: Option<Colour>,
    pub warnings: BTreeSet<String>,
    /// Whether any element moves by its own box. That is known only from a tree of this text, with which it is then made again.
    pub needs_boxes: bool,
}

struct Writer<'a> {
    cascade: Cascade<'a>,
    boxes: Option<&'a usvg::Tree>,
    page: Rect,
    /// If there are variables, the elements by their ids. What `use` draws is then copied, to inherit that one's variables.
    targets: FxHashMap<&'a str, Node<'a, 'a>>,
    copies: FxHashMap<(NodeId, Rc<Variables>), usize>,
    waiting: Vec<(usize, Node<'a, 'a>, Rc<Variables>)>,
    plain: Plain,
}

impl Plain {
    /// `boxes` is a tree of the text that this gave without one.
    pub fn of(xml: &Document, boxes: Option<&usvg::Tree>) -> Parsed<Self> {
        let (rules, root) = (cascade::rules(xml), xml.root_element());
        let named = xml.descendants().filter_map(|node| Some((node.attribute("id")?, node)));
        let has_variables = xml.input_text().contains("var(");
        let mut writer = Writer {
            cascade: Cascade::new(xml, &rules),
            boxes,
            page: page(root),
            targets: if has_variables { named.rev().collect() } else { FxHashMap::default() },
            copies: FxHashMap::default(),
            waiting: Vec::new(),
            plain: Self::default(),
        };
        let unread =
            writer.cascade.unread.iter().map(|selector| format!("the selector {} is ignored", quoted(selector)));
        writer.plain.warnings.extend(unread);
        writer.element(root, &Rc::default(), Id::Own)?;
        Ok(writer.plain)
    }
}

/// The box that percentages are of.
fn page(root: Node) -> Rect {
    let side = |name: &str| {
        root.attribute(name).and_then(|text| text.parse::<svgtypes::Length>().ok()).map_or(0.0, |side| side.number)
    };
    let view = root.attribute("viewBox").and_then(|text| text.parse::<svgtypes::ViewBox>().ok());
    view.map_or(Rect::new(0.0, 0.0, side("width"), side("height")), |view| Rect::new(0.0, 0.0, view.w, view.h))
}

/// The id that an element is written with.
#[derive(Clone, Copy, PartialEq)]
enum Id {
    Own,
    /// It is the copy with this number.
    Copy(usize),
    /// It is within a copy.
    None,
}

impl<'a> Writer<'a> {
    fn element(&mut self, node: Node<'a, 'a>, inherited: &Rc<Variables>, id: Id) -> Parsed<()> {
        let (tag, is_root) = (node.tag_name().name(), node.parent_element().is_none() && id == Id::Own);
        if tag == "style" || node.tag_name().namespace().is_some_and(|space| space != SVG_NAMESPACE) {
            return Ok(());
        }
        if self.plain.text.len() as u64 > 2 * limits::DRAWING_BYTES {
            return Err(Fault::new(format!(
                "with its styles worked out it is larger than the limit of {} MiB",
                limits::DRAWING_BYTES >> 19
            )));
        }
        let (mut style, variables) = self.style(node, inherited);
        let mut attributes: Vec<(String, String)> = node.attributes().filter_map(kept).collect();
        let mut set = |name: &str, value: Option<String>| {
            attributes.retain(|attribute| attribute.0 != name);
            attributes.extend(value.map(|value| (name.to_owned(), value)));
        };
        let own_id = node.attribute("id").map_or_else(|| format!("engrain-{}", node.id().get()), String::from);
        let own_box =
            self.boxes.filter(|_| style.has_own_box()).and_then(|tree| tree.node_by_id(&own_id)?.bounding_box());
        let own_box =
            own_box.map(|own| Rect::new(own.left().into(), own.top().into(), own.right().into(), own.bottom().into()));
        self.plain.needs_boxes |= style.has_own_box();
        match id {
            Id::Own if style.has_own_box() => set("id", Some(own_id)),
            Id::Own => {}
            Id::Copy(number) => set("id", Some(format!("engrain-copy-{number}"))),
            Id::None => set("id", None),
        }
        style.settle_transform(node.attribute("transform"), own_box.unwrap_or(self.page));
        if let Some(copy) = (tag == "use").then(|| self.copy_for(node, &variables)).flatten() {
            set("href", Some(format!("#engrain-copy-{copy}")));
        }
        let background = style.take("background").and_then(|colour| colour.parse().ok());
        self.plain.paper = self.plain.paper.or(background.filter(|paper: &Colour| is_root && paper.0[3] > 0));
        style.take("shape-rendering");
        if SHAPES.contains(&tag) {
            if style.take("vector-effect").is_some_and(|effect| effect == "non-scaling-stroke") {
                style.set("shape-rendering", "crispEdges".into());
            }
            for (name, value) in GEOMETRY.into_iter().filter_map(|name| Some((name, style.take(name)?))) {
                let within = value.strip_prefix("path(").map(|data| data.trim_matches([')', '"', '\'', ' ']));
                set(name, Some(within.unwrap_or(&value).into()));
            }
        }
        // usvg gives up on a style at the first declaration that it cannot parse.
        let declared = style.properties.iter().map(|(name, value)| format!("{name}:{value};"));
        set(
            "style",
            Some(
                declared
                    .filter(|text| simplecss::DeclarationTokenizer::from(&*(text.clone() + "a:b")).count() == 2)
                    .collect(),
            ),
        );
        if is_root {
            attributes.extend([("xmlns".into(), SVG_NAMESPACE.into()), ("xmlns:xlink".into(), XLINK_NAMESPACE.into())]);
        }
        self.plain.warnings.append(&mut style.warnings.into_iter().collect());

        self.plain.text.extend(["<", tag]);
        attributes.iter().for_each(|(name, value)| self.plain.text.extend([" ", name, "=\"", &escape(value), "\""]));
        self.plain.text.push('>');
        for child in node.children() {
            if child.is_element() {
                self.element(child, &variables, if id == Id::Own { id } else { Id::None })?;
            } else if child.is_text() {
                self.plain.text += &escape(child.text().unwrap_or_default());
            }
        }
        while let Some((number, target, variables)) = is_root.then(|| self.waiting.pop()).flatten() {
            self.plain.text += "<defs>";
            self.element(target, &variables, Id::Copy(number))?;
            self.plain.text += "</defs>";
        }
        self.plain.text.extend(["</", tag, ">"]);
        Ok(())
    }

    /// The style of `node`, and the variables that its children inherit.
    fn style(&self, node: Node, inherited: &Rc<Variables>) -> (Style, Rc<Variables>) {
        let of_attribute = |own: Attribute| Declaration {
            name: own.name().into(),
            value: own.value().trim().into(),
            is_important: false,
        };
        let declarations =
            node.attributes().filter(is_restyled).map(of_attribute).chain(self.cascade.declarations(node));
        let (own, declarations): (Vec<_>, Vec<_>) = declarations.partition(|own| own.name.starts_with("--"));
        let mut variables = inherited.clone();
        if !own.is_empty() {
            let mut all = Variables::clone(inherited);
            all.extend(own.iter().map(|own| (own.name.clone(), own.value.clone())));
            // What a variable refers to is settled where it is declared.
            let settled: Vec<_> =
                own.into_iter().map(|own| (values::substituted(&own.value, &all), own.name)).collect();
            settled.into_iter().for_each(|(value, name)| {
                drop(if let Some(value) = value { all.insert(name, value) } else { all.remove(&name) })
            });
            variables = Rc::new(all);
        }
        let mut style = Style::default();
        declarations.iter().for_each(|declaration| style.declare(declaration, &variables));
        (style, variables)
    }

    /// The number of a copy of what `node` uses, under these `variables`.
    fn copy_for(&mut self, node: Node, variables: &Rc<Variables>) -> Option<usize> {
        let link = node.attribute("href").or(node.attribute((XLINK_NAMESPACE, "href")))?;
        let (target, next) = (*self.targets.get(link.trim().strip_prefix('#')?)?, self.copies.len());
        let number = *self.copies.entry((target.id(), variables.clone())).or_insert(next);
        self.waiting.extend((number == next).then(|| (number, target, variables.clone())));
        Some(number)
    }
}

/// Whether an attribute is taken as the weakest declaration of its property.
fn is_restyled(attribute: &Attribute) -> bool {
    const ALWAYS: [&str; 4] = ["shape-rendering", "vector-effect", "transform-origin", "background-color"];
    let is_modern =
        attribute.name() != "style" && ["var(", "calc("].iter().any(|word| attribute.value().contains(word));
    attribute.namespace().is_none()
        && (is_modern || PAINTS.contains(&attribute.name()) || ALWAYS.contains(&attribute.name()))
}

/// The name and the value of an attribute that is written as it is.
fn kept(attribute: Attribute) -> Option<(String, String)> {
    let prefix = match attribute.namespace() {
        None if is_restyled(&attribute) => return None,
        None => "",
        Some(XLINK_NAMESPACE) => "xlink:",
        Some(NS_XML_URI) => "xml:",
        Some(_) => return None,
    };
    Some((format!("{prefix}{}", attribute.name()), attribute.value().into()))
}
