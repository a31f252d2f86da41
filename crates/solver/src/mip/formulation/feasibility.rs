//! A small program with no costs, which asks only whether some rules can be kept together.

use good_lp::{Expression, Variable, variable};

use super::site::{self, Scope};
use super::{Builder, Column, Mip, Recipe};
use crate::network::Network;
use opportune_model::{Action, ActionKind, Formulation, Rule, Step};

/// A rule that gives way.
#[derive(Debug, Clone)]
pub(crate) enum Easing {
    /// A budget or the hours, by as little as will do. That amount is the program's optimum.
    Least(Rule),
    /// A life limit, by this many steps.
    Steps(Rule, usize),
}

/// The program whose solutions keep `rules`, but for the `easing` of one of them.
pub(crate) fn feasibility(network: &Network, rules: &[Rule], easing: Option<&Easing>) -> Mip {
    let unit = network.model().unit();
    let mut builder = Builder::new(
        Recipe {
            scale: 0.0,
            ..Recipe::new(network, Formulation::Interval)
        },
        |_| true,
    );
    for (part, step) in
        (0..unit.parts().len()).flat_map(|part| (0..unit.horizon()).map(move |step| (part, step)))
    {
        let replaced = builder.work(Column::Replace { part, step }, 0.0);
        builder.needs_stop(part, step, replaced.into());
    }
    for action in unit
        .fixed()
        .actions()
        .iter()
        .filter(|action| action.kind == ActionKind::Inspect)
    {
        builder.work(
            Column::Inspect {
                part: action.part,
                step: action.step.0,
            },
            0.0,
        );
    }
    for rule in rules {
        let eased = match easing {
            Some(Easing::Steps(eased, steps)) if eased == rule => *steps,
            _ => 0,
        };
        add_rule(&mut builder, rule, eased);
    }
    let slack = match easing {
        Some(Easing::Least(rule)) => {
            let slack = builder.add_column(Column::Slack, 0.0, variable().min(0));
            builder.objective += slack;
            Some((rule, slack))
        }
        _ => None,
    };
    site::add_rules(
        &mut builder,
        unit,
        &Scope {
            holds: &|rule| rules.contains(rule),
            slack,
        },
    );
    builder.finish()
}

fn add_rule(builder: &mut Builder, rule: &Rule, eased: usize) {
    let model = builder.recipe.network.model();
    let (parts, horizon) = (model.unit().parts(), model.unit().horizon());
    let total = |work: &mut dyn Iterator<Item = Action>| {
        work.filter_map(|action| builder.work.get(&action))
            .sum::<Expression>()
    };
    let replaced = |part: usize, steps: std::ops::Range<usize>| {
        total(&mut steps.map(|step| Action::replace(Step(step), part)))
    };
    let rows = match *rule {
        Rule::Due(part, step) => vec![replaced(part, step.0..step.0 + 1).geq(1)],
        Rule::Fixed(action) => vec![total(&mut [action].into_iter()).geq(1)],
        Rule::Forbidden(action) => vec![total(&mut [action].into_iter()).leq(0)],
        Rule::Closed(ref steps) => {
            let inside = builder
                .work
                .iter()
                .filter(|(action, _)| steps.contains(&action.step.0));
            vec![
                inside
                    .map(|(_, &done): (_, &Variable)| done)
                    .sum::<Expression>()
                    .leq(0),
            ]
        }
        Rule::MaxLife(part) => {
            let life = parts[part]
                .life_limit()
                .unwrap_or(usize::MAX)
                .saturating_add(eased);
            let left = life.saturating_sub(model.first_outlook(part).origin().age);
            let first = (model.due_step(part).is_none() && left < horizon).then(|| 0..left + 1);
            let later = (model.due_step(part).map_or(0, |due| due.0) + 1
                ..=horizon.saturating_sub(life))
                .map(|step| step..step + life);
            first
                .into_iter()
                .chain(later)
                .map(|window| replaced(part, window).geq(1))
                .collect()
        }
        Rule::MinLife(part) => {
            let life = parts[part].min_life.saturating_sub(eased);
            let young = if model.due_step(part).is_some() {
                0
            } else {
                life.saturating_sub(model.first_outlook(part).origin().age)
            };
            let apart = (0..horizon).map(|step| replaced(part, step..step + life).leq(1));
            apart.chain([replaced(part, 0..young).leq(0)]).collect()
        }
        Rule::Budget(_) | Rule::Hours | Rule::Requires(..) => Vec::new(),
        _ => unreachable!("the feasibility program has no rows for {rule:?}"),
    };
    builder.rows.extend(rows);
}
