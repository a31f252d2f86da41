//! Plans again after every inspection and every evident failure.

use std::sync::Arc;

use opportune_model::{ActionKind, Plan};
use opportune_solver::SolveError;

use super::planner::Planner;
use super::{Actor, end_as_known};
use crate::world::World;

pub(super) struct Replanner<'a> {
    planner: &'a Planner<'a>,
    first: &'a Plan,
    /// The latest plan after the first, and the step at which it starts.
    latest: Option<(Arc<Plan>, usize)>,
}

impl<'a> Replanner<'a> {
    pub(super) fn new(planner: &'a Planner<'a>, first: &'a Plan) -> Self {
        Self {
            planner,
            first,
            latest: None,
        }
    }

    fn replan(&mut self, world: &World) -> Result<(), SolveError> {
        self.latest = Some((
            self.planner
                .plan(world, world.had_breakdown || world.has_stopped)?,
            world.now,
        ));
        Ok(())
    }

    /// The parts that the current plan has this `kind` of work on now.
    fn due(&self, now: usize, kind: ActionKind) -> Vec<usize> {
        let (plan, start) = self
            .latest
            .as_ref()
            .map_or((self.first, 0), |(plan, start)| (plan, *start));
        let work = plan
            .actions()
            .iter()
            .filter(|action| start + action.step.0 == now && action.kind == kind);
        work.map(|action| action.part).collect()
    }
}

impl Actor for Replanner<'_> {
    fn act(&mut self, world: &mut World) -> Result<(), SolveError> {
        let is_stale = match &self.latest {
            Some((_, start)) => world.now - start >= self.planner.shelf_life(),
            None => world.now >= world.wear.model.unit().horizon(),
        };
        if world.had_breakdown || is_stale {
            self.replan(world)?;
        }
        // A breakdown has stopped the unit already, at its own cost.
        world.has_stopped |= world.had_breakdown;
        // The plan that follows a result may ask for other parts to be inspected at once.
        let mut inspected = Vec::new();
        loop {
            let mut parts = self.due(world.now, ActionKind::Inspect);
            parts.retain(|part| {
                !inspected.contains(part) && world.wear.model.unit().parts()[*part].is_inspectable()
            });
            if parts.is_empty() {
                break;
            }
            for part in parts {
                world.inspect(part);
                inspected.push(part);
            }
            self.replan(world)?;
        }
        for part in self.due(world.now, ActionKind::Replace) {
            world
                .wear
                .model
                .unit()
                .replaced_with(part)
                .into_iter()
                .for_each(|part| world.replace(part));
        }
        Ok(())
    }

    fn end_cost(&self, world: &World, part: usize) -> f64 {
        end_as_known(world, part)
    }
}
