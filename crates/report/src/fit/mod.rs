//! The output of `fit`: a law, how sure it is, how well it fits, and the files for a case.

mod lifetimes;
mod states;
mod wear;

use opportune_deterioration::fit::{Estimate, Period};
use opportune_tables::{RecordUnit, StepSize};
use serde_json::{Map, Value, json};

pub use lifetimes::lifetimes_fit;
pub use states::states_fit;
pub use wear::wear_fit;

use crate::Output;
use crate::document::{Chart, Document, Table};
use crate::words;

const COMPONENTS: &str = "components.csv";
/// With fewer failures, rises or moves than this, the large-sample intervals are too narrow.
const FEW_EVENTS: usize = 20;

/// The part that a fitted law is for, and the step of its plan.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct FittedPart {
    /// The name of the component, and of its matrix.
    pub name: String,
    /// Its cost of a planned replacement, if known.
    pub replace_cost: Option<f64>,
    /// Its cost of a failure, if known.
    pub failure_cost: Option<f64>,
    /// Its cost of an inspection, if it can have one.
    pub inspect_cost: Option<f64>,
    unit: Option<RecordUnit>,
    step: Option<StepSize>,
    /// The step in the records' unit.
    length: f64,
}

impl FittedPart {
    /// For records in `unit`. There is none if the step has a named unit and the records do not.
    pub fn new(name: String, unit: Option<RecordUnit>, step: Option<StepSize>) -> Option<Self> {
        let length = step.map_or(Some(1.0), |step| step.length(unit))?;
        Some(Self {
            name,
            replace_cost: None,
            failure_cost: None,
            inspect_cost: None,
            unit,
            step,
            length,
        })
    }

    /// The files of a case that a fit with this `model` writes.
    pub fn case_files(&self, model: &str) -> Vec<String> {
        [COMPONENTS.to_owned()]
            .into_iter()
            .chain((model == "markov").then(|| self.matrix_file()))
            .collect()
    }

    /// Whether an earlier fit of this part, which left this `summary.json`, wrote exactly this `content` to `file`.
    pub fn was_written(&self, summary: &str, file: &str, content: &str) -> bool {
        serde_json::from_str::<Value>(summary).is_ok_and(|summary| {
            summary["component"] == self.name && summary["files"][file] == content
        })
    }

    fn matrix_file(&self) -> String {
        format!("matrices/{}.csv", self.name)
    }

    fn time_label(&self, what: &str) -> String {
        self.unit
            .map_or(what.to_owned(), |unit| format!("{what} ({}s)", unit.name()))
    }

    fn step_sentence(&self) -> String {
        match (self.step, self.unit) {
            (Some(step), unit) => format!("A step is {}.", step.describe(unit)),
            (None, Some(unit)) => {
                format!("A step is 1 {}; --step converts to another.", unit.name())
            }
            (None, None) => {
                "A step is one of the records' units of time; --step converts to another.".into()
            }
        }
    }

    fn row(&self, model: &str, law: Value) -> String {
        let mut row = words::joined(json!({ "component": self.name, "model": model }), law);
        row = words::joined(
            row,
            json!({ "replace_cost": self.replace_cost, "failure_cost": self.failure_cost }),
        );
        if let Some(cost) = self.inspect_cost {
            row["inspect_cost"] = cost.into();
        }
        let keys: Vec<&str> = row
            .as_object()
            .into_iter()
            .flat_map(Map::keys)
            .map(String::as_str)
            .collect();
        words::records_csv(&keys, [&row])
    }
}

