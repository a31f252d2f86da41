//! Plans side by side.

use opportune_model::Cost;
use opportune_simulation::{PlanTotals, SimulatedTotals, Source};
use opportune_solver::Status;
use opportune_tables::{Case, Field, csv_text};
use serde_json::{Value, json};

use crate::document::{Bars, Document, Table};
use crate::words::{self, Money};
use crate::{Output, Units, inputs, no_plan, plan, rules};

/// The most broken rules that the text names for each plan; the JSON has them all.
const NAMED_VIOLATIONS: usize = 200;

/// A compared plan with its name and its distance from the optimum.
struct Row<'a> {
    name: String,
    plan: &'a PlanTotals,
    violations: Vec<String>,
}

impl Row<'_> {
    fn is_adaptive(&self) -> bool {
        matches!(self.plan.source, Source::Adaptive(_))
    }

    fn priced_by(&self) -> &'static str {
        match (self.plan.priced_by_simulation, self.plan.inspects) {
            (true, _) => "simulation",
            (false, true) if !self.is_adaptive() => "estimate",
            (false, _) => "exact",
        }
    }
}

/// The output of `compare`, from the `plans` summed over `units`, with a name for each of the user's.
/// `no_adaptive` has for each unit the reason, if any, why it has no adaptive plan.
pub fn compare(
    units: &Units,
    plans: &[PlanTotals],
    names: &[String],
    no_adaptive: &[Option<String>],
) -> Output {
    let (case, cases) = (units.first(), Vec::from_iter(units.planned()));
    let worded = |(unit, violation): &(usize, _)| {
        units.about(cases[*unit], &rules::violation(cases[*unit], violation))
    };
    let row = |plan| Row {
        name: name(plan, names),
        plan,
        violations: plan.violations.iter().map(worded).collect(),
    };
    let rows: Vec<_> = plans.iter().map(row).collect();
    let optimum = plans
        .iter()
        .take_while(|plan| matches!(plan.source, Source::User(_)))
        .count();
    let money = Money::new(plans[optimum].cost.total(), case.currency());
    let entries: Value = rows.iter().map(|row| row_json(row, units)).collect();
    let csv = csv(&entries);
    let no_adaptive = cases
        .iter()
        .zip(no_adaptive)
        .find_map(|(case, why)| Some(units.about(case, why.as_ref()?)));
    let mut summary = json!({ "plans": entries, "no_adaptive_plan": no_adaptive, "settings": plan::settings_json(case) });

    let mut document = Document::default();
    add_headline(&mut document, &rows, optimum, money);
    add_adaptive_headline(&mut document, &rows, money);
    no_plan::add_coverage(units, &mut document, &mut summary);
    add_totals(&mut document, units, &rows, money);
    if let Some(reason) = no_adaptive {
        // What follows a semicolon is advice for someone who asked for --adaptive.
        let reason = reason
            .rsplit_once("; ")
            .map_or(reason.as_str(), |(reason, _)| reason);
        document.text(format!("No adaptive plan: {reason}."));
    }
    add_simulated(
        &mut document,
        &rows,
        plans[optimum]
            .simulated
            .map(|simulated| simulated.total.mean),
        money,
    );
    add_parts(&mut document, case, &rows, money);
    for row in rows.iter().filter(|row| !row.violations.is_empty()) {
        document.heading(format!(
            "{} breaks {}",
            row.name,
            words::count(row.violations.len(), "rule")
        ));
        document.list(row.violations.iter().take(NAMED_VIOLATIONS).cloned(), 8);
    }
    inputs::add(&mut document, units);

    // An adaptive plan is not expected to come with a proof.
    let unproven = rows
        .iter()
        .filter(|row| row.plan.source != Source::Adaptive(Status::Searched));
    let unproven =
        unproven.filter(|row| status(row.plan).is_some_and(|status| status != Status::Optimal));
    let unproven = unproven.map(|row| {
        format!(
            "the \"{}\" is the best plan that was found, and is not proven best",
            row.name
        )
    });
    Output::new(document, summary)
        .titled(inputs::title("Comparison of plans", units))
        .with_table("comparison.csv", csv)
        .with_warnings(units.warnings([]))
        .with_warnings(unproven)
}

fn name(plan: &PlanTotals, names: &[String]) -> String {
    match plan.source {
        Source::User(position) => names.get(position).map_or("your plan", String::as_str),
        Source::Optimum(_) => "optimum",
        Source::OptimumWithoutInspections(_) => "optimum without inspections",
        Source::Adaptive(_) => "adaptive plan",
        Source::Overhaul(_) => "one overhaul",
        Source::OwnIntervals => "own intervals",
        _ => "run to failure",
    }
    .to_owned()
}

