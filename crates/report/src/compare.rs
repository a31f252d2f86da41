//! Plans side by side.

use opportune_model::{Cost, Model};
use opportune_simulation::{Compared, Comparison, Source};
use opportune_solver::Status;
use opportune_tables::{Case, Field, csv_text};
use serde_json::{Value, json};

use crate::document::{Document, Table};
use crate::words::{self, Money};
use crate::{Output, plan};

/// The most broken rules that the text names for each plan; the JSON has them all.
const NAMED_VIOLATIONS: usize = 200;

/// A compared plan with its name and its distance from the optimum.
struct Row<'a> {
    name: String,
    plan: &'a Compared,
    violations: Vec<String>,
    /// Like is set against like: a simulated price against the optimum's simulated cost.
    baseline: f64,
}

impl Row<'_> {
    fn difference(&self) -> f64 {
        self.plan.price.cost.total() - self.baseline
    }

    fn priced_by(&self) -> &'static str {
        match (self.plan.price.simulated, self.plan.inspects()) {
            (true, _) => "simulation",
            (false, true) => "estimate",
            (false, false) => "exact",
        }
    }
}

/// The output of `compare`, with a name for each of the user's plans.
pub fn compare(case: &Case, model: &Model, comparison: &Comparison, names: &[String]) -> Output {
    let optimum = &comparison.plans[comparison.optimum];
    let simulated_optimum = optimum.simulated.as_ref().map(|(simulation, _)| simulation.total.mean);
    let row = |plan| Row {
        name: name(plan, names),
        plan,
        violations: plan.price.violations.iter().map(|violation| words::violation(case, violation)).collect(),
        baseline: simulated_optimum.filter(|_| plan.price.simulated).unwrap_or(optimum.price.cost.total()),
    };
    let rows: Vec<_> = comparison.plans.iter().map(row).collect();
    let money = Money::new(optimum.price.cost.total(), case.currency());

    let mut document = Document::default();
    add_headline(&mut document, &rows, comparison.optimum, money);
    add_totals(&mut document, case, &rows, money);
    add_simulated(&mut document, &rows, simulated_optimum, money);
    add_parts(&mut document, &rows, money);
    for row in rows.iter().filter(|row| !row.violations.is_empty()) {
        document.heading(format!("{} breaks {}", row.name, words::count(row.violations.len(), "rule")));
        let mut table = Table::new([""]);
        row.violations.iter().take(NAMED_VIOLATIONS).for_each(|violation| table.row([violation]));
        table.brief_rows = 8;
        document.table(table);
    }

    let unproven = rows.iter().filter(|row| status(row.plan).is_some_and(|status| status != Status::Optimal));
    let unproven =
        unproven.map(|row| format!("the \"{}\" is the best plan that was found, and is not proven best", row.name));
    let summary =
        json!({ "plans": rows.iter().map(row_json).collect::<Value>(), "settings": plan::settings_json(case) });
    Output::new(document, summary)
        .with_table("comparison.csv", csv(&rows))
        .with_warnings(words::case_warnings(case, model, Vec::new()))
        .with_warnings(unproven)
}

fn name(plan: &Compared, names: &[String]) -> String {
    match plan.source {
        Source::User(position) => names.get(position).map_or("your plan", String::as_str),
        Source::Optimum(_) => "optimum",
        Source::OptimumWithoutInspections(_) => "optimum without inspections",
        Source::Overhaul(_) => "one overhaul",
        Source::OwnIntervals => "own intervals",
        _ => "run to failure",
    }
    .to_owned()
}

fn status(plan: &Compared) -> Option<Status> {
    match plan.source {
        Source::Optimum(status) | Source::OptimumWithoutInspections(status) => Some(status),
        _ => None,
    }
}

/// The optimum against each of the user's plans, or else against the best usual practice.
fn add_headline(document: &mut Document, rows: &[Row], optimum: usize, money: Money) {
    let cost = |row: &Row| {
        row.plan.simulated.as_ref().map_or(row.plan.price.cost.total(), |(simulation, _)| simulation.total.mean)
    };
    let practices = rows[optimum..].iter().filter(|row| status(row.plan).is_none() && row.violations.is_empty());
    let best_practice = practices.min_by(|a, b| cost(a).total_cmp(&cost(b))).filter(|_| optimum == 0);
    for row in rows[..optimum].iter().chain(best_practice) {
        let is_exact = !row.plan.inspects() && !rows[optimum].plan.inspects();
        let (extra, margin, own, basis) = match &row.plan.simulated {
            Some((_, extra)) if !is_exact => (extra.mean, extra.margin(), cost(row), "In simulation, the"),
            _ => (row.difference(), 1e-9 * row.baseline.abs(), row.plan.price.cost.total(), "The"),
        };
        let amount = format!("{} ({})", money.full(extra.abs()), words::per_cent(extra.abs() / own));
        let verdict = match extra {
            _ if extra.abs() <= margin => "about the same as".to_owned(),
            ..0.0 => format!("{amount} more than"),
            _ => format!("{amount} less than"),
        };
        let role = if optimum == 0 {
            ", the best usual practice"
        } else if row.violations.is_empty() {
            ""
        } else {
            ", which breaks rules"
        };
        document.text(format!("{basis} optimum costs {verdict} \"{}\"{role}.", row.name));
    }
}

fn signed(amount: f64, baseline: f64, money: Money) -> [String; 2] {
    let sign = if amount > 0.0 { "+" } else { "" };
    let share =
        if baseline == 0.0 { String::new() } else { format!("{sign}{}", words::per_cent(amount / baseline.abs())) };
    if amount == 0.0 { [String::new(), String::new()] } else { [format!("{sign}{}", money.bare(amount)), share] }
}

