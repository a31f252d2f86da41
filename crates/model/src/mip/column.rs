//! What the variables of a program stand for: their names, and their values under a plan.

use crate::plan::{Interval, Span};
use crate::{Plan, Unit};

/// Keeps names within what every solver's reader takes.
const MAX_NAME_LENGTH: usize = 32;

#[derive(Debug, Clone, Copy)]
pub(super) enum Column {
    /// Always 1: carries the costs that no choice changes.
    Constant,
    /// z_t: the unit stops.
    Stop { step: usize },
    /// x_it: the part is replaced.
    Replace { part: usize, step: usize },
    /// y_it: the part is inspected.
    Inspect { part: usize, step: usize },
    /// The span is one of the part's intervals.
    Interval { part: usize, span: Span },
    /// h: the part is not replaced strictly inside the span.
    Kept { part: usize, span: Span },
    /// w: the same, and the part is inspected at the step.
    KeptInspected { part: usize, span: Span, step: usize },
}

/// The variables of a program, in order.
#[derive(Debug, Clone)]
pub struct Columns {
    columns: Vec<Column>,
    /// Part names that are safe in a model file; their number keeps them apart.
    part_names: Vec<String>,
    horizon: usize,
}

impl Columns {
    pub(super) fn new(unit: &Unit) -> Self {
        let safe = |letter: char| if letter.is_ascii_alphanumeric() { letter } else { '_' };
        let part_names = unit.parts().iter().enumerate().map(|(index, part)| {
            format!("{}_{}", index + 1, part.name.chars().take(MAX_NAME_LENGTH).map(safe).collect::<String>())
        });
        Self { columns: Vec::new(), part_names: part_names.collect(), horizon: unit.horizon() }
    }

    pub(super) fn push(&mut self, column: Column) {
        self.columns.push(column);
    }

    /// The variables that a solution sets to 1.
    pub(super) fn chosen(&self, values: &[f64]) -> impl Iterator<Item = Column> {
        self.columns.iter().zip(values).filter(|(_, value)| **value > 0.5).map(|(column, _)| *column)
    }

    pub(super) fn row_name(&self, family: &str, part: usize, steps: &[usize]) -> String {
        steps.iter().fold(format!("{family}_{}", self.part_names[part]), |name, step| format!("{name}_{step}"))
    }

    /// A readable name for each variable. Steps count from 0 at the start.
    pub fn names(&self) -> impl Iterator<Item = String> {
        let ends = |span: Span| {
            let node =
                |step: Option<usize>, otherwise: &str| step.map_or(otherwise.to_owned(), |step| step.to_string());
            format!("{}_to_{}", node(span.from, "start"), node(span.to, "end"))
        };
        self.columns.iter().map(move |column| match *column {
            Column::Constant => "unavoidable".to_owned(),
            Column::Stop { step } => format!("stop_{step}"),
            Column::Replace { part, step } => self.row_name("replace", part, &[step]),
            Column::Inspect { part, step } => self.row_name("look", part, &[step]),
            Column::Interval { part, span } => format!("run_{}_{}", self.part_names[part], ends(span)),
            Column::Kept { part, span } => format!("h_{}_{}", self.part_names[part], ends(span)),
            Column::KeptInspected { part, span, step } => {
                format!("w_{}_{}_at_{step}", self.part_names[part], ends(span))
            }
        })
    }

    /// The value of each variable under `plan`.
    pub fn values(&self, plan: &Plan) -> Vec<f64> {
        let stops = plan.stops();
        let intervals = plan.intervals(self.part_names.len(), self.horizon);
        // The interval that a span starting at `from` starts in.
        let around = |part: usize, from: Option<usize>| -> &Interval {
            &intervals[part][intervals[part].partition_point(|interval| interval.span.from <= from) - 1]
        };
        let is_kept = |part, span: Span| {
            around(part, span.from).span.to.unwrap_or(self.horizon) >= span.to.unwrap_or(self.horizon)
        };
        let is_inspected = |part, step| around(part, Some(step)).inspections.contains(&step);
        let is_chosen = |column: &Column| match *column {
            Column::Constant => true,
            Column::Stop { step } => stops.binary_search(&crate::Step(step)).is_ok(),
            Column::Replace { part, step } => around(part, Some(step)).span.from == Some(step),
            Column::Inspect { part, step } => is_inspected(part, step),
            Column::Interval { part, span } => around(part, span.from).span == span,
            Column::Kept { part, span } => is_kept(part, span),
            Column::KeptInspected { part, span, step } => is_kept(part, span) && is_inspected(part, step),
        };
        self.columns.iter().map(|column| f64::from(is_chosen(column))).collect()
    }
}