fn status(plan: &PlanTotals) -> Option<Status> {
    match plan.source {
        Source::Optimum(status)
        | Source::OptimumWithoutInspections(status)
        | Source::Adaptive(status) => Some(status),
        _ => None,
    }
}

/// The optimum against each of the user's plans, or else against the best usual practice.
fn add_headline(document: &mut Document, rows: &[Row], optimum: usize, money: Money) {
    let cost = |row: &Row| {
        row.plan
            .simulated
            .map_or(row.plan.cost.total(), |simulated| simulated.total.mean)
    };
    let practices = rows[optimum..]
        .iter()
        .filter(|row| status(row.plan).is_none() && row.violations.is_empty());
    let best_practice = practices
        .min_by(|a, b| cost(a).total_cmp(&cost(b)))
        .filter(|_| optimum == 0);
    for row in rows[..optimum].iter().chain(best_practice) {
        let is_exact = !row.plan.inspects && !rows[optimum].plan.inspects;
        let (extra, margin, own, basis) = match &row.plan.simulated {
            Some(simulated) if !is_exact => (
                simulated.extra.mean,
                simulated.extra.margin(),
                cost(row),
                "In simulation, the",
            ),
            _ => (
                row.plan.difference,
                1e-9 * row.plan.baseline.abs(),
                row.plan.cost.total(),
                "The",
            ),
        };
        let amount = format!(
            "{} ({})",
            money.full(extra.abs()),
            words::per_cent(extra.abs() / own)
        );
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
        document.text(format!(
            "{basis} optimum costs {verdict} \"{}\"{role}.",
            row.name
        ));
    }
}

/// Says so if the adaptive plan beats the optimum in simulation, and no plan that keeps the rules beats it.
fn add_adaptive_headline(document: &mut Document, rows: &[Row], money: Money) {
    let simulated = rows.iter().filter(|row| row.violations.is_empty());
    let mut ranked: Vec<_> = simulated
        .filter_map(|row| Some((row, row.plan.simulated?)))
        .collect();
    ranked.sort_by(|a, b| a.1.total.mean.total_cmp(&b.1.total.mean));
    let [(best, own), (second, other), ..] = ranked[..] else {
        return;
    };
    let (saving, optimum) = (-own.extra.mean, own.total.mean - own.extra.mean);
    if !best.is_adaptive() || saving <= own.extra.margin().max(1e-9 * optimum.abs()) {
        return;
    }
    let (amount, share) = (money.full(saving), words::per_cent(saving / optimum.abs()));
    document.text(match other.total.mean - own.total.mean > own.extra.margin().hypot(other.extra.margin()) {
        true => format!("The adaptive plan is the cheapest in simulation: {amount} ({share}) less than the optimum."),
        false => format!(
            "In simulation, the adaptive plan costs {amount} ({share}) less than the optimum, and \"{}\" comes close.",
            second.name
        ),
    });
}

fn signed(amount: f64, baseline: f64, money: Money) -> [String; 2] {
    let sign = if amount > 0.0 { "+" } else { "" };
    let share = if baseline == 0.0 {
        String::new()
    } else {
        format!("{sign}{}", words::per_cent(amount / baseline.abs()))
    };
    if amount == 0.0 {
        [String::new(), String::new()]
    } else {
        [format!("{sign}{}", money.bare(amount)), share]
    }
}

fn add_totals(document: &mut Document, units: &Units, rows: &[Row], money: Money) {
    let case = units.first();
    document.heading(plan::cost::heading(case));
    let mut table = Table::new([
        "Plan",
        ">Total",
        ">Against optimum",
        ">",
        ">Stops",
        ">Failures",
        "Priced",
    ]);
    for row in rows {
        let [amount, share] = signed(row.plan.difference, row.plan.baseline, money);
        let priced = match row.priced_by() {
            "exact" => "exactly",
            "estimate" => "by estimate",
            _ => "by simulation",
        };
        let priced = format!(
            "{priced}{}",
            if row.violations.is_empty() {
                ""
            } else {
                "; breaks rules"
            }
        );
        let (stops, failures) = (
            words::grouped(row.plan.stops as f64, 0),
            words::grouped(row.plan.failures, 2),
        );
        table.row([
            row.name.clone(),
            money.bare(row.plan.cost.total()),
            amount,
            share,
            stops,
            failures,
            priced,
        ]);
    }
    document.table(table);
    for row in rows {
        if let Source::Overhaul(period) = row.plan.source {
            let period = match units.is_fleet() {
                true => "of a unit together".to_owned(),
                false => format!("every {}", case.clock().duration(period)),
            };
            document.text(format!(
                "  One overhaul: all parts {period}. Own intervals: each part at its own best age."
            ));
        }
    }
    if rows.iter().any(|row| row.plan.priced_by_simulation) {
        document
            .text("  A plan that inspects more often, or earlier, than the estimate covers is priced by simulation,");
        document.text("  and set against the optimum's simulated cost.");
    }
}

