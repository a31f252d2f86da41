//! The settings that a caller gives in place of a case's own.

use crate::value::reading::Reading;

/// Settings given as flags, exactly as typed. Each one overrides `case.toml`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Overrides {
    /// `--horizon`: how far to plan.
    pub horizon: Option<String>,
    /// `--occasion-cost`: the cost of one stop.
    pub occasion_cost: Option<String>,
    /// `--start`: the first step's number or date.
    pub start: Option<String>,
    /// `--step`: the length of a step.
    pub step: Option<String>,
    /// `--step-day`: the day of the month on which steps begin.
    pub step_day: Option<String>,
    /// `--discount-rate`: per year if `step` is set, and per step otherwise.
    pub discount_rate: Option<String>,
    /// `--end`: `continue` or `stop`.
    pub end: Option<String>,
    /// `--currency`: the name shown beside money.
    pub currency: Option<String>,
    /// `--hours`: the crew hours of a step.
    pub hours: Option<String>,
    /// `--encoding`, `--separator`, `--decimal` and `--date-order`.
    pub reading: Reading,
}

impl Overrides {
    /// Every setting's name, flag and override.
    pub(crate) fn all(&self) -> [(&'static str, &'static str, &Option<String>); 9] {
        [
            ("horizon", "--horizon", &self.horizon),
            ("occasion_cost", "--occasion-cost", &self.occasion_cost),
            ("start", "--start", &self.start),
            ("step", "--step", &self.step),
            ("step_day", "--step-day", &self.step_day),
            ("discount_rate", "--discount-rate", &self.discount_rate),
            ("end", "--end", &self.end),
            ("currency", "--currency", &self.currency),
            ("hours", "--hours", &self.hours),
        ]
    }
}
