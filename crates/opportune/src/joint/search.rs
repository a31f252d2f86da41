//! The search for a fleet's plans: what its solver is told, and how long it may take.

use std::sync::Arc;
use std::sync::atomic::AtomicUsize;
use std::time::{Duration, Instant};

use opportune_model::{Resource, SharedRules};
use opportune_solver::{FleetSolution, FleetSolver, FleetUnit, Given, Options, SolveError};
use opportune_tables::{Fleet, ListedPlan, Message};

use crate::base::error::Error;
use crate::base::options::PlanKind;
use crate::base::outcome::{NoPlan, Shortage, refusal};
use crate::base::progress::{Counted, Progress, counting};
use crate::planning::choice::{Choice, adaptive_gap, choose};
use crate::planning::effort::Effort;

/// The units' own plans may take this share of the time.
const SHARE_FOR_FIRST_PLANS: f64 = 0.5;

/// With no time limit, a search may take so many times as long as those did, if that is more than
/// any search has.
const ROUNDS_BY_DEFAULT: u32 = 20;

/// Of the rest, this share is for the plans that have campaigns and no limits.
const SHARE_WITHOUT_LIMITS: f64 = 0.3;

/// About how long it takes to spell out and simulate the plans, for each step of each part. That
/// much of a time limit is kept, up to this share.
const FINISHING_TIME: Duration = Duration::from_micros(8);
const MOST_FOR_FINISHING: f64 = 0.4;

/// Grids of beliefs leave a gap of their own, which no search of the fleet can close.
const GAP_WITH_BELIEFS: f64 = 0.01;

/// A fleet's solver, once each unit has been planned alone.
pub(crate) struct Joint<'a> {
    pub(crate) solver: FleetSolver,
    pub(crate) rules: SharedRules,
    effort: &'a Effort<'a>,
    /// When its searches must end, if there is a time limit.
    end: Option<Instant>,
    /// What each has if there is none.
    default_time: Duration,
}

/// The best plans, and those that the limits are measured against.
pub(crate) struct Found {
    pub(crate) best: FleetSolution,
    pub(crate) without_limits: Option<FleetSolution>,
}

/// The units of a `fleet`, each to be planned on the model that the `effort` chooses for it.
pub(crate) fn fleet_units(fleet: &Fleet, effort: &Effort) -> Vec<FleetUnit> {
    let units = fleet.cases().iter().map(|case| {
        let unit = case.unit().clone();
        let is_adaptive = matches!(choose(&unit, effort.kind, effort.request), Choice::Adaptive);
        let mut options = effort.options.clone();
        options.method = Options::default().method;
        if is_adaptive {
            options.gap = adaptive_gap(effort.request);
        }
        FleetUnit {
            may_fall_back: effort.kind == PlanKind::Auto && unit.beyond_dates(false).is_none(),
            unit,
            is_adaptive,
            options,
            given: None,
        }
    });
    units.collect()
}

/// A planner who `will_replan` is steered one unit at a time, with no regard to the others.
pub(crate) fn refuse_lookahead(will_replan: bool) -> Result<(), Error> {
    if !will_replan {
        return Ok(());
    }
    let message = Message::default().option("will_replan");
    Err(Error::Request(message.text(
        " takes no heed of the limits and campaigns that these units share; leave it out",
    )))
}

/// The `units` held to the plans of a `table`, unless an adaptive one has no calendar there.
pub(crate) fn following(mut units: Vec<FleetUnit>, table: &[ListedPlan]) -> Option<Vec<FleetUnit>> {
    for (own, listed) in units.iter_mut().zip(table) {
        own.given = Some(match own.is_adaptive {
            true => Given::Calendar(listed.calendar.as_ref()?.within(&own.unit)),
            false => Given::Dates(listed.work()),
        });
    }
    Some(units)
}

impl<'a> Joint<'a> {
    /// Plans each of the `units` alone. All its searches may take this `share` of the time that is
    /// left.
    pub(crate) fn new(
        units: Vec<FleetUnit>,
        rules: &SharedRules,
        effort: &'a Effort,
        share: f64,
    ) -> Self {
        let started = Instant::now();
        let part_steps = units
            .iter()
            .map(|own| own.unit.parts().len() * own.unit.horizon());
        let finishing = FINISHING_TIME.mul_f64(part_steps.sum::<usize>() as f64);
        let time = effort.time_left().map(|left| {
            let kept = finishing.min(left.div_f64(MOST_FOR_FINISHING.recip()));
            (left - kept).div_f64(share.recip().max(1.0 + f64::EPSILON.sqrt()))
        });

        let mut options = effort.options.clone();
        let has_beliefs = units.iter().any(|own| own.unit.has_sets_or_beliefs());
        options.gap = match effort.request.gap {
            None if has_beliefs => GAP_WITH_BELIEFS,
            _ => adaptive_gap(effort.request),
        };
        let for_first_plans = time.map(|time| time.div_f64(SHARE_FOR_FIRST_PLANS.recip()));
        let done = AtomicUsize::new(0);
        let solver = counting(effort.observer, Counted::Units, &done, units.len(), || {
            FleetSolver::new(units, rules, &options, for_first_plans, &done)
        });
        Self {
            solver,
            rules: rules.clone(),
            effort,
            end: time.and_then(|time| started.checked_add(time)),
            default_time: Options::default()
                .time_limit
                .max(ROUNDS_BY_DEFAULT * started.elapsed()),
        }
    }

