//! The rows that couple parts: stops for inspections, set-ups, `requires`, hours and budgets.
//!
//! They read only the binary x_it, y_it and z_t, so the feasibility program shares them.

use std::collections::HashMap;

use good_lp::{Constraint, Expression, Variable, variable};
use opportune_model::{Action, ActionKind, Budget, Rule, Step, Unit};

use super::builder::Builder;
use super::column::Column;
use crate::mip::highs::scaling::RowScale;
use crate::mip::unit_program::StepUsage;

/// Which rules to write.
pub(super) struct Scope<'a> {
    /// `None` for all.
    pub(super) rules: Option<&'a [Rule]>,
    pub(super) slack: Option<Slack<'a>>,
}

/// A rule that may be passed by the value of a variable.
pub(super) struct Slack<'a> {
    pub(super) rule: &'a Rule,
    pub(super) variable: Variable,
    /// The money or hours that a value of 1 stands for. No more than that is needed.
    pub(super) unit: f64,
}

impl Scope<'_> {
    pub(super) const ALL: Self = Self {
        rules: None,
        slack: None,
    };

    fn includes(&self, rule: &Rule) -> bool {
        self.rules.is_none_or(|rules| rules.contains(rule))
    }

    /// `amount` ≤ `limit`·`switch`, with any slack of the `rule`.
    fn at_most(
        &self,
        rule: &Rule,
        amount: &Expression,
        limit: f64,
        switch: impl Into<Expression>,
    ) -> Constraint {
        let slack = self.slack.as_ref().filter(|slack| slack.rule == rule);
        let scale = RowScale::new(amount, limit + slack.map_or(0.0, |slack| slack.unit));
        let mut available = switch.into() * scale.scaled(limit);
        if let Some(slack) = slack {
            available.add_mul(scale.scaled(slack.unit), slack.variable);
        }
        scale.terms(amount, RowScale::WHOLE_WORK).leq(available)
    }
}

/// Adds the rules of `scope`, for all the work that `builder` has variables for. It gives what
/// that work uses.
pub(super) fn add_rules(builder: &mut Builder, scope: &Scope) -> Vec<StepUsage> {
    let unit = builder.spec.network.model().unit();
    let usage = builder.stops.iter().enumerate().map(|(step, &stop)| Usage {
        stop_spending: unit.occasion_cost(Step(step)) * stop,
        inspection_spending: Expression::default(),
        hours: Expression::default(),
        setups: HashMap::new(),
    });
    let mut rows = SiteRows {
        usage: usage.collect(),
        builder,
        unit,
        scope,
    };
    for (action, done) in rows.builder.work.clone() {
        match action.kind {
            ActionKind::Inspect => rows.add_inspection(action, done),
            ActionKind::Replace => rows.add_replacement(action, done),
        }
    }
    if scope.includes(&Rule::Hours) {
        rows.add_hours();
    }
    for (position, budget) in unit.budgets() {
        if scope.includes(&Rule::Budget(position)) {
            rows.add_budget(position, budget);
        }
    }
    let by_step = rows.usage.into_iter().zip(&rows.builder.stops);
    let usage = by_step.map(|(usage, &stop)| StepUsage {
        stop,
        extra_stops: Vec::new(),
        money: usage.stop_spending + usage.inspection_spending,
        hours: usage.hours,
    });
    usage.collect()
}

struct SiteRows<'a, 'b> {
    builder: &'a mut Builder<'b>,
    unit: &'b Unit,
    scope: &'a Scope<'a>,
    /// By step.
    usage: Vec<Usage>,
}

/// What the work of one step uses. Money is not discounted.
struct Usage {
    /// S_t: the stop, with its replacements and set-ups.
    stop_spending: Expression,
    /// I_t: the inspections, which may need no stop.
    inspection_spending: Expression,
    hours: Expression,
    /// s_gt, by group.
    setups: HashMap<usize, Variable>,
}

