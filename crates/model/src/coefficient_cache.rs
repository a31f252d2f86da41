//! Coefficient tables that equal parts share.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use opportune_deterioration::{
    Coefficients, LastObservation, LawSpec, LawTables, LongRun, Risk, Terms,
};

use crate::part::Part;
use crate::unit::{End, Unit};

/// The cache starts afresh at this size, so that a fleet of unequal parts doesn't fill memory.
const MAX_ENTRIES: usize = 2000;

/// The same for the tables of laws, counted in numbers.
const MAX_LAW_SIZE: usize = 8_000_000;

/// Lets the [`Model`](crate::Model)s of a fleet compute the tables of equal parts once, and
/// share much of the work between parts that differ only in their costs.
#[derive(Debug, Default)]
pub struct CoefficientCache {
    entries: Mutex<Entries>,
    laws: Mutex<Laws>,
}

/// All that a part's coefficients depend on.
#[derive(Debug, PartialEq)]
pub(crate) struct CoefficientSpec {
    risk: Risk,
    terms: Terms,
    horizon: usize,
    /// Whether the unit stays in service after the horizon.
    runs_on: bool,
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

#[derive(Debug, Default)]
struct Laws {
    tables: HashMap<LawSpec, Arc<LawTables>>,
    size: usize,
}

impl CoefficientCache {
    pub(crate) fn coefficients(&self, spec: CoefficientSpec) -> Arc<Coefficients> {
        let fingerprint = spec.fingerprint();
        if let Some(tables) = lock(&self.entries).find(fingerprint, &spec) {
            return tables;
        }
        // The lock is not held meanwhile, so that parts are computed side by side.
        let tables = Arc::new(Coefficients::from_law(
            &self.law_tables(&spec),
            spec.risk.clone(),
            spec.terms.clone(),
        ));
        let entry = Entry {
            spec,
            tables: Arc::clone(&tables),
        };
        lock(&self.entries).insert(fingerprint, entry);
        tables
    }

    pub(crate) fn notable_long_run(&self, spec: CoefficientSpec) -> Option<LongRun> {
        self.law_tables(&spec)
            .notable_long_run(spec.risk, spec.terms)
    }

    fn law_tables(&self, part: &CoefficientSpec) -> Arc<LawTables> {
        let spec = LawSpec::new(&part.risk, &part.terms, part.horizon, part.runs_on);
        if let Some(tables) = lock(&self.laws).tables.get(&spec) {
            return Arc::clone(tables);
        }
        let tables = Arc::new(LawTables::new(spec.clone()));
        let mut laws = lock(&self.laws);
        if laws.size > MAX_LAW_SIZE {
            *laws = Laws::default();
        }
        laws.size += tables.size();
        laws.tables.insert(spec, Arc::clone(&tables));
        tables
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl CoefficientSpec {
    pub(crate) fn new(unit: &Unit, part: &Part) -> Self {
        let settings = unit.settings();
        let share_of_stop = settings.occasion_cost / unit.parts().len() as f64;
        let mut terms = part.terms(share_of_stop);
        if unit.parts().len() > 1 {
            terms.shared_stop_cost = share_of_stop;
        }
        Self {
            risk: part.risk(unit.discount()),
            terms,
            horizon: settings.horizon,
            runs_on: settings.end == End::Continue,
        }
    }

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
