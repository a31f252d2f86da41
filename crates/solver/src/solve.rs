//! A solve from end to end: the order in which the methods are tried.

use std::time::Instant;

use opportune_model::{Formulation, Model};

use crate::coupled;
use crate::decomposition::branch_and_bound::BranchAndBound;
use crate::decomposition::lagrangian::relaxation::Relaxation;
use crate::decomposition::local_search;
use crate::decomposition::paths::ShortestPaths;
use crate::mip::formulation::spec::MipSpec;
use crate::mip::{formulation, planning};
use crate::network::Network;
use crate::options::{Method, Options, Progress};
use crate::run::Run;
use crate::solution::{Solution, SolveError};

/// The cheapest plan of `model`, or the best found when time runs out or the run is interrupted.
///
/// HiGHS does not always stop when asked. It is then left to end on its own thread, and the next
/// solve that needs HiGHS waits for that.
pub fn solve(model: &Model, options: &Options) -> Result<Solution, SolveError> {
    solve_with_progress(model, options, &|_| {})
}

/// [`solve`], calling `report` about ten times a second.
pub fn solve_with_progress(
    model: &Model,
    options: &Options,
    report: &(dyn Fn(Progress) + Sync),
) -> Result<Solution, SolveError> {
    let started = Instant::now();
    let network = Network::for_options(model, options)?;
    let mut run = Run::new(&network, options, started, report);
    if wants_whole_mip(options) {
        formulation::check(MipSpec::new(&network, options.formulation))?;
    }
    if model.unit().is_coupled() {
        coupled::solve(&mut run)?;
    } else {
        solve_uncoupled(&mut run)?;
    }
    run.finish()
}

pub(crate) fn wants_whole_mip(options: &Options) -> bool {
    matches!(options.method, Method::Highs | Method::ColdHighs)
        || options.formulation != Formulation::Interval
}

fn solve_uncoupled(run: &mut Run) -> Result<(), SolveError> {
    let paths = ShortestPaths::new(run.network);
    let is_cold = run.options.method == Method::ColdHighs;
    if is_cold {
        run.raise_bound(paths.even_split_bound());
        planning::solve(run, &paths, None)?;
    }
    if run.plan().is_none() {
        local_search::find_first_plan(run, &paths)?;
    }
    if run.must_stop() || is_cold {
        Ok(())
    } else if wants_whole_mip(run.options) {
        planning::solve(run, &paths, None)
    } else if run.is_proven() {
        Ok(())
    } else {
        decompose(run, &paths)
    }
}

/// Branch and bound has been faster than HiGHS on every case measured, so HiGHS gets what is left
/// only if the tree runs out of memory.
fn decompose(run: &mut Run, paths: &ShortestPaths) -> Result<(), SolveError> {
    let method = run.options.method;
    let relaxation = Relaxation::new(paths, run.magnitude());
    let mut tree = BranchAndBound::new(&relaxation);
    let node_limit = if method == Method::Auto {
        usize::MAX
    } else {
        1
    };
    tree.explore(run, node_limit)?;
    if run.is_proven() || run.must_stop() || method == Method::FirstBound {
        return Ok(());
    }
    let pruning = tree.into_pruning(run);
    planning::solve_if_it_fits(run, paths, pruning)
}
