//! A small program with no costs, which asks only whether some rules can be kept together.
//!
//! It has a binary x_it for every part and step, and no arcs. So each rule is a set of rows, which
//! can be left out or eased by itself.

use std::ops::Range;

use good_lp::{Constraint, Expression, ProblemVariables, variable};
use opportune_model::{Action, Formulation, Rule, Step};

use super::builder::{Builder, Mip};
use super::column::Column;
use super::site::{self, Scope, Slack};
use super::spec::MipSpec;
use crate::network::Network;
use crate::solution::SolveError;

/// The objective of a slack that is known to be enough, well clear of the tolerances of HiGHS.
const SCALED_SLACK: f64 = 1e4;

/// A rule that gives way.
#[derive(Debug, Clone)]
pub(crate) enum Easing {
    /// A budget or the hours, by as little as will do. Passing it by `enough` is known to do.
    Least { rule: Rule, enough: f64 },
    /// A life limit, by this many steps.
    BySteps { rule: Rule, steps: usize },
}

/// The program whose solutions keep `rules`, but for the `easing` of one of them.
pub(crate) fn build(
    network: &Network,
    rules: &[Rule],
    easing: Option<&Easing>,
) -> Result<Mip, SolveError> {
    let spec = MipSpec::new(network, Formulation::Interval);
    // Closed steps are rules like any other here.
    let mut builder = Builder::new(spec, ProblemVariables::new(), |_| true);
    for part in 0..network.parts.len() {
        for step in 0..network.horizon() {
            let replaced = builder.add_work(Action::replace(Step(step), part), 0.0);
            builder.needs_stop(part, step, replaced.into());
        }
    }
    for action in network.fixed_inspections() {
        builder.add_work(action, 0.0);
    }
    for rule in rules {
        let eased_by = match easing {
            Some(Easing::BySteps { rule: eased, steps }) if eased == rule => *steps,
            _ => 0,
        };
        let rows = rows_of(&builder, rule, eased_by);
        builder.rows.extend(rows);
    }
    let mut objective = Expression::default();
    let mut scope = Scope {
        rules: Some(rules),
        slack: None,
    };
    if let Some(&Easing::Least { ref rule, enough }) = easing {
        let variable = builder.add_column(Column::Slack, 0.0, variable().min(0));
        objective.add_mul(SCALED_SLACK, variable);
        scope.slack = Some(Slack {
            rule,
            variable,
            unit: enough,
        });
    }
    site::add_rules(&mut builder, &scope);
    // It takes the place of the costs of stops and set-ups.
    builder.objective = objective;
    builder.finish(Vec::new()).alone(spec.cost_scale)
}

/// Work that is due or fixed is at least 1. Work that is forbidden, or at a closed step, is 0.
fn rows_of(builder: &Builder, rule: &Rule, eased_by: usize) -> Vec<Constraint> {
    match *rule {
        Rule::Due(part, step) => vec![builder.count_done([Action::replace(step, part)]).geq(1)],
        Rule::Fixed(action) => vec![builder.count_done([action]).geq(1)],
        Rule::Forbidden(action) => vec![builder.count_done([action]).leq(0)],
        Rule::Closed(ref steps) => {
            let all_work = builder.work.keys().copied();
            let inside = all_work.filter(|action| steps.contains(&action.step.0));
            vec![builder.count_done(inside).leq(0)]
        }
        Rule::MaxLife(part) => max_life_rows(builder, part, eased_by),
        Rule::MinLife(part) => min_life_rows(builder, part, eased_by),
        Rule::LifeLeft(part) => life_left_rows(builder, part, eased_by),
        // `site` writes these.
        Rule::Budget(_) | Rule::Hours | Rule::Requires(..) => Vec::new(),
        _ => unreachable!("the feasibility program has no rows for {rule:?}"),
    }
}

/// For a longest life L, where a part that is due starts afresh at its due step:
///
/// ```text
/// Σ over t ≤ L − age of x_it ≥ 1
/// Σ over t in p..p + L of x_it ≥ 1      for p = 1 … T − L
/// ```
fn max_life_rows(builder: &Builder, part: usize, eased_by: usize) -> Vec<Constraint> {
    let model = builder.spec.network.model();
    let horizon = model.unit().horizon();
    let limit = model.unit().parts()[part].life_limit();
    let life = limit.unwrap_or(usize::MAX).saturating_add(eased_by);
    let life_left = life.saturating_sub(model.first_outlook(part).origin().age);
    let due = model.due_step(part);
    let mut rows = Vec::new();
    if due.is_none() && life_left < horizon {
        rows.push(replacements(builder, part, 0..life_left + 1).geq(1));
    }
    let first_window = due.map_or(0, |due| due.0) + 1;
    for step in first_window..=horizon.saturating_sub(life) {
        rows.push(replacements(builder, part, step..step + life).geq(1));
    }
    rows
}

/// For a shortest life L, which doesn't hold back a part that is due:
///
/// ```text
/// Σ over t in p..p + L of x_it ≤ 1      for each step p
/// Σ over t < L − age of x_it ≤ 0
/// ```
fn min_life_rows(builder: &Builder, part: usize, eased_by: usize) -> Vec<Constraint> {
    let model = builder.spec.network.model();
    let life = model.unit().parts()[part].min_life.saturating_sub(eased_by);
    let mut rows = Vec::new();
    for step in 0..model.unit().horizon() {
        rows.push(replacements(builder, part, step..step + life).leq(1));
    }
    let too_young_for = match model.due_step(part) {
        Some(_) => 0,
        None => life.saturating_sub(model.first_outlook(part).origin().age),
    };
    rows.push(replacements(builder, part, 0..too_young_for).leq(0));
    rows
}

/// For a part that may be of age A at most at the horizon, and would be older:
///
/// ```text
/// Σ over t ≥ T − A of x_it ≥ 1
/// ```
fn life_left_rows(builder: &Builder, part: usize, eased_by: usize) -> Vec<Constraint> {
    let model = builder.spec.network.model();
    let unit = model.unit();
    let horizon = unit.horizon();
    let left = unit.life_left(part).saturating_sub(eased_by);
    let oldest = unit.parts()[part].life_limit().unwrap_or(usize::MAX) - left;
    if left == 0 || model.first_outlook(part).origin().age + horizon <= oldest {
        return Vec::new();
    }
    vec![replacements(builder, part, horizon.saturating_sub(oldest)..horizon).geq(1)]
}

/// Σ x_it over `steps`.
fn replacements(builder: &Builder, part: usize, steps: Range<usize>) -> Expression {
    builder.count_done(steps.map(|step| Action::replace(Step(step), part)))
}
