//! A part's policy as rules that a crew can look up.

use opportune_model::graph::{NodeId, Stage};
use opportune_model::{ActionKind, Step};

use super::plan::{AdaptiveRule, PartRules};
use crate::adaptive::part::course::{Walker, action_of};
use crate::adaptive::part::plan::PartPlan;
use crate::adaptive::part::problem::PartProblem;

/// A part that `is_required` by another can be renewed at any step, so it has a rule for each.
pub(super) fn of_part(
    part: &PartProblem,
    plan: &PartPlan,
    walker: &Walker,
    is_required: bool,
) -> PartRules {
    let PartPlan {
        policy,
        forecast,
        course,
        ..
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
        of_step.sort_by_key(|entered| (entered.rule.found, entered.rule.age));
        let alike =
            of_step.chunk_by(|a, b| (a.rule.found, a.rule.age) == (b.rule.found, b.rule.age));
        rules.extend(alike.map(|alike| joined(part, alike)));
    }
    let first_inspection = course
        .work
        .first()
        .filter(|first| first.action.kind == ActionKind::Inspect);
    let first_results = first_inspection.map_or_else(Vec::new, |listed| {
        let findings = walker.findings(listed).into_iter();
        let step = listed.action.step.0;
        findings
            .map(|finding| rule(part, plan, finding.node, step, finding.chance))
            .collect()
    });
    PartRules {
        first: policy.first.map(|decision| action_of(part, decision)),
        first_results,
        rules,
        replaced: forecast.replaced.clone(),
        inspected: forecast.inspected.clone(),
        failures: forecast.failures,
    }
}

struct Entered {
    node: NodeId,
    rule: AdaptiveRule,
}

fn rule(part: &PartProblem, plan: &PartPlan, id: NodeId, step: usize, chance: f64) -> AdaptiveRule {
    let node = &part.graph.nodes()[id.index()];
    let sighting = node.knowledge.sighting;
    let is_result = node.stage == Stage::Inspected;
    AdaptiveRule {
        step: Step(step),
        found: is_result.then_some(sighting.state),
        age: part.graph.rule_age(sighting, step).filter(|_| is_result),
        chance,
        next: plan
            .policy
            .after(id, step)
            .map(|decision| action_of(part, decision)),
    }
}

/// In its first life a part's age follows from the step, though the graph spreads it over classes.
/// The rule is that of the true class.
fn joined(part: &PartProblem, alike: &[Entered]) -> AdaptiveRule {
    let AdaptiveRule {
        step, found, age, ..
    } = alike[0].rule;
    let sighting = found.map(|state| part.graph.sighting(state, age.unwrap_or(0), step.0));
    let own = alike.iter().find(|entered| {
        Some(part.graph.nodes()[entered.node.index()].knowledge.sighting) == sighting
    });
    let chance = alike.iter().map(|entered| entered.rule.chance).sum();
    AdaptiveRule {
        chance,
        ..own.unwrap_or(&alike[0]).rule
    }
}
