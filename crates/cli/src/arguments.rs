//! Arguments that several commands share, each with the call that resolves it.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, ValueEnum};
use opportune_model::Formulation;
use opportune_report::{Detail, Output, Units};
use opportune_simulation::Sampling;
use opportune_solver::{Method, Options};
use opportune_tables::{
    Case, DateOrder, DecimalMark, Diagnostics, Encoding, Fleet, Overrides, Reading, Separator, printable, read_fleet,
    write_files,
};

use crate::failure::Failure;
use crate::selection::{Effort, Selection};
use crate::{console, watch};

/// More warnings than this are cut short on the screen.
const SHOWN_WARNINGS: usize = 12;

const MAX_THREADS: usize = 256;

#[derive(Args)]
pub(crate) struct CaseArguments {
    /// A case folder, or a single components table
    pub(crate) case: PathBuf,
    /// Only this unit of a fleet, in full detail
    #[arg(long, value_name = "NAME")]
    pub(crate) unit: Option<String>,
    #[command(flatten)]
    settings: SettingArguments,
    #[command(flatten)]
    reading: ReadingArguments,
}

#[derive(Args)]
#[command(next_help_heading = "Reading (needed only where a file is ambiguous)")]
pub(crate) struct ReadingArguments {
    /// The decimal mark, which settles 1,234 and 1.234: point or comma
    #[arg(long, value_name = "MARK")]
    decimal: Option<DecimalMark>,
    /// The order that settles 01/02/2027: dmy, mdy or ymd
    #[arg(long, value_name = "ORDER")]
    date_order: Option<DateOrder>,
    /// The code page of files that are not Unicode, such as windows-1250
    #[arg(long, value_name = "NAME")]
    encoding: Option<Encoding>,
    /// What stands between cells: comma, semicolon, tab or bar
    #[arg(long, value_name = "NAME")]
    separator: Option<Separator>,
}

impl ReadingArguments {
    pub(crate) fn resolve(&self) -> Reading {
        let mut reading = Reading::default();
        (reading.decimal, reading.date_order) = (self.decimal, self.date_order);
        (reading.encoding, reading.separator) = (self.encoding, self.separator);
        reading
    }
}

#[derive(Args)]
#[command(next_help_heading = "Settings (each overrides case.toml)")]
struct SettingArguments {
    /// How far to plan: steps, or a duration such as 10y
    #[arg(long, allow_hyphen_values = true)]
    horizon: Option<String>,
    /// The cost of a stop, whatever is replaced in it
    #[arg(long, allow_hyphen_values = true, value_name = "COST")]
    occasion_cost: Option<String>,
    /// The first step: a number or a date [default: 0]
    #[arg(long, allow_hyphen_values = true)]
    start: Option<String>,
    /// The length of a step: day, week, month, quarter or year
    #[arg(long)]
    step: Option<String>,
    /// The day of the month on which steps begin, if the start's month is too short for it
    #[arg(long, value_name = "DAY")]
    step_day: Option<String>,
    /// Per year if a step length is set, otherwise per step [default: 0]
    #[arg(long, allow_hyphen_values = true, value_name = "RATE")]
    discount_rate: Option<String>,
    /// After the horizon the unit will: continue or stop [default: continue]
    #[arg(long)]
    end: Option<String>,
    /// The crew hours of each step [default: no limit]
    #[arg(long, allow_hyphen_values = true)]
    hours: Option<String>,
    /// Shown beside amounts of money
    #[arg(long)]
    currency: Option<String>,
}

impl CaseArguments {
    pub(crate) fn read(&self, work: &WorkArguments) -> Result<Fleet, Diagnostics> {
        let mut fleet = read_fleet(&self.case, &self.overrides())?;
        work.commit(&mut fleet)?;
        Ok(fleet)
    }

    pub(crate) fn select<'a>(&self, fleet: &'a Fleet) -> Result<Selection<'a>, Failure> {
        Selection::new(fleet, self.unit.as_deref())
    }

    /// For a command that takes one unit at a time.
    pub(crate) fn read_one(&self, work: &WorkArguments) -> Result<Case, Failure> {
        let fleet = self.read(work)?;
        match self.select(&fleet)?.positions() {
            one if one.len() == 1 => Ok(fleet.select(one.start)),
            all => {
                let (units, first) = (all.len(), fleet.cases()[0].name().unwrap_or_default());
                Err(Failure::Usage(format!("this case has {units} units; choose one, as in --unit \"{first}\"")))
            }
        }
    }

    pub(crate) fn overrides(&self) -> Overrides {
        let settings = &self.settings;
        let mut overrides = Overrides::default();
        overrides.horizon.clone_from(&settings.horizon);
        overrides.occasion_cost.clone_from(&settings.occasion_cost);
        overrides.start.clone_from(&settings.start);
        overrides.step.clone_from(&settings.step);
        overrides.step_day.clone_from(&settings.step_day);
        overrides.discount_rate.clone_from(&settings.discount_rate);
        overrides.end.clone_from(&settings.end);
        overrides.hours.clone_from(&settings.hours);
        overrides.currency.clone_from(&settings.currency);
        overrides.reading = self.reading.resolve();
        overrides
    }
}

