//! The rows of a table of lifetimes, as ages.

use std::ops::RangeInclusive;

use opportune_deterioration::fit::{LifeEnd, LifeRecord};

use crate::base::diagnostic::{Checked, Diagnostics, Place, Reported};
use crate::base::message::Message;
use crate::base::text::quoted;
use crate::records::codes::{Codes, LeftOut};
use crate::records::contents::Records;
use crate::records::days::{date_of, day_number};
use crate::records::lifetimes::columns::{LifetimeColumns, Positions};
use crate::records::lifetimes::outcomes::{Outcome, Outcomes};
use crate::records::record_file::RecordFile;
use crate::sheet::free_form::FreeFormRow;
use crate::value::parsed::{ParseError, Parsed, wrong};
use crate::value::time_unit::TimeUnit;

const MOST_COUNT: f64 = 1e12;

/// A spreadsheet's numbers for the days from 1970 to 2064.
const RECENT_DAY_NUMBERS: RangeInclusive<f64> = 25_569.0..=60_000.0;

/// What stands for "never" at the upper end of an interval.
const ENDLESS: [&str; 4] = ["inf", "infinity", "∞", "*"];

/// The times of a row, as ages.
struct Ages {
    entry: f64,
    time: Option<f64>,
    last_ok: Option<f64>,
    found_failed: Option<f64>,
}

struct Reader<'a> {
    source: &'a RecordFile,
    columns: Positions,
    outcomes: Option<Outcomes<'a>>,
    missing: Codes,
    /// The day up to which a part with no date of removal has worked.
    until: Option<f64>,
    is_until_used: bool,
    left_out: LeftOut<'a>,
}

pub(crate) fn read(
    source: &RecordFile,
    given: &LifetimeColumns,
    diagnostics: &mut Diagnostics,
) -> Checked<Records<LifeRecord>> {
    let columns = Positions::find(source, given, diagnostics)?;
    let mut reader = Reader {
        source,
        outcomes: columns.event.map(|own| Outcomes::new(source, own, given)),
        missing: Codes::of_missing(&given.missing),
        until: end_of_records(source, &columns, given, diagnostics)?,
        is_until_used: false,
        left_out: LeftOut::default(),
        columns,
    };
    // Every row is read, even after one has failed.
    let mut verdict = Ok(());
    let mut records = Vec::new();
    for row in source.table.rows() {
        match reader.record(row, diagnostics) {
            Ok(record) => records.extend(record),
            Err(reported) => verdict = Err(reported),
        }
    }
    reader.add_notes(given, &records, diagnostics);
    verdict?;
    Ok(Records {
        columns: reader.columns.taken(source),
        ..Records::new(records, reader.columns.is_dated)
    })
}

fn end_of_records(
    source: &RecordFile,
    columns: &Positions,
    given: &LifetimeColumns,
    diagnostics: &mut Diagnostics,
) -> Checked<Option<f64>> {
    let place = Place::option("until");
    let day = |text: &str| source.table.date(text).map(day_number);
    let last = match (&given.until, columns.is_dated) {
        (None, false) => None,
        (Some(_), false) => {
            return Err(diagnostics.error(place, "the table has no dates; leave this out"));
        }
        (Some(text), true) => {
            Some(day(text).map_err(|error| error.report(place.value(text), diagnostics))?)
        }
        (None, true) => {
            let dated = Vec::from_iter(columns.ends().chain(columns.fitted));
            let rows = source.table.rows();
            let cells = rows.flat_map(|row| dated.iter().map(move |&own| row.cell(own).text));
            cells.filter_map(|text| day(text).ok()).max()
        }
    };
    Ok(last.map(|day| day as f64))
}

impl<'a> Reader<'a> {
    /// `None` if the row is left out.
    fn record(
        &mut self,
        row: FreeFormRow<'a>,
        diagnostics: &mut Diagnostics,
    ) -> Checked<Option<LifeRecord>> {
        if let Some(column) = self.lacking(row) {
            self.left_out.add(row.place(column));
            return Ok(None);
        }
        let count = self.columns.count.map_or(Ok(1), |column| {
            row.cell(column).parse(|text| self.count(text), diagnostics)
        });
        let outcome = self.outcome(row, diagnostics);
        let origin = self.origin(row, diagnostics)?;
        let mut ages = self.ages(row, origin, diagnostics)?;
        let mut outcome = outcome?;
        let is_open = ages.time.or(ages.last_ok).or(ages.found_failed).is_none();
        if let Some(until) = self.until.filter(|_| is_open)
            && outcome.is_none_or(|own| own == Outcome::Working)
        {
            ages.time = Some(self.age(until - origin).max(ages.entry));
            outcome = Some(Outcome::Working);
            self.is_until_used = true;
        }
        let column = self.columns.ends().next().ok_or(Reported)?;
        let end = life_end(&ages, outcome)
            .map_err(|error| error.report(row.place(column), diagnostics))?;
        let mut record = LifeRecord::new(ages.entry, end);
        record.count = count?;
        Ok(Some(record))
    }

