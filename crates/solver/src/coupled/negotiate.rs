//! Mends a plan that breaks the rules which tie parts together.
//!
//! Each part in turn takes its best path, given the others: their stops and set-ups are free, and
//! hours and money have prices. Prices rise where a rule is broken, and fall once all are kept.

use crate::network::{Inspecting, Network, Span};
use opportune_model::{Action, ActionKind, BrokenRule, Outlay, Plan, Step};

use crate::run::Run;

const ROUNDS: usize = 200;

/// Rounds that are made even when the time is up, while there is no plan at all.
const URGENT_ROUNDS: usize = 40;

/// Offers the run the plans that it comes across, starting from `plan`.
pub(super) fn mend(run: &mut Run, plan: &Plan) {
    let mut market = Market::new(run.network, plan);
    let is_small = run.network.parts.len() * run.network.horizon().pow(2) < 1_000_000;
    for round in 0..ROUNDS {
        let is_urgent = is_small && round < URGENT_ROUNDS && run.plan().is_none();
        let parts = run.network.parts.len();
        for turn in 0..parts {
            if run.must_stop() && !is_urgent {
                return;
            }
            // No part is always the first to give way.
            market.reroute((turn + 7 * round) % parts);
        }
        let plan = Plan::new(market.work.concat());
        market.adjust_prices(&plan);
        run.consider(plan);
        if run.is_proven() {
            return;
        }
    }
}

struct Market<'a> {
    network: &'a Network,
    /// By part.
    work: Vec<Vec<Action>>,
    /// What it costs to break a rule outright.
    fine: f64,
    /// About what a replacement costs, which sets the scale of the prices.
    typical: f64,
    /// The price of a typical replacement's hours, by step.
    hour_prices: Vec<f64>,
    /// The surcharge on spending, by budget.
    surcharges: Vec<f64>,
}

impl<'a> Market<'a> {
    fn new(network: &'a Network, plan: &Plan) -> Self {
        let unit = network.model().unit();
        let mut work = vec![Vec::new(); unit.parts().len()];
        plan.actions()
            .iter()
            .for_each(|&action| work[action.part].push(action));
        let all_work = unit
            .parts()
            .iter()
            .map(|part| part.replace_cost)
            .sum::<f64>()
            + unit.settings().occasion_cost;
        let typical = if all_work > 0.0 {
            all_work / work.len() as f64
        } else {
            1.0
        };
        let (hour_prices, surcharges) = (
            vec![0.0; unit.horizon()],
            vec![0.0; unit.site().budgets.len()],
        );
        Self {
            network,
            work,
            fine: 0.2 * typical,
            typical,
            hour_prices,
            surcharges,
        }
    }

    fn adjust_prices(&mut self, plan: &Plan) {
        let violations = self.network.model().evaluate(plan).violations;
        self.hour_prices
            .iter_mut()
            .chain(&mut self.surcharges)
            .for_each(|price| *price *= if violations.is_empty() { 0.7 } else { 0.98 });
        self.fine = if violations.is_empty() {
            0.2 * self.typical
        } else {
            (self.fine * 1.5).min(1e9 * self.typical)
        };
        for violation in violations {
            match violation.rule {
                BrokenRule::Hours { .. } => {
                    self.hour_prices[violation.step.0] += 0.02 * self.typical
                }
                BrokenRule::Budget { budget, .. } => {
                    self.surcharges[budget] += 0.03 + 0.2 * self.surcharges[budget]
                }
                _ => {}
            }
        }
    }

