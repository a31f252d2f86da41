//! What a plan cost in simulation.

use std::collections::HashMap;

use opportune_model::Cost;
use opportune_simulation::{Breach, LongRunCost, Simulation};
use opportune_tables::Case;
use serde_json::{Value, json};

use crate::document::{Document, Table};
use crate::spending::{self, Spending};
use crate::words::{self, Money};
use crate::{Output, Units, distribution, inputs, no_plan, plan, rules};

const FAILURE_COLUMNS: [&str; 2] = ["component", "failures"];

/// How the simulated planner acted on what happened.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reaction {
    /// Kept every date.
    None,
    /// Moved replacements as the rules of the inspections say.
    Rules,
    /// Planned again after every inspection and evident failure.
    Replan,
    /// Followed the rules of an adaptive plan.
    AdaptiveRules,
    /// Made a new adaptive plan after every result, failure and stop.
    AdaptiveReplan,
}

impl Reaction {
    fn keyword(self) -> &'static str {
        match self {
            Self::None => "none",
            Self::Rules | Self::AdaptiveRules => "rules",
            Self::Replan | Self::AdaptiveReplan => "replan",
        }
    }

    fn is_adaptive(self) -> bool {
        matches!(self, Self::AdaptiveRules | Self::AdaptiveReplan)
    }

    fn meaning(self) -> &'static str {
        match self {
            Self::None => "Following the plan as written",
            Self::Rules => "Following the plan and acting on any inspection results",
            Self::Replan => "Planning again after each inspection and failure",
            Self::AdaptiveRules => "Following the rules of the adaptive plan",
            Self::AdaptiveReplan => "Planning adaptively after each result, failure and stop",
        }
    }
}

/// The output of `simulate`, from the sum over `units`. `estimates` are the own costs of their
/// plans, where the model covers them.
pub fn simulate(
    units: &Units,
    reaction: Reaction,
    simulation: &Simulation,
    estimates: &[Option<Cost>],
) -> Output {
    let case = units.first();
    let estimate = estimates
        .iter()
        .copied()
        .collect::<Option<Vec<_>>>()
        .map(plan::cost::sum);
    let mut coverage = json!({});
    let (total, runs) = (simulation.total, simulation.totals.len());
    let [p10, p50, p90] = simulation.quantiles([0.1, 0.5, 0.9]);
    let money = Money::new(total.mean, case.currency());
    let mut document = Document::default();
    document.text(format!(
        "{} costs {} on average.",
        reaction.meaning(),
        money.full(total.mean)
    ));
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
    if let Some(own) = estimate.filter(|_| reaction.is_adaptive()) {
        document.text(format!(
            "The plan's own cost, for keeping to its rules, is {}.",
            money.full(own.total())
        ));
    }
    if let Some(shared) = simulation.shared_stops {
        let (saved, sum) = (money.full(shared), money.bare(total.mean + shared));
        document.text(format!(
            "Extra stops that parts shared saved {saved}; without that, the mean is {sum}."
        ));
        coverage["shared_stops"] = shared.into();
    }
    no_plan::add_coverage(units, &mut document, &mut coverage);
    let (unit, totals) = (case.clone(), simulation.totals.clone());
    document.on_page(move |page| {
        if let Some(bars) = distribution::bars(&unit, &totals) {
            page.heading("How much the cost can vary");
            page.bars(bars);
        }
    });
    document.heading(plan::cost::heading(case));
    let title = if reaction.is_adaptive() {
        ">The plan's own cost"
    } else {
        ">The plan's own estimate"
    };
    add_costs(
        &mut document,
        case,
        &simulation.cost,
        estimate.map(|cost| (title, cost)),
        money,
    );
    let who = if units.is_fleet() {
        "The units stop"
    } else {
        "The unit stops"
    };
    document.text(format!(
        "  {who} for planned work {} times on average.",
        words::grouped(simulation.stops, 1)
    ));
    let broken = add_breaches(
        &mut document,
        units,
        &simulation.broken_rules,
        ">Share of runs",
        words::chance,
    );
    document.heading("Failures over the horizon");
    let failures = add_failures(&mut document, units, &simulation.failures);

    let spending = Spending {
        work: &simulation.work_by_step,
        losses: &simulation.losses_by_step,
    };
    let spending = spending.add(&mut document, case, money);
    inputs::add(&mut document, units);

    let summary = json!({
        "mean": total.mean,
        "standard_error": total.standard_error,
        "p10": p10,
        "p50": p50,
        "p90": p90,
        "runs": runs,
        "react": reaction.keyword(),
        "adaptive": reaction.is_adaptive(),
        "cost": plan::cost::json(&simulation.cost),
        "estimate": estimate.as_ref().map(plan::cost::json),
        "stops": simulation.stops,
        "failures": failures,
        "broken_rules": broken,
        "spending": spending,
        "settings": plan::settings_json(case),
    });
    let main = words::records_csv(
        &[
            "mean",
            "standard_error",
            "p10",
            "p50",
            "p90",
            "runs",
            "react",
        ],
        [&summary],
    );
    Output::new(document, words::joined(summary, coverage))
        .titled(inputs::title("Simulation", units))
        .with_table("simulation.csv", main)
        .with_table("spending.csv", spending::csv(&spending))
        .with_table(
            "failures.csv",
            words::records_csv(&FAILURE_COLUMNS, &failures),
        )
        .with_warnings(warnings(units, simulation.unproven_plans))
}

