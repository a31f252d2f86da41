//! A `whatif` study file.

use opportune_policy::whatif::{
    Action, CURRENT, DO_NOTHING, Goal, Inputs, Method, Policy, Repair, Scenario, Study, Tuning,
};

use crate::base::diagnostic::Checked;
use crate::base::spelling::{did_you_mean, suggest};
use crate::base::text::alternatives;
use crate::study::section::{Entry, Section};

pub(super) fn read(file: &Section) -> Checked<Study> {
    let stage_lives = file.require(
        "stage_lives",
        "list the mean years in each stage without maintenance, best first",
    );
    let stage_lives = stage_lives.and_then(|entry| entry.numbers());
    let stages = stage_lives.as_ref().map_or(0, Vec::len);
    let conditions = file.optional("conditions", Entry::numbers);
    let condition = file.optional("condition", Entry::number);
    let horizon = file.number(
        "horizon",
        "give the years over which failures and costs count",
    );
    let discount_rate = file.number_or("discount_rate", 0.0);
    let inflation_rate = file.number_or("inflation_rate", 0.0);
    let inspection = file
        .require("inspection", "add [inspection] with its rate a year")
        .and_then(|entry| {
            entry.section(|inspection| {
                let rate = inspection
                    .require("rate", "give the inspections a year")
                    .and_then(|rate| rates(&rate, stages));
                let stop = outage(inspection);
                Ok((rate?, stop?))
            })
        });
    let failure = file.optional("failure", |entry| entry.section(outage));
    let tuning = file.optional("tuning", |entry| entry.section(tuning));

    let repair_names = names(file, "repair");
    let policy_names = [
        vec![CURRENT.to_owned(), DO_NOTHING.to_owned()],
        names(file, "policy"),
    ]
    .concat();
    let repairs = sections(file, "repair", repair);
    let policies = sections(file, "policy", |name, section| {
        policy(name, section, stages, &repair_names)
    });
    let scenarios = sections(file, "scenario", |name, section| {
        scenario(name, section, &policy_names)
    });

    let mut inputs = Inputs::new(stage_lives?, horizon?);
    if let Some(conditions) = conditions? {
        inputs.conditions = conditions;
    }
    inputs.condition = condition?
        .or(inputs.conditions.first().copied())
        .unwrap_or_default();
    inputs.discount_rate = discount_rate?;
    inputs.inflation_rate = inflation_rate?;
    let (inspection_rates, inspection) = inspection?;
    inputs.inspection_rates = inspection_rates;
    inputs.inspection_duration = inspection.duration;
    inputs.inspection_cost = inspection.cost;
    let failure = failure?.unwrap_or_default();
    inputs.failure_duration = failure.duration;
    inputs.failure_cost = failure.cost;
    inputs.tuning = tuning?.unwrap_or_default();
    inputs.repairs = repairs?;
    inputs.policies = policies?;
    inputs.scenarios = scenarios?;
    inputs
        .check()
        .map_err(|problems| file.entry.refuse(problems))
}

/// The most sections of one kind that are read. The study's own limits are lower.
const MAX_SECTIONS: usize = 1000;

/// The names of the sections `[key.NAME]`. What is wrong with them is left to [`sections`].
fn names(file: &Section, key: &'static str) -> Vec<String> {
    let entries = file
        .get(key)
        .filter(Entry::is_section)
        .and_then(|entry| entry.named().ok());
    entries
        .into_iter()
        .flatten()
        .map(|(name, _)| name)
        .take(MAX_SECTIONS)
        .collect()
}

/// Reads every section `[key.NAME]`.
fn sections<T>(
    file: &Section,
    key: &'static str,
    read: impl Fn(&str, &Section) -> Checked<T>,
) -> Checked<Vec<T>> {
    let Some(parent) = file.get(key) else {
        return Ok(Vec::new());
    };
    let entries = parent.named()?;
    if entries.len() > MAX_SECTIONS {
        return Err(parent.error("this has far too many sections; split the study between files"));
    }
    let items: Vec<_> = entries
        .iter()
        .map(|(name, entry)| entry.section(|section| read(name, section)))
        .collect();
    items.into_iter().collect()
}

/// `name`, if it is one of the `known` names of this `kind`.
fn known(entry: &Entry, name: String, kind: &str, known: &[String]) -> Checked<String> {
    if known.contains(&name) {
        return Ok(name);
    }
    let known = || known.iter().map(String::as_str);
    let remedy = match suggest(&name, known()) {
        Some(meant) => did_you_mean(meant),
        None if known().next().is_none() => format!("add a [{kind}.NAME] section"),
        None => format!("use {}", alternatives(known())),
    };
    Err(entry.error(format!("no {kind} has this name; {remedy}")))
}

