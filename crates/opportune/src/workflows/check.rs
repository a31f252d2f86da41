//! The warnings about a case, without planning.

use std::path::PathBuf;

use opportune_tables::{Diagnostic, Fleet};

use crate::base::error::Error;
use crate::base::options::SolveOptions;
use crate::base::outcome::UnitOutcome;
use crate::base::progress::Observer;
use crate::planning::effort::Effort;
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
    let solve = SolveOptions {
        observer: request.observer.clone(),
        ..SolveOptions::default()
    };
    Ok(Check {
        units: selection.work_on(&Effort::new(&solve)?, |_| Ok(()))?,
        notes: fleet.notes().to_vec(),
        inputs: fleet.inputs().to_vec(),
    })
}
