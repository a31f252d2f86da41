//! What a fleet shares, as it was understood.

use std::ops::Range;

use opportune_model::{Resource, SharedLimit};
use opportune_tables::Case;

use crate::base::words;
use crate::sections::rules;
use crate::sections::sharing::terms;

/// A line for each stretch of steps with one campaign cost or one limit, and then for each budget.
pub(crate) fn lines(case: &Case) -> Vec<String> {
    let shared = case.shared_rules();
    let mut lines = Vec::new();
    let campaigns = shared.campaign_costs.iter().copied().enumerate();
    for (steps, cost) in stretches(campaigns.filter(|&(_, cost)| cost > 0.0)) {
        lines.push(format!(
            "a campaign costs {}{}",
            rules::money(case, cost),
            when(case, &steps)
        ));
    }
    let on = |resource| {
        shared
            .limits
            .iter()
            .filter(move |limit| limit.resource == resource)
    };
    let by_step = |resource| on(resource).map(|limit| (limit.steps.start, limit.limit));
    for (steps, places) in stretches(by_step(Resource::Stops)) {
        let units = words::count(places as usize, "unit");
        lines.push(format!(
            "at most {units} can be stopped at once{}",
            when(case, &steps)
        ));
    }
    for (steps, hours) in stretches(by_step(Resource::Hours)) {
        let step = case.clock().step_name();
        lines.push(format!(
            "all units together have {} a {step}{}",
            rules::hours(hours),
            when(case, &steps)
        ));
    }
    lines.extend(on(Resource::Money).map(|limit| budget(case, limit)));
    lines
}

fn budget(case: &Case, limit: &SharedLimit) -> String {
    let name = terms::name(case, limit);
    let left = rules::money(case, limit.limit);
    match limit.recorded > 0.0 {
        true => format!("{name} has {left} left after recorded work"),
        false => format!("{name} is {left}"),
    }
}

/// The runs of steps that have one value.
fn stretches(by_step: impl Iterator<Item = (usize, f64)>) -> Vec<(Range<usize>, f64)> {
    let by_step = Vec::from_iter(by_step);
    let runs = by_step.chunk_by(|a, b| a.0 + 1 == b.0 && a.1 == b.1);
    runs.map(|run| (run[0].0..run[0].0 + run.len(), run[0].1))
        .collect()
}

fn when(case: &Case, steps: &Range<usize>) -> String {
    match steps.len() == case.unit().horizon() {
        true => String::new(),
        false => format!(" {}", words::during(case.clock(), steps)),
    }
}
