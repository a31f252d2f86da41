//! Planned spending against the limit of each budget.

use opportune::UnitPlan;
use opportune_model::Step;
use opportune_tables::Case;
use serde_json::{Value, json};

use crate::base::document::{Bars, Document, Table};
use crate::base::fields;
use crate::base::words::{self, Money};
use crate::results::plan::work;

/// A budget as one unit uses it.
struct Use {
    /// Its position among the site's.
    budget: usize,
    limit: f64,
    /// By the listed work.
    planned: f64,
    /// Under an adaptive plan.
    forecast: Option<Forecast>,
}

/// Over all that can happen.
#[derive(Clone, Copy)]
struct Forecast {
    mean: f64,
    /// From simulation, if one was run.
    overrun_chance: Option<f64>,
}

fn uses(plan: &UnitPlan) -> Vec<Use> {
    let unit = plan.case.unit();
    let spending = unit.budget_spending(&work::outlays(plan));
    unit.budgets()
        .map(|(budget, own)| Use {
            budget,
            limit: own.limit,
            planned: spending[budget],
            forecast: plan.adaptive.as_ref().map(|adaptive| Forecast {
                mean: adaptive
                    .work_by_step
                    .iter()
                    .take(own.steps.end)
                    .skip(own.steps.start)
                    .sum(),
                overrun_chance: plan
                    .overruns
                    .as_ref()
                    .map(|overruns| overruns.budgets[budget]),
            }),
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
        let mut amounts =
            json!({ "limit": self.limit, "planned": self.planned, "left": self.left() });
        if let Some(forecast) = self.forecast {
            amounts["expected"] = forecast.mean.into();
            amounts["overrun_chance"] = forecast.overrun_chance.into();
        }
        fields::of_unit(case, fields::joined(period, amounts))
    }
}

pub(super) fn add(document: &mut Document, plan: &UnitPlan, money: Money) {
    let mut header = vec!["Period", ">Planned", ">Limit", ">Left"];
    if plan.adaptive.is_some() {
        header.extend([">On average", ">Chance of going over"]);
    }
    let mut table = Table::new(header);
    let uses = uses(plan);
    for used in &uses {
        let amounts = [used.planned, used.limit, used.left()].map(|amount| money.bare(amount));
        let mut cells = vec![used.period(&plan.case)];
        cells.extend(amounts);
        if let Some(forecast) = used.forecast {
            cells.push(money.bare(forecast.mean));
            cells.push(
                forecast
                    .overrun_chance
                    .map(words::chance)
                    .unwrap_or_default(),
            );
        }
        table.row(cells);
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
        if let Some(overruns) = &plan.overruns {
            document.text(format!(
                "  Each limit holds for the listed work, and on average. The chances are from {}.",
                words::count(overruns.runs, "simulated run")
            ));
        } else if plan.provisional.contains(&true) {
            document.text(
                "  Inspection results can move work between periods; `opportune \
                simulate` shows the risk.",
            );
        }
    }
}

/// How likely the results are to call for more crew hours than some step has.
pub(super) fn add_hours_risk(document: &mut Document, plan: &UnitPlan) {
    let Some(overruns) = plan
        .overruns
        .as_ref()
        .filter(|overruns| overruns.hours > 0.0)
    else {
        return;
    };
    let by_step = (0..).map(Step).zip(&overruns.hours_by_step);
    if let Some((step, &chance)) = by_step.max_by(|a, b| a.1.total_cmp(b.1)) {
        document.text(format!(
            "  In simulation, results call for more hours than the crew has in {} of runs; most \
             often {} ({}).",
            words::chance(overruns.hours),
            words::on_step(&plan.case, step),
            words::chance(chance)
        ));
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
    let mut columns = vec!["period", "from", "to", "limit", "planned", "left"];
    if plans.iter().any(|plan| plan.adaptive.is_some()) {
        columns.extend(["expected", "overrun_chance"]);
    }
    let columns = fields::columns(&plans[0].case, &columns);
    fields::records_csv(&columns, plans.iter().flat_map(json))
}

pub(super) fn json(plan: &UnitPlan) -> Vec<Value> {
    uses(plan)
        .iter()
        .map(|used| used.json(&plan.case))
        .collect()
}
