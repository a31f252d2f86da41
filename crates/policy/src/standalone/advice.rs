//! What all parts share, and what is found for each.

use crate::inspection::Action;

/// What all parts share.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Site {
    /// The cost of a stop, which each planned replacement pays in full.
    pub occasion_cost: f64,
    /// Per step.
    pub discount_rate: f64,
}

/// The kinds of policy, simplest first.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// No planned work. A hidden failure is then never mended.
    RunToFailure,
    /// Replace at a set age.
    Age,
    /// Inspect, and replace on condition.
    Condition,
}

/// The best policy of one kind. It keeps the part's life limits.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Policy {
    /// Its kind.
    pub kind: Kind,
    /// The long-run average, or under discounting the equivalent cost per step from new.
    pub cost_per_step: f64,
    /// The replacement age of [`Kind::Age`], in steps.
    pub age: Option<f64>,
    /// What [`Kind::Condition`] does in each working state, best first. A replacement waits until
    /// `min_life`, and comes at `max_life` at the latest.
    pub actions: Vec<Action>,
}

/// Why a part has no policy of some kind.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Obstacle {
    /// It would break `max_life`, or a fixed life.
    LifeLimit,
    /// The best one is to do no such work.
    DoesNotPay,
    /// The part lasts too many steps to price the rule within its life limits.
    TooLong,
    /// The costs or the discount rate are outside the range of the inspection study.
    OutOfRange,
}

/// What a user should know about a part's figures.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Caveat {
    /// It is cheapest to let it fail unseen and leave it so.
    LeftFailed,
    /// It has an `inspect_cost`, but no condition to observe.
    NothingToInspect,
    /// Some parts never fail, so the cost of running to failure rests on a cut-off.
    CutOff,
    /// Its bands of wear are so wide that inspections seem to lengthen its life.
    WideBands,
    /// An inspection interval is the longest that was tried.
    LongestInterval,
    /// The search for the inspection rule did not converge.
    NotConverged,
}

/// The policies of one part.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Advice {
    /// The cheapest.
    pub best: Policy,
    /// The other kinds, cheapest first.
    pub runners_up: Vec<Policy>,
    /// The kinds that it cannot have. [`Kind::Condition`] is left out if it cannot be inspected.
    pub ruled_out: Vec<(Kind, Obstacle)>,
    /// What to know about the figures.
    pub caveats: Vec<Caveat>,
}
