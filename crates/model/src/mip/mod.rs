//! The mixed-integer program, in two formulations.

mod bohlin;
mod column;
mod interval;
mod pruning;
mod windows;

use good_lp::variable::UnsolvedProblem;
use good_lp::{Constraint, Expression, ProblemVariables, Variable, variable};

use crate::network::Network;
use crate::{Action, Plan, Step};
use column::Column;
pub use column::Columns;
pub use pruning::{PathCosts, Pruning};

/// The most variables that a program may have; each takes about a kilobyte to solve.
const MAX_COLUMNS: usize = 4_000_000;

/// A way to write the planning problem as a mixed-integer program.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Formulation {
    /// A path of intervals for each part.
    #[default]
    Interval,
    /// The windows and correction terms of Bohlin, Ekman and Holst: a cross-check for tiny cases.
    Bohlin,
}

/// Why a program is not built.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub enum Refusal {
    /// It would not fit in memory.
    #[error("the model would have over {MAX_COLUMNS} variables; lower the horizon or the number of parts")]
    TooLarge,
    /// The formulation has no place for some rule.
    #[error("the bohlin formulation takes no site rules, fixed work or change costs; use --formulation interval")]
    BeyondBohlin,
}

/// A program that is ready for a solver.
pub struct Mip {
    /// The variables and the objective.
    pub problem: UnsolvedProblem,
    /// The constraints.
    pub rows: Vec<Constraint>,
    /// What each variable stands for.
    pub columns: Columns,
}

/// How to build a program.
#[derive(Clone, Copy)]
pub struct Recipe<'a> {
    /// The problem.
    pub network: &'a Network,
    /// How it is written.
    pub formulation: Formulation,
    /// What to leave out of the `interval` formulation.
    pub pruning: Option<&'a Pruning>,
    /// Costs are multiplied by this.
    pub scale: f64,
    /// Whether rows get names, which take more memory than the rows do.
    pub named: bool,
}

impl<'a> Recipe<'a> {
    /// The whole program, unscaled and unnamed.
    pub fn new(network: &'a Network, formulation: Formulation) -> Self {
        Self { network, formulation, pruning: None, scale: 1.0, named: false }
    }

    /// Builds the program.
    pub fn build(self) -> Result<Mip, Refusal> {
        self.check()?;
        let mut builder = Builder::new(self);
        for part in 0..self.network.parts.len() {
            match self.formulation {
                Formulation::Bohlin => bohlin::add_part(&mut builder, part),
                Formulation::Interval if windows::suit(self.network, part) => windows::add_part(&mut builder, part),
                Formulation::Interval => interval::add_part(&mut builder, part),
            }
        }
        if builder.offset != 0.0 {
            // Solvers disagree on how a model file states a constant, but all read a fixed variable.
            builder.add_column(Column::Constant, builder.offset, variable().clamp(1, 1));
        }
        let Builder { variables, objective, rows, columns, .. } = builder;
        Ok(Mip { problem: variables.minimise(objective), rows, columns })
    }

    /// Whether the program can be built, without building it.
    pub fn check(self) -> Result<(), Refusal> {
        if self.formulation == Formulation::Bohlin
            && !(0..self.network.parts.len()).all(|part| self.network.is_steady(part))
        {
            return Err(Refusal::BeyondBohlin);
        }
        if self.fits_in(MAX_COLUMNS) { Ok(()) } else { Err(Refusal::TooLarge) }
    }

    /// Whether the program has no more than about this many variables.
    pub fn fits_in(self, columns: usize) -> bool {
        let size = |part| match self.formulation {
            Formulation::Bohlin => bohlin::size(self.network, part),
            Formulation::Interval if windows::suit(self.network, part) => windows::size(self.network, part),
            Formulation::Interval => interval::size(self, part),
        };
        (0..self.network.parts.len()).try_fold(columns, |room, part| room.checked_sub(size(part))).is_some()
    }
}

/// A program under construction, with the stop variables that all parts share.
struct Builder<'a> {
    recipe: Recipe<'a>,
    variables: ProblemVariables,
    objective: Expression,
    rows: Vec<Constraint>,
    offset: f64,
    columns: Columns,
    /// z_t.
    stops: Vec<Variable>,
}

impl<'a> Builder<'a> {
    fn new(recipe: Recipe<'a>) -> Self {
        let network = recipe.network;
        let mut builder = Self {
            recipe,
            variables: ProblemVariables::new(),
            objective: Expression::default(),
            rows: Vec::new(),
            offset: 0.0,
            columns: Columns::new(network.model().unit()),
            stops: Vec::new(),
        };
        let stops = network.stop_costs.iter().enumerate();
        builder.stops = stops.map(|(step, &cost)| builder.binary(Column::Stop { step }, cost)).collect();
        builder
    }

    fn binary(&mut self, column: Column, cost: f64) -> Variable {
        self.add_column(column, cost, variable().binary())
    }

    /// A variable from 0 to 1 that is whole wherever the binary ones are.
    fn fraction(&mut self, column: Column, cost: f64) -> Variable {
        self.add_column(column, cost, variable().clamp(0, 1))
    }

    fn add_column(&mut self, column: Column, cost: f64, definition: good_lp::VariableDefinition) -> Variable {
        let variable = self.variables.add(definition);
        self.objective.add_mul(cost * self.recipe.scale, variable);
        self.columns.push(column);
        variable
    }

    fn constant(&mut self, cost: f64) {
        self.offset += cost;
    }

    /// Adds a row named after its `family`, its part and `steps`.
    fn row(&mut self, family: &str, part: usize, steps: &[usize], row: Constraint) {
        self.rows.push(if self.recipe.named { row.set_name(self.columns.row_name(family, part, steps)) } else { row });
    }

    /// Lets `replaced` be above 0 only at a stop.
    fn needs_stop(&mut self, part: usize, step: usize, replaced: Expression) {
        let row = replaced.leq(self.stops[step]);
        self.row("needs_stop", part, &[step], row);
    }
}

impl Columns {
    /// The steps at which a solution stops.
    pub fn calendar(&self, values: &[f64]) -> Vec<usize> {
        let step = |column| if let Column::Stop { step } = column { Some(step) } else { None };
        self.chosen(values).filter_map(step).collect()
    }

    /// The work of a solution of the `bohlin` formulation, whose work variables are binary.
    pub fn work(&self, values: &[f64]) -> Plan {
        Plan::new(self.chosen(values).filter_map(|column| match column {
            Column::Replace { part, step } => Some(Action::replace(Step(step), part)),
            Column::Inspect { part, step } => Some(Action::inspect(Step(step), part)),
            _ => None,
        }))
    }
}