/// One rate for all stages, or one for each.
fn rates(entry: &Entry, stages: usize) -> Checked<Vec<f64>> {
    if entry.is_list() {
        entry.numbers()
    } else {
        Ok(vec![entry.number()?; stages])
    }
}

/// What an inspection, a repair or a failure takes.
#[derive(Default)]
struct Outage {
    duration: f64,
    cost: f64,
}

fn outage(section: &Section) -> Checked<Outage> {
    let duration = section.number_or("duration", 0.0);
    let cost = section.number_or("cost", 0.0);
    Ok(Outage {
        duration: duration?,
        cost: cost?,
    })
}

fn method(entry: &Entry) -> Checked<Method> {
    let position = Method::FalsePosition;
    entry.keyword(&[
        ("nola", Method::Nola),
        ("secant", Method::Secant),
        ("false_position", position),
        ("falsi", position),
    ])
}

fn tuning(section: &Section) -> Checked<Tuning> {
    let mut tuning = Tuning::default();
    let method = section.optional("method", method);
    let extend = section.optional("extend", Entry::boolean);
    let tolerance = section.number_or("tolerance", tuning.tolerance);
    let max_iterations = section.optional("max_iterations", Entry::count);
    tuning.method = method?.unwrap_or(tuning.method);
    tuning.extend = extend?.unwrap_or(tuning.extend);
    tuning.tolerance = tolerance?;
    tuning.max_iterations = max_iterations?.unwrap_or(tuning.max_iterations);
    Ok(tuning)
}

fn repair(name: &str, section: &Section) -> Checked<Repair> {
    let choice = section.require(
        "choice",
        "list the chance of this repair after an inspection in each stage",
    );
    let choice = choice.and_then(|entry| entry.numbers());
    let outcome = section.require(
        "outcome",
        "list the chances of one stage better, the same, and one stage worse",
    );
    let outcome = outcome.and_then(|entry| {
        entry
            .numbers()?
            .try_into()
            .map_err(|_| entry.error("this must have three chances: better, the same, worse"))
    });
    let stop = outage(section);
    let mut repair = Repair::new(name, choice?, outcome?);
    let stop = stop?;
    repair.duration = stop.duration;
    repair.cost = stop.cost;
    Ok(repair)
}

fn policy(name: &str, section: &Section, stages: usize, repairs: &[String]) -> Checked<Policy> {
    let absolute = section.optional("frequency", |entry| goals(entry, Goal::Frequency, repairs));
    let relative = section.optional("frequency_factor", |entry| {
        goals(entry, Goal::Factor, repairs)
    });
    let inspection_rates = section.optional("inspection_rate", |entry| rates(entry, stages));
    let method = section.optional("method", method);
    let extend = section.optional("extend", Entry::boolean);
    let mut policy = Policy::new(name);
    policy.goals = absolute?.into_iter().chain(relative?).flatten().collect();
    policy.inspection_rates = inspection_rates?;
    policy.method = method?;
    policy.extend = extend?;
    Ok(policy)
}

/// One goal for all `repairs`, or a section with a goal for each that it names.
fn goals(entry: &Entry, goal: fn(f64) -> Goal, repairs: &[String]) -> Checked<Vec<(String, Goal)>> {
    if !entry.is_section() {
        let goal = goal(entry.number()?);
        return Ok(repairs.iter().map(|name| (name.clone(), goal)).collect());
    }
    let mut goals = Vec::new();
    for (name, entry) in entry.named()? {
        let name = known(&entry, name, "repair", repairs);
        goals.push(name.and_then(|name| Ok((name, goal(entry.number()?)))));
    }
    goals.into_iter().collect()
}

fn scenario(name: &str, section: &Section, policies: &[String]) -> Checked<Scenario> {
    let delay = section.number_or("delay", 0.0);
    let action = action(section);
    let cost = section.number_or("cost", 0.0);
    let then = section.optional("then", |entry| {
        known(entry, entry.text()?, "policy", policies)
    });
    let after_failure = section.optional("after_failure", Entry::number);
    let mut scenario = Scenario::new(name);
    scenario.delay = delay?;
    scenario.action = action?;
    scenario.cost = cost?;
    scenario.after_failure = after_failure?;
    if let Some(then) = then? {
        scenario.then = then;
    }
    Ok(scenario)
}

fn action(section: &Section) -> Checked<Action> {
    let kinds = [
        ("none", Some(Action::None)),
        ("replace", Some(Action::Replace)),
        ("refurbish", None),
    ];
    let kind = section.optional("action", |entry| entry.keyword(&kinds));
    match (
        section.get("condition"),
        kind?.unwrap_or(Some(Action::None)),
    ) {
        (_, None) => Ok(Action::Refurbish(section.number(
            "condition",
            "give the condition that the refurbishment restores",
        )?)),
        (Some(condition), Some(_)) => {
            Err(condition.error("this is only for action = \"refurbish\""))
        }
        (None, Some(action)) => Ok(action),
    }
}
