//! What makes some steps differ from others for one part: closed steps, fixed and forbidden work,
//! and the charge for leaving a reference plan.
//!
//! That charge becomes a sum over the work that is done. With a change cost of k, a path pays k up
//! front for each action of the reference plan, earns k back for each that it keeps, and pays k for
//! each that it adds.

use std::ops::Range;

use opportune_model::{Action, ActionKind, ReferencePlan, Span, Step, Unit};

use super::nodes::first_step_after;

/// What one part's arcs cost beside their intervals.
#[derive(Debug, Clone)]
pub(super) struct ArcPenalties {
    pub(super) replace: WorkPenalties,
    pub(super) inspect: WorkPenalties,
    /// The charge for dropping all of the reference plan's work.
    upfront: f64,
}

/// The penalties on one kind of work.
#[derive(Debug, Clone)]
pub(super) struct WorkPenalties {
    /// The extra cost at each step; infinite where the work is forbidden.
    pub(super) by_step: Vec<f64>,
    /// The steps at which it must be done, in order.
    fixed: Vec<usize>,
    /// The steps at which the reference plan has it, in order.
    rewarded: Vec<usize>,
}

impl ArcPenalties {
    /// The penalties of each part; `None` for a part to which all steps are alike.
    pub(super) fn of_parts(
        unit: &Unit,
        inspections: bool,
        reference: Option<&ReferencePlan>,
    ) -> Vec<Option<Self>> {
        let horizon = unit.horizon();
        let reference = reference.filter(|reference| reference.change_cost() > 0.0);
        let closed: Vec<_> = (0..horizon)
            .filter(|&step| unit.is_closed(Step(step)))
            .collect();
        let blank = Self::charging_for_all_work(horizon, reference);
        let mut parts = Vec::new();
        for part in unit.parts() {
            // The stop's own cost keeps replacements away from a closed step, but not inspections.
            let minds_closed_steps =
                inspections && part.has_condition_to_inspect() && !closed.is_empty();
            parts.push((reference.is_some() || minds_closed_steps).then(|| blank.clone()));
        }
        if let Some(reference) = reference {
            for &action in reference.plan().actions() {
                if let Some(Some(penalties)) = parts.get_mut(action.part) {
                    penalties.reward(action, reference.change_cost());
                }
            }
        }
        for action in unit.forbidden().actions() {
            let penalties = parts[action.part].get_or_insert_with(|| blank.clone());
            penalties.on(action.kind).by_step[action.step.0] = f64::INFINITY;
        }
        for action in unit.fixed().actions() {
            let penalties = parts[action.part].get_or_insert_with(|| blank.clone());
            penalties.on(action.kind).fixed.push(action.step.0);
        }
        for penalties in parts.iter_mut().flatten() {
            for &step in &closed {
                penalties.inspect.by_step[step] = f64::INFINITY;
            }
        }
        parts
    }

    pub(super) fn none(horizon: usize) -> Self {
        Self::charging_for_all_work(horizon, None)
    }

    /// The penalties of a part for which the `reference` plan has no work.
    fn charging_for_all_work(horizon: usize, reference: Option<&ReferencePlan>) -> Self {
        let mut by_step = vec![0.0; horizon];
        if let Some(reference) = reference {
            by_step[..reference.steps().min(horizon)].fill(reference.change_cost());
        }
        let work = WorkPenalties {
            by_step,
            fixed: Vec::new(),
            rewarded: Vec::new(),
        };
        Self {
            replace: work.clone(),
            inspect: work,
            upfront: 0.0,
        }
    }

    /// Charges for an action of the reference plan, and pays that back if it is kept.
    fn reward(&mut self, action: Action, change_cost: f64) {
        self.upfront += change_cost;
        let work = self.on(action.kind);
        if let Some(penalty) = work.by_step.get_mut(action.step.0) {
            *penalty = -change_cost;
            work.rewarded.push(action.step.0);
        }
    }

    fn on(&mut self, kind: ActionKind) -> &mut WorkPenalties {
        match kind {
            ActionKind::Replace => &mut self.replace,
            ActionKind::Inspect => &mut self.inspect,
        }
    }

    /// The penalty for the ends of `span`; infinite if it passes over a fixed replacement.
    pub(super) fn of_span(&self, span: Span) -> f64 {
        let inside = first_step_after(span.from)..span.to.unwrap_or(usize::MAX);
        if !within(&self.replace.fixed, inside).is_empty() {
            return f64::INFINITY;
        }
        self.for_arriving(span.to) + self.for_leaving(span.from)
    }

    /// The penalty on each arc out of a node.
    pub(super) fn for_leaving(&self, from: Option<usize>) -> f64 {
        if from.is_none() { self.upfront } else { 0.0 }
    }

    /// The penalty on each arc into a node.
    pub(super) fn for_arriving(&self, to: Option<usize>) -> f64 {
        to.map_or(0.0, |to| self.replace.by_step[to])
    }

    pub(super) fn fixed_inspections(&self, span: Span) -> &[usize] {
        within(&self.inspect.fixed, inspection_steps_of(span))
    }

    pub(super) fn rewards_an_inspection(&self, span: Span) -> bool {
        !within(&self.inspect.rewarded, inspection_steps_of(span)).is_empty()
    }
}

/// An inspection at the step of a replacement comes before it.
fn inspection_steps_of(span: Span) -> Range<usize> {
    first_step_after(span.from)..span.to.map_or(usize::MAX, |to| to + 1)
}

fn within(sorted: &[usize], steps: Range<usize>) -> &[usize] {
    let from_start = &sorted[sorted.partition_point(|&step| step < steps.start)..];
    &from_start[..from_start.partition_point(|&step| step < steps.end)]
}
