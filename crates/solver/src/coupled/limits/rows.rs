//! The rows of a unit's limits, with S_t the spending on the stop of step t and its replacements,
//! and I_t that on its inspections:
//!
//! ```text
//! Σ_t (S_t + I_t) ≤ limit        over a budget's period
//! S_t ≤ limit·z_t                with the least limit of the step's budgets
//! hours_t ≤ H_t·z_t
//! ```
//!
//! The factor z_t changes no plan. It keeps a fraction of a stop from making room for whole work.

use opportune_model::{Action, ActionKind, Part, Step};

use crate::master::{Load, Row, Switch};
use crate::network::Network;

pub(super) struct Rows {
    pub(super) rows: Vec<Row>,
    by_step: Vec<RowsOfStep>,
}

/// Positions among the rows.
#[derive(Clone, Default)]
struct RowsOfStep {
    budgets: Vec<usize>,
    stop: Option<usize>,
    hours: Option<usize>,
}

impl Rows {
    pub(super) fn of(network: &Network) -> Self {
        let unit = network.model().unit();
        let mut rows = Vec::new();
        let mut by_step = vec![RowsOfStep::default(); unit.horizon()];
        for (_, budget) in unit.budgets() {
            for own in by_step
                .iter_mut()
                .take(budget.steps.end)
                .skip(budget.steps.start)
            {
                own.budgets.push(rows.len());
            }
            rows.push(Row::new(budget.limit, network.weights[budget.steps.start]));
        }

        let all_hours: f64 = unit.parts().iter().map(|part| part.hours).sum();
        let all_work: f64 = unit.parts().iter().map(|part| part.replace_cost).sum();
        for step in network.open_steps() {
            let own = &mut by_step[step];
            let gate = Some(step).filter(|_| network.stop_costs[step] > 0.0);
            let limits = own.budgets.iter().map(|&row| rows[row].limit);
            let least = limits.fold(f64::INFINITY, f64::min);
            if gate.is_some() && least < all_work + unit.occasion_cost(Step(step)) {
                own.stop = Some(rows.len());
                rows.push(Row {
                    gate,
                    ..Row::new(least, network.weights[step])
                });
            }
            if unit.hours(Step(step)) < all_hours {
                own.hours = Some(rows.len());
                let worth = network.weights[step] * unit.cost_per_hour();
                rows.push(Row {
                    gate,
                    ..Row::new(unit.hours(Step(step)), worth)
                });
            }
        }
        Self { rows, by_step }
    }

    /// A stop that costs nothing needs no switch.
    pub(super) fn switches(&self, network: &Network) -> Vec<Option<Switch>> {
        let unit = network.model().unit();
        let switches = self.by_step.iter().enumerate().map(|(step, own)| {
            let cost = network.stop_costs[step];
            let amount = unit.occasion_cost(Step(step));
            let rows = own.budgets.iter().chain(&own.stop);
            let loads = rows.map(|&row| Load { row, amount }).collect();
            (cost > 0.0 && cost.is_finite()).then_some(Switch { cost, loads })
        });
        switches.collect()
    }

    /// What an `action` on this `part` uses.
    pub(super) fn loads(&self, action: Action, part: &Part) -> impl Iterator<Item = Load> {
        let own = &self.by_step[action.step.0];
        let is_replacement = action.kind == ActionKind::Replace;
        let amount = part.cost_of(action.kind.into());
        let of_money = own
            .budgets
            .iter()
            .copied()
            .chain(own.stop.filter(|_| is_replacement));
        let hours = own.hours.filter(|_| is_replacement).map(|row| Load {
            row,
            amount: part.hours,
        });
        of_money.map(move |row| Load { row, amount }).chain(hours)
    }
}
