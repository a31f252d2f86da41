//! What a plan cost in simulation.

use opportune_model::{Cost, Model};
use opportune_simulation::{Conduct, LongRunCost, Simulation};
use opportune_tables::{Case, Field, csv_text};
use serde_json::{Value, json};

use crate::document::{Document, Table};
use crate::periods::periods;
use crate::words::{self, Money};
use crate::{Output, plan};

/// The `--react` keyword of a conduct, and what it means.
fn reaction(conduct: Conduct) -> (&'static str, &'static str) {
    match conduct {
        Conduct::AsWritten(_) | Conduct::RollingAsWritten(_) => ("none", "Following the plan as written"),
        Conduct::ByRules(_) | Conduct::RollingByRules(_) => ("rules", "Following the plan and its inspection rules"),
        _ => ("replan", "Planning again after each inspection and failure"),
    }
}

/// The output of `simulate`. `estimate` is the plan's own cost, if the model covers it.
pub fn simulate(
    case: &Case,
    model: &Model,
    conduct: Conduct,
    simulation: &Simulation,
    estimate: Option<Cost>,
) -> Output {
    let (total, runs) = (simulation.total, simulation.totals.len());
    let [p10, p50, p90] = simulation.quantiles([0.1, 0.5, 0.9]);
    let money = Money::new(total.mean, case.currency());
    let mut document = Document::default();
    document.text(format!("{} costs {} on average.", reaction(conduct).1, money.full(total.mean)));
    document.text(format!(
        "That is the mean of {}, with a standard error of {}.",
        words::count(runs, "run"),
        money.bare(total.standard_error)
    ));
    document.text(format!(
        "One run in ten costs {} or less, half cost {} or less, and one in ten over {}.",
        money.bare(p10),
        money.bare(p50),
        money.bare(p90)
    ));
    document.heading(plan::cost::heading(case));
    add_costs(&mut document, &simulation.cost, estimate, money);
    document.text(format!("  The unit stops for planned work {:.1} times on average.", simulation.stops));
    document.heading("Failures over the horizon");
    let failures = add_failures(&mut document, case, &simulation.failures);

    document.heading("Spending, on average and not discounted");
    let mut table = Table::new(["Period", ">Planned work", ">Failures and running", ">Total"]);
    let mut spending = Vec::new();
    for period in periods(case.clock(), case.unit().horizon()) {
        let (work, losses) = (period.sum(&simulation.work_by_step), period.sum(&simulation.losses_by_step));
        table.row([period.label.clone(), money.bare(work), money.bare(losses), money.bare(work + losses)]);
        let [from, to] = [period.steps.start, period.steps.end - 1].map(|step| case.clock().number(step as i64));
        spending.push(json!({ "period": period.label, "from": from, "to": to, "planned": work, "unplanned": losses, "total": work + losses }));
    }
    document.table(table);

    let summary = json!({
        "mean": total.mean,
        "standard_error": total.standard_error,
        "p10": p10,
        "p50": p50,
        "p90": p90,
        "runs": runs,
        "react": reaction(conduct).0,
        "cost": plan::cost::json(&simulation.cost),
        "estimate": estimate.as_ref().map(plan::cost::json),
        "stops": simulation.stops,
        "failures": failures,
        "spending": spending,
        "settings": plan::settings_json(case),
    });
    let main = words::records_csv(&["mean", "standard_error", "p10", "p50", "p90", "runs", "react"], [&summary]);
    Output::new(document, summary)
        .with_table("simulation.csv", main)
        .with_table(
            "spending.csv",
            words::records_csv(&["period", "from", "to", "planned", "unplanned", "total"], &spending),
        )
        .with_table("failures.csv", failures_csv(case, &simulation.failures))
        .with_warnings(warnings(case, model, simulation.unproven_plans))
}

/// The output of `simulate --steps`.
pub fn simulate_long_run(case: &Case, model: &Model, conduct: Conduct, long_run: &LongRunCost) -> Output {
    let (total, step) = (long_run.total, case.clock().step_name());
    let money = Money::new(total.mean, case.currency());
    let mut document = Document::default();
    document.text(format!("{} costs {} a {step} in the long run.", reaction(conduct).1, money.full(total.mean)));
    document.text(format!(
        "That is the mean of {}, with a standard error of {}.",
        words::count(long_run.steps, step),
        words::number(total.standard_error)
    ));
    document.heading(format!("Cost a {step}, not discounted"));
    add_costs(&mut document, &long_run.cost, None, money);
    document.heading(format!("Failures a {step}"));
    let failures = add_failures(&mut document, case, &long_run.failures);

    let summary = json!({
        "cost_per_step": total.mean,
        "standard_error": total.standard_error,
        "steps": long_run.steps,
        "react": reaction(conduct).0,
        "cost": plan::cost::json(&long_run.cost),
        "stops": long_run.stops,
        "failures": failures,
        "settings": plan::settings_json(case),
    });
    let main = words::records_csv(&["cost_per_step", "standard_error", "steps", "react"], [&summary]);
    Output::new(document, summary)
        .with_table("simulation.csv", main)
        .with_table("failures.csv", failures_csv(case, &long_run.failures))
        .with_warnings(warnings(case, model, long_run.unproven_plans))
}

fn add_costs(document: &mut Document, simulated: &Cost, estimate: Option<Cost>, money: Money) {
    let amounts = |cost: &Cost| {
        [cost.replacement, cost.inspection, cost.occasion, cost.risk, cost.information, cost.end, cost.total()]
    };
    let labels = [
        "Replacements",
        "Inspections",
        "Stops",
        "Failures and running",
        "Acting on inspection results",
        "Wear left at the end",
        "Total",
    ];
    let columns: Vec<_> = [simulated].into_iter().chain(&estimate).map(amounts).collect();
    let mut table = Table::new(&["", ">Simulated", ">The plan's own estimate"][..=columns.len()]);
    for (line, label) in labels.into_iter().enumerate() {
        let cell = |column: &[f64; 7]| {
            if column[line] == 0.0 && label != "Total" { String::new() } else { money.bare(column[line]) }
        };
        let cells: Vec<_> = columns.iter().map(cell).collect();
        if cells.iter().any(|cell| !cell.is_empty()) {
            table.row([label.to_owned()].into_iter().chain(cells));
        }
    }
    document.table(table);
}

fn add_failures(document: &mut Document, case: &Case, failures: &[f64]) -> Value {
    let mut by_part: Vec<_> = case.unit().parts().iter().zip(failures).collect();
    let records =
        by_part.iter().map(|(part, failures)| json!({ "component": part.name, "failures": failures })).collect();
    by_part.sort_by(|a, b| b.1.total_cmp(a.1));
    let decimals = if by_part[0].1 < &0.1 { 4 } else { 2 };
    let mut table = Table::new(["Part", ">Failures"]);
    by_part
        .into_iter()
        .for_each(|(part, &failures)| table.row([part.name.clone(), words::grouped(failures, decimals)]));
    table.brief_rows = 12;
    document.table(table);
    records
}

fn failures_csv(case: &Case, failures: &[f64]) -> String {
    let rows = case
        .unit()
        .parts()
        .iter()
        .zip(failures)
        .map(|(part, &failures)| vec![Field::Text(part.name.clone()), Field::Number(failures)]);
    csv_text(&["component", "failures"], rows)
}

fn warnings(case: &Case, model: &Model, unproven_plans: usize) -> Vec<String> {
    let mut warnings = words::case_warnings(case, model, Vec::new());
    if unproven_plans > 0 {
        warnings.push(
            "some of the plans made along the way were not proven best in time, so another run may differ".into(),
        );
    }
    warnings
}
