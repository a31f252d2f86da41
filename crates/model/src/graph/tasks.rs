//! The kinds of work that a part's choices stand for, with what each uses.

use super::node::Stage;
use crate::activity::Operation;
use crate::unit::Unit;

/// Work on a part, as done from the nodes of one stage.
#[derive(Debug, Clone, PartialEq)]
pub struct Task {
    /// What a crew does. With `None` the state becomes known for nothing, as only a relaxation has.
    pub operation: Option<Operation>,
    /// The stage of the nodes that offer it.
    pub stage: Stage,
    /// Whether it breaks the part's `min_life`, so that only fixed work may do it.
    pub is_early: bool,
    /// Whether its results would stand for less wear than the part has, or repeat one of the same
    /// step, so that only fixed work may do it.
    pub undoes_wear: bool,
    /// Whether it is an inspection that a plan may have even if it is to have no others.
    pub is_required: bool,
    /// Its own cost.
    pub cost: f64,
    /// Its own crew hours.
    pub hours: f64,
    /// Whether it needs a stop that the step's earlier work on the part has not secured.
    pub needs_stop: bool,
    /// The same for the groups whose set-ups it needs, those of the required parts included.
    pub groups: Vec<usize>,
    /// The other parts that must be replaced with it.
    pub required: Vec<usize>,
}

/// All that tells the tasks of one part apart.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct TaskKey {
    pub(super) operation: Option<Operation>,
    pub(super) stage: Stage,
    /// Whether only fixed work may do it.
    pub(super) is_barred: bool,
}

impl Task {
    /// That of the `part` at this position which has this `key`.
    pub(super) fn of_key(unit: &Unit, part: usize, key: TaskKey) -> Self {
        let Some(operation) = key.operation else {
            return Self::revelation(key.stage);
        };
        Self {
            is_early: key.is_barred && operation == Operation::Replace,
            undoes_wear: key.is_barred && operation == Operation::Inspect,
            ..Self::new(unit, part, operation, key.stage)
        }
    }

    /// This `operation` on the `part` at this position, free of any bar.
    pub(super) fn new(unit: &Unit, part: usize, operation: Operation, stage: Stage) -> Self {
        let description = &unit.parts()[part];
        let booking = unit.booking_of(part, operation);
        let mut task = Self {
            operation: Some(operation),
            is_required: operation == Operation::Inspect && description.inspect_every.is_some(),
            cost: description.cost_of(operation),
            hours: description.hours_of(operation),
            needs_stop: description.stops_for(operation),
            groups: booking.groups().to_vec(),
            required: booking.parts().to_vec(),
            ..Self::revelation(stage)
        };
        task.required.retain(|&other| other != part);
        if stage == Stage::Inspected && description.inspection_needs_stop {
            task.needs_stop = false;
            let secured = &description.inspection_groups;
            task.groups.retain(|group| !secured.contains(group));
        }
        task
    }

    pub(super) fn revelation(stage: Stage) -> Self {
        Self {
            operation: None,
            stage,
            is_early: false,
            undoes_wear: false,
            is_required: false,
            cost: 0.0,
            hours: 0.0,
            needs_stop: false,
            groups: Vec::new(),
            required: Vec::new(),
        }
    }

    /// Whether it is this `operation`.
    pub fn is(&self, operation: Operation) -> bool {
        self.operation == Some(operation)
    }
}
