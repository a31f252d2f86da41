//! The tables of a comparison.

use opportune_model::Cost;
use opportune_simulation::{SimulatedTotals, Source};
use opportune_tables::Case;

use crate::base::document::{Bars, Document, Table};
use crate::base::words::{self, Money};
use crate::results::compare::row::{PRACTICE, Pricing, Row};
use crate::sections::cost;
use crate::sections::units::Units;

pub(super) fn add_totals(document: &mut Document, units: &Units, rows: &[Row], money: Money) {
    let case = units.first();
    document.heading(cost::heading(case));
    let mut table = Table::new([
        "Plan",
        ">Total",
        ">Against optimum",
        ">",
        ">Stops",
        ">Failures",
        "Priced",
    ]);
    for row in rows {
        let [amount, share] = signed(row.plan.difference, row.plan.baseline, money);
        let priced = match row.pricing() {
            Pricing::Exact => "exactly",
            Pricing::Estimate => "by estimate",
            Pricing::Simulation => "by simulation",
        };
        let breaks = if row.keeps_rules() {
            ""
        } else {
            "; breaks rules"
        };
        let stops = words::grouped(row.plan.stops as f64, 0);
        let failures = words::grouped(row.plan.failures, 2);
        table.row([
            row.name.clone(),
            money.bare(row.plan.cost.total()),
            amount,
            share,
            stops,
            failures,
            format!("{priced}{breaks}"),
        ]);
    }
    document.table(table);
    for row in rows {
        if let Source::Overhaul(period) = row.plan.source {
            let period = match units.is_fleet() {
                true => "of a unit together".to_owned(),
                false => format!("every {}", case.clock().duration(period)),
            };
            document.text(format!(
                "  One overhaul: all parts {period}. Own intervals: each part at its own best age."
            ));
        }
    }
    if rows
        .iter()
        .any(|row| row.plan.priced_by_simulation && !row.has_one_basis)
    {
        document.text(
            "  A plan that inspects more often, or earlier, than the estimate covers is \
                priced by simulation,",
        );
        document.text("  and set against the optimum's simulated cost.");
    }
}

/// How the plans were followed, and how sure any simulated cost is.
pub(super) fn add_basis(document: &mut Document, rows: &[Row], optimum: usize, money: Money) {
    document.text(
        "  Each total is what following the plan costs on average. Stops are the planned ones.",
    );
    for row in rows.iter().filter(|row| row.plan.priced_by_simulation) {
        document.text(format!(
            "  \"{}\" keeps its dates, and {}. Its cost is known to ± {}.",
            row.name,
            if row.name == PRACTICE {
                "does what it says on each result"
            } else {
                "replaces what it finds failed"
            },
            money.bare(row.margin())
        ));
    }
    if let Some(SimulatedTotals { total, runs, .. }) = rows[optimum].plan.simulated {
        document.text(format!(
            "  As a check, the optimum costs {} ± {} over {}.",
            money.bare(total.mean),
            money.bare(total.margin()),
            words::count(runs, "simulated run")
        ));
    }
}

pub(super) fn add_simulated(
    document: &mut Document,
    rows: &[Row],
    optimum: Option<f64>,
    money: Money,
) {
    let (Some(optimum), Some(first)) = (optimum, &rows[0].plan.simulated) else {
        return;
    };
    document.heading(format!(
        "Simulated: {} on the same luck, acting on each inspection result",
        words::count(first.runs, "run")
    ));
    let mut table = Table::new([
        "Plan",
        ">Mean",
        ">± (95%)",
        ">Against optimum",
        ">",
        ">± (95%)",
        ">Stops",
    ]);
    for row in rows {
        let Some(simulation @ SimulatedTotals { extra, .. }) = row.plan.simulated else {
            continue;
        };
        let [amount, share] = signed(extra.mean, optimum, money);
        let margin = if amount.is_empty() {
            String::new()
        } else {
            money.bare(extra.margin())
        };
        let mean = simulation.total;
        let stops = words::grouped(simulation.stops, 1);
        table.row([
            row.name.clone(),
            money.bare(mean.mean),
            money.bare(mean.margin()),
            amount,
            share,
            margin,
            stops,
        ]);
    }
    document.table(table);
    if rows.iter().any(|row| row.plan.inspects) {
        document.text(
            "  This pays for the stops that moved replacements need, so it is the fairer \
            comparison.",
        );
    }
}

fn signed(amount: f64, baseline: f64, money: Money) -> [String; 2] {
    let sign = if amount > 0.0 { "+" } else { "" };
    let share = if baseline == 0.0 {
        String::new()
    } else {
        format!("{sign}{}", words::per_cent(amount / baseline.abs()))
    };
    if amount == 0.0 {
        [String::new(), String::new()]
    } else {
        [format!("{sign}{}", money.bare(amount)), share]
    }
}

/// One part of a plan's cost.
struct CostPart {
    name: &'static str,
    amount: fn(&Cost) -> f64,
}

const COST_PARTS: [CostPart; 7] = [
    CostPart {
        name: "Replacing",
        amount: |cost| cost.replacement,
    },
    CostPart {
        name: "Repairing",
        amount: |cost| cost.repair,
    },
    CostPart {
        name: "Inspecting",
        amount: |cost| cost.inspection,
    },
    CostPart {
        name: "Stops",
        amount: |cost| cost.occasion,
    },
    CostPart {
        name: "Failures",
        amount: |cost| cost.risk,
    },
    CostPart {
        name: "Reacting",
        amount: |cost| cost.information,
    },
    CostPart {
        name: "Wear left",
        amount: |cost| cost.end,
    },
];

pub(super) fn add_parts(document: &mut Document, case: &Case, rows: &[Row], money: Money) {
    let mut layers = Vec::new();
    for CostPart { name, amount } in COST_PARTS {
        let amounts: Vec<_> = rows.iter().map(|row| amount(&row.plan.cost)).collect();
        if amounts.iter().any(|&amount| amount != 0.0) {
            layers.push((name.to_owned(), amounts));
        }
    }
    if layers.is_empty() {
        return;
    }
    let headings = layers.iter().map(|(name, _)| format!(">{name}"));
    let mut table = Table::new(["Plan".to_owned()].into_iter().chain(headings));
    for (position, row) in rows.iter().enumerate() {
        let cells = layers
            .iter()
            .map(|(_, amounts)| money.bare(amounts[position]));
        table.row([row.name.clone()].into_iter().chain(cells));
    }
    let totals = rows.iter().map(|row| Some(row.plan.cost.total())).collect();
    document.heading("What each total is made of");
    document.bars(Bars {
        title: "The parts of each plan's cost".to_owned(),
        category_label: "plan".to_owned(),
        value_label: words::money_label("cost", case),
        categories: rows.iter().map(|row| row.name.clone()).collect(),
        layers,
        ticks: Some(("Total".to_owned(), totals)),
    });
    document.table(table);
}
