//! What has become of the previous plan's work.

use std::collections::{BTreeMap, HashSet};
use std::ops::Range;

use opportune_deterioration::State;
use opportune_model::{ActionKind, Activity, Event, Operation, Part, Plan, Record, Step, Unit};

/// Work may be done this many steps ahead of its date, and still be the work that was planned.
const EARLY_STEPS: i64 = 2;

/// One kind of work on one part, at whatever steps.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Task {
    pub(super) part: usize,
    pub(super) operation: Operation,
}

impl Task {
    pub(super) fn of(
        Activity {
            part, operation, ..
        }: Activity,
    ) -> Self {
        Self { part, operation }
    }

    fn at(self, step: usize) -> Activity {
        Activity::new(Step(step), self.part, self.operation)
    }

    /// Whether this `event` of the `part` is such work.
    fn is_done_by(self, event: Event, part: &Part) -> bool {
        match event {
            Event::Repaired { repair, .. } => self.operation == Operation::Repair(repair),
            _ if part.is_renewed_by(event) => self.operation != Operation::Inspect,
            _ => self.operation == Operation::Inspect,
        }
    }
}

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
    /// The position of the repair that `kind` stands for, if it is one.
    pub repair: Option<usize>,
    /// Whether it has no result, so that it can be taken as done.
    has_no_result: bool,
}

impl Unreported {
    /// What was to be done.
    pub fn operation(&self) -> Operation {
        Operation::of(self.kind, self.repair)
    }

    /// The first sign of wear on what would be a new part, had this replacement been done.
    pub fn contradiction(&self, unit: &Unit) -> Option<Record> {
        if self.repair.is_some() {
            return None;
        }
        let part = &unit.parts()[self.part];
        let next_renewal = part
            .history
            .iter()
            .filter(|record| record.steps_ago < self.steps_ago && part.is_renewed_by(record.event))
            .map(|record| record.steps_ago)
            .max();
        // The records of that new part: from the replacement on, and before its next renewal.
        let youngest = next_renewal.map_or(0, |steps_ago| steps_ago + 1);
        let its_life = youngest..=self.steps_ago;
        part.history
            .iter()
            .filter(|record| its_life.contains(&record.steps_ago) && shows_wear(record.event, part))
            .max_by_key(|record| record.steps_ago)
            .copied()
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
    /// Its past replacements and repairs that are taken as done without a record, oldest first.
    pub assumed: Vec<Unreported>,
    /// The latest result of each part.
    pub(super) findings: Vec<Option<Record>>,
    /// For each part, whether all has gone as planned, with no inspection since its last planned
    /// replacement. Its next work then stands as it was listed.
    pub(super) is_on_course: Vec<bool>,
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
        let work = work
            .iter()
            .map(|&(step, part, kind)| (step, part, kind.into()));
        Self::of(unit, &Vec::from_iter(work), steps, results)
    }

    /// The same for `work` of any kind.
    ///
    /// # Panics
    /// If the unit has no such part or repair.
    pub fn of(
        unit: &Unit,
        work: &[(i64, usize, Operation)],
        steps: Range<i64>,
        results: &[(usize, Record)],
    ) -> Self {
        // The steps up to the new start at which each task was planned, and the work after it.
        let mut due: BTreeMap<Task, Vec<i64>> = BTreeMap::new();
        let mut ahead = Vec::new();
        for &(step, part, operation) in work {
            let task = Task { part, operation };
            if step <= 0 {
                due.entry(task).or_default().push(step);
            } else {
                ahead.push(task.at(step as usize));
            }
        }
        let news = News {
            plan_start: steps.start,
            results: results.iter().copied().collect(),
        };
        let mut unreported = Vec::new();
        for (task, planned) in due {
            let done = done_steps(unit, task, &planned, &news);
            for step in planned.into_iter().filter(|step| !done.contains(step)) {
                if step == 0 {
                    ahead.push(task.at(0));
                } else {
                    unreported.push(Unreported {
                        steps_ago: step.unsigned_abs() as usize,
                        part: task.part,
                        kind: task.operation.kind(),
                        repair: task.operation.repair(),
                        has_no_result: has_no_result(&unit.parts()[task.part], task.operation),
                    });
                }
            }
        }
        unreported.sort_by_key(|work| std::cmp::Reverse(work.steps_ago));
        let (remaining, beyond): (Vec<_>, _) = ahead
            .into_iter()
            .partition(|action| action.step.0 < unit.horizon());
        let remaining = Plan::of(remaining);
        let findings = latest_results(unit, results);
        Self {
            is_on_course: parts_on_course(work, &remaining, &unreported, &findings),
            remaining,
            covered: steps.end.clamp(0, unit.horizon() as i64) as usize,
            past_horizon: beyond.len(),
            unreported,
            assumed: Vec::new(),
            findings,
        }
    }

