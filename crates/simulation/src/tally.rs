//! What simulated histories add up to.

use std::collections::BTreeMap;

use opportune_model::Cost;

use crate::Breach;

/// Sums over many runs.
#[derive(Debug, Clone)]
pub(crate) struct Tally {
    pub(crate) cost: Cost,
    pub(crate) stops: f64,
    /// The discounted cost of the stops that were spared because parts shared them.
    pub(crate) shared_stops: f64,
    pub(crate) failures: Vec<f64>,
    /// Undiscounted, by step: planned work and its stops.
    pub(crate) work: Vec<f64>,
    /// Undiscounted, by step: failures, downtime and running.
    pub(crate) losses: Vec<f64>,
    pub(crate) breaches: BTreeMap<Breach, f64>,
}

impl Tally {
    pub(crate) fn new(parts: usize, steps: usize) -> Self {
        Self {
            cost: Cost::default(),
            stops: 0.0,
            shared_stops: 0.0,
            failures: vec![0.0; parts],
            work: vec![0.0; steps],
            losses: vec![0.0; steps],
            breaches: BTreeMap::new(),
        }
    }

    pub(crate) fn add_scaled(&mut self, other: &Self, factor: f64) {
        self.cost += other.cost * factor;
        self.stops += other.stops * factor;
        self.shared_stops += other.shared_stops * factor;
        for (&breach, count) in &other.breaches {
            *self.breaches.entry(breach).or_default() += count * factor;
        }
        for (sums, terms) in [
            (&mut self.failures, &other.failures),
            (&mut self.work, &other.work),
            (&mut self.losses, &other.losses),
        ] {
            sums.iter_mut()
                .zip(terms)
                .for_each(|(sum, term)| *sum += term * factor);
        }
    }
}
