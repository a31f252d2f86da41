//! The caller's own comparisons, simulations and coefficients.

use opportune::adapters;
use opportune_model::{Cost, Model};
use opportune_simulation::{LongRunCost, PlanTotals, Simulation};
use opportune_tables::Case;

use crate::released::units::Units;
use crate::render::output::Output;
use crate::results;
use crate::results::compare::output::Contenders;
use crate::results::simulate::planner::Planner;

/// The output of `compare`, from the `plans` summed over `units`, with a name for each of the
/// user's. `no_adaptive` has for each unit the reason, if any, why it has no adaptive plan.
pub fn compare(
    units: &Units,
    plans: &[PlanTotals],
    names: &[String],
    no_adaptive: &[Option<String>],
) -> Output {
    let plans = Contenders {
        totals: plans,
        names,
        no_adaptive,
        has_one_basis: false,
    };
    results::compare::output::output(&units.gathered, &plans)
}

/// How the simulated planner acted on what happened.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reaction {
    /// Kept every date.
    None,
    /// Moved replacements as the rules of the inspections say.
    Rules,
    /// Planned again after every inspection and evident failure.
    Replan,
    /// Followed the rules of an adaptive plan.
    AdaptiveRules,
    /// Made a new adaptive plan after every result, failure and stop.
    AdaptiveReplan,
}

impl Reaction {
    fn planner(self) -> Planner {
        Planner {
            reaction: match self {
                Self::None => opportune::Reaction::None,
                Self::Rules | Self::AdaptiveRules => opportune::Reaction::Rules,
                Self::Replan | Self::AdaptiveReplan => opportune::Reaction::Replan,
            },
            is_adaptive: matches!(self, Self::AdaptiveRules | Self::AdaptiveReplan),
        }
    }
}

/// The output of `simulate`, from the sum over `units`. `estimates` are the own costs of their
/// plans, where the model covers them.
pub fn simulate(
    units: &Units,
    reaction: Reaction,
    simulation: &Simulation,
    estimates: &[Option<Cost>],
) -> Output {
    results::simulate::runs::output(
        &units.gathered,
        reaction.planner(),
        simulation,
        estimates,
        None,
    )
}

/// The output of `simulate --steps`.
pub fn simulate_long_run(units: &Units, reaction: Reaction, long_run: &LongRunCost) -> Output {
    results::simulate::long_run::output(&units.gathered, reaction.planner(), long_run)
}

/// About how many numbers [`coefficients`] would give.
pub fn coefficient_count(model: &Model, parts: &[usize], steps: usize) -> usize {
    adapters::coefficient_count(model, parts, steps)
}

/// The output of `coefficients` for the `parts` at these positions, up to `steps` or the horizon.
pub fn coefficients(case: &Case, model: &Model, parts: &[usize], steps: usize) -> Output {
    let mut units = Units::new(case.notes());
    units.add(case, model.warnings(), None);
    let parts: Vec<_> = parts
        .iter()
        .map(|&part| adapters::part_coefficients(model, part, steps))
        .collect();
    results::coefficients::output(&units.gathered, &parts)
}
