//! Why a unit has no plan, and what would help.

use opportune_model::{Action, Conflict, Remedy, Rule, Step};
use opportune_tables::Case;
use serde_json::{Value, json};

use crate::document::Document;
use crate::words::{self, part_name};
use crate::{Output, Units, rules};

/// A brief text names this many rules or remedies of a unit, and this many units.
const BRIEF_ITEMS: usize = 8;
const BRIEF_UNITS: usize = 5;

/// Why a unit has no plan.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum NoPlan {
    /// No plan keeps these rules.
    Infeasible(Conflict),
    /// The search ended before it found one.
    OutOfTime,
    /// The kind of plan or solver that was asked for cannot take the unit, for this reason.
    Unsuitable(String),
}

impl NoPlan {
    /// Its `status` in JSON.
    pub(crate) fn status(&self) -> &'static str {
        match self {
            Self::Infeasible(_) => "infeasible",
            Self::OutOfTime => "no_plan_in_time",
            Self::Unsuitable(_) => "unsuitable",
        }
    }

    pub(crate) fn json(&self, case: &Case) -> Value {
        let mut entry = json!({ "status": self.status() });
        if let Self::Unsuitable(reason) = self {
            entry["reason"] = reason.as_str().into();
        }
        if let Self::Infeasible(conflict) = self {
            let demand = |rule| rule_json(case, rule, rules::demand(case, rule));
            let remedy = |remedy: &Remedy| {
                let change = rule_json(case, &remedy.rule, remedy_words(case, remedy));
                words::joined(
                    change,
                    json!({ "amount": remedy.amount, "enough": remedy.is_enough }),
                )
            };
            entry["conflict"] = conflict.rules.iter().map(demand).collect();
            entry["remedies"] = conflict.remedies.iter().map(remedy).collect();
        }
        entry
    }

    fn explain(&self, case: &Case, document: &mut Document) {
        if let Self::Unsuitable(reason) = self {
            return document.text(reason);
        }
        let Self::Infeasible(conflict) = self else {
            return document.text(
                "time ran out, or the search was interrupted, before any plan was found. There may be one: \
                 try a longer --time-limit.",
            );
        };
        if conflict.rules.is_empty() {
            return document.text(
                "no plan keeps every rule. A longer --time-limit may show which rules conflict.",
            );
        }
        let verdict = if conflict.rules.len() == 1 {
            "This one cannot be kept"
        } else {
            "These conflict"
        };
        document.text(format!("no plan keeps every rule. {verdict}:"));
        document.list(
            conflict.rules.iter().map(|rule| rules::demand(case, rule)),
            BRIEF_ITEMS,
        );
        match conflict.remedies.len() {
            0 => return,
            1 => document.text("The least change that would help:"),
            _ => document.text("Any one of these changes would help:"),
        }
        let worded = |remedy: &Remedy| {
            let caveat = if remedy.is_enough {
                ""
            } else {
                " (other rules may have to give too)"
            };
            remedy_words(case, remedy) + caveat
        };
        document.list(conflict.remedies.iter().map(worded), BRIEF_ITEMS);
    }
}

/// The output for those of `units` that have no plan, if there are any.
pub fn no_plan(units: &Units) -> Option<Output> {
    let (case, reason) = units.unplanned().next()?;
    let mut document = Document::default();
    if !units.is_fleet() {
        reason.explain(case, &mut document);
        return Some(Output::new(document, reason.json(case)).with_warnings(units.warnings([])));
    }
    let (lacking, all) = (
        units.unplanned().count(),
        words::count(units.members().len(), "unit"),
    );
    document.text(format!(
        "there is no plan for {} of the {all}.",
        words::grouped(lacking as f64, 0)
    ));
    for (case, reason) in units.unplanned().take(BRIEF_UNITS) {
        document.heading(format!("Unit {}", words::unit_name(case)));
        reason.explain(case, &mut document);
    }
    if lacking > BRIEF_UNITS {
        document.heading("The others");
        let others = words::some_of(
            units
                .unplanned()
                .skip(BRIEF_UNITS)
                .map(|(case, _)| words::unit_name(case)),
            20,
        );
        document.text(format!(
            "{others}. --unit NAME explains one, and --format json all."
        ));
    }
    let summary = json!({ "status": worst_status(units), "units": entries(units) });
    Some(Output::new(document, summary).with_warnings(units.warnings([])))
}

/// The worst status among the units that have no plan.
pub(crate) fn worst_status(units: &Units) -> Option<&'static str> {
    let mildness = |reason: &NoPlan| {
        (
            !matches!(reason, NoPlan::Infeasible(_)),
            *reason != NoPlan::OutOfTime,
        )
    };
    units
        .unplanned()
        .min_by_key(|(_, reason)| mildness(reason))
        .map(|(_, reason)| reason.status())
}

pub(crate) fn entries(units: &Units) -> Value {
    units
        .unplanned()
        .map(|(case, reason)| words::of_unit(case, reason.json(case)))
        .collect()
}

/// Says which units the figures of a fleet are summed over, and adds those left out to its `summary`.
pub(crate) fn add_coverage(units: &Units, document: &mut Document, summary: &mut Value) {
    if units.is_fleet() {
        let (planned, lacking) = (units.planned().count(), units.unplanned().count());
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

fn remedy_words(case: &Case, remedy: &Remedy) -> String {
    let (clock, name) = (case.clock(), |part| part_name(case, part));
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
        (rule, _) => format!("drop the rule that {}", rules::demand(case, rule)),
    }
}

fn rule_json(case: &Case, rule: &Rule, text: String) -> Value {
    let of_part = |part| json!({ "component": part_name(case, part) });
    let at = |step: Step, rest| words::json_at(case.clock(), step, rest);
    let work = |action: Action| {
        at(
            action.step,
            words::joined(
                of_part(action.part),
                json!({ "action": action.kind.name() }),
            ),
        )
    };
    let (kind, place) = match *rule {
        Rule::Budget(budget) => (
            "budget",
            words::json_period(case.clock(), &case.unit().site().budgets[budget].steps),
        ),
        Rule::Hours => ("hours", Value::Null),
        Rule::Closed(ref steps) => ("closed", words::json_period(case.clock(), steps)),
        Rule::MaxLife(part) => ("max_life", of_part(part)),
        Rule::MinLife(part) => ("min_life", of_part(part)),
        Rule::Due(part, step) => ("due", at(step, of_part(part))),
        Rule::Requires(part, other) => (
            "requires",
            words::joined(of_part(part), json!({ "requires": part_name(case, other) })),
        ),
        Rule::Fixed(action) => ("fixed", work(action)),
        Rule::Forbidden(action) => ("forbidden", work(action)),
        _ => ("other", Value::Null),
    };
    words::joined(json!({ "rule": kind, "text": text }), place)
}
