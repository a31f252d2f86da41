//! Today's practice: a few standing rules, and the dates that they give.

use std::collections::BTreeSet;

use opportune_deterioration::{LastObservation, State};

use crate::activity::{Activity, Operation};
use crate::plan::{Plan, Step};
use crate::unit::Unit;

/// Work that is done at a steady interval.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Routine {
    /// Each part that it covers, by position, with what is done to it.
    pub work: Vec<(usize, Operation)>,
    /// The steps between two dates, at least 1.
    pub every: usize,
    /// One of its dates, in steps from the start. By default, the first is when the first of its
    /// parts has gone so long without such work.
    pub first: Option<i64>,
}

impl Routine {
    /// This `work`, done `every` so many steps.
    pub fn new(work: Vec<(usize, Operation)>, every: usize) -> Self {
        Self {
            work,
            every,
            first: None,
        }
    }

    /// Its dates within the horizon of `unit`. Work that falls in a closed period is done just before.
    fn steps(&self, unit: &Unit) -> Vec<Step> {
        let every = self.every.max(1);
        let first = match self.first {
            Some(first) if first < 0 => first.rem_euclid(every as i64) as usize,
            Some(first) => first as usize,
            None => every.saturating_sub(self.longest_since_done(unit)),
        };
        let due = (first..unit.horizon()).step_by(every);
        due.filter_map(|step| open_step_for(unit, step)).collect()
    }

    fn longest_since_done(&self, unit: &Unit) -> usize {
        let since_done = self.work.iter().map(|&(part, operation)| {
            let known = unit.parts()[part].origin();
            match operation {
                Operation::Inspect => known.steps_ago,
                Operation::Repair(_) => known.wear_age(),
                Operation::Replace => known.age,
            }
        });
        since_done.max().unwrap_or(0)
    }
}

/// What is done at once when an inspection finds a part too worn.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Response {
    /// The best state that is acted on.
    pub act_at: State,
    /// The position of the repair that is then done if it can be. Otherwise the part is replaced.
    pub repair: Option<usize>,
}

impl Response {
    /// This `repair`, or a replacement, in the state `act_at` and any worse one.
    pub fn new(act_at: State, repair: Option<usize>) -> Self {
        Self { act_at, repair }
    }
}

/// Dates that are kept whatever happens, and what is done on the results of their inspections.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Practice {
    /// The work that has dates.
    pub plan: Plan,
    /// By part.
    pub responses: Vec<Response>,
}

impl Practice {
    /// The dates of `plan`, where a part is acted on only if it is found failed.
    pub fn as_written(unit: &Unit, plan: Plan) -> Self {
        let parts = unit.parts().iter();
        let responses = parts.map(|part| Response::new(part.failed_result(), None));
        Self {
            plan,
            responses: responses.collect(),
        }
    }

    /// The dates that the `routines` give.
    ///
    /// A repair that is used up becomes a replacement, and a replacement brings those that it
    /// requires. A part that no routine repairs or replaces is replaced when its life runs out, and
    /// any part at once if it is known to have failed.
    ///
    /// # Panics
    /// If the `unit` has no such part or repair.
    pub fn of_routines(unit: &Unit, routines: &[Routine]) -> Self {
        let mut due = BTreeSet::new();
        let mut is_tended = vec![false; unit.parts().len()];
        for routine in routines {
            for &(part, operation) in &routine.work {
                is_tended[part] |= operation != Operation::Inspect;
            }
            for step in routine.steps(unit) {
                let work = routine.work.iter();
                due.extend(work.map(|&(part, operation)| Activity::new(step, part, operation)));
            }
        }
        let mut course = Course {
            unit,
            is_tended,
            known: unit.parts().iter().map(|part| part.origin()).collect(),
            work: Vec::new(),
        };
        let mut due = due.into_iter().peekable();
        for step in (0..unit.horizon()).map(Step) {
            let of_step = std::iter::from_fn(|| due.next_if(|work| work.step == step));
            course.add_step(step, &Vec::from_iter(of_step));
        }
        Self::as_written(unit, Plan::of(course.work))
    }
}

/// The dates so far, with what they have made of each part.
struct Course<'a> {
    unit: &'a Unit,
    is_tended: Vec<bool>,
    known: Vec<LastObservation>,
    work: Vec<Activity>,
}

impl Course<'_> {
    fn add_step(&mut self, step: Step, due: &[Activity]) {
        let parts = self.unit.parts();
        let mut operations: Vec<_> = (0..parts.len())
            .map(|part| self.forced_work(part, step))
            .collect();
        for &activity in due {
            let part = activity.part;
            let operation = match activity.operation {
                Operation::Inspect => {
                    self.work.push(activity);
                    continue;
                }
                Operation::Repair(repair)
                    if !parts[part].can_have_repair(repair, self.known[part]) =>
                {
                    Operation::Replace
                }
                operation => operation,
            };
            operations[part] = operations[part].max(Some(operation));
        }
        for part in 0..parts.len() {
            if operations[part] == Some(Operation::Replace) {
                for other in self.unit.replaced_with(part) {
                    operations[other] = Some(Operation::Replace);
                }
            }
        }
        for (part, operation) in operations.into_iter().enumerate() {
            let known = &mut self.known[part];
            if let Some(operation) = operation {
                self.work.push(Activity::new(step, part, operation));
                *known = match operation.repair() {
                    Some(repair) => parts[part].after_repair(*known, repair, State::NEW),
                    None => LastObservation::NEW,
                };
            }
            *known = known.later(1);
        }
    }

    /// What a part must have at `step` whatever the routines say.
    fn forced_work(&self, index: usize, step: Step) -> Option<Operation> {
        let unit = self.unit;
        let part = &unit.parts()[index];
        let known = self.known[index];
        if unit.is_closed(step) {
            return None;
        }
        let later = step.0 + 1..unit.horizon();
        let closed_steps = later.take_while(|&later| unit.is_closed(Step(later)));
        let in_hand = part.steps_in_hand(known).filter(|_| !self.is_tended[index]);
        let runs_out = in_hand.is_some_and(|steps| steps <= closed_steps.count() as i64);
        if !runs_out && known.state != part.law.failed() {
            None
        } else if part.is_replaceable {
            Some(Operation::Replace)
        } else {
            let mut repairs = 0..part.repairs.len();
            let repair = repairs.find(|&repair| part.can_have_repair(repair, known));
            repair.map(Operation::Repair)
        }
    }
}

/// The last open step up to this one, or else the first after it.
fn open_step_for(unit: &Unit, step: usize) -> Option<Step> {
    let steps = (0..=step).rev().chain(step + 1..unit.horizon());
    steps.map(Step).find(|&step| !unit.is_closed(step))
}
