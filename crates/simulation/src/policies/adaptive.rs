//! Follows the decision rules of an adaptive plan.

use std::sync::Arc;

use opportune_model::{Action, ActionKind, Step};
use opportune_solver::{AdaptivePlan, SolveError};

use super::planner::Planner;
use super::stop_work::StopWork;
use crate::engine::controller::Controller;
use crate::engine::sample_path::SamplePath;

enum PlanSource<'a> {
    Given(&'a AdaptivePlan),
    /// A rolling horizon. The first plan is made at the first step.
    Rolling {
        planner: &'a Planner<'a>,
        latest: Option<Arc<AdaptivePlan>>,
    },
}

impl PlanSource<'_> {
    fn plan(&self) -> &AdaptivePlan {
        match self {
            Self::Given(plan) => plan,
            Self::Rolling { latest, .. } => latest.as_ref().expect("made at the first step"),
        }
    }
}

pub(super) struct AdaptiveController<'a> {
    source: PlanSource<'a>,
    /// The step of the path at which the plan began. The plan's own steps count from there.
    plan_start: usize,
    /// By part.
    next_actions: Vec<Option<Action>>,
}

impl<'a> AdaptiveController<'a> {
    pub(super) fn given(plan: &'a AdaptivePlan) -> Self {
        Self::new(PlanSource::Given(plan))
    }

    pub(super) fn rolling(planner: &'a Planner<'a>) -> Self {
        Self::new(PlanSource::Rolling {
            planner,
            latest: None,
        })
    }

    fn new(source: PlanSource<'a>) -> Self {
        Self {
            source,
            plan_start: 0,
            next_actions: Vec::new(),
        }
    }

    /// On a rolling horizon, makes a new plan if it is time to.
    fn roll_horizon(&mut self, path: &SamplePath) -> Result<(), SolveError> {
        let now = path.now();
        if let PlanSource::Rolling { planner, latest } = &mut self.source
            && (now == 0 || now - self.plan_start == planner.replanning_interval())
        {
            *latest = Some(planner.adaptive_plan(path)?);
            self.plan_start = now;
        }
        Ok(())
    }
}

impl Controller for AdaptiveController<'_> {
    fn act(&mut self, path: &mut SamplePath) -> Result<(), SolveError> {
        self.roll_horizon(path)?;
        let plan = self.source.plan();
        let step = Step(path.now() - self.plan_start);
        if step == Step(0) {
            self.next_actions = plan.parts.iter().map(|rules| rules.first).collect();
        }
        let mut work = StopWork::default();
        for (part, next) in self.next_actions.iter_mut().enumerate() {
            let rules = &plan.parts[part];
            // A plan that begins now knows of the breakdown already.
            if path.has_broken_down(part) && step > Step(0) {
                *next = rules.next(step, None, 0);
            }
            let mut needs_stop = false;
            if is_due(*next, step, ActionKind::Inspect) {
                let found = path.inspect(part);
                needs_stop = path.parts()[part].inspection_needs_stop;
                *next = rules.next(step, Some(found), path.last_observation(part).age);
            }
            if is_due(*next, step, ActionKind::Replace) {
                work.replacements.push(part);
                needs_stop = true;
            }
            work.parts_needing_stop += usize::from(needs_stop);
        }
        for part in work.carry_out(path, plan.stops.booking(step)) {
            self.next_actions[part] = plan.parts[part].next(step, None, 0);
        }
        Ok(())
    }
}

fn is_due(action: Option<Action>, step: Step, kind: ActionKind) -> bool {
    action.is_some_and(|action| action.step == step && action.kind == kind)
}
