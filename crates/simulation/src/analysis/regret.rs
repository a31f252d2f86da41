//! What following one plan costs above following another.

use opportune_model::Model;
use opportune_solver::SolveError;

use super::estimate::Estimate;
use super::price::inspects;
use super::replications::simulate;
use super::sampling::Sampling;
use crate::policies::execution::ExecutionPolicy;

#[doc(hidden)]
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct PlanRegret {
    pub loss: f64,
    /// Half the width of its 95% confidence interval, unless it is exact.
    pub margin: Option<f64>,
    pub simulated_best: Option<f64>,
}

/// The cost of the `kept` policy, which may have been made for other laws, above that of the `best`
/// one. It is exact for dates with no inspections, and otherwise on common random numbers.
///
/// # Errors
/// If the unit is too large for the adaptive basis.
#[doc(hidden)]
pub fn regret(
    model: &Model,
    kept: ExecutionPolicy,
    best: ExecutionPolicy,
    sampling: &Sampling,
) -> Result<PlanRegret, SolveError> {
    if let (ExecutionPolicy::ByRules(kept), ExecutionPolicy::ByRules(best)) = (kept, best)
        && !inspects(kept)
        && !inspects(best)
    {
        return Ok(PlanRegret {
            loss: model.evaluate(kept).cost.total() - model.evaluate(best).cost.total(),
            margin: None,
            simulated_best: None,
        });
    }
    let best = simulate(model, best, &sampling.for_next_of(2))?;
    let kept = simulate(model, kept, sampling)?;
    let loss = Estimate::of_differences(&kept.totals, &best.totals);
    Ok(PlanRegret {
        loss: loss.mean,
        margin: Some(loss.margin()),
        simulated_best: Some(best.total.mean),
    })
}
