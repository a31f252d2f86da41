//! The stretch of time that a row is about: one step, a range in one cell, or `from` and `to`.

use std::ops::Range;

use crate::base::diagnostic::{Checked, Diagnostics, Place};
use crate::case::time::row_time::RowTime;
use crate::sheet::table::Row;
use crate::value::cell::{self, Cell};
use crate::value::clock::{Clock, Moment};
use crate::value::day_numbers::DateSystem;
use crate::value::parsed::{Parsed, wrong};

/// In a dated case, a step number from here on is more likely a year or a spreadsheet's date.
const FIRST_YEAR: i64 = 1900;

/// What a table's times are read against.
#[derive(Clone, Copy)]
pub(crate) struct Timeline<'a> {
    pub(crate) clock: &'a Clock,
    pub(crate) horizon: usize,
}

/// Steps from the start, so past ones are negative.
pub(crate) struct Period<'a> {
    /// The steps that begin within it, since work is done as its step begins.
    pub(crate) begun: Range<i64>,
    /// The step that contains its first day.
    pub(crate) first: i64,
    /// Whether it is a range of dates that begins or ends within a step.
    pub(crate) cuts_a_step: bool,
    /// The cell that gives its beginning.
    pub(crate) place: Place<'a>,
}

impl<'a> Period<'a> {
    pub(crate) fn of_row(
        row: Row<'a>,
        time: Checked<Timeline<'_>>,
        diagnostics: &mut Diagnostics,
    ) -> Checked<Self> {
        let filled = |columns: [&'static str; 2]| {
            columns
                .into_iter()
                .find(|column| !row.text(column).is_empty())
        };
        let is_range = |column: &&str| cell::range_ends(row.text(column)).is_some();
        let twice = "the row gives its time twice; keep one of step, date, or from and to";
        match (filled(["step", "date"]), filled(["from", "to"])) {
            (Some(_), Some(column)) => Err(diagnostics.error(row.place(column), twice)),
            (None, Some(_)) => Self::of_columns(row, time, diagnostics),
            (None, None) if !row.has("step") && !row.has("date") => {
                Self::of_columns(row, time, diagnostics)
            }
            _ => match ["step", "date"].into_iter().find(is_range) {
                Some(column) if !row.text("step").is_empty() && !row.text("date").is_empty() => {
                    Err(diagnostics.error(row.place(column), twice))
                }
                Some(column) => Self::of_cell(row, column, time, diagnostics),
                None => Self::of_step(row, time, diagnostics),
            },
        }
    }

    pub(crate) fn of_columns(
        row: Row<'a>,
        time: Checked<Timeline<'_>>,
        diagnostics: &mut Diagnostics,
    ) -> Checked<Self> {
        let system = row.date_system();
        let from = row.filled("from", "give the first step or date", diagnostics);
        let from = from.and_then(|from| Bound::read(from, cell::moment, system, time, diagnostics));
        let to = row.filled("to", "give the last step or date", diagnostics);
        let to = to.and_then(|to| Bound::read(to, cell::moment, system, time, diagnostics));
        Self::between(from?, to?, time?.clock, diagnostics)
    }

    fn of_cell(
        row: Row<'a>,
        column: &'static str,
        time: Checked<Timeline<'_>>,
        diagnostics: &mut Diagnostics,
    ) -> Checked<Self> {
        let parse: fn(&str) -> Parsed<Moment> = match column {
            "date" => |text| cell::date(text).map(Moment::Date),
            _ => cell::moment,
        };
        let place = row.place(column);
        let ends = cell::range_ends(row.text(column)).unwrap_or_default();
        let [from, to] = ends.map(|text| Cell { text, place });
        let from = Bound::read(from, parse, row.date_system(), time, diagnostics)?;
        let to = Bound::read(to, parse, row.date_system(), time, diagnostics)?;
        Self::between(from, to, time?.clock, diagnostics)
    }

    fn of_step(
        row: Row<'a>,
        time: Checked<Timeline<'_>>,
        diagnostics: &mut Diagnostics,
    ) -> Checked<Self> {
        let when = RowTime::of_row(row, time.map(|time| time.clock), diagnostics)?;
        let first = when.offset;
        let place = when.place(row);
        if when.date.is_none() {
            time?
                .check_number(first)
                .map_err(|error| error.report(place, diagnostics))?;
        }
        Ok(Self {
            begun: first..first + 1,
            first,
            cuts_a_step: false,
            place,
        })
    }

    fn between(
        from: Bound<'a>,
        to: Bound<'a>,
        clock: &Clock,
        diagnostics: &mut Diagnostics,
    ) -> Checked<Self> {
        let dates = from.moment.date().zip(to.moment.date());
        if dates.map_or(to.offset < from.offset, |(from, to)| to < from) {
            return Err(diagnostics.error(
                to.place,
                "the range ends before it begins; give the earlier time first",
            ));
        }
        let begins_late = from
            .moment
            .date()
            .is_some_and(|date| Some(date) != clock.first_day(from.offset));
        let ends_early = to
            .moment
            .date()
            .is_some_and(|date| Some(date) != clock.last_day(to.offset));
        Ok(Self {
            begun: from.offset + i64::from(begins_late)..to.offset + 1,
            first: from.offset,
            cuts_a_step: begins_late || ends_early,
            place: from.place,
        })
    }

    /// The steps that begin within it or, if none does, the one that contains it.
    pub(crate) fn steps(&self) -> Range<i64> {
        if self.begun.is_empty() {
            self.first..self.first + 1
        } else {
            self.begun.clone()
        }
    }
}

/// Those of `steps` that are not in the past, if there are any.
pub(crate) fn from_start(steps: Range<i64>) -> Option<Range<usize>> {
    Some(steps.start.max(0) as usize..steps.end.max(0) as usize).filter(|steps| !steps.is_empty())
}

/// One end of a range.
struct Bound<'a> {
    moment: Moment,
    offset: i64,
    place: Place<'a>,
}

impl<'a> Bound<'a> {
    fn read(
        cell: Cell<'a>,
        parse: impl FnOnce(&str) -> Parsed<Moment>,
        system: DateSystem,
        time: Checked<Timeline<'_>>,
        diagnostics: &mut Diagnostics,
    ) -> Checked<Self> {
        cell.parse(
            |text| Self::at(parse(text)?, cell.place, system, time?),
            diagnostics,
        )
    }

    fn at(
        mut moment: Moment,
        place: Place<'a>,
        system: DateSystem,
        time: Timeline<'_>,
    ) -> Parsed<Self> {
        if let Moment::Number(number) = moment {
            match system.date(number as f64).filter(|_| time.clock.is_dated()) {
                Some(date) => moment = Moment::Date(date),
                None => time.check_number(number)?,
            }
        }
        let offset = time.clock.offset_of(moment)?;
        Ok(Self {
            moment,
            offset,
            place,
        })
    }
}

impl Timeline<'_> {
    pub(crate) fn check_number(self, number: i64) -> Parsed<()> {
        if self.clock.is_dated() && number >= FIRST_YEAR.max(self.horizon as i64) {
            return wrong(format!(
                "this would be step {number}, past the horizon; if it is a year or a day, write a \
                 whole date, such as 2027-12-31"
            ));
        }
        Ok(())
    }
}
