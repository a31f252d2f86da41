//! The terminal cost under the policies that make their plans as they go.

use opportune_model::Step;

use crate::engine::sample_path::SamplePath;

/// The discounted price of a part's wear at the horizon, from all that is known about it by then.
pub(super) fn end_cost_as_observed(path: &SamplePath, part: usize) -> f64 {
    let model = path.model();
    let outlook = path.wear().outlook(part, path.last_observation(part));
    // A hidden failure that may have happened by now is already among the run's costs.
    model.weight(Step(path.now())) * model.coefficients(part).end(&outlook, 0)
}
