//! The cost per step in the long run.

use opportune_simulation::LongRunCost;
use serde_json::json;

use crate::base::document::Document;
use crate::base::fields;
use crate::base::words::{self, Money};
use crate::render::output::Output;
use crate::results::simulate::planner::{Planner, warnings};
use crate::results::simulate::tables::{add_breaches, add_costs, add_failures, failures_csv};
use crate::sections::units::Units;
use crate::sections::{cost, inputs, no_plan};

pub(crate) fn output(units: &Units, planner: Planner, long_run: &LongRunCost) -> Output {
    let case = units.first();
    let mut coverage = json!({});
    let total = long_run.total;
    let step = case.clock().step_name();
    let money = Money::new(total.mean, case.currency());
    let mut document = Document::default();
    document.text(format!(
        "{} costs {} a {step} in the long run.",
        planner.meaning(),
        money.full(total.mean)
    ));
    document.text(format!(
        "That is the mean of {}, with a standard error of {}.",
        words::count(long_run.steps, step),
        words::number(total.standard_error)
    ));
    no_plan::add_coverage(units, &mut document, &mut coverage);
    document.heading(format!("Cost a {step}, not discounted"));
    add_costs(&mut document, case, &long_run.cost, None, money);
    let broken = add_breaches(
        &mut document,
        units,
        &long_run.broken_rules,
        &format!(">Times a {step}"),
        words::number,
    );
    document.heading(format!("Failures a {step}"));
    let failures = add_failures(&mut document, units, &long_run.failures);
    inputs::add(&mut document, units);

    let summary = json!({
        "cost_per_step": total.mean,
        "standard_error": total.standard_error,
        "steps": long_run.steps,
        "react": planner.keyword(),
        "adaptive": planner.is_adaptive,
        "model": fields::model_name(planner.is_adaptive),
        "cost": cost::json(&long_run.cost),
        "stops": long_run.stops,
        "failures": failures,
        "broken_rules": broken,
        "settings": inputs::settings_json(case),
    });
    let main = fields::records_csv(
        &["cost_per_step", "standard_error", "steps", "react"],
        [&summary],
    );
    Output::new(document, fields::joined(summary, coverage))
        .titled(inputs::title("Long-run simulation", units))
        .with_table("simulation.csv", main)
        .with_table("failures.csv", failures_csv(&failures))
        .with_warnings(warnings(units, long_run.unproven_plans))
}
