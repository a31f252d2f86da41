//! From a fleet's solution to each unit's plan, checked by the evaluator and simulated in step.

use std::sync::Arc;

use opportune_model::{Coupling, Demand, FleetEvaluation, Resource, SharedRules, Unit, exceeds};
use opportune_simulation::{ExecutionPolicy, FleetTally, tally_runs};
use opportune_solver::{AdaptiveModel, FleetSolution, SolveError, UnitSolution};
use opportune_tables::Fleet;
use rayon::prelude::*;

use crate::base::error::Error;
use crate::base::outcome::UnitOutcome;
use crate::joint::deferrals::Deferral;
use crate::joint::search::{Found, Joint};
use crate::joint::sharing::{Sharing, tally};
use crate::planning::choice::{Choice, FEWEST_RUNS, choose, dated_note};
use crate::planning::effort::{Effort, Job};
use crate::planning::selection::{Selection, Shares, separate};
use crate::planning::unit_plan::{Proof, UnitPlan, solved_plan};

/// A chance of running over is then good to about a per cent.
const MOST_RUNS: usize = 2000;

/// About how long one run takes for each step of each part, in seconds.
const RUN_TIME: f64 = 40e-9;

/// A whole limit that is worth less than this share of the cost is the master's rounding.
const PRICE_NOISE: f64 = 1e-6;

/// The plans of a fleet, with what is said of them together.
pub(crate) struct Finished {
    pub(crate) units: Vec<UnitOutcome<UnitPlan>>,
    /// `None` if no unit has a plan.
    pub(crate) sharing: Option<Sharing>,
}

impl Joint<'_> {
    /// The plan of the `job`'s unit in a `solution`, or why it has none.
    pub(crate) fn plan_of(
        &self,
        job: &Job,
        solution: &FleetSolution,
    ) -> Result<UnitSolution, SolveError> {
        let Some(plan) = self.solver.plan(solution, job.position) else {
            let failure = self.solver.failure(job.position);
            return Err(failure.cloned().unwrap_or(SolveError::NoPlanInTime));
        };
        Ok(plan)
    }

    /// Spells out what was `found` under these `rules`, which may have other amounts than the case.
    pub(crate) fn finish(
        &self,
        fleet: &Fleet,
        rules: &SharedRules,
        found: &Found,
        effort: &Effort,
    ) -> Result<Finished, Error> {
        let tally = tally(fleet, rules, self.solver.campaigns(&found.best));
        let most_runs = most_runs(fleet, effort);
        let units = Selection::new(fleet, None)?.work_on_planned(effort, |job| {
            let solution = self.plan_of(job, &found.best)?;
            let summand = solution.demand(job.case.unit());
            let own = self.unit_plan(job, solution, &tally, most_runs, effort)?;
            Ok(Shares { own, summand })
        })?;
        let Shares {
            own: mut units,
            summand,
        } = separate(units);
        let has_plan = Vec::from_iter(units.iter().map(|unit| unit.result.is_ok()));
        let evaluation = evaluate(fleet, rules, &has_plan, summand);
        if let Some(violation) = evaluation.violations(rules).next() {
            return Err(Error::Internal(format!(
                "the fleet's plan fails the evaluator: {violation:?}"
            )));
        }
        add_campaigns(&mut units, &evaluation);
        price_practice_together(fleet, rules, &mut units);

        let proof = share_proof(&mut units, &found.best);
        let plans = units.iter().filter_map(|unit| unit.result.as_ref().ok());
        let sharing = proof.map(|proof| Sharing {
            units: plans.clone().count(),
            cost: plans.map(|plan| plan.cost.total()).sum(),
            proof,
            worths: worths(&found.best, rules, &evaluation),
            evaluation,
            runs: tally.result().filter(|made| made.runs >= FEWEST_RUNS),
            cost_of_limits: (found.without_limits.as_ref())
                .map(|free| (found.best.cost - free.cost).max(0.0)),
            deferrals: self.deferrals(&found.best, &units, self, found),
        });
        Ok(Finished { units, sharing })
    }

    fn unit_plan(
        &self,
        job: &Job,
        solution: UnitSolution,
        tally: &Arc<FleetTally>,
        most_runs: usize,
        effort: &Effort,
    ) -> Result<UnitPlan, SolveError> {
        let mut sampling = job.sampling.clone();
        sampling.runs = sampling.runs.min(most_runs);
        sampling.in_fleet = Some(tally.unit(job.position));
        let unit = job.case.unit();
        match solution {
            UnitSolution::Adaptive(mut plan) => {
                tally_runs(job.model, ExecutionPolicy::Adaptive(&plan), &sampling)?;
                let needs_model = job.case.practice().is_some() || has_own_limits(unit);
                let adaptive = needs_model
                    .then(|| AdaptiveModel::new(job.model))
                    .transpose()?;
                if effort.options.omit_rules && !has_own_limits(unit) {
                    plan.parts
                        .iter_mut()
                        .for_each(|part| part.rules = Vec::new());
                }
                Ok(job.finish_adaptive(adaptive.as_ref(), *plan, effort.kind, false))
            }
            UnitSolution::Dated(solution) => {
                tally_runs(
                    job.model,
                    ExecutionPolicy::ByRules(&solution.plan),
                    &sampling,
                )?;
                let mut options = job.options.clone();
                match choose(unit, effort.kind, job.request) {
                    Choice::Dated { cause } => {
                        cause.into_iter().for_each(|own| job.note(dated_note(own)))
                    }
                    Choice::Adaptive => {
                        options.inspections = false;
                        job.note(
                            "the plan has no inspections, since no adaptive one could be made"
                                .into(),
                        );
                    }
                }
                job.finish_dated(solved_plan(job.case, job.model, &solution), &options)
            }
        }
    }

    /// What the finished `units` of the `best` solution put off, against the plans with no limits
    /// that some `other` search has `found`.
    pub(crate) fn deferrals(
        &self,
        best: &FleetSolution,
        units: &[UnitOutcome<UnitPlan>],
        other: &Joint,
        found: &Found,
    ) -> Vec<Deferral> {
        let Some(free) = &found.without_limits else {
            return Vec::new();
        };
        let (solver, other) = (&self.solver, &other.solver);
        let by_unit = units.par_iter().enumerate().filter_map(|(position, unit)| {
            let plan = unit.result.as_ref().ok()?;
            let cost = solver.cost(best, position)? - other.cost(free, position)?;
            let course = (cost > 0.0).then(|| other.course(free, position))??;
            let listed = plan
                .adaptive
                .as_ref()
                .map(|adaptive| adaptive.listed_course());
            Deferral::between(
                &unit.case,
                &course,
                listed.as_ref().unwrap_or(&plan.plan),
                cost,
            )
        });
        let mut deferrals: Vec<_> = by_unit.collect();
        deferrals.sort_by(|a, b| b.cost.total_cmp(&a.cost));
        deferrals
    }
}

