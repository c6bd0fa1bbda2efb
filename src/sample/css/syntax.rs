//! Style sheets and declarations, as text.

/// Marks an attribute in a selector that stands for a pseudo-class which simplecss lacks.
pub const PSEUDO: &str = "pseudo-";
/// Rules within at-rules are followed this deep.
const DEEPEST: usize = 8;

#[derive(Clone)]
pub struct Declaration {
    pub name: String,
    pub value: String,
    pub is_important: bool,
}

/// `text` parted at each `separator` that is outside brackets and quotes.
pub fn split(text: &str, separator: fn(char) -> bool) -> impl Iterator<Item = &str> {
    let (mut depth, mut quote) = (0, None);
    text.split(move |letter: char| {
        match (letter, quote) {
            (_, Some(opening)) => quote = (letter != opening).then_some(opening),
            ('"' | '\'', None) => quote = Some(letter),
            ('(' | '[' | '{', None) => depth += 1,
            (')' | ']' | '}', None) => depth = (depth - 1).max(0),
            _ => {}
        }
        depth == 0 && quote.is_none() && separator(letter)
    })
}

/// The words of a value, with each function as one.
pub fn words(value: &str) -> impl Iterator<Item = &str> {
    split(value, char::is_whitespace).filter(|word| !word.is_empty())
}

/// What is in the brackets that `text` begins within, and what follows them.
pub fn bracketed(text: &str) -> Option<(&str, &str)> {
    let mut depth = 1;
    text.split_once(|letter: char| {
        depth += i32::from(letter == '(') - i32::from(letter == ')');
        depth == 0
    })
}

fn without_comments(text: &str) -> String {
    let (mut plain, mut rest) = (String::new(), text);
    while let Some((before, comment)) = rest.split_once("/*") {
        plain += before;
        rest = comment.split_once("*/").unwrap_or_default().1;
    }
    plain + rest
}

pub fn declarations(text: &str) -> Vec<Declaration> {
    let declaration = |text: &str| {
        let (name, value) = text.split_once(':')?;
        let (name, before) =
            (name.trim(), value.rsplit_once('!').filter(|(_, flag)| flag.trim().eq_ignore_ascii_case("important")));
        Some(Declaration {
            name: if name.starts_with("--") { name.into() } else { name.to_ascii_lowercase() },
            value: before.map_or(value, |before| before.0).trim().into(),
            is_important: before.is_some(),
        })
    };
    split(&without_comments(text), |letter| letter == ';').filter_map(declaration).collect()
}

/// Each selector of a style sheet, as simplecss takes it, with its declarations.
pub fn rules(sheet: &str) -> Vec<(String, Vec<Declaration>)> {
    rules_within(&without_comments(sheet).replace("<!--", "").replace("-->", ""), DEEPEST)
}

fn rules_within(sheet: &str, depth: usize) -> Vec<(String, Vec<Declaration>)> {
    let mut rules = Vec::new();
    for (head, body) in split(sheet, |letter| letter == '}').filter_map(|rule| rule.split_once('{')) {
        // A statement such as `@import` has no block, and comes before the rule.
        let head = split(head, |letter| letter == ';').last().unwrap_or_default().trim();
        if !head.starts_with('@') {
            rules.extend(
                split(head, |letter| letter == ',').map(|selector| (plain_selector(selector), declarations(body))),
            );
        } else if holds(head) && depth > 0 {
            rules.extend(rules_within(body, depth - 1));
        }
    }
    rules
}

/// Whether the rules within an at-rule apply on an ordinary screen.
fn holds(at_rule: &str) -> bool {
    const TRUE: [&str; 6] = ["@media", "only", "screen", "all", "and", "(prefers-color-scheme:light)"];
    let is_supported = at_rule.starts_with("@supports") && !at_rule.contains("not ");
    is_supported
        || at_rule.starts_with("@layer")
        || words(at_rule).all(|word| TRUE.contains(&word.replace(' ', "").as_str()))
}

fn plain_selector(selector: &str) -> String {
    let mut plain =
        selector.trim().replace(":root", &format!("[{PSEUDO}root]")).replace(":last-child", &format!("[{PSEUDO}last]"));
    while let Some((before, (argument, after))) =
        plain.split_once(":nth-child(").and_then(|(before, rest)| Some((before, bracketed(rest)?)))
    {
        plain = format!("{before}[{PSEUDO}nth='{}']{after}", argument.replace([' ', ':'], ""));
    }
    plain
}

/// Whether `position`, which is counted from one, is of the form `an+b`, `odd` or `even`.
pub fn is_nth(form: &str, position: i64) -> Option<bool> {
    let form = match form {
        "odd" => "2n+1",
        "even" => "2n",
        other => other,
    };
    let (step, first) = form.split_once('n').unwrap_or(("0", form));
    let step: i32 =
        if step.ends_with(|letter: char| letter.is_ascii_digit()) { step.parse() } else { format!("{step}1").parse() }
            .ok()?;
    let (step, past) =
        (i64::from(step), position - i64::from(if first.is_empty() { 0 } else { first.parse::<i32>().ok()? }));
    Some(if step == 0 { past == 0 } else { past % step == 0 && past / step >= 0 })
}
