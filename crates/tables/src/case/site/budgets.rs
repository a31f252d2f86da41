//! The budgets: a limit on planned spending in each period.

use opportune_model::Budget;

use crate::base::diagnostic::{Checked, Diagnostics};
use crate::case::site::table::read_site_table;
use crate::case::time::period::{Period, Timeline, from_start};
use crate::sheet::schema::Schema;
use crate::sheet::table::Row;
use crate::storage::file::File;
use crate::value::cell;

const SCHEMA: Schema = Schema {
    known: &["from", "to", "limit", "unit"],
    required: &[&["from"], &["to"], &["limit"]],
};

pub(super) fn read_budgets(
    file: &File,
    time: Checked<Timeline<'_>>,
    diagnostics: &mut Diagnostics,
) -> Checked<Vec<Budget>> {
    let table = read_site_table(file, &SCHEMA, diagnostics)?;
    Ok(table
        .rows()
        .filter_map(|row| budget(row, time, diagnostics).ok()?)
        .collect())
}

/// `None` for a period that is over.
fn budget(
    row: Row<'_>,
    time: Checked<Timeline<'_>>,
    diagnostics: &mut Diagnostics,
) -> Checked<Option<Budget>> {
    row.check_width(diagnostics)?;
    let period = Period::of_columns(row, time, diagnostics);
    let limit = row.required(
        "limit",
        "give the most that may be spent in the period",
        cell::amount,
        diagnostics,
    );
    let period = period?;
    let clock = time?.clock;
    if period.begun.is_empty() && period.first >= 0 {
        let message = format!(
            "no {} of the plan begins in this period, so nothing can be spent in it; join it to \
             the one before, or plan in shorter steps",
            clock.step_name()
        );
        return Err(diagnostics.error(period.place, message));
    }
    let (Some(steps), limit) = (from_start(period.begun), limit?) else {
        return Ok(None);
    };
    if period.first < 0 {
        let message = format!(
            "this period began before the start ({}), so its limit is taken as what is left; \
             lower it by what has been spent",
            clock.label(0)
        );
        diagnostics.note(row.place("limit"), message);
    }
    Ok(Some(Budget::new(steps, limit)))
}
