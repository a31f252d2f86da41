//! New columns for single blocks, made to fit the room that all the others leave.
//!
//! The master's duals are the same for all, and so give many blocks the same idea. Here each block
//! has prices of its own, which rise on the rows where its answer doesn't fit.

use std::sync::Arc;

use opportune_model::exceeds;

use super::branch::{Branch, StopRule, Terms};
use super::duals::Duals;
use super::pool::Totals;
use super::problem::{Column, Problem, Subproblems};
use super::state::Search;
use crate::solution::SolveError;

/// The first price of a row that an answer breaks, as a share of its worth.
const FIRST_PRICE: f64 = 0.1;

/// The factor on that price after each such answer, and on all prices after one that fits.
const PRICE_GROWTH: f64 = 2.0;
const PRICE_DECAY: f64 = 0.5;

const ROUNDS: usize = 6;

/// At this share of its worth, a block uses a row only if it must.
const PROHIBITIVE_PRICE: f64 = 1e3;

/// Each has a search of its own in every round, so only so many blocks take part.
const MOST_BLOCKS: usize = 48;

/// An answer only has to be good.
const GAP: f64 = 0.005;

/// One block beside the others' columns.
struct Party<'a> {
    block: usize,
    others: Totals<'a>,
    prices: Vec<f64>,
    /// Whether one of its answers has passed a limit by itself.
    is_cautious: bool,
}

impl<S: Subproblems> Search<'_, S> {
    /// Adds columns to the pool that could take the place of some that are `chosen`, starting from
    /// these `prices`.
    pub(super) fn negotiate(&mut self, chosen: &[usize], prices: &[f64]) -> Result<(), SolveError> {
        let problem = self.problem;
        let all = Totals::of_choice(problem, &self.pool.columns, chosen);
        let mut parties = Vec::new();
        for block in self.most_at_odds(chosen, &all, prices) {
            let mut others = all.clone();
            others.remove(&self.pool.columns[block][chosen[block]]);
            let prices = prices.to_vec();
            parties.push(Party {
                block,
                others,
                prices,
                is_cautious: false,
            });
        }

        for _ in 0..ROUNDS {
            if self.goal.deadline.has_passed() {
                break;
            }
            let wanted = parties
                .iter()
                .map(|party| (std::slice::from_ref(&party.block), party.terms(problem)));
            let answers = self.ask(wanted.collect(), GAP)?;
            let mut answers = answers.into_iter().flatten();
            parties.retain_mut(|party| {
                let position = answers.next().and_then(|answer| answer.column);
                let column = position.map(|position| &self.pool.columns[party.block][position]);
                column.is_some_and(|column| party.reprice(column, problem))
            });
        }
        Ok(())
    }

    /// Adds columns that use as little of the limits as each block can.
    pub(super) fn economise(&mut self) -> Result<(), SolveError> {
        let problem = self.problem;
        let prices = problem
            .rows
            .iter()
            .map(|row| f64::from(row.is_hard()) * PROHIBITIVE_PRICE * row.worth);
        let duals = Duals {
            prices: prices.collect(),
            ..Duals::first(problem)
        };
        let bundles = problem.bundles.iter().map(Vec::as_slice);
        let wanted = bundles.zip(duals.terms(problem, &Branch::root(problem)));
        self.ask(wanted.collect(), GAP).map(drop)
    }

    /// Adds columns that stop at the switches which the `chosen` ones join without stopping, on the
    /// terms of these `duals` in a `branch`.
    pub(super) fn attend_idle_switches(
        &mut self,
        chosen: &[usize],
        branch: &Branch,
        duals: &Duals,
    ) -> Result<(), SolveError> {
        let problem = self.problem;
        let totals = Totals::of_choice(problem, &self.pool.columns, chosen);
        let idle = Vec::from_iter(totals.idle_switches());
        if idle.is_empty() {
            return Ok(());
        }
        let terms = duals.terms(problem, branch);
        let mut wanted = Vec::new();
        for step in idle {
            let bundles = problem.bundles.iter().zip(&terms);
            let free = bundles.filter(|(_, terms)| terms.stops[step] == StopRule::Free);
            for (blocks, terms) in free.take(MOST_BLOCKS) {
                let mut terms = terms.clone();
                terms.stops[step] = StopRule::Forced;
                wanted.push((&blocks[..blocks.len().min(MOST_BLOCKS)], terms));
            }
        }
        self.ask(wanted, GAP).map(drop)
    }

    /// The blocks that use most of the broken rows or, if there are none, that lose most against
    /// their best columns at these `prices`.
    fn most_at_odds(&self, chosen: &[usize], all: &Totals, prices: &[f64]) -> Vec<usize> {
        let is_kept = all.broken_rows().next().is_none();
        let free = vec![0.0; self.problem.steps()];
        let mut ranked = Vec::new();
        for (block, (columns, &position)) in self.pool.columns.iter().zip(chosen).enumerate() {
            let column = &columns[position];
            if is_kept {
                let costs = columns.iter().map(|other| other.priced(prices, &free));
                let least = costs.fold(f64::INFINITY, f64::min);
                ranked.push((column.priced(prices, &free) - least, block));
            } else {
                let broken = column.loads.iter().filter(|load| all.is_over(load.row));
                let worths = broken.map(|load| self.problem.rows[load.row].worth * load.amount);
                ranked.extend(
                    worths
                        .reduce(|sum, worth| sum + worth)
                        .map(|sum| (sum, block)),
                );
            }
        }
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        ranked
            .into_iter()
            .take(MOST_BLOCKS)
            .map(|(_, block)| block)
            .collect()
    }
}

