//! Runs a program on HiGHS within a deadline, and keeps only its last solution and its bound.

use super::ffi::{HighsSettings, Verdict};
use super::program::{Legend, Program};
use super::supervise::{Client, Job, MipSolution, supervise};
use crate::deadline::Deadline;
use crate::solution::SolveError;

pub(crate) struct Outcome<L> {
    pub(crate) best: Option<MipSolution<L>>,
    /// It is −∞ if the program `is_infeasible`.
    pub(crate) bound: f64,
    pub(crate) is_infeasible: bool,
}

struct Collector<'a, L> {
    deadline: Deadline<'a>,
    outcome: Outcome<L>,
}

pub(crate) fn solve<L: Legend>(
    build: impl Fn() -> Result<Program<L>, SolveError> + Send + Sync + 'static,
    gap: f64,
    threads: usize,
    deadline: Deadline,
) -> Result<Outcome<L>, SolveError> {
    let settings = HighsSettings {
        time_limit: deadline.left(),
        gap,
        threads,
        skips_preprocessing: false,
    };
    let job = Job {
        build: Box::new(build),
        start: None,
        settings,
    };
    let outcome = Outcome {
        best: None,
        bound: f64::NEG_INFINITY,
        is_infeasible: false,
    };
    let mut collector = Collector { deadline, outcome };
    if supervise(job, &mut collector)? == Verdict::Infeasible {
        collector.outcome.bound = f64::NEG_INFINITY;
        collector.outcome.is_infeasible = true;
    }
    Ok(collector.outcome)
}

impl<L> Client<L> for Collector<'_, L> {
    fn solution(&mut self, solution: &MipSolution<L>) -> Result<(), SolveError> {
        self.outcome.best = Some(MipSolution {
            columns: solution.columns.clone(),
            values: solution.values.clone(),
            objective: solution.objective,
        });
        Ok(())
    }

    fn bound(&mut self, bound: f64) {
        self.outcome.bound = self.outcome.bound.max(bound);
    }

    fn must_stop(&self) -> bool {
        self.deadline.has_passed()
    }
}
