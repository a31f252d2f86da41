//! A local search for the steps at which to turn the switch on, where a tree would be too slow.
//!
//! Once those steps are given, the blocks need no links, and all that are alike have the same terms.

use std::collections::BTreeSet;

use super::branch::Branch;
use super::duals::Duals;
use super::generation::{Effort, Relaxation};
use super::problem::Subproblems;
use super::state::Search;
use crate::deadline::Deadline;
use crate::solution::SolveError;

/// A few rounds tell about what some openings cost under the limits.
const ROUNDS: usize = 12;
const CLOSENESS: f64 = 0.2;

const SCALING_ROUNDS: usize = 4;
const SCALING_GAP: f64 = 0.01;

/// With every step open the blocks are far slower, so that gets only this share of the time.
const SHARE_FOR_SCALING: f64 = 0.15;

/// Each set of evenly spaced openings has so many times more than the last.
const COUNT_GROWTH: f64 = 1.4;

/// Some steps that are open, with how far their relaxation has come.
pub(super) struct Openings {
    pub(super) steps: Vec<usize>,
    pub(super) relaxation: Relaxation,
    /// The master's cost.
    estimate: f64,
}

struct Trials<'a> {
    best: Openings,
    tried: BTreeSet<Vec<usize>>,
    deadline: Deadline<'a>,
}

impl<S: Subproblems> Search<'_, S> {
    /// The best that are found by the `deadline`.
    pub(super) fn search_openings(&mut self, deadline: Deadline) -> Result<Openings, SolveError> {
        let available = Vec::from_iter(self.problem.each_switch().map(|(step, _)| step));
        let mut trials = Trials {
            best: Openings {
                steps: available.clone(),
                relaxation: Relaxation::first(self.problem),
                estimate: f64::INFINITY,
            },
            tried: BTreeSet::new(),
            deadline,
        };
        let scaled = self.scale_slopes(deadline.share(SHARE_FOR_SCALING))?;
        self.try_openings(&mut trials, scaled)?;
        self.try_openings(&mut trials, available.clone())?;
        let unavoidable = self.steps_that_some_block_always_has();
        let mut count = 0;
        while count < available.len() {
            let ranks = (1..=count).map(|rank| rank * available.len() / (count + 1));
            let steps = ranks
                .map(|rank| available[rank])
                .chain(unavoidable.iter().copied());
            self.try_openings(&mut trials, Vec::from_iter(BTreeSet::from_iter(steps)))?;
            count = (COUNT_GROWTH * count as f64) as usize + 1;
        }

        // The changes are in order of time, so each gain goes on from where it was made.
        let mut has_improved = true;
        while has_improved {
            has_improved = false;
            let mut position = 0;
            while let Some(steps) = neighbours(&trials.best.steps, &available).get(position) {
                has_improved |= self.try_openings(&mut trials, steps.clone())?;
                position += 1;
            }
        }
        Ok(trials.best)
    }

    /// Dynamic slope scaling: each switch is split among the blocks that last stopped at it, so
    /// that work gathers where there is most. It gives the steps that end up in use.
    fn scale_slopes(&mut self, deadline: Deadline) -> Result<Vec<usize>, SolveError> {
        let problem = self.problem;
        let root = Branch::root(problem);
        let mut duals = Duals::first(problem);
        let mut users = vec![0_usize; problem.steps()];
        for _ in (0..SCALING_ROUNDS).take_while(|_| !deadline.has_passed()) {
            let bundles = problem.bundles.iter().map(Vec::as_slice);
            let wanted = bundles.zip(duals.terms(problem, &root)).collect();
            let answers = self.ask(wanted, SCALING_GAP)?;
            users.fill(0);
            for (&block, answer) in problem.bundles.iter().flatten().zip(answers.concat()) {
                let column = answer.column.map(|at| &self.pool.columns[block][at]);
                for &step in column.iter().flat_map(|column| &column.stops) {
                    users[step] += 1;
                }
            }
            for (step, switch) in problem.each_switch() {
                for joining in &mut duals.joining {
                    joining[step] = switch.cost / users[step].max(1) as f64;
                }
            }
        }
        let steps = problem.each_switch().map(|(step, _)| step);
        Ok(steps.filter(|&step| users[step] > 0).collect())
    }

    /// Such as the first step, if a part is due.
    fn steps_that_some_block_always_has(&self) -> Vec<usize> {
        let steps = self.problem.each_switch().map(|(step, _)| step);
        let is_constant = |step: &usize| {
            let mut blocks = self.pool.columns.iter();
            blocks.any(|own| own.iter().all(|column| column.stops.contains(step)))
        };
        steps.filter(is_constant).collect()
    }

    /// Tells whether these `steps` are the best so far.
    fn try_openings(&mut self, trials: &mut Trials, steps: Vec<usize>) -> Result<bool, SolveError> {
        if trials.deadline.has_passed() || self.is_proven() || !trials.tried.insert(steps.clone()) {
            return Ok(false);
        }
        let effort = Effort {
            rounds: ROUNDS,
            closeness: CLOSENESS,
            cutoff: trials.best.estimate,
            is_root: false,
            may_resume: false,
            ascends: false,
            is_rough: true,
        };
        let branch = Branch::with_switches(self.problem, &steps);
        let relaxation = self.relax(&branch, &trials.best.relaxation, effort)?;
        let Some(fractional) = &relaxation.fractional else {
            return Ok(false);
        };
        self.consider(&fractional.rounded(self.problem));
        let estimate = fractional.cost;
        let is_better = estimate < trials.best.estimate;
        if is_better {
            trials.best = Openings {
                steps,
                relaxation,
                estimate,
            };
        }
        Ok(is_better)
    }
}

/// In order of time: each of the `steps` dropped, moved to the next of those `available`, or shifted
/// with all later ones; and one added halfway between two.
fn neighbours(steps: &[usize], available: &[usize]) -> Vec<Vec<usize>> {
    let ranks = Vec::from_iter(
        steps
            .iter()
            .map(|step| available.partition_point(|at| at < step)),
    );
    let mut changes = Vec::new();
    for position in 0..=ranks.len() {
        let (before, from_here) = ranks.split_at(position);
        let previous = before.last().map_or(0, |&rank| rank);
        let next = from_here.first().map_or(available.len(), |&rank| rank);
        if let Some((&own, later)) = from_here.split_first() {
            changes.push([before, later].concat());
            for shift in [-1, 1] {
                let moved = |rank: &usize| rank.saturating_add_signed(shift);
                changes.push([before, &[moved(&own)], later].concat());
                changes.push([before, &Vec::from_iter(from_here.iter().map(moved))].concat());
            }
        }
        changes.push([before, &[previous.midpoint(next)], from_here].concat());
    }
    let as_steps = |ranks: Vec<usize>| {
        let steps = ranks
            .into_iter()
            .filter_map(|rank| available.get(rank).copied());
        Vec::from_iter(BTreeSet::from_iter(steps))
    };
    changes.into_iter().map(as_steps).collect()
}
