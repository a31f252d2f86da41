//! What has become of the previous plan's work.

use std::collections::{BTreeMap, HashSet};
use std::ops::Range;

use opportune_deterioration::{FailureMode, State};
use opportune_model::{Action, ActionKind, Event, Part, Plan, Record, Step, Unit};

/// Work may be done this many steps ahead of its date, and still be the work that was planned.
const EARLY_STEPS: i64 = 2;

/// Work that the previous plan had before the new start, and that no record mentions.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Unreported {
    /// How long before the new start it was planned.
    pub steps_ago: usize,
    /// The position of the part in its unit.
    pub part: usize,
    /// What was to be done.
    pub kind: ActionKind,
}

impl Unreported {
    /// The first sign of wear on what would be a new part, had this replacement been done.
    pub fn contradiction(&self, unit: &Unit) -> Option<Record> {
        let part = &unit.parts()[self.part];
        let since = || {
            part.history
                .iter()
                .filter(|record| record.steps_ago <= self.steps_ago)
        };
        let later_renewals = since()
            .filter(|record| record.steps_ago < self.steps_ago && renews(record.event, part));
        let next_renewal = later_renewals.map(|record| record.steps_ago).max();
        let shows_wear = |event| !renews(event, part) && event != Event::Inspected(State::NEW);
        let findings = since()
            .filter(|record| shows_wear(record.event) && Some(record.steps_ago) > next_renewal);
        findings.max_by_key(|record| record.steps_ago).copied()
    }
}

/// The previous plan, seen from the new start.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Review {
    /// Its work that is still to do, within the new horizon.
    pub remaining: Plan,
    /// How many steps of the new horizon it was made for.
    pub covered: usize,
    /// How many pieces of its work lie past the new horizon.
    pub past_horizon: usize,
    /// Its past work that is not taken as done, oldest first.
    pub unreported: Vec<Unreported>,
    /// Its past replacements that are taken as done without a record, oldest first.
    pub assumed: Vec<Unreported>,
    /// The latest result of each part.
    pub(super) findings: Vec<Option<Record>>,
}

impl Review {
    /// Compares the `work` of a plan made for `steps` with the history of `unit`.
    ///
    /// Steps count from the start of `unit`. The `results` are the news in its history, in order
    /// of time. Parts are given by their position.
    ///
    /// # Panics
    /// If the unit has no such part.
    pub fn new(
        unit: &Unit,
        work: &[(i64, usize, ActionKind)],
        steps: Range<i64>,
        results: &[(usize, Record)],
    ) -> Self {
        let mut due: BTreeMap<_, Vec<i64>> = BTreeMap::new();
        let mut ahead = Vec::new();
        for &(step, part, kind) in work {
            match step {
                ..=0 => due.entry((part, kind)).or_default().push(step),
                _ => ahead.push(Action {
                    step: Step(step as usize),
                    part,
                    kind,
                }),
            }
        }
        let news: HashSet<_> = results.iter().copied().collect();
        let mut unreported = Vec::new();
        for ((part, kind), planned) in due {
            // What was known when the plan was made cannot be its work done early.
            let is_news = |record| step_of(record) > steps.start || news.contains(&(part, record));
            let done = done_steps(&unit.parts()[part], kind, &planned, is_news);
            for step in planned.into_iter().filter(|step| !done.contains(step)) {
                match step {
                    0 => ahead.push(Action {
                        step: Step(0),
                        part,
                        kind,
                    }),
                    _ => unreported.push(Unreported {
                        steps_ago: step.unsigned_abs() as usize,
                        part,
                        kind,
                    }),
                }
            }
        }
        unreported.sort_by_key(|work| std::cmp::Reverse(work.steps_ago));
        let (remaining, beyond): (Vec<_>, _) = ahead
            .into_iter()
            .partition(|action| action.step.0 < unit.horizon());
        Self {
            remaining: Plan::new(remaining),
            covered: steps.end.clamp(0, unit.horizon() as i64) as usize,
            past_horizon: beyond.len(),
            unreported,
            assumed: Vec::new(),
            findings: latest_results(unit, results),
        }
    }

    /// Takes the unreported replacements as done; the caller adds them to the unit's history.
    /// An inspection has no result to assume.
    pub fn assume_done(&mut self) {
        self.assumed.extend(
            self.unreported
                .extract_if(.., |work| work.kind == ActionKind::Replace),
        );
    }
}

fn step_of(record: Record) -> i64 {
    -(record.steps_ago as i64)
}

fn renews(event: Event, part: &Part) -> bool {
    event == Event::Replaced || (event == Event::Failed && part.failure == FailureMode::Evident)
}

/// Each record of this `kind` of work accounts for the nearest of the `planned` steps that it can.
fn done_steps(
    part: &Part,
    kind: ActionKind,
    planned: &[i64],
    is_news: impl Fn(Record) -> bool,
) -> HashSet<i64> {
    let of_kind = part
        .history
        .iter()
        .filter(|record| renews(record.event, part) == (kind == ActionKind::Replace));
    let nearest = |&record: &Record| {
        // A failure before its date does not cancel a replacement.
        let may_be_early =
            is_news(record) && (record.event != Event::Failed || kind == ActionKind::Inspect);
        let latest = step_of(record) + if may_be_early { EARLY_STEPS } else { 0 };
        let reached = planned.iter().copied().filter(|&step| step <= latest);
        reached.min_by_key(|&step| (step.abs_diff(step_of(record)), step))
    };
    of_kind.filter_map(nearest).collect()
}

fn latest_results(unit: &Unit, results: &[(usize, Record)]) -> Vec<Option<Record>> {
    let mut latest: Vec<Option<Record>> = vec![None; unit.parts().len()];
    for &(part, record) in results {
        // As in the model, a renewal comes last in its step.
        let is_outranked = latest[part].is_some_and(|other| {
            other.steps_ago == record.steps_ago && renews(other.event, &unit.parts()[part])
        });
        if !is_outranked {
            latest[part] = Some(record);
        }
    }
    latest
}
