//! The condition of a fleet's parts by year, and their failures.

use opportune_simulation::{FleetRuns, PeriodForecast};
use opportune_tables::Case;
use serde_json::{Value, json};

use crate::base::document::{Bars, Document, Table};
use crate::base::{fields, words};

/// With more states than this, or with different numbers of them, they are shown in bands.
const MOST_STATES: usize = 8;
const BANDS: [&str; 4] = ["As new", "Worn", "Worst state", "Failed"];

/// A brief text shows so many years.
const BRIEF_ROWS: usize = 30;

pub(crate) fn add(document: &mut Document, case: &Case, runs: &FleetRuns) {
    let names = column_names(&runs.forecast[0]);
    let labels = Vec::from_iter(
        runs.forecast
            .iter()
            .map(|own| case.clock().period(own.steps.clone())),
    );
    let shares = Vec::from_iter(runs.forecast.iter().map(shares));
    if names.is_empty() && runs.forecast.iter().all(|period| period.failures == 0.0) {
        return;
    }
    if names.is_empty() {
        document.heading("Failures, in simulation");
    } else {
        document
            .heading("Failures, and the parts' condition at the end of each period, in simulation");
        let layers = names.iter().enumerate().map(|(column, name)| {
            (
                name.clone(),
                shares
                    .iter()
                    .map(|of_period| 100.0 * of_period[column])
                    .collect(),
            )
        });
        document.bars(Bars {
            title: "The parts' condition".to_owned(),
            category_label: "period".to_owned(),
            value_label: "% of the parts that have one".to_owned(),
            categories: labels.clone(),
            layers: layers.collect(),
            ticks: None,
        });
    }
    let header = names.iter().map(|name| format!(">{name}"));
    let mut table = Table::new(
        ["Period".to_owned(), ">Failures".to_owned()]
            .into_iter()
            .chain(header),
    );
    table.brief_rows = BRIEF_ROWS;
    for ((period, label), shares) in runs.forecast.iter().zip(labels).zip(shares) {
        let cells = [label, words::grouped(period.failures, 1)].into_iter();
        table.row(cells.chain(shares.into_iter().map(words::chance)));
    }
    document.table(table);
}

/// A record for each period.
pub(crate) fn json(case: &Case, runs: &FleetRuns) -> Vec<Value> {
    let records = runs.forecast.iter().map(|period| {
        let condition = period.condition.iter().map(|own| {
            let parts: f64 = own.parts.iter().sum();
            let shares = Vec::from_iter(own.parts.iter().map(|count| count / parts));
            json!({ "component": own.component, "parts": parts.round() as u64, "shares": shares })
        });
        let figures = json!({
            "failures": period.failures,
            "poor_share": poor_share(period),
            "condition": Value::from_iter(condition),
        });
        fields::joined(fields::json_period(case.clock(), &period.steps), figures)
    });
    records.collect()
}

/// The `records` that [`json`] gives, with a row for each period.
pub(crate) fn csv(records: &[Value]) -> String {
    fields::records_csv(&["period", "from", "to", "failures", "poor_share"], records)
}

/// The same with a row for each state of each kind of part.
pub(crate) fn condition_csv(records: &[Value]) -> String {
    let mut rows = Vec::new();
    for period in records {
        let when =
            json!({ "period": period["period"], "from": period["from"], "to": period["to"] });
        for own in period["condition"].as_array().into_iter().flatten() {
            for (state, share) in (1..).zip(own["shares"].as_array().into_iter().flatten()) {
                let what = json!({ "component": own["component"], "parts": own["parts"], "state": state, "share": share });
                rows.push(fields::joined(when.clone(), what));
            }
        }
    }
    fields::records_csv(
        &[
            "period",
            "from",
            "to",
            "component",
            "parts",
            "state",
            "share",
        ],
        rows,
    )
}

/// The share of the parts with a condition that have failed or are in their worst working state, if
/// there are any.
pub(crate) fn poor_share(period: &PeriodForecast) -> Option<f64> {
    let [as_new, worn, worst, failed] = bands(period);
    let parts = as_new + worn + worst + failed;
    (parts > 0.0).then(|| (worst + failed) / parts)
}

/// The number of states, if all parts have the same few.
fn common_states(period: &PeriodForecast) -> Option<usize> {
    let states = period.condition.first()?.parts.len();
    let are_alike = period.condition.iter().all(|own| own.parts.len() == states);
    (are_alike && states <= MOST_STATES).then_some(states)
}

fn column_names(period: &PeriodForecast) -> Vec<String> {
    match common_states(period) {
        _ if period.condition.is_empty() => Vec::new(),
        Some(states) => {
            let working = (1..states).map(|state| format!("State {state}"));
            working.chain(["Failed".to_owned()]).collect()
        }
        None => BANDS.map(str::to_owned).into(),
    }
}

/// For each of those columns.
fn shares(period: &PeriodForecast) -> Vec<f64> {
    let counts = match common_states(period) {
        _ if period.condition.is_empty() => Vec::new(),
        Some(states) => {
            let in_state = |state: usize| period.condition.iter().map(|own| own.parts[state]).sum();
            (0..states).map(in_state).collect()
        }
        None => bands(period).into(),
    };
    let parts: f64 = counts.iter().sum();
    counts.into_iter().map(|count| count / parts).collect()
}

/// The parts in each of the [`BANDS`].
fn bands(period: &PeriodForecast) -> [f64; 4] {
    let mut bands = [0.0; 4];
    for own in &period.condition {
        for (state, count) in own.parts.iter().enumerate() {
            let band = match own.parts.len() - state {
                1 => 3,
                _ if state == 0 => 0,
                2 => 2,
                _ => 1,
            };
            bands[band] += count;
        }
    }
    bands
}
