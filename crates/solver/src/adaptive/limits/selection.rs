//! The master problem: one policy for each part, within the limits, on HiGHS.
//!
//! ```text
//! min Σ cost·x   subject to   Σ_policies x = 1 for each part,   Σ load·x ≤ room,   x binary
//! ```

use good_lp::{Expression, ProblemVariables, variable};
use opportune_model::exceeds;

use super::rows::Load;
use crate::deadline::Deadline;
use crate::mip::highs::collect;
use crate::mip::highs::program::Program;
use crate::mip::highs::scaling::{CostScale, RowScale};
use crate::mip::highs::supervise::MipSolution;
use crate::solution::SolveError;

/// The share of what the limits add to the cost that HiGHS may leave unproven.
const GAP: f64 = 0.01;

/// One policy of a part.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Column {
    pub(super) cost: f64,
    /// By row.
    pub(super) loads: Vec<Load>,
}

impl Column {
    /// Whether it would fit the `room` if no other part used any.
    fn fits(&self, room: &[f64]) -> bool {
        let mut by_row = self.loads.iter().zip(room);
        by_row.all(|(load, &room)| !exceeds(load.greater(), room))
    }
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
    let Some(MipSolution { values, .. }) = collect::solve(build, GAP, 1, deadline)?.best else {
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

fn master(columns: &[Vec<Column>], room: &[f64]) -> Result<Program, SolveError> {
    let mut variables = ProblemVariables::new();
    let mut extra_costs = Expression::default();
    let mut dearest = 0.0_f64;
    let mut rows = Vec::new();
    let mut expected = vec![Expression::default(); room.len()];
    let mut listed = expected.clone();
    for of_part in columns {
        let fitting = of_part.iter().filter(|column| column.fits(room));
        let least = fitting.fold(f64::INFINITY, |least, column| least.min(column.cost));
        let mut chosen = Expression::default();
        for column in of_part {
            let fits = column.fits(room);
            let x = variables.add(variable().integer().clamp(0, u8::from(fits)));
            chosen += x;
            if fits {
                extra_costs.add_mul(column.cost - least, x);
                dearest = dearest.max(column.cost - least);
                for (row, load) in column.loads.iter().enumerate() {
                    if load.greater() > 0.0 {
                        expected[row].add_mul(load.expected, x);
                        listed[row].add_mul(load.listed, x);
                    }
                }
            }
        }
        rows.push(chosen.eq(1));
    }
    for (load, &room) in expected.iter().zip(room).chain(listed.iter().zip(room)) {
        let scale = RowScale::new(load, room);
        rows.push(
            scale
                .terms(load, RowScale::WHOLE_WORK)
                .leq(scale.scaled(room)),
        );
    }
    Ok(Program {
        problem: variables.minimise(CostScale::new(dearest).objective(&extra_costs)?),
        rows,
        columns: Vec::new(),
    })
}