    /// Takes the unreported replacements and repairs by age as done; the caller adds them to the
    /// unit's history. No result of an inspection can be assumed, nor a repair that goes by one.
    pub fn assume_done(&mut self) {
        let certain = self.unreported.extract_if(.., |work| work.has_no_result);
        self.assumed.extend(certain);
    }
}

/// The records that were not known when the previous plan was made.
struct News {
    plan_start: i64,
    /// Each with the position of its part.
    results: HashSet<(usize, Record)>,
}

impl News {
    fn contains(&self, part: usize, record: Record) -> bool {
        step_of(record) > self.plan_start || self.results.contains(&(part, record))
    }
}

fn step_of(record: Record) -> i64 {
    -(record.steps_ago as i64)
}

fn has_no_result(part: &Part, operation: Operation) -> bool {
    match operation.repair() {
        Some(repair) => !part.repairs[repair].needs_finding(),
        None => operation == Operation::Replace,
    }
}

fn shows_wear(event: Event, part: &Part) -> bool {
    !part.is_renewed_by(event) && (event != Event::Inspected(State::NEW) || part.needs_beliefs())
}

/// The `planned` steps of a task that were done. Each record of that kind of work accounts for the
/// nearest of them that it can.
fn done_steps(unit: &Unit, task: Task, planned: &[i64], news: &News) -> HashSet<i64> {
    let part = &unit.parts()[task.part];
    let mut done = HashSet::new();
    for &record in &part.history {
        if !task.is_done_by(record.event, part) {
            continue;
        }
        // What was known when the plan was made cannot be its work done early. Nor does a failure
        // before its date cancel a replacement.
        let is_renewal_on_failure =
            task.operation != Operation::Inspect && record.event == Event::Failed;
        let may_be_early = news.contains(task.part, record) && !is_renewal_on_failure;
        let recorded = step_of(record);
        let latest = if may_be_early {
            recorded + EARLY_STEPS
        } else {
            recorded
        };
        let within_reach = planned.iter().copied().filter(|&step| step <= latest);
        // Of two that are equally near, the earlier.
        done.extend(within_reach.min_by_key(|&step| (step.abs_diff(recorded), step)));
    }
    done
}

fn parts_on_course(
    work: &[(i64, usize, Operation)],
    remaining: &Plan,
    unreported: &[Unreported],
    findings: &[Option<Record>],
) -> Vec<bool> {
    // Of each part, the step and the kind of the last work that lies behind it.
    let mut last_work = vec![None; findings.len()];
    for &(step, part, operation) in work {
        if step < 0 || (step == 0 && !remaining.includes(Task { part, operation }.at(0))) {
            last_work[part] = last_work[part].max(Some((step, operation)));
        }
    }
    let mut is_on_course = Vec::new();
    for (last_work, finding) in last_work.into_iter().zip(findings) {
        is_on_course.push(match (last_work, finding) {
            (None | Some((_, Operation::Replace)), None) => true,
            (Some((step, operation)), Some(record)) if step_of(*record) == step => {
                match record.event {
                    Event::Replaced => operation == Operation::Replace,
                    Event::Repaired { repair, state } => {
                        operation == Operation::Repair(repair) && state == State::NEW
                    }
                    _ => false,
                }
            }
            _ => false,
        });
    }
    for work in unreported {
        is_on_course[work.part] = false;
    }
    is_on_course
}

fn latest_results(unit: &Unit, results: &[(usize, Record)]) -> Vec<Option<Record>> {
    let mut latest: Vec<Option<Record>> = vec![None; unit.parts().len()];
    for &(part, record) in results {
        // As in the model, a repair follows a result in its step, and a renewal comes last.
        let rank = |event| {
            let is_repair = matches!(event, Event::Repaired { .. });
            (unit.parts()[part].is_renewed_by(event), is_repair)
        };
        let is_outranked = latest[part].is_some_and(|other| {
            other.steps_ago == record.steps_ago && rank(other.event) > rank(record.event)
        });
        if !is_outranked {
            latest[part] = Some(record);
        }
    }
    latest
}