/// Holds the `demands` of the units that `have_one` against the `rules`.
pub(crate) fn evaluate(
    fleet: &Fleet,
    rules: &SharedRules,
    have_one: &[bool],
    demands: Vec<Demand>,
) -> FleetEvaluation {
    let mut demands = demands.into_iter();
    let by_unit = have_one
        .iter()
        .map(|&has| has.then(|| demands.next()).flatten().unwrap_or_default());
    rules.evaluate(&Vec::from_iter(by_unit), fleet.cases()[0].unit().discount())
}

/// As many as there is time for. They are settled first, since every unit must make the same ones.
fn most_runs(fleet: &Fleet, effort: &Effort) -> usize {
    let Some(left) = effort.time_left() else {
        return MOST_RUNS;
    };
    let units = fleet.cases().iter().map(|case| case.unit());
    let part_steps: usize = units.map(|unit| unit.parts().len() * unit.horizon()).sum();
    let affordable = left.as_secs_f64() / (RUN_TIME * part_steps as f64);
    (affordable as usize).clamp(FEWEST_RUNS, MOST_RUNS)
}

/// From the prices of the limits. A step with a place to spare has no use for another, though a
/// relaxation may fill it with fractions of stops.
fn worths(
    best: &FleetSolution,
    rules: &SharedRules,
    evaluation: &FleetEvaluation,
) -> Option<Vec<f64>> {
    let limits = rules.limits.iter().zip(&evaluation.uses);
    let worths = limits
        .zip(best.prices.as_ref()?)
        .map(|((limit, used), &price)| {
            let has_room =
                limit.resource == Resource::Stops && !exceeds(used.greater() + 1.0, limit.limit);
            let is_noise = price * limit.limit.max(1.0) < PRICE_NOISE * best.cost.abs();
            if has_room || is_noise { 0.0 } else { price }
        });
    Some(worths.collect())
}

fn has_own_limits(unit: &Unit) -> bool {
    let mut couplings = unit.couplings().into_iter();
    couplings.any(|coupling| matches!(coupling, Coupling::Hours | Coupling::Budgets))
}

fn add_campaigns(units: &mut [UnitOutcome<UnitPlan>], evaluation: &FleetEvaluation) {
    for (unit, share) in units.iter_mut().zip(&evaluation.campaign_shares) {
        if let Ok(plan) = &mut unit.result {
            plan.cost.occasion += share;
            if let Some(simulated) = &mut plan.simulated {
                simulated.mean += share;
            }
        }
    }
}

/// Today's practice pays for campaigns too, and its first unit answers for the limits that it breaks.
fn price_practice_together(
    fleet: &Fleet,
    rules: &SharedRules,
    units: &mut [UnitOutcome<UnitPlan>],
) {
    let prices = units
        .iter_mut()
        .map(|unit| unit.result.as_mut().ok()?.today.as_mut());
    let mut prices = Vec::from_iter(prices);
    let have_one = Vec::from_iter(prices.iter().map(Option::is_some));
    let demands = prices
        .iter()
        .flatten()
        .map(|price| price.demand.clone())
        .collect();
    let evaluation = evaluate(fleet, rules, &have_one, demands);
    for (price, share) in prices.iter_mut().zip(&evaluation.campaign_shares) {
        if let Some(price) = price {
            price.cost += share;
        }
    }
    if let Some(first) = prices.into_iter().flatten().next() {
        first.violations.extend(evaluation.violations(rules));
    }
}

/// The proof of the whole `solution`, whose gap each of the `units` is given too.
fn share_proof(units: &mut [UnitOutcome<UnitPlan>], solution: &FleetSolution) -> Option<Proof> {
    let mut plans = Vec::from_iter(
        units
            .iter_mut()
            .filter_map(|unit| unit.result.as_mut().ok()),
    );
    let mut whole = Proof {
        status: solution.status,
        bound: solution.bound,
        gap: 0.0,
        change_charge: 0.0,
    };
    let mut cost = 0.0;
    for plan in &plans {
        let change_charge = plan.proof?.change_charge;
        cost += plan.cost.total();
        whole.change_charge += change_charge;
        whole.bound -= change_charge + plan.adaptive.as_ref().map_or(0.0, |own| own.renewal_credit);
    }
    whole.bound = whole.bound.min(cost);
    if whole.bound < cost {
        whole.gap = ((cost - whole.bound) / (cost + whole.change_charge).abs()).min(1.0);
    }
    for proof in plans.iter_mut().filter_map(|plan| plan.proof.as_mut()) {
        proof.gap = whole.gap;
    }
    (!plans.is_empty()).then_some(whole)
}
