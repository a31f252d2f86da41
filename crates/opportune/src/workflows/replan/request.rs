//! What to plan again, and how.

use opportune_simulation::Steadiness;
use opportune_tables::Message;

use crate::base::error::Error;
use crate::base::options::{PlanKind, SolveOptions};
use crate::workflows::read::ReadRequest;

/// As for any cost in a case.
const MAX_CHANGE_COST: f64 = 1e15;

/// How to bring a case up to date, and how to plan it again.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct ReplanRequest {
    /// How to read the case.
    pub read: ReadRequest,
    /// The new start: a step or a date. The default is that of the latest result.
    pub at: Option<String>,
    /// Whether to take the replacements that were planned before the new start as done, even if
    /// the results don't say so.
    pub assume_done: bool,
    /// Whether to prepare a [`Recording`](opportune_tables::Recording) of the results and the new
    /// start. It takes all units.
    pub record: bool,
    /// How many steps to keep as they were planned, unless a rule forbids it.
    pub freeze: usize,
    /// What it is worth to avoid adding or dropping one piece of work. A move counts as both.
    pub change_cost: f64,
    /// The name of the only unit to work on. The default is all of them.
    pub unit: Option<String>,
    /// The kind of plan.
    pub kind: PlanKind,
    /// As in a [`PlanRequest`](crate::PlanRequest). Under [`PlanKind::Auto`], the library does the
    /// same unasked for a small unit with news, where simulation shows that it pays.
    pub will_replan: bool,
    /// Whether the new plan will be kept to, so that the library never does that.
    pub keep_rules: bool,
    /// Whether to add an [`Appraisal`](crate::Appraisal).
    pub appraise: bool,
    /// How to search, and for how long.
    pub solve: SolveOptions,
}

impl ReplanRequest {
    pub(super) fn validate(&self) -> Result<(), Error> {
        let problem = if !(0.0..=MAX_CHANGE_COST).contains(&self.change_cost) {
            Message::default()
                .option("change_cost")
                .text(" must be from 0 to 1e15")
        } else if self.record && self.unit.is_some() {
            Message::default()
                .phrase("recording")
                .text(" moves the start of every unit; leave out ")
                .option("unit")
        } else {
            return Ok(());
        };
        Err(Error::Request(problem))
    }

    pub(super) fn steadiness(&self) -> Steadiness {
        let mut steadiness = Steadiness::default();
        steadiness.freeze = self.freeze;
        steadiness.change_cost = self.change_cost;
        steadiness
    }

    pub(super) fn is_steadied(&self) -> bool {
        self.freeze > 0 || self.change_cost > 0.0
    }
}
