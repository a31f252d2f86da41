//! The comparison for a fleet whose units share limits or campaigns. Every plan pays for its own
//! campaigns, and is held against the limits by the same evaluator.

use opportune_model::{Demand, Part};
use opportune_simulation::{Contenders, PlanTotals, Sampling, Source, compare_in_fleet};
use opportune_solver::{FleetSolution, FleetUnit};
use opportune_tables::{Fleet, ListedPlan, Message};

use super::{CompareRequest, UnitComparison, given_plans, summarised};
use crate::base::error::Error;
use crate::base::options::{PlanKind, SolveOptions};
use crate::base::outcome::UnitOutcome;
use crate::joint::finish::evaluate;
use crate::joint::search::{Joint, fleet_units, following};
use crate::planning::effort::Effort;
use crate::planning::selection::{Selection, Shares, separate};

/// The optimum, and then each other search, has this share of the time that is left.
const SHARE_OF_TIME: f64 = 0.5;

/// The units, and the sum of each plan over them.
pub(super) fn compare(
    fleet: &Fleet,
    tables: &[Vec<ListedPlan>],
    request: &CompareRequest,
    effort: &Effort,
    sampling: &Sampling,
) -> Result<Shares<Vec<UnitOutcome<UnitComparison>>, Vec<PlanTotals>>, Error> {
    if request.unit.is_some() {
        let message = Message::new(
            "these units share limits or campaigns, so their plans can only be compared all together; leave out ",
        );
        return Err(Error::Request(message.option("unit")));
    }
    let selection = Selection::new(fleet, None)?;
    let rules = fleet.shared_rules();
    let mut joint = Joint::new(fleet_units(fleet, effort), rules, effort, SHARE_OF_TIME);
    let best = match joint.find(1.0)? {
        Ok(found) => found.best,
        Err(reason) => {
            return Ok(Shares {
                own: selection.all_without_plan(&reason),
                summand: Vec::new(),
            });
        }
    };

    let solved = |units| -> Result<(Joint, FleetSolution), Error> {
        let mut joint = Joint::new(units, rules, effort, SHARE_OF_TIME);
        let solution = joint.best_or_alone()?;
        Ok((joint, solution))
    };
    let uninspected = without_inspections(fleet, effort)?
        .map(solved)
        .transpose()?;
    let mut followed = Vec::new();
    for table in tables {
        let units = following(fleet_units(fleet, effort), table).filter(|_| !request.as_written);
        followed.push(units.map(solved).transpose()?);
    }

    // A table's stops can beat the best that were found, by as much as the search left unproven.
    let (mut joint, mut best) = (&joint, best);
    for (other, solution) in followed.iter().flatten() {
        if solution.cost < best.cost && other.is_sound(solution) {
            (joint, best) = (other, solution.with_proof_of(&best));
        }
    }

    let units = selection.work_on_planned(effort, |job| {
        let optimum = joint.plan_of(job, &best)?;
        let plan_in = |solved: &Option<(Joint, FleetSolution)>| {
            let (joint, solution) = solved.as_ref()?;
            joint.solver.plan(solution, job.position)
        };
        let solutions = followed.iter().map(plan_in).chain(std::iter::repeat(None));
        let contenders = Contenders {
            given: given_plans(job, tables, request)
                .into_iter()
                .zip(solutions)
                .collect(),
            without_inspections: plan_in(&uninspected)
                .or_else(|| uninspected.is_none().then(|| optimum.clone())),
            optimum,
        };
        let sampling = job.share_of(sampling);
        let always_simulate = request.sample.runs.is_some();
        let (comparison, demands) =
            compare_in_fleet(job.model, contenders, &sampling, always_simulate)?;
        let Shares { own, summand } = summarised(job, comparison, &sampling);
        Ok(Shares {
            own,
            summand: (summand, demands),
        })
    })?;
    let Shares { own, summand } = separate(units);
    let (totals, demands): (Vec<_>, Vec<_>) = summand.into_iter().unzip();
    let mut totals = PlanTotals::sum(totals);
    let have_one = Vec::from_iter(own.iter().map(|unit| unit.result.is_ok()));
    add_what_is_shared(fleet, &mut totals, &have_one, &demands);
    Ok(Shares {
        own,
        summand: totals,
    })
}

/// The units of the `fleet` with no inspections but required ones; `None` if they have no others.
fn without_inspections(fleet: &Fleet, effort: &Effort) -> Result<Option<Vec<FleetUnit>>, Error> {
    let mut parts = fleet.cases().iter().flat_map(|case| case.unit().parts());
    if !effort.request.inspections || !parts.any(Part::is_inspectable) {
        return Ok(None);
    }
    let request = SolveOptions {
        inspections: false,
        ..effort.request.clone()
    };
    Ok(Some(fleet_units(
        fleet,
        &Effort::new(&request, PlanKind::Auto)?,
    )))
}

/// Adds each plan's campaigns and broken limits to its `totals`. The `demands` go by unit, for those
/// that `have_one`, and then by plan.
fn add_what_is_shared(
    fleet: &Fleet,
    totals: &mut [PlanTotals],
    have_one: &[bool],
    demands: &[Vec<Demand>],
) {
    let rules = fleet.shared_rules();
    let evaluations = (0..totals.len()).map(|plan| {
        let of_plan = demands.iter().map(|of_unit| of_unit[plan].clone());
        evaluate(fleet, rules, have_one, of_plan.collect())
    });
    let evaluations = Vec::from_iter(evaluations);
    let optimum = totals
        .iter()
        .position(|own| matches!(own.source, Source::Optimum(_)));
    let of_optimum = optimum.map_or(0.0, |optimum| evaluations[optimum].campaign_cost);
    for (own, evaluation) in totals.iter_mut().zip(evaluations) {
        own.add_campaigns(evaluation.campaign_cost, of_optimum);
        own.violations.splice(
            ..0,
            evaluation.violations(rules).map(|violation| (0, violation)),
        );
    }
}
