//! Coefficient tables that equal parts share.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use opportune_deterioration::{Coefficients, Risk, Terms};

/// The library starts afresh at this size, so that a fleet of unequal parts doesn't fill memory.
const MOST_ENTRIES: usize = 2000;

/// Lets the [`Model`](crate::Model)s of a fleet compute the tables of equal parts once.
#[derive(Debug, Default)]
pub struct CoefficientCache {
    /// By a few telling numbers; the entries under one key are then compared in full.
    shelves: Mutex<(Shelves, usize)>,
}

type Shelves = HashMap<[u64; 4], Vec<Entry>>;

#[derive(Debug)]
struct Entry {
    recipe: (Risk, Terms, usize, bool),
    tables: Arc<Coefficients>,
}

impl CoefficientCache {
    pub(crate) fn coefficients(
        &self,
        risk: Risk,
        terms: Terms,
        horizon: usize,
        runs_on: bool,
    ) -> Arc<Coefficients> {
        let first_step = risk
            .law
            .survival(opportune_deterioration::LastObservation::aged(1), 0)[0];
        let key = [
            terms.renewal_cost,
            risk.failure_cost,
            terms.inspect_cost.unwrap_or(0.0),
            first_step,
        ]
        .map(f64::to_bits);
        let recipe = (risk, terms, horizon, runs_on);
        let lock = || self.shelves.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(entry) = lock()
            .0
            .get(&key)
            .into_iter()
            .flatten()
            .find(|entry| entry.recipe == recipe)
        {
            return Arc::clone(&entry.tables);
        }
        let tables = Arc::new(Coefficients::new(
            recipe.0.clone(),
            recipe.1.clone(),
            horizon,
            runs_on,
        ));
        let (shelves, entries) = &mut *lock();
        if *entries == MOST_ENTRIES {
            (*shelves, *entries) = Default::default();
        }
        *entries += 1;
        shelves.entry(key).or_default().push(Entry {
            recipe,
            tables: Arc::clone(&tables),
        });
        tables
    }
}
