//! The whole output for a comparison.

use opportune_simulation::{PlanTotals, Source};
use opportune_solver::Status;
use serde_json::{Value, json};

use crate::base::document::Document;
use crate::base::fields;
use crate::base::words::{self, Money};
use crate::render::output::Output;
use crate::results::compare::row::Row;
use crate::results::compare::{data, headline, tables};
use crate::sections::units::Units;
use crate::sections::{inputs, no_plan};

/// The most broken rules that the text names for each plan, in full and in brief. The JSON has them
/// all.
const NAMED_VIOLATIONS: usize = 200;
const BRIEF_VIOLATIONS: usize = 8;

/// The plans of a comparison.
pub(crate) struct Contenders<'a> {
    /// Summed over the units.
    pub(crate) totals: &'a [PlanTotals],
    /// Those of the user's plans.
    pub(crate) names: &'a [String],
    /// For each unit the reason, if any, why it has no adaptive plan.
    pub(crate) no_adaptive: &'a [Option<String>],
    /// Whether each total is what following the plan costs, so that no simulation need correct it.
    pub(crate) has_one_basis: bool,
}

pub(crate) fn output(units: &Units, contenders: &Contenders) -> Output {
    let plans = contenders.totals;
    let case = units.first();
    let rows: Vec<_> = plans
        .iter()
        .map(|plan| Row::new(units, plan, contenders.names, contenders.has_one_basis))
        .collect();
    let optimum = plans
        .iter()
        .take_while(|plan| matches!(plan.source, Source::User(_)))
        .count();
    let money = Money::new(plans[optimum].cost.total(), case.currency());
    let mut entries: Vec<_> = rows.iter().map(|row| data::row_json(row, units)).collect();
    if contenders.has_one_basis {
        data::repeat_as_adaptive(&mut entries, optimum);
    }
    let entries = Value::from(entries);
    let csv = data::csv(&entries);
    let no_adaptive = units
        .planned()
        .zip(contenders.no_adaptive)
        .find_map(|(case, reason)| Some(units.about(case, reason.as_ref()?)));
    let mut summary = json!({
        "model": fields::model_name(contenders.has_one_basis),
        "plans": entries,
        "no_adaptive_plan": no_adaptive,
        "settings": inputs::settings_json(case),
    });

    let mut document = Document::default();
    headline::add_optimum(&mut document, &rows, optimum, money);
    headline::add_adaptive(&mut document, &rows, money);
    no_plan::add_coverage(units, &mut document, &mut summary);
    tables::add_totals(&mut document, units, &rows, money);
    if let Some(reason) = no_adaptive {
        // What follows a semicolon is advice for someone who asked for --adaptive.
        let reason = reason
            .rsplit_once("; ")
            .map_or(reason.as_str(), |(reason, _)| reason);
        document.text(format!("No adaptive plan: {reason}."));
    }
    let simulated_optimum = plans[optimum]
        .simulated
        .map(|simulated| simulated.total.mean);
    if contenders.has_one_basis {
        tables::add_basis(&mut document, &rows, optimum, money);
    } else {
        tables::add_simulated(&mut document, &rows, simulated_optimum, money);
    }
    tables::add_parts(&mut document, case, &rows, money);
    for row in rows.iter().filter(|row| !row.keeps_rules()) {
        let broken = words::count(row.violations.len(), "rule");
        document.heading(format!("{} breaks {broken}", row.name));
        document.list(
            row.violations.iter().take(NAMED_VIOLATIONS).cloned(),
            BRIEF_VIOLATIONS,
        );
    }
    inputs::add(&mut document, units);

    Output::new(document, summary)
        .titled(inputs::title("Comparison of plans", units))
        .with_table("comparison.csv", csv)
        .with_warnings(units.warnings())
        .with_warnings(rows.iter().filter_map(unproven_warning))
}

fn unproven_warning(row: &Row) -> Option<String> {
    match row.status()? {
        Status::Optimal => None,
        // Beside a dated optimum, it is only there to be compared.
        _ if row.is_adaptive() => None,
        _ => Some(format!(
            "the \"{}\" is the best plan that was found, and is not proven best",
            row.name
        )),
    }
}
