//! A part's policy as rules that a crew can look up.

use opportune_model::graph::{NodeId, Stage};
use opportune_model::{Activity, Operation, Step};

use super::plan::{AdaptiveRule, PartRules};
use crate::adaptive::part::course::{Walker, activity_of};
use crate::adaptive::part::forecast::Forecast;
use crate::adaptive::part::plan::PartPlan;
use crate::adaptive::part::problem::PartProblem;

/// The rules that a plan spells out.
#[derive(Clone, Copy)]
pub(crate) enum Rules {
    All,
    OfFirstResults,
}

pub(super) fn of_part(
    part: &PartProblem,
    plan: &PartPlan,
    walker: &Walker,
    is_required: bool,
    wanted: Rules,
) -> PartRules {
    let PartPlan {
        policy,
        forecast,
        course,
        ..
    } = plan;
    let rules = match wanted {
        Rules::All => all_rules(part, plan, is_required),
        Rules::OfFirstResults => Vec::new(),
    };
    let first_inspection = course
        .work
        .first()
        .filter(|first| first.activity.operation == Operation::Inspect);
    let first_results = first_inspection.map_or_else(Vec::new, |listed| {
        let findings = walker.findings(listed).into_iter();
        let step = listed.activity.step.0;
        findings
            .map(|finding| rule(part, plan, finding.node, step, finding.chance))
            .collect()
    });
    let first = policy.first.map(|decision| activity_of(part, decision));
    PartRules {
        first_results,
        rules,
        ..with_forecast(first, forecast)
    }
}

/// With no rules yet.
pub(super) fn with_forecast(first: Option<Activity>, forecast: &Forecast) -> PartRules {
    PartRules {
        first: first.map(Activity::action),
        first_repair: first.and_then(Activity::repair),
        repaired: forecast.repaired.clone(),
        replaced: forecast.replaced.clone(),
        inspected: forecast.inspected.clone(),
        failures: forecast.failures,
        ..PartRules::default()
    }
}

/// A part that `is_required` by another can be renewed at any step, so it has a rule for each.
fn all_rules(part: &PartProblem, plan: &PartPlan, is_required: bool) -> Vec<AdaptiveRule> {
    let PartPlan {
        policy, forecast, ..
    } = plan;
    let mut rules = Vec::new();
    for (step, chances) in forecast.entered.chunks(policy.entries.len()).enumerate() {
        let mut of_step = Vec::new();
        for (&node, &chance) in policy.entries.iter().zip(chances) {
            if chance > 0.0 || (is_required && node == part.graph.renewed()) {
                of_step.push(Entered {
                    node,
                    rule: rule(part, plan, node, step, chance),
                });
            }
        }
        of_step.sort_by_key(Entered::key);
        let alike = of_step.chunk_by(|a, b| a.key() == b.key());
        rules.extend(alike.map(|alike| joined(part, alike)));
    }
    rules.shrink_to_fit();
    rules
}

struct Entered {
    node: NodeId,
    rule: AdaptiveRule,
}

impl Entered {
    /// What a crew looks its rule up by. A repair comes after the result that calls for it.
    fn key(&self) -> impl Ord + use<> {
        let rule = &self.rule;
        (rule.repairs.is_latest, rule.found, rule.repairs, rule.age)
    }
}

fn rule(part: &PartProblem, plan: &PartPlan, id: NodeId, step: usize, chance: f64) -> AdaptiveRule {
    let node = &part.graph.nodes()[id.index()];
    let sighting = node.knowledge.sighting;
    let is_result = node.stage != Stage::Renewed;
    let next = plan.policy.after(id, step);
    let next = next.map(|decision| activity_of(part, decision));
    AdaptiveRule {
        step: Step(step),
        found: is_result.then_some(sighting.state),
        age: part.graph.rule_age(sighting, step).filter(|_| is_result),
        chance,
        next: next.map(Activity::action),
        next_repair: next.and_then(Activity::repair),
        repairs: sighting.repairs,
        branch: None,
        next_branch: None,
    }
}

/// In its first life a part's age follows from the step, though the graph spreads it over classes.
/// The rule is that of the true class.
fn joined(part: &PartProblem, alike: &[Entered]) -> AdaptiveRule {
    let AdaptiveRule { step, found, .. } = alike[0].rule;
    let unchanged = part.graph.start().later(step.0);
    let sighting = found.map(|state| part.graph.sighting(unchanged.found(state), step.0));
    let own = alike.iter().find(|entered| {
        Some(part.graph.nodes()[entered.node.index()].knowledge.sighting) == sighting
    });
    let chance = alike.iter().map(|entered| entered.rule.chance).sum();
    AdaptiveRule {
        chance,
        ..own.unwrap_or(&alike[0]).rule
    }
}
