//! The sentences that a comparison leads with.

use crate::base::document::Document;
use crate::base::words::{self, Money};
use crate::results::compare::row::Row;

/// Costs that differ by less than this share count as the same.
const ROUNDING: f64 = 1e-9;

/// The row at `optimum` against each of the user's plans, which come before it, or else against
/// the best usual practice.
pub(super) fn add_optimum(document: &mut Document, rows: &[Row], optimum: usize, money: Money) {
    let best = &rows[optimum];
    for row in &rows[..optimum] {
        let role = if row.keeps_rules() {
            ""
        } else {
            ", which breaks rules"
        };
        document.text(format!("{}{role}.", against(best, row, money)));
    }
    if optimum > 0 {
        return;
    }
    let practices = rows
        .iter()
        .filter(|row| row.status().is_none() && row.keeps_rules());
    if let Some(row) = practices.min_by(|a, b| a.fairest_cost().total_cmp(&b.fairest_cost())) {
        document.text(format!(
            "{}, the best usual practice.",
            against(best, row, money)
        ));
    }
}

/// As in `The optimum costs 40 (5.0%) less than "one overhaul"`.
fn against(optimum: &Row, row: &Row, money: Money) -> String {
    let plan = row.plan;
    let name = &row.name;
    match row
        .correction()
        .filter(|_| plan.inspects || optimum.plan.inspects)
    {
        Some(simulated) => {
            let extra = simulated.extra;
            let verdict = verdict(extra.mean, extra.margin(), simulated.total.mean, money);
            format!("In simulation, the optimum costs {verdict} \"{name}\"")
        }
        None => {
            let margin = (ROUNDING * plan.baseline.abs()).max(row.margin());
            let verdict = verdict(plan.difference, margin, plan.cost.total(), money);
            format!("The optimum costs {verdict} \"{name}\"")
        }
    }
}

/// The optimum against a plan with this `total`, which is `extra` more, give or take a `margin`.
fn verdict(extra: f64, margin: f64, total: f64, money: Money) -> String {
    if extra.abs() <= margin {
        return "about the same as".to_owned();
    }
    let share = words::per_cent(extra.abs() / total);
    let side = if extra < 0.0 { "more" } else { "less" };
    format!("{} ({share}) {side} than", money.full(extra.abs()))
}

/// Says so if the adaptive plan beats the optimum in simulation, and no plan that keeps the rules
/// beats it.
pub(super) fn add_adaptive(document: &mut Document, rows: &[Row], money: Money) {
    let feasible = rows.iter().filter(|row| row.keeps_rules());
    let mut ranked: Vec<_> = feasible
        .filter_map(|row| Some((row, row.correction()?)))
        .collect();
    ranked.sort_by(|(a, _), (b, _)| a.fairest_cost().total_cmp(&b.fairest_cost()));
    let [(best, own), (second, other), ..] = ranked[..] else {
        return;
    };
    let saving = -own.extra.mean;
    let optimum = own.total.mean - own.extra.mean;
    if !best.is_adaptive() || saving <= own.extra.margin().max(ROUNDING * optimum.abs()) {
        return;
    }
    let amount = format!(
        "{} ({})",
        money.full(saving),
        words::per_cent(saving / optimum.abs())
    );
    let lead = other.total.mean - own.total.mean;
    if lead > own.extra.margin().hypot(other.extra.margin()) {
        document.text(format!(
            "The adaptive plan is the cheapest in simulation: {amount} less than the optimum."
        ));
    } else {
        document.text(format!(
            "In simulation, the adaptive plan costs {amount} less than the optimum, and \"{}\" \
             comes close.",
            second.name
        ));
    }
}
