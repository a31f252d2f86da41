//! Asks HiGHS whether some rules can be kept together.

use std::sync::Arc;
use std::time::Duration;

use crate::mip::formulation::{Columns, Easing, feasibility};
use crate::network::Network;
use opportune_model::{Plan, Rule};

use crate::SolveError;
use crate::mip::highs::ffi::{Limits, Verdict};
use crate::mip::highs::supervise::{Client, Job, supervise};

pub(super) enum Answer {
    /// A plan that keeps them, and the least easing that it takes.
    Yes(Plan, f64),
    No,
    /// Time ran out.
    Unknown,
}

pub(super) struct Trial<'a> {
    pub(super) network: &'a Arc<Network>,
    pub(super) must_stop: &'a dyn Fn() -> bool,
}

impl Trial<'_> {
    pub(super) fn ask(&self, rules: &[Rule], easing: Option<Easing>) -> Result<Answer, SolveError> {
        if (self.must_stop)() {
            return Ok(Answer::Unknown);
        }
        let (network, rules) = (Arc::clone(self.network), rules.to_vec());
        let build = Box::new(move || Ok(feasibility(&network, &rules, easing.as_ref())));
        let job = Job {
            build,
            start: None,
            limits: Limits {
                time: Duration::MAX,
                gap: 0.0,
                threads: 1,
                is_direct: false,
            },
        };
        let mut asking = Asking {
            must_stop: self.must_stop,
            answer: Answer::Unknown,
        };
        Ok(match supervise(job, &mut asking)? {
            Verdict::Solved => asking.answer,
            Verdict::Infeasible => Answer::No,
            Verdict::Stopped => Answer::Unknown,
        })
    }
}

struct Asking<'a> {
    must_stop: &'a dyn Fn() -> bool,
    answer: Answer,
}

impl Client for Asking<'_> {
    fn solution(
        &mut self,
        columns: &Columns,
        values: &[f64],
        objective: f64,
    ) -> Result<(), SolveError> {
        self.answer = Answer::Yes(columns.work(values), objective);
        Ok(())
    }

    fn bound(&mut self, _: f64) {}

    fn must_stop(&self) -> bool {
        (self.must_stop)()
    }
}
