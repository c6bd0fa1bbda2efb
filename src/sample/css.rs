//! Rewrites the colours of modern CSS, which usvg takes for black, as ones that it knows.

use std::borrow::Cow;
use std::str::FromStr;

const PROPERTIES: [&str; 4] = ["fill", "stroke", "stop-color", "color"];
/// No colour takes more letters than this to write, and no fallback is further off.
const LONGEST: usize = 400;
/// Variables may refer to each other this many times in a row.
const DEEPEST: usize = 8;

/// `text`, which is a whole document, with every line where it was.
pub fn with_plain_colours(text: &str) -> Cow<'_, str> {
    let (mut plain, mut copied, mut variables) = (String::new(), 0, None);
    for (sign, _) in text.match_indices([':', '=']).filter(|&(at, _)| property_before(&text[..at]).is_some()) {
        let rest = text[sign + 1..].trim_start_matches([' ', '"', '\'']);
        let (start, value) = (text.len() - rest.len(), value_at(rest));
        let is_known =
            !value.contains('(') || value.contains("url(") || svgtypes::Color::from_str(value.trim()).is_ok();
        if is_known || start < copied {
            continue;
        }
        let variables = variables.get_or_insert_with(|| declared_variables(text));
        // Design programs declare the colour that the artist typed, and then the same numbers in a wider space.
        let yields = value.starts_with("color(") && has_fallback(&text[..sign]);
        match resolved(value, variables, DEEPEST).filter(|_| !yields) {
            Some(colour) => plain.extend([&text[copied..start], &colour]),
            // Under another name the declaration is ignored, and an earlier one holds.
            None => plain.extend([text[copied..sign].trim_end(), "-unread", &text[sign..start], "none"]),
        }
        plain.extend(value.matches('\n'));
        copied = start + value.len();
    }
    if copied == 0 { Cow::Borrowed(text) } else { Cow::Owned(plain + &text[copied..]) }
}

fn is_in_name(letter: char) -> bool {
    letter.is_ascii_alphanumeric() || letter == '-' || letter == '_'
}

/// The colour property with which `text` ends.
fn property_before(text: &str) -> Option<&'static str> {
    let name = text.trim_end_matches(' ').rsplit(|letter| !is_in_name(letter)).next()?;
    PROPERTIES.into_iter().find(|&property| property == name)
}

/// The value with which `text` begins.
fn value_at(text: &str) -> &str {
    let text = &text[..text.floor_char_boundary(LONGEST)];
    text.split([';', '}', '"', '\'', '!', '<']).next().unwrap_or_default()
}

/// Whether the property with which `text` ends has just been declared.
fn has_fallback(text: &str) -> bool {
    let near = &text[text.floor_char_boundary(text.len().saturating_sub(LONGEST))..];
    let block = near.rsplit(['"', '\'', '{']).next().unwrap_or_default();
    block.match_indices(':').any(|(at, _)| property_before(&block[..at]) == property_before(text))
}

/// The first value of each custom property, wherever in the document it is set.
fn declared_variables(text: &str) -> rustc_hash::FxHashMap<&str, &str> {
    let declaration =
        |(at, _): (usize, &str)| value_at(&text[at..]).split_once(':').map(|(name, value)| (name.trim(), value));
    text.rmatch_indices("--").filter_map(declaration).collect()
}

/// `value` as `#rrggbbaa`, if it can be worked out.
fn resolved(value: &str, variables: &rustc_hash::FxHashMap<&str, &str>, depth: usize) -> Option<String> {
    let (value, deeper) = (value.trim(), depth.checked_sub(1)?);
    let arguments = |function: &str| Some(first_and_rest(value.strip_prefix(function)?.strip_suffix(')')?));
    if let Some((light, _)) = arguments("light-dark(") {
        return resolved(light, variables, deeper);
    }
    if let Some((name, fallback)) = arguments("var(") {
        return resolved(variables.get(name.trim()).unwrap_or(&fallback), variables, deeper);
    }
    let bytes = color::parse_color(value).ok()?.to_alpha_color::<color::Srgb>().to_rgba8().to_u8_array();
    Some(format!("#{:08x}", u32::from_be_bytes(bytes)))
}

/// `arguments` before and after their first comma that is not in brackets.
fn first_and_rest(arguments: &str) -> (&str, &str) {
    let mut depth = 0;
    let is_between = |letter: char| {
        depth += i32::from(letter == '(') - i32::from(letter == ')');
        letter == ',' && depth == 0
    };
    arguments.split_once(is_between).unwrap_or((arguments, ""))
}
