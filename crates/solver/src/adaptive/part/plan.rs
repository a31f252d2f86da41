//! One part's share of an adaptive plan: a policy, with all that follows from it.

use std::sync::Arc;

use opportune_model::Calendar;

use super::course::{Course, Walker, activity_of};
use super::forecast::Forecast;
use super::policy::Policy;
use super::problem::PartProblem;
use crate::adaptive::prices::{Pricing, Surcharges, is_barred};

#[derive(Debug, Clone)]
pub(crate) struct PartPlan {
    pub(crate) policy: Policy,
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
        let policy = Policy::best(part, pricing, calendar);
        if is_barred(policy.value) {
            return None;
        }
        let plan = Self::following(part, policy, pricing, calendar);
        Some(Self { surcharges, ..plan })
    }

    pub(crate) fn following(
        part: &PartProblem,
        policy: Policy,
        pricing: Pricing,
        calendar: &Calendar,
    ) -> Self {
        Self {
            forecast: Forecast::new(part, &policy, pricing, calendar),
            course: Walker::new(part, &policy, pricing.unit).course(),
            policy,
            surcharges: None,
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
        let first = self
            .policy
            .first
            .map(|decision| activity_of(part, decision));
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
