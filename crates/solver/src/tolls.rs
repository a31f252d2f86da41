//! What a fleet charges one of its units for using what all share.

use opportune_model::exceeds;

/// The tolls of one step, as present values. An infinite one bars what it is for.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Tolls {
    /// On each unit of money that is spent.
    pub(crate) money: f64,
    pub(crate) hours: f64,
    pub(crate) planned_stop: f64,
    pub(crate) extra_stop: f64,
    /// For joining the step's campaign, as any planned stop does.
    pub(crate) joining: f64,
    /// What an extra stop pays unless the unit has joined, or could for nothing.
    pub(crate) own_campaign: f64,
    pub(crate) must_stop: bool,
    /// No one piece of work may take more, with its stop.
    pub(crate) most_money: Option<f64>,
    pub(crate) most_hours: Option<f64>,
}

impl Tolls {
    /// All that a planned stop pays beside the tolls on its cost.
    pub(crate) fn of_planned_stop(&self) -> f64 {
        self.planned_stop + self.joining
    }

    /// On a piece of work that takes this `money` and these `hours`, and needs a stop that costs so
    /// much.
    pub(crate) fn of_work(&self, money: f64, hours: f64, stop_cost: f64) -> f64 {
        let passes = |amount, most: Option<f64>| most.is_some_and(|most| exceeds(amount, most));
        if passes(money + stop_cost, self.most_money) || passes(hours, self.most_hours) {
            return f64::INFINITY;
        }
        self.money * money + self.hours * hours
    }

    /// Whether any work has a toll.
    pub(crate) fn are_on_work(&self) -> bool {
        self.money > 0.0 || self.hours > 0.0 || self.most_money.or(self.most_hours).is_some()
    }

    /// The same in the money of a step that counts for this `weight`.
    pub(crate) fn at_weight(self, weight: f64) -> Self {
        Self {
            money: self.money / weight,
            hours: self.hours / weight,
            planned_stop: self.planned_stop / weight,
            extra_stop: self.extra_stop / weight,
            joining: self.joining / weight,
            own_campaign: self.own_campaign / weight,
            ..self
        }
    }
}
