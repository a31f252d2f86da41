//! Numbers as people write them, to the plain form `-1234.5`.

use std::borrow::Cow;

use crate::base::message::Message;
use crate::value::parsed::{Parsed, wrong};
use crate::value::reading::DecimalMark::{self, Comma, Point};

/// What stands between thousands whatever the decimal mark.
const GAPS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];

fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Whether `text` is like `12.5`, whose point cannot be a mark of thousands. Most cells of a large
/// table are, and this spares them the full test.
fn has_plain_point(text: &str) -> bool {
    let Some(point) = text.bytes().position(|byte| !byte.is_ascii_digit()) else {
        return false;
    };
    let fraction = text[point..].strip_prefix('.').unwrap_or_default();
    point > 0 && ![0, 3].contains(&fraction.len()) && is_digits(fraction)
}

/// `text` in the plain form, if it is a number with this decimal mark.
fn with_mark(text: &str, mark: DecimalMark) -> Option<Cow<'_, str>> {
    let (decimal, thousands) = if mark == Point {
        ('.', ',')
    } else {
        (',', '.')
    };
    let unsigned = text.strip_prefix(['-', '−', '+']).unwrap_or(text);
    if !unsigned.starts_with(|c: char| c.is_ascii_digit() || c == decimal) {
        return None;
    }
    if !text.contains(thousands) && text.parse::<f64>().is_ok() {
        return Some(text.into());
    }
    let (digits, exponent) = unsigned.split_at(unsigned.find(['e', 'E']).unwrap_or(unsigned.len()));
    let (whole, fraction) = digits.split_once(decimal).unwrap_or((digits, ""));
    if let Some(gap) = whole.chars().find(|c| !c.is_ascii_digit()) {
        let (first, rest) = whole.split_once(gap)?;
        let (middle, last) = rest
            .rsplit_once(gap)
            .map_or((None, rest), |(middle, last)| (Some(middle), last));
        let all_of =
            |size| middle.is_none_or(|middle| middle.split(gap).all(|group| group.len() == size));
        // India writes 12,34,567.
        let is_grouped = last.len() == 3 && (all_of(3) || gap == ',' && all_of(2));
        let is_gap = (gap == thousands || GAPS.contains(&gap)) && rest.split(gap).all(is_digits);
        if !(is_gap
            && is_grouped
            && (1..=3).contains(&first.len())
            && !first.starts_with('0')
            && exponent.is_empty())
        {
            return None;
        }
    }
    let mut plain = String::from(if text.starts_with(['-', '−']) {
        "-"
    } else {
        ""
    });
    plain.extend(whole.chars().filter(char::is_ascii_digit));
    plain.extend([
        if fraction.is_empty() { "" } else { "." },
        fraction,
        exponent,
    ]);
    (is_digits(fraction) && plain.parse::<f64>().is_ok()).then_some(plain.into())
}

/// Whether a `plain` number is one like 1.234, which a fourth decimal makes clear.
pub(crate) fn looks_like_thousands(plain: &str) -> bool {
    plain.contains('.') && with_mark(plain, Comma).is_some()
}

/// A plain number times a power of ten, with no rounding on the way.
pub(crate) fn shifted(plain: &str, places: i32) -> Option<String> {
    let (digits, exponent) = plain.split_once(['e', 'E']).unwrap_or((plain, "0"));
    digits.parse::<f64>().ok()?;
    Some(format!(
        "{digits}e{}",
        exponent.parse::<i32>().ok()?.checked_add(places)?
    ))
}

/// What the numbers of a file or column show of its decimal mark.
#[derive(Clone, Copy, Default)]
pub(crate) struct DecimalEvidence {
    point: bool,
    comma: bool,
    /// Whether any number has a comma, to whatever end.
    any_comma: bool,
}

impl DecimalEvidence {
    pub(crate) fn observe(&mut self, text: &str) {
        if has_plain_point(text) {
            self.point = true;
            return;
        }
        if !text.bytes().any(|byte| byte == b'.' || byte == b',') {
            return;
        }
        let [point, comma] = [Point, Comma].map(|mark| with_mark(text, mark).is_some());
        self.point |= point && !comma;
        self.comma |= comma && !point;
        self.any_comma |= (point || comma) && text.contains(',');
    }

    pub(crate) fn join(self, other: Self) -> Self {
        Self {
            point: self.point || other.point,
            comma: self.comma || other.comma,
            any_comma: self.any_comma || other.any_comma,
        }
    }

    pub(crate) fn shown(self) -> Option<DecimalMark> {
        (self.point != self.comma).then_some(if self.point { Point } else { Comma })
    }
}

/// How to read the numbers that fit both marks. The default refuses `1,234`, and reads `1.234` as
/// it is.
#[derive(Clone, Copy)]
pub(crate) struct NumberFormat {
    /// For those like `1.234`.
    with_point: Option<DecimalMark>,
    /// For those like `1,234`.
    with_comma: Option<DecimalMark>,
}

impl Default for NumberFormat {
    fn default() -> Self {
        Self::given(None)
    }
}

impl NumberFormat {
    /// For settings, in which a point is always a decimal point.
    pub(crate) fn given(mark: Option<DecimalMark>) -> Self {
        Self {
            with_point: Some(Point),
            with_comma: mark,
        }
    }

    /// For a column of a table. A sheet of a workbook has no `separator`.
    pub(crate) fn of(
        column: DecimalEvidence,
        file: DecimalEvidence,
        given: Option<DecimalMark>,
        separator: Option<char>,
    ) -> Self {
        let mark = column.shown().or(file.shown()).or(given);
        let with_point = match separator {
            Some(',') if !file.any_comma => Some(Point),
            // Between commas, a decimal comma is as likely a slip as the file's habit.
            Some(',') if mark == Some(Comma) => given,
            Some(',') => mark.or((!file.comma).then_some(Point)),
            _ => mark,
        };
        Self {
            with_point,
            with_comma: mark,
        }
    }

    /// `number` with this format's decimal mark, in a form that can be read in only one way.
    pub(crate) fn write(self, number: f64) -> String {
        let mut text = number.to_string();
        if looks_like_thousands(&text) {
            text.push('0');
        }
        match self.with_comma {
            Some(Comma) => text.replace('.', ","),
            _ => text,
        }
    }

    /// `text` in the plain form, or as it is if it is no number.
    pub(crate) fn plain(self, text: &str) -> Parsed<Cow<'_, str>> {
        if is_digits(text) || has_plain_point(text) {
            return Ok(text.into());
        }
        match [Point, Comma].map(|mark| with_mark(text, mark)) {
            [Some(point), Some(comma)] if point != comma => {
                let mark = if text.contains(',') {
                    self.with_comma
                } else {
                    self.with_point
                };
                match mark {
                    Some(Point) => Ok(point),
                    Some(Comma) => Ok(comma),
                    None => wrong(unknown_mark(&point, &comma)),
                }
            }
            [point, comma] => Ok(point.or(comma).unwrap_or(text.into())),
        }
    }
}

/// For a number that is `point` with the one mark, and `comma` with the other.
fn unknown_mark(point: &str, comma: &str) -> Message {
    let finding = format!(
        "the decimal mark cannot be told: this is {point} with a decimal point, and {comma} with \
         a decimal comma"
    );
    Message::new(finding)
        .text("; give ")
        .option_with("decimal", "point")
        .text(" or ")
        .option_with("decimal", "comma")
}
