//! The cost of a plan in its parts.

use opportune_model::{Cost, End};
use opportune_tables::Case;
use serde_json::{Value, json};

use crate::base::document::{Document, Table};
use crate::base::words::Money;

/// Only an adaptive plan has `extra_stops`: the part of its stops' cost that is off the calendar.
pub(crate) fn add(
    document: &mut Document,
    case: &Case,
    cost: &Cost,
    extra_stops: Option<f64>,
    money: Money,
) {
    let settings = case.unit().settings();
    document.heading(heading(case));
    let inspects = cost.inspection != 0.0 || cost.information != 0.0;
    let estimates = inspects && extra_stops.is_none();
    let extra = extra_stops.unwrap_or(0.0);
    let risk = if estimates {
        "Failures and running, if every date were kept"
    } else {
        "Expected failures and running"
    };
    let parts = [
        (true, "Replacements", cost.replacement),
        (cost.repair != 0.0, "Repairs", cost.repair),
        (inspects, "Inspections", cost.inspection),
        (true, occasion_label(case), cost.occasion - extra),
        (
            extra != 0.0,
            "Extra stops, when a rule calls for one",
            extra,
        ),
        (cost.risk != 0.0, risk, cost.risk),
        (
            estimates,
            "Acting on inspection results (an estimate)",
            cost.information,
        ),
        (
            settings.end == End::Continue,
            "Wear left at the end, to be paid for later",
            cost.end,
        ),
        (true, "Total", cost.total()),
    ];
    let mut table = Table::new(["", ">"]);
    for (_, label, amount) in parts.into_iter().filter(|(applies, ..)| *applies) {
        table.row([label.to_owned(), money.bare(amount)]);
    }
    document.table(table);
}

/// Says how much the estimate can leave out.
pub(crate) fn add_caveat(document: &mut Document, unplanned_stops: f64, money: Money) {
    if unplanned_stops > 0.0 {
        document.text(format!(
            "  Not counted: up to about {} for the stops that moved replacements need.",
            money.full(unplanned_stops)
        ));
        document.text("  An adaptive plan counts them, and plans for them.");
    }
}

pub(crate) fn occasion_label(case: &Case) -> &'static str {
    if case
        .unit()
        .site()
        .groups
        .iter()
        .any(|group| group.setup_cost > 0.0)
    {
        "Stops and set-ups"
    } else {
        "Stops"
    }
}

pub(crate) fn sum(costs: impl IntoIterator<Item = Cost>) -> Cost {
    let mut sum = Cost::default();
    for cost in costs {
        sum += cost;
    }
    sum
}

pub(crate) fn heading(case: &Case) -> String {
    let currency = case
        .currency()
        .map_or(String::new(), |currency| format!(" in {currency}"));
    let basis = if case.unit().settings().discount_rate > 0.0 {
        ", discounted to the start"
    } else {
        ""
    };
    format!("Cost{currency}{basis}")
}

pub(crate) fn json(cost: &Cost) -> Value {
    json!({
        "total": cost.total(),
        "replacement": cost.replacement,
        "inspection": cost.inspection,
        "occasion": cost.occasion,
        "risk": cost.risk,
        "information": cost.information,
        "end": cost.end,
        "repair": cost.repair,
    })
}
