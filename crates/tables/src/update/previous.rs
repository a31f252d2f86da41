//! The plan that was being followed.

use std::ops::Range;

use opportune_model::{ActionKind, End};

use crate::base::diagnostic::{Checked, Diagnostics};
use crate::case::parts::name_index::NameIndex;
use crate::case::plan::{SCHEMA, kind};
use crate::case::time::table_clock::TableClock;
use crate::case::unit::Case;
use crate::sheet::table::Table;
use crate::storage::file::File;

/// The plan that was being followed. Its steps count from the new start, so past ones are negative.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PreviousPlan {
    /// The step, the position of the part and the kind of each piece of work, in order.
    pub work: Vec<(i64, usize, ActionKind)>,
    /// The steps that it was made for, as far as its table tells.
    pub steps: Range<i64>,
}

/// Reads the plan of each of `cases`, whose start is about to move on by `shift` steps.
pub(super) fn read_previous(
    file: &File,
    cases: &[Case],
    name_index: &NameIndex,
    shift: i64,
    diagnostics: &mut Diagnostics,
) -> Checked<Vec<PreviousPlan>> {
    let table = Table::read(
        &file.clone().read_as(cases[0].reading),
        &SCHEMA,
        diagnostics,
    )?;
    name_index.check_units(&table, diagnostics)?;
    // The units share their steps.
    let case = &cases[0];
    let table_clock = TableClock::of(&table, case.clock());
    let mut work = Vec::new();
    let mut is_undated = false;
    for row in table.rows() {
        if row.check_width(diagnostics).is_ok()
            && let (Ok(when), Ok(part), Ok(kind)) = (
                table_clock.when(row, diagnostics),
                name_index.of_row(row, diagnostics),
                kind(row, diagnostics),
            )
        {
            is_undated |= table_clock.moves_with_start(when);
            work.push((when.offset, part, kind));
        }
    }
    if is_undated {
        let start = case.clock().label(0);
        let message =
            format!("its steps have no dates, so they are counted from the case's start, {start}");
        diagnostics.note(table.place(), message);
    }
    work.sort_unstable();
    work.dedup();

    let horizon = case.unit().horizon() as i64;
    let first = work.first().map_or(0, |&(step, ..)| step);
    let last = work.last().map_or(0, |&(step, ..)| step);
    // A plan that doesn't fit the case's steps was made for another start, and is known to reach
    // its last row.
    let start = table_clock
        .origin
        .unwrap_or(if first >= 0 && last < horizon {
            0
        } else {
            last + 1 - horizon
        });
    let end = if case.unit().settings().end == End::Stop {
        horizon
    } else {
        (start + horizon).max(last + 1)
    };
    let mut plans = vec![
        PreviousPlan {
            work: Vec::new(),
            steps: start.min(first) - shift..end - shift
        };
        cases.len()
    ];
    for (step, id, kind) in work {
        plans[id.unit].work.push((step - shift, id.part, kind));
    }
    Ok(plans)
}
