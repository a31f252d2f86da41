//! Which case to read, and how.

use std::path::PathBuf;

use clap::Args;
use opportune::tables::{DateOrder, DecimalMark, Encoding, Reading, Separator};
use opportune::{Error, Fleet, Overrides, ReadRequest};

#[derive(Args)]
pub(crate) struct CaseArguments {
    /// A case folder, a workbook, or a single components table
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
        reading.decimal = self.decimal;
        reading.date_order = self.date_order;
        reading.encoding = self.encoding;
        reading.separator = self.separator;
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
    /// The most units that can be stopped in one step [default: no limit]
    #[arg(long, allow_hyphen_values = true, value_name = "UNITS")]
    fleet_stops: Option<String>,
    /// The crew hours of each step, for all units together [default: no limit]
    #[arg(long, allow_hyphen_values = true, value_name = "HOURS")]
    fleet_hours: Option<String>,
    /// Paid once for each step in which any unit has a planned stop [default: 0]
    #[arg(long, allow_hyphen_values = true, value_name = "COST")]
    campaign_cost: Option<String>,
    /// The pace of each counter, as in "6000 h/year, 150 starts/year"
    #[arg(long)]
    usage: Option<String>,
    /// What each part must have left of its longest life when the unit retires
    #[arg(long)]
    life_left: Option<String>,
    /// Shown beside amounts of money
    #[arg(long)]
    currency: Option<String>,
}

impl CaseArguments {
    pub(crate) fn read(&self, work: &WorkArguments) -> Result<Fleet, Error> {
        opportune::read(&self.case, &self.request(work))
    }

    pub(crate) fn request(&self, work: &WorkArguments) -> ReadRequest {
        let mut request = ReadRequest::default();
        request.overrides = self.overrides();
        request.fix.clone_from(&work.fix);
        request.forbid.clone_from(&work.forbid);
        request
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
        overrides.fleet_stops.clone_from(&settings.fleet_stops);
        overrides.fleet_hours.clone_from(&settings.fleet_hours);
        overrides.campaign_cost.clone_from(&settings.campaign_cost);
        overrides.usage.clone_from(&settings.usage);
        overrides.life_left.clone_from(&settings.life_left);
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
