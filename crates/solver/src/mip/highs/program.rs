//! A mixed-integer program, as HiGHS is given it.

use good_lp::Constraint;
use good_lp::variable::UnsolvedProblem;
use opportune_model::Plan;

/// A program that is ready for a solver.
pub(crate) struct Program<L = Vec<String>> {
    /// The variables and the objective.
    pub(crate) problem: UnsolvedProblem,
    /// The constraints.
    pub(crate) rows: Vec<Constraint>,
    /// What each variable stands for.
    pub(crate) columns: L,
}

/// What the variables of a program stand for.
pub(crate) trait Legend: Send + Sync + 'static {
    /// A readable name for each.
    fn names(&self) -> impl Iterator<Item = String>;

    /// Their values under `plan`; `None` if a plan doesn't settle them.
    fn start_from(&self, plan: &Plan) -> Option<Vec<f64>>;
}

/// The names alone, or none if the rows have none either.
impl Legend for Vec<String> {
    fn names(&self) -> impl Iterator<Item = String> {
        self.iter().cloned()
    }

    fn start_from(&self, _: &Plan) -> Option<Vec<f64>> {
        None
    }
}
