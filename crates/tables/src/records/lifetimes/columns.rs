//! Which column of a table of lifetimes holds what.

use crate::base::diagnostic::{Checked, Diagnostics};
use crate::base::message::Message;
use crate::base::spelling::{folded, misspelling_of};
use crate::records::contents::TakenColumn;
use crate::records::record_file::{RecordFile, listed};

const AGES: &[&str] = &[
    "time",
    "age",
    "life",
    "lifetime",
    "timetofailure",
    "ttf",
    "duration",
    "stateendtime",
    "operatinghours",
    "hours",
    "cycles",
    "days",
    "months",
    "years",
    "km",
];
const REMOVALS: &[&str] = &[
    "removed",
    "removal",
    "removaldate",
    "dateremoved",
    "lastseen",
    "failuredate",
    "enddate",
];
const FITTINGS: &[&str] = &[
    "fitted",
    "installed",
    "datefitted",
    "fitteddate",
    "dateinstalled",
    "installdate",
    "installationdate",
    "commissioned",
    "startdate",
];
const EVENTS: &[&str] = &[
    "event",
    "failed",
    "failure",
    "censored",
    "iscensored",
    "rightcensored",
    "suspended",
    "status",
    "state",
    "outcome",
    "censor",
    "censoring",
    "cens",
];
const COUNTS: &[&str] = &[
    "count",
    "counts",
    "quantity",
    "qty",
    "frequency",
    "freq",
    "numberinstate",
];
const LAST_OK: &[&str] = &["lastok", "lastgood", "lastworking", "lastseenworking"];
const FOUND_FAILED: &[&str] = &["foundfailed", "firstfailed"];
/// The two ends of an interval, in a table with no other time.
const ENDS: [[&str; 2]; 2] = [["left", "right"], ["lower", "upper"]];

/// Titles that may be a count, but may as well number the rows.
const MAYBE_COUNTS: &[&str] = &["n", "number", "weight", "units", "parts"];

/// The titles of the columns, where they are not the usual ones, and what their cells mean.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct LifetimeColumns {
    /// The age at failure, or when last seen working. Beside `fitted`, it is the date of that.
    pub time: Option<String>,
    /// Whether the part failed.
    pub event: Option<String>,
    /// The age when the records began. Beside `fitted`, it is the date of that; with dates and no
    /// `fitted`, it stands for `fitted`.
    pub entry: Option<String>,
    /// In place of `event`, a column in which 1 means that the part had not failed.
    pub censored: Option<String>,
    /// How many parts the row stands for.
    pub count: Option<String>,
    /// The date, or a meter's reading, at which the part was new.
    pub fitted: Option<String>,
    /// When it was last seen working.
    pub last_ok: Option<String>,
    /// When it was found failed.
    pub found_failed: Option<String>,
    /// The caller's words for a failure.
    pub failed: Vec<String>,
    /// The caller's words for a part that had not failed.
    pub working: Vec<String>,
    /// Whether every row with a time is a failure.
    pub all_failed: bool,
    /// Codes for "no value", besides the usual ones, such as `NA`.
    pub missing: Vec<String>,
    /// The date up to which parts with no date of removal have worked. The default is the table's
    /// last date.
    pub until: Option<String>,
}

/// Where those columns are in a table.
#[derive(Default)]
pub(super) struct Positions {
    pub(super) time: Option<usize>,
    pub(super) event: Option<usize>,
    pub(super) entry: Option<usize>,
    pub(super) count: Option<usize>,
    pub(super) fitted: Option<usize>,
    pub(super) last_ok: Option<usize>,
    pub(super) found_failed: Option<usize>,
    pub(super) is_dated: bool,
}

impl Positions {
    pub(super) fn find(
        source: &RecordFile,
        given: &LifetimeColumns,
        diagnostics: &mut Diagnostics,
    ) -> Checked<Self> {
        // Passing over a misspelt entry column would make the lives look too long.
        let is_misspelt = misspelling_of("entry", source.titles()).is_some();
        let entry = given.entry.as_deref().or(is_misspelt.then_some("entry"));
        let event = match &given.censored {
            Some(name) => source.choose(Some(name), &[], "censored", diagnostics),
            None if given.all_failed => Ok(None),
            None => source.choose(given.event.as_deref(), EVENTS, "event", diagnostics),
        };
        let mut choose = |name: Option<&str>, usual: &[&str], option| {
            source.choose(name, usual, option, diagnostics)
        };
        let time = choose(given.time.as_deref(), &[AGES, REMOVALS].concat(), "time");
        let entry = choose(entry, &["entry"], "entry");
        let count = choose(given.count.as_deref(), COUNTS, "count");
        let fitted = choose(given.fitted.as_deref(), &[], "fitted");
        let last_ok = choose(given.last_ok.as_deref(), LAST_OK, "last_ok");
        let found_failed = choose(given.found_failed.as_deref(), FOUND_FAILED, "found_failed");
        let mut positions = Self {
            time: time?,
            event: event?,
            entry: entry?,
            count: count?,
            fitted: fitted?,
            last_ok: last_ok?,
            found_failed: found_failed?,
            is_dated: false,
        };
        positions.settle_times(source, diagnostics)?;
        source.check_columns(&positions.used(), diagnostics)?;
        positions.check_event(source, given, diagnostics)?;
        positions.note_unused(source, diagnostics);
        Ok(positions)
    }

