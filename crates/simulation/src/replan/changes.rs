//! How a new plan differs from the previous one, and why.

use std::collections::{BTreeMap, HashMap};

use opportune_model::{Action, ActionKind, Operation, Plan, Record, Step};

use super::matching::{Difference, differences};
use super::review::{Review, Task};

/// A piece of work that was moved, added or dropped.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Change {
    /// The position of the part in its unit.
    pub part: usize,
    /// The kind of work.
    pub kind: ActionKind,
    /// Its step in the previous plan; `None` if it was added.
    pub from: Option<Step>,
    /// Its step in the new plan; `None` if it was dropped.
    pub to: Option<Step>,
    /// What lies behind it.
    pub cause: Cause,
    /// The position of the repair that `kind` stands for, if it is one.
    pub repair: Option<usize>,
}

impl Change {
    /// Whether it moves or drops this `work`.
    #[doc(hidden)]
    pub fn gives_up(&self, work: Action) -> bool {
        self.part == work.part && self.kind == work.kind && self.from == Some(work.step)
    }

    /// The work.
    pub fn operation(&self) -> Operation {
        Operation::of(self.kind, self.repair)
    }

    /// Its keyword: `moved`, `added` or `dropped`.
    pub fn name(&self) -> &'static str {
        match (self.from, self.to) {
            (None, _) => "added",
            (_, None) => "dropped",
            _ => "moved",
        }
    }

    /// The earlier of its steps.
    pub(super) fn first_step(&self) -> Option<Step> {
        self.from.into_iter().chain(self.to).min()
    }
}

/// The likeliest reason for a change. It is read from the two plans, not proven.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cause {
    /// The part's own latest result.
    Result(Record),
    /// The part's work of this many steps ago has not been reported.
    Unreported(usize),
    /// It shares a stop with the part at this position, whose own news changed that stop.
    Follows(usize),
    /// It lies in the steps that the horizon has gained.
    Horizon,
    /// The part has no news, and the change suits the rest of the plan.
    Rebalanced,
}

/// The steps of one task in the two plans.
#[derive(Default)]
struct Dates {
    old: Vec<Step>,
    new: Vec<Step>,
}

/// The changes from the `old` plan to the `new`, in order of time, explained by the `review`.
pub(super) fn changes_between(old: &Plan, new: &Plan, review: &Review) -> Vec<Change> {
    let mut dates: BTreeMap<Task, Dates> = BTreeMap::new();
    for work in old.activities() {
        dates.entry(Task::of(work)).or_default().old.push(work.step);
    }
    for work in new.activities() {
        dates.entry(Task::of(work)).or_default().new.push(work.step);
    }
    let news = news_by_part(review);
    let mut changes = Vec::new();
    for (Task { part, operation }, dates) in dates {
        for difference in differences(&dates.old, &dates.new) {
            changes.push(Change {
                part,
                kind: operation.kind(),
                repair: operation.repair(),
                from: difference.from,
                to: difference.to,
                cause: own_cause(difference, news[part], review.covered),
            });
        }
    }
    changes.sort_by_key(|change| (change.first_step(), change.part, change.operation()));
    explain_followers(&mut changes);
    explain_inspections(&mut changes);
    changes
}

/// Each part's latest result, or else its latest unreported work.
fn news_by_part(review: &Review) -> Vec<Option<Cause>> {
    let mut unreported = HashMap::new();
    for work in &review.unreported {
        unreported.insert(work.part, Cause::Unreported(work.steps_ago));
    }
    let mut news = Vec::new();
    for (part, finding) in review.findings.iter().enumerate() {
        news.push(
            finding
                .map(Cause::Result)
                .or(unreported.get(&part).copied()),
        );
    }
    news
}

/// The cause of a change as far as the part's own `news` tells. The previous plan was made for the
/// first `covered` steps.
fn own_cause(difference: Difference, news: Option<Cause>, covered: usize) -> Cause {
    let is_past_old_end = difference.to.is_some_and(|step| step.0 >= covered);
    let is_added = difference.from.is_none();
    match news {
        _ if is_past_old_end && is_added => Cause::Horizon,
        Some(news) => news,
        None if is_past_old_end => Cause::Horizon,
        None => Cause::Rebalanced,
    }
}

/// Explains the replacements that join or leave a stop together with a part that has news.
fn explain_followers(changes: &mut [Change]) {
    // For each step, the first part with news that joins its stop, and the first that leaves it.
    let mut joining = HashMap::new();
    let mut leaving = HashMap::new();
    for change in changes.iter() {
        let has_news = matches!(change.cause, Cause::Result(_) | Cause::Unreported(_));
        if change.kind == ActionKind::Replace && has_news {
            if let Some(step) = change.to {
                joining.entry(step).or_insert(change.part);
            }
            if let Some(step) = change.from {
                leaving.entry(step).or_insert(change.part);
            }
        }
    }
    for change in changes {
        if change.kind == ActionKind::Replace && change.cause == Cause::Rebalanced {
            let joins_with = change.to.and_then(|step| joining.get(&step));
            let leaves_with = change.from.and_then(|step| leaving.get(&step));
            if let Some(&leader) = joins_with.or(leaves_with) {
                change.cause = Cause::Follows(leader);
            }
        }
    }
}

/// An inspection serves the replacement after it, and so changes for the same reason.
fn explain_inspections(changes: &mut [Change]) {
    let mut next_cause = HashMap::new();
    for change in changes.iter_mut().rev() {
        if change.kind == ActionKind::Replace {
            next_cause.insert(change.part, change.cause);
        } else if change.cause == Cause::Rebalanced
            && let Some(&cause) = next_cause.get(&change.part)
        {
            change.cause = cause;
        }
    }
}
