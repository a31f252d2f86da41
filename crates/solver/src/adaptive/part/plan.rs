//! One part's share of an adaptive plan: a policy, with all that follows from it.

use std::sync::Arc;

use opportune_model::{Activity, Calendar, Unit};

use super::controller::{BeliefWalker, Controller};
use super::course::{Course, Listed, Walker, activity_of};
use super::forecast::Forecast;
use super::policy::Policy;
use super::problem::PartProblem;
use crate::adaptive::prices::{Pricing, Surcharges, is_barred};

#[derive(Debug, Clone)]
pub(crate) struct PartPlan {
    /// Only its value counts if there is a controller.
    pub(crate) policy: Policy,
    /// Of a part whose nodes are beliefs.
    pub(crate) controller: Option<Arc<Controller>>,
    pub(crate) forecast: Forecast,
    /// As if no other part called for this one's replacement.
    pub(crate) course: Course,
    /// Those that the policy is best for.
    pub(crate) surcharges: Option<Arc<Surcharges>>,
}

impl PartPlan {
    /// The best policy under `calendar`; `None` if no policy keeps the rules.
    pub(crate) fn best(
        part: &PartProblem,
        pricing: Pricing,
        surcharges: Option<Arc<Surcharges>>,
        calendar: &Calendar,
    ) -> Option<Self> {
        let pricing = Pricing {
            surcharges: surcharges.as_deref(),
            ..pricing
        };
        let policy = match part.graph.beliefs() {
            Some(_) => Policy::default(),
            None => Policy::best(part, pricing, calendar),
        };
        if is_barred(policy.value) {
            return None;
        }
        let plan = Self::following(part, policy, pricing, calendar);
        (!is_barred(plan.policy.value)).then_some(Self { surcharges, ..plan })
    }

    /// With a `policy` that is best under this `pricing`.
    pub(crate) fn following(
        part: &PartProblem,
        mut policy: Policy,
        pricing: Pricing,
        calendar: &Calendar,
    ) -> Self {
        let controller = Controller::best(part, pricing, calendar).map(Arc::new);
        let course = match &controller {
            Some(controller) => {
                policy.value = controller.value;
                BeliefWalker::new(part, controller, pricing.unit).course()
            }
            None => Walker::new(part, &policy, pricing.unit).course(),
        };
        Self {
            forecast: forecast(part, &policy, controller.as_deref(), pricing, calendar, &[]),
            course,
            policy,
            controller,
            surcharges: None,
        }
    }

    /// Makes the forecast anew, as [`Forecast::with_renewals`] does.
    pub(crate) fn forecast_again(
        &mut self,
        part: &PartProblem,
        pricing: Pricing,
        calendar: &Calendar,
        renewals: &[f64],
    ) {
        let controller = self.controller.as_deref();
        self.forecast = forecast(part, &self.policy, controller, pricing, calendar, renewals);
    }

    /// The same plan for the like `part` at this position.
    pub(crate) fn for_part(&self, part: usize) -> Self {
        let mut plan = self.clone();
        for listed in &mut plan.course.work {
            listed.activity.part = part;
        }
        plan
    }

    /// Has another part's work replace this one at `step`, and lists what follows from that.
    pub(crate) fn replace_at(
        &self,
        part: &PartProblem,
        unit: &Unit,
        course: &mut Course,
        cause: Listed,
    ) {
        let step = cause.activity.step.0;
        match &self.controller {
            Some(own) => {
                BeliefWalker::new(part, own, unit).replace_at(course, step, cause.is_provisional)
            }
            None => {
                Walker::new(part, &self.policy, unit).replace_at(course, step, cause.is_provisional)
            }
        }
    }

    fn first_activity(&self, part: &PartProblem) -> Option<Activity> {
        match &self.controller {
            Some(own) => Some(own.activity(own.first?, &part.graph, part.index)),
            None => Some(activity_of(part, self.policy.first?)),
        }
    }

    /// The expected charge for a first action that differs from that of an earlier plan.
    pub(crate) fn change_charge(
        &self,
        part: &PartProblem,
        pricing: Pricing,
        weights: &[f64],
    ) -> f64 {
        let pricing = Pricing {
            opening: None,
            ..pricing
        };
        let first = self.first_activity(part);
        let mut charge = 0.0;
        let mut unchanged = 1.0;
        let steps = pricing
            .reference
            .map_or(0, |reference| reference.steps)
            .min(weights.len() - 1);
        for (step, node) in part.graph.unchanged().iter().enumerate().take(steps) {
            let work = first
                .filter(|first| first.step.0 == step)
                .map(|first| first.operation);
            charge +=
                weights[step] * unchanged * pricing.first_action_penalty(part.index, step, work);
            match node.wait {
                Some(wait) if work.is_none() => unchanged *= 1.0 - wait.evident_failure,
                _ => break,
            }
        }
        charge
    }
}

fn forecast(
    part: &PartProblem,
    policy: &Policy,
    controller: Option<&Controller>,
    pricing: Pricing,
    calendar: &Calendar,
    renewals: &[f64],
) -> Forecast {
    match controller {
        Some(controller) => controller.forecast(part, pricing, calendar, renewals),
        None => Forecast::with_renewals(part, policy, pricing, calendar, renewals),
    }
}
