//! The order in which the methods are tried.

use crate::mip::formulation::Recipe;
use opportune_model::Formulation;

use crate::decomposition::lagrangian::Relaxation;
use crate::decomposition::paths::Paths;
use crate::decomposition::tree::Tree;
use crate::run::Run;
use crate::{Method, SolveError, coupled, decomposition::search, mip::planning};

pub(crate) fn improve(run: &mut Run) -> Result<(), SolveError> {
    let options = run.options;
    let whole = Recipe::new(run.network, options.formulation);
    let is_whole_model = matches!(options.method, Method::Highs | Method::ColdHighs)
        || options.formulation != Formulation::Interval;
    if is_whole_model {
        whole.check().map_err(SolveError::refused)?;
    }
    if run.network.model().unit().is_coupled() {
        return coupled::improve(run);
    }
    let paths = Paths::new(run.network);
    if options.method == Method::ColdHighs {
        run.raise_bound(paths.even_split_bound());
        planning::improve(run, &paths, None)?;
    }
    if run.plan().is_none() {
        search::begin(run, &paths)?;
    }
    match options.method {
        _ if run.must_stop() => Ok(()),
        Method::ColdHighs => Ok(()),
        _ if is_whole_model => planning::improve(run, &paths, None),
        _ if run.is_proven() => Ok(()),
        _ => decompose(run, &paths),
    }
}

/// The tree has been faster than HiGHS on every case measured, so HiGHS gets what is left only if
/// the tree runs out of memory.
fn decompose(run: &mut Run, paths: &Paths) -> Result<(), SolveError> {
    let relaxation = Relaxation::new(paths, run.magnitude());
    let mut tree = Tree::new(&relaxation);
    tree.explore(
        run,
        if run.options.method == Method::Auto {
            usize::MAX
        } else {
            1
        },
    )?;
    if run.is_proven() || run.must_stop() || run.options.method == Method::FirstBound {
        return Ok(());
    }
    let pruning = tree.into_pruning(run);
    planning::improve_if_it_fits(run, paths, pruning)
}
