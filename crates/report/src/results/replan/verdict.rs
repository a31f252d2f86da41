//! How the new plans stand against the previous ones.

use opportune::{PreviousCost, UnitReplan};
use opportune_model::Cost;
use opportune_simulation::{Price, Steadiness};
use opportune_tables::Case;
use serde_json::{Value, json};

use crate::base::document::Document;
use crate::base::flags::Flags;
use crate::base::words::{self, Money};
use crate::sections::units::Units;
use crate::sections::{cost, rules};

/// The most broken rules that the text names; the JSON has them all.
const NAMED_RULES: usize = 5;

pub(super) struct Verdict {
    pub(super) lead: Document,
    /// The plans among which the new ones were chosen, unless that is all of them.
    pub(super) scope: Option<String>,
    pub(super) summary: Value,
}

impl Verdict {
    pub(super) fn new(units: &Units, replans: &[UnitReplan]) -> Self {
        let total = cost::sum(replans.iter().map(|unit| unit.plan.cost)).total();
        let money = Money::new(total, units.first().currency());
        let mut previous = replans.iter().map(|unit| &unit.previous);
        if previous.all(|cost| matches!(cost, PreviousCost::Kept | PreviousCost::Priced(_))) {
            against_priced(units, replans, total, money)
        } else {
            against_completed(units, replans, total, money)
        }
    }
}

fn against_completed(units: &Units, replans: &[UnitReplan], total: f64, money: Money) -> Verdict {
    let previous = completed_cost(units, replans);
    let has_work = replans
        .iter()
        .any(|unit| !unit.review.remaining.actions().is_empty());
    let mut lead = Document::default();
    lead.text(match &previous {
        Ok(cost) if has_work => {
            let amount = money.full(cost.total());
            let difference = difference(cost.total() - total, money);
            format!("Keeping the previous plan's remaining work would cost {amount}{difference}.")
        }
        Ok(_) => "The previous plan has no work left to keep.".to_owned(),
        Err(reason) => format!(
            "The previous plan has no price: {}.",
            reason.trim_end_matches('.')
        ),
    });
    let cost = previous.as_ref().ok();
    let summary = json!({
        "previous_cost": cost.map(|cost| cost.total()),
        "previous": { "cost": cost.map(cost::json), "reason": previous.as_ref().err() },
    });
    Verdict {
        lead,
        scope: None,
        summary,
    }
}

/// The sum over the units, or the first reason why there is none.
fn completed_cost(units: &Units, replans: &[UnitReplan]) -> Result<Cost, String> {
    let mut sum = Cost::default();
    for unit in replans {
        sum += match &unit.previous {
            PreviousCost::Completed(cost) => *cost,
            PreviousCost::Priced(price) => price.cost,
            PreviousCost::Unpriced(reason) => {
                return Err(units.about(&unit.plan.case, &reason.worded(&Flags)));
            }
            _ => unit.plan.cost,
        };
    }
    Ok(sum)
}

/// The price of the previous plan, if the unit was solved again.
fn price(unit: &UnitReplan) -> Option<&Price> {
    match &unit.previous {
        PreviousCost::Priced(price) => Some(price),
        _ => None,
    }
}

