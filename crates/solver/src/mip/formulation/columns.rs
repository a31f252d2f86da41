//! From a program's solution to a plan, and back.

use opportune_model::{Action, ActionKind, Plan, Span, Step, Unit};

use super::column::Column;
use super::names::Names;
use crate::mip::highs::program::Legend;
use crate::network::Network;
use crate::network::inspections::InspectionMode;
use crate::network::nodes::first_step_after;

/// The variables of a program, in order.
#[derive(Debug, Clone)]
pub(crate) struct Columns {
    columns: Vec<Column>,
    pub(super) names: Names,
    unit: Unit,
}

impl Legend for Columns {
    fn names(&self) -> impl Iterator<Item = String> {
        self.columns
            .iter()
            .map(|&column| self.names.of_column(column))
    }

    fn start_from(&self, plan: &Plan) -> Option<Vec<f64>> {
        Some(self.values(plan))
    }
}

impl Columns {
    pub(super) fn new(unit: &Unit) -> Self {
        Self {
            columns: Vec::new(),
            names: Names::new(unit),
            unit: unit.clone(),
        }
    }

    pub(super) fn push(&mut self, column: Column) {
        self.columns.push(column);
    }

    /// The variables that a solution sets to 1, give or take the solver's tolerance.
    fn chosen(&self, values: &[f64]) -> impl Iterator<Item = Column> {
        let columns = self.columns.iter().zip(values);
        columns.filter_map(|(&column, &value)| (value > 0.5).then_some(column))
    }

    /// The steps at which a solution stops.
    pub(crate) fn calendar(&self, values: &[f64]) -> Vec<usize> {
        let stops = self.chosen(values).filter_map(|column| match column {
            Column::Stop { step } => Some(step),
            _ => None,
        });
        stops.collect()
    }

    /// The work that a solution's binary variables choose.
    pub(crate) fn work(&self, values: &[f64]) -> Plan {
        Plan::new(self.chosen(values).filter_map(|column| match column {
            Column::Work(action) => Some(action),
            _ => None,
        }))
    }

    /// The same, with the inspections that are folded into the arcs of `network`.
    pub(crate) fn plan(&self, network: &Network, values: &[f64]) -> Plan {
        let work = self.work(values);
        let mut actions = work.actions().to_vec();
        let with_best_inspections = network.plan(&replacements_by_part(&self.unit, &work));
        for &action in with_best_inspections.actions() {
            if network.pricer(action.part).inspection_mode() == InspectionMode::Folded {
                actions.push(action);
            }
        }
        Plan::new(actions)
    }

    /// The value of each variable under `plan`, for a solver to start from.
    pub(crate) fn values(&self, plan: &Plan) -> Vec<f64> {
        let plan = IndexedPlan {
            unit: &self.unit,
            plan,
            stops: self.unit.stops(plan),
            replacements: replacements_by_part(&self.unit, plan),
        };
        self.columns
            .iter()
            .map(|&column| plan.value(column))
            .collect()
    }
}

fn replacements_by_part(unit: &Unit, plan: &Plan) -> Vec<Vec<usize>> {
    let mut replacements = vec![Vec::new(); unit.parts().len()];
    for action in plan.actions() {
        if action.kind == ActionKind::Replace {
            replacements[action.part].push(action.step.0);
        }
    }
    replacements
}

/// A plan in which each variable's value is quick to look up.
struct IndexedPlan<'a> {
    unit: &'a Unit,
    plan: &'a Plan,
    stops: Vec<Step>,
    /// By part.
    replacements: Vec<Vec<usize>>,
}

impl IndexedPlan<'_> {
    fn value(&self, column: Column) -> f64 {
        let holds = match column {
            Column::StopCount { budget } => return self.stops_in_budget(budget) as f64,
            Column::Constant => true,
            Column::Slack => false,
            Column::Stop { step } => self.stops.binary_search(&Step(step)).is_ok(),
            Column::Work(action) => self.plan.contains(action),
            Column::Interval { part, span } => self.span_after(part, span.from) == span,
            Column::Choice {
                part,
                span,
                inspection,
            } => {
                self.span_after(part, span.from) == span
                    && self.inspections(part, span).eq(inspection)
            }
            Column::ToInspection { part, from, step } => {
                self.inspects(part, step) && self.span_after(part, Some(step)).from == from
            }
            Column::FromInspection { part, step, to } => {
                self.inspects(part, step) && self.span_after(part, Some(step)).to == to
            }
            Column::Setup { group, step } => self.sets_up(group, step),
            Column::Kept { part, span } => self.keeps(part, span),
            Column::KeptInspected { part, span, step } => {
                self.keeps(part, span) && self.inspects(part, step)
            }
        };
        f64::from(holds)
    }

    /// The interval that the part is in just after a step, or after the start.
    fn span_after(&self, part: usize, node: Option<usize>) -> Span {
        let steps = &self.replacements[part];
        let (before, after) = steps.split_at(steps.partition_point(|&step| Some(step) <= node));
        Span {
            from: before.last().copied(),
            to: after.first().copied(),
        }
    }

    /// Whether the part is not replaced strictly inside `span`.
    fn keeps(&self, part: usize, span: Span) -> bool {
        let horizon = self.unit.horizon();
        let next_replacement = self.span_after(part, span.from).to;
        next_replacement.unwrap_or(horizon) >= span.to.unwrap_or(horizon)
    }

    fn inspects(&self, part: usize, step: usize) -> bool {
        self.plan.contains(Action::inspect(Step(step), part))
    }

    fn inspections(&self, part: usize, span: Span) -> impl Iterator<Item = usize> {
        let steps = first_step_after(span.from)..=span.to.unwrap_or(self.unit.horizon());
        steps.filter(move |&step| self.inspects(part, step))
    }

    fn sets_up(&self, group: usize, step: usize) -> bool {
        let mut parts = self.unit.parts().iter().enumerate();
        parts.any(|(index, part)| {
            part.is_in(group) && self.plan.contains(Action::replace(Step(step), index))
        })
    }

    fn stops_in_budget(&self, budget: usize) -> usize {
        let period = &self.unit.site().budgets[budget].steps;
        self.stops
            .iter()
            .filter(|stop| period.contains(&stop.0))
            .count()
    }
}
