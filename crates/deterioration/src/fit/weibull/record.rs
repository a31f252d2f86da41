//! What is known of one part's life.

/// One part, watched from one age to another.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Life {
    /// Its age when the records began; 0 if it was watched from new.
    pub entry: f64,
    /// Its age when it failed or was last seen working.
    pub age: f64,
    /// Whether it failed at that age.
    pub failed: bool,
}

/// How the watch on a part ended. All times are ages.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum LifeEnd {
    /// It failed at this age.
    Failed(f64),
    /// It still worked at this age.
    Working(f64),
    /// It failed at some time between two ages.
    Between {
        /// When it was last seen working. For a part that never was, this is its entry.
        last_ok: f64,
        /// When it was found failed.
        found_failed: f64,
    },
}

/// Like [`Life`], for any number of parts and any kind of censoring.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct LifeRecord {
    /// Their age when the records began; 0 if they were watched from new.
    pub entry: f64,
    /// What became of them.
    pub end: LifeEnd,
    /// How many they are.
    pub count: usize,
}

impl LifeRecord {
    /// One part.
    pub fn new(entry: f64, end: LifeEnd) -> Self {
        Self {
            entry,
            end,
            count: 1,
        }
    }

    /// Whether they failed.
    pub fn has_failed(&self) -> bool {
        !matches!(self.end, LifeEnd::Working(_))
    }

    /// The greatest age that they are known to have reached.
    pub(super) fn last_ok(&self) -> f64 {
        match self.end {
            LifeEnd::Failed(age) | LifeEnd::Working(age) => age,
            LifeEnd::Between { last_ok, .. } => last_ok,
        }
    }

    /// The age at which the watch ended.
    pub(super) fn last_age(&self) -> f64 {
        match self.end {
            LifeEnd::Failed(age) | LifeEnd::Working(age) => age,
            LifeEnd::Between { found_failed, .. } => found_failed,
        }
    }

    pub(super) fn is_between(&self) -> bool {
        matches!(self.end, LifeEnd::Between { .. })
    }

    pub(super) fn is_valid(&self) -> bool {
        let is_ordered = (0.0..=self.last_ok()).contains(&self.entry);
        let has_width = !self.is_between() || self.last_ok() < self.last_age();
        self.last_age().is_finite() && is_ordered && has_width
    }

    pub(super) fn weight(&self) -> f64 {
        self.count as f64
    }
}

impl From<Life> for LifeRecord {
    fn from(life: Life) -> Self {
        let end = match life.failed {
            true => LifeEnd::Failed(life.age),
            false => LifeEnd::Working(life.age),
        };
        Self::new(life.entry, end)
    }
}

/// The number of parts in the `records` that `is_counted`.
pub(super) fn count(records: &[LifeRecord], is_counted: impl Fn(&LifeRecord) -> bool) -> usize {
    let counted = records.iter().filter(|record| is_counted(record));
    counted.map(|record| record.count).sum()
}

/// The records that were watched for any time, in order of age, with equal ones put together.
pub(super) fn watched(all: &[LifeRecord]) -> Vec<LifeRecord> {
    let mut records = all.to_vec();
    records.retain(|record| record.count > 0 && record.last_age() > record.entry);
    records.sort_unstable_by(|a, b| {
        (a.last_age().total_cmp(&b.last_age()))
            .then(a.last_ok().total_cmp(&b.last_ok()))
            .then(a.entry.total_cmp(&b.entry))
            .then(a.has_failed().cmp(&b.has_failed()))
    });
    records.dedup_by(|later, kept| {
        let is_same = (later.entry, later.end) == (kept.entry, kept.end);
        if is_same {
            kept.count += later.count;
        }
        is_same
    });
    records
}
