//! Units whose parts are tied together by more than their stops.

mod conflict;
mod negotiate;
mod trial;

pub use conflict::explain;

use crate::decomposition::lagrangian::Relaxation;
use crate::decomposition::paths::Paths;
use crate::decomposition::tree::Tree;
use crate::run::Run;
use crate::{Method, SolveError, decomposition::search, mip::planning};
use trial::{Answer, Trial};

/// The ties usually cost more than further branches would add to the bound.
const BRANCHES: usize = 100;

/// Solves the unit without its ties, for a bound and a plan to mend; then HiGHS takes what is left.
pub(crate) fn improve(run: &mut Run) -> Result<(), SolveError> {
    let network = run.network.uncoupled();
    let paths = Paths::new(&network);
    let mut loose = run.beside(&network);
    search::begin(&mut loose, &paths)?;
    let relaxation = Relaxation::new(&paths, loose.magnitude());
    let mut tree = Tree::new(&relaxation);
    tree.explore(&mut loose, BRANCHES)?;
    run.raise_bound(loose.bound());

    if let Some(plan) = loose
        .plan()
        .filter(|_| run.options.method != Method::ColdHighs)
    {
        run.consider(plan.clone());
        if !run.is_proven() {
            negotiate::mend(run, plan);
        }
        if run.plan().is_none() {
            find_any_plan(run)?;
        }
    }
    let is_whole_model = run.options.method != Method::Auto;
    if run.must_stop() || (run.is_proven() && !is_whole_model) {
        return Ok(());
    }
    let pruning = tree
        .into_pruning(run)
        .filter(|_| run.plan().is_some() && !is_whole_model);
    planning::improve_if_it_fits(run, &paths, pruning)
}

fn find_any_plan(run: &mut Run) -> Result<(), SolveError> {
    let network = std::sync::Arc::new(run.network.clone());
    let trial = Trial {
        network: &network,
        must_stop: &|| run.must_stop(),
    };
    match trial.ask(&network.model().rules(), None)? {
        Answer::No => return Err(SolveError::Infeasible),
        Answer::Unknown => {}
        Answer::Yes(plan, _) => {
            run.consider(plan.clone());
            negotiate::mend(run, &plan);
        }
    }
    Ok(())
}
