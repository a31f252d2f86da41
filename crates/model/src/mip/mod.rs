//! The mixed-integer program, in two formulations.

mod bohlin;
mod column;
mod interval;
mod windows;

use good_lp::variable::UnsolvedProblem;
use good_lp::{Constraint, Expression, ProblemVariables, Variable, variable};

use crate::network::Network;
use crate::{Action, Plan, Step};
use column::Column;
pub use column::Columns;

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

impl Mip {
    /// Builds the program, with its costs multiplied by `scale`.
    ///
    /// Rows get names only if `named`, since names take more memory than the rows.
    pub fn new(network: &Network, formulation: Formulation, scale: f64, named: bool) -> Result<Self, Refusal> {
        Self::check(network, formulation)?;
        let mut builder = Builder::new(network, scale, named);
        for part in 0..network.parts.len() {
            match formulation {
                Formulation::Bohlin => bohlin::add_part(&mut builder, part),
                Formulation::Interval if windows::suit(network, part) => windows::add_part(&mut builder, part),
                Formulation::Interval => interval::add_part(&mut builder, part),
            }
        }
        if builder.offset != 0.0 {
            // Solvers disagree on how a model file states a constant, but all read a fixed variable.
            builder.add_column(Column::Constant, builder.offset, variable().clamp(1, 1));
        }
        let Builder { variables, objective, rows, columns, .. } = builder;
        Ok(Self { problem: variables.minimise(objective), rows, columns })
    }

    /// Whether the program can be built, without building it.
    pub fn check(network: &Network, formulation: Formulation) -> Result<(), Refusal> {
        if formulation == Formulation::Bohlin && !(0..network.parts.len()).all(|part| network.is_steady(part)) {
            return Err(Refusal::BeyondBohlin);
        }
        let size = |part| match formulation {
            Formulation::Bohlin => bohlin::size(network, part),
            Formulation::Interval if windows::suit(network, part) => windows::size(network, part),
            Formulation::Interval => interval::size(network, part),
        };
        if (0..network.parts.len()).map(size).sum::<usize>() > MAX_COLUMNS { Err(Refusal::TooLarge) } else { Ok(()) }
    }
}

/// A program under construction, with the stop variables that all parts share.
struct Builder<'a> {
    network: &'a Network,
    variables: ProblemVariables,
    objective: Expression,
    rows: Vec<Constraint>,
    offset: f64,
    columns: Columns,
    /// z_t.
    stops: Vec<Variable>,
    scale: f64,
    named: bool,
}

impl<'a> Builder<'a> {
    fn new(network: &'a Network, scale: f64, named: bool) -> Self {
        let mut builder = Self {
            network,
            variables: ProblemVariables::new(),
            objective: Expression::default(),
            rows: Vec::new(),
            offset: 0.0,
            columns: Columns::new(network.model().unit()),
            stops: Vec::new(),
            scale,
            named,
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
        self.objective.add_mul(cost * self.scale, variable);
        self.columns.push(column);
        variable
    }

    fn constant(&mut self, cost: f64) {
        self.offset += cost;
    }

    /// Adds a row named after its `family`, its part and `steps`.
    fn row(&mut self, family: &str, part: usize, steps: &[usize], row: Constraint) {
        self.rows.push(if self.named { row.set_name(self.columns.row_name(family, part, steps)) } else { row });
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
