//! Simulating in step the units of a fleet that share limits or campaigns.

use opportune_model::{Calendar, Demand, Step, Unit};
use opportune_simulation::{FleetRuns, InFleet};
use opportune_solver::{SolveError, UnitSolution};
use opportune_tables::{Fleet, ListedPlan, Message};

use crate::base::error::Error;
use crate::base::outcome::UnitOutcome;
use crate::joint::finish::evaluate;
use crate::joint::search::{Joint, fleet_units, following};
use crate::joint::sharing::tally;
use crate::planning::effort::{Effort, Job};
use crate::planning::selection::{Selection, Shares, separate};
use crate::workflows::simulate::follow::{FollowedPlan, Span};
use crate::workflows::simulate::request::{Reaction, SimulateRequest};

/// The search for the plans leaves the rest of a time limit to the simulation.
const SHARE_OF_TIME: f64 = 0.5;

pub(super) struct InStep<T> {
    pub(super) units: Vec<UnitOutcome<Shares<FollowedPlan, T>>>,
    /// Those that are planned. No unit's simulation pays for them.
    pub(super) campaigns: Vec<Step>,
    pub(super) runs: Option<FleetRuns>,
}

/// Follows a unit's part of the fleet's plan, or else its table, in its place in the fleet.
type Follow<'a, T> = dyn Fn(&Job, Option<UnitSolution>, Option<InFleet>) -> Result<Shares<FollowedPlan, T>, SolveError>
    + Sync
    + 'a;

/// Each run would need a search of the whole fleet at each piece of news.
pub(super) fn check(request: &SimulateRequest, span: Span) -> Result<(), Error> {
    let shared = Message::new("these units share limits or campaigns, so ");
    let message = if request.unit.is_some() {
        shared
            .text("they can only be simulated all together; leave out ")
            .option("unit")
    } else if span == Span::LongRun || request.reaction == Reaction::Replan {
        shared.text("they can only be simulated over their horizon, and with no planning again")
    } else {
        return Ok(());
    };
    Err(Error::Request(message))
}

/// Has each unit `follow` its part of the best plan, or of the one that is `given`.
pub(super) fn follow<T: Send>(
    fleet: &Fleet,
    given: Option<&[ListedPlan]>,
    effort: &Effort,
    follow: &Follow<T>,
) -> Result<InStep<T>, Error> {
    let selection = Selection::new(fleet, None)?;
    let rules = fleet.shared_rules();
    let units = fleet_units(fleet, effort);
    let to_solve = match given {
        Some(table) => following(units, table),
        None => Some(units),
    };
    let mut solved = None;
    if let Some(units) = to_solve {
        let mut joint = Joint::new(units, rules, effort, SHARE_OF_TIME);
        let solution = match given {
            Some(_) => Ok(joint.best_or_alone()?),
            None => joint.find(1.0)?.map(|found| found.best),
        };
        match solution {
            Ok(solution) => solved = Some((joint, solution)),
            Err(reason) => {
                let units = selection.all_without_plan(&reason);
                return Ok(InStep {
                    units,
                    campaigns: Vec::new(),
                    runs: None,
                });
            }
        }
    }

    let campaigns = match &solved {
        Some((joint, solution)) => joint.solver.campaigns(solution),
        None => {
            let tables = fleet.cases().iter().zip(given.unwrap_or_default());
            rules.campaigns(tables.flat_map(|(case, listed)| stops_of(case.unit(), listed)))
        }
    };
    let tally = tally(fleet, rules, campaigns.clone());
    let units = selection.work_on_planned(effort, |job| {
        let unit = job.case.unit();
        let solution = match (&solved, given) {
            (Some((joint, solution)), None) => Some(joint.plan_of(job, solution)?),
            (solved, _) => solved
                .as_ref()
                .and_then(|(joint, own)| joint.solver.plan(own, job.position)),
        };
        let summand = match &solution {
            Some(solution) => solution.demand(unit),
            None => Demand::of_dates(unit, &given.unwrap_or_default()[job.position].work()),
        };
        let own = follow(job, solution, Some(tally.unit(job.position)))?;
        Ok(Shares { own, summand })
    })?;

    // The plans' own costs have their campaigns too.
    let Shares {
        own: mut units,
        summand: demands,
    } = separate(units);
    let have_one = Vec::from_iter(units.iter().map(|unit| unit.result.is_ok()));
    let evaluation = evaluate(fleet, rules, &have_one, demands);
    let mut violations = Some(evaluation.violations(rules));
    for (unit, share) in units.iter_mut().zip(&evaluation.campaign_shares) {
        if let Ok(Shares { own, .. }) = &mut unit.result {
            own.violations
                .extend(violations.take().into_iter().flatten());
            if let Some(cost) = &mut own.cost {
                cost.occasion += share;
            }
        }
    }
    drop(violations);
    Ok(InStep {
        units,
        campaigns,
        runs: tally.result(),
    })
}

/// The planned stops of a `listed` plan of the `unit`.
fn stops_of(unit: &Unit, listed: &ListedPlan) -> Vec<Step> {
    let calendar = listed
        .calendar
        .as_ref()
        .map(|calendar| calendar.within(unit));
    calendar
        .unwrap_or_else(|| Calendar::of_plan(unit, &listed.work()))
        .steps()
}
