//! Plans as a workbook, whose first sheet reads back as the plan.

use std::collections::BTreeSet;

use opportune::{Listing, UnitPlan};
use opportune_model::Step;
use opportune_tables::{Field, Sheet, workbook_bytes};

use crate::base::{fields, words};
use crate::results::plan::work::plan_table;
use crate::results::plan::{adaptive, inspections};
use crate::sections::cost;

/// Past this, the timeline or the rules would take long to write and to open.
const MOST_CELLS: usize = 2_000_000;

pub(super) fn bytes(plans: &[UnitPlan]) -> Vec<u8> {
    let mut sheets = vec![work(plans), timeline(plans)];
    match plans[0].listing {
        Listing::NextActions => sheets.push(rules("rules", adaptive::rules::table(plans))),
        _ => sheets.push(rules("rules", inspections::table(plans))),
    }
    sheets.push(costs(plans));
    let has_more_rules =
        |plan: &UnitPlan| plan.adaptive.is_some() && plan.listing == Listing::WholeHorizon;
    if plans.iter().any(has_more_rules) {
        sheets.push(rules("all-rules", adaptive::rules::table(plans)));
    }
    workbook_bytes(&sheets).expect("a horizon fits across a sheet")
}

fn text(text: &str) -> Field {
    Field::Text(text.to_owned())
}

fn too_large(name: &str, file: &str) -> Sheet {
    Sheet::new(
        name,
        &[],
        vec![vec![Field::Text(format!(
            "Too large for a workbook; see {file}."
        ))]],
    )
}

fn work(plans: &[UnitPlan]) -> Sheet {
    let table = plan_table(plans);
    let rows = table.rows().map(|row| {
        let mut cells = Vec::from_iter(fields::unit_field(row.case));
        cells.extend(fields::step_fields(row.case.clock(), Some(row.step)));
        cells.extend(row.cells);
        cells
    });
    let mut header = fields::columns(&plans[0].case, &["step", "date"]);
    header.extend(table.columns());
    Sheet::new("plan", &header, rows.collect())
}

/// Parts down, and the steps that have work across.
fn timeline(plans: &[UnitPlan]) -> Sheet {
    let actions = plans.iter().flat_map(|plan| plan.plan.activities());
    let steps: BTreeSet<_> = actions.map(|action| action.step).collect();
    let steps = Vec::from_iter(steps);
    let parts: usize = plans
        .iter()
        .map(|plan| plan.case.unit().parts().len())
        .sum();
    if steps.len() * parts > MOST_CELLS {
        return too_large("timeline", "the plan sheet");
    }
    let first = &plans[0].case;
    let dates: Vec<_> = steps
        .iter()
        .map(|&step| words::when(first.clock(), step))
        .collect();
    let mut header = fields::columns(first, &["component"]);
    header.extend(dates.iter().map(String::as_str));
    let rows = plans.iter().flat_map(|plan| timeline_rows(plan, &steps));
    Sheet::new("timeline", &header, rows.collect())
}

fn timeline_rows(plan: &UnitPlan, steps: &[Step]) -> Vec<Vec<Field>> {
    let parts = plan.case.unit().parts();
    let mut cells = vec![vec![Field::Empty; steps.len()]; parts.len()];
    for work in plan.work() {
        let remark = if work.is_provisional {
            " (provisional)"
        } else {
            ""
        };
        let entry =
            words::operation(&plan.case, work.action.part, work.activity().operation) + remark;
        let column = steps.partition_point(|&step| step < work.action.step);
        match &mut cells[work.action.part][column] {
            Field::Text(other) => *other += &format!(", {entry}"),
            cell => *cell = Field::Text(entry),
        }
    }
    let rows = parts.iter().zip(cells).map(|(part, cells)| {
        fields::unit_field(&plan.case)
            .chain([text(&part.name)])
            .chain(cells)
            .collect()
    });
    rows.collect()
}

fn rules(name: &str, (header, rows): (Vec<&str>, impl Iterator<Item = Vec<Field>>)) -> Sheet {
    let most = MOST_CELLS / header.len();
    let rows: Vec<_> = rows.take(most + 1).collect();
    if rows.len() > most {
        too_large(name, &format!("{name}.csv"))
    } else {
        Sheet::new(name, &header, rows)
    }
}

fn costs(plans: &[UnitPlan]) -> Sheet {
    let keys = [
        "total",
        "replacement",
        "inspection",
        "occasion",
        "risk",
        "information",
        "end",
        "repair",
    ];
    let row = |plan: &UnitPlan| {
        let cost = cost::json(&plan.cost);
        fields::unit_field(&plan.case)
            .chain(keys.map(|key| fields::field(&cost[key])))
            .collect()
    };
    Sheet::new(
        "costs",
        &fields::columns(&plans[0].case, &keys),
        plans.iter().map(row).collect(),
    )
}
