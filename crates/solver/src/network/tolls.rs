//! What makes some steps differ from others for one part: closed steps, commitments and anchors.

use std::ops::Range;

use opportune_model::Span;
use opportune_model::{Action, ActionKind, Part, ReferencePlan, Step, Unit};

/// The extra cost of one kind of work at each step, and the steps at which it must be done.
#[derive(Debug, Clone)]
pub(super) struct Toll {
    /// Infinite where the work is forbidden.
    pub(super) by_step: Vec<f64>,
    fixed: Vec<usize>,
    /// The steps with a negative toll.
    favoured: Vec<usize>,
}

impl Toll {
    pub(super) fn fixed_in(&self, steps: Range<usize>) -> &[usize] {
        within(&self.fixed, steps)
    }

    pub(super) fn favours_any(&self, steps: Range<usize>) -> bool {
        !within(&self.favoured, steps).is_empty()
    }
}

fn within(sorted: &[usize], steps: Range<usize>) -> &[usize] {
    let from_start = &sorted[sorted.partition_point(|&step| step < steps.start)..];
    &from_start[..from_start.partition_point(|&step| step < steps.end)]
}

#[derive(Debug, Clone)]
pub(super) struct Tolls {
    pub(super) replace: Toll,
    pub(super) inspect: Toll,
    /// The charge for dropping all of an anchor's work. Work that is kept earns its share back.
    pub(super) upfront: f64,
}

impl Tolls {
    /// The tolls of each part; `None` for a part to which all steps are alike.
    pub(super) fn of_parts(
        unit: &Unit,
        inspections: bool,
        anchor: Option<&ReferencePlan>,
    ) -> Vec<Option<Self>> {
        let horizon = unit.horizon();
        let anchor = anchor.filter(|anchor| anchor.change_cost() > 0.0);
        let blank = || {
            let by_step = (0..horizon).map(|step| {
                anchor
                    .filter(|anchor| step < anchor.steps())
                    .map_or(0.0, |anchor| anchor.change_cost())
            });
            let toll = Toll {
                by_step: by_step.collect(),
                fixed: Vec::new(),
                favoured: Vec::new(),
            };
            Self {
                replace: toll.clone(),
                inspect: toll,
                upfront: 0.0,
            }
        };
        let closed: Vec<_> = (0..horizon)
            .filter(|&step| unit.is_closed(Step(step)))
            .collect();
        // The stop's own cost keeps replacements away from a closed step.
        let differs = |part: &Part| {
            anchor.is_some() || (inspections && part.is_inspectable() && !closed.is_empty())
        };
        let mut parts: Vec<_> = unit
            .parts()
            .iter()
            .map(|part| differs(part).then(blank))
            .collect();
        let mut apply = |actions: &[Action], change: &dyn Fn(&mut Self, Action)| {
            for &action in actions {
                if let Some(tolls) = parts.get_mut(action.part) {
                    change(tolls.get_or_insert_with(blank), action);
                }
            }
        };
        if let Some(anchor) = anchor {
            apply(anchor.plan().actions(), &|tolls, action| {
                tolls.upfront += anchor.change_cost();
                if action.step.0 < horizon {
                    tolls.of(action.kind).by_step[action.step.0] = -anchor.change_cost();
                    tolls.of(action.kind).favoured.push(action.step.0);
                }
            });
        }
        apply(unit.forbidden().actions(), &|tolls, action| {
            tolls.of(action.kind).by_step[action.step.0] = f64::INFINITY
        });
        apply(unit.fixed().actions(), &|tolls, action| {
            tolls.of(action.kind).fixed.push(action.step.0)
        });
        for tolls in parts.iter_mut().flatten() {
            closed
                .iter()
                .for_each(|&step| tolls.inspect.by_step[step] = f64::INFINITY);
        }
        parts
    }

    fn of(&mut self, kind: ActionKind) -> &mut Toll {
        match kind {
            ActionKind::Replace => &mut self.replace,
            ActionKind::Inspect => &mut self.inspect,
        }
    }

    /// The toll for the ends of `span`; infinite if it passes over a fixed replacement.
    pub(super) fn of_span(&self, span: Span) -> f64 {
        let inside = span.from.map_or(0, |from| from + 1)..span.to.unwrap_or(usize::MAX);
        if !self.replace.fixed_in(inside).is_empty() {
            return f64::INFINITY;
        }
        span.to.map_or(0.0, |to| self.replace.by_step[to])
            + if span.from.is_none() {
                self.upfront
            } else {
                0.0
            }
    }
}
