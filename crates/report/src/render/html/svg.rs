//! The pieces that all figures are drawn from.

use unicode_width::UnicodeWidthChar;

use crate::render::html::escape::escaped;

pub(super) const WIDTH: f64 = 720.0;

/// Each differs from its neighbours in lightness too, and comes with a dash or a pattern of its
/// own.
pub(super) const COLOURS: [&str; 8] = [
    "#0b4f8a", "#e08214", "#1b1f24", "#5aae61", "#8c2d6b", "#74add1", "#8a5a00", "#8a929c",
];

pub(super) fn figure(
    caption: &str,
    height: f64,
    drawing: &str,
    key: &[(String, String)],
) -> String {
    let entry = |(sample, name): &(String, String)| {
        format!(
            "<span><svg width=\"26\" height=\"12\">{sample}</svg>{}</span>",
            escaped(name)
        )
    };
    let caption = escaped(caption);
    let key = key.iter().map(entry).collect::<String>();
    format!(
        "<figure><figcaption>{caption}</figcaption><svg viewBox=\"0 0 {WIDTH} {height}\" \
         role=\"img\" aria-label=\"{caption}\">\n{drawing}\n</svg><div \
         class=\"key\">{key}</div></figure>\n"
    )
}

pub(super) fn line((x1, y1): (f64, f64), (x2, y2): (f64, f64), style: &str) -> String {
    format!("<path d=\"M{x1:.1} {y1:.1}L{x2:.1} {y2:.1}\" {style}/>")
}

pub(super) fn rectangle((x, y): (f64, f64), (width, height): (f64, f64), style: &str) -> String {
    format!("<rect x=\"{x:.1}\" y=\"{y:.1}\" width=\"{width:.1}\" height=\"{height:.1}\" {style}/>")
}

/// `anchor` is `start`, `middle` or `end`.
pub(super) fn text((x, y): (f64, f64), anchor: &str, words: &str) -> String {
    format!(
        "<text x=\"{x:.1}\" y=\"{y:.1}\" text-anchor=\"{anchor}\">{}</text>",
        escaped(words)
    )
}

pub(super) fn with_tooltip(shape: &str, tooltip: &str) -> String {
    format!("<g><title>{}</title>{shape}</g>", escaped(tooltip))
}

/// About how wide a letter is drawn.
pub(super) const LETTER_WIDTH: f64 = 6.4;

/// `name`, cut in the middle if it is over so many letters wide: long names often differ only at
/// the end.
pub(super) fn shortened(name: &str, letters: usize) -> String {
    let width = |letter: &char| letter.width().unwrap_or(2);
    if name.chars().map(|letter| width(&letter)).sum::<usize>() <= letters {
        return name.to_owned();
    }
    let within = |mut room: usize| {
        move |letter: &char| {
            room.checked_sub(width(letter))
                .map(|left| room = left)
                .is_some()
        }
    };
    let tail: Vec<_> = name.chars().rev().take_while(within(letters / 3)).collect();
    name.chars()
        .take_while(within(letters - letters / 3 - 1))
        .chain(['…'])
        .chain(tail.into_iter().rev())
        .collect()
}
