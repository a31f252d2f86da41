//! The budgets: a limit on planned spending in each period, for each unit or for all together.

use std::ops::Range;

use crate::base::diagnostic::{Checked, Diagnostics};
use crate::case::parts::roster::{Roster, Scope};
use crate::case::site::recorded::RecordedWork;
use crate::case::time::period::{Period, Timeline, from_start};
use crate::sheet::schema::Schema;
use crate::sheet::table::{Row, Table};
use crate::storage::file::File;
use crate::value::cell;
use crate::value::clock::Clock;

const SCHEMA: Schema = Schema {
    known: &["from", "to", "limit", "unit", "scope", "type"],
    required: &[&["from"], &["to"], &["limit"]],
};

/// A row whose period is not over.
#[derive(Clone)]
pub(super) struct BudgetRow {
    pub(super) scope: Scope,
    /// Whether the units of its scope have the limit together, and not each by itself.
    pub(super) is_shared: bool,
    pub(super) steps: Range<usize>,
    pub(super) limit: f64,
    /// Recorded work counts against it from so many steps before the start, if any does.
    pub(super) counts_from: Option<usize>,
}

pub(super) fn read_budgets(
    file: &File,
    roster: &Roster,
    time: Checked<Timeline<'_>>,
    recorded: &RecordedWork,
    diagnostics: &mut Diagnostics,
) -> Checked<Vec<BudgetRow>> {
    let table = Table::read(file, &SCHEMA.with_types(roster.has_types()), diagnostics)?;
    let budgets = table.rows().filter_map(|row| {
        let (mut budget, period) = budget(row, roster, time, diagnostics).ok()??;
        let since_beginning = usize::try_from(-period.begun.start).ok();
        // The limit of a unit is what was left at the case's own start.
        budget.counts_from = match budget.is_shared {
            true => since_beginning,
            false => recorded
                .moved_by
                .zip(since_beginning)
                .map(|(one, other)| one.min(other)),
        };
        if let Some(message) = note(
            &budget,
            period.first < 0,
            roster,
            recorded,
            time.ok()?.clock,
        ) {
            diagnostics.note(row.place("limit"), message);
        }
        Some(budget)
    });
    Ok(budgets.collect())
}

/// `None` for a period that is over.
fn budget<'a>(
    row: Row<'a>,
    roster: &Roster,
    time: Checked<Timeline<'_>>,
    diagnostics: &mut Diagnostics,
) -> Checked<Option<(BudgetRow, Period<'a>)>> {
    row.check_width(diagnostics)?;
    let period = Period::of_columns(row, time, diagnostics);
    let limit = row.required(
        "limit",
        "give the most that may be spent in the period",
        cell::amount,
        diagnostics,
    );
    let scopes = [("unit", false), ("fleet", true)];
    let is_shared = row.optional("scope", |text| cell::keyword(text, &scopes), diagnostics);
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
    let limit = limit?;
    let is_shared = is_shared?.unwrap_or(false);
    let scope = roster.scope_of(row, diagnostics)?;
    if is_shared && matches!(scope, Scope::Unit(_)) {
        let message = "the row names one unit, which shares with no other; write unit here, or \
                       empty the row's unit";
        return Err(diagnostics.error(row.place("scope"), message));
    }
    Ok(from_start(period.begun.clone()).map(|steps| {
        let counts_from = None;
        (
            BudgetRow {
                scope,
                is_shared,
                steps,
                limit,
                counts_from,
            },
            period,
        )
    }))
}

/// What was taken off a `budget`, or that nothing was though it `has_begun`.
fn note(
    budget: &BudgetRow,
    has_begun: bool,
    roster: &Roster,
    recorded: &RecordedWork,
    clock: &Clock,
) -> Option<String> {
    let spent = recorded.against(budget, roster);
    let began = format!("this period began before the start ({})", clock.label(0));
    let Some(steps) = budget.counts_from.filter(|_| spent.total > 0.0) else {
        return has_begun.then(|| match budget.is_shared {
            true => format!("{began}, and the history has no work in it, so all of it is left"),
            false => format!(
                "{began}, so its limit is taken as what is left; lower it by what has been spent"
            ),
        });
    };
    let prices = match (spent.has_own_costs, spent.has_case_prices) {
        (true, false) => "by the history's cost column",
        (true, true) => "by the history's cost column, or the case's prices where that is empty",
        (false, _) => "at the case's prices",
    };
    let since = clock.label(-(steps as i64));
    let total = (spent.total * 100.0).round() / 100.0;
    let taken = format!("the work recorded since {since} cost {total} {prices}");
    Some(match budget.is_shared {
        true if total > budget.limit => format!("{taken}, so nothing is left of this limit"),
        true => format!("{taken}, and was taken off this limit"),
        false => format!(
            "{taken}, and each unit's share was taken off its limit for this plan; once the start \
             has moved, lower the limit yourself"
        ),
    })
}
