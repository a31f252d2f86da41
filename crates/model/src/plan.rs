//! A plan: what is done to which part, and when.

use std::collections::HashMap;

use crate::activity::Activity;

/// A step of a plan, counted from 0 at its start. Durations are plain numbers.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Step(pub usize);

/// An inspection or a replacement. An [`Operation`](crate::Operation) can be a repair too.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum ActionKind {
    /// Look at the part's condition.
    Inspect,
    /// Fit a new part.
    Replace,
}

impl ActionKind {
    /// Its keyword in a plan table.
    pub fn name(self) -> &'static str {
        match self {
            Self::Inspect => "inspect",
            Self::Replace => "replace",
        }
    }
}

/// One inspection or replacement. An [`Activity`] can be a repair too.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Action {
    /// When it is done.
    pub step: Step,
    /// The position of the part in its unit.
    pub part: usize,
    /// What is done.
    pub kind: ActionKind,
}

impl Action {
    /// A replacement of `part` at `step`.
    #[inline]
    pub fn replace(step: Step, part: usize) -> Self {
        Self {
            step,
            part,
            kind: ActionKind::Replace,
        }
    }

    /// An inspection of `part` at `step`.
    #[inline]
    pub fn inspect(step: Step, part: usize) -> Self {
        Self {
            step,
            part,
            kind: ActionKind::Inspect,
        }
    }
}

/// Work in order of step, then part, with no repeats.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct Plan {
    actions: Vec<Action>,
    repairs: Vec<Activity>,
}

impl Plan {
    /// The plan with these `actions`, in any order.
    pub fn new(actions: impl IntoIterator<Item = Action>) -> Self {
        Self {
            actions: ascending(actions),
            repairs: Vec::new(),
        }
    }

    /// The plan with this `work`, in any order.
    pub fn of(work: impl IntoIterator<Item = Activity>) -> Self {
        let (repairs, others): (Vec<_>, Vec<_>) = work
            .into_iter()
            .partition(|activity| activity.repair().is_some());
        Self {
            actions: ascending(others.into_iter().map(Activity::action)),
            repairs: ascending(repairs),
        }
    }

    /// Its inspections and replacements, in order.
    pub fn actions(&self) -> &[Action] {
        &self.actions
    }

    /// Its repairs, in order.
    pub fn repairs(&self) -> &[Activity] {
        &self.repairs
    }

    /// All its work, in order.
    pub fn activities(&self) -> impl Iterator<Item = Activity> + Clone {
        let mut actions = self.actions.iter().copied().map(Activity::from).peekable();
        let mut repairs = self.repairs.iter().copied().peekable();
        std::iter::from_fn(move || match (actions.peek(), repairs.peek()) {
            (Some(action), Some(repair)) if repair < action => repairs.next(),
            _ => actions.next().or_else(|| repairs.next()),
        })
    }

    /// Whether it has no work at all.
    pub fn is_empty(&self) -> bool {
        self.actions.is_empty() && self.repairs.is_empty()
    }

    /// Whether it has this inspection or replacement.
    pub fn contains(&self, action: Action) -> bool {
        self.actions.binary_search(&action).is_ok()
    }

    /// Whether it has this work.
    pub fn includes(&self, activity: Activity) -> bool {
        match activity.repair() {
            Some(_) => self.repairs.binary_search(&activity).is_ok(),
            None => self.contains(activity.action()),
        }
    }

    /// Its work in the `steps` steps from `start` on, as a plan that starts there.
    pub(crate) fn window(&self, start: Step, steps: usize) -> Self {
        Self::of(self.activities().filter_map(|activity| {
            let step = Step(activity.step.0.checked_sub(start.0)?);
            (step.0 < steps).then_some(Activity { step, ..activity })
        }))
    }

    /// The steps at which something is replaced, in order.
    pub fn stops(&self) -> Vec<Step> {
        let replacements = self
            .actions
            .iter()
            .filter(|action| action.kind == ActionKind::Replace);
        let mut stops: Vec<_> = replacements.map(|action| action.step).collect();
        stops.dedup();
        stops
    }

    /// For each action, whether it is a replacement whose date an earlier inspection will decide.
    pub fn provisional(&self) -> Vec<bool> {
        // For each part, the step of its first inspection since it was last replaced.
        let mut inspected = HashMap::new();
        let mut provisional = Vec::with_capacity(self.actions.len());
        for action in &self.actions {
            provisional.push(match action.kind {
                ActionKind::Inspect => {
                    inspected.entry(action.part).or_insert(action.step);
                    false
                }
                ActionKind::Replace => inspected
                    .remove(&action.part)
                    .is_some_and(|step| step < action.step),
            });
        }
        provisional
    }

    /// The intervals of each of the first `parts` parts. Work at or past `horizon` is left out.
    pub(crate) fn intervals(&self, parts: usize, horizon: usize) -> Vec<Vec<PlannedInterval>> {
        let mut intervals = vec![vec![PlannedInterval::default()]; parts];
        for action in self.actions.iter().filter(|action| action.step.0 < horizon) {
            let Some(of_part) = intervals.get_mut(action.part) else {
                continue;
            };
            let open = of_part.last_mut().expect("every part has an open interval");
            match action.kind {
                ActionKind::Inspect => open.inspections.push(action.step.0),
                ActionKind::Replace => {
                    open.span.to = Some(action.step.0);
                    of_part.push(PlannedInterval {
                        span: Span::last(action.step.0),
                        inspections: Vec::new(),
                    });
                }
            }
        }
        intervals
    }
}

/// The `items` in order, with no repeats.
pub(crate) fn ascending<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut items = Vec::from_iter(items);
    items.sort_unstable();
    items.dedup();
    items
}

/// The stretch between two consecutive replacements of a part. Steps count from 0 at the start.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Span {
    /// The step of the replacement that opens it (p); `None` for the start of the plan.
    pub from: Option<usize>,
    /// The step of the replacement that closes it (q); `None` for the end of the horizon.
    pub to: Option<usize>,
}

impl Span {
    /// From the start to the end, with no replacement.
    pub const WHOLE: Self = Self {
        from: None,
        to: None,
    };

    /// From the start to a replacement.
    #[inline]
    pub fn first(to: usize) -> Self {
        Self {
            from: None,
            to: Some(to),
        }
    }

    /// From one replacement to the next.
    #[inline]
    pub fn between(from: usize, to: usize) -> Self {
        Self {
            from: Some(from),
            to: Some(to),
        }
    }

    /// From a replacement to the end.
    #[inline]
    pub fn last(from: usize) -> Self {
        Self {
            from: Some(from),
            to: None,
        }
    }

    /// The step at which its costs start.
    #[inline]
    pub fn start(self) -> usize {
        self.from.unwrap_or(0)
    }
}

/// A span of a plan, with the steps of the inspections in it.
#[derive(Debug, Clone, Default)]
pub(crate) struct PlannedInterval {
    pub(crate) span: Span,
    pub(crate) inspections: Vec<usize>,
}
