//! Users' text inside messages.

/// The most characters of a user's value that a message repeats.
const LONGEST_SHOWN: usize = 60;

/// Makes control characters, terminal escapes and bidirectional overrides visible, so that text
/// from a file cannot rewrite a terminal's screen.
pub fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for character in text.chars() {
        if character.is_control() || is_invisible(character) {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    shown
}

fn is_invisible(character: char) -> bool {
    matches!(
        character,
        '\u{61c}'
            | '\u{200b}'
            | '\u{200e}'
            | '\u{200f}'
            | '\u{2028}'..='\u{202e}'
            | '\u{2066}'..='\u{2069}'
            | '\u{feff}'
    )
}

pub(crate) fn shortened(text: &str) -> String {
    match text.char_indices().nth(LONGEST_SHOWN) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}

pub(crate) fn quoted(text: &str) -> String {
    format!("\"{}\"", shortened(text))
}

/// "a, b or c", with the middle of a long list left out.
pub(crate) fn alternatives<'a>(words: impl IntoIterator<Item = &'a str>) -> String {
    let words: Vec<String> = words.into_iter().map(shortened).collect();
    match words.as_slice() {
        [] => String::new(),
        [only] => only.clone(),
        [first @ .., last] if first.len() > 10 => format!("{} … {last}", first[..3].join(", ")),
        [first @ .., last] => format!("{} or {last}", first.join(", ")),
    }
}

/// "1 cell", "3 cells".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// A computed number without the noise in its last digits.
pub(crate) fn rounded(number: f64) -> String {
    let text = format!("{number:.6}");
    text.trim_end_matches('0').trim_end_matches('.').to_owned()
}

/// The model words a reason to follow the name of its field.
pub(crate) fn about_this(reason: &str) -> String {
    format!("this {reason}")
}
