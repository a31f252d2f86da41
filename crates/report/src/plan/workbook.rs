//! Plans as a workbook, whose first sheet reads back as the plan.

use std::collections::BTreeSet;

use opportune_tables::{Field, Sheet, workbook_bytes};

use super::{UnitPlan, adaptive, fields_at, inspections};
use crate::words;

/// Past this, the timeline or the rules would take long to write and to open.
const MOST_CELLS: usize = 2_000_000;

pub(super) fn bytes(plans: &[UnitPlan]) -> Vec<u8> {
    let rules = match plans[0].adaptive {
        Some(_) => rules(adaptive::rules_table(plans)),
        None => rules(inspections::table(plans)),
    };
    workbook_bytes(&[work(plans), timeline(plans), rules, costs(plans)])
        .expect("a horizon fits across a sheet")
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
    let rows = plans.iter().flat_map(|plan| {
        plan.work().map(|(action, provisional)| {
            let name = text(words::part_name(&plan.case, action.part));
            let work = [
                name,
                text(action.kind.name()),
                if provisional {
                    text("yes")
                } else {
                    Field::Empty
                },
            ];
            words::unit_field(&plan.case)
                .chain(fields_at(plan.case.clock(), Some(action.step)))
                .chain(work)
                .collect()
        })
    });
    let header = words::columns(
        &plans[0].case,
        &["step", "date", "component", "action", "provisional"],
    );
    Sheet::new("plan", &header, rows.collect())
}

/// Parts down, and the steps that have work across.
fn timeline(plans: &[UnitPlan]) -> Sheet {
    let steps: BTreeSet<_> = plans
        .iter()
        .flat_map(|plan| plan.plan.actions())
        .map(|action| action.step)
        .collect();
    let (steps, first) = (Vec::from_iter(steps), &plans[0].case);
    if steps.len()
        * plans
            .iter()
            .map(|plan| plan.case.unit().parts().len())
            .sum::<usize>()
        > MOST_CELLS
    {
        return too_large("timeline", "the plan sheet");
    }
    let rows = plans.iter().flat_map(|plan| {
        let parts = plan.case.unit().parts();
        let mut cells = vec![vec![Field::Empty; steps.len()]; parts.len()];
        for (action, provisional) in plan.work() {
            let work = format!(
                "{}{}",
                action.kind.name(),
                if provisional { " (provisional)" } else { "" }
            );
            let cell = &mut cells[action.part][steps.partition_point(|&step| step < action.step)];
            *cell = Field::Text(if let Field::Text(other) = cell {
                format!("{other}, {work}")
            } else {
                work
            });
        }
        let row = |(part, cells): (&opportune_model::Part, _)| {
            words::unit_field(&plan.case)
                .chain([text(&part.name)])
                .chain(cells)
                .collect::<Vec<_>>()
        };
        parts.iter().zip(cells).map(row)
    });
    let dates: Vec<_> = steps
        .iter()
        .map(|&step| words::when(first.clock(), step))
        .collect();
    let mut header = words::columns(first, &["component"]);
    header.extend(dates.iter().map(String::as_str));
    Sheet::new("timeline", &header, rows.collect())
}

fn rules((header, rows): (Vec<&str>, impl Iterator<Item = Vec<Field>>)) -> Sheet {
    let most = MOST_CELLS / header.len();
    let rows: Vec<_> = rows.take(most + 1).collect();
    if rows.len() > most {
        too_large("rules", "rules.csv")
    } else {
        Sheet::new("rules", &header, rows)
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
    ];
    let row = |plan: &UnitPlan| {
        let cost = super::cost::json(&plan.cost);
        words::unit_field(&plan.case)
            .chain(keys.map(|key| words::field(&cost[key])))
            .collect()
    };
    Sheet::new(
        "costs",
        &words::columns(&plans[0].case, &keys),
        plans.iter().map(row).collect(),
    )
}
