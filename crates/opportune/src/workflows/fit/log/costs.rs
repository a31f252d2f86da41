//! What work on a kind of part costs.

use opportune_tables::Renewal;

use crate::workflows::fit::log::outcome::FoundCost;

/// A cost that is `given`, or else the mean of the `renewals` that `have_failed` or have not. A job
/// that is booked at nothing has not been costed.
pub(super) fn found_cost(
    given: Option<f64>,
    renewals: &[Renewal],
    have_failed: bool,
) -> Option<FoundCost> {
    if let Some(amount) = given {
        return Some(FoundCost { amount, jobs: None });
    }
    let of_kind = renewals.iter().filter(|own| own.has_failed == have_failed);
    let costs = of_kind
        .filter_map(|own| own.cost)
        .filter(|&cost| cost > 0.0);
    let jobs = costs.clone().count();
    (jobs > 0).then(|| FoundCost {
        amount: costs.sum::<f64>() / jobs as f64,
        jobs: Some(jobs),
    })
}
