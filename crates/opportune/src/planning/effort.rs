//! A request's options in the solver's terms, and one unit's turn with them.

use std::ops::Deref;
use std::sync::atomic::Ordering;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use opportune_model::Model;
use opportune_simulation::Sampling;
use opportune_solver::{Options, Solution, SolveError, solve_with_progress};
use opportune_tables::{Case, Message};

use crate::base::error::Error;
use crate::base::options::{PlanKind, SolveOptions};
use crate::base::progress::{Observer, Progress};
use crate::planning::alike::SharedPlans;
use crate::planning::timetable::Allowance;

/// How to solve, and how long all the units together may take.
pub(crate) struct Effort<'a> {
    pub(crate) request: &'a SolveOptions,
    /// For a dated plan.
    pub(crate) options: Options,
    pub(crate) kind: PlanKind,
    /// Whether an adaptive plan is also made beside a dated one, if there is time.
    pub(crate) adds_adaptive: bool,
    /// A time limit counts from here.
    pub(crate) started: Instant,
    /// A unit's share of a time limit is split between this many searches.
    pub(crate) searches: u32,
    pub(crate) observer: Option<&'a Observer>,
    pub(crate) shared_plans: SharedPlans,
}

impl<'a> Effort<'a> {
    /// For one search a unit.
    pub(crate) fn new(solve: &'a SolveOptions, kind: PlanKind) -> Result<Self, Error> {
        if solve.gap.is_some_and(|gap| !(0.0..1.0).contains(&gap)) {
            let message = Message::default()
                .option("gap")
                .text(" must be a share from 0 to below 1");
            return Err(Error::Request(message));
        }
        let mut options = Options::default();
        options.inspections = solve.inspections;
        options.method = solve.method;
        options.formulation = solve.formulation.unwrap_or_default();
        options.time_limit = solve.time_limit.unwrap_or(options.time_limit);
        options.gap = solve.gap.unwrap_or(options.gap);
        options.threads = rayon::current_num_threads();
        options.interrupt = solve.interrupt.clone();
        Ok(Self {
            request: solve,
            options,
            kind,
            adds_adaptive: false,
            started: Instant::now(),
            searches: 1,
            shared_plans: SharedPlans::default(),
            observer: solve.observer.as_ref(),
        })
    }

    /// What is left of the request's time limit, if it has one.
    pub(crate) fn time_left(&self) -> Option<Duration> {
        let limit = self.request.time_limit?;
        Some(limit.saturating_sub(self.started.elapsed()))
    }
}

/// One unit's turn.
pub(crate) struct Job<'a> {
    /// Among all the units of the case.
    pub(crate) position: usize,
    pub(crate) case: &'a Case,
    /// A unit that already has its plan may never need it.
    pub(crate) model: &'a (dyn Deref<Target = Model> + Sync),
    pub(crate) request: &'a SolveOptions,
    /// For a dated plan, with the unit's share of the time.
    pub(crate) options: &'a Options,
    /// For a simulation that only adds to what is said of a plan.
    pub(crate) sampling: Sampling,
    pub(crate) allowance: Allowance,
    pub(crate) notes: Mutex<Vec<Message>>,
    /// Whether it is the only unit that is worked on.
    pub(crate) is_alone: bool,
    /// Only a unit that is alone reports its own progress.
    pub(crate) observer: Option<&'a Observer>,
}

impl Job<'_> {
    /// Adds to the notes of the unit's outcome.
    pub(crate) fn note(&self, message: Message) {
        let mut notes = self.notes.lock().unwrap_or_else(PoisonError::into_inner);
        notes.push(message);
    }

    /// The job's `sampling`, with this unit's random numbers and its share of the time.
    pub(crate) fn share_of(&self, sampling: &Sampling) -> Sampling {
        self.allowance.sampling(sampling, self.position)
    }

    /// Says so if the time limit is why only so many runs or steps were `made` of those `wanted`.
    pub(crate) fn note_if_cut_short(&self, made: usize, wanted: usize) {
        let is_interrupted = self.options.interrupt.load(Ordering::Relaxed);
        if made < wanted && self.allowance.simulations_end.is_some() && !is_interrupted {
            let message = Message::default().option("time_limit");
            self.note(message.text(" cut the simulation short, so its figures are less certain"));
        }
    }

    pub(crate) fn into_notes(self) -> Vec<Message> {
        let notes = self.notes.into_inner();
        notes.unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn solve_dated(&self, options: &Options) -> Result<Solution, SolveError> {
        solve_with_progress(self.model, options, &|search| self.report(search))
    }

    /// Passes on the progress of a `search`.
    pub(crate) fn report(&self, search: opportune_solver::Progress) {
        if let Some(observer) = self.observer {
            observer.tell(Progress::Search {
                elapsed: search.elapsed,
                time_limit: self.options.time_limit,
                cost: search.cost,
                gap: search.gap,
            });
        }
    }
}
