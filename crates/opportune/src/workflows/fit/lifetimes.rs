//! A Weibull law from lifetimes.

use std::path::Path;

use opportune_deterioration::fit::{Estimate, FitError, LifetimeFit};
use opportune_deterioration::{LawError, WearLaw};
use opportune_tables::{LifetimeColumns, Message, read_life_records};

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
    /// Its mean life, in steps.
    pub mean_life: Estimate,
    /// The steps by which 10% have failed.
    pub b10: Estimate,
}

impl WeibullFit {
    /// The columns of the components table that say how sure the law is.
    #[doc(hidden)]
    pub const INTERVAL_COLUMNS: [&str; 5] = [
        "shape_low",
        "shape_high",
        "scale_low",
        "scale_high",
        "fit_correlation",
    ];

    /// What goes in those.
    #[doc(hidden)]
    pub fn interval_cells(&self) -> [f64; 5] {
        let [shape_low, shape_high] = self.shape.interval;
        let [scale_low, scale_high] = self.scale.interval;
        let correlation = self.details.correlation();
        [shape_low, shape_high, scale_low, scale_high, correlation]
    }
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
    let records = read_life_records(table.as_ref(), &request.reading, columns)?;
    let mut part = request.part(table.as_ref(), records.is_dated)?;
    part.columns = records.columns;
    let result = match LifetimeFit::of_records(&records.items, request.shape) {
        Ok(details) => weibull_at_step(details, part.step_length).map_err(NoFit::of_step),
        Err(error) => Err(no_weibull(error, None)),
    };
    Ok(Fit {
        part,
        result,
        notes: records.notes,
    })
}

/// The `error`, with the advice to give a shape where that would help. In a log, the shape is for
/// a named `part`.
pub(super) fn no_weibull(error: FitError, part: Option<&str>) -> NoFit {
    if !matches!(
        error,
        FitError::TooFew { found: 1.., .. } | FitError::Undetermined(_)
    ) {
        return NoFit::of_records(error);
    }
    let example = match part {
        Some(name) => format!("\"{name}=1.5..3\""),
        None => "1.5..3".to_owned(),
    };
    let advice = format!("{error}. If you know the shape from like parts, give it, as in ");
    NoFit::Records(Message::new(advice).option_with("shape", example))
}

/// The law for a step of this `length`.
pub fn weibull_at_step(details: LifetimeFit, length: f64) -> Result<WeibullFit, LawError> {
    let shape = details.shape;
    let scale = details.scale(length);
    Ok(WeibullFit {
        law: WearLaw::weibull(shape.value, scale.value)?,
        shape,
        scale,
        mean_life: details.mean_life(length),
        b10: details.b10(length),
        details,
    })
}
