//! What the variables of a program stand for: their names, and their values under a plan.

use crate::network::{Inspecting, Network};
use opportune_model::Span;
use opportune_model::{Action, ActionKind, Plan, Step, Unit};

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
    /// The same, with this inspection or none.
    Choice {
        part: usize,
        span: Span,
        inspection: Option<usize>,
    },
    /// The part is next inspected at the step, after a replacement or the start.
    ToInspection {
        part: usize,
        from: Option<usize>,
        step: usize,
    },
    /// After its inspection at the step, the part is next replaced here, or not at all.
    FromInspection {
        part: usize,
        step: usize,
        to: Option<usize>,
    },
    /// The group is set up.
    Setup { group: usize, step: usize },
    /// The number of stops in a budget's period.
    Stops { budget: usize },
    /// How far a rule gives way.
    Slack,
    /// h: the part is not replaced strictly inside the span.
    Kept { part: usize, span: Span },
    /// w: the same, and the part is inspected at the step.
    KeptInspected {
        part: usize,
        span: Span,
        step: usize,
    },
}

impl Column {
    pub(super) fn action(self) -> Option<Action> {
        match self {
            Self::Replace { part, step } => Some(Action::replace(Step(step), part)),
            Self::Inspect { part, step } => Some(Action::inspect(Step(step), part)),
            _ => None,
        }
    }
}

/// The variables of a program, in order.
#[derive(Debug, Clone)]
pub(crate) struct Columns {
    columns: Vec<Column>,
    /// Part names that are safe in a model file; their number keeps them apart.
    part_names: Vec<String>,
    unit: Unit,
}

impl Columns {
    pub(super) fn new(unit: &Unit) -> Self {
        let safe = |letter: char| {
            if letter.is_ascii_alphanumeric() {
                letter
            } else {
                '_'
            }
        };
        let part_names = unit.parts().iter().enumerate().map(|(index, part)| {
            format!(
                "{}_{}",
                index + 1,
                part.name
                    .chars()
                    .take(MAX_NAME_LENGTH)
                    .map(safe)
                    .collect::<String>()
            )
        });
        Self {
            columns: Vec::new(),
            part_names: part_names.collect(),
            unit: unit.clone(),
        }
    }

    pub(super) fn push(&mut self, column: Column) {
        self.columns.push(column);
    }

    /// The variables that a solution sets to 1.
    fn chosen(&self, values: &[f64]) -> impl Iterator<Item = Column> {
        self.columns
            .iter()
            .zip(values)
            .filter(|(_, value)| **value > 0.5)
            .map(|(column, _)| *column)
    }

    /// The steps at which a solution stops.
    pub(crate) fn calendar(&self, values: &[f64]) -> Vec<usize> {
        let step = |column| {
            if let Column::Stop { step } = column {
                Some(step)
            } else {
                None
            }
        };
        self.chosen(values).filter_map(step).collect()
    }

    /// The work that a solution's binary variables choose.
    pub(crate) fn work(&self, values: &[f64]) -> Plan {
        Plan::new(self.chosen(values).filter_map(Column::action))
    }

    /// The same, with the inspections that are folded into the arcs of `network`.
    pub(crate) fn plan(&self, network: &Network, values: &[f64]) -> Plan {
        let work = self.work(values);
        let mut replacements = vec![Vec::new(); self.part_names.len()];
        for action in work
            .actions()
            .iter()
            .filter(|action| action.kind == ActionKind::Replace)
        {
            replacements[action.part].push(action.step.0);
        }
        let best = network.plan(&replacements);
        let folded = best
            .actions()
            .iter()
            .filter(|action| network.inspecting(action.part) == Inspecting::Folded);
        Plan::new(work.actions().iter().chain(folded).copied())
    }

    pub(super) fn row_name(&self, family: &str, part: usize, steps: &[usize]) -> String {
        steps.iter().fold(
            format!("{family}_{}", self.part_names[part]),
            |name, step| format!("{name}_{step}"),
        )
    }

