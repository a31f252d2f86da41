//! Why no plan fits: an irreducible infeasible set of rules, and the least change to each that
//! helps.

use opportune_model::{Conflict, MAX_AGE, Plan, Remedy, Rule, Step, Unit};

use super::oracle::{Answer, Oracle};
use crate::mip::formulation::feasibility::Easing;

/// Each remedy takes solves of its own. A larger conflict gets them for only its last rules, which
/// are the site's.
const MAX_REMEDIES: usize = 8;

/// A slack is sought again, on a finer scale, if it is under this share of the scale's unit.
const COARSE_SLACK: f64 = 0.01;

/// The conflict among the rules of the `oracle`'s model. It is empty if there is a plan after all.
pub(crate) fn find_conflict(oracle: &dyn Oracle) -> Conflict {
    let all_rules = oracle.model().rules();
    let mut conflict = Conflict::default();
    if !is_proven_infeasible(oracle, &all_rules) {
        return conflict;
    }
    conflict.rules = irreducible_subset(oracle, &[], false, &all_rules);
    for rule in conflict.rules.iter().rev().take(MAX_REMEDIES) {
        let remedy = if let Some(change) = least_change(oracle, &all_rules, rule) {
            Remedy::new(rule.clone(), change.amount(), true)
        } else if let Some(change) = least_change(oracle, &conflict.rules, rule) {
            Remedy::new(rule.clone(), change.amount(), false)
        } else {
            continue;
        };
        conflict.remedies.push(remedy);
    }
    // Those that give a plan come first, and of those the ones that keep their rule.
    let remedies = &mut conflict.remedies;
    remedies.sort_by_key(|remedy| (!remedy.is_enough, remedy.amount.is_none()));
    conflict
}

/// Only a proof counts, so a rule is kept in the conflict when in doubt.
fn is_proven_infeasible(oracle: &dyn Oracle, rules: &[Rule]) -> bool {
    matches!(oracle.ask(rules, None), Ok(Answer::Infeasible))
}

/// A minimal subset of `suspects` that is infeasible with `background` (Junker's QuickXplain):
///
/// ```text
/// Q(B, S) = ∅          if B is infeasible by itself
///           S          if S is one rule
///           X₁ ∪ X₂    for the halves S₁ and S₂, where X₂ = Q(B ∪ S₁, S₂) and X₁ = Q(B ∪ X₂, S₁)
/// ```
///
/// The background needs testing only if it `has_grown` since it was found feasible.
fn irreducible_subset(
    oracle: &dyn Oracle,
    background: &[Rule],
    has_grown: bool,
    suspects: &[Rule],
) -> Vec<Rule> {
    if has_grown && is_proven_infeasible(oracle, background) {
        return Vec::new();
    }
    if suspects.len() == 1 || oracle.must_stop() {
        return suspects.to_vec();
    }
    let (first, second) = suspects.split_at(suspects.len() / 2);
    let with_first = [background, first].concat();
    let of_second = irreducible_subset(oracle, &with_first, true, second);
    let with_second = [background, &of_second].concat();
    let of_first = irreducible_subset(oracle, &with_second, !of_second.is_empty(), first);
    [of_first, of_second].concat()
}

/// What must happen to a rule.
enum Change {
    EaseBy(f64),
    Drop,
}

impl Change {
    fn amount(self) -> Option<f64> {
        match self {
            Self::EaseBy(amount) => Some(amount),
            Self::Drop => None,
        }
    }
}

/// The least change to `rule` that lets `rules` be kept; `None` if none is found.
fn least_change(oracle: &dyn Oracle, rules: &[Rule], rule: &Rule) -> Option<Change> {
    let unit = oracle.model().unit();
    match *rule {
        Rule::Budget(_) | Rule::Hours => least_slack(oracle, rules, rule),
        Rule::LifeLeft(part) => fewest_steps(oracle, rules, rule, unit.life_left(part)),
        Rule::InspectEvery(_) | Rule::MaxLife(_) => {
            fewest_steps(oracle, rules, rule, unit.horizon() + MAX_AGE)
        }
        Rule::MinLife(part) => fewest_steps(oracle, rules, rule, unit.parts()[part].min_life),
        // A part that has failed can't be argued with.
        Rule::Due(..) => None,
        _ => is_feasible(oracle, &without(rules, rule), None)?.then_some(Change::Drop),
    }
}

fn without(rules: &[Rule], rule: &Rule) -> Vec<Rule> {
    let others = rules.iter().filter(|&other| other != rule);
    others.cloned().collect()
}

/// The slack can be of any size, and HiGHS sees only a few powers of ten at once. So each plan's
/// own overrun sets the scale on which a better one is sought.
fn least_slack(oracle: &dyn Oracle, rules: &[Rule], rule: &Rule) -> Option<Change> {
    let unit = oracle.model().unit();
    let Ok(Answer::Feasible(any_plan)) = oracle.ask(&without(rules, rule), None) else {
        return None;
    };
    let mut enough = overrun(unit, &any_plan, rule);
    while enough > 0.0 {
        let easing = Easing::Least {
            rule: rule.clone(),
            enough,
        };
        let Ok(Answer::Feasible(plan)) = oracle.ask(rules, Some(easing)) else {
            return None;
        };
        let least = overrun(unit, &plan, rule).min(enough);
        if least >= COARSE_SLACK * enough {
            // Further digits are the rounding of a sum.
            return format!("{least:.10e}").parse().ok().map(Change::EaseBy);
        }
        enough = least;
    }
    None
}

/// By how much `plan` passes a budget, or the hours of the step where it passes them most.
fn overrun(unit: &Unit, plan: &Plan, rule: &Rule) -> f64 {
    let outlays = unit.outlays(plan);
    if let Rule::Budget(position) = *rule {
        return unit.budget_spending(&outlays)[position] - unit.site().budgets[position].limit;
    }
    let by_step = outlays.iter().enumerate();
    let by_step = by_step.map(|(step, outlay)| outlay.hours - unit.hours(Step(step)));
    by_step.fold(0.0, f64::max)
}

/// Searches up to `most` steps. The answer is usually small, so it doubles before it bisects.
fn fewest_steps(oracle: &dyn Oracle, rules: &[Rule], rule: &Rule, most: usize) -> Option<Change> {
    if !is_feasible(oracle, rules, Some(eased_by(rule, most)))? {
        return None;
    }
    let mut too_few: usize = 0;
    let mut enough = most;
    while enough - too_few > 1 {
        let steps = (2 * too_few + 1).min(too_few.midpoint(enough));
        if is_feasible(oracle, rules, Some(eased_by(rule, steps)))? {
            enough = steps;
        } else {
            too_few = steps;
        }
    }
    Some(Change::EaseBy(enough as f64))
}

fn eased_by(rule: &Rule, steps: usize) -> Easing {
    let rule = rule.clone();
    Easing::BySteps { rule, steps }
}

/// `None` if the oracle cannot tell.
fn is_feasible(oracle: &dyn Oracle, rules: &[Rule], easing: Option<Easing>) -> Option<bool> {
    match oracle.ask(rules, easing) {
        Ok(Answer::Feasible(_)) => Some(true),
        Ok(Answer::Infeasible) => Some(false),
        Ok(Answer::Unknown) | Err(_) => None,
    }
}
