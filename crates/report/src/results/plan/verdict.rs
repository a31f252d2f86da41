//! What a plan costs, and what has been proven of it.

use opportune::{Proof, UnitPlan};
use opportune_solver::Status;

use crate::base::words::{self, Money};
use crate::results::plan::frame::inspection_count;

/// A proven gap below this is only rounding.
const NO_GAP: f64 = 1e-8;

/// The bound for redundant sets takes them to cost nothing, and so does that for beliefs over many
/// states. A gap above this tells only that.
const USELESS_GAP: f64 = 0.1;

/// What the cost of some plans stands for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Basis {
    /// Keeping every date, with nothing to inspect.
    Exact,
    /// Following the rules of adaptive plans.
    Rules,
    /// At least one is a dated plan with inspections.
    Estimate,
}

impl Basis {
    pub(super) fn of(plans: &[UnitPlan]) -> Self {
        if plans.iter().any(UnitPlan::is_estimated) {
            Self::Estimate
        } else if plans.iter().any(|plan| plan.adaptive.is_some()) {
            Self::Rules
        } else {
            Self::Exact
        }
    }
}

pub(super) fn total(plans: &[UnitPlan]) -> f64 {
    plans.iter().map(|plan| plan.cost.total()).sum()
}

pub(super) fn headline(plans: &[UnitPlan], money: Money) -> String {
    let case = &plans[0].case;
    let stops = plans.iter().map(|plan| plan.stops.len()).sum();
    let basis = Basis::of(plans);
    let work = if basis == Basis::Rules {
        words::count(stops, "planned stop")
    } else {
        let inspections = plans.iter().map(inspection_count).sum();
        format!(
            "{} and {}",
            words::count(stops, "stop"),
            words::count(inspections, "inspection")
        )
    };
    let kind = if basis == Basis::Estimate {
        "estimated"
    } else {
        "expected"
    };
    format!(
        "{} from {}: {work}, at an {kind} cost of {}.",
        case.clock().duration(case.unit().horizon()),
        case.clock().label(0),
        money.full(total(plans)),
    )
}

/// The plans that a proof covers, with a space before it; empty if it covers all. A `given` scope
/// stands in for the usual one.
fn scope_of(plans: &[UnitPlan], given: Option<&str>) -> String {
    let usual = (Basis::of(plans) == Basis::Rules)
        .then_some("among plans with fixed stops and a rule for each result");
    let forgoing = plans.iter().filter(|plan| plan.forgoes_inspections).count();
    let without = if forgoing == plans.len() {
        "without inspections".to_owned()
    } else {
        format!("without inspections for {}", words::count(forgoing, "unit"))
    };
    match given.or(usual) {
        Some(scope) if forgoing > 0 => format!(" {scope}, and {without}"),
        Some(scope) => format!(" {scope}"),
        None if forgoing > 0 => format!(" among plans {without}"),
        None => String::new(),
    }
}

pub(super) fn has_no_useful_bound(plan: &UnitPlan, proof: Proof) -> bool {
    plan.case.unit().has_sets_or_beliefs() && proof.gap > USELESS_GAP
}

/// What the `proof` says of all `plans` together, which are best only within the `scope`. Their
/// `cost` is that of a whole fleet, if they are only part of one.
pub(super) fn proven(
    plans: &[UnitPlan],
    cost: f64,
    proof: Proof,
    scope: Option<&str>,
    money: Money,
) -> String {
    let basis = Basis::of(plans);
    let scope = scope_of(plans, scope);
    let (claim, better_plan) = match basis {
        Basis::Estimate => (
            "lowest by that estimate",
            "Another plan's estimate could be lower by",
        ),
        _ => ("best", "A better plan could save"),
    };
    let gap = words::gap(proof.gap);
    let amount = money.full(cost - proof.bound);
    let room = format!("{better_plan} at most {amount} ({gap}).");
    let is_hard = plans
        .iter()
        .any(|plan| plan.case.unit().has_sets_or_beliefs());
    if plans.iter().any(|plan| has_no_useful_bound(plan, proof)) {
        let until = match proof.status {
            Status::TimeLimit => " before time ran out",
            Status::Interrupted => " before the search was interrupted",
            _ => "",
        };
        return format!(
            "That is the best plan found{until}. For such a case, none can be proven best."
        );
    }
    match proof.status {
        Status::Searched if is_hard => format!("That is the best plan found{scope}. {room}"),
        Status::Optimal if proof.gap >= NO_GAP => format!("Proven {claim} to within {gap}{scope}."),
        Status::Optimal if basis == Basis::Exact && scope.is_empty() => {
            "Proven best: no plan costs less.".into()
        }
        Status::Optimal => format!("Proven {claim}{scope}."),
        Status::TimeLimit => format!(
            "Not proven {claim}{scope}: time ran out. {room} A longer --time-limit may narrow that."
        ),
        Status::Interrupted => {
            format!("Not proven {claim}{scope}: the search was interrupted. {room}")
        }
        _ if plans.iter().any(|plan| plan.will_replan) => format!(
            "The next work suits planning again after each result, failure and stop. If the plan \
             is kept to instead, another could save at most {amount} ({gap})."
        ),
        _ => format!("Not proven {claim}{scope}: the search could get no further. {room}"),
    }
}

/// What `plans` cost in simulation, where that is not their own cost.
pub(super) fn simulated(plans: &[UnitPlan], money: Money) -> Option<String> {
    let is_unchecked = |plan: &UnitPlan| plan.is_estimated() && plan.simulated.is_none();
    if plans.iter().all(|plan| plan.simulated.is_none()) || plans.iter().any(is_unchecked) {
        return None;
    }
    let mut mean = 0.0;
    let mut margin: f64 = 0.0;
    for plan in plans {
        mean += plan.simulated.map_or(plan.cost.total(), |cost| cost.mean);
        margin = margin.hypot(plan.simulated.map_or(0.0, |cost| cost.margin()));
    }
    let cost = format!("{} ± {}", money.full(mean), money.bare(margin));
    Some(match Basis::of(plans) {
        Basis::Estimate => format!("In simulation, following it costs {cost}."),
        _ => format!("In simulation, planning again in that way costs {cost}."),
    })
}

/// All that is said of the one unit in `alone`, after the headline.
pub(super) fn of_unit(alone: &[UnitPlan], scope: Option<&str>, money: Money) -> Vec<String> {
    let proven = alone[0]
        .proof
        .map(|proof| proven(alone, total(alone), proof, scope, money));
    proven.into_iter().chain(simulated(alone, money)).collect()
}
