use std::path::PathBuf;

use opportune::{Reaction, SimulateRequest, Simulated};
use opportune_report::{Output, draw};

use crate::arguments::case::{CaseArguments, WorkArguments};
use crate::arguments::output::OutputArguments;
use crate::arguments::solve::{KindArguments, SamplingArguments, SolveArguments};
use crate::failure::Failure;
use crate::terminal::shortfall::Shortfall;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum ReactionName {
    /// Keep every date
    None,
    /// Do what the plan says for each inspection result
    Rules,
    /// Plan again after every result, evident failure and stop
    Replan,
}

/// Try a plan many times over, to see how its cost varies
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  \
    opportune simulate my-turbine\n  \
    opportune simulate my-turbine --react replan --steps 20000")]
pub(crate) struct Arguments {
    /// How to act on what happens
    #[arg(long, default_value = "rules", help_heading = "Simulation")]
    react: ReactionName,
    /// With --react replan, plan again as `replan --keep-rules` does
    #[arg(long, help_heading = "Simulation")]
    keep_rules: bool,
    /// Roll the horizon on for this many steps, and give the long-run cost per step
    #[arg(
        long,
        value_name = "N",
        conflicts_with = "runs",
        help_heading = "Simulation"
    )]
    #[arg(value_parser = clap::value_parser!(u32).range(2..))]
    steps: Option<u32>,
    #[command(flatten)]
    case: CaseArguments,
    /// The plan to follow [default: the best one]
    #[arg(help_heading = None)]
    plan: Option<PathBuf>,
    #[command(flatten)]
    work: WorkArguments,
    #[command(flatten)]
    kind: KindArguments,
    #[command(flatten)]
    sampling: SamplingArguments,
    #[command(flatten)]
    solve: SolveArguments,
    #[command(flatten)]
    output: OutputArguments,
}

impl Arguments {
    fn request(&self) -> SimulateRequest {
        let mut request = SimulateRequest::default();
        request.plan.clone_from(&self.plan);
        request.reaction = match self.react {
            ReactionName::None => Reaction::None,
            ReactionName::Rules => Reaction::Rules,
            ReactionName::Replan => Reaction::Replan,
        };
        request.unit.clone_from(&self.case.unit);
        request.kind = self.kind.resolve();
        request.keep_rules = self.keep_rules;
        request.sample = self.sampling.resolve();
        request
    }

    fn deliver<T>(
        &self,
        simulated: Simulated<T>,
        draw: fn(Simulated<T>) -> Option<Output>,
    ) -> Result<(), Failure> {
        let shortfall = Shortfall::of(&simulated.units, &simulated.notes)?;
        let inputs = simulated.inputs.clone();
        self.output.deliver_for(draw(simulated), shortfall, &inputs)
    }
}

pub(crate) fn run(arguments: &Arguments) -> Result<(), Failure> {
    let mut request = arguments.request();
    let fleet = arguments.case.read(&arguments.work)?;
    if let Some(steps) = arguments.steps {
        let simulated = arguments.solve.run(|solve| {
            request.solve = solve;
            opportune::simulate_long_run(&fleet, steps as usize, &request)
        })?;
        arguments.deliver(simulated, draw::long_run)
    } else {
        let simulated = arguments.solve.run(|solve| {
            request.solve = solve;
            opportune::simulate(&fleet, &request)
        })?;
        arguments.deliver(simulated, draw::simulation)
    }
}
