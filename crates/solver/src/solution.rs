//! The result of a solve.

use opportune_model::{Cost, Plan};

/// How a solve ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// The plan is within the wanted gap of a proven bound.
    Optimal,
    /// Time ran out first.
    TimeLimit,
    /// The solve was interrupted first.
    Interrupted,
    /// The search ended with no such proof.
    Searched,
}

impl Status {
    /// The less certain of the two.
    #[doc(hidden)]
    pub fn worst(self, other: Self) -> Self {
        let least_certain_first = [Self::Interrupted, Self::TimeLimit, Self::Searched];
        let mut statuses = least_certain_first.into_iter();
        statuses
            .find(|&status| status == self || status == other)
            .unwrap_or(self)
    }

    /// Its keyword in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Optimal => "optimal",
            Self::TimeLimit => "time_limit",
            Self::Interrupted => "interrupted",
            Self::Searched => "searched",
        }
    }
}

/// A plan that keeps every rule, priced by the evaluator.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Solution {
    /// The plan.
    pub plan: Plan,
    /// What it costs.
    pub cost: Cost,
    /// How the solve ended.
    pub status: Status,
    /// No plan costs less than this, unless it has a higher `change_charge`.
    pub bound: f64,
    /// What the reference plan charges it. It is not part of `cost`.
    pub change_charge: f64,
}

impl Solution {
    /// The share of the plan's cost that a better plan could still save.
    pub fn gap(&self) -> f64 {
        relative_gap(
            self.cost.total() + self.change_charge,
            self.bound + self.change_charge,
        )
    }
}

/// (cost − bound) / |cost|, and never below 0.
pub(crate) fn relative_gap(cost: f64, bound: f64) -> f64 {
    if bound >= cost {
        0.0
    } else if cost == 0.0 {
        1.0
    } else {
        (cost - bound) / cost.abs()
    }
}

/// Why a solve gave no plan.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SolveError {
    /// The method or formulation that was asked for cannot take the case, or not in memory.
    #[error("{0}")]
    Unsuitable(String),
    /// No plan keeps every rule.
    #[error("no plan keeps every rule")]
    Infeasible,
    /// Time ran out, or the solve was interrupted, before any plan was found. There may be one.
    #[error("no plan was found in time, though there may be one")]
    NoPlanInTime,
    /// A fault in the program or in HiGHS, not in the input.
    #[error("{0}")]
    Internal(String),
}

impl SolveError {
    /// How the Bohlin formulation's refusal begins, so that `opportune` can name its own option.
    #[doc(hidden)]
    pub const BEYOND_BOHLIN: &str =
        "the bohlin formulation takes no site rules, fixed work or change costs";

    /// The same for the dated model's.
    #[doc(hidden)]
    pub const BEYOND_DATES: &str = "a dated plan cannot honour";
}
