//! What parts save by calling for the same extra stop or set-up. If each does with its own chance
//! p, the cost has Σ p of them, and the unit pays for 1 − Π (1 − p).

use opportune_model::{Calendar, Operation, Step};

use crate::adaptive::part::forecast::Forecast;
use crate::adaptive::prices::Pricing;

/// The present value of that, from the `forecasts` of all parts.
pub(super) fn shared_cost(pricing: Pricing, calendar: &Calendar, forecasts: &[&Forecast]) -> f64 {
    let unit = pricing.unit;
    let weights = unit.discount().weights(unit.horizon());
    let mut total = 0.0;
    for (step, weight) in weights.into_iter().enumerate().take(unit.horizon()) {
        let booking = calendar.booking(Step(step));
        if booking.is_none() {
            let calls = forecasts.iter().map(|own| own.stopping[step]);
            total += weight * unit.occasion_cost(Step(step)) * spared(calls);
        }
        for (position, group) in unit.site().groups.iter().enumerate() {
            if booking.is_some_and(|own| own.groups().contains(&position)) {
                continue;
            }
            let calls = unit.parts().iter().zip(forecasts).map(|(part, forecast)| {
                let needs_it = |&work: &Operation| part.groups_for(work).contains(&position);
                let chances = part.operations().filter(needs_it).map(|work| match work {
                    Operation::Inspect => forecast.inspected[step],
                    Operation::Repair(repair) => forecast.repaired[repair][step],
                    _ => forecast.replaced[step],
                });
                chances.fold(0.0, f64::max)
            });
            total += weight * group.setup_cost * spared(calls);
        }
    }
    total
}

fn spared(calls: impl Iterator<Item = f64> + Clone) -> f64 {
    let of_none: f64 = calls.clone().map(|chance| 1.0 - chance.min(1.0)).product();
    calls.sum::<f64>() - (1.0 - of_none)
}
