//! A new plan, and how it differs from the previous one.

mod changes;
mod warnings;

use opportune_model::Model;
use opportune_simulation::{Replan, Review};
use opportune_tables::Case;
use serde_json::{Value, json};

use crate::Output;
use crate::document::Document;
use crate::plan::{cost, plan_with};
use crate::words::{self, Money};

/// The most broken rules that the text names; the JSON has them all.
const NAMED_RULES: usize = 5;

/// The output of `replan`. `case` and `model` are those from the new start.
pub fn replan(case: &Case, model: &Model, review: &Review, replan: &Replan) -> Output {
    let money = Money::new(replan.solution.cost.total(), case.currency());
    let broken: Vec<_> = replan.previous.violations.iter().map(|violation| words::violation(case, violation)).collect();
    let mut lead = Document::default();
    lead.text(keeping(replan, &broken, money));
    if let gained @ 1.. = case.unit().horizon() - review.covered {
        let gained = case.clock().duration(gained);
        lead.text(format!("That figure includes the best work for the {gained} that the horizon has gained."));
    }
    changes::add(&mut lead, case, &replan.changes);

    let mut output = plan_with(case, model, &replan.solution, scope(case, replan, money).as_deref(), lead);
    let previous = json!({
        "cost": cost::json(&replan.previous.cost),
        "feasible": broken.is_empty(),
        "violations": broken,
        "simulated": replan.previous.simulated,
    });
    let more = [
        ("changes", changes::json(case, &replan.changes)),
        ("previous_cost", json!(replan.previous.cost.total())),
        ("previous", previous),
        ("frozen_steps", json!(replan.steadiness.freeze)),
        ("change_charge", Value::from(replan.solution.change_charge)),
    ];
    for (key, value) in more {
        output.summary[key] = value;
    }
    // These come first, since a long list of warnings is cut short on the screen.
    output.warnings.splice(..0, warnings::all(case, review, replan));
    output.with_table("changes.csv", changes::csv(case, &replan.changes))
}

/// The plans among which the new one was chosen, unless that is all of them.
fn scope(case: &Case, replan: &Replan, money: Money) -> Option<String> {
    let (freeze, change_cost) = (replan.steadiness.freeze, replan.steadiness.change_cost);
    let nearly = if replan.forced().next().is_some() { " as far as the rules allow" } else { "" };
    let frozen = format!("among plans that keep the next {}{nearly}", case.clock().duration(freeze));
    let charged = format!(
        "counting {} for each change ({} in all, not part of the cost)",
        money.full(change_cost),
        money.full(replan.solution.change_charge)
    );
    match (freeze > 0, change_cost > 0.0) {
        (false, false) => None,
        (true, false) => Some(frozen),
        (false, true) => Some(charged),
        (true, true) => Some(format!("{frozen}, and {charged}")),
    }
}

fn keeping(replan: &Replan, broken: &[String], money: Money) -> String {
    let total = replan.previous.cost.total();
    let cost = money.full(total);
    let basis =
        if replan.previous.simulated { " by simulation, since the estimate doesn't cover its inspections" } else { "" };
    if !broken.is_empty() {
        let mut rules = broken[..broken.len().min(NAMED_RULES)].join("; ");
        if broken.len() > NAMED_RULES {
            rules += &format!("; and {} more (see --format json)", broken.len() - NAMED_RULES);
        }
        return format!("The previous plan can no longer be kept: {rules}. As it stands it would cost {cost}{basis}.");
    }
    let extra = total - replan.solution.cost.total();
    let difference = match money.bare(extra) == money.bare(0.0) {
        // A simulated cost and an estimated one differ even for one plan.
        _ if replan.previous.simulated => "; opportune compare --runs measures both plans alike".to_owned(),
        true => ", the same".to_owned(),
        false => format!(", which is {} {}", money.full(extra.abs()), if extra > 0.0 { "more" } else { "less" }),
    };
    format!("Keeping the previous plan would now cost {cost}{basis}{difference}.")
}
