//! A transition matrix from condition ratings.

use std::path::Path;

use opportune_deterioration::fit::{Estimate, FitError, StateFit, StateProblem};
use opportune_deterioration::{LawError, WearLaw};
use opportune_tables::{Message, Scale, SeriesColumns, read_ratings};

use crate::base::error::Error;
use crate::workflows::fit::outcome::{Fit, NoFit};
use crate::workflows::fit::request::FitRequest;

/// A fitted Markov chain. Its last state counts as failed.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct MarkovFit {
    /// The law, ready for a part.
    pub law: WearLaw,
    /// The names of the states, best first.
    pub labels: Vec<String>,
    /// The rate per step of leaving each state but the last.
    pub rates: Vec<Estimate>,
    /// The chances after one step, as `matrix[from][to]`.
    pub matrix: Vec<Vec<f64>>,
    /// The mean number of steps from the first state to the last.
    pub life: f64,
    /// The likelihood, the counts, and fitted against observed.
    pub details: StateFit,
    /// The mean steps in each state but the last.
    pub stays: Vec<f64>,
    /// Whether the ratings were fitted by age, from new. The `law` is then given by its stays.
    pub is_from_new: bool,
}

/// Fits a transition matrix to a `table` of ratings on a `scale`, made at uneven intervals.
///
/// # Errors
/// Every problem in the table; or if the options do not suit the records' times.
pub fn fit_states(
    table: impl AsRef<Path>,
    columns: &SeriesColumns,
    scale: &Scale,
    request: &FitRequest,
) -> Result<Fit<MarkovFit>, Error> {
    let records = read_ratings(table.as_ref(), &request.reading, columns, scale)?;
    let part = request.part(table.as_ref(), records.is_dated)?;
    let labels = records.labels;
    let result = match StateFit::new(&records.items, labels.len()) {
        Ok(details) => markov_at_step(details, labels, part.step_length)
            .and_then(|fit| {
                if records.is_from_new {
                    from_new(fit)
                } else {
                    Ok(fit)
                }
            })
            .map_err(NoFit::of_step),
        Err(FitError::State { state, problem }) => Err(weak_state(&labels[state], problem)),
        Err(error) => Err(NoFit::of_records(error)),
    };
    Ok(Fit {
        part,
        result,
        notes: records.notes,
    })
}

/// The law for a step of this `length`.
pub fn markov_at_step(
    details: StateFit,
    labels: Vec<String>,
    length: f64,
) -> Result<MarkovFit, LawError> {
    let rates = details.rates(length);
    let matrix = details.matrix(length);
    let stays = Vec::from_iter(rates.iter().map(|rate| rate.value.recip()));
    Ok(MarkovFit {
        law: WearLaw::markov(&matrix)?,
        labels,
        life: stays.iter().sum(),
        stays,
        is_from_new: false,
        rates,
        matrix,
        details,
    })
}

fn from_new(fit: MarkovFit) -> Result<MarkovFit, LawError> {
    Ok(MarkovFit {
        law: WearLaw::with_stays(&fit.stays)?,
        is_from_new: true,
        ..fit
    })
}

fn weak_state(label: &str, problem: StateProblem) -> NoFit {
    let mut message = Message::new(format!("state \"{label}\" {problem}; "));
    if matches!(problem, StateProblem::NeverSeen) {
        message = message
            .text("leave it out of ")
            .option("Scale::Labels")
            .text(", or ");
    }
    let message = message
        .text("merge it with a neighbour by ")
        .option("Scale::Bands")
        .text(", or add records");
    NoFit::Records(message)
}
