//! The formulation of Bohlin, Ekman and Holst (2011), with their x, y, z, h and w.
//!
//! Every window inside an interval has h = 1, so a window's coefficient is the second difference
//! of the interval cost (C_risk − α), and the sum over them telescopes to that cost. The same
//! holds for w and the cost of an inspection (C − β). Signs are mixed, so both are linearised
//! exactly.
//!
//! Nodes number the ends of windows: 0 is the start, t + 1 is step t, and T + 1 is the end.

use good_lp::{Expression, Variable};

use super::{Builder, Column};
use crate::network::{Network, Span};
use opportune_model::{BrokenRule, Model, Step};

pub(super) fn size(network: &Network, part: usize) -> usize {
    let strategy = network
        .model()
        .coefficients(part)
        .strategy()
        .filter(|_| network.allows_inspections());
    let waits = strategy.map_or(0, |strategy| strategy.longest_wait.min(network.horizon()));
    // Each variable comes with three rows.
    2 * network.horizon().pow(2) * (1 + waits)
}

pub(super) fn add_part(builder: &mut Builder, part: usize) {
    let model = builder.recipe.network.model();
    let windows = Windows {
        model,
        part,
        horizon: model.unit().horizon(),
    };
    let replace_cost = model.unit().parts()[part].replace_cost;
    let replaced: Vec<_> = (0..windows.horizon)
        .map(|step| {
            builder.binary(
                Column::Replace { part, step },
                model.weight(Step(step)) * replace_cost,
            )
        })
        .collect();
    for (step, &replaced) in replaced.iter().enumerate() {
        builder.needs_stop(part, step, replaced.into());
    }
    let kept = windows.add_risk(builder, &replaced);
    windows.add_life_rules(builder, &replaced, &kept);
    if builder.recipe.network.allows_inspections() && model.coefficients(part).strategy().is_some()
    {
        windows.add_inspections(builder, &replaced, &kept);
    }
}

struct Windows<'a> {
    model: &'a Model,
    part: usize,
    horizon: usize,
}

/// h for each pair of nodes; the constant 1 where no step lies between them.
type Kept = Vec<Vec<Expression>>;

