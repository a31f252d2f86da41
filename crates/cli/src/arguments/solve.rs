//! How to solve and simulate, and for how long.

use std::num::NonZeroUsize;
use std::time::Duration;

use clap::{Args, ValueEnum};
use opportune::model::Formulation;
use opportune::solver::Method;
use opportune::{Error, PlanKind, SampleOptions, SolveOptions};

use crate::failure::Failure;
use crate::terminal::interrupt;
use crate::terminal::watch::watching;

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
    /// Use the dated model, written for the solver in this way [default for that model: interval]
    #[arg(long)]
    formulation: Option<FormulationName>,
}

impl ModelArguments {
    pub(crate) fn inspections(&self) -> bool {
        !self.no_inspections
    }

    pub(crate) fn formulation(&self) -> Option<Formulation> {
        self.formulation.map(|name| match name {
            FormulationName::Interval => Formulation::Interval,
            FormulationName::Bohlin => Formulation::Bohlin,
        })
    }
}

#[derive(Clone, Copy, ValueEnum)]
enum SolverName {
    /// The fastest way
    Auto,
    /// The whole model on HiGHS, the dated one unless --adaptive is given; a cross-check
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
    /// Settle for the best plan so far after this many seconds, for all units together [default: 30
    /// a unit]
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    time_limit: Option<Duration>,
    /// Call a plan best once no plan can be cheaper by more than this share [default: 0.001, or
    /// 0.0001 for a dated plan]
    #[arg(long, value_name = "SHARE", value_parser = share, allow_negative_numbers = true)]
    gap: Option<f64>,
    /// The processor cores to use [default: all]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
}

impl SolveArguments {
    /// Calls a `workflow` with these options, and shows its progress. This sets up the threads and
    /// Ctrl-C, so a command calls it once.
    pub(crate) fn run<T>(
        &self,
        workflow: impl FnOnce(SolveOptions) -> Result<T, Error>,
    ) -> Result<T, Failure> {
        start_threads(self.threads)?;
        let mut options = SolveOptions::default();
        options.inspections = self.model.inspections();
        options.formulation = self.model.formulation();
        options.method = match self.solver {
            SolverName::Auto => Method::Auto,
            SolverName::Highs => Method::Highs,
            SolverName::FirstBound => Method::FirstBound,
            SolverName::PrunedHighs => Method::PrunedHighs,
            SolverName::ColdHighs => Method::ColdHighs,
        };
        options.time_limit = self.time_limit;
        options.gap = self.gap;
        options.interrupt = interrupt::flag();
        let result = watching(|observer| {
            options.observer = Some(observer);
            workflow(options)
        });
        Ok(result?)
    }
}

#[derive(Args)]
#[command(next_help_heading = "Kind of plan")]
pub(crate) struct KindArguments {
    /// Make an adaptive plan even with nothing to inspect, and list only each part's next action
    #[arg(long)]
    adaptive: bool,
    /// Give all work a fixed date; what inspections are worth is then only an estimate
    #[arg(long, conflicts_with = "adaptive")]
    dated: bool,
}

impl KindArguments {
    pub(crate) fn resolve(&self) -> PlanKind {
        if self.adaptive {
            PlanKind::Adaptive
        } else if self.dated {
            PlanKind::Dated
        } else {
            PlanKind::Auto
        }
    }
}

#[derive(Args)]
#[command(next_help_heading = "Simulation")]
pub(crate) struct SamplingArguments {
    /// How many times to simulate the horizon [default: up to 10000, by the size of the job]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(2..=10_000_000))]
    runs: Option<u32>,
    /// The same seed gives the same result
    #[arg(long, default_value_t = 1)]
    seed: u64,
}

impl SamplingArguments {
    pub(crate) fn resolve(&self) -> SampleOptions {
        let mut options = SampleOptions::default();
        options.runs = self.runs.map(|runs| runs as usize);
        options.seed = self.seed;
        options
    }
}

fn start_threads(threads: Option<NonZeroUsize>) -> Result<(), Failure> {
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(threads.map_or(0, |threads| threads.get().min(MAX_THREADS)));
    pool.build_global().map_err(|error| {
        Failure::Usage(format!(
            "could not start the threads: {error}; lower --threads"
        ))
    })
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
