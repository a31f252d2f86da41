//! The units that have no plan, and why.

use opportune::NoPlan;
use opportune_tables::Case;
use serde_json::{Value, json};

use crate::base::document::Document;
use crate::base::flags::Flags;
use crate::base::{fields, words};
use crate::render::output::Output;
use crate::sections::conflict;
use crate::sections::sharing::shortage;
use crate::sections::units::Units;

/// The text explains this many units, and names this many more.
const EXPLAINED_UNITS: usize = 5;
const NAMED_UNITS: usize = 20;

/// The output for those of `units` that have no plan, if there are any.
pub(crate) fn output(units: &Units) -> Option<Output> {
    let (case, reason) = units.unplanned().next()?;
    let mut document = Document::default();
    if !units.is_fleet() {
        explain(&mut document, case, reason);
        return Some(Output::new(document, json(case, reason)).with_warnings(units.warnings()));
    }
    let summary = json!({ "status": worst_status(units), "units": entries(units) });
    let is_of_fleet = match reason {
        NoPlan::OutOfTime => !case.shared_rules().is_empty() && units.planned().next().is_none(),
        _ => matches!(reason, NoPlan::NeedsTime(_) | NoPlan::OverLimits(_)),
    };
    if is_of_fleet {
        explain(&mut document, case, reason);
        return Some(Output::new(
            document,
            fields::joined(summary, json(case, reason)),
        ));
    }
    let lacking = units.unplanned().count();
    document.text(format!(
        "there is no plan for {} of the {}.",
        words::grouped(lacking as f64, 0),
        words::count(units.members().len(), "unit"),
    ));
    for (case, reason) in units.unplanned().take(EXPLAINED_UNITS) {
        document.heading(format!("Unit {}", words::unit_name(case)));
        explain(&mut document, case, reason);
    }
    if lacking > EXPLAINED_UNITS {
        document.heading("The others");
        let others = units.unplanned().skip(EXPLAINED_UNITS);
        let others = words::some_of(others.map(|(case, _)| words::unit_name(case)), NAMED_UNITS);
        document.text(format!(
            "{others}. --unit NAME explains one, and --format json all."
        ));
    }
    Some(Output::new(document, summary).with_warnings(units.warnings()))
}

fn explain(document: &mut Document, case: &Case, reason: &NoPlan) {
    match reason {
        NoPlan::Infeasible(rules) => conflict::add(document, case, rules),
        NoPlan::OverLimits(lacking) => shortage::add(document, case, lacking),
        NoPlan::OutOfTime => document.text(
            "time ran out, or the search was interrupted, before any plan was found. There may be \
             one: try a longer --time-limit.",
        ),
        NoPlan::NeedsTime(needed) => document.text(format!(
            "not even a first plan fits the time limit. It needs about {0} seconds on this machine: \
             try --time-limit {0}, or more for a better plan.",
            needed.as_secs()
        )),
        _ => document.text(in_brief(reason)),
    }
}

/// The `reason` on one line.
pub(crate) fn in_brief(reason: &NoPlan) -> String {
    match reason {
        NoPlan::Unsuitable(message) => message.worded(&Flags),
        _ => reason.to_string(),
    }
}

/// Each `status` in JSON, from the worst.
const STATUSES: [&str; 3] = ["infeasible", "no_plan_in_time", "unsuitable"];

/// The position of a `reason`'s status among those.
fn rank(reason: &NoPlan) -> usize {
    match reason {
        NoPlan::Infeasible(_) => 0,
        NoPlan::OverLimits(shortage) if shortage.is_proven => 0,
        NoPlan::OutOfTime | NoPlan::NeedsTime(_) | NoPlan::OverLimits(_) => 1,
        _ => 2,
    }
}

pub(crate) fn status(reason: &NoPlan) -> &'static str {
    STATUSES[rank(reason)]
}

pub(crate) fn json(case: &Case, reason: &NoPlan) -> Value {
    let details = match reason {
        NoPlan::Infeasible(rules) => conflict::json(case, rules),
        NoPlan::OverLimits(lacking) => shortage::json(case, lacking),
        NoPlan::OutOfTime => Value::Null,
        NoPlan::NeedsTime(needed) => json!({ "seconds_needed": needed.as_secs() }),
        _ => json!({ "reason": in_brief(reason) }),
    };
    fields::joined(json!({ "status": status(reason) }), details)
}

/// The worst status among the units that have no plan.
pub(crate) fn worst_status(units: &Units) -> Option<&'static str> {
    let worst = units.unplanned().map(|(_, reason)| rank(reason)).min()?;
    Some(STATUSES[worst])
}

fn entries(units: &Units) -> Value {
    units
        .unplanned()
        .map(|(case, reason)| match reason {
            // What the whole fleet lacks is said once.
            NoPlan::OverLimits(_) => fields::of_unit(case, json!({ "status": status(reason) })),
            _ => fields::of_unit(case, json(case, reason)),
        })
        .collect()
}

/// Says which units the figures of a fleet are summed over, and adds those left out to its
/// `summary`.
pub(crate) fn add_coverage(units: &Units, document: &mut Document, summary: &mut Value) {
    if units.is_fleet() {
        let planned = units.planned().count();
        let lacking = units.unplanned().count();
        let rest = if lacking > 0 {
            format!(
                ", leaving out {} with no plan",
                words::count(lacking, "unit")
            )
        } else {
            String::new()
        };
        document.text(format!(
            "The figures are summed over {}{rest}.",
            words::count(planned, "unit")
        ));
        summary["units_summed"] = planned.into();
        summary["units_without_plan"] = entries(units);
    }
}
