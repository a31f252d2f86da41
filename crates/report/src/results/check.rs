//! A case as the program understood it, or everything that is wrong with it.

use std::collections::{HashMap, HashSet};

use opportune_model::{Rule, Step};
use opportune_tables::{Case, Diagnostic, Diagnostics};
use serde_json::{Value, json};

use crate::base::document::{Document, Table};
use crate::base::flags::Flags;
use crate::base::{copies, fields, words};
use crate::render::output::Output;
use crate::sections::sharing::demands;
use crate::sections::units::Units;
use crate::sections::{beliefs, equipment, inputs, rules};

const PROBLEM_COLUMNS: [&str; 6] = ["severity", "file", "row", "column", "value", "message"];

/// The output of `check` for units that can be planned.
pub(crate) fn output(units: &Units) -> Output {
    let case = units.first();
    let cases = Vec::from_iter(units.planned().cloned());
    let parts = words::count(
        cases.iter().map(|case| case.unit().parts().len()).sum(),
        "part",
    );
    let mut document = Document::default();
    document.text(format!(
        "The case is ready to plan: {parts}{}, for {} from {}.",
        if units.is_fleet() {
            format!(" in {}", words::count(cases.len(), "unit"))
        } else {
            String::new()
        },
        case.clock().duration(case.unit().horizon()),
        case.clock().label(0)
    ));
    if units.is_fleet() {
        add_units(&mut document, &cases);
    } else {
        add_parts(&mut document, case);
        beliefs::add(&mut document, case);
    }
    equipment::add(&mut document, &cases);
    let site_rules = site_rules(units);
    if !site_rules.is_empty() {
        document.heading("Site rules");
        document.list(site_rules.iter().cloned(), 25);
    }
    let shared_rules = demands::lines(case);
    if !shared_rules.is_empty() {
        document.heading("What the units share");
        document.list(shared_rules.iter().cloned(), 25);
    }

    let notes = problems_json(units.notes());
    let csv = problems_csv(&notes);
    let mut summary = json!({
        "valid": true,
        "problems": notes,
        "site_rules": site_rules,
        "settings": inputs::settings_json(case),
    });
    if !shared_rules.is_empty() {
        summary["shared_rules"] = shared_rules.into();
    }
    let converted = cases.clone();
    Output::new(document, summary)
        .with_batched_list("conversions", cases.len(), move |unit| {
            equipment::conversions_json(&converted[unit])
        })
        .with_batched_list("components", cases.len(), move |unit| {
            parts_json(&cases[unit])
        })
        .with_table("problems.csv", csv)
        .with_warnings(units.warnings())
}

fn add_units(document: &mut Document, cases: &[Case]) {
    document.heading("Units");
    let mut table = Table::new(["Unit", ">Parts", ">Can be inspected", ">Records"]);
    for case in cases {
        let parts = case.unit().parts();
        let inspectable = parts.iter().filter(|part| part.is_inspectable()).count();
        let counts = [
            parts.len(),
            inspectable,
            parts.iter().map(|part| part.history.len()).sum(),
        ];
        table.row(
            [words::unit_name(case).to_owned()]
                .into_iter()
                .chain(counts.map(|count| count.to_string())),
        );
    }
    document.table(table);
}

fn add_parts(document: &mut Document, case: &Case) {
    let clock = case.clock();
    document.heading("Parts");
    let mut table = Table::new(["Part", "Wear law", ">Age", "Last known", "Can be inspected"]);
    for part in case.unit().parts() {
        let origin = part.origin();
        let seen = clock.label(-(origin.steps_ago as i64));
        let is_new = origin.steps_ago >= origin.wear_age() && origin.state.number() == 1;
        let state = if origin.repairs.is_latest {
            "repaired".to_owned()
        } else if is_new {
            "new".to_owned()
        } else if part.accuracy.is_some() && origin.state != part.law.failed() {
            "inspected".to_owned()
        } else {
            format!("state {}", part.state_label(origin.state))
        };
        let inspectable = match part.is_inspectable() {
            true if part.inspection_needs_stop => "in a stop",
            true => "yes",
            false => "no",
        };
        table.row([
            &part.name,
            part.law.name(),
            &clock.duration(origin.age),
            &format!("{state}, {seen}"),
            inspectable,
        ]);
    }
    document.table(copies::joined(case, table, 0));
}

fn parts_json(case: &Case) -> Vec<Value> {
    let records = case.unit().parts().iter().map(|part| {
        let origin = part.origin();
        let mut record = json!({
            "component": part.name,
            "model": part.law.name(),
            "age": origin.age,
            "last_state": origin.state.number(),
            "last_seen_step": case.clock().number(-(origin.steps_ago as i64)),
            "inspectable": part.is_inspectable(),
            "type": case.type_name(),
            "repairs": Value::from_iter(part.repairs.iter().map(|repair| repair.name.as_str())),
        });
        if let Some(belief) = part.belief() {
            record["belief"] = beliefs::json(part, &belief);
        }
        fields::of_unit(case, record)
    });
    records.collect()
}

