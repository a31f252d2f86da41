//! The condition-based policy of a part, from the inspection study.

use opportune_deterioration::{FailureMode, Lifetime, WearLaw};
use opportune_model::Part;

use super::advice::{Caveat, Kind, Obstacle, Policy, Site};
use super::follow::Follower;
use crate::age::{Life, Scan, Terms};
use crate::inspection::{self, Action, Costs, Detection, best_rule};

/// No rule can lengthen a life. One that seems to by this factor has been flattered by the bands.
const IMPLAUSIBLE_LIFE: f64 = 1.02;

pub(super) fn best(
    site: &Site,
    part: &Part,
    inspect_cost: f64,
    lifetime: &Lifetime,
    caveats: &mut Vec<Caveat>,
) -> Result<Policy, Obstacle> {
    let best = best_rule(&studied(site, part, inspect_cost)).map_err(|_| Obstacle::OutOfRange)?;
    let actions = best.rule.actions;
    let Action::Inspect(first) = actions[0] else {
        return Err(Obstacle::DoesNotPay);
    };
    // If no finding leads to work, any saving comes from the bands or the cut-off.
    if part.failure == FailureMode::Evident && !actions.contains(&Action::Replace) {
        return Err(Obstacle::DoesNotPay);
    }
    if part.life_limit().is_some_and(|limit| limit <= first) {
        return Err(Obstacle::LifeLimit);
    }
    let has_limits = part.life_limit().is_some() || part.min_life > first;
    let cost_per_step = if has_limits {
        let cycle = Follower::new(part, &actions, site.discount_rate).cycle();
        cycle
            .cost_per_step(part, part.replace_cost + site.occasion_cost, inspect_cost)
            .ok_or(Obstacle::TooLong)?
    } else {
        best.rule.cost_per_step
    };
    let has_bands = matches!(part.law, WearLaw::Gamma { .. } | WearLaw::Normal { .. });
    let found = [
        (!best.rule.converged, Caveat::NotConverged),
        (best.at_longest, Caveat::LongestInterval),
        (
            has_bands && outlives_its_law(part, &actions, lifetime),
            Caveat::WideBands,
        ),
    ];
    caveats.extend(
        found
            .into_iter()
            .filter_map(|(holds, caveat)| holds.then_some(caveat)),
    );
    Ok(Policy {
        kind: Kind::Condition,
        cost_per_step,
        age: None,
        actions,
    })
}

/// The part in the study's terms, such that every history costs what it does in a plan.
fn studied(site: &Site, part: &Part, inspect_cost: f64) -> inspection::Part {
    let planned = part.replace_cost + site.occasion_cost;
    let mut costs = Costs::new(
        inspect_cost,
        planned,
        part.failure_cost,
        part.operating_cost,
        part.downtime_cost,
    );
    let is_hidden = part.failure == FailureMode::Hidden;
    if is_hidden {
        // The study charges the damage when it is found. Interest until then dates it to the
        // failure.
        costs.downtime += part.failure_cost * site.discount_rate / (1.0 + site.discount_rate);
    } else {
        // The cost of an evident failure includes the new part.
        costs.replace = vec![planned; part.law.states() - 1];
        costs.replace.push(0.0);
    }
    let mut studied = inspection::Part::new(part.law.clone(), site.discount_rate, costs);
    studied.failure = Detection::new(if is_hidden { 0.0 } else { 1.0 }, 0.0);
    studied
}

/// Each inspection puts the wear back to a fixed point of its band, which can undo real wear.
fn outlives_its_law(part: &Part, actions: &[Action], lifetime: &Lifetime) -> bool {
    let terms = Terms {
        replace: 1.0,
        ..Terms::default()
    };
    let mean_life = Scan::new(Life::new(lifetime, Some(1.0), 0.0), &terms)
        .run_to_failure()
        .working;
    Follower::new(part, actions, 0.0).cycle().working > IMPLAUSIBLE_LIFE * mean_life
}
