//! One unit's hours and budgets as a master problem: its parts are the blocks, and its stops the
//! switches.

mod paths;
mod rows;

use opportune_model::{Coupling, Plan};

use crate::master::{self, Goal, Pool, Problem, Start};
use crate::run::Run;
use crate::solution::SolveError;
use paths::PartPaths;
use rows::Rows;

/// The rest of the time is for HiGHS, whose cuts can close the last of a gap.
const SHARE_OF_TIME: f64 = 0.9;

/// Beyond these parts × steps the links are too many for the simplex method, and beyond these
/// parts × steps² the arcs are.
const MOST_LINKS: usize = 12_000;
const MOST_ARCS: usize = 2_000_000;

/// Improves the plan and the bound of a run that has a plan, if only limits couple its parts.
pub(super) fn branch_and_price(run: &mut Run) -> Result<(), SolveError> {
    let network = run.network;
    let unit = network.model().unit();
    let parts = unit.parts().len();
    let links = parts * unit.horizon();
    let is_limit = |coupling| matches!(coupling, Coupling::Hours | Coupling::Budgets);
    let suits = unit.couplings().into_iter().all(is_limit)
        && links <= MOST_LINKS
        && links * unit.horizon() <= MOST_ARCS;
    let Some(first) = run.plan().filter(|_| suits && !run.must_stop()) else {
        return Ok(());
    };

    let rows = Rows::of(network);
    let paths = PartPaths::new(network, &rows);
    let problem = Problem {
        rows: rows.rows.clone(),
        switches: rows.switches(network),
        reliefs: Vec::new(),
        bundles: (0..parts).map(|part| vec![part]).collect(),
        greatest_cost: f64::INFINITY,
        has_slow_blocks: false,
        has_quick_blocks: true,
        free_stops: Vec::new(),
    };
    let mut pool = Pool::new(parts);
    for part in 0..parts {
        let work = first.actions().iter().filter(|action| action.part == part);
        let work = Vec::from_iter(work.copied());
        pool.add(part, paths.column(part, &work), work);
    }
    let goal = Goal {
        gap: run.options.gap,
        deadline: run.deadline().share(SHARE_OF_TIME),
        is_patient: false,
        wants_prices: false,
        report: &|cost, bound| run.report_search(cost, bound),
    };
    let start = Start {
        known: &[vec![0; parts]],
        bound: run.bound(),
        stops: None,
    };
    // On a thread of the pool, small parallel steps run without a hand-over.
    let outcome = rayon::scope(|_| master::search(&problem, &paths, &mut pool, start, goal))?;
    if let Some(best) = outcome.best {
        let chosen = best.chosen.into_iter().enumerate();
        let work = chosen.flat_map(|(part, position)| pool.plan(part, position));
        run.consider(Plan::new(work.copied()));
    }
    run.raise_bound(outcome.bound.min(run.objective()));
    Ok(())
}
