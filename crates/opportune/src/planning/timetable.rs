//! What a time limit allows: whether the job fits, and when each unit's turn ends.

use std::time::{Duration, Instant};

use opportune_model::{Part, Unit};
use opportune_simulation::Sampling;

use crate::base::options::PlanKind;
use crate::planning::effort::Effort;
use crate::planning::pace::{FirstPlan, Trial};

/// First plans and simulations may run this far past the limit, so that even a limit of 0 gives a
/// small case its result.
const GRACE: Duration = Duration::from_secs(1);

/// The time that is said to be needed has this margin, since it is a forecast.
const MARGIN: f64 = 1.3;

/// How a job fits its time limit.
#[derive(Default)]
pub(super) struct Timetable {
    /// There is none without a limit.
    shares: Option<Shares>,
}

struct Shares {
    /// The units that are worked on side by side.
    workers: usize,
    /// The units that each worker takes.
    turns: usize,
    /// The time for every unit's first adaptive plan, if it is more than the job has.
    adaptive_need: Option<Duration>,
    parts: usize,
}

/// The limits of one unit's turn.
#[derive(Clone, Copy, Default)]
pub(crate) struct Allowance {
    /// When its searches end.
    pub(crate) searches_end: Option<Instant>,
    /// When its simulations end.
    pub(crate) simulations_end: Option<Instant>,
    /// The limit that the job would need, if this unit has no time for an adaptive plan.
    pub(crate) adaptive_need: Option<Duration>,
}

impl Allowance {
    /// The job's `sampling`, with this time and the random numbers of the unit at `position`.
    pub(crate) fn sampling(&self, sampling: &Sampling, position: usize) -> Sampling {
        let mut own = sampling.for_unit(position);
        own.deadline = self.simulations_end;
        own
    }
}

impl Timetable {
    /// The error is the limit that the `units` need, if not even their first plans fit.
    pub(super) fn new(units: Vec<&Unit>, effort: &Effort) -> Result<Self, Duration> {
        let Some(limit) = effort.request.time_limit else {
            return Ok(Self::default());
        };
        let mut parts = units.iter().flat_map(|unit| unit.parts());
        let may_fall_back = effort.kind == PlanKind::Auto
            && effort.options.inspections
            && parts.any(Part::is_inspectable);
        let trial = Trial {
            units,
            options: &effort.options,
            searches: effort.searches,
            allowed: limit.saturating_add(GRACE),
        };
        let need = |first_plan| {
            let forecast = trial.forecast(first_plan) + effort.started.elapsed();
            (forecast > trial.allowed).then(|| whole_seconds(forecast.mul_f64(MARGIN)))
        };
        let simplest = match effort.kind {
            PlanKind::Adaptive => FirstPlan::Adaptive,
            PlanKind::Dated => FirstPlan::Dated,
            PlanKind::Auto => FirstPlan::WithoutInspections,
        };
        if let Some(needed) = need(simplest) {
            return Err(needed);
        }
        let may_go_without =
            may_fall_back || effort.adds_adaptive && simplest != FirstPlan::Adaptive;
        let workers = effort.options.threads.clamp(1, trial.units.len().max(1));
        let shares = Shares {
            workers,
            turns: trial.units.len().div_ceil(workers).max(1),
            adaptive_need: may_go_without.then(|| need(FirstPlan::Adaptive)).flatten(),
            parts: trial.parts().max(1),
        };
        Ok(Self {
            shares: Some(shares),
        })
    }

    /// For so many `units` that have their plans.
    pub(super) fn for_planned(units: usize, effort: &Effort) -> Self {
        let workers = effort.options.threads.clamp(1, units);
        let shares = Shares {
            workers,
            turns: units.div_ceil(workers),
            adaptive_need: None,
            parts: units,
        };
        Self {
            shares: effort.request.time_limit.map(|_| shares),
        }
    }

    /// For a `unit` whose turn begins now, and which has this `share` of the time.
    pub(super) fn allowance(&self, unit: &Unit, share: Duration) -> Allowance {
        let Some(shares) = &self.shares else {
            return Allowance::default();
        };
        let searches_end = Instant::now().checked_add(share);
        let grace = GRACE.div_f64(shares.turns as f64);
        // Quick units leave their time to later ones, which may then afford an adaptive plan.
        let part_of_job = (unit.parts().len() * shares.workers) as f64 / shares.parts as f64;
        let is_too_long = |need: &Duration| need.mul_f64(part_of_job) > share;
        Allowance {
            searches_end,
            simulations_end: searches_end.and_then(|end| end.checked_add(grace)),
            adaptive_need: shares.adaptive_need.filter(is_too_long),
        }
    }
}

fn whole_seconds(time: Duration) -> Duration {
    Duration::from_secs_f64(time.as_secs_f64().ceil())
}
