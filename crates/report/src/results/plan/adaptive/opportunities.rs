//! The other work that is worth doing if the unit goes down anyway.

use std::collections::BTreeMap;

use opportune::UnitPlan;
use opportune_model::{Operation, Step};
use opportune_solver::{AdaptivePlan, Opportunity};
use opportune_tables::Case;
use serde_json::{Value, json};

use crate::base::document::{Document, Table};
use crate::base::{copies, fields, words};

pub(super) fn add(document: &mut Document, case: &Case, plan: &AdaptivePlan) {
    let mut by_work: BTreeMap<(usize, Operation), Vec<&Opportunity>> = BTreeMap::new();
    for opportunity in &plan.opportunities {
        let work = (opportunity.part, opportunity.operation());
        by_work.entry(work).or_default().push(opportunity);
    }
    let mut by_work = Vec::from_iter(by_work.into_values());
    by_work.sort_by_key(|spans| (spans[0].steps.start, spans[0].operation()));

    document.heading("If the unit goes down anyway");
    if by_work.is_empty() {
        return document.text("  No other work is worth doing then.");
    }
    let mut table = Table::new(["Part", "Also", "If it is down"]);
    for spans in by_work {
        let mut when = words::during(case.clock(), &spans[0].steps);
        if spans.len() > 1 {
            when += &format!(", and in {}", words::count(spans.len() - 1, "later period"));
        }
        table.row([
            words::part_name(case, spans[0].part).to_owned(),
            words::operation(case, spans[0].part, spans[0].operation()),
            when,
        ]);
    }
    document.table(copies::joined(case, table, 0));
    document.text(
        "  That holds while the parts keep to the listed course; after a surprise, plan again.",
    );
}

pub(super) fn json(plan: &UnitPlan) -> Vec<Value> {
    let case = &plan.case;
    let all = plan
        .adaptive
        .iter()
        .flat_map(|adaptive| &adaptive.opportunities);
    let records = all.map(|opportunity| {
        let mut record = json!({
            "component": words::part_name(case, opportunity.part),
            "action": opportunity.operation().name(),
        });
        if let Some(repair) = opportunity.repair {
            let part = &case.unit().parts()[opportunity.part];
            record["repair"] = part.repairs[repair].name.as_str().into();
        }
        let ends = [
            ("from", opportunity.steps.start),
            ("to", opportunity.steps.end - 1),
        ];
        for (key, step) in ends {
            let at = fields::json_at(case.clock(), Step(step), Value::Null);
            record[key] = at["step"].clone();
            if let Some(date) = at.get("date") {
                record[format!("{key}_date")] = date.clone();
            }
        }
        fields::of_unit(case, record)
    });
    records.collect()
}

pub(super) fn csv(plans: &[UnitPlan]) -> String {
    let columns = [
        "component",
        "action",
        "from",
        "from_date",
        "to",
        "to_date",
        "repair",
    ];
    fields::records_csv(
        &fields::columns(&plans[0].case, &columns),
        plans.iter().flat_map(json),
    )
}
