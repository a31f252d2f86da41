//! The state of one search: its pool, its incumbent and its bound.

use super::branch::Terms;
use super::pool::{Pool, Selection, Totals};
use super::problem::{Offer, Problem, Request, Subproblems};
use crate::deadline::Deadline;
use crate::solution::SolveError;

/// A gap this small is within the tolerances of the linear programs.
pub(super) const CLOSED_GAP: f64 = 1e-9;

/// When a search may end.
#[derive(Clone, Copy)]
pub(crate) struct Goal<'a> {
    pub(crate) gap: f64,
    pub(crate) deadline: Deadline<'a>,
    /// Whether to go on until the deadline, even if the gap has all but stopped closing.
    pub(crate) is_patient: bool,
    /// Whether the duals are wanted for themselves, and so are settled even after the proof.
    pub(crate) wants_prices: bool,
    /// Hears of the best cost, which is infinite at first, and the bound.
    pub(crate) report: &'a (dyn Fn(f64, f64) + Sync),
}

pub(super) struct Search<'a, S: Subproblems> {
    pub(super) problem: &'a Problem,
    subproblems: &'a S,
    pub(super) pool: &'a mut Pool<S::Plan>,
    pub(super) goal: Goal<'a>,
    /// About the cost of a selection.
    pub(super) magnitude: f64,
    pub(super) best: Option<Selection>,
    pub(super) bound: f64,
    /// How many times a block has been asked for a column.
    pub(super) asked: usize,
}

/// What one block answered.
#[derive(Clone, Copy)]
pub(super) struct Answer {
    pub(super) bound: f64,
    /// A position in the pool.
    pub(super) column: Option<usize>,
}

impl<'a, S: Subproblems> Search<'a, S> {
    /// Each block must have a column in the `pool`.
    pub(super) fn new(
        problem: &'a Problem,
        subproblems: &'a S,
        pool: &'a mut Pool<S::Plan>,
        goal: Goal<'a>,
        bound: f64,
    ) -> Self {
        let firsts = pool.columns.iter().map(|own| own[0].cost.abs());
        let dearest_switch = problem.each_switch().map(|(_, switch)| switch.cost);
        let magnitude = firsts.sum::<f64>() + dearest_switch.fold(0.0, f64::max);
        Self {
            problem,
            subproblems,
            pool,
            goal,
            magnitude: if magnitude.is_normal() {
                magnitude
            } else {
                1.0
            },
            best: None,
            bound,
            asked: 0,
        }
    }

    /// Has each of the sets of blocks answer its terms.
    pub(super) fn offers(
        &self,
        wanted: Vec<(&[usize], Terms)>,
        gap: f64,
    ) -> Result<Vec<Vec<Offer<S::Plan>>>, SolveError> {
        let requests = wanted
            .into_iter()
            .map(|(blocks, terms)| Request { blocks, terms });
        self.subproblems.respond(&Vec::from_iter(requests), gap)
    }

    /// The same, and keeps their columns.
    pub(super) fn ask(
        &mut self,
        wanted: Vec<(&[usize], Terms)>,
        gap: f64,
    ) -> Result<Vec<Vec<Answer>>, SolveError> {
        let sets = Vec::from_iter(wanted.iter().map(|&(blocks, _)| blocks));
        let mut answers = Vec::with_capacity(sets.len());
        for (blocks, offers) in sets.into_iter().zip(self.offers(wanted, gap)?) {
            self.asked += blocks.len();
            let of_blocks = blocks.iter().zip(offers).map(|(&block, offer)| Answer {
                bound: offer.bound,
                column: (offer.best).map(|(column, plan)| self.pool.add(block, column, plan)),
            });
            answers.push(of_blocks.collect());
        }
        self.report();
        Ok(answers)
    }

    /// Keeps the `chosen` columns if they keep the limits and are the best so far.
    pub(super) fn consider(&mut self, chosen: &[usize]) {
        let totals = Totals::of_choice(self.problem, &self.pool.columns, chosen);
        let to_beat = self.best_cost() - CLOSED_GAP * self.magnitude;
        if let Some(cost) = totals.objective().filter(|&cost| cost < to_beat) {
            self.best = Some(Selection {
                chosen: chosen.to_vec(),
                cost,
                reliefs: totals.reliefs(),
            });
            self.report();
        }
    }

    pub(super) fn best_cost(&self) -> f64 {
        self.best.as_ref().map_or(f64::INFINITY, |best| best.cost)
    }

    /// A branch with such a bound holds nothing that is wanted.
    pub(super) fn cutoff(&self) -> f64 {
        match &self.best {
            Some(best) => best.cost - self.goal.gap.max(CLOSED_GAP) * best.cost.abs(),
            None => self.problem.greatest_cost + self.magnitude,
        }
    }

    pub(super) fn raise_bound(&mut self, bound: f64) {
        self.bound = self.bound.max(bound);
    }

    pub(super) fn is_proven(&self) -> bool {
        self.bound >= self.cutoff()
    }

    pub(super) fn is_done(&self) -> bool {
        self.is_proven() || self.goal.deadline.has_passed()
    }

    fn report(&self) {
        (self.goal.report)(self.best_cost(), self.bound);
    }
}
