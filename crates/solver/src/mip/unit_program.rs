//! One unit's program, before it is given to a solver or joined with those of a fleet.

use good_lp::{Constraint, Expression, ProblemVariables, Variable};

use super::highs::program::Program;
use super::highs::scaling::CostScale;
use crate::solution::SolveError;

pub(crate) struct UnitProgram<L> {
    /// Its own come after any that it was begun with.
    pub(crate) variables: ProblemVariables,
    /// In money.
    pub(crate) objective: Expression,
    pub(crate) rows: Vec<Constraint>,
    /// Of its own variables.
    pub(crate) columns: L,
    /// By step. It is empty if the program has no variables for that.
    pub(crate) usage: Vec<StepUsage>,
}

/// What a unit is expected to use in one step. Money is not discounted.
pub(crate) struct StepUsage {
    /// z_t.
    pub(crate) stop: Variable,
    /// By part, the chance that it needs a stop which is not planned.
    pub(crate) extra_stops: Vec<Variable>,
    pub(crate) money: Expression,
    pub(crate) hours: Expression,
}

impl<L> UnitProgram<L> {
    pub(crate) fn alone(self, scale: CostScale) -> Result<Program<L>, SolveError> {
        Ok(Program {
            problem: self.variables.minimise(scale.objective(&self.objective)?),
            rows: self.rows,
            columns: self.columns,
        })
    }
}
