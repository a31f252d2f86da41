//! `opportune`: arguments in, one call, output out.

// The layers, each of which imports only from those before it:
//
//     failure → terminal → arguments → commands
mod arguments;
mod commands;
mod failure;
mod terminal;

use clap::{CommandFactory, Parser, Subcommand};

use commands::{
    check, coefficients, compare, completions, example, export, fit, man, plan, policy, replan,
    simulate, study,
};
use failure::Failure;
use terminal::console;

/// Plans when to stop a machine, what to replace and what to inspect.
#[derive(Parser)]
#[command(
    name = "opportune",
    version,
    after_help = "To begin:\n  \
        opportune example wind-turbine my-turbine\n  \
        opportune plan my-turbine"
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Plan(plan::Arguments),
    Replan(replan::Arguments),
    Compare(compare::Arguments),
    Simulate(simulate::Arguments),
    Policy(policy::Arguments),
    Study(study::Arguments),
    Fit(fit::Arguments),
    Check(check::Arguments),
    Coefficients(coefficients::Arguments),
    Export(export::Arguments),
    Example(example::Arguments),
    Completions(completions::Arguments),
    Man(man::Arguments),
}

fn main() {
    let outcome = std::panic::catch_unwind(run)
        .unwrap_or_else(|_| Err(Failure::Internal("the program panicked".into())));
    let mut code = 0;
    if let Err(failure) = outcome {
        console::tell(failure.text().trim_end());
        code = failure.exit_code();
    }
    // HiGHS may still be running, and a normal exit would tear its globals down under it.
    signal_hook::low_level::exit(code);
}

fn run() -> Result<(), Failure> {
    match Cli::parse().command {
        Command::Plan(arguments) => plan::run(&arguments),
        Command::Replan(arguments) => replan::run(&arguments),
        Command::Compare(arguments) => compare::run(&arguments),
        Command::Simulate(arguments) => simulate::run(&arguments),
        Command::Policy(arguments) => policy::run(&arguments),
        Command::Study(arguments) => study::run(&arguments),
        Command::Fit(arguments) => fit::run(&arguments),
        Command::Check(arguments) => check::run(&arguments),
        Command::Coefficients(arguments) => coefficients::run(&arguments),
        Command::Export(arguments) => export::run(&arguments),
        Command::Example(arguments) => example::run(&arguments),
        Command::Completions(arguments) => completions::run(&arguments, Cli::command()),
        Command::Man(arguments) => man::run(&arguments, Cli::command()),
    }
}
