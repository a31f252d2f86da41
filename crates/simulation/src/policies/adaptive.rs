//! Follows the decision rules of an adaptive plan.

use std::sync::Arc;

use opportune_model::{Activity, Operation, Step};
use opportune_solver::{AdaptivePlan, AdaptiveRule, PartRules, SolveError};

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
    next_actions: Vec<Option<Next>>,
}

/// A part's next work, and its branch if the rules have any.
#[derive(Clone, Copy)]
struct Next {
    activity: Activity,
    branch: Option<u32>,
}

impl Next {
    fn first(rules: &PartRules) -> Option<Self> {
        Some(Self {
            activity: rules.first_activity()?,
            branch: rules.first_branch,
        })
    }

    fn by(rule: Option<&AdaptiveRule>) -> Option<Self> {
        Some(Self {
            activity: rule?.next_activity()?,
            branch: rule?.next_branch,
        })
    }

    fn when_new(rules: &PartRules, step: Step) -> Option<Self> {
        Self::by(rules.on_branch(step, None, None))
    }

    /// What follows it, now that its outcome is on the `path`.
    fn then(self, rules: &PartRules, path: &SamplePath) -> Option<Self> {
        let Activity {
            step,
            part,
            operation,
            ..
        } = self.activity;
        if self.branch.is_some() {
            return Self::by(rules.on_branch(step, self.branch, Some(path.last_finding(part))));
        }
        let activity = rules.next_activity(step, Some(path.last_observation(part)))?;
        // The nearest rule to an unforeseen result may be for a repair that it rules out.
        (activity.step > step || activity.operation > operation).then_some(Self {
            activity,
            branch: None,
        })
    }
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
            self.next_actions = plan.parts.iter().map(Next::first).collect();
        }
        let mut work = StopWork::default();
        for (part, next) in self.next_actions.iter_mut().enumerate() {
            let rules = &plan.parts[part];
            // A plan that begins now knows of the breakdown already.
            if path.has_broken_down(part) && step > Step(0) {
                *next = Next::when_new(rules, step);
            }
            while let Some(due) = next.filter(|next| next.activity.step == step) {
                let operation = due.activity.operation;
                work.note(path, part, operation);
                match operation {
                    Operation::Inspect => _ = path.inspect(part),
                    Operation::Repair(repair) => path.repair(part, repair),
                    _ => break,
                }
                *next = due.then(rules, path);
            }
        }
        for part in work.carry_out(path, plan.stops.booking(step)) {
            self.next_actions[part] = Next::when_new(&plan.parts[part], step);
        }
        Ok(())
    }
}
