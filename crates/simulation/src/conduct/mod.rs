//! How a simulated planner acts on what happens.

mod adaptive;
mod follower;
mod planner;
mod replanner;

use opportune_model::Plan;
use opportune_solver::{AdaptivePlan, Options, SolveError, Steering};

use crate::wear::Wear;
use crate::world::World;
use adaptive::{RuleFollower, Source};
use follower::Follower;
use planner::Planner;
use replanner::Replanner;

/// How a plan is followed.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub enum ExecutionPolicy<'a> {
    /// As written, whatever inspections find. In the long run, the plan repeats.
    AsWritten(&'a Plan),
    /// With replacements moved as the rules of its inspections say. In the long run, it repeats.
    ByRules(&'a Plan),
    /// Like `AsWritten`, with the best plan, made anew whenever half of the horizon has passed.
    RollingAsWritten(&'a Options),
    /// Like `ByRules`, with the best plan, made anew whenever half of the horizon has passed.
    RollingByRules(&'a Options),
    /// Until the first inspection or evident failure; after each one, the best plan is made anew.
    Replanning(&'a Plan, &'a Options),
    /// By the rules of an adaptive plan, which end at its horizon.
    Adaptive(&'a AdaptivePlan),
    /// Like `Adaptive`, with the best plan, made anew whenever half of the horizon has passed.
    AdaptiveRolling(&'a Options),
    /// With the next actions of an adaptive plan that is made anew, for a planner who will plan
    /// again, after every result, failure and stop.
    AdaptiveReplanning(&'a Options),
}

/// A planner in one run.
pub(crate) trait Actor {
    /// Does the work of the world's current step.
    fn act(&mut self, world: &mut World) -> Result<(), SolveError>;

    /// The discounted price of a part's wear, when the world has reached the horizon.
    fn end_cost(&self, world: &World, part: usize) -> f64;
}

/// What all runs under one conduct share.
pub(crate) struct Director<'a> {
    conduct: ExecutionPolicy<'a>,
    planner: Option<Planner<'a>>,
    steering: Option<Steering>,
}

impl<'a> Director<'a> {
    /// In an `endless` run, the unit never retires.
    pub(crate) fn new(
        wear: &'a Wear<'a>,
        conduct: ExecutionPolicy<'a>,
        endless: bool,
    ) -> Result<Self, SolveError> {
        let planner = match conduct {
            ExecutionPolicy::AsWritten(_)
            | ExecutionPolicy::ByRules(_)
            | ExecutionPolicy::Adaptive(_)
            | ExecutionPolicy::AdaptiveReplanning(_) => None,
            ExecutionPolicy::RollingAsWritten(options)
            | ExecutionPolicy::RollingByRules(options)
            | ExecutionPolicy::Replanning(_, options)
            | ExecutionPolicy::AdaptiveRolling(options) => {
                Some(Planner::new(wear, options, endless))
            }
        };
        let steering = match conduct {
            ExecutionPolicy::AdaptiveReplanning(options) => {
                Some(Steering::new(wear.model, options.inspections, endless)?)
            }
            ExecutionPolicy::Adaptive(_) if endless => {
                return Err(SolveError::Unsuitable(
                    "an adaptive plan's rules end at its horizon".into(),
                ));
            }
            _ => None,
        };
        Ok(Self {
            conduct,
            planner,
            steering,
        })
    }

    pub(crate) fn actor(&self, wear: &Wear) -> Box<dyn Actor + '_> {
        let planner = self.planner.as_ref();
        match self.conduct {
            ExecutionPolicy::AsWritten(plan) => Box::new(Follower::repeating(wear, plan, false)),
            ExecutionPolicy::ByRules(plan) => Box::new(Follower::repeating(wear, plan, true)),
            ExecutionPolicy::RollingAsWritten(_) => {
                Box::new(Follower::rolling(wear, planner, false))
            }
            ExecutionPolicy::RollingByRules(_) => Box::new(Follower::rolling(wear, planner, true)),
            ExecutionPolicy::Adaptive(plan) => Box::new(RuleFollower::new(Source::Given(plan))),
            ExecutionPolicy::AdaptiveRolling(_) => Box::new(RuleFollower::new(Source::Rolling(
                planner.expect("made with the director"),
                None,
            ))),
            ExecutionPolicy::AdaptiveReplanning(_) => {
                Box::new(self.steering.as_ref().expect("made with the director"))
            }
            ExecutionPolicy::Replanning(plan, _) => Box::new(Replanner::new(
                planner.expect("made with the director"),
                plan,
            )),
        }
    }

    /// Whether each run solves plans of its own, and so is slow.
    pub(crate) fn plans(&self) -> bool {
        self.planner.is_some()
    }

    /// How many of the plans that were made had no proof.
    pub(crate) fn unproven_plans(&self) -> usize {
        self.planner.as_ref().map_or(0, Planner::unproven_plans)
    }
}

/// The end price of a part from all that is known about it at the horizon.
fn end_as_known(world: &World, part: usize) -> f64 {
    let model = world.wear.model;
    let outlook = world.wear.outlook(part, world.known(part));
    // A hidden failure that may have happened by now is already among the run's costs.
    model.weight(opportune_model::Step(world.now)) * model.coefficients(part).end(&outlook, 0)
}
