//! How much it matters that the laws are estimates: the regret of keeping the plans if the laws lie
//! at the ends of their intervals.

use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use opportune_deterioration::IntervalEnd;
use opportune_model::{Model, Unit};
use opportune_simulation::{ExecutionPolicy, Sampling, regret};
use opportune_tables::Fleet;
use rayon::prelude::*;

use crate::base::error::Error;
use crate::base::outcome::NoPlan;
use crate::planning::unit_plan::UnitPlan;
use crate::workflows::plan::{PlanRequest, Plans, plan_units};

/// Of separate units, only a sample with about so many parts × steps is planned again.
const MOST_PART_STEPS: usize = 30_000;
const FEWEST_UNITS: usize = 12;

/// Its multiples spread most evenly, so the sample follows no pattern in the order of the units.
const GOLDEN_RATIO: f64 = 0.618_033_988_749_895;

/// With no time limit, each end may take as long as the plans did, or this long if that is more.
const LEAST_TIME: Duration = Duration::from_secs(5);

/// Loss is no more certain than the laws, so it needs no finer proof than this.
const GAP: f64 = 1e-3;

/// What becomes of the plans if the laws lie at the ends of their intervals.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Uncertainty {
    /// The units that have a plan and a law with an interval.
    pub units: usize,
    /// How many of those were planned again. The figures for the rest are in proportion.
    pub sampled_units: usize,
    /// One for each end that any law has.
    pub ends: Vec<EndOutcome>,
}

/// The result with every law at one end of its interval.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct EndOutcome {
    /// Which end.
    pub end: IntervalEnd,
    /// What the plans lose there, or why there are none to measure them against.
    pub regret: Result<Regret, NoPlan>,
}

/// The plans against the best ones for other laws.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Regret {
    /// What keeping their dates and rules would cost.
    pub kept: f64,
    /// How much less the best plans that were found cost.
    pub loss: f64,
    /// How much more than that the search has left unproven.
    pub unproven: f64,
    /// Half the width of the 95% confidence interval of the loss, if that was simulated.
    pub margin: Option<f64>,
}

pub(super) fn has_intervals(unit: &Unit) -> bool {
    unit.parts().iter().any(|part| part.law_intervals.is_some())
}

/// The `plans` of the units from the position `first` on, which were `started` on then.
pub(super) struct Study<'a> {
    pub(super) fleet: &'a Fleet,
    pub(super) request: &'a PlanRequest,
    pub(super) plans: &'a Plans,
    pub(super) first: usize,
    pub(super) started: Instant,
}

/// A unit's plan, with its position in the fleet.
type Placed<'a> = (usize, &'a UnitPlan);

impl Study<'_> {
    /// `None` if no planned unit has an interval, or only one of a fleet that shares is at hand.
    pub(super) fn uncertainty(&self) -> Result<Option<Uncertainty>, Error> {
        let is_shared = !self.fleet.shared_rules().is_empty();
        let units = (self.first..).zip(&self.plans.units);
        let planned =
            units.filter_map(|(position, unit)| Some((position, unit.result.as_ref().ok()?)));
        let planned = Vec::from_iter(planned);
        let mut uncertain = planned.clone();
        uncertain.retain(|(_, plan)| has_intervals(plan.case.unit()));
        if uncertain.is_empty() || is_shared && self.plans.units.len() < self.fleet.cases().len() {
            return Ok(None);
        }
        let units = uncertain.len();
        let certain_cost = total(&planned) - total(&uncertain);
        let (sample, factor, rest) = match is_shared {
            true => (planned, 1.0, 0.0),
            false => {
                let sample = sample_of(&uncertain);
                let factor = total(&uncertain) / total(&sample);
                (
                    sample,
                    if factor.is_normal() { factor } else { 1.0 },
                    certain_cost,
                )
            }
        };
        let mut ends = IntervalEnd::ALL.to_vec();
        ends.retain(|&end| {
            sample
                .iter()
                .any(|(_, plan)| has_end(plan.case.unit(), end))
        });
        let default_time = LEAST_TIME.max(self.started.elapsed());
        let mut outcomes = Vec::new();
        for (done, &end) in ends.iter().enumerate() {
            let limit = self.request.solve.time_limit;
            let left = limit.map(|limit| limit.saturating_sub(self.started.elapsed()));
            let time = left.map_or(default_time, |left| left / (ends.len() - done) as u32);
            let regret = self.regret_at(end, &sample, time)?.map(|own| Regret {
                kept: rest + factor * own.kept,
                loss: factor * own.loss,
                unproven: factor * own.unproven,
                margin: own.margin.map(|margin| factor * margin),
            });
            outcomes.push(EndOutcome { end, regret });
        }
        Ok(Some(Uncertainty {
            units,
            sampled_units: sample.len().min(units),
            ends: outcomes,
        }))
    }

    fn regret_at(
        &self,
        end: IntervalEnd,
        sample: &[Placed<'_>],
        time: Duration,
    ) -> Result<Result<Regret, NoPlan>, Error> {
        let interrupt = &self.request.solve.interrupt;
        if time.is_zero() || interrupt.load(Ordering::Relaxed) {
            return Ok(Err(NoPlan::OutOfTime));
        }
        let variants = sample
            .iter()
            .map(|&(at, plan)| Some((at, unit_at(plan.case.unit(), end)?)));
        let Some(variants) = variants.collect::<Option<Vec<_>>>() else {
            return Ok(Err(NoPlan::Infeasible(Default::default())));
        };
        let mut request = PlanRequest {
            kind: self.request.kind,
            solve: self.request.solve.clone(),
            ..PlanRequest::default()
        };
        request.solve.time_limit = Some(time);
        request.solve.gap = Some(request.solve.gap.map_or(GAP, |gap| gap.max(GAP)));
        request.solve.check_estimates = false;
        let best = plan_units(&self.fleet.with_units(variants), &request)?;
        let mut pairs = Vec::new();
        for (&(_, kept), best) in sample.iter().zip(&best.units) {
            match &best.result {
                Ok(best) if best.adaptive.is_some() == kept.adaptive.is_some() => {
                    pairs.push((kept, best));
                }
                // There was no time for the same kind of plan.
                Ok(_) => return Ok(Err(NoPlan::OutOfTime)),
                Err(reason) => return Ok(Err(reason.clone())),
            }
        }
        let mut sampling = Sampling::for_units(pairs.iter().map(|(_, best)| best.case.unit()));
        sampling.deadline = (self.request.solve.time_limit).and(Instant::now().checked_add(time));
        let Ok(mut sum) = summed_regret(&pairs, &sampling) else {
            return Ok(Err(NoPlan::OutOfTime));
        };
        if let (Some(kept), Some(best)) = (&self.plans.sharing, &best.sharing) {
            let campaigns = kept.evaluation.campaign_cost - best.evaluation.campaign_cost;
            sum.kept += campaigns;
            sum.loss += campaigns;
            sum.unproven = best.proof.gap * best.cost;
        }
        // The plans that are kept are candidates too.
        sum.unproven = (sum.unproven + sum.loss.min(0.0)).max(0.0);
        sum.loss = sum.loss.max(0.0);
        Ok(Ok(sum))
    }
}

