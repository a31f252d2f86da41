//! Carries the chance of each branch and true state forward, which prices a controller exactly.

use std::collections::BTreeMap;

use opportune_deterioration::{LastObservation, State};
use opportune_model::graph::{DecisionGraph, NodeId, Posterior, Process, Sighting};
use opportune_model::{Calendar, Operation, Part, normalised};

use super::{BranchId, Controller};
use crate::adaptive::part::forecast::{Books, Forecast};
use crate::adaptive::part::problem::PartProblem;
use crate::adaptive::prices::Pricing;

/// For each branch that can be reached, the chance of each of its results or states.
pub(crate) type BranchChances = BTreeMap<BranchId, Vec<f64>>;

/// By next work and class, the chance of each true state.
type Masses = BTreeMap<(Option<BranchId>, Sighting), Vec<f64>>;

struct Flow<'a> {
    controller: &'a Controller,
    graph: &'a DecisionGraph,
    process: &'a Process,
    description: &'a Part,
    books: Books<'a>,
    masses: Masses,
    /// `None` unless they are wanted.
    posteriors: Option<Vec<Posterior>>,
}

impl Controller {
    /// As [`Forecast::with_renewals`].
    pub(crate) fn forecast(
        &self,
        part: &PartProblem,
        pricing: Pricing,
        calendar: &Calendar,
        renewals: &[f64],
    ) -> Forecast {
        let mut flow = Flow::new(self, part, pricing, calendar);
        flow.run(part, renewals);
        flow.books.forecast
    }

    /// The belief after each result of each branch.
    pub(crate) fn posteriors(
        &self,
        part: &PartProblem,
        pricing: Pricing,
        calendar: &Calendar,
    ) -> Vec<Posterior> {
        let mut flow = Flow::new(self, part, pricing, calendar);
        flow.posteriors = Some(Vec::new());
        flow.run(part, &[]);
        flow.posteriors.unwrap_or_default()
    }
}

impl<'a> Flow<'a> {
    fn new(
        controller: &'a Controller,
        part: &'a PartProblem,
        pricing: Pricing<'a>,
        calendar: &'a Calendar,
    ) -> Self {
        let graph = &part.graph;
        let beliefs = graph.beliefs().expect("a controller is made on beliefs");
        let start = (controller.first, graph.class_of(graph.start()));
        Self {
            controller,
            graph,
            process: &beliefs.process,
            description: &pricing.unit.parts()[part.index],
            books: Books::new(part, pricing, calendar, 1),
            masses: Masses::from([(start, beliefs.at(NodeId::UNCHANGED, 0).to_vec())]),
            posteriors: None,
        }
    }

    fn run(&mut self, part: &PartProblem, renewals: &[f64]) {
        let mut broken_down = 0.0;
        for step in 0..self.controller.after_renewal.len() {
            let mut renewed = broken_down + self.work(step);
            if let Some(&renewal) = renewals.get(step) {
                for chance in self.masses.values_mut().flatten() {
                    renewed += *chance * renewal;
                    *chance *= 1.0 - renewal;
                }
            }
            self.books.forecast.entered[step] = renewed;
            self.renew(self.controller.after_renewal[step], renewed);
            broken_down = self.wait(step);
        }
        self.renew(None, broken_down);
        for ((_, class), mass) in &self.masses {
            let prices = part.end_of_class(*class);
            let terms = mass
                .iter()
                .zip(&prices)
                .map(|(chance, price)| chance * price);
            self.books.end(terms.sum());
        }
    }

    fn add(&mut self, branch: Option<BranchId>, class: Sighting, mass: Vec<f64>) {
        if mass.iter().any(|&chance| chance > 0.0) {
            let sums =
                (self.masses.entry((branch, class))).or_insert_with(|| vec![0.0; mass.len()]);
            sums.iter_mut().zip(mass).for_each(|(sum, own)| *sum += own);
        }
    }

    fn renew(&mut self, branch: Option<BranchId>, chance: f64) {
        let mass = self.process.chain.new.iter().map(|own| own * chance);
        self.add(
            branch,
            self.graph.class_of(LastObservation::NEW),
            mass.collect(),
        );
    }

    /// Does the work of this `step`, and gives the chance of a replacement.
    fn work(&mut self, step: usize) -> f64 {
        let mut replaced = 0.0;
        while let Some(last) = self.masses.last_entry()
            && let (Some(id), class) = *last.key()
            && self.controller.branch(id).step == step
        {
            let mass = last.remove();
            let branch = self.controller.branch(id);
            let chance = mass.iter().sum();
            self.books
                .work(step, &self.graph.tasks()[branch.task], chance);
            match branch.operation(self.graph) {
                Operation::Inspect => self.inspect(id, class, &mass),
                Operation::Repair(repair) => self.repair(id, class, &mass, repair),
                _ => replaced += chance,
            }
        }
        replaced
    }

    fn inspect(&mut self, id: BranchId, class: Sighting, mass: &[f64]) {
        let step = self.controller.branch(id).step;
        for result in 0..self.controller.branch(id).next.len() {
            let showing = self.process.chain.showing(mass, result);
            let weight = self.books.weight(step) * showing.iter().sum::<f64>();
            if let Some(posteriors) = &mut self.posteriors {
                posteriors.extend(normalised(showing.clone()).map(|belief| Posterior {
                    class,
                    belief,
                    weight,
                }));
            }
            self.go_on(id, result, class, showing);
        }
    }

    fn repair(&mut self, id: BranchId, class: Sighting, mass: &[f64], repair: usize) {
        let chain = &self.process.chain;
        let known = self.graph.seen_in(class, State::NEW);
        let after = chain.repaired(mass, &self.description.repairs[repair]);
        for state in (0..self.description.law.states()).map(State::from_index) {
            let class = (self.graph).class_of(self.description.after_repair(known, repair, state));
            self.go_on(id, state.index(), class, chain.within(&after, state));
        }
    }

    /// Takes this `mass` on from the outcome at this `position` of a branch.
    fn go_on(&mut self, id: BranchId, position: usize, class: Sighting, mass: Vec<f64>) {
        let next = &self.controller.branch(id).next;
        let chances = self.books.forecast.branches.entry(id);
        chances.or_insert_with(|| vec![0.0; next.len()])[position] += mass.iter().sum::<f64>();
        self.add(next[position], class, mass);
    }

    /// Runs on to the next step, and gives the chance of an evident failure.
    fn wait(&mut self, step: usize) -> f64 {
        let mut broken_down = 0.0;
        for ((branch, class), mass) in std::mem::take(&mut self.masses) {
            let wait = self.process.wait(&mass, class.age);
            self.books.wait(step, &wait, 1.0);
            broken_down += wait.evident_failure;
            let older = self
                .graph
                .class_of(self.graph.seen_in(class, State::NEW).later(1));
            self.add(branch, older, self.process.chain.carried(&mass, class.age));
        }
        broken_down
    }
}
