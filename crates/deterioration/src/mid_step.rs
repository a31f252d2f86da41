//! Which parts are renewed at the moment of failure, so that a step can hold several failures.
//!
//! Any other evident part is new again at the end of the step, which is far cheaper to compute.

use crate::law::WearLaw;
use crate::long_run::Terms;
use crate::renewal::RenewalGrid;
use crate::risk::{FailureMode, Risk};
use crate::state::LastObservation;
use crate::survival_curve::SurvivalCurve;

/// The share of a part's cost, or of its failures, that may go uncounted.
const MOST_UNCOUNTED: f64 = 0.005;

/// How a part is renewed in mid-step.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct MidStepRenewal {
    pub(crate) grid: RenewalGrid,
    /// By cell, the failures that a head start of one more cell adds to a new part's run.
    head_start_failures: Vec<f64>,
}

/// A part that is replaced at a fixed interval, whatever fails in between.
pub(crate) struct BlockReplacement<'a> {
    pub(crate) risk: &'a Risk,
    pub(crate) terms: &'a Terms,
    /// An interval of this many steps is never closed.
    pub(crate) span: usize,
}

impl MidStepRenewal {
    /// `None` if renewal at the end of the step, which gives a new part these `failures`, will do.
    pub(crate) fn if_it_matters(part: &BlockReplacement, failures: &[f64]) -> Option<Self> {
        let law = &part.risk.law;
        // A matrix says nothing of what happens within a step.
        let moves_by_steps = matches!(
            law,
            WearLaw::Fixed { .. } | WearLaw::Markov { .. } | WearLaw::AgeingMarkov { .. }
        );
        if part.risk.mode != FailureMode::Evident || moves_by_steps || part.span == 0 {
            return None;
        }
        let new = SurvivalCurve::new(law, LastObservation::NEW);
        // The chance that a part which is fitted at some time in a step fails before its end.
        let often_repeats =
            failures[1] > MOST_UNCOUNTED && 1.0 - new.mean_in_cell(0, 1.0) > MOST_UNCOUNTED;
        let interval = part.best_interval(failures);
        let cost = part.cost(failures, interval);
        if !often_repeats && part.most_uncounted(failures, interval) <= MOST_UNCOUNTED * cost {
            return None;
        }

        let grid = RenewalGrid::new(law, part.span);
        let all_failures = grid.failures(law, &new, part.span);
        let uncounted = part.cost(&all_failures, interval) - cost;
        if !often_repeats && uncounted <= MOST_UNCOUNTED * cost {
            return None;
        }
        Some(Self {
            grid,
            head_start_failures: part.head_start_failures(grid, &new, &all_failures),
        })
    }

    /// The further failures that one in this `step` of a `life` brings, by leaving the next part
    /// the rest of the step. With F̄_c the mean over cell c of the chance that it has come by then,
    ///
    /// ```text
    /// Σ_c F̄_c·head_start_failures(n − 1 − c)
    /// ```
    pub(crate) fn repeats(&self, life: &SurvivalCurve, step: usize) -> f64 {
        let at_start = life.at(step as f64);
        let failing = at_start - life.at((step + 1) as f64);
        let first_cell = step * self.grid.cells_per_step;
        let mut repeats = 0.0;
        for (cell, added) in (first_cell..).zip(self.head_start_failures.iter().rev()) {
            let failed = at_start - life.mean_in_cell(cell, self.grid.width());
            // A part that its law gives no chance here fails at once.
            let share = if failing > 0.0 { failed / failing } else { 1.0 };
            repeats += share.clamp(0.0, 1.0) * added;
        }
        repeats
    }
}

impl BlockReplacement<'_> {
    /// The interval with the least cost per step, if a new part has these `failures`.
    fn best_interval(&self, failures: &[f64]) -> usize {
        let longest = self.terms.life_left(0).clamp(1, self.span);
        let risks = self.risks(failures, longest);
        let annuities = self.risk.discount.annuities(longest);
        let per_step = |steps: usize| (self.terms.renewal_cost + risks[steps]) / annuities[steps];
        let intervals = self.terms.min_life.clamp(1, longest)..=longest;
        let best = intervals.min_by(|&a, &b| per_step(a).total_cmp(&per_step(b)));
        best.unwrap_or(longest)
    }

    /// c′ + R(`interval`). A part that is never replaced has only its share of the others' stop.
    fn cost(&self, failures: &[f64], interval: usize) -> f64 {
        let planned = if interval < self.span {
            self.terms.renewal_cost
        } else {
            self.terms.shared_stop_cost
        };
        planned + self.risks(failures, interval)[interval]
    }

    fn risks(&self, failures: &[f64], steps: usize) -> Vec<f64> {
        self.risk
            .costs_of(LastObservation::NEW, &failures[..=steps])
    }

    /// The cost of starting each later life of an interval of u steps a whole step sooner, which is
    /// about twice what renewal in mid-step adds. It spares most parts the exact sum.
    ///
    /// ```text
    /// failure_cost·Σ_{s=1..u} φ_s·φ_{u+1−s}
    /// ```
    fn most_uncounted(&self, failures: &[f64], interval: usize) -> f64 {
        let failures = &failures[1..=interval];
        let pairs = failures.iter().zip(failures.iter().rev());
        self.risk.failure_cost * pairs.map(|(first, next)| first * next).sum::<f64>()
    }

    /// A part that runs v steps after a head start r has M(v + r) − M(v) more failures, where M is
    /// the renewal function. So each cell of head start adds the failures of a cell of step v.
    ///
    /// v is the best interval, or what is left of the span if that is less. The result is the mean
    /// over the steps at which the part fails.
    fn head_start_failures(
        &self,
        grid: RenewalGrid,
        new: &SurvivalCurve,
        failures: &[f64],
    ) -> Vec<f64> {
        let interval = self.best_interval(failures);
        let by_cell = grid.failures_by_cell(&self.risk.law, new, interval + 1);
        let by_step: Vec<_> = by_cell.chunks(grid.cells_per_step).collect();
        let total: f64 = failures.iter().sum();
        let mut added = vec![0.0; grid.cells_per_step];
        for (step, expected) in failures.iter().enumerate().skip(1) {
            let run = interval.min(self.span - step);
            for (sum, in_cell) in added.iter_mut().zip(by_step[run]) {
                *sum += in_cell * (expected / total);
            }
        }
        added
    }
}
