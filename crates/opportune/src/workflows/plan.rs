//! The best plan of each unit.

use std::path::PathBuf;
use std::time::Instant;

use opportune_solver::AdaptiveModel;
use opportune_tables::{Diagnostic, Fleet};

use crate::base::error::Error;
use crate::base::options::{PlanKind, SolveOptions};
use crate::base::outcome::{NoPlan, UnitOutcome, results};
use crate::joint::finish::Finished;
use crate::joint::search::{Found, Joint, fleet_units, refuse_lookahead};
use crate::joint::sharing::Sharing;
use crate::planning::alike::SharedPlans;
use crate::planning::appraisal::{Appraisal, appraise};
use crate::planning::effort::Effort;
use crate::planning::selection::Selection;
use crate::planning::unit_plan::{UnitPlan, solved_plan};
use crate::workflows::uncertainty::{Study, Uncertainty, has_intervals};

/// What to plan, and how.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct PlanRequest {
    /// The name of the only unit to work on. The default is all of them.
    pub unit: Option<String>,
    /// The kind of plan.
    pub kind: PlanKind,
    /// Whether to choose an adaptive plan's next actions for a planner who will plan again after
    /// each result, failure and stop.
    pub will_replan: bool,
    /// Whether to add an [`Appraisal`].
    pub appraise: bool,
    /// How to search, and for how long.
    pub solve: SolveOptions,
    /// Whether to leave each adaptive plan's [`rules`](opportune_solver::PartRules::rules) empty.
    /// They take most of a fleet's memory. The listed work keeps what to do on each of its results.
    pub omit_rules: bool,
    /// Whether to add the [`Uncertainty`], if any law has an interval. That plans again up to four
    /// times, and needs the rules.
    pub uncertainty: bool,
}

/// The result of [`plan`].
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Plans {
    /// Each unit with its plan, in the order of the case.
    pub units: Vec<UnitOutcome<UnitPlan>>,
    /// If it was asked for, and any unit has a plan.
    pub appraisal: Option<Appraisal>,
    /// What was ignored, rounded or scaled in reading the case.
    pub notes: Vec<Diagnostic>,
    /// The files that were read.
    pub inputs: Vec<PathBuf>,
    /// The whole fleet's plan, if its units share limits or campaigns.
    pub sharing: Option<Sharing>,
    /// If it was asked for, and any law has an interval.
    pub uncertainty: Option<Uncertainty>,
}

impl Plans {
    pub(crate) fn new(fleet: &Fleet, units: Vec<UnitOutcome<UnitPlan>>, appraises: bool) -> Self {
        let appraisal = appraises.then(|| appraise(results(&units), units.len() == 1));
        Self {
            units,
            appraisal: appraisal.flatten(),
            notes: fleet.notes().to_vec(),
            inputs: fleet.inputs().to_vec(),
            sharing: None,
            uncertainty: None,
        }
    }

    /// The `selection` from what a `joint` search has `found`.
    pub(crate) fn together(
        fleet: &Fleet,
        selection: &Selection,
        joint: &Joint,
        found: Result<Found, NoPlan>,
        effort: &Effort,
        appraises: bool,
    ) -> Result<Self, Error> {
        let Finished { units, sharing } = match found {
            Ok(found) => joint.finish(fleet, fleet.shared_rules(), &found, effort)?,
            Err(reason) => return Ok(Self::new(fleet, selection.all_without_plan(&reason), false)),
        };
        Ok(Self {
            sharing,
            ..Self::new(fleet, selection.among(units), appraises)
        })
    }
}

/// Finds the cheapest plan of each unit, or the best so far when time is up. Units that share
/// limits or campaigns are planned all together, even if only one is asked for.
///
/// # Errors
/// If there is no such unit, or an option is out of its range.
pub fn plan(fleet: &Fleet, request: &PlanRequest) -> Result<Plans, Error> {
    let selection = Selection::new(fleet, request.unit.as_deref())?;
    let mut cases = selection.cases().iter();
    if !(request.uncertainty && cases.any(|case| has_intervals(case.unit()))) {
        return plan_units(fleet, request);
    }
    let started = Instant::now();
    let with_rules = PlanRequest {
        omit_rules: false,
        ..request.clone()
    };
    let mut plans = plan_units(fleet, &with_rules)?;
    let study = Study {
        fleet,
        request,
        plans: &plans,
        first: selection.positions().start,
        started,
    };
    plans.uncertainty = study.uncertainty()?;
    Ok(plans)
}

pub(super) fn plan_units(fleet: &Fleet, request: &PlanRequest) -> Result<Plans, Error> {
    let selection = Selection::new(fleet, request.unit.as_deref())?;
    let mut effort = Effort::new(&request.solve, request.kind)?;
    effort.options.will_replan = request.will_replan;
    effort.options.omit_rules = request.omit_rules;
    if !fleet.shared_rules().is_empty() {
        refuse_lookahead(request.will_replan)?;
        let mut joint = Joint::new(
            fleet_units(fleet, &effort),
            fleet.shared_rules(),
            &effort,
            1.0,
        );
        let found = joint.find(1.0)?;
        return Plans::together(fleet, &selection, &joint, found, &effort, request.appraise);
    }
    effort.shared_plans = SharedPlans::new(selection.cases(), &effort);
    let units = selection.work_on(&effort, |job| {
        if let Some(plan) = effort.shared_plans.take(job.position) {
            let adaptive = job
                .case
                .practice()
                .and_then(|_| AdaptiveModel::new(job.model).ok());
            return Ok(job.finish_adaptive(adaptive.as_ref(), plan, request.kind, false));
        }
        job.on_chosen_model(
            request.kind,
            |adaptive, options| {
                let plan = adaptive.solve(options, &|search| job.report(search))?;
                let plan = job.or_todays_stops(adaptive, plan, options);
                let mut plan =
                    job.finish_adaptive(Some(adaptive), plan, request.kind, request.will_replan);
                // Simulating the limits needed the rules.
                if let Some(adaptive) = plan.adaptive.as_mut().filter(|_| request.omit_rules) {
                    adaptive
                        .parts
                        .iter_mut()
                        .for_each(|part| part.rules = Vec::new());
                }
                Ok(plan)
            },
            |options| {
                let best = job.solve_dated(options)?;
                job.finish_dated(solved_plan(job.case, job.model, &best), options)
            },
        )
    })?;
    Ok(Plans::new(fleet, units, request.appraise))
}
