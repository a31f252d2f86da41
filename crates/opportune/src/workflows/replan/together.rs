//! Planning again a fleet whose units share limits or campaigns. News of one unit can change the
//! plan of any other, so all are planned anew.

use opportune_model::Model;
use opportune_simulation::{Previous, Price, price, site_violations};
use opportune_solver::{FleetSolution, FleetUnit, Status, UnitSolution};
use opportune_tables::Fleet;
use rayon::prelude::*;

use crate::base::error::Error;
use crate::base::outcome::{NoPlan, UnitOutcome};
use crate::joint::finish::{Finished, evaluate};
use crate::joint::search::{Found, Joint, fleet_units};
use crate::joint::sharing::Sharing;
use crate::planning::choice::adaptive_gap;
use crate::planning::effort::Effort;
use crate::planning::selection::Selection;
use crate::planning::unit_plan::UnitPlan;
use crate::workflows::replan::outcome::{PreviousCost, UnitReplan};
use crate::workflows::replan::request::ReplanRequest;

/// The rest of a time limit is for pricing the previous plans.
const SHARE_OF_TIME: f64 = 0.7;

/// The previous stops and dates with the best rules, as they would go now.
struct Kept<'a> {
    joint: Joint<'a>,
    solution: FleetSolution,
    /// By unit.
    plans: Vec<Option<UnitSolution>>,
    prices: Vec<Option<Price>>,
    /// Of all units, if they keep every rule.
    cost: Option<f64>,
}

pub(super) fn replan_together(
    fleet: &Fleet,
    previous: &[Previous],
    request: &ReplanRequest,
    effort: &Effort,
) -> Result<(Vec<UnitOutcome<UnitReplan>>, Option<Sharing>), Error> {
    let rules = fleet.shared_rules();
    let (joint, found) = search(fleet, previous, request, effort)?;
    let found = match found {
        Ok(found) => found,
        Err(reason) => return Ok((Selection::new(fleet, None)?.all_without_plan(&reason), None)),
    };
    let kept = Kept::new(fleet, previous, &joint, &found.best, effort)?;
    let mut finished = joint.finish(fleet, rules, &found, effort)?;

    // The previous plans stay where leaving them saves no more than the gap.
    let may_stay = !request.is_steadied()
        && kept
            .plans
            .iter()
            .zip(&finished.units)
            .all(|(kept, unit)| kept.is_some() == unit.result.is_ok());
    let gap = adaptive_gap(effort.request);
    if let (Some(cost), Some(new), true) = (kept.cost, &finished.sharing, may_stay) {
        let floor = if new.proof.status == Status::Optimal {
            new.proof.bound
        } else {
            new.cost
        };
        if cost - floor <= gap * cost.abs() {
            finished = kept.finish(fleet, &joint, &found, new, effort)?;
        }
    }

    let Finished { units, sharing } = finished;
    let saving = kept
        .cost
        .zip(sharing.as_ref())
        .map(|(cost, new)| (cost - new.cost).max(0.0));
    let units = units.into_iter().enumerate().map(|(position, unit)| {
        let own = &joint.solver.units()[position];
        unit.map(|plan| kept.beside(position, own, previous[position], plan, request, saving))
    });
    Ok((units.collect(), sharing))
}

/// The best plans that keep to the previous ones as asked, or as nearly as the rules allow.
fn search<'a>(
    fleet: &Fleet,
    previous: &[Previous],
    request: &ReplanRequest,
    effort: &'a Effort,
) -> Result<(Joint<'a>, Result<Found, NoPlan>), Error> {
    let rules = fleet.shared_rules();
    let held = |hold: &dyn Fn(Previous, &mut FleetUnit)| {
        let mut units = fleet_units(fleet, effort);
        for (own, &previous) in units.iter_mut().zip(previous) {
            hold(previous, own);
        }
        Joint::new(units, rules, effort, SHARE_OF_TIME)
    };
    let mut joint = held(&|previous, own| previous.hold(own, request.steadiness()));
    if !request.is_steadied() {
        let found = joint.find(1.0)?;
        return Ok((joint, found));
    }

    let has_all = (0..previous.len()).all(|unit| joint.solver.failure(unit).is_none());
    let limits = joint.limits();
    let mut best = match request.freeze {
        0 => joint.best(&limits, 1.0)?,
        _ if has_all => joint.solve(&limits, SHARE_OF_TIME, false)?,
        _ => Err(NoPlan::OutOfTime),
    };
    if best.is_err() && request.freeze > 0 {
        joint = held(&|previous, own| previous.hold_loosely(own, request.freeze));
        best = joint.best(&limits, 1.0)?;
    }
    Ok((
        joint,
        best.map(|best| Found {
            best,
            without_limits: None,
        }),
    ))
}

