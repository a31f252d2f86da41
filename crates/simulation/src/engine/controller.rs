//! What a sample path asks of a policy.

use opportune_solver::SolveError;

use super::sample_path::SamplePath;

/// A policy at work on one sample path, with whatever it remembers along the way.
pub(crate) trait Controller {
    /// Does the inspections and replacements of the path's current step.
    fn act(&mut self, path: &mut SamplePath) -> Result<(), SolveError>;

    /// The terminal cost: the discounted price of a part's wear, once the path is at the horizon.
    fn end_cost(&self, path: &SamplePath, part: usize) -> f64;
}