    /// A readable name for each variable. Steps count from 0 at the start.
    pub(crate) fn names(&self) -> impl Iterator<Item = String> {
        let node = |step: Option<usize>, otherwise: &str| {
            step.map_or(otherwise.to_owned(), |step| step.to_string())
        };
        let ends =
            move |span: Span| format!("{}_to_{}", node(span.from, "start"), node(span.to, "end"));
        self.columns.iter().map(move |column| match *column {
            Column::Constant => "unavoidable".to_owned(),
            Column::Stop { step } => format!("stop_{step}"),
            Column::Replace { part, step } => self.row_name("replace", part, &[step]),
            Column::Inspect { part, step } => self.row_name("look", part, &[step]),
            Column::Interval { part, span } => {
                format!("run_{}_{}", self.part_names[part], ends(span))
            }
            Column::Choice {
                part,
                span,
                inspection,
            } => {
                format!(
                    "run_{}_{}_look_{}",
                    self.part_names[part],
                    ends(span),
                    node(inspection, "never")
                )
            }
            Column::ToInspection { part, from, step } => {
                format!(
                    "run_{}_{}_to_look_{step}",
                    self.part_names[part],
                    node(from, "start")
                )
            }
            Column::FromInspection { part, step, to } => {
                format!(
                    "run_{}_look_{step}_to_{}",
                    self.part_names[part],
                    node(to, "end")
                )
            }
            Column::Setup { group, step } => format!("setup_{}_{step}", group + 1),
            Column::Stops { budget } => format!("stops_in_budget_{}", budget + 1),
            Column::Slack => "slack".to_owned(),
            Column::Kept { part, span } => format!("h_{}_{}", self.part_names[part], ends(span)),
            Column::KeptInspected { part, span, step } => {
                format!("w_{}_{}_at_{step}", self.part_names[part], ends(span))
            }
        })
    }

    /// The value of each variable under `plan`.
    pub(crate) fn values(&self, plan: &Plan) -> Vec<f64> {
        let stops = self.unit.stops(plan);
        let mut replacements = vec![Vec::new(); self.part_names.len()];
        for action in plan.actions() {
            if action.kind == ActionKind::Replace {
                replacements[action.part].push(action.step.0);
            }
        }
        // The interval that a span starting at `from` starts in.
        let around = |part: usize, from: Option<usize>| {
            let steps: &[usize] = &replacements[part];
            let (before, after) = steps.split_at(steps.partition_point(|&step| Some(step) <= from));
            Span {
                from: before.last().copied(),
                to: after.first().copied(),
            }
        };
        let is_kept = |part, span: Span| {
            around(part, span.from).to.unwrap_or(self.unit.horizon())
                >= span.to.unwrap_or(self.unit.horizon())
        };
        let is_inspected = |part, step| plan.contains(Action::inspect(Step(step), part));
        let is_replaced = |part, step| plan.contains(Action::replace(Step(step), part));
        let is_chosen = |column: &Column| match *column {
            Column::Constant => true,
            Column::Stop { step } => stops.binary_search(&Step(step)).is_ok(),
            Column::Replace { part, step } => is_replaced(part, step),
            Column::Inspect { part, step } => is_inspected(part, step),
            Column::Interval { part, span } => around(part, span.from) == span,
            Column::Choice {
                part,
                span,
                inspection,
            } => {
                around(part, span.from) == span
                    && (span.from.map_or(0, |from| from + 1)
                        ..=span.to.unwrap_or(self.unit.horizon()))
                        .filter(|&step| is_inspected(part, step))
                        .eq(inspection)
            }
            Column::ToInspection { part, from, step } => {
                is_inspected(part, step) && around(part, Some(step)).from == from
            }
            Column::FromInspection { part, step, to } => {
                is_inspected(part, step) && around(part, Some(step)).to == to
            }
            Column::Setup { group, step } => self
                .unit
                .parts()
                .iter()
                .enumerate()
                .any(|(index, part)| part.group == Some(group) && is_replaced(index, step)),
            Column::Slack | Column::Stops { .. } => false,
            Column::Kept { part, span } => is_kept(part, span),
            Column::KeptInspected { part, span, step } => {
                is_kept(part, span) && is_inspected(part, step)
            }
        };
        let value = |column: &Column| match *column {
            Column::Stops { budget } => stops
                .iter()
                .filter(|stop| self.unit.site().budgets[budget].steps.contains(&stop.0))
                .count() as f64,
            _ => f64::from(is_chosen(column)),
        };
        self.columns.iter().map(value).collect()
    }
}
