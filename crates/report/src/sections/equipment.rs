//! How a case's counters, repairs, required work and practice were understood.

use std::collections::HashSet;

use opportune_deterioration::State;
use opportune_model::{Part, Repair, RepairEffect, Rule};
use opportune_tables::{Case, Conversion, PartConversion};
use serde_json::{Value, json};

use crate::base::copies::copies_of;
use crate::base::document::{Document, Table};
use crate::base::{fields, words};
use crate::sections::rules;

/// A brief text has this many lines in a list.
const BRIEF_LINES: usize = 25;

/// Lines that several of the `cases` share stand once, under the first.
pub(crate) fn add(document: &mut Document, cases: &[Case]) {
    add_table(
        document,
        cases,
        "Conversions",
        &["Part", "Column", "As given", "In the plan"],
        conversions,
    );
    add_table(
        document,
        cases,
        "Repairs",
        &["Part", "Repair", ">Cost", "What it does"],
        repairs,
    );
    add_table(
        document,
        cases,
        "Redundant sets",
        &["Set", "Needs", "Members", ">Failure cost"],
        sets,
    );
    let mut seen = HashSet::new();
    let mut required: Vec<_> = cases.iter().flat_map(required_work).collect();
    required.retain(|line| seen.insert(line.clone()));
    if !required.is_empty() {
        document.heading("Required work");
        document.list(required, BRIEF_LINES);
    }
    if cases[0].practice().is_some() {
        let practices = cases
            .iter()
            .filter_map(|case| Some((case, case.practice()?)));
        let stops = practices.map(|(case, practice)| case.unit().stops(&practice.plan).len());
        document.heading("Today's practice");
        document.text(format!(
            "  It makes {} within the horizon.",
            words::count(stops.sum(), "stop")
        ));
    }
}

fn add_table(
    document: &mut Document,
    cases: &[Case],
    heading: &str,
    columns: &[&str],
    rows_of: fn(&Case) -> Vec<[String; 4]>,
) {
    let is_fleet = cases.len() > 1;
    let mut table = Table::new(is_fleet.then_some(&"First in").into_iter().chain(columns));
    let mut seen = HashSet::new();
    for case in cases {
        for row in rows_of(case)
            .into_iter()
            .filter(|row| seen.insert(row.clone()))
        {
            let unit = is_fleet.then(|| words::unit_name(case).to_owned());
            table.row(unit.into_iter().chain(row));
        }
    }
    if !table.rows.is_empty() {
        document.heading(heading);
        document.table(table);
    }
}

fn conversions(case: &Case) -> Vec<[String; 4]> {
    let step = case.clock().step_name();
    let rows = case.conversions().iter().map(
        |PartConversion {
             component,
             conversion,
             ..
         }| {
            let Conversion {
                column,
                written,
                value,
                ..
            } = conversion;
            let converted = match conversion.is_per_step {
                true if column == "max_failure_chance" => {
                    format!("{}% a {step}", words::number(100.0 * value))
                }
                true => format!("{} a {step}", words::number(*value)),
                false if value.fract() == 0.0 => case.clock().duration(*value as usize),
                false => format!("{} {step}s", words::number(*value)),
            };
            [
                component.clone(),
                column.clone(),
                written.clone(),
                converted,
            ]
        },
    );
    rows.collect()
}

pub(crate) fn conversions_json(case: &Case) -> Vec<Value> {
    let records = case.conversions().iter().map(
        |PartConversion {
             component,
             conversion,
             ..
         }| {
            let record = json!({
                "component": component,
                "column": conversion.column,
                "written": conversion.written,
                "value": conversion.value,
                "unit_of_value": if conversion.is_per_step { "per step" } else { "steps" },
            });
            fields::of_unit(case, record)
        },
    );
    records.collect()
}

/// Each part with its position and its name. The first of some copies stands for all.
fn kinds_of_part(case: &Case) -> impl Iterator<Item = (usize, &Part, &str)> {
    case.unit()
        .parts()
        .iter()
        .enumerate()
        .filter_map(|(index, part)| match copies_of(case, index) {
            Some(copies) => {
                (copies.parts.start == index).then_some((index, part, copies.name.as_str()))
            }
            None => Some((index, part, part.name.as_str())),
        })
}

fn repairs(case: &Case) -> Vec<[String; 4]> {
    let mut rows = Vec::new();
    for (_, part, name) in kinds_of_part(case) {
        for repair in &part.repairs {
            let mut effect = effect(part, repair);
            if let Some(most) = repair.max_repairs {
                let times = match most {
                    1 => "once".to_owned(),
                    2 => "twice".to_owned(),
                    _ => format!("{most} times"),
                };
                effect += &format!(", at most {times} between replacements");
            }
            if !repair.needs_stop {
                effect += ", with no stop";
            }
            rows.push([
                name.to_owned(),
                repair.name.clone(),
                words::amount(repair.cost),
                effect,
            ]);
        }
    }
    rows
}

fn effect(part: &Part, repair: &Repair) -> String {
    if let RepairEffect::Restores(share) = repair.effect {
        return format!("takes {}% off its age", words::time(100.0 * share));
    }
    let states = (0..part.law.states()).map(State::from_index);
    let from = states.filter(|&state| !repair.results(state).is_empty());
    let from = Vec::from_iter(from.map(|state| part.state_label(state))).join(", ");
    match repair.only_result() {
        Some(state) => format!("from {from} to {}", part.state_label(state)),
        None => format!("from {from}, as its matrix says"),
    }
}

fn required_work(case: &Case) -> Vec<String> {
    let mut required = Vec::new();
    for (index, part, _) in kinds_of_part(case) {
        required.extend(part.inspect_every.map(|_| Rule::InspectEvery(index)));
        required.extend(part.max_failure_chance.map(|_| Rule::FailureChance(index)));
        required.extend((case.unit().life_left(index) > 0).then_some(Rule::LifeLeft(index)));
    }
    required
        .iter()
        .map(|rule| rules::demand(case, rule))
        .collect()
}

fn sets(case: &Case) -> Vec<[String; 4]> {
    const NAMED: usize = 6;
    let member = |parts: &Vec<usize>| {
        Vec::from_iter(parts.iter().map(|&part| words::part_name(case, part))).join(" & ")
    };
    let rows = case.unit().site().sets.iter().map(|set| {
        let mut members = Vec::from_iter(set.members.iter().take(NAMED).map(member));
        members.extend((set.members.len() > NAMED).then(|| "…".to_owned()));
        let needs = format!("{} of {}", set.needs, set.members.len());
        let cost = words::grouped(set.failure_cost, 0);
        [set.name.clone(), needs, members.join(" | "), cost]
    });
    rows.collect()
}
