//! What the units of a fleet share, and the evaluator that checks their plans against it. It uses
//! no solver.

use std::ops::Range;
use std::sync::Arc;

use opportune_deterioration::Discount;

use crate::demand::{Amounts, Demand, Resource};
use crate::ledger::exceeds;
use crate::plan::{Step, ascending};
use crate::violation::{BrokenRule, Violation};

/// The limits and the campaigns that tie the units of a fleet together.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct SharedRules {
    /// Each holds for firm work, and on average.
    pub limits: Vec<SharedLimit>,
    /// By step, what is paid once if any unit has a planned stop. An extra stop at any other step
    /// pays it alone. It is 0 past the end of the list.
    pub campaign_costs: Vec<f64>,
}

/// The most that units may use together in some steps.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct SharedLimit {
    /// What is limited.
    pub resource: Resource,
    /// The steps, which may pass the horizon.
    pub steps: Range<usize>,
    /// The most that plans may use.
    pub limit: f64,
    /// The units that it is for; `None` for all. Only a budget for all pays for campaigns.
    pub members: Option<Arc<Members>>,
    /// What recorded work has used of it already. That is not part of `limit`.
    pub recorded: f64,
}

/// Some of a fleet's units.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Members {
    name: String,
    units: Vec<usize>,
}

impl Members {
    /// The `units` at these positions, which go by this `name`.
    pub fn new(name: impl Into<String>, units: impl IntoIterator<Item = usize>) -> Self {
        Self {
            name: name.into(),
            units: ascending(units),
        }
    }

    /// What they are called, such as their type.
    pub fn name(&self) -> &str {
        &self.name
    }
}

impl SharedLimit {
    /// A `limit` for all units.
    pub fn new(resource: Resource, steps: Range<usize>, limit: f64) -> Self {
        Self {
            resource,
            steps,
            limit,
            members: None,
            recorded: 0.0,
        }
    }

    /// Whether the `unit` at this position counts against it.
    pub fn covers(&self, unit: usize) -> bool {
        let members = self.members.as_ref();
        members.is_none_or(|members| members.units.binary_search(&unit).is_ok())
    }

    /// Whether the campaign of this `step` counts against it.
    pub fn pays_for_campaign(&self, step: usize) -> bool {
        self.resource == Resource::Money && self.members.is_none() && self.steps.contains(&step)
    }

    /// The sum over its steps of these amounts, which go by step.
    pub fn sum(&self, by_step: &[Amounts]) -> f64 {
        let in_period = by_step.iter().take(self.steps.end).skip(self.steps.start);
        in_period.fold(0.0, |sum, amounts| sum + amounts[self.resource])
    }
}

/// What the plans of a fleet use of one limit.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct LimitUse {
    /// On average, with the work that results call for and its extra stops.
    pub expected: f64,
    /// By the planned stops and the work that no result can change.
    pub firm: f64,
}

impl LimitUse {
    /// The one that the limit binds.
    pub fn greater(self) -> f64 {
        self.expected.max(self.firm)
    }
}

/// The plans of a fleet, held against its shared rules.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct FleetEvaluation {
    /// The steps at which a campaign is paid for, in order.
    pub campaigns: Vec<Step>,
    /// The expected discounted cost of those, and of the ones that extra stops need alone.
    pub campaign_cost: f64,
    /// That cost by unit. Those with a planned stop in a campaign share it equally.
    pub campaign_shares: Vec<f64>,
    /// By step, the same spending, not discounted. It is empty if there are no campaign costs.
    pub campaign_spending: Vec<f64>,
    /// By limit.
    pub uses: Vec<LimitUse>,
    /// The positions of the limits that are broken.
    pub broken: Vec<usize>,
}

impl FleetEvaluation {
    /// The limits of these `rules` that are broken.
    pub fn violations(&self, rules: &SharedRules) -> impl Iterator<Item = Violation> {
        self.broken.iter().map(|&limit| {
            let used = self.uses[limit].greater();
            let step = Step(rules.limits[limit].steps.start);
            Violation::new(None, step, BrokenRule::Shared { limit, used })
        })
    }
}

