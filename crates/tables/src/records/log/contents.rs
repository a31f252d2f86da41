//! What a log holds, and how it was understood.

use crate::base::diagnostic::Diagnostic;
use crate::records::contents::TakenColumn;
use crate::records::days::date_of;

/// What an event in a log does to its part.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum EventMeaning {
    /// It failed, and was renewed.
    Failed,
    /// It was replaced before it failed.
    Replaced,
    /// It is as old as it was.
    Ignored,
}

impl EventMeaning {
    /// `failed`, `replaced` or `ignored`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Failed => "failed",
            Self::Replaced => "replaced",
            Self::Ignored => "ignored",
        }
    }
}

/// One word or code of a log's event column.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct EventWord {
    /// As it is written.
    pub word: String,
    /// What it was taken to mean.
    pub meaning: EventMeaning,
    /// The rows that have it.
    pub rows: usize,
}

/// How one table of a log was read.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct LogTable {
    /// Its name.
    pub file: String,
    /// Its rows, without the header.
    pub rows: usize,
    /// The columns that were read.
    pub columns: Vec<TakenColumn>,
    /// The titles of the others.
    pub unused: Vec<String>,
    /// The words of its event column, from the commonest.
    pub words: Vec<EventWord>,
    /// What every row means, if it has no such column.
    pub meaning: Option<EventMeaning>,
}

/// All that was done to one part on one day, after which it was new.
#[doc(hidden)]
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Renewal {
    pub part: usize,
    pub unit: usize,
    /// A day's number, or a step's.
    pub time: i64,
    pub has_failed: bool,
    pub group: Option<usize>,
    pub cost: Option<f64>,
}

/// The costs that a table gives for a kind of part.
#[doc(hidden)]
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct GivenCosts {
    pub replace_cost: Option<f64>,
    pub failure_cost: Option<f64>,
}

#[doc(hidden)]
#[derive(Debug, Clone)]
pub struct EventLog {
    /// One empty name, if the log has no column of them.
    pub units: Vec<String>,
    pub parts: Vec<String>,
    pub groups: Vec<String>,
    /// In order of part, unit and time. There is at least one, and none is after `until`.
    pub renewals: Vec<Renewal>,
    /// Whether times are days, and not steps.
    pub is_dated: bool,
    pub since: Option<i64>,
    pub until: i64,
    /// By part.
    pub costs: Vec<GivenCosts>,
    pub currency: Option<String>,
    pub tables: Vec<LogTable>,
    pub notes: Vec<Diagnostic>,
}

impl EventLog {
    /// A `time` as a case would give it.
    pub fn label(&self, time: i64) -> String {
        label(time, self.is_dated)
    }
}

pub(super) fn label(time: i64, is_dated: bool) -> String {
    match is_dated {
        true => date_of(time).to_string(),
        false => time.to_string(),
    }
}
