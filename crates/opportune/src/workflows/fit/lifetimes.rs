//! A Weibull law from lifetimes.

use std::path::Path;

use opportune_deterioration::fit::{Estimate, LifetimeFit};
use opportune_deterioration::{LawError, WearLaw};
use opportune_tables::{LifetimeColumns, read_lifetimes};

use crate::base::error::Error;
use crate::workflows::fit::outcome::{Fit, NoFit};
use crate::workflows::fit::request::FitRequest;

/// A fitted Weibull law.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct WeibullFit {
    /// The law, ready for a part.
    pub law: WearLaw,
    /// Its shape.
    pub shape: Estimate,
    /// Its scale, in steps.
    pub scale: Estimate,
    /// The likelihood, the counts, and fitted against observed, in the records' unit of time.
    pub details: LifetimeFit,
}

/// Fits a Weibull law to a `table` of the ages of parts that failed or still work.
///
/// # Errors
/// Every problem in the table; or if the step cannot be told in the records' unit of time.
pub fn fit_lifetimes(
    table: impl AsRef<Path>,
    columns: &LifetimeColumns,
    request: &FitRequest,
) -> Result<Fit<WeibullFit>, Error> {
    let records = read_lifetimes(table.as_ref(), &request.reading, columns)?;
    let part = request.part(table.as_ref(), records.is_dated)?;
    let result = match LifetimeFit::new(&records.items) {
        Ok(details) => weibull_at_step(details, part.step_length).map_err(NoFit::of_step),
        Err(error) => Err(NoFit::of_records(error)),
    };
    Ok(Fit {
        part,
        result,
        notes: records.notes,
    })
}

/// The law for a step of this `length`.
pub fn weibull_at_step(details: LifetimeFit, length: f64) -> Result<WeibullFit, LawError> {
    let shape = details.shape;
    let scale = details.scale(length);
    Ok(WeibullFit {
        law: WearLaw::weibull(shape.value, scale.value)?,
        shape,
        scale,
        details,
    })
}
