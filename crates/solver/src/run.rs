//! The state of one solve: its best plan, its bound and its clock.

use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use crate::network::Network;
use opportune_model::{Cost, Plan};

use crate::decomposition::paths::Paths;
use crate::solution::relative_gap;
use crate::{Options, Progress, Solution, SolveError, Status};

/// The share of a cost that the tolerances of HiGHS can account for.
pub(crate) const TOLERANCE: f64 = 1e-6;

/// A gap this small is rounding, and counts as closed even under `--gap 0`.
const ROUNDING: f64 = 1e-9;

const MILLISECONDS_PER_REPORT: u64 = 100;

pub(crate) struct Run<'a> {
    pub(crate) network: &'a Network,
    pub(crate) options: &'a Options,
    started: Instant,
    report: &'a (dyn Fn(Progress) + Sync),
    reported: AtomicU64,
    best: Option<(Plan, Cost)>,
    /// The best plan's cost and change charge.
    objective: f64,
    bound: f64,
}

impl<'a> Run<'a> {
    pub(crate) fn new(
        network: &'a Network,
        options: &'a Options,
        started: Instant,
        report: &'a (dyn Fn(Progress) + Sync),
    ) -> Self {
        Self {
            network,
            options,
            started,
            report,
            reported: AtomicU64::new(0),
            best: None,
            objective: f64::INFINITY,
            bound: f64::NEG_INFINITY,
        }
    }

    /// A run on another network, against the same clock. It reports no progress.
    pub(crate) fn beside<'b>(&self, network: &'b Network) -> Run<'b>
    where
        'a: 'b,
    {
        Run::new(network, self.options, self.started, &|_| {})
    }

    /// If `plan` keeps the rules, gives its cost by the evaluator, and keeps it if it is the best.
    pub(crate) fn consider(&mut self, plan: Plan) -> Option<f64> {
        let evaluation = self.network.model().evaluate(&plan);
        let total = evaluation.cost.total() + self.charge(&plan);
        let fixed = self.network.model().unit().fixed();
        let is_valued = evaluation
            .unvalued
            .iter()
            .all(|&inspection| fixed.contains(inspection));
        if !evaluation.violations.is_empty() || !is_valued || !total.is_finite() {
            return None;
        }
        if total < self.cost() {
            (self.best, self.objective) = (Some((plan, evaluation.cost)), total);
        }
        Some(total)
    }

    /// The same for a plan that should keep the rules.
    pub(crate) fn offer(&mut self, plan: Plan) -> Result<f64, SolveError> {
        self.consider(plan)
            .ok_or_else(|| SolveError::Internal("the solver's plan fails the evaluator".into()))
    }

    pub(crate) fn bound(&self) -> f64 {
        self.bound
    }

    /// Offers the best plan that stops at `calendar`.
    pub(crate) fn offer_calendar(
        &mut self,
        paths: &Paths,
        calendar: &[usize],
    ) -> Result<f64, SolveError> {
        self.offer(self.network.plan(&paths.replacements(calendar)))
    }

    pub(crate) fn is_beaten_by(&self, cost: f64) -> bool {
        cost < self.cost() - 1e-12 * self.magnitude()
    }

    /// The least bound that proves the best plan.
    pub(crate) fn enough(&self) -> f64 {
        self.cost()
            - (self.options.gap * (1.0 - ROUNDING) * self.cost().abs())
                .max(0.5 * ROUNDING * self.magnitude())
    }

    /// The best plan's cost, with room for rounding.
    pub(crate) fn ceiling(&self) -> f64 {
        self.cost() + ROUNDING * self.magnitude()
    }

    pub(crate) fn raise_bound(&mut self, bound: f64) {
        self.bound = self.bound.max(bound);
    }

    pub(crate) fn plan(&self) -> Option<&Plan> {
        self.best.as_ref().map(|(plan, _)| plan)
    }

    pub(crate) fn cost(&self) -> f64 {
        self.objective
    }

    fn charge(&self, plan: &Plan) -> f64 {
        self.options
            .anchor
            .as_ref()
            .map_or(0.0, |anchor| anchor.charge(plan))
    }

    /// The size of the terms in the best plan's cost, against which errors are judged.
    pub(crate) fn magnitude(&self) -> f64 {
        let size = |cost: &Cost| {
            cost.total() - cost.information - cost.end + cost.information.abs() + cost.end.abs()
        };
        let charged = |(_, cost): &(_, Cost)| size(cost) + self.objective - cost.total();
        self.best
            .as_ref()
            .map(charged)
            .filter(|&size| size > 0.0)
            .unwrap_or(1.0)
    }

    pub(crate) fn is_proven(&self) -> bool {
        self.cost() - self.bound
            <= self.options.gap * self.cost().abs() + ROUNDING * self.magnitude()
            && self.best.is_some()
    }

    pub(crate) fn time_left(&self) -> Duration {
        self.options
            .time_limit
            .saturating_sub(self.started.elapsed())
    }

    /// All long work asks this often, so it also reports progress.
    pub(crate) fn must_stop(&self) -> bool {
        let elapsed = self.started.elapsed();
        let tick = elapsed.as_millis() as u64 / MILLISECONDS_PER_REPORT;
        if self.reported.load(Ordering::Relaxed) < tick
            && self.reported.swap(tick, Ordering::Relaxed) < tick
            && self.best.is_some()
        {
            (self.report)(Progress {
                elapsed,
                cost: self.cost(),
                gap: relative_gap(self.cost(), self.bound),
            });
        }
        self.is_interrupted() || elapsed >= self.options.time_limit
    }

    fn is_interrupted(&self) -> bool {
        self.options.interrupt.load(Ordering::Relaxed)
    }

    pub(crate) fn finish(self) -> Result<Solution, SolveError> {
        if self.best.is_some() && self.bound > self.cost() + TOLERANCE * self.magnitude() {
            let message = format!(
                "the bound {} is above a plan that costs {}",
                self.bound,
                self.cost()
            );
            return Err(SolveError::Internal(message));
        }
        let status = if self.is_proven() {
            Status::Optimal
        } else if self.is_interrupted() {
            Status::Interrupted
        } else if self.must_stop() {
            Status::TimeLimit
        } else {
            Status::Searched
        };
        let change_charge = self.plan().map_or(0.0, |plan| self.charge(plan));
        let (plan, cost) = self.best.ok_or(SolveError::NoPlanInTime)?;
        Ok(Solution {
            plan,
            cost,
            status,
            bound: (self.bound - change_charge).min(cost.total()),
            change_charge,
        })
    }
}
