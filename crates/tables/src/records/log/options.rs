//! What a caller can say about a log.

use std::path::PathBuf;

/// Where things are in a log, and what its words mean. All of it is optional.
///
/// A column that is not named is looked for under the usual titles. Each table takes the first of
/// the named titles that it has.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct LogOptions {
    /// The column that names the machine or structure.
    pub unit: Vec<String>,
    /// The column that names the kind of part.
    pub part: Vec<String>,
    /// The column of dates.
    pub date: Vec<String>,
    /// The column of what each piece of work cost.
    pub cost: Vec<String>,
    /// The column that says what happened.
    pub event: Option<String>,
    /// The column of the make, the site or whatever else is to be fitted apart.
    pub by: Option<String>,
    /// A second table, in which every row is a failure.
    pub failures: Option<PathBuf>,
    /// A table of `component`, `replace_cost` and `failure_cost`.
    pub costs: Option<PathBuf>,
    /// The words or codes for a failure. A `*` stands for any letters.
    pub failed: Vec<String>,
    /// Those for a planned replacement.
    pub replaced: Vec<String>,
    /// Those for work that leaves the part as old as it was.
    pub ignore: Vec<String>,
    /// Whether every row is a failure.
    pub all_failed: bool,
    /// Whether the log is of one unit, and so has no column for it.
    pub one_unit: bool,
    /// The name of the part, if the log is of one kind, and so has no column for it.
    pub name: Option<String>,
    /// The date from which failures were recorded. The default is the log's first.
    pub since: Option<String>,
    /// The date at which the records end. The default is the log's last.
    pub until: Option<String>,
    /// Codes for "no value", besides the usual ones, such as `NULL`.
    pub missing: Vec<String>,
}
