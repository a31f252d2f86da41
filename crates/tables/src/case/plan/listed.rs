//! What a plan table holds for one unit.

use opportune_model::{Action, Calendar, Plan};

/// One piece of work in a plan table.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ListedAction {
    /// What is done.
    pub action: Action,
    /// Whether an earlier result can change it.
    pub is_provisional: bool,
    /// The chance that it is done at its step. It is written, but not read back.
    pub chance: Option<f64>,
}

impl ListedAction {
    /// This `action`, with its `chance` if that is known.
    pub fn new(action: Action, is_provisional: bool, chance: Option<f64>) -> Self {
        Self {
            action,
            is_provisional,
            chance,
        }
    }
}

/// The plan of one unit, as a table holds it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ListedPlan {
    /// The work, in the order of a [`Plan`].
    pub actions: Vec<ListedAction>,
    /// The planned stops of an adaptive plan; `None` for a dated one.
    pub calendar: Option<Calendar>,
}

impl ListedPlan {
    /// A dated plan, in which a replacement is provisional if an inspection comes before it.
    pub fn dated(plan: &Plan) -> Self {
        let work = plan.actions().iter().zip(plan.provisional());
        Self {
            actions: work
                .map(|(&action, is_provisional)| ListedAction::new(action, is_provisional, None))
                .collect(),
            calendar: None,
        }
    }

    /// An adaptive plan. Its `actions` may come in any order; of repeats, the first counts.
    pub fn adaptive(calendar: Calendar, actions: impl IntoIterator<Item = ListedAction>) -> Self {
        let mut actions = Vec::from_iter(actions);
        actions.sort_by_key(|listed| listed.action);
        actions.dedup_by_key(|listed| listed.action);
        Self {
            actions,
            calendar: Some(calendar),
        }
    }

    /// All its work, firm and provisional.
    pub fn work(&self) -> Plan {
        Plan::new(self.actions.iter().map(|listed| listed.action))
    }
}
