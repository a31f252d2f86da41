//! Carries a part's chances forward under its policy, for its costs and its use of the site.

use opportune_model::graph::{DecisionGraph, NodeId, Task, Wait};
use opportune_model::{Calendar, Cost, Operation, Step};

use super::controller::BranchChances;
use super::outage::Outage;
use super::policy::{Decision, Policy};
use super::problem::PartProblem;
use crate::adaptive::prices::Pricing;

/// What a part is expected to cost and to use. The tables go by step, and are not discounted.
#[derive(Debug, Clone)]
pub(crate) struct Forecast {
    /// Without the planned stops and what they book.
    pub(crate) cost: Cost,
    /// The share of `cost.occasion` that is for extra stops.
    pub(crate) extra_stops: f64,
    pub(crate) failures: f64,
    pub(crate) spending: Vec<f64>,
    pub(crate) losses: Vec<f64>,
    pub(crate) hours: Vec<f64>,
    /// The chance of work that needs a stop, whether or not one is planned.
    pub(crate) stopping: Vec<f64>,
    pub(crate) replaced: Vec<f64>,
    pub(crate) inspected: Vec<f64>,
    /// By repair.
    pub(crate) repaired: Vec<Vec<f64>>,
    /// The chance of each of the policy's entries, by step and then by entry. A controller's only
    /// entry is a renewal.
    pub(crate) entered: Vec<f64>,
    /// Under a controller.
    pub(crate) branches: BranchChances,
    /// Empty unless the part is in a redundant set.
    pub(crate) outages: Vec<Outage>,
    /// What the graph charges for those. It is not part of `cost`.
    pub(crate) outage_charge: f64,
}

/// A forecast that is being added up.
pub(super) struct Books<'a> {
    pub(super) forecast: Forecast,
    graph: &'a DecisionGraph,
    pricing: Pricing<'a>,
    calendar: &'a Calendar,
    weights: Vec<f64>,
}

impl<'a> Books<'a> {
    /// For a policy with so many `entries`.
    pub(super) fn new(
        part: &'a PartProblem,
        pricing: Pricing<'a>,
        calendar: &'a Calendar,
        entries: usize,
    ) -> Self {
        let unit = pricing.unit;
        let horizon = unit.horizon();
        let zeros = vec![0.0; horizon];
        let mut forecast = Forecast {
            cost: Cost::default(),
            extra_stops: 0.0,
            failures: part.graph.failed_at_start(),
            spending: zeros.clone(),
            losses: zeros.clone(),
            hours: zeros.clone(),
            stopping: zeros.clone(),
            replaced: zeros.clone(),
            inspected: zeros.clone(),
            repaired: vec![zeros; unit.parts()[part.index].repairs.len()],
            entered: vec![0.0; horizon * entries],
            branches: BranchChances::new(),
            outages: vec![Outage::default(); horizon * usize::from(unit.is_in_set(part.index))],
            outage_charge: 0.0,
        };
        forecast.cost.risk = part.cost_at_start();
        forecast.losses[0] = part.cost_at_start();
        Self {
            forecast,
            graph: &part.graph,
            pricing,
            calendar,
            weights: unit.discount().weights(horizon),
        }
    }

    pub(super) fn weight(&self, step: usize) -> f64 {
        self.weights[step]
    }

    #[inline]
    pub(super) fn wait(&mut self, step: usize, wait: &Wait, chance: f64) {
        let forecast = &mut self.forecast;
        let failures = chance * wait.failures();
        forecast.failures += failures;
        forecast.losses[step] += chance * wait.running_cost + failures * self.graph.failure_cost();
        forecast.cost.risk += self.weights[step] * chance * self.graph.wait_cost(wait);
        if let Some(outage) = forecast.outages.get_mut(step) {
            outage.add(wait, chance);
            let charge = self
                .graph
                .outage_prices()
                .get(step)
                .map_or(0.0, |own| own.of(wait));
            forecast.outage_charge += self.weights[step] * chance * charge;
        }
    }

    pub(super) fn work(&mut self, step: usize, task: &Task, chance: f64) {
        let usage = self
            .pricing
            .usage(task, step, self.calendar.booking(Step(step)));
        let weighted = self.weights[step] * chance;
        let forecast = &mut self.forecast;
        let (by_step, cost) = match task.operation {
            Some(Operation::Inspect) => (&mut forecast.inspected, &mut forecast.cost.inspection),
            Some(Operation::Repair(repair)) => {
                (&mut forecast.repaired[repair], &mut forecast.cost.repair)
            }
            _ => (&mut forecast.replaced, &mut forecast.cost.replacement),
        };
        by_step[step] += chance;
        *cost += weighted * usage.work;
        forecast.cost.occasion += weighted * (usage.extra_stop + usage.setups);
        forecast.extra_stops += weighted * usage.extra_stop;
        forecast.spending[step] += chance * usage.money();
        forecast.hours[step] += chance * usage.hours;
        forecast.stopping[step] += chance * f64::from(task.needs_stop);
    }

