//! Follows the decision rules of an adaptive plan.

use std::sync::Arc;

use opportune_model::{Action, ActionKind, Step};
use opportune_solver::{AdaptivePlan, SolveError};

use super::end_cost::end_cost_as_observed;
use super::planner::Planner;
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
        let is_planned_stop = plan.calendar.binary_search(&step).is_ok();
        if is_planned_stop {
            path.stop();
        }
        let mut parts_needing_stop = 0_usize;
        for (part, next) in self.next_actions.iter_mut().enumerate() {
            let rules = &plan.parts[part];
            let has_broken_down = path.had_breakdown() && path.last_observation(part).age == 0;
            // A plan that begins now knows of the breakdown already.
            if has_broken_down && step > Step(0) {
                *next = rules.next(step, None, 0);
            }
            let mut needs_stop = false;
            if is_due(*next, step, ActionKind::Inspect) {
                let found = path.inspect(part);
                needs_stop = path.parts()[part].inspection_needs_stop;
                *next = rules.next(step, Some(found), path.last_observation(part).age);
            }
            if is_due(*next, step, ActionKind::Replace) {
                path.replace(part);
                needs_stop = true;
                *next = rules.next(step, None, 0);
            }
            parts_needing_stop += usize::from(needs_stop);
        }
        // Off its calendar, the plan's own cost charges each part for a stop. The path pays once.
        if !is_planned_stop {
            path.count_spared_stops(parts_needing_stop.saturating_sub(1));
        }
        Ok(())
    }

    fn end_cost(&self, path: &SamplePath, part: usize) -> f64 {
        match self.source {
            PlanSource::Given(plan) => plan.end_cost(part, path.last_observation(part)),
            PlanSource::Rolling { .. } => end_cost_as_observed(path, part),
        }
    }
}

fn is_due(action: Option<Action>, step: Step, kind: ActionKind) -> bool {
    action.is_some_and(|action| action.step == step && action.kind == kind)
}
