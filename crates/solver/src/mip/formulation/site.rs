//! The rows that tie parts together: stops for inspections, set-ups, hours, `requires` and budgets.

use good_lp::{Expression, Variable};

use super::{Builder, Column};
use opportune_model::{Action, ActionKind, Rule, Step, Unit};

/// Limits are scaled to this, so that HiGHS's tolerance is a negligible share of them.
const SCALED_LIMIT: f64 = 1e3;

/// Which rules to write, and one that may be passed by the value of a variable, in its own units.
pub(super) struct Scope<'a> {
    pub(super) holds: &'a dyn Fn(&Rule) -> bool,
    pub(super) slack: Option<(&'a Rule, Variable)>,
}

impl Scope<'_> {
    fn slack(&self, rule: &Rule) -> Expression {
        self.slack
            .filter(|(eased, _)| *eased == rule)
            .map_or(0.into(), |(_, slack)| slack.into())
    }
}

fn within(amount: Expression, limit: Expression, size: f64) -> good_lp::Constraint {
    ((amount - limit) * if size > 0.0 { SCALED_LIMIT / size } else { 1.0 }).leq(0)
}

pub(super) fn add_rules(builder: &mut Builder, unit: &Unit, scope: &Scope) {
    let work = builder.work.clone();
    let variable = |action: Action| {
        work.get(&action)
            .map_or(0.into(), |&done| Expression::from(done))
    };
    let mut spending: Vec<_> = (0..unit.horizon())
        .map(|step| unit.occasion_cost(Step(step)) * builder.stops[step])
        .collect();
    let mut hours = vec![Expression::default(); unit.horizon()];
    let mut inspecting = hours.clone();
    let mut setups = std::collections::HashMap::new();
    for (&action, &done) in &work {
        let (part, step) = (&unit.parts()[action.part], action.step.0);
        if action.kind == ActionKind::Inspect {
            inspecting[step] += part.inspect_cost.unwrap_or(0.0) * done;
            if part.inspection_needs_stop {
                builder.row(
                    "look_needs_stop",
                    action.part,
                    &[step],
                    Expression::from(done).leq(builder.stops[step]),
                );
            }
            continue;
        }
        spending[step] += part.replace_cost * done;
        hours[step] += part.hours * done;
        if let Some(group) = part.group {
            let setup = *setups.entry((group, step)).or_insert_with(|| {
                let cost = unit.site().groups[group].setup_cost;
                let setup = builder.fraction(
                    Column::Setup { group, step },
                    builder.recipe.network.weights[step] * cost,
                );
                spending[step] += cost * setup;
                setup
            });
            builder.row(
                "needs_setup",
                action.part,
                &[step],
                Expression::from(done).leq(setup),
            );
        }
        for &other in part.requires.iter().filter(|&&other| {
            other != action.part && (scope.holds)(&Rule::Requires(action.part, other))
        }) {
            builder.row(
                "requires",
                action.part,
                &[other + 1, step],
                variable(Action::replace(action.step, other)).geq(done),
            );
        }
    }

    let all_hours: f64 = unit.parts().iter().map(|part| part.hours).sum();
    for (step, needed) in hours
        .into_iter()
        .enumerate()
        .filter(|&(step, _)| unit.hours(Step(step)) < all_hours)
    {
        if (scope.holds)(&Rule::Hours) {
            // Hours that exist only in a stop give a far better bound than a plain limit.
            let available =
                unit.hours(Step(step)) * builder.stops[step] + scope.slack(&Rule::Hours);
            builder.shared_row("hours", step, within(needed, available, all_hours));
        }
    }
    for (position, budget) in unit
        .budgets()
        .filter(|(position, _)| (scope.holds)(&Rule::Budget(*position)))
    {
        let steps = budget.steps.start..budget.steps.end.min(unit.horizon());
        let spent = spending[steps.clone()]
            .iter()
            .chain(&inspecting[steps.clone()])
            .sum();
        let size = budget.limit.max(unit.settings().occasion_cost);
        // Neither of the next two changes which plans fit. They keep a fraction of a stop from
        // leaving money for more work, and let HiGHS branch on the number of stops.
        for step in steps.clone() {
            let available =
                budget.limit * builder.stops[step] + scope.slack(&Rule::Budget(position));
            builder.shared_row(
                &format!("stop_fits_budget_{}", position + 1),
                step,
                within(spending[step].clone(), available, size),
            );
        }
        let count = builder.add_column(
            Column::Stops { budget: position },
            0.0,
            good_lp::variable().integer().min(0),
        );
        builder.shared_row(
            "counts_stops",
            position + 1,
            builder.stops[steps].iter().sum::<Expression>().eq(count),
        );
        let available = budget.limit + scope.slack(&Rule::Budget(position));
        builder.shared_row("budget", position + 1, within(spent, available, size));
    }
}
