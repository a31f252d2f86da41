//! A plan, and how it holds up as one input changes.

use opportune::{NoPlan, SweepPoint, SweptInput, UnitPlan};
use opportune_simulation::Keeping;
use opportune_solver::Status;
use opportune_tables::Case;
use serde_json::{Value, json};

use crate::base::document::{Chart, Paper, Table};
use crate::base::fields;
use crate::base::words::{self, Money};
use crate::render::output::Output;
use crate::results::plan::frame::Frame;
use crate::results::plan::output as plan;
use crate::sections::units::Units;
use crate::sections::{no_plan, rules};

/// The notes that a brief text shows.
const BRIEF_NOTES: usize = 12;

const COLUMNS: [&str; 10] = [
    "value",
    "status",
    "cost",
    "gap",
    "stops",
    "first_step",
    "first_date",
    "base_plan",
    "base_cost",
    "loss",
];

/// The `base` plan of one unit, and a point for each value of `input`.
pub(crate) fn output(
    units: &Units,
    base: UnitPlan,
    frame: &Frame,
    input: &SweptInput,
    points: &[SweepPoint],
) -> Output {
    let case = base.case.clone();
    let is_adaptive = base.adaptive.is_some();
    let largest = points
        .iter()
        .filter_map(best_cost)
        .fold(base.cost.total(), f64::max);
    let money = Money::new(largest, case.currency());
    let mut remarks = Vec::new();
    let mut records = Vec::new();
    for (&value, point) in input.values.iter().zip(points) {
        for note in notes(&case, point, money) {
            remarks.push(format!("At {}, {note}.", shown(input, value)));
        }
        records.push(record(&case, value, point));
    }

    let csv = fields::records_csv(&fields::columns(&case, &COLUMNS), &records);
    let mut output = plan::output(units, vec![base], frame).with_table("sweep.csv", csv);
    let document = &mut output.document;
    document.heading(format!("If {} changes", input.name));
    document.text(verdict(input, points, money));
    document.table(table(&case, input, points, money));
    if is_adaptive {
        document.text("  What is kept is the plan's stops, with the rules that suit each value.");
    }
    if !remarks.is_empty() {
        document.list(remarks, BRIEF_NOTES);
    }
    let chart = chart(&case, input, points);
    if !chart.curves.is_empty() {
        document.chart(chart);
    }
    output.summary["sweep"] = json!({
        "name": input.name,
        "measure": input.measure,
        "relative": input.is_relative,
        "points": records,
    });
    output
}

pub(crate) fn label(input: &SweptInput) -> String {
    match input.measure.as_str() {
        "" => input.name.clone(),
        measure => format!("{} ({measure})", input.name),
    }
}

pub(crate) fn shown(input: &SweptInput, value: f64) -> String {
    let sign = if input.measure.starts_with('%') {
        "%"
    } else {
        ""
    };
    format!("{value}{sign}")
}

fn best_cost(point: &SweepPoint) -> Option<f64> {
    Some(point.best.as_ref().ok()?.cost.total())
}

/// Simulated costs are on another footing, so they are not given.
fn kept_cost(point: &SweepPoint) -> Option<f64> {
    match point.keeping {
        Keeping::Costs(cost) => Some(cost),
        _ => None,
    }
}

/// What keeping the base plan loses at one value.
struct Loss {
    value: f64,
    amount: f64,
    is_simulated: bool,
}

fn verdict(input: &SweptInput, points: &[SweepPoint], money: Money) -> String {
    let mut losses = Vec::new();
    for (&value, point) in input.values.iter().zip(points) {
        let is_simulated = matches!(point.keeping, Keeping::Simulated { .. });
        losses.extend(point.loss.map(|amount| Loss {
            value,
            amount,
            is_simulated,
        }));
    }
    let Some(worst) = losses.iter().max_by(|a, b| a.amount.total_cmp(&b.amount)) else {
        return "The plan above could not be compared with the best one at any of these values."
            .into();
    };
    let scope = if losses.len() == points.len() {
        "Over these values"
    } else {
        "Where the two can be compared"
    };
    if worst.amount > 0.0 {
        let about = if worst.is_simulated { "about " } else { "" };
        let most = money.full(worst.amount);
        let value = shown(input, worst.value);
        format!(
            "{scope}, keeping the plan above loses up to {about}{most} (at {value}) against the \
             best plan found."
        )
    } else {
        format!("{scope}, no cheaper plan than the one above was found.")
    }
}

