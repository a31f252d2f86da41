//! Asks HiGHS whether some rules can be kept together.

use std::sync::Arc;
use std::time::Duration;

use opportune_model::{Model, Plan, Rule};

use crate::mip::formulation::columns::Columns;
use crate::mip::formulation::feasibility::{self, Easing};
use crate::mip::highs::ffi::{HighsSettings, Verdict};
use crate::mip::highs::supervise::{Client, Job, MipSolution, supervise};
use crate::network::Network;
use crate::solution::SolveError;

pub(crate) enum Answer {
    /// With a plan that keeps the rules.
    Feasible(Plan),
    Infeasible,
    /// Time ran out.
    Unknown,
}

/// What a conflict is traced with.
pub(crate) trait Oracle {
    fn model(&self) -> &Model;

    fn must_stop(&self) -> bool;

    /// Whether some plan keeps `rules`, but for the `easing` of one of them.
    fn ask(&self, rules: &[Rule], easing: Option<Easing>) -> Result<Answer, SolveError>;
}

pub(crate) struct FeasibilityOracle<'a> {
    pub(crate) network: Arc<Network>,
    pub(crate) must_stop: &'a dyn Fn() -> bool,
    pub(crate) time_left: &'a dyn Fn() -> Duration,
}

impl Oracle for FeasibilityOracle<'_> {
    fn model(&self) -> &Model {
        self.network.model()
    }

    fn must_stop(&self) -> bool {
        (self.must_stop)()
    }

    fn ask(&self, rules: &[Rule], easing: Option<Easing>) -> Result<Answer, SolveError> {
        if (self.must_stop)() {
            return Ok(Answer::Unknown);
        }
        let network = Arc::clone(&self.network);
        let rules = rules.to_vec();
        let job = Job {
            build: Box::new(move || feasibility::build(&network, &rules, easing.as_ref())),
            start: None,
            settings: HighsSettings {
                time_limit: (self.time_left)(),
                gap: 0.0,
                threads: 1,
                skips_preprocessing: false,
            },
        };
        let mut client = LastSolution {
            must_stop: self.must_stop,
            answer: Answer::Unknown,
        };
        Ok(match supervise(job, &mut client)? {
            Verdict::Solved => client.answer,
            Verdict::Infeasible => Answer::Infeasible,
            Verdict::Stopped => Answer::Unknown,
        })
    }
}

/// Keeps the last solution that HiGHS reports, which is its best.
struct LastSolution<'a> {
    must_stop: &'a dyn Fn() -> bool,
    answer: Answer,
}

impl Client<Columns> for LastSolution<'_> {
    fn solution(&mut self, solution: &MipSolution<Columns>) -> Result<(), SolveError> {
        self.answer = Answer::Feasible(solution.columns.work(&solution.values));
        Ok(())
    }

    fn bound(&mut self, _: f64) {}

    fn must_stop(&self) -> bool {
        (self.must_stop)()
    }
}
