//! The formulation of Bohlin, Ekman and Holst (2011), with their x, y, z, h and w.
//!
//! Nodes number the ends of windows: 0 is the start, t + 1 is step t, and T + 1 is the end. For one
//! part, h(p, q) says that it is not replaced strictly between nodes p and q, and w(p, s, q) that
//! it is also inspected at step s.
//!
//! Every window inside an interval has h = 1. So if each carries the second difference of the
//! interval's cost K, which is the report's C_risk − α, their sum telescopes to that cost:
//!
//! ```text
//! K(p, q) − K(p + 1, q) − K(p, q − 1) + K(p + 1, q − 1)
//! ```
//!
//! The same holds for w and the information cost of an inspection (C − β). Signs are mixed, so both
//! products are linearised exactly.

use good_lp::{Expression, Variable};
use opportune_model::{Action, BrokenRule, Interval, Model, Span, Step};

use super::builder::Builder;
use super::column::Column;
use crate::network::Network;

/// About how many variables the part needs.
pub(super) fn size(network: &Network, part: usize) -> usize {
    let horizon = network.horizon();
    let waits = longest_wait(network, part).map_or(0, |wait| wait.min(horizon));
    // Of the T²/2 windows, each has a variable and three rows.
    2 * horizon.pow(2) * (1 + waits)
}

pub(super) fn add_part(builder: &mut Builder, part: usize) {
    let network = builder.spec.network;
    let model = network.model();
    let replace_cost = model.unit().parts()[part].replace_cost;
    let mut replaced = Vec::new();
    for step in (0..network.horizon()).map(Step) {
        let cost = model.weight(step) * replace_cost;
        let variable = builder.add_work(Action::replace(step, part), cost);
        builder.needs_stop(part, step.0, variable.into());
        replaced.push(variable);
    }
    let end = network.horizon() + 1;
    let mut windows = Windows {
        model,
        part,
        end,
        replaced,
        kept: vec![vec![Expression::from(1); end + 1]; end],
    };
    windows.add_risk(builder);
    windows.add_life_rules(builder);
    if let Some(longest_wait) = longest_wait(network, part) {
        windows.add_inspections(builder, longest_wait);
    }
}

/// The most steps from an inspection to its replacement; `None` if the part is not inspected.
fn longest_wait(network: &Network, part: usize) -> Option<usize> {
    let strategy = network.model().coefficients(part).strategy()?;
    network
        .allows_inspections()
        .then_some(strategy.longest_wait)
}

/// The windows of one part.
struct Windows<'a> {
    model: &'a Model,
    part: usize,
    /// The last node.
    end: usize,
    /// x, by step.
    replaced: Vec<Variable>,
    /// h, by pair of nodes; the constant 1 where no step lies between them.
    kept: Vec<Vec<Expression>>,
}