fn against_priced(units: &Units, replans: &[UnitReplan], total: f64, money: Money) -> Verdict {
    let case = units.first();
    let costs = replans
        .iter()
        .map(|unit| price(unit).map_or(unit.plan.cost, |price| price.cost));
    let previous = cost::sum(costs);
    let is_simulated = replans
        .iter()
        .filter_map(price)
        .any(|price| price.simulated);
    let broken = broken_rules(units, replans);
    let solved: Vec<_> = replans
        .iter()
        .filter(|unit| price(unit).is_some())
        .collect();
    let kept = replans.len() - solved.len();

    let mut lead = Document::default();
    if units.is_fleet() {
        lead.text(format!(
            "Solved again: {}. Kept, since nothing could change their plans: {}.",
            words::count(solved.len(), "unit"),
            words::count(kept, "unit"),
        ));
    }
    let subject = if replans.iter().any(|unit| unit.plan.adaptive.is_some()) {
        "the previous plan's stops"
    } else {
        "the previous plan"
    };
    lead.text(keeping(
        subject,
        previous.total(),
        total,
        is_simulated,
        &broken,
        money,
    ));
    let covered = replans
        .iter()
        .map(|unit| unit.review.covered)
        .min()
        .unwrap_or_default();
    if let gained @ 1.. = case.unit().horizon() - covered {
        let gained = case.clock().duration(gained);
        lead.text(format!(
            "That figure includes the best work for the {gained} that the horizon has gained."
        ));
    }

    let steadiest = solved
        .iter()
        .map(|unit| unit.steadiness)
        .max_by_key(|own| own.freeze);
    let steadiness = steadiest.unwrap_or_default();
    let proofs = replans.iter().filter_map(|unit| unit.plan.proof);
    let charge = proofs.fold(0.0, |sum, proof| sum + proof.change_charge);
    let is_forced = replans
        .iter()
        .any(|unit| !unit.forced.is_empty() || !unit.forced_stops.is_empty());
    let mut summary = json!({
        "previous_cost": previous.total(),
        "previous": {
            "cost": cost::json(&previous),
            "feasible": broken.is_empty(),
            "violations": broken,
            "simulated": is_simulated,
            "reason": null,
        },
        "frozen_steps": steadiness.freeze,
        "change_charge": charge,
    });
    if units.is_fleet() {
        summary["units_kept"] = kept.into();
    }
    Verdict {
        lead,
        scope: scope(case, steadiness, is_forced, charge, money),
        summary,
    }
}

fn broken_rules(units: &Units, replans: &[UnitReplan]) -> Vec<String> {
    let mut broken = Vec::new();
    for unit in replans {
        let case = &unit.plan.case;
        for violation in price(unit).into_iter().flat_map(|price| &price.violations) {
            broken.push(units.about(case, &rules::violation(case, violation)));
        }
    }
    broken
}

fn scope(
    case: &Case,
    steadiness: Steadiness,
    is_forced: bool,
    charge: f64,
    money: Money,
) -> Option<String> {
    let Steadiness {
        freeze,
        change_cost,
        ..
    } = steadiness;
    let nearly = if is_forced {
        " as far as the rules allow"
    } else {
        ""
    };
    let frozen = format!(
        "among plans that keep the next {}{nearly}",
        case.clock().duration(freeze)
    );
    let each = money.full(change_cost);
    let all = money.full(charge);
    let charged = format!("counting {each} for each change ({all} in all, not part of the cost)");
    match (freeze > 0, change_cost > 0.0) {
        (false, false) => None,
        (true, false) => Some(frozen),
        (false, true) => Some(charged),
        (true, true) => Some(format!("{frozen}, and {charged}")),
    }
}

fn keeping(
    subject: &str,
    previous: f64,
    new: f64,
    is_simulated: bool,
    broken: &[String],
    money: Money,
) -> String {
    let cost = money.full(previous);
    let basis = if is_simulated {
        " by simulation, since the estimate doesn't cover its inspections"
    } else {
        ""
    };
    if !broken.is_empty() {
        let mut rules = broken[..broken.len().min(NAMED_RULES)].join("; ");
        if broken.len() > NAMED_RULES {
            rules += &format!(
                "; and {} more (see --format json)",
                broken.len() - NAMED_RULES
            );
        }
        return format!(
            "The previous plan can no longer be kept: {rules}. As it stands it would cost \
             {cost}{basis}."
        );
    }
    let difference = match is_simulated {
        // A simulated cost and an estimated one differ even for one plan.
        true => "; opportune compare --runs measures both plans alike".to_owned(),
        false => difference(previous - new, money),
    };
    format!("Keeping {subject} would now cost {cost}{basis}{difference}.")
}

fn difference(extra: f64, money: Money) -> String {
    match money.bare(extra) == money.bare(0.0) {
        true => ", the same".to_owned(),
        false => format!(
            ", which is {} {}",
            money.full(extra.abs()),
            if extra > 0.0 { "more" } else { "less" }
        ),
    }
}
