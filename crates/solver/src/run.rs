//! The state of one solve: its incumbent, its lower bound and its clock.

use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use opportune_model::{Cost, Plan};

use crate::deadline::Deadline;
use crate::network::Network;
use crate::options::{Options, Progress};
use crate::solution::{Solution, SolveError, Status, relative_gap};

/// The share of a cost that the tolerances of HiGHS can account for.
pub(crate) const HIGHS_TOLERANCE: f64 = 1e-6;

/// A gap this small is rounding, and counts as closed even if a gap of 0 is asked for.
const ROUNDING: f64 = 1e-9;

/// A smaller gain than this share of a cost may come from the order of a sum alone.
pub(crate) const LEAST_IMPROVEMENT: f64 = 1e-12;

const MILLISECONDS_PER_REPORT: u64 = 100;

/// What every method reads and improves.
pub(crate) struct Run<'a> {
    pub(crate) network: &'a Network,
    pub(crate) options: &'a Options,
    started: Instant,
    report: &'a (dyn Fn(Progress) + Sync),
    /// When progress was last reported, counted in `MILLISECONDS_PER_REPORT`.
    last_report: AtomicU64,
    incumbent: Option<Incumbent>,
    /// No plan has a lower objective.
    bound: f64,
}

/// The best plan so far.
struct Incumbent {
    plan: Plan,
    cost: Cost,
    /// Its cost and its change charge.
    objective: f64,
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
            last_report: AtomicU64::new(0),
            incumbent: None,
            bound: f64::NEG_INFINITY,
        }
    }

    /// A new run on another network, against the same clock. It reports no progress.
    pub(crate) fn sub_run<'b>(&self, network: &'b Network) -> Run<'b>
    where
        'a: 'b,
    {
        Run::new(network, self.options, self.started, &|_| {})
    }

    /// If `plan` keeps the rules, gives its objective by the evaluator, and keeps it if it is best.
    pub(crate) fn consider(&mut self, plan: Plan) -> Option<f64> {
        let model = self.network.model();
        let evaluation = model.evaluate(&plan);
        let charges = self.change_charge(&plan) + self.network.toll_on(&plan);
        let objective = evaluation.cost.total() + charges;
        // A plan may have an inspection that earns nothing only if it must.
        let mut unvalued = evaluation.unvalued.iter();
        let is_valued = unvalued.all(|&inspection| model.unit().fixed().contains(inspection));
        if !evaluation.violations.is_empty() || !is_valued || !objective.is_finite() {
            return None;
        }
        if objective < self.objective() {
            self.incumbent = Some(Incumbent {
                plan,
                cost: evaluation.cost,
                objective,
            });
        }
        Some(objective)
    }

    /// The same for a plan that should keep the rules.
    pub(crate) fn offer(&mut self, plan: Plan) -> Result<f64, SolveError> {
        self.consider(plan)
            .ok_or_else(|| SolveError::Internal("the solver's plan fails the evaluator".into()))
    }

    /// The incumbent's plan.
    pub(crate) fn plan(&self) -> Option<&Plan> {
        self.incumbent.as_ref().map(|incumbent| &incumbent.plan)
    }

    /// The incumbent's objective; infinite if there is none.
    pub(crate) fn objective(&self) -> f64 {
        let incumbent = self.incumbent.as_ref();
        incumbent.map_or(f64::INFINITY, |incumbent| incumbent.objective)
    }

    /// The same with room for rounding, so that the incumbent itself is surely within it.
    pub(crate) fn objective_ceiling(&self) -> f64 {
        self.objective() + ROUNDING * self.magnitude()
    }

    pub(crate) fn is_beaten_by(&self, objective: f64) -> bool {
        objective < self.objective() - LEAST_IMPROVEMENT * self.magnitude()
    }

    /// The size of the terms in the incumbent's objective, against which errors are judged. It is
    /// more than the objective if some of them are negative, and 1 if there is nothing to go by.
    pub(crate) fn magnitude(&self) -> f64 {
        let Some(Incumbent {
            cost, objective, ..
        }) = &self.incumbent
        else {
            return 1.0;
        };
        let never_negative = cost.total() - cost.information - cost.end;
        let of_cost = never_negative + cost.information.abs() + cost.end.abs();
        let with_charge = of_cost + objective - cost.total();
        if with_charge > 0.0 { with_charge } else { 1.0 }
    }

    pub(crate) fn bound(&self) -> f64 {
        self.bound
    }

    pub(crate) fn raise_bound(&mut self, bound: f64) {
        self.bound = self.bound.max(bound);
    }

    /// A bound that proves the incumbent. It lies just inside what [`Self::is_proven`] accepts, so
    /// that rounding cannot leave a finished search unproven.
    pub(crate) fn cutoff(&self) -> f64 {
        let wanted_gap = self.options.gap * (1.0 - ROUNDING) * self.objective().abs();
        let least_gap = 0.5 * ROUNDING * self.magnitude();
        self.objective() - wanted_gap.max(least_gap)
    }

    pub(crate) fn is_proven(&self) -> bool {
        let allowed_gap = self.options.gap * self.objective().abs() + ROUNDING * self.magnitude();
        self.incumbent.is_some() && self.objective() - self.bound <= allowed_gap
    }

    pub(crate) fn deadline(&self) -> Deadline<'a> {
        let limit = self.options.time_allowed(self.started);
        Deadline::new(self.started, limit, &self.options.interrupt)
    }

    pub(crate) fn time_left(&self) -> Duration {
        self.options
            .time_allowed(self.started)
            .saturating_sub(self.started.elapsed())
    }

    /// All long work asks this often, so it also reports progress.
    pub(crate) fn must_stop(&self) -> bool {
        let elapsed = self.started.elapsed();
        if self.claim_report(elapsed) && self.incumbent.is_some() {
            self.report(self.objective(), self.bound);
        }
        self.is_interrupted() || elapsed >= self.options.time_allowed(self.started)
    }

    /// Passes on the best `cost` and the `bound` of a search that keeps its own.
    pub(crate) fn report_search(&self, cost: f64, bound: f64) {
        if self.claim_report(self.started.elapsed()) && cost.is_finite() {
            self.report(cost, bound);
        }
    }

    fn report(&self, cost: f64, bound: f64) {
        (self.report)(Progress {
            elapsed: self.started.elapsed(),
            cost,
            gap: relative_gap(cost, bound),
        });
    }

    /// Whether a report is due. Of the threads that ask at once, only one is told so.
    fn claim_report(&self, elapsed: Duration) -> bool {
        let tick = elapsed.as_millis() as u64 / MILLISECONDS_PER_REPORT;
        self.last_report.load(Ordering::Relaxed) < tick
            && self.last_report.swap(tick, Ordering::Relaxed) < tick
    }

    fn is_interrupted(&self) -> bool {
        self.options.interrupt.load(Ordering::Relaxed)
    }

    fn change_charge(&self, plan: &Plan) -> f64 {
        let reference = self.options.anchor.as_ref();
        reference.map_or(0.0, |reference| reference.charge(plan))
    }

    pub(crate) fn finish(self) -> Result<Solution, SolveError> {
        if self.bound > self.objective() + HIGHS_TOLERANCE * self.magnitude() {
            return Err(SolveError::Internal(format!(
                "the bound {} is above a plan that costs {}",
                self.bound,
                self.objective()
            )));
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
        let change_charge = self.plan().map_or(0.0, |plan| self.change_charge(plan));
        let Incumbent { plan, cost, .. } = self.incumbent.ok_or(SolveError::NoPlanInTime)?;
        Ok(Solution {
            plan,
            cost,
            status,
            bound: (self.bound - change_charge).min(cost.total()),
            change_charge,
        })
    }
}