impl Windows<'_> {
    fn end(&self) -> usize {
        self.horizon + 1
    }

    fn pairs(&self) -> impl Iterator<Item = (usize, usize)> {
        (0..self.end()).flat_map(|from| (from + 1..=self.end()).map(move |to| (from, to)))
    }

    fn span(&self, from: usize, to: usize) -> Span {
        Span {
            from: from.checked_sub(1),
            to: (to < self.end()).then(|| to - 1),
        }
    }

    /// The discounted cost of an interval, without the replacement that closes it.
    fn cost(&self, from: usize, to: usize, inspection: Option<usize>) -> f64 {
        if from >= to {
            return 0.0;
        }
        let span = self.span(from, to);
        let mut cost = self
            .model
            .interval(self.part, span)
            .cost_at_start(inspection);
        (cost.replacement, cost.inspection) = (0.0, 0.0);
        self.model.weight(Step(span.start())) * cost.total()
    }

    fn can_inspect(&self, from: usize, to: usize, step: usize) -> bool {
        from <= step
            && step + 1 < to
            && self
                .model
                .interval(self.part, self.span(from, to))
                .inspection_steps()
                .contains(&step)
    }

    /// What an inspection at `step` adds to an interval. Any finite value serves where it is not
    /// allowed, since rows rule those intervals out.
    fn information(&self, from: usize, to: usize, step: usize) -> f64 {
        if self.can_inspect(from, to, step) {
            self.cost(from, to, Some(step)) - self.cost(from, to, None)
        } else {
            0.0
        }
    }

    fn add_risk(&self, builder: &mut Builder, replaced: &[Variable]) -> Kept {
        let part = self.part;
        let mut kept = vec![vec![Expression::from(1); self.end() + 1]; self.end()];
        for (from, to) in self.pairs() {
            let coefficient = second_difference(from, to, |from, to| self.cost(from, to, None));
            if to == from + 1 {
                builder.constant(coefficient);
                continue;
            }
            let window = builder.fraction(
                Column::Kept {
                    part,
                    span: self.span(from, to),
                },
                coefficient,
            );
            let factors = [kept[from][to - 1].clone(), 1 - replaced[to - 2]];
            linearise(builder, "h", part, &[from, to], window, factors);
            kept[from][to] = window.into();
        }
        kept
    }

    fn add_life_rules(&self, builder: &mut Builder, replaced: &[Variable], kept: &Kept) {
        for (from, to) in self.pairs() {
            match self
                .model
                .interval(self.part, self.span(from, to))
                .broken_life_rule()
            {
                Some(BrokenRule::MinLife { .. }) => {
                    let ends = self.is_node(from, replaced) + self.is_node(to, replaced);
                    builder.row("min_life", self.part, &[from, to], ends.leq(1));
                }
                Some(_) => builder.row(
                    "max_life",
                    self.part,
                    &[from, to],
                    kept[from][to].clone().leq(0),
                ),
                None => {}
            }
        }
    }

    fn add_inspections(&self, builder: &mut Builder, replaced: &[Variable], kept: &Kept) {
        let part = self.part;
        let inspect_cost = self.model.unit().parts()[part].inspect_cost.unwrap_or(0.0);
        let longest_wait = self
            .model
            .coefficients(part)
            .strategy()
            .map_or(0, |strategy| strategy.longest_wait);
        let mut earlier: Vec<Variable> = Vec::new();
        for step in 0..self.horizon {
            let inspected = builder.binary(
                Column::Inspect { part, step },
                self.model.weight(Step(step)) * inspect_cost,
            );
            builder.row(
                "one_job",
                part,
                &[step],
                (inspected + replaced[step]).leq(1),
            );
            for (before, &other) in earlier.iter().enumerate() {
                let both = other + inspected + kept[before + 1][step + 1].clone();
                builder.row("one_look", part, &[before, step], both.leq(2));
            }
            earlier.push(inspected);

            let latest = self.end().min(step + 1 + longest_wait);
            if latest < self.end() {
                builder.row(
                    "follows",
                    part,
                    &[step],
                    (inspected + kept[step + 1][latest + 1].clone()).leq(1),
                );
            }
            for (from, to) in
                (0..=step).flat_map(|from| (step + 2..=latest).map(move |to| (from, to)))
            {
                let coefficient =
                    second_difference(from, to, |from, to| self.information(from, to, step));
                let column = Column::KeptInspected {
                    part,
                    span: self.span(from, to),
                    step,
                };
                let window = builder.fraction(column, coefficient);
                linearise(
                    builder,
                    "w",
                    part,
                    &[from, step, to],
                    window,
                    [inspected.into(), kept[from][to].clone()],
                );
                if !self.can_inspect(from, to, step) {
                    let interval =
                        window + self.is_node(from, replaced) + self.is_node(to, replaced);
                    builder.row("no_look", part, &[from, step, to], interval.leq(2));
                }
            }
        }
    }

    /// Whether an interval opens or closes at `node`.
    fn is_node(&self, node: usize, replaced: &[Variable]) -> Expression {
        if node == 0 || node == self.end() {
            1.into()
        } else {
            replaced[node - 1].into()
        }
    }
}

fn second_difference(from: usize, to: usize, cost: impl Fn(usize, usize) -> f64) -> f64 {
    cost(from, to) - cost(from + 1, to) - cost(from, to - 1) + cost(from + 1, to - 1)
}

/// Makes `product` the product of two factors that are each 0 or 1.
fn linearise(
    builder: &mut Builder,
    family: &str,
    part: usize,
    nodes: &[usize],
    product: Variable,
    factors: [Expression; 2],
) {
    let [first, second] = factors;
    builder.row(
        &format!("{family}_low"),
        part,
        nodes,
        (first.clone() + second.clone() - 1).leq(product),
    );
    builder.row(&format!("{family}_first"), part, nodes, first.geq(product));
    builder.row(
        &format!("{family}_second"),
        part,
        nodes,
        second.geq(product),
    );
}