impl Windows<'_> {
    /// ```text
    /// h    h(p, q) = h(p, q − 1)·(1 − x at node q − 1)
    /// ```
    fn add_risk(&mut self, builder: &mut Builder) {
        let part = self.part;
        for from in 0..self.end {
            for to in from + 1..=self.end {
                let cost = second_difference(from, to, |from, to| self.cost(from, to, None));
                if to == from + 1 {
                    builder.add_constant(cost);
                    continue;
                }
                let span = self.span(from, to);
                let window = builder.add_fraction(Column::Kept { part, span }, cost);
                let factors = [self.kept[from][to - 1].clone(), 1 - self.replaced[to - 2]];
                self.linearise(builder, "h", &[from, to], window, factors);
                self.kept[from][to] = window.into();
            }
        }
    }

    /// ```text
    /// min_life    x at node p + x at node q ≤ 1    if the interval from p to q is too short
    /// max_life    h(p, q) ≤ 0                      if it is too long
    /// ```
    fn add_life_rules(&self, builder: &mut Builder) {
        for from in 0..self.end {
            for to in from + 1..=self.end {
                match self.interval(from, to).broken_life_rule() {
                    Some(BrokenRule::MinLife { .. }) => {
                        let ends = self.is_node(from) + self.is_node(to);
                        builder.row("min_life", self.part, &[from, to], ends.leq(1));
                    }
                    Some(_) => {
                        let kept = self.kept[from][to].clone();
                        builder.row("max_life", self.part, &[from, to], kept.leq(0));
                    }
                    None => {}
                }
            }
        }
    }

    /// ```text
    /// one_job     y_s + x_s ≤ 1
    /// one_look    y_r + y_s + h(r + 1, s + 1) ≤ 2    for r < s: one inspection in an interval
    /// follows     y_s + h(s + 1, latest + 1) ≤ 1     a replacement within the longest wait
    /// ```
    fn add_inspections(&self, builder: &mut Builder, longest_wait: usize) {
        let part = self.part;
        let inspect_cost = self.model.unit().parts()[part].inspect_cost.unwrap_or(0.0);
        let mut earlier: Vec<Variable> = Vec::new();
        for (step, &replaced) in self.replaced.iter().enumerate() {
            let cost = self.model.weight(Step(step)) * inspect_cost;
            let inspected = builder.add_work(Action::inspect(Step(step), part), cost);
            builder.row("one_job", part, &[step], (inspected + replaced).leq(1));
            for (before, &other) in earlier.iter().enumerate() {
                let both = other + inspected + self.kept[before + 1][step + 1].clone();
                builder.row("one_look", part, &[before, step], both.leq(2));
            }
            earlier.push(inspected);

            let latest = self.end.min(step + 1 + longest_wait);
            if latest < self.end {
                let kept_too_long = inspected + self.kept[step + 1][latest + 1].clone();
                builder.row("follows", part, &[step], kept_too_long.leq(1));
            }
            for from in 0..=step {
                for to in step + 2..=latest {
                    self.add_inspected_window(builder, from, step, to, inspected);
                }
            }
        }
    }

    /// ```text
    /// w          w(p, s, q) = y_s·h(p, q)
    /// no_look    w(p, s, q) + x at node p + x at node q ≤ 2    if that interval can't have it
    /// ```
    fn add_inspected_window(
        &self,
        builder: &mut Builder,
        from: usize,
        step: usize,
        to: usize,
        inspected: Variable,
    ) {
        let part = self.part;
        let span = self.span(from, to);
        let cost = second_difference(from, to, |from, to| self.information(from, to, step));
        let window = builder.add_fraction(Column::KeptInspected { part, span, step }, cost);
        let factors = [inspected.into(), self.kept[from][to].clone()];
        self.linearise(builder, "w", &[from, step, to], window, factors);
        if !self.can_inspect(from, to, step) {
            let is_interval = window + self.is_node(from) + self.is_node(to);
            builder.row("no_look", part, &[from, step, to], is_interval.leq(2));
        }
    }

    /// Makes `product` that of two factors a and b, which are each 0 or 1:
    ///
    /// ```text
    /// a + b − 1 ≤ product,    a ≥ product,    b ≥ product
    /// ```
    fn linearise(
        &self,
        builder: &mut Builder,
        family: &str,
        indices: &[usize],
        product: Variable,
        [first, second]: [Expression; 2],
    ) {
        let part = self.part;
        let low = first.clone() + second.clone() - 1;
        builder.row(&format!("{family}_low"), part, indices, low.leq(product));
        builder.row(
            &format!("{family}_first"),
            part,
            indices,
            first.geq(product),
        );
        builder.row(
            &format!("{family}_second"),
            part,
            indices,
            second.geq(product),
        );
    }

    /// Whether an interval opens or closes at `node`.
    fn is_node(&self, node: usize) -> Expression {
        if node == 0 || node == self.end {
            1.into()
        } else {
            self.replaced[node - 1].into()
        }
    }

    fn span(&self, from: usize, to: usize) -> Span {
        Span {
            from: from.checked_sub(1),
            to: (to < self.end).then(|| to - 1),
        }
    }

    fn interval(&self, from: usize, to: usize) -> Interval<'_> {
        self.model.interval(self.part, self.span(from, to))
    }

    /// K: the discounted cost of an interval, without the work that x and y pay for.
    fn cost(&self, from: usize, to: usize, inspection: Option<usize>) -> f64 {
        if from >= to {
            return 0.0;
        }
        let mut cost = self.interval(from, to).cost_at_start(inspection);
        cost.replacement = 0.0;
        cost.inspection = 0.0;
        self.model.weight(Step(self.span(from, to).start())) * cost.total()
    }

    fn can_inspect(&self, from: usize, to: usize, step: usize) -> bool {
        let is_inside = from <= step && step + 1 < to;
        is_inside && self.interval(from, to).inspection_steps().contains(&step)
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
}

fn second_difference(from: usize, to: usize, cost: impl Fn(usize, usize) -> f64) -> f64 {
    cost(from, to) - cost(from + 1, to) - cost(from, to - 1) + cost(from + 1, to - 1)
}