impl<'a> Kept<'a> {
    /// With the `new` solution of a `joint` search in the steps that the `previous` plans lack.
    fn new(
        fleet: &Fleet,
        previous: &[Previous],
        joint: &Joint,
        new: &FleetSolution,
        effort: &'a Effort,
    ) -> Result<Self, Error> {
        let rules = fleet.shared_rules();
        let mut units = fleet_units(fleet, effort);
        for (position, (own, previous)) in units.iter_mut().zip(previous).enumerate() {
            own.given = Some(previous.completed(own, joint.solver.as_given(new, position)));
        }
        let mut joint = Joint::new(units, rules, effort, 1.0);
        let solution = joint.best_or_alone()?;

        let solver = &joint.solver;
        let by_unit = fleet
            .cases()
            .par_iter()
            .enumerate()
            .map(|(position, case)| {
                let Some(mut plan) = solver.plan(&solution, position) else {
                    return (None, None);
                };
                let price = match &mut plan {
                    UnitSolution::Dated(dated) => {
                        price(&Model::new(case.unit().clone()), &dated.plan)
                    }
                    UnitSolution::Adaptive(own) => {
                        own.parts
                            .iter_mut()
                            .for_each(|part| part.rules = Vec::new());
                        Price::exact(own.cost, site_violations(case.unit(), own))
                    }
                };
                (Some(plan), Some(price))
            });
        let (plans, mut prices): (Vec<_>, Vec<_>) = by_unit.unzip();

        let have_one = Vec::from_iter(plans.iter().map(Option::is_some));
        let of_units = plans.iter().zip(fleet.cases());
        let demands = of_units.filter_map(|(plan, case)| Some(plan.as_ref()?.demand(case.unit())));
        let evaluation = evaluate(fleet, rules, &have_one, demands.collect());
        for (price, share) in prices.iter_mut().zip(&evaluation.campaign_shares) {
            if let Some(price) = price {
                price.cost.occasion += share;
            }
        }
        if let Some(first) = prices.iter_mut().flatten().next() {
            first.violations.extend(evaluation.violations(rules));
        }
        let is_sound = |price: &Price| price.violations.is_empty() && !price.simulated;
        let costs = prices
            .iter()
            .map(|own| Some(own.as_ref().filter(|own| is_sound(own))?.cost.total()));
        Ok(Self {
            cost: costs.sum(),
            joint,
            solution,
            plans,
            prices,
        })
    }

    /// Its plans, with what a `search` has `found` and said of the `new` fleet.
    fn finish(
        &self,
        fleet: &Fleet,
        search: &Joint,
        found: &Found,
        new: &Sharing,
        effort: &Effort,
    ) -> Result<Finished, Error> {
        let own = Found {
            best: self.solution.with_proof_of(&found.best),
            without_limits: None,
        };
        let mut finished = self
            .joint
            .finish(fleet, fleet.shared_rules(), &own, effort)?;
        if let Some(sharing) = &mut finished.sharing {
            sharing.deferrals = self
                .joint
                .deferrals(&own.best, &finished.units, search, found);
            sharing.cost_of_limits = new
                .cost_of_limits
                .map(|cost| (cost + sharing.cost - new.cost).max(0.0));
        }
        Ok(finished)
    }

    /// The new `plan` of the unit at this `position` beside its `previous` one.
    fn beside(
        &self,
        position: usize,
        own: &FleetUnit,
        previous: Previous,
        plan: UnitPlan,
        request: &ReplanRequest,
        saving: Option<f64>,
    ) -> UnitReplan {
        let steadiness = previous.applied(request.steadiness());
        let listed = plan
            .adaptive
            .as_ref()
            .map(|adaptive| adaptive.listed_course());
        let changes = previous.changes(listed.as_ref().unwrap_or(&plan.plan));
        let mut rules = Vec::new();
        if let (Some(UnitSolution::Adaptive(kept)), Some(new)) =
            (&self.plans[position], &plan.adaptive)
        {
            rules = previous.rule_checks(own, kept, new, saving);
        }
        // Where no rules fit its stops, its dates show what it breaks.
        let by_dates = || {
            price(
                &Model::new(plan.case.unit().clone()),
                &previous.review.remaining,
            )
        };
        let price = self.prices[position].clone().unwrap_or_else(by_dates);
        UnitReplan {
            forced: previous.forced(&changes, steadiness.freeze, plan.adaptive.is_some()),
            forced_stops: previous.forced_stops(own, plan.adaptive.as_deref(), steadiness.freeze),
            changes,
            rules,
            steadiness,
            ..UnitReplan::new(plan, previous.review, PreviousCost::Priced(price))
        }
    }
}
