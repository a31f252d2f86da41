//! The part that a law is fitted for, and the step of its plan.

use std::fmt;
use std::path::Path;
use std::str::FromStr;

use opportune_deterioration::fit::ShapePrior;
use opportune_tables::{Message, Reading, RecordUnit, StepSize, TakenColumn};

use crate::base::error::Error;

/// Ten bands of wear, and the failed state.
const DEFAULT_STATES: usize = 11;

/// In bytes; well within what file systems allow.
const LONGEST_NAME: usize = 100;

/// How to read the records, and the part and the step that the law is for.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct FitRequest {
    /// What to assume where the table can be read in more than one way.
    pub reading: Reading,
    /// The unit of times that are plain numbers. Dates count in years.
    pub time_unit: Option<RecordUnit>,
    /// The length of a plan's step. The default is one of the records' units of time.
    pub step: Option<StepSize>,
    /// For [`fit_wear`](crate::fit_wear): the states that a plan tells apart, the failed one
    /// included. The default is 11.
    pub states: usize,
    /// The part's name. The default is that of the table.
    pub name: Option<PartName>,
    /// Its cost of a planned replacement, if known.
    pub replace_cost: Option<f64>,
    /// Its cost of a failure, if known.
    pub failure_cost: Option<f64>,
    /// Its cost of an inspection, if it can have one.
    pub inspect_cost: Option<f64>,
    /// For [`fit_lifetimes`](crate::fit_lifetimes): a shape that is known from elsewhere.
    pub shape: Option<ShapePrior>,
}

impl Default for FitRequest {
    fn default() -> Self {
        Self {
            reading: Reading::default(),
            time_unit: None,
            step: None,
            states: DEFAULT_STATES,
            name: None,
            replace_cost: None,
            failure_cost: None,
            inspect_cost: None,
            shape: None,
        }
    }
}

/// The name of a part that can also name the file of its matrix. It parses from up to 100
/// letters, digits, spaces, `-` and `_`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct PartName(String);

impl FromStr for PartName {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let name = text.trim();
        let starts_well = name.starts_with(char::is_alphanumeric);
        if starts_well && name.len() <= LONGEST_NAME && name.chars().all(fits_name) {
            return Ok(Self(name.to_owned()));
        }
        Err(Error::request(format!(
            "give up to {LONGEST_NAME} letters, digits, spaces, - and _, starting with a letter \
             or digit"
        )))
    }
}

impl fmt::Display for PartName {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

fn fits_name(letter: char) -> bool {
    letter.is_alphanumeric() || " -_".contains(letter)
}

/// The part that a fitted law is for, and the step of its plan.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct FittedPart {
    /// The name of the component, and of its matrix.
    pub name: String,
    /// Its cost of a planned replacement, if known.
    pub replace_cost: Option<f64>,
    /// Its cost of a failure, if known.
    pub failure_cost: Option<f64>,
    /// Its cost of an inspection, if it can have one.
    pub inspect_cost: Option<f64>,
    /// The records' unit of time, if known.
    pub time_unit: Option<RecordUnit>,
    /// The step, if the request gave one.
    pub step: Option<StepSize>,
    /// The length of a step in the records' unit of time.
    pub step_length: f64,
    /// For lifetimes, the columns that were read.
    pub columns: Vec<TakenColumn>,
}

/// A part with no costs. There is none if the `step` has a named unit and the records do not.
pub fn fitted_part(
    name: String,
    time_unit: Option<RecordUnit>,
    step: Option<StepSize>,
) -> Option<FittedPart> {
    Some(FittedPart {
        name,
        replace_cost: None,
        failure_cost: None,
        inspect_cost: None,
        time_unit,
        step,
        step_length: step.map_or(Some(1.0), |step| step.length(time_unit))?,
        columns: Vec::new(),
    })
}

impl FitRequest {
    /// The part for the records in `table`, whose times are dates if it `is_dated`.
    pub(super) fn part(&self, table: &Path, is_dated: bool) -> Result<FittedPart, Error> {
        let time_unit = is_dated.then(RecordUnit::year).or(self.time_unit);
        if self.time_unit.is_some() && self.time_unit != time_unit {
            let message = Message::new("dated records count in years; leave out ")
                .option("time_unit")
                .text(", and give ")
                .option("step");
            return Err(Error::Request(message));
        }
        let name = match &self.name {
            Some(name) => name.to_string(),
            None => name_of(table),
        };
        let Some(part) = fitted_part(name, time_unit, self.step) else {
            let message = Message::default()
                .option("step")
                .text(" needs to know the records' unit of time; give ")
                .option("time_unit")
                .text(" (such as hour or year), or give ")
                .option("step")
                .text(" as a number in that unit");
            return Err(Error::Request(message));
        };
        Ok(FittedPart {
            replace_cost: self.replace_cost,
            failure_cost: self.failure_cost,
            inspect_cost: self.inspect_cost,
            ..part
        })
    }
}

fn name_of(table: &Path) -> String {
    let stem = table.file_stem().unwrap_or_default().to_string_lossy();
    match stem.replace(|letter| !fits_name(letter), "_").parse() {
        Ok(PartName(name)) => name,
        Err(_) => "part".into(),
    }
}
