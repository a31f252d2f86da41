//! Coefficient tables that equal parts share.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use opportune_deterioration::{
    Coefficients, LastObservation, LawSpec, LawTables, LongRun, Outlook, Risk, Terms,
};

use crate::part::Part;
use crate::unit::{End, Unit};

/// The cache starts afresh at this size, so that a fleet of unequal parts doesn't fill memory.
const MAX_ENTRIES: usize = 2000;

/// The same for the tables of laws, counted in numbers.
const MAX_LAW_SIZE: usize = 8_000_000;

/// One kind of part keeps no more outlooks than hold so many numbers.
const MAX_OUTLOOKS_SIZE: usize = 32_000;

/// Lets the [`Model`](crate::Model)s of a fleet compute the tables of equal parts once, and
/// share much of the work between parts that differ only in their costs.
#[derive(Debug, Default)]
pub struct CoefficientCache {
    entries: Mutex<Entries<Arc<KindTables>>>,
    long_runs: Mutex<Entries<Option<LongRun>>>,
    laws: Mutex<Laws>,
}

/// The tables of all parts that have one spec.
#[derive(Debug)]
pub(crate) struct KindTables {
    pub(crate) coefficients: Arc<Coefficients>,
    outlooks: Mutex<HashMap<LastObservation, Arc<Outlook>>>,
}

impl KindTables {
    pub(crate) fn outlook(&self, origin: LastObservation) -> Arc<Outlook> {
        if let Some(outlook) = lock(&self.outlooks).get(&origin) {
            return Arc::clone(outlook);
        }
        let outlook = Arc::new(self.coefficients.outlook(origin));
        let mut outlooks = lock(&self.outlooks);
        if outlooks.len() * outlook.size() < MAX_OUTLOOKS_SIZE {
            outlooks.insert(origin, Arc::clone(&outlook));
        }
        outlook
    }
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
pub(crate) type Fingerprint = [u64; 4];

#[derive(Debug)]
struct Entries<T> {
    buckets: HashMap<Fingerprint, Vec<Entry<T>>>,
    count: usize,
}

#[derive(Debug)]
struct Entry<T> {
    spec: CoefficientSpec,
    value: T,
}

#[derive(Debug, Default)]
struct Laws {
    tables: HashMap<LawSpec, Arc<LawTables>>,
    size: usize,
}

impl CoefficientCache {
    pub(crate) fn tables(&self, spec: CoefficientSpec) -> Arc<KindTables> {
        cached(&self.entries, spec, |spec| {
            let law = self.law_tables(spec);
            let coefficients = Coefficients::from_law(&law, spec.risk.clone(), spec.terms.clone());
            Arc::new(KindTables {
                coefficients: Arc::new(coefficients),
                outlooks: Mutex::default(),
            })
        })
    }

    pub(crate) fn notable_long_run(&self, spec: CoefficientSpec) -> Option<LongRun> {
        cached(&self.long_runs, spec, |spec| {
            self.law_tables(spec)
                .notable_long_run(spec.risk.clone(), spec.terms.clone())
        })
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

fn cached<T: Clone>(
    entries: &Mutex<Entries<T>>,
    spec: CoefficientSpec,
    compute: impl FnOnce(&CoefficientSpec) -> T,
) -> T {
    let fingerprint = spec.fingerprint();
    if let Some(value) = lock(entries).find(fingerprint, &spec) {
        return value;
    }
    // The lock is not held meanwhile, so that parts are computed side by side.
    let value = compute(&spec);
    let entry = Entry {
        spec,
        value: value.clone(),
    };
    lock(entries).insert(fingerprint, entry);
    value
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

    pub(crate) fn fingerprint(&self) -> Fingerprint {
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

impl<T> Default for Entries<T> {
    fn default() -> Self {
        Self {
            buckets: HashMap::new(),
            count: 0,
        }
    }
}

impl<T: Clone> Entries<T> {
    fn find(&self, fingerprint: Fingerprint, spec: &CoefficientSpec) -> Option<T> {
        let bucket = self.buckets.get(&fingerprint)?;
        let entry = bucket.iter().find(|entry| entry.spec == *spec)?;
        Some(entry.value.clone())
    }

    fn insert(&mut self, fingerprint: Fingerprint, entry: Entry<T>) {
        if self.count == MAX_ENTRIES {
            *self = Self::default();
        }
        self.count += 1;
        self.buckets.entry(fingerprint).or_default().push(entry);
    }
}
