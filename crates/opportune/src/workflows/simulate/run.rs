//! Simulating each unit, and summing over the fleet.

use std::path::PathBuf;

use opportune_model::Step;
use opportune_simulation::{
    ExecutionPolicy, FleetRuns, LongRunCost, RunTotals, Sampling, Simulation,
};
use opportune_solver::{SolveError, UnitSolution};
use opportune_tables::{Diagnostic, Fleet, read_listed_plans};

use crate::base::error::Error;
use crate::base::outcome::UnitOutcome;
use crate::base::progress::{Counted, counting};
use crate::planning::effort::{Effort, Job};
use crate::planning::selection::{Selection, separate};
use crate::workflows::simulate::follow::{FollowedPlan, Follower, Span};
use crate::workflows::simulate::request::{Reaction, SimulateRequest};
use crate::workflows::simulate::together::{self, InStep};

/// The default where each run solves many plans.
const REPLANNING_RUNS: usize = 200;

/// The result of [`simulate`] or of [`simulate_long_run`].
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Simulated<T> {
    /// Each unit with the plan that it followed, in the order of the case.
    pub units: Vec<UnitOutcome<FollowedPlan>>,
    /// The sum over the units that have a plan, if any has. Its `failures` are those of each such
    /// unit's parts in turn.
    pub sum: Option<T>,
    /// How the planner acted.
    pub reaction: Reaction,
    /// The notes from reading the table of the plan.
    pub table_notes: Vec<Diagnostic>,
    /// What was ignored, rounded or scaled in reading the case.
    pub notes: Vec<Diagnostic>,
    /// The files that were read.
    pub inputs: Vec<PathBuf>,
    /// How all the units fared together, if they share limits or campaigns.
    pub together: Option<FleetRuns>,
}

/// Follows a plan over the horizon many times, to see how its cost varies.
///
/// # Errors
/// Every problem in the plan's table; or if there is no such unit, or an option is out of its
/// range.
pub fn simulate(fleet: &Fleet, request: &SimulateRequest) -> Result<Simulated<Simulation>, Error> {
    let totals = RunTotals::default();
    let simulated = for_each_unit(fleet, request, Span::Horizon, |job, policy, sampling| {
        let mut runs = counting(
            job.observer,
            Counted::Runs,
            &sampling.done,
            sampling.runs,
            || opportune_simulation::simulate(job.model, policy, sampling),
        )?;
        job.note_if_cut_short(runs.totals.len(), sampling.runs);
        if !job.is_alone {
            totals.absorb(&mut runs);
        }
        Ok(runs)
    })?;
    let (simulated, campaigns) = simulated;
    let mut simulated = simulated.summed(|units| totals.sum(units));
    if let Some(sum) = &mut simulated.sum {
        let unit = fleet.cases()[0].unit();
        let weights = unit.discount().weights(unit.horizon());
        for step in campaigns {
            sum.add_campaign(
                step,
                fleet.shared_rules().campaign_cost(step.0),
                weights[step.0],
            );
        }
    }
    Ok(simulated)
}

/// Rolls the horizon on for so many `steps`, at least 2, and gives the long-run cost per step.
///
/// # Errors
/// As for [`simulate`].
pub fn simulate_long_run(
    fleet: &Fleet,
    steps: usize,
    request: &SimulateRequest,
) -> Result<Simulated<LongRunCost>, Error> {
    let simulated = for_each_unit(fleet, request, Span::LongRun, |job, policy, sampling| {
        let long_run = counting(job.observer, Counted::Steps, &sampling.done, steps, || {
            opportune_simulation::simulate_long_run(job.model, policy, steps, sampling)
        })?;
        job.note_if_cut_short(long_run.steps, steps);
        Ok(long_run)
    })?;
    Ok(simulated.0.summed(LongRunCost::sum))
}

/// Has `sample` follow each unit's plan. The `sum` is still a list, by unit, and lacks the
/// campaigns that the units share, which are given beside it.
fn for_each_unit<T: Send>(
    fleet: &Fleet,
    request: &SimulateRequest,
    span: Span,
    sample: impl Fn(&Job, ExecutionPolicy, &Sampling) -> Result<T, SolveError> + Sync,
) -> Result<(Simulated<Vec<T>>, Vec<Step>), Error> {
    let selection = Selection::new(fleet, request.unit.as_deref())?;
    let table = request
        .plan
        .as_ref()
        .map(|path| read_listed_plans(path, fleet.cases()));
    let (given, table_notes) = table.transpose()?.unzip();

    let replans = request.reaction == Reaction::Replan;
    let mut effort = Effort::new(&request.solve, request.kind)?;
    // The search for the plan leaves half of a time limit to the simulation.
    effort.searches = 2;
    let mut sampling = selection.sampling(request.sample, &effort);
    if replans && request.sample.runs.is_none() {
        sampling.runs = REPLANNING_RUNS;
    }
    let follow = |job: &Job, solution: Option<UnitSolution>, in_fleet| {
        let mut sampling = job.share_of(&sampling);
        sampling.in_fleet = in_fleet;
        let given = given.as_ref().map(|plans| &plans[job.position]);
        let follower = Follower {
            job,
            request,
            given,
            span,
            sampling,
            sample: &sample,
        };
        match solution {
            Some(solution) => follower.follow_solution(solution),
            None => follower.follow(),
        }
    };
    let InStep {
        units,
        campaigns,
        runs,
    } = if fleet.shared_rules().is_empty() {
        let units = selection.work_on(&effort, |job| follow(job, None, None))?;
        InStep {
            units,
            campaigns: Vec::new(),
            runs: None,
        }
    } else {
        together::check(request, span)?;
        together::follow(fleet, given.as_deref(), &effort, &follow)?
    };
    let shares = separate(units);
    let simulated = Simulated {
        units: shares.own,
        sum: Some(shares.summand),
        reaction: request.reaction,
        table_notes: table_notes.unwrap_or_default(),
        notes: fleet.notes().to_vec(),
        inputs: fleet
            .inputs()
            .iter()
            .chain(&request.plan)
            .cloned()
            .collect(),
        together: runs,
    };
    Ok((simulated, campaigns))
}

impl<T> Simulated<Vec<T>> {
    fn summed(self, add_up: impl FnOnce(Vec<T>) -> Option<T>) -> Simulated<T> {
        Simulated {
            units: self.units,
            sum: self.sum.and_then(add_up),
            reaction: self.reaction,
            table_notes: self.table_notes,
            notes: self.notes,
            inputs: self.inputs,
            together: self.together,
        }
    }
}
