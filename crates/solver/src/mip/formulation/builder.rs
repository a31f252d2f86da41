//! What all formulations add their variables and rows to.

use std::collections::BTreeMap;

use good_lp::{Constraint, Expression, ProblemVariables, Variable, variable};

use super::{Column, Columns, Mip, Recipe};
use opportune_model::{Action, Step};

/// A program under construction, with the stop variables that all parts share.
pub(super) struct Builder<'a> {
    pub(super) recipe: Recipe<'a>,
    variables: ProblemVariables,
    pub(super) objective: Expression,
    pub(super) rows: Vec<Constraint>,
    offset: f64,
    columns: Columns,
    /// z_t.
    pub(super) stops: Vec<Variable>,
    /// Whether rules tie the parts together, so that all work needs a binary variable.
    pub(super) is_coupled: bool,
    /// Those variables.
    pub(super) work: BTreeMap<Action, Variable>,
}

impl<'a> Builder<'a> {
    pub(super) fn new(recipe: Recipe<'a>, is_open: impl Fn(usize) -> bool) -> Self {
        let network = recipe.network;
        let mut builder = Self {
            recipe,
            variables: ProblemVariables::new(),
            objective: Expression::default(),
            rows: Vec::new(),
            offset: 0.0,
            columns: Columns::new(network.model().unit()),
            stops: Vec::new(),
            is_coupled: network.model().unit().is_coupled(),
            work: BTreeMap::new(),
        };
        for step in 0..network.horizon() {
            let definition = variable().binary().max(f64::from(is_open(step)));
            let stop = builder.add_column(
                Column::Stop { step },
                network.model().stop_cost(Step(step)),
                definition,
            );
            builder.stops.push(stop);
        }
        builder
    }

    pub(super) fn finish(mut self) -> Mip {
        if self.offset != 0.0 {
            // Solvers disagree on how a model file states a constant, but all read a fixed variable.
            self.add_column(Column::Constant, self.offset, variable().clamp(1, 1));
        }
        Mip {
            problem: self.variables.minimise(self.objective),
            rows: self.rows,
            columns: self.columns,
        }
    }

    /// The binary variable of a replacement or an inspection, for the rules that tie parts together.
    pub(super) fn work(&mut self, column: Column, cost: f64) -> Variable {
        let done = self.binary(column, cost);
        self.work
            .extend(column.action().map(|action| (action, done)));
        done
    }

    /// Takes `flow` as the part's replacement at `step`, and gives what stands for it.
    pub(super) fn replacement(
        &mut self,
        part: usize,
        step: usize,
        mut flow: Expression,
    ) -> Expression {
        if self.is_coupled {
            let replaced = self.work(Column::Replace { part, step }, 0.0);
            self.row("arrives", part, &[step], flow.eq(replaced));
            flow = replaced.into();
        }
        self.needs_stop(part, step, flow.clone());
        flow
    }

    pub(super) fn binary(&mut self, column: Column, cost: f64) -> Variable {
        self.add_column(column, cost, variable().binary())
    }

    /// A variable from 0 to 1 that is whole wherever the binary ones are.
    pub(super) fn fraction(&mut self, column: Column, cost: f64) -> Variable {
        self.add_column(column, cost, variable().clamp(0, 1))
    }

    pub(super) fn add_column(
        &mut self,
        column: Column,
        cost: f64,
        definition: good_lp::VariableDefinition,
    ) -> Variable {
        let variable = self.variables.add(definition);
        self.objective.add_mul(cost * self.recipe.scale, variable);
        self.columns.push(column);
        variable
    }

    pub(super) fn constant(&mut self, cost: f64) {
        self.offset += cost;
    }

    /// Adds a row named after its `family`, its part and `steps`.
    pub(super) fn row(&mut self, family: &str, part: usize, steps: &[usize], row: Constraint) {
        self.rows.push(if self.recipe.named {
            row.set_name(self.columns.row_name(family, part, steps))
        } else {
            row
        });
    }

    /// Adds a row that is about no one part.
    pub(super) fn shared_row(&mut self, family: &str, number: usize, row: Constraint) {
        self.rows.push(if self.recipe.named {
            row.set_name(format!("{family}_{number}"))
        } else {
            row
        });
    }

    /// Lets `replaced` be above 0 only at a stop.
    pub(super) fn needs_stop(&mut self, part: usize, step: usize, replaced: Expression) {
        let row = replaced.leq(self.stops[step]);
        self.row("needs_stop", part, &[step], row);
    }
}
