//! A new plan, and how it differs from the previous one.

mod changes;
mod warnings;

use std::sync::Arc;

use opportune_model::{Cost, Model};
use opportune_simulation::{AdaptiveReplan, Change, Price, Replan, Review, Steadiness};
use opportune_tables::Case;
use serde_json::{Value, json};

use crate::document::Document;
use crate::plan::{cost, plan_with};
use crate::words::{self, Money};
use crate::{Output, UnitPlan, Units, inputs, rules};

/// The most broken rules that the text names; the JSON has them all.
const NAMED_RULES: usize = 5;

/// The new plan of one unit, beside its previous one.
#[derive(Debug, Clone)]
pub struct UnitReplan {
    plan: UnitPlan,
    review: Review,
    changes: Vec<Change>,
    /// The changes within the frozen steps.
    forced: Vec<Change>,
    previous: Previous,
}

/// What is known of the previous plan.
#[derive(Debug, Clone)]
enum Previous {
    /// It stands, and there was no search.
    Kept,
    Priced(Steadiness, Price),
    /// The cost of an adaptive plan that has its remaining work, or why there is none.
    Completed(Result<Cost, String>),
}

impl UnitReplan {
    /// A unit that was solved again. `case` and `model` are those from the new start.
    pub fn new(case: &Case, model: &Model, review: &Review, replan: Replan) -> Self {
        Self {
            plan: UnitPlan::new(case, model, &replan.solution),
            review: review.clone(),
            forced: replan.forced().copied().collect(),
            changes: replan.changes,
            previous: Previous::Priced(replan.steadiness, replan.previous),
        }
    }

    /// A unit that has a new adaptive plan. `will_replan` is as for [`UnitPlan::adaptive`].
    pub fn adaptive(
        case: &Case,
        review: &Review,
        replan: AdaptiveReplan,
        will_replan: bool,
    ) -> Self {
        Self {
            plan: UnitPlan::adaptive(case, replan.plan, will_replan),
            review: review.clone(),
            forced: Vec::new(),
            changes: replan.changes,
            previous: Previous::Completed(replan.previous),
        }
    }

    /// A unit of a fleet whose previous plan stands.
    pub fn kept(case: &Case, model: &Model, review: &Review) -> Self {
        let plan = UnitPlan::kept(case, model, &review.remaining);
        Self {
            plan,
            review: review.clone(),
            changes: Vec::new(),
            forced: Vec::new(),
            previous: Previous::Kept,
        }
    }

    fn search(&self) -> Option<(Steadiness, &Price)> {
        match &self.previous {
            Previous::Priced(steadiness, price) => Some((*steadiness, price)),
            _ => None,
        }
    }

    fn previous(&self) -> Option<&Price> {
        self.search().map(|(_, previous)| previous)
    }
}

/// How the new plans stand against the previous ones.
struct Verdict {
    lead: Document,
    scope: Option<String>,
    summary: Value,
}

/// The output of `replan`.
pub fn replan(units: &Units, replans: Vec<UnitReplan>) -> Output {
    let Verdict {
        mut lead,
        scope,
        summary,
    } = match replans[0].previous {
        Previous::Completed(_) => against_completed(units, &replans),
        _ => against_priced(units, &replans),
    };
    let warnings = warnings::all(units, &replans);
    let (plans, changes): (Vec<_>, Vec<_>) = replans
        .into_iter()
        .map(|unit| {
            let changes = (unit.plan.case.clone(), unit.changes);
            let mut plan = unit.plan;
            plan.previous = unit.review.remaining;
            (plan, changes)
        })
        .unzip();
    changes::add(&mut lead, &changes, units.is_fleet());

    let mut output = plan_with(units, plans, scope.as_deref(), lead);
    output.summary = words::joined(output.summary, summary);
    // These come first, since a long list of warnings is cut short on the screen.
    output.warnings.splice(..0, warnings);
    let changes: Arc<[_]> = changes.into();
    let listed = Arc::clone(&changes);
    output
        .titled(inputs::title("Revised maintenance plan", units))
        .with_batched_list("changes", changes.len(), move |at| {
            changes::json(&listed[at].0, &listed[at].1)
        })
        .with_long_table("changes.csv", move || changes::csv(&changes))
}

