//! What a fleet lacks for any plan to keep its limits.

use opportune::Shortage;
use opportune_model::{Resource, SharedLimit};
use opportune_solver::Relief;
use opportune_tables::Case;
use serde_json::{Value, json};

use crate::base::document::Document;
use crate::base::{fields, words};
use crate::sections::sharing::terms;

/// A change names so many budgets.
const NAMED_BUDGETS: usize = 6;

pub(crate) fn add(document: &mut Document, case: &Case, shortage: &Shortage) {
    document.text(match shortage.is_proven {
        true => "no plan keeps the limits that the units share.",
        false => {
            "no plan was found that keeps the limits that the units share. There may be one: try a \
             longer --time-limit."
        }
    });
    document.text(match shortage.reliefs.len() {
        0 => "No change was found that would help.",
        1 => "This change gives a plan:",
        _ => "Any one of these changes gives a plan:",
    });
    if !shortage.reliefs.is_empty() {
        let reliefs = shortage.reliefs.iter().map(|relief| in_words(case, relief));
        document.list(reliefs, usize::MAX);
    }
}

pub(crate) fn json(case: &Case, shortage: &Shortage) -> Value {
    let remedies = shortage.reliefs.iter().map(|relief| {
        let changes = changes(case, relief).map(|(limit, amount)| {
            fields::joined(terms::json(case, limit), json!({ "amount": amount }))
        });
        let changes = Vec::from_iter(changes);
        let mut resources = eased(case, relief);
        let only = resources.next().filter(|_| resources.next().is_none());
        json!({
            "rule": only.map_or("several", terms::keyword),
            "text": in_words(case, relief),
            "amount": only.map(|resource| total(case, relief, resource)),
            "enough": true,
            "least": relief.is_least,
            "changes": changes,
        })
    });
    json!({ "remedies": Value::from_iter(remedies) })
}

fn changes<'a>(case: &'a Case, relief: &'a Relief) -> impl Iterator<Item = (&'a SharedLimit, f64)> {
    let limits = case.shared_rules().limits.iter();
    limits
        .zip(relief.amounts.iter().copied())
        .filter(|&(_, amount)| amount > 0.0)
}

fn eased(case: &Case, relief: &Relief) -> impl Iterator<Item = Resource> {
    let resources = Resource::ALL.into_iter();
    resources.filter(|&resource| total(case, relief, resource) > 0.0)
}

/// The money of all periods, or what each step needs.
fn total(case: &Case, relief: &Relief, resource: Resource) -> f64 {
    let amounts = changes(case, relief).filter(|(limit, _)| limit.resource == resource);
    amounts.fold(0.0, |total, (_, amount)| match resource {
        Resource::Money => total + amount,
        _ => total.max(amount),
    })
}

fn in_words(case: &Case, relief: &Relief) -> String {
    let rounded = |resource, amount| terms::amount(case, resource, words::rounded_up(amount));
    let clauses = eased(case, relief).map(|resource| {
        let total = rounded(resource, total(case, relief, resource));
        if resource != Resource::Money {
            let step = case.clock().step_name();
            return format!(
                "{} needs {total} more in each {step}",
                terms::keyword(resource)
            );
        }
        let budgets = changes(case, relief).filter(|(limit, _)| limit.resource == resource);
        match &Vec::from_iter(budgets)[..] {
            [(only, _)] => format!("{} needs {total} more", terms::name(case, only)),
            several => {
                let each = several.iter().map(|&(limit, amount)| {
                    format!(
                        "{} for {}",
                        words::amount(words::rounded_up(amount)),
                        terms::period(case, limit)
                    )
                });
                format!(
                    "the budgets need {total} more: {}",
                    words::some_of(each, NAMED_BUDGETS)
                )
            }
        }
    });
    let text = Vec::from_iter(clauses).join("; and ");
    if relief.is_least {
        text
    } else {
        text + " (less may do)"
    }
}
