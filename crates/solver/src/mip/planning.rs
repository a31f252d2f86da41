//! The planning model on HiGHS.

use crate::mip::formulation::{Columns, Recipe};
use crate::network::Pruning;
use opportune_model::Formulation;

use crate::SolveError;
use crate::decomposition::paths::Paths;
use crate::mip::highs::ffi::{Limits, Verdict};
use crate::mip::highs::supervise::{Client, Job, supervise};
use crate::run::{Run, TOLERANCE};

/// Costs are scaled so that a plan costs about this, well clear of the tolerances of HiGHS.
const SCALED_COST: f64 = 1e4;

/// Gives HiGHS the model, or what a `pruning` leaves of it, starting from the run's best plan.
pub(crate) fn improve(
    run: &mut Run,
    paths: &Paths,
    pruning: Option<Pruning>,
) -> Result<(), SolveError> {
    let (network, formulation) = (run.network.clone(), run.options.formulation);
    let scale = if run.plan().is_some() {
        SCALED_COST / run.magnitude()
    } else {
        1.0
    };
    let build = move || {
        Recipe {
            pruning: pruning.as_ref(),
            scale,
            ..Recipe::new(&network, formulation)
        }
        .build()
        .map_err(SolveError::refused)
    };
    // HiGHS measures the gap on its own objective, which can be a little off the evaluator's.
    let gap = (run.options.gap - TOLERANCE).max(0.0);
    let limits = Limits {
        time: run.time_left(),
        gap,
        threads: run.options.threads,
        is_direct: run.plan().is_some() && run.network.model().unit().is_coupled(),
    };
    let job = Job {
        build: Box::new(build),
        start: run.plan().cloned(),
        limits,
    };
    match supervise(job, &mut Planning { run, paths, scale })? {
        Verdict::Infeasible if run.plan().is_some() => Err(SolveError::Internal(
            "HiGHS found no plan, though there is one".into(),
        )),
        Verdict::Infeasible => Err(SolveError::Infeasible),
        Verdict::Solved | Verdict::Stopped => Ok(()),
    }
}

/// The same if the model fits in memory. If not, the run keeps the plan and the bound that it has.
pub(crate) fn improve_if_it_fits(
    run: &mut Run,
    paths: &Paths,
    pruning: Option<Pruning>,
) -> Result<(), SolveError> {
    let left = Recipe {
        pruning: pruning.as_ref(),
        ..Recipe::new(run.network, Formulation::Interval)
    };
    if left.check().is_ok() {
        improve(run, paths, pruning)
    } else {
        Ok(())
    }
}

struct Planning<'a, 'b> {
    run: &'a mut Run<'b>,
    paths: &'a Paths<'a>,
    scale: f64,
}

impl Client for Planning<'_, '_> {
    fn solution(
        &mut self,
        columns: &Columns,
        values: &[f64],
        objective: f64,
    ) -> Result<(), SolveError> {
        let (network, objective) = (self.run.network, objective / self.scale);
        let cost = if self.run.options.formulation == Formulation::Bohlin {
            self.run.offer(columns.work(values))?
        } else if network.model().unit().is_coupled() {
            // A plan can pass a budget by less than HiGHS's tolerance, and is then of no use.
            let Some(cost) = self.run.consider(columns.plan(network, values)) else {
                return Ok(());
            };
            cost
        } else {
            // Flows can split between equally cheap paths, so only the stops are read.
            self.run
                .offer_calendar(self.paths, &columns.calendar(values))?
        };
        // The plan may well cost less than the solution, whose paths need not be the best ones.
        if cost > objective + 100.0 * TOLERANCE * self.run.magnitude().max(cost.abs()) {
            return Err(SolveError::Internal(format!(
                "HiGHS priced a plan at {objective}, and the evaluator at {cost}"
            )));
        }
        Ok(())
    }

    fn bound(&mut self, bound: f64) {
        self.run.raise_bound(bound / self.scale);
    }

    fn must_stop(&self) -> bool {
        self.run.must_stop()
    }
}
