//! The master problem: one policy for each part, within the limits, on HiGHS.
//!
//! ```text
//! min Σ cost·x   subject to   Σ_policies x = 1 for each part,   Σ load·x ≤ room,   x binary
//! ```

use good_lp::{Expression, ProblemVariables, variable};
use opportune_model::exceeds;

use super::rows::Load;
use crate::adaptive::deadline::Deadline;
use crate::adaptive::highs::{self, Program};
use crate::solution::SolveError;

/// Costs are scaled so that the dearest choice adds this, well clear of the tolerances of HiGHS.
const SCALED_COST: f64 = 1e3;

/// The same for the room in each limit.
const SCALED_ROOM: f64 = 1e3;

/// The share of what the limits add to the cost that HiGHS may leave unproven.
const GAP: f64 = 0.01;

/// One policy of a part.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Column {
    pub(super) cost: f64,
    /// By row.
    pub(super) loads: Vec<Load>,
}

/// For each part, the position of its column in the cheapest choice that fits the `room`.
pub(super) fn cheapest_columns(
    columns: &[Vec<Column>],
    room: &[f64],
    deadline: Deadline,
) -> Result<Option<Vec<usize>>, SolveError> {
    let owned_columns = columns.to_vec();
    let room = room.to_vec();
    let build = move || master(&owned_columns, &room);
    let Some(values) = highs::solve(build, GAP, 1, deadline)?.values else {
        return Ok(None);
    };
    let mut values = values.into_iter();
    let mut chosen = Vec::with_capacity(columns.len());
    for of_part in columns {
        let own: Vec<_> = values.by_ref().take(of_part.len()).collect();
        chosen.push(own.iter().position(|&value| value > 0.5).unwrap_or(0));
    }
    Ok(Some(chosen))
}

fn master(columns: &[Vec<Column>], room: &[f64]) -> Program {
    let extra_costs = columns
        .iter()
        .flat_map(|own| own.iter().map(|column| column.cost - own[0].cost));
    let scale = SCALED_COST / extra_costs.fold(f64::MIN_POSITIVE.sqrt(), f64::max);
    let mut variables = ProblemVariables::new();
    let mut objective = Expression::default();
    let mut rows = Vec::new();
    let mut expected = vec![Expression::default(); room.len()];
    let mut listed = expected.clone();
    for of_part in columns {
        let mut chosen = Expression::default();
        for column in of_part {
            let is_too_big = column
                .loads
                .iter()
                .zip(room)
                .any(|(load, &room)| exceeds(load.greater(), room));
            let x = variables.add(variable().integer().clamp(0, u8::from(!is_too_big)));
            chosen += x;
            objective.add_mul(scale * (column.cost - of_part[0].cost), x);
            for (row, load) in column.loads.iter().enumerate() {
                if !is_too_big && load.greater() > 0.0 {
                    expected[row].add_mul(SCALED_ROOM * load.expected / room[row], x);
                    listed[row].add_mul(SCALED_ROOM * load.listed / room[row], x);
                }
            }
        }
        rows.push(chosen.eq(1));
    }
    rows.extend(
        expected
            .into_iter()
            .chain(listed)
            .map(|load| load.leq(SCALED_ROOM)),
    );
    Program {
        problem: variables.minimise(objective),
        rows,
        columns: Vec::new(),
    }
}
