//! The file of a `stages` study.

use opportune_deterioration::WearLaw;
use opportune_policy::stages::{Objective, Study, Thresholds, Timing};

use crate::base::diagnostic::Checked;
use crate::study::section::{Entry, Section};
use crate::study::wear::read_wear;

/// The keys of `[durations]`, `[costs]` and `[downtime_costs]`.
const WORKS: [&str; 5] = ["inspect", "minimal", "major", "repair", "poisson"];
const OBJECTIVES: [(&str, Objective); 2] = [
    ("availability", Objective::Availability),
    ("cost", Objective::Cost),
];
const TIMINGS: [(&str, Timing); 2] = [
    ("fixed", Timing::Fixed),
    ("exponential", Timing::Exponential),
];

pub(super) fn read(file: &Section) -> Checked<Study> {
    let mut study = Study::new(Vec::new());
    let objective = file.optional("objective", |entry| entry.keyword(&OBJECTIVES));
    let rates = rates(file);
    let poisson_rate = file.number_or("poisson_rate", 0.0);
    let works = works(
        file,
        objective.map(|given| given.unwrap_or(study.objective)),
        &mut study,
    );
    let inspection = file.optional("inspection", |entry| {
        entry.section(|keys| inspection(keys, &mut study))
    });
    let threshold = file.optional("threshold", |entry| {
        entry.section(|keys| threshold(keys, &mut study))
    });
    let iteration = file.optional("iteration", |entry| {
        entry.section(|keys| iteration(keys, &mut study))
    });
    study.objective = objective?.unwrap_or(study.objective);
    study.rates = rates?;
    study.poisson_rate = poisson_rate?;
    works.and(inspection).and(threshold).and(iteration)?;
    study
        .check()
        .map_err(|problems| file.entry.refuse(problems))?;
    note_gaps(file, &study);
    Ok(study)
}

fn rates(file: &Section) -> Checked<Vec<f64>> {
    let Some(wear) = file.get("wear") else {
        return file
            .require(
                "rates",
                "list the rate of leaving each stage, or give a [wear] section",
            )?
            .numbers();
    };
    if let Some(rates) = file.get("rates") {
        return Err(rates.error("give rates or a [wear] section, not both"));
    }
    let refuse = |key, message| Err(wear.child(key).as_ref().unwrap_or(&wear).error(message));
    let other_law = "this study needs exponential stages; write model = \"stages\", or give \
                     rates in place of [wear]";
    // Before its keys are read, since asking for those of a law that can't be used would mislead.
    if wear
        .child("model")
        .map(|model| model.text())
        .transpose()?
        .is_some_and(|model| !model.eq_ignore_ascii_case("stages"))
    {
        return refuse("model", other_law);
    }
    match read_wear(&wear, None)? {
        WearLaw::Stages { states, life, .. } if (1e-12..=1e15).contains(&life) => {
            Ok(vec![(states - 1) as f64 / life; states - 1])
        }
        WearLaw::Stages { .. } => refuse("life", "this must be a number from 1e-12 to 1e15"),
        _ => refuse("model", other_law),
    }
}

/// The durations and both kinds of cost.
fn works(file: &Section, objective: Checked<Objective>, study: &mut Study) -> Checked<()> {
    let durations = if matches!(objective, Ok(Objective::Availability)) {
        let need =
            "add a [durations] section with the times for inspect, minimal, major and repair";
        file.require("durations", need)
            .and_then(|entry| by_work(&entry, true))
            .map(Some)
    } else {
        file.optional("durations", |entry| by_work(entry, false))
    };
    let costs = if matches!(objective, Ok(Objective::Cost)) && file.get("downtime_costs").is_none()
    {
        let need = "add a [costs] section with the costs of inspect, minimal, major and repair";
        file.require("costs", need)
            .and_then(|entry| by_work(&entry, false))
            .map(Some)
    } else {
        file.optional("costs", |entry| by_work(entry, false))
    };
    let downtime_costs = file.optional("downtime_costs", |entry| by_work(entry, false));
    let [durations, costs, downtime_costs] =
        [durations?, costs?, downtime_costs?].map(Option::unwrap_or_default);
    let works = [
        &mut study.inspect,
        &mut study.minimal,
        &mut study.major,
        &mut study.repair,
        &mut study.poisson,
    ];
    for (index, work) in works.into_iter().enumerate() {
        work.duration = durations[index];
        work.cost = costs[index];
        work.downtime_cost = downtime_costs[index];
    }
    Ok(())
}

fn by_work(entry: &Entry, are_required: bool) -> Checked<[f64; 5]> {
    entry.section(|section| {
        let [inspect, minimal, major, repair, poisson] = WORKS.map(|key| match key {
            _ if are_required && key != "poisson" => {
                section.number(key, "give the time that it keeps the unit down")
            }
            _ => section.number_or(key, 0.0),
        });
        Ok([inspect?, minimal?, major?, repair?, poisson?])
    })
}

fn inspection(section: &Section, study: &mut Study) -> Checked<()> {
    let timing = section.optional("timing", |entry| entry.keyword(&TIMINGS));
    let interval = section.optional("interval", Entry::number);
    let rates = section.optional("rates", Entry::numbers);
    study.timing = timing?.unwrap_or(study.timing);
    study.interval = interval?;
    study.inspection_rates = rates?.unwrap_or_default();
    Ok(())
}

fn threshold(section: &Section, study: &mut Study) -> Checked<()> {
    let [minimal, major] =
        ["minimal_from", "major_from"].map(|key| section.optional(key, Entry::count));
    let interval = section.optional("interval", Entry::number);
    let mut thresholds = Thresholds::default();
    thresholds.minimal_from = minimal?;
    thresholds.major_from = major?;
    if thresholds == Thresholds::default() {
        section.require(
            "major_from",
            "give the first stage with major maintenance, or minimal_from, or both",
        )?;
    }
    study.threshold = Some(thresholds);
    study.threshold_interval = interval?;
    Ok(())
}

fn iteration(section: &Section, study: &mut Study) -> Checked<()> {
    let accuracy = section.number_or("accuracy", study.accuracy);
    let limit = section.optional("limit", Entry::count);
    study.accuracy = accuracy?;
    study.iteration_limit = limit?;
    Ok(())
}

/// Points out values that were probably forgotten, since each is taken as 0.
fn note_gaps(file: &Section, study: &Study) {
    let given = |section, key| file.get(section).and_then(|section| section.child(key));
    for (key, work) in WORKS.into_iter().zip([
        study.inspect,
        study.minimal,
        study.major,
        study.repair,
        study.poisson,
    ]) {
        if key == "poisson" && study.poisson_rate == 0.0 {
            let unused = ["durations", "costs", "downtime_costs"]
                .into_iter()
                .find_map(|section| given(section, key));
            if let (Some(entry), None) = (unused, file.get("poisson_rate")) {
                entry.note("this has no effect without a poisson_rate");
            }
            continue;
        }
        let (section, price) = match study.objective {
            Objective::Cost => ("costs", work.full_cost()),
            _ => ("durations", work.duration),
        };
        if price == 0.0 && given(section, key).is_none() {
            let place = file.get(section).unwrap_or_else(|| file.entry.clone());
            place.note(format!(
                "{section}.{key} is not given, so that work counts as free"
            ));
        }
    }
}
