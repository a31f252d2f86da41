//! The `[wear]` section of a study file.

use opportune_deterioration::{LawError, WearLaw, WearProcess};

use crate::base::diagnostic::Checked;
use crate::study::section::{Entry, Section};

type Reader = fn(&Section, Option<usize>) -> Checked<Result<WearLaw, LawError>>;

/// A wear law, with the keys of the components table. A study that only needs the time to failure
/// gives `default_states`, and a `gamma` or `normal` law then needs no `states`.
pub(super) fn read_wear(entry: &Entry, default_states: Option<usize>) -> Checked<WearLaw> {
    let readers: [(&str, Reader); 5] = [
        ("weibull", weibull),
        ("stages", stages),
        ("markov", markov),
        ("gamma", gamma),
        ("normal", normal),
    ];
    entry.named()?;
    let model = entry.child("model").ok_or_else(|| {
        entry.error("model is missing; write weibull, stages, markov, gamma or normal")
    })?;
    let read = model.keyword(&readers)?;
    entry.section(|wear| {
        wear.get("model");
        read(wear, default_states)?.map_err(|error| match entry.child(error.parameter) {
            Some(value) => value.error(format!("this {}", error.reason)),
            None => entry.error(error.to_string()),
        })
    })
}

fn weibull(wear: &Section, _: Option<usize>) -> Checked<Result<WearLaw, LawError>> {
    let shape = wear.number("shape", "above 1, the part wears out");
    let scale = wear.number("scale", "give the age by which 63% have failed");
    Ok(WearLaw::weibull(shape?, scale?))
}

fn states(wear: &Section, default: Option<usize>) -> Checked<usize> {
    match (wear.get("states"), default) {
        (None, Some(states)) => Ok(states),
        _ => wear
            .require(
                "states",
                "give the number of conditions, the failed one included",
            )?
            .count(),
    }
}

fn stages(wear: &Section, _: Option<usize>) -> Checked<Result<WearLaw, LawError>> {
    let states = states(wear, None);
    let life = wear.number("life", "give the mean time from new to failed");
    Ok(WearLaw::stages(states?, life?))
}

fn markov(wear: &Section, _: Option<usize>) -> Checked<Result<WearLaw, LawError>> {
    let matrix = wear.require(
        "matrix",
        "give the one-step chances as a list of rows, best state first",
    )?;
    Ok(WearLaw::markov(&matrix.list(Entry::numbers)?))
}

fn process(wear: &Section, default_states: Option<usize>) -> Checked<WearProcess> {
    let states = states(wear, default_states);
    let rate = wear.number("rate", "give the mean wear after one step");
    let sigma = wear.number(
        "sigma",
        "give the standard deviation of the wear after one step",
    );
    let failure_level = wear.number("failure_level", "give the wear at which the part fails");
    let exponent = wear.number_or("exponent", 1.0);
    Ok(WearProcess {
        states: states?,
        rate: rate?,
        sigma: sigma?,
        failure_level: failure_level?,
        exponent: exponent?,
    })
}

fn gamma(wear: &Section, default_states: Option<usize>) -> Checked<Result<WearLaw, LawError>> {
    Ok(WearLaw::gamma(process(wear, default_states)?))
}

fn normal(wear: &Section, default_states: Option<usize>) -> Checked<Result<WearLaw, LawError>> {
    Ok(WearLaw::normal(process(wear, default_states)?))
}