    /// Tells dates from ages, and finds the column that dates count from.
    fn settle_times(&mut self, source: &RecordFile, diagnostics: &mut Diagnostics) -> Checked<()> {
        if self.ends().next().is_none()
            && let Some([Some(left), Some(right)]) = ENDS
                .into_iter()
                .map(|ends| ends.map(|title| source.usual(&[title])))
                .find(|ends| ends.iter().all(Option::is_some))
        {
            self.last_ok = Some(left);
            self.found_failed = Some(right);
        }
        let end = match self.time.or(self.found_failed) {
            Some(end) => end,
            None => source.column("time", "time", diagnostics)?,
        };
        let usual_start = source.usual(FITTINGS);
        let start = self.fitted.or(self.entry).or(usual_start);
        let is_removal = source.is_titled(end, REMOVALS);
        let is_start_dated = (self.fitted.or(self.entry))
            .is_some_and(|own| source.holds_dates(own, source.is_titled(own, FITTINGS)));
        let is_interval =
            self.time.is_none() && start.is_some_and(|own| source.holds_dates(own, true));
        self.is_dated = source.holds_dates(end, is_removal || is_start_dated || is_interval);
        if self.fitted.is_none() && (self.is_dated || is_removal) {
            self.fitted = usual_start.or(self.entry.filter(|_| self.is_dated));
            self.entry = self.entry.filter(|&entry| Some(entry) != self.fitted);
        }
        if self.is_dated && self.fitted.is_none() {
            let message = Message::new(
                "these are dates, and an age needs the date on which the part was new; name that \
                 column with ",
            );
            let place = source.place().column(source.title(end));
            return Err(diagnostics.error(place, message.option("fitted")));
        }
        Ok(())
    }

    /// With no event column, any other one might be what tells failures from survivors.
    fn check_event(
        &self,
        source: &RecordFile,
        given: &LifetimeColumns,
        diagnostics: &mut Diagnostics,
    ) -> Checked<()> {
        if self.event.is_some() || self.found_failed.is_some() || given.all_failed {
            return Ok(());
        }
        if source.unused(&self.used()).is_empty() {
            let message =
                "there is no event column, so every row with a time was taken as a failure";
            diagnostics.note(source.place(), message);
            return Ok(());
        }
        let message = source
            .why_not_found("event", "event")
            .text("; or, if every row is a failure, give ")
            .option("all_failed");
        Err(diagnostics.error(source.place(), message))
    }

    fn note_unused(&self, source: &RecordFile, diagnostics: &mut Diagnostics) {
        let mut others = Vec::new();
        for column in source.unused(&self.used()) {
            let title = source.title(column);
            let (meaning, option) = if folded(title).split('_').any(|word| word == "entry") {
                ("the age when the records began", "entry")
            } else if source.is_titled(column, MAYBE_COUNTS) {
                ("how many parts a row stands for", "count")
            } else {
                others.push(title);
                continue;
            };
            let message = format!("this column was not read; if it holds {meaning}, name it with ");
            diagnostics.note(
                source.place().column(title),
                Message::new(message).option(option),
            );
        }
        // One note for each few, since a list in a message is cut short.
        for titles in others.chunks(10) {
            let message = format!(
                "columns that were not used: {}",
                listed(titles.iter().copied())
            );
            diagnostics.note(source.place(), message);
        }
    }

    /// The columns in which a life can end.
    pub(super) fn ends(&self) -> impl Iterator<Item = usize> {
        [self.time, self.last_ok, self.found_failed]
            .into_iter()
            .flatten()
    }

    fn by_purpose(&self) -> impl Iterator<Item = (&'static str, usize)> {
        let all = [
            ("fitted", self.fitted),
            ("entry", self.entry),
            ("time", self.time),
            ("last_ok", self.last_ok),
            ("found_failed", self.found_failed),
            ("event", self.event),
            ("count", self.count),
        ];
        all.into_iter()
            .filter_map(|(purpose, column)| Some((purpose, column?)))
    }

    fn used(&self) -> Vec<usize> {
        self.by_purpose().map(|(_, column)| column).collect()
    }

    pub(super) fn taken(&self, source: &RecordFile) -> Vec<TakenColumn> {
        source.taken(self.by_purpose())
    }
}
