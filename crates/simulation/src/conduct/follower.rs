//! Follows a plan's dates, and perhaps the rules of its inspections.

use std::sync::Arc;

use opportune_deterioration::State;
use opportune_model::{Action, ActionKind, Model, Plan, Step};
use opportune_solver::SolveError;

use super::planner::Planner;
use super::{Actor, end_as_known};
use crate::wear::Wear;
use crate::world::World;

const NEVER: usize = usize::MAX;

/// What the planner has noted about a part.
#[derive(Clone, Copy, Default)]
struct Notes {
    /// The step of its last replacement. As in the model, a renewal on failure moves no date.
    replaced: Option<usize>,
    /// The step and result of its last inspection since then.
    found: Option<(usize, State)>,
    /// Whether an inspection has taken over the plan's next replacement.
    skips_next: bool,
    /// Whether it is off the plan's dates, which then no longer keep its `max_life`.
    has_moved: bool,
}

enum Script<'a> {
    Repeating(&'a Plan),
    Rolling(&'a Planner<'a>, Arc<Plan>),
}

pub(super) struct Follower<'a> {
    script: Script<'a>,
    /// The step at which the plan last began, and the position of its next action.
    start: usize,
    next: usize,
    reacts: bool,
    notes: Vec<Notes>,
    /// The step at which each part is replaced outside the plan's dates.
    due: Vec<usize>,
}

impl<'a> Follower<'a> {
    pub(super) fn repeating(wear: &Wear, plan: &'a Plan, reacts: bool) -> Self {
        Self::new(wear, Script::Repeating(plan), reacts)
    }

    pub(super) fn rolling(wear: &Wear, planner: Option<&'a Planner<'a>>, reacts: bool) -> Self {
        Self::new(
            wear,
            Script::Rolling(planner.expect("made with the director"), Arc::default()),
            reacts,
        )
    }

    fn new(wear: &Wear, script: Script<'a>, reacts: bool) -> Self {
        let parts = wear.model.unit().parts().len();
        Self {
            script,
            start: 0,
            next: 0,
            reacts,
            notes: vec![Notes::default(); parts],
            due: vec![NEVER; parts],
        }
    }

    fn actions(&self) -> &[Action] {
        match &self.script {
            Script::Repeating(plan) => plan.actions(),
            Script::Rolling(_, plan) => plan.actions(),
        }
    }

    /// Begins the plan again, or a new one, if it is time to.
    fn turn_over(&mut self, world: &World) -> Result<(), SolveError> {
        let elapsed = world.now - self.start;
        match &mut self.script {
            Script::Repeating(_) if elapsed == world.wear.model.unit().horizon() => {}
            Script::Rolling(planner, plan) if world.now == 0 || elapsed == planner.shelf_life() => {
                *plan = planner.plan(world, false)?;
                self.due.fill(NEVER);
                for (part, notes) in self.notes.iter_mut().enumerate() {
                    // The new plan counts the part's age from a renewal on failure, too.
                    let renewed = world.now.checked_sub(world.known(part).age);
                    *notes = Notes {
                        replaced: renewed.or(notes.replaced),
                        ..Notes::default()
                    };
                }
            }
            _ => return Ok(()),
        }
        (self.start, self.next) = (world.now, 0);
        Ok(())
    }

    fn age(&self, model: &Model, part: usize, now: usize) -> usize {
        self.notes[part]
            .replaced
            .map_or(model.first_outlook(part).origin().age + now, |step| {
                now - step
            })
    }

    fn inspect(&mut self, world: &mut World, part: usize) {
        let model = world.wear.model;
        let is_replaced_anyway = self
            .actions()
            .get(self.next)
            .is_some_and(|next| *next == Action::replace(Step(world.now - self.start), part));
        if !self.reacts || is_replaced_anyway || !model.unit().parts()[part].is_inspectable() {
            self.notes[part].skips_next &= !is_replaced_anyway;
            return world.pay_inspection(part);
        }
        let state = world.inspect(part);
        let wait = model
            .coefficients(part)
            .wait(state, self.age(model, part, world.now));
        self.due[part] = wait.map_or(NEVER, |wait| {
            model.reaction_step(part, Step(world.now), wait).0
        });
        self.notes[part] = Notes {
            found: Some((world.now, state)),
            skips_next: true,
            has_moved: true,
            ..self.notes[part]
        };
    }

    /// Replaces a part, and those that it requires unless the plan as written sees to them.
    fn replace(&mut self, world: &mut World, part: usize, is_planned: bool) {
        self.replace_one(world, part, is_planned);
        let unit = world.wear.model.unit();
        if !unit.parts()[part].requires.is_empty() {
            for other in unit.replaced_with(part).into_iter().skip(1) {
                if !is_planned || self.notes[other].has_moved {
                    self.replace_one(world, other, false);
                }
            }
        }
    }

    fn replace_one(&mut self, world: &mut World, part: usize, is_planned: bool) {
        world.replace(part);
        let notes = &mut self.notes[part];
        (notes.replaced, notes.found) = (Some(world.now), None);
        notes.has_moved &= !is_planned;
        let life_limit = world.wear.model.unit().parts()[part]
            .life_limit()
            .filter(|_| notes.has_moved);
        self.due[part] = life_limit.map_or(NEVER, |limit| {
            world
                .wear
                .model
                .reaction_step(part, Step(world.now + 1), limit - 1)
                .0
        });
    }
}

impl Actor for Follower<'_> {
    fn act(&mut self, world: &mut World) -> Result<(), SolveError> {
        self.turn_over(world)?;
        let (step, unit) = (Step(world.now - self.start), world.wear.model.unit());
        while let Some(&action) = self
            .actions()
            .get(self.next)
            .filter(|action| action.step == step)
        {
            self.next += 1;
            match action.kind {
                _ if action.part >= self.notes.len() => {}
                ActionKind::Inspect => self.inspect(world, action.part),
                ActionKind::Replace => {
                    let is_provisional = std::mem::take(&mut self.notes[action.part].skips_next);
                    if !is_provisional
                        || unit
                            .fixed()
                            .contains(Action::replace(Step(world.now), action.part))
                    {
                        self.replace(world, action.part, true);
                    }
                }
            }
        }
        while let Some(part) = self.due.iter().position(|&step| step == world.now) {
            self.replace(world, part, false);
        }
        Ok(())
    }

    fn end_cost(&self, world: &World, part: usize) -> f64 {
        let (wear, model, horizon) = (world.wear, world.wear.model, world.now);
        match (&self.script, self.notes[part]) {
            (Script::Rolling(..), _) => end_as_known(world, part),
            (
                _,
                Notes {
                    found: Some((step, state)),
                    ..
                },
            ) => {
                model.weight(Step(step))
                    * wear.end_when_seen(part, state, horizon - step, self.due[part] - horizon)
            }
            (
                _,
                Notes {
                    replaced: Some(step),
                    ..
                },
            ) => model.weight(Step(step)) * wear.end_when_new(part, horizon - step),
            _ => wear.end_from_history(part),
        }
    }
}
