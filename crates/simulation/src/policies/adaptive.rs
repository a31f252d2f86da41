//! Follows the decision rules of an adaptive plan.

use std::sync::Arc;

use opportune_model::{Activity, Operation, Step};
use opportune_solver::{AdaptivePlan, PartRules, SolveError};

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
    next_actions: Vec<Option<Activity>>,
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
            self.next_actions = plan.parts.iter().map(PartRules::first_activity).collect();
        }
        let mut work = StopWork::default();
        for (part, next) in self.next_actions.iter_mut().enumerate() {
            let rules = &plan.parts[part];
            // A plan that begins now knows of the breakdown already.
            if path.has_broken_down(part) && step > Step(0) {
                *next = rules.next_activity(step, None);
            }
            while let Some(Activity { operation, .. }) = next.filter(|next| next.step == step) {
                work.note(path, part, operation);
                match operation {
                    Operation::Inspect => _ = path.inspect(part),
                    Operation::Repair(repair) => path.repair(part, repair),
                    _ => break,
                }
                let rule = rules.next_activity(step, Some(path.last_observation(part)));
                // The nearest rule to an unforeseen result may be for a repair that it rules out.
                *next = rule.filter(|rule| rule.step > step || rule.operation > operation);
            }
        }
        for part in work.carry_out(path, plan.stops.booking(step)) {
            self.next_actions[part] = plan.parts[part].next_activity(step, None);
        }
        Ok(())
    }
}
