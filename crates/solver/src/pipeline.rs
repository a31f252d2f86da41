//! The order in which the methods are tried.

use opportune_model::Formulation;
use opportune_model::mip::Recipe;

use crate::bound::Relaxation;
use crate::paths::Paths;
use crate::run::Run;
use crate::tree::Tree;
use crate::{Method, SolveError, mip_run, search, site};

pub(crate) fn improve(run: &mut Run) -> Result<(), SolveError> {
    let options = run.options;
    let whole = Recipe::new(run.network, options.formulation);
    let is_whole_model = matches!(options.method, Method::Highs | Method::ColdHighs)
        || options.formulation != Formulation::Interval;
    if is_whole_model {
        whole.check().map_err(SolveError::refused)?;
    }
    if run.network.model().unit().is_coupled() {
        return site::improve(run);
    }
    let paths = Paths::new(run.network);
    if options.method == Method::ColdHighs {
        run.raise_bound(paths.even_split_bound());
        mip_run::improve(run, &paths, None)?;
    }
    if run.plan().is_none() {
        search::begin(run, &paths)?;
    }
    match options.method {
        _ if run.must_stop() => Ok(()),
        Method::ColdHighs => Ok(()),
        _ if is_whole_model => mip_run::improve(run, &paths, None),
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
    mip_run::improve_if_it_fits(run, paths, pruning)
}