/// The output of `simulate --steps`.
pub fn simulate_long_run(units: &Units, reaction: Reaction, long_run: &LongRunCost) -> Output {
    let (case, mut coverage) = (units.first(), json!({}));
    let (total, step) = (long_run.total, case.clock().step_name());
    let money = Money::new(total.mean, case.currency());
    let mut document = Document::default();
    document.text(format!(
        "{} costs {} a {step} in the long run.",
        reaction.meaning(),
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
        "react": reaction.keyword(),
        "adaptive": reaction.is_adaptive(),
        "cost": plan::cost::json(&long_run.cost),
        "stops": long_run.stops,
        "failures": failures,
        "broken_rules": broken,
        "settings": plan::settings_json(case),
    });
    let main = words::records_csv(
        &["cost_per_step", "standard_error", "steps", "react"],
        [&summary],
    );
    Output::new(document, words::joined(summary, coverage))
        .titled(inputs::title("Long-run simulation", units))
        .with_table("simulation.csv", main)
        .with_table(
            "failures.csv",
            words::records_csv(&FAILURE_COLUMNS, &failures),
        )
        .with_warnings(warnings(units, long_run.unproven_plans))
}

/// The `simulated` cost, and `beside` it another under its own title.
fn add_costs(
    document: &mut Document,
    case: &Case,
    simulated: &Cost,
    beside: Option<(&str, Cost)>,
    money: Money,
) {
    let (title, estimate) = beside.unzip();
    let amounts = |cost: &Cost| {
        [
            cost.replacement,
            cost.inspection,
            cost.occasion,
            cost.risk,
            cost.information,
            cost.end,
            cost.total(),
        ]
    };
    let labels = [
        "Replacements",
        "Inspections",
        plan::cost::occasion_label(case),
        "Failures and running",
        "Acting on inspection results",
        "Wear left at the end",
        "Total",
    ];
    let columns: Vec<_> = [simulated]
        .into_iter()
        .chain(&estimate)
        .map(amounts)
        .collect();
    let mut table = Table::new(["", ">Simulated"].into_iter().chain(title));
    for (line, label) in labels.into_iter().enumerate() {
        let cell = |column: &[f64; 7]| {
            if column[line] == 0.0 && label != "Total" {
                String::new()
            } else {
                money.bare(column[line])
            }
        };
        let cells: Vec<_> = columns.iter().map(cell).collect();
        if cells.iter().any(|cell| !cell.is_empty()) {
            table.row([label.to_owned()].into_iter().chain(cells));
        }
    }
    document.table(table);
}

/// Parts of one name are summed over the units.
fn add_failures(document: &mut Document, units: &Units, failures: &[f64]) -> Vec<Value> {
    let (mut by_name, mut positions) = (Vec::new(), HashMap::new());
    for (part, failures) in units
        .planned()
        .flat_map(|case| case.unit().parts())
        .zip(failures)
    {
        let position = *positions.entry(&part.name).or_insert_with(|| {
            by_name.push((&part.name, 0.0));
            by_name.len() - 1
        });
        by_name[position].1 += failures;
    }
    let records = by_name
        .iter()
        .map(|(name, failures)| json!({ "component": name, "failures": failures }))
        .collect();
    by_name.sort_by(|a: &(_, f64), b| b.1.total_cmp(&a.1));
    let decimals = if by_name[0].1 < 0.1 { 4 } else { 2 };
    let mut table = Table::new(["Part", ">Failures"]);
    by_name
        .into_iter()
        .for_each(|(name, failures)| table.row([name.clone(), words::grouped(failures, decimals)]));
    table.brief_rows = 12;
    document.table(table);
    records
}

/// How often each rule was broken, from its sum over the units.
fn add_breaches(
    document: &mut Document,
    units: &Units,
    breaches: &[(Breach, f64)],
    measure: &str,
    shown: fn(f64) -> String,
) -> Vec<Value> {
    let (case, planned) = (units.first(), units.planned().count() as f64);
    let (mut table, mut records) = (Table::new(["Rule", measure]), Vec::new());
    for &(breach, sum) in breaches {
        let (rule, text, period) = match breach {
            Breach::Budget(budget) => {
                let period =
                    words::json_period(case.clock(), &case.unit().site().budgets[budget].steps);
                ("budget", rules::budget_name(case, budget), period)
            }
            Breach::Hours => ("hours", "the crew's hours".to_owned(), Value::Null),
            Breach::MaxLife => ("max_life", "a part's max_life".to_owned(), Value::Null),
            Breach::MinLife => ("min_life", "a part's min_life".to_owned(), Value::Null),
            _ => ("other", "another rule".to_owned(), Value::Null),
        };
        records.push(words::joined(
            json!({ "rule": rule, "text": text, "frequency": sum / planned }),
            period,
        ));
        table.row([text, shown(sum / planned)]);
    }
    if !records.is_empty() {
        document.heading(format!(
            "Rules that were broken{}",
            if units.is_fleet() {
                ", for the average unit"
            } else {
                ""
            }
        ));
        document.table(table);
    }
    records
}

fn warnings(units: &Units, unproven_plans: usize) -> Vec<String> {
    let mut warnings = units.warnings([]);
    if unproven_plans > 0 {
        warnings.push(
            "some of the plans made along the way were not proven best in time, so another run may differ".into(),
        );
    }
    warnings
}
