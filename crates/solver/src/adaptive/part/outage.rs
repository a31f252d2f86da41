//! What the parts' outages cost their redundant sets. Parts that follow their own rules are
//! independent, so that is exact from their chances.
//!
//! With F the chance that a set has too few members, u the parts' chances of standing failed after
//! a step's work, and v those of being out by its end, the step costs
//!
//! ```text
//! downtime_cost·F(u) + α·failure_cost·[ F(v) − F(u) ]
//! ```

use std::sync::Arc;

use opportune_model::graph::{OutagePrice, Wait};
use opportune_model::{RedundantSet, Unit};

/// A part's chances in one step.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Outage {
    /// u.
    standing: f64,
    /// v.
    by_end: f64,
}

impl Outage {
    /// Adds a `wait` that has this `chance`.
    pub(crate) fn add(&mut self, wait: &Wait, chance: f64) {
        self.standing += chance * wait.failed;
        self.by_end += chance * (wait.failed + wait.hidden_failure + wait.evident_failure);
    }
}

/// What is expected of a redundant set.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct SetForecast {
    /// The share of the steps in which it has enough members throughout.
    pub availability: f64,
    /// The expected number of its failures.
    pub failures: f64,
    /// The discounted cost of those and of its downtime. It is part of the plan's `risk`.
    pub cost: f64,
    /// The same in each step, undiscounted.
    pub losses_by_step: Vec<f64>,
}

/// By part and step. A part that is in no set may have none.
pub(crate) struct Outages<'a>(pub(crate) Vec<&'a [Outage]>);

impl Outages<'_> {
    /// F(u) and F(v), if a `given` part is sure to be out, or not to be.
    fn down(&self, set: &RedundantSet, step: usize, given: Option<(usize, f64)>) -> Outage {
        let down = |chance: fn(&Outage) -> f64| {
            set.chance_of_being_down(|part| match given {
                Some((own, sure)) if own == part => sure,
                _ => chance(&self.0[part][step]).clamp(0.0, 1.0),
            })
        };
        Outage {
            standing: down(|own| own.standing),
            by_end: down(|own| own.by_end),
        }
    }

    /// By set.
    pub(crate) fn forecasts(&self, unit: &Unit) -> Vec<SetForecast> {
        let discount = unit.discount().factor();
        let of_set = |set: &RedundantSet| {
            let mut forecast = SetForecast::default();
            let mut weight = 1.0;
            for step in 0..unit.horizon() {
                let down = self.down(set, step, None);
                let failures = (down.by_end - down.standing).max(0.0);
                let downtime = set.downtime_cost * down.standing;
                forecast.availability += (1.0 - down.by_end) / unit.horizon() as f64;
                forecast.failures += failures;
                forecast.cost += weight * (downtime + discount * set.failure_cost * failures);
                (forecast.losses_by_step).push(downtime + set.failure_cost * failures);
                weight *= discount;
            }
            forecast
        };
        unit.site().sets.iter().map(of_set).collect()
    }

    pub(crate) fn cost(&self, unit: &Unit) -> f64 {
        self.forecasts(unit).iter().map(|set| set.cost).sum()
    }

    /// The cost is linear in one `part`'s chances. Its slopes go by the Birnbaum importance:
    /// B = F(the part is out) − F(it is not).
    pub(crate) fn prices(&self, unit: &Unit, part: usize) -> Arc<[OutagePrice]> {
        let sets = Vec::from_iter(sets_of(unit, part));
        let at = |step: usize| {
            let mut price = OutagePrice::default();
            for set in &sets {
                let [out, working] =
                    [1.0, 0.0].map(|sure| self.down(set, step, Some((part, sure))));
                let failure = unit.discount().factor() * set.failure_cost;
                let by_end = failure * (out.by_end - working.by_end);
                price.failing += by_end;
                price.standing +=
                    by_end + (set.downtime_cost - failure) * (out.standing - working.standing);
            }
            price
        };
        (0..unit.horizon()).map(at).collect()
    }
}

pub(crate) fn sets_of(unit: &Unit, part: usize) -> impl Iterator<Item = &RedundantSet> {
    let sets = unit.site().sets.iter();
    sets.filter(move |set| set.parts().any(|own| own == part))
}
