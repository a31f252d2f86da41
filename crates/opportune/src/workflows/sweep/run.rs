//! The best plan at each value, and what keeping the base plan would lose.

use std::sync::atomic::AtomicUsize;

use opportune_model::{Conflict, Cost, Plan, Step, Unit};
use opportune_simulation::{Keeping, sweep_adaptive};
use opportune_solver::{SolveError, Status};
use opportune_tables::Fleet;

use crate::base::error::Error;
use crate::base::options::{PlanKind, SolveOptions};
use crate::base::outcome::{NoPlan, refusal};
use crate::base::progress::{Counted, counting};
use crate::planning::choice::dated_column;
use crate::planning::effort::{Effort, Job};
use crate::planning::selection::{Selection, Shares, separate};
use crate::planning::unit_plan::{UnitPlan, solved_plan};
use crate::workflows::plan::Plans;
use crate::workflows::sweep::range::SweepRange;
use crate::workflows::sweep::variants::{SWEEP, SweptInput, Variants, refused};

/// How to plan at each value.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct SweepRequest {
    /// The name of the unit, which a fleet needs.
    pub unit: Option<String>,
    /// The kind of plan. Of an adaptive one, what is kept is its stops, with the best rules.
    pub kind: PlanKind,
    /// Whether to add an [`Appraisal`](crate::Appraisal) of the base plan.
    pub appraise: bool,
    /// How to search. The values share a time limit, and any that it leaves no time for are skipped.
    pub solve: SolveOptions,
}

/// The result of [`sweep`].
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Sweep {
    /// The plan for the case as it is.
    pub base: Plans,
    /// What was varied, and the values that it took.
    pub input: SweptInput,
    /// One for each of those values; none if there is no base plan.
    pub points: Vec<SweepPoint>,
}

/// The result at one value of the input.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct SweepPoint {
    /// The best plan that is known, or why there is none. Conflicts are not traced.
    pub best: Result<SweptPlan, NoPlan>,
    /// What becomes of the base plan.
    pub keeping: Keeping,
    /// What the base plan costs above the best one, where both can be priced alike.
    pub loss: Option<f64>,
}

/// The best plan at one value of the input.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct SweptPlan {
    /// The work that has a date.
    pub plan: Plan,
    /// The steps with a replacement, or the planned stops of an adaptive plan.
    pub stops: Vec<Step>,
    /// The expected cost.
    pub cost: Cost,
    /// How the search ended.
    pub status: Status,
    /// The share of the cost that a better plan could still save.
    pub gap: f64,
}

/// Plans one unit as it is, and again at each value of a `range`.
///
/// # Errors
/// If the unit has no such input or cannot take a value, there is no such unit, or a fleet is
/// given and none is named. Units that share limits take [`sweep_limits`](crate::sweep_limits).
pub fn sweep(fleet: &Fleet, range: &SweepRange, request: &SweepRequest) -> Result<Sweep, Error> {
    if !fleet.shared_rules().is_empty() {
        return Err(refused(
            "these units share limits or campaigns, so it can vary only budget, fleet_stops or \
             fleet_hours",
        ));
    }
    let selection = Selection::one(fleet, request.unit.as_deref(), SWEEP)?;
    let variants = Variants::new(&selection.cases()[0], range)?;
    let mut effort = Effort::new(&request.solve, request.kind)?;
    // The unit as it is has half of a time limit, and the values share the rest.
    effort.searches = 2;
    let units = selection.work_on(&effort, |job| {
        sweep_unit(job, &variants.units, request.kind)
    })?;
    let shares = separate(units);
    Ok(Sweep {
        base: Plans::new(fleet, shares.own, request.appraise),
        input: variants.input,
        points: shares.summand.iter().flatten().map(sweep_point).collect(),
    })
}

fn sweep_unit(
    job: &Job,
    variants: &[Unit],
    kind: PlanKind,
) -> Result<Shares<UnitPlan, Vec<opportune_simulation::SweepPoint>>, SolveError> {
    // An input that only the dated model has would change nothing in the other.
    let adds_dated_column = dated_column(job.model.unit()).is_none()
        && variants.iter().any(|unit| dated_column(unit).is_some());
    let kind = match kind {
        PlanKind::Auto if adds_dated_column => PlanKind::Dated,
        kind => kind,
    };
    let done = AtomicUsize::new(0);
    job.on_chosen_model(
        kind,
        |adaptive, options| {
            let base = adaptive.solve(options, &|search| job.report(search))?;
            let points = counting(job.observer, Counted::Values, &done, variants.len(), || {
                sweep_adaptive(variants, &base, options, &done)
            })?;
            Ok(Shares {
                own: job.finish_adaptive(Some(adaptive), base, kind, false),
                summand: points,
            })
        },
        |options| {
            let base = job.solve_dated(options)?;
            let points = counting(job.observer, Counted::Values, &done, variants.len(), || {
                opportune_simulation::sweep(variants, &base.plan, options, &done)
            })?;
            Ok(Shares {
                own: job.finish_dated(solved_plan(job.case, job.model, &base), options)?,
                summand: points,
            })
        },
    )
}

/// A `point` of a sweep, in the form that suits any kind of plan.
pub fn sweep_point(point: &opportune_simulation::SweepPoint) -> SweepPoint {
    let best = match &point.best {
        Ok(best) => Ok(SweptPlan {
            plan: best.plan.clone(),
            stops: match &point.adaptive {
                Some(adaptive) => adaptive.calendar.clone(),
                None => best.plan.stops(),
            },
            cost: best.cost,
            status: best.status,
            gap: best.gap(),
        }),
        Err(SolveError::Infeasible) => Err(NoPlan::Infeasible(Conflict::default())),
        Err(SolveError::NoPlanInTime) => Err(NoPlan::OutOfTime),
        Err(other) => Err(NoPlan::Unsuitable(refusal(&other.to_string()))),
    };
    SweepPoint {
        best,
        keeping: point.keeping.clone(),
        loss: point.loss(),
    }
}