#[derive(Args, Default)]
#[command(next_help_heading = "Work that is already decided")]
pub(crate) struct WorkArguments {
    /// Work that every plan must have: a table of step (or date), component and action
    #[arg(long, value_name = "TABLE")]
    fix: Option<PathBuf>,
    /// Work that no plan may have, in the same format
    #[arg(long, value_name = "TABLE")]
    forbid: Option<PathBuf>,
}

impl WorkArguments {
    pub(crate) fn commit(&self, fleet: &mut Fleet) -> Result<(), Diagnostics> {
        fleet.commit(self.fix.as_deref(), self.forbid.as_deref())
    }
}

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
    #[arg(long, default_value = "0.0001", value_parser = share, allow_negative_numbers = true)]
    gap: f64,
    /// The processor cores to use [default: all]
    #[arg(long)]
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
        Ok(Effort { options, whole_run: self.time_limit })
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
    #[arg(long, value_parser = clap::value_parser!(u32).range(2..=10_000_000))]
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
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.map_or(0, |threads| threads.get().min(MAX_THREADS)));
    pool.build_global()
        .map_err(|error| Failure::Usage(format!("could not start the threads: {error}; lower --threads")))?;
    Ok(rayon::current_num_threads())
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.trim_end_matches('s').trim().parse().ok().filter(|&seconds: &f64| seconds >= 0.0);
    seconds
        .map(|seconds| Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
        .ok_or("give a number of seconds, such as 60")
}

fn share(text: &str) -> Result<f64, &'static str> {
    let share = match text.strip_suffix('%') {
        Some(per_cent) => per_cent.trim().parse::<f64>().map(|per_cent| per_cent / 100.0),
        None => text.parse(),
    };
    share.ok().filter(|share| (0.0..1.0).contains(share)).ok_or("give a share from 0 to below 1, such as 0.01 or 1%")
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(crate) enum Format {
    Table,
    Json,
    Csv,
}

impl Format {
    pub(crate) fn print(self, output: &Output, detail: Detail) -> Result<(), Failure> {
        match self {
            Self::Table => console::print(&output.text(detail)),
            Self::Json => console::print(&output.json()),
            Self::Csv => console::print(&output.csv()),
        }
    }
}

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub(crate) struct OutputArguments {
    /// What goes to standard output
    #[arg(long, default_value = "table")]
    pub(crate) format: Format,
    /// Also write the result as files in this folder
    #[arg(long, value_name = "DIR")]
    pub(crate) out: Option<PathBuf>,
    /// Show every row of long tables
    #[arg(long)]
    all: bool,
}

impl OutputArguments {
    /// Delivers the `output` for the units that have a plan, if any has, and then fails if any has none.
    pub(crate) fn deliver_for(&self, units: &Units, output: Option<Output>, inputs: &[PathBuf]) -> Result<(), Failure> {
        let problem = opportune_report::no_plan(units);
        match (output, &problem) {
            (Some(output), _) => self.deliver(&output, inputs)?,
            (None, Some(problem)) => {
                self.warn(problem);
                if self.format == Format::Json {
                    console::print(&problem.json())?;
                }
            }
            (None, None) => {}
        }
        let is_usage = units.lacks_only_unsuitable();
        problem.map_or(Ok(()), |problem| Err(Failure::NoPlan { text: problem.text(self.detail()), is_usage }))
    }

    fn detail(&self) -> Detail {
        if self.all { Detail::Full } else { Detail::Brief }
    }

    fn warn(&self, output: &Output) {
        let shown = if self.all { usize::MAX } else { SHOWN_WARNINGS };
        for warning in output.warnings().iter().take(shown) {
            console::tell(&format!("warning: {}", printable(warning)));
        }
        if let Some(more @ 1..) = output.warnings().len().checked_sub(shown) {
            console::tell(&format!("… and {more} more warnings; --all shows them"));
        }
    }

    /// Shows the warnings and the result, and writes the files, but never over one of `inputs`.
    pub(crate) fn deliver(&self, output: &Output, inputs: &[PathBuf]) -> Result<(), Failure> {
        self.warn(output);
        // The result is shown even if the files can't be written, since it may have taken long.
        let printed = self.format.print(output, self.detail());
        if let Some(folder) = &self.out {
            let files: Vec<_> = output.files().into_iter().map(|(name, bytes)| (folder.join(name), bytes)).collect();
            write_files(&files, inputs)?;
        }
        printed
    }
}
