mod common;
mod lifetimes;
mod log;
mod protect;
mod series;

use clap::{Args, Subcommand};

use crate::failure::Failure;

/// Fit wear laws to your records: a log of work, lifetimes, measurements of wear, or ratings
#[derive(Args)]
#[command(after_help = "Examples:\n  \
    opportune fit log work-orders.csv --out my-case\n  \
    opportune fit lifetimes bearings.csv\n  \
    opportune fit wear pads.csv --id pad --time date --value mm --failure-level 3\n  \
    opportune fit states bridges.csv --id ID --bands 80,70,60 --missing 0 --out deck")]
pub(crate) struct Arguments {
    #[command(subcommand)]
    kind: Kind,
}

#[derive(Subcommand)]
enum Kind {
    /// A law for each kind of part, and a whole case, from a log of dated work
    #[command(after_help = "Examples:\n  \
        opportune fit log work-orders.csv --costs costs.csv --occasion-cost 500 --out my-case\n  \
        opportune fit log orders.xlsx --failed ZM02 --replaced ZM01 --by make")]
    Log(Box<log::LogArguments>),
    /// A Weibull law from the ages of parts that failed or still work
    #[command(
        after_help = "Example:\n  opportune fit lifetimes bearings.csv --time hours --event failed"
    )]
    Lifetimes(Box<lifetimes::LifetimeArguments>),
    /// A gamma process from repeated measurements that rise or fall with wear
    #[command(after_help = "Example:\n  \
        opportune fit wear pads.csv --id pad --time date --value mm --failure-level 3")]
    Wear(Box<series::WearArguments>),
    /// How long each state lasts, from ratings at uneven intervals or one survey with ages
    #[command(after_help = "Example:\n  \
        opportune fit states bridges.csv --id ID --bands 80,70,60 --missing 0 --out deck")]
    States(Box<series::StateArguments>),
}

pub(crate) fn run(arguments: &Arguments) -> Result<(), Failure> {
    match &arguments.kind {
        Kind::Log(arguments) => log::run(arguments),
        Kind::Lifetimes(arguments) => lifetimes::run(arguments),
        Kind::Wear(arguments) => series::wear(arguments),
        Kind::States(arguments) => series::states(arguments),
    }
}
