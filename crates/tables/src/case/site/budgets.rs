//! The budgets: a limit on planned spending in each period.

use opportune_model::Budget;

use crate::base::diagnostic::{Checked, Diagnostics};
use crate::case::parts::roster::{Roster, Scope};
use crate::case::time::period::{Period, Timeline, from_start};
use crate::sheet::schema::Schema;
use crate::sheet::table::{Row, Table};
use crate::storage::file::File;
use crate::value::cell;

const SCHEMA: Schema = Schema {
    known: &["from", "to", "limit", "unit", "type"],
    required: &[&["from"], &["to"], &["limit"]],
};

pub(super) fn read_budgets(
    file: &File,
    roster: &Roster,
    time: Checked<Timeline<'_>>,
    diagnostics: &mut Diagnostics,
) -> Checked<Vec<(Scope, Budget)>> {
    let table = Table::read(file, &SCHEMA.with_types(roster.has_types()), diagnostics)?;
    let budgets = table.rows().filter_map(|row| {
        let budget = budget(row, time, diagnostics).ok()?;
        Some((roster.scope_of(row, diagnostics).ok()?, budget?))
    });
    Ok(budgets.collect())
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