impl SharedRules {
    /// Whether the units are independent.
    pub fn is_empty(&self) -> bool {
        self.limits.is_empty() && !self.has_campaigns()
    }

    /// Whether some step has a campaign cost.
    pub fn has_campaigns(&self) -> bool {
        self.campaign_costs.iter().any(|&cost| cost > 0.0)
    }

    /// The campaign cost of `step`.
    pub fn campaign_cost(&self, step: usize) -> f64 {
        self.campaign_costs.get(step).copied().unwrap_or(0.0)
    }

    /// The steps at which these planned `stops` need a campaign, in order.
    pub fn campaigns(&self, stops: impl Iterator<Item = Step>) -> Vec<Step> {
        ascending(stops.filter(|step| self.campaign_cost(step.0) > 0.0))
    }

    /// By step, what an extra stop pays for a campaign of its own, given the planned `campaigns`.
    pub fn costs_outside(&self, campaigns: &[Step]) -> Vec<f64> {
        let mut costs = self.campaign_costs.clone();
        for step in campaigns {
            costs[step.0] = 0.0;
        }
        costs
    }

    /// Prices the campaigns of the units' `demands`, and lists the limits that they break.
    pub fn evaluate(&self, demands: &[Demand], discount: Discount) -> FleetEvaluation {
        let stops = demands.iter().flat_map(|demand| &demand.stops);
        let mut evaluation = FleetEvaluation {
            campaigns: self.campaigns(stops.clone().copied()),
            campaign_spending: vec![0.0; self.campaign_costs.len()],
            uses: vec![LimitUse::default(); self.limits.len()],
            ..FleetEvaluation::default()
        };
        for &Step(step) in &evaluation.campaigns {
            let cost = self.campaign_costs[step];
            evaluation.campaign_spending[step] = cost;
            for (limit, used) in self.limits.iter().zip(&mut evaluation.uses) {
                if limit.pays_for_campaign(step) {
                    used.expected += cost;
                    used.firm += cost;
                }
            }
        }

        let mut sharers = vec![0.0; self.campaign_costs.len()];
        for step in stops.filter(|step| self.campaign_cost(step.0) > 0.0) {
            sharers[step.0] += 1.0;
        }
        let weights = discount.weights(self.campaign_costs.len());
        let outside = self.costs_outside(&evaluation.campaigns);
        for (unit, demand) in demands.iter().enumerate() {
            let mut share = 0.0;
            for step in demand
                .stops
                .iter()
                .filter(|step| self.campaign_cost(step.0) > 0.0)
            {
                share += weights[step.0] * self.campaign_costs[step.0] / sharers[step.0];
            }
            for (step, (amounts, cost)) in demand.expected.iter().zip(&outside).enumerate() {
                evaluation.campaign_spending[step] += cost * amounts[Resource::Stops];
                share += weights[step] * cost * amounts[Resource::Stops];
            }
            evaluation.campaign_cost += share;
            evaluation.campaign_shares.push(share);

            let expected = with_own_campaigns(&demand.expected, &outside);
            let firm = with_own_campaigns(&demand.firm, &outside);
            for (limit, used) in self.limits.iter().zip(&mut evaluation.uses) {
                if limit.covers(unit) {
                    used.expected += limit.sum(&expected);
                    used.firm += limit.sum(&firm);
                }
            }
        }

        for (position, (limit, used)) in self.limits.iter().zip(&evaluation.uses).enumerate() {
            if exceeds(used.greater(), limit.limit) {
                evaluation.broken.push(position);
            }
        }
        evaluation
    }
}

/// The amounts of each step, with what its stop costs `outside` a campaign.
fn with_own_campaigns(by_step: &[Amounts], outside: &[f64]) -> Vec<Amounts> {
    let mut by_step = by_step.to_vec();
    for (amounts, cost) in by_step.iter_mut().zip(outside) {
        amounts[Resource::Money] += cost * amounts[Resource::Stops];
    }
    by_step
}
