//! A request's options in the solver's terms, and one unit's turn with them.

use std::time::Duration;

use opportune_model::Model;
use opportune_solver::{
    AdaptivePlan, Options, Solution, SolveError, solve_adaptive, solve_with_progress,
};
use opportune_tables::{Case, Message};

use crate::base::error::Error;
use crate::base::options::{PlanKind, SolveOptions};
use crate::base::progress::{Observer, Progress};

/// How to solve, and how long all the units together may take.
pub(crate) struct Effort<'a> {
    pub(crate) options: Options,
    pub(crate) whole_run: Option<Duration>,
    /// In a fleet, a unit's share of `whole_run` is split between this many searches.
    pub(crate) searches: u32,
    pub(crate) observer: Option<&'a Observer>,
}

impl<'a> Effort<'a> {
    /// For one search a unit.
    pub(crate) fn new(solve: &'a SolveOptions) -> Result<Self, Error> {
        if solve.gap.is_some_and(|gap| !(0.0..1.0).contains(&gap)) {
            let message = Message::default()
                .option("gap")
                .text(" must be a share from 0 to below 1");
            return Err(Error::Request(message));
        }
        let mut options = Options::default();
        options.inspections = solve.inspections;
        options.method = solve.method;
        options.formulation = solve.formulation;
        options.time_limit = solve.time_limit.unwrap_or(options.time_limit);
        options.gap = solve.gap.unwrap_or(options.gap);
        options.threads = rayon::current_num_threads();
        options.interrupt = solve.interrupt.clone();
        Ok(Self {
            options,
            whole_run: solve.time_limit,
            searches: 1,
            observer: solve.observer.as_ref(),
        })
    }
}

/// One unit's turn.
pub(crate) struct Job<'a> {
    /// Among all the units of the case.
    pub(crate) position: usize,
    pub(crate) case: &'a Case,
    pub(crate) model: &'a Model,
    pub(crate) options: &'a Options,
    /// Whether it is the only unit that is worked on.
    pub(crate) is_alone: bool,
    /// Only a unit that is alone reports its own progress.
    pub(crate) observer: Option<&'a Observer>,
}

impl Job<'_> {
    /// Whether this unit gets an adaptive plan when this `kind` is asked for.
    pub(crate) fn is_adaptive(&self, kind: PlanKind) -> bool {
        match kind {
            PlanKind::Auto | PlanKind::Dated => false,
            PlanKind::Adaptive => true,
        }
    }

    pub(crate) fn solve_dated(&self) -> Result<Solution, SolveError> {
        solve_with_progress(self.model, self.options, &|search| self.report(search))
    }

    pub(crate) fn solve_adaptive(&self) -> Result<AdaptivePlan, SolveError> {
        solve_adaptive(self.model, self.options, &|search| self.report(search))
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
