//! What a fleet charges one of its units for using what all share.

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
}

impl Tolls {
    /// All that a planned stop pays beside the tolls on its cost.
    pub(crate) fn of_planned_stop(&self) -> f64 {
        self.planned_stop + self.joining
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
            must_stop: self.must_stop,
        }
    }
}