fn table(case: &Case, input: &SweptInput, points: &[SweepPoint], money: Money) -> Table {
    let mut table = Table::new([
        &format!(">{}", label(input)),
        ">Cost",
        ">Stops",
        "First stop",
        ">Loss if kept",
    ]);
    for (&value, point) in input.values.iter().zip(points) {
        let [cost, stops, first] = match &point.best {
            Ok(best) => {
                let stops = &best.stops;
                let first = stops
                    .first()
                    .map_or("none".into(), |&step| words::when(case.clock(), step));
                [
                    money.bare(best.cost.total()),
                    stops.len().to_string(),
                    first,
                ]
            }
            Err(_) => ["no plan".into(), String::new(), String::new()],
        };
        let loss = match (&point.keeping, point.loss) {
            (Keeping::Breaks(_), _) => "breaks a rule".into(),
            (Keeping::Simulated { .. }, Some(loss)) => format!("about {}", money.bare(loss)),
            (_, loss) => loss.map(|loss| money.bare(loss)).unwrap_or_default(),
        };
        table.row([shown(input, value), cost, stops, first, loss]);
    }
    table
}

/// What a row's numbers don't say.
fn notes(case: &Case, point: &SweepPoint, money: Money) -> Vec<String> {
    let of_best = match &point.best {
        _ if matches!(point.keeping, Keeping::Skipped) => {
            Some("nothing was tried: time ran out, or the run was interrupted".into())
        }
        Ok(best) if best.status == Status::Optimal => None,
        Ok(best) => Some(format!(
            "the plan is not proven best: another could save up to {}",
            words::gap(best.gap)
        )),
        Err(reason) => Some(no_plan::in_brief(reason)),
    };
    let of_base = match &point.keeping {
        Keeping::Breaks(broken) => broken.first().map(|first| {
            format!(
                "the plan above breaks a rule: {}",
                rules::violation(case, first)
            )
        }),
        Keeping::Simulated {
            kept,
            best: Some(best),
        } => Some(format!(
            "the estimate doesn't cover the inspections of the plan above, so it and the best plan \
             were simulated, with the stops that moved replacements need: {} ± {} against {} ± {} \
             (standard errors)",
            money.bare(kept.mean),
            money.bare(kept.standard_error),
            money.bare(best.mean),
            money.bare(best.standard_error),
        )),
        Keeping::Unpriced if point.best.is_ok() => {
            Some("no rules fit the stops of the plan above".into())
        }
        _ => None,
    };
    of_best.into_iter().chain(of_base).collect()
}

fn chart(case: &Case, input: &SweptInput, points: &[SweepPoint]) -> Chart {
    let mut curves = Vec::new();
    let names = ["Best plan for each value", "Keeping the plan"];
    for (name, cost) in names.into_iter().zip([best_cost, kept_cost]) {
        let all = input.values.iter().zip(points);
        let known: Vec<_> = all
            .filter_map(|(&value, point)| Some((value, cost(point)?)))
            .collect();
        if !known.is_empty() {
            curves.push((name.to_owned(), known));
        }
    }
    Chart {
        paper: Paper::Plain,
        name: "sweep-chart".into(),
        title: format!("Cost against {}", input.name),
        x_label: label(input),
        y_label: words::money_label("Expected cost", case),
        curves,
    }
}

fn record(case: &Case, value: f64, point: &SweepPoint) -> Value {
    let best = point.best.as_ref().ok();
    let clock = case.clock();
    let stops = best.map(|best| &best.stops);
    let first = stops.and_then(|stops| Some(stops.first()?.0 as i64));
    let (base_plan, base_cost, broken) = match &point.keeping {
        Keeping::Costs(cost) => ("estimated", Some(*cost), &[][..]),
        Keeping::Simulated { kept, .. } => ("simulated", Some(kept.mean), &[][..]),
        Keeping::Breaks(broken) => ("breaks_rule", None, &broken[..]),
        Keeping::Unpriced => ("unpriced", None, &[][..]),
        _ => ("skipped", None, &[][..]),
    };
    let status = match &point.best {
        Ok(best) => best.status.name(),
        Err(NoPlan::Infeasible(_)) => "infeasible",
        Err(_) => "no_plan",
    };
    let record = json!({
        "value": value,
        "status": status,
        "cost": best.map(|best| best.cost.total()),
        "gap": best.map(|best| best.gap),
        "stops": stops.map(Vec::len),
        "first_step": first.map(|step| clock.number(step)),
        "first_date": first.and_then(|step| clock.date(step)),
        "base_plan": base_plan,
        "base_cost": base_cost,
        "loss": point.loss,
        "violations": Vec::from_iter(broken.iter().map(|broken| rules::violation(case, broken))),
    });
    fields::of_unit(case, record)
}
