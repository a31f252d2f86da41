//! Results that a part's law and accuracy leave no chance.

use opportune_model::{Event, Part};

use crate::base::diagnostic::Diagnostics;
use crate::case::parts::history::{HistoryRow, PartRecord};

/// Refuses the first such result among the `records` of a `part`, which came from these `rows`.
pub(super) fn refuse_impossible_result(
    part: &Part,
    records: &[PartRecord],
    rows: &[HistoryRow<'_>],
    diagnostics: &mut Diagnostics,
) {
    if part.accuracy.is_none() || !part.problems().is_empty() {
        return;
    }
    let mut part = part.clone();
    part.history.extend(records.iter().map(|own| own.record));
    let Some(steps_ago) = part.impossible_result() else {
        return;
    };
    let mut results = rows
        .iter()
        .filter(|row| matches!(row.event, Event::Inspected(_)));
    if let Some(row) = results.rfind(|row| row.when.offset == -(steps_ago as i64)) {
        let message = "the part's wear law, accuracy and earlier records leave this result no \
                       chance; correct it, add a missing replacement or repair, or give it a \
                       chance in the accuracy";
        diagnostics.error(row.result_place(), message);
    }
}
