//! Inspections as choices of their own, for when they count against a budget or need a stop.

use super::{Choice, Network, Span};
use opportune_model::Step;

/// How a part's inspections enter a program.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Inspecting {
    /// Each arc has its best inspection folded in.
    Folded,
    /// An interval has an arc for its best inspection in each budget period, and one for none.
    ByPeriod,
    /// An interval has an arc for each inspection.
    ByStep,
    /// Inspections are nodes. That takes far fewer arcs, but a node forgets the part's age.
    AtNodes,
}

impl Network {
    /// How the part's inspections enter a program.
    pub(crate) fn inspecting(&self, part: usize) -> Inspecting {
        let unit = self.model.unit();
        let description = &unit.parts()[part];
        if !self.inspections || !description.is_inspectable() {
            Inspecting::Folded
        } else if description.inspection_needs_stop {
            let is_free = description.max_life.is_none()
                && description.min_life == 0
                && self.model.due_step(part).is_none();
            let has_fixed_work = unit
                .fixed()
                .actions()
                .iter()
                .any(|action| action.part == part);
            if is_free && !has_fixed_work {
                Inspecting::AtNodes
            } else {
                Inspecting::ByStep
            }
        } else if unit.budgets().next().is_some() {
            Inspecting::ByPeriod
        } else {
            Inspecting::Folded
        }
    }

    pub(crate) fn has_fixed_inspection(&self, part: usize, span: Span) -> bool {
        self.tolls[part].as_ref().is_some_and(|tolls| {
            !tolls
                .inspect
                .fixed_in(self.inspectable_steps(span))
                .is_empty()
        })
    }

    /// The interval with no inspection, and then with each inspection that beats that and that
    /// `inspecting` gives an arc. An interval with fixed inspections has one choice, with no more.
    pub(crate) fn choices(&self, part: usize, span: Span, inspecting: Inspecting) -> Vec<Choice> {
        if inspecting == Inspecting::Folded || self.has_fixed_inspection(part, span) {
            return vec![self.choose(part, span, None)];
        }
        let mut choices = vec![(self.tolled(part, span, None), None)];
        if inspecting == Inspecting::AtNodes {
            return choices;
        }
        let budgets = &self.model.unit().site().budgets;
        let (mut to_beat, mut has_choice) = (choices[0].0, false);
        for step in self.model.interval(part, span).inspection_steps() {
            let is_new_period = budgets
                .iter()
                .any(|budget| step == budget.steps.start || step == budget.steps.end);
            if inspecting == Inspecting::ByStep || is_new_period {
                (to_beat, has_choice) = (choices[0].0, false);
            }
            let cost = self.tolled(part, span, Some(step));
            if cost < to_beat - 1e-12 * to_beat.abs() {
                choices.truncate(choices.len() - usize::from(has_choice));
                choices.push((cost, Some(step)));
                (to_beat, has_choice) = (cost, true);
            }
        }
        choices
    }

    /// The share of an inspected interval's cost that doesn't depend on where it ends: all of it,
    /// if it ended at once.
    pub(crate) fn cost_to_inspection(&self, part: usize, from: Option<usize>, step: usize) -> f64 {
        let span = Span {
            from,
            to: self.step_after(step),
        };
        if !self
            .model
            .interval(part, span)
            .inspection_steps()
            .contains(&step)
        {
            return f64::INFINITY;
        }
        let tolls = self.tolls[part].as_ref().map_or(0.0, |tolls| {
            tolls.inspect.by_step[step] + from.map_or(tolls.upfront, |_| 0.0)
        });
        self.untolled(part, span, Some(step)) + tolls
    }

    /// The rest of that cost, for each place where it can end. It is the same from any origin.
    pub(crate) fn costs_from_inspection(
        &self,
        part: usize,
        step: usize,
    ) -> Vec<(Option<usize>, f64)> {
        let span = |to| Span {
            from: step.checked_sub(1),
            to,
        };
        let at_once = self.untolled(part, span(self.step_after(step)), Some(step));
        let ends = (step + 1..self.horizon())
            .filter(|&to| self.stop_costs[to].is_finite())
            .map(Some)
            .chain([None]);
        let cost = |to: Option<usize>| {
            let toll = self.tolls[part]
                .as_ref()
                .zip(to)
                .map_or(0.0, |(tolls, to)| tolls.replace.by_step[to]);
            (
                to,
                self.untolled(part, span(to), Some(step)) - at_once + toll,
            )
        };
        ends.filter(|&to| {
            self.model
                .interval(part, span(to))
                .inspection_steps()
                .contains(&step)
        })
        .map(cost)
        .filter(|(_, cost)| cost.is_finite())
        .collect()
    }

    fn step_after(&self, step: usize) -> Option<usize> {
        Some(step + 1).filter(|&next| next < self.horizon())
    }

    fn untolled(&self, part: usize, span: Span, inspection: Option<usize>) -> f64 {
        self.model.weight(Step(span.start()))
            * self
                .model
                .interval(part, span)
                .cost_at_start(inspection)
                .total()
    }

    fn tolled(&self, part: usize, span: Span, inspection: Option<usize>) -> f64 {
        let toll = |tolls: &super::Tolls| {
            tolls.of_span(span) + inspection.map_or(0.0, |step| tolls.inspect.by_step[step])
        };
        self.untolled(part, span, inspection) + self.tolls[part].as_ref().map_or(0.0, toll)
    }
}
