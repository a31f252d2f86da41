//! What the cells of an event column mean.

use rustc_hash::FxHashMap;

use crate::base::diagnostic::{Checked, Diagnostics, Reported};
use crate::base::message::Message;
use crate::base::spelling::{compact, folded};
use crate::base::text::quoted;
use crate::records::codes::Codes;
use crate::records::lifetimes::columns::LifetimeColumns;
use crate::records::record_file::RecordFile;
use crate::sheet::free_form::FreeFormRow;

const WORDS: [(Outcome, &[&str]); 4] = [
    (
        Outcome::Failed,
        &["f", "fail", "failed", "failure", "exact", "uncensored"],
    ),
    (
        Outcome::Working,
        &[
            "s",
            "c",
            "r",
            "working",
            "running",
            "in_service",
            "survived",
            "censored",
            "censor",
            "susp",
            "suspended",
            "suspension",
            "right",
            "right_censored",
        ],
    ),
    (Outcome::FailedBefore, &["l", "left", "left_censored"]),
    (
        Outcome::FailedBetween,
        &["i", "interval", "interval_censored"],
    ),
];

/// Titles under which 1 means that the part had not failed.
const OF_SURVIVORS: &[&str] = &[
    "suspended",
    "suspension",
    "working",
    "stillworking",
    "running",
    "survived",
    "alive",
    "inservice",
];

/// Titles under which programs differ on what 1 means.
const UNCLEAR: &[&str] = &["censor", "censoring", "cens"];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Outcome {
    Failed,
    Working,
    FailedBefore,
    FailedBetween,
}

/// What 1, yes and true mean in a column.
#[derive(Clone, Copy, PartialEq)]
enum Flag {
    Failed,
    /// The caller has said so.
    Censored,
    CensoredByTitle,
    /// The title is unclear, but the caller gave it as the event.
    LikelyFailed,
    Unclear,
}

pub(super) struct Outcomes<'a> {
    source: &'a RecordFile,
    pub(super) column: usize,
    failed: Codes,
    working: Codes,
    flag: Flag,
    known: FxHashMap<&'a str, Checked<Outcome>>,
}

impl<'a> Outcomes<'a> {
    pub(super) fn new(source: &'a RecordFile, column: usize, given: &LifetimeColumns) -> Self {
        let title = compact(source.title(column));
        let is_negated = ["uncensored", "notcensored", "noncensored"]
            .iter()
            .any(|word| title.contains(word));
        let flag = if given.censored.is_some() {
            Flag::Censored
        } else if title.contains("censored") && !is_negated
            || source.is_titled(column, OF_SURVIVORS)
        {
            Flag::CensoredByTitle
        } else if !source.is_titled(column, UNCLEAR) {
            Flag::Failed
        } else if given.event.is_some() {
            Flag::LikelyFailed
        } else {
            Flag::Unclear
        };
        Self {
            source,
            column,
            failed: Codes::new(&given.failed),
            working: Codes::new(&given.working),
            flag,
            known: FxHashMap::default(),
        }
    }

    /// A word that means nothing gets its error once, in the first row that has it.
    pub(super) fn of_row(
        &mut self,
        row: FreeFormRow<'a>,
        diagnostics: &mut Diagnostics,
    ) -> Checked<Outcome> {
        let text = row.text(self.column);
        if let Some(&outcome) = self.known.get(text) {
            return outcome;
        }
        let outcome = self.meaning(row, diagnostics);
        self.known.insert(text, outcome);
        outcome
    }

    fn meaning(&self, row: FreeFormRow<'_>, diagnostics: &mut Diagnostics) -> Checked<Outcome> {
        let table = &self.source.table;
        let text = row.cell(self.column).text;
        if self.failed.describe(table, text) {
            return Ok(Outcome::Failed);
        }
        if self.working.describe(table, text) {
            return Ok(Outcome::Working);
        }
        let word = folded(text);
        match (word.as_str(), table.number(text)) {
            ("yes" | "y" | "true", _) | (_, Ok(1.0)) => return self.of_flag(true, diagnostics),
            ("no" | "n" | "false", _) | (_, Ok(0.0)) => return self.of_flag(false, diagnostics),
            _ => {}
        }
        if let Some((outcome, _)) = WORDS.iter().find(|(_, own)| own.contains(&word.as_str())) {
            return Ok(*outcome);
        }
        let mut message = Message::new(
            "write 1 or failed for a failure, and 0 or working for a part that had not failed",
        );
        if !text.is_empty() {
            message = message
                .text("; or say what this means with ")
                .option_with("failed", quoted(text))
                .text(" or ")
                .option_with("working", quoted(text));
        }
        Err(diagnostics.error(row.place(self.column), message))
    }

    /// A 1 or a 0 that the caller has not listed.
    fn of_flag(&self, is_set: bool, diagnostics: &mut Diagnostics) -> Checked<Outcome> {
        let has_failed = match (self.failed.is_empty(), self.working.is_empty()) {
            (false, true) => false,
            (true, false) => true,
            _ => is_set == self.one_means_failed(diagnostics)?,
        };
        Ok(match has_failed {
            true => Outcome::Failed,
            false => Outcome::Working,
        })
    }

    fn one_means_failed(&self, diagnostics: &mut Diagnostics) -> Result<bool, Reported> {
        let place = self.source.place().column(self.source.title(self.column));
        let unless = |taken: &str, value: u8| {
            Message::new(format!("{taken}; if not, give ")).option_with("failed", value)
        };
        match self.flag {
            Flag::Failed | Flag::Censored => {}
            Flag::CensoredByTitle => {
                let taken = "by this title, 1 was taken to mean that the part had not failed";
                diagnostics.note(place, unless(taken, 1));
            }
            Flag::LikelyFailed => {
                diagnostics.note(place, unless("1 was taken to mean a failure", 0));
            }
            Flag::Unclear => {
                let message = Message::new("under this title, 1 can mean failed or not; give ")
                    .option_with("failed", 1)
                    .text(" or ")
                    .option_with("failed", 0);
                return Err(diagnostics.error(place, message));
            }
        }
        Ok(matches!(self.flag, Flag::Failed | Flag::LikelyFailed))
    }
}
