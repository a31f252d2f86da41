//! What a sample path asks of a policy.

use opportune_model::Step;
use opportune_solver::SolveError;

use super::sample_path::SamplePath;

/// A policy at work on one sample path, with whatever it remembers along the way.
pub(crate) trait Controller {
    /// Does the inspections and replacements of the path's current step.
    fn act(&mut self, path: &mut SamplePath) -> Result<(), SolveError>;

    /// The terminal cost on the dated basis: the discounted price of a part's wear, once the path
    /// is at the horizon.
    fn end_cost(&self, path: &SamplePath, part: usize) -> f64 {
        end_cost_as_observed(path, part)
    }
}

/// The discounted price of a part's wear at the horizon, from all that is known about it by then.
pub(crate) fn end_cost_as_observed(path: &SamplePath, part: usize) -> f64 {
    let model = path.model();
    let outlook = path.wear().outlook(part, path.last_observation(part));
    // A hidden failure that may have happened by now is already among the run's costs.
    model.weight(Step(path.now())) * model.coefficients(part).end(&outlook, 0)
}
