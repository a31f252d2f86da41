//! `fit wear` and `fit states`.

use clap::Args;
use opportune::deterioration::MAX_STATES;
use opportune::deterioration::fit::WearOptions;
use opportune::tables::{Bands, Scale, SeriesColumns};
use opportune_report::draw;

use crate::commands::fit::common::{Common, finite};
use crate::failure::Failure;

#[derive(Args)]
pub(super) struct WearArguments {
    /// What names the asset
    #[arg(long, value_name = "COLUMN")]
    id: String,
    #[command(flatten)]
    series: SeriesArguments,
    /// The reading at which a part has failed
    #[arg(long, value_name = "READING", value_parser = finite, allow_negative_numbers = true)]
    failure_level: f64,
    /// The reading of a new part [default: the mean at time 0]
    #[arg(long, value_name = "READING", value_parser = finite, allow_negative_numbers = true)]
    new_level: Option<f64>,
    /// Fit an exponent, for wear that speeds up or slows down; times must be ages
    #[arg(long)]
    power: bool,
    /// The states that a plan tells apart, the failed one included
    #[arg(long, default_value_t = 11)]
    #[arg(value_parser = clap::value_parser!(u16).range(2..=MAX_STATES as i64))]
    states: u16,
    #[command(flatten)]
    common: Common,
}

#[derive(Args)]
pub(super) struct StateArguments {
    /// What names the asset
    #[arg(long, value_name = "COLUMN", required_unless_present = "age")]
    id: Option<String>,
    /// The asset's age at its rating, in place of --time; one rating of each is then enough
    #[arg(long, value_name = "COLUMN", conflicts_with = "time")]
    age: Option<String>,
    #[command(flatten)]
    series: SeriesArguments,
    /// Cut an index into states at these limits, best first: 80,70,60
    #[arg(long, value_name = "LIMITS", allow_hyphen_values = true)]
    bands: Option<Bands>,
    /// The ratings, best first: good,worn,failed [default: the whole numbers found]
    #[arg(
        long,
        value_name = "RATINGS",
        value_delimiter = ',',
        conflicts_with = "bands"
    )]
    states: Vec<String>,
    #[command(flatten)]
    common: Common,
}

#[derive(Args)]
struct SeriesArguments {
    /// The time or date of each reading; leave it out if the table has a column for each year
    #[arg(long, value_name = "COLUMN")]
    time: Option<String>,
    /// The reading [default: value]
    #[arg(long, value_name = "COLUMN")]
    value: Option<String>,
    /// Codes for "no reading", such as 0 or NA,-1
    #[arg(
        long,
        value_name = "CODES",
        value_delimiter = ',',
        allow_hyphen_values = true
    )]
    missing: Vec<String>,
}

impl SeriesArguments {
    fn columns(&self, id: &str) -> SeriesColumns {
        let mut columns = SeriesColumns::default();
        columns.id = id.to_owned();
        columns.missing = self.missing.clone();
        columns.time = self.time.clone();
        columns.value = self.value.clone();
        columns
    }
}

pub(super) fn wear(arguments: &WearArguments) -> Result<(), Failure> {
    let common = &arguments.common;
    let mut wear = WearOptions::new(arguments.failure_level);
    wear.new_level = arguments.new_level;
    wear.power = arguments.power;
    let mut request = common.request();
    request.states = arguments.states.into();
    let columns = arguments.series.columns(&arguments.id);
    let fit = opportune::fit_wear(&common.table, &columns, &wear, &request)?;
    common.deliver(&fit, "gamma", draw::gamma_fit)
}

pub(super) fn states(arguments: &StateArguments) -> Result<(), Failure> {
    let common = &arguments.common;
    let labels = &arguments.states;
    let scale = match &arguments.bands {
        Some(bands) => Scale::Bands(bands.clone()),
        None if labels.is_empty() => Scale::Numbers,
        None => Scale::Labels(labels.iter().map(|label| label.trim().to_owned()).collect()),
    };
    let id = arguments.id.as_deref().unwrap_or_default();
    let mut columns = arguments.series.columns(id);
    columns.age.clone_from(&arguments.age);
    let fit = opportune::fit_states(&common.table, &columns, &scale, &common.request())?;
    let model = fit.result.as_ref().map_or("markov", |own| own.law.name());
    common.deliver(&fit, model, draw::markov_fit)
}
