//! Follows an adaptive plan's rules, or decides each step as a re-planning planner does.

use std::sync::Arc;

use opportune_model::{Action, ActionKind, Step};
use opportune_solver::{AdaptivePlan, Move, SolveError, Steering};

use super::Actor;
use super::planner::Planner;
use crate::world::World;

pub(super) enum Source<'a> {
    Given(&'a AdaptivePlan),
    /// The latest plan, once there is one.
    Rolling(&'a Planner<'a>, Option<Arc<AdaptivePlan>>),
}

pub(super) struct RuleFollower<'a> {
    source: Source<'a>,
    /// The step at which the plan began.
    start: usize,
    /// By part.
    next: Vec<Option<Action>>,
}

impl<'a> RuleFollower<'a> {
    pub(super) fn new(source: Source<'a>) -> Self {
        Self {
            source,
            start: 0,
            next: Vec::new(),
        }
    }
}

impl Source<'_> {
    fn plan(&self) -> &AdaptivePlan {
        match self {
            Self::Given(plan) => plan,
            Self::Rolling(_, plan) => plan.as_ref().expect("made at the first step"),
        }
    }
}

impl Actor for RuleFollower<'_> {
    fn act(&mut self, world: &mut World) -> Result<(), SolveError> {
        if let Source::Rolling(planner, plan) = &mut self.source
            && (world.now == 0 || world.now - self.start == planner.shelf_life())
        {
            (*plan, self.start) = (Some(planner.adaptive_plan(world)?), world.now);
        }
        let (plan, step) = (self.source.plan(), Step(world.now - self.start));
        let is_planned = plan.calendar.binary_search(&step).is_ok();
        if is_planned {
            world.stop();
        }
        if step.0 == 0 {
            self.next = plan.parts.iter().map(|rules| rules.first).collect();
        }
        let mut unplanned_stops = 0;
        for (part, (rules, next)) in plan.parts.iter().zip(&mut self.next).enumerate() {
            if world.had_breakdown && world.known(part).age == 0 && step.0 > 0 {
                *next = rules.next(step, None, 0);
            }
            let mut stops = false;
            if *next == Some(Action::inspect(step, part)) {
                stops = world.wear.model.unit().parts()[part].inspection_needs_stop;
                let found = world.inspect(part);
                *next = rules.next(step, Some(found), world.known(part).age);
            }
            if next.is_some_and(|action| action.step == step && action.kind == ActionKind::Replace)
            {
                world.replace(part);
                (stops, *next) = (true, rules.next(step, None, 0));
            }
            unplanned_stops += usize::from(stops && !is_planned);
        }
        world.note_shared_stops(unplanned_stops.saturating_sub(1));
        Ok(())
    }

    fn end_cost(&self, world: &World, part: usize) -> f64 {
        match self.source {
            Source::Given(plan) => plan.end_cost(part, world.known(part)),
            Source::Rolling(..) => super::end_as_known(world, part),
        }
    }
}

impl Actor for &Steering {
    fn act(&mut self, world: &mut World) -> Result<(), SolveError> {
        // A breakdown has stopped the unit already, at its own cost.
        world.has_stopped |= world.had_breakdown;
        loop {
            let known: Vec<_> = (0..world.wear.model.unit().parts().len())
                .map(|part| world.known(part))
                .collect();
            match self.decide(world.now, &known, world.has_stopped) {
                Move::Inspect(parts) => parts.into_iter().for_each(|part| _ = world.inspect(part)),
                Move::Replace(parts) => {
                    parts.into_iter().for_each(|part| world.replace(part));
                    return Ok(());
                }
            }
        }
    }

    fn end_cost(&self, world: &World, part: usize) -> f64 {
        Steering::end_cost(self, part, world.known(part))
    }
}
