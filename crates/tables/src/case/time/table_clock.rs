//! The times in a table that may have been written for another start than the case has now.
//!
//! In a dated case the start is step 0, so step numbers change whenever it moves. Dates don't.

use crate::base::diagnostic::{Checked, Diagnostics};
use crate::case::time::row_time::RowTime;
use crate::sheet::table::{Row, Table};
use crate::value::cell;
use crate::value::clock::{Clock, Moment};

pub(crate) struct TableClock {
    /// The offset of the table's own step 0, if a row has both a number and a date to tell it by.
    pub(crate) origin: Option<i64>,
    clock: Clock,
}

impl TableClock {
    pub(crate) fn of(table: &Table, clock: &Clock) -> Self {
        let own_clock = table.rows().find_map(|row| {
            let number = cell::whole(row.text("step")).ok()?;
            let date = cell::date(row.text("date")).ok()?;
            let origin = clock.offset_of(Moment::Date(date)).ok()? - number;
            Some(Self {
                origin: Some(origin),
                clock: clock.moved(origin)?,
            })
        });
        own_clock.unwrap_or_else(|| Self {
            origin: None,
            clock: clock.clone(),
        })
    }

    /// The clock whose step 0 is the table's own.
    pub(crate) fn clock(&self) -> &Clock {
        &self.clock
    }

    /// The time of `row`, from the start of the case.
    pub(crate) fn when(&self, row: Row<'_>, diagnostics: &mut Diagnostics) -> Checked<RowTime> {
        RowTime::of_row(row, Ok(&self.clock), diagnostics)
            .map(|when| when.later_by(self.origin.unwrap_or(0)))
    }

    /// Whether this time would read as another once the start had moved.
    pub(crate) fn moves_with_start(&self, when: RowTime) -> bool {
        self.clock.is_dated() && self.origin.is_none() && when.date.is_none()
    }
}
