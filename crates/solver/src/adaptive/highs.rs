//! Runs one of the adaptive programs on HiGHS, within a deadline.

use crate::deadline::Deadline;
use crate::mip::highs::ffi::{HighsSettings, Verdict};
use crate::mip::highs::program;
use crate::mip::highs::supervise::{Client, Job, MipSolution, supervise};
use crate::solution::SolveError;

/// A program with the names of its variables, if it has any.
pub(crate) type Program = program::Program<Vec<String>>;

pub(crate) struct Outcome {
    /// Those of the best solution, if any was found.
    pub(crate) values: Option<Vec<f64>>,
    pub(crate) bound: f64,
}

struct Collector<'a> {
    deadline: Deadline<'a>,
    outcome: Outcome,
}

pub(crate) fn solve(
    build: impl Fn() -> Result<Program, SolveError> + Send + Sync + 'static,
    gap: f64,
    threads: usize,
    deadline: Deadline,
) -> Result<Outcome, SolveError> {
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
        values: None,
        bound: f64::NEG_INFINITY,
    };
    let mut collector = Collector { deadline, outcome };
    if supervise(job, &mut collector)? == Verdict::Infeasible {
        collector.outcome.bound = f64::NEG_INFINITY;
    }
    Ok(collector.outcome)
}

impl Client<Vec<String>> for Collector<'_> {
    fn solution(&mut self, solution: &MipSolution<Vec<String>>) -> Result<(), SolveError> {
        self.outcome.values = Some(solution.values.clone());
        Ok(())
    }

    fn bound(&mut self, bound: f64) {
        self.outcome.bound = self.outcome.bound.max(bound);
    }

    fn must_stop(&self) -> bool {
        self.deadline.has_passed()
    }
}