fn total(plans: &[Placed<'_>]) -> f64 {
    plans.iter().map(|(_, plan)| plan.cost.total()).sum()
}

fn sample_of<'a>(plans: &[Placed<'a>]) -> Vec<Placed<'a>> {
    let units = plans.iter().map(|(_, plan)| plan.case.unit());
    let part_steps: usize = units.map(|own| own.parts().len() * own.horizon()).sum();
    let size = (MOST_PART_STEPS * plans.len() / part_steps).max(FEWEST_UNITS);
    let mut sample = plans.to_vec();
    let rank = |placed: &Placed<'_>| (placed.0 as f64 * GOLDEN_RATIO).fract();
    sample.sort_by(|a, b| rank(a).total_cmp(&rank(b)));
    sample.truncate(size);
    sample.sort_by_key(|&(position, _)| position);
    sample
}

fn has_end(unit: &Unit, end: IntervalEnd) -> bool {
    let mut parts = unit.parts().iter();
    parts.any(|part| {
        let intervals = part.law_intervals.as_ref();
        intervals.is_some_and(|own| own.law_at(&part.law, end).is_some())
    })
}

/// `None` if a part could then not keep its own rules.
fn unit_at(unit: &Unit, end: IntervalEnd) -> Option<Unit> {
    let mut parts = unit.parts().to_vec();
    for part in &mut parts {
        if let Some(law) = (part.law_intervals.take()).and_then(|own| own.law_at(&part.law, end)) {
            part.law = law;
        }
    }
    let site = Arc::new(unit.site().clone());
    let variant = Unit::on_site(parts, unit.settings().clone(), site).ok()?;
    Some(variant.with_commitments(unit.fixed().clone(), unit.forbidden().clone()))
}

fn policy(plan: &UnitPlan) -> ExecutionPolicy<'_> {
    match &plan.adaptive {
        Some(adaptive) => ExecutionPolicy::Adaptive(adaptive),
        None => ExecutionPolicy::ByRules(&plan.plan),
    }
}

/// Over `pairs` of the plan that is kept and the best one, under the laws of the best one.
fn summed_regret(
    pairs: &[(&UnitPlan, &UnitPlan)],
    sampling: &Sampling,
) -> Result<Regret, opportune_solver::SolveError> {
    let regrets = pairs
        .par_iter()
        .enumerate()
        .map(|(position, (kept, best))| {
            let model = Model::new(best.case.unit().clone());
            regret(
                &model,
                policy(kept),
                policy(best),
                &sampling.for_unit(position),
            )
        });
    let regrets = regrets.collect::<Result<Vec<_>, _>>()?;
    let mut sum = Regret {
        kept: 0.0,
        loss: 0.0,
        unproven: 0.0,
        margin: None,
    };
    for (own, (_, best)) in regrets.into_iter().zip(pairs) {
        let cost = best.cost.total();
        let true_cost = own.simulated_best.filter(|_| best.is_estimated());
        sum.kept += true_cost.unwrap_or(cost) + own.loss;
        sum.loss += own.loss;
        sum.unproven += best.proof.map_or(0.0, |proof| proof.gap * cost.abs());
        sum.margin = sum.margin.into_iter().chain(own.margin).reduce(f64::hypot);
    }
    Ok(sum)
}
