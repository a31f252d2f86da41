//! The renewals that one part's unbooked replacement forces on the parts that it requires.
//!
//! The recursion has the requiring part pay for them, and the required part know nothing of them.
//! Once the policies are chosen, a required part j is followed again, and is renewed at step t with
//! chance
//!
//! ```text
//! r_j(t) = 1 − Π_{i requires j} [ 1 − chance that i's own rules replace it at t ]
//! ```
//!
//! That takes the calls of different steps to be independent, which they nearly are.

use opportune_model::{Calendar, Unit};

use crate::adaptive::part::plan::PartPlan;
use crate::adaptive::part::problem::PartProblem;
use crate::adaptive::prices::Pricing;

/// Makes the forecasts of the required parts anew, with those renewals.
pub(super) fn forecast_renewals(
    parts: &[PartProblem],
    plans: &mut [PartPlan],
    pricing: Pricing,
    calendar: &Calendar,
) {
    let unit = pricing.unit;
    let requirers: Vec<_> = (0..parts.len())
        .map(|part| requirers_of(unit, part))
        .collect();
    // A part has all the requirers of those that require it, so they come before it.
    let mut order: Vec<_> = (0..parts.len()).collect();
    order.retain(|&part| !requirers[part].is_empty());
    order.sort_by_key(|&part| requirers[part].len());
    for part in order {
        let renewals: Vec<_> = (0..unit.horizon())
            .map(|step| chance_that_any_is_replaced(plans, &requirers[part], step))
            .collect();
        plans[part].forecast_again(&parts[part], pricing, calendar, &renewals);
    }
}

/// Parts follow their own rules, so their calls for a replacement are independent.
pub(super) fn chance_that_any_is_replaced(plans: &[PartPlan], parts: &[usize], step: usize) -> f64 {
    let mut of_none = 1.0;
    for &part in parts {
        of_none *= 1.0 - plans[part].forecast.replaced[step].min(1.0);
    }
    1.0 - of_none
}

/// The other parts whose replacement requires that of `part`.
pub(super) fn requirers_of(unit: &Unit, part: usize) -> Vec<usize> {
    let mut others: Vec<_> = (0..unit.parts().len()).collect();
    others.retain(|&other| {
        other != part
            && !unit.parts()[other].requires.is_empty()
            && unit.replaced_with(other).contains(&part)
    });
    others
}