fn add_totals(document: &mut Document, case: &Case, rows: &[Row], money: Money) {
    document.heading(plan::cost::heading(case));
    let mut table = Table::new(["Plan", ">Total", ">Against optimum", ">", ">Stops", ">Failures", "Priced"]);
    for row in rows {
        let [amount, share] = signed(row.difference(), row.baseline, money);
        let priced = match row.priced_by() {
            "exact" => "exactly",
            "estimate" => "by estimate",
            _ => "by simulation",
        };
        let priced = format!("{priced}{}", if row.violations.is_empty() { "" } else { "; breaks rules" });
        let (stops, failures) = (row.plan.plan.stops().len().to_string(), format!("{:.2}", row.plan.failures));
        table.row([row.name.clone(), money.bare(row.plan.price.cost.total()), amount, share, stops, failures, priced]);
    }
    document.table(table);
    for row in rows {
        if let Source::Overhaul(period) = row.plan.source {
            let period = case.clock().duration(period);
            document.text(format!(
                "  One overhaul: all parts every {period}. Own intervals: each part at its own best age."
            ));
        }
    }
    if rows.iter().any(|row| row.plan.price.simulated) {
        document
            .text("  A plan that inspects more often, or earlier, than the estimate covers is priced by simulation,");
        document.text("  and set against the optimum's simulated cost.");
    }
}

fn add_simulated(document: &mut Document, rows: &[Row], optimum: Option<f64>, money: Money) {
    let (Some(optimum), Some((first, _))) = (optimum, &rows[0].plan.simulated) else { return };
    document.heading(format!(
        "Simulated: {} on the same luck, acting on each inspection result",
        words::count(first.totals.len(), "run")
    ));
    let mut table = Table::new(["Plan", ">Mean", ">± (95%)", ">Against optimum", ">", ">± (95%)", ">Stops"]);
    for row in rows {
        let Some((simulation, extra)) = &row.plan.simulated else { continue };
        let [amount, share] = signed(extra.mean, optimum, money);
        let margin = if amount.is_empty() { String::new() } else { money.bare(extra.margin()) };
        let (mean, stops) = (simulation.total, format!("{:.1}", simulation.stops));
        table.row([row.name.clone(), money.bare(mean.mean), money.bare(mean.margin()), amount, share, margin, stops]);
    }
    document.table(table);
    if rows.iter().any(|row| row.plan.inspects()) {
        document.text("  This pays for the stops that moved replacements need, so it is the fairer comparison.");
    }
}

fn cost_parts(cost: &Cost) -> [(&'static str, f64); 6] {
    [
        ("Replacing", cost.replacement),
        ("Inspecting", cost.inspection),
        ("Stops", cost.occasion),
        ("Failures", cost.risk),
        ("Reacting", cost.information),
        ("Wear left", cost.end),
    ]
}

fn add_parts(document: &mut Document, rows: &[Row], money: Money) {
    document.heading("What each total is made of");
    let parts: Vec<_> = rows.iter().map(|row| cost_parts(&row.plan.price.cost)).collect();
    let used: Vec<_> = (0..parts[0].len()).filter(|&column| parts.iter().any(|parts| parts[column].1 != 0.0)).collect();
    let mut table = Table::new(
        ["Plan".to_owned()].into_iter().chain(used.iter().map(|&column| format!(">{}", parts[0][column].0))),
    );
    for (row, parts) in rows.iter().zip(&parts) {
        table.row([row.name.clone()].into_iter().chain(used.iter().map(|&column| money.bare(parts[column].1))));
    }
    document.table(table);
}

fn row_json(row: &Row) -> Value {
    let mut entry = json!({
        "name": row.name,
        "feasible": row.violations.is_empty(),
        "violations": row.violations,
        "cost": plan::cost::json(&row.plan.price.cost),
        "priced_by": row.priced_by(),
        "stops": row.plan.plan.stops().len(),
        "expected_failures": row.plan.failures,
        "difference": row.difference(),
        "difference_percent": (row.baseline != 0.0).then(|| 100.0 * row.difference() / row.baseline.abs()),
    });
    if let Some(status) = status(row.plan) {
        entry["status"] = status.name().into();
    }
    if let Source::Overhaul(period) = row.plan.source {
        entry["period"] = period.into();
    }
    if let Some((simulation, extra)) = &row.plan.simulated {
        let total = simulation.total;
        entry["simulated"] = json!({
            "mean": total.mean,
            "standard_error": total.standard_error,
            "interval": [total.mean - total.margin(), total.mean + total.margin()],
            "difference": extra.mean,
            "difference_standard_error": extra.standard_error,
            "stops": simulation.stops,
            "runs": simulation.totals.len(),
        });
    }
    entry
}

fn csv(rows: &[Row]) -> String {
    let paths = [
        "name",
        "feasible",
        "priced_by",
        "cost/total",
        "cost/replacement",
        "cost/inspection",
        "cost/occasion",
        "cost/risk",
        "cost/information",
        "cost/end",
        "stops",
        "expected_failures",
        "difference",
        "difference_percent",
        "simulated/mean",
        "simulated/standard_error",
        "simulated/difference",
    ];
    let header = paths.map(|path| path.trim_start_matches("cost/").replace('/', "_"));
    let line = |row: &Row| {
        let entry = row_json(row);
        paths.iter().map(|path| entry.pointer(&format!("/{path}")).map_or(Field::Empty, words::field)).collect()
    };
    csv_text(&header.each_ref().map(String::as_str), rows.iter().map(line))
}
