//! Reading a case.

use std::path::{Path, PathBuf};

use opportune_tables::{Diagnostics, Fleet, Overrides, read_fleet};

use crate::base::error::Error;

/// How to read a case.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct ReadRequest {
    /// Settings in place of the case's own, and what to assume where a file is ambiguous.
    pub overrides: Overrides,
    /// A table of work that every plan must have.
    pub fix: Option<PathBuf>,
    /// A table of work that no plan may have.
    pub forbid: Option<PathBuf>,
}

impl ReadRequest {
    /// Adds the fixed and the forbidden work to `fleet`.
    pub(crate) fn commit(&self, fleet: &mut Fleet) -> Result<(), Diagnostics> {
        fleet.commit(self.fix.as_deref(), self.forbid.as_deref())
    }
}

/// Reads a `case`: a folder, a workbook or a single components table. One unit is a fleet of one.
///
/// # Errors
/// [`Error::Input`], with every problem and its place.
pub fn read(case: impl AsRef<Path>, request: &ReadRequest) -> Result<Fleet, Error> {
    let mut fleet = read_fleet(case.as_ref(), &request.overrides)?;
    request.commit(&mut fleet)?;
    Ok(fleet)
}
