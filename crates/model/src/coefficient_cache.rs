//! Coefficient tables that equal parts share.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use opportune_deterioration::{Coefficients, LastObservation, Risk, Terms};

/// The cache starts afresh at this size, so that a fleet of unequal parts doesn't fill memory.
const MAX_ENTRIES: usize = 2000;

/// Lets the [`Model`](crate::Model)s of a fleet compute the tables of equal parts once.
#[derive(Debug, Default)]
pub struct CoefficientCache {
    entries: Mutex<Entries>,
}

/// All that a part's coefficients depend on.
#[derive(Debug, PartialEq)]
pub(crate) struct CoefficientSpec {
    pub(crate) risk: Risk,
    pub(crate) terms: Terms,
    pub(crate) horizon: usize,
    /// Whether the unit stays in service after the horizon.
    pub(crate) runs_on: bool,
}

/// The bits of a few numbers that tell most parts apart. A spec has floats, and so has no hash.
type Fingerprint = [u64; 4];

#[derive(Debug, Default)]
struct Entries {
    buckets: HashMap<Fingerprint, Vec<Entry>>,
    count: usize,
}

#[derive(Debug)]
struct Entry {
    spec: CoefficientSpec,
    tables: Arc<Coefficients>,
}

impl CoefficientCache {
    pub(crate) fn coefficients(&self, spec: CoefficientSpec) -> Arc<Coefficients> {
        let fingerprint = spec.fingerprint();
        if let Some(tables) = self.lock().find(fingerprint, &spec) {
            return tables;
        }
        // The lock is not held meanwhile, so that parts are computed side by side.
        let tables = Arc::new(Coefficients::new(
            spec.risk.clone(),
            spec.terms.clone(),
            spec.horizon,
            spec.runs_on,
        ));
        let entry = Entry {
            spec,
            tables: Arc::clone(&tables),
        };
        self.lock().insert(fingerprint, entry);
        tables
    }

    fn lock(&self) -> MutexGuard<'_, Entries> {
        self.entries.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl CoefficientSpec {
    fn fingerprint(&self) -> Fingerprint {
        let survival = self.risk.law.survival(LastObservation::aged(1), 0)[0];
        let numbers = [
            self.terms.renewal_cost,
            self.risk.failure_cost,
            self.terms.inspect_cost.unwrap_or(0.0),
            survival,
        ];
        numbers.map(f64::to_bits)
    }
}

impl Entries {
    fn find(&self, fingerprint: Fingerprint, spec: &CoefficientSpec) -> Option<Arc<Coefficients>> {
        let bucket = self.buckets.get(&fingerprint)?;
        let entry = bucket.iter().find(|entry| entry.spec == *spec)?;
        Some(Arc::clone(&entry.tables))
    }

    fn insert(&mut self, fingerprint: Fingerprint, entry: Entry) {
        if self.count == MAX_ENTRIES {
            *self = Self::default();
        }
        self.count += 1;
        self.buckets.entry(fingerprint).or_default().push(entry);
    }
}
