//! Work of any kind on one part, repairs included.

use crate::plan::{Action, ActionKind, Step};

/// What is done to a part. Within a step, work is done in this order.
///
/// An [`ActionKind`] has no repairs. Where a type holds one, a repair counts as a replacement
/// there, and a field beside it tells which repair it is.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Operation {
    /// Look at the part's condition, or test it.
    Inspect,
    /// Do the repair at this position among the part's.
    Repair(usize),
    /// Fit a new part.
    Replace,
}

impl Operation {
    /// This `repair` if there is one, and otherwise work of this `kind`.
    #[inline]
    pub fn of(kind: ActionKind, repair: Option<usize>) -> Self {
        match (repair, kind) {
            (Some(repair), _) => Self::Repair(repair),
            (None, ActionKind::Inspect) => Self::Inspect,
            (None, ActionKind::Replace) => Self::Replace,
        }
    }

    /// Its keyword in a plan table.
    pub fn name(self) -> &'static str {
        match self {
            Self::Repair(_) => "repair",
            _ => self.kind().name(),
        }
    }

    /// Its kind, in which a repair counts as a replacement.
    #[inline]
    pub fn kind(self) -> ActionKind {
        match self {
            Self::Inspect => ActionKind::Inspect,
            Self::Repair(_) | Self::Replace => ActionKind::Replace,
        }
    }

    /// The position of the repair among the part's, if it is one.
    #[inline]
    pub fn repair(self) -> Option<usize> {
        match self {
            Self::Repair(repair) => Some(repair),
            _ => None,
        }
    }
}

impl From<ActionKind> for Operation {
    #[inline]
    fn from(kind: ActionKind) -> Self {
        Self::of(kind, None)
    }
}

/// One piece of work: an [`Action`], or a repair.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Activity {
    /// When it is done.
    pub step: Step,
    /// The position of the part in its unit.
    pub part: usize,
    /// What is done.
    pub operation: Operation,
}

impl Activity {
    /// This `operation` on `part` at `step`.
    #[inline]
    pub fn new(step: Step, part: usize, operation: Operation) -> Self {
        Self {
            step,
            part,
            operation,
        }
    }

    /// This `repair` at the step and on the part of `action` if there is one, or else the action.
    #[inline]
    pub fn of(action: Action, repair: Option<usize>) -> Self {
        Self::new(action.step, action.part, Operation::of(action.kind, repair))
    }

    /// The same as an action, in which a repair counts as a replacement.
    #[inline]
    pub fn action(self) -> Action {
        Action {
            step: self.step,
            part: self.part,
            kind: self.operation.kind(),
        }
    }

    /// The position of the repair among the part's, if it is one.
    #[inline]
    pub fn repair(self) -> Option<usize> {
        self.operation.repair()
    }
}

impl From<Action> for Activity {
    #[inline]
    fn from(action: Action) -> Self {
        Self::of(action, None)
    }
}
