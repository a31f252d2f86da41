//! The `accuracy` of a part's inspections: a chance, or the name of a matrix.

use std::sync::Arc;

use opportune_deterioration::{FailureMode, MAX_STATES, State, WearLaw};
use opportune_model::{Accuracy, Part};

use crate::base::diagnostic::{Checked, Diagnostics};
use crate::base::text::counted;
use crate::case::parts::matrix::{Matrices, chances, check_labels};
use crate::sheet::matrix_layout::MatrixLayout;
use crate::sheet::reader::Sheet;
use crate::sheet::table::Row;
use crate::value::cell::{self, Cell, same_label};

/// The chance of each result (columns) in each true state (rows).
#[derive(Clone)]
pub(super) struct ResultMatrix {
    states: Vec<String>,
    results: Vec<String>,
    rows: Vec<Vec<f64>>,
}

/// `None` if the `part`'s inspections are never wrong.
pub(super) fn read_accuracy(
    row: Row<'_>,
    part: &Part,
    matrices: &mut Matrices<'_, '_>,
    diagnostics: &mut Diagnostics,
) -> Checked<Option<Arc<Accuracy>>> {
    let Some(cell) = row.cell("accuracy")? else {
        return Ok(None);
    };
    let is_weibull = matches!(part.law, WearLaw::Weibull { .. });
    let can_be_tested = is_weibull && part.failure == FailureMode::Hidden;
    if !part.law.has_condition() && !can_be_tested {
        let message = "an inspection has nothing to find in this part, so this was ignored";
        diagnostics.note(cell.place, message);
        return Ok(None);
    }
    let states = part.law.states();
    let accuracy = if cell::number(cell.text.trim_end_matches(['%', ' '])).is_ok() {
        let chance = cell.parse(cell::share, diagnostics)?;
        if chance > 1.0 {
            return Err(diagnostics.error(cell.place, "this must be from 0 to 100%"));
        }
        if states == 2 && chance < 1.0 {
            let message = "a number never misses a failure, and the part has no other states to \
                           mistake, so this was ignored; name a matrix for tests that can miss one";
            diagnostics.note(cell.place, message);
        }
        Accuracy::of_chance(states, chance)
    } else {
        let matrix = matrices.of_results(cell, diagnostics)?;
        suited(matrix, cell, part, diagnostics)?
    };
    Ok((!accuracy.is_perfect()).then(|| Arc::new(accuracy)))
}

/// The `matrix` that this `cell` names, if it has the `part`'s states.
fn suited(
    matrix: ResultMatrix,
    cell: Cell<'_>,
    part: &Part,
    diagnostics: &mut Diagnostics,
) -> Checked<Accuracy> {
    let states = part.law.states();
    let own_labels = if part.law.has_condition() {
        &part.state_labels[..]
    } else {
        &[]
    };
    let mut pairs = matrix.states.iter().zip(own_labels);
    if matrix.states.len() != states || pairs.any(|(own, other)| !same_label(own, other)) {
        let named = match own_labels {
            [] => "from new to failed".to_owned(),
            labels => format!("in this order: {}", labels.join(", ")),
        };
        let message = format!(
            "this matrix has {}, but needs one for each of the part's {states} states, {named}",
            counted(matrix.states.len(), "row")
        );
        return Err(diagnostics.error(cell.place, message));
    }
    let own = (0..states).map(|index| part.state_label(State::from_index(index)));
    let are_states = matrix.results.len() == states
        && own
            .zip(&matrix.results)
            .all(|(own, result)| same_label(&own, result));
    let labels = if are_states {
        Vec::new()
    } else {
        matrix.results
    };
    Ok(Accuracy::new(labels, matrix.rows))
}

impl ResultMatrix {
    pub(super) fn read(sheet: &Sheet, diagnostics: &mut Diagnostics) -> Checked<Self> {
        let layout = &MatrixLayout::in_given_order(sheet, diagnostics);
        layout.check_usable(diagnostics)?;
        let results = layout.labels();
        if !(2..=MAX_STATES).contains(&results.len()) {
            let message = format!(
                "the header names {}, but there must be from 2 to {MAX_STATES}; write it as in \
                 state,clear,indication",
                counted(results.len(), "result")
            );
            return Err(diagnostics.error(sheet.place().row(layout.header.number), message));
        }
        check_labels(layout, "result", diagnostics)?;
        let states = Vec::from_iter(layout.rows.iter().map(|row| row.cell(layout.label_column)));
        let rows = layout.rows.iter().zip(&states).take(MAX_STATES + 1);
        let rows = Vec::from_iter(
            rows.map(|(&row, state)| chances(layout, row, state, None, diagnostics)),
        );
        Ok(Self {
            rows: rows.into_iter().collect::<Checked<_>>()?,
            states: states.into_iter().map(str::to_owned).collect(),
            results: results.into_iter().map(str::to_owned).collect(),
        })
    }
}
