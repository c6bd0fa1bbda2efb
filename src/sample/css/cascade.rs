//! Which declarations apply to an element, and in what order.

use simplecss::{AttributeOperator, PseudoClass, Selector};
use usvg::roxmltree::{Document, Node};

use super::syntax::{self, Declaration, PSEUDO};

/// The rules of a document's style sheets, least specific first.
pub struct Cascade<'a> {
    rules: Vec<(Selector<'a>, &'a [Declaration])>,
    /// For each node, its place among the elements beside it, counted from one.
    positions: Vec<i64>,
    /// The selectors that are not understood.
    pub unread: Vec<&'a str>,
}

/// The rules of every style sheet in `xml`.
pub fn rules(xml: &Document) -> Vec<(String, Vec<Declaration>)> {
    let is_css = |node: &Node| {
        node.attribute("type").is_none_or(|kind| kind.is_empty() || kind.eq_ignore_ascii_case("text/css"))
    };
    let text = |sheet: Node| sheet.children().filter(Node::is_text).filter_map(|part| part.text()).collect::<String>();
    let sheets = xml.descendants().filter(|node| node.has_tag_name("style")).filter(is_css);
    sheets.flat_map(|sheet| syntax::rules(&text(sheet))).collect()
}

impl<'a> Cascade<'a> {
    pub fn new(xml: &Document, rules: &'a [(String, Vec<Declaration>)]) -> Self {
        let mut cascade = Self { rules: Vec::new(), positions: vec![0; xml.descendants().count()], unread: Vec::new() };
        for (text, declarations) in rules {
            match Selector::parse(text) {
                Some(selector) => cascade.rules.push((selector, declarations)),
                None => cascade.unread.push(text),
            }
        }
        cascade.rules.sort_by_key(|(selector, _)| selector.specificity());
        for (node, position) in xml.descendants().flat_map(|parent| parent.children().filter(Node::is_element).zip(1..))
        {
            cascade.positions[node.id().get_usize()] = position;
        }
        cascade
    }

    /// Those of `node`, weakest first.
    pub fn declarations(&self, node: Node) -> Vec<Declaration> {
        let matching = self.rules.iter().filter(|(selector, _)| selector.matches(&Element(node, &self.positions)));
        let mut all: Vec<Declaration> = matching.flat_map(|(_, declarations)| declarations.iter().cloned()).collect();
        all.extend(node.attribute("style").map(syntax::declarations).unwrap_or_default());
        all.sort_by_key(|declaration| declaration.is_important);
        all
    }
}

struct Element<'a>(Node<'a, 'a>, &'a [i64]);

impl simplecss::Element for Element<'_> {
    fn parent_element(&self) -> Option<Self> {
        self.0.parent_element().map(|node| Self(node, self.1))
    }

    fn prev_sibling_element(&self) -> Option<Self> {
        self.0.prev_sibling_element().map(|node| Self(node, self.1))
    }

    fn has_local_name(&self, name: &str) -> bool {
        self.0.tag_name().name() == name
    }

    fn attribute_matches(&self, name: &str, operator: AttributeOperator) -> bool {
        match (name.strip_prefix(PSEUDO), operator) {
            (Some("root"), _) => self.0.parent_element().is_none(),
            (Some("last"), _) => self.0.next_sibling_element().is_none(),
            (Some("nth"), AttributeOperator::Matches(form)) => {
                syntax::is_nth(form, self.1[self.0.id().get_usize()]) == Some(true)
            }
            _ => self.0.attribute(name).is_some_and(|value| operator.matches(value)),
        }
    }

    fn pseudo_class_matches(&self, class: PseudoClass) -> bool {
        class == PseudoClass::FirstChild && self.0.prev_sibling_element().is_none()
    }
}
