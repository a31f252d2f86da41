//! What a part's records say of it at the start of the plan.

use std::cmp::Reverse;

use opportune_deterioration::{FailureMode, LastObservation, State};

use crate::part::Part;
use crate::record::{Event, Record};

/// A state that a part was found in, or that a repair left it in.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Finding {
    pub(crate) steps_ago: usize,
    pub(crate) state: State,
    pub(crate) repair: Option<usize>,
    /// Whether it is what an inspection showed, which need not be the true state.
    pub(crate) is_result: bool,
}

impl Part {
    /// The last thing known about it at the start of the plan.
    ///
    /// Work follows the look that prompted it, so a replacement or a repair outranks a finding at
    /// the same step. With findings but no replacement or `age`, its age is counted from the first.
    /// A result that can be wrong stands as the median state that it leaves.
    pub fn origin(&self) -> LastObservation {
        let age = self.age_by_records();
        let wear_age = self.wear_age_without_repairs().unwrap_or(age);
        let mut known = LastObservation::aged(age);
        if self.law.wears_by_age() {
            known = known.with_wear_age(wear_age);
        }
        known.steps_ago = wear_age;
        for finding in self.findings() {
            known.age = age - finding.steps_ago;
            known = match finding.repair {
                Some(repair) => self.after_repair(known, repair, finding.state),
                None => known.found(finding.state),
            };
            known = known.later(finding.steps_ago);
        }
        if self.accuracy.is_some() && !self.findings().is_empty() {
            known.state = self.filtered().when_seen;
        }
        known
    }

    /// Its age, or else that of its first record.
    pub(crate) fn age_by_records(&self) -> usize {
        let oldest_record = self.history.iter().map(|record| record.steps_ago).max();
        self.known_age().or(oldest_record).unwrap_or(0)
    }

    /// Whether its history has work or a failure at the start for which the unit is down.
    pub(crate) fn has_unit_down_at_start(&self) -> bool {
        let mut at_start = self.history.iter().filter(|record| record.steps_ago == 0);
        at_start.any(|record| match record.event {
            Event::Repaired { repair, .. } => self.repairs[repair].needs_stop,
            event => self.is_renewed_by(event),
        })
    }

    pub(crate) fn known_age(&self) -> Option<usize> {
        self.last_renewal().or(self.age)
    }

    /// The age that its wear would count at the start if no repair were on record.
    pub(crate) fn wear_age_without_repairs(&self) -> Option<usize> {
        self.last_renewal()
            .or(self.age.and(self.wear_age))
            .or(self.age)
    }

    /// The states known since it was fitted, oldest first.
    pub(crate) fn findings(&self) -> Vec<Finding> {
        let last_renewal = self.last_renewal();
        let mut findings = Vec::new();
        for &Record { steps_ago, event } in &self.history {
            let (state, repair) = match event {
                Event::Inspected(state) => (state, None),
                Event::Repaired { repair, state } => (state, Some(repair)),
                Event::Failed => (self.law.failed(), None),
                Event::Replaced => continue,
            };
            let is_of_this_part = match last_renewal {
                Some(renewal) => steps_ago < renewal,
                // An `age` has no place among the events of its step, so a finding there counts.
                None => self.age.is_none_or(|age| steps_ago <= age),
            };
            if is_of_this_part {
                findings.push(Finding {
                    steps_ago,
                    state,
                    repair,
                    is_result: matches!(event, Event::Inspected(_)),
                });
            }
        }
        findings.sort_by_key(|finding| {
            let is_certain = !finding.is_result;
            (
                Reverse(finding.steps_ago),
                finding.repair,
                is_certain,
                finding.state,
            )
        });
        findings
    }

    /// How many steps ago it was last made new.
    fn last_renewal(&self) -> Option<usize> {
        self.history
            .iter()
            .filter(|record| self.is_renewed_by(record.event))
            .map(|record| record.steps_ago)
            .min()
    }

    /// Whether it is new after this `event`.
    pub fn is_renewed_by(&self, event: Event) -> bool {
        match event {
            Event::Replaced => true,
            Event::Failed => self.failure == FailureMode::Evident,
            Event::Inspected(_) | Event::Repaired { .. } => false,
        }
    }
}
