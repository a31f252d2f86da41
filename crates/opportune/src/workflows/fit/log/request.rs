//! What to make of a log.

use std::str::FromStr;

use opportune_deterioration::fit::ShapePrior;
use opportune_tables::{Reading, RecordUnit};

use crate::base::error::Error;

/// How to read a log's tables, and what to put in the case besides what they hold.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct LogRequest {
    /// What to assume where a table can be read in more than one way.
    pub reading: Reading,
    /// The length of the case's step. The default is the longest that gives the shortest life a
    /// dozen steps. For a log in step numbers, it says how long those are.
    pub step: Option<RecordUnit>,
    /// Shapes that are known from elsewhere. One for a named part goes before one for all.
    pub shapes: Vec<PartShape>,
    /// Whether every unit has every kind of part, even one that the log never names for it.
    pub same_parts: bool,
    /// The cost of a planned replacement, for the parts that no table of costs has.
    pub replace_cost: Option<f64>,
    /// The same for a failure.
    pub failure_cost: Option<f64>,
    /// The cost of a stop.
    pub occasion_cost: Option<f64>,
}

/// A prior shape for one kind of part, or for all. It parses from `seal=2.5`, `2.5` or `1.5..3`.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct PartShape {
    /// The part's name in the log.
    pub part: Option<String>,
    /// Its shape.
    pub prior: ShapePrior,
}

impl FromStr for PartShape {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let (part, shape) = match text.rsplit_once('=') {
            Some((part, shape)) => (Some(part.trim().to_owned()), shape),
            None => (None, text),
        };
        let prior = shape.parse().map_err(Error::request)?;
        Ok(Self { part, prior })
    }
}
