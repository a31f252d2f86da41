//! The new plan of one unit, beside its previous one.

use opportune_model::{Cost, Model, Step};
use opportune_simulation::{AdaptiveReplan, Change, Price, Replan, Review, RuleCheck, Steadiness};
use opportune_tables::{Case, Message};

use crate::base::outcome::refusal;
use crate::planning::unit_plan::{Listing, UnitPlan, adaptive_plan, kept_plan, solved_plan};

/// The new plan of one unit, beside its previous one.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct UnitReplan {
    /// The new plan.
    pub plan: UnitPlan,
    /// What has become of the previous plan's work.
    pub review: Review,
    /// What keeping to the previous plan would cost now.
    pub previous: PreviousCost,
    /// What differs from the previous plan's remaining work, in order of time.
    pub changes: Vec<Change>,
    /// Those of the changes that the rules made necessary within the frozen steps.
    pub forced: Vec<Change>,
    /// The frozen steps at which the rules took a planned stop away, or added one.
    pub forced_stops: Vec<Step>,
    /// What the rules of a previous adaptive plan said of each new inspection result.
    pub rules: Vec<RuleCheck>,
    /// What was applied. No more steps are frozen than the previous plan covers.
    pub steadiness: Steadiness,
}

/// What keeping to the previous plan would cost now.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum PreviousCost {
    /// It is the new plan: nothing could have changed it, so there was no search.
    Kept,
    /// The price of its dated work, or of its stops with the best rules. The best work is added in
    /// the steps that it doesn't cover.
    Priced(Price),
    /// The cost of the best adaptive plan that has its remaining work.
    Completed(Cost),
    /// Why no adaptive plan has that work.
    Unpriced(Message),
}

impl UnitReplan {
    /// With no changes so far.
    pub(super) fn new(plan: UnitPlan, review: &Review, previous: PreviousCost) -> Self {
        Self {
            plan,
            review: review.clone(),
            previous,
            changes: Vec::new(),
            forced: Vec::new(),
            forced_stops: Vec::new(),
            rules: Vec::new(),
            steadiness: Steadiness::default(),
        }
    }
}

/// A unit that has a `new` dated plan. `case` and `model` are those from the new start.
pub fn solved_replan(case: &Case, model: &Model, review: &Review, new: Replan) -> UnitReplan {
    let plan = solved_plan(case, model, &new.solution);
    UnitReplan {
        forced: new.forced().copied().collect(),
        changes: new.changes,
        steadiness: new.steadiness,
        ..UnitReplan::new(plan, review, PreviousCost::Priced(new.previous))
    }
}

/// A unit that has a `new` adaptive plan, of which the next actions are listed.
pub fn adaptive_replan(
    case: &Case,
    review: &Review,
    new: AdaptiveReplan,
    will_replan: bool,
) -> UnitReplan {
    let plan = adaptive_plan(case, new.plan, Listing::NextActions, will_replan);
    let previous = match new.previous {
        Ok(cost) => PreviousCost::Completed(cost),
        Err(reason) => PreviousCost::Unpriced(refusal(&reason)),
    };
    UnitReplan {
        changes: new.changes,
        ..UnitReplan::new(plan, review, previous)
    }
}

/// A unit of a fleet whose previous dated plan stands.
pub fn kept_replan(case: &Case, model: &Model, review: &Review) -> UnitReplan {
    let plan = kept_plan(case, model, &review.remaining);
    UnitReplan::new(plan, review, PreviousCost::Kept)
}
