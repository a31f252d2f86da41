//! What the three kinds of fit have in common.

use opportune::FittedPart;
use opportune_tables::RecordUnit;
use serde_json::{Map, Value, json};

use crate::base::document::Document;
use crate::base::{fields, words};
use crate::render::output::Output;
use crate::results::fit::files::{COMPONENTS, fit_case_files};

/// With fewer failures, rises or moves than this, the large-sample intervals are too narrow.
const FEW_EVENTS: usize = 20;

/// A part that lasts fewer steps than this cannot be planned for.
const FEWEST_STEPS: f64 = 2.0;

pub(super) struct Report {
    pub(super) model: &'static str,
    pub(super) document: Document,
    /// `parameters`, `standard_errors` and `intervals`, and the keys of this kind of fit.
    pub(super) summary: Value,
    pub(super) log_likelihood: f64,
    /// The law's cells in the components table.
    pub(super) law: Value,
    pub(super) matrix: Option<String>,
    /// Records with `observed` and `fitted`.
    pub(super) comparison: Vec<Value>,
    /// The number of failures, rises or moves that the fit rests on.
    pub(super) events: usize,
    /// What one of them is called.
    pub(super) event: &'static str,
    /// About how many steps a part lasts.
    pub(super) life: f64,
    pub(super) warnings: Vec<String>,
}

impl Report {
    pub(super) fn output(mut self, part: &FittedPart) -> Output {
        self.add_warnings(part);
        let advice = self.advice(part);
        self.document.in_terminal(|terminal| terminal.text(advice));

        let contents = [row(part, self.model, self.law)]
            .into_iter()
            .chain(self.matrix);
        let files: Vec<_> = fit_case_files(&part.name, self.model)
            .into_iter()
            .zip(contents)
            .collect();
        let comparison = csv(&self.comparison);
        let rest = json!({
            "log_likelihood": self.log_likelihood,
            "time_unit": part.time_unit.map(RecordUnit::name),
            "step": part.step_length,
            "comparison": self.comparison,
            "component": part.name,
            "files": Value::from_iter(files.clone()),
        });
        let summary = fields::joined(json!({ "model": self.model }), self.summary);
        let mut output = Output::new(self.document, fields::joined(summary, rest))
            .titled(format!("Fitted wear law: {}", part.name))
            .with_warnings(self.warnings);
        for (name, content) in files {
            output = output.with_table(name, content);
        }
        output.with_table("fit.csv", comparison)
    }

    fn add_warnings(&mut self, part: &FittedPart) {
        if self.events < FEW_EVENTS {
            let events = words::count(self.events, self.event);
            self.warnings.push(format!(
                "an estimate rests on only {events}, so it is less sure than its interval says"
            ));
        }
        if self.life < FEWEST_STEPS && part.step.is_some() {
            self.warnings.push(
                "a part lasts under two steps, which is too coarse to plan; shorten --step".into(),
            );
        }
    }

    fn advice(&self, part: &FittedPart) -> String {
        let matrix = if self.matrix.is_some() {
            ", with its matrix"
        } else {
            ""
        };
        let mut advice = format!("--out DIR writes this law as a row of {COMPONENTS}{matrix}.");
        if part.replace_cost.is_none() || part.failure_cost.is_none() {
            advice += " Fill in its costs, or give --replace-cost and --failure-cost.";
        }
        advice
    }
}

/// A components table with the one `part`, which has these cells for its `law`.
fn row(part: &FittedPart, model: &str, law: Value) -> String {
    let mut row = fields::joined(json!({ "component": part.name, "model": model }), law);
    row["replace_cost"] = part.replace_cost.into();
    row["failure_cost"] = part.failure_cost.into();
    if let Some(cost) = part.inspect_cost {
        row["inspect_cost"] = cost.into();
    }
    csv(&[row])
}

/// A table with the keys of the first of `records`.
fn csv(records: &[Value]) -> String {
    let first = records.first().and_then(Value::as_object);
    let keys: Vec<_> = first
        .into_iter()
        .flat_map(Map::keys)
        .map(String::as_str)
        .collect();
    fields::records_csv(&keys, records)
}
