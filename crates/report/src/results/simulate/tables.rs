//! The tables that runs and the long run share.

use std::collections::HashMap;

use opportune_model::Cost;
use opportune_simulation::Breach;
use opportune_tables::Case;
use serde_json::{Value, json};

use crate::base::document::{Document, Table};
use crate::base::fields;
use crate::base::words::{self, Money};
use crate::sections::units::Units;
use crate::sections::{cost, rules};

/// The parts whose failures a brief text shows.
const BRIEF_PARTS: usize = 12;

/// The `simulated` cost, and `beside` it another under its own title.
pub(super) fn add_costs(
    document: &mut Document,
    case: &Case,
    simulated: &Cost,
    beside: Option<(&str, Cost)>,
    money: Money,
) {
    let (title, estimate) = beside.unzip();
    let labels = [
        "Replacements",
        "Repairs",
        "Inspections",
        cost::occasion_label(case),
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
        let cells = columns.iter().map(|column| match column[line] {
            0.0 if label != "Total" => String::new(),
            amount => money.bare(amount),
        });
        let cells: Vec<_> = cells.collect();
        if cells.iter().any(|cell| !cell.is_empty()) {
            table.row([label.to_owned()].into_iter().chain(cells));
        }
    }
    document.table(table);
}

fn amounts(cost: &Cost) -> [f64; 8] {
    [
        cost.replacement,
        cost.repair,
        cost.inspection,
        cost.occasion,
        cost.risk,
        cost.information,
        cost.end,
        cost.total(),
    ]
}

/// The failures of all the parts of one name.
struct Failures<'a> {
    name: &'a str,
    mean: f64,
}

/// Adds the table, with parts of one name summed over the units, and gives its rows for JSON.
pub(super) fn add_failures(document: &mut Document, units: &Units, by_part: &[f64]) -> Vec<Value> {
    let mut by_name = Vec::new();
    let mut positions = HashMap::new();
    let parts = units.planned().flat_map(|case| case.unit().parts());
    for (part, failures) in parts.zip(by_part) {
        let position = *positions.entry(&part.name).or_insert_with(|| {
            by_name.push(Failures {
                name: &part.name,
                mean: 0.0,
            });
            by_name.len() - 1
        });
        by_name[position].mean += failures;
    }
    let records = by_name
        .iter()
        .map(|own| json!({ "component": own.name, "failures": own.mean }))
        .collect();

    by_name.sort_by(|a, b| b.mean.total_cmp(&a.mean));
    let decimals = if by_name[0].mean < 0.1 { 4 } else { 2 };
    let mut table = Table::new(["Part", ">Failures"]);
    for own in by_name {
        table.row([own.name.to_owned(), words::grouped(own.mean, decimals)]);
    }
    table.brief_rows = BRIEF_PARTS;
    document.table(table);
    records
}

/// The `records` that [`add_failures`] gives.
pub(super) fn failures_csv(records: &[Value]) -> String {
    fields::records_csv(&["component", "failures"], records)
}

/// How often each rule was broken, from its sum over the units.
pub(super) fn add_breaches(
    document: &mut Document,
    units: &Units,
    breaches: &[(Breach, f64)],
    measure: &str,
    shown: fn(f64) -> String,
) -> Vec<Value> {
    let case = units.first();
    let planned = units.planned().count() as f64;
    let mut table = Table::new(["Rule", measure]);
    let mut records = Vec::new();
    for &(breach, sum) in breaches {
        let (rule, text, period) = match breach {
            Breach::Budget(budget) => {
                let period =
                    fields::json_period(case.clock(), &case.unit().site().budgets[budget].steps);
                ("budget", rules::budget_name(case, budget), period)
            }
            Breach::Hours => ("hours", "the crew's hours".to_owned(), Value::Null),
            Breach::MaxLife => ("max_life", "a part's max_life".to_owned(), Value::Null),
            Breach::MinLife => ("min_life", "a part's min_life".to_owned(), Value::Null),
            Breach::InspectEvery => (
                "inspect_every",
                "a part's inspect_every".to_owned(),
                Value::Null,
            ),
            Breach::LifeLeft => ("life_left", "a part's life_left".to_owned(), Value::Null),
            _ => ("other", "another rule".to_owned(), Value::Null),
        };
        records.push(fields::joined(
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
