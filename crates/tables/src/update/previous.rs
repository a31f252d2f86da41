//! The plan that was being followed.

use std::ops::Range;

use opportune_model::{ActionKind, End};

use super::timing::Timing;
use crate::case::Case;
use crate::diagnostic::{Checked, Diagnostics};
use crate::part_names::PartNames;
use crate::plan::{SCHEMA, kind};
use crate::source::File;
use crate::table::Table;
use crate::unsupported::single_unit;

/// The plan that was being followed. Its steps count from the new start, so past ones are negative.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PreviousPlan {
    /// The step, the position of the part and the kind of each piece of work, in order.
    pub work: Vec<(i64, usize, ActionKind)>,
    /// The steps that it was made for, as far as its table tells.
    pub steps: Range<i64>,
}

/// Reads a plan for `case`, whose start is about to move on by `shift` steps.
pub(super) fn read_previous(
    file: &File,
    case: &Case,
    shift: i64,
    diagnostics: &mut Diagnostics,
) -> Checked<PreviousPlan> {
    let table = Table::read(file, &SCHEMA, diagnostics)?;
    single_unit(&table, case.unit_name(), diagnostics)?;
    let (names, timing) = (PartNames::of_case(case), Timing::of(&table, case.clock()));
    let mut work = Vec::new();
    let mut is_undated = false;
    for row in table.rows() {
        if row.check_width(diagnostics).is_ok()
            && let (Ok(when), Ok(part), Ok(kind)) =
                (timing.when(row, diagnostics), names.of_row(row, diagnostics), kind(row, diagnostics))
        {
            is_undated |= timing.moves_with_start(when);
            work.push((when.offset, part, kind));
        }
    }
    if is_undated {
        let start = case.clock().label(0);
        let message = format!("its steps have no dates, so they are counted from the case's start, {start}");
        diagnostics.note(table.place(), message);
    }
    work.sort_unstable();
    work.dedup();

    let horizon = case.unit().horizon() as i64;
    let (first, last) = (work.first().map_or(0, |work| work.0), work.last().map_or(0, |work| work.0));
    // A plan that doesn't fit the case's steps was made for another start, and is known to reach its last row.
    let start = timing.origin.unwrap_or(if first >= 0 && last < horizon { 0 } else { last + 1 - horizon });
    let end = if case.unit().settings().end == End::Stop { horizon } else { (start + horizon).max(last + 1) };
    let work = work.into_iter().map(|(step, part, kind)| (step - shift, part, kind)).collect();
    Ok(PreviousPlan { work, steps: start.min(first) - shift..end - shift })
}
