//! A planner who makes a new adaptive plan after each result, failure and planned stop.
//!
//! Only a plan's opening is ever followed. The results of a step are known before its stop and its
//! replacements are decided.

use std::sync::Arc;

use opportune_model::Step;
use opportune_solver::SolveError;

use super::opening::Opening;
use super::planner::Planner;
use super::stop_work::StopWork;
use crate::engine::controller::Controller;
use crate::engine::sample_path::SamplePath;

pub(super) struct ReoptimisingController<'a> {
    planner: &'a Planner<'a>,
    /// `None` at the start, and after a stop.
    latest: Option<Arc<Opening>>,
    /// The step of the path at which the latest plan began. Its own steps count from there.
    plan_start: usize,
}

impl<'a> ReoptimisingController<'a> {
    pub(super) fn new(planner: &'a Planner<'a>) -> Self {
        Self {
            planner,
            latest: None,
            plan_start: 0,
        }
    }

    fn replan(&mut self, path: &SamplePath) -> Result<Arc<Opening>, SolveError> {
        let opening = self.planner.opening(path, path.has_stopped())?;
        self.latest = Some(Arc::clone(&opening));
        self.plan_start = path.now();
        Ok(opening)
    }

    fn is_due(&self, opening: &Opening, path: &SamplePath) -> bool {
        opening.step == Some(Step(path.now() - self.plan_start))
    }
}

impl Controller for ReoptimisingController<'_> {
    fn act(&mut self, path: &mut SamplePath) -> Result<(), SolveError> {
        path.use_breakdown_as_stop();
        let is_expired = path.now() - self.plan_start >= self.planner.replanning_interval();
        let mut opening = match &self.latest {
            Some(opening) if !is_expired && !path.had_breakdown() => Arc::clone(opening),
            _ => self.replan(path)?,
        };

        // The plan that follows a result may ask for other parts to be inspected at once.
        let mut inspected = Vec::new();
        loop {
            if !self.is_due(&opening, path) {
                return Ok(());
            }
            let mut parts = opening.inspected_parts();
            parts.retain(|part| !inspected.contains(part));
            if parts.is_empty() {
                break;
            }
            for part in parts {
                path.inspect(part);
                inspected.push(part);
            }
            opening = self.replan(path)?;
        }

        StopWork::finish_step(path, opening.closing_work(), opening.booking.as_ref());
        self.latest = None;
        Ok(())
    }
}
