//! The caller's own fits.

use opportune::adapters;
use opportune_deterioration::LawError;
use opportune_deterioration::fit::{LifetimeFit, StateFit, WearFit};
use opportune_tables::{RecordUnit, StepSize};

use crate::render::output::Output;
use crate::results::fit::files::{fit_case_files, fit_wrote};
use crate::results::fit::lifetimes::weibull_fit;
use crate::results::fit::states::markov_fit;
use crate::results::fit::wear::gamma_fit;

/// The part that a fitted law is for, and the step of its plan.
#[derive(Debug, Clone)]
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
    /// Only its unit of time and its step count.
    timed: opportune::FittedPart,
}

impl FittedPart {
    /// For records in `unit`. There is none if the step has a named unit and the records do not.
    pub fn new(name: String, unit: Option<RecordUnit>, step: Option<StepSize>) -> Option<Self> {
        Some(Self {
            name,
            replace_cost: None,
            failure_cost: None,
            inspect_cost: None,
            timed: adapters::fitted_part(String::new(), unit, step)?,
        })
    }

    /// The files of a case that a fit with this `model` writes.
    pub fn case_files(&self, model: &str) -> Vec<String> {
        fit_case_files(&self.name, model)
    }

    /// Whether an earlier fit of this part, which left this `summary.json`, wrote exactly this
    /// `content` to `file`.
    pub fn was_written(&self, summary: &str, file: &str, content: &str) -> bool {
        fit_wrote(&self.name, summary, file, content)
    }

    fn converted(&self) -> opportune::FittedPart {
        let mut part = self.timed.clone();
        part.name.clone_from(&self.name);
        part.replace_cost = self.replace_cost;
        part.failure_cost = self.failure_cost;
        part.inspect_cost = self.inspect_cost;
        part
    }
}

/// A fitted Weibull law.
///
/// # Errors
/// If no case could hold the law at the part's step.
pub fn lifetimes_fit(fit: &LifetimeFit, part: &FittedPart) -> Result<Output, LawError> {
    let law = adapters::weibull_at_step(fit.clone(), part.timed.step_length)?;
    Ok(weibull_fit(&part.converted(), &law))
}

/// A fitted gamma process, for a law with this many `states`.
///
/// # Errors
/// If no case could hold the law at the part's step.
pub fn wear_fit(fit: &WearFit, states: usize, part: &FittedPart) -> Result<Output, LawError> {
    let law = adapters::gamma_at_step(fit.clone(), states, part.timed.step_length)?;
    Ok(gamma_fit(&part.converted(), &law))
}

/// A fitted chain, whose states have these `labels`.
///
/// # Errors
/// If no case could hold the law at the part's step.
///
/// # Panics
/// If a state has no label.
pub fn states_fit(
    fit: &StateFit,
    labels: &[String],
    part: &FittedPart,
) -> Result<Output, LawError> {
    let law = adapters::markov_at_step(fit.clone(), labels.to_vec(), part.timed.step_length)?;
    Ok(markov_fit(&part.converted(), &law))
}
