//! The `step` and `date` columns of the history and of plans.

use jiff::civil::Date;

use crate::base::diagnostic::{Checked, Diagnostics, Place};
use crate::sheet::table::Row;
use crate::value::cell;
use crate::value::clock::{Clock, Moment};

/// The time of a row.
#[derive(Clone, Copy)]
pub(crate) struct RowTime {
    /// Steps from the start of the plan.
    pub(crate) offset: i64,
    /// Orders the rows of one step.
    pub(crate) date: Option<Date>,
    column: &'static str,
}

impl RowTime {
    pub(crate) fn of_row(
        row: Row<'_>,
        clock: Checked<&Clock>,
        diagnostics: &mut Diagnostics,
    ) -> Checked<Self> {
        let step = row.optional("step", cell::moment, diagnostics);
        let date = row.optional("date", cell::date, diagnostics);
        let step = step?;
        let date = date?;
        let (column, moment) = match (step, date) {
            (Some(step), _) => ("step", step),
            (None, Some(date)) => ("date", Moment::Date(date)),
            (None, None) => {
                let place = row.place(if row.has("step") { "step" } else { "date" });
                return Err(diagnostics.error(place, "the cell is empty; give a step or a date"));
            }
        };
        let clock = clock?;
        let offset = clock
            .offset_of(moment)
            .map_err(|error| error.report(row.place(column), diagnostics))?;
        if let Some(date) = date
            && let Ok(by_date) = clock.offset_of(Moment::Date(date))
            && by_date != offset
        {
            let message = format!(
                "this date is in step {by_date}, but the row says step {offset}; correct one of \
                 them, or empty it"
            );
            return Err(diagnostics.error(row.place("date"), message));
        }
        Ok(Self {
            offset,
            date: date.or(moment.date()),
            column,
        })
    }

    /// The same time, counted from a start that lies `steps` earlier.
    pub(crate) fn later_by(self, steps: i64) -> Self {
        Self {
            offset: self.offset + steps,
            ..self
        }
    }

    /// The cell of `row` that gave the time.
    pub(crate) fn place<'a>(self, row: Row<'a>) -> Place<'a> {
        row.place(self.column)
    }
}
