//! The kinds of work that a part's choices stand for, with what each uses.

use super::node::Stage;
use crate::plan::ActionKind;
use crate::unit::Unit;

/// What a task does.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Work {
    /// Work that a crew does.
    Action(ActionKind),
    /// The state becomes known for nothing. Only a relaxation has this.
    Reveal,
}

/// Work on a part, as done from the nodes of one stage.
#[derive(Debug, Clone, PartialEq)]
pub struct Task {
    /// What it does.
    pub work: Work,
    /// The stage of the nodes that offer it.
    pub stage: Stage,
    /// Whether it breaks the part's `min_life`, so that only fixed work may do it.
    pub is_early: bool,
    /// Whether its results would stand for less wear than the part has, so that only fixed work
    /// may do it.
    pub undoes_wear: bool,
    /// Its own cost.
    pub cost: f64,
    /// Its own crew hours.
    pub hours: f64,
    /// Whether it needs a stop that the step's earlier work on the part has not secured.
    pub needs_stop: bool,
    /// The groups whose set-ups it needs, those of the required parts included.
    pub groups: Vec<usize>,
    /// The other parts that must be replaced with it.
    pub required: Vec<usize>,
}

impl Task {
    pub(super) fn inspection(unit: &Unit, part: usize, stage: Stage, undoes_wear: bool) -> Self {
        let description = &unit.parts()[part];
        Self {
            work: Work::Action(ActionKind::Inspect),
            undoes_wear,
            cost: description.inspect_cost.unwrap_or(0.0),
            needs_stop: description.inspection_needs_stop,
            ..Self::revelation(stage)
        }
    }

    pub(super) fn replacement(unit: &Unit, part: usize, stage: Stage, is_early: bool) -> Self {
        let description = &unit.parts()[part];
        let booking = unit.booking_for(part);
        let required = booking
            .parts()
            .iter()
            .copied()
            .filter(|&other| other != part);
        let has_stopped = stage == Stage::Inspected && description.inspection_needs_stop;
        Self {
            work: Work::Action(ActionKind::Replace),
            stage,
            is_early,
            undoes_wear: false,
            cost: description.replace_cost,
            hours: description.hours,
            needs_stop: !has_stopped,
            groups: booking.groups().to_vec(),
            required: required.collect(),
        }
    }

    pub(super) fn revelation(stage: Stage) -> Self {
        Self {
            work: Work::Reveal,
            stage,
            is_early: false,
            undoes_wear: false,
            cost: 0.0,
            hours: 0.0,
            needs_stop: false,
            groups: Vec::new(),
            required: Vec::new(),
        }
    }

    /// Whether it is a crew's work of this `kind`.
    pub fn is(&self, kind: ActionKind) -> bool {
        self.work == Work::Action(kind)
    }
}
