//! A plan: what is done to which part, and when.

use std::collections::HashMap;

/// A step of a plan, counted from 0 at its start. Durations are plain numbers.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Step(pub usize);

/// A kind of work.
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

/// One piece of work.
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
}

impl Plan {
    /// The plan with these `actions`, in any order.
    pub fn new(actions: impl IntoIterator<Item = Action>) -> Self {
        let mut actions = Vec::from_iter(actions);
        actions.sort_unstable();
        actions.dedup();
        Self { actions }
    }

    /// Its work, in order.
    pub fn actions(&self) -> &[Action] {
        &self.actions
    }

    /// Whether it has this work.
    pub fn contains(&self, action: Action) -> bool {
        self.actions.binary_search(&action).is_ok()
    }

    /// Its work in the `steps` steps from `start` on, as a plan that starts there.
    pub(crate) fn window(&self, start: Step, steps: usize) -> Self {
        let mut actions = Vec::new();
        for &action in &self.actions {
            if let Some(step) = action.step.0.checked_sub(start.0)
                && step < steps
            {
                let step = Step(step);
                actions.push(Action { step, ..action });
            }
        }
        Self { actions }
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
