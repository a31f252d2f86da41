//! The rules that a plan can break.

use crate::plan::{ActionKind, Step};

/// A place where a plan breaks a rule.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Violation {
    /// The part, if the rule is about one.
    pub part: Option<usize>,
    /// Where it is broken; the horizon for an interval that lasts to the end.
    pub step: Step,
    /// The rule.
    pub rule: BrokenRule,
}

impl Violation {
    /// This `rule`, broken at `step`.
    pub fn new(part: Option<usize>, step: Step, rule: BrokenRule) -> Self {
        Self { part, step, rule }
    }
}

/// A rule that a plan can break.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum BrokenRule {
    /// The part stays in service for too long.
    MaxLife {
        /// The age that it reaches.
        age: usize,
        /// The most that is allowed.
        limit: usize,
    },
    /// The part is replaced too young.
    MinLife {
        /// Its age when replaced.
        age: usize,
        /// The least that is allowed.
        limit: usize,
    },
    /// The part has failed or cannot keep its life, and is not replaced at the first open step.
    DueAtOnce,
    /// The part cannot be inspected.
    NotInspectable,
    /// Work of this kind is fixed here, and the plan lacks it.
    FixedWorkMissing(ActionKind),
    /// Work of this kind is forbidden here, and the plan has it.
    ForbiddenWork(ActionKind),
    /// Work of this kind is planned at a closed step.
    Closed(ActionKind),
    /// The step's replacements take too long.
    Hours {
        /// The hours that they take.
        needed: f64,
        /// The hours that the step has.
        limit: f64,
    },
    /// The part is replaced without the part at this position, which it requires.
    Requires(usize),
    /// A period's work costs too much. The step is the period's first.
    Budget {
        /// The position of the budget among the site's.
        budget: usize,
        /// What the plan spends in the period.
        spent: f64,
    },
    /// The work is past the horizon, or on a part that the unit doesn't have.
    OutsidePlan,
    /// The part has too little of its longest life left when the unit retires.
    LifeLeft {
        /// The steps that it has left.
        left: usize,
        /// The least that is allowed.
        needed: usize,
    },
    /// The part is not inspected by this step, as its `inspect_every` asks.
    InspectionOverdue,
    /// The part runs on from this step with a chance of failure above its cap.
    FailureChance,
    /// The part has no replacement cost, and so cannot be replaced.
    NotReplaceable,
    /// The part has had the repair at this position as often as it may.
    RepairUsedUp(usize),
    /// The repair at this position is done on a result, and the step has no inspection.
    RepairWithoutInspection(usize),
    /// The repair at this position is fixed here, and the plan lacks it.
    FixedRepairMissing(usize),
    /// The repair at this position is forbidden here, or the step is closed, and the plan has it.
    BarredRepair(usize),
    /// The units of a fleet use too much of something that they share. The step is the limit's first.
    Shared {
        /// The position of the limit among the fleet's.
        limit: usize,
        /// What they use of it.
        used: f64,
    },
}