    /// The amounts of the limits, as the case has them.
    pub(crate) fn limits(&self) -> Vec<f64> {
        self.rules.limits.iter().map(|limit| limit.limit).collect()
    }

    /// The best plans under the case's limits beside those with none, in this `share` of the time.
    pub(crate) fn find(&mut self, share: f64) -> Result<Result<Found, NoPlan>, Error> {
        let limits = self.limits();
        let mut without_limits = None;
        if !limits.is_empty() {
            let no_limits = vec![f64::INFINITY; limits.len()];
            without_limits = self
                .solve(&no_limits, share * SHARE_WITHOUT_LIMITS, false)?
                .ok();
        }
        let best = self.best(&limits, share)?;
        Ok(best.map(|best| Found {
            best,
            without_limits,
        }))
    }

    /// The best plans under these `limits`, or else what they lack.
    pub(crate) fn best(
        &mut self,
        limits: &[f64],
        share: f64,
    ) -> Result<Result<FleetSolution, NoPlan>, Error> {
        let is_patient = self.end.is_some();
        let is_proven = match self.solve(limits, share, is_patient)? {
            Ok(best) => return Ok(Ok(best)),
            Err(NoPlan::OverLimits(_)) => true,
            Err(_) => false,
        };

        let limited = |resource: &Resource| {
            self.rules
                .limits
                .iter()
                .any(|own| own.resource == *resource)
        };
        let resources = Vec::from_iter(Resource::ALL.into_iter().filter(limited));
        let mut tries = Vec::from_iter(resources.chunks(1));
        tries.extend((resources.len() > 1).then_some(&resources[..]));
        let mut reliefs = Vec::new();
        for (tried, eased) in tries.iter().enumerate() {
            if eased.len() > 1 && !reliefs.is_empty() {
                break;
            }
            let time = self.time(share / (tries.len() - tried) as f64);
            match self.solver.relief(limits, eased, time).map_err(internal)? {
                // That search has found the plans that the first one missed.
                Some(relief) if relief.amounts.iter().all(|&amount| amount == 0.0) => {
                    return self.solve(limits, share, is_patient);
                }
                relief => reliefs.extend(relief),
            }
        }
        Ok(Err(match reliefs.is_empty() && !is_proven {
            true => NoPlan::OutOfTime,
            false => NoPlan::OverLimits(Arc::new(Shortage { is_proven, reliefs })),
        }))
    }

    /// The best plans under the case's limits or, if there are none, those that the units have alone.
    pub(crate) fn best_or_alone(&mut self) -> Result<FleetSolution, Error> {
        let best = self.solve(&self.limits(), 1.0, false)?;
        Ok(best.unwrap_or_else(|_| self.solver.alone()))
    }

    /// Whether a `solution` is sure to keep every rule, even if its plans were given. Dates that are
    /// given may not.
    pub(crate) fn is_sound(&self, solution: &FleetSolution) -> bool {
        let mut units = self.solver.units().iter().enumerate();
        units.all(|(position, own)| own.is_adaptive && self.solver.failure(position).is_none())
            && self.solver.keeps(&self.limits(), solution)
    }

    /// One search, in this `share` of the time that is left. It does not seek what would help.
    pub(crate) fn solve(
        &mut self,
        limits: &[f64],
        share: f64,
        is_patient: bool,
    ) -> Result<Result<FleetSolution, NoPlan>, Error> {
        let time_limit = self.time(share);
        let observer = self.effort.observer;
        let report = |search: opportune_solver::Progress| {
            let opportune_solver::Progress {
                elapsed, cost, gap, ..
            } = search;
            if let Some(observer) = observer {
                observer.tell(Progress::Search {
                    elapsed,
                    time_limit,
                    cost,
                    gap,
                });
            }
        };
        match self.solver.solve(limits, time_limit, is_patient, &report) {
            Ok(best) => Ok(Ok(best)),
            Err(SolveError::NoPlanInTime) => Ok(Err(NoPlan::OutOfTime)),
            Err(SolveError::Infeasible) => {
                let shortage = Shortage {
                    is_proven: true,
                    reliefs: Vec::new(),
                };
                Ok(Err(NoPlan::OverLimits(Arc::new(shortage))))
            }
            Err(error) => Err(internal(error)),
        }
    }

    fn time(&self, share: f64) -> Duration {
        let left = self
            .end
            .map(|end| end.saturating_duration_since(Instant::now()));
        left.unwrap_or(self.default_time).mul_f64(share)
    }
}

fn internal(error: SolveError) -> Error {
    match error {
        SolveError::Unsuitable(reason) => Error::Request(refusal(&reason)),
        fault => Error::Internal(fault.to_string()),
    }
}
