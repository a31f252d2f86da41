//! Two usual ways of running a unit, as plans. Neither inspects, or heeds hours and budgets.

use opportune_deterioration::LastObservation;
use opportune_model::{Action, Model, Plan, Step};

/// Replaces each part at the age that is cheapest in the long run if it pays for its own stops.
pub fn own_intervals(model: &Model) -> Plan {
    at_intervals(model, |part| best_interval(model, part))
}

/// Replaces nothing until a life limit or a known failure forces it.
pub fn run_to_failure(model: &Model) -> Plan {
    at_intervals(model, |part| model.unit().parts()[part].life_limit())
}

/// The interval u that is cheapest in the long run for a part that pays for its own stops. It
/// minimises (c + d + R(u))/A(u): a replacement, a stop and the risk, per discounted step.
fn best_interval(model: &Model, index: usize) -> Option<usize> {
    let unit = model.unit();
    let part = &unit.parts()[index];
    let coefficients = model.coefficients(index);
    let longest = coefficients.long_run().lookahead;
    let risks = coefficients
        .risk()
        .expected_costs(LastObservation::NEW, longest);
    let annuities = unit.discount().annuities(longest);
    let renewal_cost = part.replace_cost + unit.settings().occasion_cost;
    let costs_per_step: Vec<f64> = (0..=longest)
        .map(|interval| (renewal_cost + risks[interval]) / annuities[interval])
        .collect();
    let best = (part.min_life.max(1)..=longest)
        .min_by(|&a, &b| costs_per_step[a].total_cmp(&costs_per_step[b]));
    // At the far end of the search, no early replacement pays.
    best.filter(|&interval| interval < longest)
        .or(part.life_limit())
}

/// Replaces each part at its interval, if it has one, together with the parts that it requires.
fn at_intervals(model: &Model, interval_of: impl Fn(usize) -> Option<usize>) -> Plan {
    let unit = model.unit();
    let mut actions = Vec::new();
    for part in 0..unit.parts().len() {
        let interval = interval_of(part).unwrap_or(usize::MAX);
        for step in replacement_steps(model, part, interval) {
            for replaced in unit.replaced_with(part) {
                actions.push(Action::replace(step, replaced));
            }
        }
    }
    Plan::new(actions)
}

/// Whenever the part's age reaches `interval`, and at once if it has failed. Work that falls in a
/// closed period is done just before.
fn replacement_steps(model: &Model, part: usize, interval: usize) -> Vec<Step> {
    let unit = model.unit();
    let observation = model.first_outlook(part).origin();
    let has_failed = observation.state == unit.parts()[part].law.failed();
    // The next replacement is due `wait` steps after step `earliest`.
    let mut earliest = 0;
    let mut wait = if has_failed {
        0
    } else {
        interval.saturating_sub(observation.age)
    };
    let mut steps = Vec::new();
    while wait < unit.horizon() - earliest {
        let step = model.reaction_step(part, Step(earliest), wait);
        if step.0 >= unit.horizon() {
            break;
        }
        steps.push(step);
        earliest = step.0 + 1;
        wait = interval - 1;
    }
    steps
}
