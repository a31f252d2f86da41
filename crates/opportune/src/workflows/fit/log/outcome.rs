//! What comes of a log.

use std::path::PathBuf;

use opportune_tables::{Diagnostic, LogTable, Message, RecordUnit};

use crate::workflows::fit::lifetimes::WeibullFit;
use crate::workflows::fit::outcome::NoFit;

/// The result of [`fit_log`](crate::fit_log).
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct LogFit {
    /// Each kind of part, in the order of their names.
    pub kinds: Vec<KindFit>,
    /// How many units the log has.
    pub units: usize,
    /// The date or step from which failures were watched for.
    pub since: String,
    /// That at which the records end, and the case starts.
    pub until: String,
    /// What ages were counted in: days, or else the log's own steps if their length is known.
    pub time_unit: Option<RecordUnit>,
    /// The case's step, if it has a length.
    pub step: Option<RecordUnit>,
    /// That length in the `time_unit`.
    pub step_length: f64,
    /// The currency that the costs were given in.
    pub currency: Option<String>,
    /// How each table was read.
    pub tables: Vec<LogTable>,
    /// The case, if any kind has a law.
    pub case: Option<FittedCase>,
    /// What was ignored or assumed in reading.
    pub notes: Vec<Diagnostic>,
    /// What was left out or assumed after that.
    pub warnings: Vec<Message>,
    /// The files that were read.
    pub inputs: Vec<PathBuf>,
}

/// One kind of part.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct KindFit {
    /// Its name in the log.
    pub name: String,
    /// The units that the log names it for.
    pub units: usize,
    /// The law of all its lives together, or why there is none. Without one, it is not in the case.
    pub law: Result<WeibullFit, NoFit>,
    /// The same for each make or site, if those were asked for and there is such a law.
    pub groups: Vec<GroupFit>,
    /// How often groups with one law would differ as much as these, if there are several.
    pub p_value: Option<f64>,
    /// Whether that is under 5%. Only then does the case give each group its own law.
    pub groups_differ: bool,
    /// The cost of a planned replacement, if it is known.
    pub replace_cost: Option<FoundCost>,
    /// The cost of a failure, if it is known.
    pub failure_cost: Option<FoundCost>,
}

/// The parts of one kind and one make or site.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct GroupFit {
    /// Its name in the log; empty for the parts that have none.
    pub name: String,
    /// The lives that were watched.
    pub lives: usize,
    /// `None` if none of them ended in failure.
    pub law: Option<WeibullFit>,
}

/// A cost, and where it came from.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct FoundCost {
    /// The amount.
    pub amount: f64,
    /// How many of the log's jobs it is the mean of; `None` if it was given.
    pub jobs: Option<usize>,
}

/// A case that is ready to be written.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct FittedCase {
    /// Each file's name and content, the components first.
    pub files: Vec<(String, String)>,
    /// How far it plans, as its settings say.
    pub horizon: String,
    /// What must be filled in before it can be planned.
    pub blanks: Vec<Blank>,
}

/// A cell or a setting that is still to be filled in.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Blank {
    /// The file.
    pub file: &'static str,
    /// The row as a spreadsheet shows it, or the line of the settings.
    pub row: usize,
    /// The column or the setting.
    pub column: &'static str,
    /// The part of that row.
    pub component: Option<String>,
}