/// The site's rules within the horizon, as they were understood.
fn site_rules(units: &Units) -> Vec<String> {
    let of_units = Vec::from_iter(units.planned().map(|case| (case, rules_in_time(case))));
    let mut counts: HashMap<&str, usize> = HashMap::new();
    for (_, own) in &of_units {
        for line in HashSet::<&String>::from_iter(own) {
            *counts.entry(line).or_default() += 1;
        }
    }
    let mut lines = Vec::new();
    let mut seen = HashSet::new();
    for (case, own) in &of_units {
        for line in own.iter().filter(|line| seen.insert(line.as_str())) {
            let name = words::unit_name(case);
            lines.push(match counts[line.as_str()] {
                count if count == of_units.len() => line.clone(),
                1 => format!("{line} (for {name})"),
                count => format!("{line} (for {name} and {} more)", count - 1),
            });
        }
    }
    lines.extend(other_rules(units));
    lines
}

fn rules_in_time(case: &Case) -> Vec<String> {
    let unit = case.unit();
    let site = unit.site();
    let clock = case.clock();
    let closed = Vec::from_iter((0..unit.horizon()).filter(|&step| unit.is_closed(Step(step))));
    let closed = closed
        .chunk_by(|a, b| a + 1 == *b)
        .map(|run| Rule::Closed(run[0]..run[0] + run.len()));
    let budgets = unit.budgets().map(|(position, _)| Rule::Budget(position));
    let mut lines = Vec::from_iter(site.hours.map(|hours| {
        format!(
            "the crew has {} a {}",
            rules::hours(hours),
            clock.step_name()
        )
    }));
    lines.extend(closed.chain(budgets).map(|rule| rules::demand(case, &rule)));
    for entry in site
        .calendar
        .iter()
        .filter(|entry| entry.steps.start < entry.steps.end.min(unit.horizon()))
    {
        let period = words::during(clock, &entry.steps);
        lines.extend(
            entry
                .occasion_cost
                .map(|cost| format!("a stop costs {} {period}", rules::money(case, cost))),
        );
        lines.extend(entry.hours.map(|hours| {
            format!(
                "the crew has {} a {} {period}",
                rules::hours(hours),
                clock.step_name()
            )
        }));
    }
    lines
}

fn other_rules(units: &Units) -> Vec<String> {
    let case = units.first();
    let unit = case.unit();
    let mut lines = Vec::new();
    let setups = unit.site().groups.iter();
    lines.extend(setups.map(|group| {
        format!(
            "the set-up for {} costs {}",
            group.name,
            rules::money(case, group.setup_cost)
        )
    }));
    if !units.is_fleet() {
        let parts = unit.parts().iter().enumerate();
        let requires = parts.flat_map(|(index, part)| {
            part.requires
                .iter()
                .map(move |&other| Rule::Requires(index, other))
        });
        lines.extend(requires.map(|rule| rules::demand(case, &rule)));
    }
    let fixed: usize = units
        .planned()
        .map(|case| case.unit().fixed().activities().count())
        .sum();
    let forbidden: usize = units
        .planned()
        .map(|case| case.unit().forbidden().activities().count())
        .sum();
    let commitments = [("fixed", fixed), ("forbidden", forbidden)]
        .into_iter()
        .filter(|&(_, pieces)| pieces > 0);
    lines.extend(
        commitments
            .map(|(kind, pieces)| format!("{} of {kind} work", words::count(pieces, "piece"))),
    );
    lines
}

/// The output of `check` for a case that cannot be planned. Its text is empty.
pub fn problems(diagnostics: &Diagnostics) -> Output {
    let problems = problems_json(diagnostics);
    let csv = problems_csv(&problems);
    Output::new(
        Document::default(),
        json!({ "valid": false, "problems": problems }),
    )
    .with_table("problems.csv", csv)
}

fn problems_json<'a>(problems: impl IntoIterator<Item = &'a Diagnostic>) -> Value {
    let worded = problems.into_iter().map(|found| found.worded(&Flags));
    json!(Vec::from_iter(worded))
}

fn problems_csv(problems: &Value) -> String {
    fields::records_csv(&PROBLEM_COLUMNS, problems.as_array().into_iter().flatten())
}

#[cfg(test)]
mod tests {
    use opportune_tables::{Overrides, read_case_from};

    use super::*;

    #[test]
    fn problems_name_flags_in_their_column_and_their_message() {
        let mut overrides = Overrides::default();
        overrides.occasion_cost = Some("-1".into());
        let files = [(
            "components.csv",
            "component,model,life,replace_cost\nseal,fixed,5,80",
        )];
        let errors = read_case_from("pump", &files, &overrides).unwrap_err();
        let csv = problems(&errors).csv().to_owned();
        assert!(csv.contains("give --horizon 60, or"), "{csv}");
        assert!(csv.contains("'--occasion-cost,"), "{csv}");
    }
}