    /// A column that the row needs, and in which it has a code for "no value".
    fn lacking(&self, row: FreeFormRow<'_>) -> Option<usize> {
        let columns = &self.columns;
        let has_no_end = columns.ends().all(|column| self.is_blank(row, column));
        // With dates, a part with no end is still in service.
        let ends = columns.ends().filter(|_| has_no_end && !columns.is_dated);
        let mut needed = ends
            .chain(columns.event)
            .chain(columns.count)
            .chain(columns.fitted);
        needed.find(|&column| self.missing.has(row, column))
    }

    fn is_blank(&self, row: FreeFormRow<'_>, column: usize) -> bool {
        let text = row.text(column);
        let is_endless = Some(column) == self.columns.found_failed
            && ENDLESS.iter().any(|word| word.eq_ignore_ascii_case(text));
        text.is_empty() || is_endless || self.missing.has(row, column)
    }

    fn count(&self, text: &str) -> Parsed<usize> {
        const NEED: &str = "give the number of parts that the row stands for, a whole number";
        if text.is_empty() {
            return wrong(format!("this is empty; {NEED}"));
        }
        match self.source.table.number(text)? {
            count if count.fract() == 0.0 && (0.0..=MOST_COUNT).contains(&count) => {
                Ok(count as usize)
            }
            _ => wrong(format!("{NEED} from 0 to 1e12")),
        }
    }

    /// `None` if only the times can tell.
    fn outcome(
        &mut self,
        row: FreeFormRow<'a>,
        diagnostics: &mut Diagnostics,
    ) -> Checked<Option<Outcome>> {
        let has_time = (self.columns.time).is_some_and(|column| !self.is_blank(row, column));
        let times_tell = !has_time && self.columns.found_failed.is_some() | self.columns.is_dated;
        match &mut self.outcomes {
            Some(outcomes) if !(times_tell && row.text(outcomes.column).is_empty()) => {
                outcomes.of_row(row, diagnostics).map(Some)
            }
            _ => Ok(None),
        }
    }

    /// The day or the reading at which the part was new.
    fn origin(&self, row: FreeFormRow<'_>, diagnostics: &mut Diagnostics) -> Checked<f64> {
        let Some(column) = self.columns.fitted else {
            return Ok(0.0);
        };
        let parse = |text| match text {
            "" => wrong("this is empty; say when the part was new"),
            _ => self.moment(text),
        };
        row.cell(column).parse(parse, diagnostics)
    }

    fn moment(&self, text: &str) -> Parsed<f64> {
        let table = &self.source.table;
        if self.columns.is_dated {
            let day = day_number(table.date(text)?) as f64;
            if self.until.is_some_and(|until| day > until) {
                let message = Message::new("this is after the end of the records; correct it, or ");
                return wrong(message.option("until"));
            }
            return Ok(day);
        }
        match table.number(text) {
            Ok(time) if time.abs() > 1e100 => wrong("this is too large; the most is 1e100"),
            Err(ParseError::Invalid(message)) if !text.contains(char::is_numeric) => wrong(
                message
                    .text(". If it means \"no value\", give ")
                    .option_with("missing", quoted(text)),
            ),
            time => time,
        }
    }

    /// Dated records count in years.
    fn age(&self, elapsed: f64) -> f64 {
        match self.columns.is_dated {
            true => elapsed / TimeUnit::Year.days(),
            false => elapsed,
        }
    }

    /// The age in a cell, if it has one.
    fn age_in(
        &self,
        row: FreeFormRow<'_>,
        column: Option<usize>,
        origin: f64,
        diagnostics: &mut Diagnostics,
    ) -> Checked<Option<f64>> {
        let Some(column) = column.filter(|&column| !self.is_blank(row, column)) else {
            return Ok(None);
        };
        let is_entry = Some(column) == self.columns.entry;
        let parse = |text| match (self.moment(text)? - origin, self.columns.fitted) {
            (elapsed @ 0.0.., _) => Ok(self.age(elapsed)),
            // The part was fitted after the records began.
            (_, Some(_)) if is_entry => Ok(0.0),
            (_, Some(fitted)) => wrong(format!(
                "this is before the part was new, by the column {}; correct one of them",
                quoted(self.source.title(fitted))
            )),
            (_, None) => wrong(
                Message::new(
                    "an age cannot be negative; write 0 or more. If it means \"no value\", give ",
                )
                .option_with("missing", text),
            ),
        };
        row.cell(column).parse(parse, diagnostics).map(Some)
    }

