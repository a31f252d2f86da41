//! The plan that was being followed.

use std::ops::Range;

use opportune_model::{ActionKind, Calendar, End, Operation, Step};

use crate::base::diagnostic::{Checked, Diagnostics};
use crate::case::parts::name_index::NameIndex;
use crate::case::plan::listed::ListedPlan;
use crate::case::plan::row::{EntryReader, plan_table};
use crate::case::plan::unit_rows::UnitRows;
use crate::case::time::table_clock::TableClock;
use crate::case::unit::Case;
use crate::storage::file::File;

/// The plan that was being followed. Its steps count from the new start, so past ones are negative.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PreviousPlan {
    /// The step, the position of the part and the kind of each piece of work, in order.
    pub work: Vec<(i64, usize, ActionKind)>,
    /// The steps that it was made for, as far as its table tells.
    pub steps: Range<i64>,
    /// For each piece of `work`, whether an earlier result could change it.
    pub provisional: Vec<bool>,
    /// If it was adaptive, its planned stops from the new start to the new horizon.
    pub calendar: Option<Calendar>,
    /// For each piece of `work`, the position of the repair that it stands for, if it is one.
    pub repairs: Vec<Option<usize>>,
}

impl PreviousPlan {
    /// Its `work`, with the repairs told from the replacements.
    pub fn operations(&self) -> Vec<(i64, usize, Operation)> {
        let both = self.work.iter().zip(&self.repairs);
        Vec::from_iter(
            both.map(|(&(step, part, kind), &repair)| (step, part, Operation::of(kind, repair))),
        )
    }

    /// A `plan` whose step 0 lies `origin` steps after the new start.
    fn moved(plan: ListedPlan, origin: i64, steps: Range<i64>, horizon: i64) -> Self {
        let mut work = Vec::new();
        let mut provisional = Vec::new();
        for listed in &plan.actions {
            let action = listed.action;
            work.push((action.step.0 as i64 + origin, action.part, action.kind));
            provisional.push(listed.is_provisional);
        }
        let calendar = plan.calendar.map(|calendar| {
            Calendar::new(calendar.stops().filter_map(|(step, booking)| {
                let step = step.0 as i64 + origin;
                let is_inside = (0..horizon).contains(&step);
                is_inside.then(|| (Step(step as usize), booking.clone()))
            }))
        });
        Self {
            work,
            steps,
            provisional,
            calendar,
            repairs: plan.actions.iter().map(|listed| listed.repair).collect(),
        }
    }
}

/// Reads the plan of each of `cases`, whose start is about to move on by `shift` steps.
pub(super) fn read_previous(
    file: &File,
    cases: &[Case],
    name_index: &NameIndex,
    shift: i64,
    diagnostics: &mut Diagnostics,
) -> Checked<Vec<PreviousPlan>> {
    let table = plan_table(&file.clone().read_as(cases[0].reading), diagnostics)?;
    name_index.check_units(&table, diagnostics)?;
    // The units share their steps.
    let case = &cases[0];
    let table_clock = TableClock::of(&table, case.clock());
    let reader = EntryReader::new(cases, name_index);
    let mut entries = Vec::from_iter(cases.iter().map(|_| Vec::new()));
    let mut is_undated = false;
    for row in table.rows() {
        if row.check_width(diagnostics).is_err() {
            continue;
        }
        let when = table_clock.when(row, diagnostics);
        if let Ok(entry) = reader.read(row, when, diagnostics) {
            is_undated |= table_clock.moves_with_start(entry.when);
            entries[entry.unit].push(entry);
        }
    }
    if is_undated {
        let start = case.clock().label(0);
        let message =
            format!("its steps have no dates, so they are counted from the case's start, {start}");
        diagnostics.note(table.place(), message);
    }

    let horizon = case.unit().horizon() as i64;
    let offsets = entries.iter().flatten().map(|entry| entry.when.offset);
    let first = offsets.clone().min().unwrap_or(0);
    let last = offsets.max().unwrap_or(0);
    // A plan that doesn't fit the case's steps was made for another start, and is known to reach
    // its last row.
    let start = table_clock
        .origin
        .unwrap_or(if first >= 0 && last < horizon {
            0
        } else {
            last + 1 - horizon
        });
    let retires = case.unit().settings().end == End::Stop;
    let end = if retires {
        horizon
    } else {
        (start + horizon).max(last + 1)
    };
    let steps = start.min(first) - shift..end - shift;
    let new_horizon = if retires { horizon - shift } else { horizon };
    let mut plans = Vec::new();
    for (case, entries) in cases.iter().zip(&entries) {
        let rows = UnitRows {
            table: &table,
            entries,
            unit: case.unit(),
            origin: first,
        };
        let plan = rows.plan(diagnostics);
        plans.push(PreviousPlan::moved(
            plan,
            first - shift,
            steps.clone(),
            new_horizon,
        ));
    }
    Ok(plans)
}
