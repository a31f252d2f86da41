//! The prices that steer parts away from a broken rule, and how they change from round to round.
//!
//! Hours and money have prices of their own, much like Lagrange multipliers, which move the work
//! that is cheapest to move. A fine on any breach grows until nothing else is left to do.

use opportune_model::{BrokenRule, Unit, Violation};

/// Amounts of money are in typical replacement costs.
struct PenaltyParams {
    /// The first fine. It is low, so that a part with much to lose can still push others out.
    initial_fine: f64,
    /// The fine's factor after a round with a breach: tenfold in six rounds.
    fine_growth: f64,
    /// A fine that outweighs any cost, and is still far from overflow.
    max_fine: f64,
    /// The share of the fine that any breach pays. The rest grows with the size of the breach, so
    /// that a smaller one is still progress.
    flat_share: f64,
    /// The factor on all prices after a round with no breach. They fall fast, to let work return to
    /// better dates.
    decay_if_feasible: f64,
    /// The same after any other round. They fall slowly, so that a crowded step is remembered.
    decay_if_infeasible: f64,
    /// What is added to the price of a step's hours when they run out. It is small, so that parts
    /// give way one at a time.
    hour_price_rise: f64,
    /// What is added to the surcharge of a budget that is passed, as a share of spending.
    surcharge_rise: f64,
    /// The share by which that surcharge also grows, so that a very tight budget is soon met.
    surcharge_growth: f64,
}

const PARAMS: PenaltyParams = PenaltyParams {
    initial_fine: 0.2,
    fine_growth: 1.5,
    max_fine: 1e9,
    flat_share: 0.5,
    decay_if_feasible: 0.7,
    decay_if_infeasible: 0.98,
    hour_price_rise: 0.02,
    surcharge_rise: 0.03,
    surcharge_growth: 0.2,
};

pub(super) struct Prices {
    /// About what a replacement costs with its share of a stop.
    pub(super) typical_cost: f64,
    /// What it costs to break a rule outright.
    pub(super) fine: f64,
    /// The price of a typical replacement's hours, by step.
    pub(super) hours: Vec<f64>,
    /// The surcharge on spending, by budget.
    pub(super) surcharges: Vec<f64>,
}

impl Prices {
    pub(super) fn new(unit: &Unit) -> Self {
        let replacements: f64 = unit.parts().iter().map(|part| part.replace_cost).sum();
        let overhaul = replacements + unit.settings().occasion_cost;
        let typical_cost = if overhaul > 0.0 {
            overhaul / unit.parts().len() as f64
        } else {
            1.0
        };
        Self {
            typical_cost,
            fine: PARAMS.initial_fine * typical_cost,
            hours: vec![0.0; unit.horizon()],
            surcharges: vec![0.0; unit.site().budgets.len()],
        }
    }

    /// The fine for work of this `size`, of which `excess` is over a limit.
    pub(super) fn fine_for(&self, size: f64, excess: f64) -> f64 {
        self.fine * (PARAMS.flat_share * size + (1.0 - PARAMS.flat_share) * excess)
    }

    /// Moves the prices after a round whose plan has these `violations`.
    pub(super) fn update(&mut self, violations: &[Violation]) {
        if violations.is_empty() {
            self.decay(PARAMS.decay_if_feasible);
            self.fine = PARAMS.initial_fine * self.typical_cost;
            return;
        }
        self.decay(PARAMS.decay_if_infeasible);
        self.fine = (self.fine * PARAMS.fine_growth).min(PARAMS.max_fine * self.typical_cost);
        for violation in violations {
            match violation.rule {
                BrokenRule::Hours { .. } => {
                    self.hours[violation.step.0] += PARAMS.hour_price_rise * self.typical_cost;
                }
                BrokenRule::Budget { budget, .. } => {
                    let surcharge = &mut self.surcharges[budget];
                    *surcharge += PARAMS.surcharge_rise + PARAMS.surcharge_growth * *surcharge;
                }
                _ => {}
            }
        }
    }

    fn decay(&mut self, factor: f64) {
        for price in self.hours.iter_mut().chain(&mut self.surcharges) {
            *price *= factor;
        }
    }
}
