//! From a relaxation to one column for each block.
//!
//! A dive settles the blocks that the master is surest of, and lets the others answer again. It
//! settles stops before columns: only once all planned stops are known can each block keep its
//! extra ones away from the steps that are full.

use std::collections::BTreeMap;

use super::branch::Branch;
use super::generation::{Effort, Relaxation};
use super::linear::Fractional;
use super::mending::Reach;
use super::pool::Totals;
use super::problem::Subproblems;
use super::state::Search;
use crate::solution::SolveError;

/// A master within a dive need only point the way.
const CLOSENESS: f64 = 0.2;

/// A thorough mending looks at about this many columns in all.
const MENDING_WORK: usize = 3_000_000;
const FEWEST_PASSES: usize = 60;
const MOST_PASSES: usize = 400;
const MENDING_COLUMNS: usize = 200;

/// While no selection is known, so many negotiations may follow each other.
const MOST_NEGOTIATIONS: usize = 3;

/// How fast a dive goes down.
#[derive(Debug, Clone, Copy)]
pub(super) struct Pace {
    /// The share of the open blocks that is settled at once.
    share: f64,
    /// The rounds of column generation after that.
    rounds: usize,
}

impl Pace {
    pub(super) const HASTY: Self = Self {
        share: 1.0,
        rounds: 2,
    };
    pub(super) const CAREFUL: Self = Self {
        share: 0.3,
        rounds: 5,
    };
}

#[derive(Clone, Copy, PartialEq)]
enum Stage {
    Stops,
    Columns,
}

/// What the master most wants of one block.
struct Favourite {
    block: usize,
    /// The position of a column that stands for it.
    column: usize,
    weight: f64,
}

impl<S: Subproblems> Search<'_, S> {
    /// Dives from this `relaxation` of a `branch`, and mends what that ends in.
    pub(super) fn dive(
        &mut self,
        branch: &Branch,
        relaxation: &Relaxation,
        pace: Pace,
    ) -> Result<(), SolveError> {
        let mut branch = branch.clone();
        let mut now = relaxation.with_all_rows();
        let mut last = None;
        'down: for stage in [Stage::Stops, Stage::Columns] {
            let mut open = Vec::from_iter(0..self.problem.blocks());
            while !open.is_empty() {
                let Some(fractional) = &now.fractional else {
                    break 'down;
                };
                let rounded = fractional.rounded(self.problem);
                self.consider(&rounded);
                last = Some(rounded);
                let favourites = self.favourites(fractional, &open, stage);
                let count = (pace.share * open.len() as f64).ceil() as usize;
                match self.settle(&branch, &favourites, count, stage, &mut open) {
                    Some(deeper) if !self.is_done() => branch = deeper,
                    _ => break 'down,
                }
                let effort = Effort {
                    rounds: pace.rounds,
                    closeness: CLOSENESS,
                    cutoff: self.best_cost(),
                    is_root: false,
                    may_resume: false,
                    ascends: false,
                    is_rough: false,
                };
                now = self.relax(&branch, &now, effort)?;
            }
        }
        let start = now.fractional.as_ref().map(|own| own.rounded(self.problem));
        if let Some(start) = start.or(last) {
            self.mend_thoroughly(start, &Branch::root(self.problem), relaxation);
        }
        Ok(())
    }

    /// Rounds this `relaxation` of a `branch` and mends that, with new columns if it takes them.
    pub(super) fn round(
        &mut self,
        branch: &Branch,
        relaxation: &Relaxation,
    ) -> Result<(), SolveError> {
        let Some(fractional) = &relaxation.fractional else {
            return Ok(());
        };
        let rounded = fractional.rounded(self.problem);
        self.attend_idle_switches(&rounded, branch, &relaxation.duals)?;
        let mut chosen = self.mend_thoroughly(rounded, branch, relaxation);
        for negotiations in 1..=MOST_NEGOTIATIONS {
            if self.best.is_some() || self.is_done() {
                break;
            }
            self.negotiate(&chosen, &relaxation.duals.prices)?;
            if negotiations == MOST_NEGOTIATIONS {
                self.economise()?;
            }
            chosen = self.mend_thoroughly(chosen, branch, relaxation);
        }
        Ok(())
    }

    /// Has the blocks take up the room that the best selection leaves, for as long as that pays.
    pub(super) fn polish(&mut self, root: &Relaxation) -> Result<(), SolveError> {
        while let Some(best) = self.best.clone().filter(|_| !self.is_done()) {
            self.negotiate(&best.chosen, &root.duals.prices)?;
            self.mend_thoroughly(best.chosen, &Branch::root(self.problem), root);
            let gain = best.cost - self.best_cost();
            if gain <= CLOSENESS * (best.cost - self.bound) {
                break;
            }
        }
        Ok(())
    }

    fn mend_thoroughly(
        &mut self,
        start: Vec<usize>,
        branch: &Branch,
        relaxation: &Relaxation,
    ) -> Vec<usize> {
        let reach = Reach {
            passes: (MENDING_WORK / self.pool.size()).clamp(FEWEST_PASSES, MOST_PASSES),
            columns: MENDING_COLUMNS,
        };
        self.mend(start, branch, relaxation, reach)
    }

    /// For the `open` blocks, the surest first. Columns with the same stops count together while
    /// only those are settled.
    fn favourites(&self, fractional: &Fractional, open: &[usize], stage: Stage) -> Vec<Favourite> {
        let mut sums: BTreeMap<(usize, &[usize]), Favourite> = BTreeMap::new();
        for (variable, weight) in &fractional.weights {
            let block = variable.bundle;
            let column = variable.columns[0];
            let key = match stage {
                Stage::Stops => &self.pool.columns[block][column].stops,
                Stage::Columns => &variable.columns,
            };
            if open.binary_search(&block).is_ok() {
                let first = Favourite {
                    block,
                    column,
                    weight: 0.0,
                };
                sums.entry((block, key)).or_insert(first).weight += weight;
            }
        }
        let mut favourites = Vec::from_iter(sums.into_values());
        favourites.sort_by(|a, b| b.weight.total_cmp(&a.weight));
        favourites
    }

    /// The `branch` with the first `count` of the `favourites` that fit, whose blocks are then no
    /// longer `open`; `None` if none does.
    fn settle(
        &self,
        branch: &Branch,
        favourites: &[Favourite],
        count: usize,
        stage: Stage,
        open: &mut Vec<usize>,
    ) -> Option<Branch> {
        let pool = &self.pool.columns;
        let mut branch = branch.clone();
        let settled = (0..pool.len()).filter_map(|at| Some(&pool[at][branch.column_of(at)?]));
        let mut totals = Totals::of(self.problem, settled);
        let were_open = open.len();
        for &Favourite { block, column, .. } in favourites {
            let Ok(rank) = open.binary_search(&block) else {
                continue;
            };
            if stage == Stage::Stops {
                match branch.with_stops(self.problem, block, &pool[block][column].stops) {
                    Some(deeper) => branch = deeper,
                    None => continue,
                }
            } else {
                totals.add(&pool[block][column]);
                if totals.broken_rows().next().is_some() {
                    totals.remove(&pool[block][column]);
                    continue;
                }
                branch.settled(block).column = Some(column);
            }
            open.remove(rank);
            if were_open - open.len() == count {
                break;
            }
        }
        if open.is_empty() {
            return branch.with_only_forced_switches();
        }
        (open.len() < were_open).then_some(branch)
    }
}
