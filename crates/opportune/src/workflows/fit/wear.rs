//! A gamma process from measurements of wear.

use std::path::Path;

use opportune_deterioration::fit::{Estimate, WearFit, WearOptions};
use opportune_deterioration::{LawError, MAX_STATES, WearLaw, WearProcess};
use opportune_tables::{Message, SeriesColumns, read_measurements};

use crate::base::error::Error;
use crate::workflows::fit::outcome::{Fit, NoFit};
use crate::workflows::fit::request::FitRequest;

/// A fitted gamma process.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct GammaFit {
    /// The law, ready for a part.
    pub law: WearLaw,
    /// Its parameters, fitted and given.
    pub process: WearProcess,
    /// The mean wear in the first step.
    pub rate: Estimate,
    /// The standard deviation of that wear.
    pub sigma: Estimate,
    /// The steps until the mean wear reaches the failure level.
    pub life: f64,
    /// The exponent, the likelihood, the counts, and fitted against observed, in the records' unit
    /// of time.
    pub details: WearFit,
}

/// Fits a gamma process to a `table` of repeated measurements that rise or fall with `wear`.
///
/// # Errors
/// Every problem in the table; or if the options do not suit the records' times.
pub fn fit_wear(
    table: impl AsRef<Path>,
    columns: &SeriesColumns,
    wear: &WearOptions,
    request: &FitRequest,
) -> Result<Fit<GammaFit>, Error> {
    if !(2..=MAX_STATES).contains(&request.states) {
        let range = format!(" must be from 2 to {MAX_STATES}");
        return Err(Error::Request(
            Message::default().option("states").text(range),
        ));
    }
    let records = read_measurements(table.as_ref(), &request.reading, columns)?;
    if wear.power && records.is_dated {
        let message = Message::default()
            .option("power")
            .text(" needs the part's age at each reading; give ")
            .option("time")
            .text(" a column of ages");
        return Err(Error::Request(message));
    }
    let part = request.part(table.as_ref(), records.is_dated)?;
    let result = match WearFit::new(&records.items, wear) {
        Ok(details) => {
            gamma_at_step(details, request.states, part.step_length).map_err(NoFit::of_step)
        }
        Err(error) => Err(NoFit::of_records(error)),
    };
    Ok(Fit {
        part,
        result,
        notes: records.notes,
    })
}

/// The law with so many `states`, for a step of this `length`.
pub fn gamma_at_step(details: WearFit, states: usize, length: f64) -> Result<GammaFit, LawError> {
    let rate = details.rate(length);
    let sigma = details.sigma(length);
    let process = WearProcess {
        states,
        rate: rate.value,
        sigma: sigma.value,
        failure_level: details.failure_level(),
        exponent: details.exponent.map_or(1.0, |exponent| exponent.value),
    };
    Ok(GammaFit {
        law: WearLaw::gamma(process)?,
        process,
        rate,
        sigma,
        // rate · life^exponent = failure_level
        life: (process.failure_level / process.rate).powf(process.exponent.recip()),
        details,
    })
}
