//! The whole output for a `stages` study, with its warnings.

use opportune_policy::stages::{Solution, Study};

use crate::base::words;
use crate::render::output::Output;
use crate::results::study::stages::policies::{optima, policies};
use crate::results::study::stages::{charts, data, text};

/// The output of a `stages` study.
pub fn stages_study(study: &Study, solution: &Solution) -> Output {
    let mut document = text::document(study, solution);
    charts::add(&mut document, study, solution);
    Output::new(document, data::summary(study, solution))
        .titled("Study of inspection and maintenance by stage")
        .with_table("policy.csv", data::policy_csv(solution))
        .with_table("sweep.csv", data::sweep_csv(solution))
        .with_warnings(warnings(solution))
}

fn warnings(solution: &Solution) -> Vec<String> {
    let mut warnings = Vec::new();
    for (name, policy) in optima(solution) {
        let name = name.to_lowercase();
        if !policy.converged {
            warnings.push(format!(
                "with {name}, policy iteration did not converge; a better policy may exist"
            ));
        }
        if let Some(run) = policy.value_iteration.as_ref().filter(|run| !run.converged) {
            warnings.push(format!(
                "with {name}, value iteration did not converge in {}, so its bounds are wide; the \
                 policy and its figures don't depend on it. Raise iteration.limit for closer \
                 bounds",
                words::count(run.bounds.iteration, "iteration")
            ));
        }
    }
    if solution
        .curve
        .iter()
        .chain(&solution.sweep)
        .any(|point| !point.best.converged)
    {
        warnings.push(
            "policy iteration did not converge at every inspection rate; better actions may exist"
                .into(),
        );
    }
    if policies(solution)
        .iter()
        .any(|(_, policy)| policy.performance.availability == 0.0)
    {
        warnings.push(
            "keeping the unit down for inspection costs less than running it; give \
             downtime_costs.inspect the value of the lost service"
                .into(),
        );
    }
    warnings
}
