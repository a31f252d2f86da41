//! The options that several requests share.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use opportune_model::Formulation;
use opportune_simulation::Sampling;
use opportune_solver::Method;

use crate::base::progress::Observer;

/// The kind of plan to make.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum PlanKind {
    /// An adaptive plan, with dates over the whole horizon, for each unit that has anything to
    /// inspect or repair, or a cap on its chance of failure; and a dated plan, whose cost is then
    /// exact, for any other. A unit also gets a dated plan if its parts or the request's options
    /// ask for that model.
    #[default]
    Auto,
    /// A date for all work. What inspections are worth is an estimate.
    Dated,
    /// Fixed stops, and for each part a rule for every inspection result. Only each part's next
    /// action is listed.
    Adaptive,
}

/// How to search for plans, and for how long.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct SolveOptions {
    /// Whether plans may have inspections, as they may by default.
    pub inspections: bool,
    /// The way to the optimum. Unless the plan is to be adaptive, HiGHS solves the dated model.
    pub method: Method,
    /// How the dated model is written for HiGHS. Giving one asks for that model.
    pub formulation: Option<Formulation>,
    /// How long all the work may take, to within about a second. Searches then settle for the best
    /// plans so far, and simulations for the runs so far. Without one, each search has 30 seconds.
    pub time_limit: Option<Duration>,
    /// A plan counts as best once none can be cheaper by more than this share, from 0 to below 1.
    /// The default is 0.001 for an adaptive plan, and 0.0001 for a dated one.
    pub gap: Option<f64>,
    /// Whether a dated plan with inspections is also simulated, as it is by default, since its own
    /// cost is only an estimate.
    pub check_estimates: bool,
    /// Set it from any thread to end searches and simulations early, with the result so far.
    pub interrupt: Arc<AtomicBool>,
    /// Hears how far the work has come.
    pub observer: Option<Observer>,
}

impl Default for SolveOptions {
    fn default() -> Self {
        Self {
            inspections: true,
            method: Method::default(),
            formulation: None,
            time_limit: None,
            gap: None,
            check_estimates: true,
            interrupt: Arc::default(),
            observer: None,
        }
    }
}

/// How to sample in a simulation.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct SampleOptions {
    /// How many times to simulate the horizon; at least 2 runs are made. The default is up to
    /// 10,000, by the size of the job.
    pub runs: Option<usize>,
    /// The same seed gives the same result, on any number of threads. The default is 1.
    pub seed: u64,
}

impl Default for SampleOptions {
    fn default() -> Self {
        Self {
            runs: None,
            seed: Sampling::default().seed,
        }
    }
}