fn against_completed(units: &Units, replans: &[UnitReplan]) -> Verdict {
    let total = cost::sum(replans.iter().map(|unit| unit.plan.cost)).total();
    let money = Money::new(total, units.first().currency());
    let costs = replans.iter().map(|unit| match &unit.previous {
        Previous::Completed(cost) => cost
            .clone()
            .map_err(|reason| units.about(&unit.plan.case, &reason)),
        _ => Ok(unit.plan.cost),
    });
    let previous = costs.collect::<Result<Vec<_>, _>>().map(cost::sum);
    let mut lead = Document::default();
    lead.text(match &previous {
        Ok(_)
            if replans
                .iter()
                .all(|unit| unit.review.remaining.actions().is_empty()) =>
        {
            "The previous plan has no work left to keep.".to_owned()
        }
        Ok(cost) => {
            let (amount, difference) = (
                money.full(cost.total()),
                difference(cost.total() - total, money),
            );
            format!("Keeping the previous plan's remaining work would cost {amount}{difference}.")
        }
        Err(reason) => format!(
            "The previous plan has no price: {}.",
            reason.trim_end_matches('.')
        ),
    });
    let (cost, reason) = (previous.as_ref().ok(), previous.as_ref().err());
    let summary = json!({
        "previous_cost": cost.map(|cost| cost.total()),
        "previous": { "cost": cost.map(cost::json), "reason": reason },
    });
    Verdict {
        lead,
        scope: None,
        summary,
    }
}

fn against_priced(units: &Units, replans: &[UnitReplan]) -> Verdict {
    let case = units.first();
    let total = cost::sum(replans.iter().map(|unit| unit.plan.cost)).total();
    let previous = cost::sum(
        replans
            .iter()
            .map(|unit| unit.previous().map_or(unit.plan.cost, |price| price.cost)),
    );
    let is_simulated = replans
        .iter()
        .filter_map(UnitReplan::previous)
        .any(|price| price.simulated);
    let broken = broken_rules(units, replans);
    let money = Money::new(total, case.currency());
    let kept = replans
        .iter()
        .filter(|unit| unit.search().is_none())
        .count();

    let mut lead = Document::default();
    if units.is_fleet() {
        let [solved, kept] =
            [replans.len() - kept, kept].map(|number| words::count(number, "unit"));
        lead.text(format!(
            "Solved again: {solved}. Kept, since nothing could change their plans: {kept}."
        ));
    }
    lead.text(keeping(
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

    let steadiness = replans
        .iter()
        .filter_map(|unit| Some(unit.search()?.0))
        .max_by_key(|own| own.freeze);
    let steadiness = steadiness.unwrap_or_default();
    let charge = replans
        .iter()
        .filter_map(|unit| unit.plan.proof)
        .fold(0.0, |sum, proof| sum + proof.change_charge);
    let is_forced = replans.iter().any(|unit| !unit.forced.is_empty());
    let mut summary = json!({
        "previous_cost": previous.total(),
        "previous": {
            "cost": cost::json(&previous),
            "feasible": broken.is_empty(),
            "violations": broken,
            "simulated": is_simulated,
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
    let of_unit = replans.iter().flat_map(|unit| {
        let (case, violations) = (
            &unit.plan.case,
            unit.previous()
                .into_iter()
                .flat_map(|price| &price.violations),
        );
        violations.map(move |violation| units.about(case, &rules::violation(case, violation)))
    });
    of_unit.collect()
}

/// The plans among which the new one was chosen, unless that is all of them.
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
    let (each, all) = (money.full(change_cost), money.full(charge));
    let charged = format!("counting {each} for each change ({all} in all, not part of the cost)");
    match (freeze > 0, change_cost > 0.0) {
        (false, false) => None,
        (true, false) => Some(frozen),
        (false, true) => Some(charged),
        (true, true) => Some(format!("{frozen}, and {charged}")),
    }
}

fn keeping(previous: f64, new: f64, is_simulated: bool, broken: &[String], money: Money) -> String {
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
            "The previous plan can no longer be kept: {rules}. As it stands it would cost {cost}{basis}."
        );
    }
    let difference = match is_simulated {
        // A simulated cost and an estimated one differ even for one plan.
        true => "; opportune compare --runs measures both plans alike".to_owned(),
        false => difference(previous - new, money),
    };
    format!("Keeping the previous plan would now cost {cost}{basis}{difference}.")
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