/// What the three kinds of fit have in common.
struct Report {
    model: &'static str,
    document: Document,
    /// `parameters`, `standard_errors` and `intervals`, and the keys of this kind of fit.
    summary: Value,
    log_likelihood: f64,
    /// The law's cells in the components table.
    law: Value,
    matrix: Option<String>,
    /// Records with `observed` and `fitted`.
    comparison: Vec<Value>,
    /// The failures, rises or moves that the fit rests on, and their name.
    events: (usize, &'static str),
    /// About how many steps a part lasts.
    life: f64,
    warnings: Vec<String>,
}

impl Report {
    fn output(mut self, part: &FittedPart) -> Output {
        let (events, noun) = self.events;
        if events < FEW_EVENTS {
            let events = words::count(events, noun);
            self.warnings.push(format!(
                "an estimate rests on only {events}, so it is less sure than its interval says"
            ));
        }
        if self.life < 2.0 && part.step.is_some() {
            self.warnings.push(
                "a part lasts under two steps, which is too coarse to plan; shorten --step".into(),
            );
        }
        let row = part.row(self.model, self.law);
        let has_costs = part.replace_cost.and(part.failure_cost).is_some();
        let advice = format!(
            "--out DIR writes this law as a row of {COMPONENTS}{}.{}",
            if self.matrix.is_some() {
                ", with its matrix"
            } else {
                ""
            },
            if has_costs {
                ""
            } else {
                " Fill in its costs, or give --replace-cost and --failure-cost."
            }
        );
        self.document.in_terminal(|terminal| terminal.text(advice));
        let files = Vec::from_iter(
            part.case_files(self.model)
                .into_iter()
                .zip([row].into_iter().chain(self.matrix)),
        );
        let keys = self
            .comparison
            .first()
            .and_then(Value::as_object)
            .into_iter()
            .flat_map(Map::keys);
        let comparison =
            words::records_csv(&Vec::from_iter(keys.map(String::as_str)), &self.comparison);
        let rest = json!({
            "log_likelihood": self.log_likelihood,
            "time_unit": part.unit.map(RecordUnit::name),
            "step": part.length,
            "comparison": self.comparison,
            "component": part.name,
            "files": Value::from_iter(files.clone()),
        });
        let summary = words::joined(
            words::joined(json!({ "model": self.model }), self.summary),
            rest,
        );
        let output = Output::new(self.document, summary)
            .titled(format!("Fitted wear law: {}", part.name))
            .with_warnings(self.warnings);
        files
            .into_iter()
            .fold(output, |output, (name, csv)| output.with_table(name, csv))
            .with_table("fit.csv", comparison)
    }
}

/// The JSON of named `estimates`, with the parameters that were `given` and not fitted.
fn estimates_json(estimates: &[(&str, Estimate)], given: Value) -> Value {
    let each = |part: fn(&Estimate) -> Value| {
        Value::from_iter(estimates.iter().map(|(name, found)| (*name, part(found))))
    };
    json!({
        "parameters": words::joined(each(|found| json!(found.value)), given),
        "standard_errors": each(|found| json!(found.standard_error)),
        "intervals": each(|found| json!(found.interval)),
    })
}

fn show_estimates(
    document: &mut Document,
    heading: &str,
    estimates: &[(&str, Estimate)],
    part: &FittedPart,
    log_likelihood: f64,
) {
    let mut table = Table::new([heading, ">Estimate", ">Standard error", ">95% from", ">to"]);
    for &(
        name,
        Estimate {
            value,
            standard_error,
            interval: [low, high],
            ..
        },
    ) in estimates
    {
        table.row(
            [name.to_owned()]
                .into_iter()
                .chain([value, standard_error, low, high].map(words::number)),
        );
    }
    document.table(table);
    document.text(format!(
        "{} The log-likelihood is {}.",
        part.step_sentence(),
        words::grouped(log_likelihood, 2)
    ));
}

/// Fitted against observed, as a table and a chart.
fn show_periods(
    document: &mut Document,
    periods: &[Period],
    [time, quantity]: [&str; 2],
    cells: impl Fn(&Period) -> [String; 2],
) -> Vec<Value> {
    document.heading(quantity);
    let mut table = Table::new([time, ">Observed", ">Fitted"]);
    // Round ends have few digits, however large or small they are.
    let round = |end: f64| format!("{end:.11e}").parse().unwrap_or(end);
    for period in periods {
        table.row(
            [format!("{} to {}", round(period.from), round(period.to))]
                .into_iter()
                .chain(cells(period)),
        );
    }
    document.table(table);
    let curve = |name: &str, value: fn(&Period) -> f64| {
        (
            name.to_owned(),
            periods
                .iter()
                .map(|at| (round(at.from.midpoint(at.to)), value(at)))
                .collect(),
        )
    };
    document.chart(chart(
        [time, quantity],
        vec![
            curve("observed", |at| at.observed),
            curve("fitted", |at| at.fitted),
        ],
    ));
    let record = |at: &Period| json!({ "from": round(at.from), "to": round(at.to), "observed": at.observed, "fitted": at.fitted });
    periods.iter().map(record).collect()
}

fn chart([x_label, y_label]: [&str; 2], curves: Vec<(String, Vec<(f64, f64)>)>) -> Chart {
    Chart {
        name: "fit-chart".into(),
        title: "Fitted against observed".into(),
        x_label: x_label.to_lowercase(),
        y_label: y_label.to_lowercase(),
        curves,
    }
}

fn whole(count: usize) -> String {
    words::grouped(count as f64, 0)
}
