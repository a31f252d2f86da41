//! Decides each step by the solver's lookahead policy, as a planner who keeps re-planning would.

use opportune_solver::{LookaheadPolicy, Move, SolveError};

use super::stop_work::StopWork;
use crate::engine::controller::Controller;
use crate::engine::sample_path::SamplePath;

/// It remembers nothing: each decision follows from what is known of the parts.
pub(super) struct LookaheadController<'a> {
    pub(super) policy: &'a LookaheadPolicy,
}

impl Controller for LookaheadController<'_> {
    fn act(&mut self, path: &mut SamplePath) -> Result<(), SolveError> {
        path.use_breakdown_as_stop();
        // The results of one round of inspections may call for another. Other work comes last.
        loop {
            let observations: Vec<_> = (0..path.parts().len())
                .map(|part| path.last_observation(part))
                .collect();
            match self
                .policy
                .decide(path.now(), &observations, path.has_stopped())
            {
                Move::Inspect(parts) => {
                    for part in parts {
                        path.inspect(part);
                    }
                }
                Move::Work(work) => {
                    StopWork::finish_step(path, work, None);
                    return Ok(());
                }
            }
        }
    }
}
