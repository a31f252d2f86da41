//! The plan that a unit follows in a simulation, and how it is followed.

use opportune_model::{Cost, Operation, Plan, Violation};
use opportune_simulation::{ExecutionPolicy, Sampling, site_violations};
use opportune_solver::{AdaptiveModel, AdaptivePlan, Options, SolveError, Status, UnitSolution};
use opportune_tables::{ListedPlan, Message};

use crate::base::options::PlanKind;
use crate::base::outcome::Warning;
use crate::planning::effort::Job;
use crate::planning::selection::Shares;
use crate::workflows::simulate::request::{Reaction, SimulateRequest};

/// The plan that a unit followed.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct FollowedPlan {
    /// Whether it was an adaptive plan.
    pub is_adaptive: bool,
    /// Its own cost over the horizon, where the model gives one.
    pub cost: Option<Cost>,
    /// The rules that it breaks as written.
    pub violations: Vec<Violation>,
    /// Whether the search for it ended with no proof.
    pub is_unproven: bool,
    /// What a planner should know about it.
    pub warnings: Vec<Warning>,
}

/// How long a plan is followed.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Span {
    Horizon,
    /// On and on, so the best plan is made anew as time passes.
    LongRun,
}

/// Has `sample` follow one unit's `given` plan, or else its best one.
pub(super) struct Follower<'a, T> {
    pub(super) job: &'a Job<'a>,
    pub(super) request: &'a SimulateRequest,
    pub(super) given: Option<&'a ListedPlan>,
    pub(super) span: Span,
    pub(super) sampling: Sampling,
    pub(super) sample: &'a Sample<'a, T>,
}

pub(super) type Sample<'a, T> =
    dyn Fn(&Job, ExecutionPolicy, &Sampling) -> Result<T, SolveError> + 'a;

type Followed<T> = Result<Shares<FollowedPlan, T>, SolveError>;

