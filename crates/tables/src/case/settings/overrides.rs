//! The settings that a caller gives in place of a case's own.

use crate::value::reading::Reading;

/// Settings as a user would write them, each of which overrides the one in `case.toml`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Overrides {
    /// How far to plan.
    pub horizon: Option<String>,
    /// The cost of one stop.
    pub occasion_cost: Option<String>,
    /// The first step's number or date.
    pub start: Option<String>,
    /// The length of a step.
    pub step: Option<String>,
    /// The day of the month on which steps begin.
    pub step_day: Option<String>,
    /// The discount rate: per year if `step` is set, and per step otherwise.
    pub discount_rate: Option<String>,
    /// What the unit does after the horizon: `continue` or `stop`.
    pub end: Option<String>,
    /// The name shown beside money.
    pub currency: Option<String>,
    /// The crew hours of a step.
    pub hours: Option<String>,
    /// The pace of each counter, as in `6000 h/year, 150 starts/year`.
    pub usage: Option<String>,
    /// What each part must have left of its longest life when the unit retires.
    pub life_left: Option<String>,
    /// The most units that can be stopped in one step.
    pub fleet_stops: Option<String>,
    /// The crew hours of a step, for all units together.
    pub fleet_hours: Option<String>,
    /// What is paid once for each step in which any unit has a planned stop.
    pub campaign_cost: Option<String>,
    /// What to assume where a file can be read in more than one way.
    pub reading: Reading,
}

impl Overrides {
    /// The names of the settings, which are also those of their fields.
    pub(crate) fn names() -> [&'static str; 14] {
        Self::default().by_name().map(|(name, _)| name)
    }

    /// The text that overrides the setting `name`, if any does.
    pub(crate) fn get(&self, name: &str) -> Option<&str> {
        let (_, text) = self
            .by_name()
            .into_iter()
            .find(|&(known, _)| known == name)?;
        text.as_deref()
    }

    fn by_name(&self) -> [(&'static str, &Option<String>); 14] {
        [
            ("horizon", &self.horizon),
            ("occasion_cost", &self.occasion_cost),
            ("start", &self.start),
            ("step", &self.step),
            ("step_day", &self.step_day),
            ("discount_rate", &self.discount_rate),
            ("end", &self.end),
            ("currency", &self.currency),
            ("hours", &self.hours),
            ("usage", &self.usage),
            ("life_left", &self.life_left),
            ("fleet_stops", &self.fleet_stops),
            ("fleet_hours", &self.fleet_hours),
            ("campaign_cost", &self.campaign_cost),
        ]
    }
}
