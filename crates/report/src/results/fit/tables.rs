//! The tables of a fit: its estimates, and fitted against observed.

use opportune::FittedPart;
use opportune_deterioration::fit::{Estimate, Period};
use opportune_tables::TakenColumn;
use serde_json::{Value, json};

use crate::base::document::{Chart, Document, Table};
use crate::base::{fields, words};

/// The JSON of named `estimates`, with the parameters that were `given` and not fitted.
pub(super) fn estimates_json(estimates: &[(&str, Estimate)], given: Value) -> Value {
    let each = |part: fn(&Estimate) -> Value| {
        Value::from_iter(estimates.iter().map(|(name, found)| (*name, part(found))))
    };
    json!({
        "parameters": fields::joined(each(|found| json!(found.value)), given),
        "standard_errors": each(|found| json!(found.standard_error)),
        "intervals": each(|found| json!(found.interval)),
    })
}

pub(super) fn show_estimates(
    document: &mut Document,
    heading: &str,
    estimates: &[(&str, Estimate)],
    part: &FittedPart,
    log_likelihood: f64,
) {
    let mut table = Table::new([heading, ">Estimate", ">Standard error", ">95% from", ">to"]);
    for &(name, estimate) in estimates {
        let [low, high] = estimate.interval;
        let figures = [estimate.value, estimate.standard_error, low, high].map(words::number);
        table.row([name.to_owned()].into_iter().chain(figures));
    }
    document.table(table);
    let log_likelihood = words::grouped(log_likelihood, 2);
    document.text(format!(
        "{} The log-likelihood is {log_likelihood}.",
        step_sentence(part)
    ));
}

fn step_sentence(part: &FittedPart) -> String {
    match (part.step, part.time_unit) {
        (Some(step), unit) => format!("A step is {}.", step.describe(unit)),
        (None, Some(unit)) => format!("A step is 1 {}; --step converts to another.", unit.name()),
        (None, None) => {
            "A step is one of the records' units of time; --step converts to another.".into()
        }
    }
}

/// As in "Age (years)".
pub(super) fn time_label(part: &FittedPart, what: &str) -> String {
    part.time_unit
        .map_or(what.to_owned(), |unit| format!("{what} ({}s)", unit.name()))
}

/// Fitted against observed, as a table and a chart. It gives the rows for JSON.
pub(super) fn show_periods(
    document: &mut Document,
    periods: &[Period],
    [time, quantity]: [&str; 2],
    cells: impl Fn(&Period) -> [String; 2],
) -> Vec<Value> {
    let mut table = Table::new([time, ">Observed", ">Fitted"]);
    let mut observed = Vec::new();
    let mut fitted = Vec::new();
    let mut records = Vec::new();
    for period in periods {
        let from = rounded(period.from);
        let to = rounded(period.to);
        let middle = rounded(period.from.midpoint(period.to));
        table.row([format!("{from} to {to}")].into_iter().chain(cells(period)));
        observed.push((middle, period.observed));
        fitted.push((middle, period.fitted));
        records.push(json!({
            "from": from,
            "to": to,
            "observed": period.observed,
            "fitted": period.fitted,
        }));
    }
    document.heading(quantity);
    document.table(table);
    let curves = vec![
        ("observed".to_owned(), observed),
        ("fitted".to_owned(), fitted),
    ];
    document.chart(chart([time, quantity], curves));
    records
}

/// Round times have few digits, however large or small they are.
fn rounded(time: f64) -> f64 {
    format!("{time:.11e}").parse().unwrap_or(time)
}

pub(super) fn chart(
    [x_label, y_label]: [&str; 2],
    curves: Vec<(String, Vec<(f64, f64)>)>,
) -> Chart {
    let labels = [x_label.to_lowercase(), y_label.to_lowercase()];
    let labels = labels.each_ref().map(String::as_str);
    Chart::new("fit-chart", "Fitted against observed", labels, curves)
}

/// As in `time, event from "Status"`.
pub(super) fn columns_in_words(columns: &[TakenColumn]) -> String {
    let each = columns
        .iter()
        .map(|column| match column.title == column.purpose {
            true => column.title.clone(),
            false => format!("{} from \"{}\"", column.purpose, column.title),
        });
    Vec::from_iter(each).join(", ")
}

pub(super) fn columns_json(columns: &[TakenColumn]) -> Value {
    Value::from_iter(columns.iter().map(|own| (own.purpose, own.title.as_str())))
}

pub(super) fn whole(count: usize) -> String {
    words::grouped(count as f64, 0)
}
