//! What a wait costs at one step, where that depends on the date.

use std::sync::Arc;

use super::decision_graph::DecisionGraph;
use super::node::Wait;

/// What a part is charged, at the start of a step, for what it does to its redundant sets.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct OutagePrice {
    /// If it stands failed after the step's work.
    pub standing: f64,
    /// If it fails in the step.
    pub failing: f64,
}

impl OutagePrice {
    /// The expected charge for `wait`.
    #[inline(always)]
    pub fn of(self, wait: &Wait) -> f64 {
        self.standing * wait.failed + self.failing * (wait.hidden_failure + wait.evident_failure)
    }
}

/// All that a wait costs at one step.
#[derive(Debug, Clone, Copy)]
pub struct WaitRates {
    /// α times the cost of a failure.
    failure: f64,
    outage: OutagePrice,
    copies: f64,
    /// Whether those two change nothing, as for most parts.
    is_plain: bool,
}

impl WaitRates {
    /// The expected cost of `wait`, valued at the start of its step.
    #[inline(always)]
    pub fn of(self, wait: &Wait) -> f64 {
        let own = wait.running_cost + self.failure * wait.failures();
        match self.is_plain {
            true => own,
            false => self.copies * (own + self.outage.of(wait)),
        }
    }
}

/// What a graph is charged beside the part's own costs.
#[derive(Debug, Clone)]
pub(super) struct Charges {
    /// By step; empty if there are none.
    by_step: Arc<[OutagePrice]>,
    /// Past the horizon.
    steady: OutagePrice,
    copies: f64,
}

impl Default for Charges {
    fn default() -> Self {
        Self {
            by_step: Arc::default(),
            steady: OutagePrice::default(),
            copies: 1.0,
        }
    }
}

impl DecisionGraph {
    /// The same graph with these prices for its outages, by step.
    pub fn with_outage_prices(mut self, by_step: Arc<[OutagePrice]>) -> Self {
        self.facts.charges.by_step = by_step;
        self
    }

    /// The same with this price for them on an endless horizon.
    pub fn with_steady_outage_price(mut self, price: OutagePrice) -> Self {
        self.facts.charges.steady = price;
        self
    }

    /// The same for so many like parts together, in the recursion over the horizon.
    pub fn with_copies(mut self, copies: usize) -> Self {
        self.facts.charges.copies = copies as f64;
        self
    }

    /// How many parts it stands for.
    #[inline(always)]
    pub fn copies(&self) -> f64 {
        self.facts.charges.copies
    }

    /// The prices of its outages by step; empty if it has none.
    pub fn outage_prices(&self) -> &[OutagePrice] {
        &self.facts.charges.by_step
    }

    /// The price of its outages on an endless horizon.
    pub fn steady_outage_price(&self) -> OutagePrice {
        self.facts.charges.steady
    }

    /// What its waits cost at `step`.
    #[inline(always)]
    pub fn wait_rates(&self, step: usize) -> WaitRates {
        let charges = &self.facts.charges;
        WaitRates {
            failure: self.facts.discount * self.facts.failure_cost,
            outage: charges.by_step.get(step).copied().unwrap_or_default(),
            copies: charges.copies,
            is_plain: charges.by_step.is_empty() && charges.copies == 1.0,
        }
    }
}
