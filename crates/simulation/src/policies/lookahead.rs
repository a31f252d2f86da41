//! Decides each step by the solver's lookahead policy, as a planner who keeps re-planning would.

use opportune_solver::{Move, SolveError, Steering};

use crate::engine::controller::Controller;
use crate::engine::sample_path::SamplePath;

/// It remembers nothing: each decision follows from what is known of the parts.
pub(super) struct LookaheadController<'a>(pub(super) &'a Steering);

impl Controller for LookaheadController<'_> {
    fn act(&mut self, path: &mut SamplePath) -> Result<(), SolveError> {
        path.use_breakdown_as_stop();
        // The results of one round of inspections may call for another. Replacements come last.
        loop {
            let observations: Vec<_> = (0..path.parts().len())
                .map(|part| path.last_observation(part))
                .collect();
            match self.0.decide(path.now(), &observations, path.has_stopped()) {
                Move::Inspect(parts) => {
                    for part in parts {
                        path.inspect(part);
                    }
                }
                Move::Replace(parts) => {
                    for part in parts {
                        path.replace(part);
                    }
                    return Ok(());
                }
            }
        }
    }

    fn end_cost(&self, path: &SamplePath, part: usize) -> f64 {
        self.0.end_cost(part, path.last_observation(part))
    }
}