impl SiteRows<'_, '_> {
    /// ```text
    /// look_needs_stop    y_it ≤ z_t
    /// ```
    fn add_inspection(&mut self, action: Action, done: Variable) {
        let part = &self.unit.parts()[action.part];
        let step = action.step.0;
        self.usage[step].inspection_spending += part.inspect_cost.unwrap_or(0.0) * done;
        if part.inspection_needs_stop {
            let row = Expression::from(done).leq(self.builder.stops[step]);
            self.builder
                .row("look_needs_stop", action.part, &[step], row);
        }
    }

    /// ```text
    /// needs_setup    x_it ≤ s_gt    for each group g of part i
    /// requires       x_jt ≥ x_it    for each part j that it requires
    /// ```
    fn add_replacement(&mut self, action: Action, done: Variable) {
        let part = &self.unit.parts()[action.part];
        let step = action.step.0;
        self.usage[step].stop_spending += part.replace_cost * done;
        self.usage[step].hours += part.hours * done;
        for (position, group) in part.groups().enumerate() {
            let row = Expression::from(done).leq(self.setup(group, step));
            let numbers = if position == 0 {
                &[step][..]
            } else {
                &[step, group + 1]
            };
            self.builder.row("needs_setup", action.part, numbers, row);
        }
        for &other in &part.requires {
            if other != action.part && self.scope.includes(&Rule::Requires(action.part, other)) {
                let required = self
                    .builder
                    .count_done([Action::replace(action.step, other)]);
                let row = required.geq(done);
                self.builder
                    .row("requires", action.part, &[other + 1, step], row);
            }
        }
    }

    /// s_gt, which is added when it is first needed.
    fn setup(&mut self, group: usize, step: usize) -> Variable {
        let usage = &mut self.usage[step];
        *usage.setups.entry(group).or_insert_with(|| {
            let cost = self.unit.site().groups[group].setup_cost;
            let discounted = self.builder.spec.network.weights[step] * cost;
            let setup = self
                .builder
                .add_fraction(Column::Setup { group, step }, discounted);
            usage.stop_spending += cost * setup;
            setup
        })
    }

    /// ```text
    /// hours    Σ_i hours_i·x_it ≤ H_t·z_t    where the step's hours H_t can run out
    /// ```
    ///
    /// Hours that exist only in a stop give a far better bound than a plain limit.
    fn add_hours(&mut self) {
        let all_hours: f64 = self.unit.parts().iter().map(|part| part.hours).sum();
        for (step, usage) in self.usage.iter().enumerate() {
            let limit = self.unit.hours(Step(step));
            if limit < all_hours {
                let stop = self.builder.stops[step];
                let row = self.scope.at_most(&Rule::Hours, &usage.hours, limit, stop);
                self.builder.shared_row("hours", step, row);
            }
        }
    }

    /// Over the steps of the budget's period:
    ///
    /// ```text
    /// budget              Σ_t (S_t + I_t) ≤ limit
    /// stop_fits_budget    S_t ≤ limit·z_t
    /// counts_stops        Σ_t z_t = n,  with n integer
    /// ```
    ///
    /// The last two don't change which plans fit. They keep a fraction of a stop from leaving money
    /// for more work, and let HiGHS branch on the number of stops.
    fn add_budget(&mut self, position: usize, budget: &Budget) {
        let builder = &mut *self.builder;
        let number = position + 1;
        let steps = budget.steps.start..budget.steps.end.min(self.unit.horizon());
        let rule = Rule::Budget(position);

        for step in steps.clone() {
            let spent = &self.usage[step].stop_spending;
            let row = self
                .scope
                .at_most(&rule, spent, budget.limit, builder.stops[step]);
            builder.shared_row(&format!("stop_fits_budget_{number}"), step, row);
        }

        let column = Column::StopCount { budget: position };
        let count = builder.add_column(column, 0.0, variable().integer().min(0));
        let stops: Expression = builder.stops[steps.clone()].iter().sum();
        builder.shared_row("counts_stops", number, stops.eq(count));

        let usage = &self.usage[steps];
        let on_stops = usage.iter().map(|usage| &usage.stop_spending);
        let on_inspections = usage.iter().map(|usage| &usage.inspection_spending);
        let spent = on_stops.chain(on_inspections).sum();
        let row = self.scope.at_most(&rule, &spent, budget.limit, 1);
        builder.shared_row("budget", number, row);
    }
}