    /// Adds an expected `price` of the wear that is left.
    pub(super) fn end(&mut self, price: f64) {
        self.forecast.cost.end += self.weights[self.pricing.unit.horizon()] * price;
    }
}

impl Forecast {
    /// The cost with the charge for outages, which is what the part's policy minimises.
    pub(crate) fn priced_cost(&self) -> f64 {
        self.cost.total() + self.outage_charge
    }

    /// For a part that others renew at their own cost, with these chances by step.
    pub(crate) fn with_renewals(
        part: &PartProblem,
        policy: &Policy,
        pricing: Pricing,
        calendar: &Calendar,
        renewals: &[f64],
    ) -> Self {
        Self::visiting_work(part, policy, pricing, calendar, renewals, |_, _, _| {})
    }

    /// The same, giving `visit` each piece of work as its step, its task and its chance.
    pub(crate) fn visiting_work(
        part: &PartProblem,
        policy: &Policy,
        pricing: Pricing,
        calendar: &Calendar,
        renewals: &[f64],
        mut visit: impl FnMut(usize, &Task, f64),
    ) -> Self {
        let horizon = pricing.unit.horizon();
        let renewed = policy.entry(part.graph.renewed());
        let mut flow = Flow {
            part,
            policy,
            horizon,
            renewals,
            renewed,
            books: Books::new(part, pricing, calendar, policy.entries.len()),
            visit: &mut visit,
        };
        flow.follow(part.graph.start_node(), 0, 1.0, policy.first);
        for step in 0..horizon {
            // Work leads to earlier nodes of the graph, so each entry is complete when it is read.
            for (entry, &node) in policy.entries.iter().enumerate().rev() {
                let chance = flow.books.forecast.entered[step * policy.entries.len() + entry];
                if chance > 0.0 {
                    flow.follow(node, step, chance, policy.after(node, step));
                }
            }
        }
        flow.books.forecast
    }
}

struct Flow<'a> {
    part: &'a PartProblem,
    policy: &'a Policy,
    horizon: usize,
    renewals: &'a [f64],
    /// The entry of the renewed node.
    renewed: usize,
    books: Books<'a>,
    visit: &'a mut dyn FnMut(usize, &Task, f64),
}

impl Flow<'_> {
    /// Takes this `chance` along its chain until the `next` work, or the horizon.
    fn follow(&mut self, mut id: NodeId, from: usize, mut chance: f64, next: Option<Decision>) {
        let graph = &self.part.graph;
        let horizon = self.horizon;
        for step in from..next.map_or(horizon, Decision::step) {
            let Some(wait) = graph.node(id, step).and_then(|node| node.wait) else {
                return;
            };
            if let Some(&renewal) = self.renewals.get(step).filter(|_| id != graph.renewed()) {
                self.enter(self.renewed, step, chance * renewal);
                chance *= 1.0 - renewal;
            }
            self.books.wait(step, &wait, chance);
            let renewed = chance * wait.evident_failure;
            if step + 1 < horizon {
                self.enter(self.renewed, step + 1, renewed);
            } else {
                self.end_at(graph.renewed(), renewed);
            }
            chance *= 1.0 - wait.evident_failure;
            if chance == 0.0 {
                return;
            }
            id = wait.next;
        }
        match next {
            Some(decision) => self.work(decision, chance),
            None => self.end_at(id, chance),
        }
    }

    fn work(&mut self, decision: Decision, chance: f64) {
        let graph = &self.part.graph;
        let step = decision.step();
        let choice = decision.choice(graph);
        let task = &graph.tasks()[choice.task];
        (self.visit)(step, task, chance);
        self.books.work(step, task, chance);
        for outcome in graph.outcomes(choice) {
            self.enter(
                self.policy.entry(outcome.node),
                step,
                chance * outcome.chance,
            );
        }
    }

    fn enter(&mut self, entry: usize, step: usize, chance: f64) {
        self.books.forecast.entered[step * self.policy.entries.len() + entry] += chance;
    }

    fn end_at(&mut self, node: NodeId, chance: f64) {
        self.books
            .end(chance * self.part.ends.by_node[node.index()]);
    }
}
