//! `fit lifetimes`.

use clap::Args;
use opportune::deterioration::fit::ShapePrior;
use opportune::tables::LifetimeColumns;
use opportune_report::draw;

use crate::commands::fit::common::Common;
use crate::failure::Failure;

#[derive(Args)]
pub(super) struct LifetimeArguments {
    /// The age at failure or when last seen working, or the date of that [default: time]
    #[arg(long, value_name = "COLUMN")]
    time: Option<String>,
    /// Whether the part failed: 1 or 0, F or S, and the like [default: event]
    #[arg(long, value_name = "COLUMN")]
    event: Option<String>,
    /// In place of --event, a column in which 1 means that the part had not failed
    #[arg(long, value_name = "COLUMN", conflicts_with = "event")]
    censored: Option<String>,
    /// Every row with a time is a failure
    #[arg(long, conflicts_with_all = ["event", "censored", "failed", "working"])]
    all_failed: bool,
    /// The age or date at which the records began [default: entry, if there is one]
    #[arg(long, value_name = "COLUMN")]
    entry: Option<String>,
    /// The date, or a meter's reading, at which the part was new [default: fitted]
    #[arg(long, value_name = "COLUMN")]
    fitted: Option<String>,
    /// When a part that was found failed was last seen working [default: last_ok]
    #[arg(long, value_name = "COLUMN")]
    last_ok: Option<String>,
    /// When it was found failed [default: found_failed]
    #[arg(long, value_name = "COLUMN")]
    found_failed: Option<String>,
    /// How many parts a row stands for [default: count]
    #[arg(long, value_name = "COLUMN")]
    count: Option<String>,
    /// Your own words or codes for a failure
    #[arg(
        long,
        value_name = "WORDS",
        value_delimiter = ',',
        allow_hyphen_values = true
    )]
    failed: Vec<String>,
    /// Your own words or codes for a part that had not failed
    #[arg(
        long,
        value_name = "WORDS",
        value_delimiter = ',',
        allow_hyphen_values = true
    )]
    working: Vec<String>,
    /// Codes for "no value" besides NA and the like, such as -1,9999
    #[arg(
        long,
        value_name = "CODES",
        value_delimiter = ',',
        allow_hyphen_values = true
    )]
    missing: Vec<String>,
    /// Parts with no date of removal have worked until then [default: the table's last date]
    #[arg(long, value_name = "DATE")]
    until: Option<String>,
    /// A shape known from like parts, such as 2.5 or 1.5..3; one failure is then enough
    #[arg(long)]
    shape: Option<ShapePrior>,
    #[command(flatten)]
    common: Common,
}

pub(super) fn run(arguments: &LifetimeArguments) -> Result<(), Failure> {
    let common = &arguments.common;
    let mut columns = LifetimeColumns::default();
    columns.time.clone_from(&arguments.time);
    columns.event.clone_from(&arguments.event);
    columns.censored.clone_from(&arguments.censored);
    columns.entry.clone_from(&arguments.entry);
    columns.fitted.clone_from(&arguments.fitted);
    columns.last_ok.clone_from(&arguments.last_ok);
    columns.found_failed.clone_from(&arguments.found_failed);
    columns.count.clone_from(&arguments.count);
    columns.failed.clone_from(&arguments.failed);
    columns.working.clone_from(&arguments.working);
    columns.missing.clone_from(&arguments.missing);
    columns.until.clone_from(&arguments.until);
    columns.all_failed = arguments.all_failed;
    let mut request = common.request();
    request.shape = arguments.shape;
    let fit = opportune::fit_lifetimes(&common.table, &columns, &request)?;
    common.deliver(&fit, "weibull", draw::weibull_fit)
}
