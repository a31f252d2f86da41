//! Planned spending against the limit of each budget.

use opportune::UnitPlan;
use opportune_tables::Case;
use serde_json::{Value, json};

use crate::base::document::{Bars, Document, Table};
use crate::base::fields;
use crate::base::words::{self, Money};

/// A budget as one unit uses it.
struct Use {
    /// Its position among the site's.
    budget: usize,
    limit: f64,
    planned: f64,
}

fn uses(plan: &UnitPlan) -> Vec<Use> {
    let unit = plan.case.unit();
    let spending = unit.budget_spending(&unit.outlays(&plan.plan));
    unit.budgets()
        .map(|(budget, own)| Use {
            budget,
            limit: own.limit,
            planned: spending[budget],
        })
        .collect()
}

impl Use {
    fn left(&self) -> f64 {
        (self.limit - self.planned).max(0.0)
    }

    fn period(&self, case: &Case) -> String {
        case.clock()
            .period(case.unit().site().budgets[self.budget].steps.clone())
    }

    fn json(&self, case: &Case) -> Value {
        let period =
            fields::json_period(case.clock(), &case.unit().site().budgets[self.budget].steps);
        let amounts = json!({ "limit": self.limit, "planned": self.planned, "left": self.left() });
        fields::of_unit(case, fields::joined(period, amounts))
    }
}

pub(super) fn add(document: &mut Document, plan: &UnitPlan, money: Money) {
    let mut table = Table::new(["Period", ">Planned", ">Limit", ">Left"]);
    let uses = uses(plan);
    for used in &uses {
        let amounts = [used.planned, used.limit, used.left()].map(|amount| money.bare(amount));
        table.row([used.period(&plan.case)].into_iter().chain(amounts));
    }
    if !table.rows.is_empty() {
        document.heading("Budgets: planned work and stops, not discounted");
        document.bars(Bars {
            title: "Spending against the budget".to_owned(),
            category_label: "period".to_owned(),
            value_label: words::money_label("spending", &plan.case),
            categories: uses.iter().map(|used| used.period(&plan.case)).collect(),
            layers: vec![(
                "Planned".to_owned(),
                uses.iter().map(|used| used.planned).collect(),
            )],
            ticks: Some((
                "Budget".to_owned(),
                uses.iter().map(|used| Some(used.limit)).collect(),
            )),
        });
        document.table(table);
        if plan.provisional.contains(&true) {
            document.text(
                "  Inspection results can move work between periods; `opportune \
                simulate` shows the risk.",
            );
        }
    }
}

/// Each unit has every budget to itself, so the unit that spends most is the one to watch.
pub(super) fn add_for_fleet(document: &mut Document, plans: &[UnitPlan], money: Money) {
    let uses: Vec<_> = plans.iter().map(uses).collect();
    let mut table = Table::new([
        "Period",
        ">All units",
        ">Limit for each",
        ">Most by one",
        "That unit",
    ]);
    for (position, first) in uses[0].iter().enumerate() {
        let planned = || uses.iter().map(|uses| uses[position].planned).zip(plans);
        let Some((most, spender)) = planned().rev().max_by(|a, b| a.0.total_cmp(&b.0)) else {
            continue;
        };
        let amounts = [planned().map(|(amount, _)| amount).sum(), first.limit, most]
            .map(|amount| money.bare(amount));
        let name = if most > 0.0 {
            words::unit_name(&spender.case)
        } else {
            ""
        };
        table.row(
            [first.period(&spender.case)]
                .into_iter()
                .chain(amounts)
                .chain([name.to_owned()]),
        );
    }
    if !table.rows.is_empty() {
        document.heading("Budgets: planned work and stops, not discounted");
        document.table(table);
    }
}

pub(super) fn csv(plans: &[UnitPlan]) -> String {
    let columns = fields::columns(
        &plans[0].case,
        &["period", "from", "to", "limit", "planned", "left"],
    );
    fields::records_csv(&columns, plans.iter().flat_map(json))
}

pub(super) fn json(plan: &UnitPlan) -> Vec<Value> {
    uses(plan)
        .iter()
        .map(|used| used.json(&plan.case))
        .collect()
}
