//! The figures of a comparison, in a form that adds up over the units of a fleet.

use opportune_model::{Cost, Violation};
use opportune_solver::Status;

use super::compare::{Compared, Comparison};
use super::estimate::Estimate;
use super::source::Source;

/// The less certain of two ways for a solve to end.
pub fn worst_status(one: Status, other: Status) -> Status {
    one.worst(other)
}

/// The figures of one compared plan, over one unit or several.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct PlanTotals {
    /// Where it comes from. A sum has the worst status, and the first unit's overhaul period.
    pub source: Source,
    /// What it costs.
    pub cost: Cost,
    /// The standard error of that; 0 where it is not simulated.
    pub standard_error: f64,
    /// What to set the cost against: the optimum's. Unless the comparison has one basis, that is
    /// simulated where this plan's is.
    pub baseline: f64,
    /// How much more than that it costs.
    pub difference: f64,
    /// Whether any of its cost comes from simulation.
    pub priced_by_simulation: bool,
    /// Whether it has inspections. Its cost is then not exact, unless it is adaptive.
    pub inspects: bool,
    /// The rules that it breaks, each with the position of its unit in the sum.
    pub violations: Vec<(usize, Violation)>,
    /// Its planned stops.
    pub stops: usize,
    /// The expected number of failures.
    pub failures: f64,
    /// What following its rules costs.
    pub simulated: Option<SimulatedTotals>,
}

/// What following the rules of a compared plan costs.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct SimulatedTotals {
    /// The cost.
    pub total: Estimate,
    /// How much more that is than for the optimum.
    pub extra: Estimate,
    /// The mean number of stops.
    pub stops: f64,
    /// The number of runs.
    pub runs: usize,
}

impl PlanTotals {
    /// The figures of each plan in the `comparison` for one unit.
    pub fn of(comparison: Comparison) -> Vec<Self> {
        let optimum = &comparison.plans[comparison.optimum];
        let estimated_optimum = optimum.price.cost.total();
        let simulated_optimum = match &optimum.simulated {
            Some((simulation, _)) => simulation.total.mean,
            None => estimated_optimum,
        };
        let mut totals = Vec::new();
        for compared in comparison.plans {
            let baseline = if compared.price.simulated && !comparison.has_one_basis {
                simulated_optimum
            } else {
                estimated_optimum
            };
            totals.push(Self::of_plan(compared, baseline));
        }
        totals
    }

    fn of_plan(compared: Compared, baseline: f64) -> Self {
        let price = compared.price;
        let violations = price.violations.into_iter();
        Self {
            source: compared.source,
            cost: price.cost,
            standard_error: match &compared.simulated {
                Some((simulation, _)) if price.simulated => simulation.total.standard_error,
                _ => 0.0,
            },
            baseline,
            difference: price.cost.total() - baseline,
            priced_by_simulation: price.simulated,
            inspects: compared.inspects,
            violations: violations.map(|violation| (0, violation)).collect(),
            stops: compared.stops,
            failures: compared.failures,
            simulated: compared
                .simulated
                .map(|(simulation, extra)| SimulatedTotals {
                    total: simulation.total,
                    extra,
                    stops: simulation.stops,
                    runs: simulation.totals.len(),
                }),
        }
    }

    /// Plan by plan, the sum over `units`. It has an adaptive plan only if every unit has.
    pub fn sum(mut units: Vec<Vec<Self>>) -> Vec<Self> {
        if !units
            .iter()
            .all(|plans| plans.iter().any(Self::is_adaptive))
        {
            for plans in &mut units {
                plans.retain(|plan| !plan.is_adaptive());
            }
        }
        let mut units = units.into_iter();
        let mut sums = units.next().unwrap_or_default();
        for (position, plans) in (1..).zip(units) {
            for (sum, plan) in sums.iter_mut().zip(plans) {
                sum.add(position, plan);
            }
        }
        sums
    }

    /// Adds what a fleet's campaigns `cost` under this plan, against that of the `optimum`.
    #[doc(hidden)]
    pub fn add_campaigns(&mut self, cost: f64, of_optimum: f64) {
        self.cost.occasion += cost;
        self.baseline += of_optimum;
        self.difference += cost - of_optimum;
        if let Some(simulated) = &mut self.simulated {
            simulated.total.mean += cost;
            simulated.extra.mean += cost - of_optimum;
        }
    }

    fn is_adaptive(&self) -> bool {
        matches!(self.source, Source::Adaptive(_))
    }

    /// Adds the same plan of the `unit` at this `position`.
    fn add(&mut self, position: usize, unit: Self) {
        if let (Source::Optimum(sum), Source::Optimum(status))
        | (Source::Adaptive(sum), Source::Adaptive(status))
        | (Source::OptimumWithoutInspections(sum), Source::OptimumWithoutInspections(status)) =
            (&mut self.source, unit.source)
        {
            *sum = worst_status(*sum, status);
        }
        self.simulated = match (self.simulated, unit.simulated) {
            (Some(sum), Some(more)) => Some(sum.plus(more)),
            (Some(sum), None) => Some(sum.plus_exact(&unit)),
            (None, Some(more)) => Some(more.plus_exact(self)),
            (None, None) => None,
        };
        self.cost += unit.cost;
        self.standard_error = self.standard_error.hypot(unit.standard_error);
        self.baseline += unit.baseline;
        self.difference += unit.difference;
        self.priced_by_simulation |= unit.priced_by_simulation;
        self.inspects |= unit.inspects;
        for (_, violation) in unit.violations {
            self.violations.push((position, violation));
        }
        self.stops += unit.stops;
        self.failures += unit.failures;
    }
}

impl SimulatedTotals {
    fn plus(mut self, other: Self) -> Self {
        self.total.add_independent(other.total);
        self.extra.add_independent(other.extra);
        self.stops += other.stops;
        self.runs = self.runs.min(other.runs);
        self
    }

    /// A unit is not simulated if none of its plans inspects. Its prices are then exact.
    fn plus_exact(mut self, exact: &PlanTotals) -> Self {
        self.total.mean += exact.cost.total();
        self.extra.mean += exact.difference;
        self.stops += exact.stops as f64;
        self
    }
}
