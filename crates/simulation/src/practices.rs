//! The usual ways of running a unit, as plans. None of them inspects.

use opportune_deterioration::LastObservation;
use opportune_model::{Action, Model, Plan, Step};
use opportune_solver::best_block_replacement;

/// Replaces each part at the age given for it, if any, and at once if it has failed. Work that
/// falls in a closed period is done just before, and takes along the parts that it requires.
fn by_age(model: &Model, ages: impl Iterator<Item = Option<usize>>) -> Plan {
    let unit = model.unit();
    let mut actions = Vec::new();
    for (part, age) in ages.enumerate() {
        let origin = model.first_outlook(part).origin();
        let age = age.unwrap_or(usize::MAX);
        let first = if origin.state == unit.parts()[part].law.failed() {
            0
        } else {
            age.saturating_sub(origin.age)
        };
        let (mut from, mut wait) = (0, first);
        while wait < unit.horizon() - from {
            let step = model.reaction_step(part, Step(from), wait);
            if step.0 >= unit.horizon() {
                break;
            }
            actions.extend(
                unit.replaced_with(part)
                    .into_iter()
                    .map(|part| Action::replace(step, part)),
            );
            (from, wait) = (step.0 + 1, age - 1);
        }
    }
    Plan::new(actions)
}

/// Nothing is replaced until a life limit forces it.
pub(crate) fn run_to_failure(model: &Model) -> Plan {
    by_age(
        model,
        model.unit().parts().iter().map(|part| part.life_limit()),
    )
}

/// Each part is replaced at the age that is cheapest in the long run if it pays for its own stops.
pub(crate) fn own_intervals(model: &Model) -> Plan {
    let unit = model.unit();
    let best_age = |(index, part): (usize, &opportune_model::Part)| {
        let coefficients = model.coefficients(index);
        let longest = coefficients.long_run().lookahead;
        let (risks, annuities) = (
            coefficients
                .risk()
                .expected_costs(LastObservation::NEW, longest),
            unit.discount().annuities(longest),
        );
        let per_step = |age: usize| {
            (part.replace_cost + unit.settings().occasion_cost + risks[age]) / annuities[age]
        };
        let best =
            (part.min_life.max(1)..=longest).min_by(|&a, &b| per_step(a).total_cmp(&per_step(b)));
        // At the far end of the search, no early replacement pays.
        best.filter(|&age| age < longest).or(part.life_limit())
    };
    by_age(model, unit.parts().iter().enumerate().map(best_age))
}

/// Everything is replaced together, at the period and first date that cost least. Gives the period.
pub(crate) fn overhaul(model: &Model) -> (Plan, usize) {
    let overhaul = best_block_replacement(model);
    (overhaul.plan, overhaul.period)
}
