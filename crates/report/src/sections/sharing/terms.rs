//! A fleet's shared limits in words, and as keys.

use opportune_model::{Resource, SharedLimit, Step};
use opportune_tables::Case;
use serde_json::{Value, json};

use crate::base::{fields, words};
use crate::sections::rules;

/// The setting, or the table, that gives a limit on this `resource`.
pub(crate) fn keyword(resource: Resource) -> &'static str {
    match resource {
        Resource::Money => "budget",
        Resource::Stops => "fleet_stops",
        _ => "fleet_hours",
    }
}

/// As in "the fleet's 2028 budget", or "the places in step 4".
pub(crate) fn name(case: &Case, limit: &SharedLimit) -> String {
    let period = case.clock().period(limit.steps.clone());
    let when = words::on_step(case, Step(limit.steps.start));
    match (limit.resource, &limit.members) {
        (Resource::Money, Some(members)) => {
            format!("the budget of type {} for {period}", members.name())
        }
        (Resource::Money, None) if period.contains(' ') => {
            format!("the fleet's budget for {period}")
        }
        (Resource::Money, None) => format!("the fleet's {period} budget"),
        (Resource::Stops, _) => format!("fleet_stops {when}"),
        _ => format!("fleet_hours {when}"),
    }
}

/// An `amount` of a `resource`, with its unit.
pub(crate) fn amount(case: &Case, resource: Resource, amount: f64) -> String {
    match resource {
        Resource::Money => rules::money(case, amount),
        Resource::Stops if amount == 1.0 => "1 place".to_owned(),
        Resource::Stops => format!("{} places", words::amount(amount)),
        _ => rules::hours(amount),
    }
}

/// A `limit` that the units break by needing so much to be `used`.
pub(crate) fn breach(case: &Case, limit: &SharedLimit, used: f64) -> String {
    format!(
        "the units need {}, which is {} over {}",
        amount(case, limit.resource, used),
        words::amount(used - limit.limit),
        name(case, limit)
    )
}

/// The keys that tell which `limit` a record is about.
pub(crate) fn json(case: &Case, limit: &SharedLimit) -> Value {
    let members = limit.members.as_ref().map(|members| members.name());
    let rule = json!({ "rule": keyword(limit.resource), "type": members });
    fields::joined(rule, fields::json_period(case.clock(), &limit.steps))
}

/// Its period, with its type if it is only for one.
pub(crate) fn period(case: &Case, limit: &SharedLimit) -> String {
    let period = case.clock().period(limit.steps.clone());
    match &limit.members {
        Some(members) => format!("{period} ({})", members.name()),
        None => period,
    }
}