    fn ages(
        &self,
        row: FreeFormRow<'_>,
        origin: f64,
        diagnostics: &mut Diagnostics,
    ) -> Checked<Ages> {
        let columns = &self.columns;
        let [entry, time, last_ok, found_failed] = [
            columns.entry,
            columns.time,
            columns.last_ok,
            columns.found_failed,
        ]
        .map(|column| self.age_in(row, column, origin, diagnostics));
        let ages = Ages {
            entry: entry?.unwrap_or(0.0),
            time: time?,
            last_ok: last_ok?,
            found_failed: found_failed?,
        };
        let mut ends = [ages.time, ages.found_failed, ages.last_ok]
            .into_iter()
            .flatten();
        match columns.entry {
            Some(column) if ends.next().is_some_and(|end| end < ages.entry) => {
                let message = match columns.fitted {
                    Some(_) => "the entry is later than the row's time; correct one of them",
                    None => {
                        "the entry is later than the row's time; both are ages, counted from when \
                         the part was new"
                    }
                };
                Err(diagnostics.error(row.place(column), message))
            }
            _ => Ok(ages),
        }
    }

    fn add_notes(
        &self,
        given: &LifetimeColumns,
        records: &[LifeRecord],
        diagnostics: &mut Diagnostics,
    ) {
        let place = self.source.place();
        self.left_out.note("this means \"no value\"", diagnostics);
        if let Some(until) = self
            .until
            .filter(|_| self.is_until_used && given.until.is_none())
        {
            let message = format!(
                "parts with no date of removal were taken to work until {}, the table's last \
                 date; if the records end later, give ",
                date_of(until as i64)
            );
            diagnostics.note(place, Message::new(message).option("until"));
        }
        let is_day_number = |time: f64| time.fract() == 0.0 && RECENT_DAY_NUMBERS.contains(&time);
        if let (Some(entry), None) = (self.columns.entry, self.columns.fitted)
            && !records.is_empty()
            && records.iter().all(|record| is_day_number(record.entry))
        {
            let title = self.source.title(entry);
            let message = Message::new(
                "these were read as ages, but look like a spreadsheet's numbers for dates; if they \
                 are the days of fitting, give ",
            );
            diagnostics.note(
                place.column(title),
                message.option_with("fitted", quoted(title)),
            );
        }
    }
}

/// What a row's `ages` say, given its `outcome` if it has one.
fn life_end(ages: &Ages, outcome: Option<Outcome>) -> Parsed<LifeEnd> {
    let Some(latest) = ages.found_failed.or(ages.time).or(ages.last_ok) else {
        return wrong(
            "this is empty; give the age at which the part failed or was last seen working",
        );
    };
    // Beside a time of finding, the plain time is the other end of the interval.
    let lower = ages
        .last_ok
        .or(ages.time.filter(|_| ages.found_failed.is_some()));
    let upper = ages.found_failed.or(ages.time);
    let last_ok = match (outcome, lower, upper) {
        (Some(Outcome::Working), ..) => {
            return Ok(LifeEnd::Working(ages.time.or(lower).unwrap_or(latest)));
        }
        (None, _, None) => return Ok(LifeEnd::Working(latest)),
        (Some(Outcome::FailedBefore), ..) => ages.entry,
        (_, Some(lower), Some(_)) => lower.max(ages.entry),
        (_, None, _) if ages.found_failed.is_some() => ages.entry,
        (None | Some(Outcome::Failed), None, _) => latest,
        _ => {
            return wrong(
                Message::new("a failure between two times needs both; name their columns with ")
                    .option("last_ok")
                    .text(" and ")
                    .option("found_failed"),
            );
        }
    };
    if last_ok > latest {
        wrong("the part was found failed before it was last seen working; correct one of the times")
    } else if last_ok == latest {
        Ok(LifeEnd::Failed(latest))
    } else {
        Ok(LifeEnd::Between {
            last_ok,
            found_failed: latest,
        })
    }
}
