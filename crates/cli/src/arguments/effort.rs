//! How to solve and simulate, and for how long.

use std::num::NonZeroUsize;
use std::time::Duration;

use clap::{Args, ValueEnum};
use opportune_model::Formulation;
use opportune_simulation::Sampling;
use opportune_solver::{Method, Options};
use opportune_tables::Case;

use crate::failure::Failure;
use crate::selection::{Effort, Selection};
use crate::watch;

const MAX_THREADS: usize = 256;

#[derive(Clone, Copy, ValueEnum)]
enum FormulationName {
    /// A path of intervals for each part
    Interval,
    /// That of Bohlin, Ekman and Holst; a cross-check for tiny cases
    Bohlin,
}

#[derive(Args)]
#[command(next_help_heading = "Solving")]
pub(crate) struct ModelArguments {
    /// Plan replacements only
    #[arg(long)]
    no_inspections: bool,
    /// How the problem is written for the solver
    #[arg(long, default_value = "interval")]
    formulation: FormulationName,
}

impl ModelArguments {
    pub(crate) fn options(&self) -> Options {
        let mut options = Options::default();
        options.inspections = !self.no_inspections;
        options.formulation = match self.formulation {
            FormulationName::Interval => Formulation::Interval,
            FormulationName::Bohlin => Formulation::Bohlin,
        };
        options
    }
}

#[derive(Clone, Copy, ValueEnum)]
enum SolverName {
    /// The fastest way
    Auto,
    /// The whole model on HiGHS; a cross-check
    Highs,
    /// The same with no plan to start from; the baseline of the benchmarks
    #[value(hide = true)]
    ColdHighs,
    /// HiGHS on what the first bound leaves; for the benchmarks
    #[value(hide = true)]
    PrunedHighs,
    /// Only the search and the first bound; for the benchmarks
    #[value(hide = true)]
    FirstBound,
}

#[derive(Args)]
#[command(next_help_heading = "Solving")]
pub(crate) struct SolveArguments {
    #[command(flatten)]
    model: ModelArguments,
    /// How to find the best plan
    #[arg(long, default_value = "auto")]
    solver: SolverName,
    /// Settle for the best plan so far after this many seconds, for all units together [default: 30 a unit]
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    time_limit: Option<Duration>,
    /// Call a plan best once no plan can be cheaper by more than this share
    #[arg(long, value_name = "SHARE", default_value = "0.0001", value_parser = share, allow_negative_numbers = true)]
    gap: f64,
    /// The processor cores to use [default: all]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
}

impl SolveArguments {
    /// Sets up the threads and Ctrl-C, so it is called once, before any work.
    pub(crate) fn start(&self) -> Result<Effort, Failure> {
        let mut options = self.model.options();
        options.method = match self.solver {
            SolverName::Auto => Method::Auto,
            SolverName::Highs => Method::Highs,
            SolverName::FirstBound => Method::FirstBound,
            SolverName::PrunedHighs => Method::PrunedHighs,
            SolverName::ColdHighs => Method::ColdHighs,
        };
        options.time_limit = self.time_limit.unwrap_or(options.time_limit);
        options.gap = self.gap;
        options.threads = start_threads(self.threads)?;
        options.interrupt = watch::interrupt_flag();
        Ok(Effort {
            options,
            whole_run: self.time_limit,
        })
    }
}

#[derive(Args)]
#[command(next_help_heading = "Adaptive plans")]
pub(crate) struct AdaptiveArguments {
    /// Fix only the stops, and give each part rules for every inspection result
    #[arg(long)]
    pub(crate) adaptive: bool,
    /// Choose the next actions for planning again after each result, failure and stop
    #[arg(long, requires = "adaptive")]
    will_replan: bool,
}

impl AdaptiveArguments {
    /// [`SolveArguments::start`], for this kind of plan.
    pub(crate) fn start(&self, solve: &SolveArguments) -> Result<Effort, Failure> {
        let mut effort = solve.start()?;
        effort.options.will_replan = self.will_replan;
        Ok(effort)
    }
}

#[derive(Args)]
#[command(next_help_heading = "Simulation")]
pub(crate) struct SamplingArguments {
    /// How many times to simulate the horizon [default: up to 10000, by the size of the job]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(2..=10_000_000))]
    pub(crate) runs: Option<u32>,
    /// The same seed gives the same result
    #[arg(long, default_value_t = 1)]
    seed: u64,
}

impl SamplingArguments {
    pub(crate) fn resolve(&self, selection: &Selection, options: &Options) -> Sampling {
        let mut sampling = Sampling::for_units(selection.cases().iter().map(Case::unit));
        sampling.runs = self.runs.map_or(sampling.runs, |runs| runs as usize);
        sampling.seed = self.seed;
        sampling.interrupt = options.interrupt.clone();
        sampling
    }
}

fn start_threads(threads: Option<NonZeroUsize>) -> Result<usize, Failure> {
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(threads.map_or(0, |threads| threads.get().min(MAX_THREADS)));
    pool.build_global().map_err(|error| {
        Failure::Usage(format!(
            "could not start the threads: {error}; lower --threads"
        ))
    })?;
    Ok(rayon::current_num_threads())
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text
        .trim_end_matches('s')
        .trim()
        .parse()
        .ok()
        .filter(|&seconds: &f64| seconds >= 0.0);
    seconds
        .map(|seconds| Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
        .ok_or("give a number of seconds, such as 60")
}

fn share(text: &str) -> Result<f64, &'static str> {
    let share = match text.strip_suffix('%') {
        Some(per_cent) => per_cent
            .trim()
            .parse::<f64>()
            .map(|per_cent| per_cent / 100.0),
        None => text.parse(),
    };
    share
        .ok()
        .filter(|share| (0.0..1.0).contains(share))
        .ok_or("give a share from 0 to below 1, such as 0.01 or 1%")
}
