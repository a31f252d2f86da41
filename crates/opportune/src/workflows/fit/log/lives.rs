//! From renewals to lives: each runs from one renewal of a part to its next, or to the end.

use opportune_deterioration::fit::{LifeEnd, LifeRecord};
use opportune_tables::{EventLog, Renewal};

/// A failure on the first day of the watch counts, as if it came in the middle of that day.
const HALF_A_DAY: f64 = 0.5;

/// One part's time in service.
#[derive(Clone, Copy)]
pub(super) struct Service {
    pub(super) start: i64,
    end: i64,
    has_failed: bool,
    pub(super) group: Option<usize>,
}

/// What the log says of one kind of part.
pub(super) struct Kind<'a> {
    pub(super) part: usize,
    pub(super) renewals: &'a [Renewal],
    pub(super) services: Vec<Service>,
    /// For each unit that has it: the unit, and the group of the part that is in it now.
    pub(super) fitted: Vec<(usize, Option<usize>)>,
    /// The failures with no renewal before them, whose age is not known.
    pub(super) unknown_ages: usize,
}

impl Service {
    /// `None` if it was over before failures were watched for.
    pub(super) fn record(self, since: i64) -> Option<LifeRecord> {
        let age = (self.end - self.start) as f64;
        let entry = (since - self.start).max(0) as f64;
        match self.has_failed {
            true if self.end >= since => Some(LifeRecord::new(
                entry.min(age - HALF_A_DAY),
                LifeEnd::Failed(age),
            )),
            false if entry < age => Some(LifeRecord::new(entry, LifeEnd::Working(age))),
            _ => None,
        }
    }

    /// The age that it had reached by this `time`.
    pub(super) fn age_by(self, time: i64) -> f64 {
        (self.end.min(time) - self.start).max(0) as f64
    }
}

impl Kind<'_> {
    pub(super) fn records(&self, since: i64) -> Vec<LifeRecord> {
        let records = self.services.iter().filter_map(|own| own.record(since));
        records.collect()
    }
}

/// By unit, its group if all its rows that give one agree.
pub(super) fn groups_of_units(log: &EventLog) -> Vec<Option<usize>> {
    let mut groups = vec![None; log.units.len()];
    let mut is_mixed = vec![false; log.units.len()];
    for renewal in &log.renewals {
        if let Some(group) = renewal.group {
            is_mixed[renewal.unit] |= *groups[renewal.unit].get_or_insert(group) != group;
        }
    }
    let units = groups.into_iter().zip(is_mixed);
    units
        .map(|(group, is_mixed)| group.filter(|_| !is_mixed))
        .collect()
}

/// A life is in the group of the row that began it. Where that has none, it is in its unit's, or
/// else in that of the part before it.
pub(super) fn kinds<'a>(log: &'a EventLog, groups_of_units: &[Option<usize>]) -> Vec<Kind<'a>> {
    let mut kinds = Vec::new();
    for renewals in log.renewals.chunk_by(|a, b| a.part == b.part) {
        let mut kind = Kind {
            part: renewals[0].part,
            renewals,
            services: Vec::with_capacity(renewals.len()),
            fitted: Vec::new(),
            unknown_ages: 0,
        };
        for of_unit in renewals.chunk_by(|a, b| a.unit == b.unit) {
            let unit = of_unit[0].unit;
            let mut group = groups_of_units[unit];
            for (position, renewal) in of_unit.iter().enumerate() {
                let next = of_unit.get(position + 1);
                group = renewal.group.or(group);
                kind.services.push(Service {
                    start: renewal.time,
                    end: next.map_or(log.until, |next| next.time),
                    has_failed: next.is_some_and(|next| next.has_failed),
                    group,
                });
            }
            kind.fitted.push((unit, group));
            kind.unknown_ages += usize::from(of_unit[0].has_failed);
        }
        kinds.push(kind);
    }
    kinds.sort_by_cached_key(|kind| log.parts[kind.part].to_lowercase());
    kinds
}
