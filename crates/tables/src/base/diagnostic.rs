//! What is wrong with the input, and where.

use std::collections::HashSet;
use std::fmt;
use std::hash::{DefaultHasher, Hash, Hasher};

use serde::Serialize;

use crate::base::message::{Message, Wording};
use crate::base::sheet_names::is_settings_sheet;
use crate::base::text::{counted, printable, quoted, shortened};

/// The most errors, and the most notes, that are printed.
const MOST_SHOWN: usize = 50;
/// The most errors, and the most notes, that are kept. A wrong file can have millions.
const MOST_KEPT: usize = 10_000;

/// Whether a [`Diagnostic`] stops the run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Severity {
    /// The input cannot be used.
    Error,
    /// The input was used, in a way that its author should know about.
    Note,
}

/// One problem or remark, with its place in the input.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Diagnostic {
    /// Whether it stops the run.
    pub severity: Severity,
    /// The file, unless it is about an option or the case as a whole.
    pub file: Option<String>,
    /// The row as a spreadsheet shows it, or the line of a TOML file. The first is 1.
    pub row: Option<usize>,
    /// The column, the setting or the option.
    pub column: Option<String>,
    /// What was written there, shortened if it is very long.
    pub value: Option<String>,
    /// What is wrong, and how to mend it.
    pub message: String,
    /// The option that stands in `column`, if one does.
    #[serde(skip)]
    option: Option<&'static str>,
    /// What `message` was made from, if its words depend on the front end.
    #[serde(skip)]
    template: Option<Message>,
}

impl Diagnostic {
    /// The place and the message on one line, without the severity.
    pub fn line(&self) -> String {
        match self.place().as_str() {
            "" => self.message.clone(),
            place => format!("{place}: {}", self.message),
        }
    }

    /// The same, with its `column` and `message` in a front end's `wording` for good.
    #[must_use]
    pub fn worded(&self, wording: &dyn Wording) -> Self {
        let mut worded = self.clone();
        if let Some(name) = worded.option.take() {
            worded.column = Some(wording.option(name, None));
        }
        if let Some(template) = worded.template.take() {
            worded.message = template.worded(wording);
        }
        worded
    }

    fn place(&self) -> String {
        let (row_word, column_word) = match &self.file {
            None if self.option.is_some() => ("row ", "option "),
            None => ("row ", ""),
            Some(file) if file.to_lowercase().ends_with(".toml") => ("line ", "setting "),
            Some(file) if is_settings_sheet(file) => ("row ", "setting "),
            Some(_) => ("row ", "column "),
        };
        let place = [
            self.file.clone(),
            self.row.map(|row| format!("{row_word}{row}")),
            (self.column.as_ref()).map(|column| format!("{column_word}{column}")),
            (self.value.as_ref()).map(|value| format!("value {}", quoted(value))),
        ];
        place.into_iter().flatten().collect::<Vec<_>>().join(", ")
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let place = self.place();
        f.write_str(match self.severity {
            Severity::Error => "error: ",
            Severity::Note => "note: ",
        })?;
        if !place.is_empty() {
            write!(f, "{}:\n  ", printable(&place))?;
        }
        f.write_str(&printable(&self.message))
    }
}

/// A place in the input, as exact as is known. The default is the case as a whole.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Place<'a> {
    file: Option<&'a str>,
    row: Option<usize>,
    pub(crate) column: Option<&'a str>,
    value: Option<&'a str>,
    option: Option<&'static str>,
}

impl<'a> Place<'a> {
    pub(crate) fn file(file: &'a str) -> Self {
        Self {
            file: Some(file),
            ..Self::default()
        }
    }

    /// One of the caller's options, named as in a [`Message`].
    pub(crate) fn option(name: &'static str) -> Self {
        Self {
            column: Some(name),
            option: Some(name),
            ..Self::default()
        }
    }

    pub(crate) fn row(mut self, row: usize) -> Self {
        self.row = Some(row);
        self
    }

    pub(crate) fn column(mut self, column: &'a str) -> Self {
        self.column = Some(column);
        self
    }

