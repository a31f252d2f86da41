//! How to solve.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use opportune_model::{Formulation, ReferenceCalendar, ReferencePlan};

/// The way to the optimum.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// The fastest way that is known to work for the case.
    #[default]
    Auto,
    /// The whole model on HiGHS: the cross-check.
    Highs,
    /// The same with no plan to start from: the baseline of the benchmarks.
    #[doc(hidden)]
    ColdHighs,
    /// `Auto` with no branching: HiGHS gets what the root's bound leaves. For tests and benchmarks.
    #[doc(hidden)]
    PrunedHighs,
    /// `Auto` up to the root's bound, and no further. For benchmarks.
    #[doc(hidden)]
    FirstBound,
}

/// How to solve, and for how long.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Options {
    /// The way to the optimum.
    pub method: Method,
    /// The program that HiGHS is given.
    pub formulation: Formulation,
    /// Whether the plan may have inspections.
    pub inspections: bool,
    /// An earlier plan to stay close to.
    pub anchor: Option<ReferencePlan>,
    /// An earlier adaptive plan for an adaptive one to stay close to.
    pub reference_calendar: Option<ReferenceCalendar>,
    /// Whether an adaptive plan's next actions are chosen for a planner who will plan again after
    /// every result, failure and stop.
    pub will_replan: bool,
    /// Whether [`solve_alike`](crate::solve_alike) leaves each part's
    /// [`rules`](crate::PartRules::rules) empty, which saves much time and memory.
    #[doc(hidden)]
    pub omit_rules: bool,
    /// When to settle for the best plan so far.
    pub time_limit: Duration,
    /// When to do so at the latest, for work with several searches that each have the time limit.
    pub deadline: Option<Instant>,
    /// A plan is optimal once it is proven to be within this share of the least possible cost.
    pub gap: f64,
    /// The threads that HiGHS may use. All other work runs on the current rayon pool.
    pub threads: usize,
    /// Set it to end the solve early with the best plan so far.
    pub interrupt: Arc<AtomicBool>,
}

impl Options {
    /// How long a search may take, if it `started` then.
    pub fn time_allowed(&self, started: Instant) -> Duration {
        self.deadline.map_or(self.time_limit, |deadline| {
            self.time_limit
                .min(deadline.saturating_duration_since(started))
        })
    }
}

impl Default for Options {
    fn default() -> Self {
        Self {
            method: Method::default(),
            formulation: Formulation::default(),
            inspections: true,
            anchor: None,
            reference_calendar: None,
            will_replan: false,
            omit_rules: false,
            time_limit: Duration::from_secs(30),
            deadline: None,
            gap: 1e-4,
            threads: 1,
            interrupt: Arc::default(),
        }
    }
}

/// How far a solve has come.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// The time since it began.
    pub elapsed: Duration,
    /// The cost of the best plan so far.
    pub cost: f64,
    /// The share of that cost which a better plan could still save.
    pub gap: f64,
}
