//! Inspections as choices of their own, for when they count against a budget or need a stop.
//!
//! The cheapest inspection of an interval is then not always the best for the unit.

use opportune_model::{Span, Step};

use super::nodes::heads;
use super::pricing::{ArcPricer, Choice};

/// How a part's inspections enter a program.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum InspectionMode {
    /// Each arc has its best inspection folded in.
    Folded,
    /// An interval has an arc for its best inspection in each budget period, and one for none.
    ByPeriod,
    /// An interval has an arc for each inspection.
    ByStep,
    /// Inspections are nodes. That takes far fewer arcs, but a node forgets the part's age.
    AtNodes,
}

/// An arc out of an inspection's node.
pub(crate) struct ArcFromInspection {
    /// The next replacement; `None` for the end.
    pub(crate) to: Option<usize>,
    pub(crate) cost: f64,
}

impl ArcPricer<'_> {
    /// The smallest form that loses no optimum.
    pub(crate) fn inspection_mode(&self) -> InspectionMode {
        let unit = self.model.unit();
        let part = &unit.parts()[self.part];
        if !self.allows_inspections || !part.has_condition_to_inspect() {
            InspectionMode::Folded
        } else if part.inspection_needs_stop {
            let has_life_rules = part.max_life.is_some()
                || part.min_life > 0
                || self.model.due_step(self.part).is_some();
            let fixed = unit.fixed().actions();
            // Arcs from an inspection's node are priced as if the part were new a step before.
            let when_new = self.model.coefficients(self.part).when_new();
            let depends_on_age = has_life_rules || !when_new.informative_steps().contains(&1);
            if depends_on_age || fixed.iter().any(|action| action.part == self.part) {
                InspectionMode::ByStep
            } else {
                InspectionMode::AtNodes
            }
        } else if unit.budgets().next().is_some() {
            InspectionMode::ByPeriod
        } else {
            InspectionMode::Folded
        }
    }

    /// Whether the interval has one choice only, which is its arc in the network.
    pub(crate) fn has_one_choice(&self, span: Span, mode: InspectionMode) -> bool {
        let has_fixed_inspection = self
            .penalties
            .is_some_and(|penalties| !penalties.fixed_inspections(span).is_empty());
        mode == InspectionMode::Folded || has_fixed_inspection
    }

    /// The interval with no inspection, and then with each inspection that beats that and that
    /// `mode` gives an arc.
    pub(crate) fn choices(&self, span: Span, mode: InspectionMode) -> Vec<Choice> {
        if self.has_one_choice(span, mode) {
            return vec![self.best_choice(span)];
        }
        let uninspected = Choice::uninspected(self.penalised_cost(span, None));
        let mut choices = vec![uninspected];
        if mode == InspectionMode::AtNodes {
            return choices;
        }
        // Steps that the rules treat alike have one arc between them.
        let mut best_of_period = uninspected;
        for step in self.interval(span).inspection_steps() {
            if mode == InspectionMode::ByStep || self.is_budget_boundary(step) {
                choices.extend(if_inspected(best_of_period));
                best_of_period = uninspected;
            }
            best_of_period.consider(step, self.penalised_cost(span, Some(step)));
        }
        choices.extend(if_inspected(best_of_period));
        choices
    }

    /// The arc into the node of an inspection at `step`; infinite if there is none.
    ///
    /// The cost of an inspected interval splits in two, of which the second doesn't depend on p:
    ///
    /// ```text
    /// cost(p, q, s) = cost(p, s + 1, s) + [cost(p, q, s) − cost(p, s + 1, s)]
    /// ```
    pub(crate) fn cost_to_inspection(&self, from: Option<usize>, step: usize) -> f64 {
        let span = Span {
            from,
            to: self.node_after(step),
        };
        if !self.can_inspect(span, step) {
            return f64::INFINITY;
        }
        let penalty = self.penalties.map_or(0.0, |penalties| {
            penalties.inspect.by_step[step] + penalties.for_leaving(from)
        });
        self.plain_cost(span, Some(step)) + penalty
    }

    /// The arcs out of that node, which carry the second term.
    pub(crate) fn arcs_from_inspection(&self, step: usize) -> Vec<ArcFromInspection> {
        // Any earlier node would do.
        let from = step.checked_sub(1);
        let shortest = Span {
            from,
            to: self.node_after(step),
        };
        let first_term = self.plain_cost(shortest, Some(step));
        let unit = self.model.unit();
        let open_steps = (step + 1..self.horizon()).filter(|&to| !unit.is_closed(Step(to)));
        let mut arcs = Vec::new();
        for to in heads(open_steps) {
            let span = Span { from, to };
            if !self.can_inspect(span, step) {
                continue;
            }
            let penalty = self
                .penalties
                .map_or(0.0, |penalties| penalties.for_arriving(to));
            let cost = self.plain_cost(span, Some(step)) - first_term + penalty;
            if cost.is_finite() {
                arcs.push(ArcFromInspection { to, cost });
            }
        }
        arcs
    }

    fn is_budget_boundary(&self, step: usize) -> bool {
        let mut budgets = self.model.unit().site().budgets.iter();
        budgets.any(|budget| step == budget.steps.start || step == budget.steps.end)
    }

    fn can_inspect(&self, span: Span, step: usize) -> bool {
        self.interval(span).inspection_steps().contains(&step)
    }

    fn node_after(&self, step: usize) -> Option<usize> {
        Some(step + 1).filter(|&next| next < self.horizon())
    }

    /// Discounted, with no penalties.
    fn plain_cost(&self, span: Span, inspection: Option<usize>) -> f64 {
        let cost = self.interval(span).cost_at_start(inspection).total();
        self.model.weight(Step(span.start())) * cost
    }

    /// The interval with this `inspection` or none, unless it has fixed ones.
    pub(crate) fn cost_with(&self, span: Span, inspection: Option<usize>) -> f64 {
        match self.has_one_choice(span, InspectionMode::ByStep) {
            true => self.best_choice(span).cost,
            false => self.penalised_cost(span, inspection),
        }
    }

    fn penalised_cost(&self, span: Span, inspection: Option<usize>) -> f64 {
        let penalty = self.penalties.map_or(0.0, |penalties| {
            penalties.of_span(span) + inspection.map_or(0.0, |step| penalties.inspect.by_step[step])
        });
        self.plain_cost(span, inspection) + penalty
    }
}

fn if_inspected(choice: Choice) -> Option<Choice> {
    choice.inspection.is_some().then_some(choice)
}