impl<T> Follower<'_, T> {
    pub(super) fn follow(&self) -> Followed<T> {
        self.job.on_chosen_model(
            self.request.kind,
            |adaptive, options| self.on_adaptive_model(adaptive, options),
            |options| self.by_dates(options, &self.sampling),
        )
    }

    /// Follows the unit's part of a fleet's plan.
    pub(super) fn follow_solution(&self, solution: UnitSolution) -> Followed<T> {
        let options = self.job.options;
        let is_unproven = self.given.is_none() && solution.status() != Status::Optimal;
        let mut followed = match solution {
            UnitSolution::Dated(dated) => self.by_dates_of(dated.plan, options, &self.sampling)?,
            UnitSolution::Adaptive(plan) => {
                let mut followed = self.by_rules(&plan, options)?;
                followed.own.violations = site_violations(self.job.model.unit(), &plan);
                followed
            }
        };
        followed.own.is_unproven = is_unproven;
        Ok(followed)
    }

    fn by_dates(&self, options: &Options, sampling: &Sampling) -> Followed<T> {
        if let Some(given) = self.given {
            return self.by_dates_of(given.work(), options, sampling);
        }
        let best = self.job.solve_dated(options)?;
        let mut followed = self.by_dates_of(best.plan, options, sampling)?;
        followed.own.is_unproven = best.status != Status::Optimal;
        Ok(followed)
    }

    fn by_dates_of(&self, plan: Plan, options: &Options, sampling: &Sampling) -> Followed<T> {
        let rolls = self.span == Span::LongRun && self.given.is_none();
        let policy = match self.request.reaction {
            Reaction::None if rolls => ExecutionPolicy::RollingAsWritten(options),
            Reaction::None => ExecutionPolicy::AsWritten(&plan),
            Reaction::Rules if rolls => ExecutionPolicy::RollingByRules(options),
            Reaction::Rules => ExecutionPolicy::ByRules(&plan),
            Reaction::Replan => ExecutionPolicy::Replanning(&plan, options),
        };
        let evaluation = self.job.model.evaluate(&plan);
        let own = FollowedPlan {
            is_adaptive: false,
            cost: (evaluation.unvalued.is_empty() && plan.repairs().is_empty())
                .then_some(evaluation.cost),
            violations: evaluation.violations,
            is_unproven: false,
            warnings: Vec::new(),
        };
        Ok(Shares {
            own,
            summand: (self.sample)(self.job, policy, sampling)?,
        })
    }

    fn on_adaptive_model(&self, adaptive: &AdaptiveModel, options: &Options) -> Followed<T> {
        let is_long = self.span == Span::LongRun;
        let reaction = self.request.reaction;
        let Some(given) = self.given else {
            return match reaction {
                // With no results to act on, there is no use in inspecting.
                Reaction::None if is_long => {
                    let mut options = options.clone();
                    options.inspections = false;
                    self.by_dates(&options, &self.on_adaptive_basis())
                }
                _ => self.by_best_rules(adaptive, options),
            };
        };
        let replans_by_dates =
            given.calendar.is_none() && self.job.model.unit().beyond_dates(true).is_none();
        if reaction == Reaction::Replan && !replans_by_dates {
            let note = "planning again begins at once, so the plan's table has no effect";
            self.job.note(note.into());
            return self.by_best_rules(adaptive, options);
        }
        let Some(calendar) = &given.calendar else {
            return self.table_by_dates(adaptive, given);
        };
        if is_long {
            let note =
                "the rules of the plan's table end at its horizon, so its dates are repeated";
            self.job.note(note.into());
            return self.table_by_dates(adaptive, given);
        }
        match adaptive.plan_for(calendar, &given.work(), options) {
            // Its dates show what it breaks.
            Err(SolveError::Infeasible) => self.table_by_dates(adaptive, given),
            outcome => {
                let plan = outcome?;
                let mut followed = self.by_rules(&plan, options)?;
                followed.own.violations = site_violations(self.job.model.unit(), &plan);
                Ok(followed)
            }
        }
    }

    /// On the basis of the unit's adaptive plan, so that the two simulations can be compared.
    fn table_by_dates(&self, adaptive: &AdaptiveModel, given: &ListedPlan) -> Followed<T> {
        let mut followed = self.by_dates(self.job.options, &self.on_adaptive_basis())?;
        let work = given.work();
        if work
            .activities()
            .all(|work| work.operation == Operation::Replace)
        {
            followed.own.cost = Some(adaptive.cost_as_written(&work));
        }
        Ok(followed)
    }

    fn on_adaptive_basis(&self) -> Sampling {
        let mut sampling = self.sampling.clone();
        sampling.adaptive_basis = true;
        sampling
    }

    fn by_best_rules(&self, adaptive: &AdaptiveModel, options: &Options) -> Followed<T> {
        let plan = adaptive.solve(options, &|search| self.job.report(search))?;
        let mut followed = self.by_rules(&plan, options)?;
        followed.own.is_unproven = plan.status != Status::Optimal;
        Ok(followed)
    }

    fn by_rules(&self, plan: &AdaptivePlan, options: &Options) -> Followed<T> {
        let listed = plan.listed_course();
        let policy = match self.request.reaction {
            Reaction::None => ExecutionPolicy::AsWritten(&listed),
            Reaction::Rules if self.span == Span::LongRun => {
                ExecutionPolicy::AdaptiveRolling(options)
            }
            Reaction::Rules => ExecutionPolicy::Adaptive(plan),
            Reaction::Replan if self.looks_ahead(plan, options)? => {
                ExecutionPolicy::AdaptiveReplanning(options)
            }
            Reaction::Replan => ExecutionPolicy::AdaptiveReoptimising(options),
        };
        let own = FollowedPlan {
            is_adaptive: true,
            cost: (self.span == Span::Horizon).then_some(plan.cost),
            violations: Vec::new(),
            is_unproven: false,
            warnings: Warning::of_parts(plan.warnings.iter().cloned()),
        };
        Ok(Shares {
            own,
            summand: (self.sample)(self.job, policy, &self.on_adaptive_basis())?,
        })
    }

    /// As `replan` decides it for a small unit. Any other planner is one who `will_replan`.
    fn looks_ahead(&self, best: &AdaptivePlan, options: &Options) -> Result<bool, SolveError> {
        if self.request.keep_rules || !self.job.suits_lookahead() {
            return Ok(false);
        }
        if self.request.kind == PlanKind::Adaptive {
            return Ok(true);
        }
        if self.job.has_many_parts() {
            let note = Message::new("each new plan is made as with ")
                .option("will_replan")
                .text(". With ")
                .option("keep_rules")
                .text(" each is the best plan to keep to, which takes far longer");
            self.job.note(note);
            return Ok(true);
        }
        Ok(self.job.cost_if_lookahead_pays(best, options)?.is_some())
    }
}
