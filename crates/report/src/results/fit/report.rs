//! What the three kinds of fit have in common.

use opportune::FittedPart;
use opportune_deterioration::WearLaw;
use opportune_deterioration::fit::Estimate;
use opportune_tables::RecordUnit;
use serde_json::{Value, json};

use crate::base::document::Document;
use crate::base::{fields, words};
use crate::render::output::Output;
use crate::results::fit::files::{COMPONENTS, fit_case_files};

/// With fewer failures, rises or moves than this, large-sample intervals are too narrow.
pub(super) const FEW_EVENTS: usize = 20;

/// A part that lasts fewer steps than this cannot be planned for.
pub(super) const FEWEST_STEPS: f64 = 2.0;

pub(super) struct Report {
    pub(super) model: &'static str,
    pub(super) document: Document,
    /// `parameters`, `standard_errors` and `intervals`, and the keys of this kind of fit.
    pub(super) summary: Value,
    pub(super) log_likelihood: f64,
    /// The law's cells in the components table.
    pub(super) law: Value,
    /// The cells that say how sure it is.
    pub(super) intervals: Value,
    pub(super) matrix: Option<String>,
    /// Records with `observed` and `fitted`.
    pub(super) comparison: Vec<Value>,
    /// About how many steps a part lasts.
    pub(super) life: f64,
    pub(super) warnings: Vec<String>,
}

impl Report {
    pub(super) fn output(mut self, part: &FittedPart) -> Output {
        self.add_warnings(part);
        let advice = self.advice(part);
        self.document.in_terminal(|terminal| terminal.text(advice));

        let contents = [row(part, self.model, self.law, self.intervals)]
            .into_iter()
            .chain(self.matrix);
        let files: Vec<_> = fit_case_files(&part.name, self.model)
            .into_iter()
            .zip(contents)
            .collect();
        let comparison = fields::csv_like_first(&self.comparison);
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

/// A components table with the one `part`, which has these cells for its `law` and its
/// `intervals`.
fn row(part: &FittedPart, model: &str, law: Value, intervals: Value) -> String {
    let mut row = fields::joined(json!({ "component": part.name, "model": model }), law);
    row["replace_cost"] = part.replace_cost.into();
    row["failure_cost"] = part.failure_cost.into();
    if let Some(cost) = part.inspect_cost {
        row["inspect_cost"] = cost.into();
    }
    fields::csv_like_first(&[fields::joined(row, intervals)])
}

/// For an estimate whose interval needs many events, and which rests on so many `events` of this
/// `name`.
pub(super) fn thin_warning(events: usize, name: &str) -> Option<String> {
    (events < FEW_EVENTS).then(|| {
        let events = words::count(events, name);
        format!("an estimate rests on only {events}, so it is less sure than its interval says")
    })
}

/// The cells for the interval of a `life`, as the components table counts that for this `law`.
pub(super) fn life_cells(law: &WearLaw, life: Estimate) -> Value {
    let own = law.time_scale().unwrap_or(life.value);
    let [low, high] = life.interval.map(|end| own * end / life.value);
    json!({ "life_low": low, "life_high": high })
}