impl Party<'_> {
    fn terms(&self, problem: &Problem) -> Terms {
        let mut terms = Terms {
            prices: Arc::from(&self.prices[..]),
            joining: vec![0.0; problem.steps()],
            stops: vec![StopRule::Free; problem.steps()],
            is_full: vec![false; problem.steps()],
            decisions: Default::default(),
            is_cautious: self.is_cautious,
        };
        for (step, switch) in problem.each_switch() {
            if self.others.stopping[step] == 0 {
                terms.joining[step] = switch.priced(&self.prices);
            }
        }
        for (row, &load) in problem.rows.iter().zip(&self.others.loads) {
            if let Some(step) = row.stops_at.filter(|_| row.relief.is_none()) {
                if exceeds(load + 1.0, row.limit) {
                    terms.stops[step] = StopRule::Barred;
                }
                terms.is_full[step] |= load >= row.limit;
            }
        }
        terms
    }

    /// Moves its prices after it has answered with `column`, and tells whether any did move.
    fn reprice(&mut self, column: &Column, problem: &Problem) -> bool {
        // A price on that row alone would only move such work to the next.
        if Totals::of(problem, [column].into_iter())
            .broken_rows()
            .next()
            .is_some()
        {
            if self.is_cautious {
                let limits = self.prices.iter_mut().zip(&problem.rows);
                for (price, row) in limits.filter(|(_, row)| row.is_hard()) {
                    *price = (FIRST_PRICE * row.worth).max(PRICE_GROWTH * *price);
                }
            }
            self.is_cautious = true;
            return true;
        }
        let mut with_it = self.others.clone();
        with_it.add(column);
        let mut fits = true;
        for row in with_it.broken_rows() {
            if with_it.loads[row] > self.others.loads[row] {
                let first = FIRST_PRICE * problem.rows[row].worth;
                self.prices[row] = first.max(PRICE_GROWTH * self.prices[row]);
                fits = false;
            }
        }
        if fits {
            for (price, row) in self.prices.iter_mut().zip(&problem.rows) {
                if row.relief.is_none() {
                    *price *= PRICE_DECAY;
                }
            }
        }
        self.prices.iter().any(|&price| price > 0.0)
    }
}
