//! What kind of value each known column holds.

/// What a column holds. A name means the same in every table.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum ColumnKind {
    Text,
    Number,
    /// In the user's own unit of wear.
    Wear,
    /// A fraction or a percentage.
    Share,
    Hours,
    Money,
    Duration,
    /// Durations with spaces between them.
    Waits,
    /// A step or a date, or a range of them.
    Moment,
    Date,
}

impl ColumnKind {
    pub(crate) fn of(column: &str) -> Self {
        match column {
            "shape" | "states" | "exponent" | "copies" | "size" | "max_repairs" => Self::Number,
            "restores" | "max_failure_chance" => Self::Share,
            "rate" | "sigma" | "failure_level" => Self::Wear,
            "fleet_stops" | "needs" => Self::Number,
            "hours" | "fleet_hours" => Self::Hours,
            "limit" | "delay_gain" | "cost" => Self::Money,
            "life" | "scale" | "age" | "max_life" | "min_life" => Self::Duration,
            "pf_interval" | "inspect_every" | "life_left" | "every" => Self::Duration,
            "shape_low" | "shape_high" | "fit_correlation" => Self::Number,
            "scale_low" | "scale_high" | "life_low" | "life_high" => Self::Duration,
            "strategy" | "stays" => Self::Waits,
            "step" | "from" | "to" | "first" => Self::Moment,
            "date" | "in_service" => Self::Date,
            _ if column.ends_with("_cost") => Self::Money,
            _ => Self::Text,
        }
    }

    pub(crate) fn is_time(self) -> bool {
        matches!(self, Self::Moment | Self::Date)
    }
}
