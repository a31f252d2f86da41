//! What a plan table holds for one unit.

use opportune_model::{Action, Activity, Calendar, Plan};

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
    /// The position of the repair that `action` stands for, if it is one.
    pub repair: Option<usize>,
}

impl ListedAction {
    /// This `action`, with its `chance` if that is known.
    pub fn new(action: Action, is_provisional: bool, chance: Option<f64>) -> Self {
        Self::of(action.into(), is_provisional, chance)
    }

    /// The same for work of any kind.
    pub fn of(activity: Activity, is_provisional: bool, chance: Option<f64>) -> Self {
        Self {
            action: activity.action(),
            is_provisional,
            chance,
            repair: activity.repair(),
        }
    }

    /// What is done.
    pub fn activity(&self) -> Activity {
        Activity::of(self.action, self.repair)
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
        let work =
            work.map(|(&action, is_provisional)| ListedAction::new(action, is_provisional, None));
        let repairs = plan.repairs().iter();
        let mut actions = Vec::from_iter(
            work.chain(repairs.map(|&repair| ListedAction::of(repair, false, None))),
        );
        actions.sort_by_key(ListedAction::activity);
        Self {
            actions,
            calendar: None,
        }
    }

    /// An adaptive plan. Its `actions` may come in any order; of repeats, the first counts.
    pub fn adaptive(calendar: Calendar, actions: impl IntoIterator<Item = ListedAction>) -> Self {
        let mut actions = Vec::from_iter(actions);
        actions.sort_by_key(ListedAction::activity);
        actions.dedup_by_key(|listed| listed.activity());
        Self {
            actions,
            calendar: Some(calendar),
        }
    }

    /// All its work, firm and provisional.
    pub fn work(&self) -> Plan {
        Plan::of(self.actions.iter().map(ListedAction::activity))
    }
}
