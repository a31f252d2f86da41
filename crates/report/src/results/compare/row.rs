//! One compared plan, with its name and the rules that it breaks.

use opportune_simulation::{PlanTotals, SimulatedTotals, Source};
use opportune_solver::Status;

use crate::sections::rules;
use crate::sections::units::Units;

pub(crate) const PRACTICE: &str = "today's practice";

pub(super) struct Row<'a> {
    pub(super) name: String,
    pub(super) plan: &'a PlanTotals,
    pub(super) violations: Vec<String>,
    /// Whether its cost is what following it costs, as every other row's is.
    pub(super) has_one_basis: bool,
}

/// Where a plan's cost comes from.
#[derive(Clone, Copy)]
pub(super) enum Pricing {
    Exact,
    Estimate,
    Simulation,
}

impl<'a> Row<'a> {
    /// `plan` is summed over `units`, and `names` are those of the user's plans.
    pub(super) fn new(
        units: &Units,
        plan: &'a PlanTotals,
        names: &[String],
        has_one_basis: bool,
    ) -> Self {
        let cases: Vec<_> = units.planned().collect();
        let violations = plan
            .violations
            .iter()
            .map(|(unit, violation)| rules::of_unit(units, cases[*unit], violation));
        Self {
            name: name(plan, names),
            plan,
            violations: violations.collect(),
            has_one_basis,
        }
    }

    pub(super) fn is_adaptive(&self) -> bool {
        matches!(self.plan.source, Source::Adaptive(_))
    }

    pub(super) fn keeps_rules(&self) -> bool {
        self.violations.is_empty()
    }

    pub(super) fn pricing(&self) -> Pricing {
        if self.plan.priced_by_simulation {
            Pricing::Simulation
        } else if self.plan.inspects && !self.is_adaptive() && !self.has_one_basis {
            Pricing::Estimate
        } else {
            Pricing::Exact
        }
    }

    /// How the search for it ended, if there was one.
    pub(super) fn status(&self) -> Option<Status> {
        match self.plan.source {
            Source::Optimum(status)
            | Source::OptimumWithoutInspections(status)
            | Source::Adaptive(status) => Some(status),
            _ => None,
        }
    }

    /// The simulation that corrects its cost, unless that needs none.
    pub(super) fn correction(&self) -> Option<SimulatedTotals> {
        self.plan.simulated.filter(|_| !self.has_one_basis)
    }

    /// Half the width of the 95% interval of its cost; 0 unless that is simulated.
    pub(super) fn margin(&self) -> f64 {
        match self.plan.simulated {
            Some(simulated) if self.plan.standard_error > 0.0 => {
                simulated.total.margin() * self.plan.standard_error / simulated.total.standard_error
            }
            _ => 0.0,
        }
    }

    /// What following it costs, as nearly as that is known.
    pub(super) fn fairest_cost(&self) -> f64 {
        self.correction()
            .map_or(self.plan.cost.total(), |simulated| simulated.total.mean)
    }
}

fn name(plan: &PlanTotals, names: &[String]) -> String {
    match plan.source {
        Source::User(position) => names.get(position).map_or("your plan", String::as_str),
        Source::Optimum(_) => "optimum",
        Source::OptimumWithoutInspections(_) => "optimum without inspections",
        Source::Adaptive(_) => "adaptive plan",
        Source::Overhaul(_) => "one overhaul",
        Source::OwnIntervals => "own intervals",
        _ => "run to failure",
    }
    .to_owned()
}
