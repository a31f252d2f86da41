//! A policy for each part of a unit, with the prices that it is best for.

use std::sync::Arc;

use opportune_model::graph::OutagePrice;
use opportune_model::{Calendar, Unit};

use super::shared::shared_cost;
use crate::adaptive::outcome::assembly::Draft;
use crate::adaptive::part::outage::Outages;
use crate::adaptive::part::plan::PartPlan;
use crate::adaptive::part::problem::PartProblem;
use crate::adaptive::prices::Pricing;

/// A change must save this share of the cost.
const WORTHWHILE: f64 = 1e-6;

/// A round that changes the cost by less than this share is the last.
const SETTLED: f64 = 2e-4;

/// If outages are charged less than this share of the parts' own risk, that risk decides the plan.
const LEAST_SWAY: f64 = 0.5;

/// Like parts get unlike rules only to save this share, since those are harder to follow.
const WORTH_UNLIKE_RULES: f64 = 2e-3;

/// By step; empty for a part that is in no set.
pub(crate) type OutagePrices = Arc<[OutagePrice]>;

/// A part's best policy at some prices. Like parts share it.
pub(crate) struct Response {
    pub(crate) prices: OutagePrices,
    pub(super) plan: PartPlan,
    /// Without the sets.
    pub(super) cost: f64,
}

/// A response for each part.
#[derive(Clone)]
pub(crate) struct Joint {
    pub(crate) calendar: Calendar,
    pub(crate) responses: Vec<Arc<Response>>,
    /// The exact cost, with the charges for changes.
    pub(crate) cost: f64,
}

impl Joint {
    pub(super) fn outages(&self) -> Outages<'_> {
        outages_of(&self.responses)
    }

    /// The parts that share each response.
    pub(crate) fn classes(&self) -> Vec<Vec<usize>> {
        grouped(self.responses.len(), |a, b| {
            Arc::ptr_eq(&self.responses[a], &self.responses[b])
        })
    }

    pub(super) fn class_of(&self, part: usize) -> Vec<usize> {
        let is_alike = |other: &usize| Arc::ptr_eq(&self.responses[part], &self.responses[*other]);
        (0..self.responses.len()).filter(is_alike).collect()
    }

    pub(crate) fn prices(&self) -> Vec<OutagePrices> {
        let responses = self.responses.iter();
        responses.map(|own| Arc::clone(&own.prices)).collect()
    }

    /// By part, the price of its outages if the others keep their policies.
    pub(crate) fn importances(&self, unit: &Unit) -> Vec<OutagePrices> {
        let mut prices = vec![OutagePrices::default(); self.responses.len()];
        for class in self
            .classes()
            .into_iter()
            .filter(|own| unit.is_in_set(own[0]))
        {
            let of_class = self.outages().prices(unit, class[0]);
            class
                .iter()
                .for_each(|&part| prices[part] = Arc::clone(&of_class));
        }
        prices
    }

    /// On `parts` that have its prices.
    pub(crate) fn draft<'a>(&self, parts: &'a [PartProblem], pricing: Pricing<'a>) -> Draft<'a> {
        let responses = self.responses.iter().enumerate();
        Draft {
            pricing,
            calendar: self.calendar.clone(),
            parts,
            plans: responses
                .map(|(part, own)| own.plan.for_part(part))
                .collect(),
        }
    }

    pub(crate) fn or_cheaper(self, other: Option<Self>) -> Self {
        other.filter(|other| other.beats(self.cost)).unwrap_or(self)
    }

    pub(super) fn has_settled_since(&self, cost: f64) -> bool {
        (self.cost - cost).abs() <= SETTLED * cost.abs()
    }

    /// Whether quite other prices could lead to a better plan.
    pub(super) fn is_swayed_by_sets(&self) -> bool {
        let forecasts = self.responses.iter().map(|own| &own.plan.forecast);
        let members = forecasts.filter(|own| !own.outages.is_empty());
        let charges: f64 = members.clone().map(|own| own.outage_charge.abs()).sum();
        let own_risks = members.map(|own| own.cost.risk);
        charges >= LEAST_SWAY * own_risks.sum::<f64>()
    }

    pub(crate) fn beats(&self, cost: f64) -> bool {
        self.cost < cost - WORTHWHILE * cost.abs()
    }

    /// It, unless the `other` pays for any more classes that it has. Like rules more often share an
    /// extra stop, for which the cost takes no credit.
    pub(super) fn or_worth_its_classes(self, other: Self, pricing: Pricing) -> Self {
        let net = |joint: &Self| {
            let forecasts = Vec::from_iter(joint.responses.iter().map(|own| &own.plan.forecast));
            joint.cost - shared_cost(pricing, &joint.calendar, &forecasts)
        };
        let is_worth_it = other.classes().len() <= self.classes().len()
            || net(&other) < net(&self) - WORTH_UNLIKE_RULES * self.cost.abs();
        self.or_cheaper(is_worth_it.then_some(other))
    }
}

pub(super) fn outages_of(responses: &[Arc<Response>]) -> Outages<'_> {
    let forecasts = responses.iter().map(|own| &own.plan.forecast);
    Outages(forecasts.map(|own| own.outages.as_slice()).collect())
}

/// The positions below `count`, in classes that `are_alike`.
pub(super) fn grouped(count: usize, are_alike: impl Fn(usize, usize) -> bool) -> Vec<Vec<usize>> {
    let mut classes: Vec<Vec<usize>> = Vec::new();
    for position in 0..count {
        match classes
            .iter_mut()
            .rfind(|class| are_alike(class[0], position))
        {
            Some(class) => class.push(position),
            None => classes.push(vec![position]),
        }
    }
    classes
}

/// The mean of two lists of prices.
pub(crate) fn halfway(from: &[OutagePrices], to: &[OutagePrices]) -> Vec<OutagePrices> {
    let mean = |(a, b): (&OutagePrice, &OutagePrice)| OutagePrice {
        standing: a.standing.midpoint(b.standing),
        failing: a.failing.midpoint(b.failing),
    };
    let pairs = from.iter().zip(to);
    (pairs.map(|(a, b)| a.iter().zip(b.iter()).map(mean).collect())).collect()
}
