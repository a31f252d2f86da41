//! The rules that no plan can keep together, and what would help.

use opportune_model::{Activity, Conflict, Remedy, Rule};
use opportune_tables::Case;
use serde_json::{Value, json};

use crate::base::document::Document;
use crate::base::fields;
use crate::base::words::{self, part_name};
use crate::sections::rules;

/// A brief text names this many rules or remedies.
const BRIEF_ITEMS: usize = 8;

pub(super) fn add(document: &mut Document, case: &Case, conflict: &Conflict) {
    document.text(match conflict.rules.len() {
        0 => "no plan keeps every rule. A longer --time-limit may show which rules conflict.",
        1 => "no plan keeps every rule. This one cannot be kept:",
        _ => "no plan keeps every rule. These conflict:",
    });
    if conflict.rules.is_empty() {
        return;
    }
    document.list(
        conflict.rules.iter().map(|rule| rules::demand(case, rule)),
        BRIEF_ITEMS,
    );
    match conflict.remedies.len() {
        0 => return,
        1 => document.text("The least change that would help:"),
        _ => document.text("Any one of these changes would help:"),
    }
    let remedies = conflict
        .remedies
        .iter()
        .map(|remedy| match remedy.is_enough {
            true => remedy_words(case, remedy),
            false => remedy_words(case, remedy) + " (other rules may have to give too)",
        });
    document.list(remedies, BRIEF_ITEMS);
}

pub(super) fn json(case: &Case, conflict: &Conflict) -> Value {
    let demands = conflict
        .rules
        .iter()
        .map(|rule| rule_json(case, rule, rules::demand(case, rule)));
    let remedies = conflict.remedies.iter().map(|remedy| {
        let change = rule_json(case, &remedy.rule, remedy_words(case, remedy));
        fields::joined(
            change,
            json!({ "amount": remedy.amount, "enough": remedy.is_enough }),
        )
    });
    json!({ "conflict": Value::from_iter(demands), "remedies": Value::from_iter(remedies) })
}

fn remedy_words(case: &Case, remedy: &Remedy) -> String {
    let clock = case.clock();
    let name = |part| part_name(case, part);
    let steps = |amount: f64| clock.duration(amount.ceil() as usize);
    match (&remedy.rule, remedy.amount.map(words::rounded_up)) {
        (&Rule::Budget(budget), Some(more)) => {
            format!(
                "{} needs {} more",
                rules::budget_name(case, budget),
                rules::money(case, more)
            )
        }
        (&Rule::Budget(budget), None) => format!("lift {}", rules::budget_name(case, budget)),
        (Rule::Hours, Some(more)) => format!(
            "the crew needs {} more a {}",
            rules::hours(more),
            clock.step_name()
        ),
        (Rule::Hours, None) => "lift the limit on the crew's hours".to_owned(),
        (Rule::Closed(steps), _) => format!("allow work {}", words::during(clock, steps)),
        (&Rule::MaxLife(part), Some(more)) => {
            format!(
                "{} needs a {} that is {} longer",
                name(part),
                rules::life_column(case, part),
                steps(more)
            )
        }
        (&Rule::MaxLife(part), None) => format!(
            "let {} run past its {}",
            name(part),
            rules::life_column(case, part)
        ),
        (&Rule::MinLife(part), Some(less)) => {
            format!(
                "{} needs a min_life that is {} shorter",
                name(part),
                steps(less)
            )
        }
        (&Rule::MinLife(part), None) => format!("drop the min_life of {}", name(part)),
        (&Rule::Due(part, step), _) => {
            format!("let {} wait past {}", name(part), words::when(clock, step))
        }
        (&Rule::Requires(part, other), _) => {
            format!("let {} be replaced without {}", name(part), name(other))
        }
        (&Rule::Fixed(action), _) => {
            format!("take {} out of the fixed work", rules::work(case, action))
        }
        (&Rule::Forbidden(action), _) => format!("allow {}", rules::work(case, action)),
        (&Rule::InspectEvery(part), Some(more)) => {
            format!(
                "{} needs an inspect_every that is {} longer",
                name(part),
                steps(more)
            )
        }
        (&Rule::LifeLeft(part), Some(less)) => {
            format!(
                "{} needs a life_left that is {} shorter",
                name(part),
                steps(less)
            )
        }
        (&Rule::FailureChance(part), _) => {
            format!("raise the max_failure_chance of {}", name(part))
        }
        (rule, _) => format!("drop the rule that {}", rules::demand(case, rule)),
    }
}

fn rule_json(case: &Case, rule: &Rule, text: String) -> Value {
    let clock = case.clock();
    let (kind, place) = match *rule {
        Rule::Budget(budget) => (
            "budget",
            fields::json_period(clock, &case.unit().site().budgets[budget].steps),
        ),
        Rule::Hours => ("hours", Value::Null),
        Rule::Closed(ref steps) => ("closed", fields::json_period(clock, steps)),
        Rule::MaxLife(part) => ("max_life", part_json(case, part)),
        Rule::MinLife(part) => ("min_life", part_json(case, part)),
        Rule::Due(part, step) => ("due", fields::json_at(clock, step, part_json(case, part))),
        Rule::Requires(part, other) => {
            let required = json!({ "requires": part_name(case, other) });
            ("requires", fields::joined(part_json(case, part), required))
        }
        Rule::Fixed(action) => ("fixed", work_json(case, action.into())),
        Rule::Forbidden(action) => ("forbidden", work_json(case, action.into())),
        Rule::FixedRepair(repair) => ("fixed", work_json(case, repair)),
        Rule::ForbiddenRepair(repair) => ("forbidden", work_json(case, repair)),
        Rule::LifeLeft(part) => ("life_left", part_json(case, part)),
        Rule::InspectEvery(part) => ("inspect_every", part_json(case, part)),
        Rule::FailureChance(part) => ("max_failure_chance", part_json(case, part)),
        Rule::MaxRepairs(part) => ("max_repairs", part_json(case, part)),
        _ => ("other", Value::Null),
    };
    fields::joined(json!({ "rule": kind, "text": text }), place)
}

fn part_json(case: &Case, part: usize) -> Value {
    json!({ "component": part_name(case, part) })
}

fn work_json(case: &Case, action: Activity) -> Value {
    let work = fields::joined(
        part_json(case, action.part),
        fields::operation_json(case, action),
    );
    fields::json_at(case.clock(), action.step, work)
}
