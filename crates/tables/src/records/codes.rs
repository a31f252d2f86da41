//! Words and numbers that a caller lists, such as the codes for "no value".

use crate::base::diagnostic::{Diagnostics, Place};
use crate::base::spelling::name_key;
use crate::base::text::counted;
use crate::sheet::free_form::{FreeFormRow, FreeFormTable};

/// What programs write where they have no value.
const USUAL_MISSING: [&str; 9] = ["NA", "N/A", "#N/A", "NaN", "NaT", "NULL", "\\N", "-", "?"];

/// A word matches in any letter case, and a number however it is written.
pub(super) struct Codes {
    words: Vec<String>,
    numbers: Vec<f64>,
}

impl Codes {
    pub(super) fn new(codes: &[String]) -> Self {
        let words = Vec::from_iter(codes.iter().map(|code| code.trim().to_owned()));
        let numbers = words.iter().filter_map(|word| word.parse().ok());
        Self {
            numbers: numbers.collect(),
            words,
        }
    }

    /// The caller's codes for "no value", and the usual ones.
    pub(super) fn of_missing(codes: &[String]) -> Self {
        let mut missing = Self::new(codes);
        missing.words.extend(USUAL_MISSING.map(str::to_owned));
        missing
    }

    pub(super) fn is_empty(&self) -> bool {
        self.words.is_empty()
    }

    /// Whether a cell has one of them.
    pub(super) fn has(&self, row: FreeFormRow<'_>, column: usize) -> bool {
        let text = row.text(column);
        self.words
            .iter()
            .any(|word| word.eq_ignore_ascii_case(text))
            || self.has_number(row.table(), row.cell(column).text)
    }

    fn has_number(&self, table: &FreeFormTable, text: &str) -> bool {
        !self.numbers.is_empty()
            && table
                .number(text)
                .is_ok_and(|number| self.numbers.contains(&number))
    }

    /// Whether one of them describes this `text`. A `*` in a word stands for any letters.
    pub(super) fn describe(&self, table: &FreeFormTable, text: &str) -> bool {
        let key = name_key(text);
        self.words.iter().any(|word| fits(&name_key(word), &key)) || self.has_number(table, text)
    }
}

fn fits(pattern: &str, text: &str) -> bool {
    let Some((start, rest)) = pattern.split_once('*') else {
        return pattern == text;
    };
    let (middle, end) = rest.rsplit_once('*').unwrap_or(("", rest));
    let inside = text
        .strip_prefix(start)
        .and_then(|own| own.strip_suffix(end));
    let mut pieces = middle.split('*');
    inside
        .and_then(|own| pieces.try_fold(own, |own, piece| Some(own.split_once(piece)?.1)))
        .is_some()
}

/// The rows that are left out for one reason, which get one note.
#[derive(Default)]
pub(super) struct LeftOut<'a> {
    first: Option<Place<'a>>,
    rows: usize,
}

impl<'a> LeftOut<'a> {
    pub(super) fn add(&mut self, place: Place<'a>) {
        self.first.get_or_insert(place);
        self.rows += 1;
    }

    pub(super) fn note(&self, reason: &str, diagnostics: &mut Diagnostics) {
        let Some(place) = self.first else {
            return;
        };
        let message = match self.rows - 1 {
            0 => format!("{reason}, so the row was left out"),
            more => format!(
                "{reason}, so the row was left out, and likewise {}",
                counted(more, "more row")
            ),
        };
        diagnostics.note(place, message);
    }
}
