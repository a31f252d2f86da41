//! One part's share of an adaptive plan: a policy, with all that follows from it.

use std::sync::Arc;

use opportune_model::Calendar;

use super::course::{Course, Walker, action_of};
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

/// A part's problem as it is planned on, and with no chain cut.
#[derive(Clone, Copy)]
pub(crate) struct PartPair<'a> {
    pub(crate) working: &'a PartProblem,
    pub(crate) whole: &'a PartProblem,
}

impl<'a> PartPair<'a> {
    pub(crate) fn zip(working: &'a [PartProblem], whole: &'a [PartProblem]) -> Vec<Self> {
        working
            .iter()
            .zip(whole)
            .map(|(working, whole)| Self { working, whole })
            .collect()
    }
}

impl PartPlan {
    /// The best policy under `calendar`; `None` if no policy keeps the rules.
    pub(crate) fn best(
        part: PartPair,
        pricing: Pricing,
        surcharges: Option<Arc<Surcharges>>,
        calendar: &Calendar,
    ) -> Option<Self> {
        let pricing = Pricing {
            surcharges: surcharges.as_deref(),
            ..pricing
        };
        let policy = Policy::best(part.working, pricing, calendar);
        if is_barred(policy.value) {
            return None;
        }
        let forecast = Forecast::new(part.working, &policy, pricing, calendar);
        let walker = Walker::new(
            part.working,
            &policy,
            &part.whole.graph,
            pricing.unit.horizon(),
        );
        let course = walker.course(part.whole.graph.start_age());
        Some(Self {
            policy,
            forecast,
            course,
            surcharges,
        })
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
        let first = self.policy.first.map(|decision| action_of(part, decision));
        let mut charge = 0.0;
        let mut unchanged = 1.0;
        let steps = pricing
            .reference
            .map_or(0, |reference| reference.steps)
            .min(weights.len() - 1);
        for (step, node) in part.graph.unchanged().iter().enumerate().take(steps) {
            let work = first
                .filter(|first| first.step.0 == step)
                .map(|first| first.kind);
            charge +=
                weights[step] * unchanged * pricing.first_action_penalty(part.index, step, work);
            match node.wait {
                Some(wait) if work.is_none() => unchanged *= 1.0 - wait.evident_failure,
                _ => break,
            }
        }
        charge
    }

    pub(crate) fn walker<'a>(&'a self, part: PartPair<'a>) -> Walker<'a> {
        Walker::new(
            part.working,
            &self.policy,
            &part.whole.graph,
            self.forecast.spending.len(),
        )
    }
}
