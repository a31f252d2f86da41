//! The file of an `age` study.

use opportune_deterioration::MAX_STATES;
use opportune_policy::age::{Extension, Resolution, Study};

use crate::base::diagnostic::Checked;
use crate::study::section::{Entry, Section};
use crate::study::wear::read_wear;
use crate::value::cell;
use crate::value::parsed::wrong;

pub(super) fn read(file: &Section) -> Checked<Study> {
    let discount_rate = file.number_or("discount_rate", 0.0);
    let resolution = file.optional("resolution", resolution);
    let horizon = file.optional("horizon", Entry::number);
    let compare = file.optional("compare", |ages| {
        if ages.is_list() {
            ages.numbers()
        } else {
            Ok(vec![ages.number()?])
        }
    });
    // A normal law starts from the middle of its first band, which the most states make the least.
    let law = file
        .require("wear", "add a [wear] section with the model")
        .and_then(|wear| read_wear(&wear, Some(MAX_STATES)));
    let costs = file
        .require("costs", "add a [costs] section with replace and failure")
        .and_then(|costs| costs.section(read_costs));
    let extension = file.optional("extension", |extension| extension.section(read_extension));

    let Costs {
        replace,
        failure,
        investment,
    } = costs?;
    let mut study = Study::new(law?, replace, failure);
    study.investment = investment;
    study.discount_rate = discount_rate?;
    study.resolution = resolution?.unwrap_or(study.resolution);
    study.horizon = horizon?;
    study.compare = compare?.unwrap_or_default();
    study.extension = extension?;
    study
        .check()
        .map_err(|problems| file.entry.refuse(problems))?;
    if let Some(entry) = file
        .entry
        .child("costs")
        .and_then(|costs| costs.child("failure"))
        .filter(|_| failure < replace)
    {
        entry.note(
            "this is below the cost of a planned replacement; it should include the new part",
        );
    }
    Ok(study)
}

fn resolution(entry: &Entry) -> Checked<Resolution> {
    entry.parse(|text| match text.to_lowercase().as_str() {
        "continuous" => Ok(Resolution::Continuous),
        "natural" => Ok(Resolution::Natural),
        _ => cell::number(text).map(Resolution::Steps).or_else(|_| {
            wrong(
                "write the length of a unit of time, \"continuous\", or \"natural\" for \
                 (sigma/rate)²",
            )
        }),
    })
}

/// The `[costs]` section.
struct Costs {
    replace: f64,
    failure: f64,
    investment: f64,
}

fn read_costs(costs: &Section) -> Checked<Costs> {
    let replace = costs.number("replace", "give the cost of a planned replacement");
    let failure = costs.number(
        "failure",
        "give the cost of a failure, the new part included",
    );
    let investment = costs.number_or("investment", 0.0);
    Ok(Costs {
        replace: replace?,
        failure: failure?,
        investment: investment?,
    })
}

fn read_extension(extension: &Section) -> Checked<Extension> {
    let every = extension.number("every", "give the steps between two life extensions");
    let cost = extension.number("cost", "give the cost of one life extension");
    Ok(Extension::new(every?, cost?))
}
