//! Event-driven re-planning: a new plan after every inspection and every evident failure.

use std::sync::Arc;

use opportune_model::{ActionKind, Plan};
use opportune_solver::SolveError;

use super::planner::Planner;
use crate::engine::controller::Controller;
use crate::engine::sample_path::SamplePath;

pub(super) struct ReplanningController<'a> {
    planner: &'a Planner<'a>,
    first_plan: &'a Plan,
    /// The latest plan after the first.
    latest: Option<Arc<Plan>>,
    /// The step of the path at which the current plan began. Its own steps count from there.
    plan_start: usize,
}

impl<'a> ReplanningController<'a> {
    pub(super) fn new(planner: &'a Planner<'a>, first_plan: &'a Plan) -> Self {
        Self {
            planner,
            first_plan,
            latest: None,
            plan_start: 0,
        }
    }

    fn replan(&mut self, path: &SamplePath) -> Result<(), SolveError> {
        let is_down = path.had_breakdown() || path.has_stopped();
        self.latest = Some(self.planner.plan(path, is_down)?);
        self.plan_start = path.now();
        Ok(())
    }

    /// Whether the current plan must be made anew even with no news.
    fn is_expired(&self, path: &SamplePath) -> bool {
        let valid_for = match self.latest {
            Some(_) => self.planner.replanning_interval(),
            None => path.model().unit().horizon(),
        };
        path.now() - self.plan_start >= valid_for
    }

    /// The parts that the current plan has this `kind` of work on `now`.
    fn parts_due(&self, now: usize, kind: ActionKind) -> Vec<usize> {
        let plan = self.latest.as_deref().unwrap_or(self.first_plan);
        plan.actions()
            .iter()
            .filter(|action| self.plan_start + action.step.0 == now && action.kind == kind)
            .map(|action| action.part)
            .collect()
    }

    /// The plan that follows a result may ask for other parts to be inspected at once.
    fn inspect_and_replan(&mut self, path: &mut SamplePath) -> Result<(), SolveError> {
        let mut inspected = Vec::new();
        loop {
            let mut parts = self.parts_due(path.now(), ActionKind::Inspect);
            parts.retain(|part| !inspected.contains(part) && path.parts()[*part].is_inspectable());
            if parts.is_empty() {
                return Ok(());
            }
            for part in parts {
                path.inspect(part);
                inspected.push(part);
            }
            self.replan(path)?;
        }
    }
}

impl Controller for ReplanningController<'_> {
    fn act(&mut self, path: &mut SamplePath) -> Result<(), SolveError> {
        if path.had_breakdown() || self.is_expired(path) {
            self.replan(path)?;
        }
        path.use_breakdown_as_stop();
        self.inspect_and_replan(path)?;
        for due in self.parts_due(path.now(), ActionKind::Replace) {
            for part in path.model().unit().replaced_with(due) {
                path.replace(part);
            }
        }
        Ok(())
    }
}
