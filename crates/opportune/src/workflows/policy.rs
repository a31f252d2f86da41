//! The best policy of each part on its own.

use std::collections::BTreeSet;
use std::path::Path;

use opportune_policy::standalone::Advice;
use opportune_tables::{Inventory, Overrides, read_inventory};

use crate::base::error::Error;
use crate::base::names::find_unit;

/// Which parts to advise on.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct PolicyRequest {
    /// Settings in place of the case's own, and what to assume where a file is ambiguous.
    pub overrides: Overrides,
    /// The name of the only unit to work on. The default is all of them.
    pub unit: Option<String>,
}

/// The result of [`policy()`].
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Policies {
    /// The parts, with the notes from reading them.
    pub inventory: Inventory,
    /// For each of them, its best policy and the runners-up.
    pub advice: Vec<Advice>,
}

/// Reads the parts of a `case`, and finds the best policy of each on its own: to run to failure,
/// to be replaced at an age, or to be inspected. It needs no horizon, and takes any number of
/// parts.
///
/// # Errors
/// Every problem in the parts; or if there is no such unit.
pub fn policy(case: impl AsRef<Path>, request: &PolicyRequest) -> Result<Policies, Error> {
    let mut inventory = read_inventory(case.as_ref(), &request.overrides)?;
    if let Some(name) = &request.unit {
        keep_unit(&mut inventory, name)?;
    }
    match inventory.site.advise_all(&inventory.parts) {
        Ok(advice) => Ok(Policies { inventory, advice }),
        Err(problems) => Err(Error::request(problems[0].to_string())),
    }
}

fn keep_unit(inventory: &mut Inventory, name: &str) -> Result<(), Error> {
    let mut names: BTreeSet<_> = inventory.units.iter().map(String::as_str).collect();
    names.remove("");
    find_unit(name, &Vec::from_iter(names))?;
    let mut units = inventory.units.iter();
    inventory
        .parts
        .retain(|_| units.next().is_some_and(|unit| unit == name));
    inventory.units.retain(|unit| unit == name);
    Ok(())
}
