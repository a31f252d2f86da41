//! One unit's share in comparing the plans of a whole fleet, whose optima are sought elsewhere.

use opportune_model::{Demand, Model};
use opportune_solver::{AdaptiveModel, SolveError, Status, UnitSolution, run_to_failure};

use super::compare::{Comparison, compare_candidates};
use super::compare_adaptive::{Row, compare_rows};
use super::practices::usual_practices;
use super::sampling::Sampling;
use super::source::{Candidate, GivenPlan, Source};

/// The plans of one unit, in a fleet that shares limits.
#[derive(Debug, Clone)]
pub struct Contenders {
    /// The user's, each with its calendar's best rules if the fleet has been given those.
    pub given: Vec<(GivenPlan, Option<UnitSolution>)>,
    /// Its part of the fleet's best plan.
    pub optimum: UnitSolution,
    /// The same with no inspections but those that are required, if the unit has such a plan.
    pub without_inspections: Option<UnitSolution>,
}

/// Compares the `plans` with the usual practices, and gives what each of them asks of the fleet. No
/// price includes any campaign.
///
/// # Errors
/// If the unit is too large for the basis of its optimum.
pub fn compare_in_fleet(
    model: &Model,
    plans: Contenders,
    sampling: &Sampling,
    always_simulate: bool,
) -> Result<(Comparison, Vec<Demand>), SolveError> {
    let optimum = plans.given.len();
    let best = Source::Optimum(plans.optimum.status());
    let uninspected = plans.without_inspections;
    let status = uninspected
        .as_ref()
        .map_or(Status::Searched, UnitSolution::status);
    let without = Candidate {
        source: Source::OptimumWithoutInspections(status),
        // If only inspections can keep the rules, the row shows what breaks without them.
        plan: uninspected
            .as_ref()
            .map_or_else(|| run_to_failure(model), UnitSolution::listed),
    };

    let mut of_rules = Vec::new();
    let comparison = if let UnitSolution::Adaptive(plan) = &plans.optimum {
        let warnings = plan.warnings.clone();
        let adaptive = AdaptiveModel::new(model)?;
        let mut rows = Vec::new();
        for (position, (given, solution)) in plans.given.into_iter().enumerate() {
            let source = Source::User(position);
            rows.push(match solution {
                Some(solution) => Row::solved(&adaptive, source, solution),
                None => Row::as_written(&adaptive, source, given.into_practice(model.unit())),
            });
        }
        rows.push(Row::solved(&adaptive, best, plans.optimum));
        rows.push(match uninspected {
            Some(solution) => Row::solved(&adaptive, without.source, solution),
            None => Row::dated(&adaptive, without),
        });
        rows.extend(usual_practices(model).map(|practice| Row::dated(&adaptive, practice)));
        of_rules.extend(
            rows.iter()
                .map(|row| Some(row.rules()?.demand(model.unit()))),
        );
        let (comparison, _) =
            compare_rows(&adaptive, &rows, optimum, sampling, always_simulate, |_| {
                None
            })?;
        Comparison {
            warnings,
            ..comparison
        }
    } else {
        let given = plans.given.into_iter().map(|(given, _)| given).collect();
        let optima = [
            Candidate {
                source: best,
                plan: plans.optimum.listed(),
            },
            without,
        ];
        compare_candidates(model, given, optima, None, sampling, always_simulate)?
    };

    of_rules.resize(comparison.plans.len(), None);
    let demands = comparison
        .plans
        .iter()
        .zip(of_rules)
        .map(|(compared, of_rules)| {
            let simulation = compared
                .simulated
                .as_ref()
                .filter(|_| compared.price.simulated);
            match (of_rules, simulation) {
                (Some(demand), _) => demand,
                (None, Some((simulation, _))) => simulation.demand(model.unit(), &compared.plan),
                (None, None) => Demand::of_dates(model.unit(), &compared.plan),
            }
        });
    let demands = demands.collect();
    Ok((comparison, demands))
}
