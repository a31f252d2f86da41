//! The statistical counters of a simulation.

use std::collections::BTreeMap;

use opportune_model::{Amounts, Cost, Resource};

use super::breach::Breach;

/// Sums over sample paths, or over the steps of one.
#[derive(Debug, Clone)]
pub(crate) struct Counters {
    pub(crate) cost: Cost,
    pub(crate) stops: f64,
    /// The discounted cost that was spared because parts shared stops, set-ups or required parts.
    pub(crate) shared_stops: f64,
    /// By part.
    pub(crate) failures: Vec<f64>,
    /// Undiscounted: planned work and its stops.
    pub(crate) work_by_step: Vec<f64>,
    /// Undiscounted: failures, downtime and running.
    pub(crate) losses_by_step: Vec<f64>,
    /// With what stops pay outside a fleet's campaigns.
    pub(crate) used_by_step: Vec<Amounts>,
    pub(crate) failures_by_step: Vec<f64>,
    /// How often the step took more crew hours than it has.
    pub(crate) hours_overrun_by_step: Vec<f64>,
    pub(crate) breaches: BTreeMap<Breach, f64>,
}

impl Counters {
    /// All at 0. Spending is kept by step for the first `steps` only.
    pub(crate) fn new(parts: usize, steps: usize) -> Self {
        Self {
            cost: Cost::default(),
            stops: 0.0,
            shared_stops: 0.0,
            failures: vec![0.0; parts],
            work_by_step: vec![0.0; steps],
            losses_by_step: vec![0.0; steps],
            used_by_step: vec![Amounts::default(); steps],
            failures_by_step: vec![0.0; steps],
            hours_overrun_by_step: vec![0.0; steps],
            breaches: BTreeMap::new(),
        }
    }

    /// Adds `factor` times each of the `other` counters.
    pub(crate) fn add_scaled(&mut self, other: &Self, factor: f64) {
        self.cost += other.cost * factor;
        self.stops += other.stops * factor;
        self.shared_stops += other.shared_stops * factor;
        add_scaled(&mut self.failures, &other.failures, factor);
        add_scaled(&mut self.work_by_step, &other.work_by_step, factor);
        add_scaled(&mut self.losses_by_step, &other.losses_by_step, factor);
        add_scaled(
            &mut self.hours_overrun_by_step,
            &other.hours_overrun_by_step,
            factor,
        );
        add_scaled(&mut self.failures_by_step, &other.failures_by_step, factor);
        add_amounts(&mut self.used_by_step, &other.used_by_step, factor);
        for (&breach, count) in &other.breaches {
            *self.breaches.entry(breach).or_default() += count * factor;
        }
    }
}

/// Adds `factor` times each of `terms` to the sum in the same position.
pub(crate) fn add_scaled(sums: &mut [f64], terms: &[f64], factor: f64) {
    for (sum, term) in sums.iter_mut().zip(terms) {
        *sum += term * factor;
    }
}

/// The same for amounts of each resource.
pub(crate) fn add_amounts(sums: &mut [Amounts], terms: &[Amounts], factor: f64) {
    for (sum, term) in sums.iter_mut().zip(terms) {
        for resource in Resource::ALL {
            sum[resource] += term[resource] * factor;
        }
    }
}
