//! What the previous plan's rules said of the new results, and whether the new plan does that.

use opportune::UnitReplan;
use opportune_model::Activity;
use opportune_simulation::RuleCheck;
use opportune_tables::Case;
use serde_json::{Value, json};

use crate::base::document::{Document, Table};
use crate::base::fields;
use crate::base::words::{self, Money};
use crate::results::plan::inspections::next_json;
use crate::results::replan::changes::finding;

fn each(replans: &[UnitReplan]) -> impl Iterator<Item = (&UnitReplan, &RuleCheck)> {
    let units = replans.iter();
    units.flat_map(|unit| unit.rules.iter().map(move |check| (unit, check)))
}

pub(super) fn add(document: &mut Document, replans: &[UnitReplan], is_fleet: bool) {
    let mut checks: Vec<_> = each(replans).collect();
    if checks.is_empty() {
        return;
    }
    checks.sort_by_key(|(_, check)| (check.planned.is_none(), check.planned.map(|next| next.step)));
    let skipped = usize::from(!is_fleet);
    let header = ["Unit", "Part", "Result", "Next", "The previous plan's rule"];
    let mut table = Table::new(&header[skipped..]);
    for (unit, check) in checks {
        let case = &unit.plan.case;
        let cells = [
            words::unit_name(case).to_owned(),
            words::part_name(case, check.part).to_owned(),
            finding(case, check.part, check.result),
            in_words(case, check.planned_activity()),
            against_rule(unit, check),
        ];
        table.row(cells.into_iter().skip(skipped));
    }
    document.heading("What the results call for");
    document.table(table);
}

fn in_words(case: &Case, next: Option<Activity>) -> String {
    match next {
        Some(next) => format!(
            "{} {}",
            words::operation(case, next.part, next.operation),
            words::on_step(case, next.step)
        ),
        None => "nothing within the horizon".to_owned(),
    }
}

fn against_rule(unit: &UnitReplan, check: &RuleCheck) -> String {
    if check.is_followed() {
        return "the same".to_owned();
    }
    let case = &unit.plan.case;
    let money = Money::new(unit.plan.cost.total(), case.currency());
    let why = match check.saving {
        _ if unit.plan.will_replan => "the new plan suits planning again".to_owned(),
        Some(saving) if saving > 0.0 => format!("the new plan saves {}", money.full(saving)),
        Some(_) => "the new plan keeps closer to the previous stops".to_owned(),
        None => "that no longer fits the site's rules".to_owned(),
    };
    format!("{}; {why}", in_words(case, check.said_activity()))
}

pub(super) fn json(replans: &[UnitReplan]) -> Value {
    let records = each(replans).map(|(unit, check)| {
        let case = &unit.plan.case;
        let record = json!({
            "component": words::part_name(case, check.part),
            "finding": finding(case, check.part, check.result),
            "rule": next_json(case, check.said_activity()),
            "next": next_json(case, check.planned_activity()),
            "followed": check.is_followed(),
            "saving": check.saving,
        });
        fields::of_unit(case, record)
    });
    records.collect()
}
