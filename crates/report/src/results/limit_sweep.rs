//! A fleet's cost, failures and condition at each amount of one shared limit.

use opportune::{NoPlan, Sharing, SweptInput};
use opportune_solver::Status;
use opportune_tables::Case;
use serde_json::{Value, json};

use crate::base::document::{Chart, Document, Table};
use crate::base::fields;
use crate::base::words::{self, Money};
use crate::render::output::Output;
use crate::results::sweep::{label, shown};
use crate::sections::no_plan;
use crate::sections::sharing::forecast;

const COLUMNS: [&str; 8] = [
    "value",
    "status",
    "cost",
    "bound",
    "gap",
    "failures",
    "poor_share",
    "poor_share_at_end",
];

/// What a fleet's plan comes to over its horizon, in simulation.
#[derive(Clone, Copy, Default)]
struct Outlook {
    failures: Option<f64>,
    /// On average over the periods, and in the last.
    poor_share: Option<f64>,
    poor_share_at_end: Option<f64>,
}

/// The `levels` of an `input`, before the `base` plan's output if there is one.
pub(crate) fn output(
    base: Option<Output>,
    case: &Case,
    input: &SweptInput,
    levels: &[Result<Sharing, NoPlan>],
) -> Output {
    let mut document = Document::default();
    document.heading(format!("If {} changes", input.name));
    document.table(table(case, input, levels));
    if levels
        .iter()
        .flatten()
        .any(|level| Outlook::of(level).poor_share.is_some())
    {
        document.text("  Failures and condition are from simulation. Poor is the worst working state, or failed.");
    }
    let points = input.values.iter().zip(levels);
    let costs = points
        .clone()
        .filter_map(|(&value, level)| Some((value, level.as_ref().ok()?.cost)));
    let costs = Vec::from_iter(costs);
    if !costs.is_empty() {
        let title = format!("Cost against {}", input.name);
        let axes = [label(input), words::money_label("Expected cost", case)];
        let curves = vec![("Best plan for each value".to_owned(), costs)];
        document.chart(Chart::new(
            "sweep-chart",
            &title,
            [&axes[0], &axes[1]],
            curves,
        ));
    }

    let records = Vec::from_iter(points.map(|(&value, level)| record(case, value, level)));
    let mut output = base.unwrap_or_else(|| Output::new(Document::default(), json!({})));
    output.document.blocks.extend(document.blocks);
    output = output.with_table("sweep.csv", fields::records_csv(&COLUMNS, &records));
    output.summary["sweep"] = json!({
        "name": input.name,
        "measure": input.measure,
        "relative": input.is_relative,
        "points": records,
    });
    output
}

impl Outlook {
    fn of(level: &Sharing) -> Self {
        let Some(periods) = level.runs.as_ref().map(|made| &made.forecast) else {
            return Self::default();
        };
        let poor_shares = periods
            .iter()
            .map(forecast::poor_share)
            .sum::<Option<f64>>();
        Self {
            failures: Some(periods.iter().map(|period| period.failures).sum()),
            poor_share: poor_shares.map(|sum| sum / periods.len() as f64),
            poor_share_at_end: periods.last().and_then(forecast::poor_share),
        }
    }
}

fn table(case: &Case, input: &SweptInput, levels: &[Result<Sharing, NoPlan>]) -> Table {
    let largest = levels
        .iter()
        .flatten()
        .map(|level| level.cost)
        .fold(0.0, f64::max);
    let money = Money::new(largest, case.currency());
    let has_condition = levels
        .iter()
        .flatten()
        .any(|level| Outlook::of(level).poor_share.is_some());
    let mut header = vec![
        format!(">{}", label(input)),
        ">Cost".to_owned(),
        ">Failures".to_owned(),
    ];
    if has_condition {
        header.extend([">Poor, on average".to_owned(), ">At the end".to_owned()]);
    }
    let mut table = Table::new(header.into_iter().chain(["Status".to_owned()]));
    for (&value, level) in input.values.iter().zip(levels) {
        let outlook = level.as_ref().map(Outlook::of).unwrap_or_default();
        let cost = level.as_ref().ok().map(|level| money.bare(level.cost));
        let mut cells = vec![
            Some(shown(input, value)),
            cost,
            outlook.failures.map(|own| words::grouped(own, 1)),
        ];
        if has_condition {
            cells.extend(
                [outlook.poor_share, outlook.poor_share_at_end].map(|own| own.map(words::per_cent)),
            );
        }
        cells.push(Some(match level {
            Ok(level) if level.proof.status == Status::Optimal => "proven best".to_owned(),
            Ok(level) => format!("within {} of the best", words::gap(level.proof.gap)),
            Err(NoPlan::OverLimits(_)) => "no plan keeps the limits".to_owned(),
            Err(_) => "no plan was found".to_owned(),
        }));
        table.row(cells.into_iter().map(Option::unwrap_or_default));
    }
    table
}

fn record(case: &Case, value: f64, level: &Result<Sharing, NoPlan>) -> Value {
    let outlook = level.as_ref().map(Outlook::of).unwrap_or_default();
    let found = level.as_ref().ok();
    let runs = found.and_then(|level| level.runs.as_ref());
    json!({
        "value": value,
        "status": level.as_ref().map_or_else(no_plan::status, |level| level.proof.status.name()),
        "cost": found.map(|level| level.cost),
        "bound": found.map(|level| level.proof.bound),
        "gap": found.map(|level| level.proof.gap),
        "failures": outlook.failures,
        "poor_share": outlook.poor_share,
        "poor_share_at_end": outlook.poor_share_at_end,
        "forecast": runs.map(|runs| forecast::json(case, runs)),
    })
}
