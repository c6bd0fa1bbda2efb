//! Text in XML.

/// `text` as the value of an attribute, or within an element. XML has no way to write a control character.
pub fn escaped(text: &str) -> String {
    let plain = text.replace(|letter: char| letter.is_control() || matches!(letter, '\u{fffe}' | '\u{ffff}'), " ");
    plain.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
