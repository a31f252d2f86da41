//! What all formulations add their variables and rows to, and the rows that they all have.
//!
//! ```text
//! needs_stop    x_it ≤ z_t
//! arrives       (flow into step t) = x_it,  with x_it binary; only if the parts are coupled
//! ```

use std::collections::BTreeMap;

use good_lp::{Constraint, Expression, ProblemVariables, Variable, VariableDefinition, variable};
use opportune_model::{Action, Step};

use super::column::Column;
use super::columns::Columns;
use super::spec::MipSpec;
use crate::mip::highs::program::Program;
use crate::mip::unit_program::{StepUsage, UnitProgram};

pub(crate) type Mip = Program<Columns>;

/// A program under construction.
pub(super) struct Builder<'a> {
    pub(super) spec: MipSpec<'a>,
    variables: ProblemVariables,
    pub(super) objective: Expression,
    /// The cost that no choice changes.
    constant_cost: f64,
    pub(super) rows: Vec<Constraint>,
    columns: Columns,
    /// z_t.
    pub(super) stops: Vec<Variable>,
    /// Whether rules tie the parts together, so that all work needs a binary variable.
    pub(super) is_coupled: bool,
    /// Those variables: x_it and y_it.
    pub(super) work: BTreeMap<Action, Variable>,
}

impl<'a> Builder<'a> {
    /// A program that adds only its stops to some `variables`. They are 0 at the steps where the
    /// unit may not stop.
    pub(super) fn new(
        spec: MipSpec<'a>,
        variables: ProblemVariables,
        may_stop: impl Fn(usize) -> bool,
    ) -> Self {
        let model = spec.network.model();
        let mut builder = Self {
            spec,
            variables,
            objective: Expression::default(),
            constant_cost: 0.0,
            rows: Vec::new(),
            columns: Columns::new(model.unit()),
            stops: Vec::new(),
            is_coupled: spec.is_in_fleet || model.unit().is_coupled(),
            work: BTreeMap::new(),
        };
        for step in 0..model.unit().horizon() {
            let definition = variable().binary().max(f64::from(may_stop(step)));
            let cost = model.stop_cost(Step(step));
            let stop = builder.add_column(Column::Stop { step }, cost, definition);
            builder.stops.push(stop);
        }
        builder
    }

    pub(super) fn finish(mut self, usage: Vec<StepUsage>) -> UnitProgram<Columns> {
        if self.constant_cost != 0.0 {
            // Solvers disagree on how a file states a constant, but all read a fixed variable.
            self.add_column(Column::Constant, self.constant_cost, variable().clamp(1, 1));
        }
        UnitProgram {
            variables: self.variables,
            objective: self.objective,
            rows: self.rows,
            columns: self.columns,
            usage,
        }
    }

    pub(super) fn add_column(
        &mut self,
        column: Column,
        cost: f64,
        definition: VariableDefinition,
    ) -> Variable {
        let variable = self.variables.add(definition);
        self.objective.add_mul(cost, variable);
        self.columns.push(column);
        variable
    }

    /// A variable from 0 to 1 that is whole wherever the binary ones are.
    pub(super) fn add_fraction(&mut self, column: Column, cost: f64) -> Variable {
        self.add_column(column, cost, variable().clamp(0, 1))
    }

    /// The binary variable of a replacement or an inspection.
    pub(super) fn add_work(&mut self, action: Action, cost: f64) -> Variable {
        let done = self.add_column(Column::Work(action), cost, variable().binary());
        self.work.insert(action, done);
        done
    }

    pub(super) fn add_constant(&mut self, cost: f64) {
        self.constant_cost += cost;
    }

    /// How many of `actions` are done. One that has no variable never is.
    pub(super) fn count_done(&self, actions: impl IntoIterator<Item = Action>) -> Expression {
        let actions = actions.into_iter();
        actions.filter_map(|action| self.work.get(&action)).sum()
    }

    /// Takes `flow` as the part's replacement at `step`, and gives what stands for x_it.
    pub(super) fn add_replacement(
        &mut self,
        part: usize,
        step: usize,
        flow: Expression,
    ) -> Expression {
        let replaced = if self.is_coupled {
            let binary = self.add_work(Action::replace(Step(step), part), 0.0);
            self.row("arrives", part, &[step], flow.eq(binary));
            binary.into()
        } else {
            flow
        };
        self.needs_stop(part, step, replaced.clone());
        replaced
    }

    /// x_it ≤ z_t.
    pub(super) fn needs_stop(&mut self, part: usize, step: usize, replaced: Expression) {
        let row = replaced.leq(self.stops[step]);
        self.row("needs_stop", part, &[step], row);
    }

    /// Adds a row named after its `family`, its part and its other `indices`.
    pub(super) fn row(
        &mut self,
        family: &str,
        part: usize,
        indices: &[usize],
        mut row: Constraint,
    ) {
        if self.spec.is_named {
            row = row.set_name(self.columns.names.of_part(family, part, indices));
        }
        self.rows.push(row);
    }

    /// Adds a row that is about no one part.
    pub(super) fn shared_row(&mut self, family: &str, index: usize, mut row: Constraint) {
        if self.spec.is_named {
            row = row.set_name(format!("{family}_{index}"));
        }
        self.rows.push(row);
    }
}
