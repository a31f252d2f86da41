//! The solver for parts that are tied together by more than their stops.
//!
//! Without those couplings the unit decomposes, which gives a bound and a plan. `repair` mends that
//! plan, and HiGHS takes what is left. If there is no plan, `conflict` says why. Both ask the
//! `oracle` whether some rules can be kept at all.

pub(crate) mod conflict;
mod limits;
pub(crate) mod oracle;
mod repair;

use std::sync::Arc;

use crate::decomposition::branch_and_bound::BranchAndBound;
use crate::decomposition::lagrangian::relaxation::Relaxation;
use crate::decomposition::local_search;
use crate::decomposition::paths::ShortestPaths;
use crate::mip::planning;
use crate::options::Method;
use crate::run::Run;
use crate::solution::SolveError;
use oracle::{Answer, FeasibilityOracle, Oracle};
use repair::repair;

/// The couplings usually cost more than further nodes would add to the bound.
const NODE_LIMIT: usize = 100;

pub(crate) fn solve(run: &mut Run) -> Result<(), SolveError> {
    let method = run.options.method;
    let network = run.network.without_couplings();
    let paths = ShortestPaths::new(&network);
    let mut uncoupled = run.sub_run(&network);
    local_search::find_first_plan(&mut uncoupled, &paths)?;
    let relaxation = Relaxation::new(&paths, uncoupled.magnitude());
    let mut tree = BranchAndBound::new(&relaxation);
    tree.explore(&mut uncoupled, NODE_LIMIT)?;
    run.raise_bound(uncoupled.bound());

    if let Some(plan) = uncoupled.plan()
        && method != Method::ColdHighs
    {
        run.consider(plan.clone());
        if !run.is_proven() {
            repair(run, plan);
        }
        if run.plan().is_none() {
            find_any_plan(run)?;
        }
    }
    let wants_whole_mip = method != Method::Auto;
    if !wants_whole_mip && !run.is_proven() {
        limits::branch_and_price(run)?;
    }
    if run.must_stop() || (run.is_proven() && !wants_whole_mip) {
        return Ok(());
    }
    let can_prune = run.plan().is_some() && !wants_whole_mip;
    let pruning = tree.into_pruning(run).filter(|_| can_prune);
    planning::solve_if_it_fits(run, &paths, pruning)
}

/// Finds a plan with no regard to cost and improves it, or proves that there is none.
fn find_any_plan(run: &mut Run) -> Result<(), SolveError> {
    let oracle = FeasibilityOracle {
        network: Arc::new(run.network.clone()),
        must_stop: &|| run.must_stop(),
        time_left: &|| run.time_left(),
    };
    match oracle.ask(&run.network.model().rules(), None)? {
        Answer::Infeasible => return Err(SolveError::Infeasible),
        Answer::Unknown => {}
        Answer::Feasible(plan) => {
            run.consider(plan.clone());
            repair(run, &plan);
        }
    }
    Ok(())
}
