//! The warnings about a case, without planning.

use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};

use opportune_model::CoefficientCache;
use opportune_tables::{Case, Diagnostic, Fleet};
use rayon::prelude::*;

use crate::base::error::Error;
use crate::base::outcome::{UnitOutcome, Warning};
use crate::base::progress::{Counted, Observer, counting};
use crate::planning::selection::Selection;

/// What to check.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct CheckRequest {
    /// The name of the only unit to work on. The default is all of them.
    pub unit: Option<String>,
    /// Hears how many units are done.
    pub observer: Option<Observer>,
}

/// The result of [`check`].
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Check {
    /// Each unit with its warnings, in the order of the case.
    pub units: Vec<UnitOutcome<()>>,
    /// What was ignored, rounded or scaled in reading the case.
    pub notes: Vec<Diagnostic>,
    /// The files that were read.
    pub inputs: Vec<PathBuf>,
}

/// Finds what is valid in a case but may not be meant. [`read`](crate::read) has found the errors.
///
/// # Errors
/// If there is no such unit.
pub fn check(fleet: &Fleet, request: &CheckRequest) -> Result<Check, Error> {
    let selection = Selection::new(fleet, request.unit.as_deref())?;
    let cases = selection.cases();
    let cache = CoefficientCache::default();
    let done = AtomicUsize::new(0);
    let check_unit = |case: &Case| {
        let warnings = Warning::of_model(case.unit().warnings(&cache));
        done.fetch_add(1, Ordering::Relaxed);
        UnitOutcome {
            case: case.clone(),
            result: Ok(()),
            warnings,
            notes: Vec::new(),
        }
    };
    let observer = request.observer.as_ref().filter(|_| cases.len() > 1);
    let units = counting(observer, Counted::Units, &done, cases.len(), || {
        cases.par_iter().map(check_unit).collect()
    });
    Ok(Check {
        units,
        notes: fleet.notes().to_vec(),
        inputs: fleet.inputs().to_vec(),
    })
}