fn add_simulated(document: &mut Document, rows: &[Row], optimum: Option<f64>, money: Money) {
    let (Some(optimum), Some(first)) = (optimum, &rows[0].plan.simulated) else {
        return;
    };
    document.heading(format!(
        "Simulated: {} on the same luck, acting on each inspection result",
        words::count(first.runs, "run")
    ));
    let mut table = Table::new([
        "Plan",
        ">Mean",
        ">± (95%)",
        ">Against optimum",
        ">",
        ">± (95%)",
        ">Stops",
    ]);
    for row in rows {
        let Some(simulation @ SimulatedTotals { extra, .. }) = row.plan.simulated else {
            continue;
        };
        let [amount, share] = signed(extra.mean, optimum, money);
        let margin = if amount.is_empty() {
            String::new()
        } else {
            money.bare(extra.margin())
        };
        let (mean, stops) = (simulation.total, words::grouped(simulation.stops, 1));
        table.row([
            row.name.clone(),
            money.bare(mean.mean),
            money.bare(mean.margin()),
            amount,
            share,
            margin,
            stops,
        ]);
    }
    document.table(table);
    if rows.iter().any(|row| row.plan.inspects) {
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

fn add_parts(document: &mut Document, case: &Case, rows: &[Row], money: Money) {
    let parts: Vec<_> = rows.iter().map(|row| cost_parts(&row.plan.cost)).collect();
    let used: Vec<_> = (0..parts[0].len())
        .filter(|&column| parts.iter().any(|parts| parts[column].1 != 0.0))
        .collect();
    if used.is_empty() {
        return;
    }
    document.heading("What each total is made of");
    let layer = |&column: &usize| {
        (
            parts[0][column].0.to_owned(),
            parts.iter().map(|parts| parts[column].1).collect(),
        )
    };
    document.bars(Bars {
        title: "The parts of each plan's cost".to_owned(),
        category_label: "plan".to_owned(),
        value_label: words::money_label("cost", case),
        categories: rows.iter().map(|row| row.name.clone()).collect(),
        layers: used.iter().map(layer).collect(),
        ticks: Some((
            "Total".to_owned(),
            rows.iter().map(|row| Some(row.plan.cost.total())).collect(),
        )),
    });
    let mut table = Table::new(
        ["Plan".to_owned()].into_iter().chain(
            used.iter()
                .map(|&column| format!(">{}", parts[0][column].0)),
        ),
    );
    for (row, parts) in rows.iter().zip(&parts) {
        table.row(
            [row.name.clone()]
                .into_iter()
                .chain(used.iter().map(|&column| money.bare(parts[column].1))),
        );
    }
    document.table(table);
}

fn row_json(row: &Row, units: &Units) -> Value {
    let mut entry = json!({
        "name": row.name,
        "feasible": row.violations.is_empty(),
        "violations": row.violations,
        "cost": plan::cost::json(&row.plan.cost),
        "priced_by": row.priced_by(),
        "stops": row.plan.stops,
        "expected_failures": row.plan.failures,
        "difference": row.plan.difference,
        "difference_percent": (row.plan.baseline != 0.0).then(|| 100.0 * row.plan.difference / row.plan.baseline.abs()),
    });
    if let Some(status) = status(row.plan) {
        entry["status"] = status.name().into();
    }
    if let Source::Overhaul(period) = row.plan.source
        && !units.is_fleet()
    {
        entry["period"] = period.into();
    }
    if let Some(SimulatedTotals {
        total,
        extra,
        stops,
        runs,
        ..
    }) = row.plan.simulated
    {
        entry["simulated"] = json!({
            "mean": total.mean,
            "standard_error": total.standard_error,
            "interval": [total.mean - total.margin(), total.mean + total.margin()],
            "difference": extra.mean,
            "difference_standard_error": extra.standard_error,
            "stops": stops,
            "runs": runs,
        });
    }
    entry
}

fn csv(entries: &Value) -> String {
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
    let line = |entry: &Value| {
        paths
            .iter()
            .map(|path| {
                entry
                    .pointer(&format!("/{path}"))
                    .map_or(Field::Empty, words::field)
            })
            .collect()
    };
    csv_text(
        &header.each_ref().map(String::as_str),
        entries.as_array().into_iter().flatten().map(line),
    )
}
