//! A problem with the input of a unit.

/// Sums of costs up to this stay far from overflow.
const MAX_COST: f64 = 1e15;

/// A value that a unit cannot have.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{field} {reason}")]
#[non_exhaustive]
pub struct Invalid {
    /// The position of the part in the unit, if [`Unit::new`](crate::Unit::new) found the problem
    /// in one.
    pub part: Option<usize>,
    /// The column or setting.
    pub field: &'static str,
    /// What it must be, worded to follow its name.
    pub reason: String,
}

impl Invalid {
    pub(crate) fn new(field: &'static str, reason: impl Into<String>) -> Self {
        Self {
            part: None,
            field,
            reason: reason.into(),
        }
    }
}

/// What is wrong with a cost, or with another amount that cannot be negative.
pub(crate) fn cost_problem(field: &'static str, cost: f64) -> Option<Invalid> {
    if cost > MAX_COST {
        Some(Invalid::new(
            field,
            format!("must not be above {MAX_COST:e}; give all costs in thousands"),
        ))
    } else if cost >= 0.0 {
        None
    } else {
        Some(Invalid::new(field, "must be a number, 0 or more"))
    }
}

pub(crate) fn optional_cost_problem(field: &'static str, cost: Option<f64>) -> Option<Invalid> {
    cost_problem(field, cost?)
}