    /// What the other parts make a replacement and an inspection of `part` cost at each step.
    fn tolls(&self, part: usize) -> (Vec<f64>, Vec<f64>) {
        let unit = self.network.model().unit();
        let own = &unit.parts()[part];
        let others = Plan::new(self.work.concat());
        let outlays = unit.outlays(&others);
        let spent = unit.budget_spending(&outlays);
        let typical_hours =
            unit.parts().iter().map(|part| part.hours).sum::<f64>() / unit.parts().len() as f64;
        let shared = |step: usize, outlay: &Outlay, work: f64, needs_stop: bool, setup: f64| {
            let extra = setup
                + if needs_stop && !outlay.stops {
                    unit.occasion_cost(Step(step))
                } else {
                    0.0
                };
            let budgets = unit
                .budgets()
                .filter(|(_, budget)| budget.steps.contains(&step))
                .map(|(position, budget)| {
                    let over =
                        (spent[position] + work + extra - budget.limit).clamp(0.0, work + extra);
                    (work + extra) * self.surcharges[position]
                        + if over > 0.0 {
                            self.fine * (0.5 + 0.5 * over / self.typical)
                        } else {
                            0.0
                        }
                });
            self.network.weights[step] * extra + budgets.sum::<f64>()
        };
        let replace = |(step, outlay): (usize, &Outlay)| {
            let is_replaced = |other: usize| others.contains(Action::replace(Step(step), other));
            let company = || {
                unit.parts()
                    .iter()
                    .enumerate()
                    .filter(|&(other, _)| is_replaced(other))
            };
            let lone_group = own
                .group
                .filter(|&group| !company().any(|(_, other)| other.group == Some(group)));
            let setup = lone_group.map_or(0.0, |group| unit.site().groups[group].setup_cost);
            let missing = own
                .requires
                .iter()
                .filter(|&&other| other != part && !is_replaced(other))
                .count();
            let asking = self
                .dependants(part)
                .filter(|&other| is_replaced(other))
                .count();
            let over = (outlay.hours + own.hours - unit.hours(Step(step))).clamp(0.0, own.hours);
            let hours = if own.hours > 0.0 {
                (own.hours * self.hour_prices[step]
                    + self.fine * (over + own.hours * f64::from(over > 0.0)) / 2.0)
                    / typical_hours
            } else {
                0.0
            };
            let closed = if self.network.stop_costs[step].is_finite() {
                0.0
            } else {
                f64::INFINITY
            };
            shared(step, outlay, own.replace_cost, true, setup)
                + hours
                + closed
                + self.fine * (0.5 * missing as f64 - asking as f64)
        };
        let inspect = |(step, outlay)| {
            shared(
                step,
                outlay,
                own.inspect_cost.unwrap_or(0.0),
                own.inspection_needs_stop,
                0.0,
            )
        };
        (
            outlays.iter().enumerate().map(replace).collect(),
            outlays.iter().enumerate().map(inspect).collect(),
        )
    }

    fn dependants(&self, part: usize) -> impl Iterator<Item = usize> {
        let parts = self.network.model().unit().parts().iter().enumerate();
        parts
            .filter(move |(_, other)| other.requires.contains(&part))
            .map(|(index, _)| index)
    }

    fn reroute(&mut self, part: usize) {
        let network = self.network;
        self.work[part].clear();
        let (replace_tolls, inspect_tolls) = self.tolls(part);
        let inspecting = match network.inspecting(part) {
            Inspecting::AtNodes => Inspecting::ByStep,
            other => other,
        };
        let best_choice = |span| {
            let tolled = |(cost, inspection): (f64, Option<usize>)| {
                (
                    cost + inspection.map_or(0.0, |step| inspect_tolls[step]),
                    inspection,
                )
            };
            network
                .choices(part, span, inspecting)
                .into_iter()
                .map(tolled)
                .min_by(|a, b| a.0.total_cmp(&b.0))
                .expect("no inspection is a choice")
        };

        // From each node, the cost onward and the next replacement. The start is the last node.
        let horizon = network.horizon();
        let mut onward: Vec<(f64, Option<usize>)> = vec![(f64::INFINITY, None); horizon + 1];
        for from in (0..horizon)
            .rev()
            .filter(|&step| replace_tolls[step].is_finite())
            .map(Some)
            .chain([None])
        {
            let after = |to: Option<usize>| to.map_or(0.0, |to| replace_tolls[to] + onward[to].0);
            let ends = (from.map_or(0, |from| from + 1)..horizon)
                .map(Some)
                .chain([None]);
            let mut ends: Vec<_> = ends
                .map(|to| (network.cost(part, Span { from, to }) + after(to), to))
                .collect();
            ends.sort_by(|a, b| a.0.total_cmp(&b.0));
            // An arc with its best inspection untolled is a bound, so few need a closer look.
            let mut best = (f64::INFINITY, None);
            for (bound, to) in ends {
                if bound >= best.0 {
                    break;
                }
                let cost = if inspecting == Inspecting::Folded {
                    bound
                } else {
                    best_choice(Span { from, to }).0 + after(to)
                };
                if cost < best.0 {
                    best = (cost, to);
                }
            }
            onward[from.unwrap_or(horizon)] = best;
        }

        let steps: Vec<_> =
            std::iter::successors(onward[horizon].1, |&step| onward[step].1).collect();
        let fixed = network
            .model()
            .unit()
            .fixed()
            .actions()
            .iter()
            .filter(|action| action.part == part && action.kind == ActionKind::Inspect);
        let work = crate::network::spans(&steps).flat_map(|span| {
            [
                best_choice(span)
                    .1
                    .map(|step| Action::inspect(Step(step), part)),
                span.to.map(|step| Action::replace(Step(step), part)),
            ]
        });
        self.work[part] = work.flatten().chain(fixed.copied()).collect();
    }
}
