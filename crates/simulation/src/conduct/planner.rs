//! Makes the best plan from what is known, and remembers it for the next time that is known.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use opportune_deterioration::LastObservation;
use opportune_model::{Budget, End, Model, Plan, Step};
use opportune_solver::{AdaptivePlan, Options, SolveError, Status, solve, solve_adaptive};

use crate::cache::Cache;
use crate::wear::Wear;
use crate::world::World;

/// All that a plan depends on.
#[derive(PartialEq, Eq, Hash)]
struct Situation {
    origins: Vec<LastObservation>,
    is_down: bool,
    /// The step, as long as it matters.
    step: usize,
    horizon: usize,
    /// The bits of what has been spent against each budget that is still running.
    spent: Vec<u64>,
}

pub(super) struct Planner<'a> {
    wear: &'a Wear<'a>,
    options: &'a Options,
    retires: bool,
    /// From this step on, no rule depends on the date.
    settled: usize,
    plans: Cache<Situation, Arc<Plan>>,
    adaptive_plans: Cache<Situation, Arc<AdaptivePlan>>,
    unproven: AtomicUsize,
}

impl<'a> Planner<'a> {
    pub(super) fn new(wear: &'a Wear<'a>, options: &'a Options, endless: bool) -> Self {
        let unit = wear.model.unit();

        Self {
            wear,
            options,
            retires: unit.settings().end == End::Stop && !endless,
            settled: unit.stationary_from().0,
            plans: Cache::new(unit.parts().len() * (4 + unit.horizon() / 2)),
            adaptive_plans: Cache::new(200 * unit.parts().len() * unit.horizon()),
            unproven: AtomicUsize::new(0),
        }
    }

    /// The best plan from the world's current step on, at which the unit may be `down` anyway.
    pub(super) fn plan(&self, world: &World, is_down: bool) -> Result<Arc<Plan>, SolveError> {
        self.plans.get(self.situation(world, is_down), |situation| {
            let later = self.model(situation, world);
            let solution = match solve(&later, self.options) {
                // The unit must be kept running, whatever that does to its hours and budgets.
                Err(SolveError::Infeasible | SolveError::NoPlanInTime) => solve(
                    &later.without_couplings().without_commitments(),
                    self.options,
                ),
                outcome => outcome,
            }?;
            self.unproven.fetch_add(
                usize::from(solution.status != Status::Optimal),
                Ordering::Relaxed,
            );
            Ok(Arc::new(solution.plan))
        })
    }

    /// The best adaptive plan from the world's current step on.
    pub(super) fn adaptive_plan(&self, world: &World) -> Result<Arc<AdaptivePlan>, SolveError> {
        self.adaptive_plans
            .get(self.situation(world, false), |situation| {
                let plan = solve_adaptive(&self.model(situation, world), self.options, &|_| {})?;
                self.unproven.fetch_add(
                    usize::from(plan.status == Status::TimeLimit),
                    Ordering::Relaxed,
                );
                Ok(Arc::new(plan))
            })
    }

    fn situation(&self, world: &World, is_down: bool) -> Situation {
        let unit = self.wear.model.unit();
        let still_counts = |(budget, spent): (&Budget, &f64)| {
            if budget.steps.end > world.now {
                spent.to_bits()
            } else {
                0
            }
        };
        Situation {
            origins: (0..unit.parts().len())
                .map(|part| self.what_matters(part, world.known(part)))
                .collect(),
            is_down: is_down || unit.occasion_cost(Step(world.now)) == 0.0,
            step: world.now.min(self.settled),
            horizon: if self.retires {
                unit.horizon() - world.now
            } else {
                unit.horizon()
            },
            spent: unit
                .site()
                .budgets
                .iter()
                .zip(&world.spent)
                .map(still_counts)
                .collect(),
        }
    }

    fn model(&self, situation: &Situation, world: &World) -> Model {
        let outlooks = situation
            .origins
            .iter()
            .enumerate()
            .map(|(part, &origin)| self.wear.outlook(part, origin));
        self.wear.model.restarted(
            Step(situation.step),
            situation.horizon,
            outlooks.collect(),
            situation.is_down,
            &world.spent,
        )
    }

    /// Forgets an age that no cost or rule depends on, so that more situations are alike.
    fn what_matters(&self, part: usize, known: LastObservation) -> LastObservation {
        let part = &self.wear.model.unit().parts()[part];
        let is_ageless = part.law.has_condition() && part.max_life.is_none() && part.min_life == 0;
        if is_ageless {
            LastObservation::seen(known.state, known.steps_ago, 0)
        } else {
            known
        }
    }

    pub(super) fn unproven_plans(&self) -> usize {
        self.unproven.load(Ordering::Relaxed)
    }

    /// After this many steps, a plan is made anew even with no news, so that it never runs out.
    pub(super) fn shelf_life(&self) -> usize {
        if self.retires {
            usize::MAX
        } else {
            self.wear.model.unit().horizon().div_ceil(2)
        }
    }
}