    pub(crate) fn value(mut self, value: &'a str) -> Self {
        self.value = Some(value).filter(|value| !value.is_empty());
        self
    }
}

/// Stands in for a value whose error is on the list already. What depends on the value is
/// skipped in silence, so one mistake gives one message.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Reported;

pub(crate) type Checked<T> = Result<T, Reported>;

pub(crate) fn borrowed<T>(value: &Checked<T>) -> Checked<&T> {
    value.as_ref().map_err(|&reported| reported)
}

/// Every error and note of one reading.
#[derive(Clone, Debug, Default)]
pub struct Diagnostics {
    kept: Vec<Diagnostic>,
    errors: usize,
    notes: usize,
    /// The hashes of all so far. A row that holds for many units is read for each, and gets one.
    seen: HashSet<u64>,
}

impl Diagnostics {
    /// The errors and notes, by file and row. At most 10,000 of each are kept.
    pub fn iter(&self) -> std::slice::Iter<'_, Diagnostic> {
        self.kept.iter()
    }

    /// The number of errors found.
    pub fn error_count(&self) -> usize {
        self.errors
    }

    /// The same, each in a front end's `wording`.
    #[must_use]
    pub fn worded(&self, wording: &dyn Wording) -> Self {
        let kept = self.iter().map(|found| found.worded(wording)).collect();
        Self {
            kept,
            seen: HashSet::new(),
            ..*self
        }
    }

    /// Whether further errors would be printed, and so deserve a slow search for a suggestion.
    pub(crate) fn has_room(&self) -> bool {
        self.errors < 4 * MOST_SHOWN
    }

    pub(crate) fn error(&mut self, place: Place<'_>, message: impl Into<Message>) -> Reported {
        self.add(Severity::Error, place, message.into());
        Reported
    }

    pub(crate) fn note(&mut self, place: Place<'_>, message: impl Into<Message>) {
        self.add(Severity::Note, place, message.into());
    }

    fn add(&mut self, severity: Severity, place: Place<'_>, message: Message) {
        let mut hasher = DefaultHasher::new();
        (
            place.file,
            place.row,
            place.column,
            place.value,
            message.to_string(),
        )
            .hash(&mut hasher);
        if !self.seen.insert(hasher.finish()) {
            return;
        }
        let count = match severity {
            Severity::Error => &mut self.errors,
            Severity::Note => &mut self.notes,
        };
        *count += 1;
        if *count > MOST_KEPT {
            return;
        }
        self.kept.push(Diagnostic {
            severity,
            file: place.file.map(str::to_owned),
            row: place.row,
            column: place.column.map(shortened),
            value: place.value.map(shortened),
            message: message.to_string(),
            option: place.option,
            template: (!message.is_plain()).then_some(message),
        });
    }

    /// Ends a reading: the value with its notes, unless anything was an error.
    pub(crate) fn finish<T>(mut self, value: Checked<T>) -> Result<(T, Vec<Diagnostic>), Self> {
        self.kept
            .sort_by(|a, b| (&a.file, a.row).cmp(&(&b.file, b.row)));
        match value {
            Ok(value) if self.errors == 0 => Ok((value, self.kept)),
            _ => Err(self),
        }
    }
}

impl<'a> IntoIterator for &'a Diagnostics {
    type Item = &'a Diagnostic;
    type IntoIter = std::slice::Iter<'a, Diagnostic>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl fmt::Display for Diagnostics {
    /// Notes come first, so that the errors are what stays on the screen.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut lines = Vec::new();
        for (severity, count, noun) in [
            (Severity::Note, self.notes, "note"),
            (Severity::Error, self.errors, "error"),
        ] {
            let found = self.iter().filter(|found| found.severity == severity);
            lines.extend(found.take(MOST_SHOWN).map(Diagnostic::to_string));
            if count > MOST_SHOWN {
                let more = counted(count - MOST_SHOWN, &format!("more {noun}"));
                lines.push(format!("… and {more}"));
            }
        }
        f.write_str(&lines.join("\n"))
    }
}

impl std::error::Error for Diagnostics {}
